"""How sure the explanation of a wrong number is, and what is said to go with it.

A typed calculation shows what was done. A bare number does not, so a cause that it fits is told
as a fact only if that could hardly be chance.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from .mistakes import Mistake
from .reading import Typed
from .verdicts import Reason, Status, Verdict
from .working.tree import figures

SURE_DIGITS = 3  # a number with fewer may fit a listed mistake by chance
# These are true of the number itself, and need nothing added.
_OF_THE_NUMBER = ("rounded too far", "cut off", "minus sign left off")
# Nor do these, which point to the one wrong place in a typed calculation.
_OF_ONE_PLACE = (
    "missing brackets",
    "power without brackets",
    "wrong row",
    "wrong column",
    "dropped zero",
    "miscopied figure",
    "rounded on the way",
)


def direction(value: float, key: float) -> str:
    """How a number differs from the key, to follow "That is"."""
    if value * key < 0:
        return "on the wrong side of 0"
    if key < 0:
        return "too far below 0" if value < key else "not far enough below 0"
    return "too high" if value > key else "too low"


def noting(reason: Reason, facts: Mapping[str, str]) -> Reason:
    """The reason, with more facts for its wording."""
    return replace(reason, facts={**reason.facts, **facts})


@dataclass(frozen=True)
class Advice:
    """Adds to a verdict the facts from which `wording` hedges it, and gives the method."""

    typed: Typed
    key: float
    method: str
    listed: Sequence[Mistake]  # the question's own

    def _may_be_chance(self, reason: Reason) -> bool:
        """Whether another road than this listed mistake's could well have led to the number."""
        if not self.typed.sum:
            says_what_was_done = reason.message.startswith("You ")
            return self.typed.digits < SURE_DIGITS + says_what_was_done or "moved" in reason.facts
        # A calculation is not rounded at the end, so the same method gives the very same result.
        value = float(self.typed.value)
        results = [n for each in self.listed if each.name == reason.name for n in each.values]
        is_exact = any(math.isclose(value, each, rel_tol=1e-6) for each in results)
        has_its_own_result = any(
            math.isclose(value, each.value) for each in figures(self.typed.sum)
        )
        return self.typed.digits == 1 or not is_exact or has_its_own_result

    def added_to(self, verdict: Verdict) -> Verdict:
        reasons = list(verdict.reasons)
        first = reasons[0]
        is_bare = not self.typed.sum
        is_listed = bool(first.message) and any(each.name == first.name for each in self.listed)
        if is_bare:
            reasons = [noting(each, {"bare": "yes"}) for each in reasons]
        if is_listed and not verdict.either and self._may_be_chance(first):
            reasons[0] = noting(reasons[0], {"unsure": "yes"})
        if first.name == "no known method":
            reasons[0] = noting(reasons[0], {"off": direction(float(self.typed.value), self.key)})
        if is_listed:
            needs_the_method = "unsure" in reasons[0].facts or "moved" in first.facts
        else:
            is_placed = first.name in _OF_ONE_PLACE and not is_bare
            needs_the_method = not is_placed and first.name not in _OF_THE_NUMBER
        closing = {"method": self.method} if needs_the_method and self.method else {}
        if is_bare and verdict.status is Status.WRONG and not first.message:
            closing["invite"] = "yes"
        reasons[-1] = noting(reasons[-1], closing)
        return replace(verdict, reasons=tuple(reasons))
