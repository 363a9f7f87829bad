"""Practice for unit 02: each step of the direct method, and the whole of it."""

import pandas as pd

from ... import figures
from ...authoring import Comparison, Draws, direct, personal_tables, skills, text
from ...marking import Mistake, Number, Question, Rate
from .problems import ANSWER, ID, Problem, Skills, calculation, judgement, products, worked
from .towns import AGES, Town, side_by_side, two_towns

_OWN_PEOPLE = "You used the town's own people. Those are the weights that the standard replaces."


def _closest_standard(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    year = draws.between(1990, 2022)
    earlier = year - draws.between(25, 45)
    far = draws.one_of(["The world", "Their continent"])
    is_closest = draws.one_of([True, False])
    off = "Another is off in {} place {} time.".format(
        *(("neither", "nor") if is_closest else ("both", "and"))
    )
    options = {
        f"Their county in {year}": "That is near in both place and time.",
        f"{far} in {earlier}": "That is off in both place and time.",
        f"Their county in {earlier}": f"That is near in place, but off in time. {off}",
        f"{far} in {year}": f"That has the right year, but is off in place. {off}",
    }
    asked = (
        f"You are comparing the towns of {one} and {other} in {year}. Which standard is the "
        f"{'closest' if is_closest else 'least close'}?"
    )
    return judgement(
        draws,
        skills.STANDARD,
        asked,
        options,
        0 if is_closest else 1,
        hint="Judge each standard twice: on its place, and on its year.",
        because=f"It is {'the nearest' if is_closest else 'the farthest'} in both place and time.",
    )


def _standard_million(draws: Draws) -> Problem:
    people = [draws.between(*span) for span in [(900, 1800), (2400, 3900), (400, 1100)]]
    ages = ["0-14", "15-64", "65+"]
    table = pd.DataFrame({"age": ages, "at_risk": [n * draws.between(991, 1009) for n in people]})
    age = draws.one_of(ages)
    kind, working = direct.million(table, age)
    hints = ["Find this age group's share of the whole population first."]
    return Problem(
        figures.table(table, "A country's people (invented numbers)", by=None, at_risk="People"),
        f"Scale this population to a standard million. How many of the million are aged {age}?",
        Question(ID, skills.MILLION, 1, {ANSWER: kind}, hints, working),
        f"{ANSWER} = ...  # people",
    )


def _worksheet_inputs(draws: Draws) -> Problem:
    town = Town.drawn(draws)
    row = draws.between(0, 2)
    pairs = [
        (town.nation, town.rates, ""),
        (town.people, town.rates, _OWN_PEOPLE),
        (town.nation, town.national_rates, "That holds nothing of the town. Whose rate is needed?"),
        (town.people, town.national_rates, "The standard lends its people, and not its rates."),
    ]
    return judgement(
        draws,
        skills.INPUTS,
        f"You are adjusting the town's rate. What goes into the worksheet at ages {AGES[row]}?",
        {products([people[row]], [rates[row]]): why for people, rates, why in pairs},
        0,
        hint="Whose rates are being compared? Whose people give the weights?",
        because="The people are the standard's, and the rate is the town's own.",
        table=town.table("Standard"),
    )


def _expected_deaths(draws: Draws) -> Problem:
    town = Town.drawn(draws)
    row = draws.between(0, 2)
    people, rate = town.nation[row], town.rates[row]
    deaths = worked(
        Number(round(people * rate)),
        products([people], [rate]),
        Mistake("own people", _OWN_PEOPLE, town.people[row] * rate),
        Mistake("whole standard", "Use this age group's people alone.", town.nation.sum() * rate),
    )
    asked = f"In the town's worksheet, how many deaths are expected at ages {AGES[row]}?"
    hints = ["These are deaths among the standard's people, at the town's rate."]
    table = town.table("Standard", its_rates=False)
    return calculation(skills.EXPECTED, asked, {"deaths": deaths}, hints, table)


def _worksheet_total(draws: Draws) -> Problem:
    town = Town.drawn(draws)
    total = worked(
        Number(round(float(town.nation @ town.rates))),
        products(town.nation, town.rates),
        Mistake("own people", _OWN_PEOPLE, town.people @ town.rates),
        Mistake(
            "totals multiplied",
            "Multiply in each row first, and add afterwards.",
            town.nation.sum() * town.rates.sum(),
        ),
    )
    asked = "Fill in the town's worksheet. What is the total of its expected deaths?"
    hints = ["In each row, multiply the standard's people by the town's rate.", "Add up the rows."]
    table = town.table("Standard", its_rates=False)
    return calculation(skills.EXPECTED, asked, {"deaths": total}, hints, table)


def _direct_rate(draws: Draws) -> Problem:
    both = Comparison(*personal_tables.communities(draws))
    group = draws.one_of(both.groups)
    hints = [
        f"In each row, multiply the standard's people by the rate of {group.name}.",
        "Add up those expected deaths, divide by the standard's size, and multiply by 1,000.",
    ]
    working = f"{both.worked_column(group)}\n{both.worked_rate(group)}"
    return Problem(
        side_by_side(both.table, both.standard),
        f"Find the adjusted death rate of {group.name} on this standard, per 1,000.",
        Question(ID, skills.DIRECT, 1, {ANSWER: direct.adjusted(both, group)}, hints, working),
        f"{ANSWER} = ...  # deaths per 1,000",
    )


def _total_to_rate(draws: Draws) -> Problem:
    people = 1000 * draws.between(21, 60)
    size = 10_000 * draws.between(12, 90)
    total = size * draws.between(600, 1400) / 100_000
    rate = worked(
        Rate(total / size * 1000),
        f"{text(total)} ÷ {size:,} × 1,000",
        Mistake(
            "own people", "These deaths are among the standard's people.", total / people * 1000
        ),
        Mistake("a million", "This standard is not a million people.", total / 1000),
    )
    asked = (
        f"A town has {people:,} people, and the standard has {size:,}. The expected deaths in the "
        f"town's worksheet add up to {text(total)}. What is its adjusted rate per 1,000?"
    )
    hints = ["Among whose people do the expected deaths happen?", "Divide, then apply the base."]
    return calculation(skills.DIRECT, asked, {"deaths per 1,000": rate}, hints)


SKILLS: Skills = {
    "closest standard": (_closest_standard, [skills.STANDARD]),
    "standard million": (_standard_million, [skills.MILLION]),
    "worksheet inputs": (_worksheet_inputs, [skills.INPUTS]),
    "expected deaths": (_expected_deaths, [skills.EXPECTED]),
    "worksheet total": (_worksheet_total, [skills.EXPECTED]),
    "direct rate": (_direct_rate, [skills.DIRECT]),
    "from total to rate": (_total_to_rate, [skills.DIRECT]),
}
