"""The capstone, and the first release's, are marked on the standard that the learner names."""

import hashlib

import pytest
from support import judge, names_of

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring import rounded
from ratestd_helpers.authoring.personal_tables import DANISH_PERIODS
from ratestd_helpers.data import STANDARDS
from ratestd_helpers.keys.capstone import OLDEST, Analysis
from ratestd_helpers.keys.retakes.capstone import situations
from ratestd_helpers.marking import Choice, Status

WOMEN = rs.read_table(rs.example_file("denmark_deaths.csv")).query("Sex == 'Female'")


def answers(standard):
    rates = rs.direct_rate(WOMEN, standard, by="Year").set_index("Year")
    change = rs.rate_ratio(WOMEN, standard, by="Year", against=1974).iloc[-1]
    return {
        "first_adjusted": round(rates["rate"][1974]),
        "last_upper": round(rates["upper"][2012], 1),
        "change_ratio": round(change["ratio"], 2),
        "change_lower": change["lower"],
        "adjusted_by_year": rates["rate"],
        "fall_in_deaths": round(rates["rate"][1974]) - round(rates["rate"][2012]),
        "fall_in_per_cent": round(100 - 100 * change["ratio"]),
    }


@pytest.mark.parametrize("standard", STANDARDS)
def test_every_standard_earns_full_marks_if_it_is_named_or_none_is(standard):
    assert judge("my_standard", f" {standard.upper()} ").share == 1
    for name, value in answers(standard).items():
        assert judge(name, value, my_standard=standard).share == 1
        assert judge(name, value).share == 1


def test_a_rate_on_another_standard_than_the_one_named_is_told_so():
    verdict = judge("first_adjusted", answers("who2000")["first_adjusted"], my_standard="esp2013")
    assert (verdict.share, names_of(verdict)) == (0, {"other standard"})


@pytest.mark.parametrize("typed", ["pooled", "europe", 2013, True])
def test_what_names_no_built_in_standard_is_unreadable(typed):
    assert judge("my_standard", typed).status is Status.UNREADABLE


def test_the_crude_series_is_named():
    crude = rs.crude_rate(WOMEN, "Year").set_index("Year")["rate"]
    assert names_of(judge("adjusted_by_year", crude, my_standard="esp2013")) == {"crude rate"}


def test_counting_both_sexes_with_their_parts_is_named():
    year = rs.read_table(rs.example_file("denmark_deaths.csv")).query("Year == 2012")
    assert names_of(judge("last_deaths", year["events"].sum())) == {"total added to its parts"}


def test_a_ratio_of_ones_own_wrong_rates_keeps_its_marks():
    assert judge("change_ratio", 0.52, first_adjusted=1393.8, last_adjusted=731.3).share == 1


def test_every_point_can_be_typed_in_a_form_and_most_are_for_choices():
    questions = keys.paper("09-capstone").questions
    assert all(kind.typed for question in questions for kind in question.answers.values())
    assert sum(each.points for each in questions if isinstance(each.asks, Choice)) > 40
    assert sum(each.points for each in questions) == 80


def test_the_smr_worked_from_the_printed_figures_is_right():
    cells = {"infants": 28_721 * 0.00353, "toddlers": 125_214 * 0.00017, "pupils": 160_616 * 8e-5}
    for name, cell in cells.items():
        assert judge(f"{name}_expected", round(cell, 1)).share == 1
    total = round(sum(cells.values()), 1)
    assert judge("children_expected", total).share == 1
    for name, count in {"smr": 121, "lower": 100.4, "upper": 144.6}.items():
        assert judge(f"children_{name}", round(count / total, 2)).share == 1
        assert judge(f"children_{name}", count / 153.5, children_expected=153.5).share == 1
    assert names_of(judge("children_smr", total / 121)) == {"upside down"}
    assert names_of(judge("children_upper", 144.6 / 121)) == {"divided by the observed"}
    assert judge("denmark_4d", "d").share == 0
    slipped = {"children_expected": 153.5, "children_lower": 0.65, "children_upper": 0.94}
    assert judge("denmark_4d", "d", **slipped).share == 1


def test_the_oldest_have_a_clearly_greater_share_at_the_end_of_every_period():
    denmark = rs.load("denmark_mortality")
    old, everyone = (
        part.groupby(["sex", "year"])["at_risk"].sum()
        for part in (denmark[denmark["age"].isin(OLDEST)], denmark)
    )
    share = old / everyone
    assert all(share[sex, last] > 1.1 * share[sex, first] for sex, first, last in DANISH_PERIODS)


def test_in_no_year_does_rounding_decide_whether_the_smrs_interval_holds_1():
    below = set()
    for sex, last in {(sex, last) for sex, _, last in DANISH_PERIODS}:
        study = Analysis(sex, 0, last, WOMEN).children
        lower, upper, expected = study.result[["lower", "upper", "expected"]]
        by_hand = {rounded(upper * expected / total, 2) for total in study.totals()}
        assert lower < 0.95 and all(each != 1 and (each < 1) == (upper < 1) for each in by_hand)
        below.add(upper < 1)
    assert below == {True, False}


def test_a_retake_keeps_its_situations_and_the_order_of_their_options_however_they_are_worded():
    drawn = []
    every = situations(keys.paper("09-capstone"))
    for version in (f"retake-{n}-form-{form}" for n in (1, 2, 3) for form in ("a1b2c3", "0f9e8d")):
        for question in keys.paper("09-capstone", version).questions:
            for place, situation in enumerate(every.get(question.id, ())):
                if situation.wording == question.wording:
                    texts = [option.text for option in situation.asks.options]
                    order = [texts.index(option.text) for option in question.asks.options]
                    drawn.append((question.id, place, order, question.asks.typed))
    assert len(drawn) == 6 * len(every)
    assert hashlib.sha256(repr(drawn).encode()).hexdigest()[:16] == "bf32d85fbdf9df1e"
