"""The lesson view by keyboard, to a screen reader, in the dark theme and on a narrow screen."""

import io

import pytest
from browser import expect
from lesson.access import serious, too_wide
from lesson.view import checked, form, learning, press, unfold
from matplotlib.image import imread
from support import POST_TEST

from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS

pytestmark = pytest.mark.slow


def test_axe_finds_nothing_serious_in_either_theme_and_figures_follow_it(tmp_path):
    with learning(tmp_path) as course:
        course.open(POST_TEST)
        checked(course.page, "test_3a", "unreadable", a_young="2 3")
        assert not serious(course.page)
        page = course.open(UNITS[2])
        checked(page, "same_ages_guess", "right", same_ages_guess="b")
        checked(page, "million_85_plus", "right", million_85_plus="4791")
        checked(page, "look_up", "partly", arizona_rate_65_74="35.9")
        sheet = checked(
            page, "arizona_worksheet", "mistake", arizona_under_1="776", arizona_1_4="1617"
        )
        for name in ("Hint", "Worked solution"):
            press(sheet, name)
        unfold(page)
        for opener in page.get_by_role("button", name="Show it now").element_handles():
            opener.dispatch_event("click")
        for name in ("Compare with a model answer", "New problem", "Show my score"):
            press(page, name)
        expect(page.get_by_text("points so far")).to_be_visible()
        expect(sheet.get_by_role("status")).to_contain_text("Partly right")

        def lightness():
            return imread(io.BytesIO(page.locator(".rs-figure img").screenshot()))[..., :3].mean()

        assert not serious(page) and lightness() > 0.8
        press(page, "Light or dark")
        expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
        expect(page.locator("#jupyterlab-splash")).to_be_hidden()
        assert not serious(page) and lightness() < 0.2


def test_the_keyboard_alone_answers_and_reaches_the_end(tmp_path):
    with learning(tmp_path) as course:
        page = course.open(UNITS[0])

        def tab_to(selector):
            for _ in range(120):
                page.keyboard.press("Tab")
                if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                    return
            pytest.fail(f"Tab never reached {selector}")

        tab_to("[name=stand_bill]")
        page.keyboard.type("8 x 1 + 2 x 0.5\n")
        expect(form(page, "stand_bill")).to_have_attribute("data-verdict", "right")
        tab_to("[type=range]")
        page.keyboard.press("End")
        expect(page.locator(".rs-bars")).to_contain_text("1.00")
        tab_to("[name=occupations_reason]")
        for key in ("ArrowDown", "ArrowDown", "Enter"):
            page.keyboard.press(key)
        expect(form(page, "occupations_reason")).to_have_attribute("data-verdict", "right")
        tab_to("[name=explain_crude]")
        tab_to(".rs-primary")
        page.keyboard.press("Enter")
        expect(page.get_by_text("2 of 11 points so far")).to_be_visible()


def test_units_of_each_kind_fit_400_pixels(tmp_path):
    """The site's test takes every page."""
    with learning(tmp_path, viewport={"width": 400, "height": 800}) as course:
        page = course.open(UNITS[0])
        for unit in (UNITS[12], UNITS[9], UNITS[7], POST_TEST, UNITS[2]):
            expect(link := page.locator(f'[data-unit="{unit}"]:visible')).to_have_count(0)
            press(page, "Units")
            link.click()
            expect(page.locator("h1:visible")).to_contain_text(f"Unit {unit[:2]}")
            expect(form(page, keys.paper(unit).questions[0].id)).to_be_visible()
            unfold(page)
            expect(form(page, keys.paper(unit).questions[-1].id)).to_be_visible()
            assert too_wide(page) == [], unit
