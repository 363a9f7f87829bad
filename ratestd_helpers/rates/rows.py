"""A table's rows as arrays, each with its group, its stratum and its figures."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..data.words import folded, is_withheld
from ..errors import RatestdError, listed
from .columns import (
    Codes,
    Figures,
    Floats,
    Mask,
    amounts,
    distinct,
    positive,
    require,
    spelled,
)
from .notes import Note

VERY_OLD = 95  # from this age on, a year may have a death and nobody at its count of people
DOUBTFUL_BASE = (
    "The rates were read as per person, and do not look it. If per 1,000, say rate_per=1000."
)


@dataclass(frozen=True)
class Rows:
    """A table's rows, with the group, the stratum and the figures of each.

    NaN stands for a figure that is unknown or unusable, and is never read as 0.
    """

    table: pd.DataFrame
    figures: Figures
    role: str  # what messages call the table
    groups: pd.DataFrame
    strata: pd.DataFrame
    position: Codes  # in the table
    group: Codes
    stratum: Codes
    at_risk: Floats
    events: Floats
    rate: Floats  # per person, and only where no events are given
    notes: tuple[Note, ...] = ()
    spoiled: Mask | None = None  # groups whose rows cannot be added up

    @property
    def implied(self) -> Floats:
        """The events, or those that a rate implies where none were counted."""
        uncounted = np.isnan(self.events)
        if not uncounted.any():
            return self.events
        return np.where(uncounted, self.rate * self.at_risk, self.events)

    @property
    def unpeopled(self) -> Mask:
        """The rows that have events and nobody at risk."""
        found: Mask = (self.at_risk == 0) & (self.events > 0)
        return found

    @property
    def cell(self) -> Codes:
        """Each row's place in the flattened grid of groups and strata."""
        cell = self.group * len(self.strata)
        cell += self.stratum
        return cell

    def where(self, keep: Mask) -> "Rows":
        if keep.all():
            return self
        arrays = ("position", "group", "stratum", "at_risk", "events", "rate")
        return replace(self, **{name: getattr(self, name)[keep] for name in arrays})

    def regrouped(self, place: Codes, strata: pd.DataFrame) -> "Rows":
        """Move each stratum to its place among new strata. One whose place is -1 is left out."""
        if np.array_equal(place, np.arange(len(place))):
            return replace(self, strata=strata)
        stratum = place[self.stratum]
        return replace(self, stratum=stratum, strata=strata).where(stratum >= 0)

    def noted(self, *notes: Note) -> "Rows":
        return replace(self, notes=(*self.notes, *notes))

    def having(self, chosen: Mask) -> Mask:
        """The groups that have any of the chosen rows."""
        return np.bincount(self.group[chosen], minlength=len(self.groups)) > 0

    def summed(self, values: Floats) -> Floats:
        """Add up one value a row within each group."""
        return np.bincount(self.group, values, len(self.groups)).astype(float)

    def column(self, name: str) -> pd.Series:
        return self.table[name].iloc[self.position]

    def named(self, row: int) -> str:
        return f"row {self.table.index[self.position[row]]}"

    def faults(self, faulty: Mask) -> Note:
        """For each group with such rows, what is wrong with the first, and how many there are."""
        rows = np.flatnonzero(faulty)
        groups, firsts, counts = np.unique(self.group[rows], return_index=True, return_counts=True)
        rows = rows[firsts]
        labels = spelled(self.strata)
        held = self.table.iloc[self.position[rows]]
        cells = {name: held[name].tolist() for name in self.figures.columns if name in held}
        said = {}
        for n, (group, row, index) in enumerate(zip(groups, rows, held.index, strict=True)):
            label = labels[self.stratum[row]]
            cause = self._cause(int(row), {name: values[n] for name, values in cells.items()})
            more = f" Rows like it: {counts[n] - 1} more." if counts[n] > 1 else ""
            where = f"row {index} ({label})" if label else f"row {index}"
            said[group] = f"No rate: {where} {cause}.{more}"
        return Note(said.__getitem__, self.having(faulty))

    def _cause(self, row: int, cells: dict[str, object]) -> str:
        """What is wrong with a row, in words that follow its number."""
        at_risk, events, rate = self.figures.columns
        if self.at_risk[row] == 0:
            return "has events but nobody at risk"
        counted = not (np.isnan(self.events[row]) and np.isnan(self.rate[row]))
        if counted:
            name = at_risk
        elif events in cells:
            name = events
        else:
            name = rate
        if name not in cells:
            return f"has to be merged with others, and that needs a column {name!r}"
        cell = cells[name]
        if isinstance(cell, str) and cell.strip():
            nil = " (if that means none, write 0, or give --nil -)" if cell.strip() in "-–—" else ""
            return f"has {cell!r} for {name}{nil}"
        if is_withheld(cell):
            return f"has no figure for {name}"
        return f"has {cell:g} for {name}, which must be a number from 0 up"


