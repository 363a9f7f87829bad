"""The second promise: what was stored with a release opens whole in every later one."""

import ast
import zipfile

import pandas as pd
import pytest
from promises import folders, interface
from promises.folders import LESSON, NEXT_LESSON, WRITTEN, run
from promises.releases import each_with, promised
from support import cell_named, notebook, ratestd, save

from ratestd_helpers import keys, materials
from ratestd_helpers.marking import Status
from ratestd_helpers.materials import notebook_in

FIGURES = ["unit", "student", "name", "score", "max_score", "automatic", "by_hand", "late_penalty"]


def unpacked(release, name, tmp_path):
    return folders.unpack(release / f"{name}.zip", tmp_path / "mon été")


def contents(folder, *patterns):
    paths = [path for pattern in patterns for path in folder.glob(pattern)]
    return {path: path.read_bytes() for path in paths if path.is_file()}


def assert_same_questions(paper, questions):
    for name, then in questions.items():
        now = paper.find(name)
        assert now.points == then["points"], name
        assert list(getattr(now, "answers", {})) == list(then["answers"]), name
        if then["answers"] and all(then["answers"].values()):
            typed = {name: ast.literal_eval(text) for name, text in then["answers"].items()}
            assert paper.mark(now, typed).status is Status.RIGHT, (paper.version, name)


@each_with("questions.json")
def test_questions_keep_their_ids_names_points_and_right_answers(release):
    for unit, questions in promised(release, "questions").items():
        assert_same_questions(keys.paper(unit), questions)


@each_with("versions.json")
def test_each_version_and_retake_keeps_its_right_answers(release):
    for unit, versions in promised(release, "versions").items():
        for version, questions in versions.items():
            assert_same_questions(keys.paper(unit, version), questions)


@each_with("tables.json")
def test_each_version_keeps_its_tables(release):
    for unit, versions in promised(release, "tables").items():
        assert {version: interface.tables(unit, version) for version in versions} == versions


@each_with("editions.json")
def test_no_edition_has_been_edited(release):
    assert promised(release, "editions").items() <= interface.editions().items()


def test_an_edition_is_read_only_where_it_differs_from_the_release(tmp_path, monkeypatch):
    monkeypatch.setattr(materials, "ROOT", tmp_path)
    current = notebook_in(tmp_path / "release", LESSON)
    first, second = (tmp_path / "editions" / number / current.name for number in "12")
    for path, text in {first: "old", second: "new", current: "new"}.items():
        path.parent.mkdir(parents=True)
        path.write_text(text, encoding="utf-8")
    assert materials.editions(LESSON) == [current, first]
    current.write_text("newer", encoding="utf-8")
    assert materials.editions(LESSON) == [current, second, first]
    current.unlink()  # as while nbgrader generates it again
    assert materials.editions(LESSON) == [current, second, first]


@pytest.mark.slow
@each_with("course.zip")
def test_a_course_folder_opens_whole_and_grades_to_the_same_points(release, tmp_path):
    course = unpacked(release, "course", tmp_path)
    then, cells = pd.read_csv(course / "grades.csv"), folders.gradebook_of(course)
    work = contents(course, "submitted/**/*", "earlier/**/*", "source/**/*", "release/**/*")
    assert then["by_hand"].sum() > 0 and then["late_penalty"].sum() > 0
    assert cells[LESSON, "ada", WRITTEN, "comment"] == "Say why it is fair."

    def exported():
        run("export", "-o", "now.csv", cwd=course)
        return pd.read_csv(course / "now.csv")

    pd.testing.assert_frame_equal(exported()[then.columns], then)
    report = course / "reports" / f"{LESSON}.html"
    assert 'data-mistake="crude rate"' in report.read_text(encoding="utf-8")
    for unit in then["unit"].unique():
        result = ratestd("grade", unit, "--force", cwd=course)
        assert result.returncode == 0 and "lose" not in result.stderr, result.stderr
    pd.testing.assert_frame_equal(exported()[[*FIGURES, "status"]], then[[*FIGURES, "status"]])
    assert folders.gradebook_of(course) == cells
    assert work == {path: path.read_bytes() for path in work}


# The first release, which has no editions.json, could not return work, amend or update.
@pytest.mark.slow
@each_with("editions.json")
def test_a_term_goes_on_with_its_decisions_rosters_and_edits(release, tmp_path):
    course = unpacked(release, "course", tmp_path)
    run("return", LESSON, "-o", "again", cwd=course)
    assert folders.upload_in(course / "again") == folders.upload_in(course / "upload")

    graded = contents(course, f"source/{LESSON}/*", f"release/{LESSON}/*")
    run("update", cwd=course)
    assert graded == {path: path.read_bytes() for path in graded}
    assert "Bring a calculator" in notebook("release", NEXT_LESSON, course).cells[0].source

    # The removed question comes back, and the extension is taken away.
    master = notebook("source", LESSON, course)
    ids = ("needed_inputs_answer", "needed_inputs")
    master.cells += [cell_named(notebook("source", LESSON), name) for name in ids]
    save(master, notebook_in(course / "source", LESSON))
    run("amend", LESSON, "--undo", "4", cwd=course)
    assert folders.gradebook_of(course)[LESSON, "bo", "needed_inputs", "points"] == (0.5, 0.5, 1)
    run("export", LESSON, "-o", "now.csv", cwd=course)
    assert pd.read_csv(course / "now.csv", index_col="student")["late_penalty"]["bo"] > 0
    page = (course / "feedback" / "bo" / LESSON / f"{LESSON}.html").read_text(encoding="utf-8")
    assert "Either is close enough." in page and "Divide by the standard’s size." in page


@pytest.mark.slow
@each_with("workspace.zip")
def test_a_workspace_opens_whole_and_scores_the_same(release, tmp_path):
    folder = unpacked(release, "workspace", tmp_path)
    work = contents(folder, "**/*.ipynb")
    folders.prepare(folder)
    assert folders.scores_of(folder) == promised(release, "scores")
    assert work == {path: path.read_bytes() for path in work}


@each_with("my-work.zip")
def test_saved_work_opens_whole_and_scores_the_same(release, tmp_path):
    folders.open_saved_work(release / "my-work.zip", folder := tmp_path / "mon été")
    with zipfile.ZipFile(release / "my-work.zip") as archive:
        saved = [name for name in archive.namelist() if name.endswith(".ipynb")]
    assert saved and all((folder / name).is_file() for name in saved)
    assert folders.scores_of(folder) == promised(release, "my-work")
