"""The warm-up of unit 01."""

import numpy as np

from ...authoring import Mistake, Question, Rate, direct, skills, text


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    return [_recall_town(), _recall_nurses(), _recall_island()]


def _recall_town() -> Question:
    deaths, people, years = 252, 6000, 3
    rate = deaths / (people * years) * 1000
    line = f"{deaths} ÷ ({people:,} × {years}) × 1,000 = {text(rate)}"
    mistakes = [
        Mistake(
            "years left out",
            "You divided three years of deaths by the people of just one year. "
            "How many person-years were lived?",
            rate * years,
        ),
        Mistake(
            "multiplied by the years",
            "The three years have multiplied the deaths, but belong in the denominator. "
            "Put brackets round people × years.",
            rate * years**2,
        ),
        Mistake(
            "years counted twice",
            "You allowed for the three years twice. Person-years include them already.",
            rate / years,
        ),
        Mistake(
            "count for a rate",
            "That is the number of deaths a year. Divide by the people at risk.",
            deaths / years,
        ),
        Mistake(
            "stopped at the person-years",
            "That is the person-years, the denominator. Divide the deaths by it.",
            people * years,
        ),
    ]
    return Question(
        "recall_town",
        skills.RATE,
        0,
        Rate(rate, unit="per 1,000 person-years", mistakes=mistakes, sums=[line]),
        hints=["The denominator is the person-years: people × years."],
        solution=f"Divide the deaths by the person-years, then multiply by the base: {line}.",
    )


def _recall_nurses() -> Question:
    at_night, nurses = 400, 2500
    share = at_night / nurses
    line = f"{at_night} ÷ {nurses:,} = {text(share)}"
    mistakes = [
        Mistake(
            "upside down",
            "You divided all the nurses by those who work at night. The part goes on top.",
            1 / share,
        ),
        Mistake("the other share", "That is the share who do not work at night.", 1 - share),
        Mistake(
            "divided by the rest",
            "You divided by the nurses who do not work at night. Divide by all the nurses.",
            at_night / (nurses - at_night),
        ),
        Mistake(
            "part added to the whole",
            "The total already includes the nurses who work at night. Do not add them again.",
            at_night / (nurses + at_night),
        ),
    ]
    return Question(
        "recall_nurses",
        skills.CRUDE,
        0,
        Rate(share, 2, per=1, unit="as a share of 1", mistakes=mistakes, sums=[line]),
        hints=["A share is the part divided by the whole."],
        solution=f"{line}, which is the same as {share:.0%}.",
    )


def _recall_island() -> Question:
    weights, rates = np.array([0.7, 0.3]), np.array([4.0, 26.0])
    crude = weights @ rates
    products = " + ".join(f"{text(w)} × {text(r)}" for w, r in zip(weights, rates, strict=True))
    line = f"{products} = {text(crude)}"
    mistakes = [
        *direct.average_mistakes(weights * 100, rates, crude, strata="age groups"),
        Mistake(
            "one stratum only",
            "That is one age group's part of the rate. Add the other's.",
            *(weights * rates),
        ),
    ]
    return Question(
        "recall_island",
        skills.CRUDE,
        0,
        Rate(crude, mistakes=mistakes, sums=[line]),
        hints=["The shares are the weights: 70% is 0.7.", "Multiply each by its rate, then add."],
        solution=f"The crude rate is a weighted average: {line} per 1,000.",
    )
