"""An nbgrader preprocessor that checks and prepares an instructor's own questions at release."""

import re
from pathlib import Path
from typing import Any

from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions, NbGraderPreprocessor

from .. import keys
from ..formats import notebooks
from ..judging.guide import MarkingGuide, adds_anything, unit_begun
from ..judging.master import question_named
from ..lesson import description
from ..marking.hidden import describe
from ..materials import ROOT, UNITS, editions
from ..notebook.rules import FORMAT, POINTS
from .author_slips import author_slips

_DONE = "ratestd_own_questions"
_IMPORT = "from ratestd_helpers import authoring\n"
FIRST_LINE = "# Run this cell to check your answer. Its code holds the key, so leave it folded."


class OwnQuestions(NbGraderPreprocessor):  # type: ignore[misc]
    """It comes first in GenerateAssignment, and leaves a notebook with no such question alone."""

    checks = True  # grading turns this off, so that a slip cannot hold up a class's grades

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        # nbgrader's commands read the config twice, and so list this step twice.
        if resources.get(_DONE):
            return nb, resources
        folder = Path(resources["metadata"]["path"])
        if slips := self.slips(nb, folder) if self.checks else []:
            name = resources["nbgrader"]["notebook"]
            self.log.error("\n  ".join([f"{name} was not released:", *slips]))
            raise SystemExit(1)  # after an Exception, nbgrader would bury that under a traceback
        self._prepare(nb, folder)
        self._describe(nb, folder)
        # A student's own score comes from the library, which has to be told of other points.
        if changed := changed_points(nb):
            nb["metadata"][POINTS] = {"format": FORMAT, "changed": changed}
        resources[_DONE] = True
        return nb, resources

    def slips(self, book: Any, folder: Path) -> list[str]:
        return author_slips(book["cells"], folder, self._without_hidden)

    def _prepare(self, book: Any, folder: Path) -> None:
        """Fold away a key that students get. Describe the answers of one that they do not."""
        code = [cell for cell in book["cells"] if cell["cell_type"] == "code"]
        given = [cell for cell in code if not notebooks.is_answer(cell)]
        if not any(adds_anything(cell["source"]) for cell in given):
            return
        whole = MarkingGuide.of_cells(code, folder)
        students = MarkingGuide.of_cells(code, folder, self._without_hidden)
        for cell in given:
            name = question_named(cell, "check")
            if re.search(r"\badd_question\b", self._without_hidden(cell["source"])):
                cell["source"] = f"{FIRST_LINE}\n{cell['source']}"
                cell["metadata"]["jupyter"] = {"source_hidden": True}
            if (found := whole.question(name)) and not students.question(name):
                question = found[1]
                answers = {name: describe(kind) for name, kind in question.answers.items()}
                told = f"{question.id!r}, {question.number!r}, {question.points!r}, {answers!r}"
                cell["source"] = f"{_IMPORT}authoring.add_hidden_question({told})\n" + re.sub(
                    f"(?m)^{_IMPORT}", "", cell["source"]
                )

    def _describe(self, book: Any, folder: Path) -> None:
        """Tell the lesson view of the cells that are not the installed unit's."""
        code = [cell for cell in book["cells"] if cell["cell_type"] == "code"]
        cells = [{**cell, "source": self._as_released(cell["source"])} for cell in code]
        if not self.checks or not (unit := unit_begun("\n".join(c["source"] for c in cells))):
            return
        known = {cell["source"].strip() for cell in description.installed_cells(unit)}
        # The course's own masters are what the installed units are made from.
        if folder.resolve().parent != ROOT / "source" and any(
            cell["source"] not in known for cell in description.given_cells(cells)
        ):
            guide = MarkingGuide.of_cells(cells, folder)
            book["metadata"][description.KEY] = description.describe(cells, folder, guide, known)

    def _as_released(self, source: str) -> str:
        clearing = ClearSolutions(config=self.config)
        marks = clearing.begin_solution_delimeter, clearing.end_solution_delimeter
        return _without(self._without_hidden(source), *marks).strip()

    def _without_hidden(self, source: str) -> str:
        hiding = ClearHiddenTests(config=self.config)
        return _without(source, hiding.begin_test_delimeter, hiding.end_test_delimeter)


def changed_points(book: Any) -> dict[str, float | None]:
    """The course's questions that are worth other points here. None is for one that was removed."""
    unit = unit_begun("\n".join(cell["source"] for cell in book["cells"]))
    if unit is None or unit not in UNITS:
        return {}
    points = _points(book)
    if points == _points(notebooks.read(editions(unit)[0])):  # which spares working out the keys
        return {}
    ours = [each for each in keys.paper(unit).as_released(points).questions if each.points]
    return {each.id: points.get(each.id) for each in ours if points.get(each.id) != each.points}


def _points(book: Any) -> dict[str, Any]:
    return {
        question_named(cell, "check"): notebooks.nbgrader_metadata(cell).get("points")
        for cell in book["cells"]
    }


def _without(source: str, begin: str, end: str) -> str:
    return re.sub(rf"(?m)^.*{re.escape(begin)}(?s:.*?)({re.escape(end)}.*\n?|\Z)", "", source)
