"""Unit 01: confounding, the four conditions, and rates that cross."""

from dataclasses import replace

from ..authoring import (
    Choice,
    Choices,
    Comparison,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    TrueFalse,
    Written,
    direct,
    in_an_aside,
    interpretation,
    listed,
    numbered,
    skills,
)
from ..data import load
from ..rates import crude_rate
from .warm_ups import when_to_adjust as warm_up


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    guess, crude, equal_rates, higher, age = _puzzle()
    doctors, one_age_group, crossing = _conditions()
    strata, met, what_if = _verdict_on_typhoid()
    main = numbered([guess, crude, equal_rates, age, crossing, one_age_group, *_review(), strata])
    enrichment = numbered(
        [
            in_an_aside(higher, "ages_arizona_higher"),
            in_an_aside(doctors, "county_doctors"),
            in_an_aside(met, "officer_conditions"),
            in_an_aside(what_if, "officer_what_if", "altered_direction", "altered_one_rate"),
        ],
        "E",
    )
    questions = [
        *numbered(warm_up.questions(), "R"),
        *main[:3],
        enrichment[0],
        *main[3:6],
        enrichment[1],
        *main[6:],
        *enrichment[2:],
    ]
    released_as = {"4": higher, "6": doctors, "13": met, "14": what_if}
    retired = [replace(question, number=number) for number, question in released_as.items()]
    tables = [load("arizona_alaska_1960_crude")]
    return Paper("01-when-to-adjust", questions, [EXPLAIN], tables=tables, retired=retired)


def _puzzle() -> list[Question]:
    """Questions on why Arizona's and Alaska's crude rates mislead."""
    states = Comparison(load("arizona_alaska_1960"), "us_1960_standard_million")
    arizona, alaska = states.groups
    counts = load("arizona_alaska_1960_crude")
    counts["crude"] = crude_rate(counts, "population", 1000, ci="none")["rate"]

    # The question shows the death counts, which the rounded rates by age give back only nearly.
    crude_rates = {}
    worked = []
    for group, row in zip(states.groups, counts.itertuples(), strict=True):
        by_age = direct.crude(states, group)
        upside_down = Mistake(
            "upside down",
            "You divided residents by deaths. The deaths are the numerator, so they go on top.",
            1000 / row.crude,
            1000**2 / row.crude,
        )
        line = f"{row.events:,} ÷ {row.at_risk:,} × 1,000 = {row.crude:.2f}"
        mistakes = [*by_age.mistakes, upside_down]
        crude_rates[f"{group.name.lower()}_crude"] = replace(
            by_age, key=row.crude, also=[group.crude], mistakes=mistakes, sums=[line]
        )
        worked.append(f"{group.name}: {line}.")

    worse = [
        label for row, label in enumerate(arizona.labels) if arizona.rates[row] > alaska.rates[row]
    ]
    count = interpretation.strata_higher(states, arizona)
    only_the_oldest = Mistake(
        "small differences missed",
        "The gap at 85+ is the easiest to see, but small gaps count too. Go down the table.",
        len(worse[-1:]),
    )
    return [
        Question(
            "climate_guess",
            skills.CONFOUNDING,
            0,
            Prediction([Option("Arizona"), Option("Alaska"), Option("About the same in both")]),
            covers=["Q1"],
        ),
        Question(
            "states_crude",
            skills.CRUDE,
            2,
            crude_rates,
            hints=["Divide each state's deaths by its residents.", "Then multiply by 1,000."],
            solution="\n".join(worked),
        ),
        Question(
            "equal_rates_clear_climate",
            skills.CONFOUNDING,
            1,
            TrueFalse(
                False,
                "equal totals taken for equal risks",
                "A crude rate depends on the specific rates, and also on the weights. Could a "
                "harsher climate and a younger population cancel out?",
            ),
            hints=["Think of the fruit: could a shop with higher prices still give the same bill?"],
            solution="False. Equal crude rates can hide unequal specific rates. A harsh climate "
            "could raise the rate at every age, while a young population lowers the crude rate.",
            covers=["Q2"],
        ),
        Question(
            "arizona_higher_count",
            skills.CROSSING,
            1,
            replace(count, mistakes=[*count.mistakes, only_the_oldest]),
            hints=["Use the table, not the chart: some of the gaps are as small as 0.1."],
            solution=f"Arizona is higher at {listed(worse)}: {len(worse)} age groups. Alaska is "
            f"higher in the other {len(arizona.labels) - len(worse)}, "
            "despite its lower crude rate.",
        ),
        Question(
            "age_confounds",
            skills.CONFOUNDING,
            1,
            Choice(
                [
                    Option(
                        "The rate climbs with age, and the two towns have the same age structure",
                        "With the same age structure, both crude rates already use the same "
                        "weights.",
                    ),
                    Option(
                        "The rate is the same at every age, and one town is much older",
                        "If every age has the same rate, any weights give the same average.",
                    ),
                    Option(
                        "The rate climbs with age, and one town has many more residents",
                        "Size does no harm, since a rate allows for it. "
                        "What matters is the shares.",
                    ),
                    Option("The rate falls with age, and one town is much younger", right=True),
                ]
            ),
            hints=["Age is not a result of the town, so put each option to the first two tests."],
            solution="Only (d) passes every test: age is associated with the outcome, and with "
            "the town. It makes no difference whether the rate rises or falls. In the other cases "
            "age causes no bias, so the crude rates can be compared as they are.",
        ),
    ]


