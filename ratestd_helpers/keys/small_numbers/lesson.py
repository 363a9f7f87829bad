"""The questions on the main path of unit 08 that ask how precise one rate is."""

import pandas as pd

from ...authoring import (
    TOO_FEW,
    UNRELIABLE,
    WIDEST,
    Choice,
    Choices,
    Follow,
    Mistake,
    Number,
    Option,
    Prediction,
    Question,
    Rate,
    TrueFalse,
    Written,
    rounded,
    skills,
    text,
)
from ...data import load
from ...rates import crude_rate, direct_rate, worksheet

Z = 1.96  # standard errors on each side of a 95% interval
# An invented town: each age group's weight, deaths, and people in thousands.
TOWN = {"0-39": (0.5, 16, 20), "40-64": (0.3, 40, 5), "65+": (0.2, 180, 4)}


def _counted(events: int, at_risk: int, per: int) -> pd.Series:
    """The rate from one count, with its limits."""
    return crude_rate(pd.DataFrame({"events": [events], "at_risk": [at_risk]}), per=per).iloc[0]


def chance() -> list[Question]:
    before, after = (_counted(events, 20, 100)["rate"] for events in (2, 4))
    line = f"4 ÷ 20 × 100 = {after:.0f}"
    guesses = ["The village", "The town", "The city", "All three are as likely"]
    return [
        Question(
            "highest_guess", skills.CHANCE, 0, Prediction([Option(guess) for guess in guesses])
        ),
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
                        "added to the rate",
                        "That adds the new cases to the rate. Add them to the cases, and then "
                        "divide by the people.",
                        before + 2,
                    ),
                    Mistake("count", "Those are the cases. Divide them by the people.", 4),
                    Mistake(
                        "people added",
                        "The new cases are among the same people, so the denominator stays.",
                        _counted(4, 22, 100)["rate"],
                    ),
                ],
                sums=[line],
            ),
            hints=["How many cases are there now, among how many people?"],
            solution=f"{line} per 100. Two cases have doubled the rate.",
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
                    Option("400 first falls among 2,000 people in care homes", right=True),
                    Option(
                        "40 heart attacks among 20,000 office workers",
                        "That is steadier than one of the others. Look at the counts alone.",
                    ),
                ]
            ),
            hints=["By what share does one more event move each rate?"],
            solution="The events decide, and not the people. A count of 400 has a standard error "
            "of 20, a twentieth of it. A count of 4 has one of 2, which is half of it.",
        ),
    ]


def intervals() -> list[Question]:
    found = _counted(7, 4000, 1000)
    count = _counted(7, 1, 1)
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
                "That goes two standard errors from the count, which is too rough for so few "
                "deaths. Use the limits in the table.",
                *((7 + sign * z * root) / 4 for z in (2, 1.96)),
            ),
        ]
        line = f"{count[name]:.2f} ÷ 4,000 × 1,000 = {found[name]:.2f}"
        return Rate(found[name], 1, [rounded(count[name], 1) / 4], mistakes, sums=[line])

    limits = {"village_lower": limit("lower", -1), "village_upper": limit("upper", 1)}
    return [
        Question(
            "village_limits",
            skills.INTERVAL,
            2,
            limits,
            hints=[
                "Find the row for the count. Treat each limit just as you would treat the count."
            ],
            solution="\n".join(f"{each.sums[0]}." for each in limits.values()),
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
            hints=["Look again at the chart of the simulated years. What were the lines catching?"],
            solution="An interval is about the true rate behind the count. More events narrow it, "
            "and one in twenty misses. It says nothing of errors in the data, or of confounding.",
        ),
    ]


