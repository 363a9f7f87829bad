"""The phrases of unit 11 that hold numbers."""

from statistics import NormalDist

import ratestd_helpers as rs
from ratestd_helpers.authoring import TOO_FEW
from ratestd_helpers.authoring.ranking import INNER, MOST_WITHHELD, OUTER
from ratestd_helpers.figures.weighting import Weighting
from ratestd_helpers.keys.league_tables import CHILDREN, HOSPITALS
from ratestd_helpers.keys.warm_ups import league_tables as key
from ratestd_helpers.rates.funnels import LEVELS

PREMISES = [
    "Add three of them to 1",
    "is 1.20. The 95% interval runs from 0.90 to 1.60",
    "the ratio is above 1",
    "the interval holds 1",
    "In 2019, at ages 15 and over",
    "The lowest rate has rank 1.",
    "Chance alone makes it about 1.",
    "typically lies from 1.",
    "as if it were 0.",
    "the first year of COVID-19",
    "deaths at ages 15 and over",
    "states, at ages 15 and over",
]


def ordinal(rank):
    ending = "th" if 10 < rank < 14 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank:.0f}{ending}"


def computed():
    states = rs.load("us_states_2019_2020")
    before, after = (states[states["year"] == year] for year in (2019, 2020))
    lesson = [*_ranks(before, after), *_counties(), *_funnels(before, after), *_withheld(before)]
    return [*_warm_up(), *lesson]


def _warm_up():
    return [
        "of {:,} young people and {:,} old people".format(*key.CITY_PEOPLE),
        f"had {key.CITY_DEATHS} deaths",
        "ages are {} and {} ".format(*key.CITY_RATES),
        f"had {key.REGION_DEATHS} deaths in one year among its {key.REGION_CHILDREN:,} children",
    ]


def _ranks(before, after):
    def league(table, standard="us2000"):
        found = rs.league_table(table, standard, by="state", ages="15+", replays=1)
        return found.set_index("state")

    first = league(before)
    alaska, arizona, florida, georgia = (
        first.loc[name] for name in ("Alaska", "Arizona", "Florida", "Georgia")
    )
    young, old, later = (
        ordinal(league(*each)["rank"]["Alaska"])
        for each in [(before, "segi1960"), (before, "esp2013"), (after,)]
    )
    weights = rs.worksheet(before.query("state == 'Alaska'"), "us2000", ages="15+")["weight"]
    pair = before.query("state in ['Alaska', 'Rhode Island']")
    pair = pair[~pair["age"].isin(["<1", *CHILDREN])]
    mix = Weighting(pair, "us2000", list(pair["age"].tail(5)), "age", "state", 1)
    none_old, all_old = (
        mix.at(share)["Alaska"] - mix.at(share)["Rhode Island"] for share in (0, 1)
    )
    assert none_old > 0
    return [
        f"crude rate was {alaska.crude:.0f} per 100,000, against Arizona's {arizona.crude:,.0f}",
        f"Adjusted, they were {alaska.rate:.0f} and {arizona.rate:.0f}",
        f"Ours has {len(first)} ",
        f"Florida comes {ordinal(florida.crude_rank)}",
        f"Florida climbs to {ordinal(florida['rank'])}",
        f"Georgia drops from {ordinal(georgia.crude_rank)} to {ordinal(georgia['rank'])}",
        f"Alaska comes {ordinal(alaska['rank'])}, just ahead of {first.index[int(alaska['rank'])]}",
        f"{weights.tail(5).sum():.0%} of the people",
        f"The lines cross at {none_old / (none_old - all_old):.1%}",
        f"few old people, and on it Alaska comes {young}",
        f"has many, and on it Alaska comes {old}",
        f"has done this {rs.league_table.__kwdefaults__['replays']:,} times",
        f"climbed from {ordinal(alaska['rank'])} to {later}",
        f"it rose from {alaska.rate:.0f} to {league(after)['rate']['Alaska']:.0f}",
    ]


