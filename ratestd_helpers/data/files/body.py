"""The cells under a header, and which of their rows are data."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import RatestdError, listed
from ..ages import is_bare, read_band
from ..excel_dates import looks_like_a_date
from ..sex_and_time import AGE, SEX, YEAR, is_time, kind_of_labels, sex_of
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
Sections = dict[str, dict[int, str]]  # the labels of heading rows, by their kind and their place
_REPORTED = 200_000  # rows between two reports of progress


def columns_of(
    records: Iterable[Record],
    width: int,
    first: int,
    name: str,
    remarks: list[str],
    aside: list[str],
    progress: Callable[[int], None],
) -> list[pd.Series]:
    """Each column, indexed by its rows' numbers in the file, which start at `first`."""
    kept = []
    numbers = []
    cut = []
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
            if any(cell != "" and is_number(cell) for cell in record[width:]):
                cut.append(row)
            record = _fitted(record, width, row, name)
        if record.count("") < width:
            kept.append(record)
            numbers.append(row)
    if cut:
        aside.append(f"Left out, as past the last heading: figures in row {listed(cut, 5)}.")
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


def as_table(columns: Sequence[pd.Series]) -> pd.DataFrame:
    """The columns under their numbers, with each cell of text trimmed."""
    tidy = (
        column if table_cells.is_numeric(column) else each(column, trimmed) for column in columns
    )
    return pd.DataFrame(dict(enumerate(tidy, 1)), copy=False)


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


@dataclass(frozen=True)
class Marked:
    """Which of a table's rows could be data."""

    keep: Rows
    filled: np.ndarray  # how many cells, in each row
    counted: Rows  # those that have a number in the first column of figures


def marked(table: pd.DataFrame, figures: Sequence[str], age: str | None) -> Marked:
    """Tell the rows of data from units, repeated headers and footnotes."""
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
        # A case may lack some of its labels.
        keep |= filled >= max(
            2, len(table.columns) - len(figures) if figures else len(table.columns) // 2
        )
        heading = next(iter(figures or table))
        keep &= (table[heading] != heading).to_numpy()
    if len(figures) > 1 and all(map(is_time, figures)):  # the header, repeated
        keep &= ~np.all([(each(table[n], folded) == folded(n)).to_numpy() for n in figures], axis=0)
    return Marked(keep, filled, numbers[0] if figures else keep)


def data_rows(
    table: pd.DataFrame,
    figures: Sequence[str],
    age: str | None,
    titles: Sequence[str],
    sections: Mapping[str, Mapping[str, str]],
    merged: Sequence[str],
    remarks: list[str],
    aside: list[str],
) -> Body:
    """Leave out units, repeated headers, footnotes and the rows that total all ages.

    The first of `figures` is the events, if there are any. `sections` has the kinds of heading
    rows, with what their labels mean, and `merged` the columns whose blanks repeat a label.
    """
    rows = marked(table, figures, age)
    found = _stated_sections(table, rows, titles, sections)
    ages_in_rows = _section_name(AGE, table) if AGE in found else None
    headed = np.zeros(len(table), bool)
    for kind, own in found.items():
        headed[[row for row in own if row >= 0]] = True
        remarks.append(
            f"The heading rows {listed(dict.fromkeys(own.values()), 4)} became the column "
            f"{_section_name(kind, table)!r}."
        )
    keep = rows.keep & ~headed
    if not keep.any():
        return Body(table[keep], {}, 0)
    table = with_sections(table, found)
    first = keep.argmax()
    last = len(keep) - keep[::-1].argmax()
    units = {str(name): " ".join(map(str, table[name].iloc[:first])) for name in table}
    if merged:
        closing = _closing_total(table, keep, figures)
        table = table.assign(
            **{n: _filled_down(table[n]).mask(closing, table[n].astype(object)) for n in merged}
        )
        remarks.append(f"Blanks in {listed(map(repr, merged))} were filled from the row above.")
    total = _totals(table, keep, age or ages_in_rows)
    # With no counts by stratum, keep the total rows, since an SMR needs their counts.
    if figures and not rows.counted[keep & ~total].any():
        total &= ~rows.counted
    unused = ~keep & ~headed & (rows.filled > 0)
    skipped = table.index[first:last][unused[first:last]]
    if len(skipped):
        aside.append(f"Left out, with no figures: row {listed(skipped, most=5)}.")
    if total.any():
        aside.append(f"Left out, as a total: row {listed(table.index[total], most=5)}.")
    return Body(table_cells.chosen(table, keep & ~total), units, int(unused.sum()) - len(skipped))


