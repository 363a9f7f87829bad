"""Unit 03: what an adjusted rate means, and what it does not."""

from ..authoring import (
    Choice,
    Choices,
    Comparison,
    Option,
    Paper,
    Prediction,
    Question,
    Written,
    direct,
    interpretation,
    skills,
    text,
)
from ..data import load


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    states = Comparison(load("arizona_alaska_1960"), "us_1960_standard_million")
    questions = [*_meaning(states), *_weights(states), *_standards(), *_review()]
    tables = [load("two_counties")]
    return Paper("03-interpreting", questions, [EXPLAIN], tables=tables)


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
                        "Alaska has the lower crude rate, but that is the work of its age "
                        "structure. For death rates, better means a lower adjusted rate.",
                    ),
                    Option(
                        "The adjusted rates cannot be compared",
                        "They share one standard, and comparing is just what they are for.",
                    ),
                ]
            ),
            hints=["Look at the right-hand end of the lines."],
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
                        "It is the rate at which Alaskans really died in 1960",
                        "What really happened is the crude rate.",
                    ),
                    Option(
                        "It is the rate that Alaska would have with the standard's ages",
                        right=True,
                    ),
                    Option(
                        "It is the rate that the standard would have with Alaska's death rates",
                        right=True,
                    ),
                    Option(
                        "It is the rate that Alaska would have with the standard's death rates",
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
                        "The adjusted rate, since it is the fair one",
                        "It is fair for comparing. But it describes a population that Alaska does "
                        "not have, and would predict far too many deaths.",
                    ),
                    Option(
                        "The mean of the crude and adjusted rates",
                        "That would mix a real figure with a constructed one, and answer nothing.",
                    ),
                    Option("The crude rate, since it is the real one", right=True),
                ]
            ),
            hints=["Is the registrar comparing Alaska with anywhere?"],
            solution=f"The crude rate: {alaska.crude:.2f} per 1,000 of {text(alaska.sizes.sum())} "
            f"residents is {text(alaska.events.sum(), 0)} certificates. The adjusted rate would "
            f"predict {text(alaska.adjusted * alaska.sizes.sum() / 1000, 0)}.",
        ),
    ]


def _weights(states: Comparison) -> list[Question]:
    """The question on why adjusting turned the ranking round."""
    arizona, alaska = states.groups
    old = slice(alaska.row("65-74"), None)
    own, standard, others = (
        counts[old].sum() / counts.sum() * 100
        for counts in (alaska.sizes, alaska.standard, arizona.sizes)
    )
    return [
        Question(
            "why_turned",
            skills.CHANGE,
            1,
            Choice(
                [
                    Option(
                        "Its specific rates were raised to match the standard's",
                        "Adjusting never changes a specific rate. Only the weights change.",
                    ),
                    Option(
                        "The standard has more people, and so it has more deaths",
                        "The standard's size cancels out when you divide by it. "
                        "Only its shares count.",
                    ),
                    Option("Its high rates in old age were given far more weight", right=True),
                    Option(
                        "Deaths that the crude rate had missed were counted",
                        "Both rates rest on the same deaths. "
                        "They differ in how those are weighted.",
                    ),
                ]
            ),
            hints=["Compare the top three bars for Alaska with the standard's."],
            solution=f"People aged 65 and over are {own:.1f}% of Alaska and {standard:.1f}% of the "
            f"standard, so their high rates gain nearly four times the weight. Arizona, at "
            f"{others:.1f}%, was close to the standard already, and its rate moves less.",
        )
    ]


