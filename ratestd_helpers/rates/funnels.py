"""Where each group's SMR lies among the limits of a funnel plot."""

from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..errors import RatestdError
from . import intervals
from .coercion import prepared
from .columns import Figures, Floats, Names, quotient, refuse_reserved
from .expected import Observed, expect
from .notes import Note

LEVELS = {"95%": 0.95, "99.8%": 0.998}
WITHIN = "within"
FEWEST = 3  # groups, to tell how widely they spread


def funnel(
    table: pd.DataFrame,
    reference: pd.DataFrame | str,
    strata: Names = "age",
    by: Names = None,
    per: float = 1,
    ci: str = "exact",
    level: float = 0.95,
    *,
    overdispersion: bool | str = False,
    winsorize: float = 0.1,
    observed: Observed = None,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return each group's SMR, and whether it lies outside the 95% and 99.8% limits of a funnel.

    The limits are exact Poisson ones, whatever `ci` and `level` say of the SMR's own interval.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate`. Neither of those two is needed if `observed` is given.
    reference : DataFrame, path or str
        A table with the stratum columns and either `events` and `at_risk`, or `rate`; or "pooled",
        for the rates of the groups added together.
    strata : str or list of str, default "age"
        The column or columns to adjust for. Ages are labels such as "<1", "1-4" and "85+", and
        bands that differ are merged into those that all sides share.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 1
        The SMR of a group with just the expected events: 100 gives SMRs as percentages.
    ci : {"exact", "byar", "none"}, default "exact"
        The interval: exact Poisson limits, Byar's approximation to them, or none.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    overdispersion : bool, "additive" or "multiplicative", default False
        Widen the limits to allow for more spread among the groups than chance explains, as
        Spiegelhalter (2005) does. "additive", or True, lets the true SMRs vary about 1 with a
        standard deviation tau. "multiplicative" multiplies each variance by phi, the mean square of
        the scores z = (observed - expected) / sqrt(expected).
    winsorize : float, default 0.1
        The share of the scores at each end that is pulled in before phi is found, so that outliers
        do not widen the limits that should show them. 0 leaves the scores as they are.
    observed : float, dict, pandas.Series or str, optional
        The total count of events, where counts by stratum are not known: a number for one group, a
        mapping from group label to number, or the name of a column that repeats each group's total.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates.
    rate_per : float, optional
        The base of the rates in the table and the reference, such as 1000. Without it they are per
        person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the columns of `smr`, and `position`, which is "within", "above 95%",
        "above 99.8%", "below 95%" or "below 99.8%", and is missing without an SMR or a count.
        `overdispersion` adds `z` and `phi`, and `tau` if it is additive.

    Notes
    -----
    With `overdispersion`, all the groups share one phi, and there must be at least three. Where the
    exact limit is the wider, it stays. Winsorizing makes phi too small even when no group is an
    outlier, and no correction is made for that. The scores are not transformed, so packages that
    use square roots or logarithms give somewhat different limits.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> states = rs.load("us_states_2019_2020").query("year == 2019")
    >>> plain = rs.funnel(states, "pooled", by="state", ages="15+")
    >>> int(plain["position"].str.endswith("99.8%").sum())
    39
    >>> wide = rs.funnel(states, "pooled", by="state", ages="15+", overdispersion=True)
    >>> int(wide["position"].str.endswith("99.8%").sum())
    2
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    totals = expect(table, reference, strata, by, figures).totals(observed)
    counted = totals.sound(np.where(totals.expected > 0, totals.counted, np.nan))
    spread = dispersion(counted, totals.expected, overdispersion, winsorize)
    added: dict[str, object] = {"position": positions(counted, totals.expected, spread)}
    notes = []
    if spread:
        added |= {"z": scores(counted, totals.expected), "phi": spread.phi}
        if spread.tau is not None:
            added["tau"] = spread.tau
        if not spread.widens:
            few = f"that needs {FEWEST} groups with counts"
            why = few if np.isnan(spread.phi) else "the spread is no more than chance explains"
            notes.append(Note(f"The limits were not widened: {why}.", ~np.isnan(counted)))
    refuse_reserved(list(totals.grid.groups), list(added))
    found = totals.smr(ci, level, per, *notes)
    return found.drop(columns="note").assign(**added, note=found["note"])


class Dispersion(NamedTuple):
    """How widely the groups spread."""

    phi: float  # 1 is the spread of chance alone
    tau: float | None = None  # the standard deviation of the true SMRs, in the additive model

    @property
    def widens(self) -> bool:
        return self.phi > 1 if self.tau is None else self.tau > 0

    def limits(self, expected: Floats, level: float) -> intervals.Limits:
        """The SMRs between which that share of groups would lie."""
        variance = quotient(np.full_like(expected, self.phi if self.tau is None else 1), expected)
        variance += (self.tau or 0) ** 2
        return intervals.either_side(np.ones_like(expected), variance, intervals.tail(level))


def scores(observed: Floats, expected: Floats) -> Floats:
    """Each group's z-score: its excess of events, in Poisson standard deviations."""
    return quotient(observed - expected, np.sqrt(expected))


def dispersion(
    observed: Floats, expected: Floats, model: bool | str, winsorize: float = 0.1
) -> Dispersion | None:
    """How widely the groups spread, by one of Spiegelhalter's models; None if there is no model."""
    if not isinstance(winsorize, Real) or not 0 <= winsorize < 0.5:
        raise RatestdError(
            f"winsorize is a share from 0 to under 0.5, as in winsorize=0.1, not {winsorize!r}."
        )
    if model not in (None, False, True, "additive", "multiplicative"):
        raise RatestdError(
            f'overdispersion is "additive", "multiplicative", True or False, not {model!r}.'
        )
    if not model:
        return None
    z = scores(observed, expected)
    known = ~np.isnan(z)
    z = z[known]
    weights = expected[known]
    count = len(z)
    if count < FEWEST:
        return Dispersion(np.nan, None if model == "multiplicative" else np.nan)
    low, high = np.quantile(z, [winsorize, 1 - winsorize])
    phi = float(np.mean(np.clip(z, low, high) ** 2))
    if model == "multiplicative":
        return Dispersion(phi)
    between = (count * phi - (count - 1)) / (weights.sum() - (weights**2).sum() / weights.sum())
    return Dispersion(phi, float(np.sqrt(max(between, 0))))


def positions(observed: Floats, expected: Floats, spread: Dispersion | None) -> np.ndarray:
    """Where each group lies in the funnel, such as "within" or "above 95%"."""
    ratio = quotient(observed, expected)
    found = np.full(len(ratio), WITHIN, dtype=object)
    for name, level in LEVELS.items():
        lower, upper = intervals.exact(observed, intervals.tail(level))
        above = expected < lower
        below = expected > upper
        if spread and spread.widens:  # normal limits can be the narrower ones at small counts
            least, most = spread.limits(expected, level)
            above = above & (ratio > most)
            below = below & (ratio < least)
        found[above] = f"above {name}"
        found[below] = f"below {name}"
    found[np.isnan(ratio)] = None
    return found
