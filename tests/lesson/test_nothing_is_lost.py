"""Work survives mishaps, older notebooks open whole, and nobody's code runs by itself."""

import ast
import re
import shutil
from contextlib import suppress

import nbformat
import psutil
import pytest
from authoring.page import LESSON, TEST, UNIT, follow
from browser import expect, on_another_device
from lesson.view import box, checked, form, learning, press
from support import POST_TEST, ROOT, cell_named, notebook, ratestd, save, worth

from ratestd_helpers.materials import UNITS, notebook_in

pytestmark = pytest.mark.slow
FIRST = UNITS[0]
AWKWARD = "9\"); import os  # \\ 'é' \u2028%ls $x$ <b>\U0001f600 "


def test_work_survives_a_reload_a_dead_kernel_a_second_tab_and_a_lost_connection(tmp_path):
    with learning(tmp_path, may_fork=False) as course:
        page = course.open(FIRST)
        box(page, "stand_bill").fill(AWKWARD)
        source = course.wait_until_saved(FIRST, "stand_bill_answer", "import os")
        _, given = ast.parse(source).body
        assert given.value.args[0].value == AWKWARD and len(source.splitlines()) == 2

        box(page, "town_rate").fill("360 ÷ 40,000")
        page.reload()
        expect(box(page, "town_rate")).to_have_value("360 ÷ 40,000")
        expect(box(page, "stand_bill")).to_have_value(AWKWARD)
        checked(page, "town_rate", "partly")

        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if "ipykernel_launcher" in process.cmdline():
                    process.kill()
        checked(page, "district_rate", "right", district_rate="30")
        (session,) = page.request.get(f"{course.server}/api/sessions?{course.query}").json()
        page.request.delete(f"{course.server}/api/sessions/{session['id']}?{course.query}")
        checked(page, "rebased_rate", "right", rebased_rate="1,000")
        expect(page.get_by_role("dialog")).to_have_count(0)

        other = course.open(FIRST, on_another_device(page))
        box(other, "weight_of_c").fill("1/2")
        course.wait_until_saved(FIRST, "region_crude_answer", "1/2")
        box(page, "region_crude").fill("22")
        assert "1/2" in course.wait_until_saved(FIRST, "region_crude_answer", '"22"')
        expect(box(page, "weight_of_c")).to_have_value("1/2")
        expect(page.get_by_role("dialog")).to_have_count(0)

        page.route("**/api/contents/**", lambda route: route.abort())
        page.locator("textarea[name]").fill("Not *necessarily*.")
        expect(page.get_by_text("Not saved yet")).to_be_visible()
        page.unroute("**/api/contents/**")
        course.wait_until_saved(FIRST, "explain_crude", "Not *necessarily*.")


def test_a_check_is_answered_though_its_connection_silently_leads_nowhere(tmp_path):
    opened, dead = [], []

    def relay(socket):
        opened.append(server := socket.connect_to_server())
        socket.on_message(lambda message: server in dead or server.send(message))

    with learning(tmp_path) as course:
        course.page.route_web_socket(re.compile("/channels"), relay)
        page = course.open(FIRST)
        checked(page, "town_rate", "right", town_rate="9")
        dead += opened
        checked(page, "district_rate", "right", district_rate="30")
        assert len(opened) > len(dead)


