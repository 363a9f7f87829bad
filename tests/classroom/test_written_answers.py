"""All of a student's writing and pictures reach the marker, and two markers lose nothing."""

import base64
import io
import re

import pytest
from browser import expect, served
from nbconvert.filters import markdown2html, strip_files_prefix
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from support import cell_named
from term import AUTOMATIC, UNIT, WRITTEN, Term, work

from ratestd_helpers.classroom import formgrader, pictures, standing
from ratestd_helpers.classroom.marking_page import ForMarking
from ratestd_helpers.grading.course import Course

TEXT = "Give both towns the same standard, multiply, add up and divide. That is fair."
SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9" onload="document.title=1"/>'


def picture(kind, size=9):
    Image.new("RGB", (size, size), "red").save(out := io.BytesIO(), kind)
    return out.getvalue()


def beside(offset, cell, written=None):
    book = work(written)
    book.cells.insert(book.cells.index(cell_named(book, WRITTEN)) + offset, cell)
    return book


def typed_into(offset):
    book = work(None)
    cells = book.cells[: book.cells.index(cell_named(book, WRITTEN)) + offset]
    next(c for c in cells[::-1] if c.cell_type == "markdown").source += f"\n\n{TEXT}"
    return book


def test_writing_outside_its_cell_is_offered_for_marking(term):
    astray = {
        "comment": beside(1, new_code_cell(f"# {TEXT}")),
        "bare": beside(1, new_code_cell(TEXT)),
        "quoted": beside(1, new_code_cell(f'"""{TEXT}"""')),
        "above": beside(0, new_markdown_cell(TEXT)),
        "continued": beside(1, new_markdown_cell(TEXT), "First choose a standard."),
        "last": beside(99, new_markdown_cell(TEXT)),
        "question": typed_into(0),
        "earlier": typed_into(-5),
    }
    (photo := term.root / "submitted" / "photo" / UNIT / "answer.jpg").parent.mkdir(parents=True)
    photo.write_bytes(picture("JPEG"))
    term.hand_in(
        **astray, photo=work(None), blank=work(None), sums=beside(1, new_code_cell("x = 1"))
    )
    rows = term.rows()
    assert {row["score"] for row in rows.values()} == {f"{AUTOMATIC:g}"}
    for name in astray:
        assert rows[name]["to_mark"] == "1" and TEXT in term.page(name), name
    assert rows["photo"]["to_mark"] == "1" and "answer.jpg" in rows["photo"]["notes"]
    assert [(rows[name]["to_mark"], rows[name]["notes"]) for name in ("blank", "sums")] == [
        ("0", "")
    ] * 2


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF"])
def test_a_picture_is_known_by_its_content_and_made_small(kind):
    for size, shown in [(9, 9), (2000, pictures.LONGEST_SIDE)]:
        data = base64.b64decode(pictures.address(picture(kind, size)).partition(",")[2])
        image = Image.open(io.BytesIO(data))
        assert image.width == shown and image.format in ("PNG", "JPEG", "GIF", "WEBP")
    assert not pictures.address(b"<html><script>" + picture(kind))


@pytest.mark.parametrize(
    "text",
    [
        "[a](jav&#97;script:alert(1))",
        "[a](JavaScript:alert(1)) <javascript:alert(1)>",
        "[a](<java\tscript:alert(1)>) [b](vbscript:x) [c](data:text/html,x)",
        "[a](files/javascript:alert(1))",
        "[a][r] ![b][s]\n\n[r]: javascript:alert(1)\n[s]: https://example.com/b.png",
        "![a][r]\n\n[r]: attachment:absent",
        "</div>\n\n<script>alert(1)</script>\n\n$$\n\n<img src=x onerror=alert(1)>$$",
        '```"><script>alert(1)</script>\n\n[a](javascript:alert(1))\n```',
    ],
)
def test_a_students_markdown_keeps_its_form_and_can_run_and_fetch_nothing(text):
    fair = "**So** a <b and c> d, $x*y*z$ and [this](https://example.com).\n\n"
    book, _ = ForMarking().preprocess(new_notebook(cells=[new_markdown_cell(fair + text)]), {})
    html = strip_files_prefix(markdown2html(book.cells[0].source))  # as formgrader does
    assert "<strong>So</strong> a &lt;b and c&gt; d, $x*y*z$" in html
    assert re.findall(r'(?:href|src)="(.*?)"', html) == ["https://example.com"]
    assert set(re.findall(r"<(\w+)", html)) <= {"div", "p", "strong", "a", "pre", "code"}


