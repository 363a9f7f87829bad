"""A tidy table spread out for drawing: a row for each stratum and a column for each group."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..rates.columns import Figures, Floats, Names, as_list, spelled
from ..rates.common_strata import match
from ..rates.direct import weigh
from ..rates.regular import regular
from ..rates.standards import Standard

EVERYONE = "All"  # the label where a table has no groups, or no strata


@dataclass(frozen=True)
class Spread:
    """A table's figures as DataFrames, with a row for each stratum and a column for each group."""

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
    """A table's figures as arrays, with a row for each group and a column for each stratum.

    They are faster to make than a `Spread`, and tables are drawn for every student's test.
    """

    groups: list[str]
    labels: list[str]
    at_risk: Floats
    events: Floats
    rate: Floats
    standard: Floats | None


def arrays(table: pd.DataFrame, strata: Names, by: Names, standard: Standard | None) -> Arrays:
    """Lay out a table, and any standard, as arrays on the strata that they share."""
    if small := regular(table, standard, strata, by):
        no_events = small.rate * np.nan
        counts = np.broadcast_to(small.counts, small.rate.shape)
        return Arrays(small.groups, small.labels, small.at_risk, no_events, small.rate, counts)
    names = as_list(strata)
    weighted = None if standard is None else weigh(table, standard, strata, by, Figures())
    grid = weighted.grid if weighted else match(table, names, as_list(by), Figures()).grid
    return Arrays(
        spelled(grid.groups) if by else [EVERYONE],
        spelled(grid.strata) if names else [EVERYONE],
        grid.at_risk,
        grid.events,
        grid.rate,
        np.broadcast_to(weighted.counts, grid.shape) if weighted else None,
    )


def spread(
    table: pd.DataFrame, strata: Names, by: Names, standard: Standard | None = None
) -> Spread:
    """Lay out a table, and any standard, as DataFrames on the strata that they share."""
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
    if value >= 1000:
        return f"{value:,.0f}"
    if value >= 20:
        return f"{value:.1f}"
    return f"{value:.2f}"
