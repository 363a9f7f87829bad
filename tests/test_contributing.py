"""CONTRIBUTING's examples, followed to the letter in a copy of the checkout."""

import re
import runpy
import shutil
import textwrap

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from support import ROOT, cell_named, notebook, python, save

from ratestd_helpers.materials import notebook_in

UNIT = "02-direct-rate"
PAGE = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
FUNCTION, TEXT, ANSWER, DIFF = (
    textwrap.dedent(block) for block in re.findall(r"```\w+\n(.*?)\n *```", PAGE, re.DOTALL)
)
KEY = "ratestd_helpers/keys/direct_rate.py"
MADE = {
    f"source/{UNIT}/{UNIT}.ipynb",
    f"release/{UNIT}/{UNIT}.ipynb",
    f"ratestd_helpers/labextensions/ratestd/units/{UNIT}.json",
}


def run(copy, *command, may_fork=False):
    return python("-m", *command, cwd=copy, may_fork=may_fork, PYTHONPATH=str(copy))


def build(copy):
    """The page's command, as start.py runs it once the course is installed."""
    (typed,) = re.findall(r"(?m)^ +python start\.py (build --units.*)", PAGE)
    command = runpy.run_path(str(copy / "start.py"))["command"]
    return run(copy, *command(typed.split()), may_fork=True)


def contents(copy):
    files = [path for path in copy.rglob("*") if path.is_file() and path.suffix != ".pyc"]
    return {path.relative_to(copy).as_posix(): path.read_bytes() for path in files}


def edit_key(copy, old, new):
    code = (copy / KEY).read_text(encoding="utf-8")
    assert old in code
    (copy / KEY).write_text(code.replace(old, new, 1), encoding="utf-8")


def add_the_question(copy):
    with (copy / KEY).open("a", encoding="utf-8") as key:
        key.write(f"\n\n{FUNCTION}\n")
    edit_key(copy, "\n    ]\n", "\n        _people(states),\n    ]\n")
    book = notebook("source", UNIT, copy)
    last = max(n for n, cell in enumerate(book.cells) if "rs.award" in cell.source)
    book.cells[last + 1 : last + 1] = [new_markdown_cell(TEXT), new_code_cell(ANSWER)]
    save(book, notebook_in(copy / "source", UNIT))


def change_the_question(copy):
    def side(leaving_out):
        return "\n".join(line[1:] for line in DIFF.splitlines() if line[0] != leaving_out)

    edit_key(copy, side(leaving_out="+"), side(leaving_out="-"))


def as_released(copy):
    """The new question's text, and its points in nbgrader's metadata."""
    book = notebook("release", UNIT, copy)
    check = cell_named(book, "arizona_size")
    return book.cells[book.cells.index(check) - 2].source, check.metadata.nbgrader.points


@pytest.mark.slow
def test_a_question_is_added_and_then_changed_with_one_edit_and_one_command(tmp_path):
    left_out = shutil.ignore_patterns(".*", "__pycache__", "node_modules", "my-work")
    copy = shutil.copytree(ROOT, tmp_path / "checkout", ignore=left_out)

    add_the_question(copy)
    result = build(copy)
    assert result.returncode == 0, result.stderr
    text, points = as_released(copy)
    assert text.startswith("### Question 15 (1 point)\n") and points == 1
    assert text.endswith("?\n\n- **(a)** The adjusted rate\n- **(b)** The crude rate")

    change_the_question(copy)
    before = contents(copy)
    result = build(copy)
    assert result.returncode == 0, result.stderr
    assert "- - **(b)** The crude rate" in result.stdout
    after = contents(copy)
    assert {name for name in after if after[name] != before.get(name)} == MADE
    text, points = as_released(copy)
    assert text.startswith("### Question 15 (2 points)\n") and points == 2
    assert text.endswith("- **(b)** Arizona's crude rate")

    tests = ["tests/test_units.py", "tests/keys/test_questions.py", "tests/prose", "source", "-k"]
    for command in [
        ["ruff", "check", KEY, f"source/{UNIT}", f"release/{UNIT}"],
        ["ruff", "format", "--check", KEY],
        ["pytest", "-q", "--slow", *tests, f"{UNIT} or test_questions"],
    ]:
        result = run(copy, *command)
        assert result.returncode == 0, result.stdout + result.stderr
