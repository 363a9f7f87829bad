"""Age bands: checking a table's own, and finding those that it shares with a standard."""

import math
from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np

from ..data.age_lists import overlap
from ..data.ages import TOP_CODED, Band, gaps, read_band, spans, without_overlaps
from ..errors import RatestdError, listed
from .columns import distinct
from .rows import Rows

_CEILING = 200


def width(band: Band) -> float:
    """How many years a band covers. An open band is given a distant end."""
    return min(band.last, _CEILING) - band.first + 1


def refuse_overlap(rows: Rows, age: str) -> None:
    """Raise if two age bands overlap within a group. Different groups' bands may overlap."""
    bands = [read_band(label) for label in rows.strata[age]]
    kinds = sorted(set(filter(None, bands)))
    pairs = [(a, b) for a, b in combinations(range(len(kinds)), 2) if kinds[a].overlaps(kinds[b])]
    if not pairs:
        return
    rest, others = distinct(rows.strata, [name for name in rows.strata if name != age])
    owner = rows.group * len(others) + rest[rows.stratum]
    kind = np.array([kinds.index(band) if band else -1 for band in bands])[rows.stratum]
    owners = [np.unique(owner[kind == number]) for number in range(len(kinds))]
    label = dict(zip(bands, rows.strata[age], strict=True))
    for a, b in pairs:
        if np.intersect1d(owners[a], owners[b], assume_unique=True).size:
            raise overlap(label[kinds[a]], label[kinds[b]], list(label.values()), rows.role)


def opened(ours: Sequence[Band], theirs: Collection[Band]) -> list[Band]:
    """Read a last band such as 99 or 95-104 as open, where it ends inside one of `theirs`."""
    end = max(band.last for band in ours)
    if end < TOP_CODED or not any(
        band.first <= end < math.inf and band.last == math.inf for band in theirs
    ):
        return list(ours)
    return [Band(band.first, math.inf) if band.last == end else band for band in ours]


def common(ours: Collection[Band], theirs: Collection[Band], role: str) -> list[Band]:
    """The narrowest bands, over the table's ages, that split no band of either side."""
    shared = [band for band in theirs if any(band.overlaps(own) for own in ours)]
    if theirs:
        _refuse_unmatched(ours, theirs, shared, role)
    merged = without_overlaps({*ours, *shared})
    if len(merged) == 1 and len(set(ours)) > 1 and len(set(shared)) > 1:
        raise RatestdError(
            f"The table's age bands ({_named(ours)}) share no boundary with the {role}'s "
            f"({_named(shared)}), so nothing can be adjusted. Use other bands, or another {role}."
        )
    return merged


def _refuse_unmatched(
    ours: Collection[Band], theirs: Collection[Band], shared: Collection[Band], role: str
) -> None:
    """Refuse a gap in the table's ages, ages that `theirs` lacks, and a band covered in part."""
    if holes := [gap for gap in gaps(ours) if any(gap.overlaps(band) for band in theirs)]:
        hole = holes[0]
        below = max(band for band in ours if band.last + 1 == hole.first)
        above = min(band for band in ours if band.first == hole.last + 1)
        remedy = "Add the missing rows, with 0 events if there were none."
        if hole.first == hole.last and above.last == math.inf:
            remedy = f"'Over {hole.first}' leaves that age out. If it is in, write '{hole.first}+'."
        elif all(band.first == band.last for band in ours):
            remedy += f" If {below.first} stands for {below.first}-{hole.last}, write it so."
        raise RatestdError(
            f"The table's age bands leave a gap between '{below}' and '{above}': no row covers "
            f"{_named(holes)}. {remedy}"
        )
    if beyond := _outside(ours, theirs):
        raise RatestdError(
            f"The table's ages {_named(beyond)} cannot be matched: the {role} covers only "
            f"{_named(spans(theirs))}. Leave those rows out, or use a {role} that has them."
        )
    if cut := _outside(shared, ours):
        band = cut[0]
        is_at_top = band.last > max(each.last for each in ours)
        overlapping = [each for each in ours if each.overlaps(band)]
        edge = max(overlapping) if is_at_top else min(overlapping)
        remedy = f"Leave out the rows for those ages, or use a {role} with narrower bands."
        if all(each.first == each.last and each.last < 25 for each in ours):
            remedy = f"If the numbers are codes, write the ages that they stand for. {remedy}"
        elif is_at_top and band.last == math.inf:
            remedy = f"If '{edge}' includes everyone older, write '{edge.first}+'. {remedy}"
        raise RatestdError(
            f"The table's age band '{edge}' cannot be matched: the table covers only part of "
            f"the {role}'s '{band}'. {remedy}"
        )


def _outside(bands: Collection[Band], cover: Collection[Band]) -> list[Band]:
    """The bands that `cover` does not wholly cover."""
    whole = spans(cover)
    return sorted(
        {b for b in bands if not any(s.first <= b.first and b.last <= s.last for s in whole)}
    )


def _named(bands: Collection[Band]) -> str:
    return listed(f"'{band}'" for band in sorted(set(bands)))
