"""Moodle's interactions report, in whatever state it comes, from `collect` to the grades."""

import base64
import csv
import json
import re
import zlib

import openpyxl
import pytest
from platform_files import interactions_report
from support import cell_named, notebook
from term import AUTOMATIC, DUE, KEY, UNIT, WRITTEN, moodle

from ratestd_helpers import keys

QUESTIONS = [each for each in keys.paper(UNIT).questions if each.points]


def responses(questions=QUESTIONS, unit=UNIT, saves=1, idle=0, writing="My <own> words.", **more):
    """What a package sends for right answers to these questions."""
    answers = {f"{q.id}_answer": {name: KEY[name] for name in q.answers} for q in questions}
    sitting = {"version": "published", "answers": answers, "examples": {}, "added": {}}
    sitting |= {"writing": {WRITTEN: writing} if writing else {}} | more
    state = {"unit": unit, "saves": {"a": saves}, "changed": 0, "sent": idle, "sittings": [sitting]}
    text = base64.b64encode(zlib.compress(json.dumps(state).encode())).decode()
    parts = re.findall(".{1,220}", text)
    stamp = f"ratestd:1:{zlib.crc32(text.encode()):x}"
    return [
        f"{WRITTEN}: {writing}",
        *(f"{stamp}:{n + 1}/{len(parts)}:{p}" for n, p in enumerate(parts)),
    ]


def row(login, score=100, when=None, attempt=1, **work):
    found = {"email": f"{login}@example.edu", "score": score, "attempt": attempt}
    return found | {"responses": responses(**work)} | ({"when": when} if when else {})


def collect(term, *rows, options=()):
    report = interactions_report(term.root / "report.txt", rows)
    return term.run("collect", "02", report, *options)


def test_a_report_goes_through_to_feedback_and_to_moodles_import(term):
    forged = row("o'neill", questions=QUESTIONS[:1])
    bare = {"email": "cy@example.edu", "score": 80, "responses": []}
    said = collect(term, row("ada"), forged, bare, {"email": "t@example.edu"})
    assert "2 new" in said and "lists instructors too" in said
    term.run("grade", "02")
    rows = term.rows()
    assert (rows["ada"]["automatic"], rows["ada"]["notes"]) == (str(AUTOMATIC), "")
    ours = f"{round(100 * QUESTIONS[0].points / AUTOMATIC, 2):g}%"
    assert f"reported score is 100%, and the answers earn {ours}" in rows["o'neill"]["notes"]
    assert "80%, and no answers" in rows["cy"]["notes"] and not rows["cy"]["score"]
    assert "My &lt;own&gt; words." in term.page("ada")

    assert term.mark("ada", 2, "Good & <clear>.")
    assert "2 unchanged" in collect(term, row("ada", saves=9), forged)
    term.run("grade", "02")
    table, pages = term.returned()
    comment = f"{AUTOMATIC + 2} of {AUTOMATIC + 2} points. Good &amp; &lt;clear&gt;."
    assert table[:2] == [
        ["Email address", "Grade", "Feedback"],
        ["ada@example.edu", "100", comment],
    ]
    assert len(table) == 3 and "choose Import" in term.said and len(pages) == 2
    _, pages = term.returned("--roster", term.table("sheet.csv", moodle({"ada": None})))
    assert list(pages) == ["Ada Quill_101_assignsubmission_file/feedback.html"]


def test_a_roster_tells_instructors_from_students_and_gives_the_logins(term):
    rows = [row("ada"), row("stranger"), {"email": "t@example.edu"}, {"email": "bo@example.edu"}]
    roster = term.table("class.csv", [["login", "name"], ["ada", "Ada Quill"], ["bo", "Bo Marsh"]])
    said = collect(term, *rows, options=["--roster", roster])
    assert "Missing (1): bo" in said and "t@example" not in said
    assert '--assign "stranger@example.edu=LOGIN"' in said
    collect(term, *rows, options=["--assign", "stranger@example.edu=bo"])
    term.run("grade", "02")
    assert term.scores() == {"ada": AUTOMATIC, "bo": AUTOMATIC}
    assert [line[0] for line in term.returned()[0][1:2]] == ["ada@example.edu"]


def test_a_later_roster_takes_the_instructor_off_the_class(term):
    collect(term, row("ada"), {"email": "t@example.edu"})
    roster = term.table("class.csv", [["name", "email"], ["Ada Quill", "ada@example.edu"]])
    assert "Missing" not in collect(term, row("ada"), options=["--roster", roster])


