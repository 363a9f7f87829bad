"""Applying a layout to one sheet, to give a row for each group and stratum."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from ...errors import RatestdError, listed
from ..sex_and_time import AGE, SEX, YEAR, kind_of_heading
from ..words import folded, is_total, is_unknown, is_withheld
from . import age_column, body, header_labels, headings, reshaping, sheets, table_cells
from .header_labels import Facets
from .headings import FIGURES
from .layout import ASIDE, BY_MEASURE, HEADINGS, LABEL, MEASURE, VALUE, Column, TableLayout
from .numbers import is_number
from .sheets import Grid


@dataclass(frozen=True)
class Sheet:
    """A sheet's cells under their names, with what the layout says of each."""

    cells: pd.DataFrame
    entries: dict[str, Column]  # each for one column
    across: dict[str, Facets]  # for the columns of figures that the header labels
    numbers: dict[str, str]  # each name, by its number and by the file's own heading
    unstated: list[str]
    titles: list[str]  # the rows above the header


@dataclass(frozen=True)
class Shaped:
    """A sheet's rows of data, with whatever ran across the page turned into columns."""

    rows: pd.DataFrame
    entries: dict[str, Column]
    numbers: dict[str, str]
    unstated: list[str]
    units: dict[str, str]
    context: str
    notes: int


def sheet(grid: Grid, layout: TableLayout) -> Sheet:
    """Name a sheet's columns. A file whose columns are not where the layout says is refused."""
    width = grid.width(layout)
    stacks = header_labels.stacks(grid.head, layout.header, width)
    for entry in layout.columns:
        _refuse_moved(entry, stacks[entry.first - 1], grid)
    cells = grid.cells(layout)
    taken = {folded(each.name or each.kind) for each in layout.header if each.kind != HEADINGS}
    labels = header_labels.across(grid.head, layout.header, width)
    kinds = Counter(column.kind for column in layout.columns if column.has_figures)
    columns: dict[str, pd.Series] = {}
    entries = {}
    across = {}
    aliases = {}
    unstated = []
    for number, stack in enumerate(stacks, 1):
        column = cells[number]
        stated = [each for each in layout.columns if each.first <= number <= (each.last or width)]
        for entry in stated or [Column(number, number, ASIDE)]:
            _refuse_words(entry, column, grid)
            # One column under its own heading, such as the people beside each year's deaths.
            stands_apart = entry.heading and kinds[entry.kind] == 1 and kinds.total() > 1
            own = {**({} if stands_apart else labels[number - 1]), **entry.labels}
            is_across = entry.has_figures and bool(own)
            is_needed = is_across and AGE in own and bool(stack)
            if entry.first != entry.last and not is_needed and table_cells.blank(column).all():
                continue
            # A header row may have its own name in its first cell.
            said = [text for text in stack if entry.heading or folded(text) not in taken]
            name = _name(replace(entry, name="") if is_across else entry, number, said)
            name = f"{name} (column {number})" if name in columns else name
            columns[name] = _part(column, entry.part) if entry.part else column
            entries[name] = replace(entry, first=number, last=number)
            if is_across:
                across[name] = _labels(own, entries[name], layout, grid)
            elif said and not entry.part:
                aliases[said[-1]] = name
            if not stated:
                unstated.append(name)
    numbers = aliases | {str(number): name for number, name in enumerate(columns, 1)}
    top = min((each.row for each in layout.header), default=layout.start)
    lines = (" ".join(filter(None, header_labels.texts(r, len(r)))) for r in grid.head[: top - 1])
    table = pd.DataFrame(columns, cells.index, copy=False)
    return Sheet(table, entries, across, numbers, unstated, list(filter(None, lines)))


def _name(entry: Column, number: int, stack: Sequence[str]) -> str:
    name = entry.name or (stack[-1] if stack else "")
    if entry.kind in (SEX, YEAR) and kind_of_heading(name) != entry.kind:
        return entry.kind  # the joins and the rates know it by its name
    return name or (AGE if entry.kind == AGE else f"column {number}")


def _part(column: pd.Series, number: int) -> pd.Series:
    """One of the labels that each cell holds between commas."""

    def part(cell: str | float) -> str:
        parts = table_cells.as_label(cell).split(",")
        return parts[number - 1].strip() if number <= len(parts) else ""

    return table_cells.each(column, part)


def _moved(grid: Grid, found: str) -> RatestdError:
    place = f"{grid.name}, {grid.title!r}," if grid.title else grid.name
    return RatestdError(
        f"{place} does not fit the layout: {found}. If its rows or columns have moved, correct "
        'their numbers in "header" and "columns", or save a new layout.'
    )


def _refuse_moved(entry: Column, stack: Sequence[str], grid: Grid) -> None:
    def undated(heading: str) -> str:  # so that next year's file fits
        return re.sub(r"(?<!\d)(18|19|20)\d\d([-–/]\d\d(?!\d))?", "#", folded(heading))

    if entry.heading and undated(entry.heading) not in map(undated, [*stack, " ".join(stack)]):
        found = f"is headed {stack[-1]!r}" if stack else "has no heading"
        raise _moved(grid, f"column {entry.first} {found}, where {entry.heading!r} was expected")
    last = entry.last or entry.first
    if entry.kind != ASIDE and last > max(map(len, grid.head)):
        raise _moved(grid, f"it has no column {last}")


def _refuse_words(entry: Column, column: pd.Series, grid: Grid) -> None:
    if entry.has_figures and not entry.heading and not table_cells.is_numeric(column):
        cells = table_cells.distinct(column)
        has_none = not any(is_number(cell) or (cell and is_withheld(cell)) for cell in cells)
        if has_none and not body.holds_numbers(column):
            raise _moved(grid, f"column {column.name} holds words, where figures were expected")


