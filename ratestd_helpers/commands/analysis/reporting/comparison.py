"""Each group's counts, its reference, and whether it is higher or lower than that."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ....data.sex_and_time import YEAR, kind_of_heading, kind_of_labels, year_of
from ....data.words import CAUSE, PLACE, folded, heading_words
from ....rates import crude, intervals
from ....rates.columns import Codes, Floats, Mask, distinct, quotient
from ....rates.contrasts import chosen_labels, partners
from ....rates.direct import Weighted
from ....rates.grid import Grid
from ..adjust import Adjusted
from . import totals

HIGHER = "Higher"
LOWER = "Lower"
UNCLEAR = "No clear difference"
UNTESTED = "Not tested"
NO_RATE = "No rate"
REFERENCE = "Reference"
TOTAL = "Total"
TESTED = (HIGHER, LOWER, UNCLEAR)


@dataclass(frozen=True)
class Comparison:
    """A result's groups, in sets that each have one reference, such as the areas in one year.

    `groups` has a row for each of the result's: its `label`, its `set`, `events`, `people`, `crude`
    or `expected`, `value` with `lower` and `upper`, `ratio` to the reference, `is_total`,
    `is_whole` (the total of its set), `is_pooled` and `verdict`. `sets` has a row for each set: its
    `label`, the `position` of the group that is its reference or -1, and that reference's figures.
    """

    groups: pd.DataFrame
    sets: pd.DataFrame
    compared: list[str]  # the columns that tell a set's groups apart
    within: list[str]  # the columns that tell the sets apart
    year: str | None  # the column of years
    set_years: pd.Series | None  # each set's year, if the sets have one

    @cached_property
    def parts(self) -> pd.DataFrame:
        """The groups that are neither a reference nor a total of others."""
        groups = self.groups
        return groups[~groups["is_total"] & (groups["verdict"] != REFERENCE)]

    @cached_property
    def latest(self) -> pd.DataFrame:
        """The sets of the last year that has a rate, or all sets if they have no years."""
        if self.set_years is None:
            return self.sets
        rated = self.set_years.iloc[self.parts.dropna(subset="value")["set"].unique()]
        return self.sets[self.set_years == rated.max()] if len(rated) else self.sets


def compare(adjusted: Adjusted) -> Comparison:
    """Find each group's reference, and test the group against it."""
    compared, within = _columns(adjusted)
    rates = adjusted.rates
    measured = adjusted.measured
    codes, set_labels = distinct(rates, within)
    labels = [label or "Unlabelled" for label in joined_labels(rates[compared])]
    groups = _figures(adjusted).assign(label=labels, set=codes)
    groups["is_total"], groups["is_whole"] = totals.find(measured.grid, rates[compared], codes)
    groups["is_pooled"] = False
    sets = pd.DataFrame({"label": joined_labels(set_labels), "position": -1})
    figures = ["events", "people", "crude", "value", "lower", "upper"]
    if not isinstance(measured, Weighted):
        sets = sets.reindex(columns=[*sets, *figures]).assign(value=1.0)
    else:
        if compared:
            sets["position"] = _reference_groups(adjusted, groups, len(sets))
        sets[figures] = groups[figures].reindex(sets["position"]).to_numpy()
        if compared and adjusted.request.against is None:
            groups["is_pooled"] = _poolable(measured.grid, groups, sets)
            if groups["is_pooled"].any():
                sets.update(_pooled(adjusted, measured, groups, set_labels))
    reference = sets["value"].to_numpy()[codes]
    groups["ratio"] = quotient(groups["value"].to_numpy(), reference)
    is_reference = np.isin(groups.index, sets["position"])
    groups["verdict"] = _verdicts(adjusted, groups, reference, is_reference)
    year = next((name for name in adjusted.by if _kind(rates[name]) == YEAR), None)
    set_years = set_labels[year].map(year_of) if year in within else None
    return Comparison(groups, sets, compared, within, year, set_years)


def joined_labels(columns: pd.DataFrame) -> list[str]:
    """Each row's labels as one text, without those that are blank."""
    rows = columns.to_numpy(object)
    return [", ".join(str(label) for label in row if folded(label)) for row in rows]


def _kind(labels: pd.Series) -> str:
    """SEX, YEAR or AGE, if the column's heading or its labels show it to be one of those."""
    return kind_of_heading(labels.name) or kind_of_labels(labels.unique())


