"""The second promise: what was stored with a release opens whole in every later one."""

import ast
import json
import zipfile

import pandas as pd
from nbgrader.api import Gradebook
from promises import frozen
from promises.test_programs import each_release, promised
from support import ratestd

from ratestd_helpers import keys
from ratestd_helpers.marking import Status
from ratestd_helpers.study.workspace import Workspace

FIGURES = ["unit", "student", "name", "score", "max_score", "automatic", "by_hand", "late_penalty"]


def unpacked(release, name, tmp_path):
    with zipfile.ZipFile(release / f"{name}.zip") as archive:
        archive.extractall(folder := tmp_path / "mon été")
    return folder


def contents(folder, pattern):
    return {path: path.read_bytes() for path in folder.glob(pattern) if path.is_file()}


@each_release
def test_questions_keep_their_ids_names_points_and_right_answers(release):
    for unit, questions in promised(release, "questions").items():
        paper = keys.paper(unit)
        for name, then in questions.items():
            now = paper.find(name)
            assert now.points == then["points"], name
            assert list(getattr(now, "answers", {})) == list(then["answers"]), name
            if then["answers"] and all(then["answers"].values()):
                typed = {name: ast.literal_eval(text) for name, text in then["answers"].items()}
                assert paper.mark(now, typed).status is Status.RIGHT, name


@each_release
def test_each_version_keeps_its_tables(release):
    for unit, versions in promised(release, "tables").items():
        assert {version: frozen.tables(unit, version) for version in versions} == versions


@each_release
def test_a_course_folder_opens_whole_and_grades_to_the_same_points(release, tmp_path):
    course = unpacked(release, "course", tmp_path)
    then = pd.read_csv(course / "grades.csv")
    work = contents(course, "submitted/**/*") | contents(course, "earlier/**/*")
    assert then["by_hand"].sum() == 1.5 and then["late_penalty"].sum() > 0

    def exported():
        result = ratestd("export", "-o", "now.csv", cwd=course)
        assert result.returncode == 0, result.stderr
        return pd.read_csv(course / "now.csv")

    pd.testing.assert_frame_equal(exported(), then)
    report = course / "reports" / f"{frozen.LESSON}.html"
    assert 'data-mistake="crude rate"' in report.read_text(encoding="utf-8")
    for unit in (frozen.LESSON, frozen.POST_TEST):
        result = ratestd("grade", unit, "--force", cwd=course)
        assert result.returncode == 0 and "lose" not in result.stderr, result.stderr
    pd.testing.assert_frame_equal(exported()[[*FIGURES, "status"]], then[[*FIGURES, "status"]])
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        comment = gradebook.find_comment("explain_method", frozen.LESSON, frozen.LESSON, "ada")
        assert comment.manual_comment == "Say why it is fair."
    assert work == {path: path.read_bytes() for path in work}


@each_release
def test_a_workspace_opens_whole_and_scores_the_same(release, tmp_path):
    folder = unpacked(release, "workspace", tmp_path)
    work = contents(folder, "**/*.ipynb")
    Workspace(folder).prepare()
    result = ratestd("score", folder, "--json")
    assert (result.returncode, result.stderr) == (0, "")
    now = {row["unit"]: frozen.scored(row) for row in json.loads(result.stdout)}
    assert now == promised(release, "scores")
    assert work == {path: path.read_bytes() for path in work}
