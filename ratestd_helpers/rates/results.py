"""The table that every rate function returns."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .columns import Floats, positive, refuse_reserved
from .grid import Grid

NO_COUNTS = "No interval: that needs counts of events, and some rows give only a rate."
DOUBTFUL_BASE = (
    "A rate above 1 was read as per person. If the rates are per 1,000, say rate_per=1000."
)


def rate_table(
    grid: Grid,
    rate: Floats,
    limits: tuple[Floats, Floats],
    per: float,
    notes: Iterable[tuple[int, str]],
) -> pd.DataFrame:
    """One row a group. `notes` pairs a group's position with something to say about it."""
    refuse_reserved(list(grid.groups.columns), ["rate", "lower", "upper", "note"])
    base = positive(per, "per")
    known = ~np.isnan(rate)
    lower, upper = (np.where(known, limit, np.nan) for limit in limits)
    said = [""] * len(rate)
    for group, note in [
        *notes,
        *((int(group), NO_COUNTS) for group in np.flatnonzero(known & np.isnan(upper))),
        *((int(group), DOUBTFUL_BASE) for group in np.flatnonzero(grid.doubtful_base)),
    ]:
        said[group] = f"{said[group]} {note}".lstrip()
    return grid.groups.assign(rate=rate * base, lower=lower * base, upper=upper * base, note=said)