def _standards() -> list[Question]:
    rates = load("young_old_crossing").set_index(["population", "age"])["rate"] * 1000
    lead = rates["Population A"] - rates["Population B"]
    tie = interpretation.tie_share(lead["Young"], lead["Old"], "the young", "the old")
    return [
        Question(
            "another_standard",
            skills.OTHER_STANDARD,
            1,
            Choice(
                [
                    Option(
                        "Never: Alaska is higher only on the US standard",
                        "The table shows Alaska higher on three more standards.",
                    ),
                    Option(
                        "Always: no standard could ever put Arizona higher",
                        "That would be certain only if Alaska were higher in every age group. "
                        "Imagine a standard made up of people aged 85+.",
                    ),
                    Option(
                        "Seldom: only on a standard much like Alaska",
                        "Alaska is higher even on Arizona's own age structure.",
                    ),
                    Option("Usually: only an odd standard puts Arizona higher", right=True),
                ]
            ),
            hints=["In unit 01 you found age groups in which Arizona had the higher rate."],
            solution="Usually. Every realistic standard that we tried has Alaska higher. But "
            "Arizona is higher in four age groups, and a standard crowded into those would put "
            "Arizona higher.",
            covers=["Q16"],
        ),
        Question(
            "tie_share",
            skills.OTHER_STANDARD,
            1,
            tie,
            hints=[
                "Move the slider until the name after “Higher” changes, "
                "or see where the lines meet."
            ],
            solution=f"A is {lead['Young']:.1f} higher among the young, and "
            f"{-lead['Old']:.1f} lower "
            f"among the old. These cancel when the young have {-lead['Old']:.1f} ÷ "
            f"({lead['Young']:.1f} + {-lead['Old']:.1f}) = {tie.key:.1f}% of the weight.",
        ),
        Question(
            "climate_claim",
            skills.LIMITS,
            1,
            Choice(
                [
                    Option(
                        "Something besides the shares of these age groups is at work", right=True
                    ),
                    Option(
                        "Something about Alaska's climate is at work",
                        "It may be. But so may distance from a hospital, or dangerous work. We "
                        "adjusted for age and for nothing else.",
                    ),
                    Option(
                        "Alaskans die at a higher rate than Arizonans at every age",
                        "An adjusted rate is an average. Arizona was higher in four age groups.",
                    ),
                    Option(
                        "Moving to Alaska would tend to raise a person's risk of death",
                        "That is a claim about cause. The people who live there may differ in "
                        "many ways besides age.",
                    ),
                ]
            ),
            hints=["What was made equal in the two states, and what was not?"],
            solution="Adjusting rules out one explanation, the mix of these age groups. Other "
            "confounders remain, and so does age within each group.",
        ),
    ]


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
                name: direct.adjusted(state, group)
                for name, group in zip(names, state.groups, strict=True)
            },
            hints=[
                "These rates are per 1,000 already, so the weighted average will be too.",
                "The standard's weights are 0.5, 0.35 and 0.15.",
            ],
            solution="\n".join(
                f"{state.worked_column(group)}\n{state.worked_rate(group)}"
                for group in state.groups
            ),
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
            f"{ridge.crude:.2f}), because it is older. Ridge County has the higher adjusted rate "
            f"({ridge.adjusted:.2f} against {lake.adjusted:.2f}).",
        ),
        Question(
            "mixed_standards",
            skills.MEANING,
            1,
            Choice(
                [
                    Option(
                        "She is right, since both figures are adjusted for age",
                        "Both are adjusted, but to different weights. The world standard is much "
                        "younger, which lowers any county's rate.",
                    ),
                    Option(
                        "She is wrong, since a world standard cannot suit a county",
                        "It would do well enough, if it were used for both counties.",
                    ),
                    Option(
                        "She is wrong, since the two figures have different weights", right=True
                    ),
                    Option(
                        "She is right, since the choice of standard seldom matters",
                        "It seldom changes a ranking when both groups share it. It changes the "
                        "level of a rate a great deal.",
                    ),
                ]
            ),
            hints=["Compare her figure for Ridge County with yours. What makes them differ?"],
            solution="Adjusted rates compare only on one standard. "
            f"On the world standard Lake County "
            f"has {world.groups[0].adjusted:.2f}, which is again below Ridge County's "
            f"{on_world:.2f}.",
        ),
    ]


EXPLAIN = Written(
    "explain_adjusted",
    "Lake County has more hip fractures for its size because its people are older, and it should "
    "plan its care on that crude rate. At any given age, though, people in Ridge County break a "
    "hip more often. The adjusted rates show this by imagining that both counties had the state's "
    "age structure. They are for comparing only, "
    "and they do not tell us why Ridge County is higher.",
    [
        "Uses the crude rate for the real burden, and the adjusted rates for comparing risk.",
        "Says that the adjusted rates are constructed, or that they do not show a cause.",
    ],
)
