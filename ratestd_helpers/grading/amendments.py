"""The instructor's decisions on one assignment. They are kept apart from the points they change."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal, TypedDict

from .. import stored
from ..shapes import fits
from .course import Course

FORMAT = 1
Sort = Literal["extend", "accept", "full marks"]


@dataclass
class Amendment:
    """One decision: an extension, an accepted answer, or a question's points for everyone."""

    sort: Sort
    subject: str  # a student's id, an answer's name, or a marked cell's id
    value: str = ""  # the new due time, the answer as it was typed, or the cell's notebook
    reason: str = ""
    made: str = ""
    undone: str = ""

    def __str__(self) -> str:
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

    @classmethod
    def of(cls, course: Course, assignment: str) -> "Amendments":
        path = _path(course, assignment)
        holds = f"your decisions on {assignment}"
        or_else = "delete it and make them again with `ratestd amend`"
        content = stored.load(path, FORMAT, _Made, holds, or_else) or {"made": []}
        found = cls([Amendment(**each) for each in content["made"]])
        if not all(fits(each.value, datetime) for each in found.standing("extend")):
            raise stored.damaged(path, holds, or_else)
        return found

    def save(self, course: Course, assignment: str) -> None:
        made = [asdict(each) for each in self.every]
        stored.write(_path(course, assignment), FORMAT, {"made": made})

    def standing(self, sort: Sort) -> list[Amendment]:
        """The decisions of this sort that have not been undone."""
        return [each for each in self.every if each.sort == sort and not each.undone]

    def extensions(self) -> dict[str, datetime]:
        return {e.subject: datetime.fromisoformat(e.value) for e in self.standing("extend")}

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
        return reasons[-1] if reasons else ""


def _path(course: Course, assignment: str) -> Path:
    return course.private / "amendments" / f"{assignment}.json"
