"""Unit 08: chance in a count, intervals, sparse strata, and when to give no rate."""

from dataclasses import replace

import pandas as pd

from ..authoring import (
    TOO_FEW,
    UNRELIABLE,
    Choice,
    Choices,
    Column,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    Rate,
    Ratio,
    Written,
    rounded,
    skills,
    text,
)
from ..data import load
from ..rates import crude_rate, direct_rate, rate_ratio, smr, specific_rates, worksheet


def paper() -> Paper:
    questions = [*_chance(), *_intervals(), *_michigan(), *_comparisons(), *_doctors(), *_review()]
    tables = [load("british_doctors")]
    return Paper("08-small-numbers", questions, [EXPLAIN], tables=tables)


def _counted(events: int, at_risk: int, per: int) -> pd.Series:
    return crude_rate(pd.DataFrame({"events": [events], "at_risk": [at_risk]}), per=per).iloc[0]


def _chance() -> list[Question]:
    before, after = (_counted(events, 20, 100)["rate"] for events in (2, 4))
    guesses = ["The village", "The town", "The city", "All three are as likely"]
    return [
        Question("highest_guess", skills.CHANCE, 0, Prediction([*map(Option, guesses)])),
        Question(
            "two_more_cases",
            skills.CHANCE,
            1,
            Rate(
                after,
                0,
                per=100,
                mistakes=[
                    Mistake("halved", "More cases cannot lower a rate.", before / 2),
                    Mistake("first rate", "That is the rate before the two further cases.", before),
                    Mistake(
                        "people added",
                        "The new cases are among the same people, so the divisor stays.",
                        _counted(4, 22, 100)["rate"],
                    ),
                ],
            ),
            hints=["How many cases are there now, among how many people?"],
            solution=f"4 ÷ 20 × 100 = {after:.0f} per 100. Two cases have doubled the rate.",
        ),
        Question(
            "steadier_rate",
            skills.CHANCE,
            1,
            Choice(
                [
                    Option(
                        "4 cases of a rare cancer among 2,000,000 people",
                        "The people are many, but the rate moves by a quarter with each case.",
                    ),
                    Option("400 falls among 2,000 people in care homes", right=True),
                    Option(
                        "40 heart attacks among 20,000 office workers",
                        "That is steadier than one of the others. Look at the counts alone.",
                    ),
                ]
            ),
            hints=["By what share does one more event move each rate?"],
            solution="The events decide, and not the people. The root of 400 is 20, a twentieth "
            "of the count. The root of 4 is 2, which is half of it.",
        ),
    ]


def _intervals() -> list[Question]:
    found, count = _counted(7, 4000, 1000), _counted(7, 1, 1)
    root = 7**0.5

    def limit(name: str, sign: int) -> Rate:
        other = "upper" if name == "lower" else "lower"
        mistakes = [
            Mistake(
                "count's limit", "That is the limit of the count. Turn it into a rate.", count[name]
            ),
            Mistake("other limit", f"That is the {other} limit.", found[other]),
            Mistake(
                "the rate itself", "That is the rate. Do the same with the limit.", found["rate"]
            ),
            Mistake(
                "same on both sides",
                "That goes two roots either side of the count, which is too rough for so few. "
                "Use the limits in the table.",
                *((7 + sign * z * root) / 4 for z in (2, 1.96)),
            ),
        ]
        return Rate(found[name], 1, [rounded(count[name], 1) / 4], mistakes)

    return [
        Question(
            "village_limits",
            skills.INTERVAL,
            2,
            {"village_lower": limit("lower", -1), "village_upper": limit("upper", 1)},
            hints=[
                "Find the row for the count. Treat each limit just as you would treat the count."
            ],
            solution="\n".join(
                f"{count[name]:.2f} ÷ 4,000 × 1,000 = {found[name]:.2f}."
                for name in ("lower", "upper")
            ),
        ),
        Question(
            "interval_meaning",
            skills.INTERVAL,
            2,
            Choices(
                [
                    Option("It would be narrower if ten years were added up", right=True),
                    Option(
                        "It allows for deaths that were never registered",
                        "It allows for chance alone, and not for faults in the data.",
                    ),
                    Option("Even if worked out rightly, it may miss the true rate", right=True),
                    Option(
                        "Next year's rate will fall within it 95 times in 100",
                        "Next year's rate has chance of its own, on top of this year's.",
                    ),
                ]
            ),
            hints=[
                "Look again at the picture of the simulated years. What were the lines catching?"
            ],
            solution="An interval is about the true rate behind the count. More events narrow it, "
            "and one in twenty misses. It says nothing of errors in the data, or of confounding.",
        ),
    ]


