"""The library against the exact values of the results printed in the texts."""

from functools import cache

import pandas as pd
import pytest
from support import POST_TEST, values

import ratestd_helpers as rs
from ratestd_helpers import keys

# For each table: its stratum column, and the name of its standard among its own rows.
TABLES = {
    "arizona_alaska_1960": ("age", None),
    "typhoid_communities": ("race", "Standard (pooled)"),
    "georgia_chd": ("age", "Standard (pooled)"),
    "posttest_communities": ("age", "Standard (pooled)"),
    "michigan_down_syndrome": ("birth_order", "Michigan"),
    "fruit_stand": ("fruit", "Fruit stand"),
}
LATER = (
    "miami_alaska_us_1970",
    "evans_county_bp",
    "occupations_ab",
    "textile_workers",
    "england_1951",
)
ROWS = values("published")


def with_whole_counts(table, strata):
    """The counts that the printed rates imply. The pooled rows are the sum of the others."""
    table = table.assign(events=(table["at_risk"] * table["rate"]).round())
    pooled = table["population"] == "Standard (pooled)"
    sums = table[~pooled].groupby(strata)["events"].sum()
    return table.assign(events=table["events"].mask(pooled, table[strata].map(sums)))


def each_group(name):
    strata, own_standard = TABLES[name]
    table = rs.load(name)
    standard = rs.load(name, own_standard) if own_standard else "us_1960_standard_million"
    counted = with_whole_counts(table, strata)
    sheet = rs.worksheet(table, standard, strata, "population")
    found = {}

    def add(result, column, *quantities):
        for row in result.to_dict("records"):
            for quantity in quantities:
                found[quantity.format(group=row["population"], stratum=row.get(strata))] = row[
                    column
                ]

    sizes = table.groupby("population", as_index=False)["at_risk"].sum()
    add(sizes, "at_risk", "{group}: population", "{group}: live births", "{group}: pieces")
    crude = rs.crude_rate(table, "population", per=1)
    add(crude, "rate", "{group}: crude rate", "{group}: mean price")
    events = crude.merge(sizes).eval("events = rate * at_risk")
    add(
        events,
        "events",
        "{group}: deaths (checked against sum of rate x population)",
        "{group}: bill",
    )
    add(
        rs.crude_rate(counted, "population", 1),
        "rate",
        "{group}: crude rate (from implied whole counts)",
    )
    add(
        rs.direct_rate(table, standard, strata, "population", 1),
        "rate",
        "{group}: directly standardized rate",
    )
    add(sheet, "rate", "{group}: death rate rescaled, {stratum}", "{group}: death rate, {stratum}")
    add(sheet, "rate", "{group}: rate, {stratum} (blank in Table Ib)")
    add(sheet, "rate", "{group}: attack rate, {stratum}, as copied into the key")
    add(sheet, "standard", "Standard million, {stratum}")
    for events in ("deaths in the standard million", "deaths", "cases", "cases, birth order"):
        add(sheet, "expected", f"{{group}}: expected {events}, {{stratum}}")
    totals = sheet.groupby("population", as_index=False)["expected"].sum()
    add(totals, "expected", "{group}: total expected deaths", "{group}: total expected cases")
    specific = rs.crude_rate(counted, ["population", strata], 1)
    add(specific, "rate", "{group}: attack rate (from implied whole counts), {stratum}")
    add(specific, "rate", "{group}: rate, birth order {stratum} (nearest whole count is 1 case)")
    add(
        specific.query("population == 'Standard (pooled)'"),
        "rate",
        "Pooled standard: rate (from implied whole counts), {stratum}",
    )
    pooled = rs.worksheet(
        table.query("population != 'Standard (pooled)'"), "pooled", strata, "population"
    )
    add(pooled, "standard", "Pooled standard, {stratum}")
    found["Pooled standard, size"] = pooled["standard"].sum() / pooled["population"].nunique()
    found["Number of expected-death cells"] = len(sheet)
    return found


