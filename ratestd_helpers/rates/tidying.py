"""Sorting a table's rows into ordinary strata, totals, and rows of unknown age."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..data import excel_dates
from ..data.ages import Band, read_band
from ..data.words import folded, is_total, is_unknown, total_test
from ..errors import RatestdError, listed
from . import splitting
from .bands import refuse_overlap
from .columns import Figures, Mask, distinct, marked, with_column
from .notes import UNRELIABLE, Note
from .rows import DOUBTFUL_BASE, VERY_OLD, Rows, doubtful_base, read_rows

EVERY_AGE = Band(0, np.inf)
TOO_MANY = (
    "There are more events than numbers at risk, which is implausible: check the columns and "
    "their units."
)
HIGHEST = 0.1  # no whole population has had so high a death rate in a year of peace


@dataclass(frozen=True)
class Tidy:
    """A table's ordinary rows, with its totals and its rows of unknown age set apart."""

    rows: Rows
    totals: Rows
    unplaced: Rows  # of unknown age
    age: str | None  # the stratum column of ages
    bands: list[Band] | None  # one for each stratum, if every age label could be read

    def unplaced_note(self, groups: Mask | bool = True) -> Note:
        unknown = listed(self.rows.strata, last="or")
        having = self.unplaced.having(self.unplaced.events != 0)
        return Note(f"Leaves out events of unknown {unknown}.", having & groups)


def tidy(
    table: pd.DataFrame,
    strata: list[str],
    by: list[str],
    figures: Figures,
    age: str | None,
    role: str = "table",
) -> Tidy:
    """Read a table's rows, set aside those that are no ordinary stratum, and note what was done."""
    rows = read_rows(table, strata, by, figures, role)
    rows, dates = _dates_recovered(rows, age)
    total, blank, unknown = _kinds(rows, age)
    proper = ~(total | blank | unknown)
    if not proper.any():
        raise RatestdError(
            f"The {role} has no labels in {listed(map(repr, strata))}, or only totals and "
            "unknowns. Name the column that holds the strata."
        )
    if not proper.all():
        rows = _without_total_groups(rows, proper[rows.stratum])
    totals, blanks, unplaced = (rows.where(kind[rows.stratum]) for kind in (total, blank, unknown))
    rows, bands = _one_label_each(rows, proper, age)
    if age:
        refuse_overlap(rows, age)
    rows = rows.noted(
        Note("Total rows were left out.", _groups_of(totals)),
        _left_out(blanks, f"no {listed(strata, last='or')}"),
        Note(DOUBTFUL_BASE, doubtful_base(rows)),
        *_implausible(rows, bands),
        *_unread_ages(rows, age),
        *_spelled_twice(rows),
    )
    rows = splitting.settle(rows, counted=role == "table")
    rows = rows.noted(*(Note(text) for text in (dates, table.attrs.get("note")) if text))
    return Tidy(rows, totals, unplaced, age, bands)


def _implausible(rows: Rows, bands: list[Band] | None) -> list[Note]:
    """Warn of rates so high that a column, a unit or a base is likely to be wrong."""
    events = rows.summed(rows.events)
    people = rows.summed(rows.at_risk)
    too_many = events > people
    notes = [Note(TOO_MANY, too_many)]
    is_a_file = {"is_person_time", "base"} & rows.table.attrs.keys()
    if not bands or not is_a_file:  # a table made by hand may well hold risks or prevalences
        return notes
    above = (rows.events > rows.at_risk) & (rows.at_risk > 0) & (rows.events >= UNRELIABLE)
    if rows.figures.rate_per is not None:
        above |= rows.rate > 1
    above &= np.array([band.first < VERY_OLD for band in bands])[rows.stratum]
    in_some = rows.having(above) & ~too_many
    is_whole = min(bands).first == 0 and max(bands).last >= VERY_OLD
    too_high = (events > HIGHEST * people) & ~too_many & ~in_some & is_whole
    return [
        *notes,
        Note(
            "At some ages there are more events than people, which is implausible: check the "
            "columns and their units.",
            in_some,
        ),
        Note(
            f"The events are over {HIGHEST:.0%} of the people of all ages, which is implausible "
            "for a year's deaths: check the years, and whether the people are in thousands.",
            too_high,
        ),
    ]


