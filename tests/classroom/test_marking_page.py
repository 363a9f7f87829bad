"""The marking page stores what was meant, shows what is stored, and loses no typing."""

import contextlib
import re
import socket
import sqlite3
import subprocess
import sys
from urllib.parse import urljoin

import pytest
from browser import expect, new_page
from term import UNIT, WRITTEN, Term, work

from ratestd_helpers.classroom import comment_keys, typed_points
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.grading.course import Course

POINTS, COMMENT = f"#{WRITTEN}", f"#{WRITTEN}-comment"
BAR = "#ratestd-progress"


@pytest.mark.parametrize(
    ("typed", "most", "meant"),
    [
        *[(text, 2, 1.5) for text in ("1,5", " 1.5 ", "1½", "1 ½", "1 1/2", "1,5/2", "１.５")],
        *[(text, 2, 0.5) for text in ("½", ".5", ",5", "0,50")],
        *[("2/2", 2, 2), ("0/2", 2, 0), ("1 out of 2", 2, 1), ("1/2", 1, 0.5), ("1.", 2, 1)],
        *[("", 2, None), (" ", 2, None), ("0", 2, 0), ("20", None, 20), ("1/2", None, 0.5)],
    ],
)
def test_points_are_read_as_they_were_plainly_meant(typed, most, meant):
    assert typed_points.read(typed, most) == meant


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("1/2", "could mean 1 out of 2, or 0.5"),
        ("3/4", "could mean 1.5 out of 2, or 0.75"),
        *[(text, "more than the 2") for text in ("20", "2.01", "2½", "3/2")],
        *[(text, "below 0") for text in ("-1", "−0,5")],
        *[(t, "not a number") for t in ("abc", "1e0", "nan", "inf", "1 5", "1²", "1/0", "1.2.3")],
        *[(text, "not a number") for text in ("50%", "1-2", ".", "1_0", "9" * 400)],
    ],
)
def test_other_points_are_refused_with_the_reason(typed, reason):
    with pytest.raises(RatestdError, match=reason):
        typed_points.read(typed, 2)


def test_a_comment_keeps_its_digit_until_it_is_freed(tmp_path):
    keys = comment_keys.Keys()
    keys.take(["Rare."])
    keys.take(["Common."] * 5 + ["Rare.\nNew."])
    keys.take(["Common.\nRare."])
    assert keys.digits == {"1": "Rare.", "2": "Common.", "3": "New."}
    keys.free("Rare.")
    assert keys.take(["Rare.", *"abcdefgh" * 2, "once"]) == ["h"]
    assert [keys.digits[digit] for digit in "123"] == ["a", "Common.", "New."]

    course = Course.at(tmp_path)
    comment_keys.save(course, UNIT, {"cell": keys})
    assert comment_keys.load(course.at_sitting(UNIT, 2), UNIT) == {"cell": keys}
    next(tmp_path.glob(".ratestd/comment-keys/*")).write_text("{", encoding="utf-8")
    with pytest.raises(RatestdError, match="is damaged"):
        comment_keys.load(course, UNIT)


class Desk:
    """`ratestd mark` on the first of two shares of six students, and a browser."""

    def __init__(self, term, page):
        self.term, self.page = term, page
        with socket.create_server(("127.0.0.1", 0)) as spare:
            self.port = spare.getsockname()[1]

    def start(self):
        command = [sys.executable, "-m", "ratestd_helpers", "mark", "--share", "1/2"]
        command += ["--no-browser", "--port", str(self.port)]
        self.server = subprocess.Popen(
            command, cwd=self.term.root, stdout=subprocess.PIPE, encoding="utf-8"
        )
        self.address = next(line.strip() for line in self.server.stdout if "http://" in line)
        while True:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            assert self.server.poll() is None
            self.page.wait_for_timeout(100)

    def stop(self):
        self.server.kill()
        self.server.communicate()

    def sql(self, statement):
        with contextlib.closing(sqlite3.connect(self.term.root / "gradebook.db")) as db, db:
            return db.execute(statement).fetchall()

    def points(self):
        return sorted(self.term.by_hand().values())

    def comments(self):
        return sorted(text for (text,) in self.sql("select manual_comment from comment") if text)

    def student(self):
        return self.page.locator("a.name-shown").text_content().strip()

    def enter(self, text, key="Tab", box=POINTS):
        self.page.locator(box).select_text()
        self.page.keyboard.press("Delete")
        self.page.keyboard.type(text)
        self.page.keyboard.press(key)

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def is_at(self, number):
        self.sees(f"Submission {number} of your")
        expect(self.page.locator(POINTS)).to_be_focused()


@pytest.fixture(scope="module")
def running(new_course, tmp_path_factory):
    term = Term(new_course, tmp_path_factory.mktemp("marking") / "Épi 101")
    term.hand_in(**dict.fromkeys(["ada", "bo", "cy", "di", "ed", "flo"], work()))
    with new_page() as page:
        desk = Desk(term, page)
        desk.start()
        yield desk
        desk.stop()


@pytest.fixture
def desk(running):
    """The first student's page, with nothing marked."""
    written = f"cell_id in (select id from base_cell where name = '{WRITTEN}')"
    running.page.goto("about:blank")
    running.sql(f"update grade set manual_score = null, needs_manual_grade = 1 where {written}")
    running.sql("update comment set manual_comment = null")
    for path in running.term.root.glob(".ratestd/comment-keys/*"):
        path.unlink()
    running.page.goto(running.address)
    running.is_at(1)
    return running


