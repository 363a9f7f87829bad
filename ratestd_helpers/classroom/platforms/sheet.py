"""A gradebook file, read so that one column can be filled and every other byte kept."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ...data.files import source, text, workbook
from ...errors import RatestdError
from .names import best_encoding

# What Excel writes in each language's settings.
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1257, 1255, 1256, 874)]
_CODE_PAGES += ["cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850", "cp852", "cp866"]
_MOST_BYTES = 50_000_000


@dataclass(frozen=True)
class Sheet:
    name: str
    encoding: str
    before: str  # a byte-order mark, and any line that names the separator
    separator: str
    written: list[list[str]]  # each cell as it stands in the file, quotes included
    endings: list[str]
    guessed: bool  # whether the code page is a guess

    @property
    def rows(self) -> list[list[str]]:
        """The cells' values, all rows at one width."""
        width = max(map(len, self.written))
        return [[*map(_value, row), *[""] * (width - len(row))] for row in self.written]

    def filled(self, column: int, values: Mapping[int, str]) -> bytes:
        lines = []
        for number, (cells, ending) in enumerate(zip(self.written, self.endings, strict=True)):
            if (value := values.get(number)) is not None:
                cells = [*cells, *[""] * (column + 1 - len(cells))]
                quoted = cells[column].startswith('"') or self.separator in value
                cells[column] = f'"{value}"' if quoted else value
            lines.append(self.separator.join(cells) + ending)
        return (self.before + "".join(lines)).encode(self.encoding, "surrogateescape")


def _value(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == cell[-1] == '"':
        cell = cell[1:-1].replace('""', '"')
    return re.sub("[\udc80-\udcff]", "\ufffd", cell).strip()


def read_sheet(path: Path, known: Collection[str] = ()) -> Sheet:
    """`known` holds names that may be in the file, to tell its code page by."""
    data = source.content(path)
    if len(data) > _MOST_BYTES:
        raise RatestdError(f"{path.name} is too large for a class list. Check which file it is.")
    if workbook.is_workbook(data):
        data = _as_text(data, path.name).encode("utf-8-sig")
    encoding, guessed = _encoding(data, known)
    try:
        whole = data.decode(encoding, "surrogateescape")
    except UnicodeError:
        raise RatestdError(f"{path.name} is damaged or cut short. Download it again.") from None
    if not whole.strip("\ufeff \r\n") or "\0" in whole.rstrip("\0"):
        raise RatestdError(f"{path.name} is empty, or is not text. Give the gradebook as CSV.")
    separator = text.separator(whole.lstrip("\ufeff"), lambda head: 0)
    before = re.match(r'\ufeff?("?sep=."?\r?\n)?', whole)[0]  # type: ignore[index]
    body = whole[len(before) :]
    records = list(_records(body, separator, path.name))
    if any(len(cells) == 1 and _value(cells[0]).count(",") > 2 for cells, _ in records):
        # Excel put each line into one cell, as it does where its own separator is another.
        lines = [(_value(c[0]) if len(c) == 1 else separator.join(c)) + end for c, end in records]
        separator = ","
        records = list(_records("".join(lines), separator, path.name))
    written, endings = [cells for cells, _ in records], [ending for _, ending in records]
    return Sheet(path.name, encoding, before, separator, written, endings, guessed)


def _records(body: str, separator: str, name: str) -> Iterator[tuple[list[str], str]]:
    mark = re.escape(separator)
    cell = re.compile(rf'( *"(?:[^"]|"")*+" *|(?! *")[^{mark}\r\n]*)({mark}|\r\n|\n|\r|\Z)')
    position, cells = 0, list[str]()
    while position < len(body) or cells:
        if not (found := cell.match(body, position)):
            line = body.count("\n", 0, position) + 1
            raise RatestdError(
                f'Line {line} of {name} has a quotation mark (") out of place. '
                "Download the gradebook again."
            )
        position = found.end()
        cells.append(found[1])
        if found[2] != separator:
            yield cells, found[2]
            cells = []


def _encoding(data: bytes, known: Collection[str]) -> tuple[str, bool]:
    if marked := text.marked_encoding(data):
        order = "-be" if data.startswith((b"\xfe\xff", b"\0\0\xfe\xff")) else "-le"
        return (marked if marked.endswith("e") else marked + order), False
    if _keeps(data, "utf-8"):
        return "utf-8", False
    sound = [each for each in _CODE_PAGES if _keeps(data, each)]
    if found := best_encoding(data, sound, known):
        return found, False
    if not re.search(rb"[\x80-\xff]{4}", data):  # Western names have an accent here and there
        return "cp1252", True
    from charset_normalizer import from_bytes

    likely = from_bytes(data, cp_isolation=sound).best()
    return (likely.encoding if likely and _keeps(data, likely.encoding) else "cp1252"), True


def _keeps(data: bytes, encoding: str) -> bool:
    try:
        return data.decode(encoding).encode(encoding) == data
    except UnicodeError:
        return False


def _as_text(data: bytes, name: str) -> str:
    out = io.StringIO()
    csv.writer(out).writerows(
        [f"{cell:.15g}" if isinstance(cell, float) else cell for cell in record]
        for record in next(iter(workbook.sheets(data, name).values()), ())
    )
    return out.getvalue()
