"""The instructor's decisions on one assignment. They are kept apart from the points they change."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal, TypedDict

from .. import stored
from ..shapes import fits
from .course import Course

FORMAT = 1
Sort = Literal["extend", "accept", "full marks", "cap"]
TERM = None  # in place of an assignment, for the decisions on the whole term
_DAYS = re.compile(r"(\d{1,3}) days?")
_CAP = re.compile(r"\d+(\.\d+)?%?")


@dataclass
class Amendment:
    """One decision: an extension, an accepted answer, a question's points for all, or a cap."""

    sort: Sort
    subject: str  # a student's id, an answer's name, or a marked cell's id
    value: str = ""  # the due time or extra days, the answer, the cell's notebook, or the cap
    reason: str = ""
    made: str = ""
    undone: str = ""

    @property
    def extra(self) -> timedelta | None:
        """What an extension adds to each due time, if it is given in days."""
        found = _DAYS.fullmatch(self.value)
        return timedelta(days=int(found[1])) if found else None

    @property
    def is_readable(self) -> bool:
        if self.sort == "extend":
            return bool(self.extra) or fits(self.value, datetime)
        return self.sort != "cap" or bool(_CAP.fullmatch(self.value))

    def until(self, due: datetime | None) -> datetime | None:
        """The time that an extension gives, for work that the class has until `due` for."""
        if self.extra:
            return due and due + self.extra
        return datetime.fromisoformat(self.value)

    def is_for(self, student: str) -> bool:
        """Whether it names this student. It may be older than the roster that gave their id."""
        return self.subject.casefold() in (student.casefold(), student.casefold().partition("@")[0])

    def __str__(self) -> str:
        if self.sort == "cap":
            return f"Marks are capped at {self.value}{'' if '%' in self.value else ' points'}."
        if self.sort == "extend" and self.extra:
            return f"{self.subject} has {self.value} more."
        if self.sort == "extend":
            return f"{self.subject} has until {self.value[:16]}."
        if self.sort == "accept":
            return f"{self.value} is accepted for {self.subject}."
        return f"Everyone gets the points of {self.subject}."


class _Made(TypedDict):
    """The shape of an assignment's file in amendments/."""

    made: list[Amendment]


@dataclass(frozen=True)
class Amendments:
    """An assignment's decisions, in order. One that is undone keeps its place and its number."""

    every: Sequence[Amendment] = ()
    of_the_term: Sequence[Amendment] = ()  # the extensions that stand in every assignment
    inherited: Sequence[Amendment] = ()  # by a resit: the answers accepted in the first sitting

    @classmethod
    def of(cls, course: Course, assignment: str | None) -> "Amendments":
        path = _path(course, assignment)
        holds = f"your decisions on {assignment or 'the whole term'}"
        or_else = "delete it and make them again with `ratestd amend`"
        content = stored.load(path, FORMAT, _Made, holds, or_else) or {"made": []}
        every = [Amendment(**each) for each in content["made"]]
        if not all(each.undone or each.is_readable for each in every):
            raise stored.damaged(path, holds, or_else)
        if assignment is TERM:
            return cls(every)
        inherited = cls.of(course.home, assignment).standing("accept") if course.home else []
        return cls(every, cls.of(course, TERM).standing("extend"), inherited)

    def save(self, course: Course, assignment: str | None) -> None:
        made = [asdict(each) for each in self.every]
        stored.write(_path(course, assignment), FORMAT, {"made": made})

    def standing(self, sort: Sort) -> list[Amendment]:
        """The decisions of this sort that have not been undone."""
        every = [*self.inherited, *self.every]
        return [each for each in every if each.sort == sort and not each.undone]

    def extensions(self, due: datetime | None) -> dict[str, datetime | None]:
        return {each.subject: each.until(due) for each in self.standing("extend")}

    def for_the_term(self, student: str) -> Amendment | None:
        """The student's latest extension for the whole term."""
        return next((each for each in self.of_the_term[::-1] if each.is_for(student)), None)

    def cap(self, most: float) -> float | None:
        """The cap in points, where the assignment has `most`."""
        if not (caps := self.standing("cap")):
            return None
        number, percent, _ = caps[-1].value.partition("%")
        return round(float(number) * (most / 100 if percent else 1), 4)

    def accepted(self) -> dict[str, list[str]]:
        """What is accepted besides the key, by the answer's name."""
        found: dict[str, list[str]] = {}
        for each in self.standing("accept"):
            found.setdefault(each.subject, []).append(each.value)
        return found

    def full_marks(self) -> set[tuple[str, str]]:
        """The cells whose points everyone gets, each by its notebook's name and its own."""
        return {(each.value, each.subject) for each in self.standing("full marks")}

    def reason(self, sort: Sort, subjects: Sequence[str]) -> str:
        """The reason for the latest such decision on any of these subjects."""
        reasons = [each.reason for each in self.standing(sort) if each.subject in subjects]
        if not reasons and sort == "extend":
            reasons = [each.reason for each in map(self.for_the_term, subjects) if each]
        return reasons[-1] if reasons else ""


def _path(course: Course, assignment: str | None) -> Path:
    if assignment is TERM:
        return course.first.private / "extensions.json"
    return course.private / "amendments" / f"{assignment}.json"
