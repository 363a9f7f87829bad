"""A given cell that raises stops the contributor's build, and not an instructor's release."""

import json

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from ratestd_helpers.notebook.lesson import __main__ as lesson
from ratestd_helpers.notebook.lesson.description import describe
from ratestd_helpers.notebook.scoring.guide import MarkingGuide

UNIT = "02-direct-rate"
SET_UP = f'import ratestd_helpers as rs\nrs.begin("{UNIT}")'
BAD_FIGURE = 'rs.figures.table(rs.load("no_such_table"), "Title")'


def cells(*given):
    answer = new_code_cell("def mine(): ...", metadata={"nbgrader": {"solution": True}})
    return [new_code_cell(SET_UP), answer, *map(new_code_cell, given)]


@pytest.fixture
def build(tmp_path, monkeypatch):
    def run(*given):
        path = tmp_path / f"{UNIT}.ipynb"
        path.write_text(json.dumps(new_notebook(cells=cells(*given))), encoding="utf-8")
        monkeypatch.setattr(lesson, "editions", lambda unit: [path])
        monkeypatch.setattr(lesson, "index", dict)
        monkeypatch.setattr("matplotlib.use", lambda backend: None)
        monkeypatch.setattr("sys.argv", ["lesson", str(tmp_path), "--units", UNIT])
        lesson.main()
        return json.loads((tmp_path / f"{UNIT}.json").read_text(encoding="utf-8"))

    return run


@pytest.mark.parametrize(
    ("cell", "error"),
    [
        (BAD_FIGURE, "RatestdError: "),
        ("print(misspelt)", "NameError: name 'misspelt'"),
        ("print(1", "SyntaxError: "),
        (f'rs.begin("{UNIT}"); share = 1 / 0', "ZeroDivisionError: "),
    ],
)
def test_the_build_names_the_unit_the_cell_and_the_error(build, tmp_path, cell, error):
    with pytest.raises(SystemExit) as stopped:
        build(cell, "print(2)")
    assert all(part in stopped.value.code for part in (f"In {UNIT},", cell, error))
    assert not (tmp_path / f"{UNIT}.json").exists()


def test_a_cell_may_wait_for_an_answer_or_for_a_cell_that_does(build):
    described = build("found = mine()", "print(found)", "print(2)")["cells"]
    assert described["print(found)"] == {"role": "python"}
    assert described["print(2)"]["outputs"] == [{"text": "2\n"}]


def test_an_instructors_failing_figure_is_left_as_code_to_run(tmp_path):
    book = cells(BAD_FIGURE)
    described = describe(book, tmp_path, MarkingGuide(book, tmp_path), known={SET_UP})
    assert described["cells"] == {BAD_FIGURE: {"role": "python"}}
