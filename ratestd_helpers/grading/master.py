"""An assignment's master notebooks, made from source/ by nbgrader's own preprocessors."""

import json
import re
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
from nbgrader import utils
from nbgrader.converters import GenerateAssignment
from nbgrader.preprocessors import SaveCells

from ..errors import RatestdError
from ..formats import notebooks
from .course import LOG, Course
from .repair.cells import essence, names_bound


@dataclass(frozen=True)
class Slot:
    """One cell of the master: with its hidden tests, and with a stub for any solution."""

    cell: Any
    number: int
    id: str  # Jupyter's, as students have it
    released: str
    solution: str

    @cached_property
    def text(self) -> str:
        """For comparing with a student's cell."""
        return essence(self.released)

    @property
    def points(self) -> float:
        return float(self.cell.metadata.get("nbgrader", {}).get("points", 0))

    @property
    def model_answer(self) -> str:
        """The solution, without nbgrader's markers."""
        return re.sub(r"(?m)^.*(BEGIN|END) (SOLUTION|MARK SCHEME).*\n?", "", self.solution).strip()

    @cached_property
    def is_by_hand(self) -> bool:
        return bool(utils.is_task(self.cell) or (self.is_answer and utils.is_grade(self.cell)))

    @cached_property
    def _json(self) -> str:
        return json.dumps(self.cell)

    def copy(self) -> dict[str, Any]:
        return dict(json.loads(self._json))

    @cached_property
    def kind(self) -> str:
        return str(self.cell.cell_type)

    @cached_property
    def grade_id(self) -> str:
        return str(self.cell.metadata.get("nbgrader", {}).get("grade_id", ""))

    @property
    def label(self) -> str:
        return self.grade_id or f"cell {self.number + 1}"

    @cached_property
    def is_answer(self) -> bool:
        return bool(utils.is_solution(self.cell))

    @cached_property
    def is_written(self) -> bool:
        return self.is_answer and self.kind == "markdown"

    @cached_property
    def is_test(self) -> bool:
        return bool(utils.is_grade(self.cell)) and not self.is_answer and self.kind == "code"

    @cached_property
    def is_locked(self) -> bool:
        return bool(utils.is_locked(self.cell))

    @cached_property
    def skipped(self) -> bool:
        return "skip-execution" in self.cell.metadata.get("tags", [])

    @cached_property
    def names(self) -> set[str]:
        """What an answer in this cell defines."""
        return names_bound(self.cell.source) or names_bound(self.solution)


@dataclass(frozen=True)
class Master:
    name: str
    metadata: dict[str, Any]
    slots: list[Slot]

    @property
    def file(self) -> str:
        return f"{self.name}.ipynb"

    @property
    def kernel_name(self) -> str:
        return str(self.metadata.get("kernelspec", {}).get("name", "python3"))

    @cached_property
    def graded(self) -> bool:
        return any(slot.is_test or slot.is_answer for slot in self.slots)

    @cached_property
    def code(self) -> str:
        return "\n".join(slot.solution for slot in self.slots if slot.kind == "code")

    @cached_property
    def lines(self) -> set[str]:
        return {line.strip() for line in self.code.splitlines()}

    @cached_property
    def trusted(self) -> list[str]:
        """Names that the instructor's own cells import or define as classes, such as mock's ANY."""
        own = "\n".join(s.cell.source for s in self.slots if s.is_locked and s.kind == "code")
        return sorted({"ANY", *re.findall(r"^\s*class +(\w+)", own, re.MULTILINE)})


def masters(course: Course, assignment: str) -> list[Master]:
    folder = course.path("source", assignment)
    paths = [path for path in sorted(folder.iterdir()) if path.suffix == ".ipynb"]
    if not paths:
        raise RatestdError(f"{folder} has no notebook. Put the assignment's master there.")
    return [_master(course, assignment, path) for path in paths]


def _master(course: Course, assignment: str, path: Path) -> Master:
    generate = GenerateAssignment(coursedir=course.directory, config=course.config, log=LOG)
    resources = course.resources(assignment, path.stem) | {"metadata": {"path": str(path.parent)}}
    try:
        content = notebooks.parse(path.read_bytes())[0]
        stored = {cell.get("id") for cell in content["cells"]}
        book = nbformat.reads(json.dumps(content), as_version=4)
        for cell in book.cells:
            cell.metadata["solution"] = cell.source
        whole = book
        for step in course.configured(generate.preprocessors):
            if isinstance(step, SaveCells):  # here nbgrader would store the cells that it grades by
                whole = deepcopy(book)
            else:
                book, resources = step(book, resources)
    except Exception as problem:
        raise RatestdError(
            f"The master {path} cannot be used: {(str(problem) or repr(problem)).splitlines()[0]}. "
            f"Run `nbgrader generate_assignment {assignment} --force` to see more."
        ) from None
    slots = []
    for number, (cell, released) in enumerate(zip(whole.cells, book.cells, strict=True)):
        solution = cell.metadata.pop("solution", cell.source)
        own_id = cell.get("id") if cell.get("id") in stored else ""
        cell["id"] = own_id or f"master-{number}"
        slots.append(Slot(cell, number, own_id, released.source, solution))
    return Master(path.stem, json.loads(json.dumps(whole.metadata)), slots)
