"""Practice on crude, direct and indirect rates, and on comparing them."""

import pandas as pd

from ... import figures
from ...authoring import (
    Comparison,
    Draws,
    contrasts,
    direct,
    indirect,
    personal_tables,
    skills,
    text,
)
from ...formats.html import Html
from ...marking import Choice, Option, Question
from ...rates import rate_ratio, smr
from .problems import ANSWER, ID, TITLE, Problem, Skills, with_options

_PER_1000 = f"{ANSWER} = ...  # deaths per 1,000"


def _crude_rate(draws: Draws) -> Problem:
    table, pooled = personal_tables.communities(draws)
    both = Comparison(table, pooled)
    group = draws.one_of(both.groups)
    hints = [
        "Multiply the people by the rate in each row. That gives the row's deaths.",
        "Add up the deaths, divide by all the people, and multiply by 1,000.",
    ]
    rows = zip(group.sizes, group.rates, strict=True)
    products = " + ".join(f"{text(size)} × {text(rate, 5)}" for size, rate in rows)
    deaths = text(group.events.sum())
    deaths_sum = f"{products} = {deaths}"
    rate_sum = f"{deaths} ÷ {text(group.sizes.sum())} × 1,000 = {group.crude:.2f}"
    asks = {ANSWER: direct.crude(both, group).with_sums(deaths_sum, rate_sum)}
    working = f"{deaths_sum} deaths.\n{rate_sum} per 1,000."
    return Problem(
        _shown(table),
        f"Find the crude death rate of {group.name}, per 1,000.",
        Question(ID, skills.CRUDE, 1, asks, hints, working),
        _PER_1000,
    )


def _whether_to_adjust(draws: Draws) -> Problem:
    """A problem whose table is changed at random, so that any option may be right."""
    table, _ = personal_tables.communities(draws)
    a = table.index[:3]
    b = table.index[3:]
    verdicts = {
        "Adjust: age confounds, and one community is the higher at every age": (
            "The rate rises with age, the shares of the ages differ, and the rates do not cross."
        ),
        "No need: the two communities have the same age structure": (
            "Each age group has the same share of both communities, so the crude rates already "
            "have the same weights."
        ),
        "No need: within each community, the rate is the same at every age": (
            "Age is not tied to this rate, so any weights give the same figure."
        ),
        "Show the specific rates: they clearly cross, and one figure would hide that": (
            "One community is higher among the young, and the other among the old."
        ),
    }
    case = draws.between(0, 3)
    if case == 1:
        table.loc[b, "at_risk"] = table.loc[a, "at_risk"].to_numpy() * draws.between(2, 4)
    elif case == 2:
        table.loc[a, "rate"], table.loc[b, "rate"] = table.loc[[a[1], b[1]], "rate"]
    elif case == 3:
        low = draws.between(1, 3)
        high = draws.between(18, 26)
        steep = [low, 8, high]
        flat = [3 * low + 1, 11, high - 6]
        table["rate"] = [r / 1000 for rates in draws.shuffled([steep, flat]) for r in rates]
    why = [
        "Adjusting is called for only if all three hold: the rate varies with age, the age "
        "structures differ, and the rates do not cross. One of them fails here.",
        "Work out the share of the old in each community. Are they the same?",
        "Read down each column of rates. Does the rate change with age?",
        "Compare the two rates in each row. Does the higher one change sides?",
    ]
    options = [_unless_right(Option(said, why[n], n == case)) for n, said in enumerate(verdicts)]
    hints = ["Ask three things. Does the rate vary with age? Do the shares differ? Do rates cross?"]
    choice = Choice(draws.shuffled(options))
    working = f"The answer is {choice.typed}. {list(verdicts.values())[case]}"
    return Problem(
        _shown(table),
        with_options("One death rate is wanted for each community. What should you do?", choice),
        Question(ID, skills.CONDITIONS, 1, {ANSWER: choice}, hints, working),
    )


def _direct_rate(draws: Draws) -> Problem:
    both = Comparison(*personal_tables.communities(draws))
    group = draws.one_of(both.groups)
    hints = [
        f"In each row, multiply the standard's people by the rate of {group.name}.",
        "Add up those expected deaths, divide by the standard's size, and multiply by 1,000.",
    ]
    working = f"{both.worked_column(group)}\n{both.worked_rate(group)}"
    return Problem(
        _shown(both.table, both.standard),
        f"Find the adjusted death rate of {group.name} on this standard, per 1,000.",
        Question(ID, skills.DIRECT, 1, {ANSWER: direct.adjusted(both, group)}, hints, working),
        _PER_1000,
    )


def _standard_million(draws: Draws) -> Problem:
    people = [draws.between(*span) for span in [(900, 1800), (2400, 3900), (400, 1100)]]
    ages = ["0-14", "15-64", "65+"]
    table = pd.DataFrame({"age": ages, "at_risk": [n * draws.between(991, 1009) for n in people]})
    age = draws.one_of(ages)
    kind, working = direct.million(table, age)
    hints = ["Find this age group's share of the whole population first."]
    return Problem(
        figures.table(table, "A country's people (invented figures)", by=None, at_risk="People"),
        f"Scale this population to a standard million. How many of the million are aged {age}?",
        Question(ID, skills.MILLION, 1, {ANSWER: kind}, hints, working),
        f"{ANSWER} = ...  # people",
    )


