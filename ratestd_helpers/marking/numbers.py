"""Judging numbers, rates and ratios as a fair teacher would."""

import math
import re
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

from ..errors import RatestdError, suggest
from .diagnosis import Worked
from .diagnosis.worked import DefaultSums
from .kinds import Kind
from .mistakes import Mistake
from .plain import Plain, Working
from .reading import Typed, readings
from .tolerance import POINT_MOVES, agrees, rounds_to
from .verdicts import Reason, Status, Verdict
from .working import written
from .wrong_numbers import WrongNumber

LARGEST_BASE = 1_000_000
_EXCESS = re.compile(r"%\s*(excess|higher|more|(?P<below>lower|fewer|less))", re.IGNORECASE)
FOLLOW_SLACK = 0.05  # keeps 0 from passing for any tiny result of the learner's own
NEGLIGIBLE = 1e-4  # of the key: a result this small is 0


def _nearest(candidates: Sequence[Typed], near: float) -> Typed:
    """Of an answer's readings, take the one whose size suits the question."""

    def distance(typed: Typed) -> float:
        return abs(math.log(abs(float(typed.value) / near))) if near and typed.value else 0

    nearest = min(candidates, key=distance)
    if nearest.meaning and nearest.meaning.doubt:
        # Asking needs a reason: the other reading must suit the question, not only suit it better.
        if distance(nearest) < math.log(5):
            raise nearest.meaning.doubt
        return candidates[0]
    return nearest


def base_name(per: float) -> str:
    """A rate's base in words, such as "per 1,000"."""
    return "per person" if per == 1 else f"per {per:,.0f}"


@dataclass(frozen=True)
class Number(Kind):
    """An answer that is one number. By default it must be right to the nearest whole.

    Parameters
    ----------
    key : float
        The right answer. Compute it; never type it in.
    places : int
        The fewest decimals that an answer must be right to. One more counts if it is typed.
    also : list of float, optional
        What other sound routes give, such as rounding each cell.
    mistakes : list of Mistake, optional
        The wrong methods to recognise.
    otherwise : str, optional
        What to say of a wrong number that fits no mistake.
    sums : list of str, optional
        The right working, a line at a time, such as "58 ÷ 10,000 × 1,000 = 5.8". A line may use
        the result of an earlier one, or of an answer that this one follows from. Slips are named
        by comparing the learner's answer with it.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Number(92650 * 0.0175).judge("1,621").status.value
    'right'
    """

    key: float
    places: int = 0
    also: Sequence[float] = ()
    mistakes: Sequence[Mistake] = ()
    otherwise: str = field(default="", kw_only=True)
    sums: Sequence[str] = field(default=(), kw_only=True)
    worked: Worked = field(default=Worked(), init=False, compare=False, repr=False)

    @property
    def wanted(self) -> str:
        return "one number"

    @property
    def typed(self) -> str:
        return f"{self.key:.{self.places + 2}f}".rstrip("0").rstrip(".")

    @property
    def has_authors_sums(self) -> bool:
        """Whether its author declared its sums, and did not leave them to the toolkit."""
        return bool(self.sums) and not isinstance(self.sums, DefaultSums)

    def with_mistakes(self, *mistakes: Mistake) -> Self:
        """A copy that also knows these mistakes."""
        return replace(self, mistakes=[*self.mistakes, *mistakes])

    def without_mistakes(self, *names: str) -> Self:
        """A copy that no longer looks for the mistakes with these names."""
        known = [mistake.name for mistake in self.mistakes]
        for name in names:
            if name not in known:
                raise RatestdError(f"There is no mistake called {name!r}. {suggest(name, known)}")
        return replace(self, mistakes=[each for each in self.mistakes if each.name not in names])

    def with_sums(self, *sums: str) -> Self:
        """A copy with this right working."""
        return replace(self, sums=sums)

    def knowing(self, worked: Worked) -> Self:
        """A copy that knows all its working and its unit's tables, for a paper to judge by."""
        made = copy(self)
        vars(made)["worked"] = worked
        return made

    def with_places(self, places: int) -> Self:
        """A copy that asks for this many decimals."""
        return replace(self, places=places)

    def passing_mistakes(self) -> list[tuple[Mistake, float]]:
        """Each mistake whose result, typed with the decimals asked for, is judged right."""
        return [
            (mistake, value)
            for mistake in self.mistakes
            for value in mistake.finite_values
            if any(self.judge(round(value, n)).status is Status.RIGHT for n in (self.places, 6))
        ]

    def read(self, answer: Plain, near: float) -> Typed:
        """The reading of the answer that lies nearest to `near`, on this question's base."""
        return _nearest([self._on_our_base(typed) for typed in self._readings(answer)], near)

    def _readings(self, answer: Plain) -> list[Typed]:
        return [
            typed
            for typed in readings(answer)
            if not (typed.meaning and typed.meaning.only_on_its_base) or self._has_base(typed.per)
        ]

    def _has_base(self, per: int | None) -> bool:
        return False

    def fits(self, answer: Plain, own_result: Any) -> bool:
        if not isinstance(own_result, Real) or not math.isfinite(own_result):
            return False
        result = float(own_result)
        typed = self.read(answer, result)
        is_close = math.isclose(
            typed.value, result, rel_tol=FOLLOW_SLACK, abs_tol=abs(self.key) * NEGLIGIBLE
        )
        is_rounded = bool(typed.value) and rounds_to(typed, result)
        return (is_close or is_rounded) and agrees(typed, result, self.places)

    def _judge(self, answer: Plain) -> Verdict:
        typed = self.read(answer, self.key)
        stated = [typed.meaning.per] if typed.meaning else [each.per for each in readings(answer)]
        given = self._spelled(typed, any(stated))
        working = written(typed.sum, "\N{NARROW NO-BREAK SPACE}") if typed.sum else ""
        if self._is_right(typed):
            verdict = Verdict(Status.RIGHT, 1.0)
        else:
            verdict = WrongNumber(self, typed, self._is_right, self._other_base(typed)).verdict()
        return replace(verdict, given=given, value=float(typed.value), working=working)

    def _is_right(self, typed: Typed) -> bool:
        return any(agrees(typed, value, self.places) for value in (self.key, *self.also))

    def _on_our_base(self, typed: Typed) -> Typed:
        return typed

    def _other_base(self, typed: Typed) -> list[Reason]:
        """The reason, if the number would be right on another base. Only a rate has one."""
        return []

    def _spelled(self, typed: Typed, base_stated: bool) -> str:
        value = float(typed.value)
        return f"{value:,.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:,.7g}"


