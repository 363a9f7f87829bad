import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chi2

import ratestd_helpers as rs

STRATA = st.lists(
    st.tuples(st.integers(0, 500), st.integers(1, 10**6), st.integers(1, 10**6)),
    min_size=1,
    max_size=8,
)


def tables(strata):
    table = pd.DataFrame(strata, columns=["events", "at_risk", "standard"])
    table["age"] = [f"band {row}" for row in table.index]
    return table, table.assign(at_risk=table["standard"])[["age", "at_risk"]]


@pytest.fixture
def towns():
    return rs.load("two_towns", "Seaview", "Millbrook")


@given(STRATA)
def test_on_its_own_weights_the_adjusted_rate_is_the_crude_rate(strata):
    table, _ = tables(strata)
    assert rs.direct_rate(table, table)["rate"][0] == pytest.approx(rs.crude_rate(table)["rate"][0])


@given(STRATA, st.integers(2, 1000))
def test_the_standards_size_and_order_do_not_matter(strata, factor):
    table, standard = tables(strata)
    other = standard.assign(at_risk=standard["at_risk"] * factor)[::-1]
    pd.testing.assert_frame_equal(rs.direct_rate(table, standard), rs.direct_rate(table, other))


@given(STRATA)
def test_the_interval_holds_the_rate(strata):
    result = rs.direct_rate(*tables(strata)).iloc[0]
    assert 0 <= result["lower"] <= result["rate"] < result["upper"]


def test_the_crude_interval_is_the_exact_poisson_one():
    result = rs.crude_rate(pd.DataFrame({"events": [7], "at_risk": [1000]}), per=1000).iloc[0]
    assert [result["lower"], result["upper"]] == pytest.approx(
        chi2.ppf([0.025, 0.975], [14, 16]) / 2
    )


def test_other_column_names_and_bases(towns):
    expected = rs.direct_rate(towns, "pooled", by="population")["rate"]
    renamed = towns.rename(columns={"events": "deaths", "at_risk": "people"})
    rates = towns.eval("per_1000 = events / at_risk * 1000").drop(columns="events")
    for result in (
        rs.direct_rate(renamed, "pooled", by="population", events="deaths", at_risk="people"),
        rs.direct_rate(rates, "pooled", by="population", rate="per_1000", rate_per=1000),
    ):
        assert list(result["rate"]) == pytest.approx(list(expected))


def test_events_win_over_a_rate(towns):
    assert rs.crude_rate(towns.assign(rate=0.5), "population", 1000)["rate"][0] == pytest.approx(
        16.9
    )


def test_rates_alone_give_no_interval_and_say_so():
    result = rs.direct_rate(rs.load("arizona_alaska_1960"), "us_1960_population", by="population")
    assert result["lower"].isna().all()
    assert result["note"].str.contains("No interval").all()


def test_a_rate_above_one_with_no_base_gets_a_note():
    table = pd.DataFrame({"rate": [12.5], "at_risk": [100]})
    assert "rate_per" in rs.crude_rate(table)["note"][0]
    assert "rate_per" not in rs.crude_rate(table, rate_per=1000)["note"][0]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda table: table.drop(index=2),
        lambda table: table.assign(events=[4, 24, np.nan, 30, 45, 105]),
        lambda table: table.assign(at_risk=[4000, 6000, 0, 15000, 7500, 2500]),
    ],
)
def test_a_missing_figure_is_never_read_as_zero(towns, spoil):
    result = rs.direct_rate(spoil(towns), rs.load("two_towns", "Region"), by="population", per=1000)
    assert np.isnan(result["rate"][0]) and "65+" in result["note"][0]
    assert result["rate"][1] == pytest.approx(9.2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"table": [1, 2]}, "must be a pandas DataFrame"),
        ({"strata": "agee"}, "Did you mean 'age'"),
        ({"standard": "poled"}, "Did you mean 'pooled'"),
        ({"standard": pd.DataFrame({"age": ["young"], "at_risk": [1]})}, "0-39"),
        ({"per": 0}, "per must be a number above 0"),
        ({"level": 95}, "level=0.95"),
        ({"ci": "wald"}, "gamma"),
        ({"by": "age"}, "both strata and by"),
        ({"events": "population"}, "holds 'Seaview'"),
    ],
)
def test_bad_input_is_named(towns, change, message):
    with pytest.raises(rs.RatestdError, match=message):
        rs.direct_rate(**{"table": towns, "standard": "pooled", **change})
