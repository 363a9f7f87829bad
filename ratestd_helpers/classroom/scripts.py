"""What was typed in from the paper scripts of one assignment, and their marks by hand."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypedDict

from nbgrader import api

from .. import stored
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook
from . import by_hand
from .history import History

FORMAT = 1
POINTS = "points"
COMMENT = "comment"
_COLUMNS = {POINTS: (api.Grade, "manual_score"), COMMENT: (api.Comment, "manual_comment")}

Marks = dict[str, dict[str, float | str]]  # by written answer: its POINTS, and its COMMENT


class Script(TypedDict):
    """One student's script."""

    work: str  # the digest of the notebook that was made of it, as the history has it
    file: str  # the answer sheet
    version: str
    answers: dict[str, str]
    marks: Marks
    given: Marks  # those that went into the gradebook, and so may be corrected from a sheet


class _Stored(TypedDict):
    students: dict[str, Script]


@dataclass
class Scripts:
    """An assignment's scripts, by student."""

    path: Path
    students: dict[str, Script] = field(default_factory=dict)

    @classmethod
    def of(cls, course: Course, assignment: str) -> "Scripts":
        path = cls.path_of(course, assignment)
        holds = f"what was typed in from the scripts of {assignment}"
        found = stored.load(path, FORMAT, _Stored, holds, "delete it and collect the sheets again")
        return cls(path, found["students"] if found else {})

    @staticmethod
    def path_of(course: Course, assignment: str) -> Path:
        history = History.path_of(course, assignment)
        return history.parent / "scripts" / history.name

    def save(self) -> None:
        stored.write(self.path, FORMAT, {"students": self.students}, flush=True)

    def current(self, known: History) -> dict[str, Script]:
        """The scripts that no other work has replaced."""
        return {
            student: script
            for student, script in self.students.items()
            if known.students.get(student, {}).get("seen", [])[-1:] == [script["work"]]
        }


def give_marks(book: AssignmentGradebook) -> list[str]:
    """Make the graded scripts' points and comments marks by hand, and name any that clash.

    What a person gave in the gradebook stands. Only what came from a sheet yields to a sheet.
    """
    scripts = Scripts.of(book.course, book.name)
    if not (current := scripts.current(History.of(book.course, book.name))):
        return []
    said = []
    for part, (kind, column) in _COLUMNS.items():
        for student, cell, entry in _entries(book, kind, current):
            script = current[student]
            typed = script["marks"].get(cell, {}).get(part)
            given = script["given"].setdefault(cell, {})
            there = None if getattr(entry, column) == "" else getattr(entry, column)
            if typed == there or (typed == given.get(part) and there is not None):
                continue
            if there not in (None, given.get(part)):
                if typed is not None:
                    said.append(
                        f"{student}, {cell}: the sheet has {_shown(typed)}, and you gave "
                        f"{_shown(there)} by hand, which stands. Change it with `ratestd mark`."
                    )
                continue
            setattr(entry, column, typed)
            if part == POINTS:
                entry.needs_manual_grade = typed is None
            given.pop(part, None)
            given |= {} if typed is None else {part: typed}
    book.db.commit()
    scripts.save()
    return said


def _entries(book: AssignmentGradebook, kind: Any, scripts: dict[str, Script]) -> list[Any]:
    """The gradebook's grades or comments for the scripts' writing, each with student and cell."""
    cells = {cell for each in scripts.values() for cell in [*each["marks"], *each["given"]]}
    found = by_hand.entries(book.gradebook, book.name, kind, api.BaseCell.name.in_(cells))
    return [(student, cell, entry) for (student, _, cell), entry in found if student in scripts]


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, int | float) else repr(value)
