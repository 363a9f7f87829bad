"""A class that sits the tests on numbers of its own."""

import html
import json
import random
import re
import shutil

import nbformat
import pytest
from nbgrader.api import Gradebook
from study.test_retakes import typed_in
from support import POST_TEST, ROOT, filled, nbgrader, on_version, ratestd, save, solved, typed_key

from ratestd_helpers import keys
from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.classroom import copying, course_folder
from ratestd_helpers.marking import Number
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.notebook.scoring.findings import Finding

CAPSTONE = "09-capstone"


def scores(course, unit):
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        return {
            (each.student_id, grade.name): grade.auto_score
            for each in book.assignment_submissions(unit)
            for grade in each.notebooks[0].grades
        }


@pytest.mark.slow
def test_both_graders_agree_and_copying_is_flagged(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "ours")
    assert ratestd("init", course, "--login-versions").returncode == 0
    key = ratestd("key", "05", "Ada").stdout
    adas = dict(re.findall(r"^  (\w+) = (.*)", key, re.MULTILINE))
    assert adas == typed_key(POST_TEST, "ada")
    sat = {
        "ada@uni.example": on_version(filled(POST_TEST, adas), " ADA "),
        "bo": on_version(filled(POST_TEST, adas), "bo"),
        "cy": on_version(solved(POST_TEST), "cy"),
        "di": on_version(solved(POST_TEST), "Cy"),
    }
    for student, book in sat.items():
        save(book, notebook_in(course / "submitted" / student, POST_TEST))
    capstone = on_version(solved(CAPSTONE), "cy")
    for cell in capstone.cells:
        cell.source = cell.source.replace('my_standard = "esp2013"', 'my_standard = "Segi 1960"')
    save(capstone, notebook_in(course / "submitted" / "cy", CAPSTONE))
    stock = shutil.copytree(course, tmp_path / "stock")

    rows = {
        r["student"]: r for r in json.loads(ratestd("grade", "05", "--json", cwd=course).stdout)
    }
    assert [row["score"] == 100 for row in rows.values()] == [True, False, True, True]
    notes = {student: " ".join(row["notes"]) for student, row in rows.items()}
    assert notes["ada@uni.example"] == "" and "right on 'ada', handed in by ada@" in notes["bo"]
    assert notes["cy"] == "Check: Shares the personal version 'cy' with di."
    assert "should be the login" in notes["di"] and "with cy" in notes["di"]
    assert "handed in is 'ada'" in ratestd("key", "05", "ada@uni.example", cwd=course).stderr
    assert "data-mistake" not in (course / "reports" / f"{POST_TEST}.html").read_text("utf-8")
    assert ratestd("grade", "09", cwd=course).returncode == 0
    for unit in (POST_TEST, CAPSTONE):
        nbgrader("autograde", unit, cwd=stock)
        assert scores(stock, unit) == scores(course, unit)
    assert sum(score or 0 for score in scores(course, CAPSTONE).values()) == 80


@pytest.mark.slow
def test_a_classs_retakes_are_marked_and_shown_as_they_were_asked(tmp_path):
    course = tmp_path / "course"
    for step in ("source", "release"):
        shutil.copytree(ROOT / step / POST_TEST, course / step / POST_TEST)
    shutil.copy(ROOT / "nbgrader_config.py", course)
    course_folder.set_rules(course, login_versions=True)
    assert ratestd("retake", "05", "Ada@uni.example", "bo", cwd=course).returncode == 0
    assert "cannot name a folder" in ratestd("retake", "05", "a/b", cwd=course).stderr
    ada, bo = (Retake.of_student(login, 1).version for login in ("ada", "bo"))
    key = ratestd("key", "05", ada, cwd=course).stdout
    adas = dict(re.findall(r"^  (\w+) = (.*)", key, re.MULTILINE))
    published = typed_key(POST_TEST, "published")["test_4a"]
    for student, login, answers in [
        ("ada", "Ada@uni.example", adas),
        ("bo", "bo", typed_key(POST_TEST, bo) | {"test_4a": published}),
    ]:
        book = nbformat.read(course / "retakes" / login / f"{POST_TEST}.ipynb", as_version=4)
        save(typed_in(book, answers), notebook_in(course / "submitted" / student, POST_TEST))
    copied = on_version(filled(POST_TEST, adas), Retake.of_student("cy", 1).version)
    stock = shutil.copytree(course, tmp_path / "stock")
    save(copied, notebook_in(course / "submitted" / "cy", POST_TEST))

    rows = json.loads(ratestd("grade", "05", "--json", cwd=course).stdout)
    assert [(row["score"], row["notes"]) for row in rows[:2]] == [(100, []), (97, [])]
    assert "other questions than this notebook has" in " ".join(rows[2]["notes"])
    nbgrader("generate_assignment", POST_TEST, "--force", cwd=stock)
    nbgrader("autograde", POST_TEST, cwd=stock)
    assert scores(stock, POST_TEST).items() <= scores(course, POST_TEST).items()
    assert keys.paper(POST_TEST, ada).find("test_4a").wording in key
    asked = keys.paper(POST_TEST, bo).find("test_4a").wording
    for page in (f"feedback/bo/{POST_TEST}/{POST_TEST}.html", f"reports/{POST_TEST}.html"):
        text = html.unescape((course / page).read_text("utf-8"))
        assert asked in text and "the comparison of the two groups" not in text
    said = ratestd("amend", "05", "--accept", f"4a={published}", cwd=course).stdout
    assert "No mark changes" in said


def findings(version, answers):
    paper = keys.paper(POST_TEST, version)
    return {q.id: Finding.of(paper, paper.mark(q, answers), answers) for q in paper.questions}


def flagged(everyone):
    work = {s: copying.ComparedWork(found, "", False) for s, found in everyone.items()}
    return list(copying.flags(work, [])[0])


def test_among_60_honest_but_weak_simulated_students_only_the_copiers_are_flagged():
    chance, given = random.Random(330), {}
    for student in (f"s{number}" for number in range(60)):
        kinds = keys.paper(POST_TEST, student).kinds.items()
        weakness = chance.random()
        given[student] = {
            name: round(
                chance.choice(k.mistakes).values[0] if chance.random() < weakness else k.key, 3
            )
            for name, k in kinds
            if isinstance(k, Number) and k.mistakes
        }
    everyone = {student: findings(student, answers) for student, answers in given.items()}
    assert flagged(everyone) == []
    for copier, source in [("s1", "s2"), ("s3", "s4")]:
        right = {name: float(typed_key(POST_TEST, source)[name]) for name in given[source]}
        everyone[copier] = findings(copier, right)
    assert flagged(everyone) == ["s1", "s3"]
