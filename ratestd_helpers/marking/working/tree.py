"""A sum as a tree: working it out, writing it down, and changing one part of it."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TypeAlias

PLUS, MINUS, TIMES, OVER, POWER = "+−×÷^"
RANK = {PLUS: 1, MINUS: 1, TIMES: 2, OVER: 2, POWER: 3}
HIGHEST_POWER = 20
_OPERATIONS: dict[str, Callable[[float, float], float]] = {
    PLUS: operator.add,
    MINUS: operator.sub,
    TIMES: operator.mul,
    OVER: operator.truediv,
    POWER: math.pow,
}


@dataclass(frozen=True, eq=False)
class Figure:
    value: float


@dataclass(frozen=True, eq=False)
class Step:
    sign: str
    left: "Sum"
    right: "Sum"
    bracketed: bool = False

    @cached_property
    def value(self) -> float:
        """NaN where the step has no result, as after dividing by 0."""
        try:
            return _OPERATIONS[self.sign](self.left.value, self.right.value)
        except (ArithmeticError, ValueError):
            return math.nan


Sum: TypeAlias = Figure | Step


def parts(whole: Sum) -> Iterator[Sum]:
    """The sum and everything in it, from left to right."""
    yield whole
    if isinstance(whole, Step):
        yield from parts(whole.left)
        yield from parts(whole.right)


def figures(whole: Sum) -> list[Figure]:
    return [part for part in parts(whole) if isinstance(part, Figure)]


def steps(whole: Sum) -> list[Step]:
    return [part for part in parts(whole) if isinstance(part, Step)]


def changed(whole: Sum, changes: dict[Sum, Sum]) -> Sum:
    """A copy in which some parts are replaced."""
    if whole in changes or isinstance(whole, Figure):
        return changes.get(whole, whole)
    return Step(whole.sign, changed(whole.left, changes), changed(whole.right, changes))


def is_power_of_ten(value: float) -> bool:
    return 0 < value < math.inf and math.isclose(value, 10.0 ** round(math.log10(value)))


def digits(value: float, separator: str = ",") -> str:
    """Ten digits at most, with no exponent unless the number is huge or tiny."""
    if value and not 1e-9 <= abs(value) < 1e15:
        return f"{value:.7g}"
    grouped = "," if abs(value) >= 10_000 or separator == "," else ""
    return f"{Decimal(f'{value + 0.0:.10g}'):{grouped}f}".replace(",", separator)


def written(whole: Sum, separator: str = ",") -> str:
    """The sum with school signs, and with just the brackets that it needs."""
    if isinstance(whole, Figure):
        return digits(whole.value, separator)

    def side(part: Sum, least: int) -> str:
        text = written(part, separator)
        loose = RANK[part.sign] < least if isinstance(part, Step) else part.value < 0 and least > 2
        return f"({text})" if loose else text

    rank = RANK[whole.sign]
    if whole.sign == POWER:
        return f"{side(whole.left, rank + 1)}^{side(whole.right, rank + 1)}"
    return f"{side(whole.left, rank)} {whole.sign} {side(whole.right, rank + 1)}"
