"""Tables and sums that the phrases of several units use."""

import ratestd_helpers as rs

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