def by_group(table, strata):
    """The totals, crude rates and specific rates that the later texts print for every group."""
    counted, found = table.dropna(subset="events"), {}
    for row in rs.specific_rates(counted, strata, "population", 1).to_dict("records"):
        group, stratum = row["population"], " / ".join(row[name] for name in strata)
        found |= {f"{group}: {word}, {stratum}": row["rate"] for word in ("death rate", "risk")}
    sums = counted.groupby("population").sum(numeric_only=True)
    for group, rate in rs.crude_rate(counted, "population", 1).set_index("population").rate.items():
        people = sums["persons" if "persons" in sums else "at_risk"][group]
        found |= {f"{group}: {word}": people for word in ("population", "persons")}
        found |= {f"{group}: {word}": sums["events"][group] for word in ("deaths", "cases")}
        found |= {f"{group}: crude {word}": rate for word in ("rate", "risk")}
    return found


def later(name):
    table = rs.load(name)
    strata = [column for column in ("age", "dbp", "period") if column in table]
    found = by_group(table, strata)
    last = table["population"] == table["population"].iloc[-1]
    groups, outside = table[~last], table[last]

    def add(quantity, result, column):
        for row in result.to_dict("records"):
            stratum = " / ".join(str(row.get(each)) for each in strata)
            found[quantity.format(group=row.get("population"), stratum=stratum)] = row[column]

    smrs = rs.smr(groups, outside, strata, "population")
    add("{group}: SMR", smrs, "smr")
    add("{group}: expected deaths", smrs, "expected")
    if outside["at_risk"].notna().all():
        rates = rs.direct_rate(groups, outside, strata, "population", 1)
        add("{group}: directly standardized rate", rates, "rate")
        add(
            "{group}: directly standardized rate, as numerator of the ratio to the US",
            rates,
            "rate",
        )
        add("{group}: risk standardized for age and baseline pressure", rates, "rate")
        indirect = rs.indirect_rate(groups, outside, strata, "population", 1)
        add("{group}: indirectly standardized rate", indirect, "rate")
        against = {"by": "population", "against": outside["population"].iloc[0]}
        first, second, _ = rs.rate_ratio(table, outside, strata, **against)["ratio"]
    if name == "miami_alaska_us_1970":
        against = {"by": "population", "against": "Alaska"}
        size = rs.worksheet(groups[:5], outside)["standard"].sum()
        found |= {
            f"US population, as divisor in the formula for {g}": size for g in smrs.population
        }
        found["0.00134 rescaled"] = rs.specific_rates(outside.drop(columns="events"), per=1).rate[0]
        ratio, gap = "Standardized rate ratio, ", "Standardized rate difference, Miami minus Alaska"
        found[f"{ratio}Miami / Alaska"] = rs.rate_ratio(groups, outside, **against).ratio[0]
        found[gap] = rs.rate_difference(groups, outside, per=1, **against).difference[0]
        found[f"{ratio}Miami / US (the same printed figure, relabelled)"] = first
        found[f"{ratio}Alaska / US (as labelled)"] = second
    elif name == "evans_county_bp":
        pooled = rs.specific_rates(groups, strata)
        add("Pooled standard, {stratum}", pooled, "at_risk")
        add("Pooled standard: cases, {stratum}", pooled, "events")
    elif name == "occupations_ab":
        found["Standardized rate ratio, either occupation / standard"] = first
        found["Excess over the standard"] = second - 1
    elif name == "textile_workers":
        sheet = rs.expected_events(groups, outside, strata)
        add("Expected deaths, {stratum}", sheet, "expected")
        words = {
            "observed": "Observed deaths",
            "at_risk": "Person-years",
            "expected": "Expected deaths",
        }
        for age, rows in [*sheet.groupby("age"), ("all ages", sheet)]:
            found |= {f"{word}, {age}, both periods": rows[c].sum() for c, word in words.items()}
        found["SMR"], found["Excess over the reference"] = smrs["smr"][0], smrs["smr"][0] - 1
    elif name == "england_1951":
        farms, who = groups[:5], "Agricultural workers: "
        national = rs.direct_rate(outside, farms, per=1)["rate"][0]
        printed = rs.crude_rate(farms.drop(columns="events"), per=1)["rate"][0]
        found[f"{who}crude rate rebuilt from the printed stratum rates"] = printed
        found[f"{who}persons, 20-24, as copied into the example"] = farms["persons"][0]
        found["National rates on the agricultural age structure"] = national
        found["Agricultural crude rate / adjusted national rate"] = (
            found[f"{who}crude rate"] / national
        )
    return found