def with_pictures():
    book = work(
        '![a](attachment:a%20b) <img src="attachment:c"> ![d](photo.png) ![e](attachment:lost)'
    )
    encoded = [base64.b64encode(each).decode() for each in (picture("GIF"), picture("TIFF"))]
    cell_named(book, WRITTEN).attachments = {
        "a b": {"image/gif": encoded[0]},
        "c": {"image/svg+xml": SVG},
        "unnamed": {"image/tiff": [encoded[1][:8], encoded[1][8:]]},
    }
    return book


@pytest.mark.slow
def test_the_marking_page_shows_pictures_offers_comments_and_keeps_a_second_markers_points(term):
    with term.editing() as master:
        cell = cell_named(master, WRITTEN)
        cell.source = cell.source.replace("### END", "![k](attachment:k.png)\n### END")
        cell.attachments = {"k.png": {"image/png": base64.b64encode(picture("PNG")).decode()}}
    for name in ("ada", "bo", "cy"):
        (folder := term.root / "submitted" / name / UNIT).mkdir(parents=True)
        (folder / "photo.png").write_bytes(picture("PNG"))
    term.hand_in(ada=with_pictures(), bo=with_pictures(), cy=with_pictures())
    assert term.page("ada").count("<img") == 4
    term.mark("cy", 1, "Say <why> it is $fair$.")
    with served("mark", cwd=term.root) as page:
        expect(page.get_by_text("Submission 1 of your 2")).to_be_visible()
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert widths == [9] * 6 and page.title() != "1"
        expect(page.get_by_text("The picture lost is not in the work")).to_be_visible()
        expect(page.locator(f"#{WRITTEN}")).to_be_focused()
        page.keyboard.press("Alt+1")
        expect(page.locator(f"#{WRITTEN}-comment")).to_have_value("Say <why> it is $fair$.")
        page.keyboard.type("2")
        page.keyboard.press("Control+.")
        expect(page.get_by_text("Submission 2 of your 2")).to_be_visible()
        expect(page.locator(f"#{WRITTEN}")).to_be_focused()
        (first,) = term.by_hand().keys() - {"cy"}
        (second,) = {"ada", "bo"} - {first}
        term.mark(second, 0.5)
        page.keyboard.type("1")
        page.keyboard.press("Control+.")
        expect(page.get_by_role("alert")).to_contain_text("Someone else has just given “0.5”")
    assert term.by_hand() == {"cy": 1, first: 2, second: 0.5} and "$fair$" in term.page(first)


def test_two_markers_share_the_class_and_their_copies_are_merged(term, tmp_path):
    term.hand_in(**dict.fromkeys(["ada", "bo", "cy", "di"], work()), blank=work(None))
    outcome = standing.outcome_of(Course.at(term.root), UNIT)
    first, second = (formgrader.to_mark(outcome, False, (n, 2)) for n in (1, 2))
    assert len(first) == len(second) == 2 and not set(first) & set(second)

    copy = Term(term.root, tmp_path / "copy")
    term.mark("ada", 2), term.mark("bo", 2)
    copy.mark("bo", 1), copy.mark("cy", 1.5, "From the copy."), copy.mark("di", 1)
    term.hand_in(di=work("New words."))
    said = term.run("mark", "02", "--merge", copy.root)
    assert term.by_hand() == {"ada": 2, "bo": 2, "cy": 1.5} and "From the copy." in term.page("cy")
    assert (
        "You gave 2, and they gave 1" in said and "di, explain_method: They marked another" in said
    )
