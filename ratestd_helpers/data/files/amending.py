"""What the user's options change in a layout, whether it was stated or proposed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...errors import RatestdError
from ..sex_and_time import AGE
from ..words import folded
from . import headings, shaping
from .header_labels import Facets
from .layout import ASIDE, BY_MEASURE, LABEL, MEASURE, Column, Measure, TableLayout
from .options import Options
from .sheets import Grid


def with_options(layout: TableLayout, options: Options) -> TableLayout:
    """The layout with the options that say how to read a cell."""
    stated_ages = () if options.purpose == "standard" else options.ages
    return replace(
        layout,
        encoding=options.encoding or layout.encoding,
        decimal=options.decimal or layout.decimal,
        nil=list(dict.fromkeys([*layout.nil, *options.nil])),
        ages=",".join(map(str, stated_ages)) or layout.ages,
    )


def named_columns(
    names: Sequence[str], numbers: Mapping[str, str], options: Options, file: str, must: bool
) -> dict[str, str]:
    """The column that the user named for each role.

    A name may be meant for another file, or for a column that reshaping has yet to make.
    """
    unused = {"events": ["at_risk"], "population": ["events", "rate"]}.get(options.purpose, [])
    has_header = not all(n.startswith("column ") or n in ("sex", "year", AGE) for n in names)
    named = {}
    for role, typed in options.named.items():
        if role in unused:
            continue
        is_own = not options.is_second or (options.purpose, role) == ("population", "at_risk")
        if name := headings.locate(typed, names, numbers if is_own or not has_header else {}):
            named[role] = name
        elif must and is_own and (options.purpose, role) != ("events", AGE):
            raise headings.no_column(typed, names, file)
    if len(set(named.values())) < len(named):
        raise RatestdError("One column is named for two purposes. Name a different one for each.")
    return named


def with_named(layout: TableLayout, grids: Sequence[Grid], options: Options) -> TableLayout:
    """A stated layout, in which each column that an option names has that option's role."""
    unlike = {
        grid.title: _with_named(layout.of_sheet(grid.title), grid, options)
        for grid in grids
        if grid.title in layout.unlike
    }
    usual = [grid for grid in grids if grid.title not in unlike]
    own = {
        title: replace(layout.unlike[title], columns=each.columns) for title, each in unlike.items()
    }
    return replace(_with_named(layout, usual[0], options) if usual else layout, unlike=own)


def _with_named(layout: TableLayout, grid: Grid, options: Options) -> TableLayout:
    own = shaping.sheet(grid, layout)
    file = grid.name
    measures = {each.label: each for each in layout.measures}
    across = _measures_across(own.across)
    plain = [name for name in own.entries if name not in own.across]
    names = list(dict.fromkeys([*plain, *across, *measures]))
    labelled = [name for labels in list(own.across.values())[:1] for name in labels]
    named = named_columns([*names, *labelled, *layout.sections], own.numbers, options, file, True)
    wanted = {name: role for role, name in named.items() if name in names}
    grouping = {headings.locate(typed, plain, own.numbers) for typed in options.groups}

    def kind_of(name: str, kind: str) -> str:
        if name in wanted:
            return wanted[name]
        if kind in wanted.values():
            kind = ASIDE
        return LABEL if kind == ASIDE and name in grouping else kind

    columns = list(layout.columns)
    for name in plain:
        entry = own.entries[name]
        kind = kind_of(name, entry.kind)
        if entry.kind != BY_MEASURE and kind != entry.kind:
            columns = _with_column(columns, replace(entry, kind=kind))
    for name, sources in across.items():
        for entry in (own.entries[source] for source in sources):
            if entry.kind != BY_MEASURE and (kind := kind_of(name, entry.kind)) != entry.kind:
                columns = _with_column(columns, replace(entry, kind=kind))
    by_measure = [n for n in plain if own.entries[n].kind == BY_MEASURE]
    by_measure += [n for n in across if own.entries[across[n][0]].kind == BY_MEASURE]
    for name in wanted.keys() & by_measure:
        measures.setdefault(name, Measure(name, ASIDE))
    kept = [replace(each, kind=kind_of(name, each.kind)) for name, each in measures.items()]
    return replace(
        layout, columns=columns, measures=kept, cases=layout.cases and "events" not in named
    )


def _measures_across(across: Mapping[str, Facets]) -> dict[str, list[str]]:
    """The columns of each measure that runs across the page."""
    spellings: dict[str, str] = {}
    found: dict[str, list[str]] = {}
    for name, labels in across.items():
        measure = spellings.setdefault(folded(labels[MEASURE]), labels[MEASURE])
        found.setdefault(measure, []).append(name)
    return found


def _with_column(columns: Sequence[Column], new: Column) -> list[Column]:
    """The entries with one column's replaced. A run that holds it is cut around it."""
    kept = [new]
    for each in columns:
        if each.part != new.part or not each.first <= new.first <= (each.last or new.first):
            kept.append(each)
            continue
        if each.first < new.first:
            kept.append(replace(each, last=new.first - 1))
        if each.last != new.first:
            kept.append(replace(each, first=new.first + 1, heading=""))
    return sorted(kept, key=lambda each: (each.first, each.part))
