"""A layout as JSON, written so that a person can read it and correct it."""

import json
import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from ... import stored
from ...errors import RatestdError, suggest
from ...formats import encodings
from ...shapes import fits
from . import source
from .layout import (
    COLUMN_KINDS,
    HEAD,
    LABEL,
    MEASURE_KINDS,
    ROW_KINDS,
    SECTION_KINDS,
    TABLES,
    Column,
    HeaderRow,
    Layout,
    Measure,
    TableLayout,
)
from .source import MOST_COLUMNS
from .text import SPACES

FORMAT = 1
MOST_BYTES = 5_000_000

# The shape of each entry's value, and how a message describes it.
Entries = dict[str, tuple[Any, str]]
_TEXT = (str, "text in quotation marks")
_WHOLE = (int, "a whole number from 1, without quotation marks")
_NUMBER = (float, "a number above 0, without quotation marks")
_TEXTS = (list[str | int], 'a list, such as ["one", "another"]')
_LIST = (list[Any], "a list, in square brackets")
_VALUES = (dict[str, list[str | float]], 'lists of labels by column, such as {"sex": ["Female"]}')
_FILE: Entries = {"format": _WHOLE, "tables": (dict[str, Any], '{"table": {...}}')}
_ROW: Entries = {"row": _WHOLE, "is": _TEXT, "name": _TEXT}
_MEASURE: Entries = {"label": _TEXT, "is": _TEXT, "times": _NUMBER}
_COLUMN: Entries = {
    "column": (int | str, 'a number from 1, or a run such as "3-7" or "3-"'),
    "part": _WHOLE,
    "heading": _TEXT,
    "is": _TEXT,
    "name": _TEXT,
    "fill": (bool, "true or false"),
    "times": _NUMBER,
    "labels": (dict[str, str | int], 'labels by name, such as {"sex": "Male"}'),
}
_SHEET: Entries = {
    "header": _LIST,
    "first_row": _WHOLE,
    "last_row": _WHOLE,
    "columns": _LIST,
    "sections": _TEXTS,
}
_TABLE: Entries = _SHEET | {
    "sheets": _TEXTS,
    "encoding": _TEXT,
    "separator": _TEXT,
    "decimal": _TEXT,
    "cases": (bool, "true or false"),
    "measures": _LIST,
    "keep": _VALUES,
    "drop": _VALUES,
    "means": (
        dict[str, dict[str, str | int]],
        'meanings by column, such as {"age": {"Infants": "0"}}',
    ),
    "nil": _TEXTS,
    "ages": _TEXT,
    "years": _NUMBER,
    "rate_per": _NUMBER,
    "unlike": (dict[str, Any], "a header and columns for each sheet, by its name"),
}
SPACINGS = dict(zip(["wide spaces", "spaces"], SPACES, strict=True))


def load(path: Path) -> Layout:
    """The layout in a file."""
    data = source.content(path, MOST_BYTES)
    wide = encodings.wide_encoding(data)  # as Notepad may save it
    text = data.decode(wide, "replace") if wide else encodings.decode(data)[0]
    return from_json(text, path.name)


def save(path: Path, layout: Layout) -> None:
    """Write a layout to a new file. One that is there may hold corrections, and so is kept."""
    text = as_json(layout)
    if not path.exists():
        stored.write_whole(path, text.encode("utf-8"))
    elif source.content(path, MOST_BYTES) != text.encode("utf-8"):
        raise RatestdError(
            f"{path} is there already, and may hold corrections, so it was not replaced. Use it "
            "with --layout, or save the new layout under another name."
        )