def _labels(own: Facets, entry: Column, layout: TableLayout, grid: Grid) -> Facets:
    """A column's labels from the header, as the layout says that they are meant."""
    labels = {name: _meant(_meanings(layout, name), label) for name, label in own.items()}
    for name, label in labels.items():
        is_odd = name == YEAR and not (re.search(r"\d", label) or is_total(label))
        if name != MEASURE and (not label or (is_odd and not is_unknown(label))):
            found = f"{label!r}, which is no year" if label else f"no {name!r}"
            raise _moved(grid, f"the header gives column {entry.first} {found}")
    if entry.kind == BY_MEASURE:
        return labels | {MEASURE: labels.get(MEASURE) or entry.name or VALUE}
    is_alone = len({each.kind for each in layout.columns if each.has_figures}) == 1
    measure = entry.name or labels.get(MEASURE) or (VALUE if is_alone else entry.kind)
    return labels | {MEASURE: measure}


def _meanings(layout: TableLayout, *names: str) -> dict[str, str]:
    return {
        folded(label): meaning
        for name, own in layout.means.items()
        if folded(name) in map(folded, names)
        for label, meaning in own.items()
    }


def _meant(meanings: Mapping[str, str], label: str) -> str:
    return meanings.get(folded(label), label)


def age_of(entries: Mapping[str, Column]) -> str | None:
    ages = [name for name, entry in entries.items() if entry.kind == AGE]
    if len(ages) > 1:
        raise RatestdError(
            f'The layout has ages in {listed(map(repr, ages))}. Keep "age" for one of them, and '
            'make the others "aside".'
        )
    return ages[0] if ages else None


def figures_of(own: Sheet) -> list[str]:
    """The columns by which to tell the rows of figures from the others. The events come first."""
    names = [name for name, entry in own.entries.items() if entry.has_figures]
    return sorted(names, key=lambda name: (*FIGURES, BY_MEASURE).index(own.entries[name].kind))


def shaped(
    grid: Grid, layout: TableLayout, is_a_standard: bool, remarks: list[str], aside: list[str]
) -> Shaped:
    """A sheet's rows of data. What is left out is added to `aside`."""
    own = sheet(grid, layout)
    table = own.cells.copy(deep=False)
    age = age_of(own.entries)
    for name, entry in own.entries.items():
        if meanings := _meanings(layout, name, entry.kind, entry.heading):
            table[name] = table_cells.each(table[name], partial(_meant, meanings))
    if is_a_standard:
        table = without_percent_signs(table)
    if age:
        table[age] = age_column.without_preamble(table[age])
    figures = figures_of(own)
    sections = {kind: _meanings(layout, kind) for kind in layout.sections}
    merged = [name for name, entry in own.entries.items() if entry.fill]
    found = body.data_rows(table, figures, age, own.titles, sections, merged, remarks, aside)
    if found.rows.empty:
        raise RatestdError(
            f"{grid.name} has no rows of figures under its header in row {layout.start - 1}. "
            "Save or download the table again."
        )
    header = {each.row for each in layout.header}
    above = enumerate(grid.head[: layout.start - 1], 1)
    if skipped := [n for n, record in above if n not in header and sheets.has_figures(record)]:
        aside.append(f"Left out, as above the table: the figures in row {listed(skipped, 5)}.")
    rows = found.rows
    units = found.units
    entries = dict(own.entries)
    if own.across:
        _refuse_uneven(own, layout)
        rows, sources = reshaping.melted(rows, own.across, grid.name, remarks, aside)
        units = {name: units.get(sources.get(name, name), "") for name in rows}
        entries = {name: entry for name, entry in entries.items() if name not in own.across}
        entries |= {measure: own.entries[name] for measure, name in sources.items()}
    kinds = {each.name: each.kind for each in layout.header if each.kind not in (HEADINGS, MEASURE)}
    for name in (name for name in rows if name not in entries):
        entries[name] = Column(
            0, 0, AGE if AGE in (name.removesuffix(" (heading)"), kinds.get(name)) else LABEL
        )
    said = [units.get(name, "") for name in rows if entries[name].has_figures]
    context = " ".join([*own.titles, *said])
    notes = found.notes + len(own.titles)
    return Shaped(rows, entries, own.numbers, own.unstated, units, context, notes)


def without_percent_signs(table: pd.DataFrame) -> pd.DataFrame:
    """A standard's cells, in which shares serve as well as counts."""

    def plain(cell: str | float) -> str | float:
        return re.sub(r"(?<=\d) ?%$", "", cell) if isinstance(cell, str) else cell

    return table.assign(**{name: table_cells.each(table[name], plain) for name in table})


def _refuse_uneven(own: Sheet, layout: TableLayout) -> None:
    """Refuse columns across the page that could not be put under one another."""
    first = next(iter(own.across))
    alike: dict[str, Column] = {}
    for name, labels in own.across.items():
        entry = own.entries[name]
        if differing := labels.keys() ^ own.across[first].keys():
            raise RatestdError(
                f"In the layout, only one of columns {own.entries[first].first} and {entry.first} "
                f'has {listed(map(repr, sorted(differing)))} in its "labels". Give it to both.'
            )
        other = alike.setdefault(folded(labels[MEASURE]), entry)
        if (other.kind, other.times) != (entry.kind, entry.times):
            raise RatestdError(
                f"In the layout, columns {other.first} and {entry.first} are both called "
                f'{labels[MEASURE]!r}, but differ in "is" or "times". Make them agree, or give '
                f"each its own \"name\", such as '{headings.PLAIN['events']}'."
            )
