"""A unit's key, on any version, for an instructor to read or print."""

from pathlib import Path

from .. import keys
from ..authoring.additions import Additions
from ..errors import RatestdError
from ..formats import notebooks
from ..grading.records import Records
from ..keys.capstone import PICK
from ..marking import Paper, Question, Status
from ..materials import CONFIG, PRIVATE, TESTS, UNITS, named, notebook_in
from ..notebook.scoring.findings import version_of
from ..notebook.scoring.guide import MarkingGuide
from ..notebook.scoring.paper import find_paper


def as_text(typed: str, version: str, standard: str, folder: Path) -> str:
    """The key to a unit. In a course folder, it is the key to that folder's own master."""
    name = keys.version_named(version)
    unit, paper = _paper(typed, name, folder)
    if name != keys.PUBLISHED and not paper.version:
        raise RatestdError(f"{unit} is the same for everyone. Only tests have versions.")
    if PICK in paper.kinds and paper.judge(PICK, {PICK: standard}).status is not Status.RIGHT:
        raise RatestdError(f"For --standard, give {paper.kinds[PICK].wanted}.")
    title = f"The key to {unit}"
    parts = [f"{title}, version {paper.version}" if paper.version else title]
    if unit in TESTS:
        parts += [
            table.to_string(index=False, na_rep="") for table in keys.tables(unit, version).values()
        ]
    parts += [_of_a_question(each, paper, standard) for each in paper.questions if each.points]
    for written in paper.written:
        lines = [written.model, *(f"{written.each} for: {item}" for item in written.guide)]
        parts.append("\n  ".join([f"{written.id} ({written.points}, by hand)", *lines]))
    return "\n\n".join(parts)


def _of_a_question(question: Question, paper: Paper, standard: str) -> str:
    """Its heading, its answers as one would type them, and its working."""
    answers = {name: paper.key_for(name, {PICK: standard}).typed for name in question.answers}
    if PICK in answers:
        answers[PICK] = f'"{standard}"'
    asked = question.prompt.replace("**", "").splitlines() if question.wording else []
    lines = [f"# {line}" for line in asked if line]
    lines += [f"{name} = {typed}" for name, typed in answers.items() if typed]
    lines += [f"# {line}" for line in question.solution.replace("`", "").splitlines()]
    return "\n  ".join([f"{paper.label(question)} ({question.points:g})", *lines])


def _units(folder: Path) -> list[str]:
    return sorted({*UNITS, *(path.parent.name for path in folder.glob("source/*/*.ipynb"))})


def _paper(typed: str, version: str, folder: Path) -> tuple[str, Paper]:
    """The unit that is meant, and its paper on this version."""
    is_a_course = (folder / CONFIG).is_file()
    unit = named(typed, _units(folder) if is_a_course else UNITS)
    path = notebook_in(folder / "source", unit)
    if is_a_course and path.exists():
        if fault := notebooks.fault(path):
            raise RatestdError(f"The master {path} {fault}. Put it back from a backup.")
        guide = MarkingGuide(notebooks.read(path)["cells"], path.parent)
        guide.additions(version if guide.has_versions else keys.PUBLISHED)  # raises if one fails
        if (paper := guide.paper(version)).questions:
            return unit, paper
    return unit, find_paper(unit, version, Additions())


def doubts(course: Path, typed: str, version: str) -> list[str]:
    """A warning if nobody sat this version. A student's id need not be the one that they typed."""
    records = Records(course / PRIVATE, named(typed, _units(course)))
    asked = keys.version_named(version)
    sat = {r.student: version_of(r.findings) for r in records.everyone() if version_of(r.findings)}
    for student, own in sat.items():
        if asked != own and asked == keys.version_named(student):
            return [f"This is not {student}'s key. The version that they handed in is {own!r}."]
    return ["Nobody has handed in this version."] if sat and asked not in sat.values() else []
