"""Paper scripts, typed into answers.xlsx and collected."""

import csv
import io
import json
import re
import shutil
from datetime import datetime, time, timedelta

import nbformat
import openpyxl
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from term import UNIT, WRITTEN, Term

from ratestd_helpers.authoring.versions import Retake
from ratestd_helpers.classroom import issued
from ratestd_helpers.classroom.exams import answer_sheet
from ratestd_helpers.classroom.exams.contents import Exam
from ratestd_helpers.classroom.exams.typed_cells import sheets_in
from ratestd_helpers.classroom.publishing.publication import Publication
from ratestd_helpers.grading.course import Course
from ratestd_helpers.notebook.rules import Rules

TEST = "05-post-test"
POINTS, COMMENT = f"{WRITTEN} points", f"{WRITTEN} comment"


class Typist:
    """Fills in a unit's blank sheet."""

    def __init__(self, term, unit, people):
        self.term, self.unit = term, unit
        self.exam = Exam(Publication.of(term.root, [unit]), unit)
        rows = [(login, name, self.version(login or name)) for login, name in people]
        self.blank = answer_sheet.as_bytes(self.exam.on(rows[0][2]), rows)
        self.begin()

    def version(self, login):
        return Retake.of_student(login, 1).version if self.exam.has_versions else "published"

    def begin(self):
        self.book = openpyxl.load_workbook(io.BytesIO(self.blank))
        self.sheet = self.book.worksheets[0]

    def cell(self, row, key):
        (heading,) = [c for c in self.sheet[1] if c.value == key or f"[{key}]" in (c.value or "")]
        return self.sheet.cell(row, heading.column)

    def type(self, row, **own):
        """Every answer right, but for `own`."""
        paper = self.exam._guide.paper(self.cell(row, "Version").value)
        names = [found[1] for c in self.sheet[1] if (found := re.search(r"\[(\w+)]", c.value))]
        for name in names:
            self.cell(row, name).value = own.get(name, paper.kinds[name].typed.strip('"'))

    def collect(self, *options, file="answers.xlsx"):
        self.book.save(self.term.root / file)
        return self.term.run("collect", self.unit, file, *options)

    def collect_as_csv(self):
        with (self.term.root / "answers.csv").open("w", encoding="cp1252", newline="") as file:
            csv.writer(file, delimiter=";").writerows(self.sheet.values)
        return self.term.run("collect", self.unit, "answers.csv")

    def refused(self, unit=None):
        self.book.save(self.term.root / "answers.xlsx")
        return self.term.refused("collect", unit or self.unit, "answers.xlsx")

    def marks(self):
        self.term.run("export", self.unit, "-o", "all.csv")
        with (self.term.root / "all.csv").open(encoding="utf-8-sig") as file:
            return list(csv.DictReader(file))

    def filed(self):
        paths = self.term.root.glob(f"submitted/*/{self.unit}/*.ipynb")
        return {
            path.parts[-3]: "\n".join(c["source"] for c in json.loads(path.read_bytes())["cells"])
            for path in paths
        }


PEOPLE = [("ada", "Ada Lovelace"), ("00123", "=Bo"), ("cy", "Ada Lovelace"), ("", "Spare 1")]


@pytest.fixture
def lesson(term):
    return Typist(term, UNIT, PEOPLE)


@pytest.fixture
def exam(new_course, tmp_path):
    term = Term(new_course, tmp_path / "Épi 101")
    for step in ("source", "release"):
        shutil.copytree(new_course / step / TEST, term.root / step / TEST)
    return Typist(term, TEST, PEOPLE)


def test_the_blank_sheet_is_all_text_under_frozen_headings(lesson):
    sheet = lesson.sheet
    assert [cell.value for cell in sheet[1][:3]] == ["Login", "Name", "Version"]
    assert re.fullmatch(
        r"Question 4\nSeaview.*\[seaview_adjusted]", lesson.cell(1, "seaview_adjusted").value, re.S
    )
    assert sheet.freeze_panes == "D2"
    assert {cell.number_format for row in sheet for cell in row} == {"@"}
    assert (sheet["B3"].value, sheet["B3"].data_type) == ("=Bo", "s")


@pytest.mark.parametrize(
    ("value", "style", "text"),
    [
        (0.69, "0%", "69%"),
        (0.69, '0.00"%"', "0.69"),
        (0.1 + 0.2, "General", "0.3"),
        (1234, "#,##0", "1,234"),
        ("=58/10", "General", "58/10"),
        (time(3, 4), "h:mm", "3:4"),
        (timedelta(hours=30, minutes=20), "[h]:mm:ss", "30:20"),
        ("3:04:00 PM", "@", "15:4"),
        (True, "General", "True"),
        *((text, "@", text) for text in ["3/4", "10,5", "5 deaths", "12 marks", "58/10/100"]),
        (datetime(2026, 3, 4), "d-mmm", None),
        (time(0, 1, 2, 500000), "mm:ss.0", None),
        ("=ROUND(5.81, 1)", "General", None),
        *(
            (text, "@", None)
            for text in ["4-Mar", "10. Mai", "Jan-58", "03/04/26", "3/4/2026", "#DIV/0!", "####"]
        ),
    ],
)
def test_a_cell_gives_what_was_typed_or_a_doubt(tmp_path, value, style, text):
    book = openpyxl.Workbook()
    book.active["B3"] = value
    book.active["B3"].number_format = style
    book.save(tmp_path / "a.xlsx")
    cell = sheets_in(tmp_path / "a.xlsx")["Sheet"][2][1]
    assert (None if cell.doubt else cell.text) == text


