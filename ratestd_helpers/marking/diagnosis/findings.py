"""What the general rules find in one wrong number."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ..reading import Typed
from ..tolerance import POINT_MOVES, UNROUNDED, rounds_to, times_out
from ..verdicts import Reason
from ..working import Sum
from ..working.tree import figures
from .comparing import comparison, wrong_places
from .leads import lead, outside_the_average
from .naming import LONGEST, Names
from .needed_numbers import lacks_a_number, shows
from .repairs import repair
from .slips import slip
from .worked import Worked, is_same, needed

YEARS = range(1900, 2101)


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

    @cached_property
    def _names(self) -> Names:
        return Names(self.worked)

    @property
    def _scale(self) -> float:
        """Not 1 where the calculation was stated on another base."""
        whole = self.typed.sum
        return float(self.typed.value) / whole.value if whole and whole.value else 1

    @property
    def plan(self) -> str:
        """The right working in words, for a wrong number that nothing explains."""
        return self._names.plan(self.keys[0])

    @property
    def is_mostly_sound(self) -> bool:
        """Whether a typed calculation has several numbers of the right working."""
        used = figures(self.typed.sum) if self.typed.sum else ()
        wanted = needed(self._rights)
        return sum(any(is_same(each.value, n) for n in wanted) for each in used) > LONGEST

    @property
    def lacks_a_number(self) -> bool:
        """Whether a typed calculation has some needed number in no form."""
        whole = self.typed.sum
        return whole is not None and lacks_a_number(whole, self._rights, self._names)

    @property
    def is_by_chance(self) -> bool:
        """Whether the result of a typed calculation says nothing of its method."""
        whole = self.typed.sum
        if whole is None:
            return False
        repeats = sum(math.isclose(each.value, whole.value) for each in figures(whole))
        return repeats > 1 or self.worked.is_by_chance(whole)

    def may_use(self, numbers: Sequence[float]) -> bool:
        """Whether a typed calculation has all these numbers in some form. A bare number may."""
        whole = self.typed.sum
        return whole is None or all(shows(whole, each) for each in numbers)

    def with_plain_years(self, reason: Reason) -> Reason:
        """The reason with 1969 for 1,969, where the right working holds only years."""
        if not all(each.value in YEARS for right in self._rights for each in figures(right)):
            return reason
        plain = {
            name: re.sub(r"\b([12]),(?=\d{3}\b)", r"\1", s) for name, s in reason.facts.items()
        }
        return replace(reason, facts=plain)

    def leads(self) -> str:
        """What is true of a number that no mistake explains."""
        said = [outside_the_average(float(self.typed.value), self._rights)]

        def was_typed(result: float) -> bool:
            is_exact = math.isclose(result, self.typed.value)
            return is_exact or (self.typed.digits > 2 and rounds_to(self.typed, result))

        if not self.typed.sum and self.typed.digits > 1:
            said.append(lead(self._rights, self.worked.tables, was_typed))
        return " ".join(filter(None, said))

    def repair(self) -> Reason | None:
        """The one change that makes the learner's own sum right."""
        if not self.typed.sum:
            return None
        scale = self._scale

        def gives_key(value: float) -> bool:
            close = any(math.isclose(value * scale, key, rel_tol=UNROUNDED) for key in self.keys)
            return close and self.is_right(Typed.of(value * scale))

        return repair(self.typed.sum, self._rights, self._names, gives_key)

    def slip(self, near: bool) -> list[Reason]:
        """The one slip in the right working that gives this number."""
        value = float(self.typed.value)
        step = 10.0 ** -max(self.typed.places, 0)
        if not value:
            return []

        def was_typed(slack: float, result: float, least_digits: int) -> bool:
            # Many slips give a number near the key, so one more digit must agree there.
            digits_needed = least_digits + 1 if near else least_digits
            is_long_enough = abs(value) >= step * 10 ** (digits_needed - 1)
            return abs(result - value) <= slack and (is_long_enough or math.isclose(result, value))

        # A slip that gives every digit comes before one that needs some rounding on the way.
        exact = step * 0.500001
        for slack in sorted({exact, max(exact, abs(value) * 1e-4)}):
            fits = partial(was_typed, slack)
            if found := slip(self._rights, self._names, fits, in_a_sum=bool(self.typed.sum)):
                break
        found = found and replace(found, facts={**found.facts, "searched": "yes"})
        if found and found.name == "one step only":
            return [found]
        for power in POINT_MOVES:
            is_close = math.isclose(value * 10.0**power, self.keys[0], rel_tol=0.01)
            if is_close and self.is_right(self.typed.times_ten_to(power)):
                return [Reason("power of ten", facts={"out": times_out(power)})]
        return [found] if found else []

    def wrong_places(self) -> list[Reason]:
        """The one or two wrong numbers in a calculation whose steps are right."""
        whole = self.typed.sum
        return wrong_places(whole, self._scale, self.keys[0], self._names) if whole else []

    def misfit(self, near: bool) -> list[Reason]:
        """Where no one slip explains the answer, what can still be said of its figures."""
        if self.typed.sum:
            found = comparison(self.typed.sum, self.keys[0], self._names)
            return [found] if found and not (near and found.name == "figures miscombined") else []
        value = float(self.typed.value)
        is_telling = self.typed.digits > (1 if self.worked.tables.holds(value) else 2)
        place = self._names.in_a_table(value) if is_telling else ""
        facts = {"label": place}
        return [Reason("figure from the table", facts=facts)] if place else []
