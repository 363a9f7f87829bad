"""A new unit's folder in source/. Nothing that is there already is ever replaced."""

import re
from pathlib import Path

from ...errors import RatestdError
from ...formats import notebooks
from ...formats.notebooks import Json
from ...grading.course import Course
from ...materials import UNITS

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}")
_KEPT_BY_WINDOWS = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)\d")


def free_place(course: Course, name: str) -> Path:
    """The folder for a unit of this name, which must be new to the course."""
    if not _NAME.fullmatch(name) or _KEPT_BY_WINDOWS.fullmatch(name):
        raise RatestdError(
            f"{name!r} cannot name a folder and a web page everywhere. Use up to 40 plain letters, "
            "digits and hyphens, such as health-boards. Give the lesson's heading with --title."
        )
    # Windows and macOS take names that differ only in case for the same.
    taken = {each.casefold() for each in [*course.require(), *UNITS]}
    place = course.path("source", name)
    if name.casefold() in taken or place.exists():
        raise RatestdError(
            f"There is already a unit called {name!r}, and it was left as it is. Choose another "
            "name. If it is one of yours that no student has had, you can delete its folder in "
            "source/ instead."
        )
    return place


def write(place: Path, book: Json) -> Path:
    """Write the master into its new folder, and give its path."""
    place.mkdir()
    path = place / f"{place.name}.ipynb"
    try:
        notebooks.write(path, book)
    except RatestdError:
        place.rmdir()  # An empty folder would stand in the way of the next try.
        raise
    return path
