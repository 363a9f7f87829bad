"""Confidence limits. scipy.special has every quantile, and imports faster than scipy.stats."""

from numbers import Real

import numpy as np
from scipy.special import gammaincinv

from ..errors import RatestdError
from .columns import Floats


def tail(level: float) -> float:
    """The probability left out at each end of an interval."""
    if not isinstance(level, Real) or not 0 < level < 1:
        raise RatestdError(f"level must lie between 0 and 1, as in level=0.95, not {level!r}.")
    return (1 - level) / 2


def exact_count(observed: Floats, level: float) -> tuple[Floats, Floats]:
    """Exact Poisson limits for a count."""
    a = tail(level)
    return _gamma_quantile(a, observed, observed), _gamma_quantile(
        1 - a, observed + 1, observed + 1
    )


def gamma(rate: Floats, variance: Floats, heaviest: Floats, level: float) -> tuple[Floats, Floats]:
    """Fay and Feuer's (1997) limits. `heaviest` is the most that one event adds to the rate."""
    a = tail(level)
    return (
        _gamma_quantile(a, rate, variance),
        _gamma_quantile(1 - a, rate + heaviest, variance + heaviest**2),
    )


def _gamma_quantile(p: float, mean: Floats, variance: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        quantile = gammaincinv(mean**2 / variance, p) * variance / mean
    return np.where(variance == 0, 0.0, quantile)
