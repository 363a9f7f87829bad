"""A simulated learner, with no instructor."""

import json
import shutil

import nbformat
import pytest
from study.test_retakes import sit as sit_retake
from study.test_retakes import version_in
from support import BY_CALCULATOR, POST_TEST, cell_named, filled, ratestd, save, solved, typed_key

from ratestd_helpers.materials import UNITS, notebook_in
from ratestd_helpers.study import progress
from ratestd_helpers.study.saved_scores import PROGRESS_FILE
from ratestd_helpers.study.workspace import Workspace

LESSON = "02-direct-rate"
# The crude rates for the adjusted, and the wrong idea of a confounder.
FAILING = BY_CALCULATOR | dict(a_adjusted="5.67", b_adjusted="6.33", test_4a='"a"')


@pytest.fixture
def work(tmp_path):
    Workspace(folder := tmp_path / "mon été").prepare()
    return folder


def scored(path):
    result = ratestd("score", path, "--json")
    assert (result.returncode, result.stderr) == (0, "")
    return {row["unit"]: row for row in json.loads(result.stdout)}


def run_all(kernel, book):
    return [kernel.run(cell.source) for cell in book.cells if cell.cell_type == "code"][-1]


def test_a_learner_fails_rereads_retakes_and_reaches_mastery(work):
    first = notebook_in(work, POST_TEST)
    save(filled(POST_TEST, FAILING), first)
    row = scored(work)[POST_TEST]
    assert (row["score"], row["done"]) == (89, False)
    assert [lost["reread"] for lost in row["lost"]] == [
        "02-direct-rate/02-direct-rate.ipynb#From-the-total-to-a-rate",
        "01-when-to-adjust/01-when-to-adjust.ipynb#Confounding",
    ]
    retake = first.with_stem(f"{POST_TEST}-retake-1")
    assert row["retake"] == str(retake) and progress.where_to_go_on(Workspace(work)) == retake

    save(filled(POST_TEST, BY_CALCULATOR), first)  # mended from the working
    said = ratestd("score", first).stdout
    assert "100 of 100 points. These numbers were first marked at 89" in said
    assert "not mastered yet" in said and retake.name in said

    assert "**retake 1**" in retake.read_text(encoding="utf-8")
    sit_retake(retake, typed_key(POST_TEST, version_in(retake)))
    row = scored(work)[POST_TEST]
    assert (row["score"], row["done"], row["retake"]) == (100, True, None)
    assert [attempt["score"] for attempt in row["attempts"]] == [89, 100]
    kept = sorted((first.parent / "attempts").iterdir())
    assert len(kept) == 2 and "a_adjusted = 5.67" in kept[0].read_text(encoding="utf-8")
    assert progress.where_to_go_on(Workspace(work)) == notebook_in(work, UNITS[6])

    shutil.rmtree(work / ".ratestd")
    assert scored(work)[POST_TEST] == row


@pytest.mark.slow
def test_a_damaged_progress_file_is_rebuilt_and_a_sound_one_spares_the_grader(work, monkeypatch):
    save(solved(UNITS[0]), notebook_in(work, UNITS[0]))
    save(filled(LESSON, {"alaska_adjusted": "5.8"}), work / LESSON / "my copy.ipynb")
    notebook_in(work, UNITS[3]).write_text('{"cells": [', encoding="utf-8")
    notebooks = {path: path.read_bytes() for path in work.rglob("*.ipynb")}
    rows, sound = scored(work), (work / PROGRESS_FILE).read_text(encoding="utf-8")
    assert [(row["done"], row["score"] == 0) for row in rows.values()][:2] == [
        (True, False),
        (False, True),
    ]
    assert (rows[UNITS[3]]["status"], rows[UNITS[3]]["score"]) == ("failed", None)
    assert "crude rate of Alaska" in rows[LESSON]["lost"][0]["said"][0]
    for damaged in [sound[:200], sound.replace('"share": 0.0', '"share": 1.0')]:
        (work / PROGRESS_FILE).write_text(damaged, encoding="utf-8")
        assert scored(work) == rows
        assert (work / PROGRESS_FILE).read_text(encoding="utf-8") == sound
    assert notebooks == {path: path.read_bytes() for path in work.rglob("*.ipynb")}
    monkeypatch.delattr(progress.saved_scores, "score_notebook")
    assert progress.of_path(notebook_in(work, UNITS[0]))[0].is_done


