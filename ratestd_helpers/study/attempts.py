"""A test's attempts and retakes. An attempt is a version, as it stood when it was first marked.

Each attempt is copied into the unit's `attempts/` folder. A version such as `retake-2-form-a1b2c3`
fixes the retake's parallel questions, so its notebook is scored on no other version. A version
without `form` in its name asks the published questions.
"""

import secrets
from dataclasses import asdict, fields
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any, cast

from .. import clutter
from ..authoring.versions import Retake
from ..formats import notebooks
from ..formats.notebooks import Json
from ..materials import VERSION
from ..notebook.rules import Rules
from ..notebook.scoring import class_edits, printed
from ..notebook.scoring.results import Result
from ..shapes import fits
from ..stored import is_format
from .merging import NOTES
from .standing import Attempt, new_attempt
from .workspace import blank, fingerprints

KEY = "ratestd_attempt"
FORMAT = 1
FOLDER = "attempts"


def attempts(folder: Path, unit: str) -> list[Attempt]:
    """A test's attempts, in order.

    Each is kept as a copy of the notebook, with its mark in the metadata.
    """
    kept = [(attempt, path) for path, attempt in _kept(folder, unit).items() if attempt]
    # A copy of the file is no further attempt. Another device's, on the same version, is one.
    by_content: dict[tuple[str, ...], Attempt] = {}
    for attempt, path in sorted(kept, key=lambda pair: pair[0].number):
        by_content.setdefault((attempt.version, *answers_in(notebooks.read(path))), attempt)
    return list(by_content.values())


def answers_in(book: Json) -> list[str]:
    """What tells one attempt from another on the same version."""
    return fingerprints(filter(notebooks.is_answer, book["cells"]))


def damage(folder: Path, unit: str) -> list[str]:
    """A note for each attempt whose file no longer gives its score."""
    kept = _kept(folder, unit)
    copies = clutter.marked_copies(kept, numbered=True)
    return [
        f"{FOLDER}/{path.name} is damaged, so that attempt is not counted. Put it back from a "
        "backup or your saved work, or delete it."
        for path, attempt in kept.items()
        if attempt is None and path not in copies
    ]


def _kept(folder: Path, unit: str) -> dict[Path, Attempt | None]:
    """The attempt in each file, or None if it is damaged. An original comes before its copies."""
    found: dict[Path, Attempt | None] = {}
    paths = clutter.entries(folder / FOLDER, f"{unit}-attempt-*.ipynb")
    for path in sorted(paths, key=lambda path: len(path.name)):
        told = notebooks.mapping(notebooks.read(path)["metadata"].get(KEY))
        values = {each.name: told.get(each.name) for each in fields(Attempt)}
        if type(values["score"]) is int:  # a browser writes 95.0 as 95
            values["score"] = float(values["score"])
        is_whole = is_format(told.get("format"), FORMAT, path) and fits(values, Attempt)
        found[path] = Attempt(**cast(Any, values)) if is_whole else None
    return found


def record(result: Result) -> None:
    """Keep a finished test as an attempt, if it is a new one."""
    folder = result.notebook.parent
    number, path = next_free(folder / FOLDER, f"{result.unit}-attempt")
    if attempt := new_attempt(result, attempts(folder, result.unit), number, str(date.today())):
        book = notebooks.read(result.notebook)
        book["metadata"][KEY] = {"format": FORMAT, **asdict(attempt)}
        notebooks.write(path, book)


def open_retake(folder: Path, unit: str) -> Path | None:
    """The retake that has not been marked yet, unless the test is mastered."""
    made = attempts(folder, unit)
    for path in sorted(clutter.entries(folder, "*.ipynb"), key=lambda path: (len(path.name), path)):
        cells = notebooks.read(path)["cells"]
        named = "".join(cell["source"] for cell in cells if notebooks.grade_id(cell) == VERSION)
        is_needless = any(a.mastery or f'"{a.version}"' in named.lower() for a in made)
        if '"retake-' in named and not is_needless:
            return path
    return None


def offer_retake(folder: Path, unit: str, in_a_class: bool) -> Path | None:
    """The retake to sit next, which is written if need be. There is none after mastery."""
    made = attempts(folder, unit)
    if not made or any(attempt.mastery for attempt in made):
        return None
    if waiting := open_retake(folder, unit):
        return waiting
    number, path = next_free(folder, f"{unit}-retake")
    posted = None if blank(unit).is_file() else _emptied(folder, unit)
    notebooks.write(path, notebook_of(next_retake(made, number), unit, in_a_class, posted))
    return path


def notebook_of(retake: Retake, unit: str, in_a_class: bool, posted: Json | None = None) -> Json:
    """The retake's blank notebook. An instructor's own test may only have been `posted`."""
    book = printed.as_retake(posted or notebooks.read(blank(unit)), unit, retake)
    if in_a_class:
        book["metadata"] |= Rules(self_marking=True).as_metadata
    return book


def _emptied(folder: Path, unit: str) -> Json:
    """The first attempt without its answers, its outputs and its mark."""
    book = notebooks.read(next(path for path, attempt in _kept(folder, unit).items() if attempt))
    del book["metadata"][KEY]
    described = notebooks.mapping(book["metadata"].get(class_edits.LESSON))
    forms = map(notebooks.mapping, notebooks.mapping(described.get("questions")).values())
    stubs = {each.get("cell"): each.get("stub", "") for each in forms}
    for cell in book["cells"]:
        if notebooks.is_answer(cell):
            cell["source"] = stubs.get(notebooks.grade_id(cell), "")
            cell["metadata"].pop(NOTES, None)
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": None}
    return book


def next_retake(made: list[Attempt], number: int) -> Retake:
    """The retake after these attempts. It goes on with their series, so that its letters differ."""
    if taken := [retake for each in made if (retake := Retake.named(each.version))]:
        last = max(taken, key=lambda retake: retake.number)
        return Retake(last.number + 1, last.series)
    return Retake(number, secrets.token_hex(3))


def next_free(folder: Path, stem: str, start: int = 1) -> tuple[int, Path]:
    """The first number, with its path, that no notebook of this stem has."""
    paths = ((number, folder / f"{stem}-{number}.ipynb") for number in count(start))
    return next((number, path) for number, path in paths if not path.exists())
