"""An instructor follows docs/authoring.md to the letter, with only the wheel installed."""

import json
import re
import shutil
import zipfile

import nbformat
import pytest
from authoring.page import LESSON, TEST, UNIT, follow, steps
from nbgrader.api import Gradebook
from support import ROOT, cell_named, nbgrader, notebook, ratestd, save, worth

from ratestd_helpers.materials import notebook_in

UNITS = {LESSON: "02-direct-rate", TEST: "05-post-test", UNIT: "screening"}
# Each section's question, a right answer, a wrong one, and its mistake's name and message.
QUESTIONS = {
    LESSON: ("north_rate", 2, "15.3", "5.8", "crude rate", "That is the crude rate of North"),
    TEST: ("ward_rate", 3, "6.75", "22.1", "unweighted mean", "That averages the two rates"),
    UNIT: ("role_of_age", 1, '"b"', '"a"', "The outcome", "The outcome is what is counted"),
}
# A student's own changes to the table must not move the key.
MEDDLING = "clinics = clinics.iloc[:1]\nclinics['events'] = 0\nward = None\n"
each_section = pytest.mark.parametrize("title", UNITS)


def answered(course, title, typed):
    book = notebook("release", UNITS[title], course)
    cell = cell_named(book, f"{QUESTIONS[title][0]}_answer")
    cell.source = MEDDLING * (title == LESSON) + cell.source.replace("...", typed)
    return book


@pytest.fixture(scope="module")
def course(new_course, wheel, tmp_path_factory):
    folder = shutil.copytree(new_course, tmp_path_factory.mktemp("own") / "Épi 101")
    for title, unit in UNITS.items():
        released = ratestd(*follow(title, folder)[1], cwd=folder, **wheel)
        assert (released.returncode, released.stderr) == (0, "")
        for student, typed in zip(("right", "wrong"), QUESTIONS[title][2:4], strict=True):
            save(answered(folder, title, typed), notebook_in(folder / "submitted" / student, unit))
    return folder


def points(course, title, student):
    unit = UNITS[title]
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        return gradebook.find_grade(QUESTIONS[title][0], unit, unit, student).auto_score


def test_the_first_question_takes_twenty_lines():
    assert sum(len(text.splitlines()) for told, text in steps(LESSON) if "cell" in told) <= 20


@pytest.mark.slow
@each_section
def test_grading_the_feedback_and_the_report_treat_it_as_one_of_ours(course, wheel, title):
    unit, (name, most, _, _, mistake, message) = UNITS[title], QUESTIONS[title]
    result = ratestd("grade", unit, "--json", "--solutions", cwd=course, **wheel)
    assert "lose" not in result.stderr
    rows = [(row["status"], row["score"]) for row in json.loads(result.stdout)]
    assert rows == [("graded", most), ("graded", 0)]
    page = (course / "feedback" / "wrong" / unit / f"{unit}.html").read_text(encoding="utf-8")
    card = re.search(rf'id="q{unit}-{name}".*?</section>', page, re.DOTALL)[0]
    assert message in card and "Reread" in card and "def guide" not in page
    assert re.search("Worked solution.*(= 15.30|= 6.75|tied to both)", card, re.DOTALL)
    report = (course / "reports" / f"{unit}.html").read_text(encoding="utf-8")
    assert f'data-mistake="{mistake}" data-students="1"' in report
    assert f"{name} = " in ratestd("key", unit, cwd=course, **wheel).stdout


@pytest.mark.slow
@each_section
def test_stock_nbgrader_releases_and_grades_it_alike(course, title, tmp_path):
    ignored = shutil.ignore_patterns("gradebook.db", "autograded")
    stock = shutil.copytree(course, tmp_path / "stock", ignore=ignored)
    nbgrader("generate_assignment", UNITS[title], "--force", cwd=stock)
    assert notebook("release", UNITS[title], stock) == notebook("release", UNITS[title], course)
    nbgrader("autograde", UNITS[title], cwd=stock)
    assert [points(stock, title, each) for each in ("right", "wrong")] == [QUESTIONS[title][1], 0]


