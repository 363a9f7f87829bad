"""A unit's tables as plain lists, for naming a figure from the wrong row or column."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

MOST_ROWS = 200  # in a longer table, some figure would fit any number


@dataclass(frozen=True)
class Table:
    """The columns of a table, by their headings. A figure that is missing is None."""

    labels: Mapping[str, Sequence[str]]
    measures: Mapping[str, Sequence[float | None]]

    @property
    def rows(self) -> int:
        return max(map(len, self.measures.values()), default=0)


def flattened(tables: Iterable[Any]) -> list[Table]:
    """The tables that are short enough to be of use. Each is a DataFrame, or a Table already."""
    return [
        table if isinstance(table, Table) else _of_a_frame(table)
        for table in tables
        if isinstance(table, Table) or len(table) <= MOST_ROWS
    ]


def _of_a_frame(frame: Any) -> Table:
    labels = {}
    measures = {}
    columns = frame.to_numpy(object).T.tolist()
    for heading, dtype, column in zip(frame.columns, frame.dtypes, columns, strict=True):
        if dtype.kind in "iuf":
            measures[str(heading)] = [_figure(value) for value in column]
        else:
            labels[str(heading)] = [str(value) for value in column]
    if {"events", "at_risk"} <= measures.keys() and "rate" not in measures:
        measures["rate"] = [
            events / at_risk if at_risk and events is not None else None
            for events, at_risk in zip(measures["events"], measures["at_risk"], strict=True)
        ]
    return Table(labels, measures)


def _figure(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and math.isfinite(value) else None
