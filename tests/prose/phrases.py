"""The phrases of each unit's prose that hold numbers. Each must occur there exactly once.

A unit's function gives those whose numbers are computed, and PREMISES has the rest.
"""

import numpy as np
import pandas as pd

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.rates.notes import TOO_FEW, UNRELIABLE, WIDEST

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = {
    "00-start-here": [
        "8,000 residents on average, and 360 deaths in 5 years",
        "Weights always add up to 1",
    ],
    "01-when-to-adjust": [],
    "02-direct-rate": ["Questions 14 and 15 were optional"],
    "03-interpreting": [],
    "04-other-confounders": [],
    "05-post-test": ["1 is a mother's first child, 2 her second"],
    "06-choosing-a-standard": [
        "1 is no difference, 1.47 is 47% higher, and 0.80 is 20% lower",
        "**(a)** 0.60\n- **(b)** 0.90\n- **(c)** 1.50",
        "some are above 1 and some below",
        "A study of 400 people",
        "an adjusted death rate of 9.0 per 1,000",
        "the town of Hill is 1.25",
    ],
    "07-indirect-method": [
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
    ],
    "08-small-numbers": [
        "a village of 300 people, a town of 3,000 and a city of 300,000",
        "same risk**: 10 deaths per 1,000",
        "It expects only 3 deaths",
        "The city expects 3,000",
        "2 cases among 20 people, or 10 per 100",
        "A count of 9 wobbles by about 3,",
        "A count of 900 wobbles by about 30,",
        "4 cases of a rare cancer among 2,000,000 people",
        "400 first falls among 2,000 people",
        "40 heart attacks among 20,000 office workers",
        "about 95 in 100 hold the true rate",
        "each of 40 simulated years",
        "Even a count of 0",
        "A district of 4,000 people had 7 deaths",
        "within it 95 times in 100",
        "10 to 20 events and 100 people in each stratum",
        "**10 events in all**",
        "Pool the birth orders from 3 upward",
        "Does it hold 1?",
        "For a difference, ask whether it holds 0",
        "A narrow interval around 1",
        "Its true SMR is above 1, probably between 1.2 and 1.6",
        "Its true SMR is probably 1",
        "Its true SMR could be 1, or as high as 2",
        "the ratio is clearly above 1",
        "since their ratio is 1",
        "rests on 3 events or on 3,000",
        "A withheld count is not 0",
        "Ask whether it holds 1",
    ],
    "09-capstone": [
        "ends with 90 and over",
        "count its deaths as 0",
        "@last_year - 10",
        "lived at 80 and over",
        "its 40 deaths",
        "badly for children under 10",
        "Children under 10, in",
        "girls under 10 died",
        "Keep the rows that have 0 events",
    ],
}

OLD = ["65-74", "75-84", "85+"]
STATES, MILLION = rs.load("arizona_alaska_1960"), rs.load("us_1960_standard_million")
TOTALS = rs.load("arizona_alaska_1960_crude")
ARIZONA, ALASKA = (rs.load("arizona_alaska_1960", name) for name in ("Arizona", "Alaska"))
CITIES = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
US = rs.load("miami_alaska_us_1970", "US")
JOBS = rs.load("occupations_ab", "Occupation A", "Occupation B")
GENERAL = rs.load("occupations_ab", "Standard")


def crude(table, per=1000):
    return list(rs.crude_rate(table, "population", per)["rate"])


def direct(table, standard, strata="age", per=1000):
    return list(rs.direct_rate(table, standard, strata, "population", per)["rate"])


def share(table, ages):
    return 100 * table["at_risk"][table["age"].isin(ages)].sum() / table["at_risk"].sum()


def ratio(rates):
    first, second = rates
    return first / second


def unit_00():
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
        f"| {a.rate} | {a.rate * 100:.0f} | {a.rate * 1000:.0f} | {a.rate * 100_000:,.0f} |",
        f"*{a.rate * 1000:.0f} deaths per 1,000 people a year*",
        f"District B had {b.deaths:.0f} deaths in the year among {b.at_risk:,} people",
        f"District C had {c.rate * 1000:.0f} deaths per 1,000",
        f"Ana paid {price * pieces:.2f} dollars for {pieces} pieces",
        f"her average price was {price:.2f}",
        f"Mangoes were {mangoes.at_risk:.0f} of her {pieces} pieces",
        f"a share of {mangoes.weight:.1f}, and apples were {apples.weight:.1f}",
        f"{mangoes.weight:.1f} × {mangoes.rate:.2f} + {apples.weight:.1f} × {apples.rate:.2f} "
        f"= {price:.2f}",
        f"Ben bought {market.at_risk[0]} mangoes at {market.rate[0]:.2f}",
        f"and {market.at_risk[1]} apples at {market.rate[1]:.2f}",
        f"5 mangoes and 5 apples costs {even:.2f} a piece",
        f"{a.deaths:.0f} + {b.deaths:.0f} + {c.deaths:.0f} deaths among {parts.at_risk.sum():,}",
    ]


