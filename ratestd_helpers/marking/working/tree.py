"""A sum as a tree: working it out, writing it down, and changing one part of it."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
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


# Plain classes with slots, since naming one slip builds thousands of them. None is ever changed.
class Figure:
    """One number in a sum."""

    __slots__ = ("value",)

    def __init__(self, value: float) -> None:
        self.value = value


class Step:
    """One sign with its two sides. Its `value` is NaN where it has none, as in dividing by 0."""

    __slots__ = ("bracketed", "left", "right", "sign", "value")
    __match_args__ = ("sign", "left", "right")

    def __init__(self, sign: str, left: "Sum", right: "Sum", bracketed: bool = False) -> None:
        self.sign = sign
        self.left = left
        self.right = right
        self.bracketed = bracketed
        try:
            self.value: float = _OPERATIONS[sign](left.value, right.value)
        except (ArithmeticError, ValueError):
            self.value = math.nan


Sum: TypeAlias = Figure | Step


@lru_cache(maxsize=64)  # each rule goes through the same few sums
def parts(whole: Sum) -> tuple[Sum, ...]:
    """The sum and everything in it, from left to right."""
    found = []
    waiting = [whole]
    while waiting:
        found.append(part := waiting.pop())
        if isinstance(part, Step):
            waiting += part.right, part.left
    return tuple(found)


@lru_cache(maxsize=64)
def figures(whole: Sum) -> tuple[Figure, ...]:
    """The numbers in a sum."""
    return tuple(part for part in parts(whole) if isinstance(part, Figure))


@lru_cache(maxsize=64)
def steps(whole: Sum) -> tuple[Step, ...]:
    """The operations in a sum."""
    return tuple(part for part in parts(whole) if isinstance(part, Step))


def changed(whole: Sum, changes: dict[Sum, Sum]) -> Sum:
    """A copy in which some parts are replaced."""
    if whole in changes or isinstance(whole, Figure):
        return changes.get(whole, whole)
    left = whole.left
    right = whole.right
    left = changes.get(left, left) if type(left) is Figure else changed(left, changes)
    right = changes.get(right, right) if type(right) is Figure else changed(right, changes)
    return whole if left is whole.left and right is whole.right else Step(whole.sign, left, right)


def is_power_of_ten(value: float) -> bool:
    """Whether this is 0.1, 1, 10, 100 or the like."""
    return 0 < value < math.inf and math.isclose(value, 10.0 ** round(math.log10(value)))


@lru_cache(maxsize=512)
def digits(value: float, separator: str = ",") -> str:
    """A number as text: ten digits at most, with no exponent unless it is huge or tiny."""
    if value and not 1e-9 <= abs(value) < 1e15:
        return f"{value:.7g}"
    grouped = "," if abs(value) >= 10_000 or separator == "," else ""
    return f"{Decimal(f'{value + 0.0:.10g}'):{grouped}f}".replace(",", separator)


def shortened(value: float) -> float:
    """A computed number with as many digits as a table would print, for a message to quote."""
    if not math.isfinite(value) or float(f"{value:.6g}") == value:
        return value
    return round(value, 1) if abs(value) >= 1000 else float(f"{value:.4g}")


def quoted(whole: Sum) -> str:
    """A part of the right working as text, with its long numbers shortened."""
    return written(changed(whole, {f: Figure(shortened(f.value)) for f in figures(whole)}))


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
