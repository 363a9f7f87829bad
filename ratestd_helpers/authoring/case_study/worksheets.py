"""A case study's three worksheets: one for each group's direct rate, and one for the SMR."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...rates.columns import Floats
from ..rounding import each_rounded, places_for, text
from .case import MOST_PLACES, Case

FIRST = "first"
SECOND = "second"
REFERENCE = "reference"


@dataclass(frozen=True)
class Worksheet:
    """Counts times rates on a base, row by row, with every number as it is printed."""

    name: str  # with which its answers' names begin
    ages: Sequence[str]
    counts: Floats
    rates: Floats
    per: int

    @property
    def products(self) -> Floats:
        exact = self.counts * self.rates / self.per
        return each_rounded(exact, min(MOST_PLACES, max(1, places_for(exact.sum(), 4))))

    @property
    def total(self) -> float:
        return float(self.products.sum())

    @property
    def gaps(self) -> dict[str, int]:
        """The row of each blank, by its answer's name. The second sheet gives the least help."""
        rows = [int(row) for row in np.flatnonzero(self.products)]
        if self.name != SECOND:
            rows = rows[-2:] if len(rows) > 2 else rows[-1:]
        return {f"{self.name}_row_{row + 1}": row for row in rows}

    def product(self, row: int) -> float:
        return float(self.counts[row] * self.rates[row] / self.per)

    def row_sum(self, row: int, as_printed: bool = False) -> str:
        """The arithmetic of one row. Its result has more decimals than the sheet, unless told."""
        result = self.products[row] if as_printed else self.product(row)
        factors = f"{text(self.counts[row])} × {text(self.rates[row], MOST_PLACES)} ÷ {self.per:,}"
        return f"{factors} = {text(result, places_for(result, 4) + 1)}"

    def total_sum(self) -> str:
        terms = " + ".join(text(each, MOST_PLACES) for each in self.products)
        return f"{terms} = {text(self.total, MOST_PLACES)}"


def sheet_of(case: Case, name: str) -> Worksheet:
    """The worksheet that is called FIRST, SECOND or REFERENCE."""
    first, second = case.comparison.pair
    if name == REFERENCE:
        return Worksheet(name, case.ages, first.sizes, np.array(case.reference_rates), case.per)
    group = {FIRST: first, SECOND: second}[name]
    return Worksheet(name, case.ages, group.standard, case.printed_rates(group), case.per)


def worksheet(case: Case, name: str) -> pd.DataFrame:
    """The "first", "second" or "reference" worksheet with its gaps, for `rs.figures.products`."""
    sheet = sheet_of(case, name)
    products = sheet.products
    products[list(sheet.gaps.values())] = np.nan
    columns = {
        case.at_risk_word.capitalize() if name == REFERENCE else "Standard": sheet.counts,
        f"Rate per {case.per:,}": sheet.rates,
        f"Expected {case.events_word}": products,
    }
    return pd.DataFrame(columns, index=pd.Index(case.ages, name="Age"))
