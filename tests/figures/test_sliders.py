"""Sliders start at the numbers just worked out, and their goals can be reached by dragging."""

import json

import pytest

import ratestd_helpers as rs
from ratestd_helpers.figures import Goal

OLD = ["65-74", "75-84", "85+"]
REACHED = "✓ Goal reached.</b> Learn &lt;this&gt;"


def goal(**when):
    return Goal("Do <this>", "Learn <this>", **when)


def states(**options):
    return rs.figures.structure_slider(rs.load("arizona_alaska_1960"), OLD, "old", **options)


def test_sliders_start_at_the_exact_shares_and_can_be_dragged_back():
    *_, label, slider, bars = states(totals=rs.load("arizona_alaska_1960_crude")).children
    at_start = bars.value
    assert "<b>7.77</b>" in at_start and "<b>5.81</b>" in at_start and "2.4%" in label.value
    slider.value = 5
    assert bars.value != at_start and "5%</b> (it started at 2.4%)" in label.value
    slider.value = 2
    assert bars.value == at_start


def test_a_slider_can_be_dragged_to_just_where_the_other_started():
    jobs = rs.load("occupations_ab", "Occupation A", "Occupation B")
    _, slider, _, _, bars = rs.figures.structure_slider(jobs, "50-59", "older").children
    slider.value = 17
    assert "They are equal." in bars.value


def test_a_goal_is_shown_and_its_lesson_waits_until_it_is_reached():
    box = states(goal=goal(higher="Alaska"))
    first, _, _, slider, bars = box.children
    assert "Goal:</b> Do &lt;this&gt;" in first.value and "Learn" not in bars.value
    slider.value = 10
    assert REACHED in bars.value
    assert json.loads(json.dumps(box.explorer))["goal"]["higher"] == "Alaska"


@pytest.mark.parametrize("when", [{"equal": True}, {"reaches": ("Population A", 12.3)}])
def test_one_whole_per_cent_is_near_enough(when):
    crossing = rs.load("young_old_crossing")
    _, slider, bars = rs.figures.weight_slider(
        crossing, "Young", "Young", goal=goal(**when)
    ).children
    reached = []
    for slider.value in range(101):
        reached.append(REACHED in bars.value)
    assert sum(reached) == 1


def test_the_baselines_slider_takes_a_goal():
    us = rs.load("us_mortality_1999_2023")
    box = rs.figures.baseline_slider(us, [2020], 2015, 2019, goal=goal(reaches=("2020", 450)))
    assert box.explorer["goal"]["reaches"] == ("2020", 450)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (goal, "exactly one"),
        (lambda: goal(higher="Alaska", equal=True), "exactly one"),
        (lambda: goal(reaches=7.77), "a name and a number"),
        (lambda: states(goal=goal(higher="Arizona")), "reached at the start"),
        (lambda: states(goal=goal(reaches=("Alaska", 5.81))), "reached at the start"),
        (lambda: states(goal=goal(reaches=("Alaska", 50)), most=20), "cannot be reached"),
        (lambda: states(goal=goal(higher="Utah")), "'Arizona' and 'Alaska'"),
        (lambda: states(goal=goal(equal=True), by=None), "One bar"),
        (lambda: states(totals=rs.load("arizona_alaska_1960_crude", "Alaska")), "do not agree"),
        (lambda: states(places=-1), "from 0 to 6"),
    ],
)
def test_what_cannot_work_is_refused(make, message):
    with pytest.raises(rs.RatestdError, match=message):
        make()


def test_a_bars_area_is_its_share_where_bands_of_age_are_unequal():
    alaska = rs.load("arizona_alaska_1960", "Alaska")
    bars = rs.figures.structures(alaska, "Ages").figure.axes[0].patches
    assert [bar.get_height() for bar in bars[:3]] == [1, 4, 10]
    shares = 100 * alaska["at_risk"] / alaska["at_risk"].sum()
    assert [bar.get_height() * bar.get_width() for bar in bars] == pytest.approx(list(shares))
    assert states().explorer["sliders"][0]["years"][:3] == [1, 4, 10]