@pytest.mark.slow
def test_points_are_stored_as_meant_or_refused_by_the_page_and_the_server(desk):
    page = desk.page
    for typed, meant in [("1,5", 1.5), ("½", 0.5)]:
        desk.enter(typed)
        desk.sees(f"Saved: {meant} of 2.")
        expect(page.locator(POINTS)).to_have_value(str(meant))
    for typed in ["1/2", "20", "-1", "two"]:
        desk.enter(typed, "Control+.")
        expect(page.get_by_role("alert")).to_contain_text(f"Not saved. “{typed}”")
        expect(page.locator(POINTS)).to_have_value(typed)
        assert desk.points() == [0.5]
    page.reload()
    expect(page.locator(POINTS)).to_have_value("0.5")

    ((grade,),) = desk.sql("select id from grade where manual_score = 0.5")
    url = urljoin(desk.address, f"/formgrader/api/grade/{grade}")
    token = {"Authorization": f"token {desk.address.rpartition('=')[2]}"}
    wrong = [{"manual_score": value} for value in (20, -1, "1/2", "nan", True, [1])]
    for sent in [*wrong, {"manual_score": 1, "extra_credit": -1}, [1]]:
        assert page.request.put(url, data=sent, headers=token).status == 400
    assert desk.points() == [0.5]
    stock = page.request.get(url, headers=token).json() | {"manual_score": "1"}
    assert page.request.put(url, data=stock, headers=token).json()["manual_score"] == 1

    page.get_by_role("button", name="Full credit").click()
    expect(page.get_by_role("alert")).to_contain_text("Someone else has just given “1”")
    desk.enter("")
    desk.sees("No points yet.")
    assert desk.points() == []


@pytest.mark.slow
def test_back_and_a_second_tab_show_what_is_stored_and_only_another_marker_clashes(desk):
    page = desk.page
    desk.enter("1")
    desk.enter("First.", "Control+.", COMMENT)
    desk.is_at(2)
    page.keyboard.type("2")  # and the box is never left
    page.go_back()
    expect(page.locator(POINTS)).to_have_value("1")
    expect(page.locator(COMMENT)).to_have_value("First.")
    desk.enter("0")
    desk.sees("Saved: 0 of 2.")
    page.go_forward()
    desk.sees("Saved: 2 of 2.")

    with page.context.new_page() as tab:
        tab.goto(page.url)
        expect(tab.locator(POINTS)).to_have_value("2")
        tab.get_by_role("button", name="No credit").click()
        expect(page.locator(POINTS)).to_have_value("0")
        desk.enter("1.5")
        expect(tab.locator(POINTS)).to_have_value("1.5")
    assert desk.points() == [0, 1.5]

    desk.sees("Saved: 1.5 of 2.")
    page.locator(COMMENT).click()
    desk.term.mark(desk.student(), 1.5, "Theirs.")
    desk.enter("Mine.", "Control+.", COMMENT)
    expect(page.get_by_role("alert")).to_contain_text("Someone else has just given “Theirs.”")
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("Theirs.")
    expect(page.locator(COMMENT)).to_have_value("Mine.")
    assert desk.comments() == ["First.", "Theirs."]
    page.locator(COMMENT).click()
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    desk.sees("The comment is saved.")
    assert desk.comments() == ["First.", "Theirs.\nMine."]


@pytest.mark.slow
def test_the_page_counts_returns_to_the_skipped_and_says_what_comes_next(desk):
    page = desk.page
    expect(page.locator(BAR)).to_contain_text("Marked: 0 of 3. In the whole class, 0 of 6.")
    page.keyboard.press("Control+.")
    for number in (2, 3):
        desk.is_at(number)
        desk.enter("1", "Control+.")
    desk.is_at(1)
    expect(page.locator(BAR)).to_contain_text(re.compile("2 of 3.*This is the last one"))
    desk.enter("2", "Enter")
    desk.sees("Your share is finished. In the whole class, 3 of 6 are marked.")
    for student in ("ada", "bo", "cy", "di", "ed", "flo"):
        desk.term.mark(student, 1)
    page.reload()
    expect(page.locator(BAR)).to_contain_text(re.compile("marking is finished.*ratestd return 02"))
    page.get_by_role("link", name=UNIT).last.click()  # formgrader's own list
    expect(page.locator("#main-table tr")).to_have_count(6)


@pytest.mark.slow
def test_typing_and_the_digits_outlast_a_reload_and_a_stopped_server(desk):
    page = desk.page
    page.locator(COMMENT).press_sequentially("Why?")
    page.reload()
    expect(page.locator(COMMENT)).to_have_value("Why?")
    desk.sees("The comment is saved.")
    desk.enter("1", "Control+.")
    desk.is_at(2)
    desk.sees("Alt+1: Why?")

    desk.stop()
    desk.enter("2")
    desk.enter("Again, no units.", "Control+.", COMMENT)
    expect(page.get_by_role("alert").last).to_contain_text("Not saved. The server does not answer")
    page.goto("about:blank")
    desk.start()
    page.goto(desk.address)
    desk.is_at(1)
    desk.sees("Saved: 2 of 2.")
    desk.sees("The comment is saved.")
    assert desk.points() == [1, 2] and desk.comments() == ["Again, no units.", "Why?"]

    page.keyboard.press("Control+.")
    desk.is_at(2)
    page.keyboard.press("Alt+2")
    page.keyboard.press("Alt+1")
    page.keyboard.press("Tab")
    page.keyboard.type(" Say.")
    expect(page.locator(COMMENT)).to_have_value("Again, no units.\nWhy? Say.")
    desk.sees("The comment is saved.")
    page.get_by_role("button", name="Remove").first.click()
    expect(page.locator(".ratestd-comment")).to_have_text(["Alt+2: Again, no units."])
