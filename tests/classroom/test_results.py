"""The term's workbook, on a simulated class that sat a lesson, a test and a resit."""

import csv
import io
import random
import shutil
import statistics
import zipfile
from itertools import product

import nbformat
import numpy as np
import openpyxl
import pytest
from platform_files import write_zip
from support import filled, notebook, on_version, save, typed_key
from term import AUTOMATIC, DUE, UNIT, Term, work

from ratestd_helpers import keys
from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.classroom.history import History
from ratestd_helpers.classroom.platforms import PLAIN
from ratestd_helpers.classroom.platforms.owners import same_person
from ratestd_helpers.classroom.platforms.roster import Person
from ratestd_helpers.classroom.results import layout, questions
from ratestd_helpers.classroom.results.term import rounded_down
from ratestd_helpers.grading.course import Course
from ratestd_helpers.materials import notebook_in
from ratestd_helpers.notebook.scoring.printed import as_retake

pytestmark = pytest.mark.slow

TEST = "05-post-test"
PAPER = keys.paper(TEST)
LESSON = AUTOMATIC + 2
NAMES = {
    "adaq": "Quill, Ada",
    "bomarsh": "=1+1",
    "cyfenn": "Fenn, Cy",
    "diorr": "王小明",
    "edvane": "<Vane> & Ed",
    "flopike": "Pike, Flo",
    "gusaway": "Away, Gus",
}
# The questions that each simulated student left blank. Flo missed the test, and Gus everything.
BLANK = {
    "adaq": "6c",
    "bomarsh": "3a 3b 5a 5b 5c 1c",
    "cyfenn": "1b 1c 2a 2c 3a 3b 4a 5a 5b 5c 6a",
    "diorr": "2c 4b 5c 6b",
    "edvane": "1d 3b 3c 5b 5c 6a 6b",
}
POINTS = {
    login: [0 if q.id[5:] in blank.split() else q.points for q in PAPER.questions]
    for login, blank in BLANK.items()
}


def script(version, blank=""):
    asked = [q for q in PAPER.questions if q.id[5:] not in blank.split()]
    key = typed_key(TEST, version)
    return on_version(filled(TEST, {n: key[n] for q in asked for n in q.answers}), version)


def hand_in(term, unit, books, *options):
    files = {f"{login}/{unit}.ipynb": nbformat.writes(book) for login, book in books.items()}
    write_zip(term.root / "work.zip", files)
    roster = term.table("roster.csv", [["login", "name"], *map(list, NAMES.items())])
    term.run("collect", unit, "work.zip", "--roster", roster, *options)


def copy_of(folder, place):
    """Like the fixture `term`, with the post-test as well."""
    made = Term(folder, place)
    for path in [*folder.glob(f"*/{TEST}"), *folder.glob(f"*/*/{TEST}*")]:
        own = place / path.relative_to(folder)
        if not own.exists():
            (shutil.copytree if path.is_dir() else shutil.copy)(path, own)
    return made


@pytest.fixture(scope="module")
def graded(new_course, tmp_path_factory):
    term = copy_of(new_course, tmp_path_factory.mktemp("results") / "Épi & 101")
    term.penalize()
    logins = list(NAMES)[:-1]
    hand_in(term, UNIT, {login: work(f"As {login} sees it.") for login in logins}, "--due", DUE)
    for login in logins:
        day = 11 if login in ("diorr", "edvane") else 9
        stamp = term.root / "submitted" / login / UNIT / "timestamp.txt"
        stamp.write_text(f"2026-10-{day:02} 12:00:00", encoding="utf-8")
    term.run("grade", "02")
    for login in logins:
        assert term.mark(login, 2)
    term.run("amend", "02", "--extend", "edvane=2026-10-12", "--reason", "Ed Vane was ill.")
    hand_in(term, TEST, {login: script(login, blank) for login, blank in BLANK.items()})
    term.run("grade", "05")
    resits = {"cyfenn": script("cy again"), "edvane": script("ed again", BLANK["cyfenn"])}
    hand_in(term, TEST, resits | {"flopike": script("flo", "5b")}, "--resit")
    term.run("grade", "05")
    term.run("amend", "05", "--cap", "60")
    return term