def sit(course, title, typed, folder, kernel_in):
    """Run the set-up and the new cells of a student's copy. Return the kernel, and the check."""
    shutil.copytree(course / "release" / UNITS[title], folder)
    save(book := answered(course, title, typed), folder / f"{UNITS[title]}.ipynb")
    kernel, name = kernel_in(folder), QUESTIONS[title][0]
    for cell in book.cells:
        if cell.metadata.get("nbgrader", {}).get("grade_id") in (
            "version",
            "set_up",
            "clinics",
            "ward",
            f"{name}_answer",
        ):
            kernel.run(cell.source)
    return kernel, kernel.run(cell_named(book, name).source)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("title", "total"), [(LESSON, f"2 of {worth(UNITS[LESSON]) + 2}"), (UNIT, "1 of 1")]
)
def test_a_lessons_check_gives_the_mistake_hints_solution_and_score(
    course, title, total, tmp_path, kernel_in
):
    name, _, right, wrong, _, message = QUESTIONS[title]
    kernel, card = sit(course, title, wrong, tmp_path / "a", kernel_in)
    assert card.startswith("✗ Not yet.") and message in card and "Hint 1" in card
    assert re.search("15.30|tied to both", kernel.run(f'rs.solution("{name}")'))
    assert re.search(r"Question (15|1): 0 of", kernel.run("rs.score()"))
    kernel, card = sit(course, title, right, tmp_path / "b", kernel_in)
    assert card.startswith("✓ Right.") and f"{total} points" in kernel.run("rs.score()")
    check = cell_named(notebook("release", UNITS[title], course), name)
    assert check.metadata.jupyter.source_hidden


@pytest.mark.slow
def test_a_tests_copy_has_no_key_and_its_check_only_reads(course, tmp_path, kernel_in):
    text = notebook_in(course / "release", UNITS[TEST]).read_text(encoding="utf-8")
    assert not re.search(r"6\.75|averages the two|def guide|54 / 8000", text)
    kernel, card = sit(course, TEST, "22.1", tmp_path / "a", kernel_in)
    assert card == "✎ Answer read. It is marked at the end.\n`ward_rate` = 22.1."
    assert "could not be read" in kernel.run('ward_rate = "lots"\nrs.check("ward_rate")')
    assert "A test has no solutions" in kernel.run('rs.solution("ward_rate")')
    assert "0 of 3 points" in kernel.run('ward_rate = 0\nrs.award("ward_rate")')


@pytest.mark.slow
def test_a_course_folder_of_the_first_release_takes_a_question_after_grading(tmp_path):
    with zipfile.ZipFile(ROOT / "tests" / "promises" / "930526e" / "course.zip") as archive:
        archive.extractall(folder := tmp_path / "course")
    path, command = follow(TEST, folder)
    assert "One setting was added" in ratestd(*command, cwd=folder).stdout
    assert "add_hidden_question" in notebook_in(folder / "release", UNITS[TEST]).read_text("utf-8")
    master = nbformat.read(path, as_version=4)
    guide = cell_named(master, "ward_rate")
    guide.source = guide.source.replace("guide(ward)", "guide(ward, version)").replace(
        "* 1000, mistakes", "* 1000 + (version != 'published') * len(version), mistakes"
    )
    save(master, path)
    book = answered(folder, TEST, "6.75 + len(version)")
    cell_named(book, "version").source = 'version = "cy"'
    save(book, notebook_in(folder / "submitted" / "cy", UNITS[TEST]))
    rows = json.loads(ratestd("grade", "05", "--json", cwd=folder).stdout)
    assert [(row["score"], row["max_score"]) for row in rows] == [(100, 103), (89.1, 103), (3, 103)]
