"""One submission's points, as they go into the gradebook and as they come out."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from nbgrader import utils

from ..notebook.scoring.digests import digest

CellKey = tuple[str, str]  # a cell's notebook, and its own name


@dataclass(frozen=True)
class Scored:
    """What nbgrader's SaveAutoGrades would take from one notebook."""

    scores: dict[str, float | None]  # None is for the instructor to mark
    unanswered: set[str]

    @classmethod
    def of(cls, book: Any) -> "Scored":
        scores = {}
        unanswered = set()
        for cell in book.cells:
            told = cell.metadata.get("nbgrader", {})
            if utils.is_grade(cell):
                scores[told["grade_id"]] = utils.determine_grade(cell)[0]
            if utils.is_solution(cell) and told.get("checksum") == utils.compute_checksum(cell):
                unanswered.add(told["grade_id"])
        return cls(scores, unanswered)


@dataclass(frozen=True)
class CellGrade:
    """One marked cell's points in the gradebook."""

    score: float
    automatic: float
    pending: bool  # the instructor has still to mark it, or to look at it again
    by_hand: bool
    extra: float = 0  # credit, which is part of the score


@dataclass(slots=True)
class Tally:
    """One submission's points, comments and lateness in the gradebook."""

    when: datetime | None = None
    extension: timedelta | None = None  # as nbgrader's own tools give one
    seconds_late: float = 0
    penalties: dict[str, float | None] = field(default_factory=dict)  # by notebook
    grades: dict[CellKey, CellGrade] = field(default_factory=dict)
    comments: dict[CellKey, str] = field(default_factory=dict)
    pages: dict[str, str] = field(default_factory=dict)  # formgrader's id for each notebook
    cap: float | None = None  # the most that counts, in a resit

    @property
    def penalty(self) -> float:
        return sum(each or 0 for each in self.penalties.values())

    @property
    def score(self) -> float:
        return self.uncapped if self.cap is None else min(self.uncapped, self.cap)

    @property
    def uncapped(self) -> float:
        return round(max(0.0, sum(each.score for each in self.grades.values()) - self.penalty), 4)

    @property
    def automatic(self) -> float:
        return round(sum(each.automatic for each in self.grades.values()), 4)

    @property
    def to_mark(self) -> int:
        return sum(each.pending for each in self.grades.values())

    @property
    def fingerprint(self) -> str:
        return fingerprint({key: each.automatic for key, each in self.grades.items()})


def fingerprint(automatic: dict[CellKey, float]) -> str:
    """Of a submission's automatic points, to tell when another program has changed them."""
    earned = sorted((key, round(float(points), 4)) for key, points in automatic.items() if points)
    return digest({}, earned)[:16]
