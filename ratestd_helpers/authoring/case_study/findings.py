"""What is true of a case. Its keys and its text both take their facts from here."""

import math
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np

from ...data.ages import read_band
from ...rates import rate_ratio
from ..comparison import Group
from ..indirect import Study
from ..rounding import places_for, rounded, text
from .case import Case

NEAR_ONE = 0.02  # A ratio this close to 1 shows no gap.
OLD = 65


class Change(Enum):
    """What adjusting did to the ratio of two rates, as an option words it."""

    LITTLE = "It left the ratio about where it was"
    REVERSED = "It reversed the order of the two groups"
    NARROWED = "It narrowed the gap, and kept the order"
    WIDENED = "It widened the gap, and kept the order"
    CLOSED = "It closed the gap almost entirely"
    OPENED = "It opened a gap between two like rates"


def small_move(crude: float, adjusted: float) -> float:
    """The share by which a ratio may move and be little changed. No case lies at its edge."""
    return 0.1 if 0.035 < abs(adjusted / crude - 1) < 0.065 else 0.05


def change_between(crude: float, adjusted: float, little: float) -> Change:
    """What happened between a crude ratio and an adjusted one."""
    if abs(adjusted - crude) < little * crude:
        return Change.LITTLE
    if abs(adjusted - 1) < NEAR_ONE:
        return Change.CLOSED
    if abs(crude - 1) < NEAR_ONE:
        return Change.OPENED
    if (crude - 1) * (adjusted - 1) < 0:
        return Change.REVERSED
    return Change.WIDENED if abs(adjusted - 1) > abs(crude - 1) else Change.NARROWED


def shown(value: float, digits: int = 4) -> str:
    """A rate or a count, for a sentence."""
    return text(value, max(1, places_for(value, digits)))


def shown_ratio(value: float, places: int = 2) -> str:
    places = max(places, places_for(value, 2))
    return f"{rounded(value, places):,.{places}f}"


def places_for_limits(lower: float, upper: float) -> int:
    """The decimals that tell each limit of a ratio from 1, and from the other limit."""
    nearest = min(abs(lower - 1), abs(upper - 1), (upper - lower) / 2)
    return max(places_for(lower, 2), min(4, max(2, places_for(nearest, 1))))


@dataclass(frozen=True)
class Findings:
    """The results of a case."""

    case: Case

    @property
    def first(self) -> Group:
        return self.case.comparison.pair[0]

    @property
    def second(self) -> Group:
        return self.case.comparison.pair[1]

    @property
    def crude_ratio(self) -> float:
        return self.first.crude / self.second.crude

    @property
    def ratio(self) -> float:
        return self.first.adjusted / self.second.adjusted

    @property
    def little(self) -> float:
        return small_move(self.crude_ratio, self.ratio)

    @property
    def change(self) -> Change:
        return change_between(self.crude_ratio, self.ratio, self.little)

    @cached_property
    def error_factor(self) -> float:
        """What the ratio is divided and multiplied by for its 95% limits, as it is printed."""
        case = self.case
        found = rate_ratio(
            case.table, case.standard, by="population", ci="lognormal", against=self.second.name
        ).iloc[0]
        exact = float(found["upper"] / found["ratio"])
        return rounded(exact, max(2, places_for(exact - 1)))

    @property
    def limits(self) -> tuple[float, float]:
        return self.ratio / self.error_factor, self.ratio * self.error_factor

    @property
    def includes_one(self) -> bool:
        return self.limits[0] <= 1 <= self.limits[1]

    @property
    def limit_places(self) -> int:
        return places_for_limits(*self.limits)

    @property
    def interval(self) -> str:
        return " to ".join(shown_ratio(limit, self.limit_places) for limit in self.limits)

    def ages_higher(self, group: Group) -> list[str]:
        """The bands in which this group's printed rate is above the other's."""
        own = self.case.printed_rates(group)
        other = self.case.printed_rates(self.case.comparison.other(group))
        return [age for age, higher in zip(self.case.ages, own > other, strict=True) if higher]

    @cached_property
    def first_old_row(self) -> int:
        """Where the older bands begin: as near to 65 as the bands allow."""
        starts = [band.first if (band := read_band(age)) else math.inf for age in self.case.ages]
        return 1 + int(np.argmin([abs(start - OLD) for start in starts[1:]]))

    def old_share(self, group: Group) -> float:
        return float(group.sizes[self.first_old_row :].sum() / group.sizes.sum())

    @cached_property
    def study(self) -> Study:
        """The first group against the reference."""
        table = self.case.table
        return Study(table[table["population"] == self.first.name], self.case.reference)
