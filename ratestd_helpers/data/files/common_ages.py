"""Putting a file of events and a file of people on the same age bands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from .. import age_lists
from ..ages import TOP_CODED, Band, is_bare, read_band, read_bands, spans, without_overlaps
from ..words import folded, is_total, is_unknown
from . import pairing, table_cells
from .age_column import UNKNOWN, band_label
from .pairing import AS_WRITTEN, BAND, COUNT

FEW = 5  # so few events in a file's youngest band suggest that younger ones had none
_SPAN = " years"  # a working column: how many years of age a row covers


@dataclass(frozen=True)
class CommonAges:
    """Puts the events and the people on bands that both files can fill.

    `ours` is the table of events, and `theirs` the table of people. `left` and `right` hold their
    counts, by position.
    """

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
        our_others: Sequence[str],
        their_others: Sequence[str],
    ) -> tuple[pd.DataFrame, pd.DataFrame, list[object]]:
        """The two sides with each row's place among the common bands, and those bands' labels.

        The `others` are each table's columns of labels that are in no pair.
        """
        our_file, their_file = self.names
        our_rows = ours if len(left) == len(ours) else ours.iloc[left.index]
        their_rows = theirs if len(right) == len(theirs) else theirs.iloc[right.index]
        mine = self._bands(our_rows, [*(pair.ours for pair in pairs), *our_others], our_file)
        yours = self._bands(
            their_rows, [*(pair.theirs for pair in pairs), *their_others], their_file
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
        common = without_overlaps(every)
        if len(common) == 1 and min(len(set(mine.values())), len(set(yours.values()))) > 1:
            raise RatestdError(
                f"The age bands of {our_file} and {their_file} share no boundary, so they "
                "cannot be joined. Download them with the same bands."
            )

        def places(table: pd.DataFrame, bands: dict[object, Band]) -> np.ndarray:
            """Each row's common band: -1 for a total, and one past the last for an unknown age."""
            codes, labels = table_cells.coded(table["age"])
            place_of = {
                label: next(n for n, each in enumerate(common) if each.overlaps(band))
                for label, band in bands.items()
            }
            found: np.ndarray = np.array(
                [
                    place_of.get(x, -1 if is_total(x) or read_band(x) else len(common))
                    for x in labels
                ]
            )
            return found.take(codes)

        are_bare = all(map(is_bare, yours)) and all(band.first == band.last for band in common)
        names: list[object] = [str(band.first) if are_bare else band_label(band) for band in common]
        left = _with_age(left, places(ours, mine))
        right = _with_age(right, places(theirs, yours))
        if unplaced := right.loc[right[BAND] == len(common), COUNT].sum():
            self.remarks.append(f"Set aside {unplaced:,.0f} people of unknown age in {their_file}.")
        right = right[right[BAND] < len(common)]
        their_codes, their_labels = table_cells.coded(theirs.get(AS_WRITTEN, theirs["age"]))
        their_bands = [read_band(label) or Band(0, 0) for label in their_labels]
        widths = np.array([min(band.last, 200) - band.first + 1 for band in their_bands])
        right = right.assign(**{_SPAN: widths[their_codes][right.index]})
        return left, self._only_whole_bands(right, [p.ours for p in pairs]), [*names, UNKNOWN]

    def _only_whole_bands(self, right: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
        """Make a band's people unknown where a group lacks a row that the others have for it."""
        years = right.groupby([*keys, BAND])[_SPAN].transform("sum")
        share = years / years.groupby(right[BAND]).transform("max")
        usual = share.groupby([right[key] for key in keys] or np.zeros(len(right))).transform("max")
        right = right.drop(columns=_SPAN)
        right.loc[(share < usual - 1e-9).to_numpy(), COUNT] = np.nan
        return right

    def _bands(self, table: pd.DataFrame, rest: Sequence[str], name: str) -> dict[object, Band]:
        """The band of each age label. Unreadable ages and overlaps within a group are refused."""
        labels = table_cells.distinct(table["age"])
        every_age = Band(0, math.inf)
        bands: dict[object, Band] = {
            label: band for label, band in read_bands(labels).items() if band != every_age
        }
        unread = [
            x
            for x in labels
            if not read_band(x) and folded(x) and not is_total(x) and not is_unknown(x)
        ]
        if bands and unread:
            raise RatestdError(
                f"In {name}, {listed(map(repr, unread))} cannot be read as ages. Say what each "
                "means in a layout, or write it like '1-4', '85+', 'Unknown' or 'Total'."
            )
        clashes = [
            (a, b)
            for a, b in combinations(sorted(bands, key=bands.__getitem__), 2)
            if bands[a] != bands[b] and bands[a].overlaps(bands[b])
        ]
        if clashes and not (self.is_a_list and name == self.names[0]):
            group = (
                table.groupby(list(rest), observed=True).ngroup().to_numpy()
                if rest
                else np.zeros(len(table))
            )
            for one, other in clashes:
                groups_of_one = group[(table["age"] == one).to_numpy()]
                groups_of_other = group[(table["age"] == other).to_numpy()]
                if np.intersect1d(groups_of_one, groups_of_other).size:
                    raise age_lists.overlap(one, other, labels, f"file {name}")
        return bands

    def _refuse_uncovered(self, mine: dict[object, Band], yours: dict[object, Band]) -> None:
        """Refuse events at ages for which the second file has no people."""
        our_file, their_file = self.names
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
            f"{our_file} has the ages {listed(lacking, most=4)}, and the people in "
            f"{their_file} are aged {listed(cover, most=3)}."
        )
        if all(map(is_bare, yours)) and cover[-1].last < 25:
            raise NeedsOptions(
                f"{said} If those are codes, give the bands that they stand for (ages= in Python).",
                ages=age_lists.as_list([5 * n for n in range(min(len(firsts), 18))]),
            )
        if len(cover) == 1 and all(mine[x].first >= cover[0].first for x in lacking):
            own = list(mine.values())
            shared = [n for n in firsts if not any(band.first < n <= band.last for band in own)]
            raise NeedsOptions(
                f"{said} If its last band holds everyone older, say so (ages= in Python). If not, "
                "leave the older ages out with --where.",
                ages=age_lists.as_list(shared),
            )
        raise RatestdError(
            f"{said} Give a population of all those ages. For a rate of the ages {cover[-1]} "
            f"alone, add --where age={cover[-1]}."
        )

    def covered(
        self, left: pd.DataFrame, right: pd.DataFrame, labels: Sequence[object]
    ) -> pd.DataFrame:
        """The people at the ages that the events cover.

        A full table that begins or ends at some age says nothing of the ages beyond.
        """
        if labels[-1] != UNKNOWN:  # the labels are words, such as Young and Old
            return right
        known = left[left[BAND] < len(labels) - 1]
        if known.empty:
            return right
        sums = known.groupby(BAND)[COUNT].max()
        has_zeros = (known[COUNT] == 0).any()
        first = sums.index[0] if has_zeros or sums.iloc[0] > FEW else 0
        last = sums.index[-1] if has_zeros or sums.iloc[-1] > FEW else len(labels)
        inside = right[BAND].between(first, last)
        if not inside.all():
            self.remarks.append(
                f"{self.names[0]} covers the ages {labels[sums.index[0]]} to "
                f"{labels[sums.index[-1]]}, so the other people were left out."
            )
        return right[inside]


def _with_age(side: pd.DataFrame, places: np.ndarray) -> pd.DataFrame:
    """One side's counts with each row's band, and without the rows that have none."""
    side = side.assign(**{BAND: places[side.index]})
    return side[side[BAND] >= 0]
