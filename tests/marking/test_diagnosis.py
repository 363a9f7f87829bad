"""The general rules name the slip in a learner's working, on any numeric question."""

from collections import Counter

import pandas as pd
import pytest
from support import judge, names_of, said, values

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.authoring import Number, Paper, Question, Rate, skills
from ratestd_helpers.keys.methods import METHODS
from ratestd_helpers.marking import Status
from ratestd_helpers.materials import UNITS
from ratestd_helpers.notebook.lesson.verdicts import judged

WARDS = pd.DataFrame(
    {
        "population": ["East"] * 3 + ["West"] * 3,
        "age": ["Young", "Middle", "Old"] * 2,
        "at_risk": [4130, 2870, 1260, 3390, 5210, 2440],
        "rate": [0.0023, 0.0071, 0.0367, 0.0019, 0.0083, 0.0423],
    }
)
WORKING = "(4,130 × 0.0023 + 2,870 × 0.0071 + 1,260 × 0.0367) ÷ 8,260 × 1,000"
# Neither question lists a mistake.
PAPER = Paper(
    "wards",
    [
        Question(
            "east", skills.CRUDE, 1, Rate(rs.typed(WORKING), 2), solution=f"{WORKING} = 9.22."
        ),
        Question("old", skills.RATE, 1, Number(46.242, 1), solution="1,260 × 0.0367 = 46.2."),
    ],
    tables=[WARDS],
)
SLIPS = [
    ("east", WORKING.replace("(", "").replace(")", ""), "missing brackets", "brackets left off"),
    ("east", WORKING.replace("0.0367", "0.0423"), "wrong column", "wrong column"),
    ("east", WORKING.replace("0.0071", "0.071"), "dropped zero", "zero dropped in a term"),
    ("east", WORKING.replace("8,260", "11,040"), "wrong divisor", "wrong divisor"),
    ("east", WORKING.replace(" + 1,260 × 0.0367", ""), "term left out", "term left out"),
    ("east", WORKING.partition(" ÷")[0], "stopped early", "one step only"),
    ("old", "2,870 × 0.0071", "wrong row", "wrong row"),
    ("old", "1,260 ÷ 0.0367", "wrong operation", "wrong operation"),
    ("old", "1,260 × 0.367", "dropped zero", "power of ten"),
    ("old", "1,620 × 0.0367", "wrong figure", "digits swapped"),
]
VERDICTS = {"right or asked": ["right", "unreadable"], "wrong": ["wrong", "mistake"]}


def on_the_wards(name, value):
    return PAPER.judge(name, PAPER.gather([name], {name: value}))


@pytest.mark.parametrize(("name", "text", "in_the_sum", "in_the_number"), SLIPS)
def test_a_slip_is_named_from_the_sum_and_from_its_result(name, text, in_the_sum, in_the_number):
    assert names_of(on_the_wards(name, rs.typed(text))) == {in_the_sum}
    assert names_of(on_the_wards(name, round(rs.typed(text), 2))) == {in_the_number}


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("old", "1,260 × 0.05", "In place of 0.05, you need the rate for East, Old."),
        ("old", "1260 + 77 + 5", "Your calculation does not show the rate for"),
        ("east", WORKING.replace("8,260", "11,040"), "by the total number of people for East."),
        ("east", WORKING.replace("4,130", "77").replace("0.0071", "0.5"), "In place of 77, you"),
        ("east", WORKING.replace("4,130", "77").replace("0.0071", "0.5"), "In place of 0.5, you"),
        ("east", WORKING.replace("8,260 × 1,000", "77"), "still be out by a power of ten"),
    ],
)
def test_a_message_names_the_wanted_number_in_the_tables_words(name, text, words):
    assert words in said(on_the_wards(name, rs.typed(text)))


def test_a_table_that_the_working_does_not_use_is_never_spoken_of():
    other = Question("share", skills.RATE, 1, Number(20, sums=["4 ÷ 20 × 100 = 20"]))
    verdict = Paper("wards", [other], tables=[WARDS]).judge("share", {"share": 4130.0})
    assert names_of(verdict) == {"no known method"}


def test_rounding_on_the_way_passes_only_for_the_right_method():
    asked = Number(1 / (1 / 92168 + 1 / 2077), sums=["1 ÷ (1/92,168 + 1/2,077) = 2,031"])
    paper = Paper("weights", [Question("count", skills.RATE, 1, asked)])
    shares = {
        text: paper.mark(paper.questions[0], {"count": rs.typed(text)}).share
        for text in ("1/(0.0000108+0.000481)", "1/(0.000011+0.00048)", "2077 × 0.979", "2033")
    }
    assert list(shares.values()) == [1, 0, 0, 0]


def test_few_numbers_picked_at_random_are_given_a_cause():
    verdicts = [on_the_wards("east", n / 100) for n in range(101, 3000, 7)]
    assert sum(verdict.status is Status.MISTAKE for verdict in verdicts) < len(verdicts) / 20


def test_a_near_miss_is_not_taken_for_a_listed_mistake():
    assert names_of(judge("arizona_55_64", rs.typed("1622"))) == {"near miss"}


