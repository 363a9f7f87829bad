"""The phrases of unit 07 that hold numbers. Each must occur there exactly once."""

import numpy as np
from prose.phrases import (
    CITIES,
    GENERAL,
    US,
    crude,
    direct,
)

import ratestd_helpers as rs
from ratestd_helpers import keys

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "crude death rates of 6.3 and 9.0 per 1,000. Their adjusted rates are 8.4 and 7.0",
    "6,000 young people and 2,000 old. Their death rates are 3 and 17",
    "12 deaths among 4,000 people. The standard has 25,000",
    "an SMR above 1 means more deaths than expected, and one below 1",
    "which are below 0 when fewer died",
    "is 1 when they are the same",
    "at ages 15 and over",
    "One man joins on 1 January 1962, his 28th birthday, and dies on 1 January 1971",
    "Another man joins on 1 January 1966, his 23rd birthday, and leaves on 1 January 1978",
    "each has an SMR of 1.20",
    "A town has an SMR of 1.30",
    "Its death rate is 1.3 per 1,000",
    "**(b)** It has 130% more deaths",
    "**(c)** It has 30% more deaths",
    "live 30% shorter lives",
    "one factory's 14 deaths",
    "the plain ratio, not times 100",
    "tend to have SMRs below 1",
    "an SMR of 0.7 for heart disease",
    "for an SMR of 2,",
    "It stays at 2",
    "It drifts to 1",
    "Compare it with 1",
]


def agreement_of_ranks():
    """Of the states' SMRs, and then of their crude rates, with their direct rates."""
    children = ["<1", "1-4", "5-9", "10-14"]
    states = rs.load("us_states_2019_2020").query("year == 2019")
    states = states[~states["age"].isin(children)]
    nation = states.groupby("age", as_index=False)[["events", "at_risk"]].sum()
    ranks = rs.direct_rate(states, "us2000", by="state")["rate"].rank()
    others = rs.smr(states, nation, by="state")["smr"], rs.crude_rate(states, "state")["rate"]
    return [ranks.corr(each.rank()) for each in others]


def life_expectancy(times):
    """At a multiple of the US rates of 2019, each taken as steady through its age group."""
    us = rs.load("us_mortality_1999_2023").query("year == 2019")
    starts = [0, *us["age"][1:].str.extract(r"(\d+)")[0].astype(int)]
    rates = times * (us["events"] / us["at_risk"]).to_numpy()
    alive = np.exp(-np.cumsum([0, *rates * np.diff([*starts, np.inf])]))
    return (-np.diff(alive) / rates).sum()


def computed():
    miami, alaska = rs.smr(CITIES, US, by="population").itertuples()
    women = rs.load("miami_alaska_us_1970", "Alaska")["at_risk"].sum()
    (miami_crude, alaska_crude), (nation,) = crude(CITIES), crude(US)
    indirect = rs.indirect_rate(CITIES, US, by="population", per=1000)["rate"][0]
    people = rs.load("miami_alaska_us_1970", "Miami")["at_risk"].sum()
    miami_due, alaska_due = miami.expected / people * 1000, alaska.expected / women * 1000
    factor, smd = nation / miami_due, rs.excess_events(CITIES, US, by="population", per=1000).smd[0]
    farms = rs.load("england_1951", "Agricultural workers")
    (farms_expected,) = direct(rs.load("england_1951", "National"), farms)
    cohort = rs.load("textile_workers", "Textile workers")["events"].sum()
    yard = rs.expected_events(rs.load("shipyard", "Shipyard"), rs.load("shipyard", "Nation"))
    yard_smr = keys.paper("07-indirect-method").kinds["yard_to_nation"].key
    return [
        f"{alaska.observed:.0f} deaths among Alaska's {women:,} White women",
        f"was {alaska_crude:.2f} per 1,000, against {nation:.2f} in the nation",
        f"whether {alaska.observed:.0f} is many or few",
        f"Miami had {miami.observed:,.0f} deaths",
        f"Alaska had {alaska.observed:.0f} deaths",
        f"{miami.observed:,.0f} ÷ {miami.expected:,.1f} = {miami.smr:.2f}",
        f"{miami.observed:,.0f} ÷ {miami.expected:,.1f} × {nation:.2f} = {indirect:.2f}",
        f"Miami had {miami.smr:.0%} of the deaths",
        f"predict, or {1 - miami.smr:.0%} fewer",
        f"multiply it by 100, and write {100 * miami.smr:.0f}",
        f"{nation:.2f} ÷ Miami's expected rate = {factor:.3f}, "
        f"and {miami_crude:.2f} × {factor:.3f} = {miami_crude * factor:.2f}",
        f"Alaska's expected rate is {alaska_due:.2f}",
        f"({miami.observed:,.0f} − {miami.expected:,.1f}) ÷ {people:,} × 1,000 = −{-smd:.2f}",
        "it is {:.3f} for the SMRs, and only {:.2f} for the crude".format(*agreement_of_ranks()),
        f"{farms['events'].sum():,.0f} farm workers died",
        f"it is about {life_expectancy(1):.0f} years",
        f"it falls to about {life_expectancy(2):.0f},",
        f"you have a difference: −{nation - indirect:.2f} per 1,000",
        f"which for Miami was −{nation - indirect:.2f}",
        "*above* Alaska, at {:.2f} against {:.2f}".format(*direct(CITIES, US)),
        f"had {miami.expected:,.1f} expected deaths among {people:,} people",
        f"Its crude rate was {miami_crude:.2f}",
        f"which is {GENERAL['events'].sum():.0f} deaths among {GENERAL['at_risk'].sum():,}",
        f"The farm workers' crude rate was {crude(farms)[0]:.2f}",
        f"their expected rate {farms_expected:.2f}",
        f"textile workers had **{cohort:.0f} deaths**",
        f"shipyard had **{yard_smr * yard['expected'].sum():.0f} deaths**",
    ]
