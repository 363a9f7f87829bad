"""Rounding as people do it, and writing a figure in a worked solution."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from ..rates.columns import Floats


def rounded(value: float, places: int) -> float:
    """Round as people do. Python's own round sends halves to the even digit."""
    return float(Decimal(f"{value:.12g}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP))


def each_rounded(values: Iterable[float], places: int) -> Floats:
    return np.array([rounded(value, places) for value in values])


def text(value: float, places: int = 2) -> str:
    """A figure for a worked solution, without idle zeros."""
    shown = f"{rounded(value, places):,.{places}f}"
    return shown.rstrip("0").rstrip(".") if "." in shown else shown
