"""Direct standardization: each group's own rates, on weights that all groups share."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from . import intervals, standards, unpeopled
from .coercion import prepared, standard_table
from .columns import Codes, Figures, Floats, Mask, Names, quotient, require_figures
from .common_strata import Matched, match, named_columns
from .grid import Grid
from .notes import Note, unreliable
from .results import result
from .standards import Standard

CDC_STEP = 0.1 / 100_000  # CDC rounds each specific rate to one decimal per 100,000


def direct_rate(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    ci: str = "gamma",
    level: float = 0.95,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    cdc_rounding: bool = False,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return each group's directly standardized rate.

    That is the average of the group's own rates, weighted by the standard's share in each stratum.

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
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 100_000
        The base of the result: 1000 gives rates per 1,000.
    ci : {"gamma", "tiwari", "dobson", "normal", "none"}, default "gamma"
        The interval: Fay and Feuer's gamma, Tiwari's narrower form of it, Dobson's, the normal
        approximation, or none.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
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
        One row a group: the `by` columns, `rate`, its limits `lower` and `upper`, and `note`, which
        gives any warning or the reason for a NaN.

    Notes
    -----
    Precision weights use the groups' sizes alone. They suit a ratio near 1, and suit a difference
    only where the rates are alike across strata. The recipe of `cdc_rounding` was inferred from
    CDC's published rates, and the intervals still differ a little from CDC's.

    A lower limit below 0 is reported as 0. With no events, "dobson" gives the "gamma" limits, and
    "normal" has no width. The warning of too wide an interval always judges the 95% "gamma"
    interval, unless `ci` is "none".

    Strata are matched by label, in any letter case. Ages are whole years with both ends included,
    written like "Under 1", "0 to 4", "5-<10", "[5, 10)", "85plus" or "Y_GE85". Labels that a
    spreadsheet made into dates are read back if only one reading fits. These rules then apply:

    - Bands that overlap, leave a gap or end inside one of the standard's are refused. A last band
      that ends at 99 or later is read as open, if it ends inside the standard's open band.
    - Groups that end in different open bands are all merged at the earliest of them.
    - A group that lacks a row gets no direct rate. Its crude rate and SMR use the rows that it has.
    - A group with a missing, withheld or negative figure gets no rate.
    - A band with no population in any group is left out. With one group, this applies only to the
      oldest bands.
    - Events in a row with nobody at risk count if the row is merged with others that have people,
      and it has at most 10 events or 1% of theirs. Otherwise the group gets no rate.
    - Deaths at 95 or over, with nobody of that age, are joined to the last band that has people.
    - If a table has counts and rates but no people, the people are worked out from them. With ages
      0 and 1-4 apart, the European and Segi standards give infants a fifth of their 0-4.
    - A standard that is split by a group column, such as sex, gives each group its own part.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> adjusted = rs.direct_rate(cities, us, by="population", per=1000)
    >>> adjusted[["population", "rate", "lower", "upper"]].round(2)
      population  rate  lower  upper
    0      Miami  6.92   6.73   7.12
    1     Alaska  6.71   5.71   7.86
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    return weigh(table, standard, strata, by, figures, cdc_rounding).rates(per, ci, level)


def worksheet(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    cdc_rounding: bool = False,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return the working behind a directly standardized rate, stratum by stratum.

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
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates.
    rate_per : float, optional
        The base of the rates in that column, such as 1000. Without it they are per person.
    cdc_rounding : bool, default False
        Round each stratum's rate to one decimal per 100,000 before weighting, as CDC does.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row for each group and stratum: the `by` and `strata` columns, `events`, `at_risk`,
        `standard` (the standard's count), `weight` (its share), `rate` (the group's own, per
        person) and `expected` (the events that this rate would give in the standard).

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> alaska = rs.load("miami_alaska_us_1970", "Alaska")
    >>> sheet = rs.worksheet(alaska, "us2000")
    >>> sheet[["age", "weight", "rate"]].round(4).tail(2)
         age  weight   rate
    3  45-64  0.2221  0.006
    4    65+  0.1264  0.039
    >>> print(round(1000 * (sheet["weight"] * sheet["rate"]).sum(), 2))
    7.07
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    return weigh(table, standard, strata, by, figures, cdc_rounding).worksheet()


@dataclass(frozen=True)
class Weighted:
    """Each group's specific rates, and the standard's counts for the same strata."""

    matched: Matched
    counts: Floats
    specific: Floats

    @property
    def grid(self) -> Grid:
        return self.matched.grid

    @cached_property
    def weights(self) -> Floats:
        return quotient(self.counts, self.counts.sum(axis=1, keepdims=True))

    @cached_property
    def counted(self) -> Mask:
        """The cells whose weight is not 0. The others may lack a rate."""
        return np.broadcast_to(self.weights != 0, self.grid.shape)

    def _where_counted(self, values: Floats) -> Floats:
        return values if self.weights.all() else np.where(self.counted, values, 0.0)

    @cached_property
    def estimate(self) -> intervals.Estimate:
        per_event = self._where_counted(quotient(self.weights, self.grid.at_risk))
        events = self._where_counted(self.grid.events)
        rate = np.einsum("gs,gs->g", self.weights, self._where_counted(self.specific))
        variance = np.einsum("gs,gs,gs->g", per_event, per_event, events)
        known = self.grid.events if self.weights.all() else np.nan_to_num(self.grid.events)
        return intervals.Estimate(rate, variance, per_event, events, known.sum(axis=1))

    def faults(self) -> list[Note]:
        """Why a group has no rate."""
        unweighted = np.broadcast_to(np.isnan(self.weights), self.grid.shape).any(axis=1)
        return [
            Note("No rate: the standard has no counts for this group's strata.", unweighted),
            *self.grid.faults(np.isnan(self.specific) & (self.weights > 0)),
        ]

    def cautions(self, ci: str = "gamma") -> list[Note]:
        """The warnings that go with the groups' rates."""
        return [
            *self.grid.rows.notes,
            self.matched.source.unplaced_note(),
            *unreliable(self.estimate, ci),
        ]

    def rates(self, per: float, ci: str, level: float) -> pd.DataFrame:
        limits = intervals.chosen(ci, intervals.FOR_RATES)(self.estimate, intervals.tail(level))
        notes = [*self.faults(), *self.cautions(ci)]
        return result(self.grid.groups, "rate", self.estimate.rate, limits, notes, per)

    def worksheet(self) -> pd.DataFrame:
        return self.grid.cells(
            events=self.grid.events,
            at_risk=self.grid.at_risk,
            standard=self.counts,
            weight=self.weights,
            rate=self.specific,
            expected=self._where_counted(self.counts * self.specific),
        )


