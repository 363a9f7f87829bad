"""`ratestd learn`: a learner's folder, kept up to date with no work lost."""

import os
import socket

import nbformat
import pytest
from support import ROOT, cell_named, filled, grade_id, notebook, ratestd, save

from ratestd_helpers.materials import UNITS, WORKSPACE_FILE, notebook_in
from ratestd_helpers.study import progress, updating, workspace
from ratestd_helpers.study.workspace import Workspace

LESSON = "02-direct-rate"


def test_a_new_workspace_has_the_release_and_opens_at_the_start(tmp_path):
    assert Workspace(tmp_path).prepare() == list(UNITS)
    assert progress.where_to_go_on(Workspace(tmp_path)) == notebook_in(tmp_path, UNITS[0])
    assert Workspace(tmp_path).prepare() == Workspace(tmp_path).outdated() == []
    assert not (tmp_path / "course" / "instructors-guide.md").exists()


@pytest.mark.parametrize("record", [None, "", '{"format": 1}', '{"format": 1, "copied": [3]}'])
def test_a_second_start_keeps_the_work_and_opens_it(tmp_path, record):
    Workspace(tmp_path).prepare()
    if record is not None:
        (tmp_path / WORKSPACE_FILE).write_text(record, encoding="utf-8")
    save(filled(LESSON, {"alaska_adjusted": 5}), notebook_in(tmp_path, LESSON))
    notebook_in(tmp_path, UNITS[3]).write_text("half a fi", encoding="utf-8")
    os.utime(notebook_in(tmp_path, UNITS[3]), (1e9, 1e9))
    (tmp_path / "course" / "glossary.md").write_text("my notes", encoding="utf-8")
    notebook_in(tmp_path, UNITS[4]).unlink()
    assert Workspace(tmp_path).prepare() == [UNITS[4]]
    assert Workspace(tmp_path).outdated() == []
    assert notebook_in(tmp_path, UNITS[3]).read_text(encoding="utf-8") == "half a fi"
    assert (tmp_path / "course" / "glossary.md").read_text(encoding="utf-8") == "my notes"
    assert progress.where_to_go_on(Workspace(tmp_path)) == notebook_in(tmp_path, LESSON)


def older(book):
    """As an earlier release might have had it: other words, a question less, and a gap less."""
    book.cells[0].source = "# An older title"
    book.cells.insert(1, nbformat.v4.new_markdown_cell("A paragraph that has since gone."))
    book.cells = [c for c in book.cells if not (grade_id(c) or "").startswith("million_85_plus")]
    (sheet,) = [c for c in book.cells if "arizona_55_64 =" in c.source]
    sheet.source = "\n".join(sheet.source.splitlines()[1:])
    return book


def test_an_update_replaces_what_is_untouched_and_carries_answers_over(tmp_path):
    Workspace(tmp_path).prepare()
    for unit, old in [(LESSON, older(notebook("release", LESSON))), (UNITS[0], None)]:
        old = old or nbformat.v4.new_notebook(cells=notebook("release", unit).cells[:9])
        Workspace(tmp_path).note({unit: workspace.fingerprints(old.cells)})
        save(old, notebook_in(tmp_path, unit))
    mine = older(filled(LESSON, {"alaska_adjusted": "10.56", "arizona_total": "9322"}))
    cell_named(mine, "explain_method").source = "Mes mots à moi."
    mine.cells.insert(9, nbformat.v4.new_code_cell("scratch = 1"))
    save(mine, path := notebook_in(tmp_path, LESSON))
    before = path.read_bytes()

    assert Workspace(tmp_path).prepare() == [UNITS[0]]
    assert Workspace(tmp_path).outdated() == [LESSON] and path.read_bytes() == before
    carried, kept = updating.carry_over(Workspace(tmp_path), LESSON)
    assert kept.read_bytes() == before and carried == 4
    new = nbformat.read(path, as_version=4)
    wanted = filled(LESSON, {"alaska_adjusted": "10.56", "arizona_total": "9322"})
    cell_named(wanted, "explain_method").source = "Mes mots à moi."
    lines = [sorted(cell.source.split("\n")) for cell in new.cells]
    lines.remove(["scratch = 1"])
    assert lines == [sorted(cell.source.split("\n")) for cell in wanted.cells]
    assert Workspace(tmp_path).outdated() == [] and Workspace(tmp_path).begun(LESSON) == [path]


def test_the_folder_with_the_answers_is_refused():
    result = ratestd("learn", ROOT, "--no-browser")
    assert result.returncode == 1 and "separate folder" in result.stderr


def test_a_busy_port_gets_a_remedy(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        result = ratestd("learn", tmp_path, "--no-browser", "--port", busy.getsockname()[1])
    assert result.returncode == 1 and "--port" in result.stderr and "Traceback" not in result.stderr
