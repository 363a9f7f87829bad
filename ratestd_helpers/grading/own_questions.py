"""An nbgrader preprocessor that checks and prepares an instructor's own questions at release."""

import re
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

import nbformat
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions, NbGraderPreprocessor

from ..errors import RatestdError
from ..formats import notebooks
from ..formats.notebooks import Json
from ..marking import Question
from ..marking.hidden import describe
from ..materials import ROOT, TESTS, UNITS, editions, notebook_in
from ..notebook.lesson import description
from ..notebook.rules import Rules, rules_of
from ..notebook.scoring import class_edits
from ..notebook.scoring.guide import MarkingGuide, adds_anything, unit_begun
from ..notebook.scoring.master import most_like
from ..notebook.scoring.paper import Contents, question_named
from ..notebook.scoring.source import expanded
from .author_slips import author_slips
from .table_edits import unmatched_tables

_DONE = "ratestd_own_questions"
_IMPORT = "from ratestd_helpers import authoring\n"
FIRST_LINE = "# Run this cell to check your answer. Its code holds the key, so leave it folded."


class OwnQuestions(NbGraderPreprocessor):  # type: ignore[misc]
    """The step of nbgrader's release that checks an instructor's edits, and notes them.

    It comes first in GenerateAssignment, and leaves an unedited notebook alone.
    """

    checks = True  # grading turns this off, so that a slip cannot hold up a class's grades

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        # nbgrader's commands read the config twice, and so list this step twice.
        if resources.get(_DONE):
            return nb, resources
        folder = Path(resources["metadata"]["path"])
        name = resources["nbgrader"]["notebook"]
        try:
            nb = nbformat.from_dict(expanded(nb, folder / f"{name}.ipynb", self.checks))
        except RatestdError as problem:
            self._stop(str(problem))
        if slips := self.slips(nb, folder) if self.checks else []:
            self._stop("\n  ".join([f"{name} was not released:", *slips]))
        self._prepare(nb, folder)
        self._describe(nb, folder)
        self._note_edits(nb, folder)
        _give_the_rules(nb, folder)
        resources[_DONE] = True
        return nb, resources

    def _stop(self, message: str) -> NoReturn:
        self.log.error(message)
        raise SystemExit(1)  # after an Exception, nbgrader would bury that under a traceback

    def slips(self, book: Any, folder: Path) -> list[str]:
        """What must be mended before this master can be released."""
        return author_slips(book, folder, self._without_hidden) or unmatched_tables(book, folder)

    def _prepare(self, book: Any, folder: Path) -> None:
        """Fold away a key that students get. Describe the answers of one that they do not."""
        code = [cell for cell in book["cells"] if cell["cell_type"] == "code"]
        given = [cell for cell in code if not notebooks.is_answer(cell)]
        if not any(adds_anything(cell["source"]) for cell in given):
            return
        whole = MarkingGuide(code, folder)
        students = MarkingGuide(code, folder, self._without_hidden)
        for cell in given:
            name = question_named(cell, "check")
            if re.search(r"\badd_question\b", self._without_hidden(cell["source"])):
                cell["source"] = f"{FIRST_LINE}\n{cell['source']}"
                cell["metadata"]["jupyter"] = {"source_hidden": True}
            if (question := whole.question(name)) and not students.question(name):
                answers = {name: describe(kind) for name, kind in question.answers.items()}
                told = f"{question.id!r}, {question.number!r}, {question.points!r}, {answers!r}"
                cell["source"] = f"{_IMPORT}authoring.add_hidden_question({told})\n" + re.sub(
                    f"(?m)^{_IMPORT}", "", cell["source"]
                )

    def _describe(self, book: Any, folder: Path) -> None:
        """Tell the lesson view of the cells that are not the installed unit's."""
        cells = self._cells_as_released(book)
        if not self.checks or not (unit := unit_begun("\n".join(c["source"] for c in cells))):
            return
        known = {cell["source"].strip() for cell in description.installed_cells(unit)}
        # The course's own masters are what the installed units are made from.
        if folder.resolve().parent != ROOT / "source" and any(
            cell["source"] not in known for cell in description.given_cells(cells)
        ):
            described = description.describe(cells, folder, MarkingGuide(cells, folder), known)
            book["metadata"][class_edits.LESSON] = described

    def _note_edits(self, book: Any, folder: Path) -> None:
        """Let a student's own score follow the points that were changed and the questions added."""
        book["metadata"].update(class_edits.points_as_metadata(changed_points(book)))
        cells = self._cells_as_released(book)
        if self.checks and any(adds_anything(each["source"]) for each in cells):
            guide = MarkingGuide(cells, folder)
            added = guide.additions()
            if guide.has_versions:  # a key that students may see could differ for each of them
                hidden = [q for q in added.questions if isinstance(q, Question) and q.is_hidden]
                added = replace(added, questions=list(hidden), tables={})
            book["metadata"].update(class_edits.additions_as_metadata(added))

    def _cells_as_released(self, book: Any) -> list[Json]:
        return [{**cell, "source": self._as_released(cell["source"])} for cell in book["cells"]]

    def _as_released(self, source: str) -> str:
        return _without(self._without_hidden(source), *self._solution_marks).strip()

    def _without_hidden(self, source: str) -> str:
        return _without(source, *self._hidden_marks)

    @cached_property
    def _solution_marks(self) -> tuple[str, str]:
        clearing = ClearSolutions(config=self.config)
        return clearing.begin_solution_delimeter, clearing.end_solution_delimeter

    @cached_property
    def _hidden_marks(self) -> tuple[str, str]:
        hiding = ClearHiddenTests(config=self.config)
        return hiding.begin_test_delimeter, hiding.end_test_delimeter


def changed_points(book: Any) -> dict[str, float | None]:
    """The course's questions that are worth other points here. None is for one that was removed."""
    unit = unit_begun("\n".join(cell["source"] for cell in book["cells"]))
    if unit is None or unit not in UNITS:
        return {}
    own = Contents.of(book["cells"])
    ours = Contents.of(most_like(book, map(notebooks.read, editions(unit)))["cells"])
    changed = {
        name: own.points.get(name)
        for name, points in ours.points.items()
        if own.points.get(name) != points
    }
    return changed | {name: None for name in ours.written if name not in own.written}


def _give_the_rules(book: Any, folder: Path) -> None:
    """An instructor's own test gets the class's rules, which the course's tests hold."""
    described = notebooks.mapping(book["metadata"].get(class_edits.LESSON))
    if described.get("isTest") and folder.name not in UNITS:
        tests = (notebook_in(folder.parent, unit) for unit in TESTS)
        book["metadata"].update(next(filter(None, map(rules_of, tests)), Rules()).as_metadata)


def _without(source: str, begin: str, end: str) -> str:
    return re.sub(rf"(?m)^.*{re.escape(begin)}(?s:.*?)({re.escape(end)}.*\n?|\Z)", "", source)
