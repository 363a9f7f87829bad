"""The verdict on a number that is not right, from named steps that are tried in order."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from .advice import SURE_DIGITS, Advice, noting
from .diagnosis import Diagnosis
from .mistakes import Mistake
from .reading import Typed
from .tolerance import agrees, has_the_digits_of, last_step, rounds_to
from .verdicts import Reason, Status, Verdict

if TYPE_CHECKING:
    from .numbers import Number

WRONG_BASE_SHARE = 0.5
MISTAKE_SLACK = 0.003  # a wrong method is still recognised after some rounding on the way
NEAR = 0.02  # of the key: a number this close is a near miss
# A sum that needs only one of these repairs may be a sound rate on another base.
_CHANGE_OF_BASE = ("stopped early", "extra step", "wrong figure", "power of ten in a sum")
_MOVED = "The result is also out by a power of ten, so check the base."
_ONE_NUMBER = ("wrong divisor", "dropped zero", "miscopied figure")


def _mistaken(reasons: list[Reason]) -> Verdict | None:
    if not reasons:
        return None
    return Verdict(Status.MISTAKE, reasons=tuple(reasons), either=len(reasons) > 1)


@dataclass
class WrongNumber:
    """One wrong answer to a numeric question."""

    asked: "Number"
    typed: Typed
    is_right: Callable[[Typed], bool]
    other_base: list[Reason]  # holds a reason if the number would be right on another base

    def __post_init__(self) -> None:
        keys = (self.asked.key, *self.asked.also)
        self.value = float(self.typed.value)
        self.is_near = abs(self.value - self.asked.key) < NEAR * abs(self.asked.key)
        self.diagnosis = Diagnosis(self.typed, keys, self.is_right, self.asked.worked)
        if self.typed.sum and not has_the_digits_of(self.value, keys):
            self.other_base = []  # a sum is not rounded, so its digits would be the key's own

    def verdict(self) -> Verdict:
        """The explanation, with as much doubt as it deserves and what to do next."""
        found = self._explained()
        if self._is_too_weak(found):
            found = replace(self._unexplained(), doubted=found.reasons)
        listed = frozenset(mistake.name for mistake in self.asked.mistakes)
        method = self.asked.method or self.diagnosis.plan
        found = replace(found, reasons=tuple(map(self.diagnosis.with_plain_years, found.reasons)))
        return Advice(self.typed, self.asked.key, method, listed).added_to(found)

    def _is_too_weak(self, found: Verdict) -> bool:
        """Whether a bare number would fit this cause by chance about as often as not."""
        first = found.reasons[0]
        if self.typed.sum or found.status is not Status.MISTAKE:
            return False
        if "moved" in first.facts:  # only a rate has a base to get wrong as well
            return not hasattr(self.asked, "per")
        return self.typed.digits == 1 and "searched" in first.facts

    def _explained(self) -> Verdict:
        """The first explanation that fits. The surest come first."""
        return (
            self._by_repairing_the_sum()
            or self._by_a_listed_mistake()
            or self._by_the_base()
            or self._by_its_rounding()
            or self._by_its_sign()
            or self._by_a_general_rule()
            or self._unexplained()
        )

    def _by_repairing_the_sum(self) -> Verdict | None:
        """The learner's own sum shows which of several causes it was."""
        is_settled = len(self._exact_mistakes) == 1 and not self.other_base
        if is_settled and self.typed.digits >= SURE_DIGITS:
            return None
        if not (repair := self.diagnosis.repair()):
            return None
        if repair.name == "divided the wrong way" and self._is_inverse_by_chance:
            return None
        if repair.name == "wrong divisor" and self._first_steps:
            return _mistaken(self._first_steps)
        # A short result may be a listed mistake's by chance, while the working shows another.
        if is_settled and not (repair.name in _ONE_NUMBER and self.diagnosis.is_mostly_sound):
            return None
        if self._is_on_a_usual_base and repair.name in _CHANGE_OF_BASE and not self._exact_mistakes:
            return None
        return _mistaken([repair])

    def _by_a_listed_mistake(self) -> Verdict | None:
        if self._exact_mistakes:
            return _mistaken([*self._exact_mistakes, *self.other_base])
        if self.other_base and self._rough_mistakes:
            return _mistaken([*self._rough_mistakes, *self.other_base])
        return None

    def _by_the_base(self) -> Verdict | None:
        if not self.other_base:
            return None
        if self.typed.meaning and not self._is_on_a_usual_base and self._first_steps:
            return _mistaken(self._first_steps)
        return Verdict(Status.PARTLY_RIGHT, WRONG_BASE_SHARE, reasons=tuple(self.other_base))

    def _by_its_rounding(self) -> Verdict | None:
        has_too_few_decimals = self.typed.places < self.asked.places
        if not (self.value and has_too_few_decimals and rounds_to(self.typed, self.asked.key)):
            return None
        if self.typed.places < 0 and float(self.asked.key).is_integer():
            return None  # 20 for a count of 22 is a miscount, and there are no decimals to keep
        if self.asked.otherwise:
            return self._unexplained()
        return _mistaken([Reason("rounded too far")])

    def _by_its_sign(self) -> Verdict | None:
        if self.asked.key < 0 and self.is_right(Typed(-self.typed.value)):
            return _mistaken([Reason("minus sign left off")])
        return None

    def _by_a_general_rule(self) -> Verdict | None:
        near = self.is_near  # so close to the key, a listed mistake would fit by chance
        listed = [] if near else self._rough_mistakes
        if reasons := listed or self.diagnosis.slip(near):
            return _mistaken(reasons)
        if not near and (reasons := self._mistake_with_the_point_moved()):
            return _mistaken(reasons)
        if reasons := self.diagnosis.wrong_places():  # these all hold, and are no rivals
            return Verdict(Status.MISTAKE, reasons=tuple(reasons))
        return _mistaken(self.diagnosis.misfit(near))

    def _unexplained(self) -> Verdict:
        if self.asked.otherwise:
            return Verdict(Status.WRONG, reasons=(Reason("no known method", self.asked.otherwise),))
        if self.typed.digits > 1 and 0 < self.asked.key / self.value - 1 < last_step(self.typed):
            return Verdict(Status.MISTAKE, reasons=(Reason("cut off"),))
        if self.is_near:
            return Verdict(Status.WRONG, reasons=(Reason("near miss"),))
        reason = Reason("no known method", facts={"more": self.diagnosis.leads()})
        return Verdict(Status.WRONG, reasons=(reason,))

    @property
    def _is_on_a_usual_base(self) -> bool:
        return any(reason.facts["base"] for reason in self.other_base)

    @cached_property
    def _first_steps(self) -> list[Reason]:
        """Holds a reason if the number is one step of the right working."""
        return [each for each in self.diagnosis.slip(near=False) if each.name == "one step only"]

    @cached_property
    def _is_inverse_by_chance(self) -> bool:
        """A division that is only upside down has all the right numbers."""
        return self.typed.digits < SURE_DIGITS and self.diagnosis.lacks_a_number

    @cached_property
    def _exact_mistakes(self) -> list[Reason]:
        def gives_it(result: float) -> bool:
            # 0.003 rounds to 0, but someone who got 0, or 0.007, took another road.
            is_close = abs(self.value - result) <= abs(result) / 2
            return is_close and agrees(self.typed, result, self.asked.places)

        return self._listed_mistakes(gives_it)

    @cached_property
    def _rough_mistakes(self) -> list[Reason]:
        def gives_it(result: float) -> bool:
            is_close = abs(self.value - result) <= MISTAKE_SLACK * abs(result)
            return is_close or (self.typed.digits >= 2 and rounds_to(self.typed, result))

        return [noting(each, {"rough": "yes"}) for each in self._listed_mistakes(gives_it)]

    def _listed_mistakes(self, gives_it: Callable[[float], bool]) -> list[Reason]:
        return [
            Reason(mistake.name, mistake.message)
            for mistake in self._possible_mistakes
            if any(map(gives_it, mistake.finite_values))
        ]

    @cached_property
    def _possible_mistakes(self) -> list[Mistake]:
        """The listed mistakes, but for those that cannot be true of what was typed."""
        if self.diagnosis.is_by_chance:
            return []
        in_a_box = self.typed.meaning is not None
        possible = [
            mistake
            for mistake in self.asked.mistakes
            if not (in_a_box and "Python" in mistake.message)
            if self.diagnosis.may_use(mistake.uses)
        ]
        if self._is_inverse_by_chance:
            return [each for each in possible if each.name != "upside down"]
        return possible

    def _mistake_with_the_point_moved(self) -> list[Reason]:
        """The one listed mistake that has this number's digits."""
        if self.typed.digits < 3:
            return []
        moved = [self.typed.times_ten_to(power) for power in (-3, -2, -1, 1, 2, 3, 5)]
        found = [
            Reason(mistake.name, f"{mistake.message} {_MOVED}", {"moved": "yes"})
            for mistake in self._possible_mistakes
            if not mistake.may_pass and not has_the_digits_of(self.asked.key, mistake.values)
            if any(rounds_to(each, result) for each in moved for result in mistake.values)
        ]
        return found if len(found) == 1 else []