def _stratum_variance(weight: float, deaths: float, people: float) -> Number:
    """One row of the town's worksheet."""
    key = weight**2 * deaths / people**2
    mistakes = [
        Mistake(
            "nothing squared",
            "That is the weight times the rate. Square both the weight and the people.",
            weight * deaths / people,
        ),
        Mistake("weight not squared", "Square the weight too.", key / weight),
        Mistake("people not squared", "Square the people too.", key * people),
        Mistake(
            "deaths squared", "Square the weight and the people, but not the deaths.", key * deaths
        ),
        Mistake(
            "weight left out",
            "That is the variance of the specific rate. Multiply it by the weight squared.",
            deaths / people**2,
        ),
        Mistake("root taken", "Take no square root yet. The column holds variances.", key**0.5),
        Mistake(
            "single people",
            "Keep the people in thousands, as the table has them.",
            key / 1000**2,
        ),
    ]
    line = f"{weight}^2 × {deaths} ÷ {people}^2 = {key:.3f}"
    return Number(key, 2, mistakes=mistakes, sums=[line])


def town_variances() -> Question:
    given, middle, oldest = rows = [_stratum_variance(*row) for row in TOWN.values()]
    key = sum(row.key for row in rows)
    adding = " + ".join(f"{row.key:.3f}" for row in rows) + f" = {key:.3f}"
    mistakes = [
        Mistake("row left out", "Add the first row too. It is filled in.", key - given.key),
        Mistake("mean", "That is the mean of the rows. Just add them.", key / len(rows)),
        Mistake("root taken", "That is the square root of the total. Give the total.", key**0.5),
    ]
    asks = {"variance_40_64": middle, "variance_65_plus": oldest}
    follows = Follow(list(asks), lambda *own: given.key + sum(own))
    total = Number(key, 2, mistakes=mistakes, sums=[adding], follows=follows)
    return Question(
        "town_variances",
        skills.ADJUSTED_INTERVAL,
        3,
        asks | {"variance_in_all": total},
        hints=[
            "Copy the working of the first row, with each row's own three numbers.",
            "Multiply the weight by itself, and then by the deaths. Divide by the people twice.",
        ],
        solution=f"Ages 40-64: {middle.sums[0]}.\nAges 65+: {oldest.sums[0]}.\nTotal: {adding}.",
    )


def town_interval() -> Question:
    rate = sum(weight * deaths / people for weight, deaths, people in TOWN.values())
    parts = [_stratum_variance(*row).key for row in TOWN.values()]
    variance = sum(parts)
    error = variance**0.5
    _, deaths, people = map(sum, zip(*TOWN.values(), strict=True))
    standard_error = Number(
        error,
        2,
        [rounded(variance, 2) ** 0.5],
        [
            Mistake("variance", "That is the variance. Take its square root.", variance),
            Mistake("squared", "That squares the variance. Take its square root.", variance**2),
            Mistake("halved", "That halves the variance. Take its square root.", variance / 2),
            Mistake(
                "roots added",
                "Standard errors cannot be added. Take one square root, of the total variance.",
                sum(part**0.5 for part in parts),
            ),
            Mistake(
                "root of the rate",
                "The square root rule is for a count. Here, take the root of the total variance.",
                rate**0.5,
            ),
            Mistake(
                "crude rate's error",
                "That is the standard error of the crude rate. Start from the total variance.",
                deaths**0.5 / people,
            ),
        ],
        sums=[f"√{variance:.3f} = {error:.3f}"],
        follows=Follow(["variance_in_all"], lambda own: abs(own) ** 0.5),
    )

    def limit(sign: int) -> Rate:
        key = rate + sign * Z * error
        mistakes = [
            Mistake(
                "other limit",
                "That is the other limit. Subtract for the lower one, and add for the upper.",
                rate - sign * Z * error,
            ),
            Mistake(
                "one standard error",
                f"That goes one standard error from the rate. Go {Z} of them.",
                rate + sign * error,
            ),
            Mistake(
                "variance for the standard error",
                "That uses the variance. Use its square root, the standard error.",
                rate + sign * Z * variance,
            ),
            Mistake(
                "distance alone",
                "That is how far the limit lies from the adjusted rate. Start from that rate.",
                Z * error,
                -Z * error,
            ),
            Mistake(
                "standard error left out",
                f"Multiply {Z} by the standard error first.",
                rate + sign * Z,
            ),
        ]
        errors = (error, rounded(error, 2), *standard_error.also)
        routes = [rate + sign * z * each for z in (Z, 2) for each in errors]
        line = f"{rate:.1f} {'+' if sign > 0 else '−'} {Z} × {error:.3f} = {key:.2f}"
        follows = Follow(["town_standard_error"], lambda own: rate + sign * Z * own)
        return Rate(key, 1, routes, mistakes, sums=[line], follows=follows)

    lower, upper = limit(-1), limit(1)
    return Question(
        "town_interval",
        skills.ADJUSTED_INTERVAL,
        3,
        {
            "town_standard_error": standard_error,
            "town_lower_limit": lower,
            "town_upper_limit": upper,
        },
        hints=[
            "Start from the total of your column of variances, and take its square root.",
            f"Multiply the standard error by {Z}. Subtract that from the rate, and then add it.",
        ],
        solution=f"Standard error: {standard_error.sums[0]}.\nLower limit: {lower.sums[0]}.\n"
        f"Upper limit: {upper.sums[0]}.",
    )


