"""Age labels that a spreadsheet took for dates: 1-4 becomes 1-Apr, and 10-14 becomes Oct-14."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import combinations, product

from ..errors import RatestdError, listed
from .ages import Band, gaps, read_band
from .words import folded

# How month names begin in English, German, French, Spanish, Italian, Dutch and Nordic languages.
_MONTHS = (
    "jan|ene|gen", "feb|fév", "mar|mär|mrz|mrt", "apr|avr|abr", "may|mai|maj|mag|mei",
    "jun|juin|giu", "jul|juil|lug", "aug|aoû|ago", "sep|set", "oct|okt|ott|out", "nov",
    "dec|dez|déc|dic|des",
)  # fmt: skip
DAY_ZERO = date(1899, 12, 30)
_MOST_DATES = 8  # the most date-like labels that a list of age bands can have


def recover(labels: Iterable[object]) -> tuple[dict[object, str], str]:
    """Map each label that became a date to the age band that it was, and return a note too."""
    known = {label: read_band(label) for label in labels}
    dated = {label: _possible_bands(label) for label, band in known.items() if band is None}
    dated = {label: possible for label, possible in dated.items() if possible}
    if not dated:
        return {}, ""
    others = {band for band in known.values() if band}
    tried = product(*dated.values()) if len(dated) <= _MOST_DATES else ()
    fitting = [bands for bands in tried if _are_disjoint(set(bands), others)]
    if len(fitting) > 1:
        fitting = [bands for bands in fitting if not gaps([*bands, *others])]
    if len(fitting) != 1:
        raise RatestdError(
            f"A spreadsheet seems to have turned the age labels {listed(map(_shown, dated))} into "
            "dates, and the other labels do not settle what they were. Type them again in a "
            'form that it leaves alone, such as "1 to 4".'
        )
    bands = dict(zip(dated, map(str, fitting[0]), strict=True))
    pairs = listed(f"{_shown(label)} as {band}" for label, band in bands.items())
    return bands, f"Age labels that had become dates were read back: {pairs}."


def looks_like_a_date(label: object) -> bool:
    return bool(_possible_bands(label))


def _shown(label: object) -> str:
    return repr(str(label).removesuffix(" 00:00:00"))


def _are_disjoint(bands: set[Band], others: set[Band]) -> bool:
    pairs = [*combinations(bands, 2), *product(bands, others)]
    return not any(one != other and one.overlaps(other) for one, other in pairs)


def _possible_bands(label: object) -> list[Band]:
    """The age bands that a spreadsheet could have turned into this date."""
    text = re.sub(r"[ t]0?0:00(:00)?$", "", folded(label))
    if re.fullmatch(r"[345]\d{4}", text):  # the date's serial number
        text = str(DAY_ZERO + timedelta(int(text)))
    parts = re.findall(r"\d+|[^\W\d]+", text)
    numbers = [_number(part) for part in parts]
    if None in numbers or not re.fullmatch(r"[\w ./-]+", text):
        return []
    pairs = _pairs([number for number in numbers if number is not None])
    if len(parts) == 2 and all(map(str.isdigit, parts)):
        return []
    return sorted({Band(min(pair), max(pair)) for pair in pairs if 0 < min(pair) <= 12})


def _pairs(numbers: list[int]) -> list[tuple[int, int]]:
    """The pairs of numbers that could have been typed, given the parts of a date."""
    if len(numbers) == 2:
        first, second = numbers
        return [(first, second % 100)]
    if len(numbers) != 3:
        return []
    one, other, year = numbers[::-1] if numbers[0] > 31 else numbers
    # A month and a year, such as 10-14, is stored as the first of that month.
    firsts = [(month, year % 100) for day, month in [(one, other), (other, one)] if day == 1]
    return [(one, other), *((month, end) for month, end in firsts if end > 12)]


def _number(part: str) -> int | None:
    """A part of a date as a number. A month's name gives the number of the month."""
    if part.isdecimal():
        return int(part) if len(part) <= 4 else None
    months = (n for n, name in enumerate(_MONTHS, 1) if re.fullmatch(rf"({name})\w{{0,6}}", part))
    return next(months, None)
