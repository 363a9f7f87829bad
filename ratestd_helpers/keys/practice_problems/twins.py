"""The questions whose closest twin is not the first kind of problem on their skill."""

# By kind of problem, the ids of its questions.
_QUESTIONS = {
    "simple rate": "states_crude denmark_2a denmark_2b two_more_cases",
    "changing the base": "rebased_rate",
    "count from a rate": "district_case_count town_funerals",
    "rate per person-year": "town_rate recall_town warm_up_06_cases warm_up_island",
    "weighted average": "market_average same_basket recall_nurses",
    "spotting a confounder": "step_on_the_path",
    "four conditions": "one_age_group four_conditions test_1a county_doctors officer_conditions",
    "worksheet total": "arizona_worksheet alaska_worksheet typhoid_worksheet test_3a test_5b",
    "direct rate": "jobs_on_one_standard delta_by_age heavy_in_a_spreadsheet",
    "from total to rate": (
        "arizona_adjusted alaska_adjusted typhoid_adjusted test_3b test_5c city_on_standard"
    ),
    "comparing adjusted rates": "better_state mixed_standards typhoid_ranking test_3c test_6a",
    "which way a rate moves": "why_turned georgia_moves denmark_2c",
    "another standard": "young_cause series_break",
    "ratio and difference": "ratio_on_us2000",
    "comparing two rates": (
        "cities_contrast against_the_nation denmark_3c doctors_differences warm_up_07_regions "
        "european_ratio"
    ),
    "rate from a ratio": "rate_from_srr",
    "an unseen standard": "possible_ratio",
    "SMR": "textile_cohort shipyard_smrs jobs_smrs us_vaccinated_ratio",
    "observed and expected": "alaska_smr smr_meaning",
    "mortality difference": "smd_for_alaska smd_from_the_library",
    "splitting person-years": "split_years",
    "reading an interval": "ranks_that_hold",
    "limits of an SMR": "job_a_limits",
    "Byar's limits": "foundry_byar",
    "width of an interval": "relative_width",
    "placing in a funnel": "warm_hospital_gap",
    "funnel limits": "cedar_limits",
    "widening a funnel": "cedar_widened",
}
TWINS = {question: name for name, ids in _QUESTIONS.items() for question in ids.split()}
