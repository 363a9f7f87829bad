"""A learner goes through the built site in Chromium, and the graders agree with it."""

import json
import re
import shutil
from datetime import datetime, timedelta

import nbformat
import pytest
from authoring.page import LESSON, OWN_TABLE, PLAIN, PLAIN_UNIT, TEST, UNIT, commands, follow
from browser import expect
from lesson import either_host
from lesson.access import serious
from lesson.view import (
    answer_everything,
    answer_in_python,
    box,
    checked,
    code_cell,
    form,
    open_saved_work,
    press,
    retype,
    standard_of,
    unfold,
)
from nbgrader.api import Gradebook
from publishing.visiting import PLACE, build, visiting
from support import POST_TEST, nbgrader, notebook, ratestd, save, worth

from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS, notebook_in
from ratestd_helpers.notebook.scoring.guide import MarkingGuide
from ratestd_helpers.notebook.scoring.source import read_master

pytestmark = pytest.mark.slow
FIRST = keys.paper(UNITS[0]).questions[0].id
# Entering an editor begins to send Python the learner's files, which the run must not overtake.
ENTER_AND_RUN_AT_ONCE = """cell => {
  cell.querySelector('.cm-content').focus();
  [...cell.querySelectorAll('button')].find(each => each.textContent === 'Run').click();
}"""


