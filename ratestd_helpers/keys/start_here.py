"""Unit 00: answering in a notebook, what a rate is, and the crude rate."""

import pandas as pd

from ..authoring import (
    Choice,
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
    direct,
    skills,
    text,
)
from ..data import load
from ..rates import crude_rate


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    five_each = pd.DataFrame({"fruit": ["Mango", "Apple"], "at_risk": 5})
    fruit = Comparison(load("fruit_stand"), five_each, "fruit", per=1)
    questions = [*_first_answers(fruit), *_rates(), *_averages(fruit), *_review()]
    tables = [load(name) for name in ("fruit_stand", "three_subpopulations", "occupations_ab")]
    return Paper("00-start-here", questions, [EXPLAIN], tables=tables)


def _first_answers(fruit: Comparison) -> list[Question]:
    stand, market = fruit.groups
    bill = stand.events.sum()
    rows = zip(stand.sizes, stand.rates, strict=True)
    costs = " + ".join(f"{pieces:.0f} × {price:.2f}" for pieces, price in rows)
    bill_sum = f"{costs} = {bill:.2f}"
    mistakes = [
        Mistake(
            "prices added up",
            "That is the price of one mango and one apple. Ana bought several of each, so "
            "multiply each price by the number of pieces first.",
            stand.rates.sum(),
        ),
        Mistake("one fruit only", "That pays for one kind of fruit. Add the other.", *stand.events),
        Mistake(
            "pieces counted", "That is the number of pieces. What did they cost?", stand.sizes.sum()
        ),
        Mistake(
            "weights reversed",
            "The numbers of mangoes and apples have changed places. Keep each with its own price.",
            (stand.sizes[::-1] * stand.rates).sum(),
        ),
        direct.other_group("the supermarket", market.events.sum()),
    ]
    return [
        Question(
            "stand_bill",
            skills.NOTEBOOK,
            1,
            Number(bill, 1, mistakes=mistakes, sums=[bill_sum]),
            hints=[
                "Use only the two columns under Fruit stand.",
                "The mangoes cost 8 × 1.00. Do the same for the apples, then add.",
            ],
            solution=f"{bill_sum} dollars.",
        ),
        Question(
            "fruit_guess",
            skills.NOTEBOOK,
            0,
            Prediction(
                [
                    Option("Ana, at the fruit stand"),
                    Option("Ben, at the supermarket"),
                    Option("They paid about the same"),
                ]
            ),
        ),
    ]


