"""Reading a number as people type it. Nothing here knows whether it is right."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from ..formats.numbers import by_decimal_mark, is_ambiguous
from .plain import Plain, Working
from .verdicts import UnreadableAnswer
from .working import Meaning, meanings

_NUMBER = re.compile(
    r"(?:about|approx\.?|[=≈~])?\s*(?P<sign>[-+]?)\s*[$€£]?\s*"
    r"(?P<digits>[.,]?\d(?:[\d.,]|[ '_](?=\d{3}(?!\d)))*)(?P<exponent>e[-+]?\d{1,2})?"
    r"\s*(?P<unit>.*)",
    re.ASCII | re.DOTALL,
)
_BASE = re.compile(r"(?:\bper\b|/|\bin\b|\bout of\b)\s*(10*(?:[,. ']000)*(?!\d)|[a-z ]+)")
_BASE_WORDS = {
    "hundred thousand": 100_000,
    "thousand": 1000,
    "million": 1_000_000,
    "hundred": 100,
    "cent": 100,
    "person": 1,
}


@dataclass(frozen=True)
class Typed:
    """A number with the digits that were typed, and the base if one was stated."""

    value: Decimal
    per: int | None = None
    meaning: Meaning | None = field(default=None, compare=False)  # where a sum was typed

    @cached_property
    def places(self) -> int:
        return -int(self.value.normalize().as_tuple().exponent)

    @cached_property
    def digits(self) -> int:
        return len(self.value.normalize().as_tuple().digits)

    def times_ten_to(self, power: int) -> "Typed":
        return Typed(self.value.scaleb(power), None, self.meaning)


def readings(answer: Plain) -> list[Typed]:
    """Every number that the answer could mean. "9,322" has two: 9322 and 9.322."""
    if isinstance(answer, bool):
        raise UnreadableAnswer("not a number", given=str(answer))
    if isinstance(answer, int | float):
        if not math.isfinite(answer):
            raise UnreadableAnswer("not finite", given=str(answer))
        return [Typed(Decimal(f"{answer:.12g}"))]
    if isinstance(answer, Working):
        found = meanings(answer.text)
        return [Typed(Decimal(f"{each.tree.value:.12g}"), each.per, each) for each in found]
    if isinstance(answer, str):
        return _from_text(answer)
    if isinstance(answer, tuple):
        return _from_commas(answer)
    raise UnreadableAnswer("a whole column" if isinstance(answer, dict) else "several numbers")


def _from_commas(parts: tuple[Plain, ...]) -> list[Typed]:
    """Python takes 9,322 as the pair (9, 322), and 12,000 as (12, 0). Put the text back."""
    if any(isinstance(part, bool) or not isinstance(part, int | float) for part in parts):
        raise UnreadableAnswer("several numbers")
    first, *rest = map(str, parts)
    # A leading zero survives Python only in 000 and before a point, as in 1,063.5.
    padded = [
        "000"
        if part == "0"
        else part.zfill(len(part) - part.find(".") + 3)
        if "." in part
        else part
        for part in rest
    ]
    if isinstance(parts[0], float):
        first = f"{parts[0]:.3f}" if round(parts[0], 3) == parts[0] else first
    numbers = _spellings(",".join([first.lstrip("-"), *padded]))
    if not numbers:
        raise UnreadableAnswer("several numbers")
    return [Typed(-number if first.startswith("-") else number) for number in numbers]


def _from_text(text: str) -> list[Typed]:
    """A Python string holds one number with its unit. A sum in quotes is refused, as ever."""
    tidy = unicodedata.normalize("NFKC", text).casefold().strip("\"'“”‘’ ")
    found = _NUMBER.fullmatch(re.sub("[−–]", "-", tidy).replace("’", "'"))
    numbers = _spellings(re.sub("[ '_]", "", found["digits"]).rstrip(".,")) if found else []
    if not found or not numbers:
        raise UnreadableAnswer("not a number", given=f'"{text}"')
    per = _stated_base(found["unit"], text)
    scale = Decimal(f"{found['sign']}1{found['exponent'] or ''}")
    return [Typed(number * scale, per) for number in numbers]


def _spellings(digits: str) -> list[Decimal]:
    values = by_decimal_mark(digits)
    if is_ambiguous(digits) and "." in digits:  # the course itself prints decimal points
        del values[","]
    return list(dict.fromkeys(values.values()))


def _stated_base(unit: str, text: str) -> int | None:
    """The base in words such as "deaths per 1,000 a year". Other words are let pass."""
    per = 100 if re.match(r"%|percent", unit) else 1000 if unit.startswith("‰") else None
    if per is None and (found := _BASE.search(unit)):
        if found[1][0].isdigit():
            per = int(re.sub(r"\D", "", found[1]))
        else:
            per = next((base for word, base in _BASE_WORDS.items() if word in found[1]), None)
        unit = unit.replace(found[0], " ")
    if re.search(r"[\d*+×÷]|\b(thousand|million|hundred)", unit):
        raise UnreadableAnswer("more than a number", given=f'"{text}"')
    return per
