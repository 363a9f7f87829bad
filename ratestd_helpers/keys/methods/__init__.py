"""For each number question, the calculation in words, and then its likeliest pitfall.

A learner is told these when the cause of a wrong number is not certain. They hold no result, and
those of the two tests hold no number that changes with the version.
"""

import re
from dataclasses import replace

from ...authoring import Branching, Kind, Number, Paper, Question

_SHARES = "Write each share as a decimal, so that the shares add up to 1."
_BY_SHARES = f"Multiply each age group's rate by its share, then add. {_SHARES}"
_OWN_ROW = "Take the count from the standard, and the rate from this group's own column."
_ROW = f"Multiply the standard's count in this row by the group's rate per person. {_OWN_ROW}"
_TOTAL = "Add the expected {} down this group's column. Include every row, and no other group's."
_ADJUSTED = (
    "Divide the group's total of expected {} by the standard's total, then multiply by {}. "
    "Do not divide by the group's own people."
)
_WORKSHEET = (
    "In each row, multiply the standard's count by the group's rate per person. Add the rows, "
    "divide by the standard's total, and multiply by {}. Keep all the decimals of each rate."
)
_ON_A_STANDARD = (
    "Multiply each rate by the standard's people of that age. Add, then divide by all the people "
    "in the standard. The rates are on the right base already."
)
_PERSON_YEARS = (
    "Multiply the people by the years. Divide the {} by those person-years, then multiply by {}. "
    "Check that you used both the years and the base."
)
_CRUDE = "Divide the {} by the {}, then multiply by {}. Count the zeros in each number."
_SMR = (
    "Divide the observed deaths by the total of expected deaths, from all the rows. "
    "The observed deaths go on top, and there is no base."
)
_SMR_IN_FULL = (
    "At each age, multiply the {}'s people by the {} rate per person. Add these expected deaths, "
    "and divide the observed deaths by that total. The observed deaths go on top."
)
_EXPECTED_ROW = (
    "Multiply the {} in this row by the {} rate in the same row. That rate is per person, so no "
    "base is needed. Count its zeros."
)
_EXPECTED = (
    "In each row, multiply the {} by the reference's rate per person. Then add all the rows. "
    "Do not add up the people or the rates first."
)
_RATIO = (
    "Divide {}'s adjusted rate by {}. Check which goes on top, and that you took no group's crude "
    "rate for its adjusted rate."
)
_COUNT_ROWS = "Compare the two rates in each row, and count the rows where {} the higher."
_LEXIS = (
    "Cut his years twice: at the start of 1970, and at his 30th birthday. Count only the years in "
    "which he is both in this age band and in this decade."
)
_LIMIT = "{} 1.96 standard errors {} the adjusted rate. Use the standard error, not the variance."
_SMR_LIMIT = (
    "Divide the {} limit of the observed count by the expected deaths. "
    "The limit goes on top, and the observed count itself is not used."
)
_BYAR = (
    "Find the count's limit, {}. Then divide it by the expected deaths. Do not forget the cube, "
    "or the division."
)
_PART = (
    "In each age band, multiply the change in its {} by the mean of its two {}s. Then add the "
    "bands. A change is the later year minus the earlier, so a fall keeps its minus sign."
)
_FUNNEL = (
    "{} three standard errors {} the expected deaths, then divide by the expected deaths. The "
    "standard error is their square root. The observed deaths are not used."
)
_Z_SCORE = (
    "Take the expected deaths from the observed, and divide by the standard error. That is the "
    "square root of this place's own expected deaths."
)
_BOUND = (
    "Put the {} count that a blank can hide in every blank. Add the deaths of all the rows, divide "
    "by the people of all the rows, and multiply by 100,000. A count of 10 would be printed."
)
_SLIDER = "Move the slider until the two {} are equal, and read the share of {} in per cent."

