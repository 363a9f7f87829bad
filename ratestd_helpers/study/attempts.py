"""A test's attempts and retakes. An attempt is a version, as it stood when it was first marked."""

import secrets
from dataclasses import asdict, dataclass, fields
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any, cast

from .. import clutter
from ..authoring.versions import Retake
from ..formats import notebooks
from ..materials import VERSION
from ..notebook.rules import Rules, rules_of
from ..notebook.scoring import printed
from ..notebook.scoring.results import Result
from ..shapes import fits
from ..stored import is_format
from .workspace import blank

KEY = "ratestd_attempt"
FORMAT = 1
FOLDER = "attempts"


@dataclass(frozen=True)
class Attempt:
    """The first marking of one version of a test."""

    number: int
    version: str
    score: float
    mastery: bool
    date: str


def attempts(folder: Path, unit: str) -> list[Attempt]:
    """A test's attempts, in order.

    Each is kept as a copy of the notebook, with its mark in the metadata.
    """
    readable = filter(None, _kept(folder, unit).values())
    by_version: dict[str, Attempt] = {}
    for attempt in sorted(readable, key=lambda attempt: attempt.number):
        by_version.setdefault(attempt.version, attempt)  # a copy of the file is no further attempt
    return list(by_version.values())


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
        is_whole = is_format(told.get("format"), FORMAT, path) and fits(values, Attempt)
        found[path] = Attempt(**cast(Any, values)) if is_whole else None
    return found


def record(result: Result) -> None:
    """Keep a finished test as an attempt.

    Only the first marking counts, since the points come with the working.
    """
    folder = result.notebook.parent
    unit = result.unit
    known = {attempt.version for attempt in attempts(folder, unit)}
    if all(answer.is_blank for answer in result.answers) or result.version in known:
        return
    number, path = next_free(folder / FOLDER, f"{unit}-attempt")
    mastery = result.score >= (result.paper.pass_mark or 0)
    attempt = Attempt(number, result.version, float(result.score), mastery, str(date.today()))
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


def offer_retake(result: Result) -> Path | None:
    """The retake to sit next, which is written if need be. There is none after mastery."""
    folder = result.notebook.parent
    unit = result.unit
    made = attempts(folder, unit)
    if not made or any(attempt.mastery for attempt in made):
        return None
    if waiting := open_retake(folder, unit):
        return waiting
    number, path = next_free(folder, f"{unit}-retake")
    book = printed.as_retake(notebooks.read(blank(unit)), unit, _next_retake(made, number))
    if rules_of(result.notebook):
        book["metadata"] |= Rules(self_marking=True).as_metadata
    notebooks.write(path, book)
    return path


def _next_retake(made: list[Attempt], number: int) -> Retake:
    """The retake after these attempts. It goes on with their series, so that its letters differ."""
    if taken := [retake for each in made if (retake := Retake.named(each.version))]:
        last = max(taken, key=lambda retake: retake.number)
        return Retake(last.number + 1, last.series)
    return Retake(number, secrets.token_hex(3))


def next_free(folder: Path, stem: str) -> tuple[int, Path]:
    """The first number, with its path, that no notebook of this stem has."""
    paths = ((number, folder / f"{stem}-{number}.ipynb") for number in count(1))
    return next((number, path) for number, path in paths if not path.exists())
