"""Finding each question's cells in a master, and rewriting them from the unit's key."""

import re
from collections.abc import Iterator
from copy import deepcopy
from difflib import ndiff

from ...classroom.new_unit.cells import check_code
from ...errors import listed
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Paper, Question, Written
from ...materials import VERSION
from . import cell_text

QUESTION_HEADING = re.compile(r"### Question\b")
WRITTEN_HEADING = re.compile(r"### (In your own words|Writing)\b")
_BLANK = re.compile(r"(?m)^(\w+) *= *\.\.\.")
_CHECK = re.compile(r"""(?m)^rs\.check\(["'](\w+)""")
_SHOWS_MODEL = re.compile(r"""rs\.solution\(["']\w+["']\)""")


class Rewrite:
    """A master's cells as its key would have them. They are of use only if `slips` is empty.

    A question is known by the names in its answer cell, and a written one by its heading's place.
    So a new cell needs no metadata, and a copied one may have another question's.
    """

    def __init__(self, cells: list[Json], paper: Paper) -> None:
        self.cells = deepcopy(cells)
        self.slips: list[str] = []
        self.changes: list[str] = []  # with every line that was replaced
        self._paper = paper
        self._claimed: list[Json] = []
        for question in paper.questions:
            self._rewrite_question(question)
        self._check_order()
        self._rewrite_written_answers()
        if not self.slips:  # one slip makes strays of the cells around it
            self.slips += self._strays()
        self._clear_outputs()

    def _rewrite_question(self, question: Question) -> None:
        """Rewrite a question's text, answer cell and check. A missing check is added."""
        if (at := self._answer_cell(question)) is None:
            return
        text = self.cells[at - 1]
        answer = self.cells[at]
        if not _is_headed(text, QUESTION_HEADING):
            self.slips.append(
                f"{question.id} has no heading. Just above its answer cell, put a Markdown cell "
                'that begins with "### Question".'
            )
            return
        label = self._paper.label(question)
        self._set(text, question.id, cell_text.question_text(text["source"], label, question))
        code = cell_text.answer_code(answer["source"], question)
        if cell_text.BEGIN not in code or cell_text.END not in code:
            self.slips.append(
                f"{question.id} has no worked solution. Write one in its answer cell, between the "
                f'lines "{cell_text.BEGIN}" and "{cell_text.END}".'
            )
        name = f"{question.id}_answer"
        self._set(answer, name, code, _nbgrader(name, is_answer=True))
        if not any(map(_is_check, self.cells[at + 1 : at + 2])):
            self.cells.insert(at + 1, _new_cell("code", beside=answer))
        metadata = _nbgrader(question.id, is_answer=False, points=question.points)
        self._set(self.cells[at + 1], question.id, check_code(question), metadata)

    def _answer_cell(self, question: Question) -> int | None:
        """The position of the one cell that leaves the question's answers blank."""
        names = set(question.answers)
        found = [at for at, cell in enumerate(self.cells) if names & _asked_for(cell)]
        if not found:
            self.slips.append(
                f"The key has the question {question.id}, and the master has no cells for it. Add "
                'a Markdown cell that begins with "### Question", and under it a code cell with '
                f"{_blank_lines(names)}. Or take the question out of the key."
            )
        elif len(found) > 1:
            self.slips.append(
                f"{len(found)} cells ask for the answers of {question.id}. Keep one, and give any "
                "other question names of its own."
            )
        elif self._is_claimed(self.cells[found[0]]):
            self.slips.append(
                f"{question.id} shares its answer cell with another question. Give each its own "
                "cell, and its own names in the key."
            )
        elif missing := names - _asked_for(self.cells[found[0]]):
            self.slips.append(f"Add {_blank_lines(missing)} to the answer cell of {question.id}.")
        else:
            return found[0]
        return None

    def _check_order(self) -> None:
        if self.slips:
            return
        in_key = [question.id for question in self._paper.questions]
        checks = [cell for cell in self.cells if self._is_claimed(cell) and _is_check(cell)]
        for expected, found in zip(in_key, map(notebooks.grade_id, checks), strict=True):
            if expected != found:
                self.slips.append(
                    f"{expected} comes before {found} in the key, and after it in the master. "
                    "Put the questions in the same order in both."
                )
                return

    def _rewrite_written_answers(self) -> None:
        headings = [cell for cell in self.cells if _is_headed(cell, WRITTEN_HEADING)]
        if len(headings) != len(self._paper.written):
            ids = listed(each.id for each in self._paper.written) or "none"
            self.slips.append(
                f"The key's written answers are: {ids}. The master asks for {len(headings)}. Each "
                'needs a Written in the key, and a Markdown cell that begins with "### In your own '
                'words" or "### Writing". Add what is missing, or delete the rest.'
            )
            return
        for heading, written in zip(headings, self._paper.written, strict=True):
            self._rewrite_written(heading, written)

    def _rewrite_written(self, heading: Json, written: Written) -> None:
        """Rewrite a written answer's heading, and write the cells that follow it."""
        at = next(at for at, cell in enumerate(self.cells) if cell is heading) + 1
        if not any(map(_is_written_answer, self.cells[at : at + 1])):
            self.cells.insert(at, _new_cell("markdown", beside=heading))
        found = notebooks.grade_id(self.cells[at])
        if found != written.id and found in [each.id for each in self._paper.written]:
            self.slips.append(
                f"The key has {written.id} where the master has {found}. Put the written answers "
                "in the same order in both. For a new one, write only the cell with its heading."
            )
            return
        self._set(heading, written.id, cell_text.written_text(heading["source"], written))
        metadata = _nbgrader(written.id, is_answer=True, points=written.points)
        self._set(self.cells[at], written.id, cell_text.model_text(written), metadata)
        if self._paper.is_test:
            return
        if not any(_SHOWS_MODEL.fullmatch(cell["source"]) for cell in self.cells[at + 1 : at + 2]):
            shown = _new_cell("code", beside=heading) | {"id": f"{written.id}_model"}
            self.cells.insert(at + 1, shown)
        self._set(self.cells[at + 1], written.id, f'rs.solution("{written.id}")')

    def _strays(self) -> Iterator[str]:
        """Name each cell that looks like part of a question, and is part of none in the key."""
        for number, cell in enumerate(self.cells, 1):
            if self._is_claimed(cell) or notebooks.grade_id(cell) == VERSION:
                continue
            is_graded = notebooks.is_answer(cell) or notebooks.is_graded(cell) or _is_check(cell)
            is_blank = cell["cell_type"] == "code" and _BLANK.search(cell["source"])
            if is_graded or is_blank or _is_headed(cell, QUESTION_HEADING):
                name = notebooks.grade_id(cell) or cell["source"].partition("\n")[0]
                yield (
                    f"The cell {name!r}, near cell {number}, belongs to no question in the key. "
                    "Add its question to the key, or delete the cell. A question's text, answer "
                    "and check stand together, in that order."
                )

    def _clear_outputs(self) -> None:
        run = [cell for cell in self.cells if cell.get("outputs") or cell.get("execution_count")]
        for cell in run:
            cell.update(outputs=[], execution_count=None)
        if run:
            self.changes.append("The stored outputs are cleared.")

    def _is_claimed(self, cell: Json) -> bool:
        return any(cell is each for each in self._claimed)

    def _set(self, cell: Json, name: str, source: str, nbgrader: Json | None = None) -> None:
        """Give a cell its text and metadata, and note what they replace."""
        self._claimed.append(cell)
        lines = changed_lines(cell["source"], source)
        cell["source"] = source
        if nbgrader:
            if (old := cell["metadata"].get("nbgrader")) and old != nbgrader:
                lines += changed_lines(_as_lines(old), _as_lines(nbgrader))
            cell["metadata"]["nbgrader"] = nbgrader
            cell["id"] = nbgrader["grade_id"]
        if lines:
            self.changes += [f"{name}:", *(f"  {line}" for line in lines)]


