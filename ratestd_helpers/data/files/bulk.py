"""The body of a large text file, read by pandas' own parser. An untidy one is left to `text`."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ...materials import MB
from . import cells
from .numbers import decimal_marks
from .source import MOST_ROWS, Record, refuse_many

LARGE = MB
CHUNK = 250_000  # rows


def body(
    path: Path,
    encoding: str,
    separator: str,
    start: int,
    sample: Sequence[Record],
    progress: Callable[[float], None],
) -> list[pd.Series] | None:
    """Each column of the rows from `start` on. `sample` holds the first of them, at full width."""
    width, size = len(sample[0]), path.stat().st_size
    if size > 2 * MOST_ROWS + 50 * MB:  # counting is far quicker than parsing
        with path.open("rb") as file:
            lines = sum(block.count(b"\n") for block in iter(lambda: file.read(MB), b""))
        refuse_many(path.name, lines, lines * width)
    columns = list(zip(*sample, strict=True))
    texts: set[int] = {n for n, column in enumerate(columns) if not all(map(_is_plain, column))}
    has_points = "." in decimal_marks(cell for column in columns for cell in column)
    while True:
        try:
            parts = _chunks(path, encoding, separator, start, width, texts, progress)
        except (pd.errors.ParserError, pd.errors.ParserWarning, UnicodeError):
            return None
        # As a float, 41.000 would no longer show that its point may mark thousands.
        doubtful = {
            n
            for n, own in enumerate(parts)
            if any(
                part.dtype.kind == "f" and not has_points or part.dtype.kind == "b" for part in own
            )
        }
        if not doubtful:
            break
        texts |= doubtful
    found = [pd.Series(cells.stacked(parts.pop(0))) for _ in range(width)]
    words = (cell for c in found if not cells.is_numeric(c) for cell in cells.coded(c)[1])
    if any(isinstance(cell, str) and ("\n" in cell or cell == "---") for cell in words):
        return None
    return found if not any(cells.is_numeric(c) and np.isinf(c).any() for c in found) else None


def _is_plain(cell: object) -> bool:
    """A code with a leading zero has to stay text."""
    text = str(cell)
    return text.replace(".", "", 1).isdecimal() and not (text[0] == "0" and text[1:2].isdecimal())


def _chunks(
    path: Path,
    encoding: str,
    separator: str,
    start: int,
    width: int,
    texts: set[int],
    progress: Callable[[float], None],
) -> list[list[pd.Series]]:
    parts: list[list[pd.Series]] = [[] for _ in range(width)]
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("error", pd.errors.ParserWarning)
        chunks = pd.read_csv(
            file, sep=separator, header=None, names=range(width), index_col=False, skiprows=start,
            dtype=dict.fromkeys(texts, object), na_filter=False, skip_blank_lines=False,
            skipinitialspace=True, encoding=encoding, chunksize=CHUNK, low_memory=False,
        )  # fmt: skip
        rows = 0
        for chunk in chunks:
            refuse_many(path.name, rows := rows + len(chunk), rows * width)
            for number in range(width):
                # pandas' own categories would turn a code such as 007 into a number.
                own = chunk[number]
                parts[number].append(own if own.dtype.kind in "iufb" else cells.each(own, str))
            progress(file.tell() / path.stat().st_size)
    return parts