def test_a_notebook_from_the_first_release_opens_with_its_answers_and_runs_none(tmp_path):
    unit, trace = UNITS[2], tmp_path / "it ran"
    book = nbformat.read(ROOT / "editions" / "1" / f"{unit}.ipynb", as_version=4)
    checks = [cell for cell in book.cells if cell.cell_type == "code"]
    as_released = sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in checks)
    code = f"open({str(trace)!r}, 'w').close()"
    for name, source in {
        "england_wales_standard": "england_wales_standard = 'C'  # I think",
        "closest_standard": "closest_standard = b",
        "needed_inputs": 'needed_inputs = ["b", "e"]',
        "arizona_55_64": "arizona_55_64 = 92,650 * 0.0175",
        "product_count": f"{code}\nproduct_count = len(arizona_rates) * 2",
        "alaska_expected": "alaska_expected = alaska_rates * standard_counts",
    }.items():
        cell_named(book, f"{name}_answer").source = source
    book.cells.insert(3, nbformat.v4.new_code_cell(code))
    cell_named(book, "set_up").source += f"\n{code}"
    save(book, path := notebook_in(tmp_path, unit))
    path.with_name("pandas.py").write_text(code, encoding="utf-8")
    before = path.read_bytes()
    with learning(tmp_path, may_fork=False) as course:
        page = course.open(unit)
        expect(page.get_by_role("link", name="02. The direct")).to_contain_text("answered")
        for name, values in [("england_wales_standard", "c"), ("needed_inputs", "be")]:
            ticked = page.locator(f'input[name="{name}"]:checked')
            assert ticked.evaluate_all("all => all.map(each => each.value)") == list(values)
        expect(box(page, "arizona_55_64")).to_have_value("92,650 * 0.0175")
        expect(box(page, "product_count")).to_have_count(0)
        assert path.read_bytes() == before
        checked(page, "england_wales_standard", "right")
        checked(page, "arizona_55_64", "right")
        assert not trace.exists()
        path.with_name("pandas.py").unlink()
        checked(page, "product_count", "right")
        press(page, "Show my score")
        expect(page.get_by_text(f"6 of {as_released:g} points so far")).to_be_visible()
        assert "# I think" in cell_named(course.saved(unit), "england_wales_standard_answer").source


def test_one_switch_shows_the_notebook_and_other_notebooks_are_left_alone(tmp_path):
    save(notebook("source", FIRST), tmp_path / "master.ipynb")
    with learning(tmp_path, may_fork=False) as course:
        page = course.open(FIRST)
        cells = page.locator(".jp-Cell").count()
        page.get_by_text("Is one town less healthy").last.dblclick()
        form(page, "fruit_guess").get_by_role("radio").first.focus()
        for key in ["d", "d", "a", "x", "m", "Space", "Enter"]:
            page.keyboard.press(key)
        expect(form(page, "fruit_guess")).to_have_attribute("data-verdict", "right")
        expect(page.locator(".jp-Cell")).to_have_count(cells)
        expect(page.locator(".jp-InputArea-editor:visible")).to_have_count(0)

        checked(page, "stand_bill", "right", stand_bill="8(1.00) + 2(0.50)")
        press(page, "Notebook view")
        expect(page.locator("form[data-question]")).to_have_count(0)
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        expect(page.get_by_text("✓ Right.")).to_be_attached()
        expect(page.get_by_text("points so far")).to_be_attached()
        press(page, "Notebook view")
        expect(box(page, "stand_bill")).to_have_value("8(1.00) + 2(0.50)")

        page.goto(course.address("master.ipynb"))
        expect(page.get_by_text("BEGIN SOLUTION").first).to_be_attached()
        expect(page.get_by_role("menuitem", name="Run", exact=True)).to_be_visible()
        expect(page.locator("form[data-question]:visible")).to_have_count(0)


def test_an_instructors_questions_get_forms(new_course, tmp_path):
    made, work = shutil.copytree(new_course, tmp_path / "course"), tmp_path / "work"
    for title, unit in {LESSON: UNITS[2], TEST: POST_TEST, UNIT: "screening"}.items():
        assert ratestd(*follow(title, made)[1], cwd=made).returncode == 0
        shutil.copytree(made / "release" / unit, work / unit)
    with learning(work, may_fork=False) as course:
        page = course.open(UNITS[2])
        expect(page.get_by_role("columnheader", name="North")).to_be_visible()
        asked = checked(page, "north_rate", "mistake", north_rate="5.8")
        expect(asked).to_have_attribute("data-mistakes", "crude rate")
        press(asked, "Worked solution")
        expect(asked).to_contain_text("= 15.30")
        expect(page.get_by_text("def guide")).to_be_hidden()
        checked(page, "north_rate", "right", north_rate="15,3")
        press(page, "Show my score")
        expect(page.get_by_text(f"2 of {worth(UNITS[2]) + 2} points so far")).to_be_visible()

        page = course.open(POST_TEST)
        expect(page.get_by_role("button", name="Finish")).to_have_count(0)
        expect(checked(page, "ward_rate", "read", ward_rate="27/4")).to_contain_text("6.75")
        checked(course.open("screening"), "role_of_age", "right", role_of_age="b")
