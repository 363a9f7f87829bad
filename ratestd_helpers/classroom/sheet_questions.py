"""The questions of an answer sheet: reading what was typed for each, as a form would have."""

import json
import re
from collections import defaultdict
from dataclasses import dataclass

from ..formats import notebooks
from ..formats.notebooks import Json
from ..marking import Paper, Status
from ..marking.plain import Plain, Working
from ..marking.reading import readings
from ..marking.verdicts import UnreadableAnswer
from ..marking.wording import sentences
from ..notebook.lesson import forms
from ..notebook.scoring.paper import as_points, question_named
from .exams.typed_cells import TypedCell
from .platforms.owners import Unplaced
from .released_notebook import CellWork, ReleasedNotebook
from .scripts import Script

RETYPE = "Format the cell as Text, and type it again from the script."
_ON_THE_SCRIPT = "*This answer was written on the paper script.*"
_AUTOCORRECTED = str.maketrans({"©": "(c)", "€": "(e)"})


@dataclass(frozen=True)
class Box:
    cell: str  # the answer cell that it is in
    field: str
    question: str  # its label
    has_points: bool


class SheetQuestions:
    """One released unit's boxes and written answers, by the names that head a sheet's columns."""

    def __init__(self, released: ReleasedNotebook) -> None:
        self._released = released
        self.boxes: dict[str, Box] = {}
        self.writing: dict[str, float] = {}  # each written answer's points
        self.in_python: list[str] = []
        self._read_questions()

    def _read_questions(self) -> None:
        paper = self._released.guide.paper()
        answer: Json = {"source": "", "metadata": {}}
        for cell in self._released.blank["cells"]:
            points = as_points(notebooks.nbgrader_metadata(cell).get("points"))
            question = self._released.guide.question(question_named(cell, "check"))
            boxes = forms.boxes(question, answer["source"])[0] if question else []
            if question and all(box["field"] != "code" for box in boxes):
                where = notebooks.grade_id(answer)
                label = paper.label(question)
                for box in boxes:
                    self.boxes[box["name"]] = Box(where, box["field"], label, bool(points))
            elif points and notebooks.is_answer(cell) and cell["cell_type"] == "markdown":
                self.writing[notebooks.grade_id(cell)] = points
            elif points and cell["cell_type"] == "code":
                self.in_python.append(
                    paper.label(question) if question else notebooks.grade_id(cell)
                )
            answer = cell if notebooks.is_answer(cell) else answer

    def queries(self, typed: dict[str, str], paper: Paper) -> dict[str, str]:
        """What a form would have asked about each answer, such as 15,786, before judging it."""
        answers = {name: self._plain(name, text) for name, text in typed.items()}
        sums = [name for name in typed if self.boxes[name].field == "sum"]
        verdicts = {name: paper.judge(name, answers) for name in sums}
        return {
            name: " ".join(sentences(verdict))
            for name, verdict in verdicts.items()
            if verdict.status is Status.UNREADABLE
        }

    def refuse_doubt(self, key: str, cell: TypedCell, paper: Paper, typed: dict[str, str]) -> None:
        """Refuse a cell if the spreadsheet may have changed it in a way that costs points."""
        if cell.doubt:
            raise Unplaced(f"{cell.doubt}, so what was typed is not known. {RETYPE}")
        if self.boxes[key].field != "sum" or not (cell.may_be_a_date or cell.as_percentage):
            return
        answers = {name: self._plain(name, text) for name, text in typed.items()}
        if (share := paper.judge(key, answers).share) == 1:
            return
        if cell.may_be_a_date:
            raise Unplaced(f"may be a date's count of days. {RETYPE}")
        if paper.judge(key, answers | {key: Working(cell.as_percentage)}).share > share:
            raise Unplaced(f"may have been typed as {cell.as_percentage}. {RETYPE}")

    def _plain(self, name: str, text: str) -> Plain:
        return Working(text) if self.boxes[name].field == "sum" else text.translate(_AUTOCORRECTED)

    def as_python(self, name: str, text: str, paper: Paper) -> str | None:
        """What a form would have written for this answer, or None if it cannot be read."""
        field = self.boxes[name].field
        answer = self._plain(name, text)
        if field == "sum":
            try:
                readings(answer)
            except UnreadableAnswer:
                return None
            return _quoted(text, field)
        verdict = paper.kinds[name].judge(answer)
        if verdict.status is Status.UNREADABLE:
            return None
        if field == "truth" and verdict.given in ("True", "False"):
            return verdict.given
        letters = re.findall(r"\(([a-z])\)", verdict.given) if field != "pick" else []
        return _quoted(", ".join(letters) or str(answer), field)

    def notebook(self, script: Script) -> Json:
        paper = self._released.guide.paper(script["version"])
        cells: dict[str, dict[str, str]] = defaultdict(dict)
        for name, box in self.boxes.items():
            if text := script["answers"].get(name):
                cells[box.cell][name] = self.as_python(name, text, paper) or _quoted(
                    text, box.field
                )
        # Writing that is left as it was released would earn 0 without anyone looking at it.
        work: dict[str, CellWork] = {**cells, **dict.fromkeys(self.writing, _ON_THE_SCRIPT)}
        return self._released.filled(script["version"], work, on_paper=True)


def _quoted(text: str, field: str) -> str:
    literal = json.dumps(text, ensure_ascii=False)
    return f"rs.typed({literal})" if field == "sum" else literal
