"""The right working of an answer: its sums, and the forms in which a learner may type them."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ..verdicts import UnreadableAnswer
from ..working import meanings
from ..working.tree import OVER, Figure, Step, Sum, changed, figures, is_power_of_ten, parts
from .changes import terms, weighted_sums
from .entries import Entries

_NUMBER = r"\(*-?\d(?:[\d,.]*\d)?\)*"
_EQUATION = re.compile(
    rf"(?<![\w.,<-])({_NUMBER}(?:(?: [a-z]+){{0,2}} ?[+−×÷/*] ?{_NUMBER})+)(?: [a-z]+){{0,2}}"
    r" = (-?\d(?:[\d,.]*\d)?)"
)
ROUNDING = 0.01  # a solution prints rounded figures, so its sum may miss the key by this share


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
