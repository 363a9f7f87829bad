"""Follow-through is for a slip: it costs its points once, and made-up numbers earn nothing."""

import random
from statistics import mean

import numpy as np
import pytest
from support import POST_TEST, judge, names_of, said

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring import Choice, Follow, Number, Paper, Question, skills
from ratestd_helpers.formats.numbers import is_ambiguous
from ratestd_helpers.marking import Status
from ratestd_helpers.marking.formulas import result_of
from ratestd_helpers.materials import UNITS

TESTS = [(POST_TEST, "published"), (POST_TEST, "ada"), ("09-capstone", "ada")]


def carried_through(paper, given):
    """Each answer as it follows from the earlier ones, but for the numbers in `given`."""
    own = {}
    for name, kind in (pair for each in paper.questions for pair in each.answers.items()):
        if name in given:
            text = f"{given[name]:.12g}"
            own[name] = rs.typed(text + "0" * is_ambiguous(text))  # 1.248 might mean 1,248
        elif kind.follows and all(each in own for each in kind.follows.names):
            result = result_of(kind.follows.step, [own[each] for each in kind.follows.names])
            if isinstance(kind, Choice) and not kind.offers(result):
                own[name] = "a"
            elif result is not None:
                own[name] = rs.typed(f"{result:.12g}") if isinstance(kind, Number) else result
    return own


def first_numbers(paper):
    kinds = paper.kinds.items()
    return {name: kind for name, kind in kinds if isinstance(kind, Number) and not kind.follows}


def points_by_following(paper, given):
    own = carried_through(paper, given)
    return sum(
        question.points / len(question.answers)
        for question in paper.questions
        for verdict in paper.mark(question, own).verdicts.values()
        if verdict.carried
    )


@pytest.mark.parametrize(("unit", "version"), TESTS)
def test_one_number_in_every_box_earns_nothing_by_following(unit, version):
    paper = keys.paper(unit, version)
    for filler in (-1, 0, 1, 12, 42, 100, 1000, 123_456):
        assert points_by_following(paper, dict.fromkeys(first_numbers(paper), filler)) == 0, filler


def test_numbers_picked_at_random_earn_less_by_following_than_one_guessed_choice():
    paper, draws = keys.paper(POST_TEST), random.Random(330)
    earned = [
        points_by_following(paper, {name: draws.randint(1, most) for name in first_numbers(paper)})
        for most in [9, 100, 1000] * 6
    ]
    assert mean(earned) < 1


@pytest.mark.parametrize(("unit", "version"), [*((u, "published") for u in UNITS), *TESTS[1:]])
def test_an_honest_slip_costs_only_its_own_box(unit, version):
    paper = keys.paper(unit, version)
    right = {name: kind.key for name, kind in first_numbers(paper).items()}
    followed = {name for kind in paper.kinds.values() for name in kind.depends_on}
    for name in sorted(followed):
        if not isinstance(kind := paper.kinds[name], Number):
            continue
        usual = [mistake.values[0] for mistake in kind.mistakes[:2] if mistake.values[0]]
        for slip in [kind.key * 10, kind.key / 1000, kind.key * 1.3, *usual]:
            own = carried_through(paper, right | {name: slip})
            later = [each for each in own if name in paper.needed([each])[1:]]
            lost = [
                each for each in later if paper.judge(each, paper.gather([each], own)).share < 1
            ]
            assert not lost, (name, slip)


def test_one_wrong_method_in_every_row_is_followed_through():
    paper = keys.paper(POST_TEST)
    given = {}
    for name, kind in first_numbers(paper).items():
        own_counts = [each.values[0] for each in kind.mistakes if each.name == "own counts"]
        given[name] = own_counts[0] if own_counts else kind.key
    own = carried_through(paper, given)
    for question in ("test_3b", "test_3c", "test_5c", "test_6a"):
        assert paper.mark(paper.find(question), own).share == 1


def test_a_negative_count_leads_to_nothing_and_the_learner_is_told_why():
    verdict = judge("b_total", 22, b_young=3, b_medium=20, b_old=-1)
    assert verdict.share == 0 and "`b_old`" in said(verdict)
    assert names_of(verdict) == {"follows from no slip"}


def test_a_slip_that_leads_to_none_of_the_options_costs_nothing_more():
    options = [rs.authoring.Option("Under 5", right=True), rs.authoring.Option("5 to 10", "No.")]
    size = Choice(options, follows=Follow(["rate"], lambda own: "Under 5" if own < 5 else "More"))
    paper = Paper("town", [Question("q", skills.RATE, 2, {"rate": Number(4.2, 1), "size": size})])
    assert names_of(paper.judge("size", {"rate": 42.0, "size": "b"})) == {"no option follows"}
    assert paper.judge("size", {"rate": 4.2, "size": "b"}).share == 0


def test_a_comma_that_could_be_a_decimal_mark_after_a_slip_is_asked_about():
    earlier = {"alaska_under_1": 986.3, "alaska_55_64": 1519.5, "alaska_total": rs.typed("105596")}
    assert judge("alaska_adjusted", rs.typed("105.596"), **earlier).share == 1
    assert judge("alaska_adjusted", rs.typed("105,6"), **earlier).share == 1
    verdict = judge("alaska_adjusted", rs.typed("105,596"), **earlier)
    assert (verdict.status, names_of(verdict)) == (Status.UNREADABLE, {"two readings"})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("top", [285, np.float64(285)])
def test_a_step_that_divides_by_the_learners_zero_leads_nowhere(top):
    asks = {
        "expected": Number(317),
        "smr": Number(0.9, 2, follows=Follow(["expected"], lambda own: top / own)),
    }
    paper = Paper("town", [Question("q", skills.RATE, 2, asks)])
    assert paper.judge("smr", {"expected": 0, "smr": 7}).status is Status.WRONG


@pytest.mark.parametrize("total", ["10641", "10640.2", "10640", "986+1600+8055", "986.3+1600+8054"])
def test_a_total_of_the_learners_own_rounded_rows_keeps_its_points(total):
    rows = {"alaska_under_1": rs.typed("22883 × 0.0431"), "alaska_55_64": rs.typed("1600")}
    assert judge("alaska_total", rs.typed(total), **rows).share == 1
    assert judge("alaska_total", rs.typed("10645"), **rows).share == 0
