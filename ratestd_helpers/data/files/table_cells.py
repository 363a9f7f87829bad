"""Working on a column of cells, which is numeric or else holds each distinct cell once."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .source import Cell

Rows = NDArray[np.bool_]
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff]")


def trimmed(cell: Cell) -> Cell:
    """A cell without invisible characters or spare spaces."""
    if not isinstance(cell, str) or (cell.isalnum() and cell.isascii()):
        return cell
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def as_label(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_numeric(column: pd.Series) -> bool:
    return bool(column.dtype.kind in "iuf")


def coded(column: pd.Series) -> tuple[NDArray[Any], list[Any]]:
    """Each row's code, and the cells that the codes stand for. Some cells may be in no row."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.array.codes, column.array.categories.tolist()
    codes, cells = pd.factorize(np.asarray(column), use_na_sentinel=False)
    return codes, cells.tolist()


def distinct(column: pd.Series) -> list[Any]:
    """A column's distinct cells, in the order of the rows."""
    if is_numeric(column):
        return list(pd.unique(np.asarray(column)).tolist())
    codes, cells = coded(column)
    return [cells[code] for code in pd.unique(codes).tolist()]


def from_codes(codes: NDArray[Any], cells: Sequence[object]) -> pd.Categorical:
    """A column from its codes and their cells, in which equal cells become one."""
    own, kinds = pd.factorize(np.array(cells, dtype=object))
    codes = codes if len(kinds) == len(cells) else own.astype(np.int32)[codes]
    return pd.Categorical.from_codes(codes, pd.Index(kinds, dtype=object), validate=False)


def each(column: pd.Series, function: Callable[[Any], object]) -> pd.Series:
    """Apply a function once for each distinct cell."""
    codes, cells = coded(column)
    return pd.Series(from_codes(codes, list(map(function, cells))), column.index, name=column.name)


def where(column: pd.Series, test: Callable[[Any], object]) -> Rows:
    """Which rows have a cell that passes a test."""
    codes, cells = coded(column)
    found: Rows = np.array([bool(test(cell)) for cell in cells], dtype=bool)[codes]
    return found


def blank(column: pd.Series) -> Rows:
    return np.zeros(len(column), bool) if is_numeric(column) else (column == "").to_numpy(bool)


def stacked(parts: Sequence[pd.Series]) -> Any:
    """One column from several, one under another."""
    if all(map(is_numeric, parts)):
        return np.concatenate([part.to_numpy() for part in parts])
    codes = []
    cells: list[Any] = []
    for own, kinds in map(coded, parts):
        codes.append(own.astype(np.int32) + len(cells))
        cells += kinds
    return from_codes(np.concatenate(codes), cells)


def chosen(table: pd.DataFrame, rows: Rows) -> pd.DataFrame:
    """The table's chosen rows. It is not copied if they are all chosen."""
    return table if rows.all() else table[rows]


def add_note(table: pd.DataFrame, note: str) -> None:
    """Have a sentence put in the note of every result from this table."""
    earlier = table.attrs.get("note", "")
    if note not in earlier:
        table.attrs["note"] = f"{earlier} {note}".lstrip()
