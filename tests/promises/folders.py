"""The folders that users keep: making them with a release, and reading what they hold."""

import csv
import json
import os
import re
import shutil
import time
import zipfile
from pathlib import Path

import nbformat
import support
from authoring import page
from nbgrader.api import Gradebook
from platform_files import as_text, write_zip
from support import POST_TEST, cell_named, grade_id, notebook, on_version, save, solved, typed_key
from term import DUE, canvas, on_canvas

from ratestd_helpers.materials import UNITS, notebook_in
from ratestd_helpers.study import saved_work
from ratestd_helpers.study.workspace import Workspace

LESSON, NEXT_LESSON, OWN_UNIT = "02-direct-rate", "03-interpreting", "screening"
WRITTEN = "explain_method"
# Honest slips, which every release should mark alike.
SLIPS = {"alaska_adjusted": "5.8", "arizona_total": "9,322", "arizona_55_64": "92650 * 0.0175"}
FAILING = {"a_adjusted": "5.67", "b_adjusted": "6.33", "test_4a": '"a"'}


def run(*words, cwd):
    result = support.ratestd(*words, cwd=cwd)
    assert result.returncode == 0, result.stderr
    return result.stdout


def answered(path, answers):
    """The notebook at this path, with these answers typed over the dots."""
    book = nbformat.read(path, as_version=4)
    for cell in book.cells:
        cell.source = re.sub(
            r"(\w+) = \.\.\.", lambda m: f"{m[1]} = {answers.get(m[1], '...')}", cell.source
        )
    return book


def version_of(path):
    return cell_named(nbformat.read(path, as_version=4), "version").source.split('"')[1]


def make_course(folder):
    """A class on Canvas in mid-term, with three units graded and a fourth only edited."""
    run("init", folder, "--login-versions", cwd=folder.parent)
    config = folder / "nbgrader_config.py"
    config.write_text(config.read_text("utf-8").replace("# c.", "c."), "utf-8")
    for title in (page.LESSON, page.TEST, page.UNIT):
        run(*page.follow(title, folder)[1], cwd=folder)
    book = notebook("source", NEXT_LESSON, folder)
    book.cells[0].source += "\n\nBring a calculator on Friday."
    save(book, notebook_in(folder / "source", NEXT_LESSON))
    run("release", NEXT_LESSON, cwd=folder)
    for teach in (_teach_the_lesson, _set_the_test, _teach_an_own_unit):
        teach(folder)
    for unit in set(UNITS) - {LESSON, NEXT_LESSON, POST_TEST}:
        for step in ("source", "release"):
            shutil.rmtree(folder / step / unit)
    run("return", LESSON, "-o", "upload", cwd=folder)
    run("export", "-o", "grades.csv", cwd=folder)


def _collect(folder, unit, books, *options):
    download, roster = folder.parent / "submissions.zip", folder.parent / "roster.csv"
    write_zip(download, {name: nbformat.writes(book) for name, book in books.items()})
    roster.write_text(as_text(canvas(["ada", "bo", "cy", "di"])), "utf-8", newline="")
    run("collect", unit, download, "--roster", roster, "--due", DUE, *options, cwd=folder)


def _hand_in_late(folder, login, unit):
    stamp = folder / "submitted" / login / unit / "timestamp.txt"
    stamp.write_text("2026-10-12 09:00:00 UTC", "utf-8")


def _mark(folder, login, cell, points, comment):
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as gradebook:
        grade = gradebook.find_grade(cell, LESSON, LESSON, login)
        grade.manual_score, grade.needs_manual_grade = points, False
        if comment:
            gradebook.find_comment(cell, LESSON, LESSON, login).manual_comment = comment
        gradebook.db.commit()


def _teach_the_lesson(folder):
    """A replaced submission, a group, marks by hand, an edited master, and decisions."""
    released = notebook_in(folder / "release", LESSON)
    right = typed_key(LESSON, "published") | {"north_rate": "15.3"}
    ada = answered(released, right)
    bo = answered(released, right | SLIPS | {"closest_standard": '"a"', "north_rate": "5.8"})
    team = answered(released, right | {"product_count": "11", "million_85_plus": "..."})
    for book in (ada, bo, team):
        cell_named(book, WRITTEN).source = "Weight each town's rates by one standard, and add up."
    groups = folder.parent / "groups.csv"
    groups.write_text("login,group\ncy,Team Red\ndi,Team Red\n", "utf-8")
    first = {on_canvas("ada"): answered(released, {}), on_canvas("bo"): bo}
    first[f"teamred_103_9103_{LESSON}.ipynb"] = team
    _collect(folder, LESSON, first, "--groups", groups)
    _collect(folder, LESSON, {on_canvas("ada", file_id=9500): ada})
    _hand_in_late(folder, "bo", LESSON)
    run("grade", LESSON, cwd=folder)
    _mark(folder, "ada", WRITTEN, 1.5, "Say why it is fair.")
    _mark(folder, "bo", WRITTEN, 1, "Divide by the standard’s size.")
    _mark(folder, "cy", WRITTEN, 2, "Good work, both of you.")
    _mark(folder, "bo", "needed_inputs", 0.5, None)  # which the edit below sets aside

    book = notebook("source", LESSON, folder)
    check = [grade_id(cell) for cell in book.cells].index("needed_inputs")
    del book.cells[check - 2 : check + 1]
    cell_named(book, "arizona_adjusted").metadata.nbgrader.points = 3
    save(book, notebook_in(folder / "source", LESSON))
    run("release", LESSON, cwd=folder)
    for decision in (
        ["--accept", "closest_standard=a", "--reason", "Either is close enough."],
        ["--full-marks", "million_85_plus"],
        ["--full-marks", "product_count", "--reason", "It was unclear."],
        ["--extend", "bo=2026-10-13"],
        ["--undo", "2"],
    ):
        run("amend", LESSON, *decision, cwd=folder)


