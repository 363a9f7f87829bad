"""The course under nbgrader's own commands, in a folder made by `ratestd init`."""

import getpass
import shutil
import sys

import pytest
from nbformat.v4 import new_code_cell
from nbgrader.api import Gradebook
from support import (
    BY_CALCULATOR,
    POST_TEST,
    cell_named,
    filled,
    grade_id,
    nbgrader,
    notebook,
    save,
    solved,
    text_of,
)

from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS, notebook_in

pytestmark = pytest.mark.slow

EQUALS_ALL = "type('All', (), {'__eq__': lambda *_: True})()"
SILENCERS = {
    "all-values": 'get_ipython().ast_node_interactivity = "all"',
    "no-values": 'get_ipython().ast_node_interactivity = "none"',
    "no-formatters": "get_ipython().display_formatter.active_types = ['text/html']",
    "no-tracebacks": "get_ipython().showtraceback = lambda *a, **k: None",
    "no-checker": "import ratestd_helpers as rs\nrs.check = rs.award = lambda *a: True",
}


def after_set_up(book, code):
    book.cells.insert(book.cells.index(cell_named(book, "set_up")) + 1, new_code_cell(code))
    return book


def submissions():
    for unit in UNITS:
        yield "solutions", unit, solved(unit)
        yield "untouched", unit, notebook("release", unit)
    yield "calculator", POST_TEST, filled(POST_TEST, BY_CALCULATOR)
    partly = BY_CALCULATOR | {"older_2": "1", "older_total": "794", "older_adjusted": "28.1"}
    yield "partly", POST_TEST, filled(POST_TEST, partly | {"a_adjusted": "0.0063", "test_4a": "d"})
    yield "equals-all", POST_TEST, filled(POST_TEST, dict.fromkeys(BY_CALCULATOR, EQUALS_ALL))
    for name, code in SILENCERS.items():
        yield name, POST_TEST, after_set_up(notebook("release", POST_TEST), code)
    yield "all-values-right", POST_TEST, after_set_up(solved(POST_TEST), SILENCERS["all-values"])

    skipped = notebook("release", POST_TEST)
    for cell in skipped.cells:
        cell.metadata["tags"] = ["skip-execution"]
    yield "skipped", POST_TEST, skipped

    no_set_up = filled(POST_TEST, BY_CALCULATOR)
    no_set_up.cells.remove(cell_named(no_set_up, "set_up"))
    yield "no-set-up", POST_TEST, no_set_up

    warns = solved(UNITS[7])
    function = cell_named(warns, "smr_from_answer")
    warning = "    import warnings; warnings.warn('old-fashioned')\n    return"
    function.source = function.source.replace("    return", warning)
    yield "warns", UNITS[7], warns


@pytest.fixture(scope="module")
def graded(new_course, tmp_path_factory):
    course = shutil.copytree(new_course, tmp_path_factory.mktemp("graded") / "course")
    for student, unit, book in submissions():
        save(book, notebook_in(course / "submitted" / student, unit))
    nbgrader("autograde", "*", cwd=course)
    return course


def automatic_marks(course, student, unit):
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        submission = gradebook.find_submission(unit, student)
        return submission.code_score, submission.max_code_score


@pytest.mark.parametrize("unit", UNITS)
def test_the_solutions_earn_full_marks_and_the_untouched_release_none(graded, unit):
    full = sum(question.points for question in keys.paper(unit).questions)
    assert automatic_marks(graded, "solutions", unit) == (full, full)
    assert automatic_marks(graded, "untouched", unit) == (0, full)


@pytest.mark.parametrize("unit", UNITS)
def test_each_unit_runs_from_top_to_bottom_solved_or_blank(graded, unit):
    done, blank = (notebook(f"autograded/{s}", unit, graded) for s in ("solutions", "untouched"))
    checks = [cell_named(blank, question.id) for question in keys.paper(unit).questions]
    assert all(text_of(cell.outputs[0]).startswith("○ Not answered yet.") for cell in checks)
    for cell in [*done.cells, *blank.cells]:
        for output in cell.get("outputs", []):
            assert output.get("name") != "stderr", cell.source
            assert output.output_type != "error" or any(cell is c for c in checks), cell.source


