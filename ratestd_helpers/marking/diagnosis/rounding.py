"""Telling a right calculation whose numbers were rounded on the way from a wrong one."""

import math

from ..reading import Typed
from ..working.tree import Figure, Sum, changed, figures, is_power_of_ten
from .worked import SCALES, Worked, is_rounded_from

ENOUGH_DIGITS = 3  # kept on the way, they may move the result by up to `MOST_MOVED` of it
MOST_MOVED = 0.01
EXACT = 5e-4  # the right working prints rounded numbers too, so it may miss the key by this share


def is_only_rounded(typed: Typed, key: float, places: int, worked: Worked) -> bool:
    """Whether the typed calculation is the right one, with numbers that are rounded harmlessly.

    With its numbers restored it must give the key, so a wrong method cannot pass by coming close.
    """
    value = float(typed.value)
    rounds_to_the_key = round(value, places) == round(key, places)
    if not typed.sum or not typed.sum.value:
        return False
    if not rounds_to_the_key and not math.isclose(value, key, rel_tol=MOST_MOVED):
        return False
    restored: dict[Sum, Sum] = {}
    for figure in figures(typed.sum):
        exact = _before_rounding(figure.value, worked.numbers(key))
        if exact is None:
            continue
        is_fine = f"{exact:.{ENOUGH_DIGITS}g}" == f"{figure.value:.{ENOUGH_DIGITS}g}"
        if not (is_fine or rounds_to_the_key):
            return False
        restored[figure] = Figure(exact)
    result = changed(typed.sum, restored).value * value / typed.sum.value
    results = [key, *(right.value for right in worked.leading_to(key))]
    is_nearer = abs(result - key) < abs(value - key)
    return is_nearer and any(math.isclose(result, each, rel_tol=EXACT) for each in results)


def _before_rounding(value: float, numbers: list[float]) -> float | None:
    """The number of the right working that this one was rounded from, if it was rounded."""
    if not value or is_power_of_ten(abs(value)):
        return None
    scaled = [math.copysign(each * scale, value) for scale in SCALES for each in numbers]
    found = [each for each in scaled if is_rounded_from(value, each)]
    nearest = min(found, key=lambda each: abs(each - value), default=value)
    return None if math.isclose(nearest, value) else nearest
