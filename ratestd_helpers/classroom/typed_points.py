"""What a marker typed as points: the number that was plainly meant, or why there is none."""

import re
import unicodedata

from ..errors import RatestdError

_NUMBER = r"(?:\d{1,6}(?:[.,]\d*)?|[.,]\d+)"
_OUT_OF = re.compile(rf"({_NUMBER}) ?(?:/|out of|of) ?({_NUMBER})")
_MIXED = re.compile(r"(\d{1,6}) (\d{1,2})/([1-9]\d?)")
_WITH_A_SIGN = re.compile(r"(\d{0,6}) ?([¼-¾⅐-⅞])")


def read(typed: str, most: float | None) -> float | None:
    """The points, or None for an empty box. `most` is None for extra credit, which has no limit."""
    text = " ".join(typed.split())
    if not text:
        return None
    points = _value(text, most)
    if points is None:
        allowed = "0 or more" if most is None else f"from 0 to {most:g}"
        cause = "is below 0" if re.fullmatch(f"[-−–] ?{_NUMBER}", text) else "is not a number"
        raise RatestdError(f"“{text[:20]}” {cause}. Type a number {allowed}.")
    if most is not None and points > most:
        raise RatestdError(f"“{text[:20]}” is more than the {most:g} that this answer is worth.")
    return points


def _value(text: str, most: float | None) -> float | None:
    if re.fullmatch(_NUMBER, text):
        return _decimal(text)
    if found := _WITH_A_SIGN.fullmatch(text):
        return round(int(found[1] or 0) + unicodedata.numeric(found[2]), 4)
    if (found := _MIXED.fullmatch(text)) and int(found[2]) < int(found[3]):
        return round(int(found[1]) + int(found[2]) / int(found[3]), 4)
    if not (found := _OUT_OF.fullmatch(text)) or not (whole := _decimal(found[2])):
        return None
    part = _decimal(found[1])
    is_fraction = "/" in text and part.is_integer() and 0 < part < whole
    if whole == most and not is_fraction:  # such as 1.5/2
        return part
    share = round(part / whole, 4)
    if most is None or (most == 1 and is_fraction):
        return share
    raise RatestdError(
        f"“{text[:20]}” could mean {round(part / whole * most, 4):g} out of {most:g}, or "
        f"{(share if is_fraction else part):g}. Type the points alone."
    )


def _decimal(text: str) -> float:
    return float(text.replace(",", "."))
