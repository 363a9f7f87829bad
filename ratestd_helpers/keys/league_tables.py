"""Unit 11: ranks and their ranges, funnel plots, overdispersion, and withheld counts."""

from statistics import NormalDist

import pandas as pd

from ..authoring import (
    Choice,
    Choices,
    Follow,
    Mistake,
    Number,
    Option,
    Paper,
    Prediction,
    Question,
    Ratio,
    Written,
    listed,
    numbered,
    ranking,
    rounded,
    skills,
    text,
)
from ..data import load
from ..rates import crude_rate, direct_rate, funnel, replayed_rates, smr
from .warm_ups import league_tables as warm_up

FIVE = ["Alaska", "Arizona", "Illinois", "Oregon", "Texas"]
CHILDREN = ["1-4", "5-9", "10-14"]
# Those of the notebook's table.
REPLAYS = 4
SEED = 2
HOSPITALS = 400
OUTSIDE_INNER = 0.05
OUTSIDE_OUTER = 0.002


def paper() -> Paper:
    """The lesson's questions, in the notebook's order."""
    states = load("us_states_2019_2020")
    adults = states[~states["age"].isin(["<1", *CHILDREN])]
    children = states[states["age"].isin(CHILDREN)]
    five = adults[(adults["year"] == 2019) & adults["state"].isin(FIVE)]
    table = load("five_counties")
    is_nation = table["county"] == "Nation"
    nation = table[is_nation].drop(columns="county")
    counties = funnel(table[~is_nation], nation, by="county", overdispersion=True, winsorize=0)
    counties = counties.set_index("county")
    questions = [
        *_adjusting(five),
        *_replays(five),
        *_funnel(counties),
        *_overdispersion(counties),
        *_withheld(ranking.Gapped(children.query("state == 'Alaska' and year == 2019"))),
        _what_is_proved(),
        *_review(adults.query("year == 2020"), children.query("year == 2020")),
    ]
    opening = numbered(warm_up.questions(), "R")
    return Paper("11-league-tables", [*opening, *numbered(questions)], [EXPLAIN])


def _point(row: pd.Series) -> ranking.Point:
    return ranking.Point(row["observed"], row["expected"])


def _in_order(rates: pd.Series) -> str:
    """The groups and their rates as text, from the lowest rate."""
    return ", ".join(f"{name} {rate:,.0f}" for name, rate in rates.sort_values().items())


def _adjusting(five: pd.DataFrame) -> list[Question]:
    crude = crude_rate(five, by="state").set_index("state")["rate"]
    adjusted = direct_rate(five, "us2000", by="state").set_index("state")["rate"]
    before, after = (int(rates.rank()["Alaska"]) for rates in (crude, adjusted))

    def rank(rates: pd.Series, other: int) -> Number:
        mistake = Mistake("other column", "That is its rank in the other column.", other)
        return ranking.rank(rates, "Alaska", mistake)

    guesses = ["Among the ten lowest rates", "About where it was", "Among the ten highest rates"]
    return [
        Question(
            "florida_rank_guess", skills.RANKS, 0, Prediction([Option(guess) for guess in guesses])
        ),
        Question(
            "alaska_ranks",
            skills.RANKS,
            2,
            {
                "alaska_crude_rank": rank(crude, after),
                "alaska_adjusted_rank": rank(adjusted, before),
            },
            hints=[
                "Take one column at a time. How many states have a lower rate than Alaska?",
                "Its rank is one more than that.",
            ],
            solution=f"Crude: {_in_order(crude)}. Alaska has rank {before}.\n"
            f"Adjusted: {_in_order(adjusted)}. Alaska has rank {after}.",
        ),
        Question(
            "georgia_moves",
            skills.RANKS,
            1,
            Choice(
                [
                    Option(
                        "Its people are older than those of most states",
                        "An old population has a high crude rate, so adjusting would move it "
                        "towards rank 1, as it did Florida.",
                    ),
                    Option(
                        "Its death rates have been rising from year to year",
                        "Both ranks come from the same deaths, in the same year.",
                    ),
                    Option("Its people are younger than those of most states", right=True),
                    Option(
                        "It has too few deaths to give a steady rate",
                        "Chance is the same in both ranks. Only the weights have changed.",
                    ),
                ]
            ),
            hints=["Georgia moved the opposite way to Florida. What made Florida move?"],
            solution="Georgia's crude rate was held down by its young population, as Alaska's was. "
            "On the same weights as every other state, it loses that advantage.",
        ),
    ]


