"""A learner who used the forms is told of their answers by the boxes' labels."""

import shutil

import pytest
from support import POST_TEST, cell_named, filled, notebook, ratestd, save

from ratestd_helpers import keys
from ratestd_helpers.marking import wording
from ratestd_helpers.marking.plain import TypedNumber
from ratestd_helpers.materials import UNITS, notebook_in
from ratestd_helpers.notebook.lesson.labels import Labels


def of_unit(unit):
    paper, book = keys.paper(unit), notebook("release", unit)
    stubs = [cell_named(book, f"{each.id}_answer").source for each in paper.questions]
    return paper, Labels(
        zip(map(paper.label, paper.questions), paper.questions, stubs, strict=True)
    )


def told(unit, name, **typed):
    paper, labels = of_unit(unit)
    answers = dict.fromkeys(paper.kinds, ...) | {n: TypedNumber(t) for n, t in typed.items()}
    verdicts = paper.mark(question := paper.find(name), answers).verdicts
    return [labels.worded(line, question) for line in wording.answer_lines(verdicts)]


def test_a_line_has_its_boxs_label_and_a_carried_slip_names_its_box():
    lines = told(UNITS[2], "arizona_worksheet", arizona_under_1="775.7", arizona_1_4="1616.6")
    assert lines[1].startswith("✗ Ages 1-4: 1,616.6.")
    assert lines[2] == "Arizona's total: Not answered."
    (line,) = told(UNITS[2], "arizona_adjusted", arizona_total="10776.7", arizona_adjusted="10.78")
    paper = keys.paper(UNITS[2])
    assert line.startswith("Read as 10.78.")
    assert f"“{paper.label(paper.find('arizona_worksheet'))}, Arizona's total”" in line


@pytest.mark.parametrize("unit", [POST_TEST, UNITS[9]])
def test_no_name_from_python_is_left_in_a_tests_result(unit):
    paper = keys.paper(unit)
    for question in paper.questions:
        lines = told(unit, question.id, **dict.fromkeys([*paper.kinds][::2], "7 × 3"))
        assert lines and not [name for name in paper.kinds if name in " ".join(lines)]


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ('alaska_adjusted = rs.typed("5,8 <b>")  # a note', "5,8 <b>"),
        ("alaska_adjusted = 5.8", None),
        ('alaska_adjusted = rs.typed("5.8") * 2', None),
        ('alaska_adjusted = rs.typed("5.8")\nmine = 1', None),
        ('alaska_adjusted = rs.typed("5.8")\nprint("Hello")', None),
    ],
)
def test_only_what_a_form_wrote_is_shown_without_its_code(source, shown):
    paper, labels = of_unit(UNITS[2])
    assert labels.as_typed(source, paper.find("alaska_adjusted")) == shown


def test_the_feedback_shows_a_forms_answers_as_they_were_typed(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    answers = {"a_adjusted": 'rs.typed("76 ÷ 6 <b>")', "test_1a": '"b, d"', "b_young": "3"}
    save(filled(POST_TEST, answers), notebook_in(course / "submitted" / "ada", POST_TEST))
    assert ratestd("grade", POST_TEST, cwd=course).returncode == 0
    page = (course / "feedback" / "ada" / POST_TEST / f"{POST_TEST}.html").read_text("utf-8")
    assert "Community A: 76 ÷ 6 &lt;b&gt;" in page and "(b), (d)" in page
    assert "a_adjusted" not in page and "b_young = 3" in page
