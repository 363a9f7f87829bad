"""Judging numbers, rates and ratios as a fair teacher would."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

from ..errors import RatestdError, suggest
from .diagnosis import Worked
from .diagnosis.rounding import is_only_rounded
from .diagnosis.worked import DefaultSums, needed
from .kinds import Kind
from .mistakes import Mistake
from .plain import Plain, Working
from .reading import Typed, readings
from .tolerance import POINT_MOVES, agrees, rounds_to, times_out
from .verdicts import Reason, Status, UnreadableAnswer, Verdict
from .working import Figure, written
from .wrong_numbers import WrongNumber

LARGEST_BASE = 1_000_000
USUAL_BASES = (1, 100, 1000, 100_000)  # any other is more likely a miscounted zero
FOLLOW_SLACK = 0.05  # keeps 0 from passing for any tiny result of the learner's own
NEGLIGIBLE = 1e-4  # of the key: a result this small is 0
SUITS = math.log(5)  # how far from the wanted size a reading may lie


def _distance(typed: Typed, near: float) -> float:
    """How far a reading lies from the wanted size. Of two as far, the other sign is further."""
    ratio = float(typed.value) / near if near and typed.value else 1
    return abs(math.log(abs(ratio))) + (0.01 if ratio < 0 else 0)


def _nearest(candidates: Sequence[Typed], near: float, may_ask: bool = True) -> Typed:
    """Of an answer's readings, take the one whose size suits the question."""

    def doubt(typed: Typed) -> UnreadableAnswer | None:
        return typed.meaning.doubt if typed.meaning else None

    sure = min((each for each in candidates if not doubt(each)), key=lambda t: _distance(t, near))
    nearest = min(candidates, key=lambda each: _distance(each, near))
    # Asking needs a reason: the other reading must suit the question, and the usual one must not.
    if (question := doubt(nearest)) and _distance(nearest, near) < SUITS < _distance(sure, near):
        if may_ask:
            raise question
        return nearest
    return sure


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
    method : str, optional
        The calculation in words, and its likeliest pitfall. It is told when no cause is certain.
    sums : list of str, optional
        The right working, a line at a time, such as "58 ÷ 10,000 × 1,000 = 5.8". A line may use
        the result of an earlier one, or of an answer that this one follows from. Slips are named
        by comparing the learner's answer with it.
    called : dict, optional
        Words for the numbers in that working, such as {"the expected deaths": 316.8}. A message
        uses them to say which number is wanted.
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
    method: str = field(default="", kw_only=True, compare=False)
    sums: Sequence[str] = field(default=(), kw_only=True)
    called: Mapping[str, float] = field(default_factory=dict, kw_only=True, compare=False)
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
            if any(self._passes(round(value, n)) for n in (self.places, 6))
        ]

    def _passes(self, value: float) -> bool:
        """Whether a number is right, without the slow search for the slip in a wrong one."""
        try:
            typed = self.read(value, self.key)
        except UnreadableAnswer:
            return False
        return self._is_right(typed) or is_only_rounded(typed, self.key, self.places, self.worked)

    def read(self, answer: Plain, near: float) -> Typed:
        """The reading of the answer that lies nearest to `near`, on this question's base."""
        found = [each for typed in self._readings(answer) for each in self._on_our_base(typed)]
        return _nearest(found, near)

    def _ask_about_words(self, typed: Typed) -> None:
        """A word that may have been meant to change the number is not passed over."""
        worded = typed.worded
        if worded.direction < 0 < self.key and typed.value < 0:
            raise UnreadableAnswer("word may be a sign", given=worded.word)
        if worded.is_multiple and not self._may_be_a_multiple(typed):
            raise UnreadableAnswer("unfinished sum")
        suits = _distance(typed, self.key) < SUITS and float(typed.value) * self.key >= 0
        if worded.unknown and not suits:
            raise UnreadableAnswer("word not known", given=worded.unknown[0])

    def _may_be_a_multiple(self, typed: Typed) -> bool:
        return not typed.sum and not typed.worded.direction < 0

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
        self._ask_about_words(typed)
        stated = [typed.meaning.per] if typed.meaning else [each.per for each in readings(answer)]
        given = self._spelled(typed, any(stated))
        if typed.worded.is_multiple:
            given += " times"
        if typed.worded.unknown:
            given += f" (without “{' '.join(typed.worded.unknown)}”)"
        working = written(typed.sum, "\N{NARROW NO-BREAK SPACE}") if typed.sum else ""
        if self._is_right(typed) or is_only_rounded(typed, self.key, self.places, self.worked):
            verdict = Verdict(Status.RIGHT, 1.0)
        else:
            verdict = WrongNumber(self, typed, self._is_right, self._other_base(typed)).verdict()
        return replace(verdict, given=given, value=float(typed.value), working=working)

    def _is_right(self, typed: Typed) -> bool:
        return any(agrees(typed, value, self.places) for value in (self.key, *self.also))

    def _on_our_base(self, typed: Typed) -> list[Typed]:
        """14.5% may be a number of per cent, or a share. Only a rate knows its own base."""
        if not typed.per:
            return [typed]
        return [typed, typed.times_ten_to(-round(math.log10(typed.per)))]

    def _other_base(self, typed: Typed) -> list[Reason]:
        """The reason, if the number would be right on another base. Only a rate has one."""
        return []

    def _spelled(self, typed: Typed, base_stated: bool) -> str:
        value = float(typed.value)
        number = f"{value:,.0f}" if 1e6 <= abs(value) < 1e15 else f"{value:,.7g}"
        if not typed.per:
            return number
        return f"{number}%" if typed.per == 100 else f"{number} {base_name(typed.per)}"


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
    method : str, optional
        The calculation in words, and its likeliest pitfall. It is told when no cause is certain.
    sums : list of str, optional
        The right working, a line at a time, such as "58 ÷ 10,000 × 1,000 = 5.8". A line may use
        the result of an earlier one, or of an answer that this one follows from. Slips are named
        by comparing the learner's answer with it.
    called : dict, optional
        Words for the numbers in that working, such as {"the expected deaths": 316.8}. A message
        uses them to say which number is wanted.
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
        """Whether "÷ per" is a base. It may be a step of the working, as ÷ 1,000,000 often is."""
        is_a_step = per in needed(self.worked.leading_to(self.key))
        return per == self.per or (per in (1000, 10_000, 100_000) and not is_a_step)

    def _on_our_base(self, typed: Typed) -> list[Typed]:
        factor = Typed.of(self.per / typed.per).value if typed.per else 1
        return [Typed(typed.value * factor, None, typed.meaning)]

    def _may_be_a_multiple(self, typed: Typed) -> bool:
        return self.per == 1 and super()._may_be_a_multiple(typed)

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
                return [self._wrong_base(power, rounds_to(moved, self.key))]
        return []

    def _wrong_base(self, power: int, is_exact: bool) -> Reason:
        """The reason for an answer that has to be multiplied by this power of ten."""
        per = self.per / 10**power
        base = base_name(per) if 1 <= per <= LARGEST_BASE else ""
        # A percentage or a share has a unit of its own, and is not called a base.
        if per in USUAL_BASES and not (self.unit and self.per <= 100):
            used = f", as a rate {base} would be"
            remedy = f"If that was your base, {'multiply' if power > 0 else 'divide'} by "
            remedy += f"{10 ** abs(power):,}"
        else:
            used = ""
            remedy = "Check the base, and the zeros and the decimal point in each number"
        facts = {"used": used, "base": base, "asked": self._unit, "remedy": remedy}
        facts["out"] = times_out(power, is_exact)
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
    method : str, optional
        The calculation in words, and its likeliest pitfall. It is told when no cause is certain.
    sums : list of str, optional
        The right working, a line at a time, such as "58 ÷ 10,000 × 1,000 = 5.8". A line may use
        the result of an earlier one, or of an answer that this one follows from. Slips are named
        by comparing the learner's answer with it.
    called : dict, optional
        Words for the numbers in that working, such as {"the expected deaths": 316.8}. A message
        uses them to say which number is wanted.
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
        text = answer.text if isinstance(answer, Working) else answer
        is_an_excess = isinstance(text, str) and "%excess" in text.lower().replace(" ", "")
        found = [
            each
            for typed in self._readings(answer)
            for each in _as_ratios(typed, near, is_an_excess)
        ]
        return _nearest(found, near, may_ask=False)  # no ratio runs into thousands

    def _ask_about_words(self, typed: Typed) -> None:
        if typed.worded.direction * (typed.value - 1) < 0:
            raise UnreadableAnswer("word and ratio differ", given=typed.worded.word)
        if typed.per:
            raise UnreadableAnswer("ratio with a base")
        super()._ask_about_words(typed)

    def _may_be_a_multiple(self, typed: Typed) -> bool:
        return True


def _as_ratios(typed: Typed, near: float, is_an_excess: bool) -> list[Typed]:
    """The ratios that a reading may stand for: 0.9 may be typed as 90, 90% or 10% lower."""
    meaning = typed.meaning and replace(typed.meaning, tree=Figure(abs(typed.meaning.tree.value)))
    if typed.per == 100 and (typed.worded.direction or is_an_excess):
        return [Typed(1 + typed.value / 100, None, meaning)]
    if typed.worded.direction < 0:  # in "0.9, lower" the word is no sign
        typed = Typed(-typed.value, None, meaning)
    if typed.per:
        return [typed, typed.times_ten_to(-round(math.log10(typed.per)))]
    # A number far from 100 times the key is some other slip, and is shown as it was typed.
    times = float(typed.value) / (near or 1)
    could_be_a_ratio = abs(typed.value) < 10
    is_times_100 = 90 < times < 110 if could_be_a_ratio else 50 < times < 200
    return [typed, typed.times_ten_to(-2)] if is_times_100 else [typed]
