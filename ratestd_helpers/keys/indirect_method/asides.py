"""The questions in the asides of unit 07, with any points that they were released with."""

import pandas as pd

from ...authoring import (
    Choice,
    Choices,
    Follow,
    Function,
    Method,
    Mistake,
    Number,
    Option,
    Question,
    Rate,
    Study,
    rounded,
    skills,
    text,
)
from ...rates import smr
from .lesson import PER, farm_study, textile_study


def adjustment_factor(alaska: Study) -> Question:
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


def difference_in_deaths(alaska: Study, excess_name: str = "alaska_excess") -> Question:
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


def mutually_standardized() -> Question:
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


def farms_in_python() -> Question:
    england, expected, ratio = farm_study("joined_expected")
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


def textile_smd() -> Question:
    textile = textile_study()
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


def smr_function(name: str = "smr_of") -> Question:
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


def limits() -> list[Question]:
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
