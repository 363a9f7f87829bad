"""The arithmetic of the direct method on one table, exact and as it is done by hand."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ..errors import RatestdError, suggest
from ..rates import crude_rate, direct_rate, specific_rates, worksheet
from ..rates.columns import Floats, as_list, spelled
from ..rates.regular import Regular, regular
from .rounding import each_rounded, factor, rounded, text

HARMLESS = 0.005  # how far early rounding may move a rate, as a share of it


@dataclass(frozen=True)
class Group:
    """One group's side of a worksheet. `Comparison.group` gives it.

    Each array has one figure for each stratum.

    Parameters
    ----------
    name : str
        The group's label in the table.
    labels : list of str
        The strata.
    sizes, rates : array
        The group's people, and its rates per person.
    standard, expected : array
        The standard's counts, and the events that the group's rates would bring among them.
    crude, adjusted : float
        The group's rates, on the comparison's base.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> alaska = states.group("Alaska")
    >>> round(alaska.crude, 2), round(alaska.adjusted, 2)
    (5.81, 10.56)
    """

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
        """The position of a stratum."""
        if label not in self.labels:
            raise RatestdError(f"There is no stratum {label!r}. {suggest(label, self.labels)}")
        return self.labels.index(label)


def from_whole_counts(group: Group) -> Floats:
    """The rates as a reader gets them who first rounds the events to whole numbers.

    Parameters
    ----------
    group : Group
        One group of a comparison.

    Returns
    -------
    array
        The rates per person. Give this function to `Comparison` as `rebuilt`.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> alaska = states.group("Alaska")
    >>> round(float(authoring.from_whole_counts(alaska)[0]), 5)
    0.04309
    """
    return each_rounded(group.events, 0) / group.sizes


def as_printed(group: Group) -> Floats:
    """The rates to five decimals, as the tables of the course print them.

    Parameters
    ----------
    group : Group
        One group of a comparison.

    Returns
    -------
    array
        The rates per person. Give this function to `Comparison` as `rebuilt`.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> alaska = states.group("Alaska")
    >>> float(authoring.as_printed(alaska)[0])
    0.0431
    """
    return each_rounded(group.rates, 5)


@dataclass(frozen=True)
class Comparison:
    """A table's groups on one standard: the arithmetic of the direct method.

    The methods whose names begin with `worked_` give lines for a worked solution. Those that end
    in `_sum` or `_sums` give the same arithmetic bare, for an answer's `sums`.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with `at_risk`, and `events` or `rate`.
    standard : pandas.DataFrame or str
        A table with the strata and `at_risk`, a built-in name such as "us2000", or "pooled".
    strata : str or list of str, default "age"
        The stratum columns.
    per : int, default 1000
        The base of the rates.
    events : str, default "deaths"
        What the messages call the events.
    rebuilt : function, optional
        Another sound way to get the rates from what is printed, such as `from_whole_counts`. Its
        results count as right too.
    by : str, default "population"
        The column that names the groups.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> states.worked_rate(states.group("Alaska"))
    'Alaska: 10,559.633 ÷ 1,000,000 × 1,000 = 10.56 per 1,000.'
    """

    table: pd.DataFrame
    standard: pd.DataFrame | str
    strata: str | list[str] = "age"
    per: int = 1000
    events: str = "deaths"
    rebuilt: Callable[[Group], Floats] | None = None  # another sound reading of the printed rates
    by: str = "population"

    @cached_property
    def _regular(self) -> Regular | None:
        """The table as arrays, if it is plain enough for the quick way."""
        return regular(self.table, self.standard, self.strata, self.by)

    @cached_property
    def groups(self) -> list[Group]:
        """Each group's side of the worksheet, in the table's order."""
        if table := self._regular:
            return [
                Group(
                    name=name,
                    labels=table.labels,
                    sizes=table.at_risk[number],
                    rates=table.rate[number],
                    standard=table.counts,
                    expected=table.counts * table.rate[number],
                    crude=float(table.crude[number] * self.per),
                    adjusted=float(table.adjusted[number] * self.per),
                )
                for number, name in enumerate(table.groups)
            ]
        sheet = worksheet(self.table, self.standard, self.strata, self.by)
        crude = crude_rate(self.table, self.by, self.per, ci="none")
        adjusted = direct_rate(self.table, self.standard, self.strata, self.by, self.per, ci="none")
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
            for number, (name, rows) in enumerate(sheet.groupby(self.by, sort=False))
        ]

    @cached_property
    def standard_rates(self) -> Floats | None:
        """The standard's own rates, where the table prints them to tempt the reader."""
        if isinstance(self.standard, str) or "rate" not in self.standard:
            return None
        if self._regular:
            return self._regular.standard_rates
        own = specific_rates(self.standard, self.strata, per=1, ci="none")
        rates = own["rate"].set_axis(spelled(own[as_list(self.strata)]))[self.groups[0].labels]
        return None if rates.isna().any() else rates.to_numpy(float)

    def group(self, name: object) -> Group:
        """The group with this name in the table."""
        found = {group.name: group for group in self.groups}
        if str(name) not in found:
            raise RatestdError(f"The table has no group {name!r}. {suggest(name, found)}")
        return found[str(name)]

    def others(self, group: Group) -> list[Group]:
        """Every group but this one."""
        return [each for each in self.groups if each is not group]

    def other(self, group: Group) -> Group:
        """The second group, in a table of two."""
        return next(each for each in self.pair if each is not group)

    @property
    def pair(self) -> tuple[Group, Group]:
        """The two groups, for a question that compares exactly two."""
        if len(self.groups) != 2:
            raise RatestdError(
                f"This question compares two groups, and the table has {len(self.groups)}. "
                "Keep the rows of two."
            )
        return self.groups[0], self.groups[1]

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
        """The adjusted rate by each sound way of rounding on the way."""
        size = group.standard.sum()
        totals = [rounded(total, places) for total in self.totals(group) for places in (9, 1, 0)]
        return [
            *(total / size * self.per for total in totals),
            *self._on_sound_weights(group, group.standard),
        ]

    def crude_routes(self, group: Group) -> list[float]:
        """The crude rate by each sound way of rounding on the way."""
        size = group.sizes.sum()
        return [
            *(each_rounded(group.events, p).sum() / size * self.per for p in (0, 1)),
            *self._on_sound_weights(group, group.sizes),
        ]

    def on_rounded_weights(self, group: Group, counts: Floats, places: int) -> float:
        """The group's rates, averaged on the shares of `counts` rounded to `places`."""
        return float(each_rounded(counts / counts.sum(), places) @ group.rates) * self.per

    def _on_sound_weights(self, group: Group, counts: Floats) -> list[float]:
        """The rate on weights with four and three decimals, and two if that does little harm."""
        exact, *fine, coarse = (self.on_rounded_weights(group, counts, p) for p in (12, 4, 3, 2))
        return [*fine, coarse] if abs(coarse - exact) <= HARMLESS * exact else fine

    def cell_sum(self, group: Group, label: str) -> str:
        """One product of the worksheet."""
        row = group.row(label)
        product = f"{factor(group.standard[row], 0)} × {factor(group.rates[row], 5)}"
        return f"{product} = {factor(group.expected[row], 3)}"

    def total_sum(self, group: Group) -> str:
        """The adding up of a group's expected events."""
        terms = " + ".join(factor(cell, 3) for cell in group.expected)
        return f"{terms} = {factor(group.expected.sum(), 3)}"

    def rate_sum(self, group: Group, places: int = 2) -> str:
        """The step from a group's total to its adjusted rate, which is stated to `places`."""
        total = factor(group.expected.sum(), 3)
        size = factor(group.standard.sum(), 0)
        return f"{total} ÷ {size} × {self.per:,} = {group.adjusted:.{places}f}"

    def adjusted_sums(self, group: Group, places: int = 2) -> list[str]:
        """Every step from the table to a group's adjusted rate, which is stated to `places`."""
        cells = [self.cell_sum(group, label) for label in group.labels]
        return [*cells, self.total_sum(group), self.rate_sum(group, places)]

    def crude_sums(self, group: Group) -> tuple[str, str]:
        """A group's crude rate as a weighted average: from its shares, and from its counts."""
        size = group.sizes.sum()
        rows = [
            (people, factor(rate * self.per, 2))
            for people, rate in zip(group.sizes, group.rates, strict=True)
        ]
        on_shares = " + ".join(f"{text(people / size, 4)} × {rate}" for people, rate in rows)
        on_counts = " + ".join(f"{text(people)} × {rate}" for people, rate in rows)
        crude = f"{group.crude:.2f}"
        return f"{on_shares} = {crude}", f"({on_counts}) ÷ {text(size)} = {crude}"

    def worked_cell(self, group: Group, label: str) -> str:
        """One product of the worksheet, as a line of a worked solution."""
        return f"{group.name}, {label}: {self.cell_sum(group, label)}."

    def worked_total(self, group: Group) -> str:
        """The sum of a group's expected events, as a line of a worked solution."""
        return f"{group.name}, total: {self.total_sum(group)}."

    def worked_column(self, group: Group) -> str:
        """Every product of a group, and their sum."""
        cells = [self.worked_cell(group, label) for label in group.labels]
        return "\n".join([*cells, self.worked_total(group)])

    def worked_rate(self, group: Group) -> str:
        """The step from a group's total to its adjusted rate."""
        return f"{group.name}: {self.rate_sum(group)} per {self.per:,}."

    def worked_crude(self, group: Group) -> str:
        """A group's crude rate, as a weighted average."""
        on_shares, on_counts = self.crude_sums(group)
        return f"{group.name}: {on_shares}. Or, from the counts: {on_counts}."
