"""Proposing a layout for a file. Every guess at what a row or a column is starts here."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import NeedsOptions, RatestdError
from ..sex_and_time import AGE, SEX, YEAR, kind_of_heading
from . import (
    age_column,
    amending,
    amounts,
    body,
    header,
    header_labels,
    headings,
    reshaping,
    roles,
    selection,
    shaping,
    sheets,
    stacking,
)
from .headings import FIGURES
from .layout import (
    ASIDE,
    BY_MEASURE,
    HEADINGS,
    LABEL,
    MEASURE,
    UNIT,
    VALUE,
    Column,
    Measure,
    TableLayout,
)
from .options import Options
from .shaping import Shaped
from .sheets import Grid


@dataclass
class Proposal:
    """A layout for some grids. What is in doubt is set aside in it."""

    layout: TableLayout
    grids: list[Grid]
    doubts: list[RatestdError] = field(default_factory=list)
    others: Sequence[Grid] = ()  # the sheets that are not to be read
    rivals: Sequence[str] = ()  # those of them that are as likely


def proposal(file: Path, options: Options) -> Proposal:
    """The likeliest layout of a file. Only one that cannot be opened is refused here."""
    found = sheets.grids(
        file, options.encoding or "", "", lambda head: header.fit(head, options.named), options
    )
    grids = sheets.named(found, options)
    rivals: list[str] = []
    if not grids:
        first, *rivals = _likeliest(found, options)
        grids = [found[first]]
    if not all(any(map(any, grid.head)) for grid in grids):
        raise sheets.empty(file.name)
    others = [grid for grid in found.values() if all(grid is not each for each in grids)]
    made = Proposal(TableLayout(), grids, [], others, rivals)
    drafts = [_draft(grid, options, made.doubts) for grid in grids]
    made.layout = _of_sheets(drafts, grids, options)
    if all(grid.is_parsed for grid in grids):
        try:
            made.layout = _of_sheets(_with_roles(made, drafts, options), grids, options)
        except RatestdError as doubt:
            made.doubts = made.doubts or [doubt]
    return made


def _likeliest(found: Mapping[str, Grid], options: Options) -> list[str]:
    """The titles of the sheets that are most like the table that is wanted."""
    if len(found) == 1:
        return list(found)

    def merit(title: str) -> tuple[int, int, int]:
        head = found[title].head
        rows = sum(len([c for c in r if re.match(r"\d", str(c))]) > 1 for r in head)
        fit = min(header.fit(head, options.named), 3)
        return min(fit + min(rows, 2), 3), sheets.suits(title, options), fit

    merits = {title: merit(title) for title in found}
    best = [title for title in merits if merits[title] == max(merits.values())]
    likeness, _, _ = merits[best[0]]
    return best if likeness >= 2 else best[:1]


def _of_sheets(own: Sequence[TableLayout], grids: Sequence[Grid], options: Options) -> TableLayout:
    """One layout from that of each sheet."""
    first = own[0]
    layout = replace(
        first,
        sheets=[grid.title for grid in grids if grid.title],
        separator=grids[0].separator,
        unlike={
            grid.title: replace(each, measures=(), cases=False)
            for grid, each in zip(grids, own, strict=True)
            if each != first
        },
    )
    return amending.with_options(layout, options)


def _draft(grid: Grid, options: Options, doubts: list[RatestdError]) -> TableLayout:
    """A sheet's header and labels, with figures whose roles are still to be found."""
    found = header.find(grid.head, options.named)
    layout = TableLayout(header=found.rows, first_row=0 if found.rows else found.start + 1)
    width = grid.width(layout)
    stacks = header_labels.stacks(grid.head, layout.header, width)
    columns = []
    for number, (name, stack) in enumerate(zip(found.headings, stacks, strict=True), 1):
        heading = stack[-1] if stack else ""
        if name in found.across:
            columns.append(Column(number, number, BY_MEASURE, labels=found.across[name]))
        else:
            is_plain = name == (heading or f"column {number}")
            columns.append(Column(number, number, LABEL, heading, "" if is_plain else name))
    layout = replace(layout, columns=_in_runs(columns))
    try:
        packed = reshaping.packed_names(found.headings[0], grid.cells(layout)[1])
        parts = [replace(columns[0], name=name, part=n) for n, name in enumerate(packed, 1)]
        layout = replace(layout, columns=_in_runs([*(parts or columns[:1]), *columns[1:]]))
        return _with_labels(grid, layout, options, doubts)
    except RatestdError as doubt:
        doubts.append(doubt)
        return layout


