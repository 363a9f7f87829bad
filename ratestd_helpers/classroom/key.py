"""A unit's key, on any version, for an instructor to read or print."""

from pathlib import Path

from .. import keys
from ..errors import RatestdError
from ..grading.records import Records
from ..judging.findings import version_of
from ..keys.capstone import PICK
from ..marking import Status
from ..materials import PRIVATE, TESTS, named


def as_text(typed: str, version: str, standard: str) -> str:
    unit = named(typed)
    if unit not in TESTS and keys.version_named(version) != keys.PUBLISHED:
        raise RatestdError(f"{unit} is the same for everyone. Only units 05 and 09 have versions.")
    paper, chosen = keys.paper(unit, version), {PICK: standard}
    if PICK in paper.kinds and paper.judge(PICK, chosen).status is not Status.RIGHT:
        raise RatestdError(f"For --standard, give {paper.kinds[PICK].wanted}.")
    parts = [f"The key to {unit}" + f", version {paper.version}" * bool(paper.version)]
    if paper.is_test:
        parts += [
            table.to_string(index=False, na_rep="") for table in keys.tables(unit, version).values()
        ]
    for question in paper.questions:
        answers = {name: paper.key_for(name, chosen).typed for name in question.answers}
        answers |= {PICK: f'"{standard}"'} if PICK in answers else {}
        lines = [f"{name} = {typed}" for name, typed in answers.items() if typed]
        lines += [f"# {line}" for line in question.solution.replace("`", "").splitlines()]
        if question.points:
            parts.append("\n  ".join([f"{paper.label(question)} ({question.points:g})", *lines]))
    for written in paper.written:
        lines = [written.model, *(f"{written.each} for: {item}" for item in written.guide)]
        parts.append("\n  ".join([f"{written.id} ({written.points}, by hand)", *lines]))
    return "\n\n".join(parts)


def doubts(course: Path, typed: str, version: str) -> list[str]:
    """A student's id need not be the version that they typed."""
    records, asked = Records(course / PRIVATE, named(typed)), keys.version_named(version)
    sat = {r.student: version_of(r.findings) for r in records.everyone() if version_of(r.findings)}
    for student, own in sat.items():
        if asked != own and asked == keys.version_named(student):
            return [f"This is not {student}'s key. The version that they handed in is {own!r}."]
    return ["Nobody has handed in this version."] * (bool(sat) and asked not in sat.values())