def _columns(adjusted: Adjusted) -> tuple[list[str], list[str]]:
    """The group columns that are compared, and those that the comparisons are made within."""
    rates = adjusted.rates
    by = adjusted.by
    against = adjusted.request.against
    if against is not None:
        named = list(chosen_labels(rates, by, against))
        return named, [name for name in by if name not in named]
    # Causes share their people, and groups on different standards have no common rate.
    apart = [name for name in by if CAUSE.search(heading_words(name))]
    if other := adjusted.measured.matched.other:
        apart += list(other.groups)
    if adjusted.request.reference:
        free = [name for name in by if rates[name].nunique() > 1]
    else:
        free = [name for name in by if name not in apart and rates[name].nunique() > 1]
    if not free:
        return [], by

    def claim(name: str) -> tuple[bool, bool, bool, bool, int]:
        kind = _kind(rates[name])
        is_place = bool(PLACE.search(heading_words(name)))
        return not kind, kind != YEAR, name not in apart, is_place, rates[name].nunique()

    def lies_in(part: str, whole: str) -> bool:
        is_named = not _kind(rates[part]) and not _kind(rates[whole])
        return part == whole or (is_named and rates.groupby(part)[whole].nunique().max() == 1)

    # An area's code, or the region that it lies in, only describes it.
    first = max(free, key=claim)
    finest = max((name for name in free if lies_in(name, first)), key=lambda n: rates[n].nunique())
    compared = [name for name in free if lies_in(finest, name)]
    return compared, [name for name in by if name not in compared]


def _figures(adjusted: Adjusted) -> pd.DataFrame:
    rates = adjusted.rates
    events, people, _ = crude.totals(adjusted.measured.matched)
    found = rates[["lower", "upper"]].assign(events=events, people=people)
    if (spoiled := adjusted.measured.grid.rows.spoiled) is not None:
        found.loc[spoiled, ["events", "people"]] = np.nan
    if adjusted.request.reference:
        return found.assign(
            events=rates["observed"], expected=rates["expected"], value=rates["smr"]
        )
    return found.assign(crude=rates["crude"], value=rates["rate"])


def _reference_groups(adjusted: Adjusted, groups: pd.DataFrame, count: int) -> Codes:
    """For each set, the position of the group that was named, or of its own total, or -1."""
    positions = np.full(count, -1)
    against = adjusted.request.against
    if against is not None:
        labels = adjusted.rates[adjusted.by]
        partner, _ = partners(labels, chosen_labels(labels, adjusted.by, against))
        positions[groups["set"]] = partner
        return positions
    whole = groups[groups["is_whole"] & groups["value"].notna()]
    whole = whole.sort_values("people", ascending=False, kind="stable").drop_duplicates("set")
    positions[whole["set"]] = whole.index
    return positions


def _poolable(grid: Grid, groups: pd.DataFrame, sets: pd.DataFrame) -> pd.Series:
    """The groups to add up into a reference: those with all their counts, and never a total."""
    is_complete = ~np.isnan(grid.implied + grid.at_risk).any(axis=1)
    has_none = sets["position"].to_numpy()[groups["set"]] < 0
    usable = ~groups["is_total"] & is_complete & has_none
    # Groups with more people than their total overlap, as regions and districts do.
    people = groups["people"].where(usable).groupby(groups["set"]).transform("sum")
    most = groups["people"].where(groups["is_whole"]).groupby(groups["set"]).transform("max")
    usable &= ~(people > most * (1 + totals.CLOSE))
    return usable & (usable.groupby(groups["set"]).transform("sum") > 1)


def _pooled(
    adjusted: Adjusted, weighted: Weighted, groups: pd.DataFrame, set_labels: pd.DataFrame
) -> pd.DataFrame:
    """The figures of each set's groups added together, on the groups' own standard."""
    request = adjusted.request
    codes = groups["set"].to_numpy()
    rows = weighted.grid.rows
    rows = rows.where(groups["is_pooled"].to_numpy()[rows.group])
    grid = Grid(replace(rows, group=codes[rows.group], groups=set_labels, notes=(), spoiled=None))
    _, firsts = np.unique(codes, return_index=True)
    counts = np.broadcast_to(weighted.counts, weighted.grid.shape)[firsts]
    estimate = Weighted(replace(weighted.matched, grid=grid), counts, grid.rate).estimate
    method = intervals.chosen(request.ci, intervals.FOR_RATES)
    lower, upper = method(estimate, intervals.tail(request.level))
    members = groups[groups["is_pooled"]]
    members = members.assign(implied=members["crude"] * members["people"])
    sums = members.groupby("set")[["events", "people", "implied"]].sum()
    sums.loc[members["set"][members["events"].isna()].unique(), "events"] = np.nan
    rates = pd.DataFrame({"value": estimate.rate, "lower": lower, "upper": upper}) * request.per
    return sums.assign(crude=sums["implied"] / sums["people"]).join(rates)


def _verdicts(
    adjusted: Adjusted, groups: pd.DataFrame, reference: Floats, is_reference: Mask
) -> np.ndarray:
    """Higher or lower where the whole interval is on one side of the reference."""
    lower = groups["lower"]
    upper = groups["upper"]
    if adjusted.request.against is not None:
        lower = adjusted.rates["ratio_lower"]
        upper = adjusted.rates["ratio_upper"]
        reference = np.ones(len(groups))
    has_interval = upper > lower  # a normal interval on no events has no width
    rules = {
        REFERENCE: is_reference,
        NO_RATE: groups["value"].isna(),
        TOTAL: groups["is_total"],
        UNTESTED: ~has_interval | np.isnan(reference),
        HIGHER: lower > reference,
        LOWER: upper < reference,
    }
    return np.select(list(rules.values()), list(rules), UNCLEAR)
