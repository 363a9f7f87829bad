"""Running a rebuilt notebook, so that each test cell's outputs give its true score."""

import json
import re
from typing import Any

from .. import keys
from ..errors import RatestdError, listed
from ..formats.notebooks import Json, error_output
from ..marking import MarkedQuestion, Paper, Question, plain
from ..materials import MARKS_KEY
from ..notebook import cards
from ..notebook.award import ANSWERS, report
from ..notebook.calls import find_question
from ..notebook.findings import Finding
from .master import Master, Slot
from .repair.rebuild import Rebuilt
from .running.runner import Ran, Runner

_AWARD = re.compile(r"""rs\.award\(["'](\w+)["']\)""")
_OUR_LINES = re.compile(r"""import ratestd_helpers as rs|(assert )?rs\.(check|award)\(.*\)|#.*|""")
_WARNING = re.compile(r"^.*:\d+: \w*Warning: .*\n(?: .*\n)*", re.MULTILINE)
_PEEKS = re.compile(r"ratestd_helpers(\.| +import +)(keys|marking|notebook|grading)\b|_ratestd")


def our_question(slot: Slot) -> tuple[Paper, Question] | None:
    try:
        found = _AWARD.search(slot.cell.source) if slot.is_test else None
        return find_question(found[1], keys.PUBLISHED) if found else None
    except RatestdError:
        return None


def run(built: Rebuilt, master: Master, runner: Runner) -> bool:
    """Fill in the cells' outputs, and add notes on what went wrong. Say if a limit was met."""
    troubles: dict[str, list[str]] = {}
    count = 0
    for position, cell in enumerate(built.cells):
        if cell["cell_type"] != "code" or position in built.unrun or not cell["source"].strip():
            continue
        slot = built.slot_at.get(position)
        label = slot.label if slot and slot.grade_id else f"cell {position + 1}"
        if not slot or not slot.is_test:
            ran = runner.run(cell["source"])
            if _PEEKS.search(cell["source"]) and not _PEEKS.search(master.code):
                built.flags.append(f"The code in {label} reaches into the course's marking.")
            if slot and slot.grade_id == keys.VERSION and any("ename" in o for o in ran.outputs):
                built.flags.append(f"The version could not be read from {cell['source'][:60]!r}.")
        elif ours := our_question(slot):
            ran = _judged(*ours, slot, runner, built)
        else:
            ran = runner.run(cell["source"], master.trusted)
            ran.outputs = _as_a_test(ran.outputs, slot, built)
        cell["execution_count"] = count = count + 1
        cell["outputs"] = ran.outputs
        for output in ran.outputs:
            if output["output_type"] == "execute_result":
                output["execution_count"] = count
        if ran.trouble:
            troubles.setdefault(ran.trouble, []).append(label)
    if len(versions := {finding.version for finding in built.findings.values()}) > 1:
        built.flags.append(
            f"The version changes along the way: {listed(map(repr, sorted(versions)))}."
        )
    for trouble, labels in troubles.items():
        said = built.flags if trouble.startswith("was not run") else built.notes
        said.append(f"The code in {listed(labels, most=4)} {trouble}.")
    return bool(troubles)


def _judged(paper: Paper, question: Question, slot: Slot, runner: Runner, built: Rebuilt) -> Ran:
    """Only the answers' plain values leave the student's process. The judging is done here."""
    if not all(map(_OUR_LINES.fullmatch, slot.cell.source.splitlines())):  # the instructor's lines
        extra = runner.run(slot.cell.source, [])
        if not any(MARKS_KEY in output.get("metadata", {}) for output in extra.outputs):
            return Ran(
                [*extra.outputs, error_output("NoMarks", "This check did not finish.")],
                extra.trouble,
            )
    asking = (
        f"__import__('importlib').import_module('{report.__module__}').hand_over({question.id!r})"
    )
    ran = runner.steps([("import ratestd_helpers as rs", False), (asking, True)], repeatable=False)
    sent = [output["data"][ANSWERS] for output in ran.outputs if ANSWERS in output.get("data", {})]
    try:
        version, values = json.loads(sent[-1])
        paper, question = find_question(question.id, keys.version_named(version))
        answers = {name: plain.from_json(value) for name, value in values.items()}
        marked = MarkedQuestion(
            question, {name: paper.judge(name, answers) for name in question.answers}
        )
    except Exception:  # whatever came back, it was not a set of answers
        stopped = [output for output in ran.outputs if output.get("ename") == "CellStopped"]
        return Ran(
            stopped or [error_output("NoMarks", "The answers could not be read.")], ran.trouble
        )
    built.findings[slot.grade_id] = Finding.of(paper, marked, answers)
    card = cards.verdict(marked, helping=False)
    shown = {"text/html": card.html, "text/plain": card.text}
    score = {"text/plain": str(min(round(marked.share * slot.points, 4), slot.points))}
    return Ran(
        [
            {"output_type": "display_data", "data": shown, "metadata": {}},
            {"output_type": "execute_result", "data": score, "metadata": report(marked)},
        ]
    )


def _as_a_test(outputs: list[Json], slot: Slot, built: Rebuilt) -> list[Json]:
    """nbgrader scores any text on stderr as 0, and stops at a value above the cell's points."""
    source, points = slot.cell.source, slot.points
    fails_by_stderr = "stderr" in source or "unittest" in source
    for output in outputs:
        if output.get("name") == "stderr":
            if not fails_by_stderr or not _WARNING.sub("", output["text"]).strip():
                output["name"] = "stdout"
        elif output["output_type"] == "execute_result":
            text = output["data"]["text/plain"] = output["data"].get("text/plain") or "(no text)"
            if not _within(text, points):
                built.flags.append(
                    f"{slot.label} gave {text[:20]} of {points:g} points, and got 0."
                )
                return [
                    error_output("TooManyPoints", f"This test has only {points:g} points."),
                    *outputs,
                ]
    return outputs


def _within(text: Any, points: float) -> bool:
    try:
        return not float(text) > points
    except ValueError:
        return True
