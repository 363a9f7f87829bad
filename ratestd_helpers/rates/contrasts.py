"""Ratios and differences between each group's direct rate and a chosen group's."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..data.words import folded
from ..errors import BadOption, RatestdError, listed, suggest
from . import intervals
from .coercion import prepared
from .columns import (
    Codes,
    Figures,
    Floats,
    Mask,
    Names,
    as_list,
    distinct,
    marked,
    quotient,
    require,
    spelled,
)
from .direct import Weighted, weigh
from .intervals import Estimate, Limits
from .notes import UNRELIABLE, Note, too_wide
from .results import result
from .standards import Standard

FALSE_ALARMS = 0.05  # at most this share of tables whose true rates do not cross get the warning


def rate_ratio(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    ci: str = "f",
    level: float = 0.95,
    *,
    against: object,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    cdc_rounding: bool = False,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return each group's directly standardized rate divided by that of a chosen group.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate`. `events` is used where a row has both.
    standard : str, path, DataFrame, Series or dict
        A built-in name ("us2000", "us1940", "who2000", "segi1960", "esp1976", "esp2013" or
        "canada1991"); "pooled", for the groups added together; "precision", for weights that favour
        the strata in which every group is large; or a table with the stratum columns and `at_risk`,
        its count or weight in each stratum; or those counts by label; or a file that holds them.
    strata : str or list of str, default "age"
        The column or columns to adjust for. Ages are labels such as "<1", "1-4" and "85+", and
        bands that differ are merged into those that all sides share.
    by : str or list of str
        The column or columns that make the groups. It must be given.
    ci : {"f", "lognormal"}, default "f"
        The interval: Fay's F interval, or the normal approximation on the log scale. Both assume
        that the groups have no people in common.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    against : label, tuple or dict
        The group to compare with. With several `by` columns, one label compares within each value
        of the other columns. To fix more columns, give a dict such as {"sex": "Female", "year":
        1974}, or a tuple with a label for each `by` column.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates. Rates without counts give no interval.
    rate_per : float, optional
        The base of the rates in that column, such as 1000. Without it they are per person.
    cdc_rounding : bool, default False
        Round each stratum's rate to one decimal per 100,000 before weighting, as CDC does.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `ratio`, its limits `lower` and `upper`, and `note`,
        which gives any warning or the reason for a NaN. The group `against` has a ratio of 1 and no
        limits.

    Notes
    -----
    The two groups always share their weights. With "precision" weights the ratio is Mantel and
    Haenszel's, but its interval is that of any ratio of direct rates, and differs a little from the
    one that is usually printed. With no events, "lognormal" gives no interval.

    The warning that rates cross can miss a slight crossing that is spread over many strata. It says
    nothing of a ratio that varies without crossing 1.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> ratios = rs.rate_ratio(cities, us, by="population", against="Alaska")
    >>> ratios[["population", "ratio", "lower", "upper"]].round(2)
      population  ratio  lower  upper
    0      Miami   1.03   0.88   1.22
    1     Alaska   1.00    NaN    NaN
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    return contrast(table, standard, strata, by, against, figures, cdc_rounding).ratios(ci, level)


def rate_difference(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    level: float = 0.95,
    *,
    against: object,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    cdc_rounding: bool = False,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return each group's directly standardized rate minus that of a chosen group.

    The interval is the normal approximation, and assumes that the groups have no people in common.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate`. `events` is used where a row has both.
    standard : str, path, DataFrame, Series or dict
        A built-in name ("us2000", "us1940", "who2000", "segi1960", "esp1976", "esp2013" or
        "canada1991"); "pooled", for the groups added together; "precision", for weights that favour
        the strata in which every group is large; or a table with the stratum columns and `at_risk`,
        its count or weight in each stratum; or those counts by label; or a file that holds them.
    strata : str or list of str, default "age"
        The column or columns to adjust for. Ages are labels such as "<1", "1-4" and "85+", and
        bands that differ are merged into those that all sides share.
    by : str or list of str
        The column or columns that make the groups. It must be given.
    per : float, default 100_000
        The base of the result: 1000 gives rates per 1,000.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    against : label, tuple or dict
        The group to compare with. With several `by` columns, one label compares within each value
        of the other columns. To fix more columns, give a dict such as {"sex": "Female", "year":
        1974}, or a tuple with a label for each `by` column.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates. Rates without counts give no interval.
    rate_per : float, optional
        The base of the rates in that column, such as 1000. Without it they are per person.
    cdc_rounding : bool, default False
        Round each stratum's rate to one decimal per 100,000 before weighting, as CDC does.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `difference`, its limits `lower` and `upper`, and `note`,
        which gives any warning or the reason for a NaN. The group `against` has a difference of 0
        and no limits.

    Notes
    -----
    There is no interval if neither group has events.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> gaps = rs.rate_difference(cities, us, by="population", per=1000, against="Alaska")
    >>> gaps[["population", "difference", "lower", "upper"]].round(2)
      population  difference  lower  upper
    0      Miami        0.21  -0.85   1.28
    1     Alaska        0.00    NaN    NaN
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    compared = contrast(table, standard, strata, by, against, figures, cdc_rounding)
    return compared.differences(per, level)


@dataclass(frozen=True)
class Contrast:
    """Each group's direct rate, beside that of the group that it is compared with."""

    weighted: Weighted
    partner: Codes  # the position of the group that each is compared with, or -1
    name: str

    @cached_property
    def base(self) -> Estimate:
        """For each group, the estimate of the group that it is compared with."""
        base = self.weighted.estimate.of(self.partner)
        base.rate[self.partner < 0] = np.nan
        return base

    def ratios(self, ci: str, level: float) -> pd.DataFrame:
        own = self.weighted.estimate
        method = intervals.chosen(ci, intervals.FOR_RATIOS)
        lower, upper = method(own, self.base, intervals.tail(level))
        notes = [
            Note(f"No ratio: the rate for {self.name} is 0.", self.base.rate == 0),
            Note(
                'No lognormal interval for a rate of 0: use ci="f".',
                (own.variance == 0) & (self.base.variance > 0) & np.isnan(upper),
            ),
        ]
        return self._result("ratio", quotient(own.rate, self.base.rate), (lower, upper), notes)

    def differences(self, per: float, level: float) -> pd.DataFrame:
        own = self.weighted.estimate
        gap = own.rate - self.base.rate
        variance = own.variance + self.base.variance
        variance[variance == 0] = np.nan  # no events do not prove that the rates are equal
        limits = intervals.either_side(gap, variance, intervals.tail(level))
        return self._result("difference", gap, limits, [], per)

    def _result(
        self, measure: str, value: Floats, limits: Limits, own: list[Note], per: float = 1
    ) -> pd.DataFrame:
        """The table of a ratio or a difference. `own` holds the notes on that measure alone."""
        weighted = self.weighted
        base = self.base
        itself = self.partner == np.arange(len(value))
        other = ~itself & ~np.isnan(value)
        notes = [
            *weighted.faults(),
            Note("The others are compared with this group.", itself),
            Note(f"No {measure}: there is no rate for {self.name}.", ~itself & np.isnan(base.rate)),
            *own,
            Note(
                "No interval: neither group has any events.",
                ~itself & (weighted.estimate.variance + base.variance == 0),
            ),
            self._crossing(other),
            *weighted.cautions(),
            Note(
                f"No interval: {self.name} has only rates.",
                other & np.isnan(base.variance) & ~np.isnan(weighted.estimate.variance),
            ),
            Note(
                f"{self.name} has fewer than {UNRELIABLE} events.",
                other & (base.events.sum(axis=1) < UNRELIABLE),
            ),
            Note(f"The rate for {self.name} is unreliable.", other & too_wide(base)),
        ]
        lower, upper = (np.where(itself, np.nan, limit) for limit in limits)
        return result(weighted.grid.groups, measure, value, (lower, upper), notes, per)

    def _crossing(self, compared: Mask) -> Note:
        """Warn where one stratum is clearly higher and another clearly lower."""
        from scipy.special import ndtri

        grid = self.weighted.grid
        z = _signed_deviance(grid.implied, grid.at_risk, self.partner)
        z = np.where(self.weighted.counted, np.nan_to_num(z), 0)
        # The likeliest false alarm: one stratum truly differs, and the rest differ by chance.
        rest = np.maximum(self.weighted.counted.sum(axis=1, keepdims=True) - 1, 1)
        clear = ndtri((1 - FALSE_ALARMS) ** (1 / rest))
        higher = z > clear
        lower = z < -clear
        labels = np.array(spelled(grid.strata), dtype=object)

        def text(group: int) -> str:
            return (
                f"The rates cross by more than chance: higher than {self.name} in "
                f"{listed(labels[higher[group]], most=4)}, lower in "
                f"{listed(labels[lower[group]], most=4)}. Report the strata too."
            )

        return Note(text, compared & higher.any(axis=1) & lower.any(axis=1))