def unit_01():
    higher, ages = (ALASKA["rate"] > ARIZONA["rate"]).sum(), len(ALASKA)
    return [
        f"were {share(ARIZONA, OLD):.1f}% of Arizona, and only {share(ALASKA, OLD):.1f}% of Alaska",
        f"In how many of the {ages} age groups",
        f"{ages} age groups in 50 states make {ages * 50} rates",
        f"In {higher} of the {ages} age groups Alaska's rate",
    ]


def unit_02():
    (arizona, alaska), infants = crude(TOTALS), ARIZONA["rate"][0]
    old = ARIZONA.set_index("age")["rate"]["65-74"]
    nation = rs.load("us_1960_population")["at_risk"]
    million = rs.standard_million("us_1960_population").set_index("age")["at_risk"]
    seaview, millbrook = crude(rs.load("two_towns", "Seaview", "Millbrook"))
    return [
        f"was {arizona:.2f} per 1,000 in Arizona and {alaska:.2f} in Alaska",
        f"are {nation[0]:,} of the {nation.sum():,} people",
        f"{nation[0]:,} ÷ {nation.sum():,} × {million.sum():,.0f} = {million['<1']:,.0f}",
        f"{million['65-74']:,.0f} × {old:.4f} = {round(million['65-74']) * old:,.1f}",
        f"{infants:.4f} is {infants * 1000:.1f} per 1,000",
        f"has {million['65-74']:,.0f} people aged 65-74",
        f"Arizona's crude rate shows as {crude(ARIZONA)[0]:.2f} here",
        f"with {TOTALS.events[1]} standing in for `events` and {TOTALS.at_risk[1]} for `people`",
        f"crude death rates are {seaview:.1f} and {millbrook:.1f} per 1,000",
    ]


def unit_03():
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


def unit_04():
    typhoid = rs.load("typhoid_communities", "Community 1", "Community 2")
    black, white = (typhoid[typhoid["race"] == race] for race in ("Black", "White"))
    city, valley = crude(rs.load("two_hospitals"), 100)
    georgia = rs.load("georgia_chd", "Nonfarmers", "Farmers")
    counted = georgia.assign(events=(georgia["at_risk"] * georgia["rate"]).round())
    nonfarmers, farmers = crude(counted, 100)
    sheet = rs.worksheet(rs.load("two_hospitals"), "pooled", ["age", "urgency"], "population")[:4]
    terms = " + ".join(f"{row.standard:,.0f} × {row.rate * 100:g}" for row in sheet.itertuples())
    size = sheet["standard"].sum()
    return [
        f"({terms}) ÷ {size:,.0f} = {sheet['expected'].sum() / size * 100:.2f}",
        "{:,} + {:,} Black residents".format(*black["at_risk"]),
        "{:,} + {:,} White residents".format(*white["at_risk"]),
        "rest on only {:.0f} cases and {:.0f} cases".format(*black["at_risk"] * black["rate"]),
        f"5 age groups, 2 sexes and 3 levels of urgency make {5 * 2 * 3}",
        f"**few cases**, say under {TOO_FEW}",
        f"**{city:.1f}** per 100 patients at City and **{valley:.1f}** at Valley",
        f"**{nonfarmers:.1f}** per 100 in nonfarmers and **{farmers:.1f}** in farmers",
    ]


def unit_05():
    paper = keys.paper("05-post-test")
    points, mark = sum(question.points for question in paper.questions), paper.pass_mark
    return [
        f"It has {points:g} points, and **{mark:g} counts as mastery**",
        f"Under {mark:g}, it makes you a retake",
        f"Once you have reached {mark:g}",
    ]


