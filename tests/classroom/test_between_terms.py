"""A new term, and a new release."""

import shutil
import zipfile

import nbformat
import pytest
from support import ROOT, cell_named, grade_id, notebook
from term import AUTOMATIC, DUE, UNIT, WRITTEN, Term, moodle, on_moodle, work

from ratestd_helpers.classroom import new_term
from ratestd_helpers.materials import UNITS


@pytest.mark.slow
@pytest.mark.parametrize("killed_at", ["_copy", "_move"])
def test_a_new_term_keeps_the_edits_and_archives_the_class_whole(term, monkeypatch, killed_at):
    term.penalize()
    with term.editing() as master:
        cell_named(master, WRITTEN).metadata.nbgrader.points = 5
    files = {on_moodle("ada"): work(product_count="11"), on_moodle("bo"): work()}
    term.collect(files, moodle({"ada": 9, "bo": 11}), "--due", DUE)
    term.run("grade", "02")
    term.run("amend", "02", "--accept", "product_count=11")
    term.mark("ada", 4, "Good.")
    then = term.rows()
    (inbound := term.root / "exchange" / "ratestd" / "inbound" / f"bo+{UNIT}+2026").mkdir(
        parents=True
    )
    (term.root / "retakes" / "bo").mkdir(parents=True)
    real = getattr(new_term, killed_at)

    def killed(*given):
        real(*given)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(new_term, killed_at, killed)
        assert term.attempt("new-term", "2026-autumn")[0] == 130
    assert "half archived" in term.refused("grade", "02")
    assert '--accept "product_count=11"' in term.run("new-term", "2026-autumn")
    assert "no students yet" in term.refused("new-term") and not inbound.exists()
    assert [*term.root.glob("**/retakes/bo")] == [term.root / "terms/2026-autumn/retakes/bo"]

    term.collect({on_moodle("cy"): work(product_count="11")}, moodle({"ada": None, "cy": 20}))
    term.run("grade", "02")
    assert term.scores() == {"ada": None, "cy": AUTOMATIC - 1}
    assert float(term.rows()["cy"]["max_score"]) == AUTOMATIC + 5
    term.root /= "terms/2026-autumn"
    assert term.rows() == then and "out of date" not in term.said and "Good." in term.page("ada")
    assert len(term.returned()[1]) == 2


@pytest.mark.slow
def test_a_folder_of_the_first_release_is_brought_up_to_date_with_its_edits(tmp_path):
    with zipfile.ZipFile(ROOT / "tests" / "promises" / "930526e" / "course.zip") as archive:
        archive.extractall(tmp_path / "old")
    term = Term(tmp_path / "old", tmp_path / "course")
    shutil.copytree(tmp_path / "old", term.root, dirs_exist_ok=True)
    with term.editing() as master:
        master.cells[0].source += "\n\nMy own welcome."
        master.cells.insert(5, nbformat.v4.new_markdown_cell("My own cell."))
        cell_named(master, "towns_adjusted").metadata.nbgrader.points = 8
        at = master.cells.index(cell_named(master, "product_count"))
        del master.cells[at - 2 : at + 1]
    (term.root / "course" / "syllabus.md").write_text("My own syllabus.", encoding="utf-8")
    before = notebook("source", UNIT, term.root)
    said = term.run("update")
    assert f"{UNIT} stays as it is" in said and notebook("source", UNIT, term.root) == before
    assert "instructors-guide.md" in said
    assert (term.root / "course" / "syllabus.md").read_bytes() == b"My own syllabus."

    term.run("new-term")
    said = term.run("update")
    assert "cells renewed" in said and "yours stand" in said
    assert nbformat.read(term.root / "replaced" / f"{UNIT}-1.ipynb", as_version=4) == before
    now, ours = notebook("source", UNIT, term.root), notebook("source", UNIT)
    assert cell_named(now, "towns_adjusted").metadata.nbgrader.points == 8
    assert "My own welcome." in now.cells[0].source
    assert [c.source for c in now.cells[1:] if c.source not in [d.source for d in ours.cells]] == [
        "My own cell."
    ]
    assert [grade_id(c) for c in now.cells if grade_id(c)] == [
        grade_id(c) for c in ours.cells if grade_id(c) and "product_count" not in grade_id(c)
    ]
    assert notebook("source", UNITS[5], term.root).cells == notebook("source", UNITS[5]).cells
    assert "My own cell." in str(notebook("release", UNIT, term.root))
    assert "up to date" in term.run("update")