def _is_text(cell: object) -> bool:
    return isinstance(cell, str) and not is_number(cell) and not is_withheld(cell)


def _lone_labels(table: pd.DataFrame, rows: Marked) -> dict[int, str]:
    """The label in each row that has nothing else, and so may head those under it."""
    data = rows.keep & (rows.filled > 1)
    end = len(data) - data[::-1].argmax() if data.any() else 0
    lone = np.flatnonzero(rows.filled[:end] == 1)
    # A label in a column of its own is a merged cell.
    is_own = {name: len(lone) and not blank(table[name])[data].all() for name in table}
    found = {}
    for row, record in zip(lone.tolist(), table.iloc[lone].to_numpy(object).tolist(), strict=True):
        ((name, cell),) = [(n, c) for n, c in zip(table, record, strict=True) if c != ""]
        text = re.sub(r"^(sex|gender|year) ?[:=]? *|:$", "", table_cells.as_label(cell), flags=re.I)
        if is_own[name]:
            found[row] = text
    return found


def only_heads_blocks(table: pd.DataFrame, name: str) -> bool:
    """Whether a column's ages all stand alone in their rows, over rows with other labels."""
    sample = table.head(2000)
    aged = where(sample[name].astype(object), read_band)
    others = np.any([~blank(sample[heading]) for heading in sample if heading != name], axis=0)
    return bool(aged.any() and not (aged & others).any() and (others & ~blank(sample[name])).any())


def _section_kind(text: str, is_data: bool) -> str:
    if is_time(text):
        return YEAR
    if sex_of(text):
        return SEX
    if is_data or is_number(text):
        return ""
    return AGE if read_band(text) else "group"


def _from_the_top(
    own: dict[int, str], kind: str, first: int, titles: Sequence[str]
) -> dict[int, str]:
    """The heading rows of one kind, of which the first may stand above the header."""
    if min(own, default=first + 1) > first and titles and kind_of_labels([titles[-1]]) == kind:
        return {-1: titles[-1]} | own
    return own


def likely_sections(table: pd.DataFrame, rows: Marked, titles: Sequence[str]) -> Sections:
    """A guess at the rows that head a block of others, as Males does."""
    data = np.flatnonzero(rows.keep & (rows.filled > 1))
    found: Sections = {}
    for row, text in _lone_labels(table, rows).items():
        if kind := _section_kind(text, rows.keep[row]):
            found.setdefault(kind, {})[row] = text
    if SEX in found and set(map(sex_of, found[SEX].values())) == {"total"}:
        totalled = AGE if AGE in found and "group" not in found else "group"
        found[totalled] = dict(sorted((found.get(totalled, {}) | found.pop(SEX)).items()))
    likely = {}
    for kind, own in found.items():
        own = _from_the_top(own, kind, data[0], titles)
        places = np.searchsorted(list(own), data, side="right") - 1
        if places[0] >= 0 and (kind != "group" or places[-1] > places[0]):
            likely[kind] = own
    return likely


