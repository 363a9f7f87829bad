"""Putting a file of events and a file of people on the same years.

Dated events are counted by year. One date of a population stands for its year, and among several
the user must choose.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from ..sex_and_time import YEAR, parts_in_a_year, year_of, year_of_date, years_in
from ..words import folded, is_total
from . import dates, pairing, table_cells


@dataclass
class CommonYears:
    """Gives the events (`ours`) and the people (`theirs`) years in place of dates."""

    our_file: str
    their_file: str
    heading: str  # of the events
    is_a_list: bool  # of cases
    by: Sequence[str] | None
    years: float | None
    remarks: list[str]
    caution: str = ""  # for the note beside each result

    def dated(self, ours: pd.DataFrame, theirs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The events and the people, with years in place of dates where they are joined by year.

        Events of several years beside one population are refused, unless the user gave the years.
        """
        our_dates = dates.columns(ours)
        their_dates = dates.columns(theirs)
        if our_dates and their_dates and not self.is_a_list:
            periods = set(table_cells.distinct(ours[our_dates[0]]))
            if periods <= set(table_cells.distinct(theirs[their_dates[0]])):
                return ours, theirs  # each period has people of its own
        covered = years_in(self.heading)
        self.caution = dates.in_heading(self.heading)
        if their_dates and not _has_years(theirs.drop(columns=their_dates)):
            name = their_dates[0]
            theirs = dates.as_year(theirs, name, dates.one_a_year(theirs[name]))
        people_have_years = bool(their_dates) or _has_years(theirs)
        if our_dates:
            self.caution = dates.shortfall(ours[our_dates[0]], self.is_a_list, _years(theirs))
        if our_dates and not _has_years(ours.drop(columns=our_dates)):
            name = our_dates[0]
            if people_have_years or YEAR in map(folded, self.by or ()):
                years = dates.of_events(ours, our_dates, self.our_file)
                ours = self._by_year(ours, name, years)
                covered = 1
            else:
                covered = sum(
                    map(bool, map(year_of, table_cells.distinct(dates.years(ours[name]))))
                )
        if not self.caution and not theirs.attrs.get("is_person_time"):
            self.caution = _on_runs_of_years(ours, theirs)
        if their_dates:
            self._refuse_several_dates(ours, theirs)
        if (
            covered > 1
            and not self.years
            and not theirs.attrs.get("is_person_time")
            and not people_have_years
        ):
            raise NeedsOptions(
                f"The events in {self.our_file} run over {covered} years, and {self.their_file} "
                "has one population. Say how many years the events cover (years= in Python).",
                years=None if self.caution else covered,
            )
        return ours, theirs

    def _by_year(self, ours: pd.DataFrame, name: str, years: pd.Series) -> pd.DataFrame:
        """The events, with each date's year in its place."""
        self.remarks.append(f"The events were counted by the year of {name!r}.")
        undated = ~table_cells.where(years, lambda label: year_of(label) or is_total(label))
        if undated.any():
            shown = listed(map(repr, table_cells.distinct(years[undated])), most=3)
            self.remarks.append(f"Set aside {undated.sum():,} rows whose {name!r} is {shown}.")
            self.caution = f"{self.caution} Events with no readable date are left out.".lstrip()
        return table_cells.chosen(dates.as_year(ours, name, years), ~undated)

    def _refuse_several_dates(self, ours: pd.DataFrame, theirs: pd.DataFrame) -> None:
        """Refuse people who were counted on several days of a year that has events."""
        wanted = _years(ours)
        for name in (
            n for n in pairing.label_columns(theirs) if pairing.kind_of(theirs[n]) == YEAR
        ):
            labels = table_cells.distinct(theirs[name])
            if several := [x for x in labels if year_of_date(x) in wanted - {"", year_of(x)}]:
                raise RatestdError(
                    f"{self.their_file} has several populations for one year: "
                    f"{listed(several, most=4)}. Keep the one nearest the middle of each year, "
                    "with --where or in a layout."
                )


def is_yearly(column: pd.Series) -> bool:
    """Whether a column holds whole years, and not months or quarters."""
    if pairing.kind_of(column) != YEAR:
        return False
    return not parts_in_a_year(column.name, table_cells.distinct(column)[:400])


def _on_runs_of_years(ours: pd.DataFrame, theirs: pd.DataFrame) -> str:
    """A caution for events of a period such as 2019-2021, whose people are not of that period."""
    # 2019-20 may be one financial year.
    runs = {x for x in _years(ours) if years_in(x) > 2 or (years_in(x) == 2 and len(x) > 7)}
    if not runs or runs & _years(theirs):
        return ""
    return (
        f"The events are of {listed(sorted(runs), most=3)}. If the people are one year's, the rate "
        "is too high: give the number of years with --years (years= in Python)."
    )


def _has_years(table: pd.DataFrame) -> bool:
    return any(is_yearly(table[name]) for name in pairing.label_columns(table))


def _years(table: pd.DataFrame) -> set[str]:
    yearly = [name for name in pairing.label_columns(table) if is_yearly(table[name])]
    return {year_of(label) for name in yearly for label in table_cells.distinct(table[name])}
