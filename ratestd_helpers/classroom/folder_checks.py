"""Warnings about a course's files: stray copies, and files that are lost or damaged."""

from collections.abc import Iterator
from pathlib import Path

from .. import clutter
from ..formats import copies, notebooks
from ..grading import database, releases
from ..grading.course import Course
from . import enrolment
from .history import History


def of_masters(course: Course, assignment: str) -> Iterator[str]:
    """A warning for each copy of a master, or of its folder, that is left out."""
    source = course.path("source", assignment)
    found = copies.copies_in(source, releases.names(course, assignment))
    for name, copied in course.copied_assignments().items():
        if copied == assignment:
            found[course.path("source", name)] = source
    for copy, original in found.items():
        yield (
            f"{_shown(course, copy)} is taken for a copy of {original.name}, and is left out. If "
            "it has your latest edits, put it in the other's place. Otherwise move it away."
        )


def doubts(course: Course, assignment: str) -> Iterator[str]:
    """Every such warning that bears on an assignment's marks."""
    yield from of_masters(course, assignment)
    for path in copies.notebooks_in(course.path("release", assignment)):
        if fault := notebooks.fault(path):
            yield f"{_shown(course, path)} {fault}. Run `ratestd release {assignment}`."
    for copy, original in course.copied_submissions(assignment).items():
        yield (
            f"{_shown(course, copy)} is taken for a copy of {original.name}, and is not graded. "
            "If it has later work, put it in the other's place. If it is another student's, give "
            "it their login as its name. Otherwise move it away."
        )
    history = History.path_of(course, assignment)
    kept = [database.file_of(course.directory.db_url), course.private / "roster.json", history]
    kept += [course.private / part / history.name for part in ("amendments", "set-aside")]
    for original in filter(None, kept):
        for copy in clutter.copies_of(original):
            if copy.stem not in course.assignments():
                yield (
                    f"{_shown(course, copy)} is a copy of {original.name}, and is not read. It "
                    "may hold marks, times or decisions from another computer. Keep the right "
                    f"one as {original.name}, and move the other away."
                )
    if enrolment.kept_file(course, assignment).exists() and not history.exists():
        yield (
            f"{_shown(course, history)} is missing, and with it any groups and the platform's "
            f"extensions. Put it back, or collect {assignment} again with its --roster."
        )


def _shown(course: Course, path: Path) -> Path:
    return path.relative_to(course.root) if path.is_relative_to(course.root) else path
