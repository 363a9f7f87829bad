"""A resit is a sitting of its own, and an extension can hold for the whole term."""

import csv
import re
import shutil

import nbformat
import pytest
from platform_files import write_zip
from support import POST_TEST, cell_named, filled, nbgrader, typed_key
from term import AUTOMATIC, DUE, NAMES, UNIT, Term, canvas, moodle, on_canvas, on_moodle, work

from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.classroom import issued, sittings
from ratestd_helpers.grading.course import Course

WEAK = work(closest_standard='"z"')


def sit(term, books, first, when, *options, everyone=("ada", "bo", "cy"), refused=False):
    """Collect a Moodle assignment whose participants are numbered from `first`."""
    rows = moodle({login: 9 if login in books else None for login in everyone}, first=first)
    files = {}
    for row, login in zip(rows[1:], everyone, strict=True):
        if login in books:
            row[7] = f"{when} 2026, 8:15 PM"
            name = f"{NAMES[login]}_{row[0].split()[1]}_assignsubmission_file/{UNIT}.ipynb"
            files[name] = nbformat.writes(books[login])
    write_zip(term.root / "work.zip", files)
    words = ["collect", "02", "work.zip", "--roster", term.table("roster.csv", rows), *options]
    return term.refused(*words) if refused else term.run(*words)


def copy_of(term, tmp_path):
    copy = Term.__new__(Term)
    copy.root = shutil.copytree(term.root, tmp_path / "Épi 101")
    return copy


@pytest.fixture(scope="module")
def first_sitting(new_course, tmp_path_factory):
    term = Term(new_course, tmp_path_factory.mktemp("resits") / "Épi 101")
    term.penalize()
    sit(term, {"ada": WEAK, "bo": WEAK}, 101, "9 October", "--due", DUE)
    term.run("grade", "02")
    term.mark("ada", 1, "Say why.")
    term.returned()
    return term


@pytest.fixture
def graded(first_sitting, tmp_path):
    return copy_of(first_sitting, tmp_path)


def grades(rows):
    at = rows[0].index("Grade")
    return {row[0]: row[at] for row in rows[1:] if row[at]}


def numbers(term, unit=UNIT):
    return [each.sitting for each in Course.at(term.root).sittings(unit)]


def test_a_resit_has_its_own_marks_and_cap_and_leaves_the_first_alone(graded):
    before, page = graded.scores(), graded.page("ada")
    said = sit(graded, {"ada": work()}, 501, "11 December", "--resit", "--cap", "5")
    assert "This is the resit" in said and "Missing" not in said and "Late" not in said
    assert "Missing" not in graded.run("grade", "02")
    rows, pages = graded.returned()
    assert grades(rows) == {"Participant 501": "5"}
    assert "missing" not in graded.said and "cap of 5" in graded.said
    (feedback,) = pages.values()
    assert "capped at 5" in feedback and "Say why." not in feedback
    assert graded.page("ada") == page and graded.by_hand() == {"ada": 1}
    rows, _ = graded.returned("--sitting", "1")
    assert float(grades(rows)["Participant 101"]) == before["ada"]

    def counting():
        sitting, row = sittings.counting(sittings.of(Course.at(graded.root), UNIT), ada)
        return sitting.number, row.score

    ada = "ada@example.edu"
    assert counting() == (1, before["ada"])
    graded.run("amend", "02", "--undo", "1")
    assert graded.scores() == {"ada": AUTOMATIC}
    assert counting()[1] == max(AUTOMATIC, before["ada"])
    assert "no sitting 3" in graded.refused("grade", "02", "--sitting", "3")

    graded.run("new-term", "old")
    assert numbers(graded) == [1]
    graded.root /= "terms/old"
    assert graded.scores() == {"ada": AUTOMATIC}


def test_only_another_assignment_makes_a_further_resit(graded):
    one = {"ada": work()}
    sit(graded, one, 501, "11 December", "--resit", "--due", "2026-12-11", "--cap", "5")
    assert "1 unchanged" in sit(graded, one, 501, "11 December", "--resit")
    assert "Late by 19 d" in sit(graded, {"cy": work()}, 501, "31 December", "--resit")
    assert "Add --resit" in sit(graded, {"bo": work()}, 501, "12 December", "--late", refused=True)
    assert numbers(graded) == [1, 2]
    said = sit(graded, one, 901, "20 December", "--resit")
    assert "(second resit)" in said and "but the second resit has none" in said
    assert "(resit)," in sit(graded, {"bo": work()}, 501, "12 December", "--resit")
    assert numbers(graded) == [1, 2, 3]


@pytest.mark.parametrize(
    ("first", "when", "sign"),
    [(501, "10 October", "another Moodle assignment"), (101, "11 December", "14 days after")],
)
def test_a_resit_without_the_option_is_noticed(graded, first, when, sign):
    before = graded.scores()
    said = sit(graded, {"ada": work()}, first, when, "--due", "2026-12-12", refused=True)
    assert sign in said and "--resit" in said and "--late" in said
    assert graded.scores() == before
    assert "1 replaced" in sit(graded, {"ada": work()}, first, when, "--late")


def test_a_reopened_assignment_gives_no_resit_to_those_who_left_their_work(graded):
    same = {"ada": WEAK, "bo": WEAK}
    assert "No resit was begun" in sit(graded, same, 101, "9 October", "--resit", refused=True)
    assert "cannot be the cap" in sit(
        graded, same, 501, "9 May", "--resit", "--cap=99", refused=True
    )
    assert numbers(graded) == [1]
    files = {on_moodle("ada"): work(), on_moodle("bo"): WEAK}
    assert "earlier sitting (1): bo" in graded.collect(
        files, moodle({"ada": 30, "bo": 9}), "--resit"
    )
    graded.run("grade", "02")
    assert graded.scores() == {"ada": AUTOMATIC}


