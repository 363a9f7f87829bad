"""The cumulative rate and years of life lost, which both end at an age."""

import numpy as np
import pandas as pd
import pytest
from small_tables import AGES, as_rates, changed, invented, published

import ratestd_helpers as rs

LIMITS = ["rate", "lower", "upper"]
WIDTHS = [1, 4, 10, 30, 20, 10]
LOST = np.array([74.5, 72, 65, 45, 20, 5])
each_measure = pytest.mark.parametrize("measure", [rs.cumulative_rate, rs.years_lost])


def test_iarcs_stomach_cancer_in_denmark():
    found = rs.cumulative_rate(published("cumulative_denmark_stomach")).iloc[0]
    assert found["rate"] == pytest.approx(1.04101, abs=5e-6) and found["note"] == ""
    risks = 100 * (1 - np.exp(-found[LIMITS].to_numpy(float) / 100))
    assert list(found[["risk", "risk_lower", "risk_upper"]]) == pytest.approx(risks)


@pytest.mark.parametrize("ci", ["gamma", "tiwari", "dobson", "normal"])
def test_both_are_multiples_of_a_direct_rate(ci):
    table = invented()

    def weighted(weights, per):
        standard = dict(zip(AGES, weights, strict=False))
        return rs.direct_rate(table[:6], standard, per=per * sum(weights), ci=ci)[LIMITS]

    np.testing.assert_allclose(rs.cumulative_rate(table, ci=ci)[LIMITS], weighted(WIDTHS, 100))
    standard = invented(2)
    for people, named in [(table, None), (standard, standard)]:
        shares = people["at_risk"][:6] / people["at_risk"][:6].sum()
        found = rs.years_lost(table, standard=named, ci=ci)
        np.testing.assert_allclose(found[LIMITS], weighted(LOST * shares, 100_000))
        assert (found["years"][0], found["note"][0]) == (LOST @ table["events"][:6], "")


def test_single_years():
    table = invented(ages=range(101)).assign(events=10, at_risk=10_000)
    assert rs.cumulative_rate(table, upto=69)["rate"][0] == pytest.approx(7)
    for standard in (None, "us2000"):  # merging to fit a standard must not move any death
        assert rs.years_lost(table, 70, standard)["years"][0] == 10 * 70**2 / 2
    with pytest.raises(rs.RatestdError, match=r"standard's band '85\+'"):
        rs.years_lost(table, 100, "us2000")


def test_a_death_keeps_its_own_band_when_bands_are_merged():
    table = changed(invented(), "age != '<1'", events=0)
    found = rs.years_lost(table, standard={"0-4": 1, "5-74": 3}, per=1)
    young = table["events"][0] * 74.5 / table["at_risk"][:2].sum()
    assert found["rate"][0] == pytest.approx(young / 4)


@each_measure
def test_age_crossed_with_sex_counts_each_year_once(measure):
    table = changed(invented(sex=["F", "M"]), "sex == 'M' and age == '<1'", events=0, at_risk=0)
    summed = table.groupby("age", as_index=False)[["events", "at_risk"]].sum()
    found = measure(table, strata=["sex", "age"])
    np.testing.assert_allclose(found[LIMITS], measure(summed)[LIMITS])
    withheld = changed(table, "sex == 'M' and age == '<1'", events="Suppressed")
    assert np.isnan(measure(withheld, strata=["sex", "age"])["rate"][0])


@each_measure
def test_rates_in_place_of_counts(measure):
    table, options = invented(), {"standard": invented(2)} if measure is rs.years_lost else {}
    for rates in as_rates(table), as_rates(table).drop(columns="at_risk"):
        found = measure(rates, rate_per=1000, **options).iloc[0]
        assert found["rate"] == pytest.approx(measure(table, **options)["rate"][0])
        assert np.isnan(found["upper"]) and "No interval" in found["note"]


def test_deaths_alone_give_the_years():
    found = rs.years_lost(invented().drop(columns="at_risk")).iloc[0]
    assert found["years"] == rs.years_lost(invented())["years"][0]
    assert np.isnan(found["rate"]) and found["note"] == "No rate: that needs a column 'at_risk'."


@each_measure
def test_each_bad_group_keeps_its_place_and_says_why(measure):
    table = invented(place=[*"ABCDEF"])
    table = table.query("not (place == 'A' and age < '75' or place == 'A' and age == '<1')")
    table = table.query("not (place == 'B' and age == '5-14' or place == 'C' and age == '75-84')")
    table = changed(table, "place == 'C' and age == '65-74'", age="65-84")
    table = changed(table, "place == 'D' and age == '1-4'", events="Suppressed")
    table = changed(table, "place == 'E' and age == '85+'", events="Suppressed")
    found = measure(table, by="place")
    assert list(found["place"]) == [*"ABCDEF"]
    assert found[:4].drop(columns=["place", "note"]).isna().all(axis=None)
    said = ["young enough", "no row for 5-14", "inside the band '65-84'", "'Suppressed'"]
    assert all(map(str.__contains__, found["note"], said))
    sound = measure(invented(place=[*"ABCDEF"]), by="place")
    pd.testing.assert_frame_equal(found[4:], sound[4:])


@each_measure
@pytest.mark.parametrize(("ages", "covered"), [("15+", "15-74"), ("0-64", "0-64")])
def test_fewer_ages_than_were_asked_for_are_noted(measure, ages, covered):
    assert measure(invented(), ages=ages)["note"][0] == f"Covers ages {covered} only."


@pytest.mark.parametrize(
    ("measure", "ages", "options", "said"),
    [
        (rs.cumulative_rate, AGES, {"upto": 75}, "say upto=74 or upto=84"),
        (rs.years_lost, AGES, {"limit": 70}, "say limit=65 or limit=75"),
        (rs.cumulative_rate, AGES, {"upto": 99}, "no end. .* say upto=84"),
        (rs.years_lost, AGES, {"limit": 90}, "no end. .* say limit=85"),
        (rs.cumulative_rate, AGES, {"upto": 74.5}, "upto is an age"),
        (rs.years_lost, AGES, {"limit": "75"}, "limit is an age"),
        (rs.years_lost, AGES[6:], {}, "no row is young enough"),
        (rs.cumulative_rate, ["0-4", "15-74"], {}, "no figures for ages 5-14"),
        (rs.cumulative_rate, [0, 5, 10], {}, "If 0 stands for 0-4"),
        (rs.years_lost, ["0-5", "5-74"], {}, "overlap"),
        (rs.years_lost, ["young", "old"], {}, "cannot be read as ages"),
        (rs.cumulative_rate, AGES, {"strata": "sex"}, "needs ages"),
    ],
)
def test_ages_that_do_not_suit_are_refused(measure, ages, options, said):
    with pytest.raises(rs.RatestdError, match=said):
        measure(invented(ages=ages, sex=["F"]), **options)


def test_codes_for_bands_are_not_taken_for_years():
    table = published("cumulative_denmark_stomach").assign(age=range(1, 19))
    with pytest.raises(rs.RatestdError, match="codes for bands"):
        rs.cumulative_rate(table)
