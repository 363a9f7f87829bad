"""One submission on formgrader's page: all that its marker needs, and nothing that can run."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from nbconvert.preprocessors import Preprocessor
from nbformat import from_dict
from nbformat.v4 import new_markdown_cell
from traitlets import Bool, Unicode

from .. import keys
from ..grading.course import Course
from ..grading.masters import masters
from ..grading.outline import outline
from ..grading.records import Records
from ..grading.submission import files_besides
from ..materials import TESTS
from ..notebook.scoring.findings import version_of
from ..notebook.scoring.master import Master, MasterCell
from ..notebook.scoring.printed import is_reworded
from . import markup, pictures


class ForMarking(Preprocessor):
    """Prepares a notebook for formgrader, which would run its scripts with the marker's rights."""

    whole = Bool(False, help="Show every cell, not only those marked by hand.").tag(config=True)
    order = Unicode("", help="The ids of the notebooks to go through.").tag(config=True)

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        files: dict[str, Path] = {}
        if "assignment_id" in resources:
            unit, name, student = (
                resources[n] for n in ("assignment_id", "notebook_id", "student")
            )
            course = Course.at(Path.cwd())
            files = files_besides(course, unit, student)
            master = next((each for each in masters(course, unit) if each.name == name), None)
            if master and not self.whole:
                record = Records(course.private, unit).read(student)
                nb.cells = _written(nb.cells, master, version_of(record.findings) if record else "")
            nb.cells += _handed_in(files)
        for key in ("first_name", "last_name", "student", "notebook_path"):
            resources[key] = escape(resources.get(key) or "")
        for cell in nb.cells:
            if cell.cell_type == "code":
                cell.outputs = list(map(_inert_output, cell.outputs))
            else:
                cell.source = _as_html(cell, files)
                cell.cell_type = "markdown"
                cell["attachments"] = {}
        script, style = (
            Path(__file__).with_name(f"formgrader.{kind}").read_text(encoding="utf-8")
            for kind in ("js", "css")
        )
        # Two copies of a course have the same ids, so the browser keeps drafts by the folder.
        told = {"order": re.findall(r"\w+", self.order), "folder": str(Path.cwd())}
        data = json.dumps(told).replace("<", "\\u003c").replace("$", "\\u0024")
        nb.cells.append(new_markdown_cell(f"<style>{style}</style>"))
        script = f"{{const marking = {data};\n{script}}}"  # a block, so that no name is global
        nb.cells.append(new_markdown_cell(f"<script>'use strict';{script}</script>"))
        return nb, resources


def _as_html(cell: Any, files: Mapping[str, Path]) -> str:
    """A text cell as sanitized HTML, with its pictures."""
    parts = []
    for kind, content in pictures.pieces(cell, files):
        if kind == "picture":
            parts.append(f'<p><img src="{content}" alt="A picture"></p>')
        else:
            parts.append(markup.as_html(content, links=True))
    tag = "blockquote" if cell.metadata.get("quoted") else "div"
    # MathJax runs in the browser, after the sanitizer. An invisible space stops it making a link.
    html = "".join(parts).replace("\\href", "\\\u200bhref")
    # Formgrader renders the cell again. On one line it is one block, which it leaves as it is.
    return f"<{tag}>{html}</{tag}>".replace("\n", "&#10;")


def _inert_output(output: Any) -> Any:
    """An output with only its plain text and its picture."""
    if "data" in output:
        data = {"text/plain": output.data.get("text/plain", "")}
        if picture := pictures.in_bundle(output.data):
            data["text/html"] = f'<img src="{picture}" alt="The figure that this cell drew">'
        output.data = data
        output.metadata = {}
    return output


def _written(cells: list[Any], master: Master, version: str) -> list[Any]:
    """Each question that is marked by hand, with its answer and guide. Then the added cells."""
    own = {cell.metadata.get("nbgrader", {}).get("grade_id"): cell for cell in cells}
    kept = []
    for item in outline([master]):
        if item.marked.is_by_hand and item.marked.grade_id in own:
            if item.marked not in item.answers:  # a task, which is about the cells around it
                return cells
            kept.append(_like(item.wording, f"### {item.title}\n\n{item.prompt}"))
            kept += [own[each.grade_id] for each in item.answers if each.grade_id in own]
            fence = "\n```\n" if item.marked.kind == "code" else ""
            model = _on_own_numbers(item.marked, master.name, version)
            kept.append(
                _like(item.marked, f"**Model answer and marking guide**\n\n{fence}{model}{fence}")
            )
            kept[-1].metadata["quoted"] = True
    if kept and (others := list(_own_cells(cells, master))):
        kept += [new_markdown_cell("### Also written in this notebook"), *others]
    return kept or cells


def _like(original: MasterCell | None, text: str) -> Any:
    """A text cell that has the pictures of a cell of the master."""
    cell = new_markdown_cell(text)
    attached = original.cell.get("attachments", {}) if original else {}
    cell["attachments"] = from_dict({k: v for k, v in attached.items() if k in text})
    return cell


def _own_cells(cells: Sequence[Any], master: Master) -> Iterator[Any]:
    """The cells that the student added, and what they typed into the course's text."""
    for cell in (each for each in cells if not is_reworded(each.source)):
        lines = [
            each for each in cell.source.splitlines() if each.strip() not in master.given_lines
        ]
        if not "".join(lines).strip():
            continue
        if cell.get("id", "").startswith("added-"):
            yield cell
        elif cell.cell_type != "code" and "nbgrader" not in cell.metadata:
            cell.source = "\n".join(lines)
            yield cell


def _handed_in(files: Mapping[str, Path]) -> list[Any]:
    """Cells that list the files beside the notebook, and show those that are pictures."""
    if not files:
        return []
    cells = [new_markdown_cell("### Handed in beside the notebook")]
    for path in list(files.values())[:20]:
        cell = new_markdown_cell(f"`{str(path).replace('`', '')}`")
        cells.append(cell)
        if picture := pictures.in_file(path):
            cell["attachments"] = from_dict({"file": {"image/": picture.partition(",")[2]}})
    return cells


def _on_own_numbers(original: MasterCell, unit: str, version: str) -> str:
    """The model answer on the student's version. The master's quotes the published one."""
    model = original.model_answer
    if version and unit in TESTS:
        for published, own in zip(
            keys.paper(unit).written, keys.paper(unit, version).written, strict=True
        ):
            model = model.replace(published.model, own.model)
    return model
