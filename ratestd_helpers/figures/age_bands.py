"""How wide to draw bands of age, so that a wide band does not pass for a crowded one."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate

from ..data.ages import names_age, read_band

OPEN_BAND_ENDS = 90  # an open band is drawn up to this age, and at least ten years wide


def unequal_years(heading: object, labels: Iterable[object]) -> list[int] | None:
    """The years in each band, or None if the labels are not ages, or the bands are equal."""
    read = [read_band(label) for label in labels]
    bands = [band for band in read if band]
    if not names_age(heading) or len(bands) < len(read):
        return None
    if len({band.last - band.first for band in bands} - {math.inf}) < 2:
        return None
    return [
        max(OPEN_BAND_ENDS - first, 10) if last == math.inf else int(last) - first + 1
        for first, last in bands
    ]


def laid_out(years: Sequence[int], inches: float) -> tuple[list[float], list[float]]:
    """The bands' middles on an axis of this length, and places for their labels, in years.

    The labels of narrow bands move towards the young end, until each has a sixth of an inch.
    """
    middles = [end - width / 2 for end, width in zip(accumulate(years), years, strict=True)]
    gap = sum(years) / inches / 6
    places: list[float] = []
    for middle in reversed(middles):
        places.append(min(middle, places[-1] - gap) if places else middle)
    return middles, places[::-1]
