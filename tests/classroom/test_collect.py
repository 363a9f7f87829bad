"""Rosters as spreadsheets leave them, zips as systems repack them, and collecting twice."""

import io
import re
import shutil
import unicodedata
import zipfile
from datetime import datetime

import openpyxl
import pytest
from plain_assignment import NAME
from platform_files import (
    ANN,
    CLASS,
    IVAN,
    JANE,
    JOSE,
    OTHER_JANE,
    Person,
    as_text,
    name_in_zip,
    roster,
    write_zip,
)

from ratestd_helpers.classroom.collect import collect
from ratestd_helpers.classroom.platforms import download
from ratestd_helpers.classroom.platforms.roster import read_roster
from ratestd_helpers.classroom.platforms.times import read_time
from ratestd_helpers.errors import RatestdError
from ratestd_helpers.grading.course import Course
from ratestd_helpers.materials import UNITS, notebook_in

PLATFORMS = ["Canvas", "Moodle", "Blackboard", "Brightspace"]
each_platform = pytest.mark.parametrize("platform", PLATFORMS)


def collected(course, files, rows=None, **options):
    archive = write_zip(course.parent / "work.zip", files) if isinstance(files, dict) else files
    file = course.parent / "roster.csv"
    file.write_text(as_text(rows or []), encoding="utf-8")
    return collect(Course.at(course), NAME, archive, file if rows else None, **options)


def filed(course):
    found = course.glob(f"submitted/*/{NAME}/*.ipynb")
    return {path.parent.parent.name: path.read_text(encoding="utf-8") for path in found}


