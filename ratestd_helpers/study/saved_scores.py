"""Scoring a learner's saved notebooks. One that is unchanged is not scored again.

`.ratestd/progress.json` is only a cache, and is made again if it is damaged or deleted. The score
follows an instructor's edits, but leaves out a question whose key is hidden or that only its own
code can judge.
"""

import json
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from .. import stored
from ..authoring import PUBLISHED
from ..errors import RatestdError
from ..formats import notebooks
from ..materials import TESTS, WORKSPACE_FILE
from ..notebook.in_process import in_process
from ..notebook.lesson.given import GivenCells
from ..notebook.lesson.reader import Reader
from ..notebook.rules import rules_of
from ..notebook.scoring import class_edits, guide, printed
from ..notebook.scoring.digests import digest, package_digest
from ..notebook.scoring.findings import Finding, version_of
from ..notebook.scoring.interpreter import Interpreter
from ..notebook.scoring.master import Master
from ..notebook.scoring.repair.candidates import UnreadableSubmission, find
from ..notebook.scoring.results import Result
from ..notebook.scoring.score import score_notebook
from .own_master import master_of
from .workspace import Workspace, blank, fingerprint, fingerprints

FORMAT = 1
PROGRESS_FILE = WORKSPACE_FILE.with_name("progress.json")
WITHHELD = "Your instructor marks this test."
HIDDEN = "Your instructor marks the questions that they added. They are not counted here."
NOT_DATA = "Questions that your instructor added are counted by rs.score(), and not here."

# Gives what runs the code of a notebook, from its unit and its path. None is one's own Python.
Sandbox = Callable[[str, Path], AbstractContextManager[Interpreter]] | None


def score(
    units: Mapping[Path, str], workspace: Workspace | None, sandbox: Sandbox = None
) -> dict[Path, Result]:
    """The result of each notebook. `units` gives each one's unit."""
    results = remembered(units, workspace)
    # Taken first, since the learner may save again meanwhile.
    states = {path: _state(path, unit) for path, unit in units.items() if path not in results}
    for path, unit in units.items():
        if (rules := rules_of(path)) and not rules.self_marking:
            results[path] = _unmarked(path, unit, "withheld", WITHHELD)
        elif path not in results:
            results[path] = afresh(path, unit, sandbox)
    fresh = {state: results[path] for path, state in states.items() if state}
    if workspace and fresh:
        _remember(workspace, fresh)
    return {path: results[path] for path in units}


def as_typed(path: Path, unit: str) -> Result | None:
    """A notebook's result, with none of its code run. None if any points depend on that code."""
    master = master_of(path, unit, may_run=False)
    try:
        built = find({master.file: path}, [master], [])[unit]
    except UnreadableSubmission:
        return None
    reader = Reader(built, GivenCells(master, drawing=False))
    reader.prepare()
    result = score_notebook(built, master, reader)
    counted = [name for answer in result.answers for name in answer.question.answers]
    needs_code = not reader.unknown.isdisjoint(result.paper.needed(counted))
    return None if needs_code or _left_out(master) or not counted else result


def has_additions(notebook: Path) -> bool:
    """Whether an instructor has added a table or a question to this notebook."""
    cells = notebooks.read(notebook)["cells"]
    return any(guide.adds_anything(c["source"]) for c in cells if c["cell_type"] == "code")


def afresh(path: Path, unit: str, sandbox: Sandbox = None, until: str = "") -> Result:
    """Score a notebook from its top, on fresh names. `until` is the last question to judge."""
    # An added question's guide is code in the file, which a sandbox is there to keep from running.
    master = master_of(path, unit, may_run=not sandbox)
    if _left_out(master) and not master.guide.paper().questions:
        raise RatestdError(f"{path.name} is your instructor's own unit. Its last cell scores it.")
    try:
        built = find({master.file: path}, [master], [])[unit]
    except UnreadableSubmission as problem:
        return _unmarked(path, unit, "failed", str(problem))
    ends = [place for place, cell in built.original_at.items() if cell.question_id == until]
    if until and ends:
        built.unrun.update(range(ends[0] + 1, len(built.cells)))
    reader = Reader(built, GivenCells(master, drawing=False))
    if reader.is_whole and reader.prepare():
        result = score_notebook(built, master, reader)
    else:
        with sandbox(unit, path) if sandbox else in_process(path.parent) as interpreter:
            result = score_notebook(built, master, interpreter)
    if until:
        return result
    if unit in TESTS and (wrong := printed.mismatch(notebooks.read(path)["cells"], result.version)):
        return _unmarked(path, unit, "failed", wrong)
    notes = [*result.notes, *result.flags]  # a learner is their own instructor
    if any(question.is_hidden for question in result.paper.questions):
        notes.append(HIDDEN)
    elif _left_out(master):
        notes.append(HIDDEN if unit in TESTS else NOT_DATA)
    return replace(result, notebook=path, notes=notes)


def _left_out(master: Master) -> bool:
    """Whether the notebook checks a question that its paper lacks."""
    asked = {question.id for question in master.guide.paper().questions}
    return any(cell.question_id and cell.question_id not in asked for cell in master.cells)


def _unmarked(path: Path, unit: str, status: str, why: str) -> Result:
    paper = master_of(path, unit, may_run=False).guide.paper()
    return Result(paper, notes=[why], status=status, notebook=path)


def remembered(units: Mapping[Path, str], workspace: Workspace | None) -> dict[Path, Result]:
    """The results of those notebooks that have not changed since they were last scored."""
    entries = _entries(workspace)
    results = {}
    for path, unit in units.items():
        if entry := entries.get(_state(path, unit)):
            findings = {name: Finding(**each) for name, each in entry["findings"].items()}
            master = master_of(path, unit, may_run=False)
            paper = master.guide.paper(version_of(findings) or PUBLISHED)
            results[path] = Result(
                paper, findings, entry["notes"], status=entry["status"], notebook=path
            )
    return results


def _state(notebook: Path, unit: str) -> str:
    """All that the score depends on, or "" where that includes an instructor's own files."""
    if unit not in TESTS and has_additions(notebook):
        return ""
    book = notebooks.read(notebook)
    edits = class_edits.points_in(book["metadata"], notebook)
    return digest({unit: blank(unit)}, package_digest(), fingerprints(book["cells"]), edits)


def _entries(workspace: Workspace | None) -> dict[str, Any]:
    """The stored results. A damaged file gives none, since the notebooks hold all that it did."""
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
        if result.is_marked and not result.met_a_limit
    }
    replaced = {entry["notebook"] for entry in new.values()}
    entries = {s: e for s, e in _entries(workspace).items() if e["notebook"] not in replaced} | new
    content = {"check": fingerprint(json.dumps(entries)), "marked": entries}
    with suppress(OSError, RatestdError):  # it only saves time
        stored.write(workspace.folder / PROGRESS_FILE, FORMAT, content)
