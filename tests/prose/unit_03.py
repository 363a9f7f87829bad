"""The phrases of unit 03 that hold numbers. Each must occur there exactly once."""

from prose.phrases import MILLION, OLD, STATES, TOTALS, crude, direct, share

import ratestd_helpers as rs

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = []


def computed():
    adjusted, (deaths, people) = direct(STATES, MILLION)[1], TOTALS.loc[1, ["events", "at_risk"]]
    tempting = round(adjusted * people / 1000, -2)
    counties = rs.load("two_counties", "Lake County", "Ridge County")
    world = rs.load("two_counties").query("population.str.contains('orld')")
    lake, ridge = crude(counties)
    return [
        f"adjusted death rate in 1960 was {adjusted:.2f} per 1,000",
        f"about {round(people, -3):,} residents",
        f"**(a)** About {round(deaths, -2):,}",
        f"**(b)** About {tempting:,.0f}",
        f"**(c)** About {round(adjusted * 1000, -2):,.0f}",
        f"work out {people / 1000:.0f} × {adjusted:.2f}, and say {tempting:,.0f}",
        f"only {deaths:,} people died",
        f"true of Alaska's {adjusted:.2f} per 1,000",
        f"Alaska's rate from {crude(TOTALS)[1]:.2f} to {adjusted:.2f}",
        f"which is just under {int(share(MILLION, OLD)) + 1}%",
        f"**{lake:.2f}** per 1,000 a year in Lake County and **{ridge:.2f}** in Ridge County",
        f"Ridge County an adjusted rate of {direct(counties, world)[1]:.2f}",
    ]
