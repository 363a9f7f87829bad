"""Practice for unit 08: what the strata show, and when a rate is too unsteady to report."""

from ...authoring import TOO_FEW, UNRELIABLE, WIDEST, Draws, skills, text
from ...marking import Mistake, Rate
from .problems import Problem, Skills, calculation, grid, judgement, worked


def _one_more_case(draws: Draws) -> Problem:
    people = 10 * draws.between(15, 90)
    weight = draws.between(8, 24) / 100
    everyone = 1000 * draws.between(40, 90)
    rise = worked(
        Rate(weight / people * 100_000, per=100_000),
        f"1 ÷ {people} × {weight} × 100,000",
        Mistake("weight left out", "That is the stratum's own rise. Weight it.", 100_000 / people),
        Mistake("crude rate", "That is the rise in the crude rate.", 100_000 / everyone),
    )
    asked = (
        f"A town has {everyone:,} people. One stratum holds only {people} of them, but the "
        f"standard gives it a weight of {weight}. By how much would one more case there raise the "
        "adjusted rate, per 100,000?"
    )
    hints = ["How much does one case add to the stratum's rate?", "Multiply that by the weight."]
    return calculation(skills.SPARSE, asked, {"per 100,000": rise}, hints)


def _which_one_matters(draws: Draws) -> Problem:
    outcome, down, rows, across, headings = draws.one_of(
        [
            (
                "a birth defect",
                "Mother's age",
                ["Under 35", "35+"],
                "Birth order",
                ["First", "Later"],
            ),
            (
                "gum disease",
                "Smoking",
                ["Non-smokers", "Smokers"],
                "Coffee",
                ["No coffee", "Coffee"],
            ),
            ("back pain", "Age", ["Under 50", "50+"], "Time in the job", ["Short", "Long"]),
        ]
    )
    case = draws.between(0, 2)
    base = draws.between(20, 40)
    by_row = 1 if case == 1 else draws.between(2, 4)
    by_column = 1 if case == 0 else draws.between(2, 3)
    columns = {
        heading: [base * times * each + draws.between(-1, 1) for each in (1, by_row)]
        for heading, times in zip(headings, (1, by_column), strict=True)
    }
    options = {
        f"{down} alone": "Read along each row. Does the rate change?",
        f"{across} alone": "Read down each column. Does the rate change?",
        "Each of the two": "Hold one still, and change the other. One of them does almost nothing.",
    }
    because = [
        f"Along a row the rate hardly changes. {down} confounds the crude rates of the columns.",
        f"Down a column the rate hardly changes. {across} confounds the crude rates of the rows.",
        "The rate changes both along the rows and down the columns, so each confounds the other.",
    ][case]
    return judgement(
        draws,
        skills.BIRTH_ORDER,
        f"The rows divide people by {down.lower()}, and the columns by {across.lower()}. The two "
        f"go together, and the crude rate of {outcome} rises with each. Which matters in itself?",
        options,
        case,
        hint="To see whether one thing matters in itself, compare within strata of the other.",
        because=because,
        table=grid("Cases per 10,000", down, rows, columns),
    )


def _effect_modification(draws: Draws) -> Problem:
    case = draws.between(0, 2)
    young, times, steep = draws.each_between([(2, 5), (3, 5), (4, 6)])
    old = young * steep
    # The old have the same ratio as the young, the same difference, or neither.
    exposed = [young * times, [old * times, old + young * (times - 1), old * (times - 1)][case]]
    pairs = list(zip(exposed, [young, old], strict=True))
    ratios = " and ".join(text(a / b) for a, b in pairs)
    differences = " and ".join(text(a - b) for a, b in pairs)
    options = {
        "The difference, but not the ratio": "Divide in each row. Are the two ratios equal?",
        "The ratio, but not the difference": "Subtract in each row. Are the differences equal?",
        "Both the ratio and the difference": "One of them is the same in both rows. Work out each.",
    }
    columns = {"Exposed": exposed, "Not exposed": [young, old]}
    return judgement(
        draws,
        skills.TREND,
        "Each rate rests on many cases. Which measure of the exposure's effect does age modify?",
        options,
        case,
        hint="Work out the ratio and the difference in each row. Which of them changes?",
        because=f"The ratios are {ratios}. The differences are {differences} per 1,000.",
        table=grid("Cases per 1,000 person-years", "Age", ["35-54", "55-74"], columns),
    )


def _whether_to_report(draws: Draws) -> Problem:
    case = draws.between(0, 3)
    many = (UNRELIABLE + 20, 120)
    events = draws.between(*[many, (TOO_FEW, UNRELIABLE - 1), (3, TOO_FEW - 1), many][case])
    missing = " One more age group's count was withheld." if case == 3 else ""
    asked = (
        f"A district of {1000 * draws.between(8, 60):,} people lists {events} new cases in a "
        f"year.{missing} No small stratum has a heavy weight. By the rules that count events, "
        "what should be done with its adjusted rate?"
    )
    count = "Is every count there? If so, set the cases against the limits of the rule."
    options = {
        "Give it with its interval, and no flag": count,
        "Give it, and flag it as unreliable": count,
        "Give none: there are too few events": f"That is for fewer than {TOO_FEW} events.",
        "Give none: the counts are not complete": "No count is missing here.",
    }
    because = [
        f"It rests on {UNRELIABLE} events or more.",
        f"It rests on at least {TOO_FEW} events, but fewer than {UNRELIABLE}.",
        f"It rests on fewer than {TOO_FEW} events.",
        "A withheld count is not 0, so no single rate can be worked out.",
    ][case]
    hint = f"The events decide, not the people. The rule changes at {TOO_FEW} and at {UNRELIABLE}."
    return judgement(draws, skills.REPORTING, asked, options, case, hint=hint, because=because)


def _relative_width(draws: Draws) -> Problem:
    rate = draws.between(25, 80)
    lower = round(rate * draws.between(45, 70) / 100)
    upper = round(rate * draws.one_of([*range(150, 190), *range(250, 300)]) / 100)
    width = worked(
        Rate((upper - lower) / rate * 100, 0, per=100, unit="in per cent"),
        f"({upper} − {lower}) ÷ {rate} × 100",
        Mistake("width alone", "That is the width. Set it against the rate.", upper - lower),
        Mistake("one side", "Measure from limit to limit.", (upper - rate) / rate * 100),
    )
    asked = (
        f"An adjusted rate is {rate} per 100,000, with 95% limits of {lower} and {upper}. How wide "
        "is the interval, in per cent of the rate?"
    )
    hints = ["Take the lower limit from the upper.", "Divide by the rate, and multiply by 100."]
    verdict = "too wide" if width.key > 100 * WIDEST else "narrow enough"
    remark = f"NCHS allows {WIDEST:.0%}, so this is {verdict}."
    return calculation(skills.REPORTING, asked, {"per cent": width}, hints, remark=remark)


SKILLS: Skills = {
    "one more case": (_one_more_case, [skills.SPARSE]),
    "which one matters": (_which_one_matters, [skills.BIRTH_ORDER]),
    "effect modification": (_effect_modification, [skills.TREND]),
    "whether to report a rate": (_whether_to_report, [skills.REPORTING]),
    "width of an interval": (_relative_width, [skills.REPORTING]),
}
