"""The site forgets nothing: not on a reload, nor between tabs, devices or releases."""

import copy
import json
import re
import zipfile

import nbformat
import pytest
from browser import expect
from lesson import either_host
from lesson.either_host import LESSON
from lesson.view import box, checked, code_cell, form, open_saved_work, press
from promises import browser_storage, folders
from promises.releases import each_with, promised
from publishing.visiting import drawn, visiting
from support import POST_TEST, ROOT, cell_named, worth

from ratestd_helpers import keys

pytestmark = pytest.mark.slow


def test_verdicts_and_progress_are_there_before_python_is(site):
    with visiting(site) as visit:
        page = visit.open(LESSON)
        either_host.verdicts_come_back_and_go_with_their_answers(
            page, lambda: page.context.route("**/worker.js*", lambda route: route.abort())
        )
        page.get_by_role("link", name="Glossary").click()
        page.go_back()
        expect(form(page, "arizona_55_64")).to_have_attribute("data-verdict", "right")
        page.goto(visit.address)
        expect(page.get_by_role("link", name="02. The direct")).to_contain_text(
            f"2 of {worth(LESSON)} points"
        )
        expect(page.get_by_text("You left off in “02. The direct rate”")).to_be_visible()


def test_two_tabs_and_two_devices_keep_each_others_boxes(site, tmp_path):
    with visiting(site) as visit:
        page = visit.open(LESSON, visit.other_device())
        first = visit.open(LESSON)
        second = first.context.new_page()
        # This tab hears nothing from the other, as when a phone has put it to sleep.
        second.add_init_script("addEventListener('storage', e => e.stopImmediatePropagation())")
        visit.open(LESSON, second)
        box(first, "arizona_under_1").fill("776")
        box(first, "arizona_1_4").fill("99")
        second.wait_for_function("Object.values(localStorage).join().includes('99')")
        box(second, "arizona_1_4").fill("100")
        for each in (first, second):
            expect(box(each, "arizona_under_1")).to_have_value("776")
            expect(box(each, "arizona_1_4")).to_have_value("100")
            expect(each.get_by_role("alert")).to_contain_text("99")
        press(first, "Keep the one above")
        saved = visit.download("Save all my work", tmp_path / "my-work.zip")
        either_host.saved_work_is_joined_box_by_box(page, saved)

    folders.open_saved_work(saved, tmp_path / "installed")
    assert folders.scores_of(tmp_path / "installed")[LESSON]["score"] == 1


def test_added_cells_and_other_files_come_out_of_jupyterlite(site, tmp_path):
    frozen = copy.deepcopy(promised(ROOT / "tests" / "promises" / "98b1fa9", "browser"))
    ((_, database),) = frozen["indexedDB"].items()
    files = database["stores"]["files"]
    own = nbformat.v4.new_code_cell("my_own = 6 * 7")
    files[f"{LESSON}/{LESSON}.ipynb"]["content"]["cells"].insert(4, own)
    notes = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("Ask on Monday.")])
    others = {
        "notes.txt": ("text", "Zoë's"),
        f"{LESSON}/table.xlsx": ("base64", "AAH/"),
        f"{LESSON}/Untitled.ipynb": ("json", notes),
    }
    for path, (kind, content) in others.items():
        files[path] = {"path": path, "type": "file", "format": kind, "content": content}
    with visiting(site) as visit:
        browser_storage.put_back(visit, frozen)
        expect(code_cell(page := visit.start(), "my_own = 6 * 7")).to_be_visible()
        expect(page.get_by_role("button", name="notes.txt")).to_be_visible()
        saved = visit.download("Save all my work", tmp_path / "my-work.zip")
    with zipfile.ZipFile(saved) as archive:
        assert archive.read("notes.txt").decode() == "Zoë's"
        assert archive.read(f"{LESSON}/table.xlsx") == b"\x00\x01\xff"
        assert json.loads(archive.read(f"{LESSON}/Untitled.ipynb")) == notes
        nbformat.validate(json.loads(archive.read(f"{LESSON}/{LESSON}.ipynb")))


@each_with("browser.json")
def test_work_that_a_release_stored_in_a_browser_opens_whole(release, site, tmp_path):
    with visiting(site) as visit:
        stored = browser_storage.put_back(visit, promised(release, "browser"))
        *earlier, last = stored["pages"]
        page = visit.start()  # which leads to where the learner left off
        browser_storage.expect_answers(page, last["answers"])
        problem = page.get_by_role("region", name="Practice").locator("td")
        expect(problem).to_have_text(last["practice"])
        checked(page, "arizona_adjusted", "right")  # the answer that was not yet saved
        expect(page.locator(f'[data-unit="{POST_TEST}"]')).to_contain_text("1 attempt")
        saved = visit.download("Save all my work", tmp_path / "my-work.zip")
        box(page, "alaska_adjusted").fill("10.56")
        for shown in earlier:
            page.goto(shown["address"])
            page.wait_for_url(f"**/{POST_TEST}/index.html*")
            browser_storage.expect_answers(page, shown["answers"])
            expect(page.get_by_role("link", name="Attempt 1")).to_be_visible()
        visit.open(LESSON)
        checked(page, "alaska_adjusted", "right")  # the old store did not come in a second time
        expect(page.get_by_role("alert")).to_have_count(0)

    folders.open_saved_work(saved, tmp_path / "my-work")
    then = promised(release, "my-work")
    then[LESSON]["score"] += keys.paper(LESSON).find("arizona_adjusted").points
    assert folders.scores_of(tmp_path / "my-work") == then


@each_with("my-work.zip")
def test_a_releases_zip_opens_on_the_front_page_and_shows_its_progress(release, site):
    then = promised(release, "my-work")
    with visiting(site) as visit:
        (page := visit.page).goto(visit.address)
        for _ in range(2):
            expect(open_saved_work(page, release / "my-work.zip")).not_to_contain_text("conflict")
        row = page.get_by_role("link", name="02. The direct")
        expect(row).to_contain_text(f"{then[LESSON]['score']:g} of 24 points")
        expect(row := page.get_by_role("link", name="05. The post")).to_contain_text("1 attempt")
        row.click()
        expect(box(drawn(page), "version")).to_have_value(re.compile("^retake-1"))


def test_a_notebook_of_an_earlier_edition_keeps_its_questions_and_its_text_stays_text(
    site, tmp_path
):
    book = nbformat.read(ROOT / "editions" / "1" / f"{LESSON}.ipynb", as_version=4)
    answer = "alaska_expected = alaska_rates * standard_counts"
    cell_named(book, "alaska_expected_answer").source = answer
    cell_named(book, "closest_standard_answer").source = 'closest_standard = "b"'
    note = "My *note* on $x^2$ <img src=x onerror=\"document.title='ran'\">"
    book.cells.insert(2, nbformat.v4.new_markdown_cell(note))
    with zipfile.ZipFile(file := tmp_path / "my-work.zip", "w") as archive:
        archive.writestr("saved-work.json", '{"format": 1}')
        archive.writestr(f"{LESSON}/{LESSON}.ipynb", nbformat.writes(book))
    with visiting(site) as visit:
        open_saved_work(page := visit.open(LESSON), file)
        expect(code_cell(page, answer)).to_be_visible()
        expect(page.locator("p:has(em):has(math)", has_text="My note")).to_be_visible()
        checked(page, "closest_standard", "right")
        press(page, "Show my score")
        expect(page.get_by_text("2 of 28 points so far")).to_be_visible()
        assert page.title() != "ran"
