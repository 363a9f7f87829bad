"""Putting a file of events and a file of people on the same age bands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from .. import age_lists
from ..ages import TOP_CODED, Band, is_bare, read_band, spans
from ..words import folded, is_total, is_unknown
from . import cells, pairing
from .age_column import UNKNOWN
from .pairing import BAND, COUNT

FEW = 5  # so few events in a file's youngest band suggest that younger ones had none


@dataclass(frozen=True)
class CommonAges:
    """`ours` and `theirs` are the two tables. `left` and `right` hold their counts, by position."""

    names: Sequence[str]
    is_a_list: bool  # of cases
    remarks: list[str]

    def placed(
        self,
        ours: pd.DataFrame,
        theirs: pd.DataFrame,
        left: pd.DataFrame,
        right: pd.DataFrame,
        pairs: Sequence[pairing.Pair],
        *others: Sequence[str],
    ) -> tuple[pd.DataFrame, pd.DataFrame, list[object]]:
        sides = [
            (ours, [*(p.ours for p in pairs), *others[0]]),
            (theirs, [*(p.theirs for p in pairs), *others[1]]),
        ]
        mine, yours = (
            self._bands(table, rest, name)
            for (table, rest), name in zip(sides, self.names, strict=True)
        )
        if not mine or not yours:  # such as Young and Old
            pair = pairing.Pair("age", "age", "", folded, 1)
            own, other, labels = pairing.codes(pair, ours, theirs)
            return _with_age(left, own), _with_age(right, other), labels
        self._refuse_uncovered(mine, yours)
        end = max(band.last for band in yours.values())
        every = {*mine.values(), *yours.values()}
        if TOP_CODED <= end < max(band.last for band in mine.values()):
            every.add(Band(max(yours.values()).first, math.inf))
        common: list[Band] = []
        for band in sorted(every):
            if common and band.overlaps(common[-1]):
                common[-1] = Band(common[-1].first, max(common[-1].last, band.last))
            else:
                common.append(band)
        if len(common) == 1 and min(len({*mine.values()}), len({*yours.values()})) > 1:
            raise RatestdError(
                f"The age bands of {self.names[0]} and {self.names[1]} share no boundary, so they "
                "cannot be joined. Download them with the same bands."
            )

        def places(table: pd.DataFrame, bands: dict[object, Band]) -> np.ndarray:
            own, kinds = cells.coded(table["age"])
            homes = {
                k: next(n for n, c in enumerate(common) if c.overlaps(b)) for k, b in bands.items()
            }
            found: np.ndarray = np.array(
                [homes.get(k, -1 if is_total(k) or read_band(k) else len(common)) for k in kinds]
            )
            return found.take(own)

        are_bare = all(map(is_bare, yours)) and all(band.first == band.last for band in common)
        names: list[object] = [
            str(b.first) if are_bare else f"{b} years" if b.first == b.last > 0 else str(b)
            for b in common
        ]
        left, right = _with_age(left, places(ours, mine)), _with_age(right, places(theirs, yours))
        right = right[right[BAND] < len(common)]
        covered = pd.Series(
            [
                min(b.last, 200) - b.first + 1
                for b in (yours.get(x, Band(0, -1)) for x in cells.coded(theirs["age"])[1])
            ]
        )
        right = right.assign(
            **{" years": covered.to_numpy()[cells.coded(theirs["age"])[0]][right.index]}
        )
        return left, self._only_whole_bands(right, [p.ours for p in pairs]), [*names, UNKNOWN]

    def _only_whole_bands(self, right: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
        """A band's people are unknown where a group lacks a row that the others have for it."""
        years = right.groupby([*keys, BAND])[" years"].transform("sum")
        share = years / years.groupby(right[BAND]).transform("max")
        usual = share.groupby([right[key] for key in keys] or np.zeros(len(right))).transform("max")
        right = right.drop(columns=" years")
        right.loc[(share < usual - 1e-9).to_numpy(), COUNT] = np.nan
        return right

    def _bands(self, table: pd.DataFrame, rest: Sequence[str], name: str) -> dict[object, Band]:
        labels = cells.distinct(table["age"])
        bands = {x: b for x in labels if (b := read_band(x)) and b != Band(0, math.inf)}
        unread = [
            x
            for x in labels
            if not read_band(x) and folded(x) and not is_total(x) and not is_unknown(x)
        ]
        if bands and unread:
            raise NeedsOptions(
                f"In {name}, {listed(map(repr, unread))} cannot be read as ages. Write them like "
                "'1-4' and '85+', or leave those rows out.",
                where=[f"age!={label}" for label in unread],
            )
        clashes = [
            (a, b)
            for a, b in combinations(sorted(bands, key=bands.__getitem__), 2)
            if bands[a] != bands[b] and bands[a].overlaps(bands[b])
        ]
        if clashes and not (self.is_a_list and name == self.names[0]):
            group = (
                table.groupby([*rest], observed=True).ngroup().to_numpy()
                if rest
                else np.zeros(len(table))
            )
            for one, other in clashes:
                if np.intersect1d(
                    *(group[(table["age"] == x).to_numpy()] for x in (one, other))
                ).size:
                    raise age_lists.overlap(one, other, labels, f"file {name}")
        return bands

    def _refuse_uncovered(self, mine: dict[object, Band], yours: dict[object, Band]) -> None:
        firsts = sorted({band.first for band in yours.values()})
        cover = [
            Band(s.first, math.inf if s.last >= TOP_CODED else s.last)
            for s in spans(yours.values())
        ]
        lacking = [
            x
            for x, b in mine.items()
            if not any(s.first <= b.first <= b.last <= s.last for s in cover)
        ]
        if not lacking:
            return
        said = (
            f"{self.names[0]} has the ages {listed(lacking, most=4)}, and the people in "
            f"{self.names[1]} are aged {listed(cover, most=3)}."
        )
        if all(map(is_bare, yours)) and cover[-1].last < 25:
            raise NeedsOptions(
                f"{said} If those are codes, give the bands that they stand for (ages= in Python).",
                ages=age_lists.as_list([5 * n for n in range(min(len(firsts), 18))]),
            )
        if len(cover) == 1 and all(mine[x].first >= cover[0].first for x in lacking):
            own = [*mine.values()]
            shared = [n for n in firsts if not any(band.first < n <= band.last for band in own)]
            raise NeedsOptions(
                f"{said} If its last band holds everyone older, say so (ages= in Python). If not, "
                "leave the older ages out with --where.",
                ages=age_lists.as_list(shared),
            )
        raise NeedsOptions(f"{said} Leave the others out.", where=[f"age={cover[-1]}"])

    def covered(
        self, left: pd.DataFrame, right: pd.DataFrame, labels: Sequence[object]
    ) -> pd.DataFrame:
        """A full table that begins or ends at some age says nothing of the ages beyond."""
        known = left[left[BAND] < len(labels) - (labels[-1] == UNKNOWN)]
        if known.empty or labels[-1] != UNKNOWN:
            return right
        sums = known.groupby(BAND)[COUNT].max()
        is_cut = [(known[COUNT] == 0).any() or sums.iloc[end] > FEW for end in (0, -1)]
        first, last = (
            sums.index[0] if is_cut[0] else 0,
            sums.index[-1] if is_cut[1] else len(labels),
        )
        inside = right[BAND].between(first, last)
        if not inside.all():
            self.remarks.append(
                f"{self.names[0]} covers the ages {labels[sums.index[0]]} to "
                f"{labels[sums.index[-1]]}, so the other people were left out."
            )
        return right[inside]


def _with_age(side: pd.DataFrame, places: np.ndarray) -> pd.DataFrame:
    side = side.assign(**{BAND: places[side.index]})
    return side[side[BAND] >= 0]
