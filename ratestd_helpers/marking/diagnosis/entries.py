"""The figures in a unit's tables, and the figures that stand beside each."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from ..tables import Table
from ..working.tree import Figure, Sum, changed, figures, is_power_of_ten

GROUP = "population"  # the groups run across a printed table, and the strata run down it
_BASES = (1, 100, 1000, 100_000)


class Datum(NamedTuple):
    """One figure, and where it stands."""

    table: int
    measure: str
    labels: tuple[tuple[str, str], ...]  # each label's column, and the label
    value: float


class Line(NamedTuple):
    """The figures of one measure that differ only in the label of one column."""

    table: int
    measure: str
    column: str
    other_labels: tuple[tuple[str, str], ...]

    @classmethod
    def through(cls, entry: Datum, column: str) -> "Line":
        others = tuple((name, label) for name, label in entry.labels if name != column)
        return cls(entry.table, entry.measure, column, others)


class Shift(NamedTuple):
    """Reading along one row, or down one column, in place of another."""

    column: str
    old: str
    new: str
    is_next: bool  # whether the two lie side by side


@lru_cache(maxsize=1024)
def _rounded(value: float) -> str:
    return f"{value:.6g}"


@dataclass(frozen=True, eq=False)
class Entries:
    """Looks up where a number stands in a unit's tables."""

    # Flattening the tables is put off until some answer is wrong.
    tables: Callable[[], Sequence[Table]] = tuple

    @cached_property
    def _all(self) -> list[Datum]:
        found = []
        for number, table in enumerate(self.tables()):
            for row in range(table.rows):
                labels = tuple((name, column[row]) for name, column in table.labels.items())
                for measure, column in table.measures.items():
                    if (value := column[row]) is not None:
                        found.append(Datum(number, measure, labels, value))
        return found

    @cached_property
    def _by_value(self) -> dict[str, list[tuple[Datum, int]]]:
        """The entries by their printed value. A rate may be printed on any usual base."""
        found: dict[str, list[tuple[Datum, int]]] = {}
        for entry in self._all:
            for base in _BASES if entry.measure == "rate" else (1,):
                found.setdefault(_rounded(entry.value * base), []).append((entry, base))
        return found

    @cached_property
    def _lines(self) -> dict[Line, list[Datum]]:
        lines: dict[Line, list[Datum]] = {}
        for entry in self._all:
            for column, _ in entry.labels:
                lines.setdefault(Line.through(entry, column), []).append(entry)
        return lines

    def holds(self, value: float) -> bool:
        return _rounded(value) in self._by_value

    def place_of(self, value: float) -> str:
        """The labels of the one entry that has this value, or else nothing."""
        found = {entry.labels for entry, _ in self._by_value.get(_rounded(value), [])}
        return ", ".join(label for _, label in found.pop()) if len(found) == 1 else ""

    def behind(self, rates: Sequence[float]) -> list[float]:
        """The events and people that these rates come from, where a table has both."""
        found = (entry for rate in rates for entry, _ in self._by_value.get(_rounded(rate), []))
        rows = {(each.table, each.labels) for each in found if each.measure == "rate"}
        rows &= {(each.table, each.labels) for each in self._all if each.measure == "events"}
        return [each.value for each in self._all if (each.table, each.labels) in rows]

    def counts_for_rates(self, whole: Sum) -> Sum | None:
        """The sum with each row's events in place of its rate."""
        events = {(e.table, e.labels): e.value for e in self._all if e.measure == "events"}
        changes: dict[Sum, Sum] = {
            figure: Figure(events[entry.table, entry.labels])
            for figure in figures(whole)
            for entry, _ in self._by_value.get(_rounded(figure.value), [])
            if entry.measure == "rate" and (entry.table, entry.labels) in events
        }
        return changed(whole, changes) if changes else None

    def _beside(self, figure: Figure, likeness: Counter[int]) -> Iterator[tuple[Shift, float]]:
        """The figures in the same row or column as this one, in the table most like its sum."""
        found = self._by_value.get(_rounded(figure.value), [])
        best = max((likeness[entry.table] for entry, _ in found), default=0)
        likeliest = [(entry, base) for entry, base in found if likeness[entry.table] == best]
        for entry, base in likeliest if best else ():
            for column, label in entry.labels:
                line = self._lines[Line.through(entry, column)]
                for place, other in enumerate(line):
                    if other is not entry:
                        is_next = column == GROUP or abs(place - line.index(entry)) == 1
                        shift = Shift(column, label, dict(other.labels)[column], is_next)
                        yield shift, other.value * base

    def shifted(
        self, whole: Sum, far: bool = True
    ) -> Iterator[tuple[Shift, list[tuple[float, float]], Sum]]:
        """The sum with figures from another row or column: all that can move, then each alone."""
        values = {each.value for each in figures(whole) if not is_power_of_ten(each.value)}
        found = Counter(table for each in values for table in self.tables_of(Figure(each)))
        # A small number stands in many a table that the question has nothing to do with.
        likeness = Counter({table: n for table, n in found.items() if n > len(values) / 4})
        moves: dict[Shift, dict[Sum, Sum]] = {}
        for figure in figures(whole):
            for shift, value in self._beside(figure, likeness):
                if (far or shift.is_next) and _rounded(value) != _rounded(figure.value):
                    moves.setdefault(shift, {}).setdefault(figure, Figure(value))
        together = [(shift, changes) for shift, changes in moves.items() if len(changes) > 1]
        alone = [(shift, {old: new}) for shift, all_ in moves.items() for old, new in all_.items()]
        for shift, changes in [*together, *alone]:
            pairs = [(old.value, new.value) for old, new in changes.items()]
            yield shift, pairs, changed(whole, changes)

    @cached_property
    def sizes(self) -> list[tuple[int, int, float]]:
        """For each column of people: its table, its number of rows, and its total."""
        return [
            (line.table, len(entries), sum(each.value for each in entries))
            for line, entries in self._lines.items()
            if line.measure == "at_risk" and line.column != GROUP
        ]

    def tables_of(self, whole: Sum) -> set[int]:
        """The tables that hold any of the sum's figures."""
        found = (self._by_value.get(_rounded(each.value), []) for each in figures(whole))
        return {entry.table for entries in found for entry, _ in entries}