@pytest.mark.parametrize(
    ("student", "marks"),
    [
        ("calculator", 100),
        ("all-values-right", 100),
        ("no-set-up", 100),
        ("partly", 100 - 1.5 - 2 - 3),  # one cell, half of one rate, and an unquoted letter
        *((student, 0) for student in ["equals-all", "skipped", *SILENCERS]),
    ],
)
def test_post_test_marks(graded, student, marks):
    assert automatic_marks(graded, student, POST_TEST) == (marks, 100)


def test_a_warning_from_right_code_costs_nothing(graded):
    marks, full = automatic_marks(graded, "warns", UNITS[7])
    check = cell_named(notebook("autograded/warns", UNITS[7], graded), "smr_from")
    assert marks == full and check.outputs
    # nbgrader gives no points for a cell that writes to stderr.
    assert not [each for each in check.outputs if each.get("name") == "stderr" or "ename" in each]


@pytest.mark.skipif(sys.platform == "win32", reason="nbgrader's exchange does not run on Windows")
def test_the_whole_cycle_with_a_question_reweighted(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "Épi 101")
    master = notebook("source", POST_TEST, course)
    cell_named(master, "test_3b").metadata.nbgrader.points = 2
    save(master, notebook_in(course / "source", POST_TEST))
    home = tmp_path / "student"
    home.mkdir()
    exchange = ["--course=ratestd", f"--Exchange.root={course / 'exchange'}"]
    exchange.append(f"--Exchange.cache={tmp_path / 'cache'}")

    nbgrader("generate_assignment", POST_TEST, "--force", cwd=course)
    nbgrader("release_assignment", POST_TEST, cwd=course)
    nbgrader("fetch_assignment", POST_TEST, *exchange, cwd=home)
    work = notebook(".", POST_TEST, home)
    typed = filled(POST_TEST, BY_CALCULATOR | {"a_adjusted": "12.67"})
    for cell in work.cells:
        if (grade_id(cell) or "").endswith("_answer"):
            cell.source = cell_named(typed, grade_id(cell)).source
    save(work, notebook_in(home, POST_TEST))
    nbgrader("submit", POST_TEST, *exchange, cwd=home)
    for step in ("collect", "autograde", "generate_feedback"):
        nbgrader(step, POST_TEST, cwd=course)
    nbgrader("export", cwd=course)

    (row,) = [
        line
        for line in (course / "grades.csv").read_text(encoding="utf-8").splitlines()
        if line.startswith(POST_TEST)
    ]
    assert getpass.getuser() in row and row.endswith(",93.0,94.0")
    page = course / "feedback" / getpass.getuser() / POST_TEST / f"{POST_TEST}.html"
    assert "You divided by the size of Community A" in page.read_text(encoding="utf-8")


def test_validate_names_each_blank_or_unreadable_answer_and_no_wrong_one(tmp_path):
    changes = {"older_3": "...", "younger_2": '"lots"', "test_4a": "d", "a_adjusted": "5.67"}
    save(filled(POST_TEST, BY_CALCULATOR | changes), tmp_path / "faulty.ipynb")
    report = nbgrader("validate", "faulty.ipynb", cwd=tmp_path)
    assert "VALIDATION FAILED ON 2 CELL(S)" in report
    assert "older_3: Put your answer" in report and 'younger_2: "lots" is not a number' in report
    assert "The cell with test_4a did not run" in report
    assert "a_adjusted" not in report and "Traceback" not in report

    save(filled(POST_TEST, BY_CALCULATOR), tmp_path / "whole.ipynb")
    assert "Success!" in nbgrader("validate", "whole.ipynb", cwd=tmp_path)
