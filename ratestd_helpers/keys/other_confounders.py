"""Unit 04: Simpson's paradox, confounders other than age, and two at once."""

from collections.abc import Sequence
from dataclasses import replace

from ..authoring import (
    Choice,
    Choices,
    Comparison,
    Follow,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    Rate,
    Written,
    direct,
    from_whole_counts,
    interpretation,
    numbered,
    rounded,
    skills,
    text,
)
from ..data import load
from ..rates import direct_rate
from .warm_ups import other_confounders as warm_up

ADJUSTED = ["community_1_adjusted", "community_2_adjusted"]
CRUDE = ["community_1_crude", "community_2_crude"]
MISPRINT = 0.00831  # UMAP's key has this for the rate of White residents in Community 2
GAP_LEFT = (
    "The gap almost closed, and what is left points the other way. It rests on so few cases that "
    "it may well be chance."
)


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    table = load("typhoid_communities", "Community 1", "Community 2")
    typhoid = Comparison(table, "pooled", "race", events="cases", rebuilt=from_whole_counts)
    main = [*_hospitals(), _paradox(typhoid), *_adjusting(typhoid), _gap(typhoid)]
    questions = [
        *numbered(warm_up.questions(), "R"),
        *numbered(main),
        *numbered(_georgia("heart", "heart_"), "E"),
    ]
    tables = [load(name) for name in ("typhoid_communities", "two_hospitals", "georgia_chd")]
    retired = _retired(typhoid)
    return Paper("04-other-confounders", questions, [EXPLAIN], tables=tables, retired=retired)


def _paradox(typhoid: Comparison) -> Question:
    first, second = typhoid.groups
    options = [
        Option(
            "It has more residents, so more weight",
            "Weights are shares within one community, so its size does not count.",
        ),
        Option(
            "Its residents of each race fell ill more often",
            "Like for like means within one stratum, and there its rates are the lower ones.",
        ),
        Option("More of its residents are in the high-rate group", right=True),
        Option(
            "One of its rates was recorded wrongly",
            "No error is needed. The paradox can arise when every number is correct.",
        ),
    ]
    return Question(
        "paradox_cause",
        skills.PARADOX,
        1,
        Choice(options),
        hints=["A crude rate depends on the specific rates, and on one other thing. What is it?"],
        solution="This is Simpson's paradox. White residents had about four times the attack rate, "
        f"and they are {second.sizes[1] / second.sizes.sum():.0%} of Community 2 but "
        f"{first.sizes[1] / first.sizes.sum():.0%} of Community 1.",
    )


def _adjusting(typhoid: Comparison) -> list[Question]:
    first, second = typhoid.groups
    sheet: dict[str, Number] = {}
    for number, group in enumerate(typhoid.groups, 1):
        cells = {
            f"community_{number}_{label.lower()}": direct.expected(typhoid, group, label)
            for label in group.labels
        }
        sheet |= {**cells, f"community_{number}_total": direct.total(typhoid, group, list(cells))}
    misprint = Mistake(
        "misprinted rate",
        f"That comes from a rate of {MISPRINT} for White residents, a misprint in the UMAP unit's "
        "answer key. Take the rate from the table.",
        (second.expected[0] + MISPRINT * second.standard[1]) / second.standard.sum() * 1000,
    )
    both = f"{first.adjusted:.2f} against {second.adjusted:.2f}"
    return [
        Question(
            "typhoid_worksheet",
            skills.EXPECTED,
            3,
            sheet,
            hints=["It is the worksheet of unit 02: the standard's people × the rate, row by row."],
            solution=f"{typhoid.worked_column(first)}\n{typhoid.worked_column(second)}",
            covers=["Q17"],
        ),
        Question(
            "typhoid_adjusted",
            skills.DIRECT,
            2,
            {
                ADJUSTED[0]: direct.adjusted(typhoid, first, "community_1_total"),
                ADJUSTED[1]: direct.adjusted(typhoid, second, "community_2_total", [misprint]),
            },
            hints=["This standard is not a million. Its size is in the worksheet's last row."],
            solution=f"{typhoid.worked_rate(first)}\n{typhoid.worked_rate(second)}",
            covers=["Q17"],
        ),
        Question(
            "typhoid_ranking",
            skills.MEANING,
            2,
            {
                "typhoid_higher": interpretation.higher(typhoid, ADJUSTED, tie=0),
                "rankings_agree": interpretation.same_ranking(typhoid, ADJUSTED),
            },
            hints=["You have worked out all four rates. Write them down in two pairs."],
            solution=f"Community 1 is higher once adjusted ({both}), as it is in both strata. The "
            f"crude rates ({first.crude:.2f} against {second.crude:.2f}) say the opposite.",
            covers=["Q18", "Q19"],
        ),
    ]


