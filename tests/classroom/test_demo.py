"""The simulated class: its report, its pages in Chromium, and a mark typed into formgrader."""

import csv
import re
from collections import Counter
from html import unescape

import nbformat
import pytest
from browser import expect, new_page, served
from support import cell_named, ratestd

from ratestd_helpers import keys
from ratestd_helpers.classroom.demo import UNIT
from ratestd_helpers.classroom.simulated import make_class
from ratestd_helpers.materials import notebook_in

SIZE = 30
CLASS = make_class(keys.paper(UNIT), SIZE)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo") / "Épi demo"
    result = ratestd("demo", folder, "--students", SIZE, "--no-browser")
    assert result.returncode == 0, result.stderr
    return folder


@pytest.mark.slow
def test_the_report_counts_the_mistakes_that_the_students_were_given(demo):
    report = (demo / "reports" / f"{UNIT}.html").read_text(encoding="utf-8")
    found = re.findall(r'data-mistake="(.*?)" data-students="(\d+)"', report)
    graded = [each for each in CLASS if each.mishap not in ("missing", "cut short", "a PDF")]
    given = Counter(name for student in graded for name in {name for _, name in student.mistakes})
    assert {unescape(name): int(count) for name, count in found} == given and len(given) > 10
    assert "This class is simulated" in report and "Failed, with no score (2)" in report
    assert "Missing (2)" in report and "Flagged, for you to decide (1)" in report


@pytest.mark.slow
def test_the_pages_fit_a_phone_and_fetch_nothing(demo):
    with new_page(viewport={"width": 340, "height": 700}) as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        pages = [demo / "reports" / f"{UNIT}.html", *sorted(demo.glob("feedback/*/*/*.html"))[:5]]
        for path in pages:
            page.goto(path.as_uri())
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            assert page.evaluate("document.documentElement.scrollWidth") <= 340
        assert len(asked) == len(pages) == 6


@pytest.mark.slow
def test_a_mark_typed_into_formgrader_reaches_the_export_and_the_feedback(demo):
    hostile = "<img src=x onerror='document.title=1'><script>document.title=1</script>"
    for path in (notebook_in(folder, UNIT) for folder in (demo / "autograded").iterdir()):
        book = nbformat.read(path, as_version=4)
        cell_named(book, "explain_method").source += hostile
        path.chmod(0o644)
        nbformat.write(book, path)
    with served("mark", cwd=demo) as page:
        expect(page.get_by_text("Model answer and marking guide")).to_be_visible()
        expect(page.get_by_text("script>document.title")).to_be_visible()
        expect(page.locator("#explain_method")).to_be_focused()
        assert page.title() != "1"
        for typed, key in [("1,5", "Tab"), ("Say <why> in 2 lines.", "Control+.")]:
            with page.expect_response(lambda response: response.request.method == "PUT"):
                page.keyboard.type(typed)
                page.keyboard.press(key)
        expect(page.locator("#explain_method-comment")).to_have_value("")
        expect(page.locator("#explain_method")).to_be_focused()
    pages = [path for path in demo.glob("feedback/*/*/*.html") if b"&lt;why" in path.read_bytes()]
    assert len(pages) == 1 and b"1.5 of 2" in pages[0].read_bytes()
    assert ratestd("export", "-o", "all.csv", cwd=demo).returncode == 0
    with (demo / "all.csv").open(encoding="utf-8-sig") as file:
        (row,) = [row for row in csv.DictReader(file) if row["by_hand"] == "1.5"]
    assert row["student"] == pages[0].parts[-3] and row["to_mark"] == "0"
    assert float(row["score"]) == pytest.approx(float(row["automatic"]) + 1.5)


@pytest.mark.slow
def test_a_real_course_or_a_path_with_brackets_is_refused(new_course, tmp_path):
    assert "Name a new folder" in ratestd("demo", new_course).stderr
    assert "square brackets" in ratestd("demo", tmp_path / "[x]").stderr
    assert not list(tmp_path.iterdir())
