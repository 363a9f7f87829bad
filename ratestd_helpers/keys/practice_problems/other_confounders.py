"""Practice for unit 04: Simpson's paradox, gaps, and two confounders at once."""

import numpy as np

from ...authoring import Draws, Floats, skills, text
from ...marking import Mistake, Rate
from .problems import Problem, Skills, calculation, grid, judgement, products, worked
from .towns import two_towns


def _simpsons_paradox(draws: Draws) -> Problem:
    names = two_towns(draws)
    worse = draws.between(0, 1)
    overall = draws.between(0, 1)
    rates = [np.array(draws.each_between([(1, 3), (12, 18)]))] * 2
    rates[worse] = rates[worse] + [1, draws.between(1, 3)]
    urgent = [draws.between(1, 3)] * 2
    urgent[overall] = draws.between(7, 8)  # tenths: enough to outweigh the gap in the rates
    weights = [np.array([10 - tenths, tenths]) / 10 for tenths in urgent]
    columns: dict[str, Floats] = {}
    working = []
    for name, shares, own in zip(names, weights, rates, strict=True):
        columns |= {f"{name}: share of patients": shares, f"{name}: deaths per 100": own}
        working.append(f"{name}: {products(shares, own)} = {text(shares @ own)} per 100.")
    options = {
        f"{names[row]} is higher in both rows, and {names[crude]} has the higher crude rate": (
            "Work out each crude rate, with the hospital's own shares as the weights."
            if row == worse
            else "Compare the two death rates in each row."
        )
        for row in (0, 1)
        for crude in (0, 1)
    }
    verdict = "The rows agree with that." if worse == overall else "This is Simpson's paradox."
    return judgement(
        draws,
        skills.PARADOX,
        "How do the death rates of the two hospitals compare?",
        options,
        2 * worse + overall,
        hint="Compare the rows first. Then find each crude rate as a weighted average.",
        because=f"{' '.join(working)} {verdict}",
        table=grid("Operations in two hospitals", "Operation", ["Planned", "Urgent"], columns),
    )


def _gaps(draws: Draws) -> Problem:
    towns = two_towns(draws)
    rates = np.array(draws.shuffled(range(410, 990, 7))[:4]).reshape(2, 2) / 100
    columns = dict(zip(["Crude", "Adjusted"], rates, strict=True))
    first = draws.between(0, 1)
    order = f"{towns[first]} minus {towns[1 - first]}"
    boxes = {}
    for heading, column in columns.items():
        one, other = column[first], column[1 - first]
        boxes[f"{heading} gap: per 1,000"] = worked(
            Rate(one - other, 2),
            f"{one:.2f} − {other:.2f}",
            Mistake("other order", f"Keep to the order asked for: {order}.", other - one),
            Mistake("divided", "A gap is one rate minus the other.", one / other),
        )
    before, after = (box.key for box in boxes.values())
    size = "shrank" if abs(after) < abs(before) - 0.005 else "did not shrink"
    return calculation(
        skills.GAP,
        f"Find the gap, {order}, before and after adjusting.",
        boxes,
        ["Subtract within one column at a time.", "Keep the same order, and keep any minus sign."],
        grid("Cases per 1,000", "Town", towns, columns),
        remark=f"The gap {size}, and {'kept' if before * after > 0 else 'changed'} its sign.",
    )


def _two_confounders(draws: Draws) -> Problem:
    rows = [f"{sex}, {age}" for sex in ("Women", "Men") for age in ("0-64", "65+")]
    own = 10 * np.array(draws.each_between([(10, 60)] * 4))
    standard = 100 * np.array(draws.each_between([(25, 40), (8, 16), (25, 40), (5, 12)]))
    rates = np.array(draws.each_between([(1, 2), (6, 9), (3, 4), (10, 15)]))
    rate = worked(
        Rate(standard @ rates / standard.sum(), per=100),
        f"({products(standard, rates)}) ÷ {standard.sum():,}",
        Mistake("crude rate", "You used the hospital's own patients.", own @ rates / own.sum()),
        Mistake("plain average", "That gives every stratum the same weight.", rates.mean()),
    )
    columns = {"Hospital's patients": own, "Deaths per 100": rates, "Standard's patients": standard}
    return calculation(
        skills.TWO_AT_ONCE,
        "Find the hospital's death rate per 100, adjusted for both sex and age.",
        {"deaths per 100": rate},
        [
            "Each combination of sex and age is one stratum.",
            "Multiply each rate by the standard's count, add, and divide by the standard's size.",
        ],
        grid("Deaths after surgery", "Stratum", rows, columns),
    )


SKILLS: Skills = {
    "Simpson's paradox": (_simpsons_paradox, [skills.PARADOX]),
    "gaps before and after": (_gaps, [skills.GAP]),
    "two confounders": (_two_confounders, [skills.TWO_AT_ONCE]),
}
