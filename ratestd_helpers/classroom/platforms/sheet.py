"""A gradebook file, read so that one column can be filled and every other byte kept."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from unicodedata import normalize

from ...data.files import source, text, workbook
from ...data.files.writing import is_a_formula
from ...errors import RatestdError
from ...formats import encodings, numbers

_MOST_BYTES = 50_000_000
_UNLIKELY_POINTS = 2000
_SIGNED_NUMBER = re.compile(r"[+-][\d.,]+%?")


@dataclass(frozen=True)
class Sheet:
    """A gradebook's cells as they stand in its file, with all that is needed to write it back."""

    name: str
    encoding: str
    before: str  # a byte-order mark, and any line that names the separator
    separator: str
    written: list[list[str]]  # each cell as it stands in the file, quotes included
    endings: list[str]
    guessed: bool  # whether the code page is a guess

    @cached_property
    def rows(self) -> list[list[str]]:
        """The cells' values, all rows at one width."""
        width = max(map(len, self.written))
        return [[*map(_value, row), *[""] * (width - len(row))] for row in self.written]

    @cached_property
    def _proven_mark(self) -> str | None:
        """The decimal mark that most of the file's fractions have, if it has any."""
        cells = [cell for row in self.rows for cell in row]
        marks = [found[1] for cell in cells if (found := re.fullmatch(r"\d+([.,])\d\d?", cell))]
        return max(sorted(set(marks)), key=marks.count) if marks else None

    @property
    def decimal_mark(self) -> str:
        return self._proven_mark or numbers.usual_mark(self.separator)

    def number(self, cell: str, grouped: bool = True) -> float | None:
        """A grade or a column's points. Unless `grouped`, the platform never marks thousands."""
        values = numbers.by_decimal_mark(re.sub(r"\s", "", normalize("NFKC", cell)))
        if len(set(values.values())) < 2:
            return next(map(float, values.values()), None)
        # 10.000 is ten, shown with three decimals, unless the file proves a decimal comma.
        unlikely = "." in cell and not self._proven_mark and values[","] >= _UNLIKELY_POINTS
        fraction = min(values.values(), key=abs)
        return float(fraction if unlikely or not grouped else values[self.decimal_mark])

    def stops_inside_a_row(self, top: int) -> bool:
        """Whether the last row has no line ending, and fewer cells than the headings at `top`."""
        return not self.endings[-1] and len(self.written[-1]) < len(self.written[top])

    def cut_short(self) -> RatestdError:
        """The refusal of a file that stops inside a row."""
        return RatestdError(
            f"{self.name} stops in the middle of row {len(self.written)}, so it may be cut short. "
            "Download it again."
        )

    def without_formulas(self, columns: Collection[int], rows: Collection[int]) -> "Sheet":
        """A copy that a spreadsheet can open safely. These `columns` and `rows` are left alone."""
        written = [
            [
                cell if at in columns or n in rows else self._as_text(cell)
                for at, cell in enumerate(row)
            ]
            for n, row in enumerate(self.written)
        ]
        return replace(self, written=written)

    def _as_text(self, cell: str) -> str:
        """The cell, with an apostrophe in front if a spreadsheet would run it."""
        value = _value(cell)
        if not is_a_formula(value) or len(value) == 1 or _SIGNED_NUMBER.fullmatch(value):
            return cell
        if cell.lstrip().startswith('"'):
            return cell.replace('"', "\"'", 1)
        return f"'{cell}"

    def filled(
        self,
        column: int,
        values: Mapping[int, str],
        rows: Iterable[int] | None = None,
        columns: Sequence[int] | None = None,
    ) -> bytes:
        """The file with these values in one column. With `rows` or `columns`, it has only those."""
        lines = []
        for number in range(len(self.written)) if rows is None else rows:
            cells = self.written[number]
            if (value := values.get(number)) is not None:
                cells = [*cells, *[""] * (column + 1 - len(cells))]
                quoted = cells[column].startswith('"') or self.separator in value
                cells[column] = f'"{value}"' if quoted else value
            if columns is not None:
                cells = [cells[at] for at in columns if at < len(cells)]
            lines.append(self.separator.join(cells) + self.endings[number])
        return (self.before + "".join(lines)).encode(self.encoding, "surrogateescape")


def _value(cell: str) -> str:
    """A cell's text, without its quotation marks."""
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == cell[-1] == '"':
        cell = cell[1:-1].replace('""', '"')
    return re.sub("[\udc80-\udcff]", "\ufffd", cell).strip()


def read_sheet(
    path: Path, known: Collection[str] = (), what: str = "gradebook", headings: Collection[str] = ()
) -> Sheet:
    """Read a gradebook, or `what` else it is, from text or a workbook.

    `known` holds names that may be in the file, to tell its code page by. `headings`, in lower
    case, are those that it should have, to tell its separator by.
    """
    data = source.content(path)
    if len(data) > _MOST_BYTES:
        raise RatestdError(f"{path.name} is too large for a {what}. Check which file it is.")
    if workbook.is_workbook(data):
        data = _as_text(data, path.name).encode("utf-8-sig")
    encoding, guessed = encodings.reversible_encoding(data, known)
    try:
        whole = data.decode(encoding, "surrogateescape")
    except UnicodeError:
        raise RatestdError(f"{path.name} is damaged or cut short. Download it again.") from None
    if not whole.strip("\ufeff \r\n") or "\0" in whole.rstrip("\0"):
        raise RatestdError(f"{path.name} is empty, or is not text. Give the {what} as CSV.")
    separator = text.separator(
        whole.lstrip("\ufeff"),
        lambda head: len({str(cell).strip().lower() for row in head for cell in row} & {*headings}),
    )
    before = re.match(r'\ufeff?("?sep=."?\r?\n)?', whole)[0]  # type: ignore[index]
    body = whole[len(before) :]
    records = list(_records(body, separator, path.name, what))
    if any(len(cells) == 1 and _value(cells[0]).count(",") > 2 for cells, _ in records):
        # Excel put each line into one cell, as it does where its own separator is another.
        lines = [(_value(c[0]) if len(c) == 1 else separator.join(c)) + end for c, end in records]
        separator = ","
        records = list(_records("".join(lines), separator, path.name, what))
    written = [cells for cells, _ in records]
    endings = [ending for _, ending in records]
    return Sheet(path.name, encoding, before, separator, written, endings, guessed)


def _records(body: str, separator: str, name: str, what: str) -> Iterator[tuple[list[str], str]]:
    """Each row's cells as they are written, and its line ending."""
    mark = re.escape(separator)
    cell = re.compile(rf'( *"(?:[^"]|"")*+" *|(?! *")[^{mark}\r\n]*)({mark}|\r\n|\n|\r|\Z)')
    position = 0
    cells: list[str] = []
    while position < len(body) or cells:
        if not (found := cell.match(body, position)):
            line = body.count("\n", 0, position) + 1
            raise RatestdError(
                f'Line {line} of {name} has a quotation mark (") out of place. '
                f"Download the {what} again."
            )
        position = found.end()
        cells.append(found[1])
        if found[2] != separator:
            yield cells, found[2]
            cells = []


def _as_text(data: bytes, name: str) -> str:
    """A workbook's first sheet as CSV."""
    out = io.StringIO()
    csv.writer(out).writerows(
        [f"{cell:.15g}" if isinstance(cell, float) else cell for cell in record]
        for record in next(iter(workbook.sheets(data, name).values()), ())
    )
    return out.getvalue()
