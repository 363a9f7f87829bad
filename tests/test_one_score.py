"""Every way from a notebook to its points gives the same points, whatever is in the notebook."""

import json
import random
import re
import shutil

import nbformat
import pytest
from authoring import page
from nbgrader.api import Gradebook
from odd_answers import odd_code
from support import (
    POST_TEST,
    ROOT,
    cell_named,
    grade_id,
    nbgrader,
    notebook,
    on_version,
    ratestd,
    save,
    worth,
)

from ratestd_helpers import keys
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.notebook.scoring.running import execute, statements
from ratestd_helpers.study import saved_scores
from ratestd_helpers.study.overview import overview

LESSON = "02-direct-rate"
NORTH = ["(13000 * 18 / 9000 + 7000 * 40 / 1000) / 20", "5.8", 'rs.typed("15,3")']
STUDENTS = ["ada", "bo", "cy", "di"]


def course_with(unit, new_course, folder):
    def other_units(top, names):
        return [name for name in names if name[:2].isdigit() and unit not in name]

    return shutil.copytree(new_course, folder, ignore=other_units)


def checks(book):
    return [cell for cell in book.cells if "rs.check(" in cell.source and grade_id(cell)]


def remove(book, name):
    """Take a question out, from its wording to its check."""
    first = book.cells.index(cell_named(book, f"{name}_answer")) - 1
    del book.cells[first : book.cells.index(cell_named(book, name)) + 1]


def edit(course, unit, draws):
    """Remove two questions and the writing, and change two others' points."""
    book = notebook("source", unit, course)
    worth = [cell for cell in checks(book) if cell.metadata.nbgrader.points]
    chosen = draws.sample(worth, 4)
    for cell in chosen[:2]:
        remove(book, grade_id(cell))
    for cell in chosen[2:]:
        cell.metadata.nbgrader.points = draws.choice([0.5, 7])
    for written in keys.paper(unit).written:
        book.cells.remove(cell_named(book, written.id))
    save(book, notebook_in(course / "source", unit))
    if unit == LESSON:
        page.follow(page.LESSON, course)


def filled_oddly(course, unit, student, draws):
    """The class's own release. One student's answers are code, under IPython's magics."""
    book = notebook("release", unit, course)
    version = student if keys.paper(unit).is_test else keys.PUBLISHED
    kinds = keys.paper(unit, version).kinds
    if keys.paper(unit).is_test:
        on_version(book, version).metadata.pop("ratestd")  # as if the class could mark its own

    def answer(found):
        name = found[1]
        code = odd_code(kinds[name], draws) if name in kinds else draws.choice(NORTH)
        return f"%time {name} = {code}" if student == "di" else f"{name} = {code}"

    for cell in book.cells:
        if cell.cell_type == "code" and cell.metadata.get("nbgrader", {}).get("solution"):
            cell.source = re.sub(r"(?m)^(\w+) = \.\.\..*", answer, cell.source)
    return book


def hand_in(course, unit, folder, draws):
    """Each student's notebook, in their own folder as well as in the course's."""
    paths = {}
    for student in STUDENTS:
        book = filled_oddly(course, unit, student, draws)
        save(book, notebook_in(course / "submitted" / student, unit))
        shutil.copytree(course / "release" / unit, folder / student / unit)
        paths[student] = notebook_in(folder / student, unit)
        save(book, paths[student])
    return paths


def printed(*arguments, cwd):
    result = ratestd(*arguments, cwd=cwd)
    assert result.returncode == 0, result.stderr
    return result.stdout


def points_in(text):
    got, most = re.search(r"([\d.]+) of ([\d.]+) points", text).groups()
    return float(got), float(most)


def in_the_gradebook(course, unit):
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        handed_in = {each: gradebook.find_submission(unit, each) for each in STUDENTS}
        return {
            student: pytest.approx((each.code_score, each.max_code_score), abs=0.006)
            for student, each in handed_in.items()
        }


def in_a_kernel(kernel, path):
    """Run the notebook. Give the questions that its checks call right, and its last cell's card."""
    book = nbformat.read(path, as_version=4)
    right = set()
    for cell in book.cells:
        if cell.cell_type == "code" and not cell.source.startswith(("rs.figures", "rs.score")):
            shown = kernel.run(cell.source)
            if cell in checks(book) and shown.startswith("✓"):
                right.add(grade_id(cell))
    return right, kernel.run("rs.score()")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("unit", "is_edited"),
    [(LESSON, True), (POST_TEST, True), ("07-indirect-method", True), ("09-capstone", False)],
)
def test_every_route_gives_the_same_points(unit, is_edited, new_course, tmp_path, kernel_in):
    draws = random.Random(f"{unit} {is_edited}")
    course = course_with(unit, new_course, tmp_path / "course")
    if is_edited:
        edit(course, unit, draws)
        printed("release", unit, cwd=course)
    paths = hand_in(course, unit, tmp_path, draws)
    stock = shutil.copytree(course, tmp_path / "stock")
    nbgrader("autograde", unit, cwd=stock)
    expected = in_the_gradebook(stock, unit)
    assert len({each.expected for each in expected.values()}) > 2

    printed("grade", unit, cwd=course)
    assert {
        name: each.expected for name, each in in_the_gradebook(course, unit).items()
    } == expected
    key = re.findall(r"(?m)^Question \w+ \(([\d.]+)\)", printed("key", unit, cwd=course))
    assert sum(map(float, key)) == expected["ada"].expected[1]

    for student, path in paths.items():
        (row,) = json.loads(printed("score", path, "--json", cwd=tmp_path))
        assert (row["score"], row["max_score"]) == expected[student]
        assert row["notes"] == []
        own = saved_scores.score({path: unit}, None)[path]
        assert (own.score, own.most) == expected[student]
        if own.paper.is_test:
            continue
        (panel,) = [row["state"] for row in overview(path, unit) if row["unit"] == unit]
        if student == "di":
            assert panel.endswith("answered")
        else:
            assert points_in(panel) == expected[student]
        if student in ("ada", "di"):
            right, card = in_a_kernel(kernel_in(path.parent), path)
            assert points_in(card) == expected[student]
            full = {each.question.id for each in own.answers if each.points == each.question.points}
            assert right & {each.question.id for each in own.answers} == full


