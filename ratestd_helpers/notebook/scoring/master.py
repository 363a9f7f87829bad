"""A master notebook: the cells that a student's notebook is rebuilt on, and judged by."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from ...formats import notebooks
from ...formats.notebooks import Json
from ...materials import UNITS, editions
from .guide import MarkingGuide
from .paper import question_named
from .repair.cells import essence, names_bound

Edition = dict[str, str]  # the text of each cell that students were given, by the cell's key


def edition_of(book: Json) -> Edition:
    """What a released notebook's cells said, to tell later what a student has changed."""
    return {
        notebooks.grade_id(cell) or str(cell.get("id") or f"cell {n + 1}"): essence(cell["source"])
        for n, cell in enumerate(book["cells"])
    }


@cache
def _shipped(unit: str) -> list[Edition]:
    return [edition_of(notebooks.read(path)) for path in editions(unit)]


@dataclass(frozen=True)
class MasterCell:
    """One cell of the master: with its hidden tests, and with a stub for any solution."""

    cell: Json
    number: int
    id: str  # Jupyter's, as students have it
    released: str
    solution: str
    question_id: str = ""  # of the question that this cell checks

    @property
    def source(self) -> str:
        return str(self.cell["source"])

    @cached_property
    def is_task(self) -> bool:
        return bool(notebooks.nbgrader_metadata(self.cell).get("task"))

    @cached_property
    def text(self) -> str:
        """The released text, in the form that a student's cell is compared with."""
        return essence(self.released)

    @property
    def points(self) -> float:
        return float(notebooks.nbgrader_metadata(self.cell).get("points", 0))

    @property
    def model_answer(self) -> str:
        """The solution, without nbgrader's markers."""
        return re.sub(r"(?m)^.*(BEGIN|END) (SOLUTION|MARK SCHEME).*\n?", "", self.solution).strip()

    @cached_property
    def is_by_hand(self) -> bool:
        return self.is_task or (self.is_answer and notebooks.is_graded(self.cell))

    @cached_property
    def _json(self) -> str:
        return json.dumps(self.cell)

    def copy(self) -> dict[str, Any]:
        return dict(json.loads(self._json))

    @cached_property
    def kind(self) -> str:
        return str(self.cell["cell_type"])

    @cached_property
    def grade_id(self) -> str:
        return notebooks.grade_id(self.cell)

    @property
    def label(self) -> str:
        return self.grade_id or f"cell {self.number + 1}"

    @property
    def key(self) -> str:
        return self.grade_id or self.id or self.label

    @cached_property
    def is_answer(self) -> bool:
        return notebooks.is_answer(self.cell)

    @cached_property
    def is_written(self) -> bool:
        return self.is_answer and self.kind == "markdown"

    @cached_property
    def is_test(self) -> bool:
        return notebooks.is_graded(self.cell) and not self.is_answer and self.kind == "code"

    @cached_property
    def is_locked(self) -> bool:
        locked = notebooks.is_graded(self.cell) or notebooks.nbgrader_metadata(self.cell).get(
            "locked"
        )
        return bool(locked) and not self.is_answer

    @cached_property
    def skipped(self) -> bool:
        return notebooks.is_skipped(self.cell)

    @cached_property
    def names(self) -> set[str]:
        """What an answer in this cell defines."""
        return names_bound(self.source) or names_bound(self.solution)


@dataclass(frozen=True)
class Master:
    """A notebook as its author made it, with the guide that its answers are judged by."""

    name: str
    metadata: dict[str, Any]
    cells: list[MasterCell]
    guide: MarkingGuide
    folder: Path = Path()  # where its own data files are
    released: Sequence[Edition] = ()  # what this class has been given

    @classmethod
    def of_release(
        cls, name: str, book: Json, folder: Path, guide: MarkingGuide | None = None
    ) -> "Master":
        """A notebook, just as it stands, as a master.

        A students' copy serves a learner as one, since the keys are not in its cells.
        """
        cells = [
            MasterCell(
                cell,
                number,
                id=str(cell.get("id", "")),
                released=cell["source"],
                solution=cell["source"],
                question_id=question_named(cell, "check") or question_named(cell, "award"),
            )
            for number, cell in enumerate(book["cells"])
        ]
        guide = guide or MarkingGuide(book["cells"], folder)
        return cls(name, book["metadata"], cells, guide, folder)

    @property
    def shipped(self) -> list[Edition]:
        """The editions of this unit that came with ratestd."""
        return _shipped(self.name) if self.name in UNITS else []

    @cached_property
    def editions(self) -> list[Edition]:
        return [*self.released, *self.shipped]

    @cached_property
    def texts(self) -> set[tuple[str, str]]:
        """Each cell's key, with every text that it has been released with."""
        return {pair for edition in self.editions for pair in edition.items()}

    @cached_property
    def keys(self) -> set[str]:
        return {key for key, _ in self.texts}

    @cached_property
    def given_lines(self) -> set[str]:
        """Every line that a student did not write."""
        texts = [*(text for _, text in self.texts), *(each.released for each in self.cells)]
        return {line.strip() for text in texts for line in text.splitlines()} - {""}

    @cached_property
    def has_writing(self) -> bool:
        return any(original.is_written for original in self.cells)

    @property
    def file(self) -> str:
        return f"{self.name}.ipynb"

    @property
    def kernel_name(self) -> str:
        return str(self.metadata.get("kernelspec", {}).get("name", "python3"))

    @cached_property
    def graded(self) -> bool:
        return any(original.is_test or original.is_answer for original in self.cells)

    @cached_property
    def code(self) -> str:
        return "\n".join(original.solution for original in self.cells if original.kind == "code")

    @cached_property
    def lines(self) -> set[str]:
        return {line.strip() for line in self.code.splitlines()}

    @cached_property
    def trusted(self) -> list[str]:
        """Names that the instructor's own cells import or define as classes, such as mock's ANY."""
        own = "\n".join(s.source for s in self.cells if s.is_locked and s.kind == "code")
        return sorted({"ANY", *re.findall(r"^\s*class +(\w+)", own, re.MULTILINE)})


def questions_in(book: Json) -> set[str]:
    """The ids that a notebook checks, whatever has become of its cells' metadata."""
    code = "\n".join(cell["source"] for cell in book["cells"])
    return set(re.findall(r"""\brs\.check\( *["'](\w+)["']""", code))


def most_like(book: Json, candidates: Iterable[Json]) -> Json:
    """The edition that a notebook came from: it has most of its questions, then of its cells."""
    asked = questions_in(book)
    texts = {cell["source"].strip() for cell in book["cells"]}

    def likeness(edition: Json) -> tuple[int, int]:
        differing = texts ^ {cell["source"].strip() for cell in edition["cells"]}
        return len(asked & questions_in(edition)), -len(differing)

    return max(candidates, key=likeness, default={"cells": [], "metadata": {}})
