"""Practice for unit 01: confounders, the conditions for adjusting, and rates that cross."""

from ...authoring import Draws, personal_tables, skills
from .problems import Problem, Skills, grid, judgement
from .towns import AGES, side_by_side, two_towns

# Two groups and an outcome. Then something that came first, and something that results.
_STUDIES = [
    (
        ("night workers", "day workers", "diabetes"),
        ("left school early", "That was before they began work."),
        ("sleep badly", "Night work disturbs sleep."),
    ),
    (
        ("smokers", "non-smokers", "heart attacks"),
        ("are aged 60 and over", "Smoking does not change a date of birth."),
        ("have narrowed arteries", "Smoking narrows the arteries."),
    ),
    (
        ("miners", "builders", "pneumonia"),
        ("grew up in damp homes", "That was before they chose a job."),
        ("have scarred lungs", "Dust in the mine scars the lungs."),
    ),
]


def _spotting_a_confounder(draws: Draws) -> Problem:
    (exposed, others, outcome), earlier, result = draws.one_of(_STUDIES)
    case = draws.between(0, 3)
    trait, origin = result if case == 3 else earlier
    share = draws.between(10, 25)
    rate = draws.between(3, 9)
    their_share = share if case == 2 else share + draws.between(15, 35)
    their_rate = rate if case == 1 else rate * draws.between(2, 4)
    asked = (
        f"A study compares {exposed} with {others} on their rates of {outcome}. {their_share}% of "
        f"the {exposed} and {share}% of the {others} {trait}. {origin} Among the {others}, the "
        f"rate is {their_rate} per 1,000 in those who {trait}, and {rate} in the rest. The "
        f"{exposed} show the same pattern. Does this confound the comparison?"
    )
    options = {
        "Yes: it passes all three tests of a confounder": "One test fails. Try each in turn.",
        "No: it is not associated with the outcome": "Compare the two rates. Are they equal?",
        "No: it is spread alike in the two groups": "Compare the two shares. Are they equal?",
        "No: it is a result of what is compared": "Which came first?",
    }
    because = [
        "The rates differ, the shares differ, and it is no result of what is compared.",
        f"The rate is {rate} with it and without it, so its share makes no difference.",
        f"It is {share}% of both groups, so it weighs the same in both.",
        f"{origin} To adjust for that would hide part of the effect.",
    ][case]
    hint = "Do the rates differ? Do the shares differ? Is it a result of what is compared?"
    return judgement(draws, skills.CONFOUNDING, asked, options, case, hint=hint, because=because)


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
            "Age is not associated with this rate, so any weights give the same number."
        ),
        "Show the specific rates: they clearly cross, and one number would hide that": (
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
    return judgement(
        draws,
        skills.CONDITIONS,
        "One death rate is wanted for each community. What should you do?",
        dict(zip(verdicts, why, strict=True)),
        case,
        hint="Ask three things. Does the rate vary with age? Do the shares differ? Do rates cross?",
        because=list(verdicts.values())[case],
        table=side_by_side(table),
    )


def _four_conditions(draws: Draws) -> Problem:
    one, other = two_towns(draws)
    case = draws.between(0, 3)
    rates = ["death rate", "rate of strokes", "rate of hip fractures"]
    means = ["average blood pressure", "average length of a hospital stay"]
    outcome = draws.one_of(means if case == 1 else rates)
    old = draws.between(9, 15)
    more = 0 if case == 3 else draws.between(8, 16)
    wanted = "a number for every age group" if case == 2 else "one number for each town"
    asked = (
        f"A planner compares {one} with {other} on their {outcome}, which rises with age. She "
        f"wants {wanted}. People aged 65 and over are {old + more}% of {one} and {old}% of "
        f"{other}, and the other age groups {'differ' if more else 'match'} too. Do the four "
        "conditions for adjusting hold?"
    )
    options = {
        "Yes: all four of them hold here": "One fails. Check the outcome, her aim and the ages.",
        "No: the outcome is not a rate": "Does the outcome count events among people at risk?",
        "No: no overall number is wanted": "Read again what she wants for each town.",
        "No: there is no confounder here": "Age affects the outcome. Do the towns differ in age?",
    }
    because = [
        "Two groups are compared on a rate, one number is wanted for each, and age confounds.",
        f"The {outcome} is a mean. It counts no events.",
        "She wants the specific rates, and those need no adjusting for age.",
        "The towns have the same age structure, so age cannot confound.",
    ][case]
    hint = "Look for a comparison, a rate, one overall number, and a confounder."
    return judgement(draws, skills.CONDITIONS, asked, options, case, hint=hint, because=because)


def _rates_that_cross(draws: Draws) -> Problem:
    towns = two_towns(draws)
    case = draws.between(0, 2)
    middle = draws.each_between([(6, 9), (12, 18), (30, 45)])
    signs = [[1, 1, 1], [-1, -1, -1], draws.one_of([[1, 1, -1], [-1, 1, 1], [1, -1, -1]])][case]
    gaps = draws.each_between([(3, 5), (4, 7), (8, 14)])
    if case < 2 and draws.between(0, 1):  # equal rates in one row are no crossing
        gaps[draws.between(0, 2)] = 0
    first = [rate + sign * gap for rate, sign, gap in zip(middle, signs, gaps, strict=True)]
    lower = "Compare the two rates in each row. Is {} ever the lower?"
    options = {
        **{f"One number each is fair: {town} is the higher": lower.format(town) for town in towns},
        "Show the age groups: the weights would pick the winner": (
            "That needs each town to be the higher in some row. Equal rates do not count."
        ),
    }
    because = [
        *(
            f"{town} is at least as high in every row, so no weights rank it lower."
            for town in towns
        ),
        "Each town is clearly the higher at some age, and one number would hide that.",
    ][case]
    return judgement(
        draws,
        skills.CROSSING,
        "You are asked how the two towns' rates compare. What should you report?",
        options,
        case,
        hint="Mark the higher rate in each row. Do the marks change sides?",
        because=because,
        table=grid("Cases per 1,000", "Age", AGES, {towns[0]: first, towns[1]: middle}),
    )


SKILLS: Skills = {
    "spotting a confounder": (_spotting_a_confounder, [skills.CONFOUNDING]),
    "whether to adjust": (_whether_to_adjust, [skills.CONDITIONS]),
    "four conditions": (_four_conditions, [skills.CONDITIONS]),
    "rates that cross": (_rates_that_cross, [skills.CROSSING]),
}
