import numpy as np
import pandas as pd
import pytest

import ratestd_helpers as rs

JOBS = rs.load("occupations_ab", "Occupation A", "Occupation B")
REFERENCE = rs.load("occupations_ab", "Standard")
PEOPLE = JOBS[["population", "age", "at_risk"]]
TOTALS = {"Occupation A": 22, "Occupation B": 14}


def test_the_two_occupations():
    result = rs.smr(JOBS, REFERENCE, by="population")
    assert list(result) == ["population", "observed", "expected", "smr", "lower", "upper", "note"]
    assert list(result["smr"]) == pytest.approx([1.375, 1.75])
    assert list(result.loc[0, ["lower", "upper"]]) == pytest.approx([0.86, 2.08], abs=0.005)
    sheet = rs.expected_events(JOBS, REFERENCE, by="population")
    assert list(sheet["expected"]) == pytest.approx([1, 15, 5, 3])


@pytest.mark.parametrize(
    ("table", "observed"),
    [
        (PEOPLE, TOTALS),
        (PEOPLE, pd.Series(TOTALS)),
        (PEOPLE.assign(total=[22, 22, 14, np.nan]), "total"),
        (
            pd.concat(
                [PEOPLE, pd.DataFrame({"population": [*TOTALS], "age": "All", "events": [22, 14]})]
            ),
            None,
        ),
    ],
)
def test_ways_to_give_a_total_count_alone(table, observed):
    found = rs.smr(table, REFERENCE, by="population", observed=observed)
    right = rs.smr(JOBS, REFERENCE, by="population")
    pd.testing.assert_frame_equal(found.drop(columns="note"), right.drop(columns="note"))


def test_person_years_by_age_and_period_against_rates_alone():
    table = rs.load("textile_workers")
    workers = table["population"] == "Textile workers"
    assert rs.smr(table[workers], table[~workers], ["age", "period"]).smr[0] == pytest.approx(8 / 7)
    with pytest.raises(rs.RatestdError, match="needs its numbers at risk"):
        rs.smr(table[workers], table[~workers], "age")
    with pytest.raises(rs.RatestdError, match="crude rate"):
        rs.indirect_rate(table[workers], table[~workers], ["age", "period"])


def test_the_indirect_rates_of_miami_and_alaska():
    table, us = rs.load("miami_alaska_us_1970"), rs.load("miami_alaska_us_1970", "US")
    result = rs.indirect_rate(table, us, by="population", per=1000)
    assert list(result["rate"].round(2)) == [6.84, 7.31, 8.13]


def test_a_reference_on_another_base():
    reference = pd.DataFrame({"age": ["40 to 49", "50 to 59"], "rate": [1, 3]})
    assert rs.smr(JOBS, reference, by="population", rate_per=1000).smr[0] == pytest.approx(1.375)
    assert "rate_per" in rs.smr(JOBS, reference, by="population")["note"][0]


def test_a_reference_split_by_sex_and_finer_than_the_table():
    denmark = rs.load("denmark_mortality").query("year == 2000")
    infants = denmark["age"].isin(["<1", "1-4"])
    table = denmark.assign(age=denmark["age"].mask(infants, "0-4"))
    table = table.groupby(["sex", "age"], as_index=False)[["events", "at_risk"]].sum()
    assert list(rs.smr(table, denmark, by="sex")["smr"]) == pytest.approx([1, 1])


def test_on_the_pooled_reference_expected_adds_up_to_observed():
    result = rs.smr(JOBS.assign(events=[9, 20, 10, 4]), "pooled", by="population")
    assert result["expected"].sum() == pytest.approx(43) and result["smr"][0] > 1


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"reference": "us2000"}, "lends its rates"),
        ({"reference": rs.load("us2000")}, "reference has neither"),
        ({"table": PEOPLE}, "observed=22"),
        ({"observed": 22}, "a total for each"),
        ({"observed": "at_risk"}, "differs within a group"),
        ({"observed": {"Occupation A": -1}}, "from 0 up"),
        ({"ci": "gamma"}, "'exact', 'byar' or 'none'"),
    ],
)
def test_bad_input_is_named(options, said):
    with pytest.raises(rs.RatestdError, match=said):
        rs.smr(**{"table": JOBS, "reference": REFERENCE, "by": "population", **options})
