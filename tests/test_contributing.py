"""CONTRIBUTING's example, followed to the letter in a copy of the checkout."""

import re
import shutil
import textwrap
from copy import deepcopy

import pytest
from support import ROOT, grade_id, notebook, python, save

from ratestd_helpers.materials import notebook_in

UNIT = "02-direct-rate"


@pytest.mark.slow
def test_the_example_passes_the_linter_and_the_tests(tmp_path):
    page = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    function, *texts = map(textwrap.dedent, re.findall(r"```\w+\n(.*?)\n +```", page, re.DOTALL))
    left_out = shutil.ignore_patterns(".*", "__pycache__", "node_modules", "my-work")
    copy = shutil.copytree(ROOT, tmp_path / "checkout", ignore=left_out)
    guide = copy / "ratestd_helpers" / "keys" / "direct_rate.py"
    code = guide.read_text(encoding="utf-8")
    code = code.replace("\n    ]\n", "\n        _people(states),\n    ]\n", 1)
    guide.write_text(f"{code}\n\n{function}\n", encoding="utf-8")

    book = notebook("source", UNIT)
    last = max(n for n, cell in enumerate(book.cells) if "rs.award" in cell.source)
    cells = deepcopy(book.cells[last - 2 : last + 1])
    for number, (cell, text) in enumerate(zip(cells, texts, strict=True)):
        cell.update(source=text, id=f"copy-{number}")
    cells[1].metadata.nbgrader.grade_id = "arizona_people_answer"
    cells[2].metadata.nbgrader.update(grade_id="arizona_people", points=1)
    book.cells[last + 1 : last + 1] = cells
    save(book, notebook_in(copy / "source", UNIT))

    tests = ["tests/test_units.py", "tests/keys", "tests/prose", "source", "-k"]
    for command in [
        ["nbgrader", "generate_assignment", UNIT, "--force", "--no-db"],
        ["ratestd_helpers.lesson", "--units", "02"],
        ["ruff", "check", "ratestd_helpers", "source", "release"],
        ["ruff", "format", "--check", "ratestd_helpers"],
        ["pytest", "-q", "--slow", *tests, f"{UNIT} or test_questions"],
    ]:
        result = python("-m", *command, cwd=copy, PYTHONPATH=str(copy))
        assert result.returncode == 0, result.stdout + result.stderr
    assert "arizona_people" in map(grade_id, notebook("release", UNIT, copy).cells)
