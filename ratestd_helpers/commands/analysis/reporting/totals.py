"""Finding the groups that are totals of other groups, so that nobody is counted twice."""

import re
from bisect import bisect_left

import numpy as np
import pandas as pd

from ....data.words import folded, total_test
from ....rates.columns import Codes, Figures, Floats, Mask, distinct, marked
from ....rates.grid import Grid
from ....rates.rows import read_rows
from ....rates.splitting import sum_of_the_rest

CLOSE = 1e-3  # the share by which rounded populations may miss their total
TELLING = 5  # different populations in the strata, which do not all add up by chance
_NATION = re.compile(r"(the |whole )?(nation(al|wide)?|country|state ?wide)")
_OF_A_PART = re.compile(r"sub[ -]?total|(?<!grand) totals?$")


def find(grid: Grid, labels: pd.DataFrame, sets: Codes) -> tuple[Mask, Mask]:
    """Which groups are totals of others, and which of those are the total of their whole set."""
    total, whole = np.zeros((2, len(labels)), dtype=bool)
    for name, column in labels.items():
        named = marked(column, total_test(name))
        total |= named
        whole |= named & ~marked(column, lambda label: _OF_A_PART.search(folded(label)))
    if labels.columns.empty or total.all():
        return np.zeros_like(total), np.zeros_like(total)
    people = grid.added(np.nan_to_num(grid.rows.at_risk))
    sizes = people.sum(axis=1)
    is_most = 2 * sizes >= np.bincount(sets, np.where(total, 0, sizes))[sets]
    for _, column in labels.items():
        whole |= is_most & marked(column, lambda label: _NATION.fullmatch(folded(label)))
    total |= whole
    rest = ~total
    codes, _ = distinct(labels, list(labels))
    if rest.any():
        whole[rest] = _sum_of_all(people[rest], grid.events[rest], codes[rest], sets[rest])
    total |= whole
    for members in pd.Series(sets).groupby(sets).indices.values():
        for order in (members, members[::-1]):
            total[_sums_of_runs(people, grid.events, order[~total[order]])] = True
    of_parts = np.bincount(sets, np.where(total, 0, sizes))[sets]
    return total, whole | (total & (sizes > 0) & (sizes >= (1 - CLOSE) * of_parts))


def _sum_of_all(people: Floats, events: Floats, labels: Codes, sets: Codes) -> Mask:
    """The groups of a label that adds up the others, as a country does its regions."""
    count, width = people.shape
    cells = {
        "group": np.repeat(labels, width),
        "set": np.repeat(sets, width),
        "stratum": np.tile(np.arange(width), count),
        "events": events.ravel(),
        "at_risk": people.ravel(),
    }
    rows = read_rows(pd.DataFrame(cells), ["stratum"], ["set"], Figures(), "table")
    return sum_of_the_rest(rows, "group", [])[::width]


def _sums_of_runs(people: Floats, events: Floats, order: Codes) -> list[int]:
    """The groups that add up those just before them, as a region does its districts."""
    found = []
    parts: list[int] = []
    running = [0.0]  # the people before each of the parts, and after the last
    for group, size in zip(order.tolist(), people[order].sum(axis=1).tolist(), strict=True):
        start = bisect_left(running, running[-1] - size * (1 + CLOSE))
        is_as_large = size > 0 and running[-1] - running[start] >= size * (1 - CLOSE)
        if is_as_large and _adds_up(people, events, group, parts[start:]):
            found.append(group)
        else:
            parts.append(group)
            running.append(running[-1] + size)
    return found


def _adds_up(people: Floats, events: Floats, group: int, parts: list[int]) -> bool:
    if len(parts) < 2 or not np.allclose(people[parts].sum(axis=0), people[group], rtol=CLOSE):
        return False
    is_exact = np.array_equal(events[parts].sum(axis=0), events[group]) and events[group].any()
    return bool(is_exact) or len(np.unique(people[group])) >= TELLING
