"""A tidy table spread out for drawing: a row for each stratum and a column for each group."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..rates.columns import Figures, Names, as_list, spelled
from ..rates.direct import weigh
from ..rates.matching import match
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


def spread(
    table: pd.DataFrame, strata: Names, by: Names, standard: Standard | None = None
) -> Spread:
    names = as_list(strata)
    weighted = None if standard is None else weigh(table, standard, strata, by, Figures())
    grid = weighted.grid if weighted else match(table, names, as_list(by), Figures()).grid

    def frame(values: NDArray[np.float64]) -> pd.DataFrame:
        return pd.DataFrame(
            np.broadcast_to(values, grid.shape).T,
            index=spelled(grid.strata) if names else [EVERYONE],
            columns=spelled(grid.groups) if by else [EVERYONE],
        )

    counts = frame(weighted.counts) if weighted else pd.DataFrame()
    heading = strata_heading(strata)
    return Spread(heading, frame(grid.at_risk), frame(grid.events), frame(grid.rate), counts)


def strata_heading(strata: Names) -> str:
    return ", ".join(as_list(strata)).replace("_", " ").capitalize()


def figure_text(value: float) -> str:
    """Format a number for a label, to about three significant digits."""
    return f"{value:,.0f}" if value >= 1000 else f"{value:.1f}" if value >= 20 else f"{value:.2f}"
