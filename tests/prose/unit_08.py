"""The phrases of unit 08 that hold numbers. Each must occur there exactly once."""

import numpy as np
import pandas as pd
from prose.phrases import CITIES, GENERAL, JOBS, US
from scipy.special import ndtri

import ratestd_helpers as rs
from ratestd_helpers.keys.small_numbers.lesson import TOWN
from ratestd_helpers.rates.notes import TOO_FEW, UNRELIABLE, WIDEST

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = [
    "a village of 300 people, a town of 3,000 and a city of 300,000",
    "each has 10 deaths per 1,000",
    "It expects only 3 deaths",
    "The city expects 3,000",
    "2 cases among 20 people, or 10 per 100",
    "A count of 9 has a standard error of 3,",
    "A count of 900 has one of 30,",
    "4 cases of a rare cancer among 2,000,000 people",
    "400 first falls among 2,000 people",
    "40 heart attacks among 20,000 office workers",
    "about 95 in 100 include the true rate",
    "each of 40 simulated years",
    "A district of 4,000 people had 7 deaths",
    "within it 95 times in 100",
    "10 to 20 events and 100 people in each stratum",
    "**10 events in all**",
    "Pool the birth orders from 3 upward",
    "Does it include 1?",
    "use $O + 1$ in place",
    "For a difference, ask whether it includes 0",
    "A narrow interval around 1",
    "Its true SMR is above 1, probably between 1.2 and 1.6",
    "Its true SMR is probably 1",
    "Its true SMR could be 1, or as high as 2",
    "the ratio is clearly above 1",
    "since their ratio is 1",
    "2,000 younger workers and 500 older ones, and 13 died",
    "are 0.002 and 0.012 per person",
    "8,000 people had 36 new cases of a disease during 3 years",
    "is 2 per 1,000 among the young, and 40 per 1,000 among the old",
    "85% are young",
    "25 deaths, where 13 were expected",
    "you may type ^3",
    "A withheld count is not 0",
    "Ask whether it includes 1",
    "÷ rate × 100",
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


def by_hand(job):
    """The phrases of the town's worksheet, and of Byar's limits for Occupation A."""
    z = ndtri(0.975)
    weight, deaths, people = TOWN["0-39"]
    rate = sum(w * d / p for w, d, p in TOWN.values())
    byar = rs.smr(JOBS, GENERAL, by="population", ci="byar").loc[0]
    seen = int(job.observed)

    def bracket(count, sign):
        return f"{count:.0f} × (1 − {1 / (9 * count):.4f} {sign} {z / (3 * count**0.5):.4f})³"

    return [
        f"{weight}² × {deaths} ÷ {people}² = {weight**2} × {deaths} ÷ {people**2} = "
        f"{weight**2 * deaths / people**2}",
        f"{people * 1000:,} becomes {people}",
        f"had {seen} deaths, so the fractions",
        f"1 ÷ (9 × {seen}) = {1 / (9 * seen):.4f}",
        f"{z:.2f} ÷ (3 × √{seen}) = {z / (3 * seen**0.5):.4f}",
        f"more exactly, {z:.2f}",
        f"± {z:.2f} ×",
        f"adjusted rate is {rate:.1f} per 1,000",
        f"{bracket(job.observed, '−')} = {byar.lower * byar.expected:.1f}",
        f"{bracket(job.observed + 1, '+')} = {byar.upper * byar.expected:.1f}",
        f"that count are {job.lower * job.expected:.2f} and {job.upper * job.expected:.2f}",
    ]


def computed():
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
    by_order = rs.direct_rate(births, "pooled", "maternal_age", "birth_order")
    srr = rs.rate_ratio(CITIES, US, by="population", against="Alaska").loc[0]
    equal = rs.rate_ratio(JOBS, GENERAL, by="population", against="Occupation B").loc[0]
    districts = rs.load("five_districts", "Harbour", "Old Town")
    harbour = rs.rate_ratio(districts, "esp2013", by="population", against="Old Town")["lower"][0]
    assert (by_order["rate"].between(*by_order.iloc[-1][["lower", "upper"]])).all()
    return [
        *by_hand(job),
        f"is {teens.rate:.1f}, and its gamma limits are {teens.lower:.0f} and {teens.upper:.0f}",
        f"Tiwari's and Dobson's, give upper limits of {tiwari:.0f} and {dobson:.0f}",
        f"ratio of {equal.ratio:.2f} the limits {equal.lower:.2f} and {equal.upper:.2f}",
        f"from {first:.0f} per 100,000 among first births to {last:.0f} among fifth",
        "the five rates are {:.0f}, {:.0f}, {:.0f}, {:.0f} and {:.0f}".format(*by_order["rate"]),
        f"an SRR of {srr.ratio:.2f}",
        f"SRR's limits are {srr.lower:.2f} and {srr.upper:.2f}",
        f"at least {TOO_FEW} events, and a 95% interval no wider than {WIDEST:.0%} of the rate",
        f"had {smrs['observed'][0]:.0f} cases, and an adjusted rate of {teens.rate:.1f} "
        f"with limits of {teens.lower:.0f} and {teens.upper:.0f}",
        f"10 deaths among 1,000 people are {ten.rate:.0f} per 1,000",
        f"an interval from {ten.lower:.2f} to {ten.upper:.2f}",
        f"that stratum a weight of {fifth.weight:.3f}",
        f"None of the {fifth.at_risk:.0f} babies",
        f"{teens.rate:.1f} for mothers under 20, and {twenties.rate:.1f} for mothers aged 20-24",
        f"although {smrs['observed'][0]:.0f} cases lie behind it",
        f"only about {4 * dobson_coverage(young, michigan):.0f} simulated studies out of 4",
        f"rounds to {harbour:.2f}, but it is just under {np.ceil(harbour):.0f}",
        f"Occupation A had {job.observed:.0f} deaths, where {job.expected:.0f} were expected",
        f"the smokers' rate is {smokers.ratio:.2f} times",
        f"an interval from {smokers.lower:.2f} to {smokers.upper:.2f}",
        f"raises the rate by about {round(smokers.ratio - 1, 1):.0%}",
        f"| {UNRELIABLE} or more |",
        f"| {TOO_FEW} to {UNRELIABLE - 1} |",
        f"| fewer than {TOO_FEW} |",
    ]
