"""From a file to the cells of each table that is to be read in it."""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

import pandas as pd

from ...errors import RatestdError, listed, suggest
from ...formats import encodings
from ..words import folded
from . import body, bulk, headings, kinds, source, table_layout, text
from .options import Options
from .source import MOST_COLUMNS, Record
from .table_layout import SEARCHED, Layout

HEAD = SEARCHED + 100  # rows


@dataclass(frozen=True)
class RawTable:
    """A sheet's or a text file's cells, before it is known which rows are data."""

    title: str  # of the sheet
    layout: Layout
    cells: pd.DataFrame  # under the header, indexed by the row's number in the file
    separator: str = ""
    others: Sequence[str] = ()  # the sheets that hold tables and were not read


def raw_tables(file: Path, options: Options, remarks: list[str]) -> list[RawTable]:
    """The tables to read in a file: the one in a text file, or a workbook's chosen sheets."""
    is_large = file.is_file() and file.stat().st_size > bulk.LARGE
    data = source.content(file, text.SAMPLE if is_large else None)
    if not kinds.has_sheets(data):
        raw = _in_bulk(file, data, options) if is_large else None
        return [raw or _of_text(file, source.content(file) if is_large else data, options, remarks)]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        whole = source.content(file) if is_large else data
        sheets = kinds.sheets(
            whole, file.name, options.encoding, lambda each: _separator(each, options), remarks
        )
        return _of_a_workbook(file, sheets, options, remarks)


def _separator(content: str, options: Options) -> str:
    return text.separator(content, lambda head: table_layout.fit(head, options.named), aligned=True)


def _of_text(file: Path, data: bytes, options: Options, remarks: list[str]) -> RawTable:
    content = text.decoded(data, file.name, options.encoding, remarks)
    separator = _separator(content, options)
    lines = content.count("\n") + 1
    source.refuse_many(file.name, lines - 1, 0)
    records = text.records(content, separator, file.name)
    return _raw_table(file, "", records, options, remarks, separator, lines)


def _in_bulk(file: Path, start: bytes, options: Options) -> RawTable | None:
    """A large text file's table, by the fast parser; None if it is too untidy for that."""
    if encodings.wide_encoding(start) or b"\n" not in start:
        return None
    said: list[str] = []
    content = text.decoded(start[: start.rindex(b"\n") + 1], file.name, options.encoding, said)
    separator = _separator(content, options)
    if said or separator not in text.SEPARATORS:
        return None
    head = list(islice(text.records(content, separator, file.name), HEAD))
    found = table_layout.find(head, options.named)
    sample = [record for record in head[found.start :] if len(record) == len(found.headings)]
    if not sample or len(found.headings) > MOST_COLUMNS:
        return None
    encoding = options.encoding or "utf-8-sig"
    columns = bulk.body(
        file,
        encoding,
        separator,
        found.start,
        sample,
        lambda share: options.progress(file.name, share),
    )
    if columns is None:
        return None
    table = body.as_table(columns, found.headings)
    table.index = pd.RangeIndex(found.start + 1, found.start + 1 + len(table))
    return RawTable("", found, table, separator)


def _raw_table(
    file: Path,
    title: str,
    records: Iterator[Record],
    options: Options,
    remarks: list[str],
    separator: str = "",
    lines: int = source.MOST_ROWS,
) -> RawTable:
    """Find the header among some records, and gather the cells under it."""
    head = [_narrowed(record, file.name) for record in islice(records, HEAD)]
    if not any(map(any, head)):
        raise RatestdError(f"{file.name} is empty. Save or download the table again.")
    found = table_layout.find(head, options.named)
    columns = body.columns_of(
        chain(head[found.start :], records),
        width=len(found.headings),
        first=found.start + 1,
        name=file.name,
        remarks=remarks,
        progress=lambda row: options.progress(file.name, row / lines),
    )
    return RawTable(title, found, body.as_table(columns, found.headings), separator)


def _narrowed(record: Record, name: str) -> Record:
    """A row without the blanks past the limit on columns. One that is filled there is refused."""
    if any(cell != "" for cell in record[MOST_COLUMNS : 2 * MOST_COLUMNS]):
        raise source.too_big(name, f"{MOST_COLUMNS:,} columns")
    return record[:MOST_COLUMNS]


def _of_a_workbook(
    file: Path, sheets: dict[str, Iterator[Record]], options: Options, remarks: list[str]
) -> list[RawTable]:
    """The tables in the sheets that the user named, or else in the likeliest sheet."""
    titles = {folded(title): title for title in sheets}
    if lacking := [sheet for sheet in options.sheets if folded(sheet) not in titles]:
        if not options.is_second:
            raise RatestdError(
                f"{file.name} has no sheet {lacking[0]!r}. {suggest(lacking[0], sheets)}"
            )
    elif options.sheets:
        chosen = list(dict.fromkeys(titles[folded(sheet)] for sheet in options.sheets))
        wanted = [title for title in chosen if _suits(title, options) >= 0]
        if wanted or not options.is_second:
            return [_raw_table(file, t, sheets[t], options, remarks) for t in wanted or chosen]
    heads = {title: list(islice(records, HEAD)) for title, records in sheets.items()}
    if not heads:
        raise RatestdError(f"{file.name} is empty. Save or download the table again.")

    def merit(title: str) -> tuple[int, int, int]:
        rows = sum(len([c for c in r if re.match(r"\d", str(c))]) > 1 for r in heads[title])
        fit = min(table_layout.fit(heads[title], options.named), 3)
        return min(fit + min(rows, 2), 3), _suits(title, options), fit

    merits = {title: merit(title) for title in heads}
    first, *others = [title for title in merits if merits[title] == max(merits.values())]
    likeness, _, _ = merits[first]
    if others and likeness >= 2:
        remarks.append(
            f"Read the sheet {first!r}, and not {listed(map(repr, others), last='or')}. Name each "
            "that you want with --sheet (sheet= in Python)."
        )
    raw = _raw_table(file, first, chain(heads[first], sheets[first]), options, remarks)
    return [RawTable(raw.title, raw.layout, raw.cells, others=others)]


def _suits(title: str, options: Options) -> int:
    """1 if a sheet's title suits the file's purpose, -1 if it names another, and else 0.

    Both files of a pair may be one workbook, with a sheet for each.
    """
    role = "standard" if "standard" in folded(title) else headings.role_of(title)
    wanted = {"events": "events", "population": "at_risk", "standard": "standard"}.get(
        options.purpose
    )
    if not role or not wanted:
        return 0
    return 1 if role == wanted else -1
