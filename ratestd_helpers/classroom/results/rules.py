"""The instructor's rules for the term's totals, which are kept from one run to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ... import stored
from ...errors import RatestdError
from ...grading.course import Course

FORMAT = 1
REST = "rest"  # in place of a unit: all the others that have work, in proportion to their points


@dataclass(frozen=True)
class Rules:
    """How a total is made, and what it must reach. The percentages have two decimals at most."""

    weights: dict[str, float] = field(default_factory=lambda: {REST: 100})
    pass_mark: float = 50
    borderline: float = 2  # percentage points, on either side of the pass mark
    title: str = ""

    @classmethod
    def of(cls, course: Course) -> "Rules":
        holds = "your weights and pass mark"
        or_else = "delete it and give them to `ratestd results` again"
        rules = cls(**stored.load(_path(course), FORMAT, cls, holds, or_else) or {})
        numbers = [*rules.weights.values(), rules.pass_mark, rules.borderline]
        if not all(0 <= each < float("inf") for each in numbers):
            raise stored.damaged(_path(course), holds, or_else)
        return rules

    def save(self, course: Course) -> None:
        stored.write(_path(course), FORMAT, asdict(self), flush=True)

    def shares(self, points: Mapping[str, float]) -> dict[str, float]:
        """Each unit's percentage of the total. `points` has those of every unit in the workbook."""
        if not (whole := sum(self.weights.values())):
            raise RatestdError(
                "All the weights are 0. Give some unit more, as in --weights 05=100."
            )
        for unit, weight in self.weights.items():
            if weight and unit != REST and not points.get(unit):
                raise RatestdError(
                    f"{unit} has a weight, but no points. Give --weights without it."
                )
        others = sum(most for unit, most in points.items() if unit not in self.weights)
        rest = self.weights.get(REST, 0)
        if rest and not others:
            raise RatestdError(
                f"`{REST}` has a weight, but no other unit with points has been collected. Collect "
                f"and grade one, or give --weights without `{REST}`."
            )
        return {
            unit: 100 * self.weights.get(unit, rest and rest * most / others) / whole
            for unit, most in points.items()
        }


def weights_from(course: Course, typed: Sequence[tuple[str, float]]) -> dict[str, float]:
    """The weights under their units' whole names."""
    weights: dict[str, float] = {}
    for name, weight in typed:
        unit = REST if name.casefold() == REST else course.assignment(name)
        if unit in weights:
            raise RatestdError(f"{unit} is given two weights. Give it one.")
        weights[unit] = weight
    return weights


def _path(course: Course) -> Path:
    return course.private / "results" / "rules.json"
