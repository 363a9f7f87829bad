"""Unit 07: expected deaths, the SMR, the indirect rate, and what they may be compared with."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ..authoring import (
    Choice,
    Choices,
    Comparison,
    Follow,
    Function,
    Method,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    Rate,
    Ratio,
    Study,
    Written,
    contrasts,
    direct,
    in_an_aside,
    indirect,
    numbered,
    rounded,
    skills,
    text,
)
from ..data import load
from ..rates import smr

PER = 1000
SHIPYARD_DEATHS = 78


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    us = load("miami_alaska_us_1970", "US")
    miami, alaska = (Study(load("miami_alaska_us_1970", name), us) for name in ("Miami", "Alaska"))
    factor, excess, mutual = _factor(alaska), _smd(alaska), _mutually_standardized()
    frozen, life, long = _limits()
    function, smd = _smr_function(), _textile_smd()
    lesson = [
        *_alaska(alaska, miami),
        *_one_method(miami),
        in_an_aside(factor, "factor_for_alaska", "factor_of_alaska", "factor_tells"),
        in_an_aside(
            _smd(alaska, "excess_of_alaska"), "smd_for_alaska", "excess_of_alaska", "smd_of_alaska"
        ),
        *_two_smrs(),
        in_an_aside(mutual, "pairs_on_shared_weights"),
        _farm_workers(),
        _farms_in_python(),
        _split_years(),
        _textile_cohort(),
        in_an_aside(_smr_function("smr_from"), "smr_from"),
        _healthy_workers(),
        in_an_aside(frozen, "years_held_fixed"),
        in_an_aside(life, "life_in_two_towns"),
        in_an_aside(long, "shares_in_the_end"),
        *_review(),
        in_an_aside(smd, "smd_from_the_library"),
    ]
    in_python = ["farms_in_python", "smr_from", "smd_from_the_library"]
    enriching = [q for q in lesson if not (q.points or q.is_prediction or q.id in in_python)]
    asides = numbered([q for q in lesson if q.id in in_python], "P") + numbered(enriching, "E")
    apart = {question.id: question for question in asides}
    questions = [*numbered(_warm_up(), "R"), *numbered([apart.get(q.id, q) for q in lesson])]
    tables = [
        load(name)
        for name in (
            "miami_alaska_us_1970",
            "occupations_ab",
            "england_1951",
            "textile_workers",
            "shipyard",
        )
    ]
    retired = [factor, excess, mutual, function, smd, frozen, life, long]
    return Paper("07-indirect-method", questions, [EXPLAIN], tables=tables, retired=retired)


def _warm_up() -> list[Question]:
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


def _alaska(alaska: Study, miami: Study) -> list[Question]:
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


def _one_method(miami: Study) -> list[Question]:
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


def _factor(alaska: Study) -> Question:
    """Ask for Alaska's standardizing factor, and what it means."""
    people = alaska.sizes.sum()
    nation = (alaska.reference_crude or 0) * PER
    own, due = (alaska.result[name] / people * PER for name in ("observed", "expected"))
    factor = Number(
        nation / due,
        2,
        [rounded(nation, 2) / rounded(due, 2)],
        [
            Mistake("upside down", "Put the nation's crude rate on top.", due / nation),
            Mistake(
                "crude rate underneath",
                "You divided by Alaska's crude rate. Divide by its expected rate.",
                nation / own,
            ),
            Mistake(
                "SMR for the factor",
                "That is the SMR. The factor uses no deaths of Alaska's own.",
                own / due,
            ),
        ],
        sums=[f"{nation:.3f} ÷ {due:.3f} = {nation / due:.2f}"],
    )
    no_deaths = "Alaska's own deaths play no part in the factor. Both rates use the nation's."
    meaning = Choice(
        [
            Option(
                "Its people are older than the nation's",
                "Older people give an expected rate above the nation's, as in Miami.",
            ),
            Option("Its people are younger than the nation's", right=True),
            Option("Its death rates are higher, age for age", no_deaths),
            Option("Its death rates are lower, age for age", no_deaths),
        ]
    )
    return Question(
        "alaska_standardizing_factor",
        skills.FACTOR,
        2,
        {"alaska_factor": factor, "factor_meaning": meaning},
        hints=[
            "Do as for Miami, with Alaska's expected rate.",
            "The two rates in the factor average the same specific rates. What differs?",
        ],
        solution=f"{factor.sums[0]}. The nation's own rates give far "
        "fewer deaths on Alaska's ages than on its own, so Alaska is the younger.\n"
        f"And {own:.3f} × {factor.key:.3f} = {own * factor.key:.2f}, the indirect rate again.",
        number="8b",
    )


