"""Stata, SPSS and Parquet files, as records under a row of headings."""

import io
import math
import re
import struct
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ...errors import RatestdError
from .source import MOST_COLUMNS, Cell, Record, refuse_many, too_big

# Not a blank, which under a label would mean "as in the row above".
MISSING = "NA"

# Before Stata 13, a file starts with its version, its byte order and a 1.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_SPSS = (b"$FL2", b"$FL3")
_PARQUET = b"PAR1\x15"

Columns = dict[str, list[Cell]]


def is_data_set(start: bytes) -> bool:
    return start.startswith((*_SPSS, _PARQUET)) or bool(_STATA.match(start))


def records(data: bytes, name: str) -> Iterator[Record]:
    """The variables' names, and then the rows, with value labels in place of codes."""
    if data.startswith(_SPSS):
        kind, read = "SPSS", _spss
    elif data.startswith(_PARQUET):
        kind, read = "Parquet", _parquet
    else:
        kind, read = "Stata", _stata
    with _readable(name, kind):
        columns = read(data, name)
    yield tuple(columns)
    yield from zip(*columns.values(), strict=True)


class _WholeFile(io.BytesIO):
    """Refuses to read past its end. pandas would take half a label for a whole one."""

    def read(self, size: int | None = -1, /) -> bytes:
        found = super().read(size)
        is_a_test_for_the_end = size == 4 and not found
        if size and len(found) < size and not is_a_test_for_the_end:
            raise EOFError
        return found


def _stata(data: bytes, name: str) -> Columns:
    if data.startswith(b"<") and b"</stata_dta>" not in data[-100:]:
        raise EOFError
    # pandas would refuse two codes with one label, so the labels are put in here. It has no
    # public way to tell a variable's set of labels, its format, or the number of rows.
    with pd.read_stata(_WholeFile(data), iterator=True, convert_categoricals=False) as reader:
        width = len(reader.variable_labels())
        _refuse_large(name, reader._nobs, width)
        table = reader.read()
        labels = reader.value_labels()
        described = zip(table.items(), reader._lbllist, reader._fmtlist, strict=True)
    columns = {}
    for (heading, column), labels_name, shown_as in described:
        if shown_as.startswith("%ty"):
            column = column.map(lambda day: day.year, na_action="ignore")
        columns[heading] = _cells(column, labels.get(labels_name, {}))
    return columns


def _spss(data: bytes, name: str) -> Columns:
    import pyreadstat

    _check_spss_variables(data)
    _, about = pyreadstat.read_sav(io.BytesIO(data), metadataonly=True)
    _refuse_large(name, about.number_rows or 0, len(about.column_names))
    table, about = pyreadstat.read_sav(io.BytesIO(data))  # codes declared missing become NaN
    labels = about.variable_value_labels
    return {
        heading: _cells(pd.Series(table[heading]), labels.get(heading, {})) for heading in table
    }


def _check_spss_variables(data: bytes) -> None:
    """Raise an exception for damage to the variables' records that would crash pyreadstat."""
    file = _WholeFile(data)
    order = "<" if data[64] else ">"

    def number() -> int:
        return int(struct.unpack(f"{order}i", file.read(4))[0])

    file.seek(176)
    widths: list[int] = []  # 0 is a number, and -1 a further 8 bytes of the text before
    while (record := number()) in (2, 3, 4):
        if record == 2:
            widths.append(number())
            has_label = number()
            missing_codes = number()
            file.read(16)
            if has_label:
                file.read(math.ceil(number() / 4) * 4)
            file.read(8 * abs(missing_codes))
        elif record == 3:
            for _ in range(number()):
                length = file.read(9)[-1]
                file.read(math.ceil((length + 1) / 8) * 8 - 1)
        else:
            labelled = [number() for _ in range(number())]
            if not all(0 < n <= len(widths) and widths[n - 1] >= 0 for n in labelled):
                raise ValueError("labels of no variable")
    further = sum(max(math.ceil(width / 8) - 1, 0) for width in widths)
    if further != widths.count(-1) or min(widths) < -1:
        raise ValueError("a text of the wrong width")


def _parquet(data: bytes, name: str) -> Columns:
    # Not pyarrow: once that is installed, pandas loads it in every notebook.
    import polars

    scan = polars.scan_parquet(io.BytesIO(data))
    _refuse_large(name, scan.select(polars.len()).collect().item(), len(scan.collect_schema()))
    return {
        column.name: _cells(pd.Series(column.to_numpy()))
        for column in scan.collect()
        if not re.fullmatch(r"__index_level_\d+__", column.name)  # pandas' numbers for its rows
        and not column.dtype.is_nested()
    }


def _refuse_large(name: str, rows: int, width: int) -> None:
    if width > MOST_COLUMNS:
        raise too_big(name, f"{MOST_COLUMNS:,} columns")
    refuse_many(name, rows, rows * width)


def _cells(column: pd.Series, labels: Mapping[Any, str] | None = None) -> list[Cell]:
    codes, distinct = pd.factorize(column.to_numpy())  # a missing value's code is -1
    values: Sequence[Any] = pd.Index(distinct) if distinct.dtype.kind == "M" else distinct
    cells = [(labels or {}).get(value) or _cell(value) for value in values]
    if all(cell == MISSING for cell in cells):
        return [""] * len(codes)
    return list(np.array([*cells, MISSING], object)[codes])


def _cell(value: object) -> Cell:
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, bool | np.bool_):  # so that "died" can be counted
        return float(value)
    if isinstance(value, int | float | Decimal | np.integer | np.floating):
        number = float(str(value))  # by way of text, a 4-byte 0.1 stays 0.1
        return number if math.isfinite(number) else MISSING
    if isinstance(value, bytes):
        value = value.decode("utf-8", "replace")
    return str(value).strip() or MISSING


@contextmanager
def _readable(name: str, kind: str) -> Iterator[None]:
    """Turn any failure to read a data set into a message for the user."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UnicodeWarning)  # pandas falls back to Latin-1
            yield
    except (RatestdError, KeyboardInterrupt):
        raise
    except ImportError:
        if sys.platform == "emscripten":
            raise RatestdError(
                f"{name} is in {kind}'s format, which cannot be read in a browser. Save it as "
                "CSV, or use an installed copy of the course."
            ) from None
        raise RatestdError(
            f"{name} is in {kind}'s format, which needs a library that is not installed. Run "
            "`python start.py adjust` on this file, which fetches it, or run "
            '`pip install ".[formats]"` in the download. Or save the table as CSV.'
        ) from None
    except BaseException:  # the readers pass on whatever their parsers raise, and Rust's panics
        raise RatestdError(
            f"{name} is a damaged {kind} file, or is cut short. Download it again, or save it as "
            "CSV from the program that made it."
        ) from None
