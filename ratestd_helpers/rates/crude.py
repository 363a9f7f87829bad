"""Rates with no adjusting: events over everyone at risk."""

import numpy as np
import pandas as pd

from ..data.ages import names_age
from . import intervals
from .columns import Figures, Floats, Names, as_list, quotient, require, require_figures
from .matching import Matched, match, named_columns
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
) -> pd.DataFrame:
    """Return each group's crude rate, with "exact" or "byar" limits where events are counted.

    `by` names the group column or columns. `at_risk`, `events` and `rate` name the columns
    of figures, and `rate_per` is the base of an input rate that is not per person.
    """
    figures = Figures(at_risk, events, rate, rate_per)
    require(table, [at_risk])
    require_figures(table, figures)
    ages = [n for n in table if names_age(n) and n not in figures]
    # Going by age shows up totals, overlaps and missing rows, none of which may be added in.
    strata = [] if set(ages) & set(as_list(by)) else ages[:1]
    matched = match(table, strata, as_list(by), figures)
    grid = matched.grid
    counted, size, crude = totals(matched)
    lower, upper = intervals.chosen(ci, intervals.FOR_COUNTS)(counted, intervals.tail(level))
    known, unplaced = ~np.isnan(crude), matched.source.unplaced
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
    rows, unplaced = matched.grid.rows, matched.source.unplaced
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
) -> pd.DataFrame:
    """Return the rate in each stratum of each group. The arguments are as in `crude_rate`."""
    figures = Figures(at_risk, events, rate, rate_per)
    require_figures(table, figures)
    grid = match(table, *named_columns(strata, by), figures).grid
    counted, size, specific = grid.events.ravel(), grid.at_risk.ravel(), grid.rate.ravel()
    lower, upper = intervals.chosen(ci, intervals.FOR_COUNTS)(counted, intervals.tail(level))
    known, width = ~np.isnan(specific), grid.shape[1]

    def for_each_stratum(note: Note, where: np.ndarray | bool = True) -> Note:
        text, groups = note
        chosen = np.repeat(np.ones(grid.shape[0], bool) if groups is None else groups, width)
        return Note(text if isinstance(text, str) else lambda n: text(n // width), chosen & where)

    notes = [
        *(for_each_stratum(note, ~known) for note in grid.faults(np.isnan(grid.rate))),
        *map(for_each_stratum, grid.rows.notes),
        Note(NO_COUNTS, known & np.isnan(counted)),
        *few_events(np.where(known, counted, np.nan)),
    ]
    limits = quotient(lower, size), quotient(upper, size)
    return result(grid.cells(), "rate", specific, limits, notes, per, events=counted, at_risk=size)
