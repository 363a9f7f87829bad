"""The invented places that several kinds of problem are set in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ... import figures
from ...authoring import Draws, Floats
from ...formats.html import Html
from .problems import TITLE, grid

AGES = ["0-39", "40-64", "65+"]
TWO_AGES = ["0-64", "65+"]
TOWNS = ["Alder", "Beech", "Hazel", "Larch", "Maple", "Rowan", "Willow"]


@dataclass(frozen=True)
class Town:
    """A town and its nation, by age. Their rates are per person, and differ in every row."""

    people: Floats
    rates: Floats
    nation: Floats
    national_rates: Floats

    @classmethod
    def drawn(cls, draws: Draws) -> "Town":
        people = 100.0 * np.array(draws.each_between([(30, 90), (20, 60), (8, 40)]))
        nation = 10_000.0 * np.array(draws.each_between([(45, 60), (25, 35), (11, 20)]))
        rates = np.array(draws.each_between([(2, 3), (6, 9), (35, 60)]))
        gaps = [gap * draws.one_of([-1, 1]) for gap in (1, 2, draws.between(5, 12))]
        return cls(people, rates / 1000, nation, (rates + gaps) / 1000)

    def table(self, outside: str, *, own_rates: bool = True, its_rates: bool = True) -> Html:
        """Its table, in which the nation is called `outside`."""
        columns = {"Town's people": self.people}
        if own_rates:
            columns["Town's rate"] = self.rates
        columns[f"{outside}'s people"] = self.nation
        if its_rates:
            columns[f"{outside}'s rate"] = self.national_rates
        return grid("People, and deaths per person in one year", "Age", AGES, columns)


def two_towns(draws: Draws) -> list[str]:
    """Draw the names of two towns."""
    return draws.shuffled(TOWNS)[:2]


def side_by_side(table: pd.DataFrame, standard: pd.DataFrame | str | None = None) -> Html:
    """Show the people and the rates of the groups in a table."""
    return figures.table(table, TITLE, standard=standard, at_risk="People", rate="Rate per person")
