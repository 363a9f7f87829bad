"""The questions in the asides of unit 06, with any points that they were released with."""

from ...authoring import (
    Choice,
    Comparison,
    Mistake,
    Option,
    Question,
    direct,
    each_rounded,
    skills,
    text,
)
from ...data import load
from ...rates import direct_rate
from .lesson import on_a_published_standard


def in_python(cities: Comparison) -> list[Question]:
    """The asides' questions, from a first line of Python to the library."""
    miami, alaska = cities.groups
    no_match = Mistake(
        "no rows matched",
        "The total of no rows is 0. Either the query kept no rows (check the capital A), or "
        '`.set_index("age")` is missing, so that no row matched one of `us_people`.',
        0,
    )
    adjusted = direct.adjusted(cities, alaska, extra=[no_match])
    crude_line = f"{text(miami.events.sum())} ÷ {text(miami.sizes.sum())} × 1,000"
    crude_line += f" = {miami.crude:.2f}"
    on_us = on_a_published_standard("us2000")
    european = on_a_published_standard("esp2013").key
    return [
        Question(
            "crude_in_python",
            skills.RATE,
            0,
            direct.crude(cities, miami).with_sums(crude_line),
            hints=["Use the two names, with `/` to divide and `*` to multiply."],
            solution=f"`crude_in_python = deaths / people * 1000`\nThat is {crude_line}.",
        ),
        Question(
            "alaska_in_python",
            skills.TABLES,
            0,
            adjusted.with_sums(cities.total_sum(alaska), cities.rate_sum(alaska)),
            hints=[
                "Copy the lines for Miami, and change each Miami and miami to Alaska's.",
                "The name inside the query needs its capital letter and its single quotes.",
            ],
            solution="""`alaska = cities.query("population == 'Alaska'").set_index("age")`\n"""
            '`alaska_in_python = (alaska["rate"] * us_people).sum() / us_people.sum() * 1000`\n'
            f"{cities.worked_total(alaska)}\n{cities.worked_rate(alaska)}",
        ),
        Question(
            "on_own_shares",
            skills.TABLES,
            0,
            direct.crude(cities, alaska),
            hints=[
                "Make the column as for Miami, with `alaska` in place of `miami`.",
                "Multiply the columns `share` and `rate`, and add up with `.sum()`.",
            ],
            solution='`alaska["share"] = alaska["at_risk"] / alaska["at_risk"].sum()`\n'
            '`on_own_shares = (alaska["share"] * alaska["rate"]).sum() * 1000`\n'
            f"That gives {alaska.crude:.2f}, which is Alaska's crude rate, as Rule 1 says.",
        ),
        Question(
            "ratio_on_us2000",
            skills.WHICH_STANDARD,
            0,
            on_us.with_mistakes(
                Mistake("European Standard", 'That is on "esp2013". Change the name.', european)
            ),
            hints=[
                "Copy the call above, and change the standard's name.",
                'Coast is in row 0, so its rate is `result["rate"][0]`. Inland is in row 1.',
            ],
            solution='`result = rs.direct_rate(provinces, "us2000", by="population", per=1000)`\n'
            f'`ratio_on_us2000 = result["rate"][0] / result["rate"][1]`\nThat is {on_us.sums[0]}.',
        ),
    ]


def spreadsheet() -> list[Question]:
    """The questions on Evans County, with the points and numbers that they were released with."""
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
                        "`=D2*C2`", "In the next column this becomes E2*D2: a risk times a risk."
                    ),
                    Option(
                        "`=$D2*C2`",
                        "This holds the light group's risk, and lets the standard move.",
                    ),
                    Option(
                        "`=D2*$C$2`",
                        "This holds the row too, so every stratum gets the first count.",
                    ),
                    Option("`=D2*$C2`", right=True),
                ]
            ),
            hints=["Which column must stay the same? And must its row stay the same too?"],
            solution="The risk should move from D to E, and both rows should move down. Only the "
            "standard's column is held, so only its letter gets a $.",
            number="16",
        ),
        Question(
            "heavy_adjusted",
            skills.SPREADSHEET,
            2,
            direct.adjusted(evans, heavy, extra=extra),
            hints=["Do as for the lighter group, with the column `heavy_risk`."],
            solution=f"{evans.worked_column(heavy)}\n{evans.worked_rate(heavy)}",
            number="17",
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
            number="18",
        ),
    ]
