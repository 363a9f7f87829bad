"""A learner's own copy of the course."""

import filecmp
import json
from pathlib import Path

from ..errors import RatestdError
from ..materials import (
    CONFIG,
    INSTRUCTORS_GUIDE,
    ROOT,
    UNITS,
    WORKSPACE_FILE,
    copy_if_missing,
    copy_pages,
    make_folder,
    notebook_in,
)

FORMAT = 1


def prepare(folder: Path) -> list[str]:
    """Copy in whatever the workspace lacks, and touch nothing else. Return the units added."""
    if (folder / CONFIG).exists():
        raise RatestdError(
            f"{folder} holds the course's own files, answers included. "
            "Name a separate folder for your work, such as my-work."
        )
    make_folder(folder)
    added = [
        unit
        for unit in UNITS
        if copy_if_missing(notebook_in(ROOT / "release", unit), notebook_in(folder, unit))
    ]
    copy_pages(folder, leave_out=INSTRUCTORS_GUIDE)
    write_if_missing(folder / WORKSPACE_FILE, {"format": FORMAT})
    return added


def write_if_missing(path: Path, content: object) -> None:
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(content) + "\n", encoding="utf-8")


def current_notebook(folder: Path) -> Path:
    """The notebook that was worked on last, or else the first."""
    begun = [
        notebook_in(folder, unit)
        for unit in UNITS
        if not filecmp.cmp(notebook_in(folder, unit), notebook_in(ROOT / "release", unit), False)
    ]
    return max(begun, key=lambda path: path.stat().st_mtime, default=notebook_in(folder, UNITS[0]))
