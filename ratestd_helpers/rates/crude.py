"""The crude rate: all events over everyone at risk."""

import numpy as np
import pandas as pd

from .columns import Names, as_list, require
from .grid import lay_out
from .intervals import exact_count
from .results import rate_table


def crude_rate(
    table: pd.DataFrame,
    by: Names = None,
    per: float = 100_000,
    level: float = 0.95,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
) -> pd.DataFrame:
    """Return each group's crude rate, with exact Poisson limits where events are counted.

    `by` names the group column or columns. `at_risk`, `events` and `rate` name the columns
    of figures, and `rate_per` is the base of an input rate that is not per person.
    """
    require(table, [at_risk])
    grid = lay_out(
        table, [], as_list(by), at_risk=at_risk, events=events, rate=rate, rate_per=rate_per
    )
    size, crude = grid.at_risk[:, 0], grid.rate[:, 0]
    lower, upper = exact_count(grid.events[:, 0], level)
    notes = [
        (
            int(group),
            f"No rate: {'nobody is at risk' if size[group] == 0 else 'a figure is missing'}.",
        )
        for group in np.flatnonzero(np.isnan(crude))
    ]
    with np.errstate(divide="ignore", invalid="ignore"):
        return rate_table(grid, crude, (lower / size, upper / size), per, notes)
