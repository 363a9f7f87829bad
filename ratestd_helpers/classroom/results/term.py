"""Each student's marks through the term, their weighted total, and whether it passes."""

import hashlib
import math
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

from ...errors import RatestdError
from ...grading.course import Course
from .. import sittings
from ..enrolment import Rosters
from ..platforms.names import words
from ..platforms.roster import Person
from ..sittings import Sitting
from ..standing import Outcome, Row, outcome_of
from .questions import PaperFigures, analysed, is_unmarked
from .rules import REST, Rules

PASS, FAIL, UNDECIDED, ABSENT = RESULTS = ("Pass", "Fail", "Undecided", "Absent")
# Points are stored to four decimals, so three thirds come to 0.9999. That must fail nobody.
SLACK = 0.001  # percentage points


def rounded_down(percentage: float) -> float:
    """To two decimals, so that a total under the pass mark is never shown as reaching it."""
    return math.floor((percentage + SLACK) * 100) / 100


def outstanding(row: Row) -> str:
    """What is still to be done before this work has all its points, or ""."""
    if row.status in ("ungraded", "failed"):
        return "not graded" if row.status == "ungraded" else "grading failed"
    if row.tally and any(map(is_unmarked, row.tally.grades.values())):
        return "writing not marked"
    return "out of date" if row.stale else ""


def doubt_about(row: Row) -> str:
    """In a few words, why this mark is provisional, or ""."""
    return outstanding(row) or ("flagged" if row.flags else "")


@dataclass
class Unit:
    name: str
    sittings: Sequence[Sitting]  # the first is there even if nobody sat it
    weight: float  # its percentage of the total

    @property
    def first(self) -> Outcome:
        return self.sittings[0].outcome

    @property
    def points(self) -> float:
        return self.first.max_score

    @cached_property
    def is_test(self) -> bool:
        return sittings.pass_mark(self.first) is not None

    @property
    def has_work(self) -> bool:
        return bool(self.handed_in_by)

    @cached_property
    def handed_in_by(self) -> set[str]:
        rows = (row for each in self.sittings for row in each.outcome.rows)
        return {row.student for row in rows if row.status != "missing"}

    @cached_property
    def figures(self) -> PaperFigures:
        return analysed(self.first)


@dataclass(frozen=True)
class Mark:
    """A student's work on one unit."""

    unit: Unit
    rows: Sequence[tuple[Sitting, Row]]  # from each sitting that lists them
    counted: tuple[Sitting, Row] | None
    is_unmatched: bool  # their work may be there under another id, as the marking is anonymous
    is_under_another_id: bool  # they have no work here, but someone who may be they has

    @property
    def score(self) -> float | None:
        return self.counted[1].score if self.counted else None

    @property
    def outstanding(self) -> str:
        if not self.unit.has_work:
            return "not collected"
        if self.is_unmatched:
            return "names hidden"
        if self.is_under_another_id:
            return "listed twice"
        return next(filter(None, (outstanding(row) for _, row in self.rows)), "")

    @property
    def doubt(self) -> str:
        return self.outstanding or ("flagged" if any(row.flags for _, row in self.rows) else "")

    @property
    def is_absent(self) -> bool:
        return self.score is None and not self.outstanding


@dataclass(frozen=True)
class Student:
    person: Person
    label: str  # the login, or a number where names are left out
    marks: Sequence[Mark]  # one for each unit
    rules: Rules

    @property
    def weighted(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.unit.weight]

    @cached_property
    def total(self) -> float | None:
        """A percentage, or None for a student with no mark in any unit that counts."""
        parts = [
            mark.unit.weight * mark.score / mark.unit.points
            for mark in self.weighted
            if mark.score is not None
        ]
        return rounded_down(sum(parts)) if parts else None

    @property
    def margin(self) -> float | None:
        return None if self.total is None else round(self.total - self.rules.pass_mark, 2)

    @property
    def is_borderline(self) -> bool:
        return self.margin is not None and abs(self.margin) <= self.rules.borderline

    @property
    def is_provisional(self) -> bool:
        return any(mark.doubt for mark in self.weighted)

    @cached_property
    def result(self) -> str:
        if self.margin is not None and self.margin >= 0:
            return PASS
        if any(mark.outstanding for mark in self.weighted):
            return UNDECIDED
        return ABSENT if self.total is None else FAIL