def _conditions() -> list[Question]:
    rates = load("young_old_crossing").set_index(["population", "age"])["rate"] * 1000
    first = rates["Population A"]
    second = rates["Population B"]
    return [
        Question(
            "doctors_per_county",
            skills.CONDITIONS,
            1,
            Choice(
                [
                    Option(
                        "Yes: any number with “per” in it is a rate",
                        "A rate divides events by the people at risk of them. Are counties at "
                        "risk of doctors?",
                    ),
                    Option("No: the outcome is a mean, not a rate", right=True),
                    Option(
                        "No: there are no groups to compare",
                        "There are two groups here, the two states.",
                    ),
                    Option(
                        "Yes: the two states differ in size",
                        "A difference in size is never the reason for adjusting.",
                    ),
                ]
            ),
            hints=[
                "Take the four conditions one at a time. What are the events, and who is at risk?"
            ],
            solution="Doctors per county is a mean: there are no events, and no people at risk. So "
            "condition 2 fails. Means can be reweighted too, as the fruit prices were, but that is "
            "not rate adjustment.",
            covers=["Q3"],
        ),
        Question(
            "one_age_group",
            skills.CONDITIONS,
            2,
            Choices(
                [
                    Option("She wants one stratum's rate, not an overall one", right=True),
                    Option(
                        "A specific rate is not really a rate",
                        "It divides deaths by people at risk, like any other rate.",
                    ),
                    Option(
                        "Age has no effect on death rates in people over 55",
                        "Death rates keep climbing after 55: the very old have the highest.",
                    ),
                    Option("Within 55-64, ages differ too little to confound much", right=True),
                ]
            ),
            hints=["One of the four conditions fails here, and another nearly does. Which two?"],
            solution="(a) and (d). Condition 3 fails, since one stratum is all that she wants. "
            "Condition 4 nearly fails too, since everyone is within ten years of age. A little "
            "confounding can remain inside the group, and more would inside a wider one.",
            covers=["Q4"],
        ),
        Question(
            "crossing_report",
            skills.CROSSING,
            1,
            Choice(
                [
                    Option(
                        "The plain average of each population's two rates",
                        "That is a summary on equal weights. It would hide the change of "
                        "direction, and other weights could reverse the ranking.",
                    ),
                    Option(
                        "One adjusted rate for each, since age is involved",
                        "Either population could come out higher, depending on the weights, and "
                        "the reader would never learn that the lines cross.",
                    ),
                    Option("The rates of the young and the old, separately", right=True),
                    Option(
                        "Only the rates of the old, where the gap is wider",
                        "That drops the young, for whom the story is the opposite.",
                    ),
                ]
            ),
            hints=["Which population is higher among the young? And among the old?"],
            solution=f"Show both. Among the young A is higher ({first['Young']:.1f} against "
            f"{second['Young']:.1f}), and among the old B is ({second['Old']:.1f} against "
            f"{first['Old']:.1f}). No single number can say both.",
            covers=["Q5"],
        ),
    ]


