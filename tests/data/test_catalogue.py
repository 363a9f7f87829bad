from pathlib import Path

import pytest
from support import ROOT

import ratestd_helpers as rs
from ratestd_helpers import data
from ratestd_helpers.data.ages import read_band


def test_every_shipped_file_is_listed_loads_and_is_credited_in_the_docs():
    files = {path.stem for path in Path(data.__file__).parent.glob("*/*.csv")}
    files.remove(rs.example_file("denmark_deaths.csv").stem)
    credits = (ROOT / "docs" / "data.md").read_text(encoding="utf-8")
    assert files == set(rs.datasets()["name"])
    for name in files:
        assert rs.load(name).attrs["credit"]
        assert f"`{name}`" in credits


def test_the_capstones_untidy_file_holds_the_real_figures():
    read = rs.read_table(rs.example_file("denmark_deaths.csv")).query("Sex != 'Both sexes'")
    real = rs.load("denmark_mortality").sort_values(["year", "sex"], kind="stable")
    for column in ("events", "at_risk"):
        assert list(read[column]) == list(real[column])
    assert list(map(read_band, read["age"])) == list(map(read_band, real["age"]))


def test_labels_stay_text():
    assert list(rs.load("michigan_down_syndrome", "Michigan")["birth_order"][:2]) == ["1", "2"]


def test_changing_a_loaded_table_does_not_change_the_next():
    first = rs.load("fruit_stand")
    first["rate"] = 0
    assert rs.load("fruit_stand")["rate"].sum() > 0


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [(["fruitstand"], "Did you mean 'fruit_stand'"), (["georgia_chd", "farmers"], "'Farmers'")],
)
def test_a_wrong_name_gets_the_nearest(arguments, remedy):
    with pytest.raises(rs.RatestdError, match=remedy):
        rs.load(*arguments)