def _replays(five: pd.DataFrame) -> list[Question]:
    """Questions on how far chance could move a rank."""
    rates = replayed_rates(five, "us2000", "state", REPLAYS, SEED)
    ranks = rates.rank().loc["Alaska"].astype(int)
    best = ranks.min()
    worst = ranks.max()

    def rank(key: int, other: int) -> Number:
        mistake = Mistake(
            "other end", "That is the other end. The best rank is the smallest.", other
        )
        return ranking.rank(rates.loc[:, ranks == key].iloc[:, 0], "Alaska", mistake)

    return [
        Question(
            "alaska_replayed",
            skills.RANK_RANGE,
            2,
            {"alaska_best_rank": rank(best, worst), "alaska_worst_rank": rank(worst, best)},
            hints=[
                "Each column is a league table of its own. Find Alaska's rank in each.",
                "In the first column, only Arizona has a lower rate than Alaska.",
            ],
            solution="\n".join(
                [
                    *(f"Year {n}: {_in_order(rates[n])}. Rank {ranks[n]}." for n in rates),
                    f"So Alaska's best rank is {best}, and its worst is {worst}.",
                ]
            ),
        ),
        Question(
            "hawaii_is_sure",
            skills.RANK_RANGE,
            1,
            Choice(
                [
                    Option(
                        "Chance moves a low rate far less than an average one",
                        "The count of deaths sets the standard error, and the counts are similar.",
                    ),
                    Option("No other state has a rate anywhere near Hawaii's", right=True),
                    Option(
                        "Hawaii keeps a more complete record of its deaths",
                        "A simulated year allows only for chance, and not for the records.",
                    ),
                    Option(
                        "The first rank in a table can never be in doubt",
                        "It can, if the second is close behind. The last rank here is in doubt.",
                    ),
                ]
            ),
            hints=["In the four simulated years, which states did Alaska pass? Which not?"],
            solution="Chance moves the two rates about equally. But a rank changes only when one "
            "rate passes another. Many rates are close to Rhode Island's, and none to Hawaii's.",
        ),
        Question(
            "ranks_that_hold",
            skills.RANK_RANGE,
            2,
            Choices(
                [
                    Option("Arizona's true adjusted rate is lower than Alaska's", right=True),
                    Option(
                        "Maryland's true adjusted rate is lower than Alaska's",
                        "Maryland is two places ahead, but the interval for the ratio of their "
                        "rates holds 1.",
                    ),
                    Option(
                        "Alaska and Maryland have the same true adjusted rate",
                        "An interval that holds 1 leaves the order open. It does not show that "
                        "the rates are equal.",
                    ),
                    Option("Alaska is in neither the best ten nor the worst ten", right=True),
                ]
            ),
            hints=[
                "To compare two states, ask whether the interval of their ratio holds 1.",
                "For Alaska's place in the table, read its whole line in the chart.",
            ],
            solution="The interval for Arizona's ratio lies wholly below 1, so its rate is lower "
            "than Alaska's. The interval for Maryland's ratio holds 1, so these deaths cannot "
            "decide. Alaska's range reaches neither the best ten nor the worst ten.",
        ),
    ]


