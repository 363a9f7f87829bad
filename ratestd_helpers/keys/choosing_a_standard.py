"""Unit 06: ratios and differences, what weights can and cannot change, and which to use."""

from dataclasses import replace

import numpy as np

from ..authoring import (
    Choice,
    Choices,
    Comparison,
    Follow,
    Group,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    Rate,
    Written,
    as_printed,
    contrasts,
    direct,
    each_rounded,
    interpretation,
    numbered,
    skills,
    text,
)
from ..data import load
from ..rates import direct_rate, worksheet


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    us = load("miami_alaska_us_1970", "US")
    cities = Comparison(load("miami_alaska_us_1970", "Miami", "Alaska"), us, rebuilt=as_printed)
    questions = [
        *_contrasts(cities),
        *_rules(),
        *_changing_places(cities),
        *_which_standard(),
        _precision(cities),
        *_spreadsheet(),
        *_review(),
    ]
    tables = [load(name) for name in ("miami_alaska_us_1970", "three_towns", "two_provinces")]
    return Paper(
        "06-choosing-a-standard", numbered(questions), [EXPLAIN], tables=tables, retired=_retired()
    )


def _in_python(comparison: Comparison, group: Group, mistakes: list[Mistake]) -> Rate:
    """Ask for an adjusted rate from code, whose products are not those of any printed rates."""
    answer = direct.adjusted(comparison, group, extra=mistakes)
    return answer.with_sums(comparison.total_sum(group), comparison.rate_sum(group))


def _contrasts(cities: Comparison) -> list[Question]:
    """Questions on the ratio and the difference of Miami's and Alaska's rates."""
    miami, alaska = cities.groups
    nation = Comparison(load("miami_alaska_us_1970"), cities.standard)
    us = nation.groups[2]
    by_stratum = miami.rates / alaska.rates
    own = ["alaska_1970_adjusted"]
    no_match = Mistake(
        "no rows matched",
        "A sum of nothing is 0. Either the query kept no rows (mind the capital A), or "
        '`.set_index("age")` is missing, so that no row matched one of `us_people`.',
        0,
    )
    adjusted = _in_python(cities, alaska, [no_match])
    ratio = contrasts.ratio(cities, miami, alaska, Follow(own, lambda rate: miami.adjusted / rate))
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
            skills.TABLES,
            2,
            adjusted,
            hints=[
                "Copy the three lines for Miami, and change each Miami and miami to Alaska's.",
                "The name inside the query needs its capital letter and its single quotes.",
            ],
            solution=f"{cities.worked_total(alaska)}\n{cities.worked_rate(alaska)}",
        ),
        Question(
            "cities_contrast",
            skills.CONTRAST,
            2,
            {"cities_ratio": ratio, "cities_difference": difference},
            hints=["Miami's rate is in `miami_adjusted`. It comes first in both."],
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
                    else Option(f"{value:.2f}", "An average lies between the figures it averages.")
                    for value in (0.6, 0.9, 1.5, miami.crude / alaska.crude)
                ]
            ),
            hints=["Find the lowest and the highest ratio in the column above."],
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
        solution=f"The SRR is Port's rate over Hill's, so Hill's is {line} per 1,000.",
        number="3b",
    )


def _with_the_other(kind: Number, value: float) -> Number:
    """The answer, with Miami's figure as its first mistake."""
    return replace(kind, mistakes=[direct.other_group("Miami", value), *kind.mistakes])


def _rules() -> list[Question]:
    """Questions on what no choice of weights can change."""
    rates = direct_rate(
        load("three_towns"), load("two_provinces", "Nation"), by="population", per=1000
    )
    ashby, brook, crest = rates["rate"]
    brook_sum = f"{text(brook / ashby)} × {text(ashby)} = {text(brook)}"
    return [
        Question(
            "unseen_standard",
            skills.RULES,
            2,
            {
                "brook_adjusted": Rate(
                    brook,
                    mistakes=[
                        Mistake(
                            "same rate", "Brook is higher at every age, so higher here.", ashby
                        ),
                        Mistake("divided", "Brook is the higher, so multiply.", ashby**2 / brook),
                        Mistake(
                            "added", "Brook is 1.2 times Ashby, so multiply.", ashby + brook / ashby
                        ),
                    ],
                    sums=[brook_sum],
                ),
                "crest_adjusted": Rate(crest),
            },
            hints=["You need no weights. What is any average of three equal numbers?"],
            solution=f"Every term of Brook's sum is {text(brook / ashby)} times Ashby's, so its "
            f"rate is {brook_sum}. Crest has "
            f"{text(crest)} at every age, and weights that add up to 1 give that back.",
        ),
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
            "The difference grows with age, so an older standard makes it larger.",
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
                        "A lead in one stratum can cancel a lag in another.",
                    ),
                ]
            ),
            hints=["Try each statement on Miami and Alaska, and on Brook and Ashby."],
            solution="The rules run from the strata to the summary: equal rates give equal "
            "summaries, and higher rates a higher one. They do not run back, since a summary "
            "throws detail away.",
        ),
    ]


