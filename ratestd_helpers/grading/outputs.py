"""Giving a judged notebook the outputs from which nbgrader reads each test cell's score."""

import re
from collections.abc import Collection
from typing import Any

from ..formats.html import Html
from ..formats.notebooks import Json, error_output
from ..marking import MarkedQuestion
from ..materials import POINTS_FORMAT, POINTS_KEY
from ..notebook import cards
from ..notebook.award import report
from ..notebook.scoring.guide import only_scores
from ..notebook.scoring.master import Master, MasterCell
from ..notebook.scoring.repair.rebuild import Rebuilt
from ..notebook.scoring.results import Result
from .tallies import Scored

FULL_MARKS = "Your instructor gave everyone this question's points."
_WARNING = re.compile(r"^.*:\d+: \w*Warning: .*\n(?: .*\n)*", re.MULTILINE)


def fill_in(built: Rebuilt, result: Result) -> list[str]:
    """Give each cell that was run its outputs, and each check its verdict. Return any flags."""
    flags: list[str] = []
    for count, (position, run) in enumerate(result.runs.items(), 1):
        original = built.original_at.get(position)
        outputs = run.outputs
        if original and position in result.marked:
            outputs = _verdict(result.marked[position], original.points)
        elif original and original.is_test:
            outputs = _as_a_test(outputs, original, flags)
        built.cells[position] |= {"execution_count": count, "outputs": outputs}
        for output in outputs:
            if output["output_type"] == "execute_result":
                output["execution_count"] = count
    return flags


def give_full_marks(built: Rebuilt, names: Collection[str]) -> None:
    """Make the named test cells show all of their points."""
    for position, original in built.original_at.items():
        if original.is_test and original.grade_id in names:
            told = {"format": POINTS_FORMAT, "question": original.question_id, "share": 1}
            cell = built.cells[position]
            cell["outputs"] = [
                *(each for each in cell["outputs"] if each["output_type"] == "display_data"),
                _shown(cards.card(FULL_MARKS, [])),
                {
                    "output_type": "execute_result",
                    "data": {"text/plain": str(original.points)},
                    "metadata": {POINTS_KEY: told},
                    "execution_count": cell["execution_count"],
                },
            ]


def sum_up(book: Any, master: Master, scored: Scored) -> None:
    """Put the checks' total under the cell that shows a learner's score, which is never run."""
    tests = [each for each in master.cells if each.is_test]
    got = sum(scored.scores.get(each.grade_id) or 0 for each in tests)
    said = f"{round(got, 2):g} of {sum(each.points for each in tests):g} points from the checks."
    for cell in book.cells:
        if cell.cell_type == "code" and only_scores(cell.source):
            cell["outputs"] = [_shown(cards.card(said, []))]


def _shown(card: Html) -> Json:
    data = {"text/html": card.html, "text/plain": card.text}
    return {"output_type": "display_data", "data": data, "metadata": {}}


def _verdict(marked: MarkedQuestion, points: float) -> list[Json]:
    """A check's outputs: the verdict's card, and the score that nbgrader reads."""
    score = {"text/plain": str(min(round(marked.share * points, 4), points))}
    return [
        _shown(cards.verdict(marked, helping=False)),
        {"output_type": "execute_result", "data": score, "metadata": report(marked)},
    ]


def _as_a_test(outputs: list[Json], original: MasterCell, flags: list[str]) -> list[Json]:
    """A plain test's outputs, in a form that nbgrader scores rightly.

    nbgrader scores any text on stderr as 0, and stops at a value above the cell's points.
    """
    source = original.source
    points = original.points
    fails_by_stderr = "stderr" in source or "unittest" in source
    for output in outputs:
        if output.get("name") == "stderr":
            if not fails_by_stderr or not _WARNING.sub("", output["text"]).strip():
                output["name"] = "stdout"
        elif output["output_type"] == "execute_result":
            text = output["data"]["text/plain"] = output["data"].get("text/plain") or "(no text)"
            if not _within(text, points):
                flags.append(f"{original.label} gave {text[:20]} of {points:g} points, and got 0.")
                return [
                    error_output("TooManyPoints", f"This test has only {points:g} points."),
                    *outputs,
                ]
    return outputs


def _within(text: Any, points: float) -> bool:
    """Whether a test's result is no number above its points."""
    try:
        return not float(text) > points
    except ValueError:
        return True
