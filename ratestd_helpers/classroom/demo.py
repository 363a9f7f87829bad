"""A course with a simulated class, and the files that Canvas would give for it."""

import csv
import zipfile
from pathlib import Path

from .. import clutter, keys, stored
from ..errors import RatestdError
from ..grading.course import Course
from ..grading.masters import masters
from ..materials import notebook_in
from . import course_folder
from .pages.report import SIMULATED
from .platforms.names import words
from .simulated import Student, make_class, notebook_of

UNIT = "02-direct-rate"
FORMAT = 1
MOST_STUDENTS = 2000


def prepare(folder: Path, size: int) -> tuple[Course, Path, Path]:
    """Make the course.

    Return it, the zip of submissions, and the gradebook that serves as roster.
    """
    if size > MOST_STUDENTS:
        raise RatestdError(f"Ask for at most {MOST_STUDENTS:,} students.")
    course_folder.refuse_unfit(folder)
    mark = folder / ".ratestd" / SIMULATED
    earlier = stored.read(mark, FORMAT)
    if folder.is_dir() and clutter.entries(folder) and earlier != {"students": size}:
        raise RatestdError(f"{folder} already holds a course. Name a new folder for the demo.")
    stored.write(mark, FORMAT, {"students": size})
    course_folder.create(folder)
    course = Course.at(folder)
    students = make_class(keys.paper(UNIT), size)
    (downloads := folder / "downloads").mkdir(exist_ok=True)
    _write_zip(course, students, downloads / "submissions.zip")
    _write_gradebook(students, downloads / "gradebook.csv")
    return course, downloads / "submissions.zip", downloads / "gradebook.csv"


def _write_zip(course: Course, students: list[Student], path: Path) -> None:
    """Write the students' work as Canvas names it in a download."""
    released = notebook_in(course.root / "release", UNIT).read_bytes()
    solutions = {
        original.grade_id: original.model_answer for original in masters(course, UNIT)[0].cells
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for student in students:
            late = "LATE_" if student.mishap == "late" else ""
            start = f"{''.join(words(student.name))}_{late}{student.number}_{student.number}"
            ending = {"resubmitted": "-1.ipynb", "a PDF": ".pdf"}.get(student.mishap, ".ipynb")
            if student.mishap == "resubmitted":
                archive.writestr(f"{start}0_{UNIT}.ipynb", released)
            if student.mishap != "missing":
                work = notebook_of(student, released, solutions)
                archive.writestr(f"{start}1_{UNIT}{ending}", work)


def _write_gradebook(students: list[Student], path: Path) -> None:
    """Write the class as Canvas exports its gradebook."""
    rows = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Unit 02 (23)"],
        ["    Points Possible", "", "", "", "", "10"],
        *([s.name, str(s.number), f"S{s.number}", s.login, "Simulated", ""] for s in students),
    ]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