def weigh(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names,
    by: Names,
    figures: Figures,
    cdc_rounding: bool = False,
    alike: tuple[str, ...] = (),
) -> Weighted:
    """Put a table's specific rates and a standard's counts on the same strata.

    Groups that differ only in the columns `alike` always get the same weights.
    """
    require_figures(table, figures)
    names, groups = named_columns(strata, by)
    other = standards.as_table(standard_table(standard, names, groups, figures), figures.at_risk)
    if other is not None and isinstance(standard, str) and standards.known_name(standard):
        other = standards.fitted(other, standard, table, names, figures)
    if other is not None:  # only the standard's counts are used
        other = other.drop(
            columns=[figures.events, figures.rate, "events", "rate"], errors="ignore"
        )
    matched = match(table, names, groups, figures, other, alike=alike)
    counts = standards.counts_for(matched, standard)
    grid, last = unpeopled.oldest_joined(matched.grid, matched.bands)
    if last is not None:
        matched = replace(matched, grid=grid)
        counts = _joined_from(counts, last)
    specific = grid.rate
    if cdc_rounding:
        specific = np.floor(np.round(specific / CDC_STEP, 6) + 0.5) * CDC_STEP  # halves go up
    return Weighted(matched, counts, specific)


def _joined_from(counts: Floats, last: Codes) -> Floats:
    """The standard's counts for each group, with those past its last stratum added to that one."""
    stratum = np.arange(counts.shape[1])
    onwards = np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]
    return np.where(stratum < last[:, None], counts, np.where(stratum == last[:, None], onwards, 0))