@dataclass(frozen=True)
class Rate(Number):
    """An answer that is a rate, by default to one decimal. On another base it earns half.

    Parameters
    ----------
    key : float
        The right answer. Compute it; never type it in.
    places : int
        The fewest decimals that an answer must be right to. One more counts if it is typed.
    also : list of float, optional
        What other sound routes give, such as rounding each cell.
    mistakes : list of Mistake, optional
        The wrong methods to recognise.
    per : int, default 1000
        The base that is asked for.
    unit : str, optional
        The words for it, if not "per so many", such as "in per cent".
    otherwise : str, optional
        What to say of a wrong number that fits no mistake.
    sums : list of str, optional
        The right working, a line at a time, such as "58 ÷ 10,000 × 1,000 = 5.8". A line may use
        the result of an earlier one, or of an answer that this one follows from. Slips are named
        by comparing the learner's answer with it.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Rate(58 / 10_000 * 1000).judge(0.0058).share
    0.5
    """

    places: int = 1
    per: int = 1000
    unit: str = ""

    def _has_base(self, per: int | None) -> bool:
        return per == self.per

    def _on_our_base(self, typed: Typed) -> Typed:
        return typed.times_ten_to(round(math.log10(self.per / typed.per))) if typed.per else typed

    def _other_base(self, typed: Typed) -> list[Reason]:
        value = float(typed.value)
        step = 10.0**-self.places
        keys = (self.key, *self.also)
        for power in POINT_MOVES:
            if not min(keys) - 2 * step <= value * 10.0**power <= max(keys) + 2 * step:
                continue
            moved = typed.times_ten_to(power)
            # A single digit would match some power of ten too easily.
            telling = typed.digits > 1 or math.isclose(moved.value, self.key, rel_tol=0.01)
            if telling and self._is_right(moved):
                return [self._wrong_base(power)]
        return []

    def _wrong_base(self, power: int) -> Reason:
        """The reason for an answer that has to be multiplied by this power of ten."""
        per = self.per / 10**power
        base = base_name(per) if 1 <= per <= LARGEST_BASE else ""
        # A percentage or a share has a unit of its own, and is not called a base.
        if not base or (self.unit and self.per <= 100):
            used = "the point has slipped"
        elif per in (10, 10_000):  # few people choose these bases
            used = f"that is {base}, or a zero slipped"
        else:
            used = f"that is {base}"
        remedy = f"{'Multiply' if power > 0 else 'Divide'} by {10 ** abs(power):,}"
        facts = {"used": used, "base": base, "asked": self._unit, "remedy": remedy}
        return Reason("wrong base", facts=facts)

    @property
    def _unit(self) -> str:
        return self.unit or base_name(self.per)

    def _spelled(self, typed: Typed, base_stated: bool) -> str:
        number = super()._spelled(typed, base_stated)
        return f"{number} {self._unit}" if base_stated else number


@dataclass(frozen=True)
class Ratio(Number):
    """An answer that is a ratio or an SMR, by default to two decimals. Times 100 is right too.

    Parameters
    ----------
    key : float
        The right answer. Compute it; never type it in.
    places : int
        The fewest decimals that an answer must be right to. One more counts if it is typed.
    also : list of float, optional
        What other sound routes give, such as rounding each cell.
    mistakes : list of Mistake, optional
        The wrong methods to recognise.
    otherwise : str, optional
        What to say of a wrong number that fits no mistake.
    sums : list of str, optional
        The right working, a line at a time, such as "58 ÷ 10,000 × 1,000 = 5.8". A line may use
        the result of an earlier one, or of an answer that this one follows from. Slips are named
        by comparing the learner's answer with it.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Ratio(57 / 50).judge("114%").status.value
    'right'
    """

    places: int = 2

    def read(self, answer: Plain, near: float) -> Typed:
        plain = [replace(typed, per=None) for typed in self._readings(answer)]
        text = answer.text if isinstance(answer, Working) else answer
        if isinstance(text, str) and (words := _EXCESS.search(text)):
            return Typed(1 + plain[0].value / (-100 if words["below"] else 100))
        # A number far from 100 times the key is some other slip, and is shown as it was typed.
        scaled = [
            typed.times_ten_to(-2) for typed in plain if 50 < float(typed.value) / (near or 1) < 200
        ]
        return _nearest([*plain, *scaled], near)
