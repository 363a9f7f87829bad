"""The questions in plain text of docs/authoring.md, through each of an instructor's commands."""

import json
import re
import shutil
import subprocess
import zipfile

import nbformat
import pytest
from authoring.page import PLAIN, PLAIN_UNIT, follow, steps
from classroom import moodle_quiz
from nbgrader.api import Gradebook
from support import POST_TEST, ROOT, nbgrader, notebook, python, save
from term import Term

from ratestd_helpers.materials import notebook_in

pytestmark = pytest.mark.slow
LESSON, WEEK = "01-when-to-adjust", "week-3"
RIGHT = {"age_in_screening": '"b"', "parish_rate": "6.75", "proves_harm": "False"}
RIGHT |= {"factory_expected": "24", "factory_smr": "1.25"}
WRONG = {"age_in_screening": '"a"', "parish_rate": "22.1", "proves_harm": "True"}
WRONG |= {"factory_expected": "24", "factory_smr": "0.8"}
SECRETS = (
    r"6\.75|21 \+ 33|averages the two|what is counted|tied to both|\[x\]|unpack|unweighted mean\)"
)
SECRETS += r"|Smoking, or|Names the healthy|8 \+ 16"


class Course(Term):
    def __init__(self, template, folder):
        self.root = shutil.copytree(template, folder)

    def hand_in(self, unit):
        for student, typed in (("right", RIGHT), ("wrong", WRONG)):
            book = notebook("release", unit, self.root)
            for cell in book.cells:
                for name, text in typed.items():
                    cell.source = cell.source.replace(f"{name} = ...", f"{name} = {text}")
            save(book, notebook_in(self.root / "submitted" / student, unit))

    def points(self, unit, *names):
        with Gradebook(f"sqlite:///{self.root / 'gradebook.db'}") as gradebook:
            return [
                sum(gradebook.find_grade(name, unit, unit, student).auto_score for name in names)
                for student in ("right", "wrong")
            ]

    def retype(self, unit, old, new):
        book = notebook("source", unit, self.root)
        assert any(old in cell.source for cell in book.cells)
        for cell in book.cells:
            cell.source = cell.source.replace(old, new)
        save(book, notebook_in(self.root / "source", unit))

    def text(self, name):
        return (self.root / name).read_text(encoding="utf-8")


def add_to_the_test(course):
    book = notebook("source", POST_TEST, course.root)
    book.cells[-4:-4] = [nbformat.v4.new_markdown_cell(text) for _, text in steps(PLAIN)]
    save(book, notebook_in(course.root / "source", POST_TEST))
    course.run("release", "05")


@pytest.fixture(scope="module")
def released(new_course, tmp_path_factory):
    course = Course(new_course, tmp_path_factory.mktemp("plain") / "Épi 101")
    for title in (PLAIN, PLAIN_UNIT):
        path, command = follow(title, course.root)
        typed = path.read_bytes()
        course.run(*command)
        assert path.read_bytes() == typed
    return course.root


@pytest.fixture
def course(released, tmp_path):
    return Course(released, tmp_path / "Épi 101")


def test_it_is_graded_explained_and_reported_and_its_key_can_be_mended(course):
    course.hand_in(LESSON)
    course.run("grade", "01", "--solutions")
    assert course.points(LESSON, "age_in_screening", "parish_rate") == [3, 0]
    page = course.text(f"feedback/wrong/{LESSON}/{LESSON}.html")
    for words in ("That averages the two rates", "what is counted", "= 6.75", "in this parish"):
        assert words in page
    assert 'data-mistake="unweighted mean" data-students="1"' in course.text(
        f"reports/{LESSON}.html"
    )
    assert "parish_rate = 6.75" in course.run("key", "01")

    course.retype(LESSON, "[ ] The outcome", "[x] The outcome")
    assert "line 4" in course.refused("grade", "01")
    course.retype(LESSON, "[x] A confounder", "[ ] A confounder")
    course.retype(LESSON, "Question 11 (1 point)\nScreened", "Question 13 (1 point)\nInvited")
    course.run("grade", "01")
    assert course.points(LESSON, "age_in_screening") == [0, 1]


