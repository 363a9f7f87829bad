"""How sure the explanation of a wrong number is, and what is said to go with it.

A typed calculation shows what was done. A bare number does not, so a cause that it fits is told
as a fact only if that could hardly be chance.

A listed mistake is stated for a calculation or for four digits, called likely on three digits, and
offered as one possibility on fewer. A near miss, within 2% of the key, is not told on which side it
lies.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from .reading import Typed
from .verdicts import Reason, Status, Verdict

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
    listed: frozenset[str]  # the names of the question's own mistakes

    def added_to(self, verdict: Verdict) -> Verdict:
        reasons = list(verdict.reasons)
        first = reasons[0]
        is_bare = not self.typed.sum
        is_listed = first.name in self.listed and bool(first.message)
        is_short = self.typed.digits < SURE_DIGITS
        if is_bare:
            reasons = [noting(each, {"bare": "yes"}) for each in reasons]
        is_loose = bool(first.facts.keys() & {"moved", "rough"})
        may_be_chance = (is_short or is_loose) if is_bare else self.typed.digits == 1
        if is_listed and may_be_chance and not verdict.either:
            reasons[0] = noting(reasons[0], {"unsure": "yes"})
        elif is_listed and is_bare and self.typed.digits == SURE_DIGITS and not verdict.either:
            reasons[0] = noting(reasons[0], {"likely": "yes"})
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