def read_rows(
    table: pd.DataFrame, strata: list[str], by: list[str], figures: Figures, role: str
) -> Rows:
    """Read a table's figures, and number its groups and strata."""
    require(table, [*by, *strata], role)
    if clashes := [repr(name) for name in [*by, *strata] if name in figures.columns]:
        raise RatestdError(f"{listed(clashes)} holds figures. Name a column of labels instead.")
    at_risk = amounts(table, figures.at_risk, role)
    events = amounts(table, figures.events, role)
    rate = _rates(table, figures, role, at_risk, events)
    if figures.at_risk not in table and figures.events in table:
        at_risk, events, rate = _at_risk_from_rates(table, figures, role, events, rate)
    group, groups = distinct(table, by)
    stratum, labels = distinct(table, strata)
    position = np.arange(len(table))
    return Rows(
        table, figures, role, groups, labels, position, group, stratum, at_risk, events, rate
    )


def doubtful_base(rows: Rows) -> Mask:
    """The groups whose rates were taken as per person, and do not look it."""
    least = 0 if rows.table.attrs.get("rates_have_a_base") else 1
    return rows.having((rows.rate > least) & (rows.figures.rate_per is None))


def _at_risk_from_rates(
    table: pd.DataFrame, figures: Figures, role: str, events: Floats, rate: Floats
) -> tuple[Floats, Floats, Floats]:
    """The numbers at risk, events and rates of a table that gives only the last two.

    A count and its rate give the number at risk, unless the count is 0 or the base is unsure.
    """
    given = amounts(table, figures.rate, role) / (figures.rate_per or 1)
    is_sure = figures.rate_per is not None or not (
        table.attrs.get("rates_have_a_base") or (given > 1).any()
    )
    both = (events > 0) & (given > 0) & is_sure
    alone = ~both & ~np.isnan(events) & ~np.isnan(given)
    at_risk = np.divide(events, given, out=np.full(len(table), np.nan), where=both)
    return at_risk, np.where(alone, np.nan, events), np.where(alone, given, rate)


def _rates(
    table: pd.DataFrame, figures: Figures, role: str, at_risk: Floats, events: Floats
) -> Floats:
    """The rate per person in each row that has no count, and NaN in the others."""
    base = 1.0 if figures.rate_per is None else positive(figures.rate_per, "rate_per")
    wanted = np.isnan(events)
    if figures.rate not in table.columns or not wanted.any():
        return np.broadcast_to(np.nan, len(table))
    rate = amounts(table, figures.rate, role) / base
    # Ignore the rates if the rows that also have counts show them to be on another base.
    both = (events > 0) & (at_risk > 0) & (rate > 0)
    if both.any() and not 0.2 < np.median(rate[both] * at_risk[both] / events[both]) < 5:
        wanted[:] = False
    if figures.events in table.columns:  # and where a count is withheld or invalid
        wanted[wanted] = [not folded(cell) for cell in table[figures.events][wanted]]
    return np.where(wanted, rate, np.nan)
