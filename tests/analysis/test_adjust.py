"""The options and output of `ratestd adjust`."""

import csv
import io

import pytest
from support import ratestd

import ratestd_helpers as rs
from ratestd_helpers.data import STANDARDS

JSON = ("--format", "json")


@pytest.fixture
def save(tmp_path):
    def write(table, name="table.csv"):
        table.to_csv(tmp_path / name, index=False, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def towns(save):
    path = save(rs.load("two_towns", "Seaview", "Millbrook"))
    standard = rs.load("two_towns", "Region")[["age", "at_risk"]].set_axis(
        ["Ages", "Weight"], axis=1
    )
    return path, "--standard", save(standard, "region.csv"), "--by", "population", "--per", "1,000"


def test_the_columns_and_a_standard_from_a_file(adjust, towns):
    seaview, millbrook = adjust(*towns, *JSON).rows
    assert list(seaview) == ["population", "crude", "rate", "lower", "upper", "note"]
    assert (seaview["crude"], millbrook["rate"]) == pytest.approx((16.9, 9.2))
    shown = adjust(*towns).out.splitlines()
    assert shown[0] == "Rates per 1,000 on the standard region.csv, with 95% gamma intervals."
    assert shown[4].split()[:3] == ["Millbrook", "7.20", "9.20"]


def test_a_ratio_and_the_worksheet(adjust, towns):
    seaview, millbrook = adjust(*towns, "--against", "millbrook", *JSON).rows
    assert seaview["ratio"] == pytest.approx(seaview["rate"] / millbrook["rate"])
    assert seaview["ratio_lower"] < seaview["ratio"] < seaview["ratio_upper"]
    sheet = adjust(*towns, "--worksheet", *JSON).rows
    assert sum(row["weight"] * row["rate"] for row in sheet[3:]) == pytest.approx(9.2)
    assert "Worksheet" in adjust(*towns, "--worksheet").out


def test_other_strata(adjust, save):
    table = rs.load("evans_county_bp", "Light", "Heavy")
    options = ("--strata", "AGE", "--strata", "dbp", "--by", "population", "--per", 1)
    rows = adjust(save(table), "--standard", "pooled", *options, *JSON).rows
    assert [round(row["rate"], 3) for row in rows] == [0.139, 0.357]


@pytest.mark.parametrize("heading", ["rate", "Rate per 1,000"])
def test_rates_that_are_not_per_person_need_their_base(adjust, save, heading):
    table = (
        rs.load("arizona_alaska_1960", "Alaska").drop(columns="events").eval("rate = rate * 1000")
    )
    options = (save(table.rename(columns={"rate": heading})), "--standard", "us_1960_population")
    result = adjust(*options)
    assert result.status == 1 and "--rate-per" in result.err
    (row,) = adjust(*options, "--rate-per", 1000, *JSON).rows
    assert (round(row["rate"]), row["lower"]) == (1056, None) and "No interval" in row["note"]


@pytest.mark.parametrize("label", ["=1+1", "+1+1", "-1+1", "@SUM(A1)"])
def test_text_in_csv_cannot_run_as_a_formula(adjust, save, label):
    table = rs.load("two_towns", "Seaview").assign(**{"=name": label})
    out = adjust(save(table), "--standard", "pooled", "--by", "=name", "--format", "csv").out
    header, row = csv.reader(io.StringIO(out))
    assert (header[0], row[0], row[1]) == ("'=name", f"'{label}", "1690")


@pytest.mark.parametrize(
    ("by", "drawn"), [(["sex"], "Female"), (["sex", "year"], "Year"), ([], "All")]
)
def test_a_figure_is_saved(adjust, save, tmp_path, by, drawn):
    groups = [word for name in by for word in ("--by", name)]
    path = save(rs.load("denmark_mortality"))
    assert (
        adjust(path, "--standard", "ESP 2013", *groups, "--figure", tmp_path / "f.svg").status == 0
    )
    assert f">{drawn}</text>" in (tmp_path / "f.svg").read_text(encoding="utf-8")


def test_output_goes_to_a_file_but_never_over_the_input(adjust, towns, tmp_path):
    before = towns[0].read_bytes()
    assert adjust(*towns, "-o", towns[0]).status == 1 and towns[0].read_bytes() == before
    assert adjust(*towns, "-o", tmp_path / "out.csv").out == ""
    assert (tmp_path / "out.csv").read_text(encoding="utf-8").startswith("\ufeffpopulation,crude")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (("--standard", "esp2031"), "Did you mean 'esp2013'"),
        (("--standard", "mine.csv"), "no file mine.csv"),
        (("--by", "populaton"), "Did you mean 'population'"),
        (("--by", "events"), "holds figures"),
        (("--per", "0"), "above 0"),
        (("--level", "95"), "0.95"),
        (("--ci", "exact"), "'gamma'"),
        (("--figure", "rates.bmp"), ".png"),
        (("--against", "Atlantis"), "'Seaview'"),
    ],
)
def test_a_bad_option_is_named(adjust, towns, change, said):
    result = adjust(*towns, *change)
    assert (result.status, result.out) == (1, "") and said in result.err


def test_the_real_command_keeps_every_letter_under_a_narrow_code_page(save):
    path = save(rs.load("two_towns", "Seaview").assign(population="東京"))
    options = ("--standard", "pooled", "--by", "population", "--format", "csv")
    assert "東京" in ratestd("adjust", path, *options, PYTHONIOENCODING="cp1252").stdout
    assert all(name in ratestd("adjust", "--help").stdout for name in STANDARDS)
