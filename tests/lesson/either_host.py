"""What a learner must find the same in JupyterLab and on the site. Each host's tests call these."""

import re

from browser import expect
from lesson.view import (
    answer_everything,
    box,
    checked,
    code_cell,
    finish,
    form,
    open_saved_work,
    press,
    retype,
    standard_of,
)
from support import POST_TEST, worth

from ratestd_helpers import keys
from ratestd_helpers.keys.practice_problems import for_question

LESSON = "02-direct-rate"
IN_CODE = "06-choosing-a-standard"
CODED = "alaska_1970_adjusted"


def verdicts_come_back_and_go_with_their_answers(page, before_reloading):
    checked(page, "alaska_adjusted", "mistake", alaska_adjusted="5.8")
    checked(page, "arizona_55_64", "right", arizona_55_64="92,650 × 0.0175")
    checked(page, "product_count", "right", product_count="22")
    box(page, "product_count").fill("23")
    box(page, "million_85_plus").fill("4791")
    expect(page.locator(f'[data-unit="{LESSON}"]')).to_contain_text(f"2 of {worth(LESSON)} points")
    before_reloading()
    page.reload()
    asked = form(page, "alaska_adjusted")
    expect(asked).to_have_attribute("data-mistakes", "crude rate")
    expect(asked.get_by_role("status").last).to_contain_text("crude rate of Alaska")
    expect(form(page, "arizona_55_64")).to_have_attribute("data-verdict", "right")
    assert f"2 of {worth(LESSON)} points" in page.locator(f'[data-unit="{LESSON}"]').inner_text()
    for question in ("product_count", "million_85_plus"):
        assert form(page, question).get_attribute("data-verdict") is None


def a_test_is_missed(page):
    asked = checked(page, "test_4a", "read", test_4a="a")
    expect(asked).to_have_attribute("data-mistakes", "")
    expect(asked).not_to_contain_text("defines the groups")
    press(page, "See what is still blank")
    expect(page.get_by_text("1 of 20 questions are answered")).to_be_visible()
    page.get_by_role("button", name="Finish, and show my score").dblclick()
    expect(page.get_by_text("Not marked yet")).to_be_visible()
    expect(page.get_by_role("link", name="Attempt 1")).to_have_count(0)
    press(page, "Finish, and show my score")
    expect(page.locator(".rs-score")).to_contain_text("Mastery is 90")
    expect(page.locator(".rs-score")).to_contain_text("Read as (a).")
    expect(page.locator(".rs-score")).not_to_contain_text("test_4a")
    expect(page.get_by_role("link", name="Take the test again")).to_have_count(1)


def a_missed_test_leads_back_to_its_feedback_and_on_to_a_retake(page):
    box(page, "a_young").fill("6")  # which is no part of the attempt

    page.reload()
    page.get_by_role("link", name="Attempt 1").click()
    expect(page.get_by_text("This is attempt 1")).to_be_visible()
    expect(page.locator(".rs-score:visible")).to_contain_text("what to reread")
    expect(page.locator('input[name="test_4a"][value="a"]:visible')).to_be_checked()
    expect(first := page.locator('input[name="a_young"]:visible')).to_be_disabled()
    expect(first).to_have_value("")

    page.get_by_role("link", name="Take the test again").click()
    expect(version := page.locator('input[name="version"]:visible')).to_have_value(
        re.compile("retake-1-")
    )
    expect(box(page, "a_young")).to_have_count(1)
    paper = keys.paper(POST_TEST, version.input_value())
    expect(standard_of(page, paper.version)).to_be_visible()
    expect(form(page, "test_3a").locator("input")).to_have_count(8)
    reworded = paper.find("test_4a")
    expect(page.get_by_role("paragraph").filter(has_text=reworded.wording)).to_be_visible()
    options = [option.text for option in reworded.asks.options]
    expect(form(page, "test_4a").locator("label")).to_contain_text(options)
    answer_everything(page, paper, "read")
    expect(finish(page)).to_contain_text("100 of 100 points. That is mastery.")
    row = page.locator(f'[data-unit="{POST_TEST}"]')
    expect(row).to_contain_text("✓ mastered (2 attempts")
    page.reload()
    expect(page.get_by_role("link", name="Attempt 2")).to_be_visible()
    assert "✓ mastered" in row.inner_text()
    expect(page.get_by_role("link", name="Take the test again")).to_have_count(0)


def saved_work_is_joined_box_by_box(page, file):
    """`file` has 776 and 100 in the worksheet's first two boxes."""
    box(page, "arizona_1_4").fill("161.7")
    box(page, "arizona_total").fill("9322")
    expect(open_saved_work(page, file)).to_contain_text("one answer differs")
    for name, text in {"under_1": "776", "1_4": "100", "total": "9322"}.items():
        expect(box(page, f"arizona_{name}")).to_have_value(text)
    conflict = page.get_by_role("alert").filter(has_text="A conflict")
    expect(conflict).to_contain_text(re.compile(r"“Ages 1-4”:\s*161\.7"))
    page.reload()
    press(conflict, "Use that answer")
    expect(conflict).to_have_count(0)
    checked(page, "arizona_worksheet", "right")


