"""CDC WONDER downloads: real ones where RATESTD_OUTSIDE_DATA names their folder, and our own."""

import csv
import os
from pathlib import Path

import pandas as pd
import pytest

import ratestd_helpers as rs

OUTSIDE = Path(os.environ.get("RATESTD_OUTSIDE_DATA", "")).absolute()
real = pytest.mark.skipif(
    not (OUTSIDE / "wonder_race_sex_expected.csv").exists(), reason="no CDC downloads at hand"
)
AS_CDC = ("--standard", "us2000", "--cdc-rounding", "--format", "json")

INVENTED = """\
"Notes"|"State"|"State Code"|"Five-Year Age Groups"|"Five-Year Age Groups Code"|Deaths|Population|Crude Rate
|"North, Upper"|"01"|"75-79 years"|"75-79"|30|1000|3000.0
|"North, Upper"|"01"|"80-84 years"|"80-84"|15|500|Unreliable
|"North, Upper"|"01"|"85-89 years"|"85-89"|40|Not Applicable|Not Applicable
|"North, Upper"|"01"|"90-94 years"|"90-94"|20|Not Applicable|Not Applicable
|"North, Upper"|"01"|"95-99 years"|"95-99"|Suppressed|Not Applicable|Not Applicable
|"North, Upper"|"01"|"100+ years"|"100+"|0|Not Applicable|Not Applicable
"Total"|"North, Upper"|"01"|||110|1500|7333.3
|"South"|"02"|"75-79 years"|"75-79"|Suppressed|100|Suppressed
|"South"|"02"|"80-84 years"|"80-84"|12|80|Unreliable
"---"
"Dataset: invented, 2020"
"Show Zero Values: False"
"---"
Caveats:
"1. Deaths of persons with Age ""Not Stated"" are left out; population, 2020."
"""  # noqa: E501


@pytest.mark.parametrize("separator", ["\t", ","])
def test_a_download_of_our_own(adjust, tmp_path, separator):
    path = tmp_path / "download.xls"  # WONDER's text has also gone by this name
    path.write_text(INVENTED.replace("|", separator), encoding="utf-8")
    result = adjust(path, "--by", "state", *AS_CDC)
    north, south = result.rows
    assert north["rate"] == pytest.approx(3000) and "Covers ages 75-84 only" in north["note"]
    assert south["rate"] is None and "row 9 (75-79 years) has 'Suppressed'" in south["note"]
    assert "hides rows" in result.err
    table = rs.read_table(path)
    assert (len(table), table["State Code"][0], table["events"].isna().sum()) == (8, "01", 2)


@real
@pytest.mark.parametrize("form", ["text", "csv"])
def test_all_88_of_cdcs_rates_by_race_and_sex(adjust, tmp_path, form):
    path = OUTSIDE / "wonder_race_sex_10yr_1999_2020.txt"
    if form == "csv":
        lines, path = path.read_text(encoding="utf-8").splitlines(), tmp_path / "download.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(csv.reader(lines, delimiter="\t"))
    by = ("--by", "Race", "--by", "Gender", "--by", "Year")
    assert adjust(path, "--standard", "us2000", *by).status == 0
    found = {(r["Race"][:5], r["Gender"], r["Year"]): r for r in adjust(path, *by, *AS_CDC).rows}
    published = pd.read_csv(OUTSIDE / "wonder_race_sex_expected.csv", encoding="utf-8")
    assert len(found) == len(published) == 88
    for row in published.itertuples():
        ours = found[row.race[-5:], row.sex, row.year]
        assert round(ours["rate"], 1) == row.age_adjusted_rate
        assert ours["crude"] == pytest.approx(row.crude_rate, abs=0.1)


@real
def test_all_22_of_cdcs_rates_for_the_pancreas(adjust):
    rows = adjust(OUTSIDE / "wonder_pancreas_age_year_totals.txt", "--by", "Year", *AS_CDC).rows
    published = pd.read_csv(OUTSIDE / "wonder_pancreas_expected.csv", encoding="utf-8")
    assert [row["Year"] for row in rows] == list(published["year"]) and len(rows) == 22
    assert [row["rate"] for row in rows] == pytest.approx(
        list(published["age_adjusted_rate"]), abs=1e-9
    )


@real
def test_every_state_gets_a_rate_for_copd(adjust):
    rows = adjust(OUTSIDE / "wonder_copd_state_age_2016.txt", "--by", "State", *AS_CDC).rows
    assert len(rows) == 51
    assert all(row["rate"] > 0 and row["note"] == "Covers ages 55+ only." for row in rows)
