"""Numbers as people write them, with a decimal point or comma and marks between thousands."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...errors import RatestdError
from .source import Cell

_OTHER = {".": ",", ",": "."}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # 1,234 may be over a thousand, or under 2


def _form(decimal: str) -> re.Pattern[str]:
    mark, point = f"[{_OTHER[decimal]} '’]", re.escape(decimal)
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{mark}\d{{2,3}})*{mark}\d{{3}}"  # lakhs come in twos
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_FORMS = {decimal: _form(decimal) for decimal in _OTHER}


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[¹²³⁰-⁹]", "", text))  # footnote marks go
    return re.sub(
        r"\s*(\(unreliable\)|[*†‡]+| [bep]{1,3})$", "", text.replace("−", "-"), flags=re.I
    ).strip()


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or cell.isdecimal():
        return True
    return any(form.fullmatch(_bare(cell)) for form in _FORMS.values())


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove."""
    proven = set()
    for cell in cells:
        if isinstance(cell, str) and not cell.isdecimal():
            text = _bare(cell)
            fitting = [decimal for decimal, form in _FORMS.items() if form.fullmatch(text)]
            if len(fitting) == 1:
                proven.add(fitting[0])
    return proven


def read_column(
    column: pd.Series, decimals: set[str], counts: bool, separator: str, remarks: list[str]
) -> pd.Series:
    """Turn the cells that are numbers into floats, and leave other text as it is.

    `decimals` holds the marks that the file or the user vouches for.
    """
    codes, cells = pd.factorize(column)
    unsure = [c for c in cells if isinstance(c, str) and _EITHER.fullmatch(_bare(c))]
    if len(decimals) != 1 and unsure:
        decimals = {_settle(column, unsure, not decimals, counts, separator, remarks)}
    marks = sorted(decimals or _OTHER, reverse=True)
    values = np.array([_number(cell, marks) for cell in cells], dtype=object)
    return pd.Series(values[codes], column.index).infer_objects()


def _settle(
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
    usual = "," if separator == ";" else "."
    if consistent and all(mark in cell for cell in unsure):
        if counts and mark != usual:
            remarks.append(f"In {column.name!r}, {first} was read as {first.replace(mark, '')}.")
            return usual
        if not counts and mark == usual:
            return usual
    row = column.index[(column == first).argmax()]
    raise RatestdError(
        f"Row {row} has {first} in {column.name!r}, and the file does not show whether '{mark}' "
        f'marks thousands or decimals. Say which the decimal mark is: --decimal "{_OTHER[mark]}" '
        f'reads it as {first.replace(mark, "")}, and --decimal "{mark}" as a fraction '
        "(decimal= in Python)."
    )


def _number(cell: Cell, marks: list[str]) -> Cell:
    if not isinstance(cell, str) or cell.isdecimal():
        return float(cell)
    text = _bare(cell)
    for decimal in marks:
        if _FORMS[decimal].fullmatch(text):
            return float(re.sub(f"[{_OTHER[decimal]} '’]", "", text).replace(",", "."))
    return cell or np.nan
