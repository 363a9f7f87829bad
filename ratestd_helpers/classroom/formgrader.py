"""Formgrader, opened on the written answers, with students' HTML kept from running."""

import re
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from nbconvert.preprocessors import Preprocessor
from nbformat.v4 import new_markdown_cell
from traitlets import Bool

from .. import keys
from ..grading.course import Course
from ..grading.masters import masters
from ..grading.outline import outline
from ..grading.records import Records
from ..judging.findings import version_of
from ..judging.master import MasterCell
from ..lab import Lab
from ..materials import TESTS
from .standing import Outcome


def server(outcome: Outcome, port: int, whole: bool) -> Lab:
    """It opens on the first submission, in its own order, that has something to mark."""
    waiting = [
        (notebook, row.tally.pages[notebook])
        for row in outcome.rows
        if row.tally
        for (notebook, _), grade in row.tally.grades.items()
        if grade.pending
    ]
    page = f"/formgrader/gradebook/{quote(outcome.assignment)}/{quote(outcome.masters[0].name)}"
    page = f"/formgrader/submissions/{min(waiting)[1]}/" if waiting else page
    by_hand = {item.key for item in outline(outcome.masters) if item.marked.is_by_hand}
    # A test that was once marked by hand can need another look, and must then be in sight.
    tallies = [row.tally for row in outcome.rows if row.tally]
    whole |= any(m.pending and k not in by_hand for t in tallies for k, m in t.grades.items())
    options: dict[str, object] = {
        "HTMLExporter.preprocessors": f"{__name__}.ForMarking",
        "ForMarking.whole": whole,
    }
    # Formgrader's own pages take the token but set no cookie, and then could save no mark.
    return Lab(outcome.course.root, f"/login?next={quote(page)}", port, options)


class ForMarking(Preprocessor):
    """Formgrader would run a student's scripts with the instructor's rights."""

    whole = Bool(False, help="Show every cell, not only those marked by hand.").tag(config=True)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        if not self.whole and "assignment_id" in resources:
            names = (resources[name] for name in ("assignment_id", "notebook_id", "student"))
            nb.cells = _written(nb.cells, *names)
        for name in ("first_name", "last_name", "student", "notebook_path"):
            resources[name] = escape(resources.get(name) or "")
        for cell in nb.cells:
            if cell.cell_type == "code":
                cell.outputs = list(map(_inert, cell.outputs))
            else:
                # An invisible space after < leaves no tag, and one before a colon no link.
                cell.source = re.sub(r"<(?=[\w/!?])", "<\u200b", cell.source)
                cell.source = re.sub(r"(\\href|javascript)", "\\1\u200b", cell.source)
                cell.cell_type, cell["attachments"] = "markdown", _pictures(cell)
        script = Path(__file__).with_name("formgrader.js").read_text(encoding="utf-8")
        nb.cells.append(new_markdown_cell(f"<script>{script}</script>"))
        return nb, resources


def _pictures(cell: Any) -> dict[str, Any]:
    found = cell.get("attachments", {}).items()
    return {name: kept for name, bundle in found if (kept := _rasters(bundle))}


def _rasters(bundle: dict[str, Any]) -> dict[str, str]:
    kinds = [kind for kind in ("image/png", "image/jpeg") if isinstance(bundle.get(kind), str)]
    return {k: bundle[k] for k in kinds if re.fullmatch(r"[\w+/=\s]+", bundle[k], re.ASCII)}


def _inert(output: Any) -> Any:
    if "data" in output:
        output.data = _rasters(output.data) | {"text/plain": output.data.get("text/plain", "")}
        output.metadata = {}
    return output


def _written(cells: list[Any], assignment: str, notebook: str, student: str) -> list[Any]:
    """Each question that is marked by hand, the answer, and the master's marking guide."""
    course = Course.at(Path.cwd())
    record = Records(course.private, assignment).read(student)
    version = version_of(record.findings) if record else ""
    own = {cell.metadata.get("nbgrader", {}).get("grade_id"): cell for cell in cells}
    master = [m for m in masters(course, assignment) if m.name == notebook]
    kept = []
    for item in outline(master):
        if item.marked.is_by_hand and item.marked.grade_id in own:
            if item.marked not in item.answers:  # a task, which is about the cells around it
                return cells
            kept.append(new_markdown_cell(f"### {item.title}\n\n{item.prompt}"))
            kept += [
                own[original.grade_id] for original in item.answers if original.grade_id in own
            ]
            fence = "\n```\n" * (item.marked.kind == "code")
            model = _on_own_numbers(item.marked, notebook, version)
            guide = f"**Model answer and marking guide**\n\n{fence}{model}{fence}"
            kept.append(new_markdown_cell(re.sub("(?m)^", "> ", guide)))
    return kept or cells


def _on_own_numbers(original: MasterCell, unit: str, version: str) -> str:
    """The master's model answer quotes the figures of the published version."""
    model = original.model_answer
    if version and unit in TESTS:
        for published, own in zip(
            keys.paper(unit).written, keys.paper(unit, version).written, strict=True
        ):
            model = model.replace(published.model, own.model)
    return model