def test_a_resit_on_canvas_is_noticed_and_never_fills_the_first_column(term):
    term.collect({on_canvas("ada"): WEAK, on_canvas("bo"): WEAK}, canvas(["ada", "bo"]))
    term.run("grade", "02")
    term.returned()
    write_zip(term.root / "again.zip", {on_canvas("ada", 9900): nbformat.writes(work())})
    assert "another Canvas assignment" in term.refused("collect", "02", "again.zip")
    term.run("collect", "02", "again.zip", "--resit")
    term.run("grade", "02")
    assert "--column" in term.refused("return", "02")
    both = canvas(["ada", "bo"], columns=("Unit 02 (7)", "Unit 02 resit (8)"), grades=("3", ""))
    roster = term.table("both.csv", both)
    assert term.returned("--roster", roster)[0][0][-1] == "Unit 02 resit (8)"
    assert term.returned("--roster", roster, "--sitting", "1")[0][0][-1] == "Unit 02 (7)"


@pytest.mark.slow
def test_stock_nbgrader_works_in_the_course_and_in_its_resit(graded):
    sit(graded, {"ada": work()}, 501, "11 December", "--resit")
    graded.run("grade", "02")
    scores = []
    for folder in (graded.root, graded.root / "resits" / UNIT / "sitting-2"):
        nbgrader("export", cwd=folder)
        with (folder / "grades.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if row["assignment"] == UNIT]
        scores += [float(row["score"]) for row in rows if row["student_id"].startswith("bo")]
    assert scores[0] > 0 == scores[1]
    graded.root = folder
    assert "This is a resit" in graded.refused("new-term")


def test_an_extension_for_the_term_holds_in_work_that_is_still_to_come(term):
    term.penalize()
    assert "not be checked" in term.run(
        "amend", "--term", "--extend", "Ada=3d", "--reason", "Plan."
    )
    sit(term, {"ada": work(), "bo": work()}, 101, "12 October", "--due", DUE)
    term.run("grade", "02")
    late = pytest.approx(0.8 * AUTOMATIC)
    assert term.scores() == {"ada": AUTOMATIC, "bo": late, "cy": None}
    assert "until 2026-10-13 23:59. Plan." in term.page("ada")
    assert "Ada has 3 days more" in term.run("amend", "02")
    assert "no student called" in term.refused("amend", "--term", "--extend", "zed=3d")
    assert "write 3d" in term.refused("amend", "--term", "--extend", "bo=3")
    assert "Marks that change (1)" in term.run("amend", "--term", "--undo", "1")
    assert term.scores()["ada"] == late and "undone" in term.run("amend", "--term")


def test_retakes_go_to_those_who_failed_and_the_key_finds_each_paper(new_course, tmp_path):
    term = Term.__new__(Term)
    term.root = shutil.copytree(new_course, tmp_path / "c")

    def hand_in(books, *options):
        write_zip(term.root / "w.zip", {f"{s}/{POST_TEST}.ipynb": b for s, b in books.items()})
        return term.attempt("collect", "05", "w.zip", *options)[1]

    def on(version, answers):
        book = filled(POST_TEST, answers)
        cell_named(book, "version").source = f'version = "{version}"'
        return nbformat.writes(book)

    def retake(*options):
        said = term.run("retake", "05", *options)
        return dict(re.findall(r"(\w+).05-post-test.ipynb: version retake-(\d+)", said))

    def given():
        return (term.root / "retakes/bo" / f"{POST_TEST}.ipynb").read_text("utf-8")

    roster = term.table("class.csv", [["login", "name"], *map(list, NAMES.items())])
    own = Retake.of_student("cy", 2).version
    first = {"ada": on("ada", typed_key(POST_TEST, "ada")), "bo": on("u77", {}), "cy": on(own, {})}
    hand_in(first, "--roster", roster)
    assert "not up to date" in term.refused("retake", "05", "--failed")
    term.run("grade", "05")
    assert retake("--failed") == retake("--failed", "--number", "1") == {"bo": "1", "cy": "3"}
    assert set(retake("--failed", "--absent")) == {"bo", "cy", "di"}
    assert "earlier run, for di." in term.run("retake", "05", "--failed")
    assert "issued for a later sitting" in hand_in({"bo": given()})
    assert "(resit)," in hand_in({"bo": given()}, "--resit")
    assert retake("--roster", roster) == {"ada": "1", "bo": "2", "cy": "4", "di": "2"}
    assert "(second resit)," in hand_in({"bo": given()}, "--resit")

    for words, version in [
        (["BO"], Retake.of_student("bo", 2).version),
        (["bo", "--sitting", "1"], "u77"),
        (["u77"], "u77"),
        (["di"], Retake.of_student("di", 2).version),
        (["anyone"], "anyone"),
    ]:
        assert term.run("key", "05", *words).splitlines()[0].endswith(f"version {version}")
    assert "key for bo, second resit" in term.run("key", "05", "bo")


def test_a_resit_on_paper_has_the_secret_number_that_was_asked_for(tmp_path):
    course = Course.at(tmp_path)
    first = {"ada": Retake.of_student("ada", 417).version}
    issued.record(course, POST_TEST, first, resit=False, how="paper")

    def resit(number):
        return issued.versions(course, POST_TEST, ["ada"], resit=True, least=number)["ada"].number

    assert [resit(23), resit(417), resit(1)] == [23, 418, 418]
