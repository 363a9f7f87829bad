"""The questions on the main path of unit 06."""

from dataclasses import replace

import numpy as np

from ...authoring import (
    Choice,
    Choices,
    Comparison,
    Follow,
    Group,
    Mistake,
    Number,
    Option,
    Prediction,
    Question,
    Rate,
    Written,
    contrasts,
    direct,
    interpretation,
    rounded,
    skills,
    text,
)
from ...data import load
from ...rates import direct_rate, worksheet


def ratios_and_differences(cities: Comparison) -> list[Question]:
    """Questions on the ratio and the difference of Miami's and Alaska's rates."""
    miami, alaska = cities.groups
    nation = Comparison(load("miami_alaska_us_1970"), cities.standard)
    us = nation.groups[2]
    by_stratum = miami.rates / alaska.rates
    own = ["alaska_1970_adjusted"]
    nothing = Mistake("no rows matched", "That is 0, so none of Alaska's rows was counted.", 0)
    adjusted = direct.adjusted(cities, alaska, extra=[nothing]).with_sums(cities.rate_sum(alaska))
    ratio = contrasts.ratio(cities, miami, alaska, Follow(own, lambda rate: miami.adjusted / rate))
    on_one_decimal = rounded(rounded(miami.adjusted, 1) / rounded(alaska.adjusted, 1), 3)
    ratio = replace(ratio, also=[*ratio.also, on_one_decimal])
    difference = contrasts.difference(
        cities, miami, alaska, Follow(own, lambda rate: miami.adjusted - rate)
    )
    miami_sum, alaska_sum = (
        f"{group.adjusted:.3f} ÷ {us.crude:.3f} = {group.adjusted / us.crude:.3f}"
        for group in cities.groups
    )
    guesses = ["One of them has an error", "Both can be right", "One of them is the crude rate"]
    return [
        Question(
            "two_reports_guess",
            skills.WHICH_STANDARD,
            0,
            Prediction([Option(guess) for guess in guesses]),
        ),
        Question(
            "alaska_1970_adjusted",
            skills.DIRECT,
            2,
            adjusted,
            hints=[
                "Find Alaska's total of expected deaths, in the last row.",
                "Those deaths happen in the standard, so divide by the standard's people.",
            ],
            solution=f"{cities.worked_total(alaska)}\n{cities.worked_rate(alaska)}",
        ),
        Question(
            "cities_contrast",
            skills.CONTRAST,
            2,
            {"cities_ratio": ratio, "cities_difference": difference},
            hints=["Miami's adjusted rate comes first in both. Divide, and then subtract."],
            solution=f"Ratio: {ratio.sums[-1]}.\nDifference: {difference.sums[-1]} per 1,000.",
        ),
        _srr(),
        Question(
            "possible_ratio",
            skills.CONTRAST,
            1,
            Choice(
                [
                    Option(f"{value:.2f}", right=True)
                    if by_stratum.min() < value < by_stratum.max()
                    else Option(f"{value:.2f}", "An average lies between the numbers it averages.")
                    for value in (0.6, 0.9, 1.5, miami.crude / alaska.crude)
                ]
            ),
            hints=["Find the lowest and the highest ratio among the five age groups."],
            solution=f"The ratio is a weighted average of ratios from {by_stratum.min():.2f} to "
            f"{by_stratum.max():.2f}, so it lies between them. The last option is the crude ratio, "
            "whose two rates have different weights.",
        ),
        Question(
            "against_the_nation",
            skills.RULES,
            2,
            {
                "miami_to_us": contrasts.ratio(nation, miami, us).with_sums(miami_sum),
                "alaska_to_us": _with_the_other(
                    contrasts.ratio(nation, alaska, us, Follow(own, lambda r: r / us.adjusted)),
                    miami.adjusted / us.adjusted,
                ).with_sums(alaska_sum),
            },
            hints=["On its own weights, the nation's adjusted rate is its crude rate."],
            solution=f"{miami.name}: {miami_sum}.\n{alaska.name}: {alaska_sum}.\n"
            "The two are like each other, and both well below the nation.",
        ),
    ]


def _srr() -> Question:
    """Ask for one rate, from the other and their standardized rate ratio."""
    rate = 9.0
    srr = 1.25
    line = f"{rate:.1f} ÷ {srr} = {rate / srr:.1f}"
    mistakes = [
        Mistake(
            "multiplied", "An SRR above 1 makes Port the higher, so Hill is lower.", rate * srr
        ),
        Mistake(
            "excess taken off",
            "Port is higher by a share of Hill's rate, and you took that share off Port's. Divide.",
            rate * (2 - srr),
        ),
        Mistake("subtracted", "An SRR is a ratio, and not a difference. Divide by it.", rate - srr),
    ]
    return Question(
        "rate_from_srr",
        skills.CONTRAST,
        1,
        Rate(rate / srr, mistakes=mistakes, sums=[line]),
        hints=["Write down what the SRR is: which rate, divided by which?"],
        solution=f"The SRR is Port's rate divided by Hill's, so Hill's is {line} per 1,000.",
    )


