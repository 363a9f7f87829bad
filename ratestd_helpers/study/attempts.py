"""A test's attempts and retakes. An attempt is a version, as it stood when it was first marked."""

import secrets
from dataclasses import asdict, dataclass
from datetime import date
from itertools import count
from pathlib import Path

from ..authoring.versions import Retake
from ..formats import notebooks
from ..judging import printed
from ..materials import VERSION
from ..notebook.rules import Rules, rules_of
from ..stored import is_format
from .results import Result
from .workspace import blank

KEY, FORMAT = "ratestd_attempt", 1
FOLDER = "attempts"


@dataclass(frozen=True)
class Attempt:
    number: int
    version: str
    score: float
    mastery: bool
    date: str


def attempts(folder: Path, unit: str) -> list[Attempt]:
    """Each is kept as a copy of the notebook, with its mark in the metadata."""
    found = []
    for path in (folder / FOLDER).glob(f"{unit}-attempt-*.ipynb"):
        told = notebooks.mapping(notebooks.read(path)["metadata"].get(KEY))
        kinds = Attempt.__annotations__.items()
        if is_format(told.get("format"), FORMAT, path) and all(
            isinstance(told.get(name), kind) for name, kind in kinds
        ):
            found.append(Attempt(**{name: told[name] for name, _ in kinds}))
    return sorted(found, key=lambda attempt: attempt.number)


def record(result: Result) -> None:
    """Only the first marking counts, since the points come with the working."""
    folder, unit = result.notebook.parent, result.unit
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
    for path in sorted(folder.glob("*.ipynb")):
        named = "".join(
            c["source"] for c in notebooks.read(path)["cells"] if notebooks.grade_id(c) == VERSION
        )
        if '"retake-' in named and not any(
            a.mastery or f'"{a.version}"' in named.lower() for a in made
        ):
            return path
    return None


def offer_retake(result: Result) -> Path | None:
    folder, unit = result.notebook.parent, result.unit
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
    """Each goes on from the last in its series, which is what keeps their letters apart."""
    if taken := [retake for each in made if (retake := Retake.named(each.version))]:
        last = max(taken, key=lambda retake: retake.number)
        return Retake(last.number + 1, last.series)
    return Retake(number, secrets.token_hex(3))


def next_free(folder: Path, stem: str) -> tuple[int, Path]:
    paths = ((number, folder / f"{stem}-{number}.ipynb") for number in count(1))
    return next((number, path) for number, path in paths if not path.exists())
