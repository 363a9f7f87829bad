import numpy as np
import pandas as pd
import pytest
from small_tables import as_rates, changed, invented, published

import ratestd_helpers as rs

LIMITS = ["apc", "lower", "upper"]


def test_joinpoints_straight_trends():
    table = published("apc_joinpoint_inputs")
    found = rs.trend(table, None, by="state", rate="adj_rate", se="adj_rate_se").set_index("state")
    right = published("apc_joinpoint_outputs").query("joinpoints == 0").set_index("state")
    assert len(right) == 6
    np.testing.assert_allclose(found.loc[right.index, LIMITS], right[LIMITS], atol=5e-4)


def test_counts_give_the_trend_of_their_direct_rates_in_any_order():
    table = invented(place=["A", "B"], year=[2000, 2001, 2005, 2012]).sample(frac=1, random_state=1)
    rates = rs.direct_rate(table, "us2000", by=["place", "year"], ci="normal")
    rates["se"] = rates["upper"] - rates["rate"]  # only their proportions matter
    found = rs.trend(table, "us2000", by="place").drop(columns="note")
    pd.testing.assert_frame_equal(found, rs.trend(rates, None, by="place").drop(columns="note"))
    own = rates[rates["place"] == found["place"][0]]
    line = np.polyfit(own["year"], np.log(own["rate"]), 1, w=own["rate"] / own["se"])
    assert found["apc"][0] == pytest.approx(100 * np.expm1(line[0]))
    ends = found.loc[0, ["start_rate", "end_rate"]]
    assert list(ends) == pytest.approx(np.exp(np.polyval(line, [2000, 2012])))


@pytest.mark.parametrize(
    ("times", "years"),
    [
        (["2000", "2001", "2007 (provisional)"], [0, 1, 7]),
        (["1990-1994", "1995-1999", "2000-2008"], [0, 5, 12]),
        (["1999/00", "2000/01", "2003/04"], [0, 1, 4]),
        (["2001-02", "2002-03", "2003-04"], [0, 1, 2]),
        (["2001-02", "2001-08", "2002-02"], [0, 0.496, 1]),
        (pd.to_datetime(["2000-01-01", "2001-01-01", "2005-01-01"]), [0, 1, 5]),
        (pd.period_range("2000", periods=3, freq="Y"), [0, 1, 2]),
    ],
)
def test_times_are_read_as_years(times, years):
    table = pd.DataFrame({"when": times, "rate": 1.1 ** np.array(years), "se": 1})
    assert rs.trend(table, None, time="when")["apc"][0] == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize("times", [["early", "late"], [202114, 202115]])
def test_times_that_are_not_years_are_refused(times):
    with pytest.raises(rs.RatestdError, match="cannot be read as a time"):
        rs.trend(invented(year=times), "us2000")


def test_each_group_that_has_no_trend_says_why():
    table = invented(place=[*"ABCDE"], year=[2000, 2001, 2002])
    table = changed(table, "place == 'B' and year == 2001", events=0)
    table = changed(table, "place == 'C' and year == 2002 and age == '<1'", events="Suppressed")
    table = table.query("not (place == 'D' and year > 2000 or place == 'E' and year == 2001)")
    found = rs.trend(table, "pooled", by="place")
    assert found[LIMITS].count(axis=1).tolist() == [3, 0, 0, 0, 1]
    said = ["in 2001, the rate is 0", "in 2002, row 64 (<1) has", "two times", "three times"]
    assert found["note"][0] == "" and all(map(str.__contains__, found["note"][1:], said))


def test_finished_rates_are_checked():
    table = pd.DataFrame({"place": np.repeat([*"ABCD"], 3), "year": [1, 2, 3] * 3 + [1, 1, 2]})
    table = table.assign(rate=[1, 2, 4, 1, "Unreliable", 4] + [1, 2, 4] * 2, se=1.0)
    table.loc[7, "se"] = 0
    found = rs.trend(table, None, by="place")
    assert found["apc"][0] == pytest.approx(100) and found["apc"][1:].isna().all()
    assert all(map(str.__contains__, found["note"][1:], ["rate is not", "se is not", "several"]))
    with pytest.raises(rs.RatestdError, match="give a standard"):
        rs.trend(invented(year=[1, 2]), None)


def test_rates_without_counts_weigh_the_same():
    table = invented(year=[2000, 2001, 2003, 2004])
    rates = rs.direct_rate(table, "us2000", by="year")
    slope = np.polyfit(rates["year"], np.log(rates["rate"]), 1)[0]
    for found in rs.trend(as_rates(table), "us2000", rate_per=1000), rs.trend(rates, None):
        assert found["apc"][0] == pytest.approx(100 * np.expm1(slope))
        assert "weigh the same" in found["note"][0]


def test_a_total_over_the_years_is_left_out_and_all_years_share_their_weights():
    table = invented(year=[2000, 2001, 2002])
    total = table.groupby("age", as_index=False).sum().assign(year="Total")
    found = rs.trend(pd.concat([table, total]), table[["year", "age", "at_risk"]])
    assert found["apc"][0] == pytest.approx(rs.trend(table, "pooled")["apc"][0])
    assert "were left out" in found["note"][0]
