"""From one file to a tidy table, by a layout that is stated or else proposed."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed, suggest
from .. import age_lists
from ..ages import read_band, spans
from ..sex_and_time import AGE
from ..words import folded, heading_words, without_footnotes
from . import (
    age_column,
    amending,
    amounts,
    headings,
    numbers,
    proposing,
    refusing,
    reshaping,
    selection,
    sheets,
    stacking,
    subtotals,
    table_cells,
)
from .headings import FIGURES
from .layout import ASIDE, BY_MEASURE, LABEL, MEASURE, UNIT, VALUE, Column, Layout, TableLayout
from .options import Condition, Options
from .proposing import Proposal
from .shaping import Shaped
from .sheets import Grid


@dataclass(frozen=True)
class Reading:
    """A table that `read_file` has read, with a record of how it was read.

    Parameters
    ----------
    table : pandas.DataFrame
        The data, indexed by row number in the file: those of `age`, `events`, `at_risk` and `rate`
        that were found, and the other columns. A figure that is not a number, such as "Suppressed",
        stays as text.
    roles : dict
        The file's own heading for each of "age", "events", "at_risk" and "rate" that was found.
    remarks : list of str
        What was assumed or left out.
    understood : list of str
        Which column is what, and the ages that are covered.
    numbers : dict
        The heading of each column, by its number in the file.
    context : str
        The titles and units around the table.
    applied : list
        The conditions on rows that named one of this file's columns.
    set_aside : list of str
        Those of the remarks that list the columns, rows and sheets that were not used.
    layout : dict
        The layout by which each file was read.
    aliases : dict
        The table's column for each heading of a second file that was joined to it.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers.data.files import read_file
    >>> reading = read_file(rs.example_file("denmark_deaths.csv"), {})
    >>> reading.roles
    {'age': 'Age group', 'at_risk': 'Person-years', 'events': 'Deaths'}
    """

    table: pd.DataFrame
    roles: dict[str, str]
    remarks: list[str]
    understood: list[str] = field(default_factory=list)
    numbers: dict[str, str] = field(default_factory=dict)
    context: str = ""
    applied: list[Condition] = field(default_factory=list)
    set_aside: list[str] = field(default_factory=list)
    layout: Layout = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)


def layout_of(file: Path, options: Options) -> Proposal:
    """A file's grids and its layout: the stated one as the options amend it, or else a proposal."""
    if options.table not in options.layout:
        return proposing.proposal(file, options)
    layout = amending.with_options(options.layout[options.table], options)
    found = sheets.grids(file, layout.encoding, layout.separator, lambda head: 1, options)
    grids = sheets.named(found, options) or sheets.titled(found, layout.sheets or list(found)[:1])
    if not all(any(map(any, grid.head)) for grid in grids):
        raise sheets.empty(file.name)
    others = [grid for grid in found.values() if all(grid is not each for each in grids)]
    layout = replace(layout, sheets=[grid.title for grid in grids if grid.title])
    made = Proposal(layout, grids, [], others)
    try:
        made.layout = amending.with_named(layout, grids, options)
    except RatestdError as problem:
        made.doubts.append(problem)
    return made


def read(file: Path, options: Options) -> Reading:
    """Read one file."""
    made = layout_of(file, options)
    try:
        if made.doubts:
            raise made.doubts[0]
        return applied(made, options)
    except NeedsOptions as problem:
        if made.rivals:
            titles = [made.grids[0].title, *made.rivals]
            more = (
                f"It has tables in {listed(map(repr, titles))}. Name each that you want with "
                "--sheet."
            )
            raise NeedsOptions(f"{problem} {more}", sheet=titles, **problem.options) from None
        raise