def _changing_places(cities: Comparison) -> list[Question]:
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
            hints=["Start from no mangoes at all, and go up one step at a time."],
            solution=f"The stand is {lead['Apple']:.2f} dearer on an apple, and "
            f"{-lead['Mango']:.2f} cheaper on a mango. These cancel with one mango to every "
            f"{-lead['Mango'] / lead['Apple']:.0f} apples, which is {text(fruit.key)}% mangoes.",
        ),
        Question(
            "cities_tie",
            skills.WINNER,
            1,
            places,
            hints=["Watch the word after “Higher”, or find where the line crosses 0."],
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
                        "Naming it does not mend the reason for choosing it, which was its result.",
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


def _which_standard() -> list[Question]:
    return [
        Question(
            "internal_standards",
            skills.WHICH_STANDARD,
            1,
            Choices(
                [
                    Option(
                        "The United States in 1970",
                        "The nation holds both places, but its figures come from outside the two.",
                    ),
                    Option("Alaska's own people", right=True),
                    Option(
                        "The European standard of 2013",
                        "It is published, and owes nothing to either place.",
                    ),
                    Option("Miami's and Alaska's people added together", right=True),
                ]
            ),
            hints=["Which could you make from the rows for Miami and Alaska, and nothing else?"],
            solution="Alaska's people and the two pooled are made from the groups themselves, so "
            "they are internal. Rates on them compare with each other, and with no other report's.",
            number="11b",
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
                        "cause, so no one figure removes it.",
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
            "standard. Either will do, though the newer lets the series go on.",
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
            hints=["Compare the share aged 15-24 in the two US standards, in the figure above."],
            solution="The older standard gives less weight to the young. That lowers the rate for "
            "a cause that strikes the young, just as it raises it for one that strikes the old.",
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
            "on: that of 2000, however old it has grown. For the counties alone, the state's own "
            "population would have been as good.",
        ),
    ]


def _precision(cities: Comparison) -> Question:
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
        Mistake("smaller count", "That is Alaska's own count. Put both into the formula.", small),
        Mistake(
            "brackets left out",
            "Python divides before it adds. Put brackets round the sum: 1 / (1 / a + 1 / b).",
            1 / large + 1 / small,
        ),
    ]
    return Question(
        "precision_count",
        skills.PRECISION,
        1,
        Number(key, mistakes=mistakes, sums=[line]),
        hints=["Take the two counts at 65+ from the table of Miami and Alaska."],
        solution=f"{line}, a little under "
        "Alaska's own count. Miami's many old people cannot make up for Alaska's few.",
    )


def _spreadsheet() -> list[Question]:
    table = load("evans_county_bp", "Light", "Heavy")
    strata = ["age", "dbp"]
    pooled = load("evans_county_bp", "Standard (pooled)")
    evans = Comparison(table, pooled, strata, 100, "cases", lambda g: each_rounded(g.rates, 3))
    heavy = evans.groups[1]
    extra = [
        Mistake(
            f"{name} only",
            f"That adjusts for {words} alone. Use all six strata.",
            direct_rate(table, "pooled", name, "population", 100)["rate"][1],
        )
        for name, words in [("age", "age"), ("dbp", "the first reading")]
    ]
    extra.append(
        Mistake(
            "last stratum for the total",
            "You divided by the standard's last row. Divide by its total.",
            heavy.expected.sum() / heavy.standard[-1] * 100,
        )
    )
    return [
        Question(
            "copied_formula",
            skills.SPREADSHEET,
            1,
            Choice(
                [
                    Option(
                        "`=D2*C2`", "In the next column this becomes E2*D2: a rate times a rate."
                    ),
                    Option(
                        "`=$D2*C2`",
                        "This holds the light group's rate, and lets the standard move.",
                    ),
                    Option(
                        "`=D2*$C$2`",
                        "This holds the row too, so every stratum gets the first count.",
                    ),
                    Option("`=D2*$C2`", right=True),
                ]
            ),
            hints=["Which column must stay put? And must its row stay put too?"],
            solution="The rate should move from D to E, and both rows should move down. Only the "
            "standard's column is held, so only its letter gets a $.",
        ),
        Question(
            "heavy_adjusted",
            skills.SPREADSHEET,
            2,
            _in_python(evans, heavy, extra),
            hints=["Repeat the last cell with the column `heavy_risk`."],
            solution=f"{evans.worked_total(heavy)}\n{evans.worked_rate(heavy)}",
        ),
        Question(
            "ten_confounders",
            skills.SPREADSHEET,
            1,
            Choice(
                [
                    Option(
                        "Standardizing, on a very large standard",
                        "The standard's size cancels out, and the study's own strata stay empty.",
                    ),
                    Option(
                        "Restriction to the largest stratum",
                        "With more strata than people, even the largest holds only a few.",
                    ),
                    Option(
                        "Matching on all ten",
                        "Few people would find a partner who is like them in all ten ways.",
                    ),
                    Option("A regression model of all ten", right=True),
                ]
            ),
            hints=[
                "Count the strata: 2 × 2 × 2 and so on. How many people would each hold?",
                "Which way can do without people who are alike in every respect?",
            ],
            solution=f"Ten confounders of two levels make {2**10:,} strata, most of them empty. "
            "The first three ways all need people who share a stratum. A model needs only one "
            "number for each confounder, and is as good as its equation is true. Unit 12 fits one.",
        ),
    ]


