"""The cells under a header, and which of their rows are data."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import RatestdError, listed
from ..ages import is_bare, read_band
from ..excel_dates import looks_like_a_date
from ..sex_and_time import SEX, YEAR, kind_of_labels, sex_of, year_of
from ..words import folded, is_total, is_withheld
from . import table_cells
from .numbers import is_number
from .source import Record, refuse_many
from .table_cells import Rows, blank, each, trimmed, where

HIDES_ROWS = (
    "This download hides rows with zero or suppressed counts. A group that lacks a row gets no "
    "rate, so download it again with both shown."
)
_WONDER_LEFT_OUT = re.compile(r"Show (Zero Values|Suppressed): False")
_REPORTED = 200_000  # rows between two reports of progress


def columns_of(
    records: Iterable[Record],
    width: int,
    first: int,
    name: str,
    remarks: list[str],
    progress: Callable[[int], None],
) -> list[pd.Series]:
    """Each column, indexed by its rows' numbers in the file, which start at `first`."""
    kept = []
    numbers = []
    cells_seen = 0
    records = iter(records)
    for row, record in enumerate(records, first):
        cells_seen += max(width, len(record))
        refuse_many(name, row, cells_seen)
        if row % _REPORTED == 0:
            progress(row)
        if record[:1] == ("---",) and not any(record[1:]):  # CDC WONDER's notes begin
            if any(_WONDER_LEFT_OUT.search(str(line)) for line in records):
                remarks.append(HIDES_ROWS)
            break
        if len(record) != width:
            record = _fitted(record, width, row, name)
        if record.count("") < width:
            kept.append(record)
            numbers.append(row)
    table = pd.DataFrame(kept, index=numbers, columns=range(width), dtype=object)
    return [column for _, column in table.items()]


def _fitted(record: Record, width: int, row: int, name: str) -> Record:
    """A row cut or padded to the header's width. One that a stray comma has split is refused."""
    extra = [cell for cell in record[width:] if isinstance(cell, str) and is_number(cell)]
    is_prose = any(len(str(cell).split()) > 6 for cell in record)
    if extra and is_number(record[width - 1]) and not is_prose:
        raise RatestdError(
            f"Row {row} of {name} has more cells than the header's {width}. A comma inside a "
            "number or a name splits it in two: take it out, or put that cell in quotes."
        )
    if is_prose and len(record) > width:  # a footnote, which its commas have split
        return (" ".join(map(str, record)), *[""] * (width - 1))
    return record[:width] + ("",) * (width - len(record))


def as_table(columns: Sequence[pd.Series], headings: Sequence[str]) -> pd.DataFrame:
    """The columns under their headings, with each cell of text trimmed."""
    tidy = (
        column if table_cells.is_numeric(column) else each(column, trimmed) for column in columns
    )
    return pd.DataFrame(dict(zip(headings, tidy, strict=True)), copy=False)