def _funnel(counties: pd.DataFrame) -> list[Question]:
    points = {str(name): _point(row) for name, row in counties.iterrows()}
    cedar = points["Cedar"]

    def outside(name: str) -> Option:
        if abs(points[name].z) > ranking.OUTER:
            return Option(name, right=True)
        gap = abs(points[name].observed - points[name].expected)
        error = text(points[name].wobble)
        why = f"{name} is {text(gap)} deaths from its expected, and its standard error is {error}."
        return Option(name, why)

    def worked(name: str) -> str:
        point = points[name]
        low, high = (point.expected + side * ranking.OUTER * point.wobble for side in (-1, 1))
        lies = "outside" if outside(name).right else "inside"
        return f"{name}: {text(point.observed)} deaths is {lies} {text(low)} to {text(high)}."

    alarms = HOSPITALS * OUTSIDE_INNER
    # The inner limits by hand are a little wider than those that hold just 95%.
    by_hand = HOSPITALS * 2 * NormalDist().cdf(-ranking.INNER)
    alarms_sum = f"{HOSPITALS} × {OUTSIDE_INNER} = {text(alarms)}"
    return [
        Question(
            "cedar_limits",
            skills.FUNNEL,
            2,
            {"cedar_lower": cedar.outer_limit(-1), "cedar_upper": cedar.outer_limit(1)},
            hints=[
                "Start from Cedar's expected deaths. Their square root is the standard error.",
                "Go three standard errors down, and three up. Divide each by the expected deaths.",
            ],
            solution=f"The standard error is the square root of {text(cedar.expected)}, which is "
            f"{text(cedar.wobble)}.\n{cedar.worked_limit(-1)}\n{cedar.worked_limit(1)}",
        ),
        Question(
            "counties_outside",
            skills.FUNNEL,
            2,
            Choices([outside(name) for name in points]),
            hints=[
                "Each county has limits of its own. Look on both sides.",
                "Are its deaths more than three standard errors away from its expected deaths?",
            ],
            solution="\n".join([*map(worked, points), "The highest SMR is not among them."]),
        ),
        Question(
            "false_alarms",
            skills.FUNNEL,
            1,
            Number(
                alarms,
                also=[by_hand],
                mistakes=[
                    Mistake(
                        "one side only",
                        "That is one side. Count the other too.",
                        alarms / 2,
                        by_hand / 2,
                    ),
                    Mistake("those inside", "That is how many lie inside.", HOSPITALS - alarms),
                    Mistake(
                        "outer limits",
                        "That is for the outer limits. What share do the inner ones hold?",
                        HOSPITALS * OUTSIDE_OUTER,
                    ),
                    Mistake(
                        "share for the count",
                        "That is the share. How many hospitals does it make?",
                        OUTSIDE_INNER,
                        OUTSIDE_INNER * 100,
                    ),
                    Mistake("none", "Equal risks still give unequal counts, by chance.", 0),
                ],
                sums=[alarms_sum],
            ),
            hints=["What share of such places lies inside the inner limits? The rest lie outside."],
            solution=f"{alarms_sum} hospitals, every one of them "
            f"a false alarm. Outside the outer limits you would expect {HOSPITALS} × "
            f"{OUTSIDE_OUTER} = {text(HOSPITALS * OUTSIDE_OUTER)}, which is why those are the ones "
            "to look into.",
        ),
    ]


def _overdispersion(counties: pd.DataFrame) -> list[Question]:
    oak = _point(counties.loc["Oak"])
    z = counties["z"]
    count = len(counties)
    phi = counties["phi"].iloc[0]
    others = (z.drop("Oak") ** 2).sum()
    squares = " + ".join(text(each**2) for each in z)
    mean_sum = f"({squares}) ÷ {count} = {text(phi)}"
    dispersion = Number(
        phi,
        1,
        mistakes=[
            Mistake(
                "not averaged", "That is the total of the squares. Take their mean.", phi * count
            ),
            Mistake(
                "not squared", "Square each z-score before you average.", z.mean(), z.abs().mean()
            ),
            Mistake("root taken", "That is its square root. Stop at the mean.", phi**0.5),
            Mistake(
                "minus kept",
                "The square of a negative number is positive. Type it in brackets, with its minus "
                "sign inside them, or leave the sign out.",
                (z * z.abs()).mean(),
            ),
            Mistake(
                "county left out",
                "Oak's square belongs in the mean too.",
                others / count,
                others / (count - 1),
            ),
            Mistake("one too few", "Divide by all the counties.", phi * count / (count - 1)),
        ],
        sums=[mean_sum],
        follows=Follow(["oak_z_score"], lambda own: (others + own**2) / count),
    )
    return [
        Question(
            "county_dispersion",
            skills.OVERDISPERSION,
            2,
            {"oak_z_score": oak.z_score(), "counties_dispersion": dispersion},
            hints=[
                "For the z-score, follow the line for Ash, with Oak's numbers.",
                "Then multiply each of the five z-scores by itself, add up, and divide by five.",
            ],
            solution=f"{oak.worked_z()}\nThe mean of the squares is {mean_sum}, "
            "where chance alone would give about 1.",
        ),
        _widened(counties.loc["Cedar"]),
        Question(
            "inside_the_wide_funnel",
            skills.OVERDISPERSION,
            1,
            Choice(
                [
                    Option(
                        "Its excess of deaths has turned out to be chance",
                        "The plain funnel ruled that out, and the deaths have not changed.",
                    ),
                    Option(
                        "Its excess of deaths is too small to be worth any action",
                        "Limits say how unusual a rate is, and not how much it matters.",
                    ),
                    Option(
                        "Its excess of deaths is due to the age of its people",
                        "The expected deaths allow for age, in both funnels.",
                    ),
                    Option("Its excess is beyond chance, but not rare among states", right=True),
                ]
            ),
            hints=["Each funnel answers its own question. What does each of them allow for?"],
            solution="The plain funnel shows that the excess is not chance. The wide one shows "
            "only that Ohio is not very unusual, since states differ so widely. Its thousands "
            "of extra deaths still call for an explanation.",
        ),
    ]


