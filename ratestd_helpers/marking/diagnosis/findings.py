"""What the general rules find in one wrong number."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..reading import Typed
from ..tolerance import POINT_MOVES, UNROUNDED
from ..verdicts import Reason
from ..working import Sum
from .repairs import comparison, repair
from .slips import slip
from .worked import Worked


@dataclass(frozen=True)
class Diagnosis:
    """One wrong number, beside the right working of its question."""

    typed: Typed
    keys: Sequence[float]  # the key, then what other sound routes give
    is_right: Callable[[Typed], bool]
    worked: Worked

    @cached_property
    def _rights(self) -> list[Sum]:
        return self.worked.leading_to(self.keys[0])

    def repair(self) -> Reason | None:
        """The one change that makes the learner's own sum right."""
        if not self.typed.sum:
            return None
        # Not 1 where the sum was stated on another base.
        scale = float(self.typed.value) / self.typed.sum.value if self.typed.sum.value else 1

        def gives_key(value: float) -> bool:
            close = any(math.isclose(value * scale, key, rel_tol=UNROUNDED) for key in self.keys)
            return close and self.is_right(Typed.of(value * scale))

        return repair(self.typed.sum, self._rights, self.worked.entries, gives_key)

    def slip(self, near: bool) -> list[Reason]:
        """The one slip in the right working that gives this number."""
        value = float(self.typed.value)
        step = 10.0 ** -max(self.typed.places, 0)
        if not value:
            return []

        slack = max(step * 0.500001, abs(value) * 1e-4)

        def was_typed(result: float, least_digits: int) -> bool:
            # Many slips give a number near the key, so one more digit must agree there.
            digits_needed = least_digits + 1 if near else least_digits
            is_long_enough = abs(value) >= step * 10 ** (digits_needed - 1)
            return abs(result - value) <= slack and (is_long_enough or math.isclose(result, value))

        found = slip(self._rights, self.worked.entries, was_typed, in_a_sum=bool(self.typed.sum))
        if found and found.name == "one step only":
            return [found]
        for power in POINT_MOVES:
            is_close = math.isclose(value * 10.0**power, self.keys[0], rel_tol=0.01)
            if is_close and self.is_right(self.typed.times_ten_to(power)):
                return [Reason("power of ten", facts={"size": "small" if power > 0 else "large"})]
        return [found] if found else []

    def misfit(self, near: bool) -> list[Reason]:
        """Where no one slip explains the answer, what can still be said of its figures."""
        entries = self.worked.entries
        if self.typed.sum:
            found = None if near else comparison(self.typed.sum, self._rights, entries)
            return [found] if found else []
        place = entries.place_of(float(self.typed.value)) if self.typed.digits > 1 else ""
        return [Reason("figure from the table", facts={"label": place})] if place else []
