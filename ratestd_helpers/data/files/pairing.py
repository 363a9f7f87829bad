"""Which columns two files share, and how their labels go together."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from ..sex_and_time import SEX, YEAR, kind_of_heading, kind_of_labels, sex_of, year_of, years_in
from ..words import folded, heading_words, is_total
from . import headings, table_cells
from .headings import FIGURES
from .reshaping import is_flag

# Working columns. No heading begins with a space.
BAND = " age"
ROW = " row"
COUNT = " count"
AS_WRITTEN = "age as written"
_SAMPLE = 5000


@dataclass(frozen=True)
class Pair:
    """A column of the events and a column of the people that label the same thing."""

    ours: str
    theirs: str
    kind: str
    key: Callable[[object], str]  # makes the two spellings of a label equal
    overlap: float  # the share of our labels that they have


def _plain(label: object) -> str:
    """A label without its case, accents, punctuation or leading zeros."""
    if is_total(label):
        return "total"
    letters = unicodedata.normalize("NFKD", folded(label).replace("&", "and"))
    return re.sub(r"^0+(?=\d+$)", "", "".join(filter(str.isalnum, letters)))


def _without_code(label: object) -> str:
    return _plain(re.sub(r"^\w*\d\w*[ :.-]+(?=[^\W\d])| *[(\[][^()]*[)\]]$", "", str(label)))


def _sex(label: object) -> str:
    return sex_of(label) or _plain(label)


def _year(label: object) -> str:
    return year_of(label) or _plain(label)


def kind_of(column: pd.Series) -> str:
    """What a column holds: SEX or YEAR, or "" if it is neither."""
    kind = kind_of_heading(column.name) or kind_of_labels(table_cells.distinct(column)[:_SAMPLE])
    return kind if kind in (SEX, YEAR) else ""


def label_columns(table: pd.DataFrame) -> list[str]:
    """The columns that could name a group."""

    def is_a_figure(name: str) -> bool:
        words = heading_words(name)
        is_derived = headings.is_derived(name) and not re.search(r"\b(code|id|causes?)\b", words)
        if table[name].dtype.kind == "f" or name.endswith("(unused)") or is_derived:
            return True
        return table[name].dtype.kind in "iu" and bool(headings.role_of(name))

    own = (name for name in table if name not in ("age", AS_WRITTEN, *FIGURES))
    return [n for n in own if kind_of_heading(n) != "age" and not is_flag(n) and not is_a_figure(n)]


def follows(table: pd.DataFrame, name: str, others: Sequence[str]) -> bool:
    """Whether the other columns settle this one, as a district's code settles its name."""
    if not others:
        return len(table_cells.distinct(table[name])) == 1
    return bool(table.groupby(list(others), observed=True, sort=False)[name].nunique().max() <= 1)


def pairs(
    ours: pd.DataFrame, theirs: pd.DataFrame, names: Sequence[str], remarks: list[str]
) -> list[Pair]:
    """The pairs of columns on which two tables are to be joined. `names` are their files'."""
    our_file, their_file = names
    our_labels = {name: table_cells.distinct(ours[name]) for name in label_columns(ours)}
    their_labels = {name: table_cells.distinct(theirs[name]) for name in label_columns(theirs)}
    our_kinds = {name: kind_of(ours[name]) for name in our_labels}
    their_kinds = {name: kind_of(theirs[name]) for name in their_labels}
    by_heading = []
    by_content = []
    unfit = []
    for one, mine in our_labels.items():
        for other, yours in their_labels.items():
            kind = our_kinds[one] if our_kinds[one] == their_kinds[other] else ""
            is_named = bool(kind) or heading_words(one) == heading_words(other)
            key, overlap = _best_key(mine, yours, kind)
            are_words = not table_cells.is_numeric(ours[one]) and _plain(mine[0]) not in (
                "",
                "total",
            )
            if is_named and overlap:
                by_heading.append(Pair(one, other, kind, key, overlap))
            elif is_named:
                unfit.append((one, other))
            elif are_words and overlap >= 0.5:
                by_content.append(Pair(one, other, kind, key, overlap))
    kept: list[Pair] = []
    # The sort is stable, so that a shared heading wins a tie.
    for pair in sorted([*by_heading, *by_content], key=lambda pair: -pair.overlap):
        is_taken = any(pair.ours == k.ours or pair.theirs == k.theirs for k in kept)
        is_redundant = pair.overlap < 1 and any(
            follows(ours, pair.ours, [k.ours])
            and k.overlap > pair.overlap
            and len(our_labels[k.ours]) > 1
            for k in kept
        )
        if not is_taken and not is_redundant:
            kept.append(pair)
    for one, other in unfit:
        mine = our_labels[one]
        yours = their_labels[other]
        is_taken = any(one == k.ours or other == k.theirs for k in kept)
        if is_taken or list(map(_plain, mine)) == ["total"]:
            continue
        said = (
            f"{our_file} has {listed(map(repr, mine), 3)} in {one!r}, and {their_file} has "
            f"{listed(map(repr, yours), 3)} in {other!r}."
        )
        is_redundant = len(mine) > 1 and any(follows(ours, one, [k.ours]) for k in kept)
        if len(yours) == 1 and (len(mine) == 1 or their_kinds[other] == YEAR):
            if not headings.names_a_unit(one):
                remarks.append(f"{said} They were joined all the same.")
        elif not is_redundant and list(map(_plain, yours)) != ["total"]:
            if our_kinds[one] == YEAR and len(mine) == 1:
                _suggest_middle_year(mine[0], yours, other, said)
            raise RatestdError(f"{said} Give them the same labels, or rename one of the columns.")
    return kept


def _suggest_middle_year(period: object, years: Sequence[object], heading: str, said: str) -> None:
    """Refuse events of a run of years beside yearly people, with the options that join them."""
    run = year_of(period)
    length = years_in(run)
    if length < 3:  # 2019-20 may be one financial year
        return
    middle = str(int(run[:4]) + length // 2)
    if middle in map(year_of, years):
        raise NeedsOptions(
            f"{said} Keep the people of the middle year (where= in Python). Then say how many "
            "years the events cover (years= in Python).",
            where=[f"{heading}={middle}"],
            years=length,
        )


def _best_key(
    mine: Sequence[object], yours: Sequence[object], kind: str
) -> tuple[Callable[[object], str], float]:
    """The way of comparing labels that matches most of ours, and the share that it matches."""
    keys = {SEX: [_sex], YEAR: [_year]}.get(kind, [folded, _plain, _without_code])
    best_key = keys[0]
    best_overlap = 0.0
    for key in keys:
        own = set(map(key, mine))
        other = set(map(key, yours))
        if key is not keys[0] and len(other) != len(set(map(folded, yours))):
            continue  # this key would make two of their labels one
        overlap = len(own & other) / len(own)
        if overlap > best_overlap:
            best_key = key
            best_overlap = overlap
        if best_overlap == 1:
            break
    return best_key, best_overlap


def codes(
    pair: Pair, ours: pd.DataFrame, theirs: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray, list[object]]:
    """Each row's place among the labels of both files, spelled as the first spells them."""
    places: dict[str, int] = {}
    labels: list[object] = []
    found = []
    for column in (ours[pair.ours], theirs[pair.theirs]):
        own, kinds = table_cells.coded(column)
        place = np.zeros(len(kinds), int)
        for code in pd.unique(own).tolist():
            key = pair.key(kinds[code])
            if key not in places:
                places[key] = len(labels)
                labels.append(kinds[code])
            place[code] = places[key]
        found.append(place[own])
    our_codes, their_codes = found
    return our_codes, their_codes, labels
