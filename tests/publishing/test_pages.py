"""Every page of the site: its links, its access, and how it is on a phone and on paper."""

import re
from urllib.parse import unquote

import pytest
from browser import expect
from lesson.access import serious, too_wide
from lesson.view import box, checked, form, press
from publishing.visiting import PLACE, build, drawn, visiting

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS

pytestmark = pytest.mark.slow
NO_PYTHON = "window.Worker = class { postMessage() {} terminate() {} }"  # it would only slow these


def pages_in(top):
    """The course's own pages. The manual has tests of its own."""
    found = [path.relative_to(top / PLACE).as_posix() for path in (top / PLACE).rglob("*.html")]
    return sorted(name for name in found if not name.startswith(("lab/", "manual/")))


def links_on(visit):
    found = visit.page.locator("a[href]").evaluate_all("all => all.map(each => each.href)")
    assert found
    return {address: n for n, address in enumerate(found) if address.startswith(visit.host.address)}


@pytest.mark.parametrize("units", [(), ("02", "05", "12")], ids=["all", "some"])
def test_every_link_of_every_page_leads_somewhere(units, site, tmp_path):
    if units:
        build(site := tmp_path, "--units", *units)
    with visiting(site) as visit:
        (page := visit.page).add_init_script(NO_PYTHON)
        links, places = set(), set()
        for name in pages_in(site):
            page.goto(here := visit.address + name)
            expect(page.get_by_role("heading", level=1)).to_be_visible()
            links |= {*map(unquote, links_on(visit))}
            ids = page.locator("[id]").evaluate_all("all => all.map(each => each.id)")
            places |= {here, *(f"{here}#{each}" for each in ids)}
        downloads = {each for each in links if each.endswith(".zip")}
        manual = {each for each in links if each.startswith(f"{visit.address}manual/")}
        assert manual and all(page.request.get(each).ok for each in downloads | manual)
        assert not links - downloads - manual - places
        assert links >= {visit.address + name for name in pages_in(site)}
        page.goto(f"{visit.address}syllabus.html")
        expect(page.get_by_role("row")).to_have_count(1 + len(units or UNITS))


def test_a_click_on_a_link_in_a_unit_goes_where_it_says(site):
    with visiting(site, reduced_motion="reduce") as visit:
        visit.page.add_init_script(NO_PYTHON)
        page = visit.open(UNITS[2])
        others = tuple(f"/{unit}/index.html" for unit in UNITS if unit != UNITS[3])
        for address in links_on(visit):
            if address.endswith((".zip", *others)):
                continue
            if f"/{UNITS[2]}/" not in page.url:
                visit.open(UNITS[2])
            page.locator("a[href]").nth(links_on(visit)[address]).evaluate("link => link.click()")
            page.wait_for_url(address)
            expect(page.get_by_role("heading", level=1)).to_be_visible()
            expect(page.locator(":target")).to_have_count(int("#" in address))


def test_every_section_that_a_score_says_to_reread_is_there(site):
    skills = {question.skill for unit in UNITS for question in keys.paper(unit).questions}
    for skill in skills:
        page = (site / PLACE / skill.unit / "index.html").read_text(encoding="utf-8")
        assert f'id="{skill.address.partition("#")[2]}"' in page, skill


def test_a_bookmark_of_the_released_site_leads_to_its_unit(site):
    with visiting(site) as visit:
        (page := visit.page).add_init_script(NO_PYTHON)
        for path, title in {
            f"{UNITS[3]}%2F{UNITS[3]}.ipynb": "Unit 03",
            "course/glossary.md": "Glossary",
            "gone/gone.ipynb": "Comparing rates fairly",
        }.items():
            page.goto(f"{visit.address}lab/index.html?path={path}")
            expect(page.get_by_role("heading", level=1)).to_contain_text(title)
        assert page.request.get(f"{visit.address}files/{UNITS[3]}/{UNITS[3]}.ipynb").ok


@pytest.mark.parametrize(("theme", "width"), [("light", 1280), ("dark", 360)])
def test_every_page_fits_and_axe_finds_nothing_serious(theme, width, site):
    with visiting(site, color_scheme=theme, viewport={"width": width, "height": 800}) as visit:
        page = visit.open(UNITS[2])
        checked(page, "arizona_worksheet", "mistake", arizona_under_1="776", arizona_1_4="1617")
        checked(page, "million_85_plus", "right", million_85_plus="4791")
        page.add_init_script(NO_PYTHON)
        for name in pages_in(site):
            page.goto(visit.address + name)
            expect(page.locator("html")).to_have_attribute("data-theme", theme)
            expect(page.locator(".rs-code > pre:visible")).to_have_count(0)
            assert (serious(page, "html"), too_wide(page)) == ([], []), name


