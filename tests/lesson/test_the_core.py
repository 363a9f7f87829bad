"""A learner goes through the course in Chromium."""

import re
import shutil

import pytest
from browser import expect
from lesson.view import (
    answer_everything,
    answer_in_python,
    box,
    checked,
    form,
    give,
    learning,
    press,
    retype,
    standard_of,
    unfold,
)
from nbgrader.api import Gradebook
from support import POST_TEST, nbgrader, ratestd, worth

from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS, notebook_in

pytestmark = pytest.mark.slow


def test_the_forms_alone_earn_full_marks_under_every_grader(new_course, tmp_path):
    """The site's test takes every unit through the same forms."""
    with learning(tmp_path / "mon été", may_fork=False) as course:
        page = course.open(UNITS[2])
        for unit in (UNITS[2], UNITS[4]):
            if unit != UNITS[2]:
                page.locator(f'[data-unit="{unit}"]:visible').click()
            expect(form(page, keys.paper(unit).questions[0].id)).to_be_visible()
            expect(page.locator(".jp-InputArea-editor:visible")).to_have_count(0)
            expect(page.get_by_role("menuitem")).to_have_count(0)
            answer_everything(page, keys.paper(unit), "right")
            page.locator("textarea[name]").fill("Age *muddles* it.")
            press(page, "Show my score")
            expect(
                page.get_by_text(f"{worth(unit)} of {worth(unit)} points. Every")
            ).to_be_visible()
            page.get_by_role("link", name=f"Go on to unit {int(unit[:2]) + 1:02}").click()
            expect(form(page, keys.paper(unit).questions[0].id)).to_have_count(0)
        box(page, "version").fill("Zoë")
        press(page, "Use this version")
        expect(standard_of(page, "Zoë")).to_be_visible()
        answer_everything(page, keys.paper(POST_TEST, "Zoë"), "read")
        expect(page.get_by_role("button", name=re.compile("Hint|Worked"))).to_have_count(0)
        press(page, "Finish, and show my score")
        expect(page.get_by_text("100 of 100 points. That is mastery.")).to_be_visible()
        expect(page.get_by_role("navigation").get_by_text("✓")).to_have_count(3)
        with page.expect_download() as download:
            press(page, "Download to hand in")
        download.value.save_as(notebook_in(course.folder, POST_TEST))

    marking = shutil.copytree(new_course, tmp_path / "course")
    for grader in ("stock", "ours"):
        for unit in (UNITS[2], POST_TEST):
            shutil.copytree(course.folder / unit, marking / "submitted" / grader / unit)
            if grader == "stock":
                nbgrader("autograde", unit, cwd=marking)
            else:
                assert "repaired" not in ratestd("grade", unit, "--json", cwd=marking).stdout
            with Gradebook(f"sqlite:///{marking / 'gradebook.db'}") as gradebook:
                assert gradebook.find_submission(unit, grader).code_score == worth(unit)


def test_a_wrong_answer_is_explained_helped_and_practised(tmp_path):
    with learning(tmp_path) as course:
        page = course.open(UNITS[2])
        expect(page.get_by_role("table").first).to_contain_text("Seaview")
        asked = checked(page, "arizona_55_64", "blank")
        give(asked, "arizona_55_64", "60158 x 0.0359")
        expect(asked).not_to_have_attribute("data-verdict", re.compile(""))
        expect(asked).to_contain_text(re.compile(r"Read as 60\s158 × 0.0359 = 2,159.672"))
        page.keyboard.press("Enter")
        expect(asked).to_have_attribute("data-mistakes", "wrong row")
        press(asked, "Hint")
        expect(asked).to_contain_text("You need two numbers")
        press(asked, "Worked solution")
        expect(asked).to_contain_text("92,650 × 0.0175")
        asked = checked(page, "arizona_adjusted", "unreadable", arizona_adjusted="9,322")
        expect(asked).to_contain_text("Which do you mean?")

        row = form(page, "arizona_worksheet").get_by_role("row", name=re.compile("^1-4"))
        expect(row.locator("input")).to_have_attribute("name", "arizona_1_4")
        sheet = dict(arizona_under_1="775.7", arizona_1_4="1616.6", arizona_total="10776.7")
        asked = checked(page, "arizona_worksheet", "mistake", **sheet)
        expect(asked).to_contain_text("carries on a mistake from “Ages 1-4”")
        rate = checked(page, "arizona_adjusted", "right", arizona_adjusted="10.78")
        give(asked, "arizona_total", "9321.8")
        expect(rate).not_to_have_attribute("data-verdict", "right")

        cover = page.get_by_text("A passage here gives away question 13")
        expect(cover).to_be_visible()
        checked(page, "alaska_adjusted", "mistake", alaska_adjusted="5.8")
        expect(cover).to_have_count(0)

        explorer = page.get_by_role("group", name=re.compile("^Explore"))
        expect(explorer).to_contain_text("Higher: Occupation A")
        explorer.get_by_role("slider").first.fill("17")
        expect(explorer).to_contain_text("They are equal.")

        page.get_by_role("link", name="Glossary").click()
        expect(page.get_by_role("dialog")).to_contain_text("onfounder")
        press(page, "Back to the lesson")

        press(page, "New problem")
        checked(page, "practice", "wrong", my_answer="123.456")
        problem = page.get_by_role("region", name="Practice").get_by_role("table").text_content()
        page.reload()
        expect(box(page, "my_answer")).to_have_value("123.456")
        table = page.get_by_role("region", name="Practice").get_by_role("table")
        expect(table).to_have_text(problem)
        press(page, "New problem")
        expect(table).not_to_have_text(problem)


def test_the_later_units_take_python_where_they_teach_it(tmp_path):
    with learning(tmp_path, may_fork=False) as course:
        page = course.open(UNITS[6])
        unfold(page)
        retype(page, "(3 * 20 + 15) / 10", "6 * 7")
        page.keyboard.press("Shift+Enter")
        expect(page.locator(".jp-OutputArea-output:visible")).to_have_text("42")
        retype(page, "alaska = ...", "alaska_in_python = 1,000 / nothing")
        checked(page, "alaska_in_python", "blank")
        answer_in_python(course.open(UNITS[6]), UNITS[6])  # the site's test takes them all