# By the names of the answers, with spaces between those that share a method.
_METHODS = {
    # 00
    "stand_bill": "Multiply each price at the fruit stand by the pieces that Ana bought, then add. "
    "The bill is for all the pieces, so do not divide.",
    "district_rate": _CRUDE.format("deaths in District B", "people in District B", "1,000"),
    "rebased_rate": "Find how many times 1,000 goes into 100,000, and multiply the rate by that. "
    "A larger base gives a larger number.",
    "town_rate recall_town": _PERSON_YEARS.format("deaths", "1,000"),
    "market_average same_basket": "Multiply each supermarket price by its number of pieces. Add, "
    "then divide by all the pieces. Keep each price with its own fruit.",
    "weight_of_c": "Divide the people in District C by the people in the whole region. "
    "A weight is a share of the people, not of the deaths or the rates.",
    "region_crude": "Multiply each district's rate by its share of the people, then add all three. "
    + _SHARES,
    "occupation_a_crude occupation_b_crude": "Multiply each age group's rate by its share of this "
    "occupation's workers, then add. Keep four decimals in each share.",
    # 01
    "recall_nurses": "Divide the nurses who work at night by all the nurses. The part goes on top.",
    "recall_island village_overall warm_clinic_rate": _BY_SHARES,
    "arizona_crude alaska_crude": _CRUDE.format("state's deaths", "same state's people", "1,000"),
    "ages_arizona_higher": _COUNT_ROWS.format("Arizona's is") + " Leave out the total.",
    "officer_conditions": "Take the conditions one at a time, and count those that are met.",
    # 02
    "city_tuberculosis": _CRUDE.format("new cases", "mid-year population", "100,000"),
    "seaview_adjusted millbrook_adjusted alaska_1970_adjusted alaska_in_python jobs_direct "
    "delta_adjusted": _WORKSHEET.format("1,000"),
    "million_85_plus": "Divide the people aged 85 and over by the whole population, then multiply "
    "by 1,000,000. Copy every digit of both numbers.",
    "arizona_rate_65_74": "Read the row for 65-74, in Arizona's column of rates. "
    "Copy the rate as it stands, with its zeros.",
    "standard_count_35_44": "Read the row for 35-44, in the standard's column. "
    "Copy the count as it stands.",
    "arizona_55_64 arizona_under_1 arizona_1_4 alaska_under_1 alaska_55_64": _ROW,
    "product_count": "Each state needs one multiplication for each age group. "
    "Count both states, and leave out the totals.",
    "arizona_total alaska_total": "Add your two rows of expected deaths to the other rows, which "
    "are added up for you. Take all three numbers from this state's worksheet.",
    "arizona_adjusted alaska_adjusted a_adjusted b_adjusted": _ADJUSTED.format("deaths", "1,000"),
    # 03
    "town_strokes warm_up_06_town": _ON_A_STANDARD,
    "district_case_count": "Divide the rate by 100,000, which gives the rate per person. "
    "Then multiply by the people. The people are not divided by the rate.",
    "equal_rates_share": _SLIDER.format("adjusted rates", "young people"),
    "lake_adjusted ridge_adjusted": "Multiply each of this county's three rates by the standard's "
    "weight for its row, then add. The rates are per 1,000 already, so there is no further step.",
    # 04
    "town_funerals": "Multiply the people by the crude rate, and divide by 1,000. "
    "The adjusted rate does not count real deaths.",
    "city_on_standard": _ADJUSTED.format("cases", "100,000"),
    "island_overall": "Multiply each age group's rate by its share, then add. "
    "The share of the rest is 1 minus the share of the young.",
    "valley_adjusted heavy_in_a_spreadsheet": _WORKSHEET.format("100"),
    "community_1_black community_1_white community_2_black community_2_white": _ROW,
    "community_1_total community_2_total older_total younger_total": _TOTAL.format("cases"),
    "heart_nonfarmers_total heart_farmers_total": "In each row, multiply the standard's count by "
    f"the group's rate per person, then add all the rows. {_OWN_ROW}",
    "community_1_adjusted community_2_adjusted": _ADJUSTED.format("cases", "1,000"),
    "outbreak_gap": "Take Community 2's adjusted rate from Community 1's. "
    "Keep that order, and use no crude rate.",
    "heart_nonfarmers_adjusted heart_farmers_adjusted": _ADJUSTED.format("cases", "100"),
    # 05
    "a_young a_medium b_young b_medium b_old older_1 older_2 older_3 older_4 older_5 younger_1 "
    "younger_2 younger_3 younger_4 younger_5": _ROW,
    "a_old_rate": "Read the row for the old, in Community A's column of rates, not the standard's. "
    "Copy the rate as it stands, per person.",
    "a_total b_total": _TOTAL.format("deaths"),
    "test_4b": _COUNT_ROWS.format("that of the younger mothers is") + " Leave out the total.",
    "older_adjusted younger_adjusted": _ADJUSTED.format("cases", "100,000"),
    # 06
    "warm_up_06_gap": "Find the gap between the two crude rates, and the gap between the two "
    "adjusted rates. Then take the second gap from the first.",
    "warm_up_06_cases warm_up_island": _PERSON_YEARS.format("cases", "100,000"),
    "crude_in_python": _CRUDE.format("total of deaths", "total of people", "1,000"),
    "cities_ratio": _RATIO.format("Miami", "Alaska's"),
    "cities_difference": "Take Alaska's adjusted rate from Miami's. "
    "Keep that order, and use no crude rate.",
    "rate_from_srr": "Divide Port's adjusted rate by the SRR. "
    "The SRR is Port divided by Hill, so Hill's rate is the lower.",
    "miami_to_us": _RATIO.format("Miami", "the nation's crude rate"),
    "alaska_to_us": _RATIO.format("Alaska", "the nation's crude rate"),
    "brook_unseen": "Find how many times Ashby's rate Brook's is, in every row. Multiply Ashby's "
    "adjusted rate by that. You need no weights, and no mean of Brook's rates.",
    "crest_unseen": "Compare Crest's specific rates with each other. An adjusted rate is an "
    "average of them, whatever the weights. You do not need Ashby's rate.",
    "on_own_shares": "Multiply each of Alaska's rates by its own share of people, then add. "
    + _SHARES,
    "fruit_tie": _SLIDER.format("average prices", "mangoes") + " Move it in small steps.",
    "cities_tie": _SLIDER.format("adjusted rates", "people under 25"),
    "precision_count": "Divide 1 by each of the two counts, and add. Then divide 1 by that total. "
    "The result is no mean: it is below the smaller count.",
    "provinces_ratio": "For each province, multiply each rate by the standard's weight in the same "
    "row, and add. Then divide Coast's result by Inland's. Use the same weights for both.",
    "provinces_difference": "For each province, multiply each rate by the standard's weight in the "
    "same row, and add. Then take Inland's result from Coast's. Use the same weights for both.",
    "european_ratio ratio_on_us2000": "Divide Coast's adjusted rate by Inland's, both on this "
    "standard. Coast goes on top.",
    # 07
    "warm_up_07_regions": _RATIO.format("North", "South's"),
    "warm_up_07_town": "Multiply each rate by the town's people of that age. Add, then divide by "
    "all its people. The rates are per 1,000 already.",
    "warm_up_07_row": "Divide the district's deaths by its people, then multiply by the standard's "
    "people. The result is a count, so it needs no base.",
    "alaska_65_expected": _EXPECTED_ROW.format("people", "nation's"),
    "alaska_all_expected children_expected us_all_expected": "Add the expected deaths of all the "
    "rows, including any that are filled in. Do not add up the people or the rates first.",
    "alaska_smr job_a_smr job_b_smr textile_smr children_smr": _SMR,
    "alaska_indirect": "Multiply Alaska's SMR by the nation's crude rate. "
    "Alaska's own crude rate is not used.",
    "alaska_indirect_gap": "Take the nation's crude rate from Alaska's indirect rate. "
    "Keep the sign.",
    "miami_expected_rate": "Divide Miami's expected deaths by its people, then multiply by 1,000. "
    "As a check, its crude rate divided by its SMR gives the same.",
    "factor_of_alaska": "Divide the nation's crude rate by Alaska's expected rate. "
    "The nation goes on top, and Alaska's own deaths are not used.",
    "excess_of_alaska us_excess": "Take the total of expected deaths from the observed deaths. "
    "Keep that order, and the sign.",
    "smd_of_alaska smd_from_the_library": "Take the expected deaths from the observed, and keep "
    "the sign. Divide by the group's own denominator, then multiply by 1,000.",
    "job_a_expected job_b_expected": _EXPECTED.format("occupation's own workers"),
    "jobs_ratio": "Divide Occupation A's adjusted rate by the general population's crude rate. "
    "First work that crude rate out per 1,000, so that both have one base.",
    "farm_expected joined_expected": "Find the total of expected deaths for one year, then "
    "multiply by the five years. The observed deaths are not used.",
    "farm_smr joined_smr": "Divide the observed deaths by the deaths expected in all five years. "
    "The observed deaths go on top, and one year's expected deaths are too few.",
    "years_20s_in_1960s years_20s_in_1970s years_30s_in_1970s": _LEXIS,
    "textile_expected": _EXPECTED.format("person-years"),
    "yard_to_nation": _SMR_IN_FULL.format("shipyard", "nation's"),
    "yard_to_workers": _SMR_IN_FULL.format("shipyard", "other manual workers'"),
    # 08
    "warm_up_quarry": _SMR_IN_FULL.format("quarry", "nation's"),
    "warm_up_port warm_resort_rate": "Multiply each age group's rate by the nation's share at that "
    "age, then add. The nation's two shares must add up to 1.",
    "two_more_cases": "Add the new cases to the old ones, divide by the people, and multiply by "
    "100. The number of people stays the same.",
    "village_lower village_upper": "Look up this limit of the count, in the row for the deaths "
    "that were seen. Divide it by the people, then multiply by 1,000.",
    "variance_40_64 variance_65_plus": "Square the weight, multiply by the deaths, and divide by "
    "the square of the people in thousands. To square is to multiply a number by itself.",
    "variance_in_all": "Add the variances of all three rows. Include the row that is filled in, "
    "and take no square root yet.",
    "town_standard_error": "Take the square root of the total variance. Add the rows first.",
    "town_lower_limit": _LIMIT.format("Take", "from"),
    "town_upper_limit": _LIMIT.format("Add", "to"),
    "one_more_case": "Divide the one case by the stratum's babies. Multiply by the stratum's "
    "weight in the standard, and by 100,000. Write the weight as a decimal.",
    "job_a_lower children_lower": _SMR_LIMIT.format("lower"),
    "job_a_upper children_upper": _SMR_LIMIT.format("upper"),
    "foundry_lower": _BYAR.format(
        "O × (1 − 1 ÷ (9 × O) − 1.96 ÷ (3 × √O))^3, where O is the observed deaths"
    ),
    "foundry_upper": _BYAR.format(
        "N × (1 − 1 ÷ (9 × N) + 1.96 ÷ (3 × √N))^3, where N is the observed deaths plus one"
    ),
    "ratio_at_35_44 ratio_at_65_74": "Divide the smokers' rate by the non-smokers' rate, both from "
    "the row for these ages. Use the rates, not the deaths.",
    "extra_at_35_44 extra_at_65_74": "Take the non-smokers' rate from the smokers' rate, both from "
    "the row for these ages. Use the rates, not the deaths.",
    "width_per_cent": "Take the lower limit from the upper. Divide by the adjusted rate, then "
    "multiply by 100. The number of cases is not used.",
    "harbour_srr harbour_srr_lower harbour_srr_upper": "Copy this number from Harbour's row of the "
    "result. Check that Old Town is the reference, and that you named the standard.",
    # 09
    "crude_at_first crude_at_last": "Add that year's deaths at all ages, and its person-years at "
    "all ages. Divide the first total by the second, then multiply by 100,000.",
    "old_at_first old_at_last": "Divide that year's person-years at 80 and over by its "
    "person-years at all ages, then multiply by 100. The deaths are not used.",
    "fall_in_deaths": "Take the last year's adjusted rate from the first year's. "
    "Both must be on the standard that you chose, and neither is a crude rate.",
    "fall_in_per_cent": "Take the last year's adjusted rate from the first year's. Divide that "
    "fall by the first year's adjusted rate, then multiply by 100.",
    "infants_expected toddlers_expected pupils_expected": _EXPECTED_ROW.format(
        "person-years", "reference"
    ),
    # 10
    "warm_town_count": "Take the square root of the count, which is its standard error. "
    "A typical move is just one of those.",
    "warm_port_ratio": _SMR_IN_FULL.format("port", "nation's"),
    "us_old_ageing_part": "Multiply the change in share by the mean rate, both from this row. "
    "Count the zeros in the share.",
    "us_ageing_part us_risk_part": "Add the parts of the two rows. A part that is below 0 keeps "
    "its minus sign, and the total is not divided by anything.",
    "us_old_rate_change": "Take the earlier year's rate at 65+ from the later year's. "
    "That is a difference, not a percentage, and a fall has a minus sign.",
    "us_old_mean_share": "Add the two years' shares at 65+, then divide by 2. Give a decimal.",
    "us_old_risk_part": "Multiply the change in rate by the mean share, both from this row. "
    "Keep the minus sign of a fall, and do not use the change in share.",
    "first_decade_change second_decade_change": "Divide the decade's last rate by its first. Raise "
    "that to the power of (1 ÷ 10), take away 1, and multiply by 100. A fall has a minus sign.",
    "us_oldest_expected": _EXPECTED_ROW.format("people", "baseline"),
    "cancer_band_years": "Count the years of age in the band. Both ages in its label belong to it.",
    "cancer_in_band": "Multiply the band's yearly rate by its years. "
    "Both ages in its label belong to it.",
    "cancer_cumulative_rate": "Multiply each band's rate by its years, then add all four bands. "
    "Check the years at 40-54, since the bands are not equally wide.",
    "cancer_risk": "Divide the cumulative rate by 100. Raise e to minus that, take the result from "
    "1, and multiply by 100. The risk is a little below the cumulative rate.",
    "injury_years_lost": "In each band, take its middle age from 75, and multiply by its deaths. "
    "Then add the bands. A band ends on the birthday after its last age.",
    "valley_ageing_part": _PART.format("share", "rate"),
    "valley_risk_part": _PART.format("rate", "share"),
    "valley_excess": "In each age band, multiply the people of 2024 by the rate per person of "
    "2004, and add. Take that total from the deaths of 2024. A crude rate will not do.",
    # 11
    "warm_flu_deaths": "At each age, multiply the people by the ordinary rate per person, and add. "
    "Then take those expected deaths from the observed deaths.",
    "warm_child_rate": _CRUDE.format("deaths", "children", "100,000"),
    "alaska_crude_rank": "Count the states among these five whose crude rate is below Alaska's, "
    "and add one. Other states do not count.",
    "alaska_adjusted_rank": "Count the states among these five whose adjusted rate is below "
    "Alaska's, and add one. Other states do not count.",
    "alaska_best_rank": "In every simulated year, count the states below Alaska, and add one. "
    "Give the smallest of those ranks. Check all four other states in each year.",
    "alaska_worst_rank": "In every simulated year, count the states below Alaska, and add one. "
    "Give the largest of those ranks. Check every year, not just one.",
    "cedar_lower": _FUNNEL.format("Take", "from"),
    "cedar_upper": _FUNNEL.format("Add", "to"),
    "false_alarms": "Multiply the hospitals by the share that chance puts outside the inner "
    "limits. Count both sides, and write the share as a decimal.",
    "oak_z_score nebraska_z_score warm_hospital_gap": _Z_SCORE,
    "counties_dispersion": "Square each of the five z-scores, add the squares, and divide by five. "
    "Include Oak's. No square is below 0.",
    "cedar_widened": "Square the standard error and the true spread, add, and take the square "
    "root. Add three times that to 1. Cedar's own SMR is not used.",
    "alaska_children_least": _BOUND.format("smallest"),
    "alaska_children_most hampshire_children": _BOUND.format("largest"),
    # 12
    "delta_ratio": "Divide the adjusted rate of the vaccinated by that of the unvaccinated. "
    "The vaccinated go on top, and neither rate is crude.",
    "trial_crude": "In each group, divide the deaths by all its people. "
    "Then divide the vaccine group's rate by the placebo group's.",
    "trial_adjusted": "In each group, divide the deaths by its severely ill people alone. "
    "Then divide the vaccine group's rate by the placebo group's.",
    "asthma_ratio": "In each group, divide the admitted people with a broken leg by all who were "
    "admitted. Then divide the share with asthma by the share without. Compare shares, not counts.",
    "five_if_quit five_if_not": "Add all five predictions in this column, and divide by five. "
    "Include every person, whether or not they really quit.",
    "saturated_risk": "In each band, multiply all its people by the risk of its quitters. Add, "
    "divide by all the people, and multiply by 100. Do not round the risks.",
    "middle_odds": "Divide the quitters who died by the quitters who lived. "
    "Those who lived are all the quitters minus the deaths.",
    "middle_odds_ratio": "In each group, divide those who died by those who lived. Then divide the "
    "quitters' odds by the others' odds. Dividing by the whole group gives a risk, not odds.",
    "us_vaccinated_ratio": "In each band, multiply the vaccinated people by the rate per person of "
    "the unvaccinated, and add. Then divide the real deaths of the vaccinated by that total.",
}
METHODS = {name: method for names, method in _METHODS.items() for name in names.split()}

