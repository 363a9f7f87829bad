"""A passage that would give an answer away waits until its question has been tried."""

import pytest
from browser import expect
from lesson.view import checked, learning, press

from ratestd_helpers.materials import UNITS

pytestmark = pytest.mark.slow


def test_a_passage_appears_after_any_answer_or_on_request(tmp_path):
    with learning(tmp_path) as course:
        page = course.open(UNITS[3])
        burden = page.get_by_text("So the crude rate is not a wrong rate").last
        deaths = page.get_by_text("only 1,313 people died").last
        press(page.locator(".rs-held", has_text="question 1."), "Show it now")
        expect(deaths).to_be_visible()
        checked(page, "planning_figure", "blank")
        expect(burden).to_be_hidden()
        checked(page, "planning_figure", "mistake", planning_figure="a")
        expect(burden).to_be_visible()
