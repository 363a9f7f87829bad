"""Unit 07: expected deaths, the SMR, the indirect rate, and what they may be compared with."""

from ...authoring import Paper, Study, in_an_aside, numbered
from ...data import load
from ..warm_ups import indirect_method as warm_up
from . import asides, lesson


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    us = load("miami_alaska_us_1970", "US")
    miami, alaska = (Study(load("miami_alaska_us_1970", name), us) for name in ("Miami", "Alaska"))
    factor = asides.adjustment_factor(alaska)
    excess = asides.difference_in_deaths(alaska)
    mutual = asides.mutually_standardized()
    frozen, life, long = asides.limits()
    function = asides.smr_function()
    smd = asides.textile_smd()
    asked = [
        *lesson.alaska_smr(alaska, miami),
        *lesson.one_method(miami),
        in_an_aside(factor, "factor_for_alaska", "factor_of_alaska", "factor_tells"),
        in_an_aside(
            asides.difference_in_deaths(alaska, "excess_of_alaska"),
            "smd_for_alaska",
            "excess_of_alaska",
            "smd_of_alaska",
        ),
        *lesson.two_smrs(),
        in_an_aside(mutual, "pairs_on_shared_weights"),
        lesson.farm_workers(),
        asides.farms_in_python(),
        lesson.split_years(),
        lesson.textile_cohort(),
        in_an_aside(asides.smr_function("smr_from"), "smr_from"),
        lesson.healthy_workers(),
        in_an_aside(frozen, "years_held_fixed"),
        in_an_aside(life, "life_in_two_towns"),
        in_an_aside(long, "shares_in_the_end"),
        *lesson.review(),
        in_an_aside(smd, "smd_from_the_library"),
    ]
    in_python = ["farms_in_python", "smr_from", "smd_from_the_library"]
    enriching = [q for q in asked if not (q.points or q.is_prediction or q.id in in_python)]
    extras = numbered([q for q in asked if q.id in in_python], "P") + numbered(enriching, "E")
    apart = {question.id: question for question in extras}
    questions = [
        *numbered(warm_up.questions(), "R"),
        *numbered([apart.get(q.id, q) for q in asked]),
    ]
    tables = [
        load(name)
        for name in (
            "miami_alaska_us_1970",
            "occupations_ab",
            "england_1951",
            "textile_workers",
            "shipyard",
        )
    ]
    retired = [factor, excess, mutual, function, smd, frozen, life, long]
    return Paper("07-indirect-method", questions, [lesson.EXPLAIN], tables=tables, retired=retired)