def michigan() -> list[Question]:
    """Questions on a sparse stratum that has a heavy weight."""
    births = load("michigan_down_syndrome_counts")
    standard = births.groupby("birth_order", as_index=False)[["at_risk", "events"]].sum()
    youngest = births[births["maternal_age"] == "<20"]
    sheet = worksheet(youngest, standard, "birth_order")
    people, weight = sheet.iloc[-1][["at_risk", "weight"]]
    one_more = youngest.copy()
    one_more.loc[one_more["birth_order"] == "5+", "events"] += 1
    before, after = (
        direct_rate(t, standard, "birth_order")["rate"][0] for t in (youngest, one_more)
    )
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
        sums=[f"1 ÷ {text(people)} × {weight:.3f} × 100,000 = {after - before:.0f}"],
    )
    return [
        Question(
            "one_more_case",
            skills.SPARSE,
            2,
            jump,
            hints=[
                "With one case, what would the specific rate be in the last row?",
                "A stratum adds its rate times its weight to the adjusted rate.",
            ],
            solution=f"{jump.sums[0]}. One baby "
            f"would take the adjusted rate from {before:.1f} to {after:.1f}.",
        ),
        Question(
            "methods_differ",
            skills.SPARSE,
            1,
            Choice(
                [
                    Option(
                        "Report Dobson's, since the narrowest is the most exact",
                        "A narrow interval is no better if it misses more often, as Dobson's does "
                        "here. And never choose a method by its result.",
                    ),
                    Option("Keep to the method that you planned, and name it", right=True),
                    Option(
                        "Look for the mistake, since sound methods must agree",
                        "They agree when every stratum with a heavy weight is large. Here they "
                        "make different allowances for one that is tiny.",
                    ),
                    Option(
                        "Report the rate alone, with no interval",
                        "Then the reader would see no doubt at all, just where there is most.",
                    ),
                ]
            ),
            hints=["What did unit 06 say of trying standards until one pleases you?"],
            solution="Choose the method before you see the results, as you do the standard, and "
            "say which it is. When methods differ this much, say too that a stratum is small. "
            "Dobson's would have been a poor plan for this table, whose sizes and weights were "
            "known beforehand.",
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
                    Option("Use weights for precision (Mantel-Haenszel)", right=True),
                    Option(
                        "State the rate per 1,000 in place of per 100,000",
                        "The numbers get smaller, and the doubt stays the same share of them.",
                    ),
                ]
            ),
            hints=["The trouble is a heavy weight on a tiny stratum. Which of these change that?"],
            solution="Wider strata hold more cases, at the price of some residual confounding. "
            "Weights for precision give the tiny stratum a tiny weight.",
        ),
    ]


def birth_order_plan() -> Question:
    return Question(
        "birth_order_plan",
        skills.BIRTH_ORDER,
        1,
        Choice(
            [
                Option(
                    "Compare the ages of mother, adjusted for birth order",
                    "That was the post-test. It asks whether the mother's age matters.",
                ),
                Option(
                    "Compare the birth orders, with more years of births",
                    "More births would lessen chance, and leave the confounding as it is.",
                ),
                Option(
                    "Compare the birth orders, each on its own mothers' ages",
                    "On its own weights, each would get its crude rate back.",
                ),
                Option("Compare the birth orders, on one set of mothers' ages", right=True),
            ]
        ),
        hints=["What else differs between a first birth and a fifth? Does it affect the rate?"],
        solution="The birth orders are now the groups, and the mother's age is the confounder. "
        "The question decides what may confound, and the three tests decide whether it does.",
    )


