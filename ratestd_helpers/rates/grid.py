"""Rows laid out as a grid, with a row for each group and a column for each stratum."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..errors import RatestdError, listed
from .columns import Floats, Mask, quotient, refuse_reserved, spelled
from .notes import Note
from .rows import Rows

MOST_EMPTY_CELLS = 20_000_000


@dataclass(frozen=True)
class Grid:
    """Figures by group and stratum. NaN stands for unknown, and is never read as 0."""

    rows: Rows
    partial: Mask | None = None  # cells that lack a row for some of their ages

    def __post_init__(self) -> None:
        groups, strata = self.shape
        if groups * strata - len(self.rows.group) > MOST_EMPTY_CELLS:
            raise RatestdError(
                f"The table has {groups:,} groups and {strata:,} strata, and few of the groups "
                "share strata. Check that by and strata name columns of labels."
            )

    @property
    def groups(self) -> pd.DataFrame:
        return self.rows.groups

    @property
    def strata(self) -> pd.DataFrame:
        return self.rows.strata

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.groups), len(self.strata)

    @cached_property
    def _cell(self) -> np.ndarray:
        return self.rows.cell

    def added(self, values: np.ndarray | None) -> np.ndarray:
        """Add up one value a row within each cell. With None, count the rows."""
        groups, strata = self.shape
        return np.bincount(self._cell, values, groups * strata).reshape(groups, strata)

    @cached_property
    def count(self) -> Floats:
        return self.added(None)

    @cached_property
    def absent(self) -> Mask:
        """The cells that have no row, or lack one for some of their ages."""
        empty: Mask = self.count == 0
        return empty if self.partial is None else empty | self.partial

    def _known(self, values: Floats) -> Floats:
        cells = self.added(values).astype(float, copy=False)
        cells[self.absent] = np.nan
        if self.rows.spoiled is not None:
            cells[self.rows.spoiled] = np.nan
        return cells

    @cached_property
    def at_risk(self) -> Floats:
        return self._known(self.rows.at_risk)

    @cached_property
    def events(self) -> Floats:
        """The counted events, without those that a rate implies."""
        return self._known(self.rows.events)

    @cached_property
    def implied(self) -> Floats:
        """The counted events, or those that a rate implies where none were counted."""
        return self.events if np.isnan(self.rows.rate).all() else self._known(self.rows.implied)

    @cached_property
    def rate(self) -> Floats:
        """The rates per person. A cell with one row that gives a rate needs no number at risk."""
        rate = quotient(self.implied, self.at_risk)
        if self.implied is self.events:
            return rate
        given = np.where(self.count == 1, self._known(self.rows.rate), np.nan)
        return np.where(np.isnan(given), rate, given)

    def cells(self, **columns: np.ndarray) -> pd.DataFrame:
        """One row for each group and stratum, with these grids as its columns."""
        refuse_reserved([*self.groups, *self.strata], list(columns))
        flat = {name: np.broadcast_to(grid, self.shape).ravel() for name, grid in columns.items()}
        return self.groups.merge(self.strata, how="cross").assign(**flat)

    def naming(self, text: str, cells: Mask) -> Note:
        """A note for each group with such cells, with their strata in place of {}."""
        labels = np.array(spelled(self.strata), dtype=object)
        return Note(lambda group: text.format(listed(labels[cells[group]])), cells.any(axis=1))

    def faults(self, lacking: Mask) -> list[Note]:
        """Why these cells have no figure."""
        if not lacking.any():
            return []
        rows = self.rows
        faulty = np.isnan(rows.at_risk) | (np.isnan(rows.events) & np.isnan(rows.rate))
        faulty &= lacking.ravel()[self._cell]
        sound = self.added(faulty) == 0
        return [
            rows.faults(faulty),
            self.naming("No rate: there is no row for {}.", lacking & (self.count == 0)),
            self.naming(
                "No rate: a row is missing within {}.", lacking & self.absent & (self.count > 0)
            ),
            self.naming("No rate: nobody is at risk in {}.", lacking & sound & (self.at_risk == 0)),
        ]