def in_german(rows):
    return [[re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", str(cell)) for cell in row] for row in rows]


def as_workbook(rows):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(out)
    return out.getvalue()


SAVED = {
    "semicolons": lambda rows: as_text(in_german(rows), ";").encode("utf-8-sig"),
    "sep line": lambda rows: f"sep=;\r\n{as_text(in_german(rows), ';')}".encode(),
    "unicode text": lambda rows: as_text(rows, "\t").encode("utf-16"),
    "old mac": lambda rows: as_text(rows).replace("\r\n", "\r").encode(),
    "padded": lambda rows: as_text([*([*row, "", ""] for row in rows), [""] * 9]).encode(),
    "one column": lambda rows: as_text([[x] for x in as_text(rows).splitlines()], ";").encode(),
    "xlsx": as_workbook,
}


@each_platform
@pytest.mark.parametrize("how", SAVED)
def test_a_roster_saved_again_gives_the_same_class(tmp_path, platform, how):
    (tmp_path / "a").write_text(as_text(roster(platform)), encoding="utf-8")
    (tmp_path / "b").write_bytes(SAVED[how](roster(platform)))
    (original, _), (saved, sheet) = read_roster(tmp_path / "a"), read_roster(tmp_path / "b")
    assert saved == original and saved.platform == platform and saved.columns[-1].points == 5
    assert [person.id.partition("@")[0] for person in saved.people] == [p.login for p in CLASS]
    if how not in ("one column", "xlsx"):
        assert sheet.filled(0, {}) == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize(
    ("encoding", "first", "last"),
    [
        ("cp1252", "José", "Núñez"),
        ("mac_roman", "José", "Núñez"),
        ("cp1250", "Łukasz", "Dvořák"),
        ("cp1251", "Иван", "Петров"),
        ("cp1254", "Işıl", "Güneş"),
        ("cp932", "太郎", "山田"),
        ("gbk", "小明", "王"),
    ],
)
def test_a_roster_in_any_code_page_matches_its_names(course, encoding, first, last):
    person, file = Person("s1", 1, first, last), course / "roster.csv"
    file.write_bytes(as_text(roster("Brightspace", [person, JANE]), ";").encode(encoding))
    work = write_zip(course / "w.zip", {name_in_zip("Brightspace", person, "one.ipynb"): "mine"})
    collect(Course.at(course), NAME, work, file)
    assert filed(course) == {"s1": "mine"}


@pytest.mark.parametrize("system", ["macOS", "cp850", "cp866"])
def test_a_zip_repacked_by_another_system(course, monkeypatch, system):
    person = IVAN if system == "cp866" else JOSE
    name = f"Downloads/{name_in_zip('Brightspace', person, 'one.ipynb')}"
    if system == "macOS":
        name = unicodedata.normalize("NFD", name)
    with monkeypatch.context() as patch:  # neither says which encoding its names are in
        encoding = "utf-8" if system == "macOS" else system
        raw = lambda self: (self.filename.encode(encoding), 0)  # noqa: E731
        patch.setattr(zipfile.ZipInfo, "_encodeFilenameFlags", raw)
        files = {name if system == "macOS" else name.replace("/", "\\"): "mine"}
        files |= {f"__MACOSX/{name}": "", "Downloads/.DS_Store": "", "Downloads/index.html": ""}
        work = write_zip(course.parent / "work.zip", files)
    assert not collected(course, work, roster("Brightspace")).unplaced
    assert filed(course) == {person.login: "mine"}


def test_a_plain_folder_is_matched_by_login_or_name_and_never_guessed(course):
    names = ["Ann.Lee-Smith_ps1 (1).ipynb", "Nunez, Jose - PS1.ipynb", "ivan_petrov/ps1/one.ipynb"]
    strangers = ["Jane Doe.ipynb", "Mia Gone-Away.ipynb", "one.ipynb"]
    for name in [*names, *strangers]:
        (course.parent / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        (course.parent / "in" / name).write_text(name, encoding="utf-8")
    rows = [["Name", "Login"], *([f"{p.first} {p.last}", p.login] for p in CLASS)]
    done = collected(course, course.parent / "in", rows)
    assert filed(course) == dict(zip([ANN.login, JOSE.login, IVAN.login], names, strict=True))
    assert sorted(done.unplaced) == strangers


def test_a_brightspace_gradebook_without_names_is_matched_by_its_logins(course):
    files = {name_in_zip("Brightspace", p, "one.ipynb"): p.login for p in (ANN, JOSE, OTHER_JANE)}
    done = collected(course, files, [row[:2] + row[4:] for row in roster("Brightspace")])
    assert sorted(filed(course)) == [ANN.login, JOSE.login] and len(done.unplaced) == 1


def test_moodles_numbers_for_another_assignment_place_nobody_wrongly(course):
    files = {name_in_zip("Moodle", ANN._replace(number=JOSE.number), "one.ipynb"): "Ann's"}
    collected(course, files, roster("Moodle"))
    assert filed(course) == {f"{ANN.login}@example.edu": "Ann's"}


@each_platform
def test_a_later_roster_and_a_later_download_keep_each_students_id(course, platform):
    first = {name_in_zip(platform, JOSE, "one.ipynb"): "first"}
    first[name_in_zip(platform, ANN, "one.ipynb")] = "Ann's"
    collected(course, first)
    ids = sorted(filed(course))
    second = {name_in_zip(platform, JOSE, "one.ipynb", day=11): "second"}
    collected(course, second, roster(platform))
    assert sorted(filed(course)) == ids and sorted(filed(course).values()) == ["Ann's", "second"]
    assert [p.read_bytes() for p in course.glob("earlier/*/ps1/1/*.ipynb")] == [b"first"]

    # Neither an old download nor the same one undoes later work, or a mend made by hand.
    next(p for p in course.rglob("submitted/**/one*") if b"Ann" in p.read_bytes()).write_bytes(b"!")
    assert set(collected(course, first).filed.values()) == {"unchanged"}
    assert sorted(filed(course).values()) == ["!", "second"]


def test_nothing_is_written_outside_and_no_time_is_forged(course):
    own = name_in_zip("Moodle", ANN, "")
    files = {f"{own}one.ipynb": "mine", f"{own}timestamp.txt": "2020-01-01", f"{own}CON": ""}
    escapes = [f"{own}../../../../out.ipynb", f"/{own}out.ipynb", f"{own}..\\..\\..\\out.ipynb"]
    done = collected(course, files | dict.fromkeys(escapes, ""), roster("Moodle"))
    assert len(done.unplaced) == 3 and not list(course.parent.rglob("out*"))
    (stamp,) = course.glob("submitted/*/ps1/timestamp.txt")
    assert stamp.read_text(encoding="utf-8") == "2026-10-10 14:05:00 UTC"
    assert stamp.with_name("_CON").exists()


def test_an_archive_past_the_limit_is_refused_unread(course, monkeypatch):
    monkeypatch.setattr(download, "MOST_UNPACKED", 10_000)
    with pytest.raises(RatestdError, match="too large"):
        collected(course, {"ann.ipynb": "0" * 10_001})
    assert not filed(course)


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("Oct 3, 2026 1022 AM", (10, 22)),
        ("Oct 3, 2026 1205 AM", (0, 5)),
        ("Oct 3, 2026 4_17\u202fPM", (16, 17)),
        ("3 October, 2026 4:17 PM", (16, 17)),
        ("mar. 3 oct. 2026, 16:17", (16, 17)),
        ("sábado, 3 de octubre de 2026, 16:17", (16, 17)),
        ("суббота, 3 октября 2026, 16:17", (16, 17)),
        ("2026年10月3日 16:17", (16, 17)),
        ("03.10.2026 16:17", (16, 17)),
        ("2026-10-03T16:17", (16, 17)),
        ("2026-10-03 5pm", (17, 0)),
        ("10/03/2026 16:17", None),
        ("tomorrow", None),
    ],
)
def test_times(text, clock):
    assert read_time(text) == (clock and datetime(2026, 10, 3, *clock))


def test_another_units_notebooks_replace_nothing(new_course, tmp_path):
    course = Course.at(shutil.copytree(new_course, tmp_path / "course"))
    lesson, test = (notebook_in(course.root / "release", UNITS[n]).read_bytes() for n in (2, 5))

    def take(day, *work):
        files = {name_in_zip("Canvas", p, "x.ipynb", day): content for p, content in work}
        return collect(course, "Unit 2", write_zip(tmp_path / "submissions.zip", files))

    take(10, (ANN, lesson), (JOSE, lesson))
    with pytest.raises(RatestdError, match="are 05-post-test, not 02-direct-rate"):
        take(11, (ANN, test), (JOSE, test))
    done = take(11, (ANN, test), (JOSE, lesson + b" "))
    assert list(done.filed.values()) == ["replaced"] and "It is 05-post-test" in str(done.unplaced)
    assert {path.read_bytes().strip() for path in course.root.glob("submitted/*/*/*.ipynb")} == {
        lesson.strip()
    }
    assert len(take(10, (JOSE, lesson)).older) == 1


def test_a_worksheet_under_a_title_has_the_same_students(tmp_path):
    rows = roster("Moodle")
    (tmp_path / "a").write_text(as_text([["Unit 2", "Autumn"], *rows]), encoding="utf-8")
    assert [p.number for p in read_roster(tmp_path / "a")[0].people] == [
        str(p.number) for p in CLASS
    ]