def _michigan() -> list[Question]:
    births = load("michigan_down_syndrome_counts")
    standard = births.groupby("birth_order", as_index=False)[["at_risk", "events"]].sum()
    youngest = births[births["maternal_age"] == "<20"]
    sheet = worksheet(youngest, standard, "birth_order")
    people, weight = sheet.iloc[-1][["at_risk", "weight"]]
    one_more = youngest.assign(events=youngest["events"] + (youngest["birth_order"] == "5+"))
    before, after = (
        direct_rate(t, standard, "birth_order")["rate"][0] for t in (youngest, one_more)
    )
    by_age = births.groupby("maternal_age")[["events", "at_risk"]].sum()
    cases = {
        str(age): Number(
            events,
            mistakes=[Mistake("births for cases", "Those are the births. Add up `events`.", size)],
        )
        for age, events, size in by_age.itertuples()
    }
    jump = Rate(
        after - before,
        0,
        [rounded(weight, places) / people * 100_000 for places in (3, 2)],
        [
            Mistake(
                "weight left out",
                "That is the stratum's own rate. Multiply it by the stratum's weight.",
                100_000 / people,
            ),
            Mistake(
                "new rate", "That is the new adjusted rate. How much of it is the rise?", after
            ),
            Mistake(
                "crude rise",
                "That is the rise in the crude rate. The adjusted rate gives this stratum the "
                "standard's weight.",
                100_000 / sheet["at_risk"].sum(),
            ),
        ],
        100_000,
    )
    return [
        Question(
            "cases_by_age",
            skills.SPARSE,
            2,
            Column(cases),
            hints=["Copy the line above, and change both of the columns that it names."],
            solution='`births.groupby("maternal_age")["events"].sum()` gives '
            + ", ".join(f"{age}: {cell.key:.0f}" for age, cell in cases.items())
            + ".",
        ),
        Question(
            "one_more_case",
            skills.SPARSE,
            2,
            jump,
            hints=[
                "With one case, what would the specific rate be in the last row?",
                "A stratum adds its rate times its weight to the adjusted rate.",
            ],
            solution=f"1 ÷ {text(people)} × {weight:.3f} × 100,000 = {jump.key:.0f}. One baby "
            f"would take the adjusted rate from {before:.1f} to {after:.1f}.",
        ),
        Question(
            "michigan_remedy",
            skills.SPARSE,
            2,
            Choices(
                [
                    Option(
                        "Take a standard with more people in it",
                        "Only the standard's shares matter, and they would be the same.",
                    ),
                    Option("Pool the birth orders from 3 upward into one stratum", right=True),
                    Option("Use weights for precision", right=True),
                    Option(
                        "State the rate per 1,000 in place of per 100,000",
                        "The figures get smaller, and the doubt stays the same share of them.",
                    ),
                ]
            ),
            hints=["The trouble is a heavy weight on a tiny stratum. Which of these change that?"],
            solution="Wider strata hold more cases, at the price of some confounding left inside "
            "them. Weights for precision give the tiny stratum a tiny weight.",
        ),
    ]


