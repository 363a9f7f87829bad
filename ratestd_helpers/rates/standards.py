"""Standard populations, and matching one to a table's strata."""

from typing import TypeAlias

import numpy as np
import pandas as pd

from ..data import load
from ..errors import RatestdError, listed, suggest
from .columns import Floats, amounts, distinct, require, spelled
from .grid import Grid

Standard: TypeAlias = str | pd.DataFrame
BUILT_IN = ("us_1960_population", "us_1960_standard_million")
MILLION = 1_000_000


def standard_million(standard: Standard, *, at_risk: str = "at_risk") -> pd.DataFrame:
    """Return the standard with its counts scaled to add up to a million, unrounded."""
    table = _as_table(standard)
    counts = _counts(table, at_risk)
    return table.assign(**{at_risk: counts / counts.sum() * MILLION})


def standard_counts(grid: Grid, standard: Standard, at_risk: str) -> tuple[Floats, list[str]]:
    """Return the standard's count for each cell of the grid, and its strata left unused."""
    if isinstance(standard, str) and standard == "pooled":
        return np.broadcast_to(_pooled(grid), grid.rows.shape), []
    table = _as_table(standard)
    strata = list(grid.strata.columns)
    require(table, strata, "standard")
    counts = _counts(table, at_risk if at_risk in table.columns else "at_risk")

    # A standard split by a group column, such as sex, gives each group weights of its own.
    split = [name for name in grid.groups if name in table.columns and table[name].nunique() > 1]
    part, parts = distinct(table, split)
    stratum, labels = distinct(table, strata)
    matrix = np.zeros((len(parts), len(labels)))
    np.add.at(matrix, (part, stratum), counts)

    columns = _positions(grid.strata, labels)
    rows = _positions(grid.groups[split], parts) if split else [0] * len(grid.groups)
    unused = np.setdiff1d(np.flatnonzero(matrix.any(axis=0)), columns)
    return matrix[np.ix_(rows, columns)], spelled(labels.iloc[unused])


def _as_table(standard: Standard) -> pd.DataFrame:
    if not isinstance(standard, str):
        return standard
    if standard not in BUILT_IN:
        raise RatestdError(
            f"There is no standard called {standard!r}. {suggest(standard, ['pooled', *BUILT_IN])} "
            "A table of your own will also do."
        )
    return load(standard)


def _counts(standard: pd.DataFrame, at_risk: str) -> Floats:
    require(standard, [at_risk], "standard")
    counts = amounts(standard, at_risk, "standard")
    if np.isnan(counts).any():
        row = standard.index[np.isnan(counts).argmax()]
        raise RatestdError(
            f"The standard has no {at_risk!r} in row {row}. Every stratum needs one."
        )
    if not counts.any():
        raise RatestdError(f"The standard's {at_risk!r} is 0 in every row, so it gives no weights.")
    return counts


def _pooled(grid: Grid) -> Floats:
    if (np.isnan(grid.at_risk) & (grid.rows > 0)).any():
        raise RatestdError(
            "A pooled standard adds up the numbers at risk, and some rows have none. "
            "Fill them in, or give a standard of your own."
        )
    pooled: Floats = np.nansum(grid.at_risk, axis=0)
    return pooled


def _positions(wanted: pd.DataFrame, offered: pd.DataFrame) -> list[int]:
    """Find each of the table's labels among the standard's."""
    ours, theirs = spelled(wanted), spelled(offered)
    place = {label: position for position, label in enumerate(theirs)}
    if unmatched := [repr(label) for label in dict.fromkeys(ours) if label not in place]:
        raise RatestdError(
            f"The standard has no row for {listed(unmatched)} in {listed(wanted.columns)}; it has "
            f"{listed(map(repr, theirs), most=25)}. Give the table and the standard the same "
            "labels, and leave out any total row."
        )
    return [place[label] for label in ours]
