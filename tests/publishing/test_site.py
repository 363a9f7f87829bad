"""A learner goes through the built site in Chromium."""

import json
import re
import shutil
import zipfile

import pytest
from authoring.page import LESSON, UNIT, follow
from browser import expect
from lesson.view import answer_everything, answer_in_python, box, checked, form, press, retype
from promises import browser_storage, folders
from promises.releases import each_with, promised
from publishing.visiting import PLACE, build, visiting
from support import POST_TEST, notebook, ratestd, save, worth

from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS, notebook_in

pytestmark = pytest.mark.slow
FIRST = keys.paper(UNITS[0]).questions[0].id


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    build(top := tmp_path_factory.mktemp("site"))
    return top


def test_every_unit_earns_full_marks_and_the_grader_agrees(site, new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    handed_in = course / "submitted" / "zoe"
    with visiting(site) as visit:
        page = visit.start()
        expect(page.get_by_text("Python is loading")).to_be_visible()
        expect(page.get_by_text("A private window forgets it")).to_be_visible()
        press(page, "Got it")
        asked = checked(page, FIRST, "mistake", **{FIRST: "1.50"})
        expect(page.get_by_text("Python is loading")).to_have_count(0)
        press(asked, "Worked solution")
        expect(asked).to_contain_text("×")
        for unit in UNITS[:5]:
            answer_everything(page, keys.paper(unit), "right")
            press(page, "Show my score")
            expect(page.locator(".rs-score")).to_contain_text(f"{worth(unit)} of {worth(unit)}")
            if unit == UNITS[2]:
                explorer = page.get_by_role("group", name=re.compile("^Explore"))
                explorer.get_by_role("slider").first.fill("17")
                expect(explorer).to_contain_text("They are equal.")
                press(page, "New problem")
                checked(page, "practice", "wrong", my_answer="123.456")
                visit.download("Download to hand in", notebook_in(handed_in, unit))
            visit.go_to(UNITS[UNITS.index(unit) + 1])

        checked(page, "test_4a", "read", test_4a="a")
        press(page, "Finish, and show my score")
        expect(page.get_by_text("Not marked yet")).to_be_visible()
        press(page, "Finish, and show my score")
        page.get_by_role("link", name="Take the test again").click()
        expect(box(page, "version").last).to_have_value(re.compile("retake-1-"))
        expect(box(page, "version")).to_have_count(1)
        version = box(page, "version").input_value()
        people = keys.tables(POST_TEST, version)["pooled"]["at_risk"].sum()
        expect(form(page, "test_3a")).to_contain_text(f"{people:,}")
        answer_everything(page, keys.paper(POST_TEST, version), "read")
        press(page, "Finish, and show my score")
        expect(page.get_by_text("100 of 100 points. That is mastery.")).to_be_visible()
        visit.download("Download to hand in", notebook_in(handed_in, POST_TEST))
        assert not visit.fetched("scipy") and not visit.fetched("matplotlib-3")

        visit.withheld.add("scipy")
        visit.go_to(UNITS[8])
        first = form(page, keys.paper(UNITS[8]).questions[0].id)
        press(first, "Check")
        expect(first).to_contain_text("could not be fetched")
        visit.withheld.clear()
        for unit in UNITS[6:]:
            visit.go_to(unit)
            answer_in_python(page, unit)
        assert not visit.fetched("statsmodels")
        fitting = page.locator(".jp-CodeCell", has_text="death ~ quit * band")
        press(fitting, "Run")
        shown = re.compile(r"20\.0188|does not have the library statsmodels")
        expect(fitting.locator(".jp-OutputArea-output")).to_contain_text(shown)
        visit.go_to(UNITS[9])
        drawing = 'denmark = rs.read_table(file)\ndenmark["events"].plot();'
        retype(page, "denmark = rs.read_table", drawing)
        page.keyboard.press("Shift+Enter")
        expect(page.locator(".jp-OutputArea-output img")).to_be_visible()
        visit.download("Download to hand in", notebook_in(handed_in, UNITS[9]))
        retype(page, "denmark = rs.read_table", "while True: pass")
        page.keyboard.press("Shift+Enter")
        page.wait_for_timeout(2000)
        press(page, "Stop")
        expect(page.get_by_role("navigation").get_by_text("✓")).to_have_count(len(UNITS))
        with zipfile.ZipFile(visit.download("Save all my work", tmp_path / "all.zip")) as archive:
            archive.extractall(tmp_path / "my-work")

    for unit in (UNITS[2], POST_TEST, UNITS[9]):
        (row,) = json.loads(ratestd("grade", unit, "--json", cwd=course).stdout)
        assert (row["status"], row["score"]) == ("graded", worth(unit))
    assert len([*(tmp_path / "my-work" / POST_TEST).glob("attempts/*.ipynb")]) == 2


@each_with("browser.json")
def test_work_that_a_release_stored_in_a_browser_is_shown(release, site, tmp_path):
    with visiting(site) as visit:
        stored = browser_storage.put_back(visit, promised(release, "browser"))
        *earlier, last = stored["pages"]
        page = visit.start()  # which leads to where the learner left off
        browser_storage.expect_answers(page, last["answers"])
        problem = page.get_by_role("region", name="Practice").locator("td")
        expect(problem).to_have_text(last["practice"])
        checked(page, "arizona_adjusted", "right")  # the answer that was not yet saved
        saved = visit.download("Save all my work", tmp_path / "my-work.zip")
        for shown in earlier:
            page.goto(shown["address"])
            browser_storage.expect_answers(page, shown["answers"])
    folders.open_saved_work(saved, tmp_path / "my-work")
    then = promised(release, "my-work")
    then[folders.LESSON]["score"] += keys.paper(folders.LESSON).find("arizona_adjusted").points
    assert folders.scores_of(tmp_path / "my-work") == then


def test_an_instructors_site_is_their_course_and_keeps_work_through_a_new_build(
    new_course, wheel, tmp_path
):
    course = shutil.copytree(new_course, tmp_path / "course")
    for title in (LESSON, UNIT):
        assert ratestd(*follow(title, course)[1], cwd=course).returncode == 0
    build(tmp_path, "--units", "02", "05", "screening", cwd=course, **wheel)
    with visiting(tmp_path) as visit:
        visit.withheld.add("pyodide.asm.wasm")
        page = visit.start()
        expect(page.get_by_role("alert").filter(has_text="could not be loaded")).to_be_visible()
        box(page, "alaska_adjusted").fill("10.56")
        visit.go_to(POST_TEST)
        expect(page.locator("[data-unit]")).to_have_count(3)
        expect(page.get_by_role("button", name="Finish, and show")).to_have_count(0)
        box(page, "version").fill("Zoë")
        press(page, "Use this version")
        expect(page.locator(".rs-saved")).to_have_text("Saved")

        visit.withheld.clear()
        book = notebook("source", "screening", course)
        book.cells[1].source += "\n\nDue on Friday."
        save(book, notebook_in(course / "source", "screening"))
        assert ratestd("release", "screening", cwd=course).returncode == 0
        (tmp_path / PLACE / "CNAME").touch()
        build(tmp_path, "--units", "02", "05", "screening", cwd=course)
        assert (tmp_path / PLACE / "CNAME").exists()
        visit.start()
        page.reload()
        expect(box(page, "version")).to_have_value("Zoë")
        visit.go_to("screening")
        expect(page.get_by_role("group", name="Due on Friday.")).to_be_visible()
        checked(page, "role_of_age", "right", role_of_age="b")
        visit.go_to(UNITS[2])
        checked(page, "alaska_adjusted", "right")
        checked(page, "north_rate", "mistake", north_rate="5.8")
        saved = visit.download("Save all my work", tmp_path / "my-work.zip")

        other = page.context.browser.new_page()
        other.add_init_script("IDBFactory.prototype.open = () => { throw new Error('No.'); }")
        page.close()
        visit.page = other
        visit.start()
        expect(other.get_by_role("alert").filter(has_text="will not keep")).to_be_visible()
        other.locator(".rs-all-work input").set_input_files(saved)
        expect(box(other, "north_rate")).to_have_value("5.8")
        for link in ("Glossary", "Syllabus", "Formula sheet"):
            other.goto(visit.address)
            other.get_by_role("link", name=link).click()
            expect(other.get_by_role("heading", level=1)).to_have_text(link)
        assert other.locator("math").count() and "$" not in other.locator("main").inner_text()
