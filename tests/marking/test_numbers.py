"""What people really type, and what it should earn."""

from decimal import Decimal
from fractions import Fraction
from unittest.mock import ANY, MagicMock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import judge, names_of, papers, said

from ratestd_helpers.marking import Rate, Status


class AgreeableFloat(float):
    def __eq__(self, other):
        return True

    def __sub__(self, other):
        return 0.0

    __rsub__ = __sub__
    __hash__ = float.__hash__


class AgreeableText(str):
    def __eq__(self, other):
        return True

    def strip(self, *_):
        return self

    __hash__ = str.__hash__


class Explosive(dict):
    def __len__(self):
        raise RuntimeError


@pytest.mark.parametrize(
    "typed",
    [
        *[10.56, 10.6, 10.5596331, 10.55, (10, 56), (10, 6), (10.56,), [10.56]],
        *["10.56", " 10.56 ", "10,56", "10.56.", "≈10.6", "１０.５６", "1.056e1", "'10.56'"],
        *["10.56 per 1,000", "10.56 deaths per 1000 people a year", "10.56/1000", "10.56‰"],
        *["1056 per 100,000", "1.056%", "0.01056 per person", "10.6 per thousand"],
        *[np.float64(10.56), np.float32(10.6), np.array([10.56]), np.array(10.56)],
        *[pd.Series([10.56]), pd.DataFrame({"rate": [10.56]}), Decimal("10.56"), Fraction(264, 25)],
    ],
    ids=repr,
)
def test_ways_to_type_a_rate(typed):
    assert judge("alaska_adjusted", typed).status is Status.RIGHT


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("arizona_total", "9,322"),
        ("arizona_total", (9, 322)),
        ("arizona_total", "9 322 deaths"),
        ("arizona_total", (9, 321.76)),
        ("arizona_total", "9.321,76"),
        ("arizona_total", (9.321, 76)),
        ("arizona_total", np.int64(9322)),
        ("arizona_adjusted", "9,322"),
        ("arizona_adjusted", (9, 322)),
        ("rebased_rate", (1, 000)),
        ("alaska_total", (10, 560)),
        ("stand_bill", "$9.00"),
        ("stand_bill", (9, 00)),
        ("weight_of_c", "50%"),
        ("crude_gap", (-2, 76)),
        ("crude_gap", "−2.76"),
        ("younger_5", 0),
    ],
)
def test_a_comma_or_sign_is_read_by_the_questions_unit(name, typed):
    assert judge(name, typed).status is Status.RIGHT


@pytest.mark.parametrize(
    ("typed", "base", "remedy"),
    [
        (0.01056, "per person", "multiply by 1,000"),
        (0.0106, "per person", "multiply by 1,000"),
        (1.056, "per 100 would", "multiply by 10"),
        (1056, "per 100,000", "divide by 100"),
    ],
)
def test_a_right_value_on_the_wrong_base_is_told_so_and_keeps_half(typed, base, remedy):
    verdict = judge("alaska_adjusted", typed)
    assert (verdict.status, verdict.share) == (Status.PARTLY_RIGHT, 0.5)
    assert base in said(verdict) and remedy in said(verdict)


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        (11, "rounded too far"),
        (10.7, "near miss"),
        (10.58, "near miss"),
        (-10.56, "no known method"),
    ],
)
def test_wrong_numbers_are_told_apart(typed, reason):
    verdict = judge("alaska_adjusted", typed)
    assert (verdict.share, names_of(verdict)) == (0, {reason})


@pytest.mark.parametrize(
    "typed",
    [
        "ten",
        "10.56 or 5.81",
        "10560/1000000*1000",
        "10.56 thousand",
        True,
        (10.56, 5.81),
        [10, 56],
        np,
    ],
    ids=repr,
)
def test_what_is_not_one_number_is_unreadable(typed):
    assert judge("alaska_adjusted", typed).status is Status.UNREADABLE


NON_ANSWERS = [
    *[..., None, "", " ", [], {}, pd.NA, float("nan"), "nan", np.inf, 10**400, Decimal("NaN")],
    *[
        ANY,
        MagicMock(),
        [ANY, ANY],
        AgreeableFloat(-987.6),
        AgreeableText("?"),
        Explosive(),
        object,
    ],
    *[pd.Series([np.nan] * 11), pd.Series([ANY] * 11), lambda *_: ANY, lambda *_: np.nan],
]


@pytest.mark.parametrize("value", NON_ANSWERS, ids=range(len(NON_ANSWERS)))
def test_a_non_answer_earns_nothing_anywhere(value):
    for paper in papers():
        everywhere = dict.fromkeys(paper.kinds, value)
        assert [paper.mark(each, everywhere).points for each in paper.questions if each.points] == [
            0 for each in paper.questions if each.points
        ]


def test_false_is_not_the_number_zero():
    assert judge("younger_5", False).share == 0


ANYTHING = st.recursive(
    st.one_of(
        st.floats(), st.integers(), st.text(), st.text("0123456789.,-e %per/"), st.booleans()
    ),
    lambda inner: st.lists(inner, max_size=3) | st.tuples(inner, inner),
    max_leaves=4,
)


@given(ANYTHING)
def test_no_answer_breaks_the_marking_or_its_wording(value):
    for paper in papers():
        everywhere = dict.fromkeys(paper.kinds, value)
        for question in paper.questions:
            for verdict in paper.mark(question, everywhere).verdicts.values():
                assert 0 <= verdict.share <= 1
                assert verdict.status is Status.RIGHT or said(verdict)


def test_a_stated_base_is_converted_exactly_to_one_that_is_no_power_of_ten():
    asked = Rate(6.0, per=500)
    assert [asked.judge(typed).share for typed in ["12 per 1000", "6 per 1000"]] == [1, 0]
