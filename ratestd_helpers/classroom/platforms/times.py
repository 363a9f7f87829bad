"""A date and time as a platform or an instructor writes it. No zone is applied."""

import re
from datetime import datetime, time
from functools import cache

from ...data.words import folded
from ...errors import RatestdError

_LANGUAGES = "en de fr es pt it nl sv da nb fi pl cs hu ro tr ru uk el ca id"
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)[日일t-]?")
_YEAR_LAST = re.compile(r"(?<![\d:])(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4})")
_CLOCK = re.compile(r"(?<!\d)(\d\d?)(?:[:_.h\uf022-]?(\d\d)(?:[:_.-](\d\d))?|(?= ?[ap]\.? ?m))")
_AFTERNOON = re.compile(r"(?<![a-z])p\.? ?m\b|下午|午後|오후")
_MORNING = re.compile(r"\d ?a\.? ?m\b|上午|午前|오전")


@cache
def _months() -> dict[str, int]:
    """The number of each month, by its names in the languages that are read."""
    from babel.dates import get_month_names

    return {
        folded(name).removeprefix("de ").rstrip("."): number
        for language in reversed(_LANGUAGES.split())
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=language).items()
    } | {"sept": 9}


def read_time(text: str, or_else: time | None = None) -> datetime | None:
    """The time in a text, or None if it cannot be read or could be on two days.

    `or_else` is the time of day for a date alone.
    """
    try:
        year, month, day, rest = _date(folded(text))
        clock = _CLOCK.search(rest)
        if not clock:
            if or_else and not re.search(r"\d", rest):
                return datetime.combine(datetime(year, month, day), or_else)
            return None
        hour, minute, second = (int(part or 0) for part in clock.groups())
        if hour <= 12 and _AFTERNOON.search(rest):
            hour = hour % 12 + 12
        elif hour == 12 and _MORNING.search(rest):
            hour = 0
        return datetime(year, month, day, hour, minute, second)
    except ValueError:
        return None


def due_time(text: str, option: str) -> datetime:
    """The time that was given to an option.

    A zone is dropped, since the download's times carry none to compare it with.
    """
    if found := read_time(re.sub(r"(?<=\d) ?(Z|[+-]\d\d:\d\d)$", "", text), time(23, 59, 59)):
        return found
    raise RatestdError(f'{option} {text!r} is not a clear time. Write it as "2026-10-10 23:59".')


def _date(text: str) -> tuple[int, int, int, str]:
    """The year, month and day, and the text that follows them."""
    if found := _YEAR_FIRST.search(text):
        return int(found[1]), int(found[2]), int(found[3]), text[found.end() :]
    if found := _YEAR_LAST.search(text):
        day = int(found[1])
        month = int(found[3])
        if found[2] != "." and day != month and max(day, month) <= 12:
            raise ValueError("Either number could be the month.")
        if month > 12:
            day, month = month, day
        return int(found[4]), month, day, text[found.end() :]
    year = re.search(r"\b20\d\d\b", text)
    before = text[: year.start()] if year else ""
    # A weekday comes first, and may look like a month: "mar." is also Tuesday.
    months = [_months()[word] for word in re.findall(r"[^\W\d]+", before) if word in _months()]
    days = re.findall(r"\d+", before)
    if not year or not months or len(days) != 1:
        raise ValueError("This is not a date.")
    return int(year[0]), months[-1], int(days[0]), text[year.end() :]
