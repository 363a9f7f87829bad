"""The master that a learner's own notebook is scored on: the notebook as it was given to them."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cache
from pathlib import Path

from ..authoring.additions import Additions
from ..formats import notebooks
from ..formats.notebooks import Json
from ..marking import Question
from ..marking.hidden import Unjudged
from ..materials import UNITS, VERSION, editions
from ..notebook.scoring import class_edits
from ..notebook.scoring.guide import MarkingGuide, adds_anything, unit_begun
from ..notebook.scoring.master import Edition, Master, edition_of, most_like
from ..notebook.scoring.paper import Contents, as_points, question_named
from .workspace import blank


def master_of(path: Path, unit: str, may_run: bool) -> Master:
    """The edition that the notebook was begun in, with its instructor's edits.

    An added question's guide is code in the file. Unless that `may_run`, the question is taken
    from the notebook's metadata, and is left out of the paper if it is not there as data.
    """
    book = notebooks.read(path)
    edition = most_like(book, _editions(unit))
    metadata = {**edition["metadata"], **book["metadata"]}
    cells = _with_own_cells(edition["cells"], book["cells"], unit, metadata)
    cells = _with_points(cells, class_edits.points_in(metadata, path))
    contents = Contents.of(cells)
    shown = Contents.of(book["cells"])
    contents = replace(contents, numbers=shown.numbers, words={**contents.words, **shown.words})
    stored = None
    if not may_run:
        stored = class_edits.additions_in(metadata, path) or Additions()
        if unit not in UNITS:
            stored.unit = unit
        lacking = _not_data(cells, stored)
        points = {name: each for name, each in contents.points.items() if name not in lacking}
        contents = replace(contents, points=points)
    guide = MarkingGuide(cells, path.parent, contents=contents, stored=stored)
    given = {"cells": cells, "metadata": edition["metadata"] or book["metadata"]}
    master = Master.of_release(unit, given, path.parent, guide)
    return replace(master, released=[_what_counts(cells, book)])


@cache
def _editions(unit: str) -> list[Json]:
    """The class's own copy, on its site or from its zip, and then those that came with ratestd."""
    paths = dict.fromkeys([blank(unit), *(editions(unit) if unit in UNITS else ())])
    return [notebooks.read(path) for path in paths if path.is_file()]


def _with_own_cells(
    edition: Sequence[Json], notebook: Sequence[Json], unit: str, metadata: Json
) -> list[Json]:
    """The edition's cells, with those of nbgrader's that the instructor added or edited."""
    ours = {notebooks.grade_id(cell) for book in _editions(unit) for cell in book["cells"]}
    edited = class_edits.own_cells_in(metadata)
    cells = list(edition)
    after = -1
    for cell in notebook:
        if not (name := notebooks.grade_id(cell)):
            continue
        names = [notebooks.grade_id(each) for each in cells]
        if name in names:
            after = names.index(name)
            is_edited = cell["source"].strip() in edited or adds_anything(cell["source"])
            if is_edited and not notebooks.is_answer(cells[after]):
                cells[after] = _as_given(cell)
        elif name not in ours:
            after += 1
            cells.insert(after, _as_given(cell))
    return cells


def _as_given(cell: Json) -> Json:
    """An instructor's cell from the learner's file, without any answer of the learner's."""
    points = as_points(notebooks.nbgrader_metadata(cell).get("points"))
    given = _worth(cell, points or 0)
    return {**given, "source": ""} if notebooks.is_answer(cell) else given


def _worth(cell: Json, points: float) -> Json:
    metadata = deepcopy(cell["metadata"])
    metadata["nbgrader"]["points"] = points
    return {**cell, "metadata": metadata}


def _with_points(cells: Sequence[Json], changed: dict[str, float | None]) -> list[Json]:
    """Without the questions that were removed, and with the points that were changed."""
    kept = []
    for cell in cells:
        name = question_named(cell, "check") or notebooks.grade_id(cell)
        if name not in changed:
            kept.append(cell)
        elif (points := changed[name]) is not None:
            kept.append(_worth(cell, points))
    return kept


def _not_data(cells: Sequence[Json], stored: Additions) -> set[str]:
    """The added questions that only their guides can judge."""
    questions = [each for each in stored.questions if isinstance(each, Question)]
    added = {question_named(cell, "check") for cell in cells if adds_anything(cell["source"])}
    unjudged = {
        question.id
        for question in questions
        if any(isinstance(kind, Unjudged) for kind in question.answers.values())
    }
    return unjudged | (added - {question.id for question in questions})


def _what_counts(cells: Sequence[Json], book: Json) -> Edition:
    """The cells whose loss a learner is told of. Any other may have gone with a question."""
    counted: list[Json] = []
    answers: list[Json] = []
    for cell in cells:
        if notebooks.grade_id(cell) == VERSION or unit_begun(cell["source"]):
            counted.append(cell)
        elif notebooks.is_answer(cell):
            answers.append(cell)
        elif question_named(cell, "check"):
            if notebooks.nbgrader_metadata(cell).get("points"):
                counted += [*answers[-1:], cell]
            answers = []
    present = edition_of(book).keys()
    kept = {key: text for key, text in edition_of({"cells": cells}).items() if key in present}
    return kept | edition_of({"cells": counted})
