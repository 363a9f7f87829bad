"""A learner's score needs no sandbox, gradebook, psutil or subprocess."""

import json

import pytest
from nbformat.v4 import new_code_cell
from support import BY_CALCULATOR, POST_TEST, cell_named, filled, python, save, solved, worth

from ratestd_helpers.materials import UNITS, notebook_in
from ratestd_helpers.notebook import in_process
from ratestd_helpers.notebook.kernel import state
from ratestd_helpers.study import progress
from ratestd_helpers.study.workspace import Workspace

LESSON = "02-direct-rate"
WITHOUT = """
import sys
sys.modules.update(dict.fromkeys(["psutil", "nbgrader", "sqlalchemy", "nbformat", "zmq"]))

def refuse(event, _):
    if event in ("subprocess.Popen", "os.fork", "os.posix_spawn", "os.system"):
        raise RuntimeError(event)

sys.addaudithook(refuse)
"""


@pytest.fixture
def work(tmp_path):
    Workspace(tmp_path).prepare()
    save(solved(LESSON), notebook_in(tmp_path, LESSON))
    save(filled(POST_TEST, BY_CALCULATOR), notebook_in(tmp_path, POST_TEST))
    return tmp_path


def test_the_last_cell_and_the_command_score_without_them(work):
    cell = f'{WITHOUT}\nimport ratestd_helpers as rs\nrs.begin("{LESSON}")\nrs.score()'
    result = python("-c", cell, cwd=work / LESSON)
    assert f"{worth(LESSON)} of {worth(LESSON)} points" in result.stdout, result.stderr
    command = f"{WITHOUT}\nfrom ratestd_helpers.cli import main\nmain(['score', '.', '--json'])"
    rows = json.loads(python("-c", command, cwd=work).stdout)
    assert [row["score"] for row in rows] == [worth(LESSON), 100]


@pytest.mark.slow
def test_every_solved_unit_earns_all_its_points_in_process(tmp_path):
    Workspace(tmp_path).prepare()
    for unit in UNITS:
        save(solved(unit), notebook_in(tmp_path, unit))
    results = [each.result for each in progress.of_path(tmp_path)]
    assert [(each.score, each.notes) for each in results] == [(each.most, []) for each in results]


@pytest.mark.parametrize(
    "code",
    [
        "while True:\n    try:\n        pass\n    except Exception:\n        pass",
        "exit()",
        "input('Name?')",
        "%matplotlib inline\nprint('noise')\nopen('stray.txt', 'w')",
        "rs.score()\nrs.begin('00-start-here')",
    ],
)
def test_a_learners_own_cell_costs_nothing_and_leaves_nothing(work, code, monkeypatch, capsys):
    monkeypatch.setattr(in_process, "SECONDS", 1)
    book, before = solved(LESSON), dict(vars(state))
    book.cells.insert(book.cells.index(cell_named(book, "set_up")) + 1, new_code_cell(code))
    save(book, path := notebook_in(work, LESSON))
    assert progress.of_path(path)[0].result.score == worth(LESSON)
    assert vars(state) == before and capsys.readouterr().out == ""
    assert list(path.parent.iterdir()) == [path]
