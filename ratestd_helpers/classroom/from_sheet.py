"""Turning each row of a table of answers into its student's notebook."""

from pathlib import Path

from ..grading.course import Course
from .from_report import FromReport
from .platforms import interactions


def from_table(course: Course, assignment: str, path: Path) -> FromReport:
    """The work in a table of answers."""
    return FromReport(course, assignment, interactions.read_report(path))
