"""Making an ordinary nbgrader course folder with every unit released."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .. import clutter, stored
from ..errors import RatestdError, listed
from ..formats import notebooks
from ..materials import (
    CONFIG,
    HANDOUT,
    PRIVATE,
    RESITS,
    ROOT,
    TESTS,
    UNITS,
    copy_if_missing,
    make_folder,
    notebook_in,
)
from ..notebook.rules import Rules, rules_of
from . import given, written_points


def create(folder: Path, has_written_points: bool | None = None) -> dict[str, list[str]]:
    """Add whatever the folder lacks. Return the units released, each with any remarks.

    With None, the points of the written answers stay as they are.
    """
    refuse_unfit(folder)
    make_folder(folder)
    if not (folder / CONFIG).exists():
        given.note(folder, given.of_release())
        (folder / "exchange").mkdir(exist_ok=True)
        copy_if_missing(ROOT / CONFIG, folder / CONFIG)
    (folder / "submitted").mkdir(exist_ok=True)
    for name, text in given.pages().items():
        if not (place := given.place_of(name, folder)).exists():
            stored.write_whole(place, text.encode())
    given.add_pictures(folder)
    for unit in UNITS:
        copy_if_missing(notebook_in(ROOT / "source", unit), notebook_in(folder / "source", unit))
    set_rules(folder)
    if has_written_points is None:
        return _release_missing(folder)
    return _release_missing(folder, written_points.set_for(folder / "source", has_written_points))


def set_rules(folder: Path, **changes: bool) -> Rules:
    """Write what students may do into the tests' metadata. No cell is touched."""
    paths = [notebook_in(folder / step, unit) for step in ("source", "release") for unit in TESTS]
    # Each of these holds the rules, so they outlast a master that was damaged or replaced.
    present = next(filter(None, map(rules_of, paths)), Rules())
    rules = replace(present, **changes)
    # An instructor's own tests were given the rules when they were released.
    own = [path for path in sorted(folder.glob("release/*/*.ipynb")) if rules_of(path)]
    for path in dict.fromkeys([*paths, *own]):
        if (book := notebooks.read(path))["cells"] and rules_of(path) != rules:
            book["metadata"] |= rules.as_metadata
            notebooks.write(path, book)
    return rules


def refuse_unfit(folder: Path) -> None:
    """Refuse a folder that cannot become a course."""
    if set("[]") & set(str(folder)):
        raise RatestdError(
            f"nbgrader finds no notebooks under a path with square brackets, and {folder} has "
            "them. Choose a folder without."
        )
    if folder.name == folder.parent.name and not folder.exists() and _is_ours(folder.parent):
        raise RatestdError(f"You are in {folder.name} already. Give a dot in place of its name.")
    if folder.is_dir() and not _is_ours(folder):
        if (folder / PRIVATE / "given.json").exists() and (folder / CONFIG).exists():
            raise stored.damaged(
                folder / CONFIG, "the course's settings", f"copy {ROOT / CONFIG} over it"
            )
        found = [path for path in clutter.entries(folder) if path.name != "exchange"]
        if found:
            raise RatestdError(
                f"{folder} already holds other files, such as {found[0].name}. "
                "Name a new or an empty folder."
            )


def _is_ours(folder: Path) -> bool:
    """Whether the folder is a course that ratestd made."""
    return (folder / CONFIG).is_file() and b"ratestd" in (folder / CONFIG).read_bytes()


def refuse_the_download(folder: Path) -> None:
    """Refuse to take the download for the course that was made inside it.

    The download has a config and masters too. So has a resit, which is no course either.
    """
    if folder.parent.parent.name == RESITS and (folder / CONFIG).is_file():
        raise RatestdError(f"This is a resit. Run ratestd in its course, {folder.parents[2]}")
    if (folder / "start.py").is_file() and not (folder / "submitted").exists():
        made = [path.parent for path in sorted(folder.glob(f"*/{HANDOUT}"))]
        if courses := [each.name for each in made if _is_ours(each)]:
            raise RatestdError(
                f"This is the download, and your course is in {listed(courses, last='or')}. Go "
                "there with cd, and start the command with `python ../start.py`."
            )


def _release_missing(folder: Path, changed: Sequence[str] = ()) -> dict[str, list[str]]:
    """Release each unit that is absent, damaged or `changed`. Return each one's remarks."""
    from sqlalchemy.exc import SQLAlchemyError

    from ..grading import database
    from ..grading.course import Course
    from ..grading.gradebook import lost_gradebook
    from ..grading.masters import masters
    from . import release

    course = Course.at(folder)
    lost = lost_gradebook(course)
    try:
        with database.connect(course.directory.db_url, course.directory.course_id) as gradebook:
            recorded = {each.name for each in gradebook.assignments if each.notebooks}
    except SQLAlchemyError as problem:
        raise database.explained(problem, course.directory.db_url) from None

    # nbgrader grades against its gradebook's copy of the cells, so a release alone is not enough.
    missing = [
        unit
        for unit in UNITS
        if unit not in recorded or notebooks.fault(notebook_in(folder / "release", unit))
    ]
    released = {unit: release.write(course, unit, masters(course, unit)) for unit in missing}
    for unit in changed:
        if unit not in released and course.path("release", unit).is_dir():
            # It is checked, since the instructor may have edits in it that were never released.
            released[unit] = release.release(course, unit)[:-1]
    if lost:
        released[missing[0]].insert(0, f"{lost} A new one has been begun.")
    return released
