"""From a file to its grids: the cells of each sheet, before it is known what they are."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from pathlib import Path

import pandas as pd

from ...errors import RatestdError, suggest
from ...formats import encodings
from ..sex_and_time import is_time
from ..words import folded
from . import body, bulk, headings, kinds, numbers, source, text
from .layout import HEAD, TableLayout
from .options import Options
from .source import MOST_COLUMNS, Record

Fit = Callable[[Sequence[Record]], int]  # how much like a table some rows are
Parser = Callable[[int, int], list[pd.Series] | None]


@dataclass
class Grid:
    """A sheet, or a text file."""

    name: str  # of the file
    title: str  # of the sheet
    records: Iterator[Record]
    remarks: list[str]
    progress: Callable[[int], None] = lambda row: None
    separator: str = ""
    titles: Sequence[str] = ()  # of all the file's sheets
    in_bulk: Parser | None = None
    aside: list[str] = field(default_factory=list)  # the figures that `cells` left out
    _parsed: dict[tuple[int, int, int], pd.DataFrame] = field(default_factory=dict)

    @cached_property
    def head(self) -> list[Record]:
        """The first rows."""
        with _quietly():
            return [_narrowed(record, self.name) for record in islice(self.records, HEAD)]

    @property
    def is_parsed(self) -> bool:
        return bool(self._parsed)

    def row(self, number: int) -> Record:
        return self.head[number - 1] if number <= len(self.head) else ()

    def width(self, layout: TableLayout) -> int:
        """How many columns the header has, or the first rows if there is none."""
        rows = [each.row for each in layout.header] or range(layout.start, layout.start + 20)
        stated = [column.last or column.first for column in layout.columns]
        return max(*(len(self.row(number)) for number in rows), *stated, 1)

    def cells(self, layout: TableLayout) -> pd.DataFrame:
        """The cells under the header, by their rows' and their columns' numbers in the file.

        The records are read once, so one grid serves only layouts of one extent.
        """
        extent = layout.start, layout.last_row, self.width(layout)
        if not self._parsed:
            with _quietly():
                self._parsed[extent] = self._parse(*extent)
        return self._parsed[extent]

    def _parse(self, first: int, last: int, width: int) -> pd.DataFrame:
        columns = self.in_bulk(first - 1, width) if self.in_bulk and not last else None
        if columns is not None:
            table = body.as_table(columns)
            table.index = pd.RangeIndex(first, first + len(table))
            return table
        records = islice(chain(self.head, self.records), first - 1, None)
        wanted = islice(records, last - first + 1) if last else records
        columns = body.columns_of(
            wanted, width, first, self.name, self.remarks, self.aside, self.progress
        )
        if last and any(map(has_figures, records)):
            self.aside.append(f"Left out, by the layout: the figures after row {last}.")
        return body.as_table(columns)


def has_figures(record: Record) -> bool:
    """Whether a row could be a table's, as a title or a numbered footnote could not."""
    filled = [cell for cell in record if cell != ""]
    return any(numbers.is_number(cell) and not is_time(cell) for cell in filled[1:])


@contextmanager
def _quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        yield


def _narrowed(record: Record, name: str) -> Record:
    """A row without the blanks past the limit on columns. One that is filled there is refused."""
    if any(cell != "" for cell in record[MOST_COLUMNS : 2 * MOST_COLUMNS]):
        raise source.too_big(name, f"{MOST_COLUMNS:,} columns")
    return record[:MOST_COLUMNS]


def grids(file: Path, encoding: str, separator: str, fit: Fit, options: Options) -> dict[str, Grid]:
    """A file's grids, by title. Without a `separator`, it is the one with the best `fit`."""

    def separator_of(content: str) -> str:
        return separator or text.separator(content, fit, aligned=True)

    is_large = file.is_file() and file.stat().st_size > bulk.LARGE
    data = source.content(file, text.SAMPLE if is_large else None)
    if not kinds.has_sheets(data):
        grid = _of_large_text(file, data, encoding, separator_of, options) if is_large else None
        if not grid:
            whole = source.content(file) if is_large else data
            grid = _of_text(file, whole, encoding, separator_of, options)
        return {"": grid}
    remarks: list[str] = []
    with _quietly():
        whole = source.content(file) if is_large else data
        sheets = kinds.sheets(whole, file.name, encoding or None, separator_of, remarks)
    if not sheets:
        raise empty(file.name)

    def progress(row: int) -> None:
        options.progress(file.name, row / source.MOST_ROWS)

    return {
        title: Grid(file.name, title, records, remarks, progress, titles=list(sheets))
        for title, records in sheets.items()
    }


def empty(name: str) -> RatestdError:
    return RatestdError(f"{name} is empty. Save or download the table again.")


def _of_text(
    file: Path, data: bytes, encoding: str, separator_of: Callable[[str], str], options: Options
) -> Grid:
    remarks: list[str] = []
    content = text.decoded(data, file.name, encoding, remarks)
    separator = separator_of(content)
    lines = content.count("\n") + 1
    source.refuse_many(file.name, lines - 1, 0)

    def progress(row: int) -> None:
        options.progress(file.name, row / lines)

    records = text.records(content, separator, file.name)
    return Grid(file.name, "", records, remarks, progress, separator)


def _of_large_text(
    file: Path, start: bytes, encoding: str, separator_of: Callable[[str], str], options: Options
) -> Grid | None:
    """A grid that tries the fast parser first; None if the file's `start` is too untidy for it."""
    if encodings.wide_encoding(start) or b"\n" not in start:
        return None
    remarks: list[str] = []
    content = text.decoded(start[: start.rindex(b"\n") + 1], file.name, encoding, remarks)
    separator = separator_of(content)
    if remarks or separator not in text.SEPARATORS:
        return None
    head = list(islice(text.records(content, separator, file.name), HEAD))

    def in_bulk(skipped: int, width: int) -> list[pd.Series] | None:
        sample = [record for record in head[skipped:] if len(record) == width]
        if not sample:
            return None
        return bulk.body(
            file,
            encoding or "utf-8-sig",
            separator,
            skipped,
            sample,
            lambda share: options.progress(file.name, share),
        )

    def slowly() -> Iterator[Record]:
        whole = _of_text(file, source.content(file), encoding, lambda _: separator, options)
        remarks.extend(whole.remarks)
        grid.progress = whole.progress
        yield from islice(whole.records, len(head), None)

    grid = Grid(file.name, "", slowly(), remarks, separator=separator, in_bulk=in_bulk)
    grid.head = [_narrowed(record, file.name) for record in head]
    return grid


def titled(found: Mapping[str, Grid], wanted: Sequence[str]) -> list[Grid]:
    """The sheets with these titles, in any letter case."""
    known = {folded(title): title for title in found}
    for title in wanted:
        if folded(title) not in known:
            name = next(iter(found.values())).name
            remedy = suggest(title, found) if any(found) else "It is no workbook, so name none."
            raise RatestdError(f"{name} has no sheet {title!r}. {remedy}")
    return [found[title] for title in dict.fromkeys(known[folded(each)] for each in wanted)]


def named(found: Mapping[str, Grid], options: Options) -> list[Grid]:
    """The sheets that the options name, if they are meant for this file."""
    lacks_one = not set(map(folded, options.sheets)) <= set(map(folded, found))
    if not any(found) or (lacks_one and options.is_second):
        return []
    chosen = titled(found, options.sheets)
    wanted = [grid for grid in chosen if suits(grid.title, options) >= 0]
    return wanted if wanted or options.is_second else chosen


def suits(title: str, options: Options) -> int:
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
