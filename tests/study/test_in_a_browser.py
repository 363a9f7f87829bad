"""`ratestd learn` in Chromium, as a learner meets it."""

import re

import pytest
from browser import expect, served
from support import BY_CALCULATOR, POST_TEST, filled, save

from ratestd_helpers.materials import notebook_in
from ratestd_helpers.study.workspace import Workspace

# The least contrast, as WCAG defines it, of any text in a verdict, a table or a formula.
CONTRAST = """() => {
  const rgba = (text) => [...text.match(/[\\d.]+/g).map(Number), 1].slice(0, 4);
  const over = (top, under) => under.map((c, n) => top[n] * top[3] + c * (1 - top[3]));
  const ground = (e) =>
    e ? over(rgba(getComputedStyle(e).backgroundColor), ground(e.parentElement)) : [255, 255, 255];
  const linear = (c) => (c <= 10 ? c / 3294 : (c / 269 + 0.0521) ** 2.4);
  const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  const shown = document.querySelectorAll(
    ".jp-Cell :is([role=status], [role=status] code, summary, td, th, mjx-container)");
  return Math.min(...[...shown].map((e) => {
    const ratio = light(over(rgba(getComputedStyle(e).color), ground(e))) / light(ground(e));
    return Math.max(ratio, 1 / ratio);
  }));
}"""


def shown(page):
    return page.locator(".jp-NotebookPanel:not(.lm-mod-hidden)")


def cell_with(page, text):
    return shown(page).locator(".jp-CodeCell", has_text=text).first


def retype(page, old, new):
    cell_with(page, old).locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(new)


def answer(page, typed):
    retype(page, "stand_bill =", f"stand_bill = {typed}")
    page.keyboard.press("Shift+Enter")
    page.keyboard.press("Shift+Enter")
    return cell_with(page, 'rs.check("stand_bill")').get_by_role("status")


def opened(page, heading):
    expect(shown(page).get_by_role("heading", name=heading)).to_be_visible()
    expect(page.get_by_text("| Idle")).to_be_visible()


def choose(page, menu, *items):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    for item in items:
        page.locator(".lm-Menu").get_by_text(item, exact=True).click()


@pytest.mark.slow
def test_a_learner_errs_opens_a_hint_mends_the_answer_goes_on_and_moves_a_slider(tmp_path):
    with served("learn", tmp_path / "mon été") as page:
        opened(page, "Unit 00. Start here")
        cell_with(page, "rs.begin").locator(".cm-content").click()
        page.keyboard.press("Shift+Enter")
        expect(page.get_by_text("✓ Ready.")).to_be_visible()

        card = answer(page, "1.50")
        expect(card).to_contain_text(re.compile("✗ Not yet.*the price of one mango and one apple"))
        hint = card.get_by_text("Use only the two columns")
        expect(hint).to_be_hidden()
        card.get_by_text("Hint 1").click()
        expect(hint).to_be_visible()
        expect(answer(page, "9")).to_contain_text("✓ Right.")

        for unit in ("01. When to adjust", "02. The direct rate", "03. Interpreting"):
            shown(page).get_by_role("link", name=f"Unit {unit}").click()
            opened(page, f"Unit {unit}")
        choose(page, "Run", "Run All Cells")
        expect(shown(page).get_by_text("points so far")).to_be_attached()
        handle, bars = (
            page.locator(".noUi-handle").first,
            page.locator(".widget-html [role=status]"),
        )
        before = bars.first.text_content()
        handle.hover()
        page.mouse.down()
        page.mouse.move(handle.bounding_box()["x"] + 150, handle.bounding_box()["y"], steps=5)
        page.mouse.up()
        expect(bars.first).not_to_have_text(before)

        assert 4.5 < page.evaluate(CONTRAST) <= 21
        choose(page, "Settings", "Theme", "JupyterLab Dark")
        expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
        expect(page.locator("#jupyterlab-splash")).to_be_hidden()
        assert 4.5 < page.evaluate(CONTRAST) <= 21


@pytest.mark.slow
def test_a_learner_marks_the_post_test_and_follows_the_links_to_reread_and_retake(tmp_path):
    Workspace(tmp_path).prepare()
    failing = BY_CALCULATOR | dict(test_2c='"a"', test_5a='"b"', test_4a='"a"')
    save(filled(POST_TEST, failing), notebook_in(tmp_path, POST_TEST))
    with served("learn", tmp_path) as page:
        opened(page, "Unit 05")
        choose(page, "Run", "Run All Cells")
        expect(page.get_by_text("20 of 20 questions are answered")).to_be_attached()
        retype(page, "rs.score(", "rs.score(finished=True)")
        page.keyboard.press("Shift+Enter")
        card = cell_with(page, "rs.score(").get_by_role("status")
        expect(card).to_contain_text("87 of 100 points")
        card.get_by_text("Question 5a").click()
        card.get_by_role("link", name="What goes into the worksheet (unit 02)").click()
        expect(shown(page).get_by_role("heading", name="What goes into")).to_be_in_viewport()
        page.get_by_role("tab", name=f"{POST_TEST}.ipynb").click()
        card.get_by_role("link", name="Take the test again").click()
        expect(shown(page).get_by_text("retake-1-")).to_be_visible()
