"""The right working of an answer: its sums, and the forms in which a learner may type them."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import combinations

from ..verdicts import UnreadableAnswer
from ..working import meanings
from ..working.tree import (
    OVER,
    TIMES,
    Figure,
    Step,
    Sum,
    changed,
    figures,
    is_power_of_ten,
    parts,
    steps,
)
from .changes import terms, weighted_sums
from .entries import Entries

_NUMBER = r"\(*-?\d(?:[\d,.]*\d)?\)*"
_EQUATION = re.compile(
    rf"(?<![\w.,<-])({_NUMBER}(?:(?: [a-z]+){{0,2}} ?[+−×÷/*] ?{_NUMBER})+)(?: [a-z]+){{0,2}}"
    r" = (-?\d(?:[\d,.]*\d)?)"
)
ROUNDING = 0.01  # a solution prints rounded figures, so its sum may miss the key by this share
SCALES = (1, 100, 0.01, 1000, 0.001, 100_000, 1e-5)  # between the usual bases
_EVENTS = ("deaths", "cases")


@lru_cache(maxsize=1024)
def _half_a_digit(value: float) -> float:
    """How far rounding may have moved this number. It is 0 if there is only one digit to go by."""
    mantissa, _, power = f"{abs(value):.11e}".partition("e")
    decimals = len(mantissa.rstrip("0")) - 2
    return 0.500001 * 10.0 ** (int(power) - decimals) if decimals and power else 0


def is_rounded_from(value: float, exact: float) -> bool:
    """Whether `value` is `exact`, rounded to two digits or more."""
    return math.isclose(value, exact) or abs(value - exact) <= _half_a_digit(value)


def is_same(one: float, other: float) -> bool:
    """Whether two numbers differ only by rounding. Whole numbers are counts, and must be close."""
    if math.isclose(one, other, rel_tol=5e-4):
        return True
    if float(one).is_integer() and float(other).is_integer():
        return False
    is_close = math.isclose(one, other, rel_tol=0.05)
    return is_close and (
        is_rounded_from(one, other) or is_rounded_from(other, one) and not float(other).is_integer()
    )


def nouns_in(text: str) -> dict[str, str]:
    """What a question's own words call each measure of its tables."""
    if "price" in text:  # a weighted average need not be of rates
        return {"at_risk": "quantity", "rate": "price"}
    events = max(_EVENTS, key=text.count)
    return {
        "events": f"number of {events if events in text else 'events'}",
        "at_risk": "person-years"
        if "person-years" in text
        else "denominator"
        if "births" in text
        else "number of people",
    }


class DefaultSums(tuple[str, ...]):
    """Sums that no author declared: the toolkit's, or a solution's. They may miss the key."""


def sums_in(solution: str) -> list[str]:
    """The sums that a worked solution prints, for an answer that declares none."""
    return [f"{working} = {result}" for working, result in _EQUATION.findall(solution)]


def read_sum(line: str) -> tuple[Sum, float] | None:
    """A line such as "8 × 1.5 = 12" as its working and its stated result, if it can be read."""
    working, _, result = line.partition("=")
    try:
        tree = meanings(working.strip())[0].tree
        return tree, meanings(result.strip())[0].tree.value if result else tree.value
    except UnreadableAnswer:
        return None


