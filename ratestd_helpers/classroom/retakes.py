"""A test for each of some students, with numbers and choice questions of their own."""

from collections.abc import Sequence
from pathlib import Path

from ..authoring.versions import Retake
from ..errors import RatestdError, listed
from ..formats import notebooks
from ..grading.course import Course
from ..materials import TESTS, make_folder
from ..notebook.scoring.printed import as_retake


def write(
    course: Course, typed: str, logins: Sequence[str], number: int, folder: Path
) -> list[str]:
    """Write a retake for each login, and say where they are.

    Each keeps the test's own file name, which stock nbgrader needs.
    """
    unit = course.assignment(typed)
    released = course.path("release", unit) / f"{unit}.ipynb"
    if unit not in TESTS:
        raise RatestdError(f"{unit} has no retake. Name {listed(TESTS, last='or')}.")
    if not released.exists():
        raise RatestdError(f"{unit} has not been released. Run `ratestd release {unit}` first.")
    if fault := notebooks.fault(released):
        raise RatestdError(f"{released} {fault}. Run `ratestd release {unit}` first.")
    for login in logins:
        if not login.strip(". ") or set(login) & set('\\/:*?"<>|'):
            raise RatestdError(f"{login!r} cannot name a folder. Give each student's login.")
    retakes = {login: Retake.of_student(login, number) for login in logins}
    if not all(Retake.named(retake.version) for retake in retakes.values()):
        raise RatestdError("For --number, give a whole number from 1 to 999.")
    make_folder(folder)
    said = []
    for login, retake in retakes.items():
        path = folder / login / released.name
        notebooks.write(path, as_retake(notebooks.read(released), unit, retake))
        said.append(f"  {path}: version {retake.version}")
    return ["Give each student their own file:", *said, "Collect and grade them as usual."]
