"""An assignment's master notebooks, made from source/ by nbgrader's own preprocessors."""

import json
from copy import deepcopy
from pathlib import Path

import nbformat
from nbgrader.converters import GenerateAssignment
from nbgrader.preprocessors import SaveCells

from .. import stored
from ..errors import RatestdError
from ..formats import copies, notebooks
from ..materials import UNITS
from ..notebook.scoring.guide import MarkingGuide
from ..notebook.scoring.master import Master, MasterCell
from ..notebook.scoring.paper import question_named
from ..notebook.scoring.source import expanded
from . import releases
from .amendments import Amendments
from .course import LOG, Course
from .own_questions import OwnQuestions


def masters(course: Course, assignment: str) -> list[Master]:
    """The assignment's masters. It must have at least one."""
    folder = course.path("source", assignment)
    for placeholder in folder.glob(".*.icloud"):
        stored.refuse_if_in_the_cloud(folder / placeholder.stem.removeprefix("."))
    if not (paths := master_files(course, assignment)):
        raise RatestdError(f"{folder} has no notebook. Put the assignment's master there.")
    return [_master(course, assignment, path) for path in paths]


def master_files(course: Course, assignment: str) -> list[Path]:
    """The notebooks in the assignment's source folder, without stray copies of them."""
    folder = course.path("source", assignment)
    return copies.notebooks_in(folder, releases.names(course, assignment))


def _master(course: Course, assignment: str, path: Path) -> Master:
    """Read one master, and work out how each of its cells is released."""
    generate = GenerateAssignment(coursedir=course.directory, config=course.config, log=LOG)
    resources = course.resources(assignment, path.stem) | {"metadata": {"path": str(path.parent)}}
    try:
        content = expanded(notebooks.parse(path.read_bytes())[0], path)
        saved_ids = {cell.get("id") for cell in content["cells"]}
        book = nbformat.reads(json.dumps(content), as_version=4)
        for cell in book.cells:
            cell.metadata["solution"] = cell.source
        whole = book
        for step in course.configured(generate.preprocessors):
            if isinstance(step, OwnQuestions):
                step.checks = False
            if isinstance(step, SaveCells):  # here nbgrader would store the cells that it grades by
                whole = deepcopy(book)
            else:
                book, resources = step(book, resources)
    except (RatestdError, OSError):
        raise
    except notebooks.NotANotebook as problem:
        remedy = "Put it back from a backup."
        if path.stem in UNITS:
            remedy += " If you never edited it, delete it and run `ratestd init .` for a new one."
        raise RatestdError(f"The master {path} {problem}. {remedy}") from None
    except Exception as problem:
        raise RatestdError(
            f"The master {path} cannot be used: {(str(problem) or repr(problem)).splitlines()[0]}. "
            f"Run `nbgrader generate_assignment {assignment} --force` to see more."
        ) from None
    originals = []
    for number, (cell, released) in enumerate(zip(whole.cells, book.cells, strict=True)):
        solution = cell.metadata.pop("solution", cell.source)
        own_id = cell.get("id") if cell.get("id") in saved_ids else ""
        cell["id"] = own_id or f"master-{number}"
        originals.append(
            MasterCell(
                cell, number, own_id, released.source, solution, question_named(cell, "award")
            )
        )
    accepted = Amendments.of(course, assignment).accepted()
    return Master(
        path.stem,
        json.loads(json.dumps(whole.metadata)),
        originals,
        MarkingGuide(whole.cells, path.parent, accepted=accepted),
        path.parent,
        releases.released(course, assignment, path.stem),
    )
