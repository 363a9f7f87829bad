"""Unit 03: what an adjusted rate means, and what it does not."""

from dataclasses import replace

from ..authoring import (
    Choice,
    Choices,
    Comparison,
    Group,
    Option,
    Paper,
    Prediction,
    Question,
    Written,
    direct,
    interpretation,
    numbered,
    skills,
    text,
)
from ..data import load
from .warm_ups import interpreting as warm_up


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    states = Comparison(load("arizona_alaska_1960"), "us_1960_standard_million")
    tie_share, equal_rates = _equal_rates()
    questions = [
        *numbered(warm_up.questions(), "R"),
        *_meaning(states),
        _why_reversed(states),
        _another_standard(),
        equal_rates,
        _climate_claim(),
        *_review(),
    ]
    tables = [load("two_counties")]
    retired = [tie_share]
    return Paper("03-interpreting", numbered(questions), [EXPLAIN], tables=tables, retired=retired)


def _meaning(states: Comparison) -> list[Question]:
    arizona, alaska = states.groups
    return [
        Question(
            "deaths_guess",
            skills.MEANING,
            0,
            Prediction([Option("About 1,300"), Option("About 2,400"), Option("About 10,600")]),
        ),
        Question(
            "better_state",
            skills.MEANING,
            1,
            Choice(
                [
                    Option("Arizona", right=True),
                    Option(
                        "Alaska",
                        "Alaska has the lower crude rate, but that is because its people are "
                        "younger. For death rates, better means a lower adjusted rate.",
                    ),
                    Option(
                        "We cannot compare them",
                        "They share one standard, and comparing is just what they are for.",
                    ),
                ]
            ),
            hints=["Which pair of rates allows for age? For deaths, lower is better."],
            solution=f"Arizona, with {arizona.adjusted:.2f} deaths per 1,000 against Alaska's "
            f"{alaska.adjusted:.2f} on the same weights.",
            covers=["Q15"],
        ),
        Question(
            "alaska_meaning",
            skills.MEANING,
            2,
            Choices(
                [
                    Option(
                        "The rate at which Alaskans really died",
                        "What really happened is the crude rate.",
                    ),
                    Option(
                        "Alaska's rate, if it had the standard's ages",
                        right=True,
                    ),
                    Option(
                        "The standard's rate, if it had Alaska's specific rates",
                        right=True,
                    ),
                    Option(
                        "Alaska's rate, if it had the standard's specific rates",
                        "Adjusting replaces Alaska's age structure, and keeps its rates.",
                    ),
                ]
            ),
            hints=["Whose rates went into the worksheet, and whose counts?"],
            solution="(b) and (c) say the same thing from two sides: Alaska's rates, on the "
            "standard's age structure.",
        ),
        Question(
            "planning_figure",
            skills.MEANING,
            1,
            Choice(
                [
                    Option(
                        "The adjusted rate",
                        "It is fair for comparing. But it describes a population that Alaska does "
                        "not have, and would predict far too many deaths.",
                    ),
                    Option(
                        "The mean of both rates",
                        "That would mix a real rate with a constructed one, and answer nothing.",
                    ),
                    Option("The crude rate", right=True),
                ]
            ),
            hints=["Is Alaska being compared with another place here?"],
            solution=f"The crude rate: {alaska.crude:.2f} per 1,000 of {text(alaska.sizes.sum())} "
            f"residents is {text(alaska.events.sum(), 0)} certificates. The adjusted rate would "
            f"predict {text(alaska.adjusted * alaska.sizes.sum() / 1000, 0)}.",
        ),
    ]


def _why_reversed(states: Comparison) -> Question:
    arizona, alaska = states.groups
    old = slice(alaska.row("65-74"), None)
    own, standard, others = (
        counts[old].sum() / counts.sum() * 100
        for counts in (alaska.sizes, alaska.standard, arizona.sizes)
    )
    return Question(
        "why_turned",
        skills.CHANGE,
        1,
        Choice(
            [
                Option(
                    "Its specific rates were raised to the standard's",
                    "Adjusting never changes a specific rate. Only the weights change.",
                ),
                Option(
                    "The standard has more people, so more deaths",
                    "The standard's size cancels out when you divide by it. Only its shares count.",
                ),
                Option("Its high rates in old age got more weight", right=True),
                Option(
                    "Deaths that had been missed were counted",
                    "Both rates rest on the same deaths. They differ in how those are weighted.",
                ),
            ]
        ),
        hints=["Compare Alaska's share of people aged 65 and over with the standard's."],
        solution=f"People aged 65 and over are {own:.1f}% of Alaska and {standard:.1f}% of the "
        f"standard, so their high rates gain nearly four times the weight. Arizona, at "
        f"{others:.1f}%, was close to the standard already, and its rate moves less.",
    )


def _another_standard() -> Question:
    return Question(
        "another_standard",
        skills.OTHER_STANDARD,
        1,
        Choice(
            [
                Option(
                    "Never",
                    "Each position of the slider is another standard. Which state was higher?",
                ),
                Option(
                    "Always",
                    "That would be certain only if Alaska were higher in every age group. "
                    "Imagine a standard with people only in the age groups where Arizona is "
                    "higher.",
                ),
                Option(
                    "Seldom",
                    "Move the slider from end to end. How often is Alaska higher?",
                ),
                Option("Usually", right=True),
            ]
        ),
        hints=["Did the slider ever put Arizona higher? Could a very unusual standard do so?"],
        solution="Usually. Every realistic standard that we tried has Alaska higher. But "
        "Arizona is higher in four age groups, and a standard with nearly all its people in those "
        "would put "
        "Arizona higher.",
        covers=["Q16"],
    )


