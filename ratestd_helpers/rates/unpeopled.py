"""Rows and strata that have nobody at risk, as rounded counts and the oldest ages often do."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..data.ages import Band
from ..data.words import is_withheld
from ..errors import listed
from .columns import Codes, Mask, marked
from .grid import Grid
from .notes import Note
from .rows import VERY_OLD, Rows

FEW = 10  # events: a population that was rounded to 0 could have so many
SLIGHT = 0.01  # of a stratum's events


def strata(grid: Grid, unmerged: Rows, ordered: bool) -> Mask:
    """The strata for which no group has a population, as CDC has none above age 84.

    `unmerged` are the grid's rows, on the table's own strata.
    """
    rows = grid.rows
    blank = np.isnan(rows.at_risk) & np.isnan(rows.rate)
    if rows.figures.at_risk in rows.table and blank.any():
        blank[blank] = marked(rows.column(rows.figures.at_risk)[blank], is_withheld)
    nobody = (rows.at_risk == 0) & np.isnan(rows.rate)
    group_count, stratum_count = grid.shape
    if not (blank | nobody).any():
        return np.zeros(stratum_count, dtype=bool)
    has_people = np.bincount(unmerged.stratum, rows.at_risk > 0) > 0
    lacking = grid.added(blank & ~has_people[unmerged.stratum]) > 0
    empty: Mask = (lacking | (grid.added(blank | nobody) == grid.count)).all(axis=0)
    if group_count == 1:  # with one group, a gap is likely an error, except at the oldest ages
        empty = np.logical_and.accumulate(empty[::-1])[::-1] & ordered
    return empty & ~empty.all()


def settled(rows: Rows, bands: Sequence[Band] | None, cell: Codes) -> Rows:
    """Count the events of a row with nobody at risk, if they are few and its cell has people.

    Any others become unknown, since their people are more likely missing than rounded away.
    """
    stray = rows.unpeopled
    if not stray.any():
        return rows
    has_people = (np.bincount(cell, rows.at_risk > 0) > 0)[cell]
    all_events = np.bincount(cell, np.nan_to_num(rows.events))[cell]
    counted = has_people & (rows.events <= np.maximum(FEW, SLIGHT * all_events))
    if rows.table.attrs.get("ages_are_merged"):
        counted |= has_people
    if bands:
        counted |= np.array([band.first >= VERY_OLD for band in bands])[rows.stratum]
    said = stray & counted & has_people
    named: dict[int, list[int]] = {}
    for row in np.flatnonzero(said).tolist():
        named.setdefault(int(rows.group[row]), []).append(row)

    def text(group: int) -> str:
        where = listed(map(rows.named, named[group]), most=3)
        return f"Events with nobody at risk were counted with the rest of their stratum: {where}."

    events = np.where(stray & ~counted, np.nan, rows.events)
    return replace(rows, events=events).noted(Note(text, rows.having(said)))


def oldest_joined(grid: Grid, bands: Sequence[Band]) -> tuple[Grid, Codes | None]:
    """Join a group's oldest bands to the one below, if they have events and nobody at risk.

    Also give each group's last band after that, or None if no group has such bands.
    """
    rows = grid.rows
    if len(grid.strata.columns) > 1 or not bands or not rows.unpeopled.any():
        return grid, None
    top = len(bands) - 1
    is_very_old = np.array([band.first >= VERY_OLD for band in bands])
    nobody = (grid.at_risk == 0) & is_very_old
    nobody = np.logical_and.accumulate(nobody[:, ::-1], axis=1)[:, ::-1]
    is_joined = (nobody & (grid.events > 0)).any(axis=1) & ~nobody.all(axis=1)
    if not is_joined.any():
        return grid, None
    last = np.where(is_joined, top - nobody.sum(axis=1), top)

    def text(group: int) -> str:
        first = bands[last[group]].first
        return f"The oldest ages have events and nobody at risk, so those from {first} were joined."

    rows = replace(rows, stratum=np.minimum(rows.stratum, last[rows.group]))
    return Grid(rows.noted(Note(text, is_joined)), grid.partial), last