def _smd_of(study: Study, follows: Follow | None = None) -> Rate:
    """Ask for a standardized mortality difference: the excess deaths per 1,000 at risk."""
    observed, expected, ratio = study.result[["observed", "expected", "smr"]]
    people = study.sizes.sum() / PER
    key = (observed - expected) / people
    routes = [(observed - total) / people for total in study.totals()]
    routes.append(rounded(observed / people, 2) - rounded(expected / people, 2))
    mistakes = [
        Mistake(
            "order reversed",
            "The sign is wrong. Take expected from observed.",
            [-each for each in (key, *routes)],
        ),
        Mistake(
            "divided by expected",
            "You divided the excess by the expected deaths. Divide it by those at risk.",
            ratio - 1,
            (ratio - 1) * PER,
        ),
        Mistake(
            "excess for the SMD",
            "That is the excess. Divide it by those at risk.",
            observed - expected,
        ),
    ]
    if study.reference_crude:
        message = (
            "That is the indirect rate minus the reference's crude rate. Start from the excess."
        )
        nation = study.reference_crude * PER
        gaps = [(ratio - 1) * nation, (rounded(ratio, 2) - 1) * rounded(nation, 2)]
        mistakes.append(Mistake("indirect difference", message, gaps))
    return Rate(key, 2, routes, mistakes, follows=follows)


def _smd(alaska: Study, excess_name: str = "alaska_excess") -> Question:
    """Ask for Alaska's excess deaths, and its standardized mortality difference."""
    observed, expected = alaska.result[["observed", "expected"]]
    people = alaska.sizes.sum()
    excess = Number(
        observed - expected,
        also=[observed - total for total in alaska.totals()],
        mistakes=[
            Mistake(
                "order reversed",
                "The sign is wrong. Take expected from observed.",
                [total - observed for total in alaska.totals()],
            ),
            Mistake(
                "SMR for the excess",
                "That is the SMR. For the excess, subtract.",
                observed / expected,
            ),
        ],
        sums=[f"{text(observed)} − {text(expected, 1)} = {observed - expected:.1f}"],
        follows=Follow(["alaska_all_expected"], lambda own: observed - own),
    )
    smd = _smd_of(alaska, Follow([excess_name], lambda own: own / people * PER))
    smd_sum = f"{excess.key:.1f} ÷ {text(people)} × 1,000 = {smd.key:.2f}"
    return Question(
        "alaska_excess_deaths",
        skills.FACTOR,
        2,
        {excess_name: excess, "alaska_smd": smd.with_sums(smd_sum)},
        hints=[
            "Alaska's deaths and people are in the puzzle, and you found its expected deaths.",
            "With fewer deaths than expected, both answers are below 0.",
        ],
        solution=f"Excess: {excess.sums[0]} deaths.\nSMD: {smd_sum} per 1,000.",
        number="8c",
    )


def _two_smrs() -> list[Question]:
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


def _mutually_standardized() -> Question:
    return Question(
        "mutually_standardized",
        skills.TWO_SMRS,
        2,
        Choices(
            [
                Option("A's direct rate and B's, both on the general population", right=True),
                Option(
                    "A's indirect rate and B's, both against the general population",
                    "They share a reference, but each comes from an SMR on its own weights.",
                ),
                Option("A's crude rate and B's crude rate", "Each has its own workers as weights."),
                Option("A's crude rate and A's expected rate", right=True),
            ]
        ),
        hints=[
            "For each rate, ask whose people multiply the specific rates.",
            "An expected rate borrows the reference's rates. Whose people does it use?",
        ],
        solution="The two direct rates both have the general population's weights. A's crude "
        "and expected rates both have A's, which is why its SMR is fair. Sharing a reference "
        "is not sharing weights.",
        number="11b",
    )


def _farms(expected_name: str) -> tuple[Study, Number, Ratio]:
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


def _farm_workers() -> Question:
    england, expected, ratio = _farms("farm_expected")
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


def _farms_in_python() -> Question:
    england, expected, ratio = _farms("joined_expected")
    return Question(
        "farms_in_python",
        skills.PERSON_YEARS,
        0,
        {"joined_expected": expected, "joined_smr": ratio},
        hints=[
            'Start with `joined = farms.merge(national_rates, on="age")`.',
            "The person-years are `persons` times `years`.",
        ],
        solution='`joined = farms.merge(national_rates, on="age")`\n'
        '`joined_expected = (joined["persons"] * joined["years"] * joined["rate"]).sum()`\n'
        '`joined_smr = joined["events"].sum() / joined_expected`\n'
        f"{england.worked_expected()}\n{england.worked_smr()}",
    )


def _textile() -> Study:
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


def _textile_cohort() -> Question:
    textile = _textile()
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


def _textile_smd() -> Question:
    textile = _textile()
    smd = _smd_of(textile)
    excess = f"{text(textile.result['observed'])} − {text(textile.result['expected'])}"
    line = f"({excess}) ÷ {text(textile.sizes.sum())} × 1,000 = {smd.key:.2f}"
    return Question(
        "textile_smd",
        skills.FACTOR,
        1,
        smd.with_sums(line),
        hints=[
            "Copy the call of `rs.smr`, and change the function's name.",
            'Try `rs.excess_events(textile, textile_reference, ["age", "period"], per=1000)`.',
        ],
        solution=f'The column `smd` has {smd.key:.2f}, and `["smd"][0]` takes it out. By hand, '
        f"{line} per 1,000 person-years.",
        number="16b",
    )


