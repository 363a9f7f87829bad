"""Unit 08: chance in a count, intervals, sparse strata, and when to give no rate."""

from ...authoring import Paper, in_an_aside, numbered
from ...data import load
from ..warm_ups import small_numbers as warm_up
from . import asides, comparing, lesson


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    # These had points when they were released. The Python aside asks them under new names.
    cases, ratios, harbour = retired = [
        asides.cases_by_age(),
        asides.doctors_ratios(),
        asides.harbour(),
    ]
    limits = ("harbour_srr", "harbour_srr_lower", "harbour_srr_upper")
    in_python = [
        in_an_aside(cases, "cases_by_mother"),
        in_an_aside(ratios, "ratios_column"),
        in_an_aside(harbour, "harbour_call", *limits),
    ]
    questions = [
        *numbered(warm_up.questions(), "R"),
        *lesson.chance(),
        *lesson.intervals(),
        lesson.town_variances(),
        lesson.town_interval(),
        *lesson.michigan(),
        lesson.birth_order_plan(),
        lesson.birth_order_verdict(),
        *comparing.comparisons(),
        *comparing.doctors(),
        lesson.relative_width(),
        lesson.districts(),
        *numbered(in_python, "P"),
    ]
    tables = [load("british_doctors")]
    return Paper(
        "08-small-numbers", numbered(questions), [lesson.EXPLAIN], tables=tables, retired=retired
    )
