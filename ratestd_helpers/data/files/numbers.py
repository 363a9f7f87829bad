"""A column of figures: which of its cells are numbers, and under which decimal mark."""

import re
import unicodedata
from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from ...errors import NeedsOptions
from ...formats.numbers import OTHER_MARK, is_ambiguous, normalized, proven_marks, usual_mark
from ..words import folded
from .source import Cell
from .table_cells import coded, is_numeric


def _bare(text: str) -> str:
    """A figure's text without its footnote marks and flags."""
    text = unicodedata.normalize("NFKC", re.sub("[¹²³⁰-⁹]", "", text))  # footnote marks go
    return re.sub(
        r"\s*(\(unreliable\)|[*†‡]+| [bdeiprsu]{1,3}|(?<=\d)[per]| ?[\[(][a-z]{1,2}[\])])$",
        "",
        text.replace("−", "-"),
        flags=re.I,
    ).strip()


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell.isdecimal():
        return True
    return any(normalized(_bare(cell), mark) for mark in OTHER_MARK)


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove."""
    return proven_marks(_bare(c) for c in cells if isinstance(c, str) and not c.isdecimal())


def read_column(
    column: pd.Series,
    decimals: set[str],
    counts: bool,
    separator: str,
    nil: Collection[str],
    remarks: list[str],
) -> pd.Series:
    """Turn the cells that are numbers into floats, and leave other text as it is.

    `decimals` holds the marks that the file or the user vouches for. The texts in `nil` mean 0.
    """
    if is_numeric(column):
        return column.astype(float)
    codes, cells = coded(column)
    used = pd.unique(codes)
    if len(used) < len(cells):
        codes = pd.Index(used).get_indexer(codes)
        cells = [cells[code] for code in used.tolist()]
    texts = [cell for cell in cells if isinstance(cell, str) and not cell.isdecimal()]
    unsure = [text for text in texts if is_ambiguous(_bare(text))]
    if len(decimals) != 1 and unsure:
        decimals = {_likely_mark(column, unsure, not decimals, counts, separator, remarks)}
    marks = sorted(decimals or OTHER_MARK, reverse=True)
    zeros = {folded(text) for text in nil}
    if zeros & set("-–—"):  # one dash stands for them all
        zeros |= set("-–—")
    values = [0.0 if nil and folded(cell) in zeros else _number(cell, marks) for cell in cells]
    kind = object if any(isinstance(value, str) for value in values) else float
    return pd.Series(np.array(values, dtype=kind)[codes], column.index, name=column.name)


def times(figures: pd.Series, sizes: float | np.ndarray) -> pd.Series:
    """Multiply the figures that are numbers, and leave any text as it is."""
    scaled = pd.to_numeric(figures, errors="coerce") * sizes
    return (
        scaled
        if is_numeric(figures)
        else figures.mask(scaled.notna().to_numpy(), scaled.to_numpy())
    )


def _likely_mark(
    column: pd.Series,
    unsure: list[str],
    consistent: bool,
    counts: bool,
    separator: str,
    remarks: list[str],
) -> str:
    """The decimal mark, where no cell proves it but the kind of file leaves little doubt."""
    first = unsure[0]
    mark = "," if "," in first else "."
    usual = usual_mark(separator)
    if consistent and all(mark in cell for cell in unsure):
        if counts and mark != usual:
            remarks.append(f"In {column.name!r}, {first} was read as {first.replace(mark, '')}.")
            return usual
        if not counts and mark == usual:
            return usual
    row = column.index[(column == first).argmax()]
    raise NeedsOptions(
        f"Row {row} has {first} in {column.name!r}, and the file does not show whether '{mark}' "
        f"marks thousands or decimals. Say which the decimal mark is: --decimal "
        f'"{OTHER_MARK[mark]}" reads it as {first.replace(mark, "")}, and --decimal "{mark}" as a '
        "fraction (decimal= in Python).",
        decimal=OTHER_MARK[mark] if counts else mark,
    )


def _number(cell: Cell, marks: list[str]) -> Cell:
    """A cell's number by the first decimal mark that fits, or else its text. A blank is NaN."""
    if not isinstance(cell, str) or cell.isdecimal():
        return float(cell)
    text = _bare(cell)
    for decimal in marks:
        if number := normalized(text, decimal):
            return float(number)
    return cell or np.nan