@pytest.fixture
def term(graded, tmp_path):
    own = Term.__new__(Term)
    own.root = shutil.copytree(graded.root, tmp_path / graded.root.name)
    return own


def results(term, *options):
    term.said = term.run("results", "-o", "board.xlsx", *options)
    return openpyxl.load_workbook(term.root / "board.xlsx")


@pytest.fixture(scope="module")
def book(graded):
    return results(graded)


def table(sheet, top=3):
    headings, *rows = sheet.iter_rows(min_row=top, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def by_student(sheet, *headings):
    return {row["Student"]: [row[each] for each in headings] for row in table(sheet)}


def text_of(sheet):
    return "\n".join(str(value) for row in sheet.values for value in row if value)


def test_each_mark_is_the_best_that_export_gives(graded, book):
    graded.run("export", "-o", "all.csv")
    best = {}
    with (graded.root / "all.csv").open(encoding="utf-8-sig") as file:
        for row in filter(lambda row: row["score"], csv.DictReader(file)):
            key = row["student"], row["unit"][:2]
            best[key] = max(best.get(key, 0), float(row["score"]))
    marks = by_student(book["Marks"], "02 direct rate", "05 post test")
    for login in NAMES:
        assert marks[login] == [best.get((login, unit), "absent") for unit in ("02", "05")]
    assert marks["diorr"][0] == pytest.approx(0.9 * LESSON)
    for unit in (UNIT, TEST):
        for row in table(book[unit])[1:]:
            *earned, late, capped, mark = [each or 0 for each in list(row.values())[3:]]
            assert mark == "absent" or mark == pytest.approx(sum(earned) - late - capped)


def test_by_default_a_total_is_the_share_of_all_points(book):
    passes = by_student(book["Pass list"], "Total (%)", "Result")
    share = 100 * (LESSON + 95) / (LESSON + 100)
    assert passes["adaq"] == [pytest.approx(share - 0.005, abs=0.0051), "Pass"]
    assert passes["gusaway"] == [None, "Absent"]
    about = text_of(book["About"])
    for said in ["in proportion to its points", "50% of the total (the default)", "capped at 60"]:
        assert said in about
    assert "edvane had until 2026-10-12 23:59. Reason: Ed Vane was ill." in about
    assert f"diorr: Late by 12 h 1 min. Points taken off: {LESSON / 10:g}." in about


def test_a_resit_stands_beside_the_first_mark_and_never_lowers_it(book):
    shown = ["First mark", "Resit earned", "Cap", "Mark that counts", "It is from"]
    assert by_student(book["Resits"], *shown) == {
        "cyfenn": [32, 100, 60, 60, "resit"],
        "edvane": [50, 32, 60, 50, "first sitting"],
        "flopike": ["absent", 82, 60, 60, "resit"],
    }


def test_statistics_agree_with_another_calculation_on_first_sittings(book):
    rows = [row for row in table(book["Questions"], top=1) if row["Unit"] == TEST]
    assert [row["Id"] for row in rows] == [question.id for question in PAPER.questions]
    columns = list(zip(*POINTS.values(), strict=True))
    for row, own, question in zip(rows, columns, PAPER.questions, strict=True):
        rest = [sum(all_) - one for all_, one in zip(POINTS.values(), own, strict=True)]
        assert row["Facility"] == pytest.approx(statistics.mean(own) / question.points)
        if len(set(own)) > 1:
            assert row["Discrimination"] == pytest.approx(statistics.correlation(own, rest))
        else:
            assert (row["Discrimination"], row["Notes"]) == (
                None,
                "Everyone earned the same points.",
            )
    assert "is the least close to A and B in place and time?\n(a) A and B" in rows[4]["Wording"]
    lesson, test = table(book["Units"])
    assert test["Cronbach's alpha"] == pytest.approx(alpha_from_covariances(columns))
    assert (lesson["Cronbach's alpha"], test["Graded"], test["Absent"]) == (None, 5, 2)


def alpha_from_covariances(columns):
    """The mean covariance of two questions, over the mean of the whole covariance matrix."""
    pairs = list(product(enumerate(columns), repeat=2))
    between = [statistics.covariance(a, b) for (i, a), (j, b) in pairs if i != j]
    every = [statistics.covariance(a, b) for (_, a), (_, b) in pairs]
    return statistics.fmean(between) / statistics.fmean(every)


@pytest.mark.parametrize("seed", range(5))
def test_alpha_on_random_tables(seed):
    chance = random.Random(seed)
    columns = [[chance.randint(0, 4) / 3 for _ in range(5 + seed)] for _ in range(2 + seed)]
    assert questions.alpha(np.array(columns).T) == pytest.approx(alpha_from_covariances(columns))


def test_what_is_not_defined_is_not_made_up():
    assert questions.correlation(np.array([0, 1.0]), np.array([0, 1.0])) is None
    assert questions.correlation(np.array([0, 1, 2.0]), np.array([0.3, 0.1 + 0.2, 0.3])) is None
    assert questions.alpha(np.array([[0, 1], [1, 0], [0, 1.0]])) is None
    assert questions.alpha(np.array([[0], [1], [2.0]])) is None


def test_rounding_neither_passes_nor_fails_anybody():
    assert rounded_down(49.996) == 49.99
    assert rounded_down(100 * (7 + 3 * 0.3333) / 16) == 50
    assert all(rounded_down(n / 100) == n / 100 for n in range(10_001))


def test_rules_are_remembered_and_borderline_cases_shown(term):
    results(term, "--weights", "5=3", "rest=0", "--pass-mark", "50", "--borderline", "0,5")
    assert "add up to 3, and are scaled to 100" in term.said
    shown = ["Total (%)", "Result", "From the pass mark", "Borderline"]
    passes = by_student(results(term)["Pass list"], *shown)
    assert passes["bomarsh"] == [50, "Pass", 0, "Borderline"]
    assert passes["cyfenn"] == [60, "Pass", 10, None]
    passes = by_student(results(term, "--pass-mark", "50.01%")["Pass list"], *shown)
    assert passes["bomarsh"] == [50, "Fail", -0.01, "Borderline"]


def test_unfinished_work_fails_nobody(term):
    term._sql("update grade set manual_score = null, needs_manual_grade = 1 where manual_score = 2")
    save(script("gusaway"), notebook_in(term.root / "submitted" / "gusaway", TEST))
    book = results(term, "--pass-mark", "90")
    passes = by_student(book["Pass list"], "Result")
    assert [passes[each] for each in ("adaq", "cyfenn", "gusaway")] == [
        ["Pass *"],
        ["Undecided *"],
        ["Undecided *"],
    ]
    assert by_student(book["Marks"], "05 post test")["gusaway"] == ["not graded"]
    assert "Written answers are not marked yet" in text_of(book["About"])
    assert "provisional" in term.said
    (written,) = [row for row in table(book["Questions"], top=1) if row["Id"] == "explain_method"]
    assert (written["Facility"], written["Notes"]) == (None, "Not yet marked in 6 of 6 scripts.")


def test_nobody_is_absent_from_a_unit_that_is_still_anonymous(term):
    known = History.of(Course.at(term.root), UNIT)
    known.anonymous.append("anonymous-7")
    known.save()
    save(work(), notebook_in(term.root / "submitted" / "anonymous-7", UNIT))
    passes = by_student(results(term)["Pass list"], "Result", "Notes")
    assert passes["gusaway"] == ["Undecided *", f"Names hidden: {UNIT}. Absent: {TEST}."]


def test_a_student_under_two_ids_does_not_fail_by_halves(term):
    write_zip(term.root / "work.zip", {f"g77/{TEST}.ipynb": nbformat.writes(script("g77"))})
    roster = term.table("other.csv", [["login", "name"], ["g77", "Gus Away"]])
    term.run("collect", TEST, "work.zip", "--roster", roster, "--sitting", "1")
    book = results(term)
    assert by_student(book["Marks"], "05 post test", "Result")["gusaway"] == [
        "listed twice",
        "Undecided *",
    ]
    assert "seems to be listed twice" in text_of(book["About"])


@pytest.mark.parametrize(
    ("person", "known_as"),
    [
        (Person("Kim", "Lee", "Kim"), "kim@example.edu"),
        (Person("kim", "Park", "Kim"), "kim"),
        (Person("kim"), "kim"),
        (Person("kim", "Lee", "Kim", "kim@example.org"), "kim"),
        (Person("kim@example.org", "Kim Lee"), "kim@example.org"),
    ],
)
def test_a_login_and_its_address_are_one_student_if_the_name_agrees(person, known_as):
    enrolled = [Person("kim@example.edu", "Kim Lee", email="kim@example.edu")]
    assert same_person(person, PLAIN, enrolled) == known_as


def test_a_mark_that_is_out_of_date_is_provisional(term):
    with term.editing() as master:
        graded = [
            c.metadata.nbgrader for c in master.cells if "points" in c.metadata.get("nbgrader", {})
        ]
        graded[-1].points += 1
    assert by_student(results(term)["Pass list"], "Notes")["adaq"] == [f"Out of date: {UNIT}."]


def test_variants_of_a_question_are_pooled_and_said_to_be(term):
    retake = as_retake(notebook("release", TEST), TEST, Retake.of_student("gusaway", 1))
    save(nbformat.from_dict(retake), notebook_in(term.root / "submitted" / "gusaway", TEST))
    term.run("grade", "05", "--sitting", "1")
    book = results(term)
    rows = {row["Id"]: row for row in table(book["Questions"], top=1)}
    assert "1 of 6 scripts had a variant" in rows["test_1b"]["Notes"]
    assert "variant" not in rows["test_3a"]["Notes"]
    assert by_student(book["Pass list"], "Total (%)")["gusaway"] == [0]  # which is not absent


def test_names_stay_text_and_nothing_needs_calculating(book):
    assert by_student(book["Pass list"], "Name") == {login: [name] for login, name in NAMES.items()}
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert all(sheet.freeze_panes and sheet.print_title_rows for sheet in book.worksheets[1:])


def test_without_names_no_part_of_the_file_has_one(term):
    totals = by_student(results(term)["Pass list"], "Total (%)")
    numbered = by_student(results(term, "--no-names")["Pass list"], "Total (%)")
    with zipfile.ZipFile(term.root / "board.xlsx") as archive:
        whole = "".join(archive.read(part).decode() for part in archive.namelist())
    private = [*NAMES, *NAMES.values(), "Vane"]
    assert not [each for each in private if each in whole]
    with (term.root / "board-names.csv").open(encoding="utf-8-sig") as file:
        assert {row["student"]: numbered[row["number"]] for row in csv.DictReader(file)} == totals


def test_typing_in_the_old_workbook_is_kept(term):
    results(term)
    book = results(term)
    assert not list(term.root.glob("*kept*"))
    book["Pass list"]["H4"] = "The board condones this."
    book.save(term.root / "board.xlsx")
    results(term)
    assert "condones" in text_of(
        openpyxl.load_workbook(term.root / "board-kept-1.xlsx")["Pass list"]
    )


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["-o", "board.csv"], "such as results.xlsx"),
        (["--weights", "77=5"], "no assignment called"),
        (["--weights", "02=0"], "All the weights are 0"),
        (["--weights", "02=1", "2=3"], "two weights"),
        (["--weights", "02=1", "05=1", "rest=1"], "no other unit"),
        (["--pass-mark", "0.4"], "Give 40"),
    ],
)
def test_bad_rules_are_refused_and_not_remembered(graded, book, options, said):
    kept = graded.root / ".ratestd" / "results" / "rules.json"
    before = kept.read_bytes()
    assert said in graded.refused("results", "-o", "other.xlsx", *options)
    assert kept.read_bytes() == before


def test_damaged_rules_are_not_replaced_by_the_defaults(term):
    results(term, "--pass-mark", "40")
    (term.root / ".ratestd" / "results" / "rules.json").write_text('{"format": 1, "pass', "utf-8")
    assert "your weights and pass mark" in term.refused("results", "-o", "board.xlsx")


def test_any_text_can_name_a_sheet_or_fill_a_cell():
    made = layout.Book("A & B\x00", "")
    for name in ["Questions", "questions", "'a[1]: " + "long " * 9, "'a[1]: " + "long " * 10]:
        made.table(name, [layout.Column("Name", 9)], [["a\x07\ud800\uffff"]])
    book = openpyxl.load_workbook(io.BytesIO(made.as_bytes()))
    assert len({name.casefold() for name in book.sheetnames if len(name) <= 31}) == 4
    assert book["Questions"]["A2"].value == "a???"