def test_the_last_cell_gives_the_same_and_notices_unsaved_work(work, kernel_in):
    book, path = filled(POST_TEST, FAILING), notebook_in(work, POST_TEST)
    save(filled(LESSON, {"alaska_adjusted": "10.56"}), notebook_in(work, LESSON))
    kernel = kernel_in(path.parent)
    assert "unsaved changes" in run_all(kernel, book)
    assert "points" not in kernel.run("rs.score(finished=True)")
    save(book, path.with_name("renamed.ipynb"))
    assert kernel.run("rs.score()").startswith("20 of 20 questions are answered")
    kernel.run("del test_1b")
    assert "Not marked yet" in kernel.run("rs.score(finished=True)")
    said = kernel.run("rs.score(finished=True)")
    assert said.startswith("◐ 89 of 100 points. Mastery is 90.")
    assert "Reread Confounding (unit 01). Practise with" in said
    assert '`rs.practice("spotting a confounder")`' in said
    assert "retake-1.ipynb" in said and f"◐ {LESSON}: " in said and "By skill" in said


def test_an_unfinished_test_is_not_used_up(work, kernel_in):
    save(filled(POST_TEST, {"test_1b": '"a"'}), notebook_in(work, POST_TEST))
    save(book := solved(UNITS[0]), notebook_in(work, UNITS[0]))
    said = run_all(kernel_in(work / UNITS[0]), book)
    assert "Every checked answer is right" in said and f"{POST_TEST}: begun, not marked" in said
    assert "does not count as an attempt yet" in ratestd("score", work).stdout
    assert [path.name for path in (work / POST_TEST).iterdir()] == [f"{POST_TEST}.ipynb"]


@pytest.mark.slow
def test_a_class_has_no_self_marking_or_retake_unless_it_is_allowed(work, new_course, kernel_in):
    course, path = shutil.copytree(new_course, work.parent / "course"), notebook_in(work, POST_TEST)

    def sit():
        book = filled(POST_TEST, FAILING)
        book.metadata = nbformat.read(notebook_in(course / "release", POST_TEST), 4).metadata
        save(book, path)
        return book

    kernel = kernel_in(path.parent)
    run_all(kernel, sit())
    assert "Your instructor marks this test" in kernel.run("rs.score(finished=True)")
    row = scored(path)[POST_TEST]
    assert (row["status"], row["score"], row["lost"]) == ("withheld", None, [])
    assert list(path.parent.iterdir()) == [path]

    assert ratestd("init", course, "--self-marking").returncode == 0
    assert "students may mark themselves" in ratestd("init", course).stdout
    sit()
    assert "retake-1.ipynb" in kernel.run("rs.score(finished=True)")
    save(sit(), handed_in := notebook_in(course / "submitted" / "ada", POST_TEST))
    assert scored(handed_in)[POST_TEST]["score"] == 89
    assert list(handed_in.parent.iterdir()) == [handed_in]


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("nowhere", "does not exist"),
        ("course", "holds no units"),
        ("course/glossary.md", "not a notebook"),
    ],
)
def test_a_wrong_path_gets_a_remedy(work, name, remedy):
    result = ratestd("score", work / name)
    assert result.returncode == 1 and remedy in result.stderr


def test_the_set_up_cell_says_when_the_version_does_not_fit_the_questions(work, kernel_in):
    kernel, set_up = kernel_in(work / POST_TEST), cell_named(solved(POST_TEST), "set_up").source
    assert "does not fit" in kernel.run(f'version = "retake-1-form-a1b2c3"\n{set_up}')
    assert "does not fit" not in kernel.run(f'version = "retake-1-a1b2c3"\n{set_up}')
