"""The figures in a unit's tables, and the figures that stand beside each."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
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


def significant_digits(value: float) -> int:
    return len(f"{abs(value):.9e}".partition("e")[0].replace(".", "").rstrip("0"))


def _totals(number: int, table: Table) -> Iterator[Datum]:
    """Each group's events, people and crude rate, where it has several rows and none is blank."""
    groups = table.labels.get(GROUP, [])
    for group in (each for each, rows in Counter(groups).items() if rows > 1):
        totals = {}
        for measure in ("events", "at_risk"):
            column = zip(groups, table.measures.get(measure, []), strict=False)
            values = [value for label, value in column if label == group]
            if values and None not in values:
                totals[measure] = sum(filter(None, values))
        if "events" in totals and totals.get("at_risk"):
            totals["rate"] = totals["events"] / totals["at_risk"]
        for measure, total in totals.items():
            yield Datum(number, measure, ((GROUP, group),), total)


@dataclass(frozen=True, eq=False)
class Entries:
    """Looks up where a number stands in a unit's tables."""

    # Flattening the tables is put off until some answer is wrong.
    tables: Callable[[], Sequence[Table]] = tuple
    _subsets: dict[frozenset[int], "Entries"] = field(default_factory=dict, init=False)

    def used_by(self, workings: Sequence[Sequence[float]]) -> "Entries":
        """The tables that hold two numbers of one of these workings, or one long number."""
        used = set()
        for values in workings:
            held: Counter[int] = Counter()
            numbers = {each for each in values if not is_power_of_ten(each)}
            # A working of two numbers may take one from each of two tables.
            long = 3 if len(numbers) <= 2 else 4
            for value in numbers:
                for table in {entry.table for entry, _ in self._printed_as(value)}:
                    held[table] += 2 if significant_digits(value) >= long or value > 1000 else 1
            used |= {table for table, count in held.items() if count > 1}
        return self._only(frozenset(used))

    def holding(self, value: float) -> "Entries":
        """The tables that hold this very number."""
        return self._only(frozenset(self.tables_of(Figure(value))))

    def _only(self, numbers: frozenset[int]) -> "Entries":
        def chosen() -> list[Table]:
            return [table for number, table in enumerate(self.tables()) if number in numbers]

        return self._subsets.setdefault(numbers, Entries(chosen))

    @cached_property
    def _all(self) -> list[Datum]:
        found = []
        for number, table in enumerate(self.tables()):
            for row in range(table.rows):
                labels = tuple((name, column[row]) for name, column in table.labels.items())
                for measure, column in table.measures.items():
                    if (value := column[row]) is not None:
                        found.append(Datum(number, measure, labels, value))
            found += _totals(number, table)
        return found

    @cached_property
    def _by_value(self) -> dict[str, list[tuple[Datum, int]]]:
        """The entries by their printed value. A rate may be printed on any usual base."""
        found: dict[str, list[tuple[Datum, int]]] = {}
        for entry in self._all:
            for base in _BASES if entry.measure == "rate" and entry.value < 1 else (1,):
                found.setdefault(_rounded(entry.value * base), []).append((entry, base))
        return found

    @cached_property
    def _lines(self) -> dict[Line, list[Datum]]:
        lines: dict[Line, list[Datum]] = {}
        for entry in self._all:
            for column, _ in entry.labels:
                lines.setdefault(Line.through(entry, column), []).append(entry)
        return lines

    @cached_property
    def _by_rounded_rate(self) -> dict[str, list[tuple[Datum, int]]]:
        found: dict[str, list[tuple[Datum, int]]] = {}
        for entry in (each for each in self._all if each.measure == "rate"):
            for base in _BASES if entry.value < 1 else (1,):
                shown = {float(f"{entry.value * base:.{n}g}") for n in (2, 3, 4, 5)}
                for value in (v for v in shown if significant_digits(v) > 1 + v.is_integer()):
                    found.setdefault(_rounded(value), []).append((entry, base))
        return found

    def _printed_as(self, value: float) -> list[tuple[Datum, int]]:
        """The entries that have this value, or else the rates that round to it."""
        shown = _rounded(value)
        return self._by_value.get(shown) or self._by_rounded_rate.get(shown, [])

    def words_for(self, value: float, nouns: Mapping[str, str]) -> str:
        """Such as "the rate for Alaska, 65+", if just one entry has this value."""
        found = {(entry.measure, entry.labels) for entry, _ in self._printed_as(value)}
        if len(found) != 1 or is_power_of_ten(value):
            return ""
        if significant_digits(value) < 3 and all(base > 1 for _, base in self._printed_as(value)):
            return ""  # so few digits, on some other base, fit one rate or another by chance
        measure, labels = found.pop()
        noun = nouns.get(measure) or measure.replace("_", " ")
        if self._is_a_total(labels):
            noun = {"rate": "crude rate", "price": "mean price"}.get(noun, f"total {noun}")
        return f"the {noun} for {', '.join(label for _, label in labels)}" if labels else ""

    def _is_a_total(self, labels: tuple[tuple[str, str], ...]) -> bool:
        is_of_a_group = [column for column, _ in labels] == [GROUP]
        return is_of_a_group and any(
            e.labels != labels and labels[0] in e.labels for e in self._all
        )

    def places(self, value: float) -> int:
        """How many different entries have this value."""
        return len({(entry.measure, entry.labels) for entry, _ in self._printed_as(value)})

    def is_a_crude_rate(self, value: float) -> bool:
        """Whether a group's rate at all ages, which no table prints, has this value."""
        found = (entry for entry, _ in self._printed_as(value))
        return any(each.measure == "rate" and self._is_a_total(each.labels) for each in found)

    def holds(self, value: float) -> bool:
        return _rounded(value) in self._by_value

    def behind(self, rates: Sequence[float]) -> list[float]:
        """The events and people that these rates come from, where a table has both."""
        found = (entry for rate in rates for entry, _ in self._printed_as(rate))
        rows = {(each.table, each.labels) for each in found if each.measure == "rate"}
        rows &= {(each.table, each.labels) for each in self._all if each.measure == "events"}
        return [each.value for each in self._all if (each.table, each.labels) in rows]

    def counts_for_rates(self, whole: Sum) -> Sum | None:
        """The sum with each row's events in place of its rate."""
        events = {(e.table, e.labels): e.value for e in self._all if e.measure == "events"}
        # A rounded rate may fit several rows. All the rates of one working share a base.
        bases = Counter(
            b for f in figures(whole) for b in {b for _, b in self._printed_as(f.value)}
        )
        changes: dict[Sum, Sum] = {
            figure: Figure(events[entry.table, entry.labels])
            for figure in figures(whole)
            for entry, _ in sorted(self._printed_as(figure.value), key=lambda e: bases[e[1]])
            if entry.measure == "rate" and (entry.table, entry.labels) in events
        }
        return changed(whole, changes) if changes else None

    def _beside(self, figure: Figure, likeness: Counter[int]) -> Iterator[tuple[Shift, float]]:
        """The figures in the same row or column as this one, in the table most like its sum."""
        found = [e for e in self._printed_as(figure.value) if not self._is_a_total(e[0].labels)]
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
        found = (self._printed_as(each.value) for each in figures(whole))
        return {entry.table for entries in found for entry, _ in entries}
