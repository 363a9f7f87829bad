"""Judging numbers, rates and ratios as a fair teacher would."""

import math
import re
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, Self

from ..errors import RatestdError, suggest
from .diagnosis import Diagnosis, Worked
from .kinds import Kind
from .plain import Plain, Working
from .reading import Typed, readings
from .tolerance import agrees, has_the_digits_of, last_step, rounds_to
from .verdicts import Reason, Status, Verdict
from .working import Step, written

WRONG_BASE_SHARE = 0.5
LARGEST_BASE = 1_000_000
MISTAKE_SLACK = 0.003  # a wrong method is still recognised after some rounding on the way
_EXCESS = re.compile(r"%\s*(excess|higher|more|(?P<below>lower|fewer|less))", re.IGNORECASE)
# A sum that needs only one of these repairs may be a sound rate on another base.
_CHANGE_OF_BASE = ("stopped early", "extra step", "wrong figure", "power of ten in a sum")
NEAR = 0.02  # of the key: a number this close is a near miss
FOLLOW_SLACK = 0.05  # keeps 0 from passing for any tiny result of the learner's own


@dataclass(frozen=True, init=False)
class Mistake:
    """A known wrong method, what to say about it, and what it leads to.

    Parameters
    ----------
    name : str
        A few words for the class report, such as "crude rate".
    message : str
        What the learner did and what to try, without the right number.
    values, *more : float or list of float
        The method's result, or several.
    may_pass : bool, default False
        True for a method that is sound where it does no harm, such as early rounding.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Mistake("count", "Now divide by the people.", 58).values
    [58.0]
    """

    name: str
    message: str
    values: Sequence[float]
    may_pass: bool

    def __init__(
        self,
        name: str,
        message: str,
        values: float | Iterable[float] = (),
        *more: float,
        may_pass: bool = False,
    ) -> None:
        given = values if isinstance(values, Iterable) else [values]
        # The class is frozen, so its fields are set past __setattr__.
        vars(self).update(
            name=name, message=message, values=[*map(float, [*given, *more])], may_pass=may_pass
        )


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
    # What to say of any other wrong number, where the usual words do not fit.
    otherwise: str = field(default="", kw_only=True)
    worked: Worked = field(default=Worked(), init=False, compare=False, repr=False)

    @property
    def wanted(self) -> str:
        return "one number"

    @property
    def typed(self) -> str:
        return f"{self.key:.{self.places + 2}f}".rstrip("0").rstrip(".")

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

    def knowing(self, worked: Worked) -> Self:
        """A copy that knows its question's solution and tables. A paper makes one to judge by."""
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
            for value in filter(math.isfinite, mistake.values)
            if any(self.judge(round(value, n)).status is Status.RIGHT for n in (self.places, 6))
        ]

    def read(self, answer: Plain, near: float) -> Typed:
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
        typed = self.read(answer, own_result)
        close = abs(float(typed.value) - own_result) < FOLLOW_SLACK * abs(own_result)
        return close and agrees(typed, own_result, self.places)

    def _judge(self, answer: Plain) -> Verdict:
        typed = self.read(answer, self.key)
        stated = [typed.meaning.per] if typed.meaning else [each.per for each in readings(answer)]
        given = self._spelled(typed, any(stated))
        tree = typed.meaning.tree if typed.meaning else None
        working = written(tree, "\N{NARROW NO-BREAK SPACE}") if isinstance(tree, Step) else ""
        status, share, reasons = self._finding(typed)
        value, either = float(typed.value), len(reasons) > 1
        return Verdict(status, share, given, tuple(reasons), value, either, working=working)

    def _finding(self, typed: Typed) -> tuple[Status, float, list[Reason]]:
        """The explanations come in order of how sure they are."""
        if self._is_right(typed):
            return Status.RIGHT, 1.0, []
        value, other_base = float(typed.value), self._other_base(typed)
        tree = typed.meaning.tree if typed.meaning else None
        worked = tree if isinstance(tree, Step) else None
        if worked and not has_the_digits_of(value, (self.key, *self.also)):
            other_base = []  # a sum is not rounded, so its digits would be the key's own
        exact, rough = self._mistakes(typed)
        diagnosis = Diagnosis(typed, worked, (self.key, *self.also), self._is_right, self.worked)
        repaired = diagnosis.repair()
        # The learner's own sum shows which of several causes it was.
        if repaired and (not exact or len(exact) + len(other_base) > 1):
            is_base_alone = other_base and repaired.name in _CHANGE_OF_BASE and not exact
            if not is_base_alone or not other_base[0].facts["base"]:
                return Status.MISTAKE, 0.0, [repaired]
        if exact or (rough and other_base):
            return Status.MISTAKE, 0.0, [*(exact or rough), *other_base]
        no_base = other_base and typed.meaning and not other_base[0].facts["base"]
        if no_base and (found := [r for r in diagnosis.slip(False) if r.name == "one step only"]):
            return Status.MISTAKE, 0.0, found
        if other_base:
            return Status.PARTLY_RIGHT, WRONG_BASE_SHARE, other_base
        near = abs(value - self.key) < NEAR * abs(self.key)
        if value and typed.places < self.places and rounds_to(typed, self.key):
            if not self.otherwise:
                return Status.MISTAKE, 0.0, [Reason("rounded too far")]
        elif found := (
            (not near and rough)
            or diagnosis.slip(near)
            or (not near and self._with_the_point_moved(typed))
            or diagnosis.misfit(near)
        ):
            return Status.MISTAKE, 0.0, found
        if self.otherwise:
            return Status.WRONG, 0.0, [Reason("no known method", self.otherwise)]
        if typed.digits > 1 and 0 < self.key / value - 1 < last_step(typed):
            return Status.MISTAKE, 0.0, [Reason("cut off")]
        return Status.WRONG, 0.0, [Reason("near miss" if near else "no known method")]

    def _is_right(self, typed: Typed) -> bool:
        return any(agrees(typed, value, self.places) for value in (self.key, *self.also))

    def _mistakes(self, typed: Typed) -> tuple[list[Reason], list[Reason]]:
        """The listed mistakes that give this number exactly, and those that give it roughly."""

        def exact(value: float) -> bool:
            # 0.003 rounds to 0, but someone who got 0, or 0.007, took another road.
            close = abs(float(typed.value) - value) <= abs(value) / 2
            return close and agrees(typed, value, self.places)

        def rough(value: float) -> bool:
            off = abs(float(typed.value) - value)
            return off <= MISTAKE_SLACK * abs(value) or (
                typed.digits >= 2 and rounds_to(typed, value)
            )

        exactly, roughly = (
            [
                Reason(each.name, each.message)
                for each in self.mistakes
                if any(map(fit, each.values))
            ]
            for fit in (exact, rough)
        )
        return exactly, roughly

    def _with_the_point_moved(self, typed: Typed) -> list[Reason]:
        """The one listed mistake that has this number's digits."""
        if typed.digits < 3:
            return []
        moved = [typed.times_ten_to(power) for power in (-3, -2, -1, 1, 2, 3, 5)]
        found = [
            Reason(each.name, f"{each.message} The decimal point is out of place too.")
            for each in self.mistakes
            if not each.may_pass and not has_the_digits_of(self.key, each.values)
            if any(rounds_to(one, value) for one in moved for value in each.values)
        ]
        return found if len(found) == 1 else []

    def _on_our_base(self, typed: Typed) -> Typed:
        return typed

    def _other_base(self, typed: Typed) -> list[Reason]:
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
        value, step, keys = float(typed.value), 10.0**-self.places, (self.key, *self.also)
        for power in (*range(-6, 0), *range(1, 7)):
            if not min(keys) - 2 * step <= value * 10.0**power <= max(keys) + 2 * step:
                continue
            moved = typed.times_ten_to(power)
            # A single digit would match some power of ten too easily.
            telling = typed.digits > 1 or math.isclose(moved.value, self.key, rel_tol=0.01)
            if telling and self._is_right(moved):
                per = self.per / 10**power
                # A percentage or a share has a unit of its own, and is not called a base.
                on_a_base = 1 <= per <= LARGEST_BASE and not (self.unit and self.per <= 100)
                # Few people choose these bases, so a lost zero is as likely.
                used = f"that is {base_name(per)}" + ", or a zero slipped" * (per in (10, 10_000))
                facts = {
                    "used": used if on_a_base else "the point has slipped",
                    "base": base_name(per) if 1 <= per <= LARGEST_BASE else "",
                    "asked": self._unit,
                    "remedy": f"{'Multiply' if power > 0 else 'Divide'} by {10 ** abs(power):,}",
                }
                return [Reason("wrong base", facts=facts)]
        return []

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