def test_work_is_late_only_if_an_answer_changed_late_and_an_old_report_replaces_nothing(term):
    after = "Monday, 12 October 2026, 9:30 PM"
    first = row("ada", 0, questions=[], idle=0)
    collect(term, first)
    assert "1 replaced" in collect(term, row("ada", saves=2, idle=20))
    said = collect(
        term, row("ada", when=after, saves=3, idle=2 * 86400), row("bo", when=after),
        options=["--due", DUE],
    )  # fmt: skip
    assert "Late (1):\n  bo@example.edu" in said
    collect(term, first)
    term.run("grade", "02")
    assert (term.rows()["ada"]["automatic"], term.rows()["ada"]["notes"]) == (str(AUTOMATIC), "")


def test_several_attempts_own_cells_and_damaged_rows(term):
    cut = row("bo")
    del cut["responses"][-1]
    later = row("cy")
    later["responses"] = [each.replace("ratestd:1", "ratestd:2") for each in later["responses"]]
    own = {"x": {"after": "set_up", "type": "code", "source": "mine = 1"}}
    longer_before = row("di", added=own)
    longer_before["responses"].append("ratestd:1:abc:9/9:AAAA")
    attempts = [row("ada", 0, questions=[]), row("ada", attempt=2)]
    said = collect(term, *attempts, cut, later, longer_before)
    assert "Bo (bo@example.edu): Its answers are damaged" in said and "a later ratestd" in said
    term.run("grade", "02")
    assert term.scores() == {"ada": AUTOMATIC, "bo": None, "cy": None, "di": AUTOMATIC}
    assert "Moodle has 2 attempts" in term.rows()["ada"]["notes"]
    cells = (book := notebook("submitted/di@example.edu", UNIT, term.root)).cells
    assert cells[cells.index(cell_named(book, "set_up")) + 1].source == "mine = 1"


def as_workbook(rows, path):
    book = openpyxl.Workbook()
    for each in rows:
        book.active.append([int(cell) if cell.isdecimal() else cell for cell in each])
    book.save(path := path.with_suffix(".xlsx"))
    return path


def in_german(rows, path):
    rows = [[row[0], "S1", *row[1:]] for row in rows]
    rows[0][:7] = ["Name", "ID-Nummer", "E-Mail-Adresse", "Versuch", "Beginn", "Zuletzt", "Punkte"]
    rows[1][4:7] = ["Donnerstag, 1. Oktober 2026, 08:41"] * 2 + ["100,0"]
    with path.open("w", encoding="utf-16", newline="") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    return path


@pytest.mark.parametrize("saved_as", [as_workbook, in_german])
def test_the_report_may_be_a_workbook_or_in_another_language(term, saved_as):
    path = interactions_report(term.root / "report.txt", [row("ada"), {"email": "t@example.edu"}])
    rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines(), delimiter="\t"))
    term.run("collect", "02", saved_as(rows, path))
    term.run("grade", "02")
    assert (term.rows()["ada"]["automatic"], term.rows()["ada"]["notes"]) == (str(AUTOMATIC), "")


def test_the_wrong_file_is_refused_with_the_way_to_the_right_one(term):
    def refusal(*rows):
        return term.refused("collect", "02", interactions_report(term.root / "r.txt", rows))

    assert "report of '05-post-test'" in refusal(row("ada", unit="05-post-test"))
    assert "basic report" in refusal(row("ada") | {"responses": ["22,883 * 0.0339"]})
    assert "after --roster" in term.refused(
        "collect", "02", term.table("w.csv", moodle({"ada": 1}))
    )
    whole = interactions_report(term.root / "r.txt", [row("bo"), row("ada")]).read_bytes()
    (term.root / "r.txt").write_bytes(whole[:-400])
    assert "cut short" in term.refused("collect", "02", "r.txt")
    assert not list((term.root / "submitted").iterdir())


@pytest.mark.slow
def test_written_answers_can_carry_no_points_and_get_them_back(term):
    collect(term, row("ada"), row("bo"))
    term.run("grade", "02")
    assert term.mark("ada", 2)
    master = (path := term.root / "source" / UNIT / f"{UNIT}.ipynb").read_bytes()
    term.run("init", ".", "--no-written-points")
    assert "To mark" not in term.run("grade", "02")
    assert {
        (r["score"], r["max_score"], r["to_mark"], r["notes"]) for r in term.rows().values()
    } == {(str(AUTOMATIC), str(AUTOMATIC), "0", "")}
    for unit in (UNIT, "09-capstone"):
        text = "".join(cell.source for cell in notebook("release", unit, term.root).cells)
        assert "(no points)" in text and "marked by you" not in text
    term.run("init", ".", "--written-points")
    term.run("grade", "02")
    assert term.scores() == {"ada": AUTOMATIC + 2, "bo": AUTOMATIC}
    assert json.loads(path.read_bytes()) == json.loads(master)
