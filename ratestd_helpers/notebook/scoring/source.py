"""Reading a master in source/. What it says in plain text is expanded in memory, never on disk."""

from pathlib import Path

from ...errors import RatestdError
from ...formats import notebooks
from ...formats.notebooks import Json
from . import plain_questions


def read_master(path: Path, is_for_release: bool = False) -> Json:
    """The master in this file, with nbgrader's cells for every question."""
    return expanded(notebooks.read(path), path, is_for_release)


def expanded(book: Json, path: Path, is_for_release: bool = False) -> Json:
    """The same for a master that was read already. Expanding it again changes nothing."""
    book, slips = plain_questions.expand(book, path.parent, is_for_release)
    if slips:
        outcome = "was not released" if is_for_release else "cannot be used"
        advice = f"Mend that in {path}, save it, and run this again."
        raise RatestdError("\n  ".join([f"{path.name} {outcome}:", *slips]) + f"\n{advice}")
    return book
