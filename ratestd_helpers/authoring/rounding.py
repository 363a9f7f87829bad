"""Rounding as people do it, and writing a figure in a worked solution."""

import math
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

import numpy as np

from ..rates.columns import Floats

COARSEST = 0.01  # the share by which rounding may move a figure in a sum


def rounded(value: float, places: int) -> float:
    """Round as people do. Python's own round sends halves to the even digit.

    Parameters
    ----------
    value : float
        The number.
    places : int
        The number of decimals.

    Returns
    -------
    float
        The number, with halves rounded away from 0.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.rounded(2.5, 0)
    3.0
    """
    return _rounded(float(value), places)


@lru_cache(maxsize=4096)  # a key rounds the same few figures for each of its routes
def _rounded(value: float, places: int) -> float:
    # Python's own rounding differs only near a half, or beyond the twelve digits that are kept.
    scaled = value * 10.0**places
    if abs(scaled) < 1e8 and abs(scaled % 1 - 0.5) > 1e-3:
        return round(value, places)
    return float(Decimal(f"{value:.12g}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP))


def each_rounded(values: Iterable[float], places: int) -> Floats:
    """Round each of several numbers, as `rounded` does.

    Parameters
    ----------
    values : list of float
        The numbers.
    places : int
        The number of decimals.

    Returns
    -------
    array
        The rounded numbers.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.each_rounded([0.25, 1.04], 1).tolist()
    [0.3, 1.0]
    """
    return np.array([_rounded(value, places) for value in map(float, values)])


def text(value: float, places: int = 2) -> str:
    """Write a number for a worked solution.

    Parameters
    ----------
    value : float
        The number.
    places : int, default 2
        The most decimals to show.

    Returns
    -------
    str
        The number with commas between its thousands, and no zeros at the end of its decimals.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.text(10559.6, 3)
    '10,559.6'
    """
    shown = f"{rounded(value, places):,.{places}f}"
    return shown.rstrip("0").rstrip(".") if "." in shown else shown


def places_for(value: float, digits: int = 3) -> int:
    """The decimals that give a number this many significant digits."""
    return max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0


def factor(value: float, places: int) -> str:
    """Write a factor of a sum as `text` does, with more decimals if a small one needs them."""
    while abs(rounded(value, places) - value) > COARSEST * abs(value) and places < 12:
        places += 1
    return text(value, places)
