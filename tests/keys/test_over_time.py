"""Unit 10's sums by hand agree with the library, and their slips are named."""

import pytest

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring import lifetimes, over_time
from ratestd_helpers.keys import practice_problems as practice
from ratestd_helpers.marking import Status

US = rs.load("us_mortality_1999_2023")
PAPER = keys.paper("10-rates-over-time")


def mark(question, **typed):
    return PAPER.mark(PAPER.find(question), {name: rs.typed(x) for name, x in typed.items()})


def test_each_worksheet_comes_to_the_librarys_figure():
    ends = over_time.widened(US.query("year in [1999, 2019]"), ["0-64", "65+"])
    parts = rs.decompose(ends, by="year", against=1999).iloc[1]
    women = rs.load("us_cancer_incidence_1999_2016").query("year == 2016 and sex == 'Female'")
    cancer = rs.cumulative_rate(women).iloc[0]
    excess = rs.excess_events(US.query("year == 2020"), US.query("year == 2019"))
    injuries = rs.load("two_causes").query("cause == 'Injuries'")
    library = {
        "us_ageing_part": parts["composition"],
        "us_risk_part": parts["rates"],
        "us_excess": excess["excess"][0],
        "cancer_cumulative_rate": cancer["rate"],
        "cancer_risk": cancer["risk"],
        "injury_years_lost": rs.years_lost(injuries)["years"][0],
    }
    # The worksheets have wide bands and rounded rates.
    assert {name: PAPER.kinds[name].key for name in library} == pytest.approx(library, rel=0.005)


@pytest.mark.parametrize(
    ("name", "typed", "mistake"),
    [
        ("us_old_ageing_part", "0.04 × 3917", "last year's rate"),
        ("us_old_ageing_part", "0.165*4541", "share for its change"),
        ("first_decade_change", "((746.9/875.4)^1/10-1)*100", "power without brackets"),
        ("us_ageing_part", "181.6", "one row only"),
        ("us_old_rate_change", "5165 - 3917", "order reversed"),
        ("first_decade_change", "(746.9 / 875.4 - 1) × 100 / 10", "divided by the years"),
        ("second_decade_change", "0.43", "wrong sign"),
        ("us_excess", "1.166", "the SMR"),
        ("cancer_band_years", "54 - 40", "one year short"),
        ("cancer_risk", "70.2", "share spared"),
        ("injury_years_lost", "30 × 50.5 + 24 × 30.5 + 16 × 10.5", "midpoint too low"),
        ("valley_excess", "804 - 620", "baseline's count"),
        ("valley_excess", "804 - 60000 × 0.0124", "baseline's crude rate"),
    ],
)
def test_a_slip_is_named(name, typed, mistake):
    question = next(each for each in PAPER.questions if name in each.answers)
    verdict = mark(question.id, **{name: typed}).verdicts[name]
    assert [reason.name for reason in verdict.reasons] == [mistake]


def test_a_slip_in_a_worksheet_costs_only_its_own_point():
    found = mark(
        "us_risk",
        us_old_rate_change="1248",
        us_old_mean_share="0.145",
        us_old_risk_part="1248 × 0.145",
        us_risk_part="22.2 + 181",
    )
    assert found.points == 3 and found.status is Status.PARTLY_RIGHT


def test_a_practice_problems_parts_add_up_to_the_change_in_its_table():
    for version in range(8):
        problem = practice.problem("decomposition", version)
        rows = [map(float, line.split()[1:]) for line in problem.table.text.splitlines()[3:5]]
        change = sum(share * rate - was * then for was, then, share, rate in rows)
        assert sum(kind.key for kind in problem.question.answers.values()) == pytest.approx(change)


def test_the_charts_bars_take_the_lessons_names():
    parts = rs.decompose(US.query("year in [1999, 2019]"), by="year", against=1999)
    chart = rs.figures.decomposition(parts, "Parts", names={"rates": "Rate part"})
    labels = [each.get_text() for each in chart.figure.axes[0].get_yticklabels()]
    assert labels[1:] == ["Composition", "Rate part", "Difference"]
    assert "Rate part −178.2" in chart.alt
    with pytest.raises(rs.RatestdError, match="No part is called 'rate'"):
        rs.figures.decomposition(parts, "Parts", names={"rate": "Rate part"})


def test_the_slider_runs_from_the_last_year_to_the_mean_of_all():
    now = US.query("year == 2020")
    each = [rs.excess_events(now, US[US["year"] == y])["excess"][0] for y in range(2015, 2020)]
    _, slider, bars = rs.figures.baseline_slider(US, [2020], 2015, 2019).children
    assert f"{each[-1] / 1000:.1f}" in bars.value
    slider.value = slider.max
    assert f"{sum(each) / 5000:.1f}" in bars.value


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: rs.figures.baseline_slider(US, [2030], 2015, 2019), "no year 2030"),
        (lambda: rs.figures.baseline_slider(US, [2020], 2019, 2015), "first, then its last"),
        (lambda: rs.figures.baseline_slider(US, [2019], 2010, 2015), "too few deaths"),
        (lambda: over_time.ageing_part(US), "two years"),
        (lambda: lifetimes.cumulative_rate(US.query("year == 2019")), "no end"),
        (lambda: lifetimes.years_lost(US), "one group"),
        (lambda: lifetimes.years_lost(US.query("year == 2019"), 72), "No band ends at 72"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(call, remedy):
    with pytest.raises(rs.RatestdError, match=remedy):
        call()