def birth_order_verdict() -> Question:
    return Question(
        "birth_order_verdict",
        skills.BIRTH_ORDER,
        1,
        Choice(
            [
                Option("No clear difference from her friend's", right=True),
                Option(
                    "About three times as high as her friend's",
                    "That is the crude ratio, which compares older mothers with younger ones.",
                ),
                Option(
                    "Clearly lower than her friend's",
                    "The last adjusted rate is the lowest, but its interval is wide.",
                ),
            ]
        ),
        hints=["The two women are the same age. Which rates compare like with like?"],
        solution="At the same age of mother, these rates show no rise with birth order. The "
        "crude rate climbs because later children have older mothers.",
    )


def relative_width() -> Question:
    births = load("michigan_down_syndrome_counts")
    standard = births.groupby("birth_order", as_index=False)["at_risk"].sum()
    found = direct_rate(births[births["maternal_age"] == "<20"], standard, "birth_order")
    rate, lower, upper = found.iloc[0][["rate", "lower", "upper"]]
    key = (upper - lower) / rate * 100
    printed = (rounded(upper, 0) - rounded(lower, 0)) / rounded(rate, 1) * 100
    line = f"({upper:.0f} − {lower:.0f}) ÷ {rate:.1f} × 100 = {printed:.0f}"
    mistakes = [
        Mistake(
            "width alone",
            "That is the width. Now divide it by the rate.",
            upper - lower,
            rounded(upper, 0) - rounded(lower, 0),
        ),
        Mistake(
            "share for per cent",
            "That is the width in multiples of the rate. Multiply it by 100.",
            key / 100,
            printed / 100,
        ),
        Mistake(
            "upper limit alone",
            "You left out the lower limit. Take it from the upper one first.",
            upper / rate * 100,
        ),
        Mistake(
            "upside down",
            "The width is the numerator, and the rate the denominator.",
            rate / (upper - lower) * 100,
        ),
    ]
    return Question(
        "relative_width",
        skills.REPORTING,
        2,
        {
            "width_per_cent": Number(
                key, 0, [printed, rounded(printed, -1)], mistakes, sums=[line]
            ),
            "meets_nchs_rule": TrueFalse(
                bool(key <= WIDEST * 100),
                "events alone",
                "There are events enough, but the rule has a second part. Look at your width.",
            ),
        },
        hints=["The width is the upper limit minus the lower. How many times the rate is that?"],
        solution=f"{line}%, far above "
        f"{WIDEST:.0%}. A rule that only counts events would have let this rate through.",
    )


def districts() -> Question:
    table = load("five_districts")
    rates = direct_rate(table, "esp2013", by="population").set_index("population")
    cases = table.groupby("population")["events"].sum(min_count=3)

    def no_rate(name: str) -> Option:
        if pd.isna(rates["rate"][name]) or cases[name] < TOO_FEW:
            return Option(name, right=True)
        flag = ", flagged as unreliable" if cases[name] < UNRELIABLE else ""
        return Option(name, f"{name} has {cases[name]:.0f} cases, so its rate is given{flag}.")

    return Question(
        "districts_withheld",
        skills.REPORTING,
        2,
        Choices([no_rate(name) for name in rates.index]),
        hints=["Add up each district's cases. Is every count there?"],
        solution=f"Highfield has {cases['Highfield']:.0f} cases, which is too few. Riverside's "
        "missing count is not a 0, so no single rate can be worked out for it.",
    )


EXPLAIN = Written(
    "explain_chance",
    "Highfield's rate rests on seven cases, and a count so small swings widely from year to year "
    "by chance alone. Its interval is so wide that the district could as well be among the lowest. "
    "Small places often come top or bottom of such a list for just that reason. I would not print "
    "a rate for it, and would add up several years before drawing any conclusion.",
    [
        "Says that the rate rests on few cases, and that chance could explain its rank.",
        "Proposes something better: the interval, more years, a wider area, or no rate.",
    ],
)
