"""One table from a file of events and a file of people.

A column that only one file has is added up, or its total is used. Events may be split in that way
by cause or year, but not by sex or place.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from ..sex_and_time import SEX, YEAR, parts_in_a_year
from ..words import CAUSE, PLACE, folded, heading_words, is_unknown, total_test
from . import common_sexes, dates, headings, pairing, table_cells
from .body import HIDES_ROWS
from .common_ages import CommonAges
from .common_years import CommonYears, is_yearly
from .pairing import BAND, COUNT, ROW
from .reading import Reading

TINY = 10  # people or events of one age, in one group


def joined(
    events: Reading,
    people: Reading,
    names: Sequence[str],
    by: Sequence[str] | None,
    years: float | None,
) -> Reading:
    """Join the events to the people, on the columns and ages that the two files share.

    `by` names the columns that the result must keep. None keeps those of years and causes.
    """
    join = _Join(events, people, names, by, years)
    table = join.table()
    own = events.roles | {
        "at_risk": people.roles["at_risk"],
        "events": events.roles.get("events", "events"),
    }
    remarks = [
        *events.remarks,
        *(x if x.startswith(names[1]) else f"In {names[1]}: {x}" for x in people.remarks),
        *join.remarks,
    ]
    understood = [*events.understood, *people.understood, join.said]
    applied = [*events.applied, *people.applied]
    return Reading(
        table,
        own,
        remarks,
        understood,
        events.numbers,
        events.context,
        applied,
        aliases=join.aliases,
    )


@dataclass
class _Join:
    """One join of events to people, with the remarks that it leads to.

    `ours` is the table of events, and `theirs` the table of people. `left` and `right` hold their
    counts.
    """

    events: Reading
    people: Reading
    names: Sequence[str]
    by: Sequence[str] | None
    years: float | None
    remarks: list[str] = field(default_factory=list)
    said: str = ""
    aliases: dict[str, str] = field(default_factory=dict)

    @property
    def our_file(self) -> str:
        return self.names[0]

    @property
    def their_file(self) -> str:
        return self.names[1]

    def table(self) -> pd.DataFrame:
        """The joined table, with the events and the people of each group and age."""
        ours, theirs, on_sexes = common_sexes.matched(
            self.events, self.people, self.names, self.remarks
        )
        has_ages = "age" in ours
        if has_ages != ("age" in theirs):
            name = self.their_file if has_ages else self.our_file
            raise RatestdError(
                f"{name} has no column of ages. Name it with {headings.flag('age')}."
            )
        self._is_a_list = "events" not in ours
        heading = self.events.roles.get("events", "")
        periods = CommonYears(
            self.our_file,
            self.their_file,
            heading,
            self._is_a_list,
            self.by,
            self.years,
            self.remarks,
        )
        ours, theirs = periods.dated(ours.assign(events=1.0) if self._is_a_list else ours, theirs)
        ages = CommonAges(self.names, self._is_a_list, self.remarks)
        pairs = pairing.pairs(ours, theirs, self.names, self.remarks)
        keys = [pair.ours for pair in pairs]
        their_keys = [pair.theirs for pair in pairs]
        self.aliases = dict(zip(their_keys, keys, strict=True))
        left = _counts(ours, "events")
        right = _counts(theirs, "at_risk")
        labels: dict[str, list[object]] = {}
        for pair in pairs:
            left[pair.ours], right[pair.ours], labels[pair.ours] = pairing.codes(pair, ours, theirs)
        carried = self._carried(ours, left, keys, keys) | {
            name: found
            for name, found in self._carried(theirs, right, keys, their_keys).items()
            if name not in ours
        }
        own = [n for n in pairing.label_columns(ours) if n not in keys and n not in carried]
        kept = self._kept(ours, own)
        for name in kept:
            left[name], labels[name] = table_cells.coded(ours[name])
        others = [n for n in pairing.label_columns(theirs) if n not in their_keys]
        together = [name for name in own if name not in kept]
        left = left[self._without_totals(ours, together, "events")]
        right = right[self._one_population(theirs, others, their_keys)]
        age_keys = [BAND] if has_ages else []
        # Years that will be left out must not decide the bands. Any between others stay for now.
        self._is_sparse = True
        for pair in (pair for pair in pairs if pair.kind == YEAR):
            left, right = self._matched(pair, left, right, labels[pair.ours])
        if has_ages:
            left, right, labels[BAND] = ages.placed(ours, theirs, left, right, pairs, own, others)
        cell = [*keys, *age_keys]
        left = _added(left, [*cell, *kept])
        right = _added(right, cell)
        self._is_sparse = self._is_a_list or _lacks_rows(left, keys, kept)
        for pair in pairs:
            left, right = self._matched(pair, left, right, labels[pair.ours])
        if has_ages and not self._is_sparse:
            right = ages.covered(left, right, labels[BAND])
        if kept:
            right = right.merge(left[kept].drop_duplicates(), how="cross")
        shared = [*keys, "age"] if has_ages else keys
        self.said = f"The two files were joined on {listed(map(repr, shared)) or 'nothing'}."
        table = self._merged(left, right, [*keys, *kept, *age_keys], labels, carried)
        if self._is_a_list:  # whose rows are in no order
            yearly = [name for name in [*keys, *kept] if pairing.kind_of(table[name]) == YEAR]
            table = table.sort_values(yearly, kind="stable", key=lambda years: years.astype(str))
        table.attrs = theirs.attrs | ours.attrs | {"ages_are_merged": False}
        table_cells.add_note(table, theirs.attrs.get("note", ""))
        table_cells.add_note(table, on_sexes)
        if not self.years:
            dates.add_caution(table, periods.caution)
        if not self._is_a_list:
            for name in together:
                table_cells.add_note(table, _unchecked_cover(ours[name]))
        return table

    def _carried(
        self, table: pd.DataFrame, coded: pd.DataFrame, keys: Sequence[str], taken: Sequence[str]
    ) -> dict[str, tuple[str, dict[int, object]]]:
        """The columns that a shared one settles, such as a district's region, and their labels."""
        found = {}
        for name in (name for name in pairing.label_columns(table) if name not in taken):
            own, kinds = table_cells.coded(table[name])
            used = pd.unique(own)
            if len(used) == 1:
                found[name] = "", {0: kinds[used[0]]}
                continue
            for key in keys:
                pairs = pd.DataFrame({"key": coded[key].to_numpy(), "own": own}).drop_duplicates()
                if pairs["key"].is_unique:
                    found[name] = key, {k: kinds[o] for k, o in pairs.to_numpy().tolist()}
                    break
        return found

    def _kept(self, ours: pd.DataFrame, own: Sequence[str]) -> list[str]:
        """Of the first file's own columns, those in which every label gets all the people."""
        asked = {headings.locate(typed, own, self.events.numbers) for typed in self.by or ()}
        kept = []
        for name in own:
            words = heading_words(name)
            divides_people = (
                pairing.kind_of(ours[name]) == SEX
                or re.search(r"\b(race|ethnic)", words)
                or (PLACE.search(words) and words != "group")
            )
            if name in asked and divides_people:
                raise RatestdError(
                    f"{self.their_file} does not give the people by {name!r}, so there is no rate "
                    "for each. Use a population that does. If it has them under other names or "
                    'codes, give those in a layout\'s "means".'
                )
            if (
                name in asked
                or (is_yearly(ours[name]) and not self.years)
                or (self.by is None and CAUSE.search(words))
            ):
                kept.append(name)
                self.remarks.append(f"The same people are at risk for every {name!r}.")
        return kept

    def _without_totals(self, table: pd.DataFrame, names: Sequence[str], role: str) -> np.ndarray:
        """The rows to add up. Where a column has a total, that is used and not its parts."""
        rows = np.ones(len(table), bool)
        values = pd.to_numeric(table[role], errors="coerce").fillna(0).to_numpy()
        if role == "events" and self._is_a_list:
            return rows
        for name in names:
            own, kinds = table_cells.coded(table[name])
            sums = np.bincount(own[rows], values[rows], len(kinds))
            used = np.flatnonzero(np.bincount(own[rows]))
            top = int(sums.argmax())
            levels = sums.sum() / sums[top] if sums[top] else 0
            adds_up = (
                len(used) > 2 and round(levels) in (2, 3, 4) and abs(levels - round(levels)) < 1e-4
            )
            adds_up = adds_up and np.sort(sums)[-2] < 0.9 * sums[top] and sums[top] > 1000
            if len(used) > 1 and (total_test(name)(kinds[top]) or adds_up):
                rows &= own == top
                self.remarks.append(
                    f"Used the {kinds[top]!r} rows of {name!r}, and not their parts."
                )
            elif len(used) > 1:
                self.remarks.append(f"The {headings.PLAIN[role]} were added up over {name!r}.")
        return rows

    def _one_population(
        self, theirs: pd.DataFrame, others: Sequence[str], keys: Sequence[str]
    ) -> np.ndarray:
        """The rows of people to add up: over sexes and places, but not years or rival estimates."""
        cell = [*keys, *(n for n in ("age", "age as written") if n in theirs)]
        splitting = [name for name in others if not pairing.follows(theirs, name, cell)]
        labels = [*cell, *splitting]
        repeats = theirs.duplicated(labels) if labels else np.arange(len(theirs)) > 0
        if repeats.any():
            row = theirs.index[repeats.argmax()]
            raise RatestdError(
                f"Row {row} of {self.their_file} has the same labels as an earlier one, so its "
                "people would count twice. Remove one, or if another table begins there, end this "
                'one with a layout\'s "last_row".'
            )
        rows = self._without_totals(theirs, splitting, "at_risk")
        left = theirs[rows]
        for name in splitting:
            sizes = (
                pd.to_numeric(left["at_risk"], errors="coerce")
                .groupby(left[name].to_numpy(), sort=False)
                .sum()
            )
            words = heading_words(name)
            kind = pairing.kind_of(left[name])
            are_alike = sizes.min() > 0.95 * sizes.max() and kind != SEX and not PLACE.search(words)
            is_time = kind == YEAR or parts_in_a_year(name, list(sizes.index[:400]))
            if len(sizes) > 1 and (is_time or are_alike):
                raise NeedsOptions(
                    f"{self.their_file} has a population for each {name!r}, and {self.our_file} "
                    "does not say which is its own. Choose one (where= in Python).",
                    # A list's cases may be of several years, in dates that could not be read.
                    where=None if self._is_a_list else [f"{name}={sizes.index[-1]}"],
                )
        return rows

    def _matched(
        self, pair: pairing.Pair, left: pd.DataFrame, right: pd.DataFrame, labels: Sequence[object]
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Settle the labels that only one of the files has."""
        name = pair.ours
        mine = set(left[name].unique().tolist())
        yours = set(right[name].unique().tolist())
        totals = {code for code in mine ^ yours if total_test(name)(labels[code])}
        unpeopled = (mine - yours) if pair.kind == YEAR else totals & mine
        eventless = yours - mine
        if self._is_sparse and len(mine) > 1 and pair.kind != SEX:  # these had no events
            years = [str(labels[code]) for code in mine]
            eventless = {
                code
                for code in eventless
                if code in totals
                or (pair.kind == YEAR and not min(years) < str(labels[code]) < max(years))
            }
        for codes, file in [(unpeopled, self.our_file), (eventless, self.their_file)]:
            if codes:
                shown = listed((labels[code] for code in sorted(codes)), most=3)
                self.remarks.append(f"Left out, as only {file} has them: {shown} in {name!r}.")
        if unmatched := mine - yours - unpeopled:
            shown = listed((repr(labels[code]) for code in sorted(unmatched)), most=5)
            said = f"{self.their_file} has no people for {shown} in {name!r}."
            if yours - mine:
                said += ' If it has them under another name, give that name in a layout\'s "means".'
            self.remarks.append(said)
            unpeopled |= {
                code for code in unmatched if is_unknown(labels[code]) or not folded(labels[code])
            }
        return left[~left[name].isin(unpeopled)], right[~right[name].isin(eventless)]

    def _merged(
        self,
        left: pd.DataFrame,
        right: pd.DataFrame,
        keys: Sequence[str],
        labels: dict[str, list[object]],
        carried: dict[str, tuple[str, dict[int, object]]],
    ) -> pd.DataFrame:
        """The two sides as one table, with labels in place of their codes."""
        how = {"on": list(keys), "how": "outer", "sort": True} if keys else {"how": "cross"}
        both = left.merge(right, suffixes=("", " of people"), **how)
        absent = both[ROW].isna().to_numpy()
        if absent.any() and HIDES_ROWS not in self.events.remarks:
            both.loc[absent, COUNT] = 0
            if not self._is_a_list:
                self.remarks.append(
                    f"{absent.sum():,} cells have people and no row in {self.our_file}, and count "
                    "as 0 events."
                )
        if BAND in keys and len(keys) > 1:
            _fill_tiny_places(both, [key for key in keys if key != BAND])
        columns: dict[str, object] = {}
        for name, (key, own) in carried.items():
            found = both[key].map(own).fillna("") if key else pd.Series(own[0], both.index)
            columns[name] = (
                found.to_numpy()
                if table_cells.is_numeric(found)
                else pd.Categorical(found.astype(str))
            )
        for key in keys:
            kinds = labels[key]
            codes = both[key].to_numpy(int)
            used = [kinds[code] for code in pd.unique(codes)]
            if key != BAND and all(
                isinstance(x, int) or re.fullmatch(r"[1-9]\d{0,14}", str(x)) for x in used
            ):
                numbers = np.array([int(str(x)) if str(x).isdecimal() else 0 for x in kinds])
                columns[key] = numbers[codes]
            else:
                columns["age" if key == BAND else key] = table_cells.from_codes(
                    codes, list(map(str, kinds))
                )
        columns |= {
            "events": both[COUNT].to_numpy(),
            "at_risk": both[f"{COUNT} of people"].to_numpy(),
        }
        return pd.DataFrame(columns, both[ROW].fillna(both[f"{ROW} of people"]).to_numpy(int))


def _unchecked_cover(column: pd.Series) -> str:
    """A caution for events that were taken together over groups, which the people do not name."""
    name = str(column.name)
    is_a_total = total_test(name)
    labels = [x for x in table_cells.distinct(column) if not is_a_total(x) and not is_unknown(x)]
    is_time = parts_in_a_year(name, labels[:400]) or dates.columns(column.to_frame())
    if len(labels) < 2 or is_time or pairing.kind_of(column) in (SEX, YEAR):
        return ""
    if CAUSE.search(heading_words(name)):
        if any(map(is_a_total, table_cells.distinct(column))):
            return ""
        return (
            f"The events of {listed(labels, most=3)} were added up. If one of these includes "
            "another, the rate is too high."
        )
    return (
        f"The events are those of {listed(labels, most=3)} together. Check that the people are "
        "of all these too, or the rate is wrong."
    )


def _fill_tiny_places(both: pd.DataFrame, keys: Sequence[str]) -> None:
    """Put 0 people where a group with hardly any has no row: agencies leave out their zeros."""
    absent = both[f"{ROW} of people"].isna() & (both[COUNT] <= TINY)
    if absent.any():
        people = both[f"{COUNT} of people"]
        fewest = people.groupby([both[key] for key in keys]).transform("min")
        both.loc[absent & (fewest <= TINY), people.name] = 0


def _counts(table: pd.DataFrame, role: str) -> pd.DataFrame:
    """Each row's number and figure, by position. A figure that is withheld, or below 0, is NaN."""
    values = pd.to_numeric(table[role], errors="coerce").to_numpy(float)
    return pd.DataFrame({ROW: table.index, COUNT: np.where(values < 0, np.nan, values)})


def _added(side: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Add up the counts of the rows that share their keys.

    One withheld figure makes its whole cell unknown, and its row is the one to name.
    """
    unknown = side[COUNT].isna()
    side = side.assign(**{" unknown": side[ROW].where(unknown)})
    groups = side.groupby(list(keys) or np.zeros(len(side)), sort=False)
    found = groups.agg({COUNT: "sum", ROW: "first", " unknown": "first"})
    found.loc[found[" unknown"].notna(), COUNT] = np.nan
    found[ROW] = found.pop(" unknown").fillna(found[ROW])
    return found.reset_index(drop=not keys)


def _lacks_rows(left: pd.DataFrame, keys: Sequence[str], kept: Sequence[str]) -> bool:
    """Whether the file leaves out the cells that had no events."""
    if BAND not in left or (left[COUNT] == 0).any():
        return False
    known = left[left[BAND] < left[BAND].max()] if left[BAND].nunique() > 4 else left
    groups = len(left[[*keys, *kept]].drop_duplicates()) if keys or kept else 1
    return bool(len(known) < groups * (known[BAND].max() - known[BAND].min() + 1))