def _difference(
    key: float, routes: Sequence[Sequence[float]], names: Sequence[str], *slips: Mistake
) -> Rate:
    """The first group's rate minus the second's, each rounded as people round them."""
    also = [
        rounded(one, places) - rounded(two, places)
        for one, two in zip(*routes, strict=True)
        for places in (9, 2, 1)
    ]
    reversed_order = Mistake(
        "order reversed",
        "The size is right and the sign is not. Take Community 1 minus Community 2.",
        *(-value for value in [key, *also]),
    )
    follows = Follow(names, lambda one, two: one - two)
    return Rate(key, 1, also, [reversed_order, *slips], follows=follows)


def _change(shrank: bool, turned: bool) -> str:
    """The text of the option for what adjusting did to a gap."""
    size = "shrank" if shrank else "grew"
    sign = "changed sign" if turned else "kept its sign"
    return f"It {size}, and {sign}"


def _change_between(crude: float, adjusted: float) -> str:
    return _change(abs(adjusted) < abs(crude), adjusted * crude < 0)


def _changes(before: float, after: float) -> list[Option]:
    """The options for what adjusting did to a gap."""

    def option(shrank: bool, turned: bool) -> Option:
        doubts = []
        if shrank != (abs(after) < abs(before)):
            doubts.append("Ignore the signs for a moment: which gap is further from 0?")
        if turned != (after * before < 0):
            doubts.append("Look at the signs: is the same community higher both times?")
        return Option(_change(shrank, turned), " ".join(doubts), right=not doubts)

    return [option(shrank, turned) for shrank in (False, True) for turned in (False, True)]


def _adjusted_gap(typhoid: Comparison) -> Rate:
    first, second = typhoid.groups
    gap = first.adjusted - second.adjusted
    answer = _difference(
        gap,
        [typhoid.adjusted_routes(group) for group in typhoid.groups],
        ADJUSTED,
        Mistake(
            "crude difference",
            "That is the gap between the crude rates.",
            first.crude - second.crude,
        ),
        Mistake(
            "adjusted minus crude",
            "That compares an adjusted rate with a crude one. Both must be adjusted.",
            first.adjusted - second.crude,
            first.crude - second.adjusted,
        ),
    )
    return answer.with_sums(f"{first.adjusted:.3f} − {second.adjusted:.3f} = {gap:.2f}")


def _gap(typhoid: Comparison) -> Question:
    first, second = typhoid.groups
    before = first.crude - second.crude
    gap = _adjusted_gap(typhoid).with_mistakes(
        Mistake(
            "difference of the totals",
            "You subtracted the totals of expected cases. Subtract the two adjusted rates.",
            first.expected.sum() - second.expected.sum(),
        ),
        Mistake(
            "ratio for the difference",
            "You divided one adjusted rate by the other. For the gap, subtract.",
            first.adjusted / second.adjusted,
        ),
    )
    follows = Follow(["outbreak_gap"], lambda own: _change_between(before, own))
    return Question(
        "outbreak_gap",
        skills.GAP,
        2,
        {
            "outbreak_gap": gap,
            "outbreak_gap_change": Choice(_changes(before, gap.key), follows=follows),
        },
        hints=["Keep the order of the crude gap: Community 1 minus Community 2."],
        solution=f"The adjusted gap is {gap.sums[0]}, and the crude gap was {before:.2f}.\n"
        f"{GAP_LEFT}",
        covers=["Q20"],
    )


