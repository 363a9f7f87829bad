"""Marking a learner's notebooks with the class grader. What is unchanged is not marked again."""

import json
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .. import stored
from ..errors import RatestdError
from ..formats import notebooks
from ..grading.records import digest, key_files
from ..grading.running.sessions import open_nursery
from ..materials import ROOT, WORKSPACE_FILE, notebook_in
from ..notebook.findings import Finding
from ..notebook.rules import rules_of
from .results import Result
from .workspace import Workspace, fingerprint, fingerprints

FORMAT = 1
PROGRESS_FILE = WORKSPACE_FILE.with_name("progress.json")


def mark(units: Mapping[Path, str], workspace: Workspace | None) -> dict[Path, Result]:
    """`units` gives each notebook's unit."""
    results = {
        path: Result(path, unit, "withheld", notes=["Your instructor marks this test."])
        for path, unit in units.items()
        if (rules := rules_of(path)) and not rules.self_marking
    }
    due = {path: unit for path, unit in units.items() if path not in results}
    results |= remembered(due, workspace)
    if waiting := {path: unit for path, unit in due.items() if path not in results}:
        # Taken first, since the learner may save again while the grader runs.
        states = {path: _state(path, unit) for path, unit in waiting.items()}
        results |= _graded(waiting)
        if workspace:
            _remember(workspace, {states[path]: results[path] for path in waiting})
    return {path: results[path] for path in units}


def remembered(units: Mapping[Path, str], workspace: Workspace | None) -> dict[Path, Result]:
    entries, results = _entries(workspace), {}
    for path, unit in units.items():
        if entry := entries.get(_state(path, unit)):
            findings = {name: Finding(**each) for name, each in entry["findings"].items()}
            results[path] = Result(path, unit, entry["status"], findings, entry["notes"])
    return results


def _state(notebook: Path, unit: str) -> str:
    """Outputs do not count, and a change to the course's keys does."""
    master = {unit: notebook_in(ROOT / "source", unit)}
    return digest(key_files() | master, fingerprints(notebooks.read(notebook)["cells"]))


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


def _graded(units: Mapping[Path, str]) -> dict[Path, Result]:
    with open_nursery() as nursery:
        from ..grading.course import Course
        from ..grading.repair.finding import UnreadableSubmission
        from ..grading.running.runner import NoStart
        from ..grading.setting_up import Options, grader_for

        course, options = Course.at(ROOT), Options()
        graders = {u: grader_for(course, u, options, nursery, []) for u in set(units.values())}

        def grade(path: Path) -> Result:
            unit = units[path]
            with tempfile.TemporaryDirectory(prefix="ratestd-", ignore_cleanup_errors=True) as top:
                try:
                    graded = graders[unit].grade("learner", {f"{unit}.ipynb": path}, Path(top))
                except UnreadableSubmission as problem:
                    cause = str(problem).partition(" Ask the student")[0]
                    return Result(path, unit, "failed", notes=[cause])
                except NoStart:
                    raise RatestdError(
                        "The grader could not start Python. Close other programs, and try again."
                    ) from None
            notes = [*graded.notes, *graded.flags]
            return Result(path, unit, "repaired" if notes else "graded", graded.findings, notes)

        with ThreadPoolExecutor(options.at_once) as pool:
            try:
                return dict(zip(units, pool.map(grade, units), strict=True))
            finally:
                for grader in graders.values():
                    grader.stop.set()
