"""From each platform's zip and roster to its filled gradebook, by the commands themselves."""

import csv
import io
import re

import nbformat
import pytest
from plain_assignment import NAME, answered, hand_in
from platform_files import (
    ANN,
    DUE,
    IVAN,
    JANE,
    JOSE,
    OTHER_JANE,
    as_text,
    name_in_zip,
    roster,
    write_zip,
)
from support import ratestd


def run(course, *arguments):
    result = ratestd(*arguments, cwd=course)
    assert result.returncode == 0, result.stderr
    return result.stdout + result.stderr


def download(course, platform):
    work = {ANN: {}, JOSE: {}, JANE: {"half": "half = 0"}, OTHER_JANE: {"total": "total = 1"}}
    files = {"syllabus.pdf": b"%PDF", name_in_zip(platform, IVAN, "notes.pdf"): b"%PDF"}
    if platform != "Moodle":  # which keeps only the last attempt
        first_try = nbformat.writes(answered(course, double="", half="", total=""))
        files[name_in_zip(platform, ANN, "one.ipynb", hour=1)] = first_try
    for person, changes in (work | {IVAN: {"double": ""}}).items():
        for name, book in [("one", answered(course, **changes)), ("two", answered(course, "two"))]:
            day = 11 if person == JOSE else 10
            files[name_in_zip(platform, person, f"{name}.ipynb", day)] = nbformat.writes(book)
    return write_zip(course.parent / "work.zip", files)


@pytest.mark.parametrize(
    ("platform", "separator", "encoding", "column"),
    [
        ("Canvas", ",", "utf-8-sig", 6),
        pytest.param("Moodle", ",", "utf-8", 4, marks=pytest.mark.slow),
        pytest.param("Blackboard", "\t", "utf-16", 3, marks=pytest.mark.slow),
        pytest.param("Brightspace", ",", "utf-8", 4, marks=pytest.mark.slow),
    ],
)
def test_collect_grade_and_export(course, platform, separator, encoding, column):
    rows, file = roster(platform), course.parent / "gradebook.csv"
    file.write_bytes(as_text(rows, separator).encode(encoding))
    collect = ["collect", NAME, download(course, platform), "--roster", file, "--due", DUE]
    said = run(course, *collect)
    assert f"a {platform} download" in said and re.search(r"Late \(1\):\n  jose\.nunez", said)
    assert re.search(r"Missing.*mia\.gone", said) and "syllabus.pdf" in said and "notes.pdf" in said
    if platform == "Brightspace":
        assert "could be from jane.doe or jane.doe2" in said
        assert not list(course.glob("submitted/jane*"))
        run(course, *collect, "--assign", "103=jane.doe", "--assign", "104=jane.doe2")
    run(course, "grade", NAME)
    said = run(course, "export", "--into", file, "-o", "upload.csv")
    assert "unmarked" in said and "scaled from 10 points to its 5" in said

    # Canvas gives no time, so lateness costs nothing there.
    grades = ["4", "4" if platform == "Canvas" else "0", "2.5", "3", "3"]
    first = 3 if platform == "Canvas" else 1
    for row, grade in zip(rows[first:], grades, strict=False):
        row[column] = grade
    assert (course / "upload.csv").read_bytes() == as_text(rows, separator).encode(encoding)


@pytest.mark.slow
def test_users_text_stays_text_and_no_hidden_test_shows(course):
    script = "<script>alert(1)</script>"
    names = [["login", "name"], ["a", script], ["b", "=1+1"], ["c", "Smith, Jr."], ["d", "Zero"]]
    (course / "roster.csv").write_text(as_text(names), encoding="utf-8")
    peek = "half = 0; print(In)\nfrom IPython.display import HTML\ndisplay(HTML('<b id=out>'))"
    hand_in(course, "a", total="total = 5", why=f"{script} <img src=x>", half=peek)
    (hand_in(course, "b") / "one.ipynb").write_text("{", encoding="utf-8")
    hand_in(course, "d", total="", double="", half="", why=None).joinpath("two.ipynb").unlink()
    write_zip(course / "work.zip", {"<b id=file>.ipynb": "{}"})
    run(course, "collect", NAME, "work.zip", "--roster", "roster.csv")
    run(course, "grade", NAME)
    run(course, "export", "-o", "grades.csv")

    page = (course / "feedback/a" / NAME / "one.html").read_text(encoding="utf-8")
    report = (course / "reports" / f"{NAME}.html").read_text(encoding="utf-8")
    for html in (page, report):
        assert "&lt;script&gt;alert(1)" in html and not re.search("<script|<img|<b id|://", html)
    assert "&lt;b id=out&gt;" in page and "== 6" not in page and "hidden part" in page
    assert "table[&#34;x&#34;].sum()" not in page
    assert "could not be marked" in (course / "feedback/b" / NAME / "one.html").read_text("utf-8")
    text = (course / "grades.csv").read_text(encoding="utf-8-sig")
    found = [(r["name"], r["status"], r["score"]) for r in csv.DictReader(io.StringIO(text))]
    assert found == [
        (script, "graded", "3"),
        ("'=1+1", "failed", ""),
        ("Smith, Jr.", "missing", ""),
        ("Zero", "repaired", "0"),
    ]

    run(course, "grade", NAME, "--solutions")
    page = (course / "feedback/a" / NAME / "one.html").read_text(encoding="utf-8")
    assert "table[&#34;x&#34;].sum()" in page and "== 6" not in page

    hand_in(course, "a")
    assert "was run: a." in run(course, "export", "-o", "grades.csv")


@pytest.mark.slow
def test_export_with_a_penalty_by_the_day_an_excused_student_and_decimal_commas(course):
    with (course / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write('c.AssignLatePenalties.plugin_class = "ratestd_helpers.grading.late.PerDay"\n')
    rows, file = roster("Blackboard"), course / "gradebook.csv"
    rows[0] += ["Essay [Total Pts: 20 Score] |7"]
    for row, old in zip(rows[1:], ["", "", "EX", "1,50", "", "3,25"], strict=True):
        row.append(old)
    file.write_text(as_text(rows, ";"), encoding="utf-8", newline="")
    run(course, "collect", NAME, download(course, "Blackboard"), "--roster", file, "--due", DUE)
    run(course, "grade", NAME, "--no-feedback")
    said = run(course, "export", "--into", file, "--column", "essay", "-o", "upload.csv")
    assert "Excused, and left so: jane.doe." in said and "jane.doe2 (1,50)" in said
    for row, new in zip(rows[1:], ["16", "14,4", "EX", "12", "12", "3,25"], strict=True):
        row[-1] = new
    assert (course / "upload.csv").read_bytes() == as_text(rows, ";").encode()
    for more, remedy in [
        (["--column", "Quiz", "-o", "x.csv"], "Choose from"),
        (["-o", file], "new name"),
    ]:
        assert remedy in ratestd("export", "--into", file, *more, cwd=course).stderr