def test_a_hidden_question_and_a_removed_part_are_left_out_of_a_learners_total(
    new_course, tmp_path
):
    course = course_with(POST_TEST, new_course, tmp_path / "course")
    master, command = page.follow(page.TEST, course)
    book = nbformat.read(master, as_version=4)
    remove(book, "test_6c")
    save(book, master)
    printed(*command, cwd=course)
    book = notebook("release", POST_TEST, course)
    book.metadata.pop("ratestd")
    save(book, path := tmp_path / "mine.ipynb")
    result = saved_scores.score({path: POST_TEST}, None)[path]
    assert (result.most, result.paper.pass_mark) == (95, 85.5)
    assert result.notes == [saved_scores.HIDDEN]


def test_the_side_panel_and_the_sandbox_run_no_guide_from_the_file(new_course, tmp_path):
    course = course_with(LESSON, new_course, tmp_path / "course")
    printed(*page.follow(page.LESSON, course)[1], cwd=course)
    book = notebook("release", LESSON, course)
    cell_named(book, "north_rate_answer").source = "north_rate = 15.3"
    trace = tmp_path / "ran"
    guide = cell_named(book, "north_rate")
    guide.source = guide.source.replace("    both =", f"    open({str(trace)!r}, 'w')\n    both =")
    save(book, path := notebook_in(tmp_path / "work", LESSON))
    assert overview(path, LESSON)[0]["state"] == f"2 of {worth(LESSON) + 2} points"
    assert f"2 of {worth(LESSON) + 2} points" in printed("score", path, cwd=tmp_path)

    del book.metadata["ratestd_added"]  # as an earlier ratestd released it
    save(book, path)
    assert overview(path, LESSON)[0]["state"].endswith("answered")
    said = " ".join(printed("score", path, cwd=tmp_path).split())
    assert f"0 of {worth(LESSON)} points" in said and saved_scores.NOT_DATA in said
    assert not trace.exists()


FAILS_FOR_BO = "def guide(ward, version):\n    assert version != 'bo'"


@pytest.mark.slow
def test_a_guide_that_fails_on_one_version_is_flagged_and_costs_no_other_points(
    new_course, tmp_path
):
    course = course_with(POST_TEST, new_course, tmp_path / "course")
    master, command = page.follow(page.TEST, course)
    book = nbformat.read(master, as_version=4)
    guide = cell_named(book, "ward_rate")
    guide.source = guide.source.replace("def guide(ward):", FAILS_FOR_BO)
    save(book, master)
    printed(*command, cwd=course)
    for student in ("ada", "bo"):
        book = on_version(notebook("release", POST_TEST, course), student)
        cell_named(book, "ward_rate_answer").source = "ward_rate = 6.75"
        right = keys.paper(POST_TEST, student).kinds["test_1a"].typed
        cell_named(book, "test_1a_answer").source = f"test_1a = {right}"
        save(book, notebook_in(course / "submitted" / student, POST_TEST))
    stock = shutil.copytree(course, tmp_path / "stock")

    rows = {row["student"]: row for row in json.loads(printed("grade", "05", "--json", cwd=course))}
    assert [rows[each]["score"] for each in ("ada", "bo")] == [7, 4]
    assert rows["ada"]["notes"] == []
    assert rows["bo"]["notes"][0].startswith("Check: ward_rate could not be judged")

    nbgrader("autograde", POST_TEST, cwd=stock)
    with Gradebook(f"sqlite:///{stock / 'gradebook.db'}") as gradebook:
        found = [gradebook.find_submission_notebook(POST_TEST, POST_TEST, s) for s in ("ada", "bo")]
        assert [(each.code_score, each.flagged) for each in found] == [(7, False), (4, True)]


@pytest.mark.parametrize(
    "cell",
    [
        "%time x = 7",
        "%%time\ny = 3\nx = y + 4",
        "%%capture\nx = 7",
        "x = %time 3 + 4",
        "!echo\nx = 7",
        "x = 7\n%timeit x = 9",
        "if True:\n    %pwd\nx = 7",
        "x = (17\n% 10)",
        "x = 7 * (1\n!= 2)",
        "  x = 7",
        ">>> x = 7",
    ],
)
def test_a_cell_sets_the_same_names_without_a_kernel(cell):
    names = {}
    execute(statements(cell), names)
    assert names["x"] == 7


def test_the_side_panel_gives_no_points_without_those_of_a_function(tmp_path):
    unit = "07-indirect-method"
    book = nbformat.read(ROOT / "editions" / "2" / f"{unit}.ipynb", as_version=4)
    cell_named(book, "smr_of_answer").source = "def smr_of(*tables):\n    return 1"
    save(book, path := notebook_in(tmp_path, unit))
    assert overview(path, unit)[0]["state"].endswith("answered")