def changed_lines(old: str, new: str) -> list[str]:
    """The lines that go, each after a minus, and those that come, each after a plus."""
    compared = ndiff(old.splitlines(), new.splitlines())
    return [line for line in compared if line.startswith(("-", "+")) and line[1:].strip()]


def _as_lines(nbgrader: Json) -> str:
    return "\n".join(f"nbgrader's {key}: {value}" for key, value in sorted(nbgrader.items()))


def _blank_lines(names: set[str]) -> str:
    return listed(f'"{name} = ..."' for name in sorted(names))


def _asked_for(cell: Json) -> set[str]:
    """The names that a code cell leaves blank, and the functions in which it hides a solution."""
    if cell["cell_type"] != "code":
        return set()
    names = set(_BLANK.findall(cell["source"]))
    if cell_text.BEGIN in cell["source"]:
        names.update(re.findall(r"(?m)^def (\w+)\(", cell["source"]))
    return names


def _is_headed(cell: Json, heading: re.Pattern[str]) -> bool:
    return cell["cell_type"] == "markdown" and bool(heading.match(cell["source"]))


def _is_check(cell: Json) -> bool:
    if cell["cell_type"] != "code" or _asked_for(cell):
        return False
    return notebooks.is_graded(cell) or bool(_CHECK.search(cell["source"]))


def _is_written_answer(cell: Json) -> bool:
    has_model = notebooks.is_answer(cell) or cell["source"].startswith(cell_text.BEGIN)
    return cell["cell_type"] == "markdown" and has_model


def _new_cell(kind: str, beside: Json) -> Json:
    """An empty cell, which is part of an aside if its neighbour is."""
    is_aside = "aside" in beside["metadata"].get("tags", [])
    cell = {"cell_type": kind, "metadata": {"tags": ["aside"]} if is_aside else {}, "source": ""}
    return cell | {"execution_count": None, "outputs": []} if kind == "code" else cell


def _nbgrader(grade_id: str, is_answer: bool, points: float | None = None) -> Json:
    """What nbgrader's Create Assignment panel would write."""
    metadata: Json = {
        "grade": points is not None,
        "grade_id": grade_id,
        "locked": not is_answer,
        "schema_version": 3,
        "solution": is_answer,
        "task": False,
    }
    return metadata if points is None else metadata | {"points": points}
