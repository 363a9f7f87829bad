"""The course's units, and where its files are in a checkout or an installed wheel."""

import filecmp
import os
import re
from collections.abc import Sequence
from pathlib import Path

from . import clutter
from .errors import RatestdError, listed, suggest
from .stored import write_whole

UNITS = (
    "00-start-here",
    "01-when-to-adjust",
    "02-direct-rate",
    "03-interpreting",
    "04-other-confounders",
    "05-post-test",
    "06-choosing-a-standard",
    "07-indirect-method",
    "08-small-numbers",
    "09-capstone",
    "10-rates-over-time",
    "11-league-tables",
    "12-models",
)

CORE = UNITS[:6]  # which needs no Python
TESTS = (UNITS[5], UNITS[9])
VERSION = "version"  # the name in a test's notebook, and the grade id of its cell

INSTRUCTORS_GUIDE = "instructors-guide.md"
HANDOUT = "handout.md"
CONFIG = "nbgrader_config.py"
MB = 1_000_000
GC_THRESHOLDS = 30_000, 3, 3  # for gc.set_threshold. With the usual ones, imports are slower.

TERMS = "terms"  # in a course folder, the classes that have been archived
RESITS = "resits"
RETAKES = "retakes"  # unless told otherwise, the personal tests that `ratestd retake` writes
PRIVATE = ".ratestd"  # in a course or a workspace, for what nbgrader has no place for
RELEASED = Path(PRIVATE, "released")  # in a course, the editions that students were given
RELEASED_FORMAT = 1
# Its presence is what tells a self-learner's folder from a class's.
WORKSPACE_FILE = Path(PRIVATE, "workspace.json")

# Under this key, a test cell's result tells the grader what share of its points was earned.
POINTS_KEY = "ratestd"
POINTS_FORMAT = 1

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
EXTENSION = PACKAGE / "labextensions" / "ratestd"  # the lesson view, built
# In what an instructor hands out, this folder holds the units and pages as their class gets them.
OF_THE_CLASS = "class"
_CLASS = ROOT / OF_THE_CLASS
HANDED_OUT = _CLASS if _CLASS.is_dir() else ROOT / "release"


def notebook_in(folder: Path, unit: str) -> Path:
    return folder / unit / f"{unit}.ipynb"


def handed_out() -> list[str]:
    """The units that a learner gets: the course's, then any of their instructor's own."""
    folders = clutter.without_copies(clutter.entries(HANDED_OUT))
    names = [folder.name for folder in folders if clutter.entries(folder, "*.ipynb")]
    return sorted(names, key=lambda name: name not in UNITS)


def editions(unit: str) -> list[Path]:
    """A unit as students get it, then as earlier releases gave it to them, if that differs."""
    current = notebook_in(ROOT / "release", unit)
    earlier = sorted((ROOT / "editions").glob(f"*/{unit}.ipynb"), reverse=True)
    if current.is_file():
        earlier = [path for path in earlier if not filecmp.cmp(path, current, shallow=False)]
    return [current, *earlier]


def named(typed: str, known: Sequence[str] = UNITS, kind: str = "unit") -> str:
    """The unit that is meant by its name, its folder's path, the start of its name, or 2 for 02."""
    name = Path(typed).name
    if name in known:
        return name
    number = re.fullmatch(r"(?:unit\W*)?(\d+)", name, re.IGNORECASE)
    has_named_units = any(each.casefold().startswith("unit") for each in known)
    start = number[1].zfill(2) if number and not has_named_units else name.casefold()
    starting = [each for each in known if name and each.casefold().startswith(start)]
    if len(starting) > 1:
        choices = listed(map(repr, starting), last="or")
        raise RatestdError(f"{typed!r} could be {choices}. Give the {kind}'s whole name.")
    if not starting:
        raise RatestdError(f"There is no {kind} called {typed!r}. {suggest(name, known)}")
    return starting[0]


def at_home(path: str | os.PathLike[str]) -> Path:
    """Expand ~, which Windows shells leave alone. A name such as ~$book.xlsx stays as it is."""
    return Path(path).expanduser() if Path(path).parts[:1] == ("~",) else Path(path)


def make_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise RatestdError(f"{folder} is a file. Name a folder instead.")
    folder.mkdir(parents=True, exist_ok=True)


def copy_if_missing(original: Path, copy: Path) -> bool:
    """Copy a file unless one is there already. Return whether it was copied."""
    if copy.exists():
        return False
    write_whole(copy, original.read_bytes())
    return True


def pages(leave_out: Sequence[str]) -> list[Path]:
    """The pages that surround the units."""
    folder = (_CLASS if _CLASS.is_dir() else ROOT) / "course"
    found = clutter.without_copies(clutter.entries(folder, "*.md"))
    return [page for page in found if page.name not in leave_out]
