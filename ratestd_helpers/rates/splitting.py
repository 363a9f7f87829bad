"""Handling several rows for one group and stratum: parts, totals and duplicates."""

import math
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..data.sex_and_time import YEAR, kind_of_heading, parts_in_a_year
from ..data.words import CAUSE, PERSON_OR_TIME, PLACE, heading_words, is_unknown, total_test
from ..errors import NeedsOptions, listed
from .columns import Codes, Mask, marked, paired
from .notes import Note
from .rows import Rows

_NO_LABEL = re.compile(r"\b(rates?|interval|error|lower|upper|percent|notes?|deaths|cases)\b|%")
_UNEVEN = "Some strata have fewer rows than others: check for missing or extra rows."
_FEW_ROWS = 4
_NEARLY_ALL = 0.9
_ROUNDING = 5  # agencies round small counts to fives, so parts may miss their total


def settle(rows: Rows, counted: bool) -> Rows:
    """Keep the rows that can be added up within each cell, and note that they were.

    With `counted`, also check that no people are counted twice.
    """
    if not _repeated(rows.cell).any():
        return rows
    columns = _splitting(rows)
    for name in columns:
        rows = _prefer_totals(_without_unknown(rows, name), name, columns)
    several = _repeated(rows.cell)
    if not several.any():
        return rows
    columns = [name for name in columns if _varies(rows.cell, _codes(rows, name))]
    if counted:
        rows = _counted_once(_void_repeats(rows, columns), columns)
    over = f"Summed over {listed(columns)}." if columns else "Rows of one stratum were added up."
    added = rows.having(several)
    if rows.spoiled is not None:
        added &= ~rows.spoiled
    uneven = _uneven(rows) & added if columns else np.zeros_like(added)
    return rows.noted(Note(over, added), Note(_UNEVEN, uneven))


def _repeated(key: Codes) -> Mask:
    """Which rows share their key with another."""
    key = pd.factorize(key)[0] if key.max(initial=0) > 4 * len(key) else key
    return (np.bincount(key) > 1)[key]


def _codes(rows: Rows, name: str) -> Codes:
    codes: Codes = pd.factorize(rows.column(name), use_na_sentinel=False)[0]
    return codes


def _varies(key: Codes, codes: Codes) -> bool:
    """Whether the codes differ among any rows that share a key."""
    return bool(paired(key, codes).max() + 1 > len(pd.unique(key)))


def _splitting(rows: Rows) -> list[str]:
    """The columns of labels that the caller did not name, and that tell such rows apart."""
    named = {*rows.groups, *rows.strata, *rows.figures.columns, *rows.figures._fields}
    table = rows.table
    found = []
    for name in table.columns[~table.columns.duplicated(keep=False)]:
        words = heading_words(name)
        is_a_code = str(name).endswith(" Code") and str(name).removesuffix(" Code") in table
        figure = _NO_LABEL.search(words) and not re.search(r"\bcauses? of\b", words)
        if (
            name in named
            or is_a_code
            or figure
            or not pd.api.types.is_hashable(table[name].iloc[0])
        ):
            continue
        codes = _codes(rows, name)
        known = _parts_people(name) or CAUSE.search(words)
        repeats = codes.max() < len(codes) / 2 or not len(rows.strata.columns)
        whole = not pd.api.types.is_float_dtype(table[name])
        if (known or (repeats and whole)) and _varies(rows.cell, codes):
            found.append(name)
    return found


def _parts_people(name: str) -> bool:
    """Whether the heading names classes that share no people, such as places, sexes or years."""
    return any(kind.search(heading_words(name)) for kind in (PLACE, PERSON_OR_TIME))


def _without_unknown(rows: Rows, name: str) -> Rows:
    """Leave out the rows whose label in this column is unknown and that have no population."""
    unknown = marked(rows.column(name), is_unknown) & ~(rows.at_risk > 0)
    unknown &= np.isin(rows.cell, rows.cell[~unknown])
    note = Note(f"Leaves out events of unknown {name}.", rows.having(unknown))
    return rows.noted(note).where(~unknown)


def _prefer_totals(rows: Rows, name: str, columns: list[str]) -> Rows:
    """Where a stratum has a row such as "Both sexes", use that alone."""
    total = marked(rows.column(name), total_test(name))
    if total.any() and CAUSE.search(heading_words(name)):  # ALL is also a kind of leukaemia
        most = pd.Series(rows.events).groupby(rows.cell).transform("max").to_numpy()
        is_largest = (rows.events[total] >= most[total]).any()
        if not is_largest and not np.isnan(rows.events[total]).all():
            total[:] = False
    if not total.any():
        total = sum_of_the_rest(rows, name, columns)
    part = ~total & np.isin(rows.cell, rows.cell[total])
    if not part.any():
        return rows
    label = rows.column(name).iloc[total.argmax()]
    note = Note(f"Used the '{label}' rows of {name}, and not their parts.", rows.having(part))
    return rows.noted(note).where(~part)


