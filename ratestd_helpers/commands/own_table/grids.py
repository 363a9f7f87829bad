"""A file as the page shows it: its raw cells, its layout, and the labels to choose among."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import pandas as pd

from ...data.ages import read_band
from ...data.files import (
    age_column,
    header_labels,
    headings,
    layout_file,
    numbers,
    reading,
    sheets,
    stacking,
    table_cells,
    tables,
)
from ...data.files.layout import BY_MEASURE, HEADINGS, LABEL, MEASURE, Layout, TableLayout
from ...data.files.options import Options, Purpose
from ...data.files.proposing import Proposal
from ...data.files.source import Record
from ...data.sex_and_time import AGE, SEX, YEAR
from ...data.words import is_total, is_unknown
from ...errors import RatestdError
from ...formats.notebooks import Json
from .wording import in_words

MOST_LISTED = 300  # labels of one column
MOST_ASKED = 24  # labels whose meanings are asked for
MOST_LETTERS = 200  # of a cell that is shown
MOST_KEPT = 5  # sheets whose cells are kept, to be shown again
_PAIRS: dict[Purpose, str] = {"table": "population", "reference": "reference_population"}


@dataclass(frozen=True)
class Cells:
    """All of a sheet, as it is in the file."""

    records: list[Record]
    width: int


_kept: dict[tuple[str, ...], Cells] = {}


def cells(file: Path, file_id: str, layout: TableLayout) -> Cells:
    """The cells of the layout's first sheet."""
    key = (file_id, layout.encoding, layout.separator, *layout.sheets[:1])
    if key not in _kept:
        found = sheets.grids(file, layout.encoding, layout.separator, lambda head: 1, Options())
        (grid,) = sheets.titled(found, layout.sheets[:1] or list(found)[:1])
        records = list(chain(grid.head, grid.records))
        while records and not any(cell != "" for cell in records[-1]):
            records.pop()
        _kept[key] = Cells(records, max(map(len, records[: len(grid.head)]), default=1))
        for old in list(_kept)[:-MOST_KEPT]:
            del _kept[old]
    return _kept[key]


def window(sheet: Cells, rows: range, columns: range) -> list[list[str]]:
    """Some rows and columns as text. Both count from 1."""
    width = min(columns.stop - 1, sheet.width)
    records = sheet.records[rows.start - 1 : rows.stop - 1]
    texts = (header_labels.texts(record, width)[columns.start - 1 :] for record in records)
    return [[text[:MOST_LETTERS] for text in row] for row in texts]


def options_by_role(paths: Mapping[str, Path], layout: Layout) -> dict[str, Options]:
    """The options that `adjust` would read each file with."""
    options = Options(layout=layout)
    found = tables.file_options(options, (), "standard", is_a_pair=False)
    for purpose, people in _PAIRS.items():
        found += tables.file_options(options, (), purpose, people in paths)
    return {each.table: each for each in found}


def holds_people(file: Path) -> int:
    """How sure it is that a file holds a population, and no events: from -2 to 2."""
    kinds: set[str] = set()
    with suppress(RatestdError):  # it is refused when it is shown
        layout = reading.layout_of(file, Options()).layout
        kinds = {each.kind for each in layout.columns} | {each.kind for each in layout.measures}
    named = headings.role_of(file.stem.replace("_", " "))
    return ("at_risk" in kinds) - ("events" in kinds) + (named == "at_risk") - (named == "events")


def description(made: Proposal, sheet: Cells) -> Json:
    """What the page draws of a file, even if its layout cannot be applied."""
    layout = _with_headings(made.layout, made.grids[0])
    return {
        "layout": layout_file.as_dict({"table": layout})["tables"]["table"],
        "doubts": [in_words(str(doubt)) for doubt in made.doubts],
        "sheets": list(filter(None, made.grids[0].titles)),
        "rows": len(sheet.records),
        "width": sheet.width,
        **{name: [] for name in ("labels", "unread", "measures", "marks")},
    }


def _with_headings(layout: TableLayout, grid: sheets.Grid) -> TableLayout:
    """The layout with each lone column's heading, by which a file that has changed is refused."""
    stacks = header_labels.stacks(grid.head, layout.header, grid.width(layout))
    runs_across = any(each.kind != HEADINGS for each in layout.header)
    columns = []
    for column in layout.columns:
        stack = stacks[column.first - 1]
        is_lone = column.first == column.last and not (runs_across and column.has_figures)
        is_lacking = is_lone and stack and not column.heading
        columns.append(replace(column, heading=stack[-1]) if is_lacking else column)
    return replace(layout, columns=columns)


def labels(made: Proposal, options: Options) -> Json:
    """The labels to keep or leave out, and those whose meaning the user has to give."""
    parts = stacking.parts(made.grids, made.layout, options, [], [])
    rows = stacking.stacked(parts, made.grids)
    entries = parts[0].entries
    kinds = {name: entries[name].kind if name in entries else LABEL for name in rows}
    found: Json = {"labels": [], "unread": [], "measures": [], "marks": []}
    for name, kind in kinds.items():
        if kind == AGE:
            ages = _ages(rows[name])
            found["labels"].append(_listed(AGE, ages))
            found["unread"] = [age for age in ages if not _is_understood(age)][:MOST_ASKED]
        elif kind in (SEX, YEAR, LABEL):
            found["labels"].append(_listed(name, _distinct(rows[name])))
        elif kind == MEASURE:
            found["measures"] += _distinct(rows[name])[:MOST_LISTED]
        elif entries[name].has_figures:
            if kind == BY_MEASURE and MEASURE not in kinds.values():
                found["measures"].append(name)
            found["marks"] += _marks(rows[name])
    found["marks"] = list(dict.fromkeys(found["marks"]))[:MOST_ASKED]
    found["labels"] = [each for each in found["labels"] if each["count"]]
    return found


def groups(listed: Sequence[Json], layout: TableLayout) -> list[Json]:
    """The columns that there could be a rate for each of, with the labels that are kept."""
    found = []
    for each in (each for each in listed if each["name"] != AGE):
        kept = layout.keep.get(each["name"])
        dropped = layout.drop.get(each["name"], ())
        left = [label for label in kept or each["labels"] if label not in dropped]
        count = len(left) if kept else each["count"] - len(each["labels"]) + len(left)
        found.append(each | {"labels": left, "count": count})
    return found


def _distinct(column: pd.Series) -> list[str]:
    texts = map(table_cells.as_label, table_cells.distinct(column))
    return list(dict.fromkeys(filter(None, texts)))


def _listed(name: str, distinct: Sequence[str]) -> Json:
    return {"name": name, "labels": distinct[:MOST_LISTED], "count": len(distinct)}


def _ages(column: pd.Series) -> list[str]:
    """The ages, with any that a spreadsheet turned into dates put back."""
    ages = pd.DataFrame({AGE: _distinct(column)})
    with suppress(RatestdError):  # the rates are refused for the same reason, and say so
        ages = age_column.labelled(ages, (), False, "", [])
    return _distinct(ages[AGE])


def _is_understood(age: str) -> bool:
    return bool(read_band(age)) or is_total(age) or is_unknown(age)


def _marks(column: pd.Series) -> list[str]:
    """The words and signs among a column's figures."""
    if table_cells.is_numeric(column):
        return []
    return [text for text in _distinct(column) if not numbers.is_number(text)]
