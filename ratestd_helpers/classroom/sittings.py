"""A unit's sittings in order, and which of a student's marks counts.

Each resit is a small course folder of its own, so nothing done in it can touch the first marks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from .. import stored
from ..errors import RatestdError
from ..grading.amendments import Amendments
from ..grading.course import Course
from ..materials import CONFIG
from ..notebook.scoring.master import Master
from .standing import Outcome, Row, outcome_of

_CONFIG = '''"""A resit has the settings of its course. Change them there, three folders up."""

from pathlib import Path

from ratestd_helpers.grading.course import Course

here = Path(__file__).resolve().parent
resit = Course.at(here.parents[2]).at_sitting(here.parent.name, {number})
get_config().merge(resit.config)  # noqa: F821
'''


@dataclass(frozen=True)
class Sitting:
    """One sitting of a unit. A resit's rows are only those who sat it, with their scores capped."""

    outcome: Outcome

    @property
    def number(self) -> int:
        """1 for the first sitting, and 2 for the first resit."""
        return self.outcome.course.sitting

    @property
    def is_resit(self) -> bool:
        return self.number > 1

    @property
    def name(self) -> str:
        """In lower case: first sitting, resit, second resit and so on."""
        return self.outcome.course.sitting_name

    @property
    def cap(self) -> float | None:
        """The most points that count. A tally's `uncapped` is the score without it."""
        return self.outcome.cap

    def row(self, student: str) -> Row | None:
        return next((row for row in self.outcome.rows if row.student == student), None)


def of(course: Course, unit: str) -> list[Sitting]:
    """The unit's sittings that have any work, graded or not, in order."""
    return [
        Sitting(outcome_of(each, unit)) for each in course.sittings(unit) if each.has_work(unit)
    ]


def counting(sittings: Sequence[Sitting], student: str) -> tuple[Sitting, Row] | None:
    """The student's best mark after any cap, and the earliest of equals. A resit lowers none."""
    marked = [(each, row) for each in sittings if (row := each.row(student)) and row.tally]
    return max(marked, key=lambda pair: pair[1].score or 0, default=None)


def pass_mark(outcome: Outcome) -> float | None:
    return pass_mark_in(outcome.masters)


def pass_mark_in(masters: Sequence[Master]) -> float | None:
    """The points that pass a test, by its master. A lesson has none."""
    marks = [master.guide.paper().pass_mark for master in masters]
    return sum(filter(None, marks)) or None


def chosen(course: Course, unit: str, number: int | None) -> Course:
    """The sitting that a command acts on: the one with this number, or else the latest."""
    every = course.sittings(unit)
    if number is None:
        return every[-1]
    if found := [each for each in every if each.sitting == number]:
        return found[0]
    known = ", ".join(f"{each.sitting} is the {each.sitting_name}" for each in every)
    raise RatestdError(f"{unit} has no sitting {number}. For --sitting, {known}.")


def announced(sitting: Course, unit: str) -> list[str]:
    """What to say of the sitting that a command acts on, if the unit has several."""
    others = [each for each in sitting.sittings(unit) if each.sitting != sitting.sitting]
    ways = [f"For the {each.sitting_name}, add --sitting {each.sitting}." for each in others]
    return [" ".join([f"This is the {sitting.sitting_name} of {unit}.", *ways])] if ways else []


def without_the_earlier_cap(sitting: Course, unit: str) -> list[str]:
    """What to say of a resit that has no cap, if an earlier one has."""
    every = sitting.sittings(unit)
    capped = [each for each in every if Amendments.of(each, unit).standing("cap")]
    earlier = [each for each in capped if each.sitting < sitting.sitting]
    if not earlier or any(each.sitting == sitting.sitting for each in capped):
        return []
    return [
        f"The {earlier[-1].sitting_name} has a cap, but the {sitting.sitting_name} has none. To "
        f"set one, run `ratestd amend {sitting.as_typed(unit)} --cap POINTS`."
    ]


def upcoming(course: Course, unit: str) -> int:
    """The number that the unit's next resit will have."""
    return course.sittings(unit)[-1].sitting + 1


def begin(resit: Course) -> None:
    """Make a resit's folder, with a config through which stock nbgrader works there too."""
    stored.write_whole(resit.root / CONFIG, _CONFIG.format(number=resit.sitting).encode())
