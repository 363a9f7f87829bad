"""The pictures of the indirect method, and the labels of the gap chart."""

import pytest

import ratestd_helpers as rs

CITIES = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
US = rs.load("miami_alaska_us_1970", "US")


@pytest.mark.parametrize(
    ("joins", "aged", "leaves", "width", "pieces"),
    [
        (1962, 28, 1971, 10, ["2 years", "6 years", "1 year"]),
        (1966, 23, 1978, 10, ["4 years", "3 years", "5 years"]),
        (1965, 25, 1980, 10, ["5 years", "10 years"]),  # through a corner, to the very edge
        (2001, 0, 2007, 5, ["4 years", "1 year", "1 year"]),
    ],
)
def test_a_lexis_line_is_cut_at_each_new_age_group_and_period(joins, aged, leaves, width, pieces):
    picture = rs.figures.lexis("A life", joins, aged, leaves, width=width)
    (panel,) = picture.figure.axes
    assert [text.get_text() for text in panel.texts] == [*pieces, "joins", "leaves"]
    assert panel.get_xlim()[1] >= leaves and panel.get_ylim()[1] >= aged + leaves - joins


def test_a_lexis_diagram_names_each_stratum_in_its_alt_text():
    picture = rs.figures.lexis("A life", 1962, 28, 1971, died=True)
    assert "dies in 1971" in picture.alt
    assert picture.alt.endswith("1 year at ages 30-39 in 1970-1979.")


@pytest.mark.parametrize("life", [(1970, 20, 1970), (1970, -1, 1980)])
def test_an_impossible_life_is_refused(life):
    with pytest.raises(rs.RatestdError, match="must leave after joining"):
        rs.figures.lexis("A life", *life)


def test_the_indirect_method_borrows_the_rates_and_keeps_the_people():
    picture = rs.figures.borrowing("Two methods", "Miami", "the nation")
    assert "Indirect: rates of the nation times people of Miami" in picture.alt
    borrowed = [t.get_text() for t in picture.figure.axes[0].texts if "borrowed" in t.get_text()]
    assert [words.split()[0] for words in borrowed] == ["People", "Rates"]


def test_the_bars_add_up_to_each_groups_observed_and_expected_deaths():
    picture = rs.figures.observed_and_expected(CITIES, US, "Fewer than expected")
    totals = rs.smr(CITIES, US, by="population").itertuples()
    for panel, group in zip(picture.figure.axes, totals, strict=True):
        drawn = [sum(bar.get_width() for bar in bars) for bars in panel.containers]
        assert drawn == pytest.approx([group.observed, group.expected])
    assert "65+, 81 against 103" in picture.alt and picture.png


def test_the_bars_need_deaths_by_stratum():
    yard, nation = (rs.load("shipyard", name) for name in ("Shipyard", "Nation"))
    with pytest.raises(rs.RatestdError, match="deaths in each stratum"):
        rs.figures.observed_and_expected(yard, nation, "No ages at death")


@pytest.mark.parametrize(
    ("moved", "labels"),
    [
        (["<15", "15-24"], {"Miami is higher": "left", "Alaska is higher": "right"}),
        (["25-44", "45-64", "65+"], {"Miami is higher": "right", "Alaska is higher": "left"}),
        (["65+"], {"Miami is higher": "left"}),
    ],
)
def test_the_gap_chart_names_a_group_only_where_it_is_the_higher(moved, labels):
    (panel,) = rs.figures.weight_gap(CITIES, moved, "Share", "The gap", US).figure.axes
    assert {text.get_text(): text.get_horizontalalignment() for text in panel.texts} == labels