def from_json(text: str, name: str) -> Layout:
    """The layout in the text of the file `name`."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        for key, count in Counter(key for key, _ in pairs).items():
            if count > 1:
                raise RatestdError(f'{name} has "{key}" twice in one entry. Make them one.')
        return dict(pairs)

    try:
        content = json.loads(text.lstrip("\ufeff"), object_pairs_hook=without_repeats)
    except json.JSONDecodeError as problem:
        raise RatestdError(
            f"{name} cannot be read as a layout, at line {problem.lineno}, character "
            f"{problem.colno}. Look there and just before for a missing or a spare comma, bracket "
            'or straight quotation mark ("). --save-layout writes a layout to start from.'
        ) from None
    except RatestdError:
        raise
    except (RecursionError, ValueError):
        content = None
    return from_dict(content, name)


def from_dict(content: Any, name: str) -> Layout:
    """The layout that parsed JSON holds. A slip is refused, with the entry that it is in."""
    if not isinstance(content, dict) or not stored.is_format(content.get("format"), FORMAT, name):
        raise RatestdError(
            f'{name} is no layout, which begins {{"format": {FORMAT}, "tables": ...}}. '
            "--save-layout writes one to start from."
        )
    tables = _checked(content, _FILE, ["tables"], name)["tables"]
    for key in tables:
        _one_of(key, TABLES, f'In {name}, "tables"')
    return {key: _table(own, _TABLE, f'{name}, "{key}"') for key, own in tables.items()}


def _checked(entry: Any, known: Entries, required: Sequence[str], where: str) -> dict[str, Any]:
    """An entry whose keys are known, and whose values have their shapes."""
    if not isinstance(entry, dict):
        raise RatestdError(f'In {where}, write an entry in braces, as {{"{required[0]}": ...}}.')
    for key, value in entry.items():
        if key not in known:
            raise RatestdError(f'In {where}, "{key}" is not known. {suggest(key, known)}')
        shape, described = known[key]
        is_a_number = shape in (int, float)
        if not fits(value, shape) or (is_a_number and (value is True or not 0 < value < math.inf)):
            raise RatestdError(f'In {where}, "{key}" has to be {described}.')
    for key in required:
        if key not in entry:
            raise RatestdError(f'In {where}, "{key}" is missing. Add it, as {known[key][1]}.')
    return entry


def _one_of(value: str, known: Collection[str], where: str) -> str:
    if value not in known:
        raise RatestdError(f"{where} cannot have {value!r}. {suggest(value, known)}")
    return value


def _table(entry: Any, known: Entries, where: str) -> TableLayout:
    own = dict(_checked(entry, known, ["columns"], where))
    for key, read in [("header", _header_row), ("columns", _column), ("measures", _measure)]:
        own[key] = [
            read(each, f'{where}, entry {number} of "{key}"')
            for number, each in enumerate(own.get(key, []), 1)
        ]
    for key in ("sheets", "nil", "sections"):
        own[key] = list(map(str, own.get(key, [])))
    for key in ("keep", "drop"):
        own[key] = {name: list(map(str, values)) for name, values in own.get(key, {}).items()}
    own["means"] = {name: _texts(each) for name, each in own.get("means", {}).items()}
    own["unlike"] = {
        title: _table(each, _SHEET, f"{where}, sheet {title!r}")
        for title, each in own.get("unlike", {}).items()
    }
    for kind in own["sections"]:
        _one_of(kind, SECTION_KINDS, f'In {where}, "sections"')
    if "decimal" in own:
        _one_of(own["decimal"], [".", ","], f'In {where}, "decimal"')
    if len(own.get("separator", "")) > 1 or own.get("separator") in ('"', "\n", "\r"):
        choices = [",", ";", "\t", "|", *SPACINGS]
        own["separator"] = SPACINGS[_one_of(own["separator"], choices, f'In {where}, "separator"')]
    table = TableLayout(**own)
    _refuse_clashes(table, where)
    return table


def _texts(labels: dict[str, Any]) -> dict[str, str]:
    return {key: str(label) for key, label in labels.items()}


def _header_row(entry: Any, where: str) -> HeaderRow:
    _checked(entry, _ROW, ["row", "is"], where)
    kind = _one_of(entry["is"], ROW_KINDS, f'In {where}, "is"')
    if kind == LABEL and not entry.get("name"):
        raise RatestdError(f'In {where}, say what the labels are, as in "name": "region".')
    if entry["row"] > HEAD:
        raise RatestdError(
            f"In {where}, the header has to be in the first {HEAD} rows. Remove some "
            "of the rows above it."
        )
    return HeaderRow(entry["row"], kind, entry.get("name", ""))


def _column(entry: Any, where: str) -> Column:
    own = dict(_checked(entry, _COLUMN, ["column", "is"], where))
    run = re.fullmatch(r"([0-9]{1,4})(-([0-9]{1,4})?)?", str(own.pop("column")).replace(" ", ""))
    if not run or not 1 <= int(run[1]) <= int(run[3] or run[1]) <= MOST_COLUMNS:
        raise RatestdError(f'In {where}, "column" has to be {_COLUMN["column"][1]}.')
    last = None if run[2] == "-" else int(run[3] or run[1])
    kind = _one_of(own.pop("is"), COLUMN_KINDS, f'In {where}, "is"')
    own["labels"] = _texts(own.get("labels", {}))
    return Column(int(run[1]), last, kind, **own)


def _measure(entry: Any, where: str) -> Measure:
    _checked(entry, _MEASURE, ["label", "is"], where)
    kind = _one_of(entry["is"], MEASURE_KINDS, f'In {where}, "is"')
    return Measure(entry["label"], kind, entry.get("times", 1))


def _refuse_clashes(table: TableLayout, where: str) -> None:
    """Refuse entries that cannot all be true."""
    if any(each.row >= table.start for each in table.header):
        raise RatestdError(f'In {where}, "first_row" has to come after the rows of "header".')
    if 0 < table.last_row < table.start:
        raise RatestdError(f'In {where}, "last_row" cannot come before row {table.start}.')
    stated = set()
    for column in table.columns:
        for number in range(column.first, (column.last or MOST_COLUMNS) + 1):
            if (number, column.part) in stated:
                raise RatestdError(f'In {where}, "columns" has column {number} twice. Keep one.')
            stated.add((number, column.part))


def as_dict(layout: Layout) -> dict[str, Any]:
    """A layout as JSON holds it, without the entries that say nothing."""
    return {"format": FORMAT, "tables": {key: _table_entry(own) for key, own in layout.items()}}


def _table_entry(table: TableLayout) -> dict[str, Any]:
    entry = {each.name: getattr(table, each.name) for each in fields(table)}
    for key in ("sheets", "sections", "nil"):
        entry[key] = list(entry[key])
    for key in ("keep", "drop"):
        entry[key] = {name: list(values) for name, values in entry[key].items()}
    spacing = {pattern: word for word, pattern in SPACINGS.items()}
    entry["separator"] = spacing.get(table.separator, table.separator)
    entry["header"] = [_said({"row": r.row, "is": r.kind, "name": r.name}) for r in table.header]
    entry["measures"] = [
        _said({"label": m.label, "is": m.kind, "times": m.times}) for m in table.measures
    ]
    entry["columns"] = list(map(_column_entry, table.columns))
    entry["unlike"] = {title: _table_entry(own) for title, own in table.unlike.items()}
    return {key: value for key, value in entry.items() if value or key == "columns"}


def _column_entry(column: Column) -> dict[str, Any]:
    run = column.first if column.first == column.last else f"{column.first}-{column.last or ''}"
    own = vars(column) | {"column": run, "is": column.kind}
    return _said({key: own[key] for key in _COLUMN})


def _said(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value and (key, value) != ("times", 1)}


def as_json(layout: Layout) -> str:
    """A layout's text, with a line for each column."""
    return _indented(as_dict(layout), "") + "\n"


def _indented(value: Any, margin: str) -> str:
    inner = margin + "  "
    if isinstance(value, dict) and value:
        lines = [f"{inner}{_line(key)}: {_indented(own, inner)}" for key, own in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{margin}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _line(each) for each in value) + f"\n{margin}]"
    return _line(value)


def _line(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
