"""The part of a table up to some age, for measures that need the ages as numbers."""

import math
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
import pandas as pd

from ..data import excel_dates
from ..data.ages import OLDEST, Band, gaps, names_age, read_band, spans
from ..errors import RatestdError, listed
from . import plausibility
from .columns import Names, distinct, marked, require
from .common_strata import Matched, named_columns
from .notes import Note
from .tidying import EVERY_AGE


@dataclass(frozen=True)
class TruncatedTable:
    """The rows of a table up to some age, and the groups whose bands do not allow that."""

    table: pd.DataFrame
    strata: list[str]
    by: list[str]
    age: str
    last: int  # the oldest age that is wanted
    groups: pd.DataFrame  # all of them
    reasons: np.ndarray  # why a group was left out of `table`, or an empty text

    def bands(self, matched: Matched) -> list[Band]:
        """The ages of each stratum of the grid, which may leave no gap."""
        source = matched.source
        labels = matched.grid.strata[self.age]
        if unread := [f"'{label}'" for label in labels.unique() if not read_band(label)]:
            raise RatestdError(
                f"The labels {listed(unread)} in {self.age!r} cannot be read as ages. Write them "
                "like '<1', '1-4' and '85+', or leave those rows out."
            )
        plausibility.refuse_unlikely(source, replace(source, age=None))
        bands = [band for label in labels if (band := read_band(label))]
        top = max(bands)
        if top.last > self.last:
            raise RatestdError(
                f"The ages up to {self.last} end inside the standard's band '{top}'. Choose a "
                "lower limit, or a standard with narrower bands."
            )
        if holes := gaps(bands):
            remedy = "Add their rows, with the people, and with 0 events if there were none."
            if all(band.first == band.last for band in bands[:-1]):
                start = holes[0].first - 1
                remedy += f" If {start} stands for {start}-{holes[0].last}, write it so."
            raise RatestdError(f"The table has no figures for ages {listed(holes, 4)}. {remedy}")
        return bands

    def notes(self, matched: Matched, bands: list[Band]) -> list[Note]:
        """The table's own notes, with its ages named only if they fall short of those wanted."""
        (covered,) = spans(bands)
        own = [n for n in matched.grid.rows.notes if not str(n.text).startswith("Covers ages")]
        if covered != Band(0, self.last):
            own.append(Note(f"Covers ages {covered} only."))
        return [*own, matched.source.unplaced_note()]

    def completed(self, result: pd.DataFrame) -> pd.DataFrame:
        """The result, with a row in its place for each group that was left out."""
        left_out = self.reasons != ""
        if not left_out.any():
            return result
        rest = self.groups[left_out].assign(note=self.reasons[left_out].tolist())
        result = pd.concat([result, rest], ignore_index=True)
        codes, _ = distinct(pd.concat([self.groups, result[self.by]]), self.by)
        place = codes[len(self.groups) :]
        return result.iloc[np.argsort(place)].reset_index(drop=True)


def truncated(
    table: pd.DataFrame, strata: Names, by: Names, option: str, limit: int, included: bool
) -> TruncatedTable:
    """Keep the ages below `limit`, and that age too if it is `included`."""
    names, groups = named_columns(strata, by)
    require(table, [*groups, *names])
    least = 0 if included else 1
    usual = 74 if included else 75
    is_number = isinstance(limit, Real) and not isinstance(limit, bool)
    if not is_number or limit not in range(least, OLDEST):
        raise RatestdError(f"{option} is an age in years, as in {option}={usual}, not {limit!r}.")
    last = int(limit) - least
    age = next(filter(names_age, names), None)
    if age is None:
        raise RatestdError(
            f"This measure needs ages, and strata names {listed(map(repr, names))}. Name the "
            'column of ages there, and call it "age".'
        )
    labels = table[age].dropna().unique()
    recovered, _ = excel_dates.recover(labels)
    read = {label: read_band(recovered.get(label, label)) for label in labels}
    bands = {label: band for label, band in read.items() if band and band != EVERY_AGE}
    group, found = distinct(table, groups)
    reasons = np.full(len(found), "", dtype=object)
    old = marked(table[age], lambda label: label in bands and bands[label].first > last)
    given = f"{option}={last + least}"
    youngest = min(bands.values(), default=EVERY_AGE).first
    reasons[np.bincount(group, ~old) == 0] = f"No rate: no row is young enough for {given}."
    for label, band in bands.items():
        if band.first <= last < band.last:
            cut = group[marked(table[age], {label}.__contains__)]
            reasons[cut] = f"No rate: {_why_band_is_cut(band, given, option, least, youngest)}"
    kept = reasons == ""
    if not kept.any():
        raise RatestdError(f"The table's ages do not suit: {reasons[0].removeprefix('No rate: ')}")
    return TruncatedTable(table[~old & kept[group]], names, groups, age, last, found, reasons)


def _why_band_is_cut(band: Band, given: str, option: str, shift: int, youngest: int) -> str:
    ends = [end for end in (band.first - 1, band.last) if youngest <= end < math.inf]
    choices = listed((f"{option}={end + shift:.0f}" for end in ends), last="or")
    fault = "which has no end" if band.last == math.inf else "and would cut it in two"
    remedy = f"Use narrower bands, or say {choices}." if ends else "Use narrower bands."
    return f"{given} falls inside the band '{band}', {fault}. {remedy}"
