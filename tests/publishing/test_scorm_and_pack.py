"""The packages and the instructor's pack, as files."""

import io
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import nbformat
import pytest
from PIL import Image
from support import ratestd, save

from ratestd_helpers.classroom.publishing.scorm import identifier
from ratestd_helpers.materials import UNITS

pytest.importorskip("typst")
pytestmark = pytest.mark.slow
SCHEMA = Path(os.environ.get("RATESTD_OUTSIDE_DATA", "none"), "scorm12", "all.xsd").resolve()


@pytest.fixture(scope="module")
def pack(tmp_path_factory, wheel):
    folder = tmp_path_factory.mktemp("pack") / "mon été"
    built = ratestd("pack", folder, cwd=folder.parent, **wheel)
    assert built.returncode == 0, built.stderr
    return folder


def manifest_of(package):
    return zipfile.Path(package, "imsmanifest.xml").read_bytes()


def assert_valid(package):
    if not SCHEMA.exists() or not shutil.which("xmllint"):
        pytest.skip("SCORM's schemas are not part of the project, and need xmllint")
    command = ["xmllint", "--nonet", "--noout", "--schema", SCHEMA, "-"]
    result = subprocess.run(command, input=manifest_of(package), capture_output=True)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("unit", UNITS)
def test_a_package_is_small_and_valid_and_keeps_its_identifier(pack, unit):
    package = pack / "packages" / f"{unit}.zip"
    assert package.stat().st_size <= 2_000_000
    manifest = ElementTree.fromstring(manifest_of(package))
    assert [each.get("identifier") for each in manifest.iterfind(".//{*}item")] == [
        f"ratestd-{unit}"
    ]
    with zipfile.ZipFile(package) as archive:
        listed = {unquote(each.get("href")) for each in manifest.iterfind(".//{*}file")}
        assert listed == set(archive.namelist()) - {"imsmanifest.xml"}
        assert not [name for name in listed if name.startswith("manual/")]
        assert manifest.find(".//{*}resource").get("href") in listed
        library = zipfile.ZipFile(io.BytesIO(archive.read("ratestd/python/library.zip")))
    notebooks = [name for name in library.namelist() if name.endswith(".ipynb")]
    assert all(unit in name and b"BEGIN SOLUTION" not in library.read(name) for name in notebooks)
    assert_valid(package)


def test_the_packs_pages_lead_to_all_that_it_holds(pack):
    reached = set()
    for page in pack.glob("*.html"):
        for link in re.findall(r'(?:href|src)="(?!http|#)([^"#]+)', page.read_text("utf-8")):
            assert (pack / unquote(link)).is_file(), (page.name, link)
            reached.add(pack / unquote(link))
    files = {path for path in pack.rglob("*") if path.is_file() and path.suffix != ".html"}
    files -= set(pack.glob("manual/**/*"))
    assert pack / "manual" / "index.html" in reached
    assert files - reached == {pack / "ratestd-pack.json"}
    steps = re.search(r"(?s)<ol.*?</ol>", (pack / "index.html").read_text("utf-8"))[0]
    assert steps.count("<li>") == 5
    assert zipfile.Path(pack / "site.zip", "index.html").is_file()
    assert zipfile.Path(pack / "site.zip", "manual/searchindex.js").is_file()
    figures = sorted(pack.glob("figures/*/*.png"))
    assert {each.parent.name for each in figures} == set(UNITS) - {"05-post-test"}
    for figure in figures:
        with Image.open(figure) as picture:
            assert picture.width > 900 and picture.convert("L").getextrema()[0] < 60, figure


def test_an_instructors_own_units_and_files_are_respected(new_course, tmp_path):
    course = shutil.copytree(new_course, tmp_path / "course")
    book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Taux & <âges>")])
    for folder in ("source", "release"):
        for name in ("1 été/a", "two/a", "two/b"):
            save(book, course / folder / f"{name}.ipynb")
    (out := tmp_path / "out").mkdir()
    (out / "1 été.zip").write_text("mine", encoding="utf-8")
    command = ["scorm", out, "--units", "1 été", "two"]
    assert "is not an earlier package" in ratestd(*command, cwd=course).stderr
    assert "already holds other files" in ratestd("pack", out, cwd=course).stderr
    (out / "1 été.zip").unlink()
    for _ in range(2):
        assert "two gets no package" in ratestd(*command, cwd=course).stdout
    (package,) = out.iterdir()
    assert ElementTree.fromstring(manifest_of(package)).findtext(".//{*}title") == "Taux & <âges>"
    assert len({identifier(name) for name in ("a b", "a_b", "a-b", "aéb")}) == 4
    assert_valid(package)
