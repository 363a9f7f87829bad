"""Refusing a layout, stated or proposed, that would give no rate or a wrong one."""

import re
from collections.abc import Mapping

import pandas as pd

from ...errors import RatestdError, listed, suggest
from ..sex_and_time import YEAR, kind_of_heading, kind_of_labels
from ..words import folded
from . import body, headings, reshaping, roles, table_cells
from .headings import FIGURES
from .layout import ASIDE, LABEL, MEASURE, Column, TableLayout
from .options import Options
from .shaping import Shaped


def unknown_meanings(layout: TableLayout, part: Shaped, name: str) -> None:
    known = [word for n, each in part.entries.items() for word in (n, each.kind, each.heading)]
    for column in layout.means:
        if folded(column) not in map(folded, [*known, *(each.kind for each in layout.header)]):
            raise RatestdError(
                f'The layout has {column!r} in "means", and {name} has no such column. '
                f"{suggest(column, part.entries)}"
            )


def unstated_labels(
    rows: pd.DataFrame, part: Shaped, entries: Mapping[str, Column], layout: TableLayout, name: str
) -> None:
    """Refuse a column that the layout passes over, if only it keeps some figures apart."""
    worded = [n for n in part.unstated if n in rows and not body.holds_numbers(rows[n])]
    if not worded or layout.cases:
        return
    labels = [n for n in rows if not entries[n].has_figures and entries[n].kind != ASIDE]
    repeated = rows.duplicated(labels).sum() if labels else len(rows) - 1
    for column in worded:
        if rows.duplicated([*labels, column]).sum() < repeated:
            raise RatestdError(
                f"Column {entries[column].first} of {name}, {column!r}, tells some rows apart, and "
                'the layout does not say what it is. Add it to "columns" as a "label" or a '
                '"measure", or as "aside" if its rows may be added up.'
            )


def unchosen_measure(
    entries: Mapping[str, Column],
    part: Shaped,
    own: dict[str, str],
    options: Options,
    name: str,
) -> None:
    """Refuse a table of several measures, if none has the role that the file is wanted for."""
    naming = [heading for heading, entry in part.entries.items() if entry.kind == MEASURE]
    wanted = {"at_risk"} if options.purpose in ("population", "standard") else {"events", "rate"}
    if naming and not own.keys() & wanted:
        raise reshaping.unchosen(naming[0], [h for h in entries if h not in part.entries], name)


def false_counts(
    rows: pd.DataFrame,
    entries: Mapping[str, Column],
    own: dict[str, str],
    part: Shaped,
    layout: TableLayout,
    options: Options,
    name: str,
) -> None:
    """Refuse years as counts, and counts of different things that would be added up."""
    for heading in (own[role] for role in FIGURES if role in own):
        if kind_of_heading(heading) == YEAR == kind_of_labels(set(rows[heading].head(2000))):
            raise RatestdError(f"In {name}, {heading!r} holds years. Name a column of figures.")
    if not options.adds_up or layout.cases:
        return
    groups = {headings.locate(typed, list(rows), part.numbers) for typed in options.groups}
    for heading in rows:
        is_added = entries[heading].kind == LABEL and heading not in groups
        if (
            is_added
            and not reshaping.is_flag(heading)
            and reshaping.mixes_quantities(rows[heading])
        ):
            labels = listed(map(repr, table_cells.distinct(rows[heading])))
            raise RatestdError(
                f"The column {heading!r} of {name} has {labels}, and measures are never added up. "
                f'Keep one with --where "{heading}=..." (where= in Python), or name it in --by.'
            )


def lacking_figures(
    rows: pd.DataFrame,
    own: dict[str, str],
    layout: TableLayout,
    options: Options,
    by_number: dict[str, str],
    name: str,
) -> None:
    """Refuse a file that lacks the figures that its purpose needs."""
    numbered = {h: n for n, h in by_number.items() if re.fullmatch(r"column \d+", h)}
    if layout.cases and (options.purpose != "events" or own.keys() & set(FIGURES)):
        raise RatestdError(
            f'The layout says that {name} lists "cases", so it has no columns of figures, and its '
            'people are given with --population. Do that, or take "cases" out.'
        )
    if options.purpose in ("population", "standard") and "at_risk" not in own:
        raise roles.missing("at_risk", rows, own | {"events": ""}, numbered, name)
    if options.purpose in ("table", "reference") and not own.keys() & set(FIGURES):
        raise roles.missing("events", rows, own, numbered, name)
    if options.purpose == "events" and "events" not in own and "rate" in own:
        raise RatestdError(
            f"{name} seems to hold rates, which need no second file. Leave out --population, or "
            f"name the counts with {headings.flag('events')}."
        )
    if options.purpose == "events" and "events" not in own and not layout.cases:
        raise roles.missing("events", rows, own, numbered, name)
