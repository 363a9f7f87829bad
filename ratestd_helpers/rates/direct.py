"""Direct standardization: each group's own rates, on weights that all groups share."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..errors import RatestdError, listed
from . import intervals
from .columns import Floats, Names, as_list, refuse_reserved
from .grid import Grid, lay_out, strata_named
from .results import rate_table
from .standards import Standard, standard_counts


def direct_rate(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    ci: str = "gamma",
    level: float = 0.95,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
) -> pd.DataFrame:
    """Return each group's directly standardized rate, with limits where events are counted.

    `standard` is a built-in name, "pooled", or a table with the stratum columns and `at_risk`.
    Strata are matched by label. The other arguments are as in `crude_rate`.
    """
    if ci != "gamma":
        raise RatestdError(f'There is no interval method called {ci!r}. Use ci="gamma".')
    grid = lay_out(
        table,
        _named(strata),
        as_list(by),
        at_risk=at_risk,
        events=events,
        rate=rate,
        rate_per=rate_per,
    )
    counts, unused = standard_counts(grid, standard, at_risk)
    weights = _weights(counts)
    counted = weights != 0  # a stratum with no weight may be empty without harm

    with np.errstate(divide="ignore", invalid="ignore"):
        adjusted = np.sum(weights * grid.rate, axis=1, where=counted)
        per_event = np.where(counted, weights / grid.at_risk, 0.0)
        variance = np.sum(per_event**2 * grid.events, axis=1, where=counted)
        limits = intervals.gamma(adjusted, variance, per_event.max(axis=1), level)
    return rate_table(grid, adjusted, limits, per, _notes(grid, weights, unused))


def worksheet(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
) -> pd.DataFrame:
    """Return the working behind `direct_rate`, one row for each group and stratum.

    `standard` is the standard's count, `weight` its share, `rate` the group's own rate per
    person, and `expected` the events that this rate would bring in the standard.
    """
    grid = lay_out(
        table,
        _named(strata),
        as_list(by),
        at_risk=at_risk,
        events=events,
        rate=rate,
        rate_per=rate_per,
    )
    refuse_reserved([*grid.groups, *grid.strata], ["standard", "weight", "rate", "expected"])
    counts, _ = standard_counts(grid, standard, at_risk)
    return grid.groups.merge(grid.strata, how="cross").assign(
        standard=counts.ravel(),
        weight=_weights(counts).ravel(),
        rate=grid.rate.ravel(),
        expected=np.where(counts == 0, 0.0, counts * grid.rate).ravel(),
    )


def _named(strata: Names) -> list[str]:
    if not as_list(strata):
        raise RatestdError('Name the column to adjust for, as in strata="age".')
    return as_list(strata)


def _weights(counts: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        weights: Floats = counts / counts.sum(axis=1, keepdims=True)
    return weights


def _notes(grid: Grid, weights: Floats, unused: list[str]) -> Iterator[tuple[int, str]]:
    for group in np.flatnonzero(np.isnan(weights).any(axis=1)):
        yield int(group), "No rate: the standard has nobody in these strata."
    lacking = np.isnan(grid.rate) & (weights > 0)
    for cause, cells in {
        "there is no row for": lacking & (grid.rows == 0),
        "nobody is at risk in": lacking & (grid.at_risk == 0),
        "a figure is missing for": lacking & (grid.rows > 0) & (grid.at_risk != 0),
    }.items():
        for group in np.flatnonzero(cells.any(axis=1)):
            yield int(group), f"No rate: {cause} {strata_named(grid, cells[group])}."
    for group in np.flatnonzero((grid.rows > 1).any(axis=1)):
        yield (
            int(group),
            "Rows of the same stratum were added up; name a column in by to part them.",
        )
    if unused:
        note = f"Covers only the table's strata: the standard's {listed(unused)} went unused."
        yield from ((group, note) for group in range(len(grid.groups)))
