"""`ratestd learn` in Chromium, as a learner meets it."""

import pytest
from browser import expect, served


@pytest.fixture
def page(tmp_path):
    with served("learn", tmp_path / "mon été") as page:
        yield page


def cell_with(page, text):
    return page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-Cell", has_text=text).first


def answer(page, typed):
    page.locator(".jp-CodeCell", has_text="stand_bill =").first.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type(f"stand_bill = {typed}")
    page.keyboard.press("Shift+Enter")
    page.keyboard.press("Shift+Enter")
    return cell_with(page, 'rs.check("stand_bill")').get_by_role("status")


def test_dragging_the_slider_moves_the_rates(page):
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.goto(page.url.split("/lab")[0] + "/lab/tree/03-interpreting/03-interpreting.ipynb")
    expect(page.get_by_role("heading", name="Unit 03")).to_be_visible()
    expect(page.get_by_text("| Idle")).to_be_visible()
    page.get_by_role("menuitem", name="Run").click()
    page.locator("#jp-mainmenu-run").get_by_text("Run All Cells", exact=True).click()
    handle = page.locator(".noUi-handle").first
    expect(handle).to_be_attached()
    expect(page.get_by_text("| Idle")).to_be_visible()
    bars = page.locator(".widget-html [role=status]").first
    before = bars.text_content()
    handle.hover()
    page.mouse.down()
    page.mouse.move(handle.bounding_box()["x"] + 150, handle.bounding_box()["y"], steps=5)
    page.mouse.up()
    expect(bars).not_to_have_text(before)


def test_a_learner_errs_opens_a_hint_mends_the_answer_and_goes_on(page):
    expect(page.get_by_role("heading", name="Unit 00. Start here")).to_be_visible()
    expect(page.get_by_text("| Idle")).to_be_visible()
    cell_with(page, "rs.begin").locator(".cm-content").click()
    page.keyboard.press("Shift+Enter")
    expect(page.get_by_text("✓ Ready.")).to_be_visible()

    card = answer(page, "1.50")
    expect(card).to_contain_text("the price of one mango and one apple")
    hint = card.get_by_text("Use only the two columns")
    expect(hint).to_be_hidden()
    card.get_by_text("Hint 1").click()
    expect(hint).to_be_visible()
    expect(answer(page, "9")).to_contain_text("✓ Right.")

    page.get_by_role("link", name="Unit 01. When to adjust").click()
    expect(page.get_by_role("heading", name="Unit 01. When to adjust")).to_be_visible()
