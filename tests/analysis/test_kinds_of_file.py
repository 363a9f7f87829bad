"""One table, packed or saved by statistical programs. No file's name says its kind."""

import gzip
import io
import random
import sys
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import polars
import pyreadstat
import pytest
import xlwt

import ratestd_helpers as rs
import start
from ratestd_helpers.data.files import bulk, kinds, source
from ratestd_helpers.errors import RatestdError

AGES = ["0-14", "15-64", "65+"]
TABLE = {"age": AGES, "deaths": [3, 40, 900], "population": [9000, 30000, 12000]}
CODED = pd.DataFrame(TABLE | {"age": [1, 2, 3]})
LABELS = {"age": dict(enumerate(AGES, 1))}
CSV = pd.DataFrame(TABLE).to_csv(index=False).encode()
PX = """CHARSET="ANSI";
CODEPAGE="iso-8859-13";
LANGUAGES="en","fi";
NOTE="A note; with DATA= in it";
STUB="age";
STUB[fi]="ikä";
HEADING="what","place";
CONTVARIABLE="what";
VALUES("age")="0-14","15-"
"64","65+";
VALUES[fi]("ikä")="a","b","c";
VALUES("what")="deaths","population";
VALUES("place")="Rīga";
UNITS("population")="thousands";
DATA=
3 9
40 30
900 12;
"""


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def stata(table=CODED, value_labels=LABELS, **options):
    file = io.BytesIO()
    table.to_stata(file, write_index=False, value_labels=value_labels, **options)
    return file.getvalue()


def parquet(columns=TABLE):
    file = io.BytesIO()
    polars.DataFrame(columns).write_parquet(file)
    return file.getvalue()


def xml(rows):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="t"><Table>{rows}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'


def cell(value, kind="String", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


def grid(data):
    [records] = kinds.sheets(data, "file", None, lambda _: ",", []).values()
    return list(records)


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "table").write_bytes(data)
        return tmp_path / "table"

    return save


@pytest.fixture(scope="module")
def spss(tmp_path_factory):
    def write(table=CODED, variable_value_labels=LABELS, **options):
        path = tmp_path_factory.mktemp("spss") / "table.sav"
        pyreadstat.write_sav(table, path, variable_value_labels=variable_value_labels, **options)
        return path.read_bytes()

    return write


@pytest.fixture(scope="module")
def files(spss):
    rows = [list(TABLE), *zip(*TABLE.values(), strict=True)]
    sheet = xml("".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows))
    beside = {"__MACOSX/._t.csv": b"\0\5", "README.txt": "1,2", "Metadata_t.csv": CSV, "a.pdf": "x"}
    return {
        "gzip": gzip.compress(CSV),
        "zip": zipped({"data/t.csv": CSV, **beside}),
        "gzip in a zip": zipped({"t.gz": gzip.compress(CSV)}),
        "Stata 10": stata(version=114),
        "Stata 14 in a zip": zipped({"t": stata(version=118)}),
        "SPSS": spss(),
        "SPSS, compressed": spss(compress=True),
        "Parquet": parquet(),
        "PC-Axis": PX.encode("iso-8859-13"),
        "XML": sheet.encode(),
        "XML in UTF-16": sheet.encode("utf-16"),
    }


def test_every_kind_gives_the_same_table(files, saved):
    for kind, data in files.items():
        table = rs.read_table(saved(data))
        assert table.age.tolist() == AGES, kind
        assert table.events.tolist() == TABLE["deaths"], kind
        assert table.at_risk.tolist() == TABLE["population"], kind