def unit_06():
    (on_1940,), (on_2000,) = direct(US, "us1940"), direct(US, "us2000")
    miami, alaska = crude(CITIES)
    ashby, brook, _ = direct(rs.load("three_towns"), rs.load("two_provinces", "Nation"))
    standards = ("us1940", "who2000", "us2000", "esp2013")
    leads = [ratio(direct(CITIES, name)) - 1 for name in standards]
    evans = rs.load("evans_county_bp", "Light", "Heavy")
    (light, heavy), sizes = crude(evans, 100), rs.load("evans_county_bp", "Heavy")["at_risk"]
    adjusted = ratio(direct(evans, "pooled", ["age", "dbp"])[::-1])
    one, other = CITIES.query("age == '<15'")["at_risk"]
    return [
        f"1 ÷ (1/{one:,} + 1/{other:,}) = {1 / (1 / one + 1 / other):,.0f}",
        f"One says **{on_1940:.2f}** per 1,000, and the other says **{on_2000:.2f}**",
        f"crude death rates were {miami:.2f} and {alaska:.2f} per 1,000",
        f"**(d)** {miami / alaska:.2f}",
        f"The nation's crude rate was {crude(US)[0]:.2f}",
        f"Brook's rate is {brook / ashby:.1f} times Ashby's",
        f"Ashby's adjusted rate is {ashby:.1f}",
        f"In the nation, {share(US, ['<15', '15-24']):.0f}% were under 25",
        f"Miami stays {min(leads):.0%} to {max(leads):.0%} above Alaska",
        f"rests on {CITIES['at_risk'].iloc[-1]:,} women",
        f"gives that stratum {share(US, ['65+']):.0f}% of the weight",
        f"their ratio is {ratio(direct(CITIES, 'precision')):.2f}",
        f"lighter people {light:.1f} per 100 did, and of the heavier ones {heavy:.1f}",
        f"The crude ratio was {heavy / light:.2f}, and adjusting takes it to {adjusted:.2f}",
        f"adjust for age alone, which gives {ratio(direct(evans, 'pooled')[::-1]):.2f}",
        f"hold only {sizes.min()} to {sizes.max()} people each",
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


def unit_07():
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
        f"His {1971 - 1962} years",
        f"| {1962 + 30 - 28}, when he turns 30 | 20-29 | 1960s | {1964 - 1962} |",
        f"| 30-39 | 1960s | {1970 - 1964} |",
        f"| 30-39 | 1970s | {1971 - 1970} |",
        f"it is about {life_expectancy(1):.0f} years",
        f"it falls to about {life_expectancy(2):.0f},",
        f"to go with the ratio: −{nation - indirect:.2f} per 1,000",
        f"which for Miami was −{nation - indirect:.2f}",
        "*above* Alaska, at {:.2f} against {:.2f}".format(*direct(CITIES, US)),
        f"Its crude rate was {miami_crude:.2f}",
        f"which is {GENERAL['events'].sum():.0f} deaths among {GENERAL['at_risk'].sum():,}",
        f"The farm workers' crude rate was {crude(farms)[0]:.2f}",
        f"their expected rate {farms_expected:.2f}",
        f"textile workers had **{cohort:.0f} deaths**",
        f"shipyard had **{yard_smr * yard['expected'].sum():.0f} deaths**",
    ]


def dobson_coverage(births, standard, studies=400):
    """How often it holds a true rate that mothers under 20 have at every birth order."""
    teens = births.query("maternal_age == '<20'")
    true = teens["events"].sum() / teens["at_risk"].sum()
    drawn = teens[["birth_order", "at_risk"]].merge(
        pd.Series(range(studies), name="study"), "cross"
    )
    drawn["events"] = np.random.default_rng(0).poisson(drawn["at_risk"] * true)
    found = rs.direct_rate(drawn, standard, "birth_order", "study", per=1, ci="dobson")
    return ((found["lower"] < true) & (true < found["upper"])).mean()


