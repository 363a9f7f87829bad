"""All the work as one file, opened in another workspace."""

import io
import zipfile

import nbformat
import pytest
from support import POST_TEST, cell_named, filled, notebook, on_version, save

from ratestd_helpers.errors import RatestdError
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.study import attempts, merging, progress, saved_work
from ratestd_helpers.study.workspace import Workspace

LESSON = "02-direct-rate"


@pytest.fixture
def two(tmp_path):
    made = [Workspace(tmp_path / name) for name in ("there", "here")]
    for each in made:
        each.prepare()
    return made


def zipped(**files):
    with zipfile.ZipFile(made := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return made.getvalue()


def answer(book, name):
    return cell_named(book, f"{name}_answer").source


@pytest.mark.parametrize("earlier", ["...", "10.56", "5.8"])
def test_saved_work_is_opened_and_no_answer_that_was_here_is_lost(two, earlier):
    there, here = two
    save(filled(LESSON, {"alaska_adjusted": 10.56}), notebook_in(there.folder, LESSON))
    own = filled(LESSON, {"alaska_adjusted": earlier, "arizona_adjusted": 9.3})
    save(own, notebook_in(here.folder, LESSON))
    for _ in range(2):
        assert saved_work.unpack(saved_work.pack(there), here)[0].endswith(f"on {LESSON}.")
    now = notebook("", LESSON, here.folder)
    assert "10.56" in answer(now, "alaska_adjusted") and "9.3" in answer(now, "arizona_adjusted")
    rivals = merging.rivals_in(cell_named(now, "alaska_adjusted_answer"))
    assert ["alaska_adjusted = 5.8" in each["text"] for each in rivals] == [True] * (
        earlier == "5.8"
    )


def test_each_devices_attempt_is_kept_and_versions_are_never_mixed(two):
    for workspace, version, typed in zip(two, "ab", ({}, {"a_young": 6}), strict=True):
        book = on_version(filled(POST_TEST, {"test_6c": '"a"'} | typed), version)
        save(book, notebook_in(workspace.folder, POST_TEST))
        progress.of_path(workspace.folder)
    saved_work.unpack(saved_work.pack(two[0]), here := two[1])
    made = attempts.attempts(here.folder / POST_TEST, POST_TEST)
    assert [(each.number, each.version) for each in made] == [(1, "b"), (2, "a")]
    assert "a_young = 6" in answer(notebook("", POST_TEST, here.folder), "test_3a")
    opened = nbformat.read(here.folder / POST_TEST / f"{POST_TEST}-2.ipynb", as_version=4)
    assert "a_young = ..." in answer(opened, "test_3a")


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"", "not your saved work"),
        (zipped(other=""), "not your saved work"),
        (zipped(**{saved_work.LABEL: '{"format": 2}'}), "later ratestd"),
        (zipped(**{saved_work.LABEL: "[]"}), "is damaged"),
        (zipped(**{saved_work.LABEL: '{"format": 1}'})[:-30], "cut short"),
    ],
    ids=["empty", "another zip", "a later format", "a damaged label", "cut short"],
)
def test_another_file_is_refused(two, data, said):
    with pytest.raises(RatestdError, match=said):
        saved_work.unpack(data, two[0])


@pytest.mark.parametrize("top", ["", "my-work/"])
def test_a_file_that_cannot_be_opened_is_named_and_the_others_come_in(two, top):
    whole = nbformat.writes(filled(LESSON, {"alaska_adjusted": 10.56}))
    failing = {
        f"{POST_TEST}/{POST_TEST}.ipynb": whole[:5000],
        f"{POST_TEST}/attempts/{POST_TEST}-attempt-1.ipynb": "",
        f"{LESSON}/{'я' * 300}.txt": "notes",
        f"{LESSON}/spoilt.txt": "intact notes",
    }
    files = failing | {saved_work.LABEL: '{"format": 1}', f"{LESSON}/Thumbs.db": ""}
    files[f"{LESSON}/{LESSON}.ipynb"] = whole
    data = zipped(**{top + name: content for name, content in files.items()})
    first, *said = saved_work.unpack(data.replace(b"intact notes", b"spoilt notes"), two[0])
    assert first == f"Opened your work on {LESSON}."
    assert [line.split("`")[1] for line in said] == list(failing)
    assert "10.56" in answer(notebook("", LESSON, two[0].folder), "alaska_adjusted")
    assert not list(two[0].folder.glob("*/Thumbs.db"))


def test_a_sync_programs_copies_are_not_scored_and_a_damaged_attempt_is_named(two):
    workspace = two[0]
    book = on_version(filled(POST_TEST, {"test_6c": '"a"'}), "a")
    save(book, own := notebook_in(workspace.folder, POST_TEST))
    save(on_version(book, "b"), own.with_stem(f"{POST_TEST} (conflicted copy 2026-10-10)"))
    progress.of_path(workspace.folder)
    (kept,) = own.parent.glob("attempts/*")
    kept.with_stem(f"{kept.stem} (1)").write_bytes(kept.read_bytes())
    assert [each.version for each in attempts.attempts(own.parent, POST_TEST)] == ["a"]
    kept.write_bytes(b"")
    (standing,) = progress.of_path(own)
    assert f"{kept.name} is damaged" in standing.result.notes[-1]
    notebook_in(workspace.folder, LESSON).write_bytes(bytes(100))
    damaged, copied = workspace.warnings()
    assert f"{LESSON}.ipynb is damaged" in damaged and "conflicted copy" in copied


@pytest.mark.parametrize("mark", [" (1)", " - Copy", " 2", " (conflicted copy)"])
def test_a_damaged_copy_hides_no_notebook_and_no_attempt(two, mark):
    workspace = two[0]
    own = notebook_in(workspace.folder, LESSON)
    save(filled(LESSON, {"alaska_adjusted": 10.56}), own)
    (whole,) = progress.of_path(own.parent)
    own.with_stem(LESSON + mark).write_bytes(own.read_bytes()[:900])
    (after,) = progress.of_path(own.parent)
    assert after.result.notebook == own and after.result.score == whole.result.score > 0
    assert f"{LESSON}{mark}.ipynb is damaged" in workspace.warnings()[0]
    folder = workspace.folder / POST_TEST
    save(filled(POST_TEST, {"test_6c": '"a"'}), notebook_in(workspace.folder, POST_TEST))
    progress.of_path(folder)
    (kept,) = folder.glob("attempts/*")
    kept.with_stem(kept.stem + mark).touch()
    assert attempts.damage(folder, POST_TEST) == []


def test_nothing_is_written_outside_the_workspace_or_into_its_settings(two, tmp_path):
    names = ["../out.txt", str(tmp_path / "out.txt"), ".ratestd/out.txt", "a\\..\\..\\out.txt"]
    data = zipped(**{saved_work.LABEL: '{"format": 1}'}, **dict.fromkeys(names, "x"))
    assert saved_work.unpack(data, two[0]) == ["That file holds no answers."]
    assert not list(tmp_path.rglob("*out.txt"))
