"""The phrases of unit 10 that hold numbers."""

import math

import ratestd_helpers as rs
from ratestd_helpers.authoring import over_time
from ratestd_helpers.keys.warm_ups import rates_over_time as key

US = rs.load("us_mortality_1999_2023")

PREMISES = [
    "the last year before COVID-19",
    "Then came COVID-19",
    "certified as COVID-19",
    "By custom we stop at 75",
    "Divide it by 100",
    "A cumulative rate of 50% becomes 0.50",
    "all women under 75",
    "a cancer by 75 at these rates",
    "dying of a cancer by 75",
    "risk of cancer before 75",
    "an age limit, often 75",
    "from the 15th birthday to the 35th, so its middle is 25",
    "years of life before 75",
    "raised from 75 to 85",
    "people under 75",
]


def minus(value, places):
    return f"{value:.{places}f}".replace("-", "−")


def in_year(year):
    return US[US["year"] == year]


def ageing_and_rates():
    ends = US.query("year in [1999, 2019]")
    first, last = rs.crude_rate(ends, "year")["rate"]
    parts = rs.decompose(ends, by="year", against=1999).iloc[1]
    wide = rs.specific_rates(over_time.widened(ends, ["0-64", "65+"]), by="year")
    young = wide[wide["age"] == "0-64"]
    shares = (young["at_risk"].to_numpy() / ends.groupby("year")["at_risk"].sum()).round(3)
    (before, after), (one, other) = shares, young["rate"].round()
    mean = (one + other) / 2
    return [
        f"was {first:.1f} per 100,000",
        f"it was {last:.1f}. It had gone **up**, by {parts['difference']:.1f}",
        f"fell, by {before - after:.3f}, and that band's rates, {one:.0f} and {other:.0f}, have a "
        f"mean of {mean:.0f}",
        f"({after} − {before}) × ({one:.0f} + {other:.0f}) ÷ 2 = "
        + minus((after - before) * mean, 1),
        f"has {US['age'].nunique()} age bands",
        f"ageing part added {parts['composition']:.1f}",
        f"rate part took away {-parts['rates']:.1f}",
    ]


def crossing():
    ends = US.query("year in [1999, 2019]")
    rates = rs.specific_rates(ends, by="year").pivot(index="age", columns="year", values="rate")
    change = rates[2019] / rates[1999] - 1
    assert list(change.index[change > 0]) == ["25-29", "30-34", "35-39"]
    yield "rose in every band of the ages 25-39"
    before, after = rs.direct_rate(ends, "us2000", by="year", ages="0-64")["rate"]
    assert after < before
    yield "the crude rate under 65 rose"
    for age in ("10-14", "30-34", "50-54", "70-74"):
        row = "| {} | {:,.1f} | {:,.1f} | ".format(age, *rates.loc[age])
        yield row + f"{change[age]:+.0%} |".replace("-", "−")


def trend():
    rates = rs.direct_rate(US, "us2000", by="year").set_index("year")["rate"]
    first, last, years = rates[1999], rates[2019], 2019 - 1999
    fitted = rs.trend(US.query("year <= 2019"), "us2000")["apc"][0]
    return [
        *(f"| {year} | {rates[year]:.1f} |" for year in (1999, 2009, 2019)),
        f"a fall of {1 - last / first:.0%} in all",
        f"(({last:.1f} ÷ {first:.1f}) ^ (1 ÷ {years}) − 1) × 100 = "
        f"{minus(((last / first) ** (1 / years) - 1) * 100, 2)}% a year",
        f"falling by {-fitted:.2f}% a year",
        "interval is narrow and lies below 0",
    ]


def excess():
    def shrinks(year):
        each = [rs.excess_events(in_year(year), in_year(y))["excess"][0] for y in range(2010, 2020)]
        return 1 - sum(each) / len(each) / each[-1]

    oldest = US[US["age"] == "85+"].set_index("year")["at_risk"]
    return [
        f"there were {in_year(2020)['events'].sum():,} deaths",
        f"shrinks by {shrinks(2020):.0%}, and that of 2023 by {shrinks(2023):.0%}",
        f"drops by {1 - oldest[2021] / oldest[2020]:.0%} in one year",
    ]


def lifetimes():
    heart = rs.load("two_causes").query("cause == 'Heart disease'")
    terms = zip(heart["events"], (25, 45, 65), strict=False)
    lost = rs.years_lost(US, by="year").set_index("year")["years"]
    deaths = US.groupby("year")["events"].sum()
    return [
        "the band 0-39 lasts 40 years, from her birth to her 40th birthday",
        f"is the number {math.e:.3f}",
        f"(1 − e ^ (−0.50)) × 100 = {1 - math.exp(-0.5):.1%}",
        " + ".join(f"{count} × (75 − {middle})" for count, middle in terms)
        + f" = {rs.years_lost(heart)['years'][0]:,.0f} years",
        f"the deaths rose by {deaths[2021] / deaths[2019] - 1:.0%}, and the years lost by "
        f"{lost[2021] / lost[2019] - 1:.0%}",
    ]


def warm_up():
    return [
        f"had {key.TOWN_DEATHS} deaths last year",
        "has {} deaths per 1,000 among its young people, and {} ".format(*key.RESORT_RATES),
        f"The old are {key.RESORT_OLD:.0%} of its people, but only {key.NATION_OLD:.0%}",
        "has {:,} young workers and {:,} older ones".format(*key.PORT_WORKERS),
        f"and {key.PORT_DEATHS} of them died",
        "ages are {} and {} ".format(*key.NATION_RATES),
    ]


def computed():
    valley = rs.crude_rate(rs.load("one_valley"), "year", per=1000)["rate"]
    review = "rose from {:.1f} to {:.1f} per 1,000".format(*valley)
    lesson = [*ageing_and_rates(), *crossing(), *trend(), *excess(), *lifetimes(), review]
    return [*warm_up(), *lesson]
