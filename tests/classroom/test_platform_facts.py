"""Groups, hidden names, extensions and rosters, from the download to the upload."""

import json
from datetime import datetime
from itertools import product

import nbformat
import pytest
from platform_files import ANN, JOSE, as_text, name_in_zip, roster
from term import (
    AUTOMATIC,
    DUE,
    NAMES,
    UNIT,
    canvas,
    moodle,
    on_canvas,
    on_moodle,
    work,
)

from ratestd_helpers.classroom.platforms.roster import read_roster

pytestmark = pytest.mark.slow

FULL, LESS = AUTOMATIC, AUTOMATIC - 1
UPLOADED = ["Identifier", "Full name", "Email address", "Grade", "Last modified (grade)"]
GRANTED = "Submitted for grading - Extension granted until: Saturday, 17 October 2026, 11:59 PM"


def wrong(written="Other words."):
    return work(written, product_count="11")


@pytest.mark.parametrize(
    "status",
    [GRANTED, "Zur Bewertung abgegeben - Verlängerung bis: Samstag, 17. Oktober 2026, 23:59"],
)
def test_lateness_follows_the_latest_worksheet_and_due_time(term, status):
    term.penalize()
    files = {on_moodle("ada"): work(), on_moodle("bo"): work()}
    term.collect(files, moodle({"ada": 15, "bo": 11}, {"ada": status}), "--due", DUE)
    term.run("grade", "02")
    assert term.scores() == {"ada": FULL, "bo": pytest.approx(FULL * 0.9)}
    term.collect(files, moodle({"ada": 15, "bo": 11}), "--due", "2026-10-13")
    assert term.scores() == {"ada": pytest.approx(FULL * 0.8), "bo": FULL}


@pytest.mark.parametrize("rows", [None, moodle({"ada": 9}), moodle({"ada": 20}, first=501)])
def test_new_work_never_takes_an_old_or_another_assignments_time(term, rows):
    term.penalize()
    term.collect({on_moodle("ada"): wrong()}, moodle({"ada": 9}), "--due", DUE)
    term.run("grade", "02")
    for _ in range(2):
        assert "No time is known" in term.collect({on_moodle("ada"): work()}, rows)
    term.run("grade", "02")
    assert term.scores() == {"ada": FULL} and "No time is known" in term.said
    term.collect({on_moodle("ada"): work()}, moodle({"ada": 11}))
    term.run("grade", "02")
    assert term.scores() == {"ada": pytest.approx(FULL * 0.9)} and "No time" not in term.said


def test_a_draft_is_told_of_and_canvas_may_withdraw_its_late(term):
    statuses = {"ada": "Draft (not submitted)"}
    assert "Draft" in term.collect({on_moodle("ada"): work()}, moodle({"ada": 9}, statuses))
    assert "LATE" in term.collect({on_canvas("bo", late=True): work()}, canvas(["bo"]))
    assert "LATE" not in term.collect({on_canvas("bo"): work()})


def test_a_moodle_group_is_marked_once_and_gets_one_page_under_its_own_number(term):
    rows = moodle(dict.fromkeys(NAMES, 9))
    teams = ["Group", "Team Red", "Team Red", "Team Blue", "Team Blue"]
    files = {"Team Red_103_assignsubmission_file/a.ipynb": work()}
    files["Team Blue_102_assignsubmission_file/a.ipynb"] = wrong()
    assert "Files not placed (2)" in term.collect(files, rows)
    term.collect(files, [[*r[:4], team, *r[4:]] for r, team in zip(rows, teams, strict=True)])
    term.run("grade", "02")
    term.mark("bo", 2, "Good team."), term.mark("cy", 1), term.mark("di", 0)
    assert term.scores() == {"ada": FULL + 2, "bo": FULL + 2, "cy": LESS + 1, "di": LESS}
    red, blue = (name.replace("a.ipynb", "feedback.html") for name in files)
    assert list(term.returned()[1]) == [red]
    assert "no page for cy@example.edu and di@example.edu" in term.said
    term.mark("di", 1)
    grades, pages = term.returned()
    assert len(grades) == 5 and set(pages) == {red, blue}
    assert "Good team." in pages[red] and "Team Blue" in pages[blue]


