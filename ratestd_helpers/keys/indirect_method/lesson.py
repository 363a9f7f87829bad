"""The questions on the main path of unit 07."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...authoring import (
    Choice,
    Choices,
    Comparison,
    Follow,
    Mistake,
    Number,
    Option,
    Prediction,
    Question,
    Rate,
    Ratio,
    Study,
    Written,
    contrasts,
    direct,
    indirect,
    rounded,
    skills,
    text,
)
from ...data import load

PER = 1000
SHIPYARD_DEATHS = 78


def alaska_smr(alaska: Study, miami: Study) -> list[Question]:
    """Questions that lead from Alaska's expected deaths to its indirect rate."""
    people, rate, cell, seen = alaska.sheet.iloc[-1][
        ["at_risk", "reference_rate", "expected", "observed"]
    ]
    filled = alaska.result["expected"] - cell
    oldest = Number(
        cell,
        also=[people * rounded(rate, 5)],
        mistakes=[
            Mistake("own rates", "That is Alaska's own deaths. Use the reference's rate.", seen),
            Mistake(
                "base left in", "The rates in the worksheet are per person already.", cell * PER
            ),
        ],
        sums=[f"{text(people)} × {text(rate, 5)} = {text(cell, 1)}"],
    )
    total = indirect.expected(alaska, follows=Follow(["alaska_65_expected"], lambda x: x + filled))
    indirect_rate = indirect.rate(alaska, "alaska_smr")
    misprint = Mistake("misprint", "One textbook prints that, with two digits swapped.", 7.23)
    indirect_rate = indirect_rate.with_mistakes(misprint)
    nation = indirect_rate.key / alaska.result["smr"]
    own_gap = (alaska.result["observed"] - total.key) / alaska.sizes.sum() * PER
    gap = Rate(
        indirect_rate.key - nation,
        1,
        [
            rounded(x, p) - rounded(nation, 2)
            for x in (indirect_rate.key, *indirect_rate.also)
            for p in (9, 2)
        ],
        [
            Mistake(
                "order reversed",
                "The sign is wrong. Take the nation's rate from Alaska's.",
                *(rounded(nation, 2) - rate for rate in (indirect_rate.key, *indirect_rate.also)),
            ),
            Mistake(
                "own weights",
                "That is a sound difference, on Alaska's own weights. This question asks for the "
                "indirect rate minus the nation's crude rate.",
                own_gap,
            ),
        ],
        sums=[f"{indirect_rate.key:.3f} − {nation:.3f} = {indirect_rate.key - nation:.2f}"],
        follows=Follow(["alaska_indirect"], lambda own: own - nation),
    )
    miamis = Mistake(
        "other group's expected deaths",
        "You divided by Miami's expected deaths. Divide by the total in Alaska's worksheet.",
        alaska.result["observed"] / miami.result["expected"],
    )
    ratio = indirect.ratio(alaska, "alaska_all_expected").with_mistakes(
        miamis, direct.other_group("Miami", miami.result["smr"])
    )
    guesses = ["More", "Far fewer: about a third", "A little fewer"]
    return [
        Question(
            "alaska_deaths_guess",
            skills.REFERENCE_RATES,
            0,
            Prediction([Option(guess) for guess in guesses]),
        ),
        Question(
            "alaska_borrowed",
            skills.REFERENCE_RATES,
            2,
            {"alaska_65_expected": oldest, "alaska_all_expected": total},
            hints=["Multiply across the row, then add the whole column."],
            solution=f"At 65+: {oldest.sums[0]}.\n{alaska.worked_expected()}",
        ),
        Question(
            "indirect_inputs",
            skills.REFERENCE_RATES,
            2,
            Choices(
                [
                    Option("The group's number of people in each stratum", right=True),
                    Option(
                        "The group's death rate in each stratum",
                        "The method is useful because it does not need those.",
                    ),
                    Option(
                        "The reference's number of people in each stratum",
                        "The reference lends its rates. The people are the group's own.",
                    ),
                    Option("The reference's death rate in each stratum", right=True),
                    Option("The group's total number of deaths", right=True),
                ]
            ),
            hints=["Two are the worksheet's columns. What is its total then compared with?"],
            solution="The group's people and the reference's rates give the expected deaths. "
            "Of the group's own deaths, only the total is needed.",
        ),
        Question(
            "alaska_smr",
            skills.SMR,
            1,
            ratio,
            hints=[
                "Observed goes on top. The expected deaths are your total in Alaska's worksheet."
            ],
            solution=alaska.worked_smr(),
        ),
        Question(
            "smr_meaning",
            skills.SMR,
            1,
            Choice(
                [
                    Option(
                        "Its death rate is 1.3 per 1,000", "An SMR is a ratio, and has no base."
                    ),
                    Option(
                        "It has 130% more deaths than expected",
                        "It has 130% of the expected deaths. Take away the expected 100%.",
                    ),
                    Option("It has 30% more deaths than expected", right=True),
                    Option(
                        "Its people live 30% shorter lives",
                        "An SMR counts deaths in a period. It does not compare years of life.",
                    ),
                ]
            ),
            hints=["If 100 deaths were expected, how many were observed?"],
            solution="For every 100 deaths that the reference's rates predict, there were 130.",
        ),
        Question(
            "alaska_indirect_rate",
            skills.INDIRECT,
            2,
            {"alaska_indirect": indirect_rate, "alaska_indirect_gap": gap},
            hints=["Do as for Miami, with Alaska's SMR. A difference can be below 0."],
            solution=f"{indirect_rate.sums[-1]} per 1,000.\n{gap.sums[0]} per 1,000.",
        ),
    ]