def test_a_file_that_is_cut_short_is_refused(files, saved):
    for data in files.values():
        for kept in (len(data) // 2, len(data) - 9):
            with pytest.raises(RatestdError, match="damaged"):
                rs.read_table(saved(data[:kept]))


def test_a_file_with_a_changed_byte_gives_no_traceback(files, saved):
    chance = random.Random(1)
    refused = 0
    for data in files.values():
        for _ in range(3):
            changed = bytearray(data)
            changed[chance.randrange(len(data))] ^= 0xFF
            try:
                rs.read_table(saved(changed))
            except RatestdError:
                refused += 1
    assert refused


def test_stata_labels_dates_and_missing_values():
    days = pd.to_datetime(["2020-03-01", None, "1959-12-31"])
    table = pd.DataFrame(
        {"age": [7, 85, 86], "day": days, "year": days, "rate": np.float32([0.1, np.nan, 2])}
    )
    labels = {"age": {85: "85+", 86: "85+"}}
    assert grid(stata(table, labels, convert_dates={"day": "td", "year": "ty"}))[1:] == [
        (7, "2020-03-01", 2020, 0.1),
        ("85+", "NA", "NA", "NA"),
        ("85+", "1959-12-31", 1959, 2),
    ]


def test_spss_labels_dates_and_missing_codes(spss):
    table = pd.DataFrame({"sex": [1, 9], "age": [999, 40], "day": [date(2020, 3, 1), None]})
    data = spss(table, {"sex": {1: "Men"}}, missing_ranges={"age": [999], "sex": [9]})
    assert grid(data)[1:] == [("Men", "NA", "2020-03-01"), ("NA", 40, "NA")]


def test_spss_damage_that_would_crash_its_reader_is_refused(spss):
    data = spss(CODED.assign(place="A name of many letters"), column_labels={"age": "Age"})
    assert grid(data)[1] == ("0-14", 3, 9000, "A name of many letters")
    first_width = 180
    labelled_variable = data.index(b"\4\0\0\0\1\0\0\0") + 8
    for place in (first_width, labelled_variable):
        with pytest.raises(RatestdError, match="damaged SPSS"):
            grid(data[:place] + b"\xff" + data[place + 1 :])


def test_parquet_categories_dates_and_nulls():
    columns = {
        "sex": polars.Series(["F", None], dtype=polars.Categorical),
        "day": [None, date(2020, 3, 1)],
        "deaths": [None, 4],
        "code": ["007", "010"],
        "__index_level_0__": [5, 6],
    }
    assert grid(parquet(columns))[1:] == [("F", "NA", "NA", "007"), ("NA", "2020-03-01", 4, "010")]


def test_pc_axis_signs_keys_and_code_page():
    keyed = PX.split("DATA=\n")[0] + 'KEYS("age")=VALUES;\nDATA=\n"65+",".." 12\n"0-14","-" 9;'
    assert grid(keyed.encode("iso-8859-13")) == [
        ("age", "place", "deaths", "population (thousands)"),
        ("0-14", "Rīga", 0, 9),
        ("15-64", "Rīga", 0, 0),
        ("65+", "Rīga", "..", 12),
    ]


def test_xml_cells_keep_their_places():
    merged = cell("a", more='ss:MergeAcross="1"') + cell("2020-03-01T00:00:00.000", "DateTime")
    late = cell("1.234", "Number", 'ss:Index="2"')
    rows = f'<Row>{merged}</Row><Row ss:Index="3">{late}</Row>'
    assert grid(xml(rows).encode()) == [("a", "", "2020-03-01"), (), ("", 1.234)]


def test_an_old_workbook_reads_the_same_without_calamine(monkeypatch):
    book = xlwt.Workbook()
    sheet = book.add_sheet("t")
    sheet.write(1, 1, "65+")
    sheet.write(1, 2, 12)
    sheet.write(1, 3, date(2020, 3, 1), xlwt.easyxf(num_format_str="YYYY-MM-DD"))
    file = io.BytesIO()
    book.save(file)
    right = [("", "", "", ""), ("", "65+", 12, "2020-03-01")]
    assert grid(file.getvalue()) == right
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert grid(file.getvalue()) == right


def test_a_zips_tables_are_its_sheets(saved):
    data = zipped({"north.csv": CSV, "south.dta": stata(CODED.assign(deaths=[1, 2, 3]))})
    remarks = []
    assert list(kinds.sheets(data, "a.zip", None, lambda _: ",", remarks)) == ["north", "south"]
    assert "'north' and 'south'" in remarks[0]
    assert rs.read_table(saved(data), sheet="south").events.tolist() == [1, 2, 3]


def test_a_large_packed_text_is_read_whole(saved, monkeypatch):
    monkeypatch.setattr(bulk, "LARGE", 10)
    assert rs.read_table(saved(gzip.compress(CSV))).events.sum() == 943
    monkeypatch.setattr(bulk, "MOST_BYTES", 30)
    with pytest.raises(RatestdError, match="too large"):
        rs.read_table(saved(gzip.compress(CSV)))


def test_the_limits_hold_for_what_is_unpacked(files, saved, monkeypatch):
    monkeypatch.setattr(source, "MOST_BYTES", 5000)
    monkeypatch.setattr(kinds, "MOST_UNPACKED", 5000)
    monkeypatch.setattr(source, "MOST_ROWS", 2)
    large = gzip.compress(CSV * 200)
    packed = [large, zipped({"a": CSV * 200}), zipped({"a": CSV, "b": large})]
    for data in [*packed, *(files[kind] for kind in ("Stata 10", "SPSS", "Parquet", "PC-Axis"))]:
        with pytest.raises(RatestdError, match="too large"):
            rs.read_table(saved(data))


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (zipped({}), "no table"),
        (zipped({"a.pdf": "%PDF"}), "no table"),
        (zipped({"a.zip": zipped({"a": CSV, "b": CSV}), "b": CSV}), "further zips"),
        (b"7z\xbc\xaf\x27\x1c", "Unpack it"),
    ],
    ids=["empty", "no table", "nested", "7z"],
)
def test_an_archive_that_cannot_be_read_says_why(saved, data, said):
    with pytest.raises(RatestdError, match=said):
        rs.read_table(saved(data))


def test_a_missing_reader_is_named_and_start_fetches_it(files, saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    with pytest.raises(RatestdError, match=r"\.\[formats\]"):
        rs.read_table(saved(files["SPSS"]))
    for data in (files["SPSS"], gzip.compress(parquet()), zipped({"a": parquet()})):
        assert start.extras_for(["adjust", "x.csv", f"--population={saved(data)}"]) == "[formats]"
    assert start.extras_for(["adjust", str(saved(files["zip"]))]) == ""