def _ratio_and_difference(draws: Draws) -> Problem:
    both = Comparison(*personal_tables.communities(draws))
    top, bottom = draws.shuffled(both.groups)
    ratio = contrasts.ratio(both, top, bottom)
    difference = contrasts.difference(both, top, bottom)
    asks = {"my_ratio": ratio, "my_difference": difference}
    hints = [
        "Adjust both rates on the standard first, and keep three decimals.",
        f"Both start from {top.name}: divide for the ratio, and subtract for the difference.",
    ]
    working = [
        both.worked_rate(top),
        both.worked_rate(bottom),
        f"Ratio: {ratio.sums[-1]}.",
        f"Difference: {difference.sums[-1]} per 1,000.",
    ]
    return Problem(
        _shown(both.table, both.standard),
        f"Adjust both death rates on this standard. Find their ratio, {top.name} over "
        f"{bottom.name}, and their difference per 1,000, {top.name} minus {bottom.name}. "
        "Give two decimals.",
        Question(ID, skills.CONTRAST, 1, asks, hints, "\n".join(working)),
        "my_ratio = ...  # Ratio: a ratio\nmy_difference = ...  # Difference: deaths per 1,000",
    )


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
        _shown(pd.concat([town, nation])),
        f"The town had {observed} deaths. Find its SMR against the nation, with two decimals.",
        Question(ID, skills.SMR, 1, {ANSWER: indirect.ratio(study)}, hints, working),
        f"{ANSWER} = ...  # a ratio",
    )


def _reading_an_interval(draws: Draws) -> Problem:
    side = draws.one_of([-1, 0, 1])  # of 1, on which the whole interval lies
    while True:
        what, ratio, lower, upper = draws.one_of([_an_smr, _a_rate_ratio])(draws)
        clear = all(abs(value - 1) > 0.02 for value in (ratio, lower, upper))
        if clear and _side_of_1(lower, upper) == side:
            break
    holds = "The interval holds 1, so chance alone could give this."
    other_side = "Look at which side of 1 the whole interval lies." if side else holds
    options = [
        Option("Its risk is higher, by more than chance explains", other_side, side == 1),
        Option("Its risk is lower, by more than chance explains", other_side, side == -1),
        Option(
            "Chance alone could explain the difference in risk",
            "Then the interval would hold 1. Does it?",
            side == 0,
        ),
        Option(
            "Its risk is shown to be the same, age for age",
            "No interval shows that. One that holds 1 holds other ratios too.",
        ),
    ]
    choice = Choice(draws.shuffled([_unless_right(option) for option in options]))
    span = f"from {lower:.2f} to {upper:.2f}"
    lies = {0: "holds 1", 1: "lies wholly above 1", -1: "lies wholly below 1"}[side]
    asked = f"(Invented figures.) {what} is {ratio:.2f}, with a 95% interval {span}. "
    return Problem(
        None,
        with_options(f"{asked}What does that show about the town?", choice),
        Question(
            ID,
            skills.COMPARING,
            1,
            {ANSWER: choice},
            ["A ratio of 1 means equal risks. Is 1 inside the interval?"],
            f"The answer is {choice.typed}. The interval {span} {lies}.",
        ),
    )


def _side_of_1(lower: float, upper: float) -> int:
    """1 for an interval that is wholly above 1, -1 for one below, and 0 for one that holds it."""
    if lower > 1:
        return 1
    return -1 if upper < 1 else 0


def _an_smr(draws: Draws) -> tuple[str, float, float, float]:
    """Invent an SMR: the words for it, its value, and its limits."""
    observed = draws.between(6, 120)
    people = 1000 * draws.between(2, 12)
    people *= 1 + observed // 60
    town = pd.DataFrame({"age": ["0+"], "at_risk": [people], "events": [observed]})
    ratio, lower, upper = smr(town, town.assign(events=people / 200)).loc[0, ["smr", *_LIMITS]]
    what = f"A town had {observed} deaths where the nation's rates lead one to expect"
    return f"{what} {text(people / 200)}. Its SMR", ratio, lower, upper


def _a_rate_ratio(draws: Draws) -> tuple[str, float, float, float]:
    """Invent a ratio of adjusted rates: the words for it, its value, and its limits."""
    table, pooled = personal_tables.communities(draws)
    result = rate_ratio(table, pooled, by="population", against="Community B")
    ratio, lower, upper = result.loc[0, ["ratio", *_LIMITS]]
    return "A town's adjusted death rate, divided by its neighbour's,", ratio, lower, upper


def _unless_right(option: Option) -> Option:
    """The option, with no explanation if it is the right one."""
    return Option(option.text, right=True) if option.right else option


def _shown(table: pd.DataFrame, standard: pd.DataFrame | str | None = None) -> Html:
    return figures.table(table, TITLE, standard=standard, at_risk="People", rate="Rate per person")


_LIMITS = ["lower", "upper"]
# Each skill's problem, and the skills of the course that it drills.
SKILLS: Skills = {
    "crude rate": (_crude_rate, [skills.RATE, skills.CRUDE]),
    "whether to adjust": (
        _whether_to_adjust,
        [skills.CONDITIONS, skills.CONFOUNDING, skills.CROSSING],
    ),
    "direct rate": (_direct_rate, [skills.INPUTS, skills.EXPECTED, skills.DIRECT]),
    "standard million": (_standard_million, [skills.MILLION]),
    "ratio and difference": (_ratio_and_difference, [skills.CONTRAST]),
    "SMR": (_smr, [skills.REFERENCE_RATES, skills.SMR]),
    "reading an interval": (_reading_an_interval, [skills.INTERVAL, skills.COMPARING]),
}
