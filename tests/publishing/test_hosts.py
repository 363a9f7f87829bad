"""The site on hosts that serve it badly, and in browsers that keep nothing or keep too much."""

import os
import shutil
import time

import pytest
from browser import expect
from lesson.view import box, checked, form, open_saved_work, press
from publishing.visiting import PLACE, PYODIDE, build, hosting, visiting
from support import POST_TEST

from ratestd_helpers.classroom.publishing import python
from ratestd_helpers.classroom.publishing import site as building
from ratestd_helpers.classroom.publishing.publication import Publication
from ratestd_helpers.materials import UNITS

pytestmark = pytest.mark.slow
REFUSING = """
Object.defineProperty(window, 'localStorage', { get() { throw new Error('No.'); } });
IDBFactory.prototype.open = () => { throw new Error('No.'); };
"""


def test_it_works_with_the_types_that_moodle_gives(site):
    with visiting(site) as visit:
        visit.host.types |= {".wasm": "application/octet-stream", ".mjs": "text/plain"}
        visit.host.types[".js"] = "application/x-javascript"
        box(page := visit.start(), "stand_bill").fill("9")
        page.keyboard.press("Enter")
        expect(form(page, "stand_bill")).to_have_attribute("data-verdict", "right")


def test_python_may_come_from_another_host(tmp_path, monkeypatch):
    with hosting(PYODIDE, [("Access-Control-Allow-Origin", "*")]) as other:
        monkeypatch.setattr(python, "CDN", other.address)
        building.build(tmp_path / PLACE, Publication.of(tmp_path, ["00"]), None)
        with visiting(tmp_path) as visit:
            checked(visit.start(), "stand_bill", "right", stand_bill="9")
    assert "/pyodide.asm.wasm" in other.asked and not [*tmp_path.rglob("*.wasm")]


@pytest.mark.parametrize("lacking", ["asm.wasm", "python_stdlib", "pyodide.js", "judge.zip"])
def test_a_page_whose_python_cannot_load_says_so_and_keeps_the_answers(lacking, site, tmp_path):
    with visiting(site) as visit:
        visit.host.withheld.add(lacking)
        page = visit.start()
        expect(page.get_by_role("alert")).to_contain_text("Python could not be loaded")
        box(page, "stand_bill").fill("9")
        press(asked := form(page, "stand_bill"), "Check")
        expect(asked).to_contain_text("Your answers are kept")
        page.reload()
        expect(page.get_by_role("alert")).to_be_visible()
        file = visit.download("Download to hand in", tmp_path / "unit.ipynb")
        assert r"rs.typed(\"9\")" in file.read_text(encoding="utf-8")
        visit.host.withheld.clear()
        checked(page, "stand_bill", "right")
        expect(page.get_by_role("alert")).to_have_count(0)


def test_a_damaged_python_and_a_page_that_is_opened_as_a_file_say_so_too(site):
    with visiting(site) as visit:
        damaged = {"body": b"\0asm, cut short", "content_type": "application/wasm"}
        visit.page.context.route("**/*.wasm", lambda route: route.fulfill(**damaged))
        page = visit.start()
        expect(page.get_by_role("alert")).to_contain_text("Python could not be loaded")
        page.goto((site / PLACE / UNITS[0] / "index.html").as_uri())
        expect(page.get_by_role("alert")).to_contain_text("Python could not be loaded")
        box(page, "stand_bill").fill("9")
        page.reload()
        expect(box(page, "stand_bill")).to_have_value("9")


def test_with_storage_refused_the_tab_keeps_the_work_and_it_can_be_saved(site, tmp_path):
    with visiting(site) as visit:
        visit.page.add_init_script(REFUSING)
        page = visit.start()
        expect(page.get_by_role("alert")).to_contain_text("will not keep your work")
        checked(page, "stand_bill", "right", stand_bill="9")
        visit.go_to(UNITS[2])
        press(page, "New problem")
        checked(page, "practice", "wrong", my_answer="123.456")
        visit.go_to(UNITS[0])
        expect(form(page, "stand_bill")).to_have_attribute("data-verdict", "right")
        saved = visit.download("Save all my work", tmp_path / "my-work.zip")
        open_saved_work(other := visit.open(UNITS[0], visit.other_device()), saved)
        expect(form(other, "stand_bill")).to_have_attribute("data-verdict", "right")


def test_a_new_build_reaches_a_browser_that_has_kept_the_old_one_for_weeks(site, tmp_path):
    build(tmp_path, "--units", "00")
    weeks_ago = time.time() - 21 * 24 * 3600
    for path in tmp_path.rglob("*"):
        os.utime(path, (weeks_ago, weeks_ago))
    with visiting(tmp_path) as visit:
        checked(page := visit.start(), "stand_bill", "right", stand_bill="9")
        page.get_by_role("link", name="Syllabus").click()
        expect(page.get_by_role("row")).to_have_count(2)
        visit.host.asked.clear()
        visit.start()
        assert not visit.fetched("index.html")  # so the browser does keep it

        shutil.rmtree(tmp_path / PLACE)
        shutil.copytree(site / PLACE, tmp_path / PLACE, copy_function=shutil.copyfile)
        for address in ("", "syllabus.html", f"{UNITS[0]}/index.html"):
            page.goto(visit.address + address)
            expect(page.get_by_role("link", name="05. The post-test")).to_be_visible()
        expect(form(page, "stand_bill")).to_have_attribute("data-verdict", "right")
        visit.go_to(POST_TEST)
        checked(page, "test_4a", "read", test_4a="a")
