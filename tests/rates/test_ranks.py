import numpy as np
import pandas as pd
import pytest
from scipy import stats

import ratestd_helpers as rs

RANKS = ["rank", "rank_lower", "rank_upper"]


@pytest.fixture(scope="module")
def states():
    return rs.load("us_states_2019_2020").query("year == 2019")


def towns(*events):
    return pd.DataFrame({"town": list("abc"), "age": "0+", "at_risk": 10_000, "events": events})


def test_the_rates_are_the_librarys_and_are_ranked_from_the_lowest(states):
    league = rs.league_table(states, "us2000", by="state", ages="15+", replays=1).set_index("state")
    adjusted = rs.direct_rate(states, "us2000", by="state", ages="15+").set_index("state")["rate"]
    crude = rs.crude_rate(states, by="state", ages="15+").set_index("state")["rate"]
    assert league["rate"].to_dict() == pytest.approx(adjusted.to_dict())
    assert league["crude"].to_dict() == pytest.approx(crude.to_dict())
    assert league["crude_rank"].to_dict() == crude.rank().to_dict()
    assert list(league.index) == list(adjusted.sort_values().index)
    assert list(league["rank"]) == list(range(1, 52))


@pytest.mark.parametrize("margin, worst", [(-0.03, 1), (0.03, 2)])
def test_a_range_opens_where_the_exact_chance_of_a_swap_passes_its_tail(margin, worst):
    swap = stats.skellam.sf(0, 100, 115)
    level = 1 - 2 * (swap - margin)
    league = rs.league_table(towns(100, 115, 400), "pooled", by="town", level=level, replays=4000)
    assert list(league.loc[0, RANKS]) == [1, 1, worst]
    assert list(league.loc[2, RANKS]) == [3, 3, 3]


def test_the_seed_alone_decides_the_ranges(states):
    first, again, other = (
        rs.league_table(states, "us2000", by="state", ages="15+", replays=50, seed=seed)[RANKS]
        for seed in (1, 1, 2)
    )
    assert first.equals(again) and not first.equals(other)


def test_a_group_with_a_withheld_count_has_no_rank_and_the_others_are_told(states):
    league = rs.league_table(states, "us2000", by="state", replays=20).set_index("state")
    assert league.loc["Alaska", ["crude", "crude_rank", *RANKS]].isna().all()
    assert "5-9" in league["note"]["Alaska"]
    assert "among the 40 of 51 groups" in league["note"]["Arizona"]
    assert league[["crude_rank", *RANKS]].max().max() == 40
    assert "of 40 groups" in rs.figures.rank_changes(league.reset_index(), "All ages").alt


def test_equal_rates_share_a_rank():
    assert list(rs.league_table(towns(50, 90, 50), "pooled", by="town")["rank"]) == [1, 1, 3]


@pytest.mark.parametrize(
    "table, options, words",
    [
        (towns(20, 30, 40)[:1], {"by": None}, "several groups"),
        (towns(*[np.nan] * 3).assign(rate=0.01), {}, "needs counts"),
        (towns(20, 30, 40), {"replays": 0}, "whole number"),
        (towns(20, 30, 40), {"seed": -1}, "whole number"),
        (towns(20, 30, 40), {"level": 95}, "level"),
    ],
)
def test_what_cannot_be_ranked_is_refused(table, options, words):
    with pytest.raises(rs.RatestdError, match=words):
        rs.league_table(table, "pooled", **{"by": "town", **options})


@pytest.mark.parametrize("draw", [rs.figures.rank_changes, rs.figures.rank_ranges])
def test_a_figure_refuses_an_unknown_group_and_another_result(draw):
    with pytest.raises(rs.RatestdError, match="No group called 'd'"):
        draw(rs.league_table(towns(20, 30, 40), "pooled", by="town"), "Towns", "d")
    with pytest.raises(rs.RatestdError, match="crude"):
        draw(rs.direct_rate(towns(20, 30, 40), "pooled", by="town"), "Towns")
