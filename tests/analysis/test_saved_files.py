"""One table, saved in the ways that people, Windows and spreadsheets save it."""

import csv
import io
import unicodedata
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

import ratestd_helpers as rs
from ratestd_helpers.data.files import source

HEADER = ["Région", "Age group", "Deaths", "Population"]
ROWS = [
    ["Zürich", "0-4", 12, 41000.5],
    ["Zürich", "5-14", 3, 85250],
    ["Zürich", "15+", 9800, 1250000],
    ["Côte d’Or, Nord", "0-4", 30, 66000],
    ["Côte d’Or, Nord", "5-14", 0, 120100.25],
    ["Côte d’Or, Nord", "15+", 7600, 990000],
]
TABLE = [HEADER, *ROWS]
OPTIONS = ("--standard", "esp2013", "--by", "Région", "--format", "json")
RIGHT = [
    5000 * 12 / 41000.5 + 11_000 * 3 / 85250 + 84_000 * 9800 / 1250000,
    5000 * 30 / 66000 + 84_000 * 7600 / 990000,
]


def text(rows=TABLE, **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return buffer.getvalue()


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet {number}")
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def written(marks):
    """The numbers as text, with these marks for thousands and decimals."""
    swap = str.maketrans({",": marks[0], ".": marks[1]})
    return [HEADER, *([*row[:2], *(f"{n:,}".translate(swap) for n in row[2:])] for row in ROWS)]


def with_cell(row, column, value):
    rows = [list(each) for each in TABLE]
    rows[row][column] = value
    return rows


LAYOUTS = {
    "clean": TABLE,
    "title": [["Deaths and population by age, 2024"], [], *TABLE],
    "details": [["Source:", "Register"], ["Population:", "All"], ["Age", "Deaths"], [], *TABLE],
    "two header rows": [["", "", "Counts", ""], *TABLE],
    "units": [HEADER, ["", "years", "n", "persons"], *ROWS],
    "empty rows": [HEADER, *ROWS[:2], [], ["", "", "", ""], [" "], *ROWS[2:], []],
    "footnotes": [*TABLE, [], ["Source: the register", " 2024"], ["* provisional"]],
    "grand total": [*TABLE, ["Total", "", 17445, 2552350.75]],
    "subtotals": [HEADER, *ROWS[:3], ["Zürich", "All ages", 9815, 1376250.5], *ROWS[3:]],
    "header again": [HEADER, *ROWS[:3], HEADER, *ROWS[3:]],
    "capitals": [[f" {name.upper()} " for name in HEADER], *ROWS],
    "other names": [["Région", "AgeBand", "Number of cases", "Person-years"], *ROWS],
    "count": [["Région", "age", "count", "pop"], *ROWS],
    "reversed": [row[::-1] for row in TABLE],
    "offset": [[], *(["", *row, ""] for row in TABLE)],
    "more columns": [[*HEADER, "Death rate", "Id"], *([*r, 5.5, n] for n, r in enumerate(ROWS))],
    "merged cells": [HEADER, *([r[0] * (r[1] == "0-4"), *r[1:]] for r in ROWS)],
    "spaces": with_cell(1, 0, " Zürich\xa0"),
    "macOS accents": with_cell(1, 0, unicodedata.normalize("NFD", "Zürich")),
    "a date": with_cell(2, 1, "May-14"),
    "a footnote mark": with_cell(2, 2, "3*"),
    "wide digits": with_cell(1, 2, "１２"),
    "exponent": with_cell(3, 3, "1.25E+06"),
    "thousands": [[*HEADER[:3], "Population (thousands)"], *([*r[:3], r[3] / 1000] for r in ROWS)],
    **{f"marks {marks!r}": written(marks) for marks in (",.", ".,", "\xa0,", "'.", " .")},
}
SAVED = {
    **{f"csv, {name}": text(rows).encode() for name, rows in LAYOUTS.items()},
    **{f"xlsx, {name}": workbook(rows) for name, rows in LAYOUTS.items()},
    **{name: text().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    **{f"separator {mark!r}": text(delimiter=mark).encode() for mark in ";\t|"},
    **{f"line end {end!r}": text(lineterminator=end).encode() for end in ("\r\n", "\r")},
    "a stray byte": text().encode().replace("ü".encode(), b"\xfc", 1),
    "unicode text": text(delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "german": text(written(".,"), delimiter=";").encode("cp1252"),
    "sep line": f"sep=;\n{text(delimiter=';')}".encode(),
    "all quoted": text(quoting=csv.QUOTE_ALL).replace('","', '", "').encode(),
    "fenced": f"```csv\n{text()}```".encode(),
    "a notes sheet first": workbook([["About these data"]], TABLE),
    "a real date": workbook(with_cell(2, 1, datetime(2014, 5, 1))),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "données (1).CSV"  # the content decides what it is, not the name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("way", SAVED)
def test_the_result_is_that_of_the_clean_file(adjust, saved, way):
    path = saved(SAVED[way])
    result = adjust(path, *OPTIONS)
    assert result.status == 0, result.err
    assert [row["Région"] for row in result.rows] == ["Zürich", "Côte d’Or, Nord"]
    assert [row["rate"] for row in result.rows] == pytest.approx(RIGHT)
    assert ("become dates" in result.rows[0]["note"]) == ("date" in way)
    assert list(rs.read_table(path)["events"]) == [row[2] for row in ROWS]


@pytest.mark.parametrize("cell", ["", "Suppressed", "<10", "*", "n/a", "#DIV/0!", "c. 12", -12])
@pytest.mark.parametrize("form", [text, workbook])
def test_a_bad_count_is_never_zero_and_its_row_is_named(adjust, saved, form, cell):
    bad, good = adjust(saved(form([["Title"], *with_cell(1, 2, cell)])), *OPTIONS).rows
    assert bad["rate"] is None and "row 3 (0-4)" in bad["note"]
    assert good["rate"] == pytest.approx(RIGHT[1])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "is empty"),
        (" \n\n", "is empty"),
        (workbook([]), "is empty"),
        (text([HEADER]), "no rows of figures"),
        (bytes(range(256)) * 8, "binary file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1\0\0\0\1\x08\x06", "binary file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged workbook"),
        (workbook(TABLE)[:900], "damaged workbook"),
        ("Dear reader,\nthis is no table.", "no column of events"),
        (text([row[:3] for row in TABLE]), "--at-risk"),
        (text([[*row[:2], row[3]] for row in TABLE]), "--events"),
        (text([[row[0], *row[2:]] for row in TABLE]), "--age"),
        (text([row[1:] for row in TABLE]), "no column 'Région'"),
        (text([[*HEADER, "Cases"], *([*row, 1] for row in ROWS)]), "'Deaths' or 'Cases'"),
        (text(with_cell(1, 0, "Москва")[:2]).replace("é", "e").encode("cp1251"), "--encoding"),
        (text().replace("1250000", "1,250,000"), "Row 4 of données (1).CSV has more cells"),
        (text().replace("Zürich,5", '"Zürich,5').replace('"Côte d’Or, Nord"', "C"), "Row 3"),
        (text([HEADER, ["A", "0+", 12, "41.000"]]), "Row 2 has 41.000 in 'Population'"),
        (text([HEADER, ["A", "0+", 12, "41,000"]], delimiter=";"), "--decimal"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_bad_input_gets_one_message(adjust, saved, content, said):
    result = adjust(saved(content), *OPTIONS)
    assert (result.status, result.out) == (1, "") and said in result.err.splitlines()[0]


def test_flags_settle_what_cannot_be_guessed(adjust, saved):
    rows = [["Город", "Лет", "Умерло", "Жителей"], ["Москва", "0+", 82, "41.000"]]
    columns = ("--by", "город", "--age", "Лет", "--events", "Умерло", "--at-risk", "Жителей")
    path = saved(text(rows).encode("cp1251"))
    result = adjust(
        path, *columns, "--encoding", "cp1251", "--decimal", ",", *OPTIONS[:2], *OPTIONS[4:]
    )
    assert (result.rows[0]["город"], result.rows[0]["rate"]) == ("Москва", pytest.approx(200))


def test_a_second_table_in_a_workbook_is_mentioned_and_can_be_chosen(adjust, saved):
    path = saved(workbook(TABLE[:4], TABLE))
    assert "'Sheet 2'" in adjust(path, *OPTIONS).err
    assert len(adjust(path, *OPTIONS, "--sheet", "sheet 2").rows) == 2


def test_a_file_past_the_limit_is_refused(adjust, saved, monkeypatch):
    monkeypatch.setattr(source, "MOST_BYTES", 100)
    assert "too large" in adjust(saved(text()), *OPTIONS).err


def test_a_small_workbook_that_unpacks_past_the_limit_is_refused(adjust, saved):
    path = saved(workbook(TABLE))
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as member,
    ):
        for _ in range(source.MOST_UNPACKED // source.MB + 1):
            member.write(b" " * source.MB)
    assert "300 MB once unpacked" in adjust(path, *OPTIONS).err


def test_a_stray_cell_in_the_far_corner_does_no_harm(adjust, saved):
    book, buffer = openpyxl.load_workbook(io.BytesIO(workbook(TABLE))), io.BytesIO()
    book.active["XFD50000"] = "x"
    book.save(buffer)
    rows = adjust(saved(buffer.getvalue()), *OPTIONS).rows
    assert [row["rate"] for row in rows] == pytest.approx(RIGHT)


@pytest.mark.parametrize("name", rs.datasets()["name"])
def test_every_shipped_table_is_read_back_as_it_was(saved, name):
    table = rs.load(name).dropna(axis="columns", how="all")
    read = rs.read_table(saved(table.to_csv(index=False)))
    figures = [column for column in ("events", "at_risk", "rate") if column in table]
    pd.testing.assert_frame_equal(read[figures], table[figures], check_dtype=False)


TOWN_RATE = 80_500 * 40 / 20000 + 19_500 * 150 / 3000


def town(header, first="0-64,40,20000", second="65+,150,3000"):
    return f"{header}\n{first}\n{second}\n"


@pytest.mark.parametrize(
    "content",
    [
        town("Death year,Age,Count,Population", "2020,0-64,40,20000", "2020,65+,150,3000"),
        town("Age,N,Residents,Population density", "0-64,40,20000,7", "65+,150,3000,7"),
        town("Age,Deaths,Population (100 000s)", "0-64,40,0.2", "65+,150,0.03"),
        town("Age,Deaths,Population (millions)", "0-64,40,0.02", "65+,150,0.003"),
        town("Age,Deaths,Population ('000)", "0-64,40,20.000", "65+,150,3.000"),
        town("age,deaths,population", "Y_LT65,40 p,20000 e", "Y_GE65,150 p,3000"),
        town("Age,Counts,\n,Deaths,Population"),
        town("Âge;Décès;Population", "Moins de 65 ans;40;20 000", "65 ans et plus;150;3 000")
        + "Ensemble;190;23 000",
        "Age,Sex,Deaths,Population,Crude rate\n0-64,M,25,10000,250\n,F,15,10000,150\n"
        "65+,M,80,1400,5714\n,F,70,1600,4375\nTotal,M,105,11400,921\n,F,85,11600,733",
    ],
)
def test_agencies_layouts(adjust, saved, content):
    (row,) = adjust(saved(content), *OPTIONS[:2], *OPTIONS[4:]).rows
    assert row["rate"] == pytest.approx(TOWN_RATE)


@pytest.mark.parametrize("opening", ["{},All ages,190,23000", "{},,,"])
def test_a_group_that_is_named_once_above_its_rows(adjust, saved, opening):
    blocks = [f"{opening.format(name)}\n,0-64,40,20000\n,65+,150,3000\n" for name in "NS"]
    rows = adjust(saved("Région,Age,Deaths,Population\n" + "".join(blocks)), *OPTIONS).rows
    assert [(row["Région"], row["rate"]) for row in rows] == [
        (name, pytest.approx(TOWN_RATE)) for name in "NS"
    ]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (town("Age,Deaths,,Population,\n,N,S,N,S", "0-64,2,1,9,9", "65+,8,7,9,9"), "span several"),
        *(
            (town(f"age,{heading}", "0-64,0.2", "65+,0.9"), "--rate-per")
            for heading in ["rate_per_100k", "Rate per million", "rate/100000", "Rate (%)"]
        ),
    ],
)
def test_what_would_be_misread_is_refused(adjust, saved, content, said):
    assert said in adjust(saved(content), *OPTIONS[:2]).err


def test_a_base_in_the_heading_reaches_the_note(saved):
    table = rs.read_table(saved(town("age,Rate per 100000", "0-64,0.2", "65+,0.9")))
    assert "rate_per" in rs.direct_rate(table, "esp2013")["note"][0]


def test_no_rate_stands_in_for_a_suppressed_count(adjust, saved):
    path = saved(town("age,deaths,population,rate", "0-64,<5,20000,0", "65+,150,3000,0.05"))
    assert adjust(path, *OPTIONS[:2], *OPTIONS[4:]).rows[0]["rate"] is None
    assert rs.direct_rate(rs.read_table(path), "esp2013")["rate"].isna().all()


@pytest.mark.parametrize(
    "standard",
    [
        town("n,age,esp", "1,0-64,80500", "2,65+,19500"),
        town("Age,Weight", "0-64,80.5%", "65+,19.5%"),
    ],
)
def test_standards_as_they_are_published(adjust, saved, tmp_path, standard):
    (tmp_path / "standard.csv").write_text(standard, encoding="utf-8")
    path = saved(town("age,deaths,population"))
    (row,) = adjust(path, "--standard", tmp_path / "standard.csv", *OPTIONS[4:]).rows
    assert row["rate"] == pytest.approx(TOWN_RATE)


@pytest.mark.parametrize("deaths", ["Deaths [note 1]", "Deaths (note 1)", "Deaths¹", "Deaths [a]"])
def test_a_footnoted_heading_and_merged_names_beside_their_codes(saved, deaths):
    rows = [["Code", HEADER[0], HEADER[1], deaths, HEADER[3]]]
    rows += [[f"E{n // 3}", "" if n % 3 else row[0], *row[1:]] for n, row in enumerate(ROWS)]
    table = rs.read_table(saved(workbook(rows)))
    assert list(rs.direct_rate(table, "esp2013", by="Région")["rate"]) == pytest.approx(RIGHT)


def test_groups_over_repeated_headings_are_named(saved):
    rows = [["", "Males", "", "Females", ""], ["Age", *["Deaths", "Population"] * 2]]
    file = saved(workbook([*rows, ["0-64", 4, 900, 2, 950], ["65+", 9, 100, 8, 150]]))
    both = rs.read_table(file).set_index(["sex", "age"])
    assert both.loc["Females", "65+"].tolist() == [8, 150] and len(both) == 4
    table = rs.read_table(file, events="Females Deaths", at_risk="Females Population")
    assert list(table["events"]) == [2, 8]
