import numpy as np
import pandas as pd
import pytest
from small_tables import changed, invented, published

import ratestd_helpers as rs

PARTS = ["difference", "composition", "rates"]


def test_prestons_sweden_and_kazakhstan():
    table = published("kitagawa_sweden_kazakhstan")
    found = rs.decompose(table, by="country", against="Kazakhstan", per=1000)
    assert list(found) == ["country", *PARTS, "note"]
    assert list(found.loc[1, PARTS]) == pytest.approx([3.124519, 7.632422, -4.507903], abs=5e-7)
    assert list(found.loc[0, PARTS]) == [0, 0, 0]


def test_das_guptas_headship_rates():
    names = {"at_risk": "size_percent", "rate": "rate_per_100", "rate_per": 100}
    found = rs.decompose(published("kitagawa_headship"), by="year", against=1970, per=100, **names)
    assert list(found.loc[1, PARTS]) == pytest.approx([2.9672, 1.2269, 1.7403], abs=5e-5)


def test_das_guptas_two_factors():
    names = {"at_risk": "size_thousands", "rate": "rate_per_1000", "rate_per": 1000}
    table = published("das_gupta_age_race")
    found = rs.decompose(table, ["age_index", "race"], "year", 1000, against=1970, **names)
    parts = found.loc[0, ["difference", "composition_age_index", "composition_race", "rates"]]
    assert list(parts) == pytest.approx([-0.6862158, 1.5217347, 0.0197749, -2.2277254], abs=5e-8)


def test_ageing_hid_the_fall_in_us_death_rates():
    found = rs.decompose(rs.load("us_mortality_1999_2023"), by="year", against=1999)
    assert list(found.set_index("year").loc[2019, PARTS]) == pytest.approx(
        [12.8, 191.0, -178.2], abs=0.05
    )


@pytest.mark.parametrize("empty", ["age == 'none'", "age == '85+'", "sex == 'M'"])
def test_the_parts_add_up_and_change_sign_with_the_base(empty):
    table = invented(place=["A", "B"], sex=["F", "M"])
    table = changed(table, f"place == 'B' and {empty}", events=0, at_risk=0)
    forth = rs.decompose(table, ["age", "sex"], "place", against="A").iloc[1]
    back = rs.decompose(table, ["sex", "age"], "place", against="B").iloc[0]
    crude = rs.crude_rate(table, by="place")["rate"]
    assert forth["difference"] == pytest.approx(crude[1] - crude[0])
    assert forth["composition"] + forth["rates"] == pytest.approx(forth["difference"])
    names = ["composition_age", "composition_sex"]
    assert forth[names].sum() == pytest.approx(forth["composition"])
    assert list(forth[PARTS + names]) == pytest.approx(list(-back[PARTS + names]))
    assert ("Only one of the two" in forth["note"]) == ("none" not in empty)


def test_a_stratum_that_one_group_lacks_is_all_composition():
    table = pd.DataFrame(
        {"place": [*"AABB"], "age": ["0-64", "65+"] * 2, "events": [10, 50, 10, 0]}
    ).assign(at_risk=[1000, 1000, 1000, 0])
    found = rs.decompose(table, by="place", against="A", per=1000)
    assert list(found.loc[1, PARTS]) == pytest.approx([-20, -20, 0])


def test_a_change_in_the_mix_of_sexes_alone_is_not_laid_to_age():
    before = invented(sex=["F", "M"]).assign(year=1, at_risk=1000)
    after = before.assign(year=2)
    after.loc[after["sex"] == "M", ["events", "at_risk"]] *= 3
    found = rs.decompose(pd.concat([before, after]), ["age", "sex"], "year", against=1).iloc[1]
    assert list(found[["composition_age", "rates"]]) == pytest.approx([0, 0], abs=1e-9)
    assert found["composition_sex"] == pytest.approx(found["difference"]) != 0


def test_each_family_has_its_own_base_and_its_own_faults():
    table = invented(sex=["F", "M", "X"], year=[1, 2]).query("not (sex == 'X' and year == 1)")
    table = changed(table, "sex == 'M' and year == 1 and age == '<1'", events="Suppressed")
    found = rs.decompose(table, by=["sex", "year"], against=1)
    alone = rs.decompose(table.query("sex == 'F'"), by="year", against=1)
    np.testing.assert_allclose(found[PARTS][:2], alone[PARTS])
    assert found[PARTS][2:].isna().all(axis=None)
    assert "'Suppressed'" in found["note"][2] and "has no rate for <1" in found["note"][3]
    assert "no rate for 1" in found["note"][4]


def test_a_missing_row_is_not_an_empty_stratum_unless_both_groups_lack_it():
    table = invented(place=[*"ABC"]).query("place == 'C' or age != '85+'")
    found = rs.decompose(table, by="place", against="A")
    pair = rs.decompose(table.query("place != 'C'"), by="place", against="A")
    np.testing.assert_allclose(found[PARTS][:2], pair[PARTS])
    assert "no row for 85+" in found["note"][1] and np.isnan(found["difference"][2])
    assert rs.decompose(table, by="place", against="C")["difference"][:2].isna().all()