@pytest.mark.slow
def test_scripts_of_a_test_are_marked_on_their_own_versions(exam):
    master = exam.term.root / "source" / TEST / f"{TEST}.ipynb"
    book = nbformat.read(master, 4)
    book.metadata.update(Rules(login_versions=True).as_metadata)
    nbformat.write(book, master)
    for row in (2, 3, 5):
        exam.type(row)
    exam.cell(2, "test_1a").value = exam.cell(2, "test_1a").value.replace(", ", "").upper()
    exam.cell(2, "a_total").value = f"={exam.cell(2, 'a_total').value}*2/2"
    exam.cell(3, "Login").value = 123
    exam.cell(3, "test_1b").value = None
    exam.cell(5, "Login").value = "dee"
    assert "Missing (1): cy" in exam.collect()
    exam.term.run("grade", TEST)
    rows = exam.marks()
    scores = {row["student"]: row["score"] and float(row["score"]) for row in rows}
    assert scores == {"ada": 100, "00123": 98, "cy": "", "dee": 100}
    assert not [row["notes"] for row in rows if row["score"] and row["notes"]]
    assert "**retake" not in exam.filed()["ada"]
    (page,) = exam.term.root.glob("feedback/ada/*/*.html")
    assert "retake" not in page.read_text(encoding="utf-8")


def test_a_version_that_is_not_the_students_is_asked_about(exam):
    for row in (2, 3, 4):
        exam.type(row)
    exam.cell(2, "Version").value = theirs = exam.version("cy")
    exam.cell(3, "Version").value = Retake.of_student("00123", 2).version
    exam.cell(4, "Version").value = None
    said = exam.collect()
    assert "was printed for cy" in said
    assert "No paper is known" in said
    assert "It has no version" in said
    assert not exam.filed()
    exam.collect("--assign", f"{theirs}=ada")
    assert list(exam.filed()) == ["ada"]


def test_only_the_rows_in_doubt_wait(lesson):
    lesson.type(2, seaview_adjusted=datetime(2026, 3, 4))
    lesson.type(3, closest_standard="z", england_wales_standard="©")
    lesson.cell(4, "closest_standard").value = "absent"
    lesson.type(5)
    said = lesson.collect()
    assert f"Cell {lesson.cell(2, 'seaview_adjusted').coordinate} (2026-03-04) has become" in said
    assert f"cell {lesson.cell(3, 'closest_standard').coordinate} (z) cannot be read" in said
    assert "For an absent student" in said
    assert "no login" in said
    assert list(lesson.filed()) == ["00123"]
    assert 'england_wales_standard = "c"' in lesson.filed()["00123"]


def test_a_date_that_was_made_text_again_is_not_marked_as_a_number(lesson):
    lesson.type(2, seaview_adjusted=(datetime.now() - datetime(1899, 12, 30)).days)
    assert "may be a date" in lesson.collect()
    assert not lesson.filed()


def test_an_answer_with_two_readings_is_named_and_a_stray_row_enrols_nobody(exam):
    rate = exam.exam.on(exam.version("ada")).paper.kinds["a_adjusted"].key
    exam.type(2, a_adjusted=(typed := f"{rate:.3f}".replace(".", ",")))
    exam.type(4)
    exam.cell(4, "Login").value = "cyy"
    exam.cell(7, "Login").value = "Total"
    exam.cell(7, "a_total").value = "900"
    said = " ".join(exam.collect().split())
    assert f"cell {exam.cell(2, 'a_adjusted').coordinate} ({typed}) earns nothing until" in said
    assert f"or {rate:.3f}0" in said
    assert "Rows not placed (2)" in said and "now in the class" not in said
    assert "Missing (2): 00123 (=Bo) and cy " in said


def test_a_login_twice_files_neither_row(lesson):
    lesson.type(2)
    lesson.type(5, closest_standard="-")
    lesson.cell(5, "Login").value = "ADA"
    assert "Row 2 and Row 5 have the same login" in lesson.collect()
    assert not lesson.filed()


def test_the_layout_and_the_kind_of_file_change_nothing(lesson):
    lesson.type(2, seaview_adjusted="10,5")
    lesson.type(4)
    lesson.collect()
    first = lesson.filed()
    sheet = lesson.sheet
    sheet.move_range("D1:D5", cols=sheet.max_column - 3)
    sheet["D1"], sheet["D2"] = "Room", "7"
    sheet.move_range(f"A2:{sheet.cell(2, sheet.max_column).coordinate}", rows=6)
    sheet.delete_rows(3)
    sheet.insert_rows(1, 2)
    sheet["A1"] = "Tuesday's scripts"
    assert "0 new, 0 replaced, 2 unchanged" in lesson.collect()
    assert "0 new, 0 replaced, 2 unchanged" in lesson.collect_as_csv()
    assert lesson.filed() == first