def _widened(cedar: pd.Series) -> Question:
    """Ask for Cedar's upper limit, once the counties' true spread is allowed for."""
    chance = cedar["expected"] ** -0.5
    spread = rounded(cedar["tau"], 2)
    both = (chance**2 + spread**2) ** 0.5

    def upper(error: float) -> float:
        return 1 + ranking.OUTER * error

    mistakes = [
        Mistake(
            "added unsquared",
            "You added the two as they stand. Add their squares, and take the root.",
            upper(chance + spread),
        ),
        Mistake(
            "root left out", "Take the square root of the total of the squares.", upper(both**2)
        ),
        Mistake(
            "chance alone", "That is the plain limit. Bring in the true spread.", upper(chance)
        ),
        Mistake("spread alone", "That leaves out Cedar's own standard error.", upper(spread)),
        Mistake(
            "standard error alone", "That is the widened standard error. Go on to the limit.", both
        ),
        Mistake("distance alone", "That is the distance from the middle line.", upper(both) - 1),
        Mistake(
            "inner limit",
            "That is the inner limit. Go one standard error further.",
            1 + ranking.INNER * both,
        ),
        Mistake("other limit", "That is the lower limit.", upper(-both)),
    ]
    also = [upper(rounded(both, 2)), upper(rounded(both, 3)), 1 + 3.09 * both]
    squares_sum = f"{chance:.2f} × {chance:.2f} + {spread} × {spread} = {both**2:.3f}"

    def limit_sum(places: int) -> str:
        return f"1 + {ranking.OUTER} × {both:.{places}f} = {upper(both):.2f}"

    sums = [squares_sum, f"{both**2:.3f} ^ 0.5 = {both:.4f}", limit_sum(4)]
    return Question(
        "cedar_widened",
        skills.OVERDISPERSION,
        1,
        Ratio(upper(both), also=also, mistakes=mistakes, sums=sums),
        hints=[
            "Follow the last two steps for Ash. The true spread is the same for every county.",
            "Square Cedar's standard error and the true spread. Add them, and take the root.",
        ],
        solution=f"{squares_sum}, whose root is {both:.3f}.\n{limit_sum(3)}.",
    )


