"""Archiving a class whole, as a course folder of its own, and keeping the rest for the next."""

import os
import shutil
from contextlib import closing
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from nbgrader import api
from sqlalchemy import delete, insert, select, update
from sqlalchemy.exc import SQLAlchemyError

from .. import clutter, stored
from ..errors import RatestdError, listed
from ..grading import database
from ..grading.amendments import Amendments
from ..grading.course import Course
from ..grading.gradebook import lost_gradebook
from ..materials import CONFIG, PRIVATE, RESITS, RETAKES, TERMS
from .filing import EARLIER
from .platforms.names import as_file_name

FORMAT = 1
UNFINISHED = Path(PRIVATE, "new-term.json")
# The rest of the private folder is about the class.
_OF_THE_COURSE = {"grading.lock", UNFINISHED.name, "given.json", "released", "settings", "config"}
_OF_THE_CLASS = (
    api.Grade,
    api.Comment,
    api.SubmittedNotebook,
    api.SubmittedAssignment,
    api.Student,
)
_OWN_FOLDER = """
# This folder is an archived term, with a gradebook of its own.
import pathlib, sqlalchemy
c.CourseDirectory.root = str(pathlib.Path(__file__).resolve().parent)
c.CourseDirectory.db_url = str(
    sqlalchemy.URL.create("sqlite", database=f"{c.CourseDirectory.root}/gradebook.db")
)
"""


class _Begun(TypedDict):
    """The shape of new-term.json, which exists while an archive is being made."""

    name: str
    copied: NotRequired[bool]


def refuse_unfinished(course: Course) -> None:
    """Refuse a course whose old class is only half archived."""
    if (course.root / UNFINISHED).exists():
        raise RatestdError("The old class is only half archived. Run `ratestd new-term` again.")


def begin(course: Course, name: str | None) -> list[str]:
    """Archive the class, empty the course for the next, and say what was done.

    Each step can be done twice, so a run that is killed is finished by the next.
    """
    course.require()
    if lost := lost_gradebook(course):
        raise RatestdError(f"{lost} Put it back from a backup, or grade each unit again.")
    marker = course.root / UNFINISHED
    try:
        with course.alone(), _gradebook(course, course.directory.db_url) as book:
            begun = _progress(course, book, name)
            archive = course.root / TERMS / begun["name"]
            if not begun.get("copied"):
                _accepted_answers(course)  # a damaged file is refused before anything moves
            stored.write(marker, FORMAT, begun)
            if not begun.get("copied"):
                _copy(course, book, archive)
                stored.write(marker, FORMAT, begun | {"copied": True})
            for table in _OF_THE_CLASS:
                book.db.execute(delete(table.__table__))
            book.db.execute(update(api.Assignment.__table__).values(duedate=None))
            book.db.commit()
            _move(course, archive)
            marker.unlink()
    except SQLAlchemyError as problem:
        raise database.explained(problem, course.directory.db_url) from None
    accepted = _accepted_answers(Course.at(archive))
    said = [
        f"The old class is in {archive}",
        "That is a course folder too, in which every command works as before.",
        "This one keeps your masters, releases and settings, and has no students or due times.",
    ]
    if accepted:
        said.append("Your decisions went with the old class. To accept the same answers again:")
    return [*said, *accepted]


def _accepted_answers(course: Course) -> list[str]:
    """A command for each answer that was accepted, which would accept it again."""
    return [
        f'  ratestd amend {unit} --accept "{each.subject}={each.value}"'
        for unit in course.assignments()
        for each in Amendments.of(course, unit).standing("accept")
    ]


def _progress(course: Course, book: api.Gradebook, name: str | None) -> dict[str, Any]:
    """The archive's name, and whether an earlier run has copied the gradebook into it."""
    marker = course.root / UNFINISHED
    if begun := stored.read(marker, FORMAT, _Begun):
        return begun
    # The students leave the gradebook only once it is copied, and before any file is moved.
    if not marker.exists() or book.students:
        return {"name": _check(course, book, name)}
    if name and (course.root / TERMS / name / "gradebook.db").is_file():
        return {"name": name, "copied": True}
    raise stored.damaged(
        marker,
        "the name of the archive that was begun",
        f"run `ratestd new-term NAME`, with the name of the newest folder in {TERMS}/",
    )