def _signed_deviance(events: Floats, at_risk: Floats, partner: Codes) -> Floats:
    """By stratum, the signed root of the likelihood-ratio statistic for two Poisson rates."""
    from scipy.special import xlogy

    both = events + events[partner]
    expected = both * quotient(at_risk, at_risk + at_risk[partner])
    sides = [(events, expected), (events[partner], both - expected)]
    deviance = 2 * sum(xlogy(seen, quotient(seen, due)) for seen, due in sides)
    z: Floats = np.sign(events - expected) * np.sqrt(np.maximum(deviance, 0))
    return z


def contrast(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names,
    by: Names,
    against: object,
    figures: Figures,
    cdc_rounding: bool,
) -> Contrast:
    """Standardize the groups, and pair each with the group that `against` names."""
    labels = chosen_labels(table, as_list(by), against)
    weighted = weigh(table, standard, strata, by, figures, cdc_rounding, alike=tuple(labels))
    return Contrast(weighted, *partners(weighted.grid.groups, labels))


def partners(groups: pd.DataFrame, labels: dict[str, object]) -> tuple[Codes, str]:
    """The position of the group that each is compared with, or -1, and what to call it."""
    chosen = np.all([_has(groups[name], label) for name, label in labels.items()], axis=0)
    name = ", ".join(map(str, labels.values()))
    if not chosen.any():
        raise RatestdError(f"No group is {name}. {suggest(name, spelled(groups[list(labels)]))}")
    family, families = distinct(groups, [column for column in groups if column not in labels])
    partner = np.full(len(families), -1)
    partner[family[chosen]] = np.flatnonzero(chosen)
    return partner[family], name


