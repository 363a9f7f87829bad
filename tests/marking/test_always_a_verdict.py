"""Judging gives a verdict whatever was typed and whatever was amended. Our own faults are told."""

import random
from dataclasses import replace

import pytest
from odd_answers import odd_value
from support import POST_TEST, judge, names_of

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring import Follow, Mistake, Number, Paper, Question, skills
from ratestd_helpers.marking import Status, wording
from ratestd_helpers.materials import UNITS


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("unit", UNITS)
def test_no_mix_of_odd_answers_and_decisions_makes_judging_fail(unit):
    draws, paper = random.Random(unit), keys.paper(unit)
    for _ in range(6):
        accepted = {
            name: [draws.choice(["105,596", "1.000", "0", "b", "1e29"])] for name in paper.kinds
        }
        amended = replace(paper, accepted=accepted)
        names = {name: odd_value(kind, draws) for name, kind in paper.kinds.items()}
        for question in paper.questions:
            marked = amended.mark(question, names)
            assert not marked.faults, {name: names[name] for name in paper.needed(question.answers)}
            assert 0 <= marked.share <= 1 and wording.answer_lines(marked.verdicts)


@pytest.mark.parametrize("value", [5e-324, 1e308, 10**400, "9" * 400, "1e99", (10**200, 500)])
def test_a_number_of_an_absurd_size_is_refused(value):
    assert judge("arizona_55_64", value).status is Status.UNREADABLE


def test_a_wrong_method_that_divides_by_zero_fits_no_number():
    asked = Number(50, mistakes=[Mistake("by zero", "No.", float("inf"))])
    assert names_of(asked.judge(7)) == {"no known method"}


def test_an_accepted_answer_is_right_and_later_answers_may_follow_from_it():
    paper = replace(keys.paper(POST_TEST), accepted={"b_total": ["1200"], "test_1b": ["a"]})
    own = {"b_total": rs.typed("1,200"), "b_adjusted": rs.typed("100"), "test_1b": "(A)"}
    verdicts = [paper.judge(name, paper.gather([name], own)) for name in own]
    assert [each.share for each in verdicts] == [1, 1, 1]
    assert names_of(verdicts[0]) == {"accepted"}


def test_a_fault_in_a_step_is_told_and_the_other_answers_keep_their_points():
    broken = Follow(["deaths"], lambda own: {}[own])
    asks = {"people": Number(900), "deaths": Number(58), "rate": Number(6.4, 1, follows=broken)}
    paper = Paper("town", [question := Question("town", skills.RATE, 3, asks)])
    marked = paper.mark(question, {"people": 900, "deaths": 85, "rate": 9.4})
    assert marked.points == 1 and "KeyError" in marked.faults["rate"]
    assert wording.headline(marked) == "This answer could not be judged."
    assert "no fault of yours" in wording.answer_lines(marked.verdicts)[-1]
