"""Sums typed as on paper: how each is read, what is asked about, and what is refused."""

import copy
import math
import pickle

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import judge, names_of, said

import ratestd_helpers as rs
from ratestd_helpers.marking import Number, Rate, Status, plain
from ratestd_helpers.marking.verdicts import UnreadableAnswer
from ratestd_helpers.marking.working import Figure, Step, meanings, written

READ = {
    "22,883 × 0.0339": 775.7337,
    "8(1.00) + 2(0.50)": 9,
    "(1/2)(4)": 2,
    "10^3": 1000,
    "10³": 1000,
    "1 + 3 / √625": 1.12,
    "3√(9 + 16)": 15,
    "sqrt(3 × (1 + 2))": 3,
    "1 - e^-0.4": 0.329679954,
    "100(1 - exp(-0.4))": 32.9679954,
    "2**-2": 0.25,
    "-2^2": -4,
    "1e-3": 0.001,
    "3 2/3": 11 / 3,
    "3½": 3.5,
    "1,5 + 2,5": 4,
    "1.234,5": 1234.5,
    "10 121 / 1 302 161 x 1000": 10121 / 1302161 * 1000,
    "1'000'000": 1e6,
    "360 : [8000 · 5]": 0.009,
    "− 2.76": -2.76,
    "٣٠": 30,
    "twenty-two": 22,
    "all four": 4,
    "a million": 1e6,
    "8 mangoes at $1.00 plus 2 apples at 0.50": 9,
    "900 deaths / 30000 people * 1000": 30,
    "20% × 40 + 30% of 30": 17,
    "9 (rounded)": 9,
    "... = 9": 9,
    "rate = 30": 30,
    "900/30000 = 0.03 × 1000 = 30": 30,
    "8000*5 = 40000, 360/40000*1000 ≈ 9": 9,
}
ON_A_BASE = {
    "69%": (69, 100),
    "100% - 31%": (69, 100),
    "3/4 × 100%": (75, 100),
    "3/4 = 75%": (75, 100),
    "30‰": (30, 1000),
    "30 deaths per 1,000 people a year": (30, 1000),
    "9 (per 1,000 person-years)": (9, 1000),
    "900/30000 = 30 per thousand": (30, 1000),
    "40 per hundred thousand": (40, 100_000),
    "0.04 per person": (0.04, 1),
}
REFUSED = {
    "1/2(4)": "two readings",
    "900/30000 = 30": "working and result differ",
    "9 or 10": "no sign between",
    "2 3": "no sign between",
    "2 log(4)": "unknown word",
    "log(4)": "unknown word",
    "two and a half": "unknown word",
    "90 cents": "unknown word",
    "my_total + 3": "unknown word",
    "5 +": "unfinished sum",
    "× 5": "misplaced sign",
    "(1 + 2": "unpaired bracket",
    "1 + 2)": "unpaired bracket",
    "1,2,3": "misplaced marks",
    "5 # 2": "unknown sign",
    "all": "no number",
    "1/(2-2)": "divided by zero",
    "9e999": "out of range",
    "(-8)^0.5": "out of range",
    "(9^20)^20": "out of range",
    "9^9^9": "power too high",
    "(" * 21 + "1" + ")" * 21: "too deep",
    "-" * 400 + "1": "too deep",
    "1+" * 60 + "1": "too long",
    "1" * 501: "too long",
}


@pytest.mark.parametrize(("text", "value"), READ.items())
def test_a_sum_is_read_as_on_paper(text, value):
    assert rs.typed(text) == pytest.approx(value)
    assert meanings(text)[0].per is None


@pytest.mark.parametrize(("text", "stated"), ON_A_BASE.items())
def test_a_base_after_the_number_is_its_unit(text, stated):
    assert (rs.typed(text), meanings(text)[0].per) == pytest.approx(stated)


@pytest.mark.parametrize(("text", "reason"), REFUSED.items(), ids=lambda text: text[:20])
def test_what_cannot_be_read_is_refused_with_its_cause(text, reason):
    verdict = judge("district_rate", rs.typed(text))
    assert (verdict.status, names_of(verdict)) == (Status.UNREADABLE, {reason})
    assert said(verdict) and math.isnan(rs.typed(text))


def test_a_comma_that_may_be_a_decimal_mark_is_asked_about_and_either_reply_is_read():
    assert judge("arizona_total", rs.typed("9,322")).status is Status.RIGHT
    assert "Type 9322 or 9.3220" in said(judge("arizona_adjusted", rs.typed("9,322")))
    assert judge("arizona_adjusted", rs.typed("9.3220")).status is Status.RIGHT
    assert judge("arizona_under_1", rs.typed("22.883 × 0,0339")).status is Status.RIGHT
    assert names_of(judge("district_rate", rs.typed("900/30.000*1000"))) == {"two readings"}


def test_a_fraction_is_a_rate_only_on_the_questions_own_base():
    assert judge("district_rate", rs.typed("30/1000")).status is Status.RIGHT
    assert judge("arizona_adjusted", rs.typed("9321.8/1000")).status is Status.RIGHT
    assert judge("arizona_adjusted", rs.typed("9321.8/1000000")).status is Status.PARTLY_RIGHT
    assert judge("arizona_higher_count", rs.typed("4 out of 11")).status is Status.RIGHT


def test_the_number_serves_later_cells_and_keeps_its_text():
    number = rs.typed(" 8 × 1.00 + 2 × 0.50 ")
    assert number * 2 == 18 and f"{number:.1f}" == "9.0"
    for same in (copy.deepcopy(number), pickle.loads(pickle.dumps(number))):
        assert plain.plain(same) == plain.Working("8 × 1.00 + 2 × 0.50")
    assert plain.from_json(plain.to_json(plain.plain(number))) == plain.plain(number)


def test_a_sum_in_a_python_string_earns_what_it_always_did():
    assert judge("stand_bill", "8 * 1 + 2 * 0.5").status is Status.UNREADABLE


figures = st.integers(1, 10**7).flatmap(lambda n: st.sampled_from([n, n / 100, n / 10_000]))
trees = st.recursive(
    figures.map(Figure),
    lambda inner: st.builds(Step, st.sampled_from("+−×÷"), inner, inner),
    max_leaves=8,
)


@given(trees, st.sampled_from([",", "", "\N{NARROW NO-BREAK SPACE}"]))
def test_a_sum_that_is_written_out_is_read_back(tree, separator):
    try:
        again = meanings(written(tree, separator))[0].tree
    except UnreadableAnswer as refused:
        assert refused.reason.name in ("divided by zero", "out of range")
    else:
        assert again.value == pytest.approx(tree.value, rel=1e-9)


pieces = st.sampled_from(
    [*"0123456789+-*/^().,=%;: x×÷[]½²'$e", "000", " per ", " of ", " in ", "1,000", " million"]
    + [" deaths ", "four", "hundred", "k", "‰", "**", " at ", "1e308", "\n", "\x00", "\ud800"]
)


@settings(max_examples=1500)
@given(st.lists(pieces, max_size=14).map("".join) | st.text(max_size=30))
@example("0 per 0")
@example("(per 1000)")
@example("0 = 0 × 0%")
def test_any_text_gets_a_verdict_in_words(text):
    number = rs.typed(text)
    for verdict in (
        judge("seaview_adjusted", number),
        judge("cities_ratio", number),
        Number(0).judge(plain.plain(number)),
        Rate(-2.5).judge(plain.plain(number)),
    ):
        assert verdict.status is Status.RIGHT or said(verdict)
        assert verdict.value is None or math.isfinite(verdict.value)