def code_can_be_stopped_and_its_check_agrees_with_the_score(page):
    asked = form(page, CODED)
    key = keys.paper(IN_CODE).kinds[CODED].key

    def check(old, code):
        retype(page, old, code)
        press(asked, "Check")

    press(asked, "Answer in Python")
    check(CODED, f"print('begun')\nwhile True: pass\n{CODED} = 1")
    expect(page.get_by_role("button", name="Stop")).to_be_visible()
    wait_until_running(page, code_cell(page, CODED))
    press(page, "Stop")
    expect(asked).to_contain_text("Stopped. Your code and your answers are kept.")
    expect(page.get_by_text(re.compile("Traceback|Canceled future"))).to_have_count(0)
    press(page, "Show my score")
    expect(page.locator(".rs-score")).to_contain_text("stopped by you")

    check(CODED, f"earlier = {key}\n{CODED} = abs(earlier)")
    expect(asked).to_have_attribute("data-verdict", "right")
    check(CODED, f"{CODED} = abs(earlier)")  # it still runs, on the name from the last try
    expect(asked).to_have_attribute("data-verdict", "blank")
    expect(asked).to_contain_text("name 'earlier' is not defined")
    check(CODED, f"other = abs({key})  # {CODED}")
    expect(asked).to_have_attribute("data-verdict", "blank")

    press(asked, "Add a cell")
    expect(page.locator(".cm-content:focus")).to_be_visible()
    page.keyboard.insert_text(f"helper = {key}\n20,000 * 3")
    page.keyboard.press("Shift+Enter")
    expect(added := code_cell(page, "helper =")).to_contain_text("A comma slipped in")
    check(CODED, f"{CODED} = abs(helper)")
    expect(asked).to_have_attribute("data-verdict", "right")
    press(page, "Show my score")
    points = keys.paper(IN_CODE).find(CODED).points
    expect(page.locator(".rs-score")).to_contain_text(re.compile(rf"^{points:g} of"))

    retype(page, "helper =", "Print(helper)")
    expect(asked).not_to_have_attribute("data-verdict", "right")
    press(added := code_cell(page, "Print(helper)"), "Run")
    expect(added).to_contain_text("Type print, not Print")
    press(added, "Start Python afresh")
    expect(added).to_contain_text("has started afresh")
    retype(page, "Print(helper)", "print(helper)")
    press(added := code_cell(page, "print(helper)"), "Run")
    expect(added).to_contain_text("does not know the name helper")
    page.once("dialog", lambda dialog: dialog.accept())
    press(added, "Remove this cell")
    expect(page.locator(".cm-content", has_text="print(helper)")).to_have_count(0)


def wait_until_running(page, cell):
    """A kernel shows what a cell prints as it goes. The site shows only that loading has ended."""
    if page.locator(".jp-Notebook").count():
        expect(cell.locator(".jp-OutputArea")).to_contain_text("begun")
    else:
        expect(page.locator(".rs-loading")).to_be_empty()
        page.wait_for_timeout(500)


def a_unit_has_parts_terms_and_twins(page):
    parts = page.get_by_role("list", name="Parts").get_by_role("listitem")
    expect(parts.first).to_contain_text("minutes")
    term = page.get_by_role("button", name=re.compile("^age structure")).first
    term.press("Enter")
    expect(meaning := page.get_by_role("note").filter(has_text="age structure:")).to_be_visible()
    term.click()
    expect(meaning).to_have_count(0)

    offer = page.get_by_role("button", name="Try a twin")
    checked(page, "arizona_adjusted", "blank")
    expect(offer).to_have_count(0)
    checked(page, "alaska_adjusted", "mistake", alaska_adjusted="5.8")
    offer.click()
    expect(twin := form(page, "practice")).to_be_visible()
    twin.locator("input").first.fill("123456.7")
    press(twin, "Check")
    expect(twin).to_have_attribute("data-verdict", re.compile("wrong|mistake"))
    press(page, "Put it away")
    press(form(page, "needed_inputs"), "Worked solution")
    expect(offer).to_have_count(2)

    answer_everything(page, keys.paper(LESSON), "right")
    page.locator("textarea[name]").fill("The weights are the same.")
    for part in parts.all():
        expect(part).to_contain_text("✓ Done")
    expect(page.get_by_text("✓ Part 1 is done. This is a good place to stop.")).to_be_visible()


def a_missed_skill_falls_due_first(review):
    """`review` is the page's review, on the day after `a_unit_has_parts_terms_and_twins`."""
    missed = for_question(keys.paper(LESSON).find("alaska_adjusted"))
    expect(said := review.get_by_role("status").first).to_contain_text("due for review today")
    expect(said).to_contain_text(missed)
    row = review.locator(f'[data-skill="{missed}"]')
    expect(row).to_contain_text(
        re.compile("Needs work. Due today. Your last mistake: .*crude rate")
    )
    expect(review.locator('[data-level="1"]').first).to_contain_text("Learned. Due tomorrow.")
    press(review, "Begin the review")
    expect(problem := form(review, "practice")).to_be_visible()
    before = said.inner_text()
    press(problem, "Worked solution")
    expect(said).not_to_have_text(before)