def _rates() -> list[Question]:
    districts = load("three_subpopulations").set_index("group")
    people = districts["at_risk"]
    rate = districts["rate"]
    deaths = people * rate
    residents = 8000
    years = 5
    town_deaths = 360
    town = pd.DataFrame({"at_risk": [residents * years], "events": [town_deaths]})
    town_rate = crude_rate(town, per=1000, ci="none")["rate"][0]
    per_person = f"{text(deaths['B'])} ÷ {people['B']:,} = {text(rate['B'])}"
    per_1000 = f"{text(rate['B'])} × 1,000 = {text(rate['B'] * 1000)}"
    rebasing = f"{text(rate['C'] * 1000)} × 100 = {text(rate['C'] * 100_000)}"
    person_years = f"{residents:,} × {years} = {residents * years:,}"
    town_sum = f"{town_deaths} ÷ {residents * years:,} × 1,000 = {text(town_rate)}"
    return [
        Question(
            "district_rate",
            skills.RATE,
            1,
            Rate(
                crude_rate(districts.loc[["B"]], per=1000, ci="none")["rate"][0],
                mistakes=[
                    Mistake(
                        "count for a rate",
                        "That is the number of deaths. A rate divides it by the people at risk.",
                        deaths["B"],
                    ),
                    Mistake(
                        "upside down",
                        "You divided people by deaths. The deaths go on top, as the numerator.",
                        1 / rate["B"],
                        1000 / rate["B"],
                    ),
                    direct.other_group("District A", rate["A"] * 1000),
                ],
                sums=[per_person, per_1000],
            ),
            hints=[
                "Deaths ÷ people gives the rate per person.",
                "Multiply that by the base, 1,000.",
            ],
            solution=f"{per_person} per person, and {per_1000} per 1,000 in the year. "
            "District B had more deaths than District A, and yet a lower rate.",
        ),
        Question(
            "rebased_rate",
            skills.RATE,
            1,
            Number(
                crude_rate(districts.loc[["C"]], per=100_000, ci="none")["rate"][0],
                mistakes=[
                    Mistake("base unchanged", "That is still per 1,000.", rate["C"] * 1000),
                    Mistake(
                        "base the wrong way",
                        "You divided. A base that is 100 times as large holds more deaths.",
                        rate["C"] * 10,
                    ),
                    Mistake(
                        "base applied twice",
                        "You multiplied by 100,000, but the rate was per 1,000 already.",
                        rate["C"] * 1000 * 100_000,
                    ),
                ],
                sums=[rebasing],
            ),
            hints=["How many groups of 1,000 people make up 100,000 people?"],
            solution=f"100,000 people are 100 groups of 1,000, so {rebasing} per 100,000. "
            "It is the same rate. Only the base changed.",
        ),
        Question(
            "town_rate",
            skills.RATE,
            1,
            Rate(
                town_rate,
                unit="per 1,000 person-years",
                mistakes=[
                    Mistake(
                        "years left out",
                        "You divided five years of deaths by the people of just one year. "
                        "How many person-years were lived?",
                        town_rate * years,
                    ),
                    Mistake(
                        "years counted twice",
                        "You allowed for the five years twice. Person-years include them already.",
                        town_rate / years,
                    ),
                    Mistake(
                        "stopped at the person-years",
                        "That is the person-years, the denominator. Divide the deaths by it.",
                        residents * years,
                    ),
                    Mistake(
                        "multiplied by the years",
                        "The five years have multiplied the deaths, but belong in the denominator. "
                        "Put brackets round residents × years.",
                        town_rate * years**2,
                    ),
                    Mistake(
                        "count for a rate",
                        "That is the number of deaths a year. Divide by the people at risk.",
                        town_deaths / years,
                    ),
                ],
                sums=[person_years, town_sum],
            ),
            hints=["Find the person-years first: residents × years."],
            solution=f"{person_years} person-years. {town_sum} per 1,000.",
        ),
    ]


