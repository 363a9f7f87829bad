"""What a result's `note` column says, and to which groups."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from .columns import Floats, Mask

UNRELIABLE = 20  # CDC flags a rate on fewer events
TOO_FEW = 10  # England's public health bodies publish no direct rate on fewer

NO_COUNTS = "No interval: that needs counts of events, and some rows give only a rate."


class Note(NamedTuple):
    text: str | Callable[[int], str]  # or a function of the group's position
    groups: Mask | np.bool_ | None = None  # None is every group


def few_events(events: Floats) -> list[Note]:
    return [
        Note(f"Fewer than {TOO_FEW} events: too few to report.", events < TOO_FEW),
        Note(
            f"Fewer than {UNRELIABLE} events: unreliable, so read the interval.",
            (events >= TOO_FEW) & (events < UNRELIABLE),
        ),
    ]


def written(notes: Iterable[Note], groups: int) -> pd.Series:
    said = np.full(groups, "", dtype=object)
    for text, chosen in notes:
        where = np.arange(groups) if chosen is None else np.flatnonzero(chosen)
        if isinstance(text, str):
            said[where] += f"{text} "
        else:
            for group in where.tolist():
                said[group] += f"{text(group)} "
    return pd.Series([note[:-1] for note in said], dtype=str)
