"""Crude and stratum-specific rates."""

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..data.ages import names_age
from . import intervals
from .coercion import prepared
from .columns import Figures, Floats, Names, as_list, quotient, require, require_figures
from .common_strata import Matched, match, named_columns
from .notes import NO_COUNTS, Note, few_events
from .results import result


def crude_rate(
    table: pd.DataFrame,
    by: Names = None,
    per: float = 100_000,
    level: float = 0.95,
    *,
    ci: str = "exact",
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return each group's crude rate: all its events over all its people.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One or more rows for each group, with the `by` columns, `at_risk` (people or person-time),
        and `events` or `rate`. `events` is used where a row has both. A group's rows are added up,
        but a total row is never added to its parts.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 100_000
        The base of the result: 1000 gives rates per 1,000.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    ci : {"exact", "byar", "none"}, default "exact"
        The interval: exact Poisson limits, Byar's approximation to them, or none.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates. Rates without counts give no interval.
    rate_per : float, optional
        The base of the rates in that column, such as 1000. Without it they are per person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `rate`, its limits `lower` and `upper`, and `note`, which
        gives any warning or the reason for a NaN.

    Notes
    -----
    A row labelled like "Total" or "All ages" is never added to its parts. Nor is a label whose
    figures are the sum of the others', such as a country among its regions. Overlapping classes,
    such as a city beside its state, cannot be detected.

    A column that splits the rows and is not named in `by` or `strata` is summed over, with a note.
    That is refused if each of its values repeats the same number at risk, as causes of death do,
    unless the column is named like a sex, year, race or place. The other measures follow these
    rules too.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> crude = rs.crude_rate(cities, by="population", per=1000)
    >>> crude[["population", "rate", "lower", "upper"]].round(2)
      population  rate  lower  upper
    0      Miami  8.92   8.68   9.17
    1     Alaska  2.67   2.37   2.99
    """
    table, figures = prepared(table, None, by, Figures(at_risk, events, rate, rate_per), ages)
    require(table, [figures.at_risk])
    require_figures(table, figures)
    aged = [n for n in table if names_age(n) and n not in figures]
    # Match by age, where there is one, to detect total rows, overlapping bands and missing rows.
    strata = [] if set(aged) & set(as_list(by)) else aged[:1]
    matched = match(table, strata, as_list(by), figures)
    grid = matched.grid
    counted, size, crude = totals(matched)
    lower, upper = intervals.chosen(ci, intervals.FOR_COUNTS)(counted, intervals.tail(level))
    known = ~np.isnan(crude)
    unplaced = matched.source.unplaced
    notes = [
        *grid.faults((grid.count > 0) & np.isnan(grid.implied + grid.at_risk)),
        Note("No rate: nobody is at risk.", (size == 0) & ~np.isnan(counted)),
        grid.naming("Has no row for {}.", grid.absent),
        Note(
            "Leaves out a withheld count of unknown age.",
            unplaced.having(np.isnan(unplaced.events)),
        ),
        *grid.rows.notes,
        Note(NO_COUNTS, known & np.isnan(counted)),
        *few_events(np.where(known, counted, np.nan)),
    ]
    limits = quotient(lower, size), quotient(upper, size)
    return result(grid.groups, "rate", crude, limits, notes, per)


def totals(matched: Matched) -> tuple[Floats, Floats, Floats]:
    """Each group's counted events, number at risk and crude rate. Unknown ages count too."""
    rows = matched.grid.rows
    unplaced = matched.source.unplaced
    unplaced = unplaced.where(~np.isnan(unplaced.events))
    more = unplaced.summed(unplaced.events)
    size = rows.summed(rows.at_risk) + unplaced.summed(np.nan_to_num(unplaced.at_risk))
    crude = quotient(rows.summed(rows.implied) + more, size)
    if rows.spoiled is not None:
        crude[rows.spoiled] = np.nan
    return rows.summed(rows.events) + more, size, crude


def specific_rates(
    table: pd.DataFrame,
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    level: float = 0.95,
    *,
    ci: str = "exact",
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return the rate in each stratum of each group.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate`. `events` is used where a row has both.
    strata : str or list of str, default "age"
        The column or columns that hold the strata. Ages are labels such as "<1", "1-4" and "85+",
        and bands that differ are merged into those that all groups share.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 100_000
        The base of the result: 1000 gives rates per 1,000.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    ci : {"exact", "byar", "none"}, default "exact"
        The interval: exact Poisson limits, Byar's approximation to them, or none.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates. Rates without counts give no interval.
    rate_per : float, optional
        The base of the rates in that column, such as 1000. Without it they are per person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row for each group and stratum: the `by` and `strata` columns, `events`, `at_risk`,
        `rate`, its limits `lower` and `upper`, and `note`, which gives any warning or the reason
        for a NaN.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> alaska = rs.load("miami_alaska_us_1970", "Alaska")
    >>> rates = rs.specific_rates(alaska, per=1000)
    >>> rates[["age", "rate", "lower", "upper"]].round(2).tail(2)
         age   rate  lower  upper
    3  45-64   6.02   4.84   7.40
    4    65+  39.00  30.97  48.47
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    require_figures(table, figures)
    grid = match(table, *named_columns(strata, by), figures).grid
    counted = grid.events.ravel()
    size = grid.at_risk.ravel()
    specific = grid.rate.ravel()
    lower, upper = intervals.chosen(ci, intervals.FOR_COUNTS)(counted, intervals.tail(level))
    known = ~np.isnan(specific)
    group_count, width = grid.shape

    def for_each_stratum(note: Note, where: np.ndarray | bool = True) -> Note:
        text, groups = note
        chosen = np.repeat(np.ones(group_count, bool) if groups is None else groups, width)
        return Note(text if isinstance(text, str) else lambda n: text(n // width), chosen & where)

    notes = [
        *(for_each_stratum(note, ~known) for note in grid.faults(np.isnan(grid.rate))),
        *map(for_each_stratum, grid.rows.notes),
        Note(NO_COUNTS, known & np.isnan(counted)),
        *few_events(np.where(known, counted, np.nan)),
    ]
    limits = quotient(lower, size), quotient(upper, size)
    return result(grid.cells(), "rate", specific, limits, notes, per, events=counted, at_risk=size)
