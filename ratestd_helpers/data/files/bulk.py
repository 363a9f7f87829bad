"""The body of a large text file, read by pandas' own parser. An untidy one is left to `text`."""

import io
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ...materials import MB
from . import archives, table_cells
from .numbers import decimal_marks
from .source import MOST_BYTES, MOST_ROWS, Record, opened, refuse_many, too_big, unpacked

LARGE = MB
CHUNK = 3 * MB  # of text: more than `sheets` searches for the header
THREADS = 2


def body(
    path: Path,
    encoding: str,
    separator: str,
    start: int,
    sample: Sequence[Record],
    progress: Callable[[float], None],
) -> list[pd.Series] | None:
    """Each column of the rows from `start` on. `sample` holds the first of them, at full width."""
    width = len(sample[0])
    size = path.stat().st_size
    if size > 2 * MOST_ROWS + 50 * MB:  # counting is far quicker than parsing
        with opened(path) as file:
            blocks = (np.frombuffer(block, np.uint8) for block in iter(lambda: file.read(MB), b""))
            lines = sum(int(np.count_nonzero(block == ord("\n"))) for block in blocks)
        refuse_many(path.name, lines, lines * width)
    columns = list(zip(*sample, strict=True))
    types = {
        n: "category" for n, column in enumerate(columns) if not all(map(_is_plain_number, column))
    }
    has_points = "." in decimal_marks(cell for column in columns for cell in column)
    while True:
        try:
            parts = _chunks(path, encoding, separator, start, width, types, progress)
        except (pd.errors.ParserError, pd.errors.ParserWarning, UnicodeError):
            return None
        doubtful = [
            n
            for n, column in enumerate(parts)
            if any(_is_lossy(part, has_points) for part in column)
        ]
        if not doubtful:
            break
        types |= dict.fromkeys(doubtful, "object")
    found = [pd.Series(table_cells.stacked(parts.pop(0))) for _ in range(width)]
    words = (
        cell for c in found if not table_cells.is_numeric(c) for cell in table_cells.coded(c)[1]
    )
    if any(isinstance(cell, str) and ("\n" in cell or cell == "---") for cell in words):
        return None
    return (
        found if not any(table_cells.is_numeric(c) and np.isinf(c).any() for c in found) else None
    )


def _is_plain_number(cell: object) -> bool:
    """Whether a cell may be parsed as a number. A code with a leading zero has to stay text."""
    text = str(cell)
    return text.replace(".", "", 1).isdecimal() and not (text[0] == "0" and text[1:2].isdecimal())


def _is_lossy(part: pd.Series, has_points: bool) -> bool:
    """Whether parsing may have lost what the text showed."""
    if isinstance(part.dtype, pd.CategoricalDtype):  # pandas makes codes such as 007 numbers
        return not pd.api.types.is_string_dtype(part.dtype.categories.dtype)
    # As a float, 41.000 would no longer show that its point may mark thousands.
    return bool(part.dtype.kind == "b" or (part.dtype.kind == "f" and not has_points))


def _chunks(
    path: Path,
    encoding: str,
    separator: str,
    start: int,
    width: int,
    types: dict[int, str],
    progress: Callable[[float], None],
) -> list[list[pd.Series]]:
    """Parse the file block by block, and return each column as a list of its parts."""

    def parse(number: int, block: str) -> list[pd.Series]:
        chunk = pd.read_csv(
            io.BytesIO(block.encode("utf-8")), sep=separator, header=None, names=range(width),
            index_col=False, skiprows=0 if number else start, dtype=types, na_filter=False,
            skip_blank_lines=False, skipinitialspace=True, low_memory=False,
        )  # fmt: skip
        return [
            own
            if own.dtype.kind in "iufb" or own.dtype == "category"
            else table_cells.each(own, str)
            for _, own in chunk.items()
        ]

    parts: list[list[pd.Series]] = [[] for _ in range(width)]
    with path.open("rb") as raw, archives.readable(path.name), warnings.catch_warnings():
        file = io.TextIOWrapper(unpacked(raw, path.name), encoding)
        warnings.simplefilter("error", pd.errors.ParserWarning)
        blocks = _blocks(file, path.name)
        rows = 0
        for columns in _in_threads(partial(parse, *each) for each in enumerate(blocks)):
            rows += len(columns[0])
            refuse_many(path.name, rows, rows * width)
            for own, column in zip(parts, columns, strict=True):
                own.append(column)
            progress(raw.tell() / path.stat().st_size)
    return parts


def _blocks(file: io.TextIOWrapper, name: str) -> Iterator[str]:
    """Whole lines. A block that ends inside a quoted cell fails to parse, and is never misread."""
    room = MOST_BYTES  # a packed file's own size says nothing
    while block := file.read(CHUNK) + file.readline(room):
        room -= len(block)
        if room < 0:
            raise too_big(name, f"{MOST_BYTES // MB:,} MB")
        yield block


def _in_threads(jobs: Iterable[Callable[[], list[pd.Series]]]) -> Iterator[list[pd.Series]]:
    """Run a few jobs at a time, and yield their results in order.

    pandas lets other threads run while it parses. A browser's Python has none.
    """
    if sys.platform == "emscripten":
        yield from (job() for job in jobs)
        return
    with ThreadPoolExecutor(THREADS) as pool:
        started = deque[Future[list[pd.Series]]]()
        for job in jobs:
            started.append(pool.submit(job))
            if len(started) > THREADS:
                yield started.popleft().result()
        yield from (each.result() for each in started)