def applied(made: Proposal, options: Options) -> Reading:
    """The tidy table that a layout makes of its grids."""
    layout = made.layout
    grids = made.grids
    name = grids[0].name
    separator = grids[0].separator
    remarks: list[str] = []
    aside = _unread_sheets(grids, made.others)
    if options.layout and options.table not in options.layout:
        remarks.append(f'The layout has no "{options.table}", so that of {name} was guessed.')
    parts = stacking.parts(grids, layout, options, remarks, aside)
    part = parts[0]
    rows = stacking.stacked(parts, grids)
    columns = list(rows)
    refusing.unknown_meanings(layout, part, name)
    rows, conditions = selection.by_labels(rows, part, layout, options, name, aside)
    rows, entries = _by_measure(rows, part, layout, grids[0], remarks, aside)
    own = _roles(entries, options)
    refusing.unchosen_measure(entries, part, own, options, name)
    refusing.lacking_figures(rows, own, layout, options, part.numbers, name)
    refusing.false_counts(rows, entries, own, part, layout, options, name)
    unused = [
        n for n, e in entries.items() if n not in own.values() and e.kind in (ASIDE, *FIGURES)
    ]
    refusing.unstated_labels(rows, part, entries, layout, name)
    aside += _unused_columns(rows[unused])
    # `read_table` gives a lone file's other figures too. In a join they would pass for labels.
    is_alone = options.purpose == "table"
    rows = rows.drop(columns=[n for n in unused if not (is_alone and _has_figures(rows[n]))])
    times = {heading: entries[heading].times for heading in own.values()}
    values = amounts.read(rows, own, times, layout, separator, remarks)
    remarks += amounts.doubtful_units(own, times, part.units, part.context)
    table = _tidy(rows, values, own, remarks)
    table.attrs["unused"] = [name for name in unused if name in table]
    context = " ".join([part.context, *(grid.title for grid in grids)])
    if "rate" in own:
        said = f"{own['rate']} {part.units.get(own['rate'], '')}"
        table.attrs["base"] = said if headings.states_base(said) else context[:2000]
        table.attrs["rates_have_a_base"] = headings.states_base(
            said if len(values) > 1 else f"{said} {context}"
        )
    if AGE in own:
        bands = age_lists.read_list(layout.ages) if layout.ages else ()
        table = age_column.labelled(table, bands, layout.cases, name, remarks)
        table, on_ages = selection.by_ages(table, columns, part, layout, options, name, aside)
        conditions |= on_ages
        if not layout.cases:
            table = subtotals.without(table, aside)
            subtotals.note_open_bands(table)
    amounts.refuse_other_years(own, options, name)
    understood = _understood(name, grids, table, own, sum(each.notes for each in parts))
    role_of = {heading: role for role, heading in own.items()}
    by_number = {number: role_of.get(heading, heading) for number, heading in part.numbers.items()}
    aside += [each for grid in grids for each in grid.aside]
    remarks = [*grids[0].remarks, *remarks, *aside]
    used = {options.table: selection.recorded(layout, conditions)}
    return Reading(
        table, own, remarks, understood, by_number, context, list(conditions), aside, used
    )


def _unread_sheets(grids: Sequence[Grid], others: Sequence[Grid]) -> list[str]:
    unread = [grid.title for grid in others if any(map(sheets.has_figures, grid.head))]
    if not unread:
        return []
    return [
        f"Read the sheet {listed(repr(grid.title) for grid in grids)}, and not "
        f"{listed(map(repr, unread), last='or')}. Name each that you want with --sheet (sheet= in "
        "Python)."
    ]


def _has_figures(column: pd.Series) -> bool:
    return table_cells.is_numeric(column) or any(
        map(numbers.is_number, table_cells.distinct(column))
    )


def _unused_columns(rows: pd.DataFrame) -> list[str]:
    names = [repr(name) for name in rows if _has_figures(rows[name])]
    return [f"Set aside, and not used: the figures in {listed(names, 40)}."] if names else []


def _by_measure(
    rows: pd.DataFrame,
    part: Shaped,
    layout: TableLayout,
    grid: Grid,
    remarks: list[str],
    aside: list[str],
) -> tuple[pd.DataFrame, dict[str, Column]]:
    """The rows with a column for each measure, and what the layout says of each column."""
    entries = {name: part.entries.get(name, Column(0, 0, LABEL)) for name in rows}
    values = [name for name in rows if entries[name].has_figures]
    values = [VALUE] if VALUE in values else values
    units = [name for name in rows if entries[name].kind == UNIT]
    naming = [name for name in rows if entries[name].kind == MEASURE]
    if len(naming) > 1 or ((naming or units) and len(values) != 1):
        raise RatestdError(
            'A layout\'s "measure" or "unit" is about one column of figures, and this one has '
            f"{listed(map(repr, [*naming, *units]))} for {listed(map(repr, values)) or 'none'}. "
            'Make the others "aside", or make them a "label" and choose their rows with "keep".'
        )
    if units:
        rows = amounts.scaled(rows, values[0], units, layout, grid.separator, remarks)
    if naming:
        figures = entries[values[0]]
        unused = [name for name in rows if entries[name].kind == ASIDE]
        refusing.unstated_labels(rows, part, entries, layout, grid.name)
        aside += _unused_columns(rows[unused])
        rows = reshaping.pivoted(rows.drop(columns=unused), naming[0], values[0], grid.name)
        entries = {name: entries.get(name, figures) for name in rows}
        remarks.append(f"The column {naming[0]!r} says what each figure is.")
    stated = {folded(each.label): each for each in layout.measures}
    found = [name for name in entries if entries[name].kind == BY_MEASURE]
    for name in found:
        measure = stated.pop(folded(name), None)
        size = entries[name].times * (measure.times if measure else 1)
        entries[name] = replace(entries[name], kind=measure.kind if measure else ASIDE, times=size)
    for measure in (each for each in stated.values() if each.kind != ASIDE):
        remedy = suggest(measure.label, found) if found else 'Their columns have to be "figures".'
        raise RatestdError(
            f'The layout has {measure.label!r} in "measures", and {grid.name} has no such '
            f"figures. {remedy}"
        )
    return rows, entries


