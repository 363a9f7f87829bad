"""The roundings and readings of the printed texts that a fair teacher accepts, or refuses."""

import pytest
from support import judge, names_of

from ratestd_helpers.marking import Status

ACCEPT = {
    "arizona_55_64": [1621.375, 1621],
    "arizona_under_1": [775.73, 776],
    "arizona_1_4": [161.66, 162],
    "arizona_total": [9321.76, 9322],
    "arizona_adjusted": [9.32, 9.3],
    "alaska_under_1": [986.26, 986],
    "alaska_55_64": [1519.46, 1519],
    "alaska_total": [10559.63, 10560],
    "alaska_adjusted": [10.5596, 10.56, 10.6],
    "arizona_crude": [7.772, 7.776, 7.77, 7.78, 7.8],
    "community_1_adjusted": [6.7878, 6.79, 6.8, 6.76],
    "community_2_adjusted": [6.5949, 6.59, 6.60, "6.60", 6.6],
    "adjusted_gap": [0.193, 0.191, 0.19, 0.20, 0.17],
    "nonfarmers_adjusted": [14.967, 14.97, 14.95, 14.94, 15.0],
    "farmers_adjusted": [7.008, 7.01, 7.005, 7.0, 7.06],
    "a_adjusted": [6.33, 6.3],
    "b_adjusted": [5.67, 5.7],
    "younger_4": [157.52, 179],
    "older_adjusted": [39.867, 39.9, 40],
    "younger_adjusted": [30.737, 30.7, 30.8, 31.5, 31],
    "alaska_to_us": [0.825, 0.83],
    "miami_to_us": [0.852, 0.851, 0.85],
    "alaska_indirect": [7.313, 7.31, 7.32],
    "jobs_ratio": [1.467, 1.47, 1.48, "47% excess", "48% higher"],
    "job_a_smr": [1.375, 1.37, 1.38, 137.5, 138, "138%"],
    "farm_expected": [18782.6, 18780, 18790, 18800],
    "farm_smr": [0.7427, 0.735, 0.74, 0.743, 0.745, 0.746, 0.75, 74],
    "textile_smr": [1.143, 1.14, 114],
    "rate_from_srr": [7.2, 9 / 1.25],
    "alaska_factor": [2.74, 2.75, 8.13 / 2.96],
    "alaska_excess": [-31.8, -32, 285 - 316.8],
    "alaska_smd": [-0.297, -0.30, "−0.3", 2.67 - 2.96],
    "textile_smd": [0.333, 0.33],
    "years_20s_in_1960s": [4],
    "years_20s_in_1970s": [3],
    "years_30s_in_1970s": [5],
    "extra_at_35_44": [0.5, 0.61 - 0.11],
    "extra_at_65_74": [3.86, 3.9],
    "width_per_cent": [586, 587, "587%", 590, (198 - 19) / 30.5 * 100],
}
REFUSE = {
    "arizona_55_64": [1625],
    "arizona_total": [10121, 10126],
    "community_2_adjusted": [6.26],
    "nonfarmers_adjusted": [14.4, 14.44, 14.5],
    "farmers_adjusted": [7.6],
    "a_adjusted": [5.67, 5.7],
    "b_adjusted": [6.33, 6.3],
    "older_adjusted": [39, 43],
    "younger_adjusted": [29, 43],
    "alaska_to_us": [0.852],
    "alaska_indirect": [7.23],
    "farm_expected": [3757],
    "arizona_higher_count": [1, 7],
}


def pairs(table):
    return [(name, value) for name, typed in table.items() for value in typed]


@pytest.mark.parametrize(("name", "value"), pairs(ACCEPT))
def test_accepted(name, value):
    assert judge(name, value).status is Status.RIGHT


@pytest.mark.parametrize(("name", "value"), pairs(REFUSE))
def test_refused_with_a_named_mistake(name, value):
    verdict = judge(name, value)
    assert (verdict.status, verdict.share) == (Status.MISTAKE, 0)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("occupation_b_crude", 0.83 * 2 + 0.17 * 4),
        ("community_2_crude", 0.15 * 1.96 + 0.85 * 8.81),
        ("community_1_adjusted", 0.32 * 2.18 + 0.68 * 8.99),
    ],
)
def test_weights_with_two_decimals_pass_where_they_do_little_harm(name, value):
    assert judge(name, value).status is Status.RIGHT


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("occupation_b_crude", 0.8 * 2 + 0.2 * 4, "weights rounded early"),
        ("arizona_crude", 7.7, "cut off"),
        ("region_crude", 2200, "count for a rate"),
    ],
)
def test_a_near_thing_is_refused_with_its_cause(name, value, reason):
    verdict = judge(name, value)
    assert verdict.share == 0 and reason in names_of(verdict)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("jobs_ratio", 3.14 / 2.14),
        ("jobs_ratio", 3.143 / 2.14),
        ("miami_expected_rate", 8.92 / 0.84),
    ],
)
def test_working_from_the_figures_on_the_page_passes(name, value):
    assert judge(name, value).status is Status.RIGHT


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("alaska_1970_adjusted", 0.0, "no rows matched"),
        ("alaska_1970_adjusted", 0.00671, "wrong base"),
        ("alaska_1970_adjusted", {"<15": 1.0, "65+": 2.0}, "a whole column"),
        ("job_a_lower", 13.79, "count's limit"),
        ("alaska_indirect_gap", 0.81, "order reversed"),
        ("cases_by_age", {"1": 412, "2": 490}, "other rows"),
        ("rate_from_srr", 6.75, "excess taken off"),
        ("alaska_factor", 0.364, "upside down"),
        ("alaska_factor", 3.05, "crude rate underneath"),
        ("alaska_excess", 31.8, "order reversed"),
        ("alaska_excess", 31.7, "order reversed"),
        ("alaska_smd", -0.82, "indirect difference"),
        ("alaska_smd", -0.81, "indirect difference"),
        ("textile_smd", 0.143, "divided by expected"),
        ("textile_smd", 33.33, "wrong base"),
        ("years_20s_in_1960s", 12, "never moved on"),
        ("years_20s_in_1970s", 2, "band ended early"),
        ("extra_at_65_74", 1.36, "ratio for the difference"),
        ("width_per_cent", 179, "width alone"),
        ("width_per_cent", 5.87, "share for per cent"),
    ],
)
def test_a_likely_slip_is_told_its_own_cause_and_no_other(name, value, reason):
    assert names_of(judge(name, value)) == {reason}