def sum_of_the_rest(rows: Rows, name: str, columns: list[str]) -> Mask:
    """Find the rows of a label whose figures total the others', as a country's do its regions'."""
    codes = _codes(rows, name)
    sizes = np.bincount(codes, np.nan_to_num(rows.at_risk))
    largest: Mask = codes == sizes.argmax()
    # With regions and districts both listed, the rows add up to three times the country.
    levels = round(sizes.sum() / sizes.max()) if sizes.any() else 0
    if not 2 <= levels <= 4 or len(sizes) < 3 or np.sort(sizes)[-2] > _NEARLY_ALL * sizes.max():
        return np.zeros_like(largest)
    key = rows.cell
    for other in columns:
        if other != name and _varies(paired(key, codes), _codes(rows, other)):
            key = paired(key, _codes(rows, other))
    key = pd.factorize(key)[0]

    def miss(values: np.ndarray) -> np.ndarray:
        """By how much the largest label's figures miss being the total."""
        return np.asarray(np.abs(levels * values - np.bincount(key, values)[key])[largest])

    people = rows.at_risk[largest]
    events = rows.events[largest]
    fits = miss(rows.at_risk) <= 1e-3 * people
    fits &= ~(miss(rows.events) > _ROUNDING + 0.02 * events)
    # A few round numbers can add up by chance, so then the events must add up exactly.
    exact = (miss(rows.events) == 0) & (events > 0)
    telling = len(np.unique(people[fits])) >= 5 or exact.mean() >= 0.5
    return largest if telling and fits.mean() >= _NEARLY_ALL else np.zeros_like(largest)


def _counted_once(rows: Rows, columns: list[str]) -> Rows:
    """Refuse people who are repeated for each month or cause, unless they are known to be."""
    attrs = rows.table.attrs
    labels = {name: pd.unique(rows.column(name))[:400] for name in columns}
    parts = {name: parts_in_a_year(name, labels[name]) for name in columns}
    brief = [name for name in columns if parts[name] and not attrs.get("is_person_time")]
    yearly = [name for name in columns if not parts[name] and kind_of_heading(name) == YEAR]
    doubtful = [name for name in columns if _may_repeat_people(rows, name) and not parts[name]]
    is_one = attrs.get("is_one_population")
    repeated = [name for name in doubtful if _repeats_people(rows, columns, doubtful, name)]
    # A file's heading tells people from person-time. In any other table, only repeats do.
    repeated += [
        n for n in brief if "is_person_time" in attrs or _repeats_people(rows, columns, brief, n)
    ]
    if is_one:
        key = _key(rows, [name for name in columns if name not in [*repeated, *brief, *yearly]])
        return replace(rows, at_risk=rows.at_risk / np.bincount(key)[key])
    if not repeated:
        return rows
    years = math.prod(len(labels[name]) / max(parts[name], 1) for name in [*brief[:1], *yearly[:1]])
    # A few days or weeks may each stand for a longer time, so they do not say what is covered.
    is_sure = all(parts[name] <= 12 or len(labels[name]) >= parts[name] for name in brief)
    raise NeedsOptions(
        f"The {rows.role} repeats each number at risk for every {listed(map(repr, repeated))}, so "
        "adding up its rows would count the same people twice. Name that column in by (--by), or "
        "keep one of its values. To add up the events and count the people once, say how many "
        "years the events cover, with --years (in Python, years= of rs.read_table).",
        years=float(f"{years:.4g}") if is_sure else None,
    )


def _may_repeat_people(rows: Rows, name: str) -> bool:
    """Whether the classes in a column could be the same people, as those of causes are."""
    words = heading_words(name)
    if CAUSE.search(words):
        return True
    # With no strata named, such a column may be the strata, and equal sizes prove nothing.
    if not len(rows.strata.columns):
        return False
    return not _parts_people(name) or words == "group"


def _key(rows: Rows, columns: list[str]) -> Codes:
    """Number the rows by their cell and their labels in these columns."""
    key = rows.cell
    for name in columns:
        key = paired(key, _codes(rows, name))
    return key


def _repeats_people(rows: Rows, columns: list[str], doubtful: list[str], name: str) -> bool:
    """Whether nearly every number at risk is repeated for the labels in the column `name`."""
    key = _key(rows, [each for each in columns if each not in doubtful])
    same_people = paired(key, pd.factorize(rows.at_risk, use_na_sentinel=False)[0])
    several = _repeated(key) & (rows.at_risk > 0)
    are_repeats = several.any() and _repeated(same_people)[several].mean() >= _NEARLY_ALL
    return bool(are_repeats) and _varies(same_people, _codes(rows, name))


def _void_repeats(rows: Rows, columns: list[str]) -> Rows:
    """Give no rate to a group in which two rows have the same labels and number at risk."""
    key = paired(rows.cell, pd.factorize(rows.at_risk, use_na_sentinel=False)[0])
    for name in columns:
        key = paired(key, _codes(rows, name))
    repeated = _repeated(key) & (rows.at_risk > 0)
    # In a list with a row for each person, many rows are alike.
    if not columns:
        repeated &= np.bincount(rows.cell)[rows.cell] <= _FEW_ROWS
    is_a_list = np.nanmax(rows.at_risk, initial=0) <= 1
    if not repeated.any() or is_a_list or not len(rows.strata.columns):
        return rows
    found = np.flatnonzero(repeated)[::-1]
    first = dict(zip(rows.group[found], found, strict=True))
    last = dict(zip(key[found[::-1]], found[::-1], strict=True))

    def text(group: int) -> str:
        one = rows.named(first[group])
        other = rows.named(last[key[first[group]]])
        both = f"two copies of {one}" if one == other else f"{one} and {other}"
        return f"No rate: {both} repeat a stratum and its people. Remove one."

    spoiled = rows.having(repeated)
    return replace(rows.noted(Note(text, spoiled)), spoiled=spoiled)


def _uneven(rows: Rows) -> Mask:
    """The groups in which some strata have more rows than others."""
    cells, counts = np.unique(rows.cell, return_counts=True)
    per_group = pd.Series(counts).groupby(cells // len(rows.strata)).nunique()
    return np.isin(np.arange(len(rows.groups)), per_group.index[per_group > 1])
