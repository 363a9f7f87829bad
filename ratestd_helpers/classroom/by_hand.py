"""Points and comments that people gave: those to use again, and those of a second marker.

A merge takes a mark only where this course has none and the answer is the same.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from nbgrader import api
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from ..errors import RatestdError
from ..grading import database
from ..grading.course import Course
from ..grading.gradebook import open_gradebook
from ..grading.records import Records
from ..materials import PRIVATE

_VALUES = {api.Grade: ("manual_score", "extra_credit"), api.Comment: ("manual_comment",)}
Key = tuple[str, str, str]  # the student, the notebook and the cell


def entries(gradebook: Any, assignment: str, kind: Any, *where: Any) -> Iterator[tuple[Key, Any]]:
    """The gradebook's grades or comments in an assignment, each with whose and where it is."""
    whole = api.SubmittedAssignment
    part = api.SubmittedNotebook
    found = select(whole.student_id, api.Notebook.name, api.BaseCell.name, kind).select_from(kind)
    found = found.join(api.BaseCell, kind.cell_id == api.BaseCell.id).join(part, kind.notebook)
    found = found.join(part.notebook).join(part.assignment).join(whole.assignment)
    found = found.where(api.Assignment.name == assignment, *where)
    for student, notebook, cell, entry in gradebook.db.execute(found):
        yield (student, notebook, cell), entry


def comments_to_others(gradebook: Any, own: Any) -> defaultdict[str, list[str]]:
    """The comments on the other submissions of one submitted notebook, by cell."""
    given = defaultdict[str, list[str]](list)
    chosen = (
        api.Comment.manual_comment != "",
        api.Notebook.name == own.name,
        api.Comment.notebook_id != own.id,
    )
    assignment = own.assignment.assignment.name
    for (*_, cell), comment in entries(gradebook, assignment, api.Comment, *chosen):
        given[cell].append(comment.manual_comment)
    return given


def merge(course: Course, assignment: str, copy: Path) -> list[str]:
    """Take what was given in a copy of the course, wherever nothing was given in this one."""
    if not (file := copy / "gradebook.db").is_file() or copy.resolve() == course.root.resolve():
        raise RatestdError(
            f"{copy} is not another copy of this course. Name the folder that the other marker "
            "worked in, which holds gradebook.db."
        )
    records = [Records(top / PRIVATE, assignment) for top in (course.root, copy)]
    taken = 0
    said = []
    with course.alone(), open_gradebook(course, assignment) as book:
        theirs = _given(file, course, assignment)
        for kind, names in _VALUES.items():
            ours = dict(entries(book.gradebook, assignment, kind))
            for key, (values, points) in theirs[kind].items():
                student, notebook, cell = key
                where = f"{student}, {cell}"
                found = [each.read(student) for each in records]
                answers = {r and r.answers.get(f"{notebook}/{cell}", r.work) for r in found}
                has_other_points = points not in (None, book.points.get((notebook, cell)))
                if key not in ours or len(answers) > 1 or has_other_points:
                    said.append(f"{where}: They marked another answer, or out of other points.")
                    continue
                own = _values(ours[key], names)
                if not any(value is not None for value in own):
                    for name, value in zip(names, values, strict=True):
                        setattr(ours[key], name, value)
                    if kind is api.Grade and values[0] is not None:
                        ours[key].needs_manual_grade = False
                    taken += 1
                elif own != values:
                    said.append(f"{where}: You gave {_shown(own)}, and they gave {_shown(values)}.")
        book.db.commit()
    lines = [f"Not taken, so what you have stands ({len(said)}):"] if said else []
    lines += [f"  {line}" for line in said]
    return [*lines, f"Took {taken} marks and comments from {copy}."]


def _given(file: Path, course: Course, assignment: str) -> dict[Any, dict[Key, tuple[Any, Any]]]:
    """What another gradebook has by hand: each entry's values, and its cell's points.

    A mark that awaits another look is left out.
    """
    try:
        with closing(database.connect(database.url_of(file), course.directory.course_id)) as other:
            return {
                kind: {
                    key: (_values(entry, names), getattr(entry, "max_score", None))
                    for key, entry in entries(other, assignment, kind)
                    if any(value is not None for value in _values(entry, names))
                    if not getattr(entry, "needs_manual_grade", False)
                }
                for kind, names in _VALUES.items()
            }
    except (SQLAlchemyError, RatestdError):
        raise RatestdError(f"{file} cannot be read. Ask for the folder again.") from None


def _values(entry: Any, names: tuple[str, ...]) -> list[Any]:
    """These columns of a grade or a comment, with None for empty text."""
    values = [getattr(entry, name) for name in names]
    return [None if value == "" else value for value in values]


def _shown(values: list[Any]) -> str:
    return " + ".join(repr(v) if isinstance(v, str) else f"{v:g}" for v in values if v is not None)
