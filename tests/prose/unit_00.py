"""The phrases of unit 00 that hold numbers. Each must occur there exactly once."""

from prose.phrases import crude, direct

import ratestd_helpers as rs

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "8,000 residents on average, and 360 deaths in 5 years",
    "Weights always add up to 1",
    "such as 3 × (20 + 15)",
    "out of 100",
]


def computed():
    parts = rs.load("three_subpopulations")
    a, b, c = parts.assign(deaths=parts["at_risk"] * parts["rate"]).itertuples()
    stand, market = (rs.load("fruit_stand", name) for name in ("Fruit stand", "Supermarket"))
    (price,), pieces = crude(stand, 1), stand["at_risk"].sum()
    mangoes, apples = rs.worksheet(stand, "pooled", "fruit").itertuples()
    (even,) = direct(stand, stand.assign(at_risk=5), "fruit", 1)
    return [
        f"{a.deaths:.0f} people died in District A, and {b.deaths:.0f} in District B",
        f"District A has {a.at_risk:,} people",
        f"its death rate is {a.deaths:.0f} ÷ {a.at_risk:,} = {a.rate} per person",
        f"{a.rate} × 1,000 = {a.rate * 1000:.0f}",
        f"*{a.rate * 1000:.0f} deaths per 1,000 people a year*",
        f"District B had {b.deaths:.0f} deaths in the year among {b.at_risk:,} people",
        f"District C had {c.rate * 1000:.0f} deaths per 1,000",
        f"Mangoes were {mangoes.at_risk:.0f} of Ana's {pieces} pieces",
        f"is {mangoes.at_risk:.0f} ÷ {pieces} = {mangoes.weight:.1f}",
        f"so {mangoes.weight:.1f} is the same as {mangoes.weight:.0%}",
        f"average price down to {even:.2f}",
        f"a share of {apples.at_risk:.0f} ÷ {pieces} = {apples.weight:.1f}",
        f"{mangoes.weight:.1f} × {mangoes.rate:.2f} + {apples.weight:.1f} × {apples.rate:.2f} "
        f"= {price:.2f}",
        f"Ben bought {market.at_risk[0]} mangoes at {market.rate[0]:.2f}",
        f"and {market.at_risk[1]} apples at {market.rate[1]:.2f}",
        f"5 mangoes and 5 apples have an average price of {even:.2f}",
        f"prices, {market.rate[0]:.2f} and {market.rate[1]:.2f}",
        f"{a.deaths:.0f} + {b.deaths:.0f} + {c.deaths:.0f} deaths among {parts.at_risk.sum():,}",
    ]
