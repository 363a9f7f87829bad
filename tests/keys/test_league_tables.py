"""Unit 11's methods by hand agree with the library, and its keys with what the notebook shows."""

import json
import re

import pandas as pd
import pytest

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.keys import practice_problems as practice
from ratestd_helpers.marking import Status
from ratestd_helpers.materials import EXTENSION

UNIT = "11-league-tables"
POSITIONS = ["below 99.8%", "below 95%", "within", "above 95%", "above 99.8%"]


def place(choice):
    return POSITIONS[[option.right for option in choice.options].index(True)]


def test_a_place_by_hand_is_the_place_by_exact_limits():
    problems = [practice.problem("funnel", version) for version in range(40)]
    counts = [re.findall(r"\d[\d,]*", each.wording.replace(",", ""))[:2] for each in problems]
    table = pd.DataFrame(counts, columns=["events", "at_risk"]).astype(int).assign(age="0+")
    table = table.assign(county=table.index, at_risk=table["at_risk"] * 100)
    exact = rs.funnel(table, pd.DataFrame({"age": ["0+"], "rate": [0.01]}), by="county")
    assert [place(each.question.answers["my_place"]) for each in problems] == [*exact["position"]]
    assert set(exact["position"]) == set(POSITIONS)


def test_false_alarms_may_be_counted_from_either_kind_of_inner_limit():
    alarms = keys.paper(UNIT).kinds["false_alarms"]
    assert [n for n in range(30) if alarms.judge(n).status is Status.RIGHT] == [18, 20]


def test_the_bounds_are_the_crude_rates_of_the_filled_table():
    states, kinds = rs.load("us_states_2019_2020"), keys.paper(UNIT).kinds
    for name, state, year, filled in [
        ("alaska_children_least", "Alaska", 2019, 0),
        ("alaska_children_most", "Alaska", 2019, 9),
        ("hampshire_children", "New Hampshire", 2020, 9),
    ]:
        rows = states[(states["state"] == state) & (states["year"] == year)].fillna(filled)
        assert kinds[name].key == pytest.approx(rs.crude_rate(rows, ages="1-14")["rate"][0])


def test_the_key_to_the_replays_fits_the_table_that_the_lesson_view_shows():
    cells = json.loads((EXTENSION / "units" / f"{UNIT}.json").read_text(encoding="utf-8"))["cells"]
    (html,) = [cell["outputs"][0]["html"] for code, cell in cells.items() if ".replays(" in code]
    rows = [re.findall(r">(\d+)</td>", row) for row in html.split("<tbody>")[1].split("</tr>")[:-1]]
    alaska, kinds = pd.DataFrame(rows).astype(int).rank().loc[0], keys.paper(UNIT).kinds
    assert kinds["alaska_best_rank"].key == alaska.min()
    assert kinds["alaska_worst_rank"].key == alaska.max()


def test_what_the_choices_say_of_the_ranges_is_so():
    states = rs.load("us_states_2019_2020")
    league, later = (
        rs.league_table(rows, "us2000", by="state", ages="15+").set_index("state")
        for _, rows in states.groupby("year")
    )
    best, worst = league["rank_lower"], league["rank_upper"]
    assert worst["Hawaii"] == 1 and best.iloc[-1] < len(league)
    three = states.query("year == 2019 and state in ['Alaska', 'Arizona', 'Maryland']")
    ratios = rs.rate_ratio(three, "us2000", by="state", against="Alaska", ages="15+")
    _, arizona, maryland = ratios.itertuples()
    assert arizona.upper < 1 and maryland.lower < 1 < maryland.upper
    assert worst["Alaska"] <= len(league) - 10 and best["Alaska"] > 10
    assert later["rank_upper"]["Alaska"] >= best["Alaska"]
    rise = later["rate"] - league["rate"]
    assert 0 < rise["Alaska"] < rise.median()
