"""In JupyterLab too, nothing is forgotten, code can be stopped, and the pages lead back."""

import re
from datetime import datetime, timedelta

import pytest
from browser import expect, on_another_device
from lesson import either_host
from lesson.either_host import IN_CODE, LESSON
from lesson.view import checked, form, learning, press
from support import POST_TEST, filled, save

from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS, notebook_in
from ratestd_helpers.study import review, saved_work
from ratestd_helpers.study.workspace import Workspace

pytestmark = pytest.mark.slow


def test_verdicts_come_back_and_saved_work_is_joined(tmp_path):
    (other := Workspace(tmp_path / "other")).prepare()
    typed = {"arizona_under_1": 'rs.typed("776")', "arizona_1_4": 'rs.typed("100")'}
    save(filled(LESSON, typed), notebook_in(other.folder, LESSON))
    (file := tmp_path / "my-work.zip").write_bytes(saved_work.pack(other))
    with learning(tmp_path / "here") as course:
        page = course.open(LESSON)
        either_host.verdicts_come_back_and_go_with_their_answers(
            page, lambda: course.wait_until_saved(LESSON, "million_85_plus_answer", "4791")
        )
        either_host.saved_work_is_joined_box_by_box(page, file)


def test_a_conflict_between_tabs_is_told_and_an_unsaved_cell_comes_back(tmp_path):
    with learning(tmp_path) as course:
        page = course.open(IN_CODE)
        page.route("**/api/contents/**", lambda route: route.abort())
        press(form(page, either_host.CODED), "Add a cell")
        expect(page.locator(".cm-content:focus")).to_be_visible()
        page.keyboard.insert_text("unsaved = 1")
        page.locator("form[data-question] input[type=text]").first.fill("111")
        expect(page.get_by_text("Not saved yet")).to_be_visible()
        other = course.open(IN_CODE, on_another_device(page))
        other.locator("form[data-question] input[type=text]").first.fill("222")
        expect(other.locator(".rs-saved")).to_have_text("Saved")
        address = page.url
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto("about:blank")
        page.unroute("**/api/contents/**")
        page.goto(address)
        expect(page.locator(".cm-content", has_text="unsaved = 1")).to_be_visible()
        expect(page.locator("form[data-question] input[type=text]").first).to_have_value("111")
        expect(page.get_by_role("alert").filter(has_text="A conflict")).to_contain_text("222")


def test_what_was_missed_comes_back_the_next_day_and_is_in_the_saved_work(tmp_path):
    with learning(tmp_path / "here") as course:
        either_host.a_unit_has_parts_terms_and_twins(page := course.open(LESSON))
        press(page, "Review and skills")
        expect(page.get_by_role("dialog")).to_contain_text("Your next review is tomorrow")
        course.wait_until_saved(LESSON, "towns_adjusted_answer", "rs.typed")
        page.clock.set_system_time(datetime.now() + timedelta(days=1))
        page.reload()
        page.get_by_role("button", name=re.compile(r"Review: \d due today")).click()
        either_host.a_missed_skill_falls_due_first(page.get_by_role("dialog"))
    (other := Workspace(tmp_path / "other")).prepare()
    own = review.add(other.folder, [review.add(tmp_path / "here", [])[0] | {"id": "own"}])
    said = saved_work.unpack(saved_work.pack(Workspace(tmp_path / "here")), other)
    assert "your reviews" in said[0]
    assert len(review.add(other.folder, [])) == len(own) + len(review.add(tmp_path / "here", []))


def test_a_missed_test_leads_to_practice_back_to_its_feedback_and_on_to_a_retake(tmp_path):
    with learning(tmp_path) as course:
        page = course.open(POST_TEST)
        either_host.a_test_is_missed(page)
        page.get_by_text("Question 5a: 0 of 5").click()
        page.get_by_role("button", name="Practise: worksheet inputs").click()
        expect(form(page, "practice")).to_be_visible()
        either_host.a_missed_test_leads_back_to_its_feedback_and_on_to_a_retake(page)
        page.get_by_role("link", name="02. The direct rate").click()
        expect(page.get_by_role("heading", name="Unit 02")).to_be_visible()


def test_code_can_be_stopped_and_its_check_agrees_with_the_score(tmp_path):
    with learning(tmp_path, may_fork=False) as course:
        either_host.code_can_be_stopped_and_its_check_agrees_with_the_score(course.open(IN_CODE))


def test_pages_open_over_the_lesson_and_it_prints_whole(tmp_path):
    with learning(tmp_path) as course:
        page = course.open(UNITS[12])
        dialog = page.get_by_role("dialog")
        page.get_by_role("link", name="Using the library").click()
        expect(dialog.get_by_role("heading", level=1)).to_contain_text("Using the library")
        press(dialog, "Back to the lesson")
        page.get_by_role("link", name="Syllabus").click()
        dialog.get_by_role("link", name="formula sheet").click()
        expect(dialog.get_by_role("heading", level=1)).to_contain_text("Formula sheet")
        expect(dialog.locator("mjx-container").first).to_be_visible()
        sheet = dialog.locator(".jp-RenderedMarkdown")
        assert sheet.evaluate("each => each.scrollWidth <= each.clientWidth")
        press(dialog, "Back to the lesson")
        checked(page, keys.paper(UNITS[12]).questions[0].id, "blank")

        with page.expect_popup() as popup:
            page.get_by_role("link", name="Your own table").click()
        press(popup.value, "Try an example")
        expect(popup.value.get_by_role("group", name="The rates")).to_contain_text("Female")
        popup.value.close()

        assert len(re.findall(rb"/Type /Page\b", page.pdf())) > 6
        page.set_viewport_size({"width": 360, "height": 740})
        press(page, "Notebook view")
        back = page.get_by_role("button", name="Notebook view")
        expect(back).to_be_in_viewport(ratio=1)
        back.click()
        expect(form(page, keys.paper(UNITS[12]).questions[0].id)).to_be_visible()