def _counties():
    table = rs.load("five_counties")
    nation = table.query("county == 'Nation'").drop(columns="county")
    found = rs.funnel(
        table.query("county != 'Nation'"), nation, by="county", overdispersion=True, winsorize=0
    )
    ash, _, cedar, _, oak = found.itertuples()
    expected, wobble, tau = round(ash.expected), round(ash.expected**0.5), round(ash.tau, 2)
    chance = wobble / expected
    both = (chance**2 + tau**2) ** 0.5
    scores = [f"{z:g}".replace("-", "−") for z in found["z"][:4]]
    return [
        f"| inner | expected ± {INNER} standard errors |",
        f"| outer | expected ± {OUTER} standard errors | about {max(LEVELS.values()):.1%} |",
        "need {:.2f} and {:.2f} standard errors".format(
            *(NormalDist().inv_cdf((1 + level) / 2) for level in LEVELS.values())
        ),
        f"Ash expects {expected} deaths, so its standard error is {wobble}",
        f"type sqrt({expected}) for Ash's standard error",
        f"({expected} − {OUTER} × {wobble}) ÷ {expected} = {1 - OUTER * chance:.2f}",
        f"({expected} + {OUTER} × {wobble}) ÷ {expected} = {1 + OUTER * chance:.2f}",
        f"shows {HOSPITALS} hospitals",
        f"({ash.observed:.0f} − {expected}) ÷ {wobble} = {ash.z:g}",
        "z-scores of {}, {}, {} and {}.".format(*scores),
        f"Oak had {oak.observed:,.0f} deaths, where {oak.expected:,.0f} were expected",
        f"For the counties it comes to {tau}",
        f"expected deaths: {wobble} ÷ {expected} = {chance:.2f}",
        f"{chance:.2f} × {chance:.2f} + {tau} × {tau} = {both**2:.4f}",
        f"whose square root is {both:.3f}",
        f"1 + {OUTER} × {both:.3f} = {1 + OUTER * both:.2f}",
        f"Cedar's standard error is {cedar.expected**-0.5:.2f}",
        f"and the true spread is {tau}",
    ]


def _funnels(before, after):
    def funnel(table, **options):
        return rs.funnel(table, "pooled", by="state", ages="15+", **options).set_index("state")

    def outside(found):
        return found["position"].str.endswith("99.8%").sum()

    plain, wide = funnel(before), funnel(before, overdispersion=True)
    deaths, nebraska = plain["observed"], funnel(after).loc["Nebraska"]
    assert (plain["position"]["Ohio"], wide["position"]["Ohio"]) == ("above 99.8%", "within")
    untoned = funnel(before, overdispersion=True, winsorize=0)
    assert not outside(untoned)
    return [
        f"Hawaii had {deaths['Hawaii']:,.0f} deaths and Rhode Island {deaths['Rhode Island']:,.0f}",
        f"and {outside(plain)} are there",
        f"dispersion is {untoned['phi'].iloc[0]:.0f}",
        f"dispersion down to {wide['phi'].iloc[0]:.0f}",
        f"Only {['no', 'one', 'two', 'three'][outside(wide)]} states lie outside the widened",
        f"Ohio has an SMR of {plain['smr']['Ohio']:.2f}",
        f"Nebraska had {nebraska.observed:,.0f} ",
        f"where {nebraska.expected:,.0f} were expected",
    ]


def _withheld(before):
    blanks = before[before["events"].isna()]
    assert set(blanks["age"]) == {"1-4", "5-9", "10-14"}
    alaska = before.query("state == 'Alaska'")
    bounds = (rs.direct_rate(alaska.fillna(n), "us2000")["rate"][0] for n in (0, MOST_WITHHELD))
    return [
        "adjusted rate are {:.1f} and {:.1f}".format(*bounds),
        f"when it is under {TOO_FEW}",
        f"left {len(blanks)} blanks, in {blanks['state'].nunique()} states",
        f"hides a count from 0 to {MOST_WITHHELD}",
    ]
