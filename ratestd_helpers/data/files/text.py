"""Delimited text: its encoding, its separator and its records."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from sys import intern

from ...errors import RatestdError
from ...formats import encodings
from .source import SAVE_AS, Record

SEPARATORS = "\t;|,"  # the first wins a tie, since labels and numbers hold commas too
SPACES = [r"\s{2,}|\t", r"\s+"]
SAMPLE = 200_000

_NAME_IT = 'Name its encoding, as in --encoding cp1251 (encoding="cp1251"), or save it as UTF-8.'


def decoded(data: bytes, name: str, encoding: str | None, remarks: list[str]) -> str:
    """A file's text, in the encoding that was given or else in the one that it seems to have."""
    encoding = encoding or encodings.wide_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _unmarked(data, name, remarks)
    except LookupError:
        raise RatestdError(f"There is no encoding called {encoding!r}. {_NAME_IT}") from None
    except UnicodeError:
        raise RatestdError(f"{name} is damaged, or is not {encoding} text. {_NAME_IT}") from None
    text = text.lstrip("\ufeff").replace("\0", "")
    if not text or text.isspace():
        raise RatestdError(f"{name} is empty. Save or download the table again.")
    return text


def is_binary(data: bytes) -> bool:
    head = data[:SAMPLE]
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", head))
    return controls > max(3, len(head) / 50) and not encodings.wide_encoding(data)


def _unmarked(data: bytes, name: str, remarks: list[str]) -> str:
    """The text of a file whose encoding is neither given nor UTF-16 or UTF-32."""
    if is_binary(data):
        raise RatestdError(f"{name} is a binary file, not a table of text. {SAVE_AS}")
    text, encoding = encodings.decode(data)
    if encoding != encodings.WESTERN:
        return text
    if line := encodings.line_in_another_script(data):
        raise RatestdError(f"Line {line} of {name} is in an unknown encoding. {_NAME_IT}")
    remarks.append(
        f"{name} is not all UTF-8, so its accents were read as Windows-1252. "
        "If a name looks wrong, give the encoding."
    )
    return text


def separator(text: str, fit: Callable[[Sequence[Record]], int], aligned: bool = False) -> str:
    """The separator that gives the best header by `fit`, and then the most even rows.

    With `aligned`, the columns may be lined up with spaces.
    """
    if stated := re.match(r'"?sep=(.)"?[\r\n]', text):
        return stated[1]

    marks = [*SEPARATORS, *SPACES] if aligned else list(SEPARATORS)
    heads = {mark: _head(text, mark) for mark in marks}
    widths = {m: Counter(len(r) for r in head if len(r) > 1) for m, head in heads.items()}
    rows = {mark: max(counted.values(), default=0) for mark, counted in widths.items()}

    def merit(mark: str) -> tuple[int, int]:
        return fit(heads[mark]), rows[mark]

    even = max(rows[mark] for mark in SEPARATORS)
    # Labels may be packed with commas between tabs, but no CSV has a tab in every row.
    if rows["\t"] >= max(0.8 * even, 3):
        return "\t"
    if aligned and max(rows[mark] for mark in SPACES) > max(2 * even, 1):
        spaced = max(SPACES, key=merit)
        if rows[spaced] > max(2 * even, 1) and fit(heads[spaced]):
            return spaced
    return max(SEPARATORS, key=merit)


def _head(text: str, mark: str) -> list[Record]:
    try:
        return [tuple(record) for record in islice(_reader(text[:SAMPLE], mark), 200)]
    except csv.Error:
        return []


def records(text: str, mark: str, name: str) -> Iterator[Record]:
    """The rows of a text whose cells are separated by `mark`."""
    row = 0
    try:
        for row, record in enumerate(_reader(text, mark), 1):
            if record and "\n" in record[-1] and record[-1].count(mark) > 2 and row > 1:
                row -= 1
                raise csv.Error
            yield tuple(map(intern, record))  # labels repeat, and one copy saves memory
    except csv.Error:
        raise RatestdError(
            f'Row {row + 1} of {name} has a quotation mark (") that is never closed, or a cell '
            "far too long for a table. Mend that row."
        ) from None


def _reader(text: str, mark: str) -> Iterator[list[str]]:
    if mark in SPACES:
        return (re.split(mark, line.strip()) for line in text.splitlines())
    # Read as bytes: StringIO would hold four of them for every letter.
    lines = io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "replace")), encoding="utf-8")
    return csv.reader(lines, delimiter=mark, skipinitialspace=True)
