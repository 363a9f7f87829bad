"""Scoring a learner's saved notebooks. One that is unchanged is not scored again."""

import json
import re
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

from .. import stored
from ..errors import RatestdError
from ..formats import notebooks
from ..formats.notebooks import Json
from ..judging import guide, printed
from ..judging.digests import digest, package_digest
from ..judging.findings import Finding, version_of
from ..judging.interpreter import Interpreter
from ..judging.master import Master, questions_in
from ..judging.notebook import judge
from ..judging.repair.candidates import UnreadableSubmission, find
from ..lesson.given import GivenCells
from ..lesson.reader import Reader
from ..marking import Paper
from ..materials import TESTS, UNITS, WORKSPACE_FILE, editions
from ..notebook.in_process import in_process
from ..notebook.rules import rules_of
from .results import Result
from .workspace import Workspace, blank, fingerprint, fingerprints

FORMAT = 1
PROGRESS_FILE = WORKSPACE_FILE.with_name("progress.json")
WITHHELD = "Your instructor marks this test."
ADDED_TO_A_TEST = "Your instructor marks the questions that they added. They are not counted here."
ADDED_TO_A_LESSON = "Questions that your instructor added are counted by rs.score(), and not here."

# Gives what runs the code of a notebook of this unit. None is the learner's own Python.
Sandbox = Callable[[str], AbstractContextManager[Interpreter]] | None


def score(
    units: Mapping[Path, str], workspace: Workspace | None, sandbox: Sandbox = None
) -> dict[Path, Result]:
    """`units` gives each notebook's unit."""
    results = remembered(units, workspace)
    # Taken first, since the learner may save again meanwhile.
    states = {path: _state(path, unit) for path, unit in units.items() if path not in results}
    for path, unit in units.items():
        if (rules := rules_of(path)) and not rules.self_marking:
            results[path] = Result(path, unit, "withheld", notes=[WITHHELD])
        elif path not in results:
            results[path] = _judged(path, unit, sandbox)
    fresh = {state: results[path] for path, state in states.items() if state}
    if workspace and fresh:
        _remember(workspace, fresh)
    return {path: results[path] for path in units}


def has_additions(notebook: Path) -> bool:
    cells = notebooks.read(notebook)["cells"]
    return any(guide.adds_anything(c["source"]) for c in cells if c["cell_type"] == "code")


@cache
def _editions(unit: str) -> list[Master]:
    return [Master.of_release(unit, notebooks.read(path), path.parent) for path in editions(unit)]


def _released(unit: str, book: Json) -> Master:
    """The edition that the notebook was begun in: it has that one's questions, and its cells."""
    asked, texts = questions_in(book), {cell["source"].strip() for cell in book["cells"]}

    def likeness(master: Master) -> tuple[int, int]:
        questions = {cell.question_id for cell in master.cells}
        return len(asked & questions), -len(texts ^ {cell.source.strip() for cell in master.cells})

    return max(_editions(unit), key=likeness)


def _judged(path: Path, unit: str, sandbox: Sandbox) -> Result:
    added = has_additions(path)
    # An added question's key is code in the file, which a sandbox is there to keep from running.
    is_own_master = added and not sandbox and unit not in TESTS
    if unit not in UNITS and not is_own_master:
        raise RatestdError(f"{path.name} is your instructor's own unit. Its last cell scores it.")
    book = notebooks.read(path)
    master = Master.of_release(unit, book, path.parent) if is_own_master else _released(unit, book)
    try:
        built = find({master.file: path}, [master], [])[unit]
    except UnreadableSubmission as problem:
        return Result(path, unit, "failed", notes=[str(problem)])
    reader = Reader(built, GivenCells(master, drawing=False))
    if reader.is_whole and reader.prepare():
        findings = judge(built, master, reader).findings
    else:
        with sandbox(unit) if sandbox else in_process(path.parent) as interpreter:
            findings = judge(built, master, interpreter).findings
    if unit in TESTS and (wrong := printed.mismatch(book["cells"], version_of(findings))):
        return Result(path, unit, "failed", notes=[wrong])
    notes = [*built.notes, *built.flags]
    if added and not is_own_master:
        notes.append(ADDED_TO_A_TEST if unit in TESTS else ADDED_TO_A_LESSON)
    own = _as_headed(master, version_of(findings)) if is_own_master else None
    return Result(path, unit, "repaired" if notes else "graded", findings, notes, own_paper=own)


def _as_headed(master: Master, version: str) -> Paper:
    """The questions that the notebook checks and has keys for, under the numbers it gives them."""
    paper, number, questions = master.guide.paper(*filter(None, [version])), "", []
    for cell in master.cells:
        if cell.kind == "markdown":
            number = [number, *re.findall(r"(?m)^#+ +Question +(\w+)", cell.source)][-1]
        elif (found := master.guide.question(cell.question_id)) and not found[1].is_hidden:
            questions.append(replace(found[1], number=number or found[0].number(found[1])))
            number = ""
    return replace(paper, questions=questions)


def remembered(units: Mapping[Path, str], workspace: Workspace | None) -> dict[Path, Result]:
    entries, results = _entries(workspace), {}
    for path, unit in units.items():
        if entry := entries.get(_state(path, unit)):
            findings = {name: Finding(**each) for name, each in entry["findings"].items()}
            results[path] = Result(path, unit, entry["status"], findings, entry["notes"])
    return results


def _state(notebook: Path, unit: str) -> str:
    """All that the score depends on, or "" where that includes an instructor's own files."""
    if unit not in TESTS and has_additions(notebook):
        return ""
    cells = fingerprints(notebooks.read(notebook)["cells"])
    return digest({unit: blank(unit)}, package_digest(), cells)


def _entries(workspace: Workspace | None) -> dict[str, Any]:
    """Nothing, if the file is damaged in any way: the notebooks hold all that it did."""
    content = (workspace and stored.read(workspace.folder / PROGRESS_FILE, FORMAT)) or {}
    entries: dict[str, Any] = content.get("marked", {})
    return entries if content.get("check") == fingerprint(json.dumps(entries)) else {}


def _remember(workspace: Workspace, results: Mapping[str, Result]) -> None:
    new = {
        state: {
            "notebook": result.notebook.relative_to(workspace.folder).as_posix(),
            "status": result.status,
            "findings": {name: asdict(each) for name, each in result.findings.items()},
            "notes": result.notes,
        }
        for state, result in results.items()
        if result.is_marked
    }
    replaced = {entry["notebook"] for entry in new.values()}
    entries = {s: e for s, e in _entries(workspace).items() if e["notebook"] not in replaced} | new
    content = {"check": fingerprint(json.dumps(entries)), "marked": entries}
    with suppress(OSError, RatestdError):  # it only saves time
        stored.write(workspace.folder / PROGRESS_FILE, FORMAT, content)
