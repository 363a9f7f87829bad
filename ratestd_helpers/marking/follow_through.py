"""Telling a slip from numbers that were made up. Only a slip earns follow-through."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .diagnosis.worked import needed
from .numbers import Number
from .reading import Typed
from .tolerance import POINT_MOVES, UNROUNDED, rounds_to
from .verdicts import Status, Verdict
from .working.tree import figures

CLOSE = 0.05  # of the key: a number this close comes from the right figures
LONE_SLIP = 3  # times too large or too small: how far off the only wrong number may be
# A general rule's explanation counts from two digits on, but these fit more easily.
_DIGITS_NEEDED = {"figures not needed": math.inf, "figure from the table": 3}


@dataclass(frozen=True)
class EarlierNumber:
    """One of the numbers that an answer rests on, as the learner gave it."""

    asked: Number
    typed: Typed
    verdict: Verdict

    @property
    def value(self) -> float:
        return float(self.typed.value)

    @property
    def is_right(self) -> bool:
        return self.verdict.status is Status.RIGHT

    @property
    def is_impossible(self) -> bool:
        """Whether it is negative, where neither the key nor any listed mistake is."""
        wrong_results = [value for each in self.asked.mistakes for value in each.finite_values]
        return self.value < 0 <= min([self.asked.key, *wrong_results])

    @property
    def is_explained(self) -> bool:
        """Whether it can be seen how this wrong number came from the tables."""
        is_close = math.isclose(abs(self.value), abs(self.asked.key), rel_tol=CLOSE)
        return is_close or self._is_named or self._has_the_keys_digits or self._uses_a_right_figure

    @property
    def could_be_miscalculated(self) -> bool:
        """Whether it is of about the key's size, and not a round guess at a long figure."""
        if self.typed.digits == 1 and Typed.of(self.asked.key).digits > 2:
            return False
        smaller, larger = sorted([abs(self.value), abs(self.asked.key)])
        return larger <= LONE_SLIP * smaller * 1.001

    @property
    def _is_named(self) -> bool:
        """Whether its verdict names a cause that would seldom fit by chance."""
        if not self.value or self.verdict.status is Status.WRONG:
            return False
        listed = {mistake.name for mistake in self.asked.mistakes}
        return any(
            reason.name in listed or self.typed.digits >= _DIGITS_NEEDED.get(reason.name, 2)
            for reason in self.verdict.reasons
        )

    @property
    def _has_the_keys_digits(self) -> bool:
        """Whether it is the key, with the decimal point in another place."""
        key = self.asked.key
        for power in POINT_MOVES:
            moved = self.typed.times_ten_to(power)
            is_rounded = moved.digits > 1 and rounds_to(moved, key)
            tolerance = CLOSE if is_rounded else UNROUNDED
            if self.value and math.isclose(moved.value, key, rel_tol=tolerance):
                return True
        return False

    @property
    def _uses_a_right_figure(self) -> bool:
        if not self.typed.sum:
            return False
        right = needed(self.asked.worked.leading_to(self.asked.key))
        used = [Typed.of(figure.value) for figure in figures(self.typed.sum)]
        return any(each.digits > 1 and float(each.value) in right for each in used)


def are_slips(earlier: Sequence[EarlierNumber]) -> bool:
    """Whether these numbers were worked out from the tables, though some of them are wrong.

    Wrong numbers that nothing explains must be matched by as many that show the tables were read.
    A single wrong number passes too if it is of about the right size.
    """
    wrong = [each for each in earlier if not each.is_right]
    if any(each.is_impossible for each in wrong):
        return False
    if len(wrong) == 1 and wrong[0].could_be_miscalculated:
        return True
    unexplained = [
        each.value for each in wrong if not each.is_explained or _is_repeated(each, wrong)
    ]
    # One digit fits some mistake by chance, and a number that fills every box may fit one key.
    from_the_tables = [
        each
        for each in earlier
        if each.is_right or (each.is_explained and each.typed.digits > 1)
        if each.value not in unexplained
    ]
    return len(unexplained) <= len(from_the_tables)


def _is_repeated(number: EarlierNumber, wrong: Sequence[EarlierNumber]) -> bool:
    """Whether the same wrong number was also given where another key is wanted."""
    return any(each.value == number.value and each.asked.key != number.asked.key for each in wrong)
