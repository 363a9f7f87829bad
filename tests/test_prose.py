"""Every number in the units' prose and figure titles is computed here, or is a stated premise."""

import re

import pandas as pd
import pytest
from support import notebook

import ratestd_helpers as rs
from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS
from ratestd_helpers.rates.notes import TOO_FEW, UNRELIABLE

# Links, code, formulas, numbering, points, bases, years and age groups are not results.
NO_RESULT = re.compile(
    r"\]\(.*?\)|`[^`]*`|\$\$.*?\$\$|### .*|^\d\. |\(\d+ points.*?\)|\d+ minutes|95%"
    r"|([Uu]nits?|Rule|Part|Community|order) \d+|per [\d,]*\d|\b(19|20)\d\d(s|\b)|\b\d+-\d+\b|\d+\+"
    r"|\b[A-Z]\d\b|\$n_\d\$"
    r"|\b(under|under-|from|over|at|aged|turns) ?(1|15|20|25|30|40|50|55|65|85)s?\b(?![-.,]\d)",
    re.MULTILINE,
)

# Numbers that a sentence supposes, or plain arithmetic on those, which no table holds.
PREMISES = {
    "00-start-here": "1 5 8,000 360",
    "01-when-to-adjust": "50 550",
    "02-direct-rate": "",
    "03-interpreting": "",
    "04-other-confounders": "5 3",
    "05-post-test": "1 2",
    "06-choosing-a-standard": "0 1 1.47 47 0.80 20 0.60 0.90 1.50 400",
    "07-indirect-method": "1 100 1.30 1.3 130 30 0.7 2",
    "08-small-numbers": "300 3,000 300,000 3 2 9 900 30 4 2,000,000 400 2,000 40 20,000 95 100 0 1 "
    "1,000 4,000 7",
    "09-capstone": "0",
}


def shown(places, *values):
    return {f"{value:,.{places}f}" for value in values}


def crude(table, per=1000):
    return list(rs.crude_rate(table, "population", per)["rate"])


def direct(table, standard, strata="age", per=1000):
    return list(rs.direct_rate(table, standard, strata, "population", per)["rate"])


def share(table, ages):
    return 100 * table["at_risk"][table["age"].isin(ages)].sum() / table["at_risk"].sum()


OLD = ["65-74", "75-84", "85+"]
STATES, MILLION = rs.load("arizona_alaska_1960"), rs.load("us_1960_standard_million")
TOTALS = rs.load("arizona_alaska_1960_crude")
ARIZONA, ALASKA = (rs.load("arizona_alaska_1960", name) for name in ("Arizona", "Alaska"))
CITIES = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
US = rs.load("miami_alaska_us_1970", "US")
JOBS = rs.load("occupations_ab", "Occupation A", "Occupation B")
GENERAL = rs.load("occupations_ab", "Standard")


def unit_00():
    fruit, parts = rs.load("fruit_stand"), rs.load("three_subpopulations")
    stand, price = fruit[:2], crude(fruit, 1)[0]
    deaths, first = parts["at_risk"] * parts["rate"], parts["rate"][0]
    even = direct(fruit, stand.assign(at_risk=5), "fruit", 1)[0]
    return [
        shown(0, *deaths, *parts["at_risk"][:2], parts["at_risk"].sum(), *stand["at_risk"]),
        shown(0, *(first * base for base in (100, 1000, 100_000)), parts["rate"][2] * 1000),
        shown(2, first, price, price * stand["at_risk"].sum(), even, *fruit["rate"][2:]),
        shown(1, *rs.worksheet(stand, "pooled", "fruit")["weight"]),
    ]


def unit_01():
    higher = (ALASKA["rate"] > ARIZONA["rate"]).sum()
    return [shown(1, share(ARIZONA, OLD), share(ALASKA, OLD)), shown(0, len(ALASKA), higher)]


def unit_02():
    nation, infants = rs.load("us_1960_population")["at_risk"], ARIZONA["rate"][0]
    return [
        shown(2, *crude(TOTALS), crude(STATES)[0]),
        shown(0, nation[0], nation.sum(), rs.standard_million("us_1960_population").at_risk[8]),
        shown(4, infants),
        shown(1, infants * 1000, *crude(rs.load("two_towns", "Seaview", "Millbrook"))),
        {f"{TOTALS[name][1]:.0f}" for name in ("events", "at_risk")},
    ]


def unit_03():
    adjusted, (deaths, people) = direct(STATES, MILLION)[1], TOTALS.loc[1, ["events", "at_risk"]]
    counties = rs.load("two_counties", "Lake County", "Ridge County")
    world = rs.load("two_counties").query("population.str.contains('orld')")
    guesses = (deaths, adjusted * people / 1000, adjusted * 1000)
    return [
        shown(2, adjusted, crude(TOTALS)[1], *crude(counties), direct(counties, world)[1]),
        shown(0, round(people, -3), people / 1000, deaths, share(MILLION, OLD)),
        shown(0, *(round(guess, -2) for guess in guesses)),
    ]


