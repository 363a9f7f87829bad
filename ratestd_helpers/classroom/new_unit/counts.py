"""A standardized table's counts by group and age, and the choice of two groups from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from ...data.ages import Band, read_band
from ...data.words import folded, is_unknown, total_test
from ...errors import RatestdError, listed, suggest
from ...rates.columns import Floats, quotient, spelled

MOST_COMPARED = 200  # groups, of which every pair is weighed
ENOUGH = 100  # events, below which chance would be most of a pair's story


@dataclass(frozen=True)
class Counts:
    """Events and numbers at risk, with a row for each group and a column for each age band."""

    groups: list[str]
    bands: list[Band]
    events: Floats
    at_risk: Floats
    standard: Floats  # a row for each group, since a standard may be split by sex
    is_a_part: list[bool]  # of the table's people, and not their total or an unknown group
    are_implied: bool  # whether events were worked back from rates

    @classmethod
    def of(cls, sheet: pd.DataFrame, by: Sequence[str], age: str, per: float) -> "Counts":
        """The counts in the working of `ratestd adjust`, whose rates are on the base `per`."""
        bands = {label: read_band(label) for label in sheet[age].unique()}
        known = {label: band for label, band in bands.items() if band}
        if len(known) < len(bands):
            raise RatestdError(
                f"A new unit teaches adjusting for age, and {age!r} holds other labels. Name the "
                "column of ages with --age, and leave out --strata."
            )
        labels = sorted(known, key=known.__getitem__)
        names = group_names(sheet, by)
        groups = list(names.unique())
        implied = sheet["rate"] / per * sheet["at_risk"]

        def grid(values: pd.Series) -> Floats:
            cells = values.astype(float).set_axis(pd.MultiIndex.from_arrays([names, sheet[age]]))
            return np.asarray(cells.unstack().reindex(index=groups, columns=labels), dtype=float)

        rows = sheet[list(by)][~names.duplicated()].astype(str).to_dict("records")
        return cls(
            groups,
            [known[label] for label in labels],
            grid(sheet["events"].fillna(implied)),
            grid(sheet["at_risk"]),
            grid(sheet["standard"]),
            [not any(total_test(c)(x) or is_unknown(x) for c, x in row.items()) for row in rows],
            bool((sheet["events"].isna() & implied.notna()).any()),
        )

    @property
    def is_whole(self) -> list[bool]:
        """For each group, whether all its counts are known."""
        return [not np.isnan(row).any() for row in self.events + self.at_risk + self.standard]

    @property
    def parts(self) -> list[int]:
        """The rows of the groups that may be added up."""
        whole = self.is_whole
        return [row for row, is_a_part in enumerate(self.is_a_part) if is_a_part and whole[row]]

    @property
    def pool_name(self) -> str:
        """What the lesson calls the groups added up. It shows only two of them."""
        if len(self.groups) == 2:
            return "the two groups put together"
        return f"{len(self.parts)} groups in the source table, put together"

    def find(self, typed: str) -> int | None:
        """The row of the group with this name, in any case."""
        if typed in self.groups:
            return self.groups.index(typed)
        return next(
            (n for n, name in enumerate(self.groups) if folded(name) == folded(typed)), None
        )

    def pair(self, typed: Sequence[str]) -> list[int]:
        """The rows of the groups that were named, or else of the pair that adjusting moves most."""
        if typed:
            rows = [self._usable(name) for name in typed]
        elif len(self.groups) == 2:
            rows = [self._usable(name) for name in self.groups]
        else:
            rows = self._most_telling()
        if rows[0] == rows[1]:
            raise RatestdError("Give --groups two different groups.")
        first, second = (quotient(self.standard[row], self.standard[row].sum()) for row in rows)
        if not np.allclose(first, second):
            raise RatestdError(
                "The standard has other weights for each of the two groups, so their rates could "
                "not be compared. Give --standard one set of weights."
            )
        return rows

    def _usable(self, typed: str) -> int:
        if (row := self.find(typed)) is None:
            raise RatestdError(f"The table has no group {typed!r}. {suggest(typed, self.groups)}")
        if not self.is_whole[row]:
            unknown = np.isnan(self.events[row] + self.at_risk[row] + self.standard[row])
            ages = listed(str(self.bands[at]) for at in np.flatnonzero(unknown))
            raise RatestdError(
                f"The counts for {typed!r} are missing or withheld at {ages}. Fill them in, choose "
                "others with --groups, or keep other ages, as in --where age=45-84."
            )
        if self.events[row].sum() < 1:
            raise RatestdError(
                f"There are no events for {typed!r}, so there is no ratio to teach. Choose others "
                "with --groups, or use a table of more years."
            )
        return row

    def _most_telling(self) -> list[int]:
        events = self.events.sum(axis=1)
        rows = sorted((row for row in self.parts if events[row] >= 1), key=lambda row: -events[row])
        if len(rows) < 2:
            raise RatestdError(
                "A unit compares two groups that have events, and known counts at every age. This "
                f"table has {len(rows)}. Name another column with --by, or leave out the ages "
                "whose counts are withheld, as in --where age=45-84."
            )
        large = [row for row in rows[:MOST_COMPARED] if events[row] >= ENOUGH]
        rows = large if len(large) > 1 else rows[:2]
        crude = np.log(events[rows] / self.at_risk[rows].sum(axis=1))
        adjusted = np.log([self.adjusted(row) for row in rows])
        before, after = (np.subtract.outer(each, each) for each in (crude, adjusted))
        # A reversal counts for as much as its less clear side. It comes before any mere change.
        reversal = np.where(before * after < 0, np.minimum(abs(before), abs(after)), 0)
        score = np.where(reversal > 0.03, 100 + reversal, abs(before - after))
        np.fill_diagonal(score, -1)
        best = np.unravel_index(np.argmax(score), score.shape)
        return sorted((rows[at] for at in best), key=lambda row: events[row])

    def adjusted(self, row: int) -> float:
        """A group's direct rate per person, on all the table's bands."""
        return direct_rate_of(self.events[row], self.at_risk[row], self.standard[row])


def group_names(sheet: pd.DataFrame, by: Sequence[str]) -> pd.Series:
    """The name of each row's group, such as "Fife, Female"."""
    return pd.Series(spelled(sheet[list(by)]), index=sheet.index)


def direct_rate_of(events: Floats, at_risk: Floats, standard: Floats) -> float:
    """A direct rate per person. A band with nobody at risk adds nothing."""
    return float(np.nan_to_num(quotient(events, at_risk)) @ standard / standard.sum())


def merged(values: Floats, starts: Sequence[int]) -> Floats:
    """The sums of the runs of columns that begin at these positions."""
    return np.add.reduceat(values, list(starts), axis=-1)


def merged_bands(bands: Sequence[Band], starts: Sequence[int]) -> list[Band]:
    runs = pairwise([*starts, len(bands)])
    return [Band(bands[start].first, bands[end - 1].last) for start, end in runs]
