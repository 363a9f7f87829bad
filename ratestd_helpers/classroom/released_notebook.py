"""The notebook that a class was given, for putting answers into that came by another way."""

import json
import re
from collections.abc import Mapping
from copy import deepcopy

from ..authoring.versions import Retake
from ..errors import RatestdError
from ..formats import copies, notebooks
from ..formats.notebooks import Json
from ..grading.course import Course
from ..materials import TESTS, VERSION
from ..notebook.scoring.guide import MarkingGuide
from ..notebook.scoring.printed import as_retake
from .platforms.download import Entry

CellWork = Mapping[str, str] | str  # a cell's answers by name, as Python, or its whole text


class ReleasedNotebook:
    """An assignment's one notebook in release/, with its marking guide."""

    def __init__(self, course: Course, assignment: str) -> None:
        folder = course.path("release", assignment)
        released = copies.notebooks_in(folder)
        if len(released) != 1 or notebooks.fault(released[0]):
            raise RatestdError(
                f"The answers go into the released notebook, and {folder} does not hold just one "
                f"that is whole. Run `ratestd release {assignment}`."
            )
        self.file = released[0].name
        self.blank = notebooks.read(released[0])
        self.guide = MarkingGuide(self.blank["cells"], folder)

    def filled(self, version: str, work: Mapping[str, CellWork], on_paper: bool = False) -> Json:
        """A copy on this version, with the work in the cells that have its keys."""
        book = deepcopy(self.blank)
        unit = self.guide.unit
        if unit in TESTS and (retake := Retake.named(version)):
            book = as_retake(book, unit, retake, on_paper)
        else:
            work = {**work, VERSION: {VERSION: json.dumps(version, ensure_ascii=False)}}
        for key, cell in cells_by_key(book).items():
            if key in work:
                cell["source"] = _filled(cell["source"], work[key])
        return book


def cells_by_key(book: Json) -> dict[str, Json]:
    """A notebook's cells, by the keys that a learner's record has for them."""
    return {
        notebooks.grade_id(cell) or cell.get("id") or f"cell-{place}": cell
        for place, cell in enumerate(book["cells"])
    }


def as_entry(label: str, book: Json) -> Entry:
    """The notebook as a file of a download. The same work always gives the same bytes."""
    content = json.dumps(book, indent=1, sort_keys=True).encode() + b"\n"
    return Entry(label, lambda: content)


def _filled(stub: str, work: CellWork) -> str:
    """An answer cell's text, from its answers or from the whole of it."""
    if isinstance(work, str):
        return work
    lines = stub.split("\n")
    for name, value in work.items():
        places = [n for n, line in enumerate(lines) if re.match(rf"{re.escape(name)} *=", line)]
        at = places[0] if places else len(lines)
        lines[at : at + 1] = [f"{name} = {value}"]
    needs_library = any(value.startswith("rs.") for value in work.values())
    return "\n".join(["import ratestd_helpers as rs", *lines] if needs_library else lines)
