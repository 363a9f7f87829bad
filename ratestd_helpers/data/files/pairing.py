"""Which columns two files share, and how their labels go together."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import RatestdError, listed
from ..labels import SEX, YEAR, kind_of_heading, kind_of_labels, sex_of, year_of
from ..words import folded, heading_words, is_total
from . import cells, headings
from .age_column import AS_WRITTEN
from .headings import FIGURES
from .reshaping import is_flag

BAND, ROW, COUNT = " age", " row", " count"  # for working columns. No heading begins with a space.
_SAMPLE = 5000


@dataclass(frozen=True)
class Pair:
    ours: str
    theirs: str
    kind: str
    key: Callable[[object], str]  # makes the two spellings of a label equal
    overlap: float  # the share of our labels that they have


def _plain(label: object) -> str:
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
    kind = kind_of_heading(column.name) or kind_of_labels(cells.distinct(column)[:_SAMPLE])
    return kind if kind in (SEX, YEAR) else ""


def label_columns(table: pd.DataFrame) -> list[str]:
    """Those that could name a group."""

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
        return len(cells.distinct(table[name])) == 1
    return bool(table.groupby([*others], observed=True, sort=False)[name].nunique().max() <= 1)


def pairs(
    ours: pd.DataFrame, theirs: pd.DataFrame, names: Sequence[str], remarks: list[str]
) -> list[Pair]:
    """`names` are the two files'."""
    own = [
        {name: cells.distinct(table[name]) for name in label_columns(table)}
        for table in (ours, theirs)
    ]
    kinds = [
        {name: kind_of(table[name]) for name in labels}
        for table, labels in zip((ours, theirs), own, strict=True)
    ]
    found, unfit = [], []
    for one, mine in own[0].items():
        for other, yours in own[1].items():
            kind = kinds[0][one] if kinds[0][one] == kinds[1][other] else ""
            is_named = bool(kind) or heading_words(one) == heading_words(other)
            key, overlap = _best_key(mine, yours, kind)
            are_words = not cells.is_numeric(ours[one]) and _plain(mine[0]) not in ("", "total")
            if overlap and (is_named or are_words and overlap >= 0.5):
                found.append((is_named, Pair(one, other, kind, key, overlap)))
            elif is_named:
                unfit.append((one, other))
    kept: list[Pair] = []
    for _, pair in sorted(found, key=lambda each: (-each[1].overlap, not each[0])):
        is_taken = any(pair.ours == k.ours or pair.theirs == k.theirs for k in kept)
        is_twin = pair.overlap < 1 and any(
            follows(ours, pair.ours, [k.ours])
            and k.overlap > pair.overlap
            and len(own[0][k.ours]) > 1
            for k in kept
        )
        kept += [pair] * (not is_taken and not is_twin)
    for one, other in unfit:
        mine, yours = own[0][one], own[1][other]
        if any(one == k.ours or other == k.theirs for k in kept) or [*map(_plain, mine)] == [
            "total"
        ]:
            continue
        said = (
            f"{names[0]} has {listed(map(repr, mine), 3)} in {one!r}, and {names[1]} has "
            f"{listed(map(repr, yours), 3)} in {other!r}."
        )
        is_one_year = kinds[1][other] == YEAR and len(yours) == 1
        is_twin = len(mine) > 1 and any(follows(ours, one, [k.ours]) for k in kept)
        if len(mine) == len(yours) == 1 or is_one_year:
            remarks += [f"{said} They were joined all the same."] * (not headings.names_a_unit(one))
        elif not is_twin and [*map(_plain, yours)] != ["total"]:
            raise RatestdError(f"{said} Give them the same labels, or rename one of the columns.")
    return kept


def _best_key(
    mine: Sequence[object], yours: Sequence[object], kind: str
) -> tuple[Callable[[object], str], float]:
    keys = {SEX: [_sex], YEAR: [_year]}.get(kind, [folded, _plain, _without_code])
    best: tuple[Callable[[object], str], float] = (keys[0], 0.0)
    for key in keys:
        own, other = ({*map(key, labels)} for labels in (mine, yours))
        is_distinct = key is keys[0] or len(other) == len({*map(folded, yours)})
        if is_distinct and (overlap := len(own & other) / len(own)) > best[1]:
            best = key, overlap
        if best[1] == 1:
            break
    return best


def codes(
    pair: Pair, ours: pd.DataFrame, theirs: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray, list[object]]:
    """Each row's place among the labels of both files, spelled as the first spells them."""
    places: dict[str, int] = {}
    labels: list[object] = []
    found = []
    for column in (ours[pair.ours], theirs[pair.theirs]):
        own, kinds = cells.coded(column)
        place = np.zeros(len(kinds), int)
        for code in pd.unique(own).tolist():
            place[code] = places.setdefault(pair.key(kinds[code]), len(places))
            labels += [kinds[code]] * (len(labels) < len(places))
        found.append(place[own])
    return found[0], found[1], labels
