"""The table that every measure is returned in."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .columns import Floats, positive, refuse_reserved
from .intervals import Limits
from .notes import Note, written


def result(
    groups: pd.DataFrame,
    name: str,
    value: Floats,
    limits: Limits,
    notes: Iterable[Note],
    per: float = 1,
    **before: Floats,
) -> pd.DataFrame:
    """One row a group: the columns `before`, the measure on its base, its limits and the notes."""
    base = positive(per, "per")
    lower, upper = (np.where(np.isnan(value), np.nan, limit) * base for limit in limits)
    return tabled(groups, {**before, name: value * base, "lower": lower, "upper": upper}, notes)


def tabled(groups: pd.DataFrame, columns: dict[str, Floats], notes: Iterable[Note]) -> pd.DataFrame:
    """One row a group: its labels, these columns and the notes."""
    refuse_reserved(list(groups), [*columns, "note"])
    table = groups.assign(**columns, note=written(notes, len(groups)))
    table.attrs = {}
    return table