def one_method(miami: Study) -> list[Question]:
    """Questions on the SMR as a ratio of two rates on the group's own weights."""
    observed, expected, ratio = miami.result[["observed", "expected", "smr"]]
    people = miami.sizes.sum()
    own = observed / people * PER
    due = expected / people * PER
    line = f"{text(expected, 1)} ÷ {text(people)} × 1,000 = {due:.2f}"
    mistakes = [
        Mistake("crude rate", "That uses the observed deaths. Use the expected ones.", own),
        Mistake(
            "indirect rate",
            "That is the indirect rate. Divide the expected deaths by Miami's people.",
            ratio * (miami.reference_crude or 0) * PER,
        ),
        Mistake(
            "times the SMR",
            "That is the crude rate times the SMR. Divide the expected deaths by Miami's people.",
            own * ratio,
        ),
    ]
    return [
        Question(
            "miami_expected_rate",
            skills.ONE_METHOD,
            1,
            Rate(due, also=[rounded(own, 2) / rounded(ratio, 2)], mistakes=mistakes, sums=[line]),
            hints=["Both numbers are in the last row of Miami's worksheet."],
            solution=f"{line}. And {own:.2f} ÷ {due:.2f} = {ratio:.2f}, which is the SMR again.",
        ),
        Question(
            "smr_weights",
            skills.ONE_METHOD,
            1,
            Choice(
                [
                    Option("The group's own", right=True),
                    Option("The reference's", "The reference lends its rates, and no weights."),
                    Option("The two pooled", "Look at whose people stand in the worksheet."),
                    Option(
                        "Nobody's: it has none",
                        "Each rate was multiplied by a number of people, and those are weights.",
                    ),
                ]
            ),
            hints=["In Miami's worksheet, whose people multiply the rates?"],
            solution="The group's. So every group's SMR has a standard of its own.",
        ),
    ]