def _roles(entries: Mapping[str, Column], options: Options) -> dict[str, str]:
    """The column of each role."""
    wanted = (
        ["at_risk"]
        if options.purpose in ("population", "standard")
        else ["at_risk", "events", "rate"]
    )
    own = {}
    for role in (AGE, *wanted):
        names = [name for name, entry in entries.items() if entry.kind == role]
        if len(names) > 1:
            raise RatestdError(
                f'The layout has "{role}" for {listed(map(repr, names), 4)}, and these are never '
                'added up. Keep it for one and make the others "aside", or say in "header" what '
                "tells them apart."
            )
        if names:
            own[role] = names[0]
    return own


def _tidy(
    rows: pd.DataFrame, figures: dict[str, pd.Series], own: dict[str, str], remarks: list[str]
) -> pd.DataFrame:
    """The table with each role's column under the role's name, and without empty columns."""
    role_of = {heading: role for role, heading in own.items()}
    columns = {}
    for heading, column in rows.items():
        role = role_of.get(heading)
        if role in figures:
            columns[role] = figures[str(role)].array
        elif role == AGE:
            columns[role] = table_cells.each(column, table_cells.as_label).array
        elif not table_cells.blank(column).all():
            taken = heading in (AGE, *FIGURES)
            columns[f"{heading} (unused)" if taken else heading] = _labels(column, remarks).array
    table = pd.DataFrame(columns, rows.index, copy=False)
    if "at_risk" in own:
        table.attrs["is_person_time"] = bool(
            amounts.PERSON_TIME.search(heading_words(own["at_risk"]))
        )
    return table


def _labels(column: pd.Series, remarks: list[str]) -> pd.Series:
    """A column of labels, with spellings joined that differ only in case or spaces.

    Years become numbers, and a code with a leading zero stays text.
    """
    if column.dtype.kind in "iu" or (column.dtype.kind == "f" and (column % 1 > 0).any()):
        return column
    codes, labels = table_cells.coded(column)
    labels = without_footnotes(list(map(table_cells.as_label, labels)))
    used = pd.unique(codes).tolist()
    if all(re.fullmatch(r"(0|[1-9][0-9]{0,14})(\.0)?", labels[code]) for code in used):
        whole = np.zeros(len(labels), np.int64)
        whole[used] = [int(labels[code].removesuffix(".0")) for code in used]
        return pd.Series(whole[codes], column.index)
    first_spellings: dict[str, str] = {}
    joined = []
    for code in used:
        label = labels[code]
        spelling = first_spellings.setdefault(folded(label).replace(" ", ""), label)
        if spelling != label:
            joined.append(f"{label!r} as {spelling!r}")
            labels[code] = spelling
    if joined:
        remarks.append(
            f"In {column.name!r}, names that differ only in case or spaces were joined: "
            f"{listed(joined, most=3)}."
        )
    return pd.Series(table_cells.from_codes(codes, labels), column.index)


def _understood(
    name: str, grids: Sequence[Grid], table: pd.DataFrame, own: dict[str, str], notes: int
) -> list[str]:
    """What to tell the user was read: the rows, each role's column and the ages."""
    titles = f", {listed(repr(grid.title) for grid in grids)}" if grids[0].title else ""
    parts = [
        f"{headings.PLAIN[role]} from {own[role]!r}" for role in (AGE, *FIGURES) if role in own
    ]
    if not own.keys() & set(FIGURES):
        parts.append("one case a row")
    said = f"Read {len(table):,} rows of {name}{titles}: {listed(parts)}."
    ages = table_cells.distinct(table[AGE]) if AGE in own else []
    bands = {band for band in map(read_band, ages) if band}
    if bands:
        said += f" The ages are {listed(spans(bands), most=3)}, in {len(bands)} bands."
    if notes:
        said += f" Set aside {notes:,} rows of titles and notes."
    return [said]


def heading_in(reading: Reading, typed: str, name: str) -> str:
    """The table's column that a user means by a heading of the file's, a role or a number."""
    own = {str(heading): str(heading) for heading in reading.table}
    own |= {heading: role for role, heading in reading.roles.items() if role in own}
    shown = [reading.roles.get(heading, heading) for heading in reading.table]
    known = list(own) if folded(typed) in reading.table else list(dict.fromkeys([*shown, *own]))
    found = headings.locate(typed, known, reading.numbers)
    if not found and (alias := headings.locate(typed, list(reading.aliases), {})):
        found = reading.aliases[alias]
    if not found or found not in own:
        raise headings.no_column(typed, shown, name)
    return own[found]
