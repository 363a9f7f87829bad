"""Finding a notebook's paper: its unit's questions, as its instructor has set them."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ... import keys
from ...authoring import PUBLISHED, own_test
from ...authoring.additions import Additions
from ...errors import RatestdError, suggest
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Paper, Question, Written
from ...materials import UNITS
from .rewording import Words

HEADING = re.compile(r"(?m)^#+ +Question +(\w+)")


@dataclass(frozen=True)
class Contents:
    """What a notebook's cells ask. Its questions are by their ids, in the notebook's order."""

    points: Mapping[str, float | None]  # None where the cell does not say
    numbers: Mapping[str, str] = field(default_factory=dict)  # as the headings have them
    written: Collection[str] = ()
    words: Mapping[str, Words] = field(default_factory=dict)  # of the reworded questions

    @classmethod
    def of(cls, cells: Iterable[Json]) -> "Contents":
        points: dict[str, float | None] = {}
        numbers: dict[str, str] = {}
        written: list[str] = []
        words: dict[str, Words] = {}
        number = ""
        for cell in cells:
            if notebooks.is_answer(cell) and notebooks.is_graded(cell):
                written.append(notebooks.grade_id(cell))
            elif cell["cell_type"] == "markdown":
                number = [number, *HEADING.findall(cell["source"])][-1]
            elif name := question_named(cell, "award") or question_named(cell, "check"):
                points.setdefault(name, as_points(notebooks.nbgrader_metadata(cell).get("points")))
                numbers.setdefault(name, number)
                number = ""
                if own := Words.in_cell(cell):
                    words[name] = own
        return cls(points, numbers, written, words)


def question_cells(cells: Sequence[Json]) -> dict[str, tuple[int, Json]]:
    """For each question that has a heading, the place of the cell with that, and its check."""
    found: dict[str, tuple[int, Json]] = {}
    headed = None
    for place, cell in enumerate(cells):
        if cell["cell_type"] == "markdown":
            headed = place if HEADING.search(cell["source"]) else headed
        elif name := question_named(cell, "award") or question_named(cell, "check"):
            if headed is not None:
                found.setdefault(name, (headed, cell))
            headed = None
    return found


def as_points(value: object) -> float | None:
    """A number of points from a notebook's metadata, or None if it is not one."""
    return value if isinstance(value, int | float) and 0 <= value < math.inf else None


def question_named(cell: Json, call: str) -> str:
    """The id in a test cell's call of rs.check or rs.award."""
    found = re.search(rf"""^[^#\n]*\brs\.{call}\( *["'](\w+)["']""", cell["source"], re.MULTILINE)
    return found[1] if found and notebooks.is_graded(cell) and not notebooks.is_answer(cell) else ""


def find_paper(
    unit: str | None, version: str, added: Additions, contents: Contents | None = None
) -> Paper:
    """The paper of a notebook of this unit, on this version. Every score starts from here.

    An added question replaces any with its id. With `contents`, the paper asks just what the
    notebook asks, for the points that it gives. A kernel sees no cells, and passes none.
    """
    is_ours = bool(unit) and unit != added.unit
    if unit and is_ours:
        paper = keys.paper(unit, version)
    elif added.test:
        paper = own_test.paper(added.test, version)
    else:
        is_personal = version != PUBLISHED or added.pass_mark is not None
        paper = Paper(added.unit, [], [], added.pass_mark, version if is_personal else "")
    if contents is None:
        return _with_additions(paper, added) if added.questions else paper

    written = [each for each in map(paper.find, contents.written) if isinstance(each, Written)]
    asked = _as_asked(_with_additions(replace(paper, written=written), added), contents, version)
    if (is_ours or added.test) and paper.pass_mark:
        return replace(asked, pass_mark=pass_mark_for(paper, _worth(asked.questions)))
    return asked


def pass_mark_for(test: Paper, points: float) -> float:
    """The test's pass mark, in proportion to the points that are asked."""
    return round((test.pass_mark or 0) * (points / _worth(test.questions)), 2)


def reworded(paper: Paper, words: Mapping[str, Words]) -> Paper:
    """The paper in an instructor's words. A retake asks those questions as at first."""

    def in_words(question: Question) -> Question:
        if question.id not in words:
            return question
        if question.wording and paper.unit in UNITS:
            first = keys.as_first_asked(paper.unit, paper.version).find(question.id)
            if isinstance(first, Question):
                question = replace(first, points=question.points, number=question.number)
        return words[question.id].put_into(question)

    return replace(paper, questions=list(map(in_words, paper.questions))) if words else paper


def find_question(
    question_id: str, unit: str | None, version: str, added: Additions
) -> tuple[Paper, Question | Written]:
    """A question and its paper. Ids are unique over the course, so its unit need not be known."""
    own = find_paper(unit, version, added)
    if found := own.find(question_id):
        return own, found
    if other := _unit_of(question_id):
        return find_question(question_id, other, version, added)
    papers = [own] if own.questions else map(keys.paper, UNITS)
    nearby = [each.id for paper in papers for each in paper.questions]
    raise RatestdError(
        f"There is no question called {question_id!r}. {suggest(question_id, nearby)}"
    )


def _unit_of(question_id: str) -> str | None:
    return next((unit for unit in UNITS if keys.paper(unit).find(question_id)), None)


def _numbered(paper: Paper) -> list[Question]:
    """The questions with their numbers fixed, so that they keep them in another paper."""
    return [replace(each, number=paper.number(each)) for each in paper.questions]


def _with_additions(paper: Paper, added: Additions) -> Paper:
    given: list[Question | Written] = [*_numbered(paper), *paper.written, *added.questions]
    everything = {each.id: each for each in given}.values()
    return replace(
        paper,
        questions=[each for each in everything if isinstance(each, Question)],
        written=[each for each in everything if isinstance(each, Written)],
        tables=[*paper.tables, *added.tables.values()],
    )


def _as_asked(paper: Paper, contents: Contents, version: str) -> Paper:
    """The paper with just the notebook's questions, under its own numbers and for its points."""
    for name in contents.points:
        if not paper.find(name) and (unit := _unit_of(name)):  # it was copied from another unit
            other = keys.paper(unit, version)
            theirs = [q for q in [*other.retired, *_numbered(other)] if not paper.find(q.id)]
            tables = [*paper.tables, *other.tables]
            paper = replace(paper, retired=[*theirs, *paper.retired], tables=tables)
    asked = paper.as_released(contents.points)
    questions = [
        replace(
            question,
            points=question.points if (points := contents.points[question.id]) is None else points,
            number=contents.numbers.get(question.id) or question.number,
        )
        for question in asked.questions
        if question.id in contents.points
    ]
    return reworded(replace(asked, questions=questions), contents.words)


def _worth(questions: Sequence[Question]) -> float:
    return sum(each.points for each in questions if not each.is_hidden)