def test_a_slip_leaves_the_release_as_it_was(course):
    before = course.text(name := f"release/{WEEK}/{WEEK}.ipynb")
    course.retype(WEEK, "Answer: false", "Anwser: false")
    told = r"Cell 3 \(Question 2 .*line 4.*Did you mean Answer:"
    assert re.search(told, course.refused("release", WEEK)) and course.text(name) == before
    stock = python("-m", "nbgrader", "generate_assignment", WEEK, "--force", cwd=course.root)
    assert stock.returncode and re.search(told, stock.stderr) and "Traceback" not in stock.stderr
    assert not (course.root / name).exists()


@pytest.mark.parametrize("is_test", [False, True])
def test_stock_nbgrader_and_ratestd_agree_on_a_unit_of_plain_questions(course, is_test):
    if is_test:
        course.retype(WEEK, "the older.", "the older.\n\nPass mark: 3")
        course.run("release", WEEK)
        assert not re.search(SECRETS, course.text(f"release/{WEEK}/{WEEK}.ipynb"))
    ours = notebook("release", WEEK, course.root)
    nbgrader("generate_assignment", WEEK, "--force", cwd=course.root)
    assert notebook("release", WEEK, course.root) == ours
    course.hand_in(WEEK)
    nbgrader("autograde", WEEK, cwd=course.root)
    assert course.points(WEEK, "factory", "proves_harm") == [3, 1]
    course.run("grade", WEEK, "--force")
    assert course.points(WEEK, "factory", "proves_harm") == [3, 1]


def test_in_a_test_no_key_reaches_the_students_copy_a_retake_or_a_package(course):
    add_to_the_test(course)
    course.run("retake", "05", "ada")
    course.run("scorm", "packages", "--units", "05")
    with zipfile.ZipFile(course.root / "packages" / f"{POST_TEST}.zip") as package:
        packed = b"".join(package.read(n) for n in package.namelist() if POST_TEST in n).decode()
    (retake,) = (course.root / "retakes").rglob("*.ipynb")
    for text in (
        course.text(f"release/{POST_TEST}/{POST_TEST}.ipynb"),
        course.text(retake),
        packed,
    ):
        assert "parish_rate" in text and "in this parish" in text
        assert not re.search(SECRETS.replace(r"6\.75|", ""), text)
    course.hand_in(POST_TEST)
    course.run("grade", "05")
    assert course.points(POST_TEST, "age_in_screening", "parish_rate") == [3, 0]


def test_it_goes_into_a_quiz_and_onto_paper(course):
    add_to_the_test(course)
    assert "(103 points)" in course.run("quiz", "05", "--versions", "1", "-o", "exam.xml")
    (question,) = moodle_quiz.read((course.root / "exam.xml").read_bytes())
    rate = question.blanks[-1]
    assert rate.typed("6.75")[0] == 1 and "averages the two rates" in rate.typed("22.1")[1]

    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    course.run("paper", WEEK, "--spares", "1")
    papers, keys = (
        subprocess.check_output(["pdftotext", course.root / "papers" / name, "-"]).decode()
        for name in ("papers.pdf", "keys.pdf")
    )
    assert "Expected deaths" in papers and "poor reference" in papers
    assert not re.search(SECRETS, papers) and "1.25" in keys and "healthy worker" in keys


def test_an_older_folder_takes_it_and_an_update_keeps_it_as_it_was_typed(tmp_path):
    with zipfile.ZipFile(ROOT / "tests" / "promises" / "930526e" / "course.zip") as archive:
        archive.extractall(tmp_path / "old")
    course = Term(tmp_path / "old", tmp_path / "course")
    course.run("new-term")
    typed = steps(PLAIN)[1][1]
    with course.editing() as master:
        master.cells.insert(-2, nbformat.v4.new_markdown_cell(typed))
    assert "One setting was added" in course.run("release", "02")
    assert "cells renewed" in course.run("update")
    assert typed in [c.source for c in notebook("source", "02-direct-rate", course.root).cells]
    given = json.dumps(notebook("release", "02-direct-rate", course.root).cells)
    assert "parish_rate = ..." in given and "Answer:" not in given
