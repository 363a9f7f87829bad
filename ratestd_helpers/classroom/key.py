"""A unit's key, on any version, for an instructor to read or print."""

from pathlib import Path

from .. import keys
from ..errors import RatestdError
from ..formats import notebooks
from ..grading.records import Records
from ..judging.findings import version_of
from ..judging.guide import MarkingGuide
from ..judging.master import questions_in
from ..keys.capstone import PICK
from ..marking import Paper, Status
from ..materials import CONFIG, PRIVATE, TESTS, UNITS, named, notebook_in


def as_text(typed: str, version: str, standard: str, folder: Path) -> str:
    """In a course folder, the key is that of its own master, with any questions that were added."""
    name, paper = keys.version_named(version), None
    if (folder / CONFIG).is_file():
        unit, paper = _of_the_master(folder, typed, name)
    else:
        unit = named(typed)
    paper = paper or keys.paper(unit, name)
    if name != keys.PUBLISHED and not paper.version:
        raise RatestdError(f"{unit} is the same for everyone. Only tests have versions.")
    chosen = {PICK: standard}
    if PICK in paper.kinds and paper.judge(PICK, chosen).status is not Status.RIGHT:
        raise RatestdError(f"For --standard, give {paper.kinds[PICK].wanted}.")
    parts = [f"The key to {unit}" + f", version {paper.version}" * bool(paper.version)]
    if unit in TESTS:
        parts += [
            table.to_string(index=False, na_rep="") for table in keys.tables(unit, version).values()
        ]
    for question in paper.questions:
        answers = {name: paper.key_for(name, chosen).typed for name in question.answers}
        answers |= {PICK: f'"{standard}"'} if PICK in answers else {}
        asked = question.prompt.replace("**", "").splitlines() if question.wording else []
        lines = [f"# {line}" for line in asked if line]
        lines += [f"{name} = {typed}" for name, typed in answers.items() if typed]
        lines += [f"# {line}" for line in question.solution.replace("`", "").splitlines()]
        if question.points:
            parts.append("\n  ".join([f"{paper.label(question)} ({question.points:g})", *lines]))
    for written in paper.written:
        lines = [written.model, *(f"{written.each} for: {item}" for item in written.guide)]
        parts.append("\n  ".join([f"{written.id} ({written.points}, by hand)", *lines]))
    return "\n\n".join(parts)


def _units(folder: Path) -> list[str]:
    return sorted({*UNITS, *(path.parent.name for path in folder.glob("source/*/*.ipynb"))})


def _of_the_master(folder: Path, typed: str, version: str) -> tuple[str, Paper | None]:
    unit = named(typed, _units(folder))
    path = notebook_in(folder / "source", unit)
    book = notebooks.read(path)
    guide = MarkingGuide.of_cells(book["cells"], path.parent)
    paper = guide.paper(version).as_released(questions_in(book))
    return unit, paper if paper.questions else None


def doubts(course: Path, typed: str, version: str) -> list[str]:
    """A student's id need not be the version that they typed."""
    records, asked = (
        Records(course / PRIVATE, named(typed, _units(course))),
        keys.version_named(version),
    )
    sat = {r.student: version_of(r.findings) for r in records.everyone() if version_of(r.findings)}
    for student, own in sat.items():
        if asked != own and asked == keys.version_named(student):
            return [f"This is not {student}'s key. The version that they handed in is {own!r}."]
    return ["Nobody has handed in this version."] * (bool(sat) and asked not in sat.values())