def unit_04():
    typhoid = rs.load("typhoid_communities", "Community 1", "Community 2")
    georgia = rs.load("georgia_chd", "Nonfarmers", "Farmers")
    cases = (typhoid["at_risk"] * typhoid["rate"])[::2]
    counted = georgia.assign(events=(georgia["at_risk"] * georgia["rate"]).round())
    return [
        shown(0, *typhoid["at_risk"], *cases, TOO_FEW),
        shown(1, *crude(rs.load("two_hospitals"), 100), *crude(counted, 100)),
    ]


def unit_05():
    paper = keys.paper("05-post-test")
    return [shown(0, sum(question.points for question in paper.questions), paper.pass_mark)]


def unit_06():
    evans, strata = rs.load("evans_county_bp", "Light", "Heavy"), ["age", "dbp"]
    towns, heavy = rs.load("three_towns"), evans["at_risk"][6:]
    ashby, brook, _ = direct(towns, rs.load("two_provinces", "Nation"))
    leads = [direct(CITIES, name) for name in ("us1940", "who2000", "us2000", "esp2013")]
    leads = [100 * (miami / alaska - 1) for miami, alaska in leads]
    pairs = [crude(CITIES), direct(CITIES, "precision")]
    pairs += [crude(evans)[::-1], direct(evans, "pooled", strata)[::-1]]
    return [
        shown(2, *direct(US, "us1940"), *direct(US, "us2000"), *crude(CITIES), *crude(US)),
        shown(2, *(top / bottom for top, bottom in pairs)),
        shown(1, ashby, brook / ashby, *crude(evans, 100)),
        shown(0, share(US, ["<15", "15-24"]), share(US, ["65+"]), CITIES["at_risk"].iloc[-1]),
        shown(0, min(leads), max(leads), heavy.min(), heavy.max()),
    ]


def unit_07():
    miami, alaska = rs.smr(CITIES, US, by="population").itertuples()
    indirect = rs.indirect_rate(CITIES, US, by="population", per=1000)["rate"][0]
    farms = rs.load("england_1951", "Agricultural workers")
    expected = direct(rs.load("england_1951", "National"), farms)
    cohort = rs.load("textile_workers", "Textile workers")["events"].sum()
    yard = keys.paper("07-indirect-method").kinds["yard_to_nation"].key
    yard *= rs.expected_events(
        *(rs.load("shipyard", n) for n in ("Shipyard", "Nation"))
    ).expected.sum()
    return [
        shown(0, miami.observed, alaska.observed, CITIES["at_risk"][5:].sum(), cohort, yard),
        shown(0, 100 * miami.smr, 100 - 100 * miami.smr, *GENERAL[["events", "at_risk"]].sum()),
        shown(0, JOBS["events"][2:].sum()),
        shown(2, *crude(CITIES), *crude(US), *direct(CITIES, US), crude(US)[0] - indirect),
        shown(2, *crude(farms), *expected),
    ]


def unit_08():
    births = rs.load("michigan_down_syndrome_counts")
    young = births.query("maternal_age in ['<20', '20-24']")
    michigan = births.groupby("birth_order", as_index=False)[["events", "at_risk"]].sum()
    options = (young, michigan, "birth_order", "maternal_age")
    rates, smrs, last = rs.direct_rate(*options), rs.smr(*options), rs.worksheet(*options).loc[4]
    ten = rs.crude_rate(pd.DataFrame({"events": [10], "at_risk": [1000]}), per=1000).loc[0]
    doctors = rs.rate_ratio(
        rs.load("british_doctors"), "pooled", by="population", against="Non-smokers"
    )
    job = rs.smr(JOBS, GENERAL, by="population").loc[0]
    return [
        shown(
            2,
            ten["lower"],
            ten["upper"],
            *smrs["smr"],
            *doctors.loc[1, ["ratio", "lower", "upper"]],
        ),
        shown(3, last["weight"]),
        shown(1, *rates["rate"]),
        shown(0, last["at_risk"], *rates.loc[0, ["lower", "upper"]], smrs["observed"][0]),
        shown(0, job["observed"], job["expected"], TOO_FEW, UNRELIABLE),
    ]


def unit_09():
    paper, ends = keys.paper("09-capstone"), keys.tables("09-capstone")["two_years"]
    points = [sum(each.points for each in part) for part in (paper.questions, paper.written)]
    ratio = rs.rate_ratio(ends, "esp2013", by="year", against=1974).loc[
        1, ["ratio", "lower", "upper"]
    ]
    rates = [*rs.crude_rate(ends, "year").rate, *rs.direct_rate(ends, "esp2013", by="year").rate]
    return [shown(0, *points, paper.pass_mark, ends["age"].nunique(), *rates, *(100 - 100 * ratio))]


def quoted(unit):
    texts = []
    for cell in notebook("source", unit).cells:
        if cell.cell_type == "markdown":
            texts.append(cell.source)
        elif "rs.figures" in cell.source:
            texts += re.findall(r'"([A-Z][^"]* [^"]*)"', cell.source)
    return set(re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", NO_RESULT.sub("", "\n".join(texts))))


@pytest.mark.parametrize("unit", UNITS)
def test_the_numbers_in_the_prose_are_the_librarys(unit):
    computed = set().union(*globals()[f"unit_{unit[:2]}"]())
    assert quoted(unit) == computed | set(PREMISES[unit].split())
