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
    "Standardized rate difference (includes Q20)": {
        "Community 1 minus 2": "adjusted_gap",
        "Miami minus Alaska": "cities_difference",
    },
    "Direct: Miami and Alaska": {"Alaska": "alaska_1970_adjusted"},
    "Direct: Evans County, two factors": {"Heavy": "heavy_adjusted"},
    "Direct: occupations": {"Occupation A": "jobs_direct"},
    "Standardized rate ratio": {
        "Miami / Alaska": "cities_ratio",
        "Miami / US": "miami_to_us",
        "Alaska / US": "alaska_to_us",
        "Occupation A / standard": "jobs_ratio",
    },
    "Expected deaths: Miami and Alaska": {"Alaska": "alaska_all_expected"},
    "SMR: Miami and Alaska": {"Alaska": "alaska_smr"},
    "Expected deaths: occupations": {
        "Occupation A": "job_a_expected",
        "Occupation B": "job_b_expected",
    },
    "SMR: occupations": {"Occupation A": "job_a_smr", "Occupation B": "job_b_smr"},
    "Expected deaths: England": {"Agricultural workers": "farm_expected"},
    "SMR: England": {"Agricultural workers": "farm_smr"},
    "Expected deaths: textile workers": {"Textile workers": "textile_expected"},
    "SMR: textile workers": {"Textile workers": "textile_smr"},
    "Indirectly standardized rate": {"Alaska": "alaska_indirect"},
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
    "only the cells already filled in the source's table": "blanks left out",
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
    "difference of indirect rates": "indirect method",
    "standardized for age only": "age only",
    "standardized for baseline pressure only": "dbp only",
    "divided by the last stratum's 36 (S10)": "last stratum for the total",
    "upside down": "upside down",
    "ratio of crude rates": "crude ratio",
    "unweighted mean of stratum ratios": "mean of the ratios",
    "stratum ratios averaged with population weights": "mean of the ratios",
    "SMR, or ratio of two SMRs": "SMR for the ratio",
    "own rates times own sizes": "own rates",
    "reference crude rate times own total": "reference's crude rate",
    "unweighted mean reference rate times own total": "unweighted mean",
    "own rates times the reference's sizes": "direct method's expected deaths",
    "per-1000 rates used as proportions": "base left in",
    "head counts used as person-years": "head count",
    "1960s rates used for both periods": "one period's rates",
    "1970s rates used for both periods": "one period's rates",
    "person-years multiplied by 10 years again": "years counted twice",
    "expected over observed": "upside down",
    "excess reported as the ratio": "excess for the ratio",
    "directly standardized ratio instead": "direct ratio",
    "SMR times own crude rate": "SMR times own rate",
    "SMR inverted": "SMR inverted",
    "expected deaths over own population (S12)": "expected rate",
    "correction factor inverted": "correction inverted",
    "direct method used instead": "direct rate",
}
ROWS = [
    {
        **row,
        "answer": ANSWERS[row["task"]][row["target"]],
        "method": row["method"].removeprefix("expected from: "),
        # Evans County is asked per 100.
        "value": float(row["value"]) * (100 if row["unit"] == "proportion" else 1),
    }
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
    for typed in (value, round(value, 2) or value, float(f"{value:.4g}")):
        verdict = judge(row["answer"], typed)
        assert (verdict.status, verdict.share) == (Status.MISTAKE, 0)
        assert MISTAKES[row["method"]] in names_of(verdict)


def test_where_mistakes_give_one_value_the_message_names_them_all():
    message = said(judge("a_adjusted", 5.67))
    for words in (
        "More than one mistake",
        "crude rate of Community A",
        "number for Community B",
        "plain mean",
    ):
        assert words in message


def test_a_total_that_is_also_a_rate_per_million_is_told_both():
    assert names_of(judge("arizona_adjusted", 9322)) == {"stopped at the total", "wrong base"}
