"""Practice for unit 07: the SMR, and the numbers that come from it."""

import pandas as pd

from ...authoring import Draws, indirect, personal_tables, skills, text
from ...marking import Mistake, Number, Question, Rate, Ratio
from .problems import ANSWER, ID, Problem, Skills, calculation, grid, judgement, products, worked
from .towns import Town, side_by_side, two_towns

_UPSIDE_DOWN = "You divided the expected deaths by the observed. Divide the other way."


def observed_and_expected(draws: Draws, least: int = 60, most: int = 400) -> tuple[int, float]:
    """Draw a count of deaths, and expected deaths that are clearly more or fewer."""
    observed = draws.between(least, most)
    return observed, round(observed / draws.one_of([*range(60, 88), *range(115, 160)]) * 100, 1)


def _borrowing_rates(draws: Draws) -> Problem:
    town = Town.drawn(draws)
    rates = town.national_rates
    deaths = worked(
        Number(float(town.people @ rates), 1),
        products(town.people, rates),
        Mistake("reference's people", "Keep the town's own people.", town.nation @ rates),
        Mistake(
            "crude rate",
            "The reference's crude rate ignores the town's ages. Work row by row.",
            town.people.sum() * (town.nation @ rates) / town.nation.sum(),
        ),
    )
    asked = "How many deaths are expected in the town, by the indirect method?"
    hints = ["Whose people, and whose rates?", "Multiply in each row, and add up the rows."]
    table = town.table("Reference", own_rates=False)
    return calculation(skills.REFERENCE_RATES, asked, {"deaths": deaths}, hints, table)


def _smr(draws: Draws) -> Problem:
    table, _ = personal_tables.communities(draws)
    town = table[:3].assign(population="The town", rate=None)
    people = [100_000 * draws.between(*span) for span in [(40, 60), (30, 45), (10, 20)]]
    nation = table[3:].assign(population="The nation", at_risk=people)
    expected = town["at_risk"].to_numpy() @ nation["rate"].to_numpy()
    observed = round(expected * draws.one_of([*range(55, 90), *range(112, 180)]) / 100)
    study = indirect.Study(town.drop(columns="rate"), nation, observed=observed)
    hints = [
        "Expected deaths are the town's people times the nation's rates, row by row, added up.",
        "Divide the observed deaths by the expected.",
    ]
    working = f"{study.worked_expected()}\n{study.worked_smr()}"
    return Problem(
        side_by_side(pd.concat([town, nation])),
        f"The town had {observed} deaths. Find its SMR against the nation, with two decimals.",
        Question(ID, skills.SMR, 1, {ANSWER: indirect.ratio(study)}, hints, working),
        f"{ANSWER} = ...  # a ratio",
    )


def _observed_and_expected(draws: Draws) -> Problem:
    observed, expected = observed_and_expected(draws)
    ratio = worked(
        Ratio(observed / expected),
        f"{observed} ÷ {text(expected)}",
        Mistake("upside down", _UPSIDE_DOWN, expected / observed),
        Mistake("difference", "You subtracted. An SMR is a ratio.", observed - expected),
    )
    asked = (
        f"At the nation's rates, a town would have had {text(expected)} deaths. It had {observed}. "
        "What is its SMR?"
    )
    hints = ["Which number was observed, and which expected?", "The observed deaths go on top."]
    remark = f"That is {abs(ratio.key - 1):.0%} {'more' if ratio.key > 1 else 'fewer'} deaths."
    return calculation(skills.SMR, asked, {"a ratio": ratio}, hints, remark=remark)


def _indirect_rate(draws: Draws) -> Problem:
    observed, expected = observed_and_expected(draws)
    own, reference = (n / 10 for n in draws.shuffled(range(62, 140, 11))[:2])
    smr = observed / expected
    rate = worked(
        Rate(smr * reference, also=[round(smr, 2) * reference]),
        f"{observed} ÷ {text(expected)} × {reference}",
        Mistake("own crude rate", "Multiply by the reference's crude rate.", smr * own),
        Mistake("upside down", _UPSIDE_DOWN, reference / smr),
        Mistake("SMR", "That is the SMR. Now turn it into a rate.", smr),
    )
    asked = (
        f"A town had {observed} deaths, where {text(expected)} were expected. Its crude rate is "
        f"{own} per 1,000, and the reference's is {reference}. What is its indirect rate?"
    )
    hints = ["Find the SMR first.", "Multiply it by the crude rate of the reference."]
    return calculation(skills.INDIRECT, asked, {"deaths per 1,000": rate}, hints)