def test_in_a_moodle_group_assignment_no_page_goes_under_a_participants_number(term):
    rows = moodle({"ada": 9, "bo": 9})
    rows = [[*r[:4], team, *r[4:]] for r, team in zip(rows, ["Group", "A_1", "B"], strict=True)]
    term.collect({"A 1_102_assignsubmission_file_a.ipynb": work("Ada's words")}, rows)
    term.collect({"bo.ipynb": wrong()})
    term.run("grade", "02")
    ((name, page),) = term.returned()[1].items()
    assert name == "A 1_102_assignsubmission_file/feedback.html" and "Ada&#39;s words" in page
    assert "no page for bo" in term.said


def test_a_pair_in_an_individual_moodle_assignment_gets_a_page_each(term):
    assign = "101=ada@example.edu,bo@example.edu"
    term.collect({on_moodle("ada"): work()}, moodle({"ada": 9, "bo": None}), "--assign", assign)
    term.run("grade", "02")
    assert {name.split("_")[1] for name in term.returned()[1]} == {"101", "102"}


def worksheet(translated, workflow=False, scale=False, online_text=False):
    head, row = moodle({"ada": 11})
    row[-1] = "- Seen in class."
    if scale:
        head, row[5] = [*head[:5], "Scale", *head[6:]], "Fail   Pass"
    if online_text:
        head, row = [*head[:8], "Online text", *head[8:]], [*row[:8], "=1+1", *row[8:]]
    if workflow:
        head, row = [*head[:6], "Marking workflow state", *head[6:]], [*row[:6], "New", *row[6:]]
    return [[f"Spalte {each[::-1]}" if translated else each for each in head], row]


@pytest.mark.parametrize("form", [*product([False, True], repeat=4)], ids=str)
def test_moodles_columns_are_known_in_any_language_and_with_any_settings(tmp_path, form):
    rows = worksheet(*form)
    (tmp_path / "sheet.csv").write_text(as_text(rows), encoding="utf-8")
    found = read_roster(tmp_path / "sheet.csv")[0]
    _, workflow, scale, _ = form
    assert (found.platform, found.has_workflow) == ("Moodle", workflow)
    assert found.scale == ("Fail, Pass" if scale else "") and found.columns[0].at == 4
    assert found.people[0].handed_in == datetime(2026, 10, 11, 20, 15)
    assert found.identity == [0, 1, 2, len(rows[0]) - 2] and found.comments == rows[0][-1:]


def test_moodle_is_given_no_comments_and_no_points_for_a_scale(term):
    term.collect({on_moodle("ada"): work()}, worksheet(False, workflow=True, online_text=True))
    term.run("grade", "02")
    assert term.returned()[0][0] == UPLOADED and "Released" in term.said
    assert "erase" in term.run("export", "02", "--into", "roster.csv", "-o", "copy.csv")
    assert ",'=1+1,-,- Seen in class." in (term.root / "copy.csv").read_text(encoding="utf-8")

    assert "on a scale" in term.collect({on_moodle("ada"): work()}, worksheet(False, scale=True))
    assert "(Fail, Pass)" in term.run("return", "02", "-o", "scale")
    written = {path.name for path in (term.root / "scale").iterdir()}
    assert written == {f"{UNIT}-points.csv", f"{UNIT}-feedback.zip"}
    assert "on a scale" in term.refused("export", "02", "--into", "roster.csv", "-o", "copy.csv")