def _unread_ages(rows: Rows, age: str | None) -> list[Note]:
    """Warn of labels among the age bands that are not ages: they may be unrecognised totals."""
    labels = rows.strata[age].unique() if age else []
    unread = [f"'{label}'" for label in labels if not read_band(label)]
    if len(unread) in (0, len(labels)):
        return []
    return [Note(f"Not read as ages, and kept as strata: {listed(unread)}. Remove any total.")]


def _spelled_twice(rows: Rows) -> list[Note]:
    """Warn of groups whose names differ only in case or spaces. A file's have been joined."""
    notes = []
    for name, labels in rows.groups.items():
        if labels.dtype.kind == "O" and labels.dtype != "category" and len(labels) > 1:
            keys = {x: "".join(x.casefold().split()) for x in labels.unique() if isinstance(x, str)}
            counts = Counter(keys.values())
            if alike := [x for x, key in keys.items() if counts[key] > 1]:
                said = (
                    f"Another {name} differs from this one only in case or spaces: "
                    f"{listed(map(repr, alike), most=4)}."
                )
                notes.append(Note(said, labels.isin(alike).to_numpy()))
    return notes


def _groups_of(rows: Rows) -> Mask:
    return rows.having(np.ones(len(rows.group), dtype=bool))


def _left_out(rows: Rows, lack: str) -> Note:
    """A note that names the rows that were left out, and what they lack."""
    named: dict[int, list[str]] = {}
    for row, group in enumerate(rows.group.tolist()):
        named.setdefault(group, []).append(rows.named(row))
    return Note(lambda g: f"Left out, with {lack}: {listed(named[g], most=3)}.", _groups_of(rows))


def _dates_recovered(rows: Rows, age: str | None) -> tuple[Rows, str]:
    """The rows, with any age label that had become a date read back, and a note on that."""
    if age is None:
        return rows, ""
    recovered, note = excel_dates.recover(rows.strata[age].dropna().unique())
    if recovered:
        ages = [recovered.get(label, label) for label in rows.strata[age]]
        rows = replace(rows, strata=with_column(rows.strata, age, ages))
    return rows, note


def _kinds(rows: Rows, age: str | None) -> tuple[Mask, Mask, Mask]:
    """Which strata are totals, which lack a label, and which are of unknown class."""
    total, blank, unknown = np.zeros((3, len(rows.strata)), dtype=bool)
    for name, labels in rows.strata.items():
        whole = marked(labels, total_test(name))
        vague = marked(labels, is_unknown)
        if name == age:
            whole |= marked(labels, lambda label: read_band(label) == EVERY_AGE)
        elif vague.any():  # an unknown race with a population of its own is a stratum
            vague &= np.bincount(rows.stratum, rows.at_risk > 0, len(labels)) == 0
        if not whole.all():
            total |= whole
        blank |= marked(labels, lambda label: not folded(label))
        unknown |= vague
    return total, blank & ~total, unknown & ~total & ~blank


def _without_total_groups(rows: Rows, proper: Mask) -> Rows:
    """Drop the groups that have no ordinary stratum and whose label is blank or a total."""
    nameless = np.zeros(len(rows.groups), dtype=bool)
    for _, labels in rows.groups.items():
        nameless |= marked(labels, lambda label: is_total(label) or not folded(label))
    keep = rows.having(proper) | ~nameless
    rows = rows.where(keep[rows.group])
    groups = rows.groups[keep].reset_index(drop=True)
    return replace(rows, group=(np.cumsum(keep) - 1)[rows.group], groups=groups)


def _one_label_each(rows: Rows, proper: Mask, age: str | None) -> tuple[Rows, list[Band] | None]:
    """Keep the ordinary strata, joining those that differ only in spelling."""
    labels = rows.strata[proper].reset_index(drop=True)
    keys = pd.DataFrame({name: labels[name].astype(object).map(folded) for name in labels})
    ages = labels[age] if age else []
    bands = [band for band in map(read_band, ages) if band]
    readable = len(bands) == len(labels)
    if readable:
        keys[age] = list(map(str, bands))
    codes, _ = distinct(keys.reindex(labels.index), list(keys))
    _, first = np.unique(codes, return_index=True)
    place = np.full(len(proper), -1)
    place[proper] = codes
    rows = rows.regrouped(place, labels.iloc[first].reset_index(drop=True))
    return rows, [bands[n] for n in first] if readable else None
