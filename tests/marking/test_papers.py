"""Credit cell by cell, and for a step done rightly on an earlier slip."""

import pytest
from support import BY_CALCULATOR, POST_TEST, judge, said

from ratestd_helpers import keys
from ratestd_helpers.marking import Status

RIGHT = {name: eval(typed) for name, typed in BY_CALCULATOR.items()}


def lost(**changes):
    paper = keys.paper(POST_TEST)
    marks = [paper.mark(question, RIGHT | changes) for question in paper.questions]
    return {m.question.id: m.question.points - m.points for m in marks if m.share < 1}


def test_the_calculator_answers_lose_nothing():
    assert lost() == {}


def test_one_slip_carried_through_costs_only_its_own_cell():
    changes = dict(b_old=54, b_total=77, b_adjusted=6.42, test_3c="c", test_3d=False)
    assert lost(**changes) == {"test_3a": 1}


def test_follow_through_names_the_first_slip():
    verdict = judge("b_adjusted", 6.42, b_young=3, b_medium=20, b_old=54, b_total=77)
    assert verdict.share == 1 and "`b_old`" in said(verdict) and "b_total" not in said(verdict)


def test_a_wrong_step_on_a_wrong_total_earns_nothing():
    assert lost(b_old=54, b_total=77, b_adjusted=12.83, test_3c="b", test_3d=False) == {
        "test_3a": 1,
        "test_3b": 4,
    }


def test_the_two_rates_exchanged_earn_nothing():
    assert lost(a_adjusted=5.67, b_adjusted=6.33) == {"test_3b": 8}


def test_mixed_rounding_is_plainly_right():
    cells = dict(older_1=314, older_2=333, older_3=227, older_4=136, older_5=115)
    verdict = judge("older_total", 1125, **cells)
    assert (verdict.status, verdict.reasons) == (Status.RIGHT, ())


@pytest.mark.parametrize("filler", [0, 0.001])
def test_filling_every_number_with_one_value_earns_no_rate(filler):
    numbers = {
        name: filler for name, kind in keys.paper(POST_TEST).kinds.items() if hasattr(kind, "also")
    }
    short = lost(**numbers)
    assert (short["test_3b"], short["test_5c"]) == (8, 8)
