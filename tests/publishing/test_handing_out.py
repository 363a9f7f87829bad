"""What students are given holds the instructor's course, and no master."""

import io
import shutil
import tomllib
import zipfile
from pathlib import Path

import pytest
from support import ROOT, notebook, python, ratestd, save

from ratestd_helpers.classroom.publishing import download, site
from ratestd_helpers.classroom.publishing.publication import Publication
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.materials import UNITS, notebook_in


def everything_in(name, content):
    if not name.endswith((".zip", ".whl")):
        yield name, content
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            yield from everything_in(f"{name}/{member}", archive.read(member))


def solved(files):
    marks = (b"BEGIN SOLUTION", b"BEGIN HIDDEN TESTS")
    kinds = (".ipynb", ".json", ".md", ".html")
    return [n for n, content in files if n.endswith(kinds) and any(m in content for m in marks)]


@pytest.fixture
def own_course(new_course, tmp_path):
    return shutil.copytree(new_course, tmp_path / "course")


def test_the_zip_gives_a_student_the_instructors_units_and_no_master(own_course, tmp_path):
    book = notebook("release", UNITS[1], own_course)
    book.cells[0].source += "\n\nDue on Friday."
    save(book, notebook_in(own_course / "release", UNITS[1]))
    (own_course / "release" / UNITS[1] / "clinics.csv").write_bytes(b"a,b\n")
    assert ratestd("zip", "--units", "1", "05", cwd=own_course).returncode == 0
    made = own_course / "rates-course.zip"
    files = list(everything_in(made.name, made.read_bytes()))
    assert not solved(files) and not [name for name, _ in files if UNITS[9] in name]
    assert solved([("a.ipynb", notebook_in(ROOT / "source", UNITS[1]).read_bytes())])
    shutil.unpack_archive(made, tmp_path)
    home = tmp_path / download.NAME
    assert tomllib.loads((home / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    built = python("-m", "hatchling", "build", "-t", "wheel", cwd=home)
    assert built.returncode == 0, built.stderr
    code = (
        "from pathlib import Path; from ratestd_helpers.study import progress, workspace\n"
        "w = workspace.Workspace(Path('my-work'))\n"
        "print(w.prepare(), w.prepare(), w.outdated(), progress.where_to_go_on(w).stem)"
    )
    ran = python("-c", code, cwd=home)
    assert ran.stdout == f"{[UNITS[1], UNITS[5]]} [] [] {UNITS[1]}\n", ran.stderr
    assert "Due on Friday" in notebook("my-work", UNITS[1], home).cells[0].source
    assert (home / "my-work" / UNITS[1] / "clinics.csv").exists()
    assert notebook("my-work", UNITS[5], home).metadata.ratestd.self_marking is False


@pytest.mark.slow
def test_the_site_holds_no_master_and_no_unit_that_was_not_chosen(own_course, tmp_path):
    built = ratestd("site", tmp_path / "site", "--units", "00", cwd=own_course)
    assert "http.server" in built.stdout, built.stderr
    paths = [path for path in (tmp_path / "site").rglob("*") if path.is_file()]
    files = [each for path in paths for each in everything_in(str(path), path.read_bytes())]
    assert not [name for name, _ in files if UNITS[5] in name]
    # The manual's pages for authors show the marks that a master has.
    assert all(Path(name).parent.name == "manual" for name in solved(files))
    assert any(b"cdn.jsdelivr.net" in content for _, content in files)


def test_a_master_among_the_releases_is_refused(own_course):
    shutil.copy(*(notebook_in(own_course / step, UNITS[2]) for step in ("source", "release")))
    with pytest.raises(RatestdError, match=f"holds solutions. Run `ratestd release {UNITS[2]}`"):
        Publication.of(own_course, [])
    shutil.rmtree(own_course / "release" / UNITS[2])
    assert UNITS[2] in Publication.of(own_course, []).remarks[0]
    with pytest.raises(RatestdError, match="has not been released"):
        Publication.of(own_course, ["02"])


def test_nothing_of_the_instructors_is_written_over(tmp_path):
    (own := tmp_path / "thesis.zip").write_bytes(b"mine")
    publication = Publication.of(tmp_path, [])
    with pytest.raises(RatestdError, match="not an earlier zip"):
        download.write(own, publication)
    with pytest.raises(RatestdError, match="already holds other files, such as thesis.zip"):
        site.build(tmp_path, publication, None)
    assert own.read_bytes() == b"mine"
