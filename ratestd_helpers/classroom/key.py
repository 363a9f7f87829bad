"""A unit's key, on any version, for an instructor to read or print."""

from .. import keys
from ..errors import RatestdError
from ..keys.capstone import PICK
from ..marking import Status
from ..materials import TESTS, named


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
