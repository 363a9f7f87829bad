"""The arithmetic of a comparison, right and by hand, for the keys to draw on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cached_property

import numpy as np
import pandas as pd

from ..rates import crude_rate, direct_rate, specific_rates, worksheet
from ..rates.columns import Floats, as_list, spelled

HARMLESS = 0.005  # how far early rounding may move a rate, as a share of it


def rounded(value: float, places: int) -> float:
    """Round as people do. Python's own round sends halves to the even digit."""
    return float(Decimal(f"{value:.12g}").quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP))


def each_rounded(values: Iterable[float], places: int) -> Floats:
    return np.array([rounded(value, places) for value in values])


def text(value: float, places: int = 2) -> str:
    """A figure for a worked solution, without idle zeros."""
    shown = f"{rounded(value, places):,.{places}f}"
    return shown.rstrip("0").rstrip(".") if "." in shown else shown


@dataclass(frozen=True)
class Group:
    """One population's side of a worksheet, in the order of the strata."""

    name: str
    labels: list[str]
    sizes: Floats
    rates: Floats  # per person
    standard: Floats
    expected: Floats
    crude: float  # on the comparison's base, as is `adjusted`
    adjusted: float

    @property
    def events(self) -> Floats:
        return self.sizes * self.rates

    def row(self, label: str) -> int:
        return self.labels.index(label)


def from_whole_counts(group: Group) -> Floats:
    """Printed rates are rounded, and some readers rebuild them from whole cases."""
    return each_rounded(group.events, 0) / group.sizes


def as_printed(group: Group) -> Floats:
    """Rates from counts are shown to five decimals, and a reader works from those."""
    return each_rounded(group.rates, 5)


@dataclass(frozen=True)
class Comparison:
    """Two populations on one standard. Every right value comes from the library."""

    table: pd.DataFrame
    standard: pd.DataFrame | str
    strata: str | list[str] = "age"
    per: int = 1000
    events: str = "deaths"
    rebuilt: Callable[[Group], Floats] | None = None  # another sound reading of the printed rates

    @cached_property
    def groups(self) -> list[Group]:
        sheet = worksheet(self.table, self.standard, self.strata, "population")
        crude = crude_rate(self.table, "population", self.per)
        adjusted = direct_rate(self.table, self.standard, self.strata, "population", self.per)
        strata = as_list(self.strata)
        return [
            Group(
                name=str(name),
                labels=spelled(rows[strata]),
                sizes=rows["at_risk"].to_numpy(float),
                rates=rows["rate"].to_numpy(float),
                standard=rows["standard"].to_numpy(float),
                expected=rows["expected"].to_numpy(float),
                crude=float(crude["rate"][number]),
                adjusted=float(adjusted["rate"][number]),
            )
            for number, (name, rows) in enumerate(sheet.groupby("population", sort=False))
        ]

    @cached_property
    def standard_rates(self) -> Floats | None:
        """The standard's own rates, where the table prints them to tempt the reader."""
        if isinstance(self.standard, str) or "rate" not in self.standard:
            return None
        own = specific_rates(self.standard, self.strata, per=1)
        rates = own["rate"].set_axis(spelled(own[as_list(self.strata)]))[self.groups[0].labels]
        return None if rates.isna().any() else rates.to_numpy(float)

    def other(self, group: Group) -> Group:
        return next(each for each in self.groups if each is not group)

    def columns(self, group: Group) -> list[Floats]:
        """The expected events by each sound route."""
        rebuilt = [self.rebuilt(group) * group.standard] if self.rebuilt else []
        return [group.expected, *rebuilt]

    def totals(self, group: Group) -> list[float]:
        """What the expected events add up to, with the cells rounded as people round them."""
        return [
            float(each_rounded(column, places).sum())
            for column in self.columns(group)
            for places in (9, 2, 1, 0)
        ]

    def adjusted_routes(self, group: Group) -> list[float]:
        size = group.standard.sum()
        totals = [rounded(total, places) for total in self.totals(group) for places in (9, 1, 0)]
        return [
            *(total / size * self.per for total in totals),
            *self._on_sound_weights(group, group.standard),
        ]

    def crude_routes(self, group: Group) -> list[float]:
        size = group.sizes.sum()
        return [
            *(each_rounded(group.events, p).sum() / size * self.per for p in (0, 1)),
            *self._on_sound_weights(group, group.sizes),
        ]

    def on_rounded_weights(self, group: Group, counts: Floats, places: int) -> float:
        return float(each_rounded(counts / counts.sum(), places) @ group.rates) * self.per

    def _on_sound_weights(self, group: Group, counts: Floats) -> list[float]:
        """Weights with three decimals always pass, and with two where that does little harm."""
        exact, *fine, coarse = (self.on_rounded_weights(group, counts, p) for p in (12, 4, 3, 2))
        return [*fine, coarse] if abs(coarse - exact) <= HARMLESS * exact else fine

    def worked_cell(self, group: Group, label: str) -> str:
        row = group.row(label)
        product = f"{text(group.standard[row], 0)} × {text(group.rates[row], 5)}"
        return f"{group.name}, {label}: {product} = {text(group.expected[row], 3)}."

    def worked_total(self, group: Group) -> str:
        terms = " + ".join(text(cell, 3) for cell in group.expected)
        return f"{group.name}, total: {terms} = {text(group.expected.sum(), 3)}."

    def worked_column(self, group: Group) -> str:
        cells = [self.worked_cell(group, label) for label in group.labels]
        return "\n".join([*cells, self.worked_total(group)])

    def worked_rate(self, group: Group) -> str:
        return (
            f"{group.name}: {text(group.expected.sum(), 3)} ÷ {text(group.standard.sum(), 0)} "
            f"× {self.per:,} = {group.adjusted:.2f} per {self.per:,}."
        )

    def worked_crude(self, group: Group) -> str:
        size = group.sizes.sum()
        terms = " + ".join(
            f"{text(part / size, 4)} × {text(rate * self.per)}"
            for part, rate in zip(group.sizes, group.rates, strict=True)
        )
        return f"{group.name}: {terms} = {group.crude:.2f}."
