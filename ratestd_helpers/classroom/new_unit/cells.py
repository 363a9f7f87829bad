"""The cells of a generated master, as nbgrader's Create Assignment panel would leave them."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict

from ...authoring.case_study.case import FORMAT, Case
from ...formats.notebooks import Json
from ...marking import Choice, Kind, Number, Question, Written
from ...notebook.scoring.stated import in_points

BEGIN = "### BEGIN SOLUTION"
END = "### END SOLUTION"
_IMPORT = "import ratestd_helpers as rs"


def escaped(words: str) -> str:
    """Words from a table, so that Markdown shows them as they are."""
    return re.sub(r"([\\`*_\[\]<>$|~&#])", r"\\\1", words)


def literal(value: object) -> str:
    """A text, a number or a list of them, as Python reads it."""
    return json.dumps(value, ensure_ascii=False)


def markdown(*paragraphs: str, tag: str = "") -> Json:
    """A cell of these paragraphs. An empty one is left out."""
    source = "\n\n".join(filter(None, paragraphs))
    return {"cell_type": "markdown", "metadata": {"tags": [tag]} if tag else {}, "source": source}


def code(source: str, tag: str = "") -> Json:
    return markdown(source, tag=tag) | {"cell_type": "code", "execution_count": None, "outputs": []}


def for_nbgrader(cell: Json, name: str, is_answer: bool, points: float | None = None) -> Json:
    """The cell with its id. Any but an answer is read-only."""
    nbgrader: Json = {
        "grade": points is not None,
        "grade_id": name,
        "locked": not is_answer,
        "schema_version": 3,
        "solution": is_answer,
        "task": False,
    }
    if points is not None:
        nbgrader["points"] = points
    return cell | {"id": name, "metadata": cell["metadata"] | {"nbgrader": nbgrader}}


def set_up(case: Case, name: str) -> Json:
    """The first code cell. It holds the numbers, so that the notebook needs no other file."""
    fields = {"format": FORMAT, "fingerprint": case.fingerprint, **asdict(case)}
    del fields["unit"]
    lines = [
        _IMPORT,
        "",
        f"rs.authoring.add_unit({literal(name)})",
        f"rs.begin({literal(name)})",
        "# The text was written for these numbers. For others, run ratestd new-unit again.",
        "case = rs.authoring.add_case(",
        *(f"    {field}={literal(value)}," for field, value in fields.items()),
        ")",
    ]
    return for_nbgrader(code("\n".join(lines)), "set_up", is_answer=False)


def question(asked: Question, wording: str, boxes: Sequence[str] = ()) -> list[Json]:
    """A question's text, answer cell and check. `boxes` has `Label: unit` for each number."""
    worth = in_points(asked.points)
    heading = f"### Question {asked.number} ({'a prediction' if asked.is_prediction else worth})"
    options = [
        f"- **({letter})** {escaped(option.text)}"
        for kind in asked.answers.values()
        if isinstance(kind, Choice)
        for letter, option in zip(kind.letters, kind.options, strict=True)
    ]
    notes = zip(asked.answers, boxes or ["a letter in quotes"], strict=True)
    answer = [
        *(f"{name} = ...  # {note}" for name, note in notes),
        BEGIN,
        *(f"{name} = {_solved(kind)}" for name, kind in asked.answers.items()),
        END,
    ]
    return [
        markdown(heading, wording, "\n".join(options)),
        for_nbgrader(code("\n".join(answer)), f"{asked.id}_answer", is_answer=True),
        check(asked, _guide(asked.id)),
    ]


def check(asked: Question, opening: str = _IMPORT) -> Json:
    """The cell that checks a question and awards its points."""
    cell = code(check_code(asked, opening))
    return for_nbgrader(cell, asked.id, is_answer=False, points=asked.points)


def check_code(asked: Question, opening: str = _IMPORT) -> str:
    """The code that checks a question and awards its points, after the code in `opening`."""
    lines = [
        opening,
        f'rs.check("{asked.id}")',
        "### BEGIN HIDDEN TESTS",
        f'assert rs.award("{asked.id}")',
        "### END HIDDEN TESTS",
    ]
    return "\n".join(lines)


def written(asked: Written, wording: str) -> list[Json]:
    """A written answer's cells. The model is Markdown already."""
    heading = f"### In your own words ({asked.points} points, marked by you or your instructor)"
    guide = "\n".join(f"- {item}" for item in asked.guide)
    model = markdown(f"{BEGIN}\n{asked.model}", "One point for each:", f"{guide}\n{END}")
    return [
        for_nbgrader(code(_guide(asked.id)), f"{asked.id}_guide", is_answer=False),
        markdown(heading, wording),
        for_nbgrader(model, asked.id, is_answer=True, points=asked.points),
        code(f'rs.solution("{asked.id}")'),
    ]


def notebook(cells: Sequence[Json]) -> Json:
    kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
    return {
        "cells": [{"id": f"cell-{number}"} | cell for number, cell in enumerate(cells, 1)],
        "metadata": {"kernelspec": kernel, "language_info": {"name": "python"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }


def _guide(question_id: str) -> str:
    return (
        f"{_IMPORT}\n"
        "@rs.authoring.add_question\n"
        "def guide(case):\n"
        f'    return rs.authoring.case_study.question(case, "{question_id}")'
    )


def _solved(kind: Kind) -> str:
    """The master's own answer: a letter, or the last line of the working."""
    if not isinstance(kind, Number):
        return kind.typed
    working = kind.sums[-1].partition(" = ")[0]
    return working.replace(",", "").replace("×", "*").replace("÷", "/")
