"""Telling a slip from numbers that were made up. Only a slip earns follow-through.

A wrong number shows that the tables were read if it is close to its key, has the key's digits, fits
a named mistake, or is a sum with a right figure in it. An impossible negative number is never a
slip, and nor is one wrong number given for several different keys.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .diagnosis.worked import needed
from .formulas import result_of
from .kinds import Kind
from .numbers import Number
from .reading import Typed
from .tolerance import POINT_MOVES, UNROUNDED, rounds_to
from .verdicts import Status, Verdict
from .working.tree import figures

CLOSE = 0.05  # of the key: a number this close comes from the right figures
MOST_ROUNDED = 0.005  # of a total: how far the rounding of its rows may move it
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
        if not self.value:
            return False
        is_told = self.verdict.status is not Status.WRONG
        listed = {mistake.name for mistake in self.asked.mistakes}
        return any(
            reason.name in listed or self.typed.digits >= _DIGITS_NEEDED.get(reason.name, 2)
            for reason in (self.verdict.reasons if is_told else self.verdict.doubted)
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


def rounded_totals(asked: Kind, earlier: Sequence[Kind], own: Sequence[float]) -> list[float]:
    """What a total comes to when the learner's rows, and those filled in, are rounded first.

    It is empty unless the step only adds.
    """
    keys = [each.key for each in earlier if isinstance(each, Number)]
    if not isinstance(asked, Number) or not asked.follows or len(keys) < len(own):
        return []
    filled = result_of(asked.follows.step, [0.0] * len(own))
    rows = [1.5 + place for place in range(len(own))]
    if filled is None or not math.isclose(
        result_of(asked.follows.step, rows) or 0, filled + sum(rows)
    ):
        return []
    totals = []
    for places in (asked.places, asked.places + 1, asked.places + 2, 9):
        # Each sound route's total holds the filled rows as that route rounds them.
        rests = [route - sum(_rounded(key, places) for key in keys) for route in asked.also]
        rests = [filled, _rounded(filled, places), *(rests if filled else [])]
        for rest in (r for r in rests if abs(r - filled) <= MOST_ROUNDED * abs(asked.key)):
            totals += [rest + sum(own), rest + sum(_rounded(row, places) for row in own)]
    return list(dict.fromkeys(totals))


def _rounded(value: float, places: int) -> float:
    """As people round: a half goes away from 0."""
    return round(value * (1 + 1e-12), places)


def _is_repeated(number: EarlierNumber, wrong: Sequence[EarlierNumber]) -> bool:
    """Whether the same wrong number was also given where another key is wanted."""
    return any(each.value == number.value and each.asked.key != number.asked.key for each in wrong)