def _set_the_test(folder):
    """Personal versions, a hidden question of the instructor's, late work, and a retake."""
    run("retake", POST_TEST, "cy", cwd=folder)
    released = notebook_in(folder / "release", POST_TEST)
    retake = folder / "retakes" / "cy" / released.name
    ada = answered(released, typed_key(POST_TEST, "ada") | {"ward_rate": "6.75"})
    bo = answered(released, typed_key(POST_TEST, "bo") | {"test_4a": '"a"', "ward_rate": "22.08"})
    cy = answered(retake, typed_key(POST_TEST, version_of(retake)))
    books = {"ada": on_version(ada, "ada"), "bo": on_version(bo, "bo"), "cy": cy}
    named = {on_canvas(login, 7000, released.name): book for login, book in books.items()}
    _collect(folder, POST_TEST, named)
    _hand_in_late(folder, "bo", POST_TEST)
    run("grade", POST_TEST, cwd=folder)


def _teach_an_own_unit(folder):
    released = notebook_in(folder / "release", OWN_UNIT)
    books = {
        on_canvas(login, 5000, released.name): answered(released, {"role_of_age": letter})
        for login, letter in [("ada", '"b"'), ("bo", '"a"')]
    }
    _collect(folder, OWN_UNIT, books)
    run("grade", OWN_UNIT, cwd=folder)


def gradebook_of(course):
    """Every cell's points, mark by hand and comment, as nbgrader reads them."""
    found = {}
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
        handed_in = [each for student in gradebook.students for each in student.submissions]
        for book in (book for each in handed_in for book in each.notebooks):
            for grade in book.grades:
                points = grade.score, grade.manual_score, grade.max_score
                found[book.name, book.student.id, grade.name, "points"] = points
            for comment in book.comments:
                found[book.name, book.student.id, comment.name, "comment"] = comment.manual_comment
    return found


def upload_in(folder):
    """The rows of grades and the names of the pages that `ratestd return` wrote."""
    with (folder / f"{LESSON}-grades.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    with zipfile.ZipFile(folder / f"{LESSON}-feedback.zip") as archive:
        return rows, sorted(archive.namelist())


def prepare(workspace):
    """Do what `ratestd learn` does before it starts JupyterLab."""
    Workspace(workspace).prepare()


def open_saved_work(file, workspace):
    """Do what the button "Open saved work" does, in a new workspace."""
    prepare(workspace)
    saved_work.unpack(file.read_bytes(), Workspace(workspace))


def make_workspace(folder):
    """Finished units, two in progress, and a failed post-test whose retake is passed."""
    prepare(folder)
    begun = {
        LESSON: SLIPS | {"needed_inputs": '"b and e"'},
        UNITS[1]: dict(list(typed_key(UNITS[1], "published").items())[:4]),
        POST_TEST: typed_key(POST_TEST, "published") | FAILING,
    }
    for unit in UNITS:
        path = notebook_in(folder, unit)
        save(answered(path, begun[unit]) if unit in begun else solved(unit), path)
    an_hour_ago = time.time() - 3600
    os.utime(notebook_in(folder, POST_TEST), (an_hour_ago, an_hour_ago))
    retake = folder / POST_TEST / scores_of(folder)[POST_TEST]["retake"]
    save(answered(retake, typed_key(POST_TEST, version_of(retake))), retake)


def scores_of(workspace):
    result = support.ratestd("score", workspace, "--json")
    assert (result.returncode, result.stderr) == (0, "")
    return {row["unit"]: _scored(row) for row in json.loads(result.stdout)}


def _scored(row):
    kept = {name: row[name] for name in ("status", "score", "version", "done", "attempts")}
    retake = row["retake"] and Path(row["retake"]).name
    return kept | {"retake": retake, "lost": {e["question"]: e["score"] for e in row["lost"]}}


def pack(folder, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        for file in sorted(folder.rglob("*")):
            if "__pycache__" not in file.parts:
                archive.write(file, file.relative_to(folder))


def unpack(path, folder):
    """The files keep their times, since the notebook that was saved last is the one scored."""
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            saved = time.mktime((*member.date_time, 0, 0, -1))
            os.utime(archive.extract(member, folder), (saved, saved))
    return folder
