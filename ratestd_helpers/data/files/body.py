"""The cells under a header, and which of their rows are data."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pandas as pd

from ...errors import RatestdError, listed
from ..ages import read_band
from ..excel_dates import looks_like_a_date
from ..words import folded, is_total, is_withheld
from .headings import FIGURES
from .numbers import is_number
from .source import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Cell, Record, too_big

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff]")
_WONDER_LEFT_OUT = re.compile(r"Show (Zero Values|Suppressed): False")


def trimmed(cell: Cell) -> Cell:
    if not isinstance(cell, str) or cell.isdecimal():
        return cell
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())


def as_label(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def each(column: pd.Series, function: Callable[[Cell], object]) -> pd.Series:
    """Apply a function once for each distinct cell."""
    codes, cells = pd.factorize(column)
    results = np.array([function(cell) for cell in cells], dtype=object)
    return pd.Series(results[codes], column.index, dtype=object, name=column.name)


def _is(column: pd.Series, test: Callable[[Cell], object]) -> pd.Series:
    return each(column, lambda cell: bool(test(cell))).astype(bool)


def cells(
    header: Record, records: Iterable[Record], first: int, name: str, remarks: list[str]
) -> pd.DataFrame:
    """The records as a table, indexed by their row in the file, which starts at `first`."""
    kept, numbers, width, seen = [], [], len(header), 0
    if width > MOST_COLUMNS:
        header = header[: max(n for n, cell in enumerate(header) if cell != "") + 1]
        if (width := len(header)) > MOST_COLUMNS:
            raise too_big(name, f"{MOST_COLUMNS:,} columns")
    records = iter(records)
    for row, record in enumerate(records, first):
        seen += max(width, len(record))
        if row > MOST_ROWS or seen > MOST_CELLS:
            raise too_big(name, f"{MOST_ROWS:,} rows and {MOST_CELLS:,} cells")
        if record[:1] == ("---",) and not any(record[1:]):  # CDC WONDER's notes begin
            if any(_WONDER_LEFT_OUT.search(str(line)) for line in records):
                remarks.append(
                    "This download hides rows with zero or suppressed counts. A group that lacks "
                    "a row gets no rate, so download it again with both shown."
                )
            break
        if len(record) != width:
            record = _fitted(record, width, row, name)
        if record.count("") < width:
            kept.append(record)
            numbers.append(row)
    table = pd.DataFrame(kept, index=numbers, columns=_headings(header), dtype=object)
    return pd.DataFrame({heading: each(column, trimmed) for heading, column in table.items()})


def _fitted(record: Record, width: int, row: int, name: str) -> Record:
    extra = [cell for cell in record[width:] if isinstance(cell, str) and is_number(cell)]
    if extra and is_number(record[width - 1]):
        raise RatestdError(
            f"Row {row} of {name} has more cells than the header's {width}. A comma inside a "
            "number or a name splits it in two: take it out, or put that cell in quotes."
        )
    return record[:width] + ("",) * (width - len(record))


def _headings(header: Record) -> list[str]:
    headings: list[str] = []
    for number, cell in enumerate(header, 1):
        heading = as_label(trimmed(cell)) or f"column {number}"
        headings.append(f"{heading} (column {number})" if heading in headings else heading)
    return headings


def holds_numbers(column: pd.Series) -> bool:
    """Whether a column is one of figures, even if they are all withheld."""
    sample = column.head(2000).tolist()
    numbers = sum(map(is_number, sample))
    words = sum(not is_number(cell) and not is_withheld(cell) for cell in sample)
    return words <= max(numbers, len(sample) // 4)


def data_rows(table: pd.DataFrame, roles: Mapping[str, str], remarks: list[str]) -> pd.DataFrame:
    """Leave out units, repeated headers, footnotes and the rows that total all ages."""
    figures = [table[roles[role]] for role in FIGURES if role in roles]
    numbers = [_is(column, is_number) for column in figures]
    stated = [_is(column, lambda cell: cell != "" and is_withheld(cell)) for column in figures]
    keep = pd.concat(numbers, axis=1).any(axis=1) | pd.concat(stated, axis=1).all(axis=1)
    if "age" in roles:
        keep |= _is(table[roles["age"]], lambda cell: read_band(cell) or looks_like_a_date(cell))
    else:
        keep |= (table != "").sum(axis=1) >= max(2, len(table.columns) - len(figures))
        keep &= figures[0] != figures[0].name
    if not keep.any():
        return table[keep]
    table = _merged_cells_filled(table, keep, roles, remarks)
    total = _totals(table, keep, roles.get("age"))
    # With no counts by stratum, keep the total rows, since an SMR needs their counts.
    if "events" in roles and not numbers[0][keep & ~total].any():
        total &= ~numbers[0]
    inside = keep.cummax() & keep[::-1].cummax()[::-1] & (table != "").any(axis=1)
    if len(skipped := table.index[inside & ~keep]):
        remarks.append(f"Left out, with no figures: row {listed(skipped, most=5)}.")
    if total.any():
        remarks.append(f"Left out, as a total: row {listed(table.index[total], most=5)}.")
    return table[keep & ~total]


def _totals(table: pd.DataFrame, keep: pd.Series, age: str | None) -> pd.Series:
    notes = [heading for heading in table if folded(heading) == "notes"]
    total = table[notes].eq("Total").any(axis=1)
    if age is not None:
        total |= _is(table[age], is_total) & ~_is(table[age][keep], is_total).all()
        for heading in table if (ageless := keep & (table[age] == "")).any() else []:
            total |= _is(table[heading][ageless], is_total).reindex(table.index, fill_value=False)
    return total & keep


def _merged_cells_filled(
    table: pd.DataFrame, keep: pd.Series, roles: Mapping[str, str], remarks: list[str]
) -> pd.DataFrame:
    """Repeat a label that is written once for a block of rows, in its first or just above."""
    figures = [roles[role] for role in FIGURES if role in roles]
    labels = table.drop(columns=figures)
    sparse = [name for name in labels if (labels[name][keep] == "").mean() >= 0.4]
    filled = {name: _filled_down(labels[name]) for name in sparse}
    filled = {name: column for name, column in filled.items() if (column[keep] != "").all()}
    if not filled:
        return table
    dense = [
        n for n in labels if n not in sparse and (n == roles.get("age") or _repeats(labels[n]))
    ]
    # The blanks in a final total row are not merged cells, so they are not filled.
    last = keep[keep].index[-1]
    closing = (table.index == last) & any(map(is_total, labels.loc[last]))
    before = labels.loc[keep & ~closing, dense]
    # Do not fill if the other labels already tell the rows apart, unless each sparse label
    # appears just where another column changes, as a region's name does beside its code.
    starts = [(before[name] != before[name].shift()).tolist() for name in dense]
    named = all((labels.loc[before.index, name] != "").tolist() in starts for name in filled)
    needless = dense and not before.duplicated().any() and not named
    if needless or before.assign(**filled).duplicated().any():
        return table
    remarks.append(f"Blanks in {listed(map(repr, filled))} were filled from the row above.")
    return table.assign(**{name: new.mask(closing, table[name]) for name, new in filled.items()})


def _repeats(column: pd.Series) -> bool:
    """Whether a column's values repeat, as labels do and rates or remarks do not."""
    return bool(column.nunique() <= (len(column) + 1) / 2 + 1 and column.duplicated().any())


def _filled_down(column: pd.Series) -> pd.Series:
    last_written = np.maximum.accumulate(np.where(column == "", 0, np.arange(len(column))))
    return pd.Series(column.to_numpy()[last_written], column.index, dtype=object)