def _with_the_other(kind: Number, value: float) -> Number:
    """The answer, with Miami's number as its first mistake."""
    return replace(kind, mistakes=[direct.other_group("Miami", value), *kind.mistakes])


def towns_on(ashby: float) -> tuple[Rate, Rate, str]:
    """Brook's and Crest's rates on a standard that gives Ashby this one, and the solution."""
    rates = direct_rate(load("three_towns"), "pooled", by="population", per=1000)["rate"]
    times = rates[1] / rates[0]
    crest = rates[2]
    line = f"{text(times)} × {text(ashby)} = {text(times * ashby)}"
    mistakes = [
        Mistake("same rate", "Brook is higher at every age, so it is higher here.", ashby),
        Mistake("divided", "Brook is the higher, so multiply.", ashby / times),
        Mistake("added", "Brook's rate is 1.2 times Ashby's. Multiply, do not add.", ashby + times),
    ]
    added_up = Mistake(
        "rates added up",
        "That is Crest's three rates added up. An adjusted rate is an average of them.",
        3 * crest,
    )
    solution = (
        f"Every row of Brook's worksheet is {text(times)} times Ashby's, so its rate is {line}. "
        f"Crest has {text(crest)} at every age, and any average of equal numbers is that number."
    )
    brook = Rate(times * ashby, mistakes=mistakes, sums=[line])
    return brook, Rate(crest, mistakes=[added_up]), solution


def unseen_standard() -> Question:
    # With this rate for Ashby, adding the multiple is far from multiplying by it.
    brook, crest, solution = towns_on(12.5)
    return Question(
        "on_an_unseen_standard",
        skills.RULES,
        2,
        {"brook_unseen": brook, "crest_unseen": crest},
        hints=["You need no weights. What is any average of three equal numbers?"],
        solution=solution,
    )


def rules() -> list[Question]:
    """Questions on what no choice of weights can change."""
    return [
        Question(
            "what_stays",
            skills.RULES,
            1,
            Choice(
                [
                    Option(
                        "Both the ratio and the difference",
                        "The difference is a fifth of Ashby's adjusted rate, which changes.",
                    ),
                    Option(
                        "The difference, but not the ratio",
                        "The differences are small in youth and large in old age. It is the ratio "
                        "that is the same in every stratum.",
                    ),
                    Option("The ratio, but not the difference", right=True),
                    Option(
                        "Neither the ratio nor the difference",
                        "One of them is the same in every stratum, and any average keeps that.",
                    ),
                ]
            ),
            hints=["Work out Brook ÷ Ashby and Brook − Ashby for two rows of the table."],
            solution="The ratio is the same in every stratum, so it is the same on every standard. "
            "The difference grows with age, so it is larger on a standard with more old people.",
        ),
        Question(
            "what_follows",
            skills.RULES,
            2,
            Choices(
                [
                    Option(
                        "If P is higher in every stratum, it is higher on every standard",
                        right=True,
                    ),
                    Option("If the adjusted rates differ, some specific rates differ", right=True),
                    Option(
                        "If P's adjusted rate is the higher, P is higher in every stratum",
                        "Miami's adjusted rate is above Alaska's, and it is lower among the young.",
                    ),
                    Option(
                        "If the adjusted rates are equal, the specific rates are all equal",
                        "A higher rate in one stratum can cancel a lower rate in another.",
                    ),
                ]
            ),
            hints=["Try each statement on Miami and Alaska, and on Brook and Ashby."],
            solution="Equal specific rates give equal adjusted rates, and higher specific rates "
            "give a higher one. You cannot reason the other way, because one adjusted rate does "
            "not show what happens in each stratum.",
        ),
    ]


