"""A tidy table laid out as a grid, with a row for each group and a column for each stratum."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import RatestdError, listed
from .columns import Floats, amounts, distinct, positive, require, spelled


@dataclass(frozen=True)
class Grid:
    """Figures by group and stratum. NaN stands for unknown, and is never read as 0."""

    groups: pd.DataFrame
    strata: pd.DataFrame
    rows: NDArray[np.intp]  # how many rows of the table fell in each cell
    at_risk: Floats
    events: Floats
    rate: Floats  # per person
    doubtful_base: NDArray[np.bool_]  # by group: a rate above 1 came with no stated base


def lay_out(
    table: pd.DataFrame,
    strata: list[str],
    by: list[str],
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
) -> Grid:
    """Sum a table's rows into their cells. In each row, `events` wins over `rate`."""
    renamed = {"at_risk": at_risk, "events": events, "rate": rate}
    require(table, [*by, *strata, *(name for usual, name in renamed.items() if name != usual)])
    _require_figures(table, at_risk, events, rate)
    if both := [repr(name) for name in by if name in strata]:
        raise RatestdError(f"{listed(both)} is in both strata and by. Name it in only one of them.")

    sizes, counts = amounts(table, at_risk), amounts(table, events)
    given = np.full(len(table), np.nan)
    if np.isnan(counts).any():
        base = 1.0 if rate_per is None else positive(rate_per, "rate_per")
        given = np.where(np.isnan(counts), amounts(table, rate) / base, np.nan)

    group, groups = distinct(table, by)
    stratum, labels = distinct(table, strata)
    shape = (len(groups), len(labels))
    cell = group * shape[1] + stratum
    rows = np.bincount(cell, minlength=shape[0] * shape[1]).reshape(shape)

    def summed(values: Floats) -> Floats:
        return np.where(rows > 0, np.bincount(cell, values, rows.size).reshape(shape), np.nan)

    size = summed(sizes)
    cases = summed(np.where(np.isnan(counts), given * sizes, counts))
    lone_rate = np.where(rows == 1, summed(given), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        from_cases = np.where(size > 0, cases / size, np.nan)
    specific = np.where(np.isnan(lone_rate), from_cases, lone_rate)
    doubtful = np.bincount(group, (given > 1) & (rate_per is None), shape[0]) > 0
    return Grid(groups, labels, rows, size, summed(counts), specific, doubtful)


def _require_figures(table: pd.DataFrame, at_risk: str, events: str, rate: str) -> None:
    if rate in table.columns:
        return
    if events not in table.columns:
        raise RatestdError(
            f"The table has neither an {events!r} nor a {rate!r} column; it has "
            f'{listed(map(repr, table.columns))}. Say which to use, as in events="deaths".'
        )
    if at_risk not in table.columns:
        raise RatestdError(
            f"The table has no {at_risk!r} column to divide the events by; it has "
            f'{listed(map(repr, table.columns))}. Say which to use, as in at_risk="population".'
        )


def strata_named(grid: Grid, chosen: NDArray[np.bool_]) -> str:
    return listed(spelled(grid.strata[chosen]))
