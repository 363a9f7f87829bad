"""Who the class report says needs help, and what a student's feedback shows beside a question."""

import html
import re
import shutil
from dataclasses import replace

import pytest
from support import cell_named, filled, on_version, save, typed_key
from term import KEY, UNIT, WRITTEN, Term, canvas, on_canvas, work
from test_answer_sheet import TEST, Typist

from ratestd_helpers import keys
from ratestd_helpers.classroom import markup
from ratestd_helpers.classroom.pages import asked
from ratestd_helpers.grading.course import Course
from ratestd_helpers.grading.masters import masters
from ratestd_helpers.grading.outline import outline
from ratestd_helpers.materials import notebook_in

PAPER = keys.paper(UNIT)


def words(page):
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*</style>|<[^>]*>", " ", page)).split())


def card(page, question, unit=UNIT):
    return re.search(rf'(?s)id="q{unit}-{question}".*?</section>', page)[0]


def report(term, unit=UNIT):
    return (term.root / "reports" / f"{unit}.html").read_text("utf-8")


def crude(name):
    return next(str(m.values[0]) for m in PAPER.kinds[name].mistakes if m.name == "crude rate")


@pytest.fixture(scope="module")
def lesson(new_course, tmp_path_factory):
    """Ada errs once, Bo repeats a mistake, Cy answers little, and Di hands in nothing."""
    term = Term(new_course, tmp_path_factory.mktemp("pages") / "course")
    with term.editing() as book:
        asking = next(cell for cell in book.cells if cell.source.startswith("### Question 3 "))
        asking.source = asking.source.replace("North Carolina", "our own <state>", 1)
        cell = cell_named(book, WRITTEN)
        cell.source = cell.source.replace("Gives the steps", "Lists the steps")
    books = {
        "ada": work(arizona_55_64="1"),
        "bo": work(**{name: crude(name) for name in ("arizona_adjusted", "alaska_adjusted")}),
        "cy": filled(UNIT, {"closest_standard": KEY["closest_standard"]}),
    }
    files = {on_canvas(login): book for login, book in books.items()}
    term.collect(files, canvas([*books, "di"]))
    term.run("grade", "02")
    comment = "**Why** is it fair?\n\n- 3*4*5 <img src=x onerror=f()>\n- [a](javascript:f())"
    term.mark("ada", 1, comment)
    term.mark("bo", 2)
    term.rows()
    return term


def test_the_report_names_who_needs_help_and_with_what(lesson):
    section = re.search(r"(?s)Who needs help.*?<h2>", report(lesson))[0]
    listed, better = map(words, section.split("who did better"))
    assert "(2)" in listed and "Handed in nothing (1) Orr, Di" in listed and "70%" in listed
    assert "Fenn, Cy cy 1 of 25" in listed
    assert re.search(r"Left \d+ of \d+ questions blank", listed)
    assert "Repeated crude rate , in question 11 , question 13" in better and "Marsh" in better
    assert PAPER.find("arizona_adjusted").skill.section in better
    assert "Quill" not in section


def test_the_report_has_each_questions_own_wording_and_options(lesson):
    text = words(report(lesson).partition("Each question")[2])
    assert "two counties of our own <state>" in text and "Find Alaska's adjusted rate." in text
    assert all(option.text in text for option in PAPER.kinds["closest_standard"].options)


def test_options_that_only_the_form_shows_are_added_to_the_wording(lesson):
    items = outline(masters(Course.at(lesson.root), UNIT))
    item = next(each for each in items if each.marked.grade_id == "closest_standard")
    bare = replace(item, wording=replace(item.wording, released="### Question\n\nWhich?"))
    for each in (item, bare):
        assert [asked.prompt(each).count(f"** {option}") for option in item.options] == [1] * 3


def test_a_question_that_lost_points_has_the_table_that_it_rests_on(lesson):
    assert "Death rates, and the standard million" in card(lesson.page("ada"), "arizona_55_64")
    page = lesson.page("cy")
    assert "One year in two towns" in card(page, "towns_adjusted")  # from the section before
    assert "Worksheet for Alaska" in card(page, "alaska_worksheet")
    assert "Worksheet for Alaska" not in card(page, "arizona_worksheet")
    assert "Worksheet for Alaska" not in card(page, "explain_method")  # which is on the towns
    assert set(re.findall(r'href="#(.*?)"', page)) <= set(re.findall(r' id="(.*?)"', page))


def test_a_comment_is_markdown_that_can_run_nothing(lesson):
    written = card(lesson.page("ada"), WRITTEN)
    assert "<strong>Why</strong>" in written and "<li>3*4*5 &lt;img" in written
    assert "<img" not in written and "javascript:" not in written


@pytest.mark.parametrize("typed", ["3*4*5", "(1+2)*3*(4+5)", "0.03 * 100 * 2", "2*3 and 4*5"])
def test_a_multiplication_keeps_its_stars(typed):
    assert markup.as_html(f"*So* {typed}", links=False) == f"<p><em>So</em> {typed}</p>\n"


def test_writing_that_lost_points_gets_the_masters_guide_and_no_model_answer(lesson):
    for student, lost in [("ada", True), ("bo", False), ("cy", True)]:
        page = lesson.page(student)
        assert ("Lists the steps" in page) == lost
        assert "Choose one standard population for both towns" not in page


@pytest.fixture
def exam(new_course, tmp_path):
    term = Term(new_course, tmp_path / "course")
    for step in ("source", "release"):
        shutil.copytree(new_course / step / TEST, term.root / step / TEST)
    return term


def test_each_student_sees_the_tables_of_their_own_version(exam):
    for login in ("ada", "bo"):
        book = on_version(filled(TEST, typed_key(TEST, "published")), login)
        save(book, notebook_in(exam.root / "submitted" / login, TEST))
    exam.run("grade", "05")
    for login in ("ada", "bo"):
        page = (exam.root / "feedback" / login / TEST / f"{TEST}.html").read_text("utf-8")
        shown = words(card(page, "test_3b", TEST)).split()
        assert all(f"{n:,.0f}" in shown for n in keys.tables(TEST, login)["communities"]["at_risk"])


def test_a_paper_script_is_told_nothing_of_a_screen(term):
    typist = Typist(term, UNIT, [("ada", "Ada")])
    typist.type(2, arizona_adjusted="123", alaska_adjusted="-", million_85_plus="4 to 5")
    typist.collect()
    term.run("grade", "02")
    term.mark("ada", 1)
    term.rows()
    text = words(term.page("ada"))
    assert "copied from your paper" in text and "Marking guide" in text
    assert not re.findall(r"(?i)\b(notebook|cell|type|python|slider|your file|the check)\b", text)
