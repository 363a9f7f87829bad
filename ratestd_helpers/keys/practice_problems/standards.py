"""Practice for unit 06: ratios and differences, and what the choice of standard does."""

import numpy as np

from ...authoring import Comparison, Draws, contrasts, personal_tables, skills
from ...marking import Mistake, Number, Question, Rate, Ratio
from .problems import ID, Problem, Skills, calculation, grid, judgement, worked
from .towns import AGES, TWO_AGES, side_by_side, two_towns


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
        side_by_side(both.table, both.standard),
        f"Adjust both death rates on this standard. Find their ratio, {top.name} divided by "
        f"{bottom.name}, and their difference per 1,000, {top.name} minus {bottom.name}. "
        "Give two decimals.",
        Question(ID, skills.CONTRAST, 1, asks, hints, "\n".join(working)),
        "my_ratio = ...  # Ratio: a ratio\nmy_difference = ...  # Difference: deaths per 1,000",
    )


def _comparing_two_rates(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    top, bottom = (n / 10 for n in draws.shuffled(range(55, 125, 6))[:2])
    order = f"Start from {one}'s rate."
    ratio = worked(
        Ratio(top / bottom),
        f"{top} ÷ {bottom}",
        Mistake("upside down", order, bottom / top),
        Mistake("difference", "That is the difference. A ratio divides.", top - bottom),
    )
    difference = worked(
        Rate(top - bottom),
        f"{top} − {bottom}",
        Mistake("other order", order, bottom - top),
        Mistake("ratio", "That is the ratio. A difference subtracts.", top / bottom),
    )
    asked = (
        f"On one standard, the death rate is {top} per 1,000 in {one}, and {bottom} in {other}. "
        f"Find the SRR and the SRD of {one} against {other}."
    )
    boxes = {"SRR: a ratio": ratio, "SRD: deaths per 1,000": difference}
    hints = ["The SRR says how many times as high. The SRD says how many more.", order]
    return calculation(skills.CONTRAST, asked, boxes, hints)


def _rate_from_a_ratio(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    ratio = draws.one_of([*range(60, 90, 5), *range(115, 165, 5)]) / 100
    given = draws.between(60, 120) / 10
    is_top_given = draws.one_of([True, False])
    known, wanted = (one, other) if is_top_given else (other, one)
    key, reverse = [given * ratio, given / ratio][:: -1 if is_top_given else 1]
    rate = worked(
        Rate(key),
        f"{given} {'÷' if is_top_given else '×'} {ratio}",
        Mistake("wrong way", f"By that SRR, should {wanted}'s rate be higher or lower?", reverse),
        Mistake(
            "as a difference",
            "An SRR is a ratio. It is not added or taken away.",
            given + ratio,
            given - ratio,
        ),
    )
    asked = (
        f"{one}'s SRR against {other} is {ratio:.2f}. {known}'s adjusted death rate is {given} per "
        f"1,000. What is {wanted}'s?"
    )
    hints = [f"The SRR is {one}'s rate divided by {other}'s."]
    return calculation(skills.CONTRAST, asked, {"deaths per 1,000": rate}, hints)


def _unseen_standard(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    rates = 2 * np.array(draws.each_between([(1, 2), (3, 6), (15, 25)]))
    times = draws.one_of([0.5, 0.8, 1.2, 1.5, 2.5])
    given = draws.between(80, 130) / 10
    rate = worked(
        Rate(given * times),
        f"{given} × {times}",
        Mistake("wrong way", f"Is {other} higher or lower, row by row?", given / times),
        Mistake("plain average", "The standard's weights need not be equal.", times * rates.mean()),
    )
    return calculation(
        skills.RULES,
        f"On a standard that you are not shown, {one}'s adjusted rate is {given} per 1,000. What "
        f"is {other}'s, on that standard?",
        {"deaths per 1,000": rate},
        [f"Divide {other}'s rate by {one}'s in each row.", "Can any weights change that ratio?"],
        grid("Deaths per 1,000", "Age", AGES, {one: rates, other: rates * times}),
        remark=f"The ratio is {times} in every row, so it is {times} on every standard.",
    )


def _changing_places(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    young, old, ahead, behind = draws.each_between([(3, 6), (25, 45), (1, 4), (5, 16)])
    share = worked(
        Rate(100 * ahead / (ahead + behind), 0, per=100, unit="in per cent"),
        f"{ahead} ÷ ({ahead} + {behind}) × 100",
        Mistake("other share", "That is the share under 65.", 100 * behind / (ahead + behind)),
        Mistake("one gap", "Divide by the two gaps together.", 100 * ahead / behind),
    )
    columns = {one: [young + ahead, old], other: [young, old + behind]}
    return calculation(
        skills.WINNER,
        "What per cent of the standard must be aged 65 and over, for the two adjusted rates to be "
        "equal?",
        {"per cent": share},
        [
            "Find the gap in each row. The two gaps, each times its weight, must cancel.",
            "The share of the old is the gap among the young, divided by the two gaps together.",
        ],
        grid("Deaths per 1,000", "Age", TWO_AGES, columns),
        remark=f"With fewer old people {one} is the higher, and with more {other} is.",
    )


def _defending_a_standard(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    aims = {
        "The two towns pooled": "to stay near the towns' real rates, and to compare with no others",
        "Their nation's people": "to set the rates beside their nation's crude rate",
        "The European standard of 2013": "to set the rates beside those in a new European atlas",
        "The US standard of 2000": "to set the rates beside those of the US health agencies",
    }
    case = draws.between(0, len(aims) - 1)
    aim = list(aims.values())[case]
    asked = (
        f"You are adjusting the death rates of {one} and {other} for {draws.between(2015, 2023)}. "
        f"Your readers want {aim}. Which standard should you use?"
    )
    return judgement(
        draws,
        skills.WHICH_STANDARD,
        asked,
        {name: f"That suits readers who want {suits}." for name, suits in aims.items()},
        case,
        hint="Is there a rate from outside to compare with? If so, what are its weights?",
        because="Rates compare only when they have the same weights."
        if case
        else "An internal standard keeps the weights near the towns' own.",
    )


def _weights_for_precision(draws: Draws) -> Problem:
    one, other = draws.shuffled([100 * draws.between(8, 40), 1000 * draws.between(6, 40)])
    count = 1 / (1 / one + 1 / other)
    kind = worked(
        Number(count),
        f"1 ÷ (1 ÷ {one:,} + 1 ÷ {other:,})",
        Mistake("pooled", "That is the pooled count. This one is below both groups'.", one + other),
        Mistake("smaller group", "That is only roughly it. Use both counts.", min(one, other)),
        Mistake("mean", "That is the mean. This count is below both groups'.", (one + other) / 2),
    )
    asked = (
        f"In one stratum, two groups have {one:,} and {other:,} people. What count does that "
        "stratum get in a standard that is weighted for precision?"
    )
    hints = ["Divide 1 by each group's people, and add.", "Then divide 1 by that total."]
    return calculation(skills.PRECISION, asked, {"people": kind}, hints)


def _copying_a_formula(draws: Draws) -> Problem:
    row, down = draws.between(2, 4), draws.between(2, 5)
    counts, beside = draws.one_of([("A", "B"), ("B", "C")])
    case = draws.between(0, 3)

    def formula(rate: str, letter: str, number: int) -> str:
        return f"={rate}*{'$' * (case // 2)}{letter}{'$' * (case % 2)}{number}"

    options = {}
    for is_letter_held, letter in enumerate([beside, counts]):
        for number in (row + down, row):
            part = "row number" if is_letter_held == case // 2 else "column letter"
            why = f"Look at the second {part}. It stays only if a dollar sign is just before it."
            options[formula(f"E{row + down}", letter, number)] = why
    asked = (
        f"In a worksheet, cell F{row} holds {formula(f'D{row}', counts, row)}. You copy it to "
        f"G{row + down}. What does that cell hold?"
    )
    held = ["nothing", "the row number", "the column letter", "the letter and the number"][case]
    return judgement(
        draws,
        skills.SPREADSHEET,
        asked,
        options,
        case,
        hint="A dollar sign holds still the letter or the number that follows it.",
        because=f"The copy is one column right and {down} rows down. In the second address, "
        f"{held} {'are' if case == 3 else 'is'} held still.",
    )


SKILLS: Skills = {
    "ratio and difference": (_ratio_and_difference, [skills.CONTRAST]),
    "comparing two rates": (_comparing_two_rates, [skills.CONTRAST]),
    "rate from a ratio": (_rate_from_a_ratio, [skills.CONTRAST]),
    "an unseen standard": (_unseen_standard, [skills.RULES]),
    "changing places": (_changing_places, [skills.WINNER]),
    "defending a standard": (_defending_a_standard, [skills.WHICH_STANDARD]),
    "weights for precision": (_weights_for_precision, [skills.PRECISION]),
    "copying a formula": (_copying_a_formula, [skills.SPREADSHEET]),
}
