"""Years of life lost: each death counts for the years by which it fell short of some age."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..data.ages import Band
from . import intervals
from .age_limit import TruncatedTable, truncated
from .coercion import prepared
from .columns import Figures, Floats, Names, quotient, require, require_figures
from .common_strata import Matched, match
from .direct import Weighted, weigh
from .grid import Grid
from .notes import Note, unreliable
from .results import result
from .standards import Standard


def years_lost(
    table: pd.DataFrame,
    limit: int = 75,
    standard: Standard | None = None,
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
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return each group's years of potential life lost before an age, and their rate.

    Each death is taken to fall at the middle of its band, so one at ages 1-4 loses 72 of 75 years.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate`. Deaths alone give `years`, and no rate.
    limit : int, default 75
        The age before which a death is early. A band must end just below it.
    standard : str, path, DataFrame, Series or dict, optional
        As for `direct_rate`. Only its ages under `limit` are used. Without it the rate is crude.
    strata : str or list of str, default "age"
        The column of ages, with labels such as "<1", "1-4" and "85+", and any others to adjust for.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 100_000
        The base of the rate: 1000 gives years lost per 1,000 people under `limit`.
    ci : {"gamma", "tiwari", "dobson", "normal", "none"}, default "gamma"
        The interval, as for `direct_rate`.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates.
    rate_per : float, optional
        The base of the rates in that column, such as 1000. Without it they are per person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `years` (the group's own, never standardized), `rate`,
        its limits `lower` and `upper`, and `note`, which gives any warning or the reason for a NaN.

    Notes
    -----
    Each death keeps the midpoint of its own band, even where bands are merged to fit the standard.
    The interval is a direct rate's, with each stratum's weight multiplied by the years that a death
    loses. Older bands and gaps in the ages are treated as in `cumulative_rate`.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> us = rs.load("us_mortality_1999_2023").query("year in (2019, 2021)")
    >>> rs.years_lost(us, standard="us2000", by="year")[["year", "years", "rate"]].round()
       year       years    rate
    0  2019  21400399.0  6573.0
    1  2021  27959880.0  8538.0
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    return losses(table, limit, standard, strata, by, figures).rates(per, ci, level)


@dataclass(frozen=True)
class YearsLost:
    """A table's deaths before some age, and the years of life that each of them loses."""

    part: TruncatedTable
    matched: Matched
    weighted: Weighted | None
    bands: list[Band]
    each: Floats  # the years that one death loses, for each row

    @property
    def grid(self) -> Grid:
        return self.matched.grid

    def _by_cell(self, values: Floats) -> Floats:
        return np.where(np.isnan(self.grid.implied), np.nan, self.grid.added(values))

    @property
    def years(self) -> Floats:
        """The years lost, by group and stratum."""
        return self._by_cell(self.grid.rows.implied * self.each)

    def _estimate(self) -> tuple[intervals.Estimate, list[Note]]:
        """The rate of years lost, crude or standardized, and why a group has none."""
        grid = self.grid
        rows = self.grid.rows
        years = self.years
        most = np.zeros(grid.shape[1])
        np.maximum.at(most, rows.stratum, self.each)
        if self.weighted is None:
            people = grid.at_risk.sum(axis=1, keepdims=True)
            scale = quotient(np.ones(grid.shape), people)
            rate = (years * scale).sum(axis=1)
            events = grid.events
            faults = [
                *grid.faults(np.isnan(years + grid.at_risk)),
                Note("No rate: nobody is at risk.", people[:, 0] == 0),
            ]
        else:
            weighted = self.weighted
            scale = weighted.estimate.per_event
            events = weighted.estimate.events
            # Rates with no people give no years. Their bands are never merged, so `most` is exact.
            specific = np.where(np.isnan(years), grid.rate * most, quotient(years, grid.at_risk))
            rate = np.where(weighted.counted, weighted.weights * specific, 0).sum(axis=1)
            faults = weighted.faults()
        squares = np.where(scale == 0, 0, self._by_cell(rows.events * self.each**2))
        variance = (scale**2 * squares).sum(axis=1)
        return intervals.Estimate(rate, variance, scale * most, events, events.sum(axis=1)), faults

    def rates(self, per: float, ci: str, level: float) -> pd.DataFrame:
        """Each group's years lost and their rate, with its limits and notes."""
        y, faults = self._estimate()
        limits = intervals.chosen(ci, intervals.FOR_RATES)(y, intervals.tail(level))
        grid = self.grid
        years = self.years.sum(axis=1)
        figures = grid.rows.figures
        if figures.at_risk not in grid.rows.table and np.isnan(y.rate).all():
            lack = Note(f"No rate: that needs a column {figures.at_risk!r}.")
            faults = [lack, *grid.faults(np.isnan(self.years) & np.isnan(grid.rate))]
        notes = [
            *faults,
            Note("No years: those need every count of deaths.", np.isnan(years) & (y.rate >= 0)),
            *self.part.notes(self.matched, self.bands),
            *unreliable(y, ci),
        ]
        found = result(grid.groups, "rate", y.rate, limits, notes, per, years=years)
        return self.part.completed(found)


def losses(
    table: pd.DataFrame,
    limit: int,
    standard: Standard | None,
    strata: Names,
    by: Names,
    figures: Figures,
) -> YearsLost:
    """Find the years that each row's deaths lose, before the age `limit`."""
    if figures.events in table:
        require(table, figures.unusual_columns)
    else:
        require_figures(table, figures)
    part = truncated(table, strata, by, "limit", limit, included=False)
    weighted = None if standard is None else weigh(part.table, standard, strata, by, figures)
    matched = weighted.matched if weighted else match(part.table, part.strata, part.by, figures)
    bands = part.bands(matched)
    # The table's own bands place a death more closely than those merged to fit a standard.
    source = matched.source
    middles = np.array([(band.first + band.last + 1) / 2 for band in source.bands or []])
    each = np.zeros(len(source.rows.table))
    each[source.rows.position] = limit - middles[source.rows.stratum]
    return YearsLost(part, matched, weighted, bands, each[matched.grid.rows.position])
