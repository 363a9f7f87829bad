"""The warm-up of unit 04."""

import numpy as np

from ...authoring import Mistake, Number, Question, Rate, direct, skills, text


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    return [_burden(), _from_a_total(), _overall()]


def _burden() -> Question:
    people, crude, adjusted = 40_000, 12, 9
    deaths = people * crude / 1000
    line = f"{people:,} × {crude} ÷ 1,000 = {text(deaths)}"
    mistakes = [
        Mistake(
            "adjusted rate for the burden",
            "You used the adjusted rate, which says what would happen in a standard population. "
            "Which rate records what happened in the town?",
            people * adjusted / 1000,
        ),
        Mistake(
            "mean of the two rates",
            "You used the mean of the two rates. Only one of them records what happened.",
            people * (crude + adjusted) / 2 / 1000,
        ),
        Mistake(
            "difference of the two rates",
            "You used the difference of the two rates. One of them alone records what happened.",
            people * (crude - adjusted) / 1000,
        ),
        Mistake(
            "base left in",
            "That is more deaths than people. The rate is per 1,000, so divide by 1,000.",
            people * crude,
            people * adjusted,
        ),
    ]
    return Question(
        "town_funerals",
        skills.MEANING,
        0,
        Number(deaths, mistakes=mistakes, sums=[line]),
        hints=[
            "One of the two rates records what happened. The other answers a “what if”.",
            "Multiply the town's people by its crude rate per person.",
        ],
        solution=f"The crude rate records what happened: {line} deaths.",
    )


def _from_a_total() -> Question:
    people, expected, standard, per = 80_000, 135, 250_000, 100_000
    rate = expected / standard * per
    line = f"{expected} ÷ {standard:,} × {per:,} = {text(rate)}"
    mistakes = [
        Mistake(
            "divided by own population",
            "You divided by the city's people. The expected cases happen in the standard, so "
            "divide by the standard's size.",
            expected / people * per,
        ),
        Mistake(
            "divided by both populations",
            "You divided by the city and the standard together. The expected cases happen in the "
            "standard alone.",
            expected / (people + standard) * per,
        ),
        Mistake(
            "stopped at the total",
            "That is the number of expected cases, which is still a count. Turn it into a rate.",
            expected,
        ),
    ]
    return Question(
        "city_on_standard",
        skills.DIRECT,
        0,
        Rate(rate, 0, mistakes=mistakes, per=per, sums=[line]),
        hints=[
            "Among whose people do expected cases happen? They are the denominator.",
            "Divide the expected cases by the standard's size, then multiply by the base.",
        ],
        solution=f"The expected cases happen in the standard: {line} per {per:,}.",
    )


def _overall() -> Question:
    shares, rates = np.array([0.8, 0.2]), np.array([2.0, 30.0])
    rate = float(shares @ rates)
    terms = " + ".join(f"{share:g} × {each:g}" for share, each in zip(shares, rates, strict=True))
    line = f"{terms} = {text(rate)}"
    unweighted = Mistake(
        "one weight left out",
        "You gave a weight to the young, but none to the rest. What share of the people are they?",
        shares[0] * rates[0] + rates[1],
    )
    mistakes = [*direct.average_mistakes(shares, rates, rate, strata="age groups"), unweighted]
    return Question(
        "island_overall",
        skills.CRUDE,
        0,
        Rate(rate, 1, mistakes=mistakes, sums=[line]),
        hints=[
            "The overall rate is a weighted average of the two rates.",
            f"The weights are the shares of the people. The young have {shares[0]:g}.",
        ],
        solution=f"Multiply each rate by its share of the people, and add: {line} per 1,000.",
    )
