"""The questions whose closest twin is not the first kind of problem on their skill."""

# By kind of problem, the ids of its questions. An id that no lesson has does no harm.
_QUESTIONS = {
    "simple rate": "states_crude denmark_2a denmark_2b two_more_cases",
    "changing the base": "rebased_rate",
    "rate per person-year": "town_rate",
    "weighted average": "market_average same_basket",
    "spotting a confounder": "step_on_the_path",
    "four conditions": "doctors_per_county one_age_group four_conditions conditions_met test_1a",
    "worksheet total": "arizona_worksheet alaska_worksheet typhoid_worksheet test_3a test_5b",
    "from total to rate": "arizona_adjusted alaska_adjusted typhoid_adjusted test_3b test_5c",
    "comparing adjusted rates": "better_state mixed_standards typhoid_ranking test_3c test_6a",
    "which way a rate moves": "why_turned georgia_moves denmark_2c",
    "another standard": "young_cause",
    "comparing two rates": "cities_contrast against_the_nation denmark_3c doctors_differences",
    "rate from a ratio": "rate_from_srr",
    "direct rate": "heavy_adjusted jobs_on_one_standard delta_by_age",
    "SMR": "textile_cohort shipyard_smrs jobs_smrs us_vaccinated_ratio",
    "observed and expected": "alaska_smr smr_meaning",
    "mortality difference": "alaska_excess_deaths textile_smd",
    "splitting person-years": "split_years",
    "limits of an SMR": "job_a_limits",
    "width of an interval": "relative_width",
    "funnel limits": "cedar_limits",
    "widening a funnel": "cedar_widened",
}
TWINS = {question: name for name, ids in _QUESTIONS.items() for question in ids.split()}
