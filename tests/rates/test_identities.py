"""What must hold on every table. The codes are those of the course's concept map."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import ratestd_helpers as rs

SIZE, RATE = st.integers(1, 10**6), st.integers(1, 2000).map(lambda n: n / 10_000)
COLUMNS = ["size_a", "rate_a", "size_b", "rate_b", "standard"]
STRATA = st.lists(st.tuples(SIZE, RATE, SIZE, RATE, SIZE), min_size=1, max_size=8).map(
    lambda rows: pd.DataFrame(rows, columns=COLUMNS).assign(
        age=[f"{10 * n}-{10 * n + 9}" for n in range(len(rows))]
    )
)
FACTOR = st.floats(0.01, 100)


def group(strata, name):
    size = strata[f"size_{name}"]
    events = size * strata[f"rate_{name}"]
    return pd.DataFrame({"group": name, "age": strata["age"], "at_risk": size, "events": events})


def both(strata):
    return pd.concat([group(strata, "a"), group(strata, "b")], ignore_index=True)


def standard(strata, counts=None):
    counts = strata["standard"] if counts is None else counts
    return pd.DataFrame({"age": strata["age"], "at_risk": counts})


def rates(strata, counts=None):
    return list(rs.direct_rate(both(strata), standard(strata, counts), by="group", per=1)["rate"])


def ratio(strata, counts=None):
    return rs.rate_ratio(both(strata), standard(strata, counts), by="group", against="b").ratio[0]


def difference(strata):
    result = rs.rate_difference(both(strata), standard(strata), by="group", per=1, against="b")
    return result["difference"][0]


@given(STRATA)
def test_e1_on_its_own_weights_the_adjusted_rate_is_the_crude_rate(strata):
    crude = rs.crude_rate(group(strata, "a"), per=1)["rate"][0]
    assert rates(strata, strata["size_a"])[0] == pytest.approx(crude)


@given(STRATA, RATE)
def test_e2_one_rate_throughout_is_returned_by_every_weighting(strata, rate):
    assert rates(strata.assign(rate_a=rate))[0] == pytest.approx(rate)


@given(STRATA)
def test_e3_equal_specific_rates_give_equal_adjusted_rates(strata):
    a, b = rates(strata.assign(rate_a=strata["rate_b"]))
    assert a == pytest.approx(b)


@given(STRATA, FACTOR)
def test_e4_a_constant_ratio_is_the_ratio_on_every_standard(strata, factor):
    strata = strata.assign(rate_a=factor * strata["rate_b"])
    assert ratio(strata) == pytest.approx(factor)
    assert difference(strata) == pytest.approx((factor - 1) * rates(strata)[1], abs=1e-12)


@given(STRATA)
def test_e5_the_standard_moves_the_ratio_between_the_extreme_stratum_ratios(strata):
    ratios = strata["rate_a"] / strata["rate_b"]
    assert ratios.min() * (1 - 1e-9) <= ratio(strata) <= ratios.max() * (1 + 1e-9)
    for row in (ratios.idxmin(), ratios.idxmax()):
        assert ratio(strata, (strata.index == row) * 1) == pytest.approx(ratios[row])


@given(STRATA)
def test_e6_a_group_that_is_never_lower_is_never_ranked_lower(strata):
    a, b = rates(strata.assign(rate_a=np.maximum(strata["rate_a"], strata["rate_b"])))
    assert a >= b * (1 - 1e-12)


@given(STRATA)
def test_f3_the_contrasts_are_weighted_means_of_the_stratum_contrasts(strata):
    a, b, weight = strata["rate_a"], strata["rate_b"], strata["standard"]
    assert ratio(strata) == pytest.approx(np.average(a / b, weights=weight * b))
    assert difference(strata) == pytest.approx(np.average(a - b, weights=weight), abs=1e-12)


@given(STRATA)
def test_h4_the_smr_is_the_ratio_on_the_groups_own_weights(strata):
    smr = rs.smr(group(strata, "a"), group(strata, "b"))["smr"][0]
    assert smr == pytest.approx(ratio(strata, strata["size_a"]))


@given(STRATA, FACTOR, st.randoms(use_true_random=False))
def test_row_order_and_the_standards_scale_never_matter(strata, factor, random):
    def shuffled(table):
        return table.iloc[random.sample(range(len(table)), len(table))]

    def results(table, weights, reference):
        found = [
            rs.direct_rate(table, weights, by="group"),
            rs.rate_ratio(table, weights, by="group", against="b"),
            rs.smr(table, reference, by="group"),
        ]
        return pd.concat([each.sort_values("group") for each in found], ignore_index=True)

    table, reference = both(strata), group(strata, "b")
    # A sum that lands exactly on a threshold for "too few" may fall either side of it.
    assume(
        not np.isclose(table.groupby("group")["events"].sum().to_numpy()[:, None], [10, 20]).any()
    )
    scaled = standard(strata, strata["standard"] * factor)
    pd.testing.assert_frame_equal(
        results(table, standard(strata), reference),
        results(shuffled(table), shuffled(scaled), shuffled(reference)),
    )


@given(STRATA, st.sampled_from(["gamma", "tiwari", "dobson", "normal"]))
def test_the_interval_holds_the_rate(strata, ci):
    table = group(strata, "a").eval("events = events // 1 + 1")
    result = rs.direct_rate(table, standard(strata), ci=ci).iloc[0]
    assert 0 <= result["lower"] <= result["rate"] < result["upper"]
