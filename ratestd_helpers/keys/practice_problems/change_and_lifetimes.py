"""Practice on decomposition, trends, excess deaths, cumulative risk and years of life lost."""

import pandas as pd

from ... import figures
from ...authoring import Draws, Study, lifetimes, over_time, skills
from ...formats.html import Html
from ...marking import Question
from .problems import ANSWER, ID, Problem, Skills


def _two_years(draws: Draws) -> pd.DataFrame:
    """Invent a county in two years. Whole hundredths and whole rates keep the working short."""
    year = draws.between(1995, 2005)
    old = draws.between(10, 22)
    young_rate = draws.between(3, 6)
    old_rate = draws.between(40, 60)
    earlier = (year, old, young_rate, old_rate)
    later = (
        year + 20,
        old + draws.one_of([-4, 4, 6, 8, 10, 12]),
        young_rate + draws.one_of([-2, -1, 1]),
        old_rate + draws.one_of([-14, -12, -10, -8, -6, 6, 8]),
    )
    rows = []
    for when, share, *rates in (earlier, later):
        thousands = draws.between(4, 5)  # of people in each hundredth
        for age, hundredths, rate in zip(["0-64", "65+"], [100 - share, share], rates, strict=True):
            rows.append((when, age, 1000 * thousands * hundredths, thousands * hundredths * rate))
    return pd.DataFrame(rows, columns=["year", "age", "at_risk", "events"])


def _by_year(table: pd.DataFrame, **headings: str) -> Html:
    title = "One county in two years (invented numbers)"
    return figures.table(table, title, "age", "year", 1000, standard=None, **headings)


def _decomposition(draws: Draws) -> Problem:
    table = _two_years(draws)
    ageing = over_time.ageing_part(table, 1000)
    risk = over_time.risk_part(table, 1000)
    hints = [
        "Each part is a change, times the mean of the other thing, added up across the rows.",
        "For ageing, multiply each row's change in share by its mean rate. For the rate part, "
        "multiply its change in rate by its mean share.",
    ]
    asks = {"my_ageing_part": ageing.total, "my_risk_part": risk.total}
    return Problem(
        _by_year(table, share="Share", rate="Deaths per 1,000"),
        "Split the change in the crude death rate into its ageing part and its rate part. "
        "Give two decimals, and a minus sign for a part that lowers the rate.",
        Question(ID, skills.DECOMPOSITION, 1, asks, hints, f"{ageing.working}\n{risk.working}"),
        "my_ageing_part = ...  # Ageing part: deaths per 1,000\n"
        "my_risk_part = ...  # Rate part: deaths per 1,000",
    )


def _annual_change(draws: Draws) -> Problem:
    year = draws.between(1995, 2008)
    years = draws.between(5, 15)
    first = draws.between(120, 900)
    last = round(first * draws.one_of([*range(55, 86), *range(118, 150)]) / 100)
    kind, working = over_time.annual_change(first, last, years)
    hints = [
        "Divide the later rate by the earlier one, and count the yearly steps between them.",
        "Raise the ratio to the power of 1 divided by the steps. Take away 1, and turn it into "
        "per cent.",
    ]
    return Problem(
        None,
        f"(Invented numbers.) An adjusted rate was {first} per 100,000 in {year}, and {last} in "
        f"{year + years}. Find its annual per cent change, with two decimals.",
        Question(ID, skills.ANNUAL_CHANGE, 1, {ANSWER: kind}, hints, working),
        f"{ANSWER} = ...  # per cent a year",
    )


def _excess_deaths(draws: Draws) -> Problem:
    table = _two_years(draws)
    (baseline, before), (year, after) = table.groupby("year")
    study = Study(after.assign(population="The county"), before)
    kind, working = over_time.excess(study)
    if abs(kind.key) < 10:  # so near 0 that a mistake could hide in it
        return _excess_deaths(draws)
    hints = [
        f"Expected deaths are the people of {year} times the rates of {baseline}, added up.",
        "Take the expected deaths from the observed ones. The result can be negative.",
    ]
    return Problem(
        _by_year(table, at_risk="People", events="Deaths", rate="Per 1,000"),
        f"Find the excess deaths of {year}, with the rates of {baseline} as the baseline.",
        Question(
            ID, skills.EXCESS, 1, {ANSWER: kind}, hints, f"{study.worked_expected()}\n{working}"
        ),
        f"{ANSWER} = ...  # deaths",
    )


def _bands(draws: Draws, first: int) -> list[str]:
    """Draw three age bands that run from the age `first` to 74."""
    middle = draws.one_of([30, 35, 40])
    old = draws.one_of([55, 60])
    return [f"{first}-{middle - 1}", f"{middle}-{old - 1}", f"{old}-74"]


def _cumulative_risk(draws: Draws) -> Problem:
    cases = draws.each_between([(2, 9), (20, 60), (90, 220)])
    table = pd.DataFrame({"age": _bands(draws, 0), "at_risk": 10_000, "events": cases})
    added = lifetimes.cumulative_rate(table)
    risk, working = lifetimes.cumulative_risk(added.total, "my_cumulative_rate")
    hints = [
        "Multiply each rate by the years of age in its band, and add up.",
        f"With that total as a decimal, the risk is 1 − {lifetimes.E} ^ (−total).",
    ]
    asks = {"my_cumulative_rate": added.total, "my_cumulative_risk": risk}
    title = "New cases of a disease (invented numbers)"
    return Problem(
        figures.table(table, title, by=None, per=100, rate="Yearly rate per 100"),
        "Find the cumulative rate and the cumulative risk before age 75, with one decimal.",
        Question(ID, skills.CUMULATIVE, 1, asks, hints, f"{added.working}\n{working}"),
        "my_cumulative_rate = ...  # Cumulative rate: per cent\n"
        "my_cumulative_risk = ...  # Cumulative risk: per cent",
    )


def _years_lost(draws: Draws) -> Problem:
    deaths = draws.each_between([(2, 20), (8, 40), (20, 90), (40, 200)])
    table = pd.DataFrame({"age": [*_bands(draws, 15), "75+"], "at_risk": 10_000, "events": deaths})
    lost = lifetimes.years_lost(table)
    hints = [
        "Find the middle of each band. A band runs up to the birthday after its last age.",
        "Multiply each band's deaths by the years from its middle to the limit. Deaths past the "
        "limit add nothing.",
    ]
    return Problem(
        figures.table(table, "Deaths from one cause (invented numbers)", by=None, events="Deaths"),
        "Find the years of life lost before age 75.",
        Question(ID, skills.YEARS_LOST, 1, {ANSWER: lost.total}, hints, lost.working),
        f"{ANSWER} = ...  # years",
    )


SKILLS: Skills = {
    "decomposition": (_decomposition, [skills.DECOMPOSITION]),
    "annual change": (_annual_change, [skills.ANNUAL_CHANGE]),
    "excess deaths": (_excess_deaths, [skills.EXCESS]),
    "cumulative risk": (_cumulative_risk, [skills.CUMULATIVE]),
    "years of life lost": (_years_lost, [skills.YEARS_LOST]),
}
