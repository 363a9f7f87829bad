import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

import ratestd_helpers as rs


@pytest.fixture
def towns():
    return rs.load("two_towns", "Seaview", "Millbrook")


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
        ({"standard": pd.DataFrame({"age": ["young"], "at_risk": [1]})}, "'young'"),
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


def test_the_worksheet_adds_up_to_the_rate(towns):
    sheet = rs.worksheet(towns, "pooled", by="population").groupby("population", sort=False)
    rates = sheet["expected"].sum() / sheet["standard"].sum() * 100_000
    assert list(rates) == pytest.approx(list(rs.direct_rate(towns, "pooled", by="population").rate))


def test_precision_weights_on_miami_and_alaska():
    table = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    rates = rs.direct_rate(table, "precision", by="population", per=1000)["rate"]
    assert list(rates.round(2)) == [3.04, 2.90]


def test_specific_rates_have_a_row_for_each_group_and_stratum(towns):
    result = rs.specific_rates(towns.drop(index=1), by="population", per=1000)
    assert list(result["rate"]) == pytest.approx([1, np.nan, 31, 2, 6, 42], nan_ok=True)
    assert [note[:13] for note in result["note"][:3]] == ["Fewer than 10", "No rate: ther", ""]
    assert result.loc[0, "upper"] == pytest.approx(chi2.ppf(0.975, 10) / 2 / 4)


@pytest.mark.parametrize(("events", "said"), [(9, "than 10"), (10, "than 20"), (19, "than 20")])
def test_too_few_events_are_noted(events, said):
    table = pd.DataFrame({"age": ["0-49", "50+"], "events": [4, events - 4], "at_risk": [900, 700]})
    for result in (rs.crude_rate(table), rs.direct_rate(table, "us2000"), rs.smr(table, "pooled")):
        assert said in result["note"][0]
    assert rs.direct_rate(table.assign(events=10), "us2000")["note"][0] == ""


@pytest.mark.parametrize("ci", ["gamma", "tiwari", "dobson"])
def test_no_events_still_give_an_upper_limit(towns, ci):
    result = rs.direct_rate(towns.assign(events=0), "pooled", by="population", ci=ci)
    assert list(result["lower"]) == [0, 0] and (result["upper"] > 0).all()


def test_cdc_rounding_sends_a_half_up():
    table = pd.DataFrame({"age": ["85+"], "events": [25], "at_risk": [10_000_000]})
    assert rs.direct_rate(table, "us2000", cdc_rounding=True)["rate"][0] == pytest.approx(0.3)


def test_the_callers_table_is_left_as_it_was(towns):
    table = towns.assign(events=[4.0, 24, 5, 30, 45, 105], at_risk=[4e3, 6e3, 0, 15e3, 7500, 2500])
    before = table.copy()
    rs.direct_rate(table, "pooled", by="population")
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("kind", ["category", "string", object])
def test_the_type_of_a_label_column_does_not_matter(towns, kind):
    typed = towns.astype({"age": kind, "population": kind, "events": "Int64"})
    for table in (typed, typed.set_axis([7] * 6)):
        result = rs.direct_rate(table, rs.load("two_towns", "Region"), by="population", per=1000)
        assert result["rate"][1] == pytest.approx(9.2)