def _hospitals() -> list[Question]:
    table = load("two_hospitals")
    hospitals = Comparison(table, "pooled", ["age", "urgency"], per=100)
    city, valley = hospitals.groups
    one_only = [
        Mistake(
            f"{name} only",
            f"That adjusts for {name} alone. Use all four strata.",
            direct_rate(table, "pooled", name, "population", 100, ci="none")["rate"][1],
        )
        for name in ("age", "urgency")
    ]
    guesses = [Option(city.name), Option(valley.name), Option("About the same in both")]
    return [
        Question("hospital_guess", skills.PARADOX, 0, Prediction(guesses)),
        Question(
            "valley_adjusted",
            skills.TWO_AT_ONCE,
            2,
            direct.adjusted(hospitals, valley, extra=one_only),
            hints=["Treat the four rows just as you would four age groups. The base here is 100."],
            solution=f"{hospitals.worked_column(valley)}\n{hospitals.worked_rate(valley)}\n"
            f"That is above City Hospital's {city.adjusted:.2f}, although with so few deaths the "
            "gap could be chance.",
            covers=["2C-2"],
        ),
        Question(
            "step_on_the_path",
            skills.TWO_AT_ONCE,
            1,
            Choice(
                [
                    Option(
                        "Yes: it is associated with death, and unevenly spread",
                        "Those are two of a confounder's three tests. Try the third.",
                    ),
                    Option("No: it may result from the hospital's care", right=True),
                    Option(
                        "Yes: more adjusting is always fairer",
                        "Suppose that one hospital loses more patients because its wards are "
                        "dirty. Would you still see that, if you compared only infected patients?",
                    ),
                    Option(
                        "No: two confounders at once is the limit",
                        "You can adjust for more, if the strata have enough patients in them.",
                    ),
                ]
            ),
            hints=[
                "Patients bring their age and their urgency with them. When does infection come?",
                "Put infection to the third test of a confounder, in unit 01.",
            ],
            solution="No. Infection is a step on the path from the hospital to the death. To give "
            "both hospitals the same share of infections would excuse the one that causes more.",
        ),
    ]


def _georgia(study: str, prefix: str) -> list[Question]:
    """The questions' ids begin with `study`, and the names of their numbers with `prefix`."""
    table = load("georgia_chd", "Nonfarmers", "Farmers")
    standard = load("georgia_chd", "Standard (pooled)")
    men = Comparison(table, standard, per=100, events="cases", rebuilt=from_whole_counts)
    others, farmers = men.groups
    totals = [f"{prefix}nonfarmers_total", f"{prefix}farmers_total"]
    names = [f"{prefix}nonfarmers_adjusted", f"{prefix}farmers_adjusted"]
    own_counts = "A group's own counts are the weights that adjusting replaces."
    return [
        Question(
            f"{study}_columns",
            skills.INPUTS,
            0,
            Choices(
                [
                    Option("The number of nonfarmers", own_counts),
                    Option("The nonfarmers' rates", right=True),
                    Option("The number of farmers", own_counts),
                    Option("The farmers' rates", right=True),
                    Option("The pooled number of men", right=True),
                    Option("The pooled rates", "The standard lends only its counts."),
                ]
            ),
            hints=["Which numbers get multiplied together?"],
            solution="Keep both groups' rates (b, d) and the standard's counts (e). Then add a "
            "column of expected cases for each group.",
            covers=["2C-1"],
        ),
        Question(
            f"{study}_adjusted",
            skills.DIRECT,
            0,
            {
                totals[0]: direct.total(men, others),
                names[0]: direct.adjusted(men, others, totals[0]),
                totals[1]: direct.total(men, farmers),
                names[1]: direct.adjusted(men, farmers, totals[1]),
            },
            hints=[
                "A rate of 0 gives 0 expected cases, and those men still count in the standard's "
                "size.",
                "The nonfarmers' first product is 109 × 0.125.",
            ],
            solution="\n".join(
                f"{men.worked_column(group)}\n{men.worked_rate(group)}" for group in men.groups
            ),
            covers=["2C-2"],
        ),
        Question(
            f"{study}_change",
            skills.CHANGE,
            0,
            interpretation.gap_change(
                men,
                names,
                [
                    interpretation.GREW,
                    interpretation.CLOSED,
                    interpretation.TURNED,
                    interpretation.SHRANK,
                ],
            ),
            hints=["Subtract the farmers' rate from the nonfarmers', before and after adjusting."],
            solution=f"The gap grew from about {others.crude - farmers.crude:.1f} to "
            f"{others.adjusted - farmers.adjusted:.1f} per 100. The farmers were a little older, "
            "which had hidden part of their advantage.",
        ),
    ]


