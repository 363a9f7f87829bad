"""The manual: its links, its references, its cache, and the pages that link into it."""

import re
import shutil
from urllib.parse import unquote

import pytest
from support import ROOT, ratestd

import ratestd_helpers as rs
from ratestd_helpers import manual_pages
from ratestd_helpers.classroom.publishing import manual
from ratestd_helpers.classroom.publishing.download import zipped
from ratestd_helpers.classroom.publishing.publication import Publication
from ratestd_helpers.commands import arguments
from ratestd_helpers.study.workspace import Workspace

pytest.importorskip("sphinx")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The manual in a folder, and its faults."""
    folder = tmp_path_factory.mktemp("manual") / "mon été"
    return folder, manual.write(folder)


@pytest.mark.slow
def test_no_link_or_anchor_is_broken_and_every_page_is_behind_a_door(built):
    folder, faults = built
    assert not faults, "\n".join(faults)
    for page in folder.glob("*.html"):
        html = page.read_text(encoding="utf-8")
        assert not re.search(r'<(script|link|img)\b[^>]*="(https?:)?//', html), page.name
        for link in re.findall(r'<\w[^>]* (?:href|src)="(?!\w+:)([^"#?]+)', html):
            assert (folder / unquote(link)).is_file(), (page.name, link)


@pytest.mark.slow
def test_the_references_have_every_command_and_function(built):
    folder, _ = built
    pages = {page.stem: page.read_text(encoding="utf-8") for page in folder.glob("*.html")}
    assert all(f'id="ratestd-{name}"' in pages["commands"] for name in arguments.BY_NAME)
    assert "--large-print" in pages["commands"]
    assert "weighted by the standard" in pages["functions"]
    assert all(f'.figures.{name}"' in pages["rs-figures"] for name in rs.figures.__all__)
    assert 'id="ratestd_helpers.authoring.direct.adjusted"' in pages["rs-authoring"]


@pytest.mark.slow
def test_from_a_disk_it_has_four_doors_and_a_search_and_fits_a_phone(built):
    from browser import expect, new_page
    from lesson.access import serious

    folder, _ = built
    with new_page() as page:
        fetched = []
        page.on("request", lambda request: fetched.append(request.url))
        page.goto((folder / "index.html").as_uri())
        doors = page.locator(".sidebar-tree > ul").first.locator("> li > a")
        expect(doors).to_have_text(["Learn", "Teach", "Analyse", "Contribute"])
        page.get_by_placeholder("Search").fill("resit")
        page.keyboard.press("Enter")
        page.locator('#search-results a[href^="resits.html"]').first.click()
        page.wait_for_url("**/resits.html*")
        page.set_viewport_size({"width": 400, "height": 740})
        page.goto((folder / "instructors-guide.html").as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 400
        assert not serious(page, "article")
    assert all(address.startswith(("file:", "data:")) for address in fetched)


@pytest.mark.slow
def test_a_broken_link_a_broken_anchor_and_a_page_in_no_door_are_named(tmp_path, monkeypatch):
    docs = tmp_path / "docs"
    shutil.copytree(ROOT / "docs" / "builder", docs / "builder")
    (docs / "pictures").mkdir()
    files = {
        "contents.toml": "reference = []\n[doors.Learn]\nfirst = 'learn'\npages = []\n[functions]",
        "index.md": "# Manual",
        "learn.md": "# Learn\n\n[One](gone.md), [two](index.md#nowhere), [three](index.md#manual)",
        "stray.md": "# Stray",
        # The real references would take most of the time.
        "builder/references.py": "commands = lambda: '# Commands'\nin_no_task = lambda _: []\n"
        "functions = lambda _: {'functions': '# Functions'}\n"
        "import pathlib, ratestd_helpers.manual_pages as pages\n"
        "pages.DOCS = pathlib.Path(__file__).parents[1]\n"
        "pages.manual_pages = lambda: list(pages.DOCS.glob('*.md'))",
    }
    for name, text in files.items():
        (docs / name).write_text(text, encoding="utf-8")
    monkeypatch.setattr(manual, "DOCS", docs)
    faults = manual._build()[manual.FAULTS].decode()
    assert all(each in faults for each in ("gone", "nowhere", "stray.md")), faults
    assert "'manual'" not in faults


def test_a_build_is_kept_until_a_page_changes_and_a_damaged_one_is_made_again(
    tmp_path, monkeypatch
):
    builds = []

    def build():
        builds.append({"index.html": str(len(builds)).encode()})
        return builds[-1]

    (page := tmp_path / "page.md").write_text("One", encoding="utf-8")
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path / "cache")
    monkeypatch.setattr(manual, "manual_pages", lambda: [page])
    monkeypatch.setattr(manual, "library", dict)
    monkeypatch.setattr(manual, "_build", build)
    assert manual.files() == manual.files() == {"index.html": b"0"}
    (kept,) = tmp_path.glob("cache/*.zip")
    kept.write_bytes(zipped(builds[0])[:20])
    assert manual.files() == {"index.html": b"1"}
    page.write_text("Two", encoding="utf-8")
    assert manual.files() == manual.files() == {"index.html": b"2"}
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: page / "no folder")
    assert manual.files() == {"index.html": b"3"}


def broken_links(pages):
    found = []
    for page in pages:
        prose = re.sub(r"(?s)```.*?```|`[^`\n]+`", "", page.read_text(encoding="utf-8"))
        links = re.findall(r"\]\((?!\w+:)([^)#]+)", prose)
        found += [(page.name, link) for link in links if not (page.parent / link).exists()]
    return found


def test_the_links_of_a_course_folders_pages_lead_somewhere(new_course):
    pages = [*new_course.glob("*.md"), *new_course.glob("*/*.md")]
    assert new_course / "docs" / "platforms.md" in pages
    assert not broken_links(pages)


def test_the_links_of_a_learners_pages_lead_somewhere(tmp_path):
    Workspace(tmp_path).prepare()
    pages = list(tmp_path.glob("course/*.md"))
    assert pages and not broken_links(pages)
    handed_out = Publication.of(tmp_path, ["00"]).work()
    assert all(handed_out[f"course/{page.name}"] == page.read_bytes() for page in pages)


def test_where_there_is_no_manual_a_link_to_it_says_so_and_others_stay(tmp_path):
    (page := tmp_path / "course" / "page.md").parent.mkdir()
    others = "[a](glossary.md#Rate) ![b](my%20map.png) [c](https://x.org/docs/c) `[d](../docs/d)`"
    page.write_text(f"See [`rs.smr`](../docs/functions.md#smr). {others}", encoding="utf-8")
    assert manual_pages.for_a_learner(page) == f"See `rs.smr` (in the manual). {others}"


def test_a_folder_with_other_files_is_refused(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine", encoding="utf-8")
    assert "already holds other files" in ratestd("manual", tmp_path).stderr
