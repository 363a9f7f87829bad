"""Practice for unit 12: how a ratio changes when only some of the people are counted."""

from collections.abc import Sequence

from ...authoring import Draws, skills
from ...marking import Mistake, Number, Ratio
from .problems import Problem, Skills, calculation, grid, worked


def _ratio(
    events: Sequence[int], counted: Sequence[int], instead: Sequence[int], why: str
) -> Number:
    """The first group's risk divided by the second's. The mistake is to divide by `instead`."""
    key = events[0] / counted[0] / (events[1] / counted[1])
    return worked(
        Ratio(key),
        f"({events[0]} ÷ {counted[0]:,}) ÷ ({events[1]} ÷ {counted[1]:,})",
        Mistake("other people", why, events[0] / instead[0] / (events[1] / instead[1])),
        Mistake("upside down", "Put the first row's risk on top.", 1 / key),
    )


def _two_arms(draws: Draws) -> tuple[list[int], list[int], list[int]]:
    """Draw the people, the ill and the dead of a protected group and of another."""
    people = [1000 * n for n in draws.each_between([(8, 12), (8, 12)])]
    ill = [50 * n for n in draws.each_between([(2, 5), (10, 16)])]
    return people, ill, [count * draws.between(8, 20) // 100 for count in ill]


def _among_cases(draws: Draws) -> Problem:
    people, cases, deaths = _two_arms(draws)
    if draws.between(0, 1):
        risk = "dying, once a person has caught the disease"
        ratio = _ratio(deaths, cases, people, "That counts people who never caught it.")
    else:
        risk = "catching the disease and dying of it"
        ratio = _ratio(deaths, people, cases, "That leaves out all who were kept from catching it.")
    columns = {"People": people, "Cases": cases, "Deaths": deaths}
    return calculation(
        skills.AMONG_CASES,
        f"Compare the risk of {risk}. What is the ratio, vaccinated divided by unvaccinated?",
        {"a ratio": ratio},
        ["Who is at risk of that: everyone, or only the cases?"],
        grid("One outbreak", "Group", ["Vaccinated", "Unvaccinated"], columns),
    )


def _step_on_the_path(draws: Draws) -> Problem:
    people, strokes, deaths = _two_arms(draws)
    why = "That compares only those who had a stroke, which hides the strokes that were prevented."
    columns = {"People": people, "Had a stroke": strokes, "Died of it": deaths}
    return calculation(
        skills.STEP,
        "Lots were drawn for who got the drug. Find the ratio, drug divided by placebo, that shows "
        "its whole effect on the risk of dying of a stroke.",
        {"a ratio": _ratio(deaths, people, strokes, why)},
        ["Is having a stroke a confounder here, or a result of the treatment?"],
        grid("A trial", "Group", ["Drug", "Placebo"], columns),
        remark="A stroke is a step on the path from the drug to death, so it is not adjusted for.",
    )


def _common_effect(draws: Draws) -> Problem:
    people = [1000 * draws.between(1, 3), 1000 * draws.between(4, 6)]
    per_1000 = draws.between(12, 30)
    burns = [count * per_1000 // 1000 for count in people]
    seen = [burns[0] * draws.between(4, 7), burns[1] * draws.between(2, 3)]
    why = "That is the ratio in the whole town. She sees only the clinic's patients."
    columns = {"People": people, "Had a burn": burns, "Came to the clinic": seen}
    return calculation(
        skills.COMMON_EFFECT,
        "Everyone with a burn came to the clinic. A nurse studies only those who came, and finds "
        "each group's share with a burn. What is her ratio, migraine divided by no migraine?",
        {"a ratio": _ratio(burns, seen, people, why)},
        ["In each row, divide the burns by the people whom she sees."],
        grid("One town", "Group", ["Migraine", "No migraine"], columns),
        remark="In the whole town the ratio is 1. Coming to the clinic is a common effect of "
        "migraine and burns, so keeping only those who came makes a false association.",
    )


SKILLS: Skills = {
    "who is counted": (_among_cases, [skills.AMONG_CASES]),
    "a step on the path": (_step_on_the_path, [skills.STEP]),
    "a common effect": (_common_effect, [skills.COMMON_EFFECT]),
}
