import numpy as np
import pytest
from support import judge, said

from ratestd_helpers.marking import Choice, Choices, Option, Status


@pytest.mark.parametrize(
    "typed", ["d", "D", "d)", "(D)", " d. ", "option d", ["d"], "birth order", "(d) Birth order"]
)
def test_ways_to_type_a_choice(typed):
    assert judge("test_4a", typed).status is Status.RIGHT


@pytest.mark.parametrize("typed", ["e", "a, b", "abcd", 2, True, "not b", "b or c"])
def test_what_is_not_one_option_is_unreadable(typed):
    verdict = judge("typhoid_confounder", typed)
    assert (verdict.status, verdict.share) == (Status.UNREADABLE, 0)


def test_a_letter_means_its_own_option_where_the_options_are_letters_too():
    groups = [Option("O"), Option("A", right=True), Option("B"), Option("A, B")]
    one, several = Choice(groups), Choices(groups)
    for typed in ["a", "b", "c", "d"]:
        assert one.judge(typed).given == several.judge(typed).given == f"({typed})"
    assert several.judge("a, b").given == "(a) and (b)"
    by_text = [one.judge(typed).given for typed in ["O", "(b) A", "A, B"]]
    assert by_text == ["(a)", "(b)", "(d)"]


def test_options_that_differ_only_in_a_sign_are_told_apart():
    ratio = Choice([Option("< 1"), Option("> 1", right=True), Option("= 1")])
    assert [ratio.judge(typed).given for typed in [">1", "(c) = 1"]] == ["(b)", "(c)"]
    assert ratio.judge("1").status is Status.UNREADABLE


def test_a_wrong_option_gets_its_own_explanation():
    assert "different weights" in said(judge("typhoid_confounder", "c"))


@pytest.mark.parametrize("typed", [True, np.True_, "True", "true", " TRUE. ", "yes", "T"])
def test_ways_to_type_true(typed):
    assert judge("typhoid_summary_fair", typed).share == 1
    assert judge("rankings_agree", typed).status is Status.MISTAKE


@pytest.mark.parametrize("typed", [1, 0, "a", "true or false"])
def test_what_is_not_true_or_false_is_unreadable(typed):
    assert judge("typhoid_summary_fair", typed).status is Status.UNREADABLE


@pytest.mark.parametrize(
    ("typed", "share"),
    [
        *(
            (right, 1)
            for right in ["a, c, d, g", "GDCA", "a c d and g", ("a", "c", "d", "g"), {*"acdg"}]
        ),
        ("a, c, d", 3 / 4),
        ("a, c, d, g, b", 2 / 3),
        ("a, b", 0),
        ("abcdefg", 0),
        ("all", 0),
    ],
)
def test_a_set_earns_for_right_letters_and_loses_for_wrong_ones(typed, share):
    assert judge("four_conditions", typed).share == pytest.approx(share)


@pytest.mark.parametrize("typed", "abc")
def test_any_prediction_will_do(typed):
    assert judge("climate_guess", typed).status is Status.RIGHT
