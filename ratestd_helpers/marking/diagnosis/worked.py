"""The right working of an answer: the sums in its worked solution that come to its key."""

import math
import re
from dataclasses import dataclass, field
from functools import cached_property

from ..verdicts import UnreadableAnswer
from ..working import meanings
from ..working.tree import Figure, Step, Sum, changed, figures, is_power_of_ten, parts
from .entries import Entries

_NUMBER = r"\(*-?\d(?:[\d,.]*\d)?\)*"
_EQUATION = re.compile(
    rf"(?<![\w.,<-])({_NUMBER}(?:(?: [a-z]+){{0,2}} ?[+−×÷/*] ?{_NUMBER})+)(?: [a-z]+){{0,2}}"
    r" = (-?\d(?:[\d,.]*\d)?)"
)
ROUNDING = 0.01  # a solution prints rounded figures, so its sum may miss the key by this share


@dataclass(frozen=True, eq=False)
class Worked:
    """What the rules know of a question besides its key."""

    solution: str = ""
    entries: Entries = field(default_factory=Entries)

    @cached_property
    def _sums(self) -> list[Sum]:
        """Where a sum uses an earlier result, it holds that result's own sum."""
        found: list[Sum] = []
        results: dict[float, Sum] = {}
        for working, result in _EQUATION.findall(self.solution):
            try:
                tree, stated = (meanings(side)[0].tree for side in (working, result))
            except UnreadableAnswer:
                continue
            earlier = [
                each
                for each in figures(tree)
                if each.value in results and not is_power_of_ten(each.value)
            ]
            tree = changed(tree, {each: results.pop(each.value, each) for each in earlier})
            results[stated.value] = tree
            found.append(tree)
        return found

    def leading_to(self, key: float) -> Sum:
        """The longest sum that gives the key, or else the key as a figure to be looked up."""
        close = [each for each in self._sums if math.isclose(each.value, key, rel_tol=ROUNDING)]
        nearest = min((abs(each.value - key) for each in close), default=0)
        best = [each for each in close if abs(each.value - key) <= nearest + abs(key) * 1e-9]
        return max(best, key=lambda each: len(figures(each)), default=Figure(key))


def needed(right: Sum) -> list[float]:
    """The figures of the right working, and the results on the way."""
    return [part.value for part in parts(right) if part is not right and isinstance(right, Step)]
