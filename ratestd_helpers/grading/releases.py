"""The notebooks that students were given, so that an edit of the master is not blamed on them."""

from pathlib import Path
from typing import TypedDict

from .. import clutter, stored
from ..formats import copies, notebooks
from ..materials import RELEASED, RELEASED_FORMAT
from ..notebook.scoring.master import Edition, edition_of
from .course import Course


class _Noted(TypedDict):
    """The shape of an assignment's file in released/."""

    notebooks: dict[str, list[Edition]]


def names(course: Course, assignment: str) -> set[str]:
    """The notebooks that have been released, each without its ending."""
    there = clutter.entries(course.path("release", assignment), "*.ipynb")
    return {*_noted(course, assignment), *(path.stem for path in there)}


def released(course: Course, assignment: str, notebook: str) -> list[Edition]:
    """Each edition of a notebook that students may have been given."""
    now = edition_of(notebooks.read(course.path("release", assignment) / f"{notebook}.ipynb"))
    return [each for each in [*_noted(course, assignment).get(notebook, []), now] if each]


def note(course: Course, assignment: str) -> None:
    """Remember what is in release/, before anything replaces it."""
    noted = _noted(course, assignment)
    for path in copies.notebooks_in(course.path("release", assignment), noted):
        edition = edition_of(notebooks.read(path))
        earlier = noted.get(path.stem, [])
        if edition and earlier[-1:] != [edition]:  # the latest comes last
            noted[path.stem] = [*(each for each in earlier if each != edition), edition]
            stored.write(_path(course, assignment), RELEASED_FORMAT, {"notebooks": noted})


def _noted(course: Course, assignment: str) -> dict[str, list[Edition]]:
    """The editions that have been remembered, by notebook."""
    found = stored.load(
        _path(course, assignment),
        RELEASED_FORMAT,
        _Noted,
        holds=f"the editions of {assignment} that students were given",
        or_else="delete it. Edits between your releases may then be reported as students' own",
    )
    return dict(found["notebooks"]) if found else {}


def _path(course: Course, assignment: str) -> Path:
    return course.first.root / RELEASED / f"{assignment}.json"
