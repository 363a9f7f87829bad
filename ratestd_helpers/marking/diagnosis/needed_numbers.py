"""Whether a typed calculation has the numbers that a working needs, in whatever form."""

import math
from collections.abc import Sequence

from ..working.tree import Figure, Step, Sum, figures, parts
from .naming import Names, is_constant
from .worked import ROUNDING, SCALES, is_same


def is_like(value: float, right: float) -> bool:
    """Whether the typed value is the right one, perhaps rounded or on another base."""
    slack = 0 if float(value).is_integer() else 0.001  # another sound route may have led to it
    return any(
        is_same(value, right * scale) or math.isclose(value, right * scale, rel_tol=slack)
        for scale in SCALES
    )


def shows(typed: Sum, number: float) -> bool:
    """Whether a calculation has this number, typed or as a result on the way. Any has 0 and 1."""
    sizes = [abs(part.value) for part in parts(typed)]
    return number in (0, 1) or any(
        is_same(size, wanted) or math.isclose(size, wanted, rel_tol=ROUNDING)
        for wanted in (abs(number) * scale for scale in SCALES)
        for size in sizes
    )


def lacks_a_number(typed: Sum, rights: Sequence[Sum], names: Names) -> bool:
    """Whether every right working has a number that the typed one has in no form."""
    shown = [part.value for part in parts(typed)]
    return all(isinstance(each, Step) and missing_parts(each, shown, [], names) for each in rights)


def missing_parts(
    right: Sum, shown: Sequence[float], totals: Sequence[float], names: Names
) -> list[Sum]:
    """The parts of a right working that the typed one has in no form."""

    def of(part: Sum) -> list[Sum]:
        size = abs(part.value)
        if is_constant(part) or any(is_like(abs(each), size) for each in shown):
            return []
        if any(math.isclose(each, size) for each in totals):
            return []
        if isinstance(part, Figure):
            behind = names.worked.tables.behind([size])
            has_counts = sum(any(is_same(each, n) for each in shown) for n in behind) > 1
            return [] if has_counts else [part]
        inner = [*of(part.left), *of(part.right)]
        is_all = {f for each in inner for f in figures(each)} >= {
            each for each in figures(part) if not is_constant(each)
        }
        return [part] if inner and is_all and names.known(part.value) else inner

    return [*of(right.left), *of(right.right)] if isinstance(right, Step) else of(right)