def _comparisons() -> list[Question]:
    found = smr(load("occupations_ab", "Occupation A"), load("occupations_ab", "Standard")).iloc[0]
    expected = found["expected"]

    def limit(name: str) -> Ratio:
        count = found[name] * expected
        mistakes = [
            Mistake(
                "count's limit",
                "That is the count's limit. Divide it by the expected deaths.",
                count,
            ),
            Mistake("upside down", "The limit of the count goes on top.", 1 / found[name]),
            Mistake(
                "divided by observed",
                "You divided by the observed deaths. Divide by the expected ones.",
                count / found["observed"],
            ),
        ]
        return Ratio(found[name], also=[rounded(count, 1) / expected], mistakes=mistakes)

    return [
        Question(
            "job_a_limits",
            skills.COMPARING,
            2,
            {"job_a_lower": limit("lower"), "job_a_upper": limit("upper")},
            hints=["The table of limits, under “A confidence interval”, has a row for this count."],
            solution="\n".join(
                f"{found[name] * expected:.2f} ÷ {expected:.0f} = {found[name]:.2f}."
                for name in ("lower", "upper")
            ),
        ),
        Question(
            "job_a_verdict",
            skills.COMPARING,
            1,
            Choice(
                [
                    Option(
                        "Its true SMR is above 1, probably by about a third",
                        "That is the best single guess at the ratio, but the interval holds 1.",
                    ),
                    Option(
                        "Its true SMR is probably 1, so the work seems harmless",
                        "The interval holds 1, and it holds a doubled rate too.",
                    ),
                    Option(
                        "The SMR is wrong, and should be worked out again",
                        "The arithmetic is right. There are just few deaths behind it.",
                    ),
                    Option("Its true SMR could be 1, or as high as 2", right=True),
                ]
            ),
            hints=["Is 1 inside your interval? What else is?"],
            solution="An interval that holds 1 leaves the question open. It does not answer it "
            "with a no.",
        ),
        Question(
            "equal_but_sparse",
            skills.COMPARING,
            1,
            Choice(
                [
                    Option(
                        "That one risk may be double the other, since the interval is wide",
                        right=True,
                    ),
                    Option(
                        "That the two risks are probably much alike, since their ratio is 1",
                        "The ratio is 1 in these few deaths. Look at its interval.",
                    ),
                    Option(
                        "That the two risks probably differ, since the interval is wide",
                        "A wide interval shows doubt, and not a difference.",
                    ),
                ]
            ),
            hints=["Read the lower and the upper limit for Occupation A."],
            solution="Equal rates from sparse strata are weak evidence of equal risk. To show "
            "that two risks are alike, the whole interval must lie near 1.",
        ),
    ]


def _doctors() -> list[Question]:
    doctors = load("british_doctors")
    rates = specific_rates(doctors, by="population", per=1000)
    rates = rates.pivot(index="age", columns="population", values="rate")
    smokers, others = rates["Smokers"], rates["Non-smokers"]
    cells = {
        str(age): Number(
            smokers[age] / others[age],
            1,
            [rounded(smokers[age], 2) / rounded(others[age], 2)],
            [
                Mistake("upside down", "Put the smokers on top.", others[age] / smokers[age]),
                Mistake("difference", "Those are differences. Divide.", smokers[age] - others[age]),
            ],
        )
        for age in rates.index
    }
    return [
        Question(
            "doctors_ratios",
            skills.TREND,
            2,
            Column(cells),
            hints=[
                '`doctor_rates["Smokers"]` is one column. Dividing two columns works row by row.'
            ],
            solution='`doctor_rates["Smokers"] / doctor_rates["Non-smokers"]` gives '
            + ", ".join(f"{cell.key:.1f}" for cell in cells.values())
            + ".",
        ),
        Question(
            "doctors_report",
            skills.TREND,
            1,
            Choice(
                [
                    Option(
                        "Smoking raises the rate by about 40% at every age",
                        "That is an average, and it is far too small for the younger doctors.",
                    ),
                    Option(
                        "Smoking protects the hearts of the oldest doctors",
                        "That ratio's interval holds 1 with room to spare.",
                    ),
                    Option("The ratio is large in the young, and falls with age", right=True),
                    Option(
                        "No conclusion can be drawn, since the rates cross",
                        "The pattern is clear. It is one figure that cannot carry it.",
                    ),
                ]
            ),
            hints=["Read the figure from top to bottom, with its intervals."],
            solution="Give the ratios by age. The summary is right, and its interval is narrow, "
            "but no interval warns of a trend that has been averaged away.",
        ),
        Question(
            "why_summarize",
            skills.TREND,
            1,
            Choice(
                [
                    Option(
                        "It allows for confounders that were not recorded",
                        "It balances the strata that it was built from, and nothing else.",
                    ),
                    Option(
                        "It holds more information than the strata do",
                        "It is made from the strata, and cannot hold more than they do.",
                    ),
                    Option("It pools the deaths, so chance moves it less", right=True),
                ]
            ),
            hints=["Compare the summary's interval with that of the youngest group."],
            solution="The youngest ratio rests on 2 deaths among non-smokers, and the summary on "
            "all the deaths. Where the strata agree, a summary is both shorter and steadier.",
        ),
    ]


