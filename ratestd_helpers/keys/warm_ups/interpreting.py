"""The warm-up of unit 03."""

import numpy as np

from ...authoring import (
    Choice,
    Floats,
    Mistake,
    Number,
    Option,
    Question,
    Rate,
    direct,
    skills,
    text,
)


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    reports = [
        Option(
            "The two crude rates",
            "Each mixes children with adults, and hides that the towns change places.",
        ),
        Option(
            "The two adjusted rates",
            "One number for each town would hide that the towns change places.",
        ),
        Option("The specific rates", right=True),
    ]
    return [
        _strokes(counts=np.array([60_000, 20_000]), rates=np.array([40, 300])),
        _case_count(rate=35, people=240_000),
        Question(
            "asthma_towns_report",
            skills.CROSSING,
            0,
            Choice(reports),
            hints=["Is the same town higher in both age groups?"],
            solution="The rates clearly cross, so no single number can say which town is higher. "
            "Report the rates for children and for adults.",
        ),
    ]


def _strokes(counts: Floats, rates: Floats) -> Question:
    per = 100_000
    key = float(counts @ rates / counts.sum())
    expected = counts * rates / per
    terms = " + ".join(f"{count:,} × {rate}" for count, rate in zip(counts, rates, strict=True))
    line = f"({terms}) ÷ {counts.sum():,} = {text(key)}"
    mistakes = [
        *direct.average_mistakes(counts, rates, key, strata="age groups"),
        Mistake(
            "stopped at the total",
            "That is the total of expected strokes. Divide it by the standard's size, then "
            "multiply by 100,000.",
            expected.sum(),
        ),
        Mistake(
            "total not divided",
            "You multiplied and added. Now divide by the standard's size.",
            counts @ rates,
        ),
    ]
    by_worksheet = " + ".join(
        f"{count:,} × {text(rate / per, 5)}" for count, rate in zip(counts, rates, strict=True)
    )
    return Question(
        "town_strokes",
        skills.DIRECT,
        0,
        Rate(key, 0, mistakes=mistakes, per=per, sums=[line]),
        hints=[
            "Use the town's rates, with the standard's people as the weights.",
            "Multiply each rate by the standard's people of that age. Add, and divide by the "
            "standard's size. The rates are per 100,000 already, so the result is too.",
        ],
        solution=f"{line} per {per:,}.\nOr, with rates per person: {by_worksheet} = "
        f"{text(expected.sum())} expected strokes, "
        f"and {text(expected.sum())} ÷ {counts.sum():,} × {per:,} = {text(key)}.",
    )


def _case_count(rate: int, people: int) -> Question:
    per = 100_000
    key = rate / per * people
    line = f"{rate} ÷ {per:,} × {people:,} = {text(key)}"
    mistakes = [
        Mistake(
            "rate for a count",
            "That is the number of cases in each 100,000 people. The district has more people than "
            "that.",
            rate,
        ),
        Mistake(
            "rate of a rate",
            "You divided by the people, as if the rate were a count. Find the rate per person, and "
            "multiply it by the people.",
            rate / people * per,
        ),
        Mistake(
            "divided by the rate",
            "That is the people divided by the rate. Multiply them by the rate per person.",
            people / rate,
        ),
        Mistake(
            "base left in",
            "The rate is per 100,000. Divide it by that base before you multiply by the people.",
            rate * people,
            rate / 1000 * people,
        ),
    ]
    return Question(
        "district_case_count",
        skills.RATE,
        0,
        Number(key, mistakes=mistakes, sums=[line]),
        hints=["Find the rate per person first."],
        solution=f"{line} cases.",
    )