def _in_runs(columns: Sequence[Column]) -> list[Column]:
    """Join neighbouring columns of figures. A run that ends the table has room for more."""
    runs: list[Column] = []
    for column in columns:
        is_alike = runs and runs[-1].has_figures and runs[-1].labels == column.labels
        if column.has_figures and is_alike:
            runs[-1] = replace(runs[-1], last=column.last)
        else:
            runs.append(column)
    if runs[-1].has_figures and not runs[-1].labels:
        runs[-1] = replace(runs[-1], last=None)
    return runs


def _changed(
    layout: TableLayout, entries: Mapping[str, Column], changes: Mapping[str, Mapping[str, Any]]
) -> TableLayout:
    """The layout with changes to some of its single columns, which `entries` has by name."""
    new = {(entries[name].first, entries[name].part): own for name, own in changes.items()}
    columns = [replace(each, **new.get((each.first, each.part), {})) for each in layout.columns]
    return replace(layout, columns=columns)


def _with_labels(
    grid: Grid, layout: TableLayout, options: Options, doubts: list[RatestdError]
) -> TableLayout:
    """The layout with its ages, sexes, years, columns of figures, sections and merged cells."""
    own = shaping.sheet(grid, layout)
    table = own.cells.copy(deep=False)
    if options.purpose == "standard":
        table = shaping.without_percent_signs(table)
    named = amending.named_columns(list(table), own.numbers, options, grid.name, must=False)
    across = list(own.across)
    plain = table.drop(columns=across)
    kinds = reshaping.named_by_content(table, [*across, *named.values()])
    try:
        age = roles.age_column(plain, named, grid.name)
    except NeedsOptions as doubt:
        doubts.append(doubt)
        age = None
    age = age or next((name for name in kinds if kinds[name] == AGE), None)
    if age and body.only_heads_blocks(table, age):
        kinds.pop(age, None)
        age = None
    if age:
        table[age] = age_column.without_preamble(table[age])
    shared = roles.likely_figures(plain.drop(columns=list(kinds)), named, options, age)
    figures = across or shared
    if not figures and len(table) and options.purpose != "events":
        wanted = "at_risk" if options.purpose == "population" else "events"
        doubts.append(roles.missing(wanted, table.rename(columns=kinds), {}, {}, grid.name))
    rows = body.marked(table, figures, age)
    sections = body.likely_sections(table, rows, own.titles)
    keep = rows.keep.copy()
    keep[[row for each in sections.values() for row in each if row >= 0]] = False
    merged = body.likely_merged(body.with_sections(table, sections), keep, figures, age)
    if any(name.startswith("column ") and name not in kinds for name in table):
        late = body.with_sections(table, sections)[keep & rows.counted].rename(columns=kinds)
        kinds |= reshaping.named_by_content(late, [*figures, *named.values()])
    for name in plain:
        if name not in figures and kind_of_heading(name) in (SEX, YEAR):
            kinds[name] = kind_of_heading(name)
        elif name not in named.values() and roles.holds_years(table[name]):
            kinds[name] = YEAR
    kinds = {name: kind for name, kind in kinds.items() if kind != AGE or not age}
    kinds |= {age: AGE} if age else {}
    if not across:
        kinds |= dict.fromkeys(figures, BY_MEASURE)
    changes = {
        name: {"kind": kinds.get(name, LABEL), "fill": name in merged}
        for name in plain
        if name not in own.unstated
    }
    return _changed(replace(layout, sections=list(sections)), own.entries, changes)


def _with_roles(
    made: Proposal, drafts: Sequence[TableLayout], options: Options
) -> list[TableLayout]:
    """Each sheet's layout, with the role and the unit of each of its figures."""
    name = made.grids[0].name
    parts = stacking.parts(made.grids, made.layout, options, [], [])
    part = parts[0]
    rows = stacking.stacked(parts, made.grids)
    rows, _ = selection.by_labels(rows, part, made.layout, options, name, [])
    groups = {headings.locate(typed, list(rows), part.numbers) for typed in options.groups}
    labelled = list(rows)
    rows, kinds = _by_measure(rows, options, groups, name)
    pivoted = [heading for heading in rows if heading not in labelled]
    is_across = any(each.kind != HEADINGS for each in made.layout.header)
    across = [n for n, each in part.entries.items() if is_across and each.has_figures]
    stubs = _stubs(rows, [*across, *pivoted], part, options) if across else []
    own = _roles(rows.drop(columns=stubs), part, options, made)
    naming = [heading for heading in kinds if kinds[heading] == MEASURE]
    is_mistyped = any(not headings.locate(h, [*rows, *kinds], {}) for h in options.named.values())
    if made.doubts and len(pivoted) > 1 and not is_mistyped:
        made.doubts = [reshaping.unchosen(naming[0], pivoted, name)]
    sizes = amounts.sizes(own, part.units, part.context)
    found = {heading: role for role, heading in own.items()}
    found |= dict.fromkeys(roles.unused_figures(rows, list(found), groups), ASIDE)
    measured = [heading for heading in rows if heading in (*across, *pivoted)]
    measures = [Measure(n, found.get(n, ASIDE), sizes.get(n, 1)) for n in measured]
    kinds = {heading: kind for heading, kind in found.items() if heading not in measured} | kinds
    has_figures = own.keys() & set(FIGURES) or measures
    is_a_list = options.purpose == "events" and not has_figures and not made.doubts
    layouts = []
    for draft, shaped in zip(drafts, parts, strict=True):
        changes = {}
        for heading, entry in shaped.entries.items():
            same = headings.locate(heading, list(part.entries), {}) or heading
            if entry.first and same not in across:
                kind = kinds.get(same, LABEL if entry.has_figures else entry.kind)
                changes[heading] = {"kind": kind, "times": sizes.get(same, 1)}
        layout = _changed(draft, shaped.entries, changes)
        layouts.append(_simplified(replace(layout, measures=measures, cases=is_a_list)))
    return layouts