def test_a_rosters_text_is_never_a_formula_and_its_ids_stay_as_they_are(term):
    rows = canvas(["ada"], "@A, B")
    rows[2][0], rows[2][2] = "=Quill, Ada", "+S1"
    term.collect({on_canvas("ada"): work()}, rows)
    term.run("grade", "02")
    assert term.returned()[0][2][:5] == ["'=Quill, Ada", "101", "+S1", "ada", "'@A, B"]
    names = term.table("list.csv", [["login", "name", "=2"], ["ada", "-Ada", "-1.5"]])
    grades = term.returned("--roster", names, "--column", "+new")[0]
    assert grades == [["login", "name", "'=2", "'+new"], ["ada", "'-Ada", "-1.5", f"{FULL:g}"]]


@pytest.mark.parametrize("by", ["--groups", "--assign", "both names"])
def test_a_canvas_group(term, by):
    file = f"teamred_101_9001_{UNIT}.ipynb"
    assert "--groups" in term.collect({file: work()}, canvas(["ada", "bo", "cy"]))
    groups = [["name", "canvas_user_id", "user_id", "login_id", "sections", "group_name"]]
    groups += [["x", 101, "", "ada", "A", "Team Red"], ["y", 102, "", "bo", "A", "Team Red"]]
    options = {
        "--groups": [by, term.table("groups.csv", groups)],
        "--assign": [by, f"{file}=ada", by, f"{file}=bo"],
        "both names": ["--assign", "101=ada, bo"],
    }
    term.collect({file: work()}, None, *options[by])
    term.run("grade", "02")
    assert term.scores() == {"ada": FULL, "bo": FULL, "cy": None}
    ((name, page),) = term.returned()[1].items()
    assert name == file and "Quill" not in page and "Marsh" not in page
    term.mark("ada", 2), term.mark("bo", 1)
    assert not term.returned()[1] and "no page for ada and bo" in term.said


def test_canvas_keeps_every_file_of_an_attempt(term):
    names = ["part-1.ipynb", "part-2.ipynb", "data.csv", "data-1.csv"]
    said = term.collect({on_canvas("ada", n, name): name for n, name in enumerate(names)})
    (folder,) = term.root.glob(f"submitted/*/{UNIT}")
    assert {path.name for path in folder.iterdir()} == set(names) - {"data.csv"}
    assert "later upload" in said


@pytest.mark.parametrize("platform", ["Moodle", "Canvas"])
def test_anonymous_work_is_marked_and_keeps_its_marks_when_the_names_are_shown(term, platform):
    if platform == "Moodle":
        named = moodle({"ada": 9, "bo": 9, "cy": None})
        rows, name_of = [row[:1] + row[3:] for row in named], on_moodle
        hidden = [f"Participant_{n}_assignsubmission_file/a.ipynb" for n in (101, 102)]
    else:
        named = rows = canvas(["ada", "bo", "cy"])
        hidden, name_of = ["anon_101aZ_9101_a.ipynb", "LATE_anon_Zk81p_9102_a.ipynb"], on_canvas
    books = [work(), wrong()]
    term.collect(dict(zip(hidden, books, strict=True)), rows)
    assert "ada" not in term.run("grade", "02")
    assert term.mark("anonymous-101", 2)
    grades, pages = term.returned()
    assert {name.partition("/")[0] for name in pages} == (
        set(hidden)
        if platform == "Canvas"
        else {f"Participant {n}_{n}_assignsubmission_file" for n in (101, 102)}
    )
    assert platform == "Canvas" or [row[1] for row in grades[1:]] == [f"{FULL + 2:g}", f"{LESS:g}"]
    term.collect({name_of("ada"): books[0], name_of("bo"): books[1]}, named)
    term.run("grade", "02")
    assert term.scores() == {"ada": FULL + 2, "bo": LESS, "cy": None}


