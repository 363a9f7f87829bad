"""Self-contained pages: feedback for each student, and the report on the class."""

from pathlib import Path

from ... import stored
from ..standing import Outcome
from . import feedback, report

FORMAT = 1


def _choices(outcome: Outcome) -> Path:
    return outcome.course.private / "pages" / f"{outcome.assignment}.json"


def write(outcome: Outcome, solutions: bool) -> list[str]:
    """Write every page afresh, and say where they are."""
    stored.write(_choices(outcome), FORMAT, {"solutions": solutions})
    feedback.write(outcome, solutions)
    folder = outcome.course.root / outcome.course.directory.feedback_directory
    return [f"Feedback: {folder}", f"Class report: {report.write(outcome)}"]


def renew(outcome: Outcome) -> None:
    """Bring the pages up to date with the gradebook, if grading wrote any."""
    if (chosen := stored.read(_choices(outcome), FORMAT)) is not None:
        write(outcome, chosen.get("solutions") is True)