def unit_08():
    births = rs.load("michigan_down_syndrome_counts")
    young = births.query("maternal_age in ['<20', '20-24']")
    michigan = births.groupby("birth_order", as_index=False)[["events", "at_risk"]].sum()
    options = (young, michigan, "birth_order", "maternal_age")
    teens, twenties = rs.direct_rate(*options).itertuples()
    smrs, fifth = rs.smr(*options), rs.worksheet(*options).loc[4]
    ten = rs.crude_rate(pd.DataFrame({"events": [10], "at_risk": [1000]}), per=1000).loc[0]
    doctors = rs.load("british_doctors")
    smokers = rs.rate_ratio(doctors, "pooled", by="population", against="Non-smokers").loc[1]
    job = rs.smr(JOBS, GENERAL, by="population").loc[0]
    tiwari, dobson = (rs.direct_rate(*options, ci=ci)["upper"][0] for ci in ("tiwari", "dobson"))
    first, *_, last = rs.crude_rate(births, "birth_order")["rate"]
    by_order = rs.direct_rate(births, "pooled", "maternal_age", "birth_order")["rate"]
    srr = rs.rate_ratio(CITIES, US, by="population", against="Alaska").loc[0]
    gaps = rs.specific_rates(doctors, by="population").pivot(
        index="age", columns="population", values="rate"
    )
    districts = rs.load("five_districts", "Harbour", "Old Town")
    harbour = rs.rate_ratio(districts, "esp2013", by="population", against="Old Town")["lower"][0]
    widest = (gaps["Smokers"] - gaps["Non-smokers"]).idxmax()
    return [
        f"is {teens.upper:.0f} by gamma, {tiwari:.0f} by Tiwari's method, and {dobson:.0f} by",
        f"from {first:.0f} per 100,000 among first births to {last:.0f} among fifth",
        "the five rates are {:.0f}, {:.0f}, {:.0f}, {:.0f} and {:.0f}".format(*by_order),
        f"an SRR of {srr.ratio:.2f}",
        f"The limits are {srr.lower:.2f} and {srr.upper:.2f}",
        f"Up to {widest[-2:]}, the difference grows",
        f"at least {TOO_FEW} events, and a 95% interval no wider than {WIDEST:.0%} of the rate",
        f"({twenties.upper:.1f} − {twenties.lower:.1f}) ÷ {twenties.rate:.1f} × 100 = "
        f"{(twenties.upper - twenties.lower) / twenties.rate:.0%}",
        f"had {smrs['observed'][0]:.0f} cases, and an adjusted rate of {teens.rate:.1f} "
        f"with limits of {teens.lower:.0f} and {teens.upper:.0f}",
        f"10 deaths among 1,000 people are {ten.rate:.0f} per 1,000",
        f"an interval from {ten.lower:.2f} to {ten.upper:.2f}",
        f"gives it a weight of {fifth.weight:.3f}",
        f"None of the {fifth.at_risk:.0f} babies",
        f"{teens.rate:.1f} for mothers under 20, and {twenties.rate:.1f} for mothers aged 20-24",
        f"anywhere from {teens.lower:.0f} to {teens.upper:.0f}",
        f"although {smrs['observed'][0]:.0f} cases lie behind it",
        f"only about {4 * dobson_coverage(young, michigan):.0f} simulated studies out of 4",
        f"the gamma limits are {twenties.lower:.1f} and {twenties.upper:.1f}",
        f"rounds to {harbour:.2f}, but it is just under {np.ceil(harbour):.0f}",
        f"Occupation A had {job.observed:.0f} deaths, where {job.expected:.0f} were expected",
        f"the smokers' rate is {smokers.ratio:.2f} times",
        f"an interval from {smokers.lower:.2f} to {smokers.upper:.2f}",
        f"raises the rate by about {round(smokers.ratio - 1, 1):.0%}",
        f"| {UNRELIABLE} events or more |",
        f"| {TOO_FEW} to {UNRELIABLE - 1} events |",
        f"CDC has long done so under {UNRELIABLE}",
        f"| fewer than {TOO_FEW} events |",
    ]


def unit_09():
    paper, ends = keys.paper("09-capstone"), keys.tables("09-capstone")["two_years"]
    computing, writing = (sum(q.points for q in part) for part in (paper.questions, paper.written))
    change = rs.rate_ratio(ends, "esp2013", by="year", against=1974).loc[1]
    adjusted = rs.direct_rate(ends, "esp2013", by="year")["rate"]
    first, last = rs.crude_rate(ends, "year")["rate"]
    girls = rs.load("denmark_mortality").query("sex == 'Female' and age in ['<1', '1-4', '5-9']")
    before = girls.query("2002 <= year <= 2011").groupby("age", as_index=False)
    smr = rs.smr(girls.query("year == 2012"), before[["events", "at_risk"]].sum()).iloc[0]
    return [
        f"The checked questions have {computing:g} points",
        f"**{paper.pass_mark:g} counts as mastery**",
        f"The writing has {writing:g} more",
        f"Under {paper.pass_mark:g}, it makes you a retake",
        f"In 2012, {smr.observed:.0f} ",
        f"where about {smr.expected:.0f} would have died",
        f"That is {smr.smr:.2f} times as many",
        f"anywhere from {smr.lower:.2f} to {smr.upper:.2f}",
        f"it was {first:.0f} per 100,000 a year in 1974 and {last:.0f} in 2012",
        "would have gone from {:,.0f} to {:,.0f}".format(*adjusted),
        f"a fall of {1 - change.ratio:.0%}",
        f"only from {1 - change.upper:.0%} to {1 - change.lower:.0%}",
    ]