def two_smrs() -> list[Question]:
    """Questions on why two groups with the same rates can have different SMRs."""
    standard = load("occupations_ab", "Standard")
    a, b = (Study(load("occupations_ab", f"Occupation {x}"), standard) for x in "AB")
    everyone = Comparison(load("occupations_ab"), standard)
    first, _, general = everyone.groups
    direct_rate = direct.adjusted(everyone, first)
    on_top = Follow(["jobs_direct"], lambda own: own / general.crude)
    ratio = contrasts.ratio(everyone, first, general, on_top)
    printed = rounded(first.adjusted, 1) / rounded(general.crude, 1)
    by_b = Mistake(
        "SMR for the ratio", "That is an SMR, on the group's own weights.", b.result["smr"]
    )
    return [
        Question(
            "jobs_smrs",
            skills.TWO_SMRS,
            4,
            {
                "job_a_expected": indirect.expected(a),
                "job_a_smr": indirect.ratio(a, "job_a_expected"),
                "job_b_expected": indirect.expected(b),
                "job_b_smr": indirect.ratio(b, "job_b_expected"),
            },
            hints=["Multiply each occupation's workers by the general population's rates."],
            solution="\n".join(f"{each.worked_expected()}\n{each.worked_smr()}" for each in (a, b)),
        ),
        Question(
            "jobs_reason",
            skills.TWO_SMRS,
            1,
            Choice(
                [
                    Option(
                        "B's work is the more dangerous, age for age",
                        "Look at the table: the two have the same rate at each age.",
                    ),
                    Option(
                        "B has fewer deaths, so its SMR is less steady",
                        "Chance plays no part here. With a thousand times the workers, the two "
                        "SMRs would be just the same.",
                    ),
                    Option(
                        "B has more weight at the age with the higher rate",
                        "It is Occupation A that has more older workers, whose rate is higher.",
                    ),
                    Option("B has more weight at the age with the higher ratio", right=True),
                ]
            ),
            hints=["Divide the occupations' rate by the general one, in each age group."],
            solution="Both occupations have twice the general rate at 40-49, and a third more at "
            "50-59. Each SMR averages those ratios on its own weights, and most of B's workers "
            "are in the younger group.",
        ),
        Question(
            "jobs_on_one_standard",
            skills.TWO_SMRS,
            2,
            {
                "jobs_direct": direct_rate,
                "jobs_ratio": replace(
                    ratio, also=[*ratio.also, printed], mistakes=[*ratio.mistakes, by_b]
                ),
            },
            hints=["This is the direct method again: A's rates, and the standard's people."],
            solution=f"{everyone.worked_rate(first)} B has the same rates, and the same result.\n"
            f"The comparative mortality figure is {ratio.sums[-1]}.",
        ),
        Question(
            "smrs_comparable",
            skills.TWO_SMRS,
            2,
            Choices(
                [
                    Option(
                        "Both groups have many thousands of deaths behind them",
                        "That removes chance. The weights would differ just as much.",
                    ),
                    Option("The two groups have about the same age structure", right=True),
                    Option(
                        "The two groups have about the same number of people",
                        "The two occupations had that too. It is the shares that matter.",
                    ),
                    Option("No group's ratio to the reference changes much with age", right=True),
                ]
            ),
            hints=["Which of these were true of the two occupations, and did not help?"],
            solution="With one age structure, the two SMRs have the same weights. With one ratio "
            "at every age, the weights do not matter.",
        ),
        Question(
            "which_method",
            skills.TWO_SMRS,
            1,
            Choice(
                [
                    Option(
                        "Ranking fifty large cities, with deaths by age for each",
                        "SMRs would probably rank them much alike. But their rates are steady, so "
                        "shared weights cost nothing, and remove that doubt.",
                    ),
                    Option("Setting one factory's 14 deaths against the nation", right=True),
                    Option(
                        "Studying a disease for which no reference has rates",
                        "With no rates to borrow, there are no expected deaths.",
                    ),
                ]
            ),
            hints=["The indirect method needs less from the group, and compares it with less."],
            solution="The factory has too few deaths for rates by age, and only one comparison "
            "is wanted: with the reference.",
        ),
    ]


