"""The phrases of unit 03 that hold numbers. Each must occur there exactly once."""

from prose.phrases import MILLION, STATES, TOTALS, crude, direct

import ratestd_helpers as rs

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "60,000 young and 20,000 old people",
    "are 40 and 300",
    "240,000 people has 35 cases",
    "Raise Alaska's adjusted rate to 17.",
]


def computed():
    arizona, adjusted = direct(STATES, MILLION)
    deaths, people = TOTALS.loc[1, ["events", "at_risk"]]
    tempting = round(adjusted * people / 1000, -2)
    counties = rs.load("two_counties", "Lake County", "Ridge County")
    world = rs.load("two_counties", "World")
    state = rs.load("two_counties", "State")["at_risk"]
    lake, ridge = crude(counties)
    return [
        f"adjusted death rate in 1960 was {adjusted:.2f} per 1,000",
        f"about {round(people, -3):,} residents",
        f"**(a)** About {round(deaths, -2):,}",
        f"**(b)** About {tempting:,.0f}",
        f"**(c)** About {round(adjusted * 1000, -2):,.0f}",
        f"multiply {people / 1000:.0f} thousand people by {adjusted:.2f}",
        f"and say {tempting:,.0f}",
        f"only {deaths:,} people died",
        "crude rates are {:.2f} in Arizona and {:.2f} in Alaska".format(*crude(TOTALS)),
        f"adjusted rates are {arizona:.2f} and {adjusted:.2f}",
        f"What is Alaska's {adjusted:.2f} per 1,000",
        f"**{lake:.2f}** per 1,000 (Lake) and **{ridge:.2f}** (Ridge)",
        "weights are {:g}, {:g} and {:g}".format(*state / state.sum()),
        f"Ridge's rate is {direct(counties, world)[1]:.2f}",
    ]
