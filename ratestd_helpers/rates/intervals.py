"""Confidence limits. SciPy is imported late, since the core of the course runs without it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from statistics import NormalDist
from typing import TypeVar

import numpy as np

from ..errors import BadOption, listed
from .columns import Floats, quotient

Limits = tuple[Floats, Floats]
Method = TypeVar("Method")
ndtri = NormalDist().inv_cdf


@dataclass(frozen=True)
class Estimate:
    """Direct rates, one a group, with what their intervals need."""

    rate: Floats
    variance: Floats
    per_event: Floats  # by stratum: what one more event would add to the rate
    events: Floats  # by stratum
    observed: Floats  # in all strata, even those with no weight

    def of(self, groups: np.ndarray) -> "Estimate":
        """The estimates of these groups alone."""
        return Estimate(*(values[groups] for values in vars(self).values()))


def tail(level: float) -> float:
    """The probability left out at each end of an interval."""
    if not isinstance(level, Real) or not 0 < level < 1:
        raise BadOption(f"level must lie between 0 and 1, as in level=0.95, not {level!r}.")
    return (1 - level) / 2


def chosen(ci: str, methods: Mapping[str, Method]) -> Method:
    """The interval method that `ci` names, among those that a measure has."""
    if not isinstance(ci, str) or ci.lower() not in methods:
        raise BadOption(
            f"There is no interval method {ci!r} for this measure. "
            f"Choose from {listed(map(repr, methods), last='or')}."
        )
    return methods[ci.lower()]


def exact(observed: Floats, a: float) -> Limits:
    """Exact Poisson limits for a count."""
    return _gamma(a, observed, observed), _gamma(1 - a, observed + 1, observed + 1)


def byar(observed: Floats, a: float) -> Limits:
    """Byar's approximation to the exact Poisson limits for a count."""

    def limit(count: Floats, z: float) -> Floats:
        return count * (1 - quotient(1 - 3 * z * np.sqrt(count), 9 * count)) ** 3

    lower = np.where(observed == 0, 0, np.maximum(limit(observed, ndtri(a)), 0))
    return lower, limit(observed + 1, -ndtri(a))


def gamma(y: Estimate, a: float) -> Limits:
    """The gamma limits of Fay and Feuer (1997).

    The upper limit allows for one more event in the heaviest stratum.
    """
    most = y.per_event.max(axis=1)
    return _gamma(a, y.rate, y.variance), _gamma(1 - a, y.rate + most, y.variance + most**2)


def tiwari(y: Estimate, a: float) -> Limits:
    """The limits of Tiwari, Clegg and Zou (2006).

    They are as `gamma`, with the extra event in an average stratum.
    """
    mean = y.per_event.mean(axis=1)
    square = (y.per_event**2).mean(axis=1)
    return _gamma(a, y.rate, y.variance), _gamma(1 - a, y.rate + mean, y.variance + square)


def dobson(y: Estimate, a: float) -> Limits:
    """The limits of Dobson and others (1991).

    They are undefined with no events, so `gamma` is used there.
    """
    observed = y.observed
    scale = np.sqrt(quotient(y.variance, observed))
    lower, upper = (y.rate + scale * (limit - observed) for limit in byar(observed, a))
    empty = observed == 0
    lower[empty], upper[empty] = gamma(y.of(empty), a)
    return np.maximum(lower, 0), upper


def normal(y: Estimate, a: float) -> Limits:
    """The normal approximation's limits for a rate, which stop at 0."""
    lower, upper = either_side(y.rate, y.variance, a)
    return np.maximum(lower, 0), upper


def either_side(centre: Floats, variance: Floats, a: float) -> Limits:
    """Normal limits, at the same distance on either side of `centre`."""
    margin = -ndtri(a) * np.sqrt(variance)
    return centre - margin, centre + margin


def lognormal(y: Estimate, base: Estimate, a: float) -> Limits:
    """The limits of a ratio of rates, by the normal approximation on the log scale."""
    spread = quotient(y.variance, y.rate**2) + quotient(base.variance, base.rate**2)
    ratio = quotient(y.rate, base.rate)
    lower, upper = either_side(np.zeros_like(ratio), spread, a)
    return ratio * np.exp(lower), ratio * np.exp(upper)


def f(y: Estimate, base: Estimate, a: float) -> Limits:
    """The F limits of Fay (1999) for a ratio of rates.

    Each limit adds one event to whichever group makes the interval wider.
    """
    from scipy.special import fdtri

    def one_more(own: Estimate, other: Estimate) -> Limits:
        seen = (other.events > 0) | ~(other.events > 0).any(axis=1, keepdims=True)
        most = np.max(own.per_event, axis=1, where=seen, initial=0)
        return own.rate + most, own.variance + most**2

    def limit(p: float, top: Limits, bottom: Limits) -> Floats:
        top_mean, top_variance = top
        bottom_mean, bottom_variance = bottom
        top_freedom = quotient(2 * top_mean**2, top_variance)
        bottom_freedom = quotient(2 * bottom_mean**2, bottom_variance)
        found: Floats = quotient(top_mean, bottom_mean) * fdtri(top_freedom, bottom_freedom, p)
        return found

    lower = limit(a, (y.rate, y.variance), one_more(base, y))
    upper = limit(1 - a, one_more(y, base), (base.rate, base.variance))
    return np.where((y.variance == 0) & ~np.isnan(upper), 0, lower), upper


def none(y: Estimate | Floats, a: float) -> Limits:
    """Limits that are all NaN, for a user who asks for no interval."""
    rate = y.rate if isinstance(y, Estimate) else y
    return np.full(rate.shape, np.nan), np.full(rate.shape, np.nan)


def _gamma(p: float, mean: Floats, variance: Floats) -> Floats:
    """A quantile of the gamma distribution with this mean and variance."""
    from scipy.special import gammaincinv

    quantile = gammaincinv(quotient(mean**2, variance), p) * quotient(variance, mean)
    return np.where((variance == 0) | ((mean == 0) & (variance > 0)), 0.0, quantile)


FOR_COUNTS: dict[str, Callable[[Floats, float], Limits]] = {
    "exact": exact,
    "byar": byar,
    "none": none,
}
FOR_RATES: dict[str, Callable[[Estimate, float], Limits]] = {
    "gamma": gamma,
    "tiwari": tiwari,
    "dobson": dobson,
    "normal": normal,
    "none": none,
}
FOR_RATIOS: dict[str, Callable[[Estimate, Estimate, float], Limits]] = {
    "f": f,
    "lognormal": lognormal,
}