def _gradebook(course: Course, url: str) -> "closing[api.Gradebook]":
    return closing(database.connect(url, course.directory.course_id))


def _steps(course: Course, *steps: str) -> list[Path]:
    return [course.root / getattr(course.directory, f"{step}_directory") for step in steps]


def _check(course: Course, book: api.Gradebook, name: str | None) -> str:
    """Refuse what cannot be archived whole. Return the archive's name."""
    steps = _steps(course, "source", "release", "submitted", "autograded", "feedback")
    if outside := [p for p in steps if course.root not in Path(os.path.normpath(p)).parents]:
        raise RatestdError(f"{outside[0]} is outside the course folder. Archive the class by hand.")
    if others := {each.course_id for each in book.assignments} - {course.directory.course_id}:
        raise RatestdError(
            f"The gradebook also holds {listed(others)}, whose students would be removed too. "
            "Give each course a gradebook of its own."
        )
    if not book.students and not any(map(clutter.entries, [steps[2], course.root / RESITS])):
        raise RatestdError("This course has no students yet, so there is no class to archive.")
    terms = course.root / TERMS
    today = f"until-{date.today()}"
    if name is None:
        names = (f"{today}-{n}" if n > 1 else today for n in count(1))
        return next(each for each in names if not (terms / each).exists())
    if as_file_name(name) != name or set(name) & set("[]"):
        raise RatestdError(f"{name!r} cannot name a folder. Give a name like 2026-autumn.")
    if (terms / name).exists():
        raise RatestdError(f"{name!r} is taken by an earlier term in {TERMS}/. Give another name.")
    return name


def _copy(course: Course, book: api.Gradebook, archive: Path) -> None:
    """Copy the masters, releases, pages, config and gradebook into the archive."""
    archive.mkdir(parents=True, exist_ok=True)
    for path in [
        *_steps(course, "source", "release"),
        course.root / "course",
        course.private / "released",
    ]:
        if path.is_dir():
            own = archive / path.relative_to(course.root)
            shutil.copytree(path, own, dirs_exist_ok=True, copy_function=shutil.copyfile)
    config = course.root / CONFIG
    stored.write_whole(archive / CONFIG, config.read_bytes() if config.exists() else b"")
    file = archive / "gradebook.db"
    there = Course.at(archive)
    if (
        there.root.resolve() != archive.resolve()
        or database.file_of(there.directory.db_url) != file
    ):
        stored.write_whole(archive / CONFIG, (archive / CONFIG).read_bytes() + _OWN_FOLDER.encode())
    file.unlink(missing_ok=True)
    with _gradebook(course, database.url_of(file)) as copy:
        for table in api.Base.metadata.sorted_tables:
            copy.db.execute(delete(table))
            if rows := [dict(row) for row in book.db.execute(select(table)).mappings()]:
                copy.db.execute(insert(table), rows)
        copy.db.commit()


def _move(course: Course, archive: Path) -> None:
    """Move the class's work, feedback and records into the archive."""
    paths = _steps(course, "submitted", "autograded", "feedback")
    paths += [course.root / name for name in (EARLIER, "reports", RESITS, RETAKES)]
    paths += [path for path in course.private.iterdir() if path.name not in _OF_THE_COURSE]
    moves = {path: archive / path.relative_to(course.root) for path in paths}
    # What waits in nbgrader's exchange would otherwise be collected into the new term.
    exchange = course.config.Exchange.get("root", "/usr/local/share/nbgrader/exchange")
    for part in ("inbound", "feedback"):
        for path in Path(exchange, course.directory.course_id, part).glob("*"):
            moves[path] = archive / "exchange" / course.directory.course_id / part / path.name
    for path, place in moves.items():
        if path.exists() and not (place.exists() and path.is_dir() and not clutter.entries(path)):
            place.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(path, place)
    (course.root / course.directory.submitted_directory).mkdir(exist_ok=True)