def test_a_sheet_that_does_not_fit_the_unit_is_refused(exam):
    exam.type(2)
    assert f"answer sheet of '{TEST}'" in exam.refused(UNIT)
    exam.book["As printed"]["B1"] = "2"
    assert "from a later ratestd" in exam.refused()
    del exam.book["As printed"]
    assert "another unit's" in exam.refused(UNIT)
    exam.sheet.delete_cols(4)
    assert "no column for Question 1a [test_1a]" in exam.refused()
    assert not exam.filed()


def test_two_typists_and_corrections(lesson):
    lesson.type(2, seaview_adjusted="1")
    lesson.collect(file="one.xlsx")
    lesson.begin()
    lesson.type(4)
    lesson.collect(file="two.xlsx")
    assert set(lesson.filed()) == {"ada", "cy"}
    for typed in ("2", "1"):
        lesson.type(2, seaview_adjusted=typed)
        assert "1 replaced, 1 unchanged" in lesson.collect()
        assert f'seaview_adjusted = rs.typed("{typed}")' in lesson.filed()["ada"]
    lesson.begin()
    lesson.cell(2, "seaview_adjusted").value = "3"
    said = lesson.collect()
    assert "answers that were collected before" in said
    assert "The row of cy is empty" in said
    assert 'seaview_adjusted = rs.typed("1")' in lesson.filed()["ada"]


@pytest.mark.slow
def test_points_for_writing_are_marks_by_hand_that_overwrite_no_others(lesson):
    term = lesson.term
    for row, points in [(2, "1,5"), (3, None), (4, "1/2")]:
        lesson.type(row)
        lesson.cell(row, POINTS).value = points
    lesson.cell(2, COMMENT).value = "Name the standard."
    said = lesson.collect()
    assert "(1/2) must be a number of points from 0 to 2" in said
    assert "no points for some writing of 00123" in said
    term.run("grade", "02")
    assert term.by_hand() == {"ada": 1.5}
    assert "Name the standard." in term.page("ada")
    assert term.rows()["00123"]["to_mark"] == "1"

    term.mark("00123", 2)
    lesson.begin()  # the marker's own copy
    for row in (2, 3):
        lesson.cell(row, POINTS).value = "1"
    assert "the sheet has 1, and you gave 2 by hand" in lesson.collect(file="marks.xlsx")
    assert term.by_hand() == {"ada": 1, "00123": 2}
    rows = term.rows()
    assert float(rows["00123"]["score"]) == float(rows["00123"]["max_score"])
    assert "Name the standard." in term.page("ada")


def test_a_spare_is_known_by_the_courses_record_in_a_csv(exam):
    issued.record(
        Course.at(exam.term.root), TEST, {"spare-1": exam.version("Spare 1")}, False, "paper"
    )
    exam.type(5)
    exam.cell(5, "Login").value = "dee"
    assert "1 new" in exam.collect_as_csv()
    assert f'version = "{exam.version("Spare 1")}"' in exam.filed()["dee"]


@pytest.mark.slow
def test_an_instructors_own_test_with_versions_is_not_flagged(term):
    def cell(source, name, **flags):
        told = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        return new_code_cell(source, metadata={"nbgrader": told | {"grade_id": name} | flags})

    check = """rs.check("beds")
### BEGIN HIDDEN TESTS
from ratestd_helpers import authoring
@authoring.add_question
def guide(version):
    beds = authoring.Number(authoring.Draws("ward", version).between(10, 99))
    return authoring.Question("beds", authoring.skills.CRUDE, 1, beds)
assert rs.award("beds")
### END HIDDEN TESTS"""
    set_up = 'import ratestd_helpers as rs\nrs.authoring.add_unit("ward", pass_mark=1)\n'
    solution = 'rs.authoring.Draws("ward", version).between(10, 99)'
    cells = [
        new_markdown_cell("# The ward"),
        cell('version = "published"', "version", solution=True),
        cell(set_up + 'rs.begin("ward", version)', "set_up", locked=True),
        new_markdown_cell("### Question 1 (1 point)\nHow many beds are there?"),
        cell(
            f"beds = ...\n### BEGIN SOLUTION\nbeds = {solution}\n### END SOLUTION",
            "beds_answer",
            solution=True,
        ),
        cell(check, "beds", grade=True, locked=True, points=1),
    ]
    (term.root / "source" / "ward").mkdir()
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), term.root / "source/ward/ward.ipynb")
    term.run("release", "ward")
    own = Typist(term, "ward", PEOPLE)
    own.type(2)
    own.collect()
    term.run("grade", "ward")
    assert [(row["score"], row["notes"]) for row in own.marks() if row["score"]] == [("1", "")]