@pytest.mark.parametrize("row", values("typed_answers"), ids=lambda row: row["what"])
def test_a_typed_answer_gets_its_verdict(row):
    paper = keys.paper(row["unit"])
    typed = zip(row["names"].split(" | "), map(rs.typed, row["typed"].split(" | ")), strict=True)
    shown = judged(paper.mark(paper.find(row["question"]), dict(typed)), False, False)
    assert shown["verdict"] in VERDICTS.get(row["verdict"], [row["verdict"]])
    assert bool(shown["mistakes"]) == (shown["verdict"] == "mistake")
    said_of_all = " ".join(text for each in shown["answers"].values() for text in each["said"])
    assert not row["never"] or row["never"] not in said_of_all
    assert "000,000,000" not in str(shown)


@pytest.mark.parametrize(
    ("name", "text", "words", "never"),
    [
        ("alaska_smr", "2.77", "That number comes out if", "You "),
        ("town_strokes", "84", "which may not be yours", "Type your whole"),
        ("occupation_b_crude", "(5000*2+1000*4)/12000", "You divided by 12,000.", "strata"),
        ("occupation_b_crude", "(5000*2+1000*4)/6000/2", "number of strata", "12,000"),
        ("lake_adjusted", "6.73*0.5+6.73*0.35+6.73*0.15", "where 6.73 comes from", "weighted by"),
        ("alaska_indirect", "316.8/285*2.67", "does not show the SMR", "expected rate"),
        ("alaska_adjusted", "10559.7/226167", "number of people for Alaska", "divide by 1,000."),
        ("town_strokes", "2400075", "brackets are left off", "same as"),
        ("heart_nonfarmers_total", "88.15", "which may not be yours", "Type your whole"),
        ("standard_count_35_44", "133515*0.0033", "a step too many", "need to add"),
        ("jobs_ratio", "3.14/(150/70000)", "out by a power of ten", "Instead"),
        ("us_vaccinated_ratio", "4.255", "too high", "too low"),
        ("community_2_adjusted", "77.03/11680*100", "as a rate per 100", "left out"),
        ("younger_adjusted", "(47+35+20+44)/4", "does not show", "+ 20"),
        ("ridge_adjusted", "0.5*1.5+0.35*6+1.5*24", "you need 0.15", "the rate for"),
        ("district_case_count", "35*2", "still be out by a power of ten", "usual"),
        ("region_crude", "1750", "too high", "Mango"),
        ("heart_nonfarmers_adjusted", "23.4", "the likely cause", "may not be yours"),
        ("product_count", "20", "too low", "decimals"),
        ("rebased_rate", "10/1000*10000", "Count the zeros", "1,000 is"),
        ("alaska_total", "986.3+1519.5+8384.4", "you need 8,053.9.", "8,053.916"),
        ("us_old_ageing_part", "1816.4", "10 times too large", "per 1,000,000"),
        ("oak_z_score", "22.5", "That is too high. The method:", "gap"),
        ("ridge_adjusted", "2850", "An average must lie between", "usual"),
        ("millbrook_adjusted", "8.90", "if 0.042 is rounded to 0.04", "usual"),
        ("same_basket", "(5*1.75+5*0.45)/5", "You divided by 5.", "added up"),
        ("asthma_ratio", "100/40", "does not show", "upside down"),
        ("town_rate", "360/5*1000", "You divided by 5.", "Standard"),
        ("district_rate", "900/3000*1000", "3,000", "the rate for"),
        ("farm_smr", "13950/(3756.5/5)", "You divided where", "brackets"),
        ("valley_risk_part", "-1*0.75+-10*0.3", "0.3", "You multiplied"),
        ("us_ageing_part", "181.6+10.2", "10.2 has the wrong sign", "miscopied"),
        ("jobs_ratio", "3.14/150", "general population's crude rate", "Standard"),
        ("years_20s_in_1960s", "1969-1966", "1970", "1,9"),
        ("fall_in_per_cent", "66.8", "You have not chosen yet", "too high"),
    ],
)
def test_a_message_says_no_more_than_is_certain(name, text, words, never):
    message = said(judge(name, rs.typed(text)))
    assert words in message and never not in message


def test_a_cause_too_weak_to_tell_still_earns_follow_through():
    carried = rs.typed("(6.25 + 0.25 + 16 + 2.25 + 22.5^2) / 5")
    assert judge("counties_dispersion", carried, oak_z_score=rs.typed("22.5")).share == 1


def test_every_number_question_has_a_method_and_every_method_a_question():
    asked = {
        name: getattr(kind, "first", kind)
        for unit in UNITS
        for question in keys.paper(unit).questions
        for name, kind in question.answers.items()
    }
    numbers = {name: kind for name, kind in asked.items() if isinstance(kind, Number)}
    assert numbers.keys() == METHODS.keys(), "keys/methods/ must list just the numbers now asked"
    assert all(kind.method for kind in numbers.values())


@pytest.mark.parametrize("row", values("right_answers"), ids=lambda row: row["name"])
def test_a_right_answer_in_any_notation_is_never_marked_wrong(row):
    """The answers were typed by a model, without the keys. A few are asked about."""
    expected = Status.RIGHT if row["label"] == "right" else Status.UNREADABLE
    assert judge(row["name"], rs.typed(row["typed"])).status is expected


def test_wrong_answers_typed_without_the_keys_are_explained_as_they_were_labelled():
    """If a rule changes what is named, read the row's `what` and label it again."""
    rows = values("wrong_answers")
    for row in rows:
        verdict = judge(row["name"], rs.typed(row["typed"]))
        assert "; ".join(reason.name for reason in verdict.reasons) == row["named"], row
        assert said(verdict)
    labels = Counter(row["label"] for row in rows)
    assert labels["true"] >= 0.9 * len(rows) and labels["false"] < 0.01 * len(rows)