# What to call an answer when a later one needs it.
_CALLED = {
    "weight_of_c": "District C's weight",
    "community_1_adjusted": "Community 1's adjusted rate",
    "community_2_adjusted": "Community 2's adjusted rate",
    "alaska_indirect": "Alaska's indirect rate",
    "excess_of_alaska": "Alaska's excess deaths",
    "variance_40_64": "the variance at 40-64",
    "variance_65_plus": "the variance at 65+",
    "variance_in_all": "the total variance",
    "town_standard_error": "the standard error",
    "fall_in_deaths": "the fall in the adjusted rate",
    "oak_z_score": "Oak's z-score",
    "middle_odds": "the quitters' odds",
}
# Where a table's label for a group is not what the page calls it.
_ON_THE_PAGE = {
    "the adjusted rate for US": "the nation's crude rate",
    "the adjusted rate for Standard": "the general population's crude rate",
    "Agricultural workers": "the farm workers",
    "Textile workers": "the cohort",
    "Shipyard": "the shipyard",
    "Heavy": "the heavier group",
    "Vaccinated": "the vaccinated",
    "Unvaccinated": "the unvaccinated",
}
_LABELS = re.compile(rf"\b({'|'.join(_ON_THE_PAGE)})\b")


def with_methods(paper: Paper) -> Paper:
    """The paper, with the method of each answer that is a number."""
    return replace(paper, questions=[_question(each) for each in paper.questions])


def without_a_method(paper: Paper) -> list[str]:
    """The names of the paper's numbers that have no calculation in words."""
    return [
        name
        for question in paper.questions
        for name, kind in question.answers.items()
        if isinstance(getattr(kind, "first", kind), Number) and name not in METHODS
    ]


def _question(question: Question) -> Question:
    answers = {name: _answer(name, kind) for name, kind in question.answers.items()}
    is_one = isinstance(question.asks, Kind)
    return replace(question, asks=answers[question.id] if is_one else answers)


def _answer(name: str, kind: Kind) -> Kind:
    if isinstance(kind, Branching):
        return replace(kind, branches={n: _answer(name, each) for n, each in kind.branches.items()})
    if not isinstance(kind, Number) or name not in METHODS:
        return kind
    called = {**kind.called, _CALLED[name]: kind.key} if name in _CALLED else kind.called
    called = {_LABELS.sub(lambda m: _ON_THE_PAGE[m[0]], words): n for words, n in called.items()}
    return replace(kind, method=METHODS[name], called=called)
