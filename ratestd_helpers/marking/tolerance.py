"""When a number that was typed counts as another number."""

import math
from collections.abc import Sequence

from .reading import Typed

UNROUNDED = 0.004  # how near a whole sum comes to its result, though its figures are rounded
POINT_MOVES = (*range(-6, 0), *range(1, 7))  # the powers of ten by which an answer may be out


def agrees(typed: Typed, target: float, places: int) -> bool:
    """Whether `typed` is `target`, rounded or cut off where the learner stopped typing.

    At least `places` decimals count, and at most one more. Cutting off passes only from three
    digits on, where it costs under 1%.
    """
    counted = min(max(typed.places, places), places + 1)
    step = 10.0**-counted
    value = float(typed.value)
    if abs(value - target) <= step * 0.500001:
        return True
    cut_off = typed.digits >= 3 and typed.places == counted and value * target > 0
    return cut_off and 0 < abs(target) - abs(value) < step * 0.999999


def rounds_to(typed: Typed, target: float) -> bool:
    """Whether `typed` is `target`, rounded to as many digits as were typed."""
    return abs(float(typed.value) - target) <= 10.0**-typed.places * 0.500001


def last_step(typed: Typed) -> float:
    """One in the last digit that was typed, as a share of the number."""
    return 10.0 ** -max(typed.places, 0) / abs(float(typed.value))


def times_out(power: int, is_exact: bool = True) -> str:
    """Words for a number that has to be multiplied by this power of ten."""
    size = "small" if power > 0 else "large"
    return f"{'' if is_exact else 'about '}{10 ** abs(power):,} times too {size}"


def has_the_digits_of(value: float, others: Sequence[float]) -> bool:
    """Whether `value` is one of the others, times some power of ten."""
    powers = [math.log10(value / each) for each in others if 0 < value * each < math.inf]
    return any(abs(power - round(power)) < UNROUNDED for power in powers)