@dataclass(frozen=True, eq=False)
class Worked:
    """What the rules know of an answer besides its key."""

    lines: Sequence[str] = ()  # of its right working, after those of the answers it follows from
    entries: Entries = field(default_factory=Entries)
    called: Sequence[tuple[str, float]] = ()  # the author's words for its numbers
    earlier: Sequence[tuple[str, float]] = ()  # the answers that it follows from, with their keys
    nouns: Mapping[str, str] = field(default_factory=dict)  # for the measures of its tables
    looked_up: float | None = None  # the key, where there is no working
    beside: Sequence[tuple[float, Sequence[str]]] = ()  # its question's other keys and workings
    _numbers: dict[float, list[float]] = field(default_factory=dict, init=False)
    _rights: dict[float, list[Sum]] = field(default_factory=dict, init=False)

    @cached_property
    def _sums(self) -> list[Sum]:
        """Each sum with the earlier results in it worked in full, and then as it is written."""
        found: list[Sum] = []
        unused: dict[float, list[Sum]] = {}  # the earlier sums, by their stated results
        for tree, stated in filter(None, map(read_sum, self.lines)):
            earlier: dict[Sum, Sum] = {}
            for figure in reversed(_possible_results(tree)):
                if unused.get(figure.value):
                    earlier[figure] = unused[figure.value].pop()
            whole = changed(tree, earlier)
            unused.setdefault(stated, []).append(whole)
            found += [whole, tree] if earlier else [tree]
        return found

    @cached_property
    def tables(self) -> Entries:
        """Only the tables that this working draws on. The learner may not have met the others."""
        if self.looked_up is not None:
            return self.entries.holding(self.looked_up)
        return self.entries.used_by([[f.value for f in figures(each)] for each in self._sums])

    def in_full(self, part: Sum) -> Sum:
        """The working behind a number that is the result of an earlier line, or else the number."""
        is_a_result = isinstance(part, Figure) and part.value and not is_power_of_ten(part.value)
        behind = (each for each in self._sums if math.isclose(each.value, part.value, rel_tol=1e-3))
        return next(behind, part) if is_a_result else part

    def numbers(self, key: float) -> list[float]:
        """Every number that a right working may hold, in whatever order its steps are taken."""
        if key not in self._numbers:
            rights = self.leading_to(key)
            found = needed(rights)
            for step in (each for right in rights for each in steps(right)):
                factors = [each for each in _factors(step) if each]
                for one, other in combinations(factors if len(factors) > 2 else [], 2):
                    found += [one * other, 1 / (one * other)]
            found += self.tables.behind(found)
            self._numbers[key] = list(dict.fromkeys(found))
        return self._numbers[key]

    def is_by_chance(self, typed: Sum) -> bool:
        """Whether this gives another box's key, though it has none of that box's numbers."""
        own = {each.value for each in parts(typed)}
        for key, lines in self.beside:
            theirs = [each for each in needed(Worked(lines).leading_to(key)) if each != key]
            theirs = [each for each in theirs if not is_power_of_ten(each)]
            if theirs and math.isclose(typed.value, key) and own.isdisjoint(theirs):
                return True
        return False

    def leading_to(self, key: float) -> list[Sum]:
        """Each sum that gives the key, or else the key as a figure to be looked up."""
        if not self.lines:
            return [Figure(key)]
        if key not in self._rights:
            self._rights[key] = self._leading_to(key)
        return self._rights[key]

    def reaches(self, key: float) -> bool:
        """Whether any of the sums gives the key."""
        return any(math.isclose(each.value, key, rel_tol=ROUNDING) for each in self._sums)

    def _leading_to(self, key: float) -> list[Sum]:
        close = [each for each in self._sums if math.isclose(each.value, key, rel_tol=ROUNDING)]
        # Another answer's sum may come close too. It is further off than any rounding.
        nearest = min((abs(each.value - key) for each in close), default=0)
        best = [each for each in close if abs(each.value - key) <= nearest + abs(key) * 5e-4]
        return [form for each in best for form in _forms(each)] or [Figure(key)]


def _factors(part: Sum) -> list[float]:
    """What a run of × and ÷ multiplies together. A divisor comes as its reciprocal."""
    if not isinstance(part, Step) or part.sign not in (TIMES, OVER):
        return [part.value]
    after = _factors(part.right)
    if part.sign == OVER:
        after = [1 / each for each in after if each]
    return [*_factors(part.left), *after]


def _possible_results(tree: Sum) -> list[Figure]:
    """The figures that may be earlier results. A 0 or a power of ten is one only if it is added."""
    added = terms(tree)
    return [
        figure
        for figure in figures(tree)
        if figure in added or (figure.value and not is_power_of_ten(figure.value))
    ]


def _forms(right: Sum) -> Iterator[Sum]:
    """The sum itself and, for a weighted average, the same from rates on the base or weights."""
    yield right
    match right:
        case Step("×", Step("÷", total, size), Figure(value=base)):
            if any(s is total and math.isclose(n, size.value) for s, n, _ in weighted_sums(total)):
                products = [each for each in terms(total) if isinstance(each, Step)]
                rates: dict[Sum, Sum] = {p.right: Figure(p.right.value * base) for p in products}
                yield Step(OVER, changed(total, rates), size)
                weights = {p.left: Figure(p.left.value / size.value) for p in products}
                yield changed(total, {**rates, **weights})


def needed(rights: Sequence[Sum]) -> list[float]:
    """The figures of the right working, and the results on the way."""
    return [part.value for right in rights for part in parts(right) if part is not right]