def _stated_sections(
    table: pd.DataFrame,
    rows: Marked,
    titles: Sequence[str],
    meanings: Mapping[str, Mapping[str, str]],
) -> Sections:
    """The heading rows of each stated kind."""
    if not meanings:
        return {}
    found: Sections = {kind: {} for kind in meanings}
    for row, text in _lone_labels(table, rows).items():
        stated = [kind for kind in meanings if folded(text) in meanings[kind]]
        kind = stated[0] if stated else _section_kind(text, rows.keep[row])
        if kind and kind not in found:
            # An unread label must not leave its figures under the heading before it.
            begun = [other for other in found if found[other] or (other == AGE and is_total(text))]
            kind = "group" if "group" in found else begun[-1] if begun else ""
        if kind:
            found[kind][row] = meanings[kind].get(folded(text), text)
    first = int((rows.keep & (rows.filled > 1)).argmax())
    for kind, own in found.items():
        found[kind] = _from_the_top(own, kind, first, titles)
        if min(found[kind], default=first + 1) > first:
            raise RatestdError(
                f'The layout has {kind!r} in "sections", but no such label stands alone in a row '
                'above the first figures. Take it out, or say what the label is in "means".'
            )
    return found


def _section_name(kind: str, table: pd.DataFrame) -> str:
    return kind if kind not in map(folded, table) else f"{kind} (heading)"


def with_sections(table: pd.DataFrame, sections: Sections) -> pd.DataFrame:
    """The table with a column for each kind of heading row."""
    for kind, own in sections.items():
        places = np.searchsorted(list(own), np.arange(len(table)), side="right") - 1
        column = table_cells.from_codes(places.clip(0), list(own.values()))
        table = table.assign(**{_section_name(kind, table): column})
    return table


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


def _closing_total(table: pd.DataFrame, keep: Rows, figures: Sequence[str]) -> Rows:
    """A total of the whole table in its last row, whose blanks are no merged cells."""
    closing = np.zeros(len(table), bool)
    labels = table.drop(columns=list(figures))[keep]
    last = labels.iloc[-1]
    # A total that every row has, such as "Citizenship - total", closes nothing.
    if not any(is_total(cell) and (labels[name] != cell).any() for name, cell in last.items()):
        return closing
    alike = np.all([(labels[name] == cell).to_numpy() for name, cell in last.items()], axis=0)
    ends_every_block = alike[:-1].any() and not alike[-2]
    closing[np.flatnonzero(keep)[-1]] = not ends_every_block
    return closing


def likely_merged(
    table: pd.DataFrame, keep: Rows, figures: Sequence[str], age: str | None
) -> list[str]:
    """A guess at the columns whose labels are written once for a block of rows."""
    if not keep.any():
        return []
    names = [name for name in table if name not in figures]
    first = keep.argmax()
    sparse = [name for name in names if blank(table[name])[keep].mean() >= 0.4]
    filled = {n: _filled_down(table[n]) for n in sparse if not blank(table[n])[: first + 1].all()}
    if not filled:
        return []
    labels = table[names].astype(object)
    dense = [
        name for name in names if name not in sparse and (name == age or repeats(labels[name]))
    ]
    before = labels.loc[keep & ~_closing_total(table, keep, figures), dense]
    # Do not fill if the other labels already tell the rows apart, unless each sparse label
    # appears just where another column changes, as a region's name does beside its code, or
    # only at the top and before the ages.
    starts = [(before[name] != before[name].shift()).tolist() for name in dense]
    written = {name: (labels.loc[before.index, name] != "").tolist() for name in filled}
    leading = names[: names.index(age)] if age in names else []
    named = all(own in starts or (n in leading and not any(own[1:])) for n, own in written.items())
    needless = dense and not before.duplicated().any() and not named
    return [] if needless or before.assign(**filled).duplicated().any() else list(filled)


def repeats(column: pd.Series) -> bool:
    """Whether a column's values repeat, as labels do and rates or remarks do not."""
    return bool(column.nunique() <= (len(column) + 1) / 2 + 1 and column.duplicated().any())


def _filled_down(column: pd.Series) -> pd.Series:
    last_written = np.maximum.accumulate(np.where(blank(column), 0, np.arange(len(column))))
    return pd.Series(column.to_numpy(object)[last_written], column.index, dtype=object)