def farm_study(expected_name: str) -> tuple[Study, Number, Ratio]:
    """The farm workers against the nation, with their expected deaths and their SMR."""
    farms = load("england_1951", "Agricultural workers")
    nation = load("england_1951", "National")
    heads = Mistake(
        "head count",
        "You used the head count. The deaths are from five years, so use the person-years.",
        farms["persons"].to_numpy() @ nation["rate"].to_numpy(),
    )
    england = Study(farms, nation, mistakes=[heads])
    observed, expected = england.result[["observed", "expected"]]
    # Working from the text's rounded totals and rates gives anything between these two.
    people = england.sizes.sum() / PER
    least = rounded(observed / people, 1) / rounded(expected / people, 1)
    printed = list(np.arange(least, rounded(observed, -3) / expected + 0.001, 0.0005))
    totals = np.arange(rounded(expected, -1), rounded(expected, -2) + 1).tolist()
    years = farms["years"].iloc[0]
    totals.append(rounded(expected / years, 1) * years)  # from the worksheet for one year
    ratio = indirect.ratio(england, expected_name, printed)
    return england, indirect.expected(england, totals), ratio


def farm_workers() -> Question:
    england, expected, ratio = farm_study("farm_expected")
    years = england.table["years"].iloc[0]
    line = f"{text(expected.key / years, 1)} × {text(years)} = {text(expected.key, 1)}"
    return Question(
        "farm_workers",
        skills.PERSON_YEARS,
        3,
        {"farm_expected": expected.with_sums(line), "farm_smr": ratio},
        hints=[
            "For how many years were the observed deaths counted? And the worksheet's?",
            "Every row has five times as many person-years as men. What does that do to the total?",
        ],
        solution="Each row's person-years are five times its head count, so the expected deaths "
        f"are {line}.\n{england.worked_smr()}",
    )


def textile_study() -> Study:
    """The cohort against its reference, with the wrong ways to its expected deaths."""
    workers = load("textile_workers", "Textile workers")
    rates = load("textile_workers", "Reference")
    plain = Study(workers, rates, ["age", "period"])
    one_period = [
        plain.sizes @ workers["age"].map(part.set_index("age")["rate"])
        for _, part in rates.groupby("period")
    ]
    return replace(
        plain,
        mistakes=[
            Mistake(
                "one period's rates", "You used one period's rates for both periods.", *one_period
            ),
            Mistake(
                "years counted twice",
                "Person-years already hold the years. Do not multiply by 10 again.",
                plain.result["expected"] * 10,
            ),
        ],
    )


def textile_cohort() -> Question:
    textile = textile_study()
    return Question(
        "textile_cohort",
        skills.PERSON_YEARS,
        2,
        {
            "textile_expected": indirect.expected(textile),
            "textile_smr": indirect.ratio(textile, "textile_expected"),
        },
        hints=["Each of the four rows has its own rate. Multiply across, then add."],
        solution=f"{textile.worked_expected()}\n{textile.worked_smr()}",
    )


def split_years() -> Question:
    """Ask for one worker's years in each stratum of age and period."""
    joins = 1966
    aged = 23
    leaves = 1978

    def years(band_ends: int = 30, period_ends: int = 1970) -> list[int]:
        """His years when young and early, young and late, and older and late."""
        lived = [0, 0, 0]
        for year in range(joins, leaves):
            is_older = aged + year - joins >= band_ends
            is_late = year >= period_ends
            if is_older and is_late:
                lived[2] += 1
            elif is_older or is_late:
                lived[1] += 1
            else:
                lived[0] += 1
        return lived

    errors = [
        ("band ended early", "He stays in 20-29 until his 30th birthday.", years(band_ends=29)),
        ("period ended early", "The 1960s last to the end of 1969.", years(period_ends=1969)),
        (
            "never moved on",
            "That leaves him in the stratum that he joined in. He moves to another when he turns "
            "30, and when a new decade begins.",
            [leaves - joins, 0, 0],
        ),
    ]
    names = ["years_20s_in_1960s", "years_20s_in_1970s", "years_30s_in_1970s"]
    thirty = joins + 30 - aged
    errors += [
        (
            "not split by period",
            "That is all his years in the cohort at ages 20-29. Split them at the start of 1970.",
            [thirty - joins, thirty - joins, leaves - thirty],
        ),
        (
            "not split by age",
            "That is all his years in the cohort in the 1970s. Split them at his 30th birthday.",
            [1970 - joins, leaves - 1970, leaves - 1970],
        ),
    ]
    cuts = [joins, 1970, thirty, leaves]
    sums = [f"{end} − {start} = {end - start}" for start, end in pairwise(cuts)]
    answers = {
        name: Number(
            key,
            mistakes=[
                Mistake(error, said, wrong[n]) for error, said, wrong in errors if wrong[n] != key
            ],
            sums=[sums[n]],
        )
        for n, (name, key) in enumerate(zip(names, years(), strict=True))
    }
    return Question(
        "split_years",
        skills.PERSON_YEARS,
        2,
        answers,
        hints=[
            "Draw a line from the day he joins to the day he leaves. Where must it be cut?",
            "Cut it where the new decade begins, and again on his 30th birthday.",
        ],
        solution=f"He turns 30 at the start of {thirty}.\n"
        f"At 20-29 in the 1960s: {sums[0]}.\nAt 20-29 in the 1970s: {sums[1]}.\n"
        f"At 30-39 in the 1970s: {sums[2]}.",
    )