def _split_years() -> Question:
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


def _smr_function(name: str = "smr_of") -> Question:
    """Ask for a function that gives an SMR, which is tried on three tables."""
    trials = []
    keys = []
    for deaths, years, rates in [
        (41, [9_100, 6_250, 1_800], [0.0012, 0.0041, 0.0133]),
        (7, [480, 1_320, 955, 210], [0.0004, 0.0009, 0.0026, 0.0071]),
        (1_260, [215_000, 48_000], [0.0021, 0.0118]),
    ]:
        table = pd.DataFrame({"age": range(len(years)), "at_risk": years, "rate": rates})
        trials.append((deaths, table["at_risk"], table["rate"]))
        keys.append(Number(smr(table[["age", "at_risk"]], table, observed=deaths)["smr"][0], 2))
    mistakes = [
        Method(
            "upside down",
            "Your function divides expected by observed. Put the deaths on top.",
            lambda deaths, years, rates: years @ rates / deaths,
        ),
        Method(
            "unweighted mean",
            "Your function applies one mean rate to everyone. Multiply row by row, then add.",
            lambda deaths, years, rates: deaths / (years.sum() * rates.mean()),
        ),
        Method(
            "added before multiplying",
            "Your function adds up before it multiplies. Put brackets round the product, and "
            "`.sum()` after them.",
            lambda deaths, years, rates: deaths / (years.sum() * rates.sum()),
        ),
        Method(
            "times 100",
            "Your function gives the SMR times 100. Here the plain ratio is wanted.",
            lambda deaths, years, rates: 100 * deaths / (years @ rates),
        ),
    ]
    return Question(
        name,
        skills.SMR,
        3,
        Function(f"{name}(deaths, person_years, reference_rates)", trials, keys, mistakes),
        hints=[
            "Follow the two steps of `crude_rate_of`, with this function's own inputs.",
            "The expected deaths are one column times another, added up with `.sum()`.",
        ],
        solution="`expected = (person_years * reference_rates).sum()`\n`ratio = deaths / expected`",
        number="15",
    )


def _healthy_workers() -> Question:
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


def _limits() -> list[Question]:
    """Questions on what an SMR does not say, as they were released."""
    return [
        Question(
            "frozen_years",
            skills.PERSON_YEARS,
            1,
            Choice(
                [
                    Option("Fewer deaths would have left more person-years", right=True),
                    Option(
                        "The reference's rates would have been changed",
                        "The reference is far larger, and the cohort hardly touches it.",
                    ),
                    Option(
                        "Expected deaths must always be whole numbers",
                        "Nobody counted them, so they may have decimals.",
                    ),
                ]
            ),
            hints=["What does a worker stop adding to, once he has died?"],
            solution="At lower rates more would have lived on, and added person-years at older "
            "ages. The expected deaths keep the person-years as they really were.",
            number="17",
        ),
        Question(
            "smr_and_life",
            skills.REFERENCE,
            1,
            Choice(
                [
                    Option("It is shorter in Eastby", right=True),
                    Option(
                        "It is shorter in Westby",
                        "The towns have as many extra deaths. Who loses more years by dying?",
                    ),
                    Option(
                        "It is a fifth below the reference's in both",
                        "An SMR compares deaths, not years. Even doubled rates cost far less.",
                    ),
                    Option(
                        "It is a little below the reference's, and the same in both",
                        "That would follow if each town had one ratio at every age. Has it?",
                    ),
                ]
            ),
            hints=["An SMR counts every death as one. Does every death cost as many years?"],
            solution="A death at 25 costs some fifty years, and one at 85 only a few. So Eastby "
            "loses far more life, and the two SMRs cannot show it.",
            number="18b",
        ),
        Question(
            "long_follow_up",
            skills.REFERENCE,
            1,
            Choice(
                [
                    Option(
                        "It grows without limit, as the excess deaths pile up",
                        "A cohort cannot have more deaths than it has members.",
                    ),
                    Option(
                        "It stays at 2, since the rates have not changed",
                        "The share dead cannot pass 100%, in the cohort or in the reference.",
                    ),
                    Option("It drifts to 1, since everyone dies in the end", right=True),
                ]
            ),
            hints=["After a hundred years, what share of each has died?"],
            solution="In the end both shares are 100%, however much earlier the cohort died. "
            "Expected deaths from person-years do not have this fault.",
            number="19",
        ),
    ]


def _against(study: Study, other: Study, others_name: str) -> Ratio:
    """Ask for the SMR against one reference, where another is on offer."""
    message = f"That is the SMR against {others_name}. Use the other column of rates."
    mistake = Mistake("other reference", message, other.result["smr"])
    return indirect.ratio(study).with_mistakes(mistake)


def _review() -> list[Question]:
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
