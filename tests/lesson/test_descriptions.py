"""What the lesson view is told of each unit, and how the library reads what the forms write."""

import json
import re
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import notebook

from ratestd_helpers import keys
from ratestd_helpers.marking import plain
from ratestd_helpers.materials import EXTENSION, UNITS
from ratestd_helpers.notebook.scoring.typed_cells import read_cell


def described(unit):
    return json.loads((EXTENSION / "units" / f"{unit}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("unit", UNITS)
def test_each_question_has_a_form_and_the_page_gets_no_key(unit):
    description, paper = described(unit), keys.paper(unit)
    text = json.dumps(description["questions"], ensure_ascii=False)
    for question in paper.questions:
        form = description["questions"][question.id]
        assert [answer["name"] for answer in form["answers"]] == list(question.answers)
        assert not any(each in text for each in [*question.hints, question.solution] if each)
        assert not (form["inPython"] and question.points and unit in UNITS[:6])
    assert '"right"' not in text and '"key"' not in text


@pytest.mark.parametrize("unit", UNITS[:5])
def test_each_core_lesson_has_something_to_move_and_teaches_no_python(unit):
    description = described(unit)
    outputs = [each for cell in description["cells"].values() for each in cell.get("outputs", [])]
    assert any("explorer" in each for each in outputs) and not description["teachesPython"]


@pytest.mark.parametrize("unit", UNITS)
def test_the_text_explains_no_code_that_the_view_hides(unit):
    roles = {source: each["role"] for source, each in described(unit)["cells"].items()}
    for text, code in pairwise(notebook("release", unit).cells):
        if text.cell_type == "markdown" and roles.get(code.source.strip()) == "shown":
            assert not [each for each in re.findall("`(.+?)`", text.source) if each in code.source]


arithmetic = st.recursive(
    st.sampled_from(["3", "0.25", "1_000", "1e3", "earlier", "0", 'rs.typed("2 × 4")']),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*/,"), inner),
    max_leaves=6,
)


@given(arithmetic)
def test_reading_a_cell_gives_what_running_it_gives_or_declines(expression):
    source = f"import ratestd_helpers as rs\nanswer = {expression}  # a note"
    if (read := read_cell(source, {"earlier": 7})).is_whole:
        exec(source, names := {"earlier": 7})
        assert plain.plain(read.names["answer"]) == plain.plain(names["answer"])


@pytest.mark.parametrize(
    "source",
    [
        "a = open(1)",
        "a = 9**9**9",
        "a = 'x' * 10",
        "import os",
        "a = rs.typed(b)",
        "rs = 1",
        "a =",
    ],
)
def test_code_is_never_read_as_an_answer(source):
    assert not read_cell(source, {}).is_whole