def _review() -> list[Question]:
    return [
        Question(
            "four_conditions",
            skills.CONDITIONS,
            2,
            interpretation.conditions("2x41yz3"),
            hints=["There are four. Try to recall them before you scroll up."],
            solution="Groups are compared (d), on a rate or a proportion (a); one overall number "
            "is wanted (g); and a confounder is present (c).",
            covers=["1C-1"],
        ),
        Question(
            "typhoid_confounder",
            skills.CONFOUNDING,
            1,
            Choice(
                [
                    Option(
                        "Size, since one community has more residents",
                        "A rate already allows for size. What matters is the shares.",
                    ),
                    Option("Race, since it is associated with typhoid and community", right=True),
                    Option(
                        "Nothing, since the two communities' specific rates are alike",
                        "Similar rates with different weights give different crude rates. Put the "
                        "table to the three tests of a confounder.",
                    ),
                    Option(
                        "Typhoid, since it is commoner in one community",
                        "Typhoid is the outcome that is being counted.",
                    ),
                ]
            ),
            hints=["A confounder passes three tests. Does anything in the table pass them all?"],
            solution="Race. The attack rates differ by race in both communities, and the two "
            "communities have very different shares of Black and White residents. And nobody's "
            "race is a result of the community that they live in.",
            covers=["1C-2"],
        ),
        Question(
            "typhoid_outcome",
            skills.RATE,
            1,
            Choice(
                [
                    Option(
                        "A confounder",
                        "A confounder divides people into strata. These numbers count illness.",
                    ),
                    Option("A death rate", "The events here are cases of illness, not deaths."),
                    Option("An attack rate", right=True),
                    Option("A mean", "These numbers divide events by the people at risk."),
                ]
            ),
            hints=["What are the events? Unit 00 named the kinds of rate."],
            solution="Cases in an outbreak, divided by the people at risk, give an attack rate.",
            covers=["1C-3"],
        ),
    ]


def _direction(dataset: str) -> Choice:
    """Ask which community has the higher rate in the strata of this data set."""
    rates = load(dataset, "Community 1", "Community 2").set_index(["population", "race"])["rate"]
    ahead = rates["Community 1"] > rates["Community 2"]
    facts = {
        "Community 1 is higher in both strata": ahead.all(),
        "Community 2 is higher in both strata": not ahead.any(),
        "Each is higher in one stratum": ahead.any() and not ahead.all(),
    }
    why = "Compare the two rates for Black residents, and then the two for White residents."
    return Choice(
        [Option(fact, "" if holds else why, bool(holds)) for fact, holds in facts.items()]
    )


def _verdict_on_typhoid() -> list[Question]:
    hides_crossing = "Think of Populations A and B. When does one overall rate hide the pattern?"
    return [
        Question(
            "typhoid_strata",
            skills.CROSSING,
            2,
            {
                "typhoid_direction": _direction("typhoid_communities"),
                "typhoid_summary_fair": TrueFalse(
                    True, "one direction taken for a conflict", hides_crossing
                ),
            },
            hints=["Read across each row, and look only at the rates."],
            solution="Community 1 is a little higher in both rows. With one direction throughout, "
            "any shared weights rank the communities the same way, so a summary is fair.",
            covers=["1C-4a", "1C-4b"],
        ),
        Question(
            "conditions_met",
            skills.CONDITIONS,
            1,
            Number(
                sum(option.right for option in interpretation.conditions("1234").options),
                mistakes=[
                    Mistake(
                        "a condition overlooked",
                        "More of them hold than that. Are groups compared? Is an attack rate a "
                        "rate? What does the officer want? Did you find a confounder?",
                        *range(4),
                    )
                ],
            ),
            hints=["Your last few answers, and the officer's request, settle them one by one."],
            solution="All four. Two communities are compared, on an attack rate; the officer wants "
            "one rate for each; and race confounds the comparison. Unit 04 does the adjusting.",
            covers=["1C-5"],
        ),
        Question(
            "typhoid_what_if",
            skills.CROSSING,
            2,
            {
                "what_if_direction": _direction("typhoid_communities_what_if"),
                "what_if_one_figure": TrueFalse(
                    False,
                    "crossing overlooked",
                    "Imagine nearly all the weight on the first row, and then nearly all on the "
                    "second. Does the same community come out higher?",
                ),
            },
            hints=["Only one rate has changed. Which community is now higher in that row?"],
            solution="Community 2 is now well above among Black residents, and Community 1 a "
            "little above among White residents. So the weights could decide the ranking, and the "
            "two strata should be shown. The second gap is small, so the rates do not clearly "
            "cross. An adjusted rate could be given beside the strata, but not in place of them.",
            covers=["1C-6"],
        ),
    ]


EXPLAIN = Written(
    "explain_confounding",
    "Death rates climb steeply with age, and Alaska had far fewer old people than Arizona. That "
    "pulled Alaska's crude rate down, however safe it was to live there. In 7 of the 11 age groups "
    "Alaska's rate was in fact the higher one. To compare the states fairly we should give both "
    "the same age structure.",
    [
        "Says that death rates depend on age, and that Alaska's population was younger.",
        "Concludes that the crude rates do not show which state was safer.",
    ],
)
