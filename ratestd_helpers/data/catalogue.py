"""The shipped data sets, their credits, and the functions that load them."""

from functools import cache
from pathlib import Path

import pandas as pd

from ..errors import RatestdError, suggest

KLEINBAUM = (
    "D. G. Kleinbaum and A. Kleinbaum, Adjusted Rates: The Direct Rate (UMAP Unit 330, 1979)"
)
SCHOENBACH = "V. J. Schoenbach, Understanding the Fundamentals of Epidemiology, ch. 6"
GREENBERG = f"R. Greenberg's appendix to {SCHOENBACH}"
MIETTINEN = "O. S. Miettinen, Theoretical Epidemiology, Appendix 4, after Schilling (1973)"
NOTE = "The unsigned note Crude and standardized measures are just weighted averages"
OURS = "Invented for this course"
DENMARK = "Own calculations based on data from Statistics Denmark, from the R package Epi"
DOLL = "Doll and Hill (1966), as tabulated by Breslow (1985), from the R package boot"
FLEISS = (
    "J. L. Fleiss, Statistical Methods for Rates and Proportions (1981), p. 249, "
    "as quoted in the R package epitools"
)
WONDER = "CDC, National Center for Health Statistics, through CDC WONDER"
USCS = "United States Cancer Statistics (CDC and NCI), through CDC WONDER"
PHE = "Public Health England, Technical Briefing 20 (Open Government Licence), from OpenIntro"
NHEFS = (
    "NCHS, NHANES I Epidemiologic Follow-up Study, "
    "as extracted in M. A. Hernán and J. M. Robins, Causal Inference: What If"
)

STANDARDS = {
    "us2000": ("US standard population of 2000", "US Census Bureau P25-1130, from NCI SEER"),
    "us1940": ("US standard million of 1940", "NCHS (Curtin and Klein, 1995)"),
    "who2000": ("WHO world standard for 2000-2025", "WHO, in SEER's single years, from popEpi"),
    "segi1960": ("Segi's world standard", "Segi (1960), from the R package popEpi"),
    "esp1976": ("European standard population of 1976", "From the R package popEpi"),
    "esp2013": ("European standard population of 2013", "Eurostat, from PHStatsMethods"),
    "canada1991": ("Canada's population of 1991", "Statistics Canada"),
}

CATALOGUE = {
    "arizona_alaska_1960": ("Death rates by age in two states, 1960", KLEINBAUM),
    "arizona_alaska_1960_crude": ("Deaths and residents of the two states, 1960", KLEINBAUM),
    "us_1960_population": ("The UMAP unit's US population of 1960, by age", KLEINBAUM),
    "us_1960_standard_million": ("That population, scaled to a million", KLEINBAUM),
    "young_old_crossing": ("Invented death rates that cross", KLEINBAUM),
    "typhoid_communities": ("Typhoid attack rates by race in two communities", KLEINBAUM),
    "typhoid_communities_what_if": ("The typhoid rates, with one altered", KLEINBAUM),
    "georgia_chd": ("Coronary heart disease by age in farmers and nonfarmers", KLEINBAUM),
    "posttest_communities": ("Invented death rates by age in two communities", KLEINBAUM),
    "michigan_down_syndrome": ("Down syndrome by birth order, Michigan, 1950-1964", KLEINBAUM),
    "fruit_stand": ("Prices of two baskets of fruit; rate is dollars a piece", SCHOENBACH),
    "miami_alaska_us_1970": ("Deaths of white females by age, 1970", SCHOENBACH),
    "evans_county_bp": ("Raised blood pressure by weight, age and first reading", SCHOENBACH),
    "occupations_ab": ("Invented deaths by age in two occupations", SCHOENBACH),
    "textile_workers": ("Invented deaths and person-years by age and period", GREENBERG),
    "england_1951": ("Deaths and person-years of male farm workers, 1949-1953", MIETTINEN),
    "three_subpopulations": ("Invented death rates in three parts of a population", NOTE),
    "two_towns": ("Deaths by age in two towns, and their region's population", OURS),
    "two_counties": ("Hip fractures by age in two counties, and two standards", OURS),
    "two_hospitals": ("Deaths after surgery by age and urgency in two hospitals", OURS),
    "three_towns": ("Deaths by age: one town's rates are 1.2 times another's, one's flat", OURS),
    "two_provinces": ("Deaths by age in two provinces, and their nation's population", OURS),
    "shipyard": ("Person-years by age in a shipyard, and deaths in two references", OURS),
    "five_districts": ("Cases by age in five districts, one count of them missing", OURS),
    "one_valley": ("Deaths by age in one valley, twenty years apart", OURS),
    "two_causes": ("Deaths by age from heart disease and from injuries in one county", OURS),
    "five_counties": ("Deaths by age in five counties, and in their nation", OURS),
    "denmark_mortality": ("Deaths and person-years by sex, year and age, 1974-2012", DENMARK),
    "british_doctors": ("Coronary deaths and person-years of male doctors, by smoking", DOLL),
    "michigan_down_syndrome_counts": ("The Michigan births and cases, unrounded", FLEISS),
    "us_mortality_1999_2023": ("US deaths and residents by year and age", WONDER),
    "us_states_2019_2020": ("Deaths and residents by state, year and age, some withheld", WONDER),
    "us_cancer_incidence_1999_2016": ("New cancers in the US by year, sex and age", USCS),
    "england_delta_cases_2021": ("Deaths among cases of COVID-19, by vaccination and age", PHE),
    "us_covid_deaths_by_vaccination": (
        "Weekly deaths from COVID-19 by vaccination and age, April 2021 to March 2022",
        "CDC, data set 3rge-nu2a",
    ),
    "nhefs": ("One row for each of 1,629 smokers: quitting, weight gain and death", NHEFS),
    **STANDARDS,
}
_NUMBERS = ("at_risk", "events", "rate", "persons", "years", "year", "week")
_ONE_ROW_A_PERSON = ("nhefs",)  # in which every column is a number