def _withheld(alaska: ranking.Gapped) -> list[Question]:
    return [
        Question(
            "blanks_as_zero",
            skills.WITHHELD,
            1,
            Choice(
                [
                    Option("Small states look better than they are", right=True),
                    Option(
                        "Large states look better than they are",
                        "A large state has many deaths at every age, and so has no blanks.",
                    ),
                    Option(
                        "All states look better, by the same amount",
                        "Only some states have blanks. Which ones have counts so low?",
                    ),
                    Option(
                        "Nothing changes, since the errors cancel",
                        "No blank hides less than 0, so every error goes the same way.",
                    ),
                ]
            ),
            hints=["Which states have blanks? Can a 0 ever be too high?"],
            solution="The blanks are all in small states, and reading them as 0 can only take "
            "deaths away. Those states would seem to be the safest places for a child.",
        ),
        Question(
            "alaska_children",
            skills.WITHHELD,
            2,
            {"alaska_children_least": alaska.least(), "alaska_children_most": alaska.most()},
            hints=[
                "What are the smallest and the largest counts that the blank could hide?",
                "Put each in turn into the blank. Add up the deaths, and divide by all the people.",
            ],
            solution=f"Least: {alaska.worked(0)}.\nMost: {alaska.worked(ranking.MOST_WITHHELD)}.",
        ),
        Question(
            "handling_blanks",
            skills.WITHHELD,
            2,
            Choices(
                [
                    Option(
                        "Leave out each state's blank rows, and adjust with the rest",
                        "The states would then be compared at different ages. Dropping a row "
                        "of low rates raises a state's rate.",
                    ),
                    Option("Leave out the same ages in every state, and say so", right=True),
                    Option(
                        "Work out each blank from other tables, and print it",
                        "That undoes the protection, and the terms of use forbid printing it.",
                    ),
                    Option("Give the least and the most that each rate could be", right=True),
                ]
            ),
            hints=["Ask two things of each. Is it fair to every state? Does it keep the secret?"],
            solution="Bounds keep every age, and show how much the blanks matter. One range of "
            "ages for all keeps the comparison fair, though it then says nothing of children.",
        ),
    ]


def _what_is_proved() -> Question:
    return Question(
        "hawaii_proves",
        skills.LEAGUE_LIMITS,
        2,
        Choices(
            [
                Option(
                    "Hawaii's hospitals give the best care in the country",
                    "Death rates also reflect income, smoking and much else, and only age was "
                    "adjusted for.",
                ),
                Option("Hawaii's low rate is not a matter of chance", right=True),
                Option("Hawaii's low rate is not due to its mix of age groups", right=True),
                Option(
                    "A Texan who moved to Hawaii would lower her risk",
                    "The table compares different people. It does not follow anyone who moves.",
                ),
                Option(
                    "Hawaii has the lowest death rate in every age group",
                    "An adjusted rate is an average, and can be lowest without that.",
                ),
            ]
        ),
        hints=["You have dealt with two rival explanations in this unit. Which two?"],
        solution="Adjusting dealt with the age groups, and the simulated years with chance. "
        "Nothing here says why the rate is low, or what would happen to one person.",
    )


def _review(adults: pd.DataFrame, children: pd.DataFrame) -> list[Question]:
    nebraska = _point(smr(adults, "pooled", by="state").set_index("state").loc["Nebraska"])
    nebraska = ranking.Point(nebraska.observed, round(nebraska.expected))  # as it is printed
    gapped = ranking.Gapped(children[children["state"] == "New Hampshire"])
    blanks = listed(gapped.rows.loc[gapped.rows["events"].isna(), "age"])
    return [
        Question(
            "nebraska_z_score",
            skills.FUNNEL,
            1,
            nebraska.z_score(),
            hints=["How many standard errors lie between the expected deaths and the observed?"],
            solution=nebraska.worked_z(),
        ),
        Question(
            "nebraska_place",
            skills.FUNNEL,
            1,
            nebraska.place("nebraska_z_score"),
            hints=[
                "The z-score's sign gives the side. How many standard errors out is each limit?"
            ],
            solution=nebraska.worked_place(),
        ),
        Question(
            "hampshire_children",
            skills.WITHHELD,
            1,
            gapped.most(),
            hints=["Count the blanks, and fill each with the most that it could hide."],
            solution=f"Ages {blanks} are withheld. {gapped.worked(ranking.MOST_WITHHELD)}.",
        ),
    ]


EXPLAIN = Written(
    "explain_league",
    "Alaska's adjusted death rate did not fall: it rose from 887 to 972 per 100,000. Its rank "
    "improved because the rates of most other states rose further, and a rank only compares. "
    "Alaska is also small and in a crowded part of the table, so each rank is uncertain by "
    "several places, and chance could account for some of the move. Even a real gain would not "
    "show that the plan caused it, since the table allows for nothing but age.",
    [
        "Says that Alaska's rate rose, and that its rank improved only against other states.",
        "Gives a second reason for doubt: the rank is uncertain, or a table cannot show a cause.",
    ],
)