def _averages(fruit: Comparison) -> list[Question]:
    stand, market = fruit.groups
    districts = load("three_subpopulations")
    sizes = districts["at_risk"].to_numpy(float)
    rates = districts["rate"].to_numpy(float) * 1000
    weights = sizes / sizes.sum()
    crude = crude_rate(districts, per=1000, ci="none")["rate"][0]

    def price_mistakes(group: Group, right: float) -> list[Mistake]:
        return direct.average_mistakes(group.sizes, group.rates, right, "prices", "kinds of fruit")

    bill = Mistake(
        "stopped at the total",
        "That is the whole bill. What did one piece cost?",
        market.events.sum(),
    )
    own_basket = Mistake(
        "crude rate", "That is Ben's own basket. Use 5 mangoes and 5 apples.", market.crude
    )
    basket_bill = Mistake(
        "stopped at the total",
        "That is the bill for all ten pieces. What does one piece cost?",
        market.expected.sum(),
    )
    deaths = Mistake(
        "count for a rate",
        "That is the number of deaths in the region. Divide it by the number of people.",
        sizes @ rates / 1000,
    )
    halves = " + ".join(f"0.5 × {price:.2f}" for price in market.rates)
    fives = " + ".join(f"5 × {price:.2f}" for price in market.rates)
    basket_on_shares = f"{halves} = {market.adjusted:.2f}"
    basket_on_counts = f"({fives}) ÷ 10 = {market.adjusted:.2f}"
    weight_sum = f"{text(sizes[2])} ÷ {text(sizes.sum())} = {text(weights[2])}"
    products = " + ".join(f"{text(w)} × {text(r)}" for w, r in zip(weights, rates, strict=True))
    counts = " + ".join(map(text, sizes * rates / 1000))
    region_on_shares = f"{products} = {text(crude)}"
    region_on_counts = f"({counts}) ÷ {text(sizes.sum())} × 1,000 = {text(crude)}"
    return [
        Question(
            "market_average",
            skills.CRUDE,
            1,
            Number(
                market.crude,
                2,
                mistakes=[
                    *price_mistakes(market, market.crude),
                    direct.other_group("the fruit stand", stand.crude),
                    bill,
                ],
                sums=fruit.crude_sums(market),
            ),
            hints=[
                "Ben's weights are not Ana's. What share of his ten pieces are mangoes?",
                "Start with 0.2 × 1.75, then do the same for the apples, and add.",
            ],
            solution=fruit.worked_crude(market),
        ),
        Question(
            "same_basket",
            skills.CRUDE,
            1,
            Number(
                market.adjusted,
                2,
                mistakes=[
                    own_basket,
                    basket_bill,
                    direct.other_group("the fruit stand", stand.adjusted),
                    *price_mistakes(market, market.adjusted)[1:3],
                ],
                sums=[basket_on_shares, basket_on_counts],
            ),
            hints=["Keep the supermarket's prices, and change both weights to 0.5."],
            solution=f"{basket_on_shares}, against {stand.adjusted:.2f} at the fruit stand. "
            f"Or, from the counts: {basket_on_counts}.",
        ),
        Question(
            "region_crude",
            skills.CRUDE,
            2,
            {
                "weight_of_c": Rate(
                    weights[2],
                    2,
                    per=1,
                    unit="as a share of 1",
                    mistakes=[
                        Mistake(
                            "equal weights",
                            "That gives each district a third. A weight is a share of the people.",
                            1 / len(sizes),
                        ),
                        Mistake(
                            "share of the deaths",
                            "That is District C's share of the deaths. "
                            "Use its share of the people.",
                            sizes[2] * rates[2] / (sizes @ rates),
                        ),
                    ],
                    sums=[weight_sum],
                ),
                "region_crude": Rate(
                    crude,
                    mistakes=[
                        *direct.average_mistakes(sizes, rates, crude, strata="districts"),
                        deaths,
                    ],
                    sums=[region_on_shares, region_on_counts],
                    follows=Follow(
                        ["weight_of_c"], lambda own: weights[:2] @ rates[:2] + own * rates[2]
                    ),
                ),
            },
            hints=[
                "A weight is a district's people divided by all the people.",
                "District A's weight is 0.2, so start with 0.2 × 40. Add the same for B and C.",
            ],
            solution=f"District C has {weight_sum} of the people. "
            f"The weights are {', '.join(map(text, weights))}. {region_on_shares} per 1,000.\n"
            f"Counting agrees: {region_on_counts}.",
        ),
    ]


def _review() -> list[Question]:
    jobs = Comparison(load("occupations_ab", "Occupation A", "Occupation B"), "pooled")
    first, second = jobs.groups
    return [
        Question(
            "occupations_crude",
            skills.CRUDE,
            2,
            {
                "occupation_a_crude": direct.crude(jobs, first),
                "occupation_b_crude": direct.crude(jobs, second),
            },
            hints=[
                "Each occupation has its own weights: its workers in a row ÷ all its workers.",
                "Multiply each rate by its weight, then add the two products.",
            ],
            solution=f"{jobs.worked_crude(first)}\n{jobs.worked_crude(second)}",
        ),
        Question(
            "occupations_reason",
            skills.CRUDE,
            1,
            Choice(
                [
                    Option(
                        "Its work is more dangerous, age for age",
                        "Compare the two rates in each row. "
                        "Does either occupation have a higher one?",
                    ),
                    Option(
                        "It has more workers, and so more deaths",
                        "Compare the total numbers of workers. Besides, a rate allows for size.",
                    ),
                    Option("More of its workers are in the older group", right=True),
                    Option(
                        "Its specific rates were rounded upward",
                        "The specific rates are the same in both. "
                        "What differs between the columns?",
                    ),
                ]
            ),
            hints=["A crude rate has two ingredients, rates and weights. Which of them differ?"],
            solution="The specific rates are the same in both. Only the weights differ: "
            "Occupation A puts five sixths of its weight on the higher rate, and B one sixth.",
        ),
    ]


EXPLAIN = Written(
    "explain_crude",
    "Not necessarily. A crude rate is an average of the rates at each age, weighted by how many "
    "people are that age. Old people die at higher rates everywhere, so a town with many of them "
    "can have the higher crude rate even if its people are just as healthy at every age. I would "
    "compare the two towns age group by age group.",
    [
        "Says that the crude rate depends on the ages of the people, not only on the rates.",
        "Proposes comparing like with like: within age groups, or on the same weights.",
    ],
)