def _equal_rates() -> tuple[Question, Question]:
    """The share at which crossing rates are equal: as earlier releases ask it, and in an aside."""
    rates = load("young_old_crossing").set_index(["population", "age"])["rate"] * 1000
    lead = rates["Population A"] - rates["Population B"]
    young, old = lead["Young"], -lead["Old"]
    share = interpretation.tie_share(young, -old, "the young", "the old")
    line = f"{old:.1f} ÷ ({young:.1f} + {old:.1f}) × 100 = {share.key:.1f}"
    released = Question(
        "tie_share",
        skills.OTHER_STANDARD,
        1,
        share,
        hints=[
            "Move the slider until the name after “Higher” changes, or see where the lines meet."
        ],
        solution=f"A is {young:.1f} higher among the young, and {old:.1f} lower among the old. "
        f"These cancel when the young have {line} per cent of the weight.",
        number="7",
        sums=[],
    )
    aside = replace(
        released, id="equal_rates_share", points=0, asks=share.with_sums(line), number="E1"
    )
    return released, aside


def _climate_claim() -> Question:
    return Question(
        "climate_claim",
        skills.LIMITS,
        1,
        Choice(
            [
                Option("The age groups' shares cannot explain the gap", right=True),
                Option(
                    "Alaska's climate explains the gap",
                    "It may. But so may distance from a hospital, or dangerous work. We "
                    "adjusted for age and for nothing else.",
                ),
                Option(
                    "Alaska's rate is higher at every age",
                    "An adjusted rate is an average. Arizona was higher in four age groups.",
                ),
                Option(
                    "Anyone who moves to Alaska becomes more likely to die",
                    "That is the ecological fallacy: a state's rate does not tell us what would "
                    "happen to one person. The states also differ in many ways besides age.",
                ),
            ]
        ),
        hints=["What was made equal in the two states, and what was not?"],
        solution="Adjusting rules out one explanation, the shares of these age groups. Residual "
        "confounding remains, from other differences and from age within each group.",
    )


def _on_weights(group: Group) -> str:
    """A group's adjusted rate per 1,000, as a weighted average on the standard's shares."""
    rows = zip(group.standard / group.standard.sum(), group.rates * 1000, strict=True)
    terms = " + ".join(f"{text(weight, 4)} × {text(rate, 2)}" for weight, rate in rows)
    return f"{terms} = {group.adjusted:.2f}"


def _review() -> list[Question]:
    table = load("two_counties", "Lake County", "Ridge County")
    state = Comparison(table, load("two_counties", "State"), events="fractures")
    world = Comparison(table, load("two_counties", "World"), events="fractures")
    lake, ridge = state.groups
    names = ["lake_adjusted", "ridge_adjusted"]
    on_world = world.groups[1].adjusted
    return [
        Question(
            "counties_adjusted",
            skills.DIRECT,
            4,
            {
                name: direct.adjusted(state, group).with_sums(_on_weights(group))
                for name, group in zip(names, state.groups, strict=True)
            },
            hints=[
                "These rates are per 1,000 already, so the weighted average will be too.",
                "Multiply each rate by the standard's weight for its row, and add.",
            ],
            solution="\n".join(
                f"{group.name}: {_on_weights(group)} per 1,000." for group in state.groups
            )
            + "\nA worksheet of expected fractures gives the same rates.",
        ),
        Question(
            "counties_change",
            skills.CHANGE,
            1,
            interpretation.gap_change(
                state,
                names,
                [
                    interpretation.SHRANK,
                    interpretation.TURNED,
                    interpretation.GREW,
                    interpretation.CLOSED,
                ],
            ),
            hints=["Which county is higher on the crude rates? And on the adjusted rates?"],
            solution=f"Lake County has the higher crude rate ({lake.crude:.2f} against "
            f"{ridge.crude:.2f}), because its people are older. Ridge County has the higher "
            "adjusted rate "
            f"({ridge.adjusted:.2f} against {lake.adjusted:.2f}).",
        ),
        Question(
            "mixed_standards",
            skills.MEANING,
            1,
            Choice(
                [
                    Option(
                        "Yes: both rates are adjusted",
                        "Both are adjusted, but to different weights. The world standard has "
                        "far fewer old people, which lowers both counties' rates.",
                    ),
                    Option(
                        "No: world standards cannot suit counties",
                        "It would do well enough, if it were used for both counties.",
                    ),
                    Option("No: the rates have different weights", right=True),
                    Option(
                        "Yes: the standard seldom matters",
                        "It seldom changes a ranking when both groups share it. It changes the "
                        "level of a rate a great deal.",
                    ),
                ]
            ),
            hints=["Compare this rate for Ridge County with yours. What makes them differ?"],
            solution="Adjusted rates can be compared only on one standard. "
            f"On the world standard Lake County "
            f"has {world.groups[0].adjusted:.2f}, which is again below Ridge County's "
            f"{on_world:.2f}.",
        ),
    ]


EXPLAIN = Written(
    "explain_adjusted",
    "Lake County has more hip fractures for its size because its people are older, and it should "
    "plan its care on that crude rate. At any given age, though, people in Ridge County break a "
    "hip more often. The adjusted rates show this by imagining that both counties had the same "
    "age structure. They are for comparing only, "
    "and they do not tell us why Ridge County is higher.",
    [
        "Uses the crude rate for the real burden, and the adjusted rates for comparing the "
        "counties.",
        "Says that the adjusted rates are constructed, or that they do not show a cause.",
    ],
)
