"""An nbgrader preprocessor that makes our test cells fail closed."""

import re
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.preprocessors import NbGraderPreprocessor
from nbgrader.utils import is_grade

from ..formats.notebooks import mapping
from ..materials import POINTS_FORMAT, POINTS_KEY

_AWARD = re.compile(r"(?m)^[^#\n]*\brs\.award\(")
NO_POINTS = "This check did not report any points, so it earns none."


class ReportedMarks(NbGraderPreprocessor):  # type: ignore[misc]
    """Score each of our test cells by the share that it reported, and by nothing else.

    Left alone, nbgrader gives full points to a test cell that was skipped or silenced, and none to
    one with a stray warning. Working from the share also lets an instructor change a cell's points.
    """

    def preprocess_cell(
        self, cell: NotebookNode, resources: Any, index: int
    ) -> tuple[NotebookNode, Any]:
        if cell.cell_type == "code" and is_grade(cell) and _AWARD.search(cell.source):
            shown = [output for output in cell.outputs if output.output_type == "display_data"]
            cell.outputs = [*shown, *_outcome(cell)]
        return cell, resources


def _outcome(cell: NotebookNode) -> list[NotebookNode]:
    for output in cell.outputs:
        reported = mapping(output.get("metadata", {}).get(POINTS_KEY))
        if output.output_type == "execute_result" and reported.get("format") == POINTS_FORMAT:
            most = cell.metadata.nbgrader.points
            share = min(max(reported["share"], 0), 1)
            output.data = {"text/plain": str(min(round(share * most, 4), most))}
            return [output]
    errors = [output for output in cell.outputs if output.output_type == "error"]
    return errors or [
        new_output("error", ename="NoPoints", evalue=NO_POINTS, traceback=[NO_POINTS])
    ]
