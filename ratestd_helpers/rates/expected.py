"""The events that a group would have at a reference's rates, beside those that it had."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd

from ..data.words import folded
from ..errors import RatestdError, listed
from . import intervals, standards
from .coercion import reference_table
from .columns import (
    Figures,
    Floats,
    Names,
    amounts,
    as_list,
    quotient,
    require,
    require_figures,
    spelled,
)
from .common_strata import Matched, match, named_columns
from .grid import Grid
from .notes import NO_COUNTS, Note, few_events
from .results import result

Observed: TypeAlias = "float | str | Mapping[object, float] | pd.Series | None"


@dataclass(frozen=True)
class Expected:
    """A table's people, and a reference's rates on the same strata."""

    matched: Matched
    rates: Floats  # the reference's, for each group and stratum
    sizes: Floats  # the reference's numbers at risk, for each group and stratum

    @property
    def grid(self) -> Grid:
        return self.matched.grid

    @property
    def cells(self) -> Floats:
        """Expected events by group and stratum: 0 where nobody is at risk, even with no rate."""
        people = self.grid.added(self.grid.rows.at_risk)
        return np.where(people == 0, 0.0, people * self.rates)

    def worksheet(self) -> pd.DataFrame:
        return self.grid.cells(
            at_risk=self.grid.at_risk,
            reference_rate=self.rates,
            expected=self.cells,
            observed=self.grid.implied,
        )

    def smr(self, stated: Observed, ci: str, level: float) -> pd.DataFrame:
        return self.totals(stated).smr(ci, level)

    def totals(self, stated: Observed) -> "Totals":
        """Each group's observed and expected events. `stated` is any total that the user gave."""
        grid = self.grid
        rows = self.grid.rows
        counted, observed, from_total = self._observed(stated)
        uncounted = np.isnan(rows.events) & np.isnan(rows.rate) & np.isnan(observed)[rows.group]
        faults = [
            rows.faults(np.isnan(rows.at_risk) | (uncounted & (stated is None))),
            Note("No rate: no total was observed.", np.isnan(observed) & (stated is not None)),
            grid.naming(
                "No rate: the reference has none for {}.",
                (grid.count > 0) & np.isnan(self.cells) & np.isnan(self.rates),
            ),
        ]
        cautions = [
            grid.naming("Has no row for {}, so nobody was taken to be at risk there.", grid.absent),
            *rows.notes,
            Note("The observed count is the total row's.", from_total),
            self.matched.source.unplaced_note(~from_total & (stated is None)),
        ]
        return Totals(grid, counted, observed, self.cells.sum(axis=1), faults, cautions)

    def _observed(self, stated: Observed) -> tuple[Floats, Floats, np.ndarray]:
        """The events counted, those counted or implied by rates, and which are a total row's."""
        rows = self.grid.rows
        totals = self.matched.source.totals
        if stated is not None:
            counted = _stated(self.grid, stated)
            return counted, counted, np.zeros(len(counted), dtype=bool)
        if not {rows.figures.events, rows.figures.rate} & set(rows.table):
            raise RatestdError(
                f"The table has no {rows.figures.events!r} column. Name it, as in "
                'events="deaths", or give the total count, as in observed=22.'
            )
        counted = rows.summed(rows.events)
        observed = rows.summed(rows.implied)
        lone = np.bincount(totals.group, minlength=len(counted)) == 1
        total = np.where(lone & (not self.matched.dropped), totals.summed(totals.events), np.nan)
        used = np.isnan(observed) & ~np.isnan(total)
        return np.where(used, total, counted), np.where(used, total, observed), used