def _review() -> list[Question]:
    table = load("five_districts")
    rates = direct_rate(table, "esp2013", by="population").set_index("population")
    cases = table.groupby("population")["events"].sum(min_count=3)
    ratio = rate_ratio(table, "esp2013", by="population", against="Old Town")
    harbour = ratio.set_index("population").loc["Harbour"]

    def no_rate(name: str) -> Option:
        if pd.isna(rates["rate"][name]) or cases[name] < TOO_FEW:
            return Option(name, right=True)
        flag = ", flagged as unreliable" if cases[name] < UNRELIABLE else ""
        return Option(name, f"{name} has {cases[name]:.0f} cases, so its rate is given{flag}.")

    def reading(name: str) -> Ratio:
        columns = [column for column in ("ratio", "lower", "upper") if column != name]
        slips = [Mistake("other column", f"That is the column `{c}`.", harbour[c]) for c in columns]
        return Ratio(harbour[name], mistakes=slips)

    upside_down = Mistake("upside down", "Compare against Old Town.", 1 / harbour["ratio"])
    first = reading("ratio")
    return [
        Question(
            "districts_withheld",
            skills.REPORTING,
            2,
            Choices([no_rate(name) for name in rates.index]),
            hints=["Add up each district's cases. Is every count there?"],
            solution=f"Highfield has {cases['Highfield']:.0f} cases, which is too few. Riverside's "
            "withheld count is not a 0, so its rate cannot be worked out at all.",
        ),
        Question(
            "harbour_contrast",
            skills.COMPARING,
            3,
            {
                "harbour_ratio": replace(first, mistakes=[*first.mistakes, upside_down]),
                "harbour_lower": reading("lower"),
                "harbour_upper": reading("upper"),
            },
            hints=[
                'Try `rs.rate_ratio(districts, "esp2013", by="population", against="Old Town")`.'
            ],
            solution=f"The ratio is {harbour['ratio']:.2f}, with limits {harbour['lower']:.3f} and "
            f"{harbour['upper']:.2f}. The interval only just holds 1, and most of it lies well "
            "above. That is a hint of an excess, and not proof of one or of none.",
        ),
    ]


EXPLAIN = Written(
    "explain_chance",
    "Highfield's figure rests on seven cases, and a count so small swings widely from year to year "
    "by chance alone. Its interval is so wide that the district could as well be among the lowest. "
    "Small places often come top or bottom of such a list for just that reason. I would not print "
    "a rate for it, and would add up several years before drawing any conclusion.",
    [
        "Says that the rate rests on few cases, and that chance could explain its rank.",
        "Proposes something better: the interval, more years, a wider area, or no rate.",
    ],
)