def _review() -> list[Question]:
    table = load("two_provinces", "Coast", "Inland")
    provinces = Comparison(table, load("two_provinces", "Nation"))
    coast, inland = provinces.groups
    european = Comparison(table, "esp2013")
    top, bottom = european.pair
    older = contrasts.ratio(european, top, bottom)
    older_sum = f"{top.adjusted:.2f} ÷ {bottom.adjusted:.2f} = {older.key:.2f}"
    same = Mistake(
        "other standard", "That is on the nation's weights.", coast.adjusted / inland.adjusted
    )
    return [
        Question(
            "provinces_contrast",
            skills.CONTRAST,
            4,
            {
                "provinces_ratio": contrasts.ratio(provinces, coast, inland),
                "provinces_difference": contrasts.difference(provinces, coast, inland),
            },
            hints=[
                "Find the two adjusted rates first.",
                "The nation's weights are its shares: divide each count by the total.",
            ],
            solution=f"{provinces.worked_rate(coast)}\n{provinces.worked_rate(inland)}\n"
            f"Ratio: {coast.adjusted / inland.adjusted:.2f}. "
            f"Difference: {coast.adjusted - inland.adjusted:.2f} per 1,000.",
        ),
        Question(
            "european_ratio",
            skills.WHICH_STANDARD,
            1,
            replace(older, mistakes=[same, *older.mistakes], sums=[older_sum]),
            hints=['Run `rs.direct_rate(provinces, "esp2013", by="population")` in a new cell.'],
            solution=f"Per 1,000, {older_sum}. The older standard leans on the old, where the "
            "provinces differ least.",
        ),
    ]


def _retired() -> list[Question]:
    """The questions that only the notebooks of earlier releases ask."""
    return [
        Question(
            "syphilis_standard",
            skills.WHICH_STANDARD,
            1,
            Choice(
                [
                    Option(
                        "North Carolina's population, which is the closest",
                        "That would do for comparing the counties. The other states' rates have "
                        "other weights.",
                    ),
                    Option(
                        "Each county's own population, which is the truest",
                        "On its own weights, a county's adjusted rate is its crude rate.",
                    ),
                    Option("The nation's population, which is the most used", right=True),
                    Option(
                        "A world population, which is the most general",
                        "It serves only if the rates that you compare with use it too.",
                    ),
                ]
            ),
            hints=["Which rates are to be set side by side?"],
            solution="Rates compare only on one standard, so use the one that the other reports "
            "use. For the counties alone, the state's would have been as good.",
            number="14",
        ),
        Question(
            "many_confounders",
            skills.SPREADSHEET,
            1,
            Choice(
                [
                    Option(
                        "Standardize, on a much larger standard",
                        "Its size cancels out, and the study's own strata stay empty.",
                    ),
                    Option("Fit one equation that holds all ten", right=True),
                    Option(
                        "Standardize, and put 0 for each empty stratum",
                        "A stratum with nobody in it has no rate. A 0 would pull the result down.",
                    ),
                    Option(
                        "Standardize for each in turn, and take the mean",
                        "Each of those rates is still confounded by all the rest.",
                    ),
                ]
            ),
            hints=["Count the strata: 2 × 2 × 2 and so on. How many people would each hold?"],
            solution=f"Ten confounders of two classes make {2**10:,} strata, most of them empty. "
            "A regression model does not need a rate for each.",
            number="18",
        ),
    ]


EXPLAIN = Written(
    "explain_standard",
    "I would use the European standard of 2013, because the other countries' rates are published "
    "on it and rates compare only on one standard. It is older than our nation, so both provinces' "
    "rates will look higher than in our own reports, although nothing has changed. The ratio "
    "moves less, and Coast stays the higher on any standard, since it is higher at every age.",
    [
        "Chooses the standard of the other reports, and gives that as the reason.",
        "Warns that the levels will change, and says that the ranking will not.",
    ],
)