@cache
def computed(name):
    found = each_group(name) if name in TABLES else later(name) if name in LATER else {}
    if name == "arizona_alaska_1960":
        for row in rs.crude_rate(rs.load(f"{name}_crude"), "population", 1).itertuples():
            found[f"{row.population}: crude rate"] = row.rate
    elif name == "typhoid_communities":
        crude, direct = "Community {}: crude rate", "Community {}: directly standardized rate"
        found["Crude difference, Community 2 minus 1"] = (
            found[crude.format(2)] - found[crude.format(1)]
        )
        gap = found[direct.format(1)] - found[direct.format(2)]
        found["Standardized difference, Community 1 minus 2"] = gap
    elif name == "michigan_down_syndrome":
        count = keys.paper(POST_TEST).kinds["test_4b"].key
        found["Birth orders in which mothers under 20 have the higher rate"] = count
    elif name == "fruit_stand":
        apples = pd.DataFrame({"fruit": ["Mango", "Apple"], "at_risk": [0, 1]})
        price = rs.direct_rate(rs.load(name, "Supermarket"), apples, "fruit", per=1)["rate"][0]
        found["Supermarket: mean price with no weight on mangoes"] = price
    elif name.startswith("us_1960"):
        million = rs.standard_million("us_1960_population").set_index("age")["at_risk"]
        found |= {f"Standard million, {age}": count for age, count in million.items()}
        found |= {f"Share of population, {age}": count / 1e6 for age, count in million.items()}
        found["Population, all ages"] = rs.load("us_1960_population")["at_risk"].sum()
        found["Sum of the rounded shares"] = million.round().sum() / 1e6
        found["Sum of the standard million"] = million.sum()
    elif name == "three_subpopulations":
        sheet = rs.worksheet(rs.load(name), "pooled", "group").set_index("group")
        found |= {f"Weight, {group}": weight for group, weight in sheet["weight"].items()}
        found["Population"], found["Sum of weights"] = sheet[["standard", "weight"]].sum()
        found["Crude rate"] = rs.crude_rate(rs.load(name), per=1)["rate"][0]
        found["Deaths in a year, A"] = sheet["expected"]["A"]
        found["Deaths in a year, all groups"] = sheet["expected"].sum()
    elif name == "":
        questions = keys.paper(POST_TEST).questions
        found["Sum of the 20 point values"] = sum(question.points for question in questions)
        sparse = pd.DataFrame({"events": [2 + 2], "at_risk": [20]})
        found["Rate after 2 more cases, starting from 2 cases at 0.10"] = rs.crude_rate(
            sparse, per=1
        ).rate[0]
        towns = rs.rate_ratio(rs.load("three_towns"), "who2000", by="population", against="Ashby")
        found["Ratio of standardized rates when every stratum rate is 20 percent higher"] = (
            towns.ratio[1]
        )
    return found


def test_all_the_rows_for_these_tables_are_tried():
    assert len(ROWS) == 343


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id"])
def test_published_result(row):
    unit = row["printed_unit"].split()
    base = int(unit[1]) if unit[0] == "per" else 1
    base *= {"thousands": 1e-3, "percent": 100, "ratio x 100": 100}.get(row["printed_unit"], 1)
    found = computed(row["dataset"])
    result = found[row["quantity"].removesuffix(" (also in Table 4)")] * base
    assert result == pytest.approx(float(row["recomputed_value"]), rel=1e-9, abs=6e-10)
