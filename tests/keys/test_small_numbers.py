"""Unit 08's intervals by hand agree with the library, and their mistakes are named."""

import pandas as pd
import pytest
from support import judge, names_of

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.keys.small_numbers.lesson import TOWN
from ratestd_helpers.marking import Number

KINDS = keys.paper("08-small-numbers").kinds


def test_the_towns_limits_are_the_librarys_normal_ones():
    town = pd.DataFrame(
        [(age, *row) for age, row in TOWN.items()], columns=["age", "weight", "events", "thousands"]
    )
    table = town.assign(at_risk=town["thousands"] * 1000)[["age", "events", "at_risk"]]
    standard = town.assign(at_risk=town["weight"] * 1000)[["age", "at_risk"]]
    found = rs.direct_rate(table, standard, per=1000, ci="normal").iloc[0]
    for end in ("lower", "upper"):
        assert KINDS[f"town_{end}_limit"].key == pytest.approx(found[end], rel=1e-4)


def test_the_foundrys_limits_are_the_librarys_by_byars_method():
    count = pd.DataFrame({"events": [25], "at_risk": [13]})
    found = rs.crude_rate(count, per=1, ci="byar").iloc[0]
    for end in ("lower", "upper"):
        assert KINDS[f"foundry_{end}"].key == pytest.approx(found[end], rel=1e-4)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("variance_40_64", "0.3² × 40 ÷ 5²"),
        ("variance_40_64", "0.14"),
        ("variance_in_all", "0.6"),
        ("town_standard_error", "sqrt(0.604)"),
        ("town_standard_error", "0.77"),
        ("town_lower_limit", "11.8 - 1.96 x 0.78"),
        ("town_upper_limit", "11.8 + 2 × 0.78"),
        ("foundry_lower", "25 × (1 − 0.0044 − 0.1307)³ ÷ 13"),
        ("foundry_upper", "26*(1-1/(9*26)+1.96/(3*sqrt(26)))^3/13"),
        ("ratio_at_35_44", "5.5"),
        ("ratio_at_35_44", "5.7"),
    ],
)
def test_a_sound_route_is_right(name, typed):
    assert judge(name, rs.typed(typed)).share == 1


@pytest.mark.parametrize(
    ("name", "typed", "mistake"),
    [
        ("variance_65_plus", "0.2 × 180 ÷ 16", "weight not squared"),
        ("variance_65_plus", "1.8", "people not squared"),
        ("town_standard_error", "0.604", "variance"),
        ("town_lower_limit", "11.8 − 1.96 × 0.604", "variance for the standard error"),
        ("foundry_lower", "16.17", "count's limit"),
        ("foundry_upper", "2.75", "one not added"),
        ("two_more_cases", "12", "added to the rate"),
        ("extra_at_35_44", "30", "deaths for rates"),
        ("extra_at_65_74", "158", "deaths for rates"),
    ],
)
def test_a_wrong_method_is_named(name, typed, mistake):
    verdict = judge(name, rs.typed(typed))
    assert (verdict.share, names_of(verdict)) == (0, {mistake})


def test_one_wrong_row_costs_points_once():
    own = {"variance_40_64": 0.48, "variance_65_plus": 0.45, "variance_in_all": 0.94}
    own |= {"town_standard_error": 0.97, "town_lower_limit": 9.9, "town_upper_limit": 13.7}
    shares = [judge(name, value, **own).share for name, value in own.items()]
    assert shares == [0, 1, 1, 1, 1, 1]


def test_no_wrong_method_lands_on_a_key():
    for name, kind in KINDS.items():
        if isinstance(kind, Number):
            assert all(mistake.may_pass for mistake, _ in kind.passing_mistakes()), name
