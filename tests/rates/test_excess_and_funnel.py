import numpy as np
import pandas as pd
import pytest
from small_tables import as_rates, changed, invented, published

import ratestd_helpers as rs

REFERENCE = pd.DataFrame({"age": ["0-99"], "rate": [0.001]})
VERDICTS = {
    "Not significant": "within",
    "High (0.025)": "above 95%",
    "High (0.001)": "above 99.8%",
    "Low (0.025)": "below 95%",
    "Low (0.001)": "below 99.8%",
}


def funnel_of(observed, expected, **options):
    table = pd.DataFrame(
        {"events": observed, "at_risk": np.multiply(expected, 1000), "age": "0-99"}
    )
    return rs.funnel(table.assign(place=range(len(table))), REFERENCE, by="place", **options)


def test_the_us_in_2020_against_2019():
    us = rs.load("us_mortality_1999_2023")
    after, before = us.query("year == 2020"), us.query("year == 2019")
    found, ratio = rs.excess_events(after, before).iloc[0], rs.smr(after, before).iloc[0]
    assert (found["observed"], round(found["expected"])) == (3_383_613, 2_901_134)
    excess = (ratio[["smr", "lower", "upper"]] - 1) * ratio["expected"]
    assert list(found[["excess", "lower", "upper"]]) == pytest.approx(list(excess))
    smd = excess / after["at_risk"].sum() * 100_000
    assert list(found[["smd", "smd_lower", "smd_upper"]]) == pytest.approx(list(smd))


def test_the_smd_is_a_difference_standardized_to_the_groups_own_people():
    table = invented(place=["A", "B"])
    own, other = (table.query(f"place == '{place}'") for place in "AB")
    gap = rs.rate_difference(table, own, by="place", against="B")["difference"][0]
    assert rs.excess_events(own, other)["smd"][0] == pytest.approx(gap)
    found = rs.excess_events(as_rates(own), as_rates(other), rate_per=1000).iloc[0]
    assert found["smd"] == pytest.approx(gap) and "No interval" in found["note"]
    total = rs.excess_events(own.drop(columns="events"), other, observed=own["events"].sum())
    assert total["smd"][0] == pytest.approx(gap)


def test_an_excess_needs_people_and_counts_but_no_expected_events():
    table = changed(invented(place=[*"ABC"]), "place == 'B'", events=0, at_risk=0)
    table = changed(table, "place == 'C' and age == '<1'", events="Suppressed")
    found = rs.excess_events(table, invented().assign(events=0), by="place")
    assert found["excess"][0] == found["observed"][0] > 0 and found["note"][0] == ""
    assert found.loc[1:, "excess":"smd_upper"].isna().all(axis=None)
    assert "nobody is at risk" in found["note"][1] and "'Suppressed'" in found["note"][2]


def test_phes_verdicts():
    right = published("funnel_verdicts_phe")
    found = funnel_of(right["observed"], right["expected"])
    assert len(right) == 300 and list(found["position"]) == list(right["verdict"].map(VERDICTS))


@pytest.mark.parametrize(
    ("limit", "smaller", "larger"),
    [
        ("lower_95", "within", "below 95%"),
        ("lower_998", "below 95%", "below 99.8%"),
        ("upper_95", "above 95%", "within"),
        ("upper_998", "above 99.8%", "above 95%"),
    ],
)
def test_the_position_changes_at_phes_limits(limit, smaller, larger):
    right = published("funnel_limits_phe")
    for nudge, position in [(1 - 1e-4, smaller), (1 + 1e-4, larger)]:
        found = funnel_of(right["observed"], right[f"expected_at_{limit}"] * nudge)
        assert list(found["position"]) == [position] * 100


def test_most_states_lie_outside_and_keep_their_smrs():
    states = rs.load("us_states_2019_2020").query("year == 2019")
    found = rs.funnel(states, "pooled", by="state", ages="15+")
    assert found["position"].str.endswith("99.8%").sum() == 39
    ratios = rs.smr(states, "pooled", by="state", ages="15+")
    pd.testing.assert_frame_equal(found.drop(columns="position"), ratios)
    every_age = rs.funnel(states, "pooled", by="state").set_index("state")
    withheld = states["events"].isna().groupby(states["state"]).any()
    assert withheld.any() and every_age["position"].isna().equals(withheld[every_age.index])


def test_no_events_lie_below_only_where_enough_were_expected():
    found = funnel_of([0, 0, 0, 0], [3.6, 3.7, 7, 0])
    assert list(found["position"][:3]) == ["within", "below 95%", "below 99.8%"]
    assert pd.isna(found["position"][3]) and "no events are expected" in found["note"][3]


def test_overdispersion_by_hand():
    observed, expected = [70, 100, 130, 150], [100] * 4  # z is -3, 0, 3 and 5
    found = funnel_of(observed, expected, overdispersion="additive", winsorize=0)
    assert list(found["z"]) == pytest.approx([-3, 0, 3, 5])
    assert found["phi"][0] == pytest.approx(43 / 4)
    assert found["tau"][0] ** 2 == pytest.approx((43 - 3) / (400 - 100))
    pulled_in = funnel_of(observed, expected, overdispersion="multiplicative", winsorize=1 / 3)
    assert pulled_in["phi"][0] == pytest.approx(18 / 4) and "tau" not in pulled_in
    assert list(pulled_in["position"]) == ["within"] * 3 + ["above 95%"]


@pytest.mark.parametrize("model", ["additive", "multiplicative"])
def test_widened_limits_hold_the_groups_that_they_should(model):
    random = np.random.default_rng(1)
    expected = random.uniform(500, 5000, 4000)
    spread = 0.1 if model == "additive" else 3 / np.sqrt(expected)
    observed = random.poisson(expected * random.normal(1, spread, len(expected)).clip(0))
    assert (funnel_of(observed, expected)["position"] == "within").mean() < 0.6
    found = funnel_of(observed, expected, overdispersion=model, winsorize=0)
    assert (found["position"] == "within").mean() == pytest.approx(0.95, abs=0.01)


def test_limits_are_never_narrowed():
    for observed in [[100] * 9 + [115], [200, 50]]:
        expected = [100] * len(observed)
        found = funnel_of(observed, expected, overdispersion="multiplicative")
        assert found["position"].equals(funnel_of(observed, expected)["position"])
        assert "not widened" in found["note"][0]


@pytest.mark.parametrize("option", [{"overdispersion": "yes"}, {"winsorize": 10}])
def test_a_wrong_option_is_named(option):
    with pytest.raises(rs.RatestdError, match=next(iter(option))):
        funnel_of([1], [1], **option)