def test_a_worksheet_on_a_phone_has_wide_boxes_and_keeps_its_rows_names_in_view(site):
    with visiting(site, viewport={"width": 360, "height": 740}) as visit:
        visit.page.add_init_script(NO_PYTHON)
        for unit in UNITS:
            for sheet in visit.open(unit).locator("form .rs-table:has(input)").all():
                sheet.evaluate("table => table.scrollTo(table.scrollWidth, 0)")
                for each in sheet.locator("input, th[scope=row]").all():
                    place = each.bounding_box()
                    assert place["x"] >= 0 and place["x"] + place["width"] <= 360, unit
                assert all(
                    each.bounding_box()["width"] > 180 for each in sheet.locator("input").all()
                )
        box(page := visit.open(UNITS[2]), "arizona_1_4").fill("89,812 × 0.0018")
        page.set_viewport_size({"width": 740, "height": 360})
        expect(page.locator('td[data-gap] input[name="arizona_1_4"]')).to_have_value(
            re.compile("18$")
        )


def test_a_unit_can_be_read_without_scripts(site):
    with visiting(site, java_script_enabled=False) as visit:
        page = visit.page
        for unit in UNITS:
            page.goto(f"{visit.address}{unit}/index.html")
            for question in keys.paper(unit).questions:
                expect(form(page, question.id)).to_be_visible()
            assert not re.search(r"rs\.(check|begin)|\\frac", page.locator("main").inner_text())
        page.goto(f"{visit.address}{UNITS[2]}/index.html")
        expect(page.get_by_role("cell", name="22,883").first).to_be_visible()
        expect(page.locator(".rs-figure img")).not_to_have_js_property("naturalWidth", 0)
        expect(page.get_by_role("radio", name="About the same in both")).to_be_visible()


def test_what_is_typed_before_the_script_has_come_is_kept(site):
    with visiting(site) as visit:
        page, held = visit.page, []
        page.route("**/site.js*", held.append)
        page.goto(f"{visit.address}{UNITS[0]}/index.html", wait_until="commit")
        box(page, "stand_bill").fill("9")
        page.locator('input[name="fruit_guess"][value="b"]').check()
        held[0].continue_()
        expect(drawn(page).locator('input[name="fruit_guess"][value="b"]')).to_be_checked()
        checked(page, "stand_bill", "right")


def test_a_unit_prints_whole_with_room_to_write(site):
    with visiting(site, color_scheme="dark", viewport={"width": 680, "height": 900}) as visit:
        page = visit.open(UNITS[2])
        page.locator("textarea").fill(writing := "A long answer. " * 150)
        page.emulate_media(media="print")
        asked = page.get_by_role("heading", name=re.compile("^Question"))
        expect(asked).to_have_count(len(keys.paper(UNITS[2]).questions))
        expect(page.get_by_text(writing)).to_be_visible()
        expect(page.locator("button:visible, nav:visible")).to_have_count(0)
        expect(page.locator("html")).to_have_css("background-color", "rgb(255, 255, 255)")
        assert box(page, "alaska_adjusted").bounding_box()["height"] > 70
        assert len(re.findall(rb"/Type /Page\b", page.pdf())) > 6


def test_the_front_pages_slider_turns_the_comparison_round(site):
    states = rs.load("arizona_alaska_1960_crude")
    crude = rs.crude_rate(states, by="population", per=1000)["rate"]
    with visiting(site) as visit:
        (page := visit.page).goto(visit.address)
        puzzle = page.get_by_role("group", name=re.compile("^Explore"))
        expect(puzzle.locator(".rs-bars b")).to_have_text([f"{rate:.1f}" for rate in crude])
        expect(puzzle).to_contain_text("Higher: Arizona")
        puzzle.get_by_role("slider").fill("100")
        expect(puzzle).to_contain_text("Higher: Alaska")
        press(page, "Light or dark")
        page.reload()
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")
        assert not visit.fetched("pyodide")