def changing_places(cities: Comparison) -> list[Question]:
    """Questions on the weights at which two groups change places."""
    prices = load("fruit_stand").pivot(index="fruit", columns="population", values="rate")
    lead = prices["Fruit stand"] - prices["Supermarket"]
    fruit = interpretation.tie_share(lead["Mango"], lead["Apple"], "mangoes", "apples")
    miami, alaska = cities.groups
    young = np.isin(miami.labels, ["<15", "15-24"])
    gaps = (miami.rates - alaska.rates) * cities.per
    inside, outside = (np.average(gaps[p], weights=miami.standard[p]) for p in (young, ~young))
    places = interpretation.tie_share(inside, outside, "the young", "the rest")
    return [
        Question(
            "fruit_tie",
            skills.WINNER,
            1,
            fruit,
            hints=["Drag the slider to no mangoes at all, and go up one step at a time."],
            solution=f"The stand costs {lead['Apple']:.2f} more for an apple, and "
            f"{-lead['Mango']:.2f} less for a mango. These cancel with one mango to every "
            f"{-lead['Mango'] / lead['Apple']:.0f} apples, which is {text(fruit.key)}% mangoes.",
        ),
        Question(
            "cities_tie",
            skills.WINNER,
            1,
            places,
            hints=["Drag the slider slowly, and stop where the two bars change places."],
            solution=f"Under 25, Alaska is higher by {-inside:.2f} per 1,000. From 25 on, Miami is "
            f"higher by {outside:.2f}. They cancel when the young have {places.key:.0f}% of the "
            "weight, which is far more than in the real nation.",
        ),
        Question(
            "standard_shopping",
            skills.WINNER,
            1,
            Choice(
                [
                    Option("Keep the first standard, and show the strata too", right=True),
                    Option(
                        "Use the sixth standard, and name it in a footnote",
                        "Naming it does not help. It was still chosen for its result.",
                    ),
                    Option(
                        "Report the mean of the six adjusted rates",
                        "That is one more standard, and one that nobody could give a reason for.",
                    ),
                    Option(
                        "Report the crude rates, which need no standard",
                        "They have weights too, and different ones for each town.",
                    ),
                ]
            ),
            hints=["If the ranking can change, what must be true of the specific rates?"],
            solution="A standard is chosen for a reason, before the results are seen. And a "
            "ranking that can change shows that the rates cross, which the reader should see.",
        ),
    ]


def which_standard() -> list[Question]:
    return [
        Question(
            "internal_standards",
            skills.WHICH_STANDARD,
            1,
            Choices(
                [
                    Option(
                        "The United States in 1970",
                        "The nation holds both places, but its counts come from outside the two.",
                    ),
                    Option("Alaska's own people", right=True),
                    Option(
                        "The European Standard of 2013",
                        "It is published, and owes nothing to either place.",
                    ),
                    Option("Miami's and Alaska's people added together", right=True),
                ]
            ),
            hints=["Which could you make from the rows for Miami and Alaska, and nothing else?"],
            solution="Alaska's people and the two pooled are made from the groups themselves, so "
            "they are internal. Rates on them compare with each other, and with no other report's.",
        ),
        Question(
            "series_break",
            skills.WHICH_STANDARD,
            1,
            Choice(
                [
                    Option("Work out every year again, on one standard", right=True),
                    Option(
                        "Take the size of the jump off every later year",
                        "The effect of the standard changes from year to year and from cause to "
                        "cause, so no one number removes it.",
                    ),
                    Option(
                        "Plot the crude rates, which have no such break",
                        "They have no break, but they drift as the population ages.",
                    ),
                    Option(
                        "Join the two series, since both are adjusted",
                        "They have different weights. The join would show a rise that never was.",
                    ),
                ]
            ),
            hints=["Years are groups like any others. What must groups share to be compared?"],
            solution="Go back to the specific rates of every year, and put them all on the same "
            "standard. Either will do, though the later one lets the series go on.",
        ),
        Question(
            "young_cause",
            skills.WHICH_STANDARD,
            1,
            Choice(
                [
                    Option(
                        "It rises, as the rate from all causes does",
                        "That rate rises because its high strata gain weight. Where are this "
                        "cause's high strata?",
                    ),
                    Option("It falls, since its high strata lose weight", right=True),
                    Option(
                        "It stays, since the specific rates are the same",
                        "That would hold only if the rate were the same at every age.",
                    ),
                ]
            ),
            hints=["Compare the share aged 15-24 in the two US standards, in the chart above."],
            solution="The 2000 standard gives less weight to the young. That lowers the rate for "
            "a cause that kills the young, just as it raises it for one that kills the old.",
        ),
        Question(
            "federal_standard",
            skills.WHICH_STANDARD,
            1,
            Choice(
                [
                    Option(
                        "North Carolina's population in 2020",
                        "That would do for comparing the counties with one another. The federal "
                        "rate has other weights.",
                    ),
                    Option(
                        "The nation's population in 2020",
                        "The federal agencies do not take each year's own population, or no two "
                        "years could be compared.",
                    ),
                    Option("The nation's projected population of 2000", right=True),
                    Option(
                        "The world standard, which is the most widely known",
                        "It serves only if the rate that you compare with uses it too.",
                    ),
                ]
            ),
            hints=[
                "Which rates are to be set side by side, and what must they share?",
                "Look back at what the US health agencies were told to do.",
            ],
            solution="Rates compare only on one standard, so use the one that the federal rate is "
            "on: that of 2000, although that year is long past. For the counties alone, the "
            "state's own population would have been as good.",
        ),
    ]


