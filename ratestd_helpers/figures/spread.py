"""A tidy table spread out for drawing: a row for each stratum and a column for each group."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..rates.columns import Figures, Floats, Names, as_list, spelled
from ..rates.direct import weigh
from ..rates.matching import match
from ..rates.regular import regular
from ..rates.standards import Standard

EVERYONE = "All"  # the label where a table has no groups, or no strata


@dataclass(frozen=True)
class Spread:
    strata_name: str
    at_risk: pd.DataFrame
    events: pd.DataFrame
    rate: pd.DataFrame
    standard: pd.DataFrame  # empty where no standard was named

    @property
    def groups(self) -> list[str]:
        return list(self.rate.columns)

    @property
    def share(self) -> pd.DataFrame:
        return self.at_risk / self.at_risk.sum(skipna=False)

    @property
    def weight(self) -> pd.DataFrame:
        return self.standard / self.standard.sum()


@dataclass(frozen=True)
class Arrays:
    """The same figures, with a row for each group. Tables are drawn for every student's test."""

    groups: list[str]
    labels: list[str]
    at_risk: Floats
    events: Floats
    rate: Floats
    standard: Floats | None


def arrays(table: pd.DataFrame, strata: Names, by: Names, standard: Standard | None) -> Arrays:
    if short := regular(table, standard, strata, by):
        unknown, counts = short.rate * np.nan, np.broadcast_to(short.counts, short.rate.shape)
        return Arrays(short.groups, short.labels, short.at_risk, unknown, short.rate, counts)
    names = as_list(strata)
    weighted = None if standard is None else weigh(table, standard, strata, by, Figures())
    grid = weighted.grid if weighted else match(table, names, as_list(by), Figures()).grid
    return Arrays(
        spelled(grid.groups) if by else [EVERYONE],
        spelled(grid.strata) if names else [EVERYONE],
        *(grid.at_risk, grid.events, grid.rate),
        np.broadcast_to(weighted.counts, grid.shape) if weighted else None,
    )


def spread(
    table: pd.DataFrame, strata: Names, by: Names, standard: Standard | None = None
) -> Spread:
    data = arrays(table, strata, by, standard)
    frames = (
        pd.DataFrame() if each is None else pd.DataFrame(each.T, data.labels, data.groups)
        for each in (data.at_risk, data.events, data.rate, data.standard)
    )
    return Spread(strata_heading(strata), *frames)


def strata_heading(strata: Names) -> str:
    return ", ".join(as_list(strata)).replace("_", " ").capitalize()


def figure_text(value: float) -> str:
    """Format a number for a label, to about three significant digits."""
    return f"{value:,.0f}" if value >= 1000 else f"{value:.1f}" if value >= 20 else f"{value:.2f}"
