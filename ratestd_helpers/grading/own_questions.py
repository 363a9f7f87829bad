"""An nbgrader preprocessor that checks and prepares an instructor's own questions at release."""

import re
from pathlib import Path
from typing import Any

from nbgrader.converters.base import NbGraderException
from nbgrader.preprocessors import ClearHiddenTests, NbGraderPreprocessor

from ..formats import notebooks
from ..judging.guide import MarkingGuide, adds_anything
from ..judging.master import question_named
from ..marking.hidden import describe
from ..materials import VERSION
from .author_slips import author_slips

_IMPORT = "from ratestd_helpers import authoring\n"
FIRST_LINE = "# Run this cell to check your answer. Its code holds the key, so leave it folded."


class OwnQuestions(NbGraderPreprocessor):  # type: ignore[misc]
    """It comes first in GenerateAssignment, and leaves a notebook with no such question alone."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        folder = Path(resources["metadata"]["path"])
        if slips := self.slips(nb, folder):
            name = resources["nbgrader"]["notebook"]
            raise NbGraderException("\n  ".join([f"{name} was not released:", *slips])) from None
        self.prepare(nb, folder)
        return nb, resources

    def slips(self, book: Any, folder: Path) -> list[str]:
        return author_slips(book["cells"], folder, self._without_hidden)

    def prepare(self, book: Any, folder: Path) -> None:
        """Fold away a key that students get. Describe the answers of one that they do not."""
        code = [cell for cell in book["cells"] if cell["cell_type"] == "code"]
        given = [cell for cell in code if not notebooks.is_answer(cell)]
        if not any(adds_anything(cell["source"]) for cell in given):
            return
        has_versions = VERSION in map(notebooks.grade_id, code)
        sources = [cell["source"] for cell in given]
        whole = MarkingGuide(sources, folder, has_versions)
        students = MarkingGuide(list(map(self._without_hidden, sources)), folder, has_versions)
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

    def _without_hidden(self, source: str) -> str:
        hiding = ClearHiddenTests(config=self.config)
        begin, end = map(re.escape, (hiding.begin_test_delimeter, hiding.end_test_delimeter))
        return re.sub(rf"(?m)^.*{begin}(?s:.*?)({end}.*\n?|\Z)", "", source)
