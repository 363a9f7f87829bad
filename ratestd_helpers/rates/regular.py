"""Fast rates for small tables that need no tidying, such as those of a student's test."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import RatestdError
from .columns import Figures, Floats, Names, spelled
from .direct import weigh
from .standards import Standard

MOST_ROWS = 100
MOST_LAYOUTS = 256
_needs_no_tidying: dict[object, bool] = {}  # by the labels of a table and of its standard


@dataclass(frozen=True)
class Regular:
    """The figures, with a row for each group and a column for each stratum."""

    groups: list[str]
    labels: list[str]
    at_risk: Floats
    rate: Floats
    counts: Floats  # the standard's
    standard_rates: Floats

    @property
    def crude(self) -> Floats:
        # Added from left to right, as the full method does, so that both agree to the last bit.
        events = (self.at_risk * self.rate).cumsum(axis=1)[:, -1]
        crude: Floats = events / self.at_risk.cumsum(axis=1)[:, -1]
        return crude

    @property
    def adjusted(self) -> Floats:
        rate: Floats = np.einsum("gs,gs->g", self.counts[None] / self.counts.sum(), self.rate)
        return rate


def regular(table: object, standard: Standard | None, strata: Names, by: Names) -> Regular | None:
    """A table and its standard as plain arrays, or None if they need the full method.

    Each group must have people and a rate in the same strata as the standard.
    """
    if not (isinstance(strata, str) and isinstance(by, str)):
        return None
    ours = _columns(table, strata, by)
    theirs = _columns(standard, strata, by)
    if not ours or not theirs or len(set(theirs[by])) != 1:
        return None
    groups = list(dict.fromkeys(ours[by]))
    labels = theirs[strata]
    if list(zip(ours[by], ours[strata], strict=True)) != [(g, s) for g in groups for s in labels]:
        return None
    at_risk = np.array(ours["at_risk"], float)
    rate = np.array(ours["rate"], float)
    counts = np.array(theirs["at_risk"], float)
    standard_rates = np.array(theirs["rate"], float)
    if (
        not (at_risk > 0).all()
        or not (counts > 0).all()
        or not np.isfinite([*at_risk, *counts]).all()
    ):
        return None
    if not all(0 <= each <= 1 for each in [*rate, *standard_rates]):
        return None
    layout = (strata, by, tuple(groups), tuple(labels))
    if layout not in _needs_no_tidying:
        if len(_needs_no_tidying) >= MOST_LAYOUTS:
            _needs_no_tidying.clear()
        _needs_no_tidying[layout] = _is_left_as_it_is(table, standard, strata, by, groups, labels)
    if not _needs_no_tidying[layout]:
        return None
    shape = len(groups), len(labels)
    return Regular(
        groups, labels, at_risk.reshape(shape), rate.reshape(shape), counts, standard_rates
    )


def _columns(table: object, strata: str, by: str) -> dict[str, list[str]] | None:
    """A small table's columns as lists, or None unless it has just the four that are expected."""
    if not isinstance(table, pd.DataFrame) or not 0 < len(table) <= MOST_ROWS:
        return None
    names = table.columns.tolist()
    if names != [by, strata, "at_risk", "rate"]:
        return None
    columns = dict(zip(names, table.to_numpy(object).T.tolist(), strict=True))
    labelled = all(type(each) is str for each in [*columns[by], *columns[strata]])
    counted = all(type(each) in (int, float) for each in [*columns["at_risk"], *columns["rate"]])
    return columns if labelled and counted else None


def _is_left_as_it_is(
    table: pd.DataFrame,
    standard: Standard | None,
    strata: str,
    by: str,
    groups: list[str],
    labels: list[str],
) -> bool:
    """Whether the full method leaves these groups and strata as they are.

    Only the first table with these labels is put through it.
    """
    try:
        grid = weigh(table, standard, strata, by, Figures()).grid
    except RatestdError:
        return False
    return (spelled(grid.groups), spelled(grid.strata)) == (groups, labels)
