"""The course's units, and where its files are in a checkout or an installed wheel."""

import os
import shutil
from pathlib import Path

from .errors import RatestdError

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
)

INSTRUCTORS_GUIDE = "instructors-guide.md"
CONFIG = "nbgrader_config.py"
MB = 1_000_000

# Its presence is what tells a self-learner's folder from a class's.
WORKSPACE_FILE = Path(".ratestd", "workspace.json")

# Under this key, a test cell's result tells the grader what share of its points was earned.
MARKS_KEY = "ratestd"

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent


def notebook_in(folder: Path, unit: str) -> Path:
    return folder / unit / f"{unit}.ipynb"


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
    copy.parent.mkdir(parents=True, exist_ok=True)
    # An interrupted copy must not leave half a file that would then be kept as work.
    partial = copy.with_name(f".{copy.name}.partial")
    shutil.copyfile(original, partial)
    partial.replace(copy)
    return True


def copy_pages(folder: Path, leave_out: str = "") -> None:
    """Put the pages that surround the units into `folder`/course."""
    for page in sorted((ROOT / "course").glob("*.md")):
        if page.name != leave_out:
            copy_if_missing(page, folder / "course" / page.name)
