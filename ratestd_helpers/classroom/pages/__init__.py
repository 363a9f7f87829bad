"""Self-contained pages: feedback for each student, and the report on the class.

Each is one file that fetches nothing. A hidden test never appears, nor an output that quotes one.
"""

from pathlib import Path
from typing import TypedDict

from ... import stored
from ...grading.course import Course
from ..standing import Outcome
from . import feedback, report

FORMAT = 1


class _Choices(TypedDict):
    """What is stored of how an assignment's feedback is written."""

    solutions: bool


def _choices(course: Course, assignment: str) -> Path:
    return course.private / "pages" / f"{assignment}.json"


def are_written(course: Course, assignment: str) -> bool:
    return _choices(course, assignment).is_file()


def shows_solutions(outcome: Outcome) -> bool:
    """Whether the instructor last asked for solutions in the feedback."""
    unit = outcome.assignment
    holds = "whether the feedback shows solutions"
    or_else = f"run `ratestd grade {unit}`, with --solutions if it should"
    chosen = stored.load(_choices(outcome.course, unit), FORMAT, _Choices, holds, or_else)
    return bool(chosen and chosen["solutions"])


def write(outcome: Outcome, solutions: bool) -> list[str]:
    """Write every page afresh, and say where they are."""
    stored.write(_choices(outcome.course, outcome.assignment), FORMAT, {"solutions": solutions})
    feedback.FeedbackPages(outcome, solutions).write()
    folder = outcome.course.root / outcome.course.directory.feedback_directory
    return [f"Feedback: {folder}", f"Class report: {report.write(outcome)}"]


def renew(outcome: Outcome) -> None:
    """Bring the pages up to date with the gradebook, if grading wrote any."""
    if are_written(outcome.course, outcome.assignment):
        write(outcome, shows_solutions(outcome))