def healthy_workers() -> Question:
    return Question(
        "healthy_workers",
        skills.REFERENCE,
        1,
        Choice(
            [
                Option(
                    "The work protects them from heart disease",
                    "It might, but most workforces show this, whatever they do.",
                ),
                Option(
                    "They are younger than the general population",
                    "The SMR has allowed for their ages already.",
                ),
                Option("People with heart disease seldom work there", right=True),
                Option(
                    "They are too few to have many heart deaths",
                    "The expected deaths already allow for how many they are.",
                ),
            ]
        ),
        hints=["Who is in the general population, and could not be in the workforce?"],
        solution="This is the healthy worker effect. It is strong for heart disease, which "
        "often keeps people from work for years before it kills them.",
    )


def _against(study: Study, other: Study, others_name: str) -> Ratio:
    """Ask for the SMR against one reference, where another is on offer."""
    message = f"That is the SMR against {others_name}. Use the other column of rates."
    mistake = Mistake("other reference", message, other.result["smr"])
    return indirect.ratio(study).with_mistakes(mistake)


def review() -> list[Question]:
    yard = load("shipyard", "Shipyard")
    nation, manual = (
        Study(yard, load("shipyard", name), observed=SHIPYARD_DEATHS)
        for name in ("Nation", "Other manual workers")
    )
    return [
        Question(
            "shipyard_smrs",
            skills.REFERENCE,
            4,
            {
                "yard_to_nation": _against(nation, manual, "other manual workers"),
                "yard_to_workers": _against(manual, nation, "the nation"),
            },
            hints=["Find the expected deaths twice, once from each reference's rates."],
            solution="\n".join(
                f"Against {words}:\n{each.worked_expected()}\n{each.worked_smr()}"
                for each, words in [(nation, "the nation"), (manual, "other manual workers")]
            ),
        ),
        Question(
            "shipyard_reference",
            skills.REFERENCE,
            1,
            Choice(
                [
                    Option(
                        "The nation, since it is the customary reference",
                        "It is customary, but it holds people who are too ill to work.",
                    ),
                    Option("The manual workers, since they too are fit to work", right=True),
                    Option(
                        "The manual workers, since they give the higher SMR",
                        "The right reference, for a wrong reason. Never choose by the result.",
                    ),
                    Option(
                        "Either, since the shipyard's deaths are the same",
                        "The observed deaths are the same, and the expected ones are not.",
                    ),
                ]
            ),
            hints=["Which reference is most like the shipyard's workers, apart from their work?"],
            solution="Other manual workers also had to be healthy enough to work. Their lower "
            "rates give fewer expected deaths, and so a higher SMR.",
        ),
    ]


EXPLAIN = Written(
    "explain_smr",
    "That SMR says that the yard had fewer deaths than the nation's rates predict for people of "
    "these ages. But the nation includes people who are too ill to work, so almost any workforce "
    "looks good beside it. Against other manual workers the yard had more deaths than expected, "
    "though chance could explain so small an excess. That does not prove harm, but it is a reason "
    "to look further, not to relax.",
    [
        "Says what the SMR compares: observed deaths with those expected at the nation's rates.",
        "Names the healthy worker effect, or points to other workers as the fairer reference.",
    ],
)