def test_every_unit_earns_full_marks_and_the_graders_agree(site, new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    handed_in = course / "submitted" / "zoe"
    with visiting(site) as visit:
        page = visit.start()
        expect(page.get_by_text("A private window forgets it")).to_be_visible()
        press(page, "Got it")
        asked = checked(page, FIRST, "mistake", **{FIRST: "1.50"})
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
                visit.download("Download to hand in", notebook_in(handed_in, unit))
            visit.go_to(UNITS[UNITS.index(unit) + 1])
        assert not visit.fetched("library.zip") and not visit.fetched("pandas")

        either_host.a_test_is_missed(page)
        either_host.a_missed_test_leads_back_to_its_feedback_and_on_to_a_retake(page)
        visit.download("Download to hand in", notebook_in(handed_in, POST_TEST))
        press(page, "Finish, and show my score")
        expect(page.locator(".rs-score")).to_contain_text("Your progress: 6 of 13 units done")
        assert not visit.fetched("scipy") and not visit.fetched("matplotlib-3")

        for unit in UNITS[6:]:
            visit.go_to(unit)
            answer_in_python(page, unit)
            if unit in (UNITS[7], UNITS[9]):
                visit.download("Download to hand in", notebook_in(handed_in, unit))
        assert not visit.fetched("statsmodels")
        page.goto(visit.address)
        expect(page.get_by_role("main").get_by_text("✓")).to_have_count(len(UNITS))

    for unit in (UNITS[2], POST_TEST, UNITS[7], UNITS[9]):
        (row,) = json.loads(ratestd("grade", unit, "--json", cwd=course).stdout)
        assert (row["status"], row["score"]) == ("graded", worth(unit))
    for unit in (POST_TEST, UNITS[7]):
        nbgrader("autograde", unit, "--force", cwd=course)
        with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as gradebook:
            assert gradebook.find_submission(unit, "zoe").code_score == worth(unit)


def test_code_has_a_stop_and_holds_up_no_typed_answer(site):
    with visiting(site) as visit:
        page = visit.open(either_host.IN_CODE)
        either_host.code_can_be_stopped_and_its_check_agrees_with_the_score(page)
        retype(page, either_host.CODED, "while True: pass")
        page.keyboard.press("Shift+Enter")
        expect(page.get_by_role("button", name="Stop")).to_be_visible()
        question = keys.paper(either_host.IN_CODE).questions[0].id
        checked(page, question, "blank")
        with page.expect_download():
            press(page, "Save all my work")


def test_code_fetches_what_it_imports_and_keeps_the_files_that_it_reads_and_writes(site, tmp_path):
    (table := tmp_path / "my table.csv").write_text("age,n\nall,7\n", encoding="utf-8")
    with visiting(site) as visit:
        page = visit.open(UNITS[12])
        visit.host.withheld.add("pandas")
        unfold(page)
        press(fitting := code_cell(page, "death ~ quit * band"), "Run")
        expect(fitting).to_contain_text("could not be fetched")
        visit.host.withheld.clear()
        press(fitting, "Run")
        shown = re.compile(r"20\.0188|does not have the library statsmodels")
        expect(fitting.locator(".rs-cell-outputs")).to_contain_text(shown)
        expect(page.get_by_role("alert")).to_have_count(0)

        code = "import pandas\nown = pandas.read_csv('my table.csv')\nown.to_csv('out.csv')\n"
        retype(page, "death ~ quit * band", f"{code}%time own.plot();")
        with page.expect_file_chooser() as chooser:
            press(page, "Add a file")
        chooser.value.set_files(table)
        expect(page.get_by_text("is now in this unit")).to_be_visible()
        (own := code_cell(page, "import pandas")).evaluate(ENTER_AND_RUN_AT_ONCE)
        expect(own.locator(".rs-cell-outputs img")).to_be_visible()
        page.reload()
        written = visit.download(f"{UNITS[12]}/out.csv", tmp_path / "out.csv")
        assert written.read_text(encoding="utf-8") == ",age,n\n0,all,7\n"


def test_practice_comes_back_without_the_library_and_a_miss_the_next_day_elsewhere(site, tmp_path):
    with visiting(site) as visit:
        either_host.a_unit_has_parts_terms_and_twins(page := visit.open(UNITS[2]))
        (front := page.context.new_page()).goto(visit.address)
        expect(front.get_by_text("Your next review is tomorrow")).to_be_visible()
        file = visit.download("Save all my work", tmp_path / "my-work.zip", front)
        front.close()

        press(page, "New problem")
        checked(page, "practice", "wrong", my_answer="123.456")
        visit.host.withheld.add("library.zip")
        page.reload()
        expect(asked := form(page, "practice")).to_have_attribute("data-verdict", "wrong")
        press(asked, "Hint")
        expect(asked).to_contain_text("Hint 1 of")
        visit.host.withheld.clear()

        (page := visit.other_device()).clock.set_system_time(datetime.now() + timedelta(days=1))
        page.goto(visit.address)
        open_saved_work(page, file)
        expect(page.get_by_text("due for review today")).to_be_visible()
        page.get_by_role("link", name="Go to your review").click()
        either_host.a_missed_skill_falls_due_first(page.get_by_role("main"))
        assert not serious(page, "body")


def test_an_instructors_site_is_their_course_and_keeps_work_through_a_new_build(
    new_course, wheel, tmp_path
):
    course = shutil.copytree(new_course, tmp_path / "course")
    for title in (LESSON, TEST, UNIT):
        assert ratestd(*follow(title, course)[1], cwd=course).returncode == 0
    build(tmp_path, "--units", "02", "05", "screening", cwd=course, **wheel)
    with visiting(tmp_path) as visit:
        page = visit.start()
        expect(page.locator("[data-unit]")).to_have_count(3)
        checked(page, "north_rate", "mistake", north_rate="5.8")
        checked(page, "north_rate", "right", north_rate="15,3")
        press(page, "Show my score")
        expect(page.get_by_text(f"2 of {worth(UNITS[2]) + 2} points so far")).to_be_visible()
        visit.go_to("screening")
        checked(page, "role_of_age", "right", role_of_age="b")
        assert not visit.fetched("library.zip")

        visit.go_to(POST_TEST)
        expect(page.get_by_role("button", name="Finish, and show")).to_have_count(0)
        expect(page.get_by_role("cell", name="7200")).to_be_visible()
        box(page, "version").fill("Zoë")
        press(page, "Use this version")
        expect(standard_of(page, "Zoë")).to_be_visible()
        expect(page.get_by_role("cell", name="7200")).to_be_visible()
        expect(checked(page, "ward_rate", "read", ward_rate="27/4")).to_contain_text("6.75")
        press(page, "See what is still blank")
        expect(page.locator(".rs-score")).to_contain_text("Your instructor marks this test")

        book = notebook("source", "screening", course)
        book.cells[1].source += "\n\nDue on Friday."
        save(book, notebook_in(course / "source", "screening"))
        assert ratestd("release", "screening", cwd=course).returncode == 0
        (tmp_path / PLACE / "CNAME").touch()
        build(tmp_path, "--units", "02", "05", "screening", cwd=course)
        assert (tmp_path / PLACE / "CNAME").exists()
        page.reload()
        expect(box(page, "version")).to_have_value("Zoë")
        visit.open("screening")
        expect(page.get_by_role("group", name="Due on Friday.")).to_be_visible()
        expect(form(page, "role_of_age")).to_have_attribute("data-verdict", "right")


def test_the_ways_without_python_can_be_answered_on_a_phone(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    for title in (PLAIN, PLAIN_UNIT):
        assert ratestd(*follow(title, course)[1], cwd=course).returncode == 0
    for command in commands(OWN_TABLE, course):
        assert ratestd(*command, cwd=course).returncode == 0
    build(tmp_path, "--units", "01", "week-3", "coast", cwd=course)
    with visiting(tmp_path, viewport={"width": 400, "height": 800}) as visit:
        page = visit.open(UNITS[1])
        asked = checked(page, "age_in_screening", "mistake", age_in_screening="a")
        expect(asked).to_contain_text("The outcome is what is counted")
        press(asked, "Hint")
        expect(asked).to_contain_text("Is age tied to both")
        checked(page, "age_in_screening", "right", age_in_screening="b")
        expect(page.get_by_role("cell", name="7,200")).to_be_visible()
        asked = checked(page, "parish_rate", "mistake", parish_rate="22.1")
        expect(asked).to_have_attribute("data-mistakes", "unweighted mean")
        checked(page, "parish_rate", "right", parish_rate="54 / 8")

        visit.open("week-3")
        checked(page, "factory", "partly", factory_expected="24", factory_smr="0.8")
        checked(page, "factory", "right", factory_smr="30/24")
        asked = checked(page, "proves_harm", "mistake", proves_harm="True")
        expect(asked).to_contain_text("Smoking, or chance")
        checked(page, "proves_harm", "right", proves_harm="False")
        page.locator("textarea[name]").fill("Workers are healthier.")
        press(page, "Show my score")
        expect(page.locator(".rs-score")).to_contain_text("3 of 3")

        master = notebook_in(course / "source", "coast")
        paper = MarkingGuide(read_master(master)["cells"], master.parent).paper()
        answer_everything(visit.open("coast"), paper, "right")
        press(page, "Show my score")
        points = sum(question.points for question in paper.questions)
        expect(page.locator(".rs-score")).to_contain_text(f"{points:g} of {points:g}")
        assert not visit.fetched("library.zip")


def test_a_posted_notebook_keeps_its_own_questions_and_rules(site, new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    for title in (LESSON, TEST):
        assert ratestd(*follow(title, course)[1], cwd=course).returncode == 0
    with visiting(site) as visit:
        page = visit.open(POST_TEST)
        box(page, "a_young").fill("6")
        for unit in (POST_TEST, UNITS[2]):
            with page.expect_file_chooser() as chooser:
                press(page, "Add a file")
            chooser.value.set_files(notebook_in(course / "release", unit))
            if unit == POST_TEST:
                checked(page, "ward_rate", "read", ward_rate="27/4")
                expect(page.get_by_role("button", name="Finish, and show")).to_have_count(0)
        checked(page, "north_rate", "mistake", north_rate="5.8")
        page.reload()
        expect(form(page, "north_rate")).to_have_attribute("data-mistakes", "crude rate")
        expect(box(visit.open(POST_TEST), "a_young")).to_have_value("6")


def test_a_plain_assignment_can_be_run_and_handed_in(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    answer = {"nbgrader": {"grade_id": "q", "solution": True, "grade": False, "locked": False}}
    cells = [
        nbformat.v4.new_markdown_cell("# Sums <script>alert(1)</script> and $\\frac{$"),
        nbformat.v4.new_code_cell("total = ...", metadata=answer),
    ]
    for folder in ("source", "release"):
        for name in ("first part", "index"):
            save(nbformat.v4.new_notebook(cells=cells), course / folder / "lab" / f"{name}.ipynb")
    build(tmp_path, "--units", "lab", cwd=course)
    with visiting(tmp_path) as visit:
        page = visit.start()
        page.get_by_role("link", name="index", exact=True).click()
        retype(page, "total", "total = 6 * 7\ntotal")
        page.keyboard.press("Shift+Enter")
        expect(page.locator(".rs-cell-outputs")).to_have_text("42")
        file = visit.download("Download to hand in", tmp_path / "handed in.ipynb")
    assert nbformat.read(file, as_version=4).cells[1].source == "total = 6 * 7\ntotal"
