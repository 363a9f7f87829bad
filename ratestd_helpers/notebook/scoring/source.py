"""Reading a master in source/. What it says in plain text is expanded in memory, never on disk.

A plain question's check holds it as a paper's JSON in base 64, so typed text never stands in code.
"""

from functools import cache
from pathlib import Path

from ... import keys
from ...errors import RatestdError
from ...formats import notebooks
from ...formats.notebooks import Json
from ...materials import ROOT, UNITS, editions
from . import plain_questions
from .guide import unit_begun
from .master import most_like
from .paper import Contents
from .renumbering import numbers_to_keep, renumber
from .reworded_cells import take_words
from .stated import restate


def read_master(path: Path, is_for_release: bool = False) -> Json:
    """The master in this file, with nbgrader's cells for every question."""
    return expanded(notebooks.read(path), path, is_for_release)


def expanded(book: Json, path: Path, is_for_release: bool = False) -> Json:
    """The same for a master that was read already. Expanding it again changes nothing."""
    book, slips = _with_words_taken(book, path.parent)
    if not slips:
        book, slips = plain_questions.expand(book, path.parent, is_for_release)
    if slips:
        outcome = "was not released" if is_for_release else "cannot be used"
        advice = f"Mend that in {path}, save it, and run this again."
        raise RatestdError("\n  ".join([f"{path.name} {outcome}:", *slips]) + f"\n{advice}")
    return _with_true_figures(book, path)


def edition_behind(book: Json, folder: Path) -> tuple[str, Json] | None:
    """The course's unit that an instructor's master was made from, and that edition of it."""
    unit = unit_begun("\n".join(cell["source"] for cell in book["cells"]))
    # The course's own masters are what the editions are made from.
    if unit is None or unit not in UNITS or folder.resolve().parent == ROOT / "source":
        return None
    return unit, most_like(book, _editions(unit))


@cache
def _editions(unit: str) -> list[Json]:
    return [notebooks.read(path) for path in editions(unit)]


def _copied(book: Json) -> Json:
    cells = [{**cell, "metadata": dict(cell["metadata"])} for cell in book["cells"]]
    return {**book, "cells": cells}


def _with_words_taken(book: Json, folder: Path) -> tuple[Json, list[str]]:
    """The master with an instructor's explanations, hints and solutions out of its text."""
    if not (behind := edition_behind(book, folder)):
        return book, []
    made = _copied(book)
    slips = list(take_words(made["cells"], behind[0]))
    return made, [plain_questions.told(slip, at, book["cells"][at]) for at, slip in slips]


def _with_true_figures(book: Json, path: Path) -> Json:
    """The master with the numbers and totals of the questions that it now asks."""
    if not (behind := edition_behind(book, path.parent)):
        return book
    unit, edition = behind
    made = _copied(book)
    renumber(made["cells"], Contents.of(edition["cells"]), numbers_to_keep(path))
    restate(made["cells"], keys.paper(unit))
    return made
