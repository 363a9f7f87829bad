"""The page in Chromium, as `ratestd table` serves it."""

import io
import json
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import openpyxl
import pandas as pd
import pytest
from browser import expect, new_page
from lesson.access import serious, too_wide
from lesson.view import press
from own_table import pointing
from own_table.pointing import ODD, STANDARD, choose, download, file, give, rates, row, sheet
from support import ratestd, serving

pytestmark = pytest.mark.slow
DROP = """files => {
  const dataTransfer = new DataTransfer();
  files.forEach(([name, text]) => dataTransfer.items.add(new File([text], name)));
  document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def address():
    with serving("table") as served:
        yield served


@pytest.fixture(scope="module")
def browser(address):
    with new_page() as blank:
        yield blank.context


@pytest.fixture
def page(address, browser):
    errors = []
    with browser.new_page() as opened:
        opened.on("pageerror", lambda error: errors.append(error))
        opened.goto(address)
        yield opened
    assert not errors


def test_pointing_gives_the_rates_and_a_layout_for_next_year_and_the_command(page, tmp_path):
    expect(page.get_by_text("Your file never leaves this computer")).to_be_visible()
    give(page, file("odd.csv", ODD))
    pointing.with_own_standard(page)
    expect(sheet(page).locator(".rs-refusal").first).to_be_visible()
    assert "--" not in page.locator("main").inner_text()
    pointing.point_at_odd(page)
    expect(row(page, "North")).to_contain_text("575.0")
    expect(row(page, "<img src=x")).to_contain_text("100.0")
    expect(page.locator("main img")).to_have_count(0)
    choose(page, "Compare with", "North")
    expect(row(page, "South")).to_contain_text("1.57")
    assert "900" in download(page, "Download the report", tmp_path).read_text(encoding="utf-8")
    assert openpyxl.load_workbook(download(page, "Download the workbook", tmp_path)).sheetnames
    layout = download(page, "Save the layout", tmp_path)

    # The rates go in the same turn as the change, before Python has been asked.
    stale = """menu => {
      menu.value = 'aside';
      menu.dispatchEvent(new Event('change'));
      return document.querySelectorAll('.rs-rates').length;
    }"""
    assert sheet(page).get_by_role("combobox", name="Column 4").evaluate(stale) == 0
    press(page, "Show what to correct")
    expect(sheet(page).locator(".rs-refusal")).to_be_focused()
    expect(page.get_by_role("button", name="Download the report")).to_have_count(0)

    page.reload()
    later = ODD + "East,young,4,1000\nEast,45+,8,1000\n"
    give(page, layout, to="Open a saved layout")
    give(page, file("later.csv", later))
    pointing.with_own_standard(page)
    page.get_by_role("checkbox", name="Ortsteil").check()
    expect(row(page, "East")).to_contain_text("500.0")
    give(page, file("moved.csv", later.replace("x1,x2", "x2,x1")))
    expect(sheet(page).locator(".rs-refusal")).to_contain_text("does not fit the layout")
    expect(rates(page)).to_have_count(0)

    (tmp_path / "later.csv").write_text(later, encoding="utf-8")
    (tmp_path / "weights.csv").write_text(STANDARD, encoding="utf-8")
    options = ["--standard", "weights.csv", "--by", "Ortsteil", "--format", "json"]
    done = ratestd("adjust", "later.csv", "--layout", layout, *options, cwd=tmp_path)
    found = {each["Ortsteil"]: each["rate"] for each in json.loads(done.stdout)}
    assert (found["North"], found["East"]) == pytest.approx((575, 500))


def test_two_dropped_files_with_places_across_give_smrs_and_a_sheet_can_be_chosen(page):
    deaths = "age,North,South\n0-44,10,8\n45+,100,60\n"
    people = "place,age,population\nNorth,0-44,10000\nNorth,45+,5000\n"
    people += "South,0-44,4000\nSouth,45+,2000\n"
    page.evaluate(DROP, [["b.csv", people], ["a.csv", deaths]])
    expect(sheet(page, "People")).to_contain_text("b.csv")
    table = sheet(page)
    choose(table, "Row 1", "Groups across")
    pointing.enter(table, "Name of the groups in row 1", "place")
    choose(table, "Column 2", "Events")
    press(table, "Make all columns to its right the same")
    page.get_by_role("checkbox", name="place (2)").check()

    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        for title, events in [("Coast", [1, 10]), ("Inland", [2, 20])]:
            own = pd.DataFrame({"age": ["0-44", "45+"], "deaths": events, "population": 1000})
            own.to_excel(writer, sheet_name=title, index=False)
    choose(page, "Standard", "SMRs, against a reference in a file of mine")
    give(page, file("nation.xlsx", book.getvalue()), to="Choose the reference’s file")
    expect(row(page, "North")).to_contain_text("1.83")  # 110 over 10 + 50
    choose(sheet(page, "Reference"), "Sheet", "Inland")
    expect(row(page, "North")).to_contain_text("0.92")
    people_grid = sheet(page, "People")
    choose(people_grid, "Give another meaning to", "place: South")
    pointing.enter(people_grid, "The place “South” means", "Sud")
    expect(page.locator("main")).to_contain_text("no people for 'South'")
    pointing.enter(people_grid, "The place “South” means", "")
    table.get_by_text("Values to keep of place").click()
    table.get_by_role("checkbox", name="North").uncheck()
    expect(page.locator(".rs-result")).to_contain_text("Left out")
    expect(row(page, "North")).to_have_count(0)


def test_the_keyboard_alone_reaches_the_rates_on_a_narrow_page_that_passes_axe(page):
    def tab_to(name):
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.dataset.key") == name:
                return
        raise AssertionError(f"Tab never reached {name}")

    page.set_viewport_size({"width": 400, "height": 740})
    tab_to("Try an example")
    page.keyboard.press("Enter")
    expect(rates(page)).to_be_visible()
    tab_to("Column 4")
    page.keyboard.press("End")
    expect(sheet(page).locator(".rs-refusal")).to_be_visible()
    assert not serious(page, "body")
    page.keyboard.type("Ev")
    expect(rates(page)).to_be_visible()
    tab_to("Last rows")
    page.keyboard.press("Enter")
    expect(sheet(page).get_by_role("cell", name="2012").first).to_be_visible()
    assert sheet(page).get_by_role("row").count() < 20
    tab_to("by Year")
    page.keyboard.press("Space")
    expect(rates(page).get_by_role("row")).to_have_count(4)
    expect(page.get_by_role("checkbox", name="Year (39)")).to_be_focused()
    page.evaluate("document.querySelectorAll('details').forEach(each => (each.open = true))")
    assert not too_wide(page)
    press(page, "Light or dark")
    assert not serious(page, "body")


def test_a_file_past_the_limit_is_not_even_sent_and_a_stranger_is_not_answered(page, address):
    sent = []
    page.on("request", lambda request: sent.append(request.url))
    page.evaluate(DROP.replace("[text]", "[new Uint8Array(text)]"), [["huge.csv", 26_000_000]])
    expect(page.locator(".rs-refusal")).to_contain_text("ratestd adjust")
    assert not sent

    python = address.partition("table.html")[0] + "python"
    asking = Request(python, b'{"action": "example", "files": []}', {"Authorization": "token 0"})
    with pytest.raises(HTTPError, match="403"):
        build_opener(ProxyHandler({})).open(asking)
