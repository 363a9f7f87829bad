"""An nbgrader preprocessor that makes our test cells fail closed.

nbgrader gives full points to a test cell that prints nothing, and none to one that warns. So
`rs.award` reports the share earned, and this scores the cell by that report alone. A check that
could not judge flags the submission in formgrader.
"""

import re
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.api import Gradebook
from nbgrader.preprocessors import NbGraderPreprocessor
from nbgrader.utils import is_grade

from ..formats.notebooks import mapping
from ..materials import POINTS_FORMAT, POINTS_KEY
from ..notebook.scoring.guide import does_more_than_check

_AWARD = re.compile(r"(?m)^[^#\n]*\brs\.award\(")
NO_POINTS = "This check did not report any points, so it earns none."


class ReportedMarks(NbGraderPreprocessor):  # type: ignore[misc]
    """Score each of our test cells by the share that it reported, and by nothing else.

    Left alone, nbgrader gives full points to a test cell that was skipped or silenced, and none to
    one with a stray warning. Working from the share also lets an instructor change a cell's points.
    """

    flags_faults = True  # `ratestd grade` turns this off, and flags them in its own records

    def preprocess_cell(
        self, cell: NotebookNode, resources: Any, index: int
    ) -> tuple[NotebookNode, Any]:
        if cell.cell_type == "code" and is_grade(cell) and _AWARD.search(cell.source):
            shown = [output for output in cell.outputs if output.output_type == "display_data"]
            cell.outputs = [*shown, *_outcome(cell)]
            if self.flags_faults and (faults := _faults(cell)):
                self._flag(resources["nbgrader"], faults)
        return cell, resources

    def _flag(self, names: dict[str, str], faults: dict[str, str]) -> None:
        """Tell the instructor of answers that could not be judged, in the log and in formgrader."""
        student = names["student"]
        for answer, why in faults.items():
            self.log.warning("%s of %s could not be judged: %s.", answer, student, why)
        with Gradebook(names["db_url"]) as gradebook:
            submitted = gradebook.find_submission_notebook(
                names["notebook"], names["assignment"], student
            )
            submitted.flagged = True
            gradebook.db.commit()


def _faults(cell: NotebookNode) -> dict[str, str]:
    """Why any of the cell's answers got no verdict. An instructor's own assert is a verdict."""
    outcome = cell.outputs[-1]
    if outcome.output_type == "error":
        if outcome.ename == "AssertionError" and does_more_than_check(cell.source):
            return {}
        return {cell.metadata.nbgrader.grade_id: f"its check stopped with {outcome.ename}"}
    reported = mapping(outcome.get("metadata", {}).get(POINTS_KEY))
    return dict(mapping(reported.get("faults")))


def _outcome(cell: NotebookNode) -> list[NotebookNode]:
    """The one output that settles the cell's points, or else its errors."""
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
