"""An ordinary assert-style assignment, with two notebooks and a data file, and ways to grade."""

import json
import sqlite3
from contextlib import closing

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from support import cell_named, ratestd, save

NAME = "ps1"
ANSWERS = {"total": 'total = table["x"].sum()', "double": "def double(x):\n    return 2 * x"}
ANSWERS |= {"half": "half = 0.5", "why": "Because."}
TESTS = {
    "total": "assert total > 0\n### BEGIN HIDDEN TESTS\nassert total == 6\n### END HIDDEN TESTS",
    "double": "assert double(2) == 4",
    "half": "2 * (half == 0.5) + (half > 0) * 1.0",  # partial credit, by the last value
}
FULL = 2 + 2 + 3 + 1


def cell(new, source, name, **marks):
    flags = {"grade": False, "solution": False, "locked": False, "task": False} | marks
    return new(source, metadata={"nbgrader": {"grade_id": name, "schema_version": 3, **flags}})


def answer(name, text, new=new_code_cell, **marks):
    return cell(new, f"### BEGIN SOLUTION\n{text}\n### END SOLUTION", name, solution=True, **marks)


def check(name, source, points):
    return cell(new_code_cell, source, f"test_{name}", grade=True, locked=True, points=points)


def write_source(course):
    set_up = 'import pandas as pd\ntable = pd.read_csv("data/table.csv")'
    first = [cell(new_code_cell, set_up, "set_up", locked=True)]
    for name, points in [("total", 2), ("double", 2), ("half", 3)]:
        first += [new_markdown_cell(f"Now work out the {name}."), answer(name, ANSWERS[name])]
        first.append(check(name, TESTS[name], points))
    first.append(answer("why", ANSWERS["why"], new_markdown_cell, grade=True, points=2))
    second = [answer("word", 'word = "rate"'), check("word", 'assert word == "rate"', 1)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    for name, cells in [("one", first), ("two", second)]:
        save(new_notebook(cells=cells, metadata=kernel), course / "source" / NAME / f"{name}.ipynb")
    (course / "source" / NAME / "data").mkdir()
    (course / "source" / NAME / "data" / "table.csv").write_text("x\n1\n2\n3\n", encoding="utf-8")


def answered(course, which="one", **changes):
    book = nbformat.read(course / "release" / NAME / f"{which}.ipynb", as_version=4)
    for name, text in (
        (ANSWERS if which == "one" else {"word": 'word = "rate"'}) | changes
    ).items():
        if text is not None:
            cell_named(book, name).source = text
    return book


def hand_in(course, student, **changes):
    folder = course / "submitted" / student / NAME
    save(answered(course, **changes), folder / "one.ipynb")
    save(answered(course, "two"), folder / "two.ipynb")
    return folder


def grade(course, unit, *options):
    result = ratestd("grade", unit, "--json", "--no-feedback", *options, cwd=course)
    assert result.returncode == 0 and "Traceback" not in result.stderr, result.stderr
    assert "own solutions" not in result.stderr
    return {row["student"]: row for row in json.loads(result.stdout)}


def stored(course):
    """Every mark, comment and penalty in the gradebook, without its random ids."""
    joins = """join base_cell c on c.id = x.cell_id
        join submitted_notebook n on n.id = x.notebook_id
        join submitted_assignment s on s.id = n.assignment_id"""
    marks = "x.auto_score, x.manual_score, x.needs_manual_grade, n.late_submission_penalty"
    with closing(sqlite3.connect(course / "gradebook.db")) as db:
        assert db.execute("pragma integrity_check").fetchone() == ("ok",)
        return {
            (table, student, name): tuple(rest)
            for table, columns in [
                ("grade", marks),
                ("comment", "x.auto_comment, x.manual_comment"),
            ]
            for student, name, *rest in db.execute(
                f"select s.student_id, c.name, {columns} from {table} x {joins}"
            )
        }
