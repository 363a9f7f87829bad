"""Two groups on a few age bands: the numbers and words that a generated unit is made from."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...rates.columns import Floats
from ..comparison import Comparison, Group
from ..rounding import each_rounded, places_for

FORMAT = 1  # A unit that was made stays as it is. Other ids, names or keys need a new number.
MOST_PLACES = 3  # that a worksheet prints


@dataclass(frozen=True)
class Case:
    """What `ratestd new-unit` kept of a table. `authoring.add_case` puts it into a notebook."""

    groups: Sequence[str]  # The first is on top in the ratio, and has the SMR.
    ages: Sequence[str]
    events: Sequence[Sequence[int]]  # a row for each group
    at_risk: Sequence[Sequence[int]]
    standard_counts: Sequence[int]
    reference_rates: Sequence[float]  # on the base, as the SMR's worksheet prints them
    per: int
    standard_name: str  # as in a sentence: "the European Standard Population of 2013"
    reference_name: str
    events_word: str = "deaths"
    at_risk_word: str = "people"
    unit: str = ""  # where feedback sends a student to reread

    @property
    def fingerprint(self) -> str:
        """A digest of all that the unit's text depends on."""
        labels = [list(self.groups), list(self.ages)]
        counts = [*self.events, *self.at_risk, self.standard_counts, self.reference_rates]
        numbers = [[float(each) for each in row] for row in [*counts, [self.per]]]
        return hashlib.sha256(json.dumps([labels, numbers]).encode()).hexdigest()[:10]

    @property
    def rate_unit(self) -> str:
        """Such as "deaths per 100,000"."""
        return f"{self.events_word} per {self.per:,}"

    @property
    def table(self) -> pd.DataFrame:
        """A row for each group and age band."""
        rows = [
            (group, *row)
            for group, events, at_risk in zip(self.groups, self.events, self.at_risk, strict=True)
            for row in zip(self.ages, events, at_risk, strict=True)
        ]
        return pd.DataFrame(rows, columns=["population", "age", "events", "at_risk"])

    @property
    def standard(self) -> pd.DataFrame:
        """The standard's count in each age band."""
        return pd.DataFrame({"age": self.ages, "at_risk": self.standard_counts})

    @property
    def reference(self) -> pd.DataFrame:
        """The reference's rate per person in each age band."""
        return pd.DataFrame({"age": self.ages, "rate": np.array(self.reference_rates) / self.per})

    @cached_property
    def comparison(self) -> Comparison:
        """The two groups on the standard. Work from the printed rates counts as right."""
        return Comparison(
            self.table,
            self.standard,
            per=self.per,
            events=self.events_word,
            rebuilt=lambda group: self.printed_rates(group) / self.per,
        )

    def printed_rates(self, group: Group) -> Floats:
        """A group's age-specific rates on the base, as the worksheets print them."""
        rates = np.array(self.events) / np.array(self.at_risk) * self.per
        return each_rounded(group.rates * self.per, places_to_print(rates))


def places_to_print(column: Floats) -> int:
    """The decimals for a column, so that rounding costs its smallest and largest number little."""
    known = column[column > 0]
    return min(MOST_PLACES, max(1, places_for(known.min()), places_for(known.max(), 4)))