def _a_town(draws: Draws) -> tuple[int, float, int, str]:
    """Draw a town's observed deaths, expected deaths and people, and say them."""
    observed, expected = observed_and_expected(draws)
    people = 100 * round(expected * draws.between(60, 160) / 100)
    said = (
        f"A town of {people:,} people had {observed} deaths, where {text(expected)} were expected."
    )
    return observed, expected, people, said


def _expected_rate(draws: Draws) -> Problem:
    observed, expected, people, said = _a_town(draws)
    crude = observed / people * 1000
    rate = worked(
        Rate(expected / people * 1000),
        f"{text(expected)} ÷ {people:,} × 1,000",
        Mistake("crude rate", "That is the crude rate. Use the expected deaths.", crude),
        Mistake("SMR", "That is the SMR. A rate divides by the people.", observed / expected),
    )
    return calculation(
        skills.ONE_METHOD,
        f"{said} What is its expected rate per 1,000?",
        {"deaths per 1,000": rate},
        ["It is the crude rate that the town would have had, at the reference's rates."],
        remark=f"The crude rate, {text(crude, 1)}, divided by this gives the SMR. Both rates have "
        "the town's own age structure as their weights.",
    )


def _standardizing_factor(draws: Draws) -> Problem:
    own, expected, reference = (n / 10 for n in draws.shuffled(range(45, 140, 9))[:3])
    factor = worked(
        Number(reference / expected, 2),
        f"{reference} ÷ {expected}",
        Mistake("upside down", "The reference's crude rate goes on top.", expected / reference),
        Mistake("SMR", "That is the SMR. The factor uses no observed deaths.", own / expected),
        Mistake("crude rates", "Divide by the town's expected rate.", reference / own),
    )
    asked = (
        f"Per 1,000, a town's crude death rate is {own}, and its expected rate is {expected}. The "
        f"reference's crude rate is {reference}. What is the town's standardizing factor?"
    )
    hints = ["Which two of these rates differ only in their age structure?"]
    remark = f"So the town is {'younger' if factor.key > 1 else 'older'} than the reference."
    return calculation(skills.FACTOR, asked, {"a ratio": factor}, hints, remark=remark)


def _mortality_difference(draws: Draws) -> Problem:
    observed, expected, people, said = _a_town(draws)
    excess = observed - expected
    smd = worked(
        Rate(excess / people * 1000, 2),
        f"({observed} − {text(expected)}) ÷ {people:,} × 1,000",
        Mistake("other order", "Take the expected from the observed.", -excess / people * 1000),
        Mistake("excess deaths", "Those are the excess deaths. Divide by the people.", excess),
    )
    hints = ["Find the excess deaths first. They may be below 0.", "Then turn them into a rate."]
    asked = f"{said} What is its SMD per 1,000?"
    return calculation(skills.FACTOR, asked, {"deaths per 1,000": smd}, hints)


def _comparing_smrs(draws: Draws) -> Problem:
    case = draws.between(0, 2)
    share = draws.between(10, 25)
    shares = [share, share + (draws.between(35, 55) if case else 0)]
    old = [n / 10 for n in draws.shuffled(range(11, 17))[:2]]
    young = old if case == 1 else [ratio + draws.between(8, 14) / 10 for ratio in old]
    columns = {"Aged 50+ (%)": shares, "Ratio under 50": young, "Ratio at 50+": old}
    options = {
        "Yes: the two have the same age structure": "Compare their shares aged 50 and over.",
        "Yes: each has one ratio at every age": "Read along each row. Does the ratio change?",
        "No: their different weights could mislead": "Check the shares, and each row's two ratios.",
        "Yes: the same reference is always enough": "Each SMR has its own group's weights.",
    }
    because = [
        "With one age structure, the two SMRs have the same weights.",
        "A ratio that is the same at every age comes out the same on any weights.",
        "The age structures differ and the ratios change with age, so age confounds the SMRs.",
    ][case]
    return judgement(
        draws,
        skills.TWO_SMRS,
        "Each ratio is a factory's death rate divided by the nation's. Can the factories' SMRs "
        "against the nation safely be compared with each other?",
        options,
        case,
        hint="An SMR is an average of a group's ratios, on that group's own weights.",
        because=because,
        table=grid("Workers in two factories", "Factory", two_towns(draws), columns),
    )