def _retired(typhoid: Comparison) -> list[Question]:
    """The questions that only the notebooks of earlier releases ask."""
    first, second = typhoid.groups
    guesses = [Option("Community 1"), Option("Community 2"), Option("About the same in both")]
    columns, adjusted, change = _georgia("georgia", "")
    return [
        Question("typhoid_guess", skills.PARADOX, 0, Prediction(guesses), number="1"),
        Question(
            "typhoid_crude",
            skills.CRUDE,
            2,
            {CRUDE[0]: direct.crude(typhoid, first), CRUDE[1]: direct.crude(typhoid, second)},
            hints=[
                "A crude rate is a weighted average, on the community's own shares of residents."
            ],
            solution=f"{typhoid.worked_crude(first)}\n{typhoid.worked_crude(second)}",
            number="2",
        ),
        _both_gaps(typhoid),
        *_strata_count(),
        replace(columns, points=1, number="10"),
        replace(adjusted, points=4, number="11"),
        replace(change, points=1, number="12"),
    ]


def _both_gaps(typhoid: Comparison) -> Question:
    """The question on the gap, where the learner has also worked out the crude rates."""
    first, second = typhoid.groups
    before = first.crude - second.crude
    line = f"{first.crude:.2f} − {second.crude:.2f} = {before:.2f}"
    adjusted_gap = _adjusted_gap(typhoid)
    crude_gap = _difference(
        before,
        [[group.crude, *typhoid.crude_routes(group)] for group in typhoid.groups],
        CRUDE,
        Mistake(
            "adjusted difference", "That is the gap between the adjusted rates.", adjusted_gap.key
        ),
    )
    follows = Follow(["crude_gap", "adjusted_gap"], _change_between)
    return Question(
        "typhoid_gap",
        skills.GAP,
        3,
        {
            "crude_gap": crude_gap.with_sums(line),
            "adjusted_gap": adjusted_gap,
            "gap_change": Choice(_changes(before, adjusted_gap.key), follows=follows),
        },
        hints=["Subtract in the same order both times. A gap can be below 0."],
        solution=f"Crude: {line}.\nAdjusted: {adjusted_gap.sums[0]}.\n{GAP_LEFT}",
        number="7",
    )


def _strata_count() -> list[Question]:
    ages = 5
    sexes = 2
    urgencies = 3
    deaths = load("two_hospitals", "Valley Hospital")["events"].sum()
    line = f"{ages} × {sexes} × {urgencies} = {ages * sexes * urgencies}"
    return [
        Question(
            "strata_count",
            skills.TWO_AT_ONCE,
            1,
            Number(
                ages * sexes * urgencies,
                mistakes=[
                    Mistake(
                        "classes added",
                        "You added the classes. Each age group is split by sex, and each of those "
                        "parts is split again by urgency.",
                        ages + sexes + urgencies,
                    ),
                    Mistake(
                        "a confounder left out",
                        "That leaves out one of the three.",
                        ages * urgencies,
                        sexes * urgencies,
                    ),
                ],
                sums=[line],
            ),
            hints=["Two ages and two kinds of operation made 2 × 2 strata."],
            solution=f"{line} strata. Valley Hospital's {text(deaths, 0)} deaths would be spread "
            "thinly across them, and many of the rates would be mostly chance.",
            number="9",
        ),
    ]


EXPLAIN = Written(
    "explain_paradox",
    "City Hospital takes far more emergencies, and those patients are more likely to die wherever "
    "they are treated. That raises its overall rate, although it does better than Valley Hospital "
    "with every kind of patient. With the same mix of age and urgency, City Hospital has the lower "
    "rate. The gap could be chance, and the patients may differ in ways that we did not record, "
    "so this does not prove that its surgeons are better.",
    [
        "Explains the crude rates by the mix of patients, and gives the like-for-like ranking.",
        "Notes that the patients may differ in other ways, or that the gap may be chance.",
    ],
)