@dataclass(frozen=True)
class Totals:
    """Each group's observed and expected events."""

    grid: Grid
    counted: Floats
    observed: Floats  # counted, or implied by rates
    expected: Floats
    faults: list[Note]
    cautions: list[Note]

    def sound(self, values: Floats) -> Floats:
        """The values, with NaN for each group whose rows cannot be added up."""
        spoiled = self.grid.rows.spoiled
        return values if spoiled is None else np.where(spoiled, np.nan, values)

    def limits(self, ci: str, level: float) -> intervals.Limits:
        """The limits of the observed count. The expected count is taken as free of chance."""
        return intervals.chosen(ci, intervals.FOR_COUNTS)(self.counted, intervals.tail(level))

    def notes(self, value: Floats, *faults: Note) -> list[Note]:
        known = ~np.isnan(value)
        return [
            *self.faults,
            *faults,
            *self.cautions,
            Note(NO_COUNTS, known & np.isnan(self.counted)),
            *few_events(np.where(known, self.counted, np.nan)),
        ]

    def smr(self, ci: str, level: float, per: float = 1, *more: Note) -> pd.DataFrame:
        observed = self.observed
        expected = self.expected
        ratio = self.sound(quotient(observed, expected))
        limits = self.limits(ci, level)
        lower, upper = (quotient(limit, expected) for limit in limits)
        notes = [*self.notes(ratio, Note("No rate: no events are expected.", expected == 0)), *more]
        counts = {"observed": observed, "expected": expected}
        return result(self.grid.groups, "smr", ratio, (lower, upper), notes, per, **counts)


def _stated(grid: Grid, observed: Observed) -> Floats:
    """The total that the user gave for each group: in a column, by label, or as one number."""
    rows = grid.rows
    groups = len(grid.groups)
    if isinstance(observed, str):
        require(rows.table, [observed])
        given = pd.Series(amounts(rows.table, observed)[rows.position]).groupby(rows.group)
        if (given.nunique() > 1).any():
            raise RatestdError(
                f"{observed!r} differs within a group, so it is not the group's total. "
                f"For counts by stratum, say events={observed!r}."
            )
        return np.array(given.first().reindex(range(groups)), dtype=float)
    if isinstance(observed, Mapping | pd.Series):
        totals = {_key(label): count for label, count in observed.items()}
        counts = [totals.get(_key(tuple(row)), np.nan) for row in grid.groups.to_numpy(object)]
    elif groups == 1:
        counts = [observed]
    else:
        raise RatestdError(
            f"Give a total for each of {listed(spelled(grid.groups))}, "
            'as in observed={"North": 22, "South": 14}.'
        )
    for count in counts:
        if isinstance(count, bool) or not isinstance(count, Real) or count < 0 or count == np.inf:
            raise RatestdError(f"An observed count is a number from 0 up, not {count!r}.")
    return np.array(counts, dtype=float)


def _key(label: object) -> tuple[str, ...]:
    return tuple(map(folded, label if isinstance(label, tuple) else [label]))


def expect(
    table: pd.DataFrame, reference: pd.DataFrame | str, strata: Names, by: Names, figures: Figures
) -> Expected:
    """Put a reference's rates on the table's strata."""
    require(table, [figures.at_risk])
    reference = reference_table(reference, [*as_list(strata), *as_list(by)], figures)
    if isinstance(reference, str):
        if standards.known_name(reference) != "pooled":
            raise RatestdError(
                f"A reference lends its rates, and {reference!r} has none. Give a table with "
                'rates or counts by stratum, or "pooled" for the groups together.'
            )
        matched = match(table, *named_columns(strata, by), figures)
        grid = matched.grid
        events, sizes = standards.pool(grid, grid.implied, grid.at_risk)
        return Expected(matched, matched.borrowed(quotient(events, sizes)), matched.borrowed(sizes))
    require(reference, [], "reference")
    require_figures(reference, figures.found_in(reference), "reference")
    matched = match(table, *named_columns(strata, by), figures, reference, "reference")
    other = matched.other
    assert other is not None
    merged = (other.count > 1) & np.isnan(other.at_risk)
    if merged.any():
        names = listed(spelled(other.strata[merged.any(axis=0)]))
        raise RatestdError(
            f"The reference has several rows for {names}, and joining their rates needs its "
            "numbers at risk. Add those, or give one rate for each of the table's strata."
        )
    return Expected(matched, matched.borrowed(other.rate), matched.borrowed(other.at_risk))
