"""Practice for unit 08: standard errors, and working out and reading an interval."""

from math import sqrt

import numpy as np
import pandas as pd

from ...authoring import Draws, personal_tables, rounded, skills, text
from ...marking import Follow, Mistake, Number, Rate, Ratio
from ...rates import crude_rate, rate_ratio, smr
from .indirect_method import observed_and_expected
from .problems import Problem, Skills, calculation, grid, judgement, worked
from .towns import TWO_AGES

_LIMITS = ["lower", "upper"]
_SIDES = {"Lower limit": -1, "Upper limit": 1}
_Z = 1.96


def _chance_in_a_count(draws: Draws) -> Problem:
    deaths = draws.between(4, 30) ** 2
    people = 1000 * (deaths // 10 + draws.between(1, 9))
    share = worked(
        Rate(100 / sqrt(deaths), per=100, unit="in per cent"),
        f"√{deaths} ÷ {deaths} × 100",
        Mistake(
            "standard error", "That is in deaths. What share of the count is it?", sqrt(deaths)
        ),
        Mistake("root of the people", "The events decide, not the people.", 100 / sqrt(people)),
    )
    asked = (
        f"A town of {people:,} people had {deaths} deaths in a year. How large is the standard "
        "error of that count, in per cent of the count?"
    )
    hints = ["The standard error of a count is its square root.", "Divide that by the count."]
    return calculation(skills.CHANCE, asked, {"per cent": share}, hints)


def _count_limits(count: int) -> tuple[list[float], str]:
    """A count's exact limits as a table prints them, and a sentence that gives them."""
    exact = crude_rate(pd.DataFrame({"events": [count], "at_risk": [1]}), per=1)
    lower, upper = (rounded(exact[side].iloc[0], 2) for side in _LIMITS)
    return [lower, upper], f"The 95% limits of a count of {count} are {lower} and {upper}."


def _limits_of_a_rate(draws: Draws) -> Problem:
    deaths, people = draws.between(4, 19), 500 * draws.between(3, 12)
    limits, said = _count_limits(deaths)
    boxes = {
        f"{label}: deaths per 1,000": worked(
            Rate(limit / people * 1000, 2),
            f"{limit} ÷ {people:,} × 1,000",
            Mistake("count's limit", "That is the count's limit. Turn it into a rate.", limit),
            Mistake("the rate", "That is the rate itself. Use the limit.", deaths / people * 1000),
        )
        for label, limit in zip(_SIDES, limits, strict=True)
    }
    asked = (
        f"A district of {people:,} people had {deaths} deaths in a year. {said} Find the limits "
        "of its death rate per 1,000."
    )
    hints = ["Treat each limit just as you would treat the count."]
    return calculation(skills.INTERVAL, asked, boxes, hints)


def _adjusted_interval(draws: Draws) -> Problem:
    old = draws.between(2, 4)
    weights = np.array([10 - old, old]) / 10
    people = np.array(draws.each_between([(6, 15), (2, 4)]))  # in thousands
    deaths = people * draws.each_between([(25, 50), (250, 450)]) // 10
    rate = rounded(weights @ (deaths / people), 2)
    parts = deaths / people**2
    error = sqrt(weights**2 @ parts)
    rows = zip(weights, deaths, people, strict=True)
    variance = " + ".join(f"{w}² × {d} ÷ {n:,}²" for w, d, n in rows)
    boxes = {
        "Standard error: per 1,000": worked(
            Rate(error, 2),
            f"√({variance})",
            Mistake("weights not squared", "Square each weight.", sqrt(weights @ parts)),
            Mistake("variance", "Take the square root of the variance.", error**2),
            Mistake(
                "roots added",
                "Add the rows' variances first, and take one root at the end.",
                weights @ np.sqrt(parts),
            ),
        )
    }

    def limit(side: int) -> Number:
        follows = Follow(["my_standard_error"], lambda own: rate + side * _Z * own)
        routes = [rate + side * _Z * rounded(error, places) for places in (2, 3)]
        return worked(
            Rate(rate + side * _Z * error, 2, routes, follows=follows),
            f"{rate} {'+' if side > 0 else '−'} {_Z} × {text(error, 4)}",
            Mistake("one standard error", f"Go {_Z} standard errors out.", rate + side * error),
            Mistake("other limit", "That is the other limit.", rate - side * _Z * error),
        )

    boxes |= {f"{label}: per 1,000": limit(side) for label, side in _SIDES.items()}
    columns = {"Standard's weight": weights, "Deaths": deaths, "People, in thousands": people}
    return calculation(
        skills.ADJUSTED_INTERVAL,
        f"The town's adjusted death rate is {rate} per 1,000. Find its standard error, and the "
        f"95% limits that lie {_Z} standard errors either side.",
        boxes,
        [
            "In each row, work out weight² × deaths ÷ people². The total is the variance.",
            "The standard error is the square root of the variance. With the people in thousands, "
            "it is already per 1,000.",
        ],
        grid("One town in one year", "Age", TWO_AGES, columns),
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
    options = {
        "Its rate is higher, by more than chance explains": other_side,
        "Its rate is lower, by more than chance explains": other_side,
        "Chance alone could explain the difference in rates": (
            "Then the interval would hold 1. Does it?"
        ),
        "Its true rate is shown to be the same, age for age": (
            "No interval shows that. One that holds 1 holds other ratios too."
        ),
    }
    span = f"from {lower:.2f} to {upper:.2f}"
    lies = {0: "holds 1", 1: "lies wholly above 1", -1: "lies wholly below 1"}[side]
    return judgement(
        draws,
        skills.COMPARING,
        f"{what} is {ratio:.2f}, with a 95% interval {span}. What does that show about the town?",
        options,
        [1, -1, 0].index(side),
        hint="A ratio of 1 means equal rates. Is 1 inside the interval?",
        because=f"The interval {span} {lies}.",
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


def _limits_of_an_smr(draws: Draws) -> Problem:
    observed, expected = observed_and_expected(draws, 10, 40)
    limits, said = _count_limits(observed)
    boxes = {
        f"{label}: a ratio": worked(
            Ratio(limit / expected),
            f"{limit} ÷ {text(expected)}",
            Mistake("divided by the observed", "Divide by the expected deaths.", limit / observed),
            Mistake("upside down", "The count's limit goes on top.", expected / limit),
        )
        for label, limit in zip(_SIDES, limits, strict=True)
    }
    asked = (
        f"A factory had {observed} deaths, where {text(expected)} were expected. {said} Find the "
        "limits of its SMR."
    )
    hints = ["All the chance is in the observed count. Treat its limits as you treat the count."]
    return calculation(skills.COMPARING, asked, boxes, hints)


def _byars_limits(draws: Draws) -> Problem:
    observed, expected = observed_and_expected(draws, 10, 40)

    def byar(count: int, side: int, power: int = 3) -> float:
        return count * (1 - 1 / (9 * count) + side * _Z / (3 * sqrt(count))) ** power

    boxes = {}
    for label, side in _SIDES.items():
        count, other = (observed + 1, observed) if side > 0 else (observed, observed + 1)
        bracket = f"1 − 1 ÷ (9 × {count}) {'+' if side > 0 else '−'} {_Z} ÷ (3 × √{count})"
        limit = byar(count, side)
        boxes[f"{label}: a ratio"] = worked(
            Ratio(limit / expected),
            f"{count} × ({bracket})³ ÷ {text(expected)}",
            Mistake("count's limit", "That is the count's limit. Divide by the expected.", limit),
            Mistake(
                "not cubed", "Raise the bracket to the power 3.", byar(count, side, 1) / expected
            ),
            Mistake(
                "wrong count",
                "Add 1 to the deaths for the upper limit, and only for that one.",
                byar(other, side) / expected,
            ),
        )
    asked = (
        f"A factory had {observed} deaths, where {text(expected)} were expected. Byar's limits for "
        f"a count are O × (1 − 1 ÷ (9 × O) ± {_Z} ÷ (3 × √O))³. The lower takes the minus, with "
        "the count as O. The upper takes the plus, with the count + 1 as O. Find the limits of the "
        "SMR."
    )
    hints = [
        f"For the lower limit O is {observed}, and for the upper it is {observed + 1}.",
        "Work out the bracket, cube it, and multiply by O. Then divide by the expected deaths.",
    ]
    return calculation(skills.COMPARING, asked, boxes, hints)


SKILLS: Skills = {
    "chance in a count": (_chance_in_a_count, [skills.CHANCE]),
    "limits of a rate": (_limits_of_a_rate, [skills.INTERVAL]),
    "interval of an adjusted rate": (_adjusted_interval, [skills.ADJUSTED_INTERVAL]),
    "reading an interval": (_reading_an_interval, [skills.COMPARING, skills.INTERVAL]),
    "limits of an SMR": (_limits_of_an_smr, [skills.COMPARING]),
    "Byar's limits": (_byars_limits, [skills.COMPARING]),
}
