"""What a result's `note` column says, and to which groups."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from . import intervals
from .columns import Floats, Mask

UNRELIABLE = 20  # CDC flags a rate on fewer events
TOO_FEW = 10  # England's public health bodies publish no direct rate on fewer
WIDEST = 1.6  # times the rate: NCHS presents no rate whose 95% interval is wider

TOO_WIDE = f"The 95% gamma interval is wider than {WIDEST:.0%} of the rate: unreliable."
NO_COUNTS = "No interval: that needs counts of events, and some rows give only a rate."


class Note(NamedTuple):
    """A sentence for the `note` column, and the groups that it is about."""

    text: str | Callable[[int], str]  # or a function of the group's position
    groups: Mask | np.bool_ | None = None  # None is every group


def few_events(events: Floats) -> list[Note]:
    """The cautions for groups whose events are too few for a reliable rate."""
    return [
        Note(f"Fewer than {TOO_FEW} events: too few to report.", events < TOO_FEW),
        Note(
            f"Fewer than {UNRELIABLE} events: unreliable, so read the interval.",
            (events >= TOO_FEW) & (events < UNRELIABLE),
        ),
    ]


def unreliable(y: intervals.Estimate, ci: str) -> list[Note]:
    """The cautions for a weighted rate, which one thin stratum can unsettle despite many events."""
    known = ~np.isnan(y.rate)
    notes = [
        Note(NO_COUNTS, known & np.isnan(y.variance)),
        *few_events(np.where(known, y.events.sum(axis=1), np.nan)),
    ]
    # The core of the course asks for no interval, so that it runs without SciPy.
    if ci.lower() != "none":
        notes.append(Note(TOO_WIDE, too_wide(y)))
    return notes


def too_wide(y: intervals.Estimate) -> Mask:
    """Which rates have enough events for NCHS, and fail its rule on the interval's width."""
    most = y.per_event.max(axis=1)
    # No gamma interval is wider than this, so most groups need no quantiles.
    bound = most + 5.2 * np.sqrt(y.variance + most**2)
    wide: Mask = (bound > WIDEST * y.rate) & (y.events.sum(axis=1) >= TOO_FEW)
    if wide.any():
        lower, upper = intervals.gamma(y.of(wide), intervals.tail(0.95))
        wide[wide] = upper - lower > WIDEST * y.rate[wide]
    return wide


def written(notes: Iterable[Note], groups: int) -> pd.Series:
    """The `note` column: each group's notes, joined into one text."""
    said = np.full(groups, "", dtype=object)
    for text, chosen in notes:
        where = np.arange(groups) if chosen is None else np.flatnonzero(chosen)
        if isinstance(text, str):
            said[where] += f"{text} "
        else:
            for group in where.tolist():
                said[group] += f"{text(group)} "
    return pd.Series([note[:-1] for note in said], dtype=str)
