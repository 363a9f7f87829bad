"""Telling an assignment's notebooks from stray copies of them in the same folder."""

from collections.abc import Collection
from pathlib import Path

from .. import clutter
from . import notebooks


def notebooks_in(folder: Path, released: Collection[str] = ()) -> list[Path]:
    """The notebooks of the assignment in this folder, without any copies of them."""
    copies = copies_in(folder, released)
    return [path for path in clutter.entries(folder, "*.ipynb") if path not in copies]


def copies_in(folder: Path, released: Collection[str] = ()) -> dict[Path, Path]:
    """Each stray copy, with its original. `released` has the stems that students were given."""
    paths = clutter.entries(folder, "*.ipynb")
    if len(paths) < 2:
        return {}
    questions = {path: _questions(path) for path in paths}

    def is_expected(path: Path) -> bool:
        return path.stem == folder.name or path.stem in released

    def is_copy(path: Path, original: Path) -> bool:
        own = questions[path]
        its = questions[original]
        is_named_after = clutter.is_named_after(path, original)
        if clutter.is_marked_copy(path, original) and not is_expected(path):
            return True
        if own is None or its is None:  # a damaged file shows no questions
            is_marked = clutter.is_marked_copy(path, original)
            return is_marked or (is_named_after and not is_expected(path))
        if len(own & its) * 2 <= min(len(own), len(its)):
            return False
        return is_named_after or (is_expected(original) and not is_expected(path))

    copies: dict[Path, Path] = {}
    by_length = sorted(paths, key=lambda path: len(path.name))
    for path in reversed(by_length):
        for original in by_length:
            if original != path and original not in copies and is_copy(path, original):
                copies[path] = original
                break
    return copies


def _questions(path: Path) -> set[tuple[str, str]] | None:
    """The id and text of each answer and test, or None if the file cannot be read."""
    if not (cells := notebooks.read(path)["cells"]):
        return None
    asked = [cell for cell in cells if notebooks.is_answer(cell) or notebooks.is_graded(cell)]
    return {(notebooks.grade_id(cell), cell["source"].strip()) for cell in asked or cells}
