"""Giving a judged notebook the outputs from which nbgrader reads each test cell's score."""

import re
from typing import Any

from ..formats.notebooks import Json, error_output
from ..judging.master import MasterCell
from ..judging.notebook import Judged
from ..judging.repair.rebuild import Rebuilt
from ..marking import MarkedQuestion
from ..notebook import cards
from ..notebook.award import report

_WARNING = re.compile(r"^.*:\d+: \w*Warning: .*\n(?: .*\n)*", re.MULTILINE)


def fill_in(built: Rebuilt, judged: Judged) -> None:
    for count, (position, run) in enumerate(judged.runs.items(), 1):
        original, outputs = built.original_at.get(position), run.outputs
        if original and position in judged.marked:
            outputs = _verdict(judged.marked[position], original.points)
        elif original and original.is_test:
            outputs = _as_a_test(outputs, original, built)
        built.cells[position] |= {"execution_count": count, "outputs": outputs}
        for output in outputs:
            if output["output_type"] == "execute_result":
                output["execution_count"] = count


def _verdict(marked: MarkedQuestion, points: float) -> list[Json]:
    card = cards.verdict(marked, helping=False)
    shown = {"text/html": card.html, "text/plain": card.text}
    score = {"text/plain": str(min(round(marked.share * points, 4), points))}
    return [
        {"output_type": "display_data", "data": shown, "metadata": {}},
        {"output_type": "execute_result", "data": score, "metadata": report(marked)},
    ]


def _as_a_test(outputs: list[Json], original: MasterCell, built: Rebuilt) -> list[Json]:
    """nbgrader scores any text on stderr as 0, and stops at a value above the cell's points."""
    source, points = original.source, original.points
    fails_by_stderr = "stderr" in source or "unittest" in source
    for output in outputs:
        if output.get("name") == "stderr":
            if not fails_by_stderr or not _WARNING.sub("", output["text"]).strip():
                output["name"] = "stdout"
        elif output["output_type"] == "execute_result":
            text = output["data"]["text/plain"] = output["data"].get("text/plain") or "(no text)"
            if not _within(text, points):
                built.flags.append(
                    f"{original.label} gave {text[:20]} of {points:g} points, and got 0."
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
