import numpy as np
import pandas as pd
import pytest

import ratestd_helpers as rs

US = rs.load("miami_alaska_us_1970", "US")
CITIES = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
DENMARK = rs.load("denmark_mortality").query("year in (1974, 2012)")


def two(events_a, events_b, at_risk=100_000):
    ages = [f"band {n}" for n in range(len(events_a))]
    groups = [("A", events_a), ("B", events_b)]
    return pd.concat(
        pd.DataFrame({"g": g, "age": ages, "events": events, "at_risk": at_risk})
        for g, events in groups
    )


def test_miami_against_alaska():
    ratio = rs.rate_ratio(CITIES, US, by="population", against="Alaska")
    gap = rs.rate_difference(CITIES, US, by="population", per=1000, against="alaska")
    assert list(ratio["ratio"].round(3)) == [1.032, 1]
    assert list(gap["difference"].round(3)) == [0.214, 0]
    assert np.isnan(ratio["lower"][1]) and "compared with this group" in ratio["note"][1]


@pytest.mark.parametrize("against", [1974, "1974", {"year": 1974}])
def test_the_comparison_is_made_within_the_other_group_columns(against):
    by = ["sex", "year"]
    rates = rs.direct_rate(DENMARK, "esp2013", by=by).set_index(by)["rate"]
    ratios = rs.rate_ratio(DENMARK, "esp2013", by=by, against=against).set_index(by)["ratio"]
    for sex in ("Male", "Female"):
        assert ratios[sex, 2012] == pytest.approx(rates[sex, 2012] / rates[sex, 1974])


def test_a_whole_group_can_be_named():
    result = rs.rate_ratio(DENMARK, "esp2013", by=["sex", "year"], against=("Female", 2012))
    assert list(result["ratio"] > 1) == [True, True, True, False]


def test_groups_that_are_compared_share_weights_even_if_the_standard_is_split():
    table = DENMARK.query("year == 2012")
    split, whole = (
        rs.rate_ratio(table, standard, by="sex", against="Female") for standard in (table, "pooled")
    )
    assert list(split["ratio"]) == pytest.approx(list(whole["ratio"]))


@pytest.mark.parametrize("measure", [rs.rate_ratio, rs.rate_difference])
def test_rates_that_cross_by_more_than_chance_are_named(measure):
    note = measure(two([200, 100], [100, 200]), "pooled", by="g", against="B")["note"][0]
    assert "higher than B in band 0, lower in band 1" in note
    assert measure(two([22, 18], [18, 22]), "pooled", by="g", against="B")["note"][0] == ""
    doctors = measure(rs.load("british_doctors"), "pooled", by="population", against="Non-smokers")
    assert "cross" not in doctors["note"][1]


@pytest.mark.parametrize("strata", [2, 5, 19])
def test_chance_alone_raises_the_crossing_warning_once_in_twenty_at_worst(strata):
    """The worst case: one stratum is far higher, and all the others are truly equal."""
    random, trials = np.random.default_rng(1), 4000
    table = pd.MultiIndex.from_product(
        [range(trials), ["A", "B"], range(strata)], names=["trial", "g", "band"]
    ).to_frame(index=False)
    mean = np.where((table["g"] == "A") & (table["band"] == 0), 400, 40)
    table = table.assign(events=random.poisson(mean), at_risk=1000)
    result = rs.rate_ratio(table, "pooled", "band", ["trial", "g"], against="B")
    assert 0.03 < result["note"].str.contains("cross").sum() / trials < 0.065


def test_rates_of_zero():
    row = rs.rate_ratio(two([0, 0], [30, 40]), "pooled", by="g", against="B").iloc[0]
    assert (row["ratio"], row["lower"]) == (0, 0) and 0 < row["upper"] < 1
    row = rs.rate_ratio(two([0, 0], [30, 40]), "pooled", "age", "g", "lognormal", against="B")
    assert np.isnan(row["upper"][0]) and 'ci="f"' in row["note"][0]
    row = rs.rate_ratio(two([30, 40], [0, 0]), "pooled", by="g", against="B").iloc[0]
    assert np.isnan(row["ratio"]) and "the rate for B is 0" in row["note"]


def test_rates_alone_give_a_ratio_and_no_interval():
    states = rs.load("arizona_alaska_1960")
    row = rs.rate_ratio(states, "us_1960_population", by="population", against="Alaska").iloc[0]
    assert row["ratio"] == pytest.approx(9.32176 / 10.55963, rel=1e-5)
    assert np.isnan(row["lower"]) and "No interval" in row["note"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"by": "population", "against": "Alaskaa"}, "Did you mean 'Alaska'"),
        ({"against": "Alaska"}, "by="),
        ({"by": "population", "against": {"state": "Alaska"}}, "among by"),
        ({"by": "population", "against": "Alaska", "ci": "gamma"}, "'f' or 'lognormal'"),
    ],
)
def test_bad_input_is_named(options, said):
    with pytest.raises(rs.RatestdError, match=said):
        rs.rate_ratio(CITIES, US, **options)


def test_the_precision_weighted_ratio_is_mantel_and_haenszels():
    doctors = rs.load("british_doctors")
    (x0, n0), (x1, n1) = (
        rs.load("british_doctors", name)[["events", "at_risk"]].to_numpy().T
        for name in ("Non-smokers", "Smokers")
    )
    found = rs.rate_ratio(doctors, "precision", by="population", against="Non-smokers")["ratio"][1]
    assert found == pytest.approx((x1 * n0 / (n1 + n0)).sum() / (x0 * n1 / (n1 + n0)).sum())
    assert found == pytest.approx(1.42468, abs=5e-6)
