"""Merging a table's ages into a few bands, so that a worksheet can be done by hand."""

import math
from collections.abc import Collection, Sequence
from itertools import combinations

import numpy as np

from ...authoring.case_study.findings import change_between, small_move
from ...errors import RatestdError, listed
from .counts import Counts, merged

ROWS = 5  # of a worksheet, where the table has more than MOST_KEPT
MOST_KEPT = 6
MOST_NAMED = 8  # With more, a part would take over a quarter of an hour.
MOST_CUTS = 20  # that are tried in every combination


def band_starts(
    counts: Counts, pair: Sequence[int], named: Sequence[int], allowed: Collection[int]
) -> list[int]:
    """Where each merged band starts among the table's: at the ages named, or else the best ones.

    A band may start only at an age in `allowed`.
    """
    firsts = [band.first for band in counts.bands]
    cuts = [at for at in range(1, len(firsts)) if firsts[at] in allowed]
    if named:
        return _as_named(counts, pair, named, cuts)
    if len(cuts) > MOST_CUTS:
        cuts = [at for at in cuts if firsts[at] % 5 == 0] or cuts
        cuts = cuts[:: math.ceil(len(cuts) / MOST_CUTS)]
    for rows in range(len(cuts) + 1 if len(cuts) < MOST_KEPT else ROWS, 1, -1):
        choices = [[0, *chosen] for chosen in combinations(cuts, rows - 1)]
        if usable := [starts for starts in choices if _is_peopled(counts, pair, starts)]:
            full = counts.adjusted(pair[0]), counts.adjusted(pair[1])
            return min(usable, key=lambda starts: _distortion(counts, pair, starts, full))
    raise RatestdError(
        "Adjusting needs two age bands or more, with people of both groups and of the standard in "
        "each. Use a table with more ages, or other --groups."
    )


def _as_named(
    counts: Counts, pair: Sequence[int], named: Sequence[int], cuts: Sequence[int]
) -> list[int]:
    position = {counts.bands[at].first: at for at in [0, *cuts]}
    if unknown := [age for age in named if age not in position]:
        raise RatestdError(
            f"No band can start at {unknown[0]}. In --bands, choose among the ages at which the "
            f"table and its standard both start one: {listed(map(str, position), most=25)}."
        )
    starts = sorted({0, *(position[age] for age in named)})
    if not 2 <= len(starts) <= MOST_NAMED:
        raise RatestdError(f"Give --bands from 2 to {MOST_NAMED} ages, as in --bands 0,45,65,75.")
    if not _is_peopled(counts, pair, starts):
        raise RatestdError(
            "One of those bands has nobody in a group or in the standard. Give wider --bands."
        )
    return starts


def _is_peopled(counts: Counts, pair: Sequence[int], starts: Sequence[int]) -> bool:
    has_people = (merged(counts.at_risk[list(pair)], starts) >= 1).all()
    return bool(has_people and merged(counts.standard[pair[0]], starts).all())


def _distortion(
    counts: Counts, pair: Sequence[int], starts: Sequence[int], full: tuple[float, float]
) -> float:
    """How far these bands take the lesson from the full table's result. Its story counts most."""
    events = merged(counts.events[list(pair)], starts)
    at_risk = merged(counts.at_risk[list(pair)], starts)
    standard = merged(counts.standard[pair[0]], starts)
    rates = events / at_risk @ standard / standard.sum()
    crude = events.sum(axis=1) / at_risk.sum(axis=1)
    before, after, truth = crude[0] / crude[1], rates[0] / rates[1], full[0] / full[1]
    stories = {change_between(before, each, small_move(before, each)) for each in (after, truth)}
    error = 2 * abs(math.log(after / truth)) + abs(np.log(rates / full)).sum()
    empty_cells = np.count_nonzero(events < 1)
    slivers = np.count_nonzero(standard < 0.01 * standard.sum())
    return float(100 * (len(stories) - 1) + error + 0.02 * (empty_cells + slivers))
