"""A retake's notebook prints the questions that it is marked on."""

import json
import re
from pathlib import Path

import nbformat
import pytest
from support import POST_TEST, ROOT, cell_named, filled, notebook, on_version, save, typed_key

from ratestd_helpers import keys
from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.notebook.scoring.master import Master
from ratestd_helpers.notebook.scoring.printed import as_retake
from ratestd_helpers.notebook.scoring.repair import cells
from ratestd_helpers.notebook.scoring.repair.rebuild import rebuild
from ratestd_helpers.study import progress, workspace
from ratestd_helpers.study.workspace import Workspace

CAPSTONE = "09-capstone"


@pytest.fixture
def work(tmp_path):
    Workspace(tmp_path).prepare()
    return tmp_path


def typed_in(book, answers):
    for cell in book.cells:
        cell.source = re.sub(
            r"(\w+) = \.\.\.", lambda m: f"{m[1]} = {answers.get(m[1], '...')}", cell.source
        )
    return book


def sit(path, answers):
    save(typed_in(nbformat.read(path, as_version=4), answers), path)
    return progress.of_path(path)[0]


def printed_for(unit, retake):
    return as_retake(notebook("release", unit), unit, retake)


def version_in(path):
    return cell_named(nbformat.read(path, as_version=4), "version").source.split('"')[1]


def letters(unit, version):
    return {name: typed for name, typed in typed_key(unit, version).items() if typed[0] == '"'}


@pytest.mark.parametrize("unit", [POST_TEST, CAPSTONE])
def test_a_retake_prints_its_own_questions_under_the_same_headings(unit):
    retake = Retake(2, "a1b2c3")
    book, paper = printed_for(unit, retake), keys.paper(unit, retake.version)
    texts = [cell.source for cell in book.cells if cell.source.startswith("### Question")]
    for question, text in zip(paper.questions, texts, strict=True):
        assert text.startswith(f"### {paper.label(question)} ({question.points} points)")
        assert text.endswith(question.prompt)
        assert text.count("- **(") == len(getattr(question.asks, "options", ()))


def test_right_sums_and_remembered_letters_fail_retake_after_retake(work):
    standing, last = sit(notebook_in(work, POST_TEST), {"test_6c": '"b"'}), "published"
    for number in (1, 2):
        assert not Workspace(work).has_work(standing.retake, POST_TEST)
        version = version_in(standing.retake)
        assert Retake.named(version).number == number
        standing = sit(standing.retake, typed_key(POST_TEST, version) | letters(POST_TEST, last))
        lettered = sum(keys.paper(POST_TEST).find(name).points for name in letters(POST_TEST, last))
        assert (standing.result.score, standing.result.notes) == (100 - lettered, [])
        last = version
    assert sit(standing.retake, typed_key(POST_TEST, version_in(standing.retake))).is_done


def test_a_retakes_questions_are_not_taken_for_the_learners_writing():
    master = Master.of_release(CAPSTONE, notebook("release", CAPSTONE), Path())
    book = nbformat.writes(printed_for(CAPSTONE, Retake(1, "a1b2c3")))
    built = rebuild(cells.read(book.encode()), master, [])
    assert (built.notes, built.flags, list(built.answers)) == ([], [], ["version"])


def test_a_version_that_does_not_fit_the_printed_questions_uses_up_no_attempt(work):
    retake, path = Retake(1, "a1b2c3"), notebook_in(work, POST_TEST)
    printed = printed_for(POST_TEST, retake)
    for book, version, remedy in [
        (filled(POST_TEST, {}), retake.version, "retake's own notebook"),
        (printed, "ada", f"Put {retake.version} back"),
    ]:
        save(on_version(book, version), path)
        standing = sit(path, typed_key(POST_TEST, version))
        assert not standing.attempts and remedy in standing.result.notes[0]


def first_release(unit):
    return nbformat.read(ROOT / "editions" / "1" / f"{unit}.ipynb", as_version=4)


def test_a_retake_from_the_first_release_keeps_its_letters(work):
    save(on_version(first_release(POST_TEST), "retake-1-a1b2c3"), notebook_in(work, POST_TEST))
    released = json.loads((ROOT / "tests/promises/930526e/questions.json").read_bytes())[POST_TEST]
    fixed = [f"test_{part}" for part in ("1a", "1b", "1c", "2a", "2b", "2c", "4a", "5a")]
    answers = typed_key(POST_TEST, "retake-1-a1b2c3")
    answers |= {name: released[name]["answers"][name] for name in fixed}
    assert sit(notebook_in(work, POST_TEST), answers).result.score == 100


def test_a_capstone_that_was_begun_keeps_its_questions_and_a_blank_one_is_replaced(work):
    path, old = notebook_in(work, CAPSTONE), first_release(CAPSTONE)
    Workspace(work).note({CAPSTONE: workspace.fingerprints(old.cells)})
    save(old, path)
    assert Workspace(work).outdated() == [CAPSTONE]
    result = sit(path, {"capstone_1b": '"c"'}).result
    assert (result.score, result.most, len(result.answers)) == (4, 80, 13)
    assert "capstone_caption" in [each.id for each in result.paper.written]
    assert Workspace(work).outdated() == []
