"""Going through a rebuilt notebook in order, and judging each question where its check stands."""

import pkgutil
import re
from dataclasses import dataclass, field, replace
from functools import cache

from ..authoring import version_named
from ..errors import RatestdError, listed
from ..formats.notebooks import error_output
from ..judging.repair.rebuild import Rebuilt
from ..marking import Function, MarkedQuestion
from ..materials import PACKAGE, POINTS_KEY, VERSION
from .findings import Finding
from .guide import does_more_than_check
from .interpreter import CellRun, Interpreter
from .master import Master, MasterCell
from .printed import mismatch

_FOR_STUDENTS = {"data", "errors", "figures", "rates"}


@dataclass
class Judged:
    runs: dict[int, CellRun] = field(default_factory=dict)  # by the cell's position
    marked: dict[int, MarkedQuestion] = field(default_factory=dict)
    findings: dict[str, Finding] = field(default_factory=dict)  # by grade id

    @property
    def met_a_limit(self) -> bool:
        return any(run.trouble for run in self.runs.values())


def judge(built: Rebuilt, master: Master, interpreter: Interpreter) -> Judged:
    """What went wrong on the way is added to the notebook's notes and flags."""
    judged = Judged()
    troubles: dict[tuple[str, bool], list[str]] = {}
    for position, cell in enumerate(built.cells):
        source, original = cell["source"], built.original_at.get(position)
        if cell["cell_type"] != "code" or position in built.unrun or not source.strip():
            continue
        label = original.label if original and original.grade_id else f"cell {position + 1}"
        if not original or not original.is_test:
            run = interpreter.run(source)
            if _reaches_for_the_keys(source, master):
                built.flags.append(f"The code in {label} reaches into the course's marking.")
            if label == VERSION and any("ename" in output for output in run.outputs):
                built.flags.append(f"The version could not be read from {source[:60]!r}.")
        elif master.guide.question(original.question_id):
            run = _check(position, original, master, interpreter, judged, built)
        else:
            run = interpreter.run(source, master.trusted)
        judged.runs[position] = run
        if run.trouble:
            troubles.setdefault((run.trouble, run.was_run), []).append(label)
    if len(versions := {finding.version for finding in judged.findings.values()}) > 1:
        named = listed(map(repr, sorted(versions)))
        built.flags.append(f"The version changes along the way: {named}.")
    elif any(versions) and (wrong := mismatch(built.cells, *versions)):
        built.flags.append(wrong)
    for (trouble, was_run), labels in troubles.items():
        said = built.notes if was_run else built.flags
        said.append(f"The code in {listed(labels, most=4)} {trouble}.")
    return judged


def _check(
    position: int,
    cell: MasterCell,
    master: Master,
    interpreter: Interpreter,
    judged: Judged,
    built: Rebuilt,
) -> CellRun:
    """The interpreter only reads the answers. They are judged here, on the master's key."""
    found = master.guide.question(cell.question_id)
    assert found
    paper, question = found
    kinds = {name: paper.kinds[name] for name in paper.needed(question.answers)}
    if does_more_than_check(cell.source) and "rs.award" in cell.source:
        run = interpreter.run(cell.source, [])
        if not any(POINTS_KEY in output.get("metadata", {}) for output in run.outputs):
            unfinished = error_output("NoPoints", "This check did not finish.")
            return replace(run, outputs=[*run.outputs, unfinished])
    elif "add_question" in cell.source and any(isinstance(k, Function) for k in kinds.values()):
        interpreter.run(cell.source, [])  # the guide holds the tables that the function is tried on
    read = interpreter.answers(question.id, kinds)
    unread = [error_output("NoPoints", "The answers could not be read.")]
    if isinstance(read, CellRun):
        return replace(read, outputs=read.outputs or unread)
    try:
        version = version_named(read.version)
    except RatestdError:
        return CellRun(unread)
    paper, question = master.guide.question(question.id, version) or found
    if master.accepted:
        paper = replace(paper, accepted=master.accepted)
    marked = paper.mark_values(question, read.values)
    for name, fault in marked.faults.items():
        built.flags.append(f"{name} could not be judged: {fault}.")
    judged.marked[position] = marked
    judged.findings[cell.grade_id] = Finding.of(paper, marked, read.values)
    return CellRun([])


@cache
def _private_names() -> re.Pattern[str]:
    """Every part of the package is private to students, unless it is listed as theirs."""
    parts = "|".join({m.name for m in pkgutil.iter_modules([str(PACKAGE)])} - _FOR_STUDENTS)
    return re.compile(rf"(\brs\.|ratestd_helpers(\.| +import +[\w, (]*\b))({parts})\b|_ratestd")


def _reaches_for_the_keys(source: str, master: Master) -> bool:
    own = (line for line in source.splitlines() if line.strip() not in master.lines)
    return any(map(_private_names().search, own))
