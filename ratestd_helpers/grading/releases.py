"""The notebooks that students were given, so that an edit of the master is not blamed on them."""

from pathlib import Path

from .. import stored
from ..formats import notebooks
from ..judging.master import Edition, edition_of
from .course import Course

FORMAT = 1


def released(course: Course, assignment: str, notebook: str) -> list[Edition]:
    now = edition_of(notebooks.read(course.path("release", assignment) / f"{notebook}.ipynb"))
    return [each for each in [*_noted(course, assignment).get(notebook, []), now] if each]


def note(course: Course, assignment: str) -> None:
    """Remember what is in release/, before anything replaces it."""
    noted = _noted(course, assignment)
    for path in sorted(course.path("release", assignment).glob("*.ipynb")):
        if (edition := edition_of(notebooks.read(path))) not in noted.setdefault(path.stem, []):
            noted[path.stem].append(edition)
            stored.write(_path(course, assignment), FORMAT, {"notebooks": noted})


def _noted(course: Course, assignment: str) -> dict[str, list[Edition]]:
    return dict((stored.read(_path(course, assignment), FORMAT) or {}).get("notebooks", {}))


def _path(course: Course, assignment: str) -> Path:
    return course.private / "released" / f"{assignment}.json"
