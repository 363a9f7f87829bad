"""Several rows for one group and stratum: parts to add up, a total, or the same people again."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..data.words import heading_words, is_total
from ..errors import RatestdError, listed
from .columns import Codes, Mask, marked, paired
from .notes import Note
from .rows import Rows

# Nobody is in two classes of these at once, even if the classes are the same size.
_PARTS_PEOPLE = re.compile(
    r"\b(sex|gender|years?|period|race|ethnicity|origin|region|county|state|area|town|city"
    r"|country|district|province|population)\b|^group$"
)
_PARTS_EVENTS = re.compile(r"\b(causes?|icd\w*|diagnos[ie]s|diseases?|intent|mechanism|cancer)\b")
_NO_LABEL = re.compile(r"\b(rates?|interval|error|lower|upper|percent|notes?|deaths|cases)\b|%")
_NEARLY_ALL = 0.9


def settle(rows: Rows, counted: bool) -> Rows:
    """Leave rows that can be added up, and note the adding. `counted` rows are real people."""
    if not _crowded(rows.cell).any():
        return rows
    columns = _splitting(rows)
    for name in columns:
        rows = _prefer_totals(rows, name)
    if (several := _crowded(rows.cell)).any():
        rows = _prefer_sums(rows, several)
    if not (several := _crowded(rows.cell)).any():
        return rows
    columns = [name for name in columns if _varies(rows.cell, _codes(rows, name))]
    if counted:
        _refuse_double_counting(rows, columns)
        rows = _void_repeats(rows, columns)
    over = f"Summed over {listed(columns)}." if columns else "Rows of one stratum were added up."
    return rows.noted(Note(over, rows.having(several)), _uneven(rows))


def _crowded(key: Codes) -> Mask:
    key = pd.factorize(key)[0] if key.max(initial=0) > 4 * len(key) else key
    return np.bincount(key)[key] > 1


def _codes(rows: Rows, name: str) -> Codes:
    codes: Codes = pd.factorize(rows.column(name), use_na_sentinel=False)[0]
    return codes


def _varies(key: Codes, codes: Codes) -> bool:
    return bool(paired(key, codes).max() + 1 > len(pd.unique(key)))


def _splitting(rows: Rows) -> list[str]:
    """The columns of labels that the caller did not name, and that tell such rows apart."""
    named = {*rows.groups, *rows.strata, *rows.figures[:3], *rows.figures._fields}
    table, found = rows.table, []
    for name in table.columns[~table.columns.duplicated(keep=False)]:
        words = heading_words(name)
        twin = str(name).endswith(" Code") and str(name).removesuffix(" Code") in table
        if name in named or twin or _NO_LABEL.search(words):
            continue
        codes = _codes(rows, name)
        known = _PARTS_PEOPLE.search(words) or _PARTS_EVENTS.search(words)
        repeats = codes.max() < len(codes) / 2 or not len(rows.strata.columns)
        whole = not pd.api.types.is_float_dtype(table[name])
        if (known or (repeats and whole)) and _varies(rows.cell, codes):
            found.append(name)
    return found


def _prefer_totals(rows: Rows, name: str) -> Rows:
    """Where a stratum has a row such as "Both sexes", use that alone."""
    total = marked(rows.column(name), is_total)
    part = ~total & np.isin(rows.cell, rows.cell[total])
    if not part.any():
        return rows
    label = rows.column(name).iloc[total.argmax()]
    note = Note(f"Used the '{label}' rows of {name}, and not their parts.", rows.having(part))
    return rows.noted(note).where(~part)


def _prefer_sums(rows: Rows, several: Mask) -> Rows:
    """A total may go by another name, as a country's among its regions. Its figures show it."""
    key = pd.factorize(rows.cell)[0]

    def half(values: np.ndarray) -> Mask:
        return np.asarray(np.isclose(2 * values, np.bincount(key, values)[key], rtol=1e-3))

    unknown = np.isnan(np.bincount(key, rows.events)[key])
    total = half(rows.at_risk) & (half(rows.events) | unknown) & (np.bincount(key)[key] > 2)
    total &= np.bincount(key, total)[key] == 1
    covered = np.bincount(key, total)[key] > 0
    peopled = several & (rows.at_risk > 0)
    if not (total & ~unknown).any() or not covered[peopled].all():
        return rows
    text = f"Rows such as {rows.named(int(total.argmax()))} total others, and were used alone."
    return rows.noted(Note(text, rows.having(total))).where(total | ~covered)


def _refuse_double_counting(rows: Rows, columns: list[str]) -> None:
    doubtful = [
        name
        for name in columns
        if _PARTS_EVENTS.search(heading_words(name))
        # With no strata named, such a column may be the strata, and equal sizes are no sign.
        or (len(rows.strata.columns) and not _PARTS_PEOPLE.search(heading_words(name)))
    ]
    key = rows.cell
    for name in columns:
        if name not in doubtful:
            key = paired(key, _codes(rows, name))
    twins = paired(key, pd.factorize(rows.at_risk, use_na_sentinel=False)[0])
    several = _crowded(key) & (rows.at_risk > 0)
    if doubtful and several.any() and _crowded(twins)[several].mean() >= _NEARLY_ALL:
        names = [name for name in doubtful if _varies(twins, _codes(rows, name))] or doubtful
        raise RatestdError(
            f"The {rows.role} repeats each number at risk for every {listed(map(repr, names))}, so "
            "adding up its rows would count the same people twice. Name that column in by "
            "(--by), keep one of its values, or add up the events yourself."
        )


def _void_repeats(rows: Rows, columns: list[str]) -> Rows:
    """A row that is there twice, with nothing to tell the copies apart, is no new people."""
    key = paired(rows.cell, pd.factorize(rows.at_risk, use_na_sentinel=False)[0])
    for name in columns:
        key = paired(key, _codes(rows, name))
    repeated = _crowded(key) & (rows.at_risk > 0)
    if not repeated.any() or not len(rows.strata.columns):
        return rows
    found = np.flatnonzero(repeated)[::-1]
    first = dict(zip(rows.group[found], found, strict=True))
    last = dict(zip(key[found[::-1]], found[::-1], strict=True))

    def text(group: int) -> str:
        one, other = rows.named(first[group]), rows.named(last[key[first[group]]])
        return f"No rate: {one} and {other} repeat a stratum and its people. Remove one."

    spoiled = rows.having(repeated)
    return replace(rows.noted(Note(text, spoiled)), spoiled=spoiled)


def _uneven(rows: Rows) -> Note:
    cells, counts = np.unique(rows.cell, return_counts=True)
    per_group = pd.Series(counts).groupby(cells // len(rows.strata)).nunique()
    uneven = np.isin(np.arange(len(rows.groups)), per_group.index[per_group > 1])
    return Note("Some strata have fewer rows than others: check for missing or extra rows.", uneven)
