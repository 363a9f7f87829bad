"""The warm-up of unit 02."""

import numpy as np

from ...authoring import Choice, Floats, Mistake, Option, Question, Rate, direct, skills, text


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    confounded = [
        Option(
            "Yes: injuries rise with age",
            "That is one test of a confounder. It must also differ between the groups. Does it?",
        ),
        Option("No: their ages are alike", right=True),
        Option(
            "No: age is not the exposure",
            "A confounder never is the exposure. It is a third thing, which differs between the "
            "groups.",
        ),
    ]
    return [
        _tuberculosis(cases=63, people=420_000),
        _village(shares=np.array([0.7, 0.3]), rates=np.array([2, 24])),
        Question(
            "shifts_confounded",
            skills.CONFOUNDING,
            0,
            Choice(confounded),
            hints=["A confounder is associated with the outcome, and with what else?"],
            solution="No. Age is associated with injuries, but not with the shift. Both crude "
            "rates have the same weights, so age cannot explain a gap between them.",
        ),
    ]


def _tuberculosis(cases: int, people: int) -> Question:
    per = 100_000
    key = cases / people * per
    line = f"{cases} ÷ {people:,} × {per:,} = {text(key)}"
    mistakes = [
        Mistake(
            "upside down",
            "You divided the people by the cases. The cases are the numerator, and the people are "
            "the denominator.",
            people / cases,
            people / cases * per,
        ),
        Mistake(
            "count for a rate",
            "That is the number of cases. Divide it by the mid-year population, then multiply by "
            "the base.",
            cases,
        ),
    ]
    return Question(
        "city_tuberculosis",
        skills.RATE,
        0,
        Rate(key, 0, mistakes=mistakes, per=per, sums=[line]),
        hints=["Divide the cases by the people. Then multiply by the base."],
        solution=f"{line} cases per {per:,} in that year.",
    )


def _village(shares: Floats, rates: Floats) -> Question:
    key = float(shares @ rates)
    terms = " + ".join(f"{share} × {rate}" for share, rate in zip(shares, rates, strict=True))
    line = f"{terms} = {text(key)}"
    mistakes = direct.average_mistakes(shares, rates, key, strata="age groups")
    return Question(
        "village_overall",
        skills.CRUDE,
        0,
        Rate(key, mistakes=mistakes, sums=[line]),
        hints=[
            "Each age group's share of the people is its weight.",
            "Multiply each rate by its share, written as a decimal. Then add.",
        ],
        solution=f"The crude rate is a weighted average: {line} per 1,000.",
    )
