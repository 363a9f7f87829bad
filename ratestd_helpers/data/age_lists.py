"""A list of age bands as a user types it, such as 0,5,...,85+, and a range such as 0-74."""

import math
import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from ..errors import NeedsOptions, RatestdError, listed
from .ages import Band, read_band, read_bands

Ages = str | Sequence[int | str]
AgeRange = str | tuple[int, float] | None


def read_list(typed: Ages) -> list[Band]:
    """The bands that a typed list stands for.

    Each band is given by its first age. The last may be 85+, 70-74, or as wide as the others.
    """
    text = typed if isinstance(typed, str) else ",".join(map(str, typed))
    words = [word.strip() for word in re.sub(r",? *(\.{2,}|…) *,?", ",...,", text).split(",")]
    unreadable = RatestdError(
        f"The ages {text!r} cannot be read. Give the first age of each band, in rising order, as "
        "in 0,5,...,85+ or 0,1,5,15,...,85+."
    )
    bands: list[Band] = []
    for before, word in zip(["", *words], words, strict=False):
        if word == "...":
            continue
        band = read_band(word)
        if not band or (bands and band.first <= bands[-1].last):
            raise unreadable
        if before == "...":
            step = bands[-1].first - bands[-2].first if len(bands) > 1 else 0
            if not step or (band.first - bands[-1].first) % step:
                raise unreadable
            bands += [Band(n, n) for n in range(bands[-1].first + step, band.first, step)]
        bands.append(band)
    if len(bands) < 2 or words[-1] == "...":
        raise unreadable
    last = bands[-1]
    if last.first == last.last:
        last = Band(last.first, 2 * last.first - bands[-2].first - 1)
    return [*(Band(one.first, other.first - 1) for one, other in pairwise(bands)), last]


def as_list(firsts: Sequence[int], is_open: bool = True) -> str:
    """The shortest way to type these bands."""
    start = len(firsts) - 1
    while start > 0 and firsts[start] - firsts[start - 1] == firsts[-1] - firsts[-2]:
        start -= 1
    words = list(map(str, firsts))
    if len(firsts) - start > 4:
        words[start + 2 : -1] = ["..."]
    typed = ",".join(words)
    return f"{typed}+" if is_open else typed


def read_range(ages: AgeRange) -> Band:
    """The band that a range such as "0-74" or (65, None) stands for."""
    if isinstance(ages, tuple | list) and len(ages) == 2:
        first, last = ages
        ages = f"{first}+" if last in (None, math.inf) else f"{first}-{last}"
    band = read_band(ages)
    if not band:
        raise RatestdError(f'{ages!r} is no range of ages. Give one such as "0-74" or "65+".')
    return band


def within(wanted: Band, labels: Collection[object]) -> set[object]:
    """The labels of the bands in a range. One that totals the range gives way to its parts."""
    bands = {label: band for label, band in read_bands(labels).items() if band.overlaps(wanted)}
    inside = {
        k for k, band in bands.items() if wanted.first <= band.first <= band.last <= wanted.last
    }
    for label, band in bands.items():
        if label not in inside and not any(band.overlaps(bands[each]) for each in inside):
            raise RatestdError(
                f"The ages {wanted} would cut the band '{label}' in two. Choose a range that "
                "begins and ends where the table's bands do."
            )
    if not inside:
        raise RatestdError(f"No row has ages within {wanted}. The ages are {listed(labels)}.")
    return {label for label in inside if bands[label] != wanted} or inside


def overlap(one: object, other: object, labels: Collection[object], role: str) -> RatestdError:
    """The refusal of two bands that share ages. `labels` are all the table's."""
    bands = read_bands(labels)
    band_of_one = bands[one]
    said = (
        f"The {role}'s age bands '{one}' and '{other}' overlap, so some people would count twice."
    )
    if band_of_one.first < band_of_one.last and band_of_one.last == bands[other].first:
        meant = Band(band_of_one.first, band_of_one.last - 1)
        return RatestdError(
            f"{said} Bands include both ends. If the first means '{meant}', write that."
        )

    def parts(band: Band) -> set[Band]:
        return {
            b for b in bands.values() if b != band and band.first <= b.first <= b.last <= band.last
        }

    totals = [label for label, band in bands.items() if len(parts(band)) > 1]
    said += " If one is a subtotal, take its rows out."
    return NeedsOptions(said, where=[f"age!={x}" for x in totals]) if totals else RatestdError(said)