def _smr_from_person_years(draws: Draws) -> Problem:
    people = [100 * n for n in draws.each_between([(15, 40), (6, 20)])]
    rates = [n / 1000 for n in draws.each_between([(1, 3), (6, 12)])]
    years = draws.between(3, 8)
    yearly = people[0] * rates[0] + people[1] * rates[1]
    observed = round(yearly * years * draws.between(60, 160) / 100)
    ratio = worked(
        Ratio(observed / (yearly * years)),
        f"{observed} ÷ (({products(people, rates)}) × {years})",
        Mistake(
            "years left out", f"The deaths took {years} years. Use person-years.", observed / yearly
        ),
        Mistake("upside down", _UPSIDE_DOWN, yearly * years / observed),
    )
    columns = {"Workers, on average": people, "Nation's rate per person-year": rates}
    return calculation(
        skills.PERSON_YEARS,
        f"These workers had {observed} deaths in {years} years. What is their SMR?",
        {"a ratio": ratio},
        ["Person-years are the workers times the years.", "Find the deaths expected in those."],
        grid("A workforce", "Age", ["20-44", "45-64"], columns),
    )


def _splitting_person_years(draws: Draws) -> Problem:
    decade = draws.one_of([1980, 1990, 2000])
    birthday = decade + draws.between(2, 7)
    joins, leaves = decade - draws.between(1, 3), decade + draws.between(11, 12)
    band = draws.one_of([30, 40, 50])
    is_older = draws.one_of([True, False])
    start, end = (birthday, decade + 10) if is_older else (decade, birthday)
    age = band - (birthday - joins)
    first = band if is_older else band - 10
    years = worked(
        Number(end - start),
        f"{end} − {start}",
        Mistake("whole period", f"Cut the period at the birthday when she turns {band}.", 10),
        Mistake(
            "whole age group",
            f"Some of those years lie outside the {decade}s.",
            min(10, leaves - birthday) if is_older else birthday - joins,
        ),
    )
    asked = (
        f"A woman joins a cohort on 1 January {joins}, the day she turns {age}. "
        f"She leaves on 1 January {leaves}. How many person-years does she give to ages "
        f"{first}-{first + 9} in the {decade}s?"
    )
    hints = [f"In which year does she turn {band}?", "Cut her time there, and at each new decade."]
    remark = f"She turns {band} at the start of {birthday}."
    return calculation(skills.PERSON_YEARS, asked, {"person-years": years}, hints, remark=remark)


def _choosing_a_reference(draws: Draws) -> Problem:
    healthier, other = draws.one_of(
        [
            ("workers in other factories", "the whole nation, in work or not"),
            ("people who passed a medical test for a job", "all adults in the region"),
            ("the whole nation", "people who left work through illness"),
        ]
    )
    case = draws.between(0, 1)
    old, new = (healthier, other) if case else (other, healthier)
    asked = (
        f"A factory's SMR is {draws.between(70, 130) / 100:.2f}. The reference is {old}. What is "
        f"likely to happen if you change the reference to {new}?"
    )
    rates = "Which of the two references has the lower death rates?"
    below = "The expected deaths are what the SMR divides by."
    options = {
        "Fewer deaths are expected, and the SMR rises": rates,
        "More deaths are expected, and the SMR falls": rates,
        "Fewer deaths are expected, and the SMR falls": below,
        "More deaths are expected, and the SMR rises": below,
    }
    because = (
        f"The new reference has {'higher' if case else 'lower'} rates. The observed deaths stay."
    )
    hint = "People who are fit to work have lower death rates than those who are not."
    return judgement(draws, skills.REFERENCE, asked, options, case, hint=hint, because=because)


SKILLS: Skills = {
    "borrowing rates": (_borrowing_rates, [skills.REFERENCE_RATES]),
    "SMR": (_smr, [skills.SMR]),
    "observed and expected": (_observed_and_expected, [skills.SMR]),
    "indirect rate": (_indirect_rate, [skills.INDIRECT]),
    "expected rate": (_expected_rate, [skills.ONE_METHOD]),
    "standardizing factor": (_standardizing_factor, [skills.FACTOR]),
    "mortality difference": (_mortality_difference, [skills.FACTOR]),
    "comparing SMRs": (_comparing_smrs, [skills.TWO_SMRS]),
    "SMR from person-years": (_smr_from_person_years, [skills.PERSON_YEARS]),
    "splitting person-years": (_splitting_person_years, [skills.PERSON_YEARS]),
    "choosing a reference": (_choosing_a_reference, [skills.REFERENCE]),
}
