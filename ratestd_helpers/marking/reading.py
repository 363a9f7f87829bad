"""Reading a number as people type it, without regard to whether it is right."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from ..formats.numbers import by_decimal_mark, is_ambiguous
from .plain import Plain, Working
from .verdicts import UnreadableAnswer
from .working import LARGEST, Figure, Meaning, Step, meanings
from .working.words import Worded, gives_a_sign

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

    @classmethod
    def of(cls, value: float, per: int | None = None, meaning: Meaning | None = None) -> "Typed":
        """A computed number, without the last digits that floating point gets wrong."""
        return cls(Decimal(f"{value:.12g}"), per, meaning)

    @property
    def sum(self) -> Step | None:
        """The sum that was typed, or None for a bare number."""
        tree = self.meaning.tree if self.meaning else None
        return tree if isinstance(tree, Step) else None

    @property
    def worded(self) -> Worded:
        return self.meaning.worded if self.meaning else Worded()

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
    found = _readings(answer)
    if not all(each.value == 0 or 1 / LARGEST < abs(each.value) < LARGEST for each in found):
        raise UnreadableAnswer("extreme number")
    return found


def _readings(answer: Plain) -> list[Typed]:
    if isinstance(answer, bool):
        raise UnreadableAnswer("not a number", given=str(answer))
    if isinstance(answer, int | float):
        if isinstance(answer, float) and not math.isfinite(answer):
            raise UnreadableAnswer("not finite", given=str(answer))
        if abs(answer) > LARGEST:  # a whole number may be too large for a float
            raise UnreadableAnswer("extreme number")
        return [Typed.of(answer)]
    if isinstance(answer, Working):
        return [Typed.of(each.tree.value, each.per, each) for each in meanings(answer.text)]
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
    padded = [_with_leading_zeros(part) for part in rest]
    if isinstance(parts[0], float):
        first = f"{parts[0]:.3f}" if round(parts[0], 3) == parts[0] else first
    numbers = _spellings(",".join([first.lstrip("-"), *padded]))
    if not numbers:
        raise UnreadableAnswer("several numbers")
    return [Typed(-number if first.startswith("-") else number) for number in numbers]


def _with_leading_zeros(part: str) -> str:
    """A leading zero survives Python only in 000 and before a point, as in 1,063.5."""
    whole, point, decimals = part.partition(".")
    return whole.zfill(3) + point + decimals if point or part == "0" else part


def _from_text(text: str) -> list[Typed]:
    """The number in a Python string, which may have a unit. A sum in quotes is refused."""
    tidy = unicodedata.normalize("NFKC", text).casefold().strip("\"'“”‘’ ")
    if gives_a_sign(tidy) and isinstance(meanings(tidy)[0].tree, Figure):
        return _readings(Working(tidy))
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
    per = None
    if re.match(r"%|percent", unit):
        per = 100
    elif unit.startswith("‰"):
        per = 1000
    elif found := _BASE.search(unit):
        if found[1][0].isdigit():
            per = int(re.sub(r"\D", "", found[1]))
        else:
            per = next((base for word, base in _BASE_WORDS.items() if word in found[1]), None)
        unit = unit.replace(found[0], " ")
    if re.search(r"[\d*+×÷]|\b(thousand|million|hundred)", unit):
        raise UnreadableAnswer("more than a number", given=f'"{text}"')
    return per
