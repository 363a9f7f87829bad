import numpy as np
import pytest

import ratestd_helpers as rs

US = rs.load("us_mortality_1999_2023")
STATES = rs.load("us_states_2019_2020").query("year == 2019")
MARKUP = r"<b>$\nonsense{$</b>"
THREE = US.query("year in (2017, 2018, 2019)").assign(place=MARKUP)
BY = ["place", "year"]
DRAWINGS = {
    "decomposition": lambda table: [rs.decompose(table, by=BY, against=2017)],
    "excess": lambda table: [rs.excess_events(table, US.query("year == 1999"), by=BY)],
    "funnel": lambda table: [rs.funnel(table, US.query("year == 1999"), by=BY)],
    "annual_change": lambda table: [table, "us2000"],
    "cumulative_risk": lambda table: [table],
    "years_lost": lambda table: [table],
}


def drawn(name, table):
    return getattr(rs.figures, name)(*DRAWINGS[name](table), MARKUP, by=BY)


@pytest.fixture(scope="module")
def league():
    return rs.funnel(STATES, "pooled", by="state", ages="15+", overdispersion=True, winsorize=0.2)


@pytest.mark.parametrize("name", DRAWINGS)
def test_labels_stay_text_and_inside_the_picture(name):
    picture = drawn(name, THREE)
    page = picture._repr_mimebundle_()["text/html"]
    assert "<b>" not in page and page.count("&lt;b&gt;") > 1
    box, (width, height) = picture.figure.get_tightbbox(), picture.figure.get_size_inches()
    assert box.x0 >= 0 and box.y0 >= 0 and box.x1 <= width and box.y1 <= height


@pytest.mark.parametrize("name", DRAWINGS)
def test_nothing_to_draw_is_explained(name):
    with pytest.raises(rs.RatestdError, match="No group has a figure"):
        drawn(name, THREE.assign(events=THREE["events"].where(THREE["age"] != "<1")))


@pytest.mark.parametrize("name", ["decomposition", "excess", "funnel"])
def test_a_table_in_place_of_a_result_is_explained(name):
    with pytest.raises(rs.RatestdError, match="draws a result of rs"):
        getattr(rs.figures, name)(US, "Title")


def test_too_many_lines_are_refused():
    with pytest.raises(rs.RatestdError, match="51 groups"):
        rs.figures.cumulative_risk(STATES, "Title", by="state")


def test_years_become_lines_and_places_become_rows():
    years = rs.figures.decomposition(rs.decompose(US, by="year", against=1999), "Title")
    assert years.figure.axes[0].get_xlabel() == "Year"
    parts = rs.decompose(STATES, by="state", against="Alaska", ages="15+")
    assert len(rs.figures.decomposition(parts, "Title").figure.axes[0].get_yticks()) == 50
    excess = rs.excess_events(US, US.query("year == 2019"), by="year")
    assert rs.figures.excess(excess, "Title").alt.startswith("Line chart")


@pytest.mark.parametrize("overdispersion", [None, False, "multiplicative"])
def test_the_funnels_lines_part_the_marks_as_their_positions_say(league, overdispersion):
    picture = rs.figures.funnel(league, "Title", label=[], overdispersion=overdispersion)
    options = {"by": "state", "ages": "15+", "overdispersion": overdispersion}
    right = league if overdispersion is None else rs.funnel(STATES, "pooled", **options)
    lines = picture.figure.axes[0].lines[:4]
    limits = [np.interp(right["expected"], *line.get_data()) for line in lines]
    above, below = (
        sum(right["smr"] > y for y in limits[::2]),
        sum(right["smr"] < y for y in limits[1::2]),
    )
    names = np.array(["below 99.8%", "below 95%", "within", "above 95%", "above 99.8%"])
    assert list(names[2 + above - below]) == list(right["position"])
    assert f"{(right['position'] == 'within').sum()} inside both limits" in picture.alt


def test_the_funnels_names_do_not_hide_one_another(league):
    crowded = ["Alaska", "Vermont", "Wyoming", "District of Columbia", "north dakota"]
    picture = rs.figures.funnel(league, "Title", label=crowded)
    picture.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in picture.figure.axes[0].texts if text.get_text()]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(crowded)
    with pytest.raises(rs.RatestdError, match="Did you mean 'Arizona'"):
        rs.figures.funnel(league, "Title", label="Arizonna")


def areas(bars):
    return [bar.get_height() * bar.get_width() for bar in bars]


def test_the_area_of_a_bar_of_years_lost_is_its_share():
    us = US.query("year == 2019")
    died, lost = rs.figures.years_lost(us, "Title").figure.axes[0].containers
    assert [bar.get_height() for bar in lost] == [1, 4, *[5] * 14]
    deaths = us["events"].to_numpy()[:16]
    years = deaths * (75 - np.array([0.5, 3, *np.arange(7.5, 75, 5)]))
    assert areas(died) == pytest.approx(100 * deaths / deaths.sum())
    assert areas(lost) == pytest.approx(100 * years / years.sum())


def test_the_area_of_an_age_groups_bar_is_its_excess():
    banded = US.assign(age_group=US["age"])
    now, before = (banded.query(f"year == {year}").assign(age="0+") for year in (2020, 2019))
    found = rs.excess_events(now, before, strata="age", by="age_group")
    (bars,) = rs.figures.excess(found[::-1], "Title").figure.axes[0].containers
    assert [bar.get_height() for bar in bars[:3]] == [1, 4, 5]
    assert areas(bars) == pytest.approx(list(found["excess"]))