def datasets() -> pd.DataFrame:
    """List the data sets and standards that come with the library.

    Returns
    -------
    pandas.DataFrame
        One row a data set: `name` (to give to `rs.load`), `content` and `credit`.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> print(rs.datasets().set_index("name").loc["us2000", "content"])
    US standard population of 2000
    """
    rows = [(name, *entry) for name, entry in CATALOGUE.items()]
    return pd.DataFrame(rows, columns=["name", "content", "credit"])


def example_file(name: str) -> Path:
    """Return the path of a shipped, untidy file on which to try `rs.read_table`.

    Parameters
    ----------
    name : str
        The name of the file. There is one, "denmark_deaths.csv": Danish deaths and person-years by
        sex, year and age.

    Returns
    -------
    pathlib.Path
        Where the file is in the installed library. Copy it before you change it.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.example_file("denmark_deaths.csv").name
    'denmark_deaths.csv'
    """
    files = {path.name: path for path in (Path(__file__).parent / "untidy").iterdir()}
    if name not in files:
        raise RatestdError(f"There is no example file called {name!r}. {suggest(name, files)}")
    return files[name]


@cache
def _read(name: str) -> pd.DataFrame:
    (path,) = Path(__file__).parent.glob(f"*/{name}.csv")
    # Labels are read as text: birth order "1" sits beside "5+".
    table = pd.read_csv(path, dtype=str, encoding="utf-8")
    figures = table.columns if name in _ONE_ROW_A_PERSON else table.columns.intersection(_NUMBERS)
    for column in figures:
        table[column] = pd.to_numeric(table[column])
    return table


def load(name: str, *populations: str) -> pd.DataFrame:
    """Return a fresh copy of a data set or standard that comes with the library.

    Parameters
    ----------
    name : str
        The name of the data set. `rs.datasets()` lists them.
    *populations : str
        Labels in the data set's `population` column, to keep only those rows, in the data set's own
        order. With none, all rows are kept.

    Returns
    -------
    pandas.DataFrame
        Most data sets have `population`, stratum columns such as `age`, `at_risk`, `events` and
        `rate` (per person), with NaN where the source gives no figure. A standard has `age` and
        `at_risk`. The source is credited in `.attrs["credit"]`.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> alaska = rs.load("miami_alaska_us_1970", "Alaska")
    >>> alaska[["population", "age", "at_risk", "events"]].head(2)
      population    age  at_risk  events
    0     Alaska    <15    37164      59
    1     Alaska  15-24    20036      18
    >>> rs.load("canada1991").attrs["credit"]
    'Statistics Canada'
    """
    if not isinstance(name, str) or name not in CATALOGUE:
        raise RatestdError(f"There is no data set called {name!r}. {suggest(name, CATALOGUE)}")
    _, credit = CATALOGUE[name]
    table = _read(name).copy()
    if populations and "population" not in table:
        raise RatestdError(f"{name} has no column of populations. Load all of it, by name alone.")
    known = list(table["population"].unique()) if populations else []
    for population in populations:
        if population not in known:
            raise RatestdError(
                f"{name} has no population called {population!r}. {suggest(population, known)}"
            )
    if populations:
        table = table[table["population"].isin(populations)].reset_index(drop=True)
    table.attrs["credit"] = credit
    return table
