"""Making the students' copy of an assignment from its master."""

import os
import shutil
from collections.abc import Sequence
from typing import Any

from nbgrader.converters import GenerateAssignment
from nbgrader.converters.base import NbGraderException

from .. import stored
from ..errors import RatestdError
from ..formats import notebooks
from ..grading import master_edits, releases
from ..grading.course import LOG, Course
from ..grading.gradebook import open_gradebook
from ..grading.inputs import data_files
from ..grading.masters import master_files, masters
from ..grading.own_questions import OwnQuestions, changed_points
from ..materials import CONFIG
from ..notebook.scoring.guide import adds_anything
from ..notebook.scoring.master import Master
from ..notebook.scoring.repair.candidates import files_in
from ..notebook.scoring.source import read_master
from . import folder_checks

STEP = f"{OwnQuestions.__module__}.{OwnQuestions.__name__}"
SETTING = f'''
# This checks your own questions when a unit is released.
c.GenerateAssignment.preprocessors.prepend(["{STEP}"])
'''


def release(course: Course, typed: str) -> list[str]:
    """Check and release an assignment, and return what the instructor should know.

    After a slip, the earlier release is untouched.
    """
    assignment = course.assignment(typed)
    said = []
    source = course.path("source", assignment)
    paths = master_files(course, assignment)
    books = {path.name: read_master(path, is_for_release=True) for path in paths}
    for name, book in books.items():
        if slips := OwnQuestions(config=course.config).slips(book, source):
            advice = f"Mend that in {source / name}, save it, and run this again."
            raise RatestdError("\n  ".join([f"{name} was not released:", *slips]) + f"\n{advice}")
    has_own = any(adds_anything(cell["source"]) for b in books.values() for cell in b["cells"])
    is_rewritten = any(books[path.name] != notebooks.read(path) for path in paths)
    is_edited = has_own or is_rewritten or any(map(changed_points, books.values()))
    if is_edited and not _is_configured(course):
        config = course.root / CONFIG
        settings = config.read_bytes() if config.exists() else b""
        stored.write_whole(config, settings + SETTING.encode())
        said.append(f"One setting was added to {CONFIG}, for your own questions and points.")
        course = Course.at(course.root)
    master_edits.refuse_unheeded(assignment, made := masters(course, assignment))
    doubts = master_edits.doubts(made)  # they compare with the release that is about to go
    said += [*write(course, assignment, made), *doubts]
    said += folder_checks.of_masters(course, assignment)
    folder = course.path("release", assignment)
    names = [path.relative_to(folder).as_posix() for path in files_in(folder)]
    return [*said, f"Released {assignment}. Post {', '.join(names)} from {folder}"]


def write(course: Course, assignment: str, made: Sequence[Master]) -> list[str]:
    """Write the release and the gradebook's cells, and return any remarks.

    Unlike nbgrader's command, this can add a question once there are grades.
    """
    with course.alone(), open_gradebook(course, assignment, made) as gradebook:
        releases.note(course, assignment)
        _generate(course, assignment)
        releases.note(course, assignment)
    return gradebook.remarks


def _is_configured(course: Course) -> bool:
    """Whether the course's config has the step that checks an instructor's own questions."""
    generate = GenerateAssignment(coursedir=course.directory, config=course.config, log=LOG)
    return any(step in (STEP, OwnQuestions) for step in generate.preprocessors)


class _OfMasters(GenerateAssignment):  # type: ignore[misc]
    """nbgrader's release step, given the very files that grading uses.

    Left to itself it would take stray copies too, and find nothing under a folder such as [2026].
    """

    course: Course

    def init_notebooks(self) -> None:
        assignment = self.coursedir.assignment_id
        folder = self.coursedir.format_path(self.coursedir.source_directory, ".", assignment)
        names = [path.name for path in master_files(self.course, assignment)]
        self.notebooks: list[str] = []
        # nbgrader reads the names back out of the path, which must be spelt as it spells it.
        self.assignments = {folder: [f"{folder}{os.sep}{name}" for name in names]}

    def init_assignment(self, assignment_id: str, student_id: str) -> None:
        for name, path in data_files(self.course, assignment_id).items():
            place = self.course.path("release", assignment_id) / name
            place.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, place)

    def write_single_notebook(self, output: str, resources: Any) -> None:
        names = resources["nbgrader"]
        path = self.course.path("release", names["assignment"]) / f"{names['notebook']}.ipynb"
        stored.write_whole(path, output.encode("utf-8", "replace"))


def _generate(course: Course, assignment: str) -> None:
    """Run nbgrader's release step on one assignment."""
    course = Course.at(course.root)  # its directory is about to be set to one assignment
    if "+" in assignment:
        raise RatestdError(f"nbgrader allows no + in an assignment's name. Rename {assignment}.")
    course.directory.assignment_id = assignment
    course.config.SaveCells.enabled = False  # the gradebook has them already
    generate = _OfMasters(coursedir=course.directory, config=course.config, log=LOG)
    generate.course = course
    generate.force = generate.no_database = True
    try:
        generate.start()
    except NbGraderException:
        raise RatestdError(
            f"nbgrader could not release {assignment}. Run `nbgrader generate_assignment "
            f"{assignment} --force` to see why."
        ) from None
