"""A class that sits the tests on numbers of its own."""

import json
import random
import re
import shutil

import pytest
from nbgrader.api import Gradebook
from support import POST_TEST, filled, nbgrader, on_version, ratestd, save, solved, typed_key

from ratestd_helpers import keys
from ratestd_helpers.classroom import copying
from ratestd_helpers.classroom.platforms.roster import Person
from ratestd_helpers.classroom.standing import Row
from ratestd_helpers.judging.findings import Finding
from ratestd_helpers.marking import Number
from ratestd_helpers.materials import notebook_in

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


def findings(version, answers):
    paper = keys.paper(POST_TEST, version)
    return {q.id: Finding.of(paper, paper.mark(q, answers), answers) for q in paper.questions}


def flagged(everyone):
    rows = [Row(Person(s), "graded", None, [], [], found, []) for s, found in everyone.items()]
    return list(copying.flags(rows, [])[0])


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