@dataclass(frozen=True)
class Term:
    course: Course
    rules: Rules
    units: Sequence[Unit]
    students: Sequence[Student]
    has_names: bool

    @classmethod
    def of(cls, course: Course, rules: Rules, has_names: bool) -> "Term":
        """Every unit that has work or a weight, and everyone who is listed in any of them."""
        units = _units(course, rules)
        rows = (row for unit in units for each in unit.sittings for row in each.outcome.rows)
        people = sorted(
            {row.student: row.person for row in rows}.values(),
            key=_by_name if has_names else _shuffled,
        )
        other_ids = _other_ids(people, units, Rosters.of(course))
        students = [
            Student(
                person,
                person.id if has_names else f"No. {number}",
                [_mark(unit, person, other_ids[person.id]) for unit in units],
                rules,
            )
            for number, person in enumerate(people, 1)
        ]
        return cls(course, rules, units, students, has_names)

    @property
    def title(self) -> str:
        return self.rules.title or self.course.root.name

    @property
    def outcomes(self) -> list[Outcome]:
        return [each.outcome for unit in self.units for each in unit.sittings]

    def having(self, result: str) -> list[Student]:
        return [student for student in self.students if student.result == result]


def _units(course: Course, rules: Rules) -> list[Unit]:
    known = course.require()
    if gone := [u for u, weight in rules.weights.items() if weight and u not in [*known, REST]]:
        raise RatestdError(f"{gone[0]} has a weight, but has left the course. Give new --weights.")
    found = {}
    for unit in known:
        sat = sittings.of(course, unit)
        if sat or rules.weights.get(unit):
            has_first = sat and not sat[0].is_resit
            found[unit] = sat if has_first else [Sitting(outcome_of(course, unit)), *sat]
    if not any(row.tally for sat in found.values() for each in sat for row in each.outcome.rows):
        raise RatestdError("There are no points yet. Run `ratestd grade UNIT` first.")
    shares = rules.shares({unit: sat[0].outcome.max_score for unit, sat in found.items()})
    return [Unit(unit, sat, shares[unit]) for unit, sat in found.items()]


def _other_ids(
    people: Sequence[Person], units: Sequence[Unit], rosters: Rosters
) -> dict[str, set[str]]:
    """For each student, the other ids that may be theirs, which would split their marks.

    These have the same name or login, and were never on one roster or in one unit with them.
    """
    alike = defaultdict(set)
    for person in people:
        alike["login", person.id.casefold().partition("@")[0]].add(person.id)
        if name := " ".join(sorted(words(person.name))):
            alike["name", name].add(person.id)
    together = [*rosters.lists, *(unit.handed_in_by for unit in units)]
    found = defaultdict(set)
    for ids in alike.values():
        for one, other in permutations(ids, 2):
            if not any(one in each and other in each for each in together):
                found[one].add(other)
    return found


def _mark(unit: Unit, person: Person, other_ids: set[str]) -> Mark:
    rows = [(each, row) for each in unit.sittings if (row := each.row(person.id))]
    unlisted = [each for each in unit.sittings if not each.row(person.id)]
    is_unmatched = (person.is_anonymous and not rows) or any(
        row.person.is_anonymous for each in unlisted for row in each.outcome.rows
    )
    counted = sittings.counting(unit.sittings, person.id)
    return Mark(unit, rows, counted, is_unmatched, bool(other_ids & unit.handed_in_by))


def _by_name(person: Person) -> str:
    letters = unicodedata.normalize("NFKD", (person.name or person.id).casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))


def _shuffled(person: Person) -> str:
    """An order that is the same in every run, and says nothing of the alphabet."""
    return hashlib.sha256(person.id.encode("utf-8", "replace")).hexdigest()
