"""Each tabulated wrong method that a question can meet is refused, with its own message."""

import pytest
from support import judge, names_of, said, values

from ratestd_helpers.marking import Status

# (task, target) in the table, and the answer that can meet it.
ANSWERS = {
    "Crude: three subpopulations": {"P": "region_crude"},
    "Crude: Arizona and Alaska": {"Arizona": "arizona_crude", "Alaska": "alaska_crude"},
    "Crude: typhoid": {"Community 1": "community_1_crude", "Community 2": "community_2_crude"},
    "Crude: occupations": {
        "Occupation A": "occupation_a_crude",
        "Occupation B": "occupation_b_crude",
    },
    "Crude: mean price of fruit": {"Supermarket": "market_average"},
    "Standard million": {"85+": "million_85_plus"},
    "Expected deaths in one stratum (Q10, Q12, Q14)": {
        "Arizona 55-64": "arizona_55_64",
        "Arizona <1": "arizona_under_1",
        "Arizona 1-4": "arizona_1_4",
        "Alaska <1": "alaska_under_1",
        "Alaska 55-64": "alaska_55_64",
    },
    "Total expected deaths (Q13, Q14)": {"Arizona": "arizona_total", "Alaska": "alaska_total"},
    "Direct: Arizona and Alaska (Q13, Q14)": {
        "Arizona": "arizona_adjusted",
        "Alaska": "alaska_adjusted",
    },
    "Direct: typhoid (Q17)": {
        "Community 1": "community_1_adjusted",
        "Community 2": "community_2_adjusted",
    },
    "Direct: Georgia (2C-2)": {"Nonfarmers": "nonfarmers_adjusted", "Farmers": "farmers_adjusted"},
    "Direct: post-test communities (PT-3a, PT-3b)": {
        "Community A": "a_adjusted",
        "Community B": "b_adjusted",
    },
    "Direct: Michigan (PT-5b, PT-5c)": {
        "Mothers 20-24": "older_adjusted",
        "Mothers under 20": "younger_adjusted",
    },
    "Standardized rate difference (includes Q20)": {"Community 1 minus 2": "adjusted_gap"},
}
MISTAKES = {
    "unweighted mean of the rates": "unweighted mean",
    "rates added up": "rates added up",
    "right answer divided again by the number of strata": "divided twice",
    "weights in reverse order": "weights reversed",
    "count divided by one million": "count over a million",
    "percentage times one million": "percentage for a share",
    "share rounded to 3 decimals first": "share rounded early",
    "one million split equally": "equal split",
    "stratum rate times own count": "own counts",
    "other state's rate": "other group",
    "crude rate times standard count": "crude rate in a cell",
    "stratum rate times the whole million": "whole standard in a cell",
    "per-1000 figure used as a proportion": "base left in",
    "own counts in place of the standard's": "own counts",
    "crude rate times one million": "crude rate times the standard",
    "only the cells already filled in the source's table": "gaps left out",
    "own weights (the crude rate)": "crude rate",
    "other group's weights": "other group's weights",
    "expected total divided by own population": "divided by own population",
    "own events divided by the standard's size": "own events over the standard",
    "the two states pooled as standard": "pooled weights",
    "the two groups pooled as standard": "pooled weights",
    "stopped at the expected total (a count)": "stopped at the total",
    "misprinted rate copied from the key (K1)": "misprinted rate",
    "roles swapped: standard's rates, own weights": "roles swapped",
    "standard's rates and standard's weights": "standard's own rate",
    "indirect method used instead": "indirect method",
    "strata with a zero rate dropped from the divisor": "zero rows dropped",
    "order reversed": "order reversed",
    "difference of crude rates": "crude difference",
    "first standardized, second left crude": "adjusted minus crude",
}
ROWS = [
    {**row, "answer": ANSWERS[row["task"]][row["target"]]}
    for row in values("wrong_methods")
    if row["target"] in ANSWERS.get(row["task"], {})
]
RIGHT = [row for row in ROWS if row["is_correct"] == "yes"]
WRONG = [row for row in ROWS if row["is_correct"] == row["too_close_to_correct"] == "no"]


def label(row):
    return f"{row['answer']}: {row['method']}"


def test_every_mapped_answer_has_rows():
    assert len(RIGHT) == sum(map(len, ANSWERS.values()))
    assert {row["method"] for row in WRONG} == set(MISTAKES)


@pytest.mark.parametrize("row", RIGHT, ids=label)
def test_the_right_method_is_accepted(row):
    assert judge(row["answer"], float(row["value"])).status is Status.RIGHT


@pytest.mark.parametrize("row", WRONG, ids=label)
def test_a_wrong_method_is_refused_by_name_however_it_is_rounded(row):
    value = float(row["value"])
    for typed in (value, round(value, 2), float(f"{value:.4g}")):
        verdict = judge(row["answer"], typed)
        assert (verdict.status, verdict.share) == (Status.MISTAKE, 0)
        assert MISTAKES[row["method"]] in names_of(verdict)


def test_where_mistakes_give_one_value_the_message_names_them_all():
    message = said(judge("a_adjusted", 5.67))
    for words in (
        "More than one slip",
        "crude rate of Community A",
        "figure for Community B",
        "plain mean",
    ):
        assert words in message


def test_a_total_that_is_also_a_rate_per_million_is_told_both():
    assert names_of(judge("arizona_adjusted", 9322)) == {"stopped at the total", "wrong base"}