def precision(cities: Comparison) -> Question:
    """Ask for one count of the standard that gives the most precise comparison."""
    sheet = worksheet(cities.table, "precision", by="population")
    key = float(sheet["standard"].iloc[-1])
    large, small = (group.sizes[-1] for group in cities.groups)
    line = f"1 ÷ (1/{text(large)} + 1/{text(small)}) = {text(key, 0)}"
    mistakes = [
        Mistake(
            "pooled count",
            "That is the two counts added, which is the pooled standard.",
            large + small,
        ),
        Mistake(
            "mean of the counts",
            "That is the mean of the two counts. The formula starts from 1 divided by each.",
            (large + small) / 2,
        ),
        Mistake("smaller count", "That is Alaska's own count. Put both into the formula.", small),
        Mistake(
            "brackets left out",
            "That is only the bottom of the formula. Put it in brackets, and divide 1 by it.",
            1 / large + 1 / small,
        ),
        Mistake(
            "larger count",
            "That is Miami's own count. Both fractions go inside one pair of brackets.",
            large,
        ),
    ]
    # By hand, each fraction is written down to three or four significant digits.
    routes = [1 / sum(float(f"{1 / n:.{digits}g}") for n in (large, small)) for digits in (3, 4)]
    return Question(
        "precision_count",
        skills.PRECISION,
        1,
        Number(key, also=routes, mistakes=mistakes, sums=[line]),
        hints=["Follow the line for the under-15s, with the two counts at 65+."],
        solution=f"{line}, a little under "
        "Alaska's own count. Miami's many old people cannot make up for Alaska's few.",
    )


def _provinces(standard: str | None = None) -> Comparison:
    """Coast and Inland on a published standard, or else on their nation."""
    table = load("two_provinces", "Coast", "Inland")
    return Comparison(table, standard or load("two_provinces", "Nation"))


def on_a_published_standard(standard: str) -> Number:
    """Ask for the provinces' ratio, from two adjusted rates that the learner is given."""
    provinces = _provinces(standard)
    top, bottom = provinces.pair
    ratio = contrasts.ratio(provinces, top, bottom)
    coast, inland = _provinces().pair
    same = Mistake(
        "other standard", "That is on the nation's weights.", coast.adjusted / inland.adjusted
    )
    line = f"{top.adjusted:.2f} ÷ {bottom.adjusted:.2f} = {ratio.key:.2f}"
    return replace(ratio, mistakes=[same, *ratio.mistakes], sums=[line])


def _on_weights(group: Group) -> str:
    """A group's adjusted rate per 1,000, as each weight times its specific rate."""
    pairs = zip(group.standard / group.standard.sum(), group.rates * 1000, strict=True)
    terms = " + ".join(f"{text(weight)} × {text(rate)}" for weight, rate in pairs)
    return f"{terms} = {text(group.adjusted)}"


def review() -> list[Question]:
    provinces = _provinces()
    coast, inland = provinces.pair
    rates = [_on_weights(coast), _on_weights(inland)]
    ratio = contrasts.ratio(provinces, coast, inland)
    difference = contrasts.difference(provinces, coast, inland)
    top, bottom = text(coast.adjusted), text(inland.adjusted)
    dividing = f"{top} ÷ {bottom} = {ratio.key:.2f}"
    subtracting = f"{top} − {bottom} = {difference.key:.2f}"
    european = on_a_published_standard("esp2013")
    return [
        Question(
            "provinces_contrast",
            skills.CONTRAST,
            4,
            {
                "provinces_ratio": ratio.with_sums(*rates, dividing),
                "provinces_difference": difference.with_sums(*rates, subtracting),
            },
            hints=[
                "Find the two adjusted rates first.",
                "For each province, multiply each rate by the nation's weight for that age. Add.",
            ],
            solution=f"Coast: {rates[0]} per 1,000.\nInland: {rates[1]} per 1,000.\n"
            f"Ratio: {dividing}.\nDifference: {subtracting} per 1,000.",
        ),
        Question(
            "european_ratio",
            skills.WHICH_STANDARD,
            1,
            european,
            hints=["Divide Coast's rate on the European Standard by Inland's."],
            solution=f"{european.sums[0]}. The European Standard gives more weight to the old, "
            "and among the old the provinces' ratio is nearest to 1.",
        ),
    ]


EXPLAIN = Written(
    "explain_standard",
    "I would use the European Standard of 2013, because the other countries' rates are published "
    "on it and rates compare only on one standard. It has more old people than our nation, so "
    "both provinces' rates will look higher than in our own reports, although nothing has changed. "
    "The ratio moves less, and Coast stays the higher on any standard, since it is higher at every "
    "age.",
    [
        "Chooses the standard of the other reports, and gives that as the reason.",
        "Warns that the levels will change, and says that the ranking will not.",
    ],
)
