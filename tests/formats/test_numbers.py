"""One reader of written numbers serves answers, tables and gradebooks."""

import pytest
from platform_files import as_text, roster

from ratestd_helpers.classroom.platforms.roster import read_roster
from ratestd_helpers.formats.numbers import by_decimal_mark


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("12", {".": 12, ",": 12}),
        ("9,322", {".": 9322, ",": 9.322}),
        ("1.234,5", {",": 1234.5}),
        ("1 234.5", {".": 1234.5}),
        ("0,125", {",": 0.125}),
        ("1,2,3", {}),
        ("1e" + "9" * 30, {}),
    ],
)
def test_a_text_has_a_value_under_each_decimal_mark_that_fits(text, values):
    assert {mark: float(value) for mark, value in by_decimal_mark(text).items()} == values


def maximum(folder, platform, written, separator):
    rows = roster(platform)
    (folder / "a.csv").write_text(as_text(rows), encoding="utf-8")
    column = read_roster(folder / "a.csv")[0].columns[-1]
    at, old = column.at + (platform == "Moodle"), f"{column.points:g}"
    for row in rows:
        row[at] = row[at].replace(f"{old}.00", old).replace(old, written, 1)
    (folder / "b.csv").write_text(as_text(rows, separator), encoding="utf-8")
    return read_roster(folder / "b.csv")[0].columns[-1].points


@pytest.mark.parametrize("platform", ["Canvas", "Moodle", "Blackboard", "Brightspace"])
@pytest.mark.parametrize(
    ("written", "separator", "points"),
    [
        ("10.000", ",", 10),
        ("1.000", ",", 1),
        ("100.00000", "\t", 100),
        ("12.500", ",", 12.5),
        ("1,000.00", ",", 1000),
        ("1.000,00", ";", 1000),
    ],
)
def test_a_maximum_is_read_as_the_platform_meant_it(tmp_path, platform, written, separator, points):
    assert maximum(tmp_path, platform, written, separator) == points


def test_moodle_never_marks_thousands_and_blackboard_does(tmp_path):
    assert maximum(tmp_path, "Moodle", "10,000", ",") == 10
    assert maximum(tmp_path, "Moodle", "10.000", ";") == 10
    assert maximum(tmp_path, "Blackboard", "1,000", "\t") == 1000