def test_canvas_gets_one_column_and_each_students_own_notebook(term):
    rows = canvas(NAMES, columns=["Essay (8)", "Unit 02 (7)"], grades=["61", ""])
    files = {on_canvas("ada"): work("Ada's <b>words</b>\n\n# two"), on_canvas("bo"): wrong()}
    files[on_canvas("di")] = wrong("Cy's words")
    term.collect(files, rows, "--assign", f"{on_canvas('di')}=cy")
    term.run("grade", "02")
    grades, pages = term.returned()
    assert [row[3:] for row in grades] == [
        ["SIS Login ID", "Section", "Unit 02 (7)"],
        ["", "", f"{FULL + 2}"],
        *(
            [login, "A", f"{score:g}"]
            for login, score in [("ada", FULL), ("bo", LESS), ("cy", LESS)]
        ),
    ]
    assert set(pages) == {on_canvas("ada"), on_canvas("bo")} and "no page for cy" in term.said
    assert "Re-Upload" in term.said and "unmarked" in term.said
    nbformat.validate(book := json.loads(pages[on_canvas("ada")]))
    text = book["cells"][0]["source"]
    assert "&lt;b&gt;words" in text and "\n" not in text and "Marsh" not in text
    assert "'Essay'" in term.run("export", "02", "--into", "roster.csv", "-o", "copy.csv")


@pytest.mark.parametrize("platform", ["Moodle", "Blackboard", "Brightspace"])
def test_the_other_platforms_get_their_own_forms(term, platform):
    books = {ANN: work("Words of Ann"), JOSE: wrong("Words of José")}
    term.collect(
        {name_in_zip(platform, p, "a.ipynb"): b for p, b in books.items()}, roster(platform)
    )
    term.run("grade", "02")
    grades, pages = term.returned()
    kept = {"Moodle": [0, 1, 2, 4, 8], "Blackboard": [0, 1, 2, 3], "Brightspace": [0, 1, 4, 5]}
    assert grades[0] == [roster(platform)[0][at] for at in kept[platform]] and len(grades) == 3
    assert ("publishes imported grades at once" in term.said) == (platform == "Brightspace")
    for person in books:
        name = name_in_zip(platform, person, "feedback.html")
        page = pages.pop(f"{person.login}.html" if platform == "Blackboard" else name)
        assert f"Words of {person.first}" in page
    assert not pages


def test_another_assessments_column_or_worksheet_is_never_filled(term):
    term.collect({on_canvas("ada"): work()}, canvas(["ada"], "A", ["Midterm (7)"], ["61"]))
    term.run("grade", "02")
    for words in (["return", "02"], ["export", "02", "--into", "roster.csv", "-o", "up.csv"]):
        assert '--column "Midterm"' in term.refused(*words)
    assert not list(term.root.glob("up*"))
    term.returned("--column", "midterm")
    assert term.returned()[0][-1][-1] == f"{FULL:g}"

    term.collect({on_moodle("bo"): work()}, moodle({"bo": 9}))
    term.run("grade", "02")
    other = term.table("other.csv", moodle({"bo": 9}, first=501))
    assert "own grading worksheet" in term.refused("return", "02", "--roster", other)
    assert term.returned()[0][0] == UPLOADED


def test_a_roster_of_another_class_is_not_given_the_old_ones_grades(term):
    term.collect({on_canvas("ada"): work()}, canvas(["ada", "bo"], "Autumn"))
    term.run("grade", "02")
    spring = {on_canvas("cy"): wrong()}, canvas(["ada", "cy"], "Spring")
    assert "ratestd new-term" in term.collect(*spring)
    term.run("grade", "02")
    assert term.scores() == {"ada": None, "cy": LESS}
    term.collect(*spring, "--same-class")
    assert term.scores() == {"ada": FULL, "cy": LESS}


def test_a_student_who_drops_and_a_second_section_change_nobodys_grade(term):
    term.collect({on_canvas("ada"): work()}, canvas(["ada", "bo"]))
    assert "No longer on the roster: bo" in term.collect(
        {on_canvas("cy"): work()}, canvas(["ada", "cy"])
    )
    assert "another section" in term.collect({on_canvas("di"): work()}, canvas(["di"], "B"))
    term.run("grade", "02")
    assert term.scores() == dict.fromkeys(["ada", "cy", "di"], FULL)