def holds_numbers(column: pd.Series) -> bool:
    """Whether a column is one of figures, even if they are all withheld."""
    if table_cells.is_numeric(column):
        return True
    sample = column.head(2000).astype(object)
    numbers = where(sample, is_number).sum()
    words = where(sample, lambda cell: not is_number(cell) and not is_withheld(cell)).sum()
    return bool(words <= max(numbers, len(sample) // 4))


def _rows_with_numbers(column: pd.Series) -> Rows:
    return (
        np.ones(len(column), bool) if table_cells.is_numeric(column) else where(column, is_number)
    )


@dataclass(frozen=True)
class Body:
    """A table's rows of data, and what was found around them."""

    rows: pd.DataFrame
    units: dict[str, str]  # what stands between each heading and its first figure
    notes: int  # how many rows of text stand before or after the figures


def data_rows(
    table: pd.DataFrame,
    figures: Sequence[str],
    age: str | None,
    titles: Sequence[str],
    remarks: list[str],
) -> Body:
    """Leave out units, repeated headers, footnotes and the rows that total all ages.

    The first of `figures` is the events, if there are any.
    """
    filled = np.zeros(len(table), np.int16)
    for name in table:
        filled += ~blank(table[name])
    numbers = [_rows_with_numbers(table[name]) for name in figures]
    keep = np.any(numbers, axis=0) if figures else np.zeros(len(table), bool)
    if figures and not keep.all():
        stated = [where(table[name], lambda c: c != "" and is_withheld(c)) for name in figures]
        keep |= np.all(stated, axis=0)
    if age is not None and not keep.all():
        aged = where(table[age], lambda cell: read_band(cell) or looks_like_a_date(cell))
        if figures:  # a footnote's number is no age
            worded = np.any([where(table[name], _is_text) for name in figures], axis=0)
            is_below = np.maximum.accumulate(keep[::-1])[::-1] == 0
            aged &= ~(worded & is_below & where(table[age], is_bare))
        keep |= aged
    if age is None or not figures:
        keep |= filled >= max(2, len(table.columns) - len(figures))
        heading = next(iter(figures or table))
        keep &= (table[heading] != heading).to_numpy()
    if len(figures) > 1 and all(map(year_of, figures)):  # the header, repeated
        keep &= ~np.all([(each(table[n], folded) == folded(n)).to_numpy() for n in figures], axis=0)
    table, headed = _sections(table, keep, filled, titles, remarks)
    keep &= ~headed
    if not keep.any():
        return Body(table[keep], {}, 0)
    first = keep.argmax()
    last = len(keep) - keep[::-1].argmax()
    units = {str(name): " ".join(map(str, table[name].iloc[:first])) for name in table}
    table = _merged_cells_filled(table, keep, figures, age, remarks)
    total = _totals(table, keep, age)
    # With no counts by stratum, keep the total rows, since an SMR needs their counts.
    if figures and not numbers[0][keep & ~total].any():
        total &= ~numbers[0]
    aside = ~keep & ~headed & (filled > 0)
    skipped = table.index[first:last][aside[first:last]]
    if len(skipped):
        remarks.append(f"Left out, with no figures: row {listed(skipped, most=5)}.")
    if total.any():
        remarks.append(f"Left out, as a total: row {listed(table.index[total], most=5)}.")
    return Body(table_cells.chosen(table, keep & ~total), units, int(aside.sum()) - len(skipped))


def _is_text(cell: object) -> bool:
    return isinstance(cell, str) and not is_number(cell) and not is_withheld(cell)


def _sections(
    table: pd.DataFrame, keep: Rows, filled: np.ndarray, titles: Sequence[str], remarks: list[str]
) -> tuple[pd.DataFrame, Rows]:
    """Make a column of each kind of heading row, such as Males. Also say which rows they were."""
    data = keep & (filled > 1)
    headed = np.zeros(len(table), bool)
    if not data.any():
        return table, headed
    end = len(data) - data[::-1].argmax()
    found: dict[str, dict[int, str]] = {}
    lone = np.flatnonzero(filled[:end] == 1)
    is_own = {name: len(lone) and not blank(table[name])[data].all() for name in table}
    for row, record in zip(lone.tolist(), table.iloc[lone].to_numpy(object).tolist(), strict=True):
        ((name, cell),) = [(n, c) for n, c in zip(table, record, strict=True) if c != ""]
        text = re.sub(r"^(sex|gender|year) ?[:=]? *|:$", "", table_cells.as_label(cell), flags=re.I)
        # A label in a column of its own is a merged cell.
        if not is_own[name]:
            continue
        if year_of(text):
            kind = YEAR
        elif sex_of(text):
            kind = SEX
        elif keep[row] or is_number(cell):
            continue
        else:
            kind = "age" if read_band(text) else "group"
        found.setdefault(kind, {})[row] = text
    if SEX in found and set(map(sex_of, found[SEX].values())) == {"total"}:
        found["group"] = dict(sorted((found.get("group", {}) | found.pop(SEX)).items()))
    for kind, rows in found.items():
        if min(rows) > data.argmax() and titles and kind_of_labels([titles[-1]]) == kind:
            rows = {-1: titles[-1]} | rows  # the first section's heading is above the header
        places = np.searchsorted(list(rows), np.arange(len(table)), side="right") - 1
        if places[data].min() < 0 or (kind == "group" and len(np.unique(places[data])) < 2):
            continue
        name = kind if kind not in map(folded, table) else f"{kind} (heading)"
        table = table.assign(**{name: table_cells.from_codes(places.clip(0), list(rows.values()))})
        headed[[row for row in rows if row >= 0]] = True
        remarks.append(
            f"The heading rows {listed(dict.fromkeys(rows.values()), 4)} became the column "
            f"{name!r}."
        )
    return table, headed


def _totals(table: pd.DataFrame, keep: Rows, age: str | None) -> Rows:
    """Which of the kept rows total all ages."""
    total = np.zeros(len(table), bool)
    for heading in (heading for heading in table if folded(heading) == "notes"):
        total |= where(table[heading], lambda cell: cell == "Total")
    if age is not None:
        whole = where(table[age], is_total)
        if not whole[keep].all():
            total |= whole
        ageless = keep & blank(table[age])
        if ageless.any():
            for heading in table:
                total[ageless] |= where(table[heading][ageless].astype(object), is_total)
    return total & keep


def _merged_cells_filled(
    table: pd.DataFrame, keep: Rows, figures: Sequence[str], age: str | None, remarks: list[str]
) -> pd.DataFrame:
    """Repeat a label that is written once for a block of rows, in its first or just above."""
    names = [name for name in table if name not in figures]
    first = keep.argmax()
    sparse = [name for name in names if blank(table[name])[keep].mean() >= 0.4]
    filled = {n: _filled_down(table[n]) for n in sparse if not blank(table[n])[: first + 1].all()}
    if not filled:
        return table
    labels = table[names].astype(object)
    dense = [
        name for name in names if name not in sparse and (name == age or _repeats(labels[name]))
    ]
    # The blanks in a final total row are not merged cells, so they are not filled.
    last = len(keep) - 1 - keep[::-1].argmax()
    closing = (np.arange(len(table)) == last) & any(map(is_total, labels.iloc[last]))
    before = labels.loc[keep & ~closing, dense]
    # Do not fill if the other labels already tell the rows apart, unless each sparse label
    # appears just where another column changes, as a region's name does beside its code.
    starts = [(before[name] != before[name].shift()).tolist() for name in dense]
    named = all((labels.loc[before.index, name] != "").tolist() in starts for name in filled)
    needless = dense and not before.duplicated().any() and not named
    if needless or before.assign(**filled).duplicated().any():
        return table
    remarks.append(f"Blanks in {listed(map(repr, filled))} were filled from the row above.")
    return table.assign(**{name: new.mask(closing, labels[name]) for name, new in filled.items()})


def _repeats(column: pd.Series) -> bool:
    """Whether a column's values repeat, as labels do and rates or remarks do not."""
    return bool(column.nunique() <= (len(column) + 1) / 2 + 1 and column.duplicated().any())


def _filled_down(column: pd.Series) -> pd.Series:
    last_written = np.maximum.accumulate(np.where(blank(column), 0, np.arange(len(column))))
    return pd.Series(column.to_numpy(object)[last_written], column.index, dtype=object)
