"""The warm-up of unit 07."""

import numpy as np

from ...authoring import Mistake, Number, Question, Rate, Ratio, direct, skills, text

PER = 1000


def questions() -> list[Question]:
    """The three problems, in the notebook's order."""
    return [_times_as_high(), _whole_town(), _worksheet_row()]


def _times_as_high() -> Question:
    north, south = 8.4, 7.0
    crude_north, crude_south = 6.3, 9.0
    line = f"{north} ÷ {south} = {north / south:.2f}"
    mistakes = [
        Mistake("upside down", "That is upside down. Put North's rate on top.", south / north),
        Mistake(
            "crude ratio",
            "That is the ratio of the crude rates, which makes no allowance for age.",
            crude_north / crude_south,
        ),
        Mistake("difference", "That is the difference. For how many times, divide.", north - south),
    ]
    return Question(
        "warm_up_07_regions",
        skills.CONTRAST,
        0,
        Ratio(north / south, mistakes=mistakes, sums=[line]),
        hints=["Which pair of rates allows for age? Divide one of them by the other."],
        solution=f"The SRR is one adjusted rate divided by the other: {line}.",
    )


def _whole_town() -> Question:
    people = np.array([6000.0, 2000.0])
    rates = np.array([3.0, 17.0])
    key = float(np.average(rates, weights=people))
    terms = " + ".join(f"{text(n)} × {text(rate)}" for n, rate in zip(people, rates, strict=True))
    line = f"({terms}) ÷ {text(people.sum())} = {key:.1f}"
    count = Mistake(
        "count for a rate",
        "That is the number of deaths. Divide it by all the people, then multiply by 1,000.",
        people @ rates / PER,
    )
    return Question(
        "warm_up_07_town",
        skills.CRUDE,
        0,
        Rate(key, mistakes=[*direct.average_mistakes(people, rates, key), count], sums=[line]),
        hints=["The two age groups are not the same size, so their rates do not count equally."],
        solution=f"The crude rate is a weighted average: {line} per 1,000.",
    )


def _worksheet_row() -> Question:
    deaths, people, standard = 12, 4000, 25_000
    key = deaths / people * standard
    line = f"{deaths} ÷ {people:,} × {standard:,} = {text(key)}"
    mistakes = [
        Mistake(
            "own counts",
            "That is the district's own deaths. Apply its rate to the standard's people.",
            deaths,
        ),
        Mistake(
            "stopped at the rate",
            "That is the district's rate. Multiply its rate per person by the standard's people.",
            deaths / people,
            deaths / people * PER,
        ),
        Mistake("base left in", "You used the rate per 1,000. Use the rate per person.", key * PER),
    ]
    return Question(
        "warm_up_07_row",
        skills.EXPECTED,
        0,
        Number(key, mistakes=mistakes, sums=[line]),
        hints=["Find the district's rate per person first. Whose people does it multiply?"],
        solution=f"The district's rate times the standard's people: {line} expected deaths.",
    )
