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
OTHERS = ("us_1960_population", "us_1960_standard_million", "three_subpopulations", "")
ROWS = [row for row in values("published") if row["dataset"] in (*TABLES, *OTHERS)]
ROWS = [row for row in ROWS if row["dataset"] or row["id"].startswith("k")]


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


@cache
def computed(name):
    found = each_group(name) if name in TABLES else {}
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
    return found


def test_all_the_rows_for_these_tables_are_tried():
    assert len(ROWS) == 206


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id"])
def test_published_result(row):
    unit = row["printed_unit"].split()
    base = int(unit[1]) if unit[0] == "per" else 1
    result = computed(row["dataset"])[row["quantity"]] * base
    assert result == pytest.approx(float(row["recomputed_value"]), rel=1e-9, abs=6e-10)