def _stubs(rows: pd.DataFrame, figures: Sequence[str], part: Shaped, options: Options) -> list[str]:
    """The numbers beside those that run across, such as codes, which are to have no role."""
    named = [headings.locate(typed, list(rows), part.numbers) for typed in options.named.values()]
    return [
        name
        for name in roles.could_be_figures(rows)
        if name not in (*figures, *named, shaping.age_of(part.entries))
        and headings.role_of(name) not in ("events", "at_risk")
    ]


def _by_measure(
    rows: pd.DataFrame, options: Options, groups: Collection[str | None], name: str
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rows with a column for each measure, and the kinds of the columns that made them."""
    figures = [VALUE] if VALUE in rows else roles.could_be_figures(rows)
    if len(figures) != 1:
        return rows, {}
    (value,) = figures
    kinds = dict.fromkeys(amounts.columns_of_units(rows), UNIT)
    measure = reshaping.measure_column(rows, value, options.named, groups)
    if not measure:
        return rows, kinds
    unused = roles.unused_figures(rows, [value, measure], groups)
    kinds |= {measure: MEASURE, value: BY_MEASURE} | dict.fromkeys(unused, ASIDE)
    return reshaping.pivoted(rows.drop(columns=unused), measure, value, name), kinds


def _roles(rows: pd.DataFrame, part: Shaped, options: Options, made: Proposal) -> dict[str, str]:
    """The column of each role. If one is in doubt, only those that their headings settle."""
    name = made.grids[0].name
    context = " ".join([part.context, *(grid.title for grid in made.grids)])
    try:
        named = amending.named_columns(list(rows), part.numbers, options, name, must=True)
        if age := shaping.age_of(part.entries):
            named.setdefault(AGE, age)
        figures = [n for n in rows if n in part.entries and part.entries[n].has_figures]
        if (
            len(figures) == 1
            and figures[0] not in named.values()
            and _says_nothing(figures[0], rows)
        ):
            plain = rows.rename(columns={figures[0]: VALUE})
            own = roles.assigned(plain, named, options, context, name)
            own = {role: figures[0] if each == VALUE else each for role, each in own.items()}
        else:
            own = roles.assigned(rows, named, options, context, name)
    except RatestdError as doubt:
        made.doubts.append(doubt)
        own = {}
        for role in ("at_risk", "events"):
            with suppress(NeedsOptions):  # the first doubt is the one to settle
                own = headings.assign(roles.could_be_figures(rows), own, [role], name)
        return own
    for role, heading in list(own.items()):
        if role != AGE and (beside := amounts.spans_another(rows, heading, own)):
            del own[role]
            made.doubts.append(
                RatestdError(
                    f"In {name}, {heading!r} seems to span several columns: {beside} has figures "
                    "and no heading. Give each group its own rows, or state what each column is."
                )
            )
    return own


def _says_nothing(measure: str, rows: pd.DataFrame) -> bool:
    """Whether what stands over all the figures is a label, such as "Marital status: all"."""
    is_known = headings.role_of(measure) or headings.is_derived(measure)
    return not is_known and not roles.could_be_figures(rows[[measure]])


def _simplified(layout: TableLayout) -> TableLayout:
    """The layout, in which figures that have no measure are given their role directly."""
    has_measures = MEASURE in {row.kind for row in layout.header} | {c.kind for c in layout.columns}
    if has_measures or [(m.label, m.kind in FIGURES) for m in layout.measures] != [(VALUE, True)]:
        return layout
    (only,) = layout.measures
    columns = [
        replace(each, kind=only.kind, times=only.times, name=VALUE)
        if each.kind == BY_MEASURE
        else each
        for each in layout.columns
    ]
    return replace(layout, columns=columns, measures=[])
