"""nbgrader's cells for a question that was written as plain text, and for a unit of such."""

import json
from urllib.parse import unquote

from ...authoring.plain_text.packing import pack
from ...authoring.plain_text.questions import Plain
from ...formats.notebooks import Json, mapping
from ...marking import Choice, Choices, TrueFalse

_SOLUTION = ("### BEGIN SOLUTION", "### END SOLUTION")
_HIDDEN = ("### BEGIN HIDDEN TESTS", "### END HIDDEN TESTS")
_IN_PYTHON = {
    Choice: "a letter in quotes",
    Choices: "letters in quotes",
    TrueFalse: "True or False",
}


def names_used(plain: Plain) -> set[str]:
    """Its cells' ids, and its answers' names."""
    return {plain.name, f"{plain.name}_answer", *plain.notes}


def cells_of(plain: Plain, typed: Json, is_test: bool) -> list[Json]:
    """The cells that take the place of the one that the instructor typed."""
    tags = typed["metadata"].get("tags")
    text = _cell("markdown", typed.get("id") or f"{plain.name}-text", plain.text)
    # A picture that only the solution shows stays behind.
    attached = mapping(typed.get("attachments")).items()
    if shown := {name: data for name, data in attached if name in unquote(plain.text)}:
        text["attachments"] = shown
    if plain.question:
        answer = _cell("code", f"{plain.name}_answer", _answer_code(plain))
        check = _cell("code", plain.name, _check_code(plain, is_test))
        _grade_as(answer, solution=True)
        _grade_as(check, grade=True, locked=True, points=plain.points)
        cells = [text, answer, check]
    else:
        writing = _cell("markdown", plain.name, "\n".join(_between(_SOLUTION, plain.model)))
        _grade_as(writing, grade=True, solution=True, points=plain.points)
        cells = [text, writing]
    for cell in cells if isinstance(tags, list) else ():
        cell["metadata"]["tags"] = [tag for tag in tags if tag != "part" or cell is text]
    return cells


def set_up_cell(unit: str, pass_mark: float | None) -> Json:
    passing = "" if pass_mark is None else f", pass_mark={pass_mark:g}"
    quoted = json.dumps(unit, ensure_ascii=False)  # the unit is later found by its double quotes
    lines = ["import ratestd_helpers as rs", f"rs.authoring.add_unit({quoted}{passing})"]
    cell = _cell("code", "set_up", "\n".join([*lines, f"rs.begin({quoted})"]))
    _grade_as(cell, locked=True)
    return cell


def score_cell() -> Json:
    return _cell("code", "the-score", "rs.score()")


def _answer_code(plain: Plain) -> str:
    assert plain.question
    gaps = []
    solved = []
    for name, kind in plain.question.answers.items():
        note = plain.notes[name]
        note += _IN_PYTHON.get(type(kind), "" if note.split(": ")[-1] else "a number")
        gaps.append(f"{name} = ...  # {note}")
        solved.append(f"{name} = {kind.typed}")
    return "\n".join([*gaps, *_between(_SOLUTION, *solved)])


def _check_code(plain: Plain, is_test: bool) -> str:
    assert plain.question
    guide = [
        "@authoring.add_question",
        "def guide():",
        "    from ratestd_helpers.authoring.plain_text.packing import unpack",
        f'    return unpack("{pack(plain.question)}")',
    ]
    lines = [
        "import ratestd_helpers as rs",
        "from ratestd_helpers import authoring",
        *(_between(_HIDDEN, *guide) if is_test else guide),
        f'rs.check("{plain.name}")',
        *_between(_HIDDEN, f'assert rs.award("{plain.name}")'),
    ]
    return "\n".join(lines)


def _between(markers: tuple[str, str], *lines: str) -> list[str]:
    return [markers[0], *lines, markers[1]]


def _cell(kind: str, cell_id: str, source: str) -> Json:
    cell: Json = {"cell_type": kind, "id": cell_id, "metadata": {}, "source": source}
    return cell | {"execution_count": None, "outputs": []} if kind == "code" else cell


def _grade_as(cell: Json, **settings: float) -> None:
    unset = dict.fromkeys(("grade", "locked", "solution", "task"), False)
    cell["metadata"]["nbgrader"] = unset | {"grade_id": cell["id"], "schema_version": 3} | settings