def _has(labels: pd.Series, wanted: object) -> Mask:
    """Which labels are the one wanted: exactly, or else but for case and spacing."""
    exact = marked(labels, lambda label: str(label) == str(wanted))
    return exact if exact.any() else marked(labels, lambda label: folded(label) == folded(wanted))


def chosen_labels(table: pd.DataFrame, by: list[str], against: object) -> dict[str, object]:
    """`against` as a label for each of the group columns that it names."""
    if not by:
        raise RatestdError('Name the column of the groups to compare, as in by="population".')
    require(table, by)
    if isinstance(against, tuple | list) and len(against) == len(by):
        return dict(zip(by, against, strict=True))
    if isinstance(against, Mapping):
        if not against or not set(against) <= set(by):
            raise RatestdError(f"The columns in against must be among by: {listed(map(repr, by))}.")
        return dict(against)
    holders = [name for name in by if _has(table[name], against).any()]
    if not holders:
        known = [label for name in by for label in table[name].unique()]
        raise BadOption(f"There is no group {against!r}. {suggest(against, known)}")
    if len(holders) > 1:
        raise RatestdError(
            f"{against!r} is a label in {listed(holders)}. Say which you mean, as in "
            f"against={{{holders[0]!r}: {against!r}}}."
        )
    return {holders[0]: against}
