"""Keeping the rows that a user asks for, as in year=2008-2012."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from ...errors import RatestdError, listed, suggest
from .. import age_lists
from ..ages import read_band
from ..sex_and_time import sex_of, year_of
from ..words import bare, folded
from . import table_cells

Where = str | Sequence[str] | Mapping[str, object] | None


@dataclass(frozen=True)
class Condition:
    """The labels in one column whose rows are to be kept, or to be left out."""

    column: str
    values: tuple[str, ...]  # a row fits if it has any of them
    is_wanted: bool

    def __str__(self) -> str:
        return f"{self.column}{'=' if self.is_wanted else '!='}{' or '.join(self.values)}"


def conditions(where: Where) -> list[Condition]:
    """The conditions that a user typed. Those of one column and sign become one."""
    if isinstance(where, Mapping):
        lists = {
            k: v if isinstance(v, list | tuple | set | range) else [v] for k, v in where.items()
        }
        where = [f"{column}={value}" for column, values in lists.items() for value in values]
    elif isinstance(where, str):
        where = [where]
    found: dict[tuple[str, bool], Condition] = {}
    for typed in where or []:
        parts = re.fullmatch(r"\s*([^=!<>]+?)\s*(!=|==?)\s*(.*?)\s*", str(typed))
        if not parts:
            raise RatestdError(
                f"{typed!r} is no condition. Give one like sex=Female, sex!=Total or age=0-74."
            )
        column, sign, value = parts.groups()
        is_wanted = sign != "!="
        key = folded(column), is_wanted
        earlier = found[key].values if key in found else ()
        found[key] = Condition(column, (*earlier, value.strip("\"'")), is_wanted)
    return list(found.values())


def selected(
    table: pd.DataFrame, heading: str, condition: Condition, name: str, is_age: bool, must: bool
) -> pd.DataFrame:
    """The rows that a condition keeps.

    Unless it `must` apply, a condition that fits none of this file's rows is passed over.
    """
    labels = table_cells.distinct(table[heading])
    fitting: set[object] = set()
    for value in condition.values:
        own = _ages(value, labels, condition.is_wanted) if is_age else _fitting(value, labels)
        if not own and must:
            shown = [table_cells.as_label(label) for label in labels]
            raise RatestdError(
                f"No row of {name} has {value!r} in {heading!r}. {suggest(value, shown)}"
            )
        fitting |= own
    rows = table_cells.where(table[heading], fitting.__contains__) == condition.is_wanted
    if not rows.any() and must:
        raise RatestdError(
            f"No row of {name} is left by {condition}. Its labels are {listed(labels)}."
        )
    return table_cells.chosen(table, rows) if rows.any() else table


def _fitting(value: str, labels: Sequence[object]) -> set[object]:
    """The labels that a typed value means: by its spelling, as a sex or a year, or as a range."""
    keys: list[Callable[[object], object]] = [folded, bare, sex_of, year_of]
    for key in keys:
        wanted = key(value)
        if not wanted and key is not folded:
            continue
        if found := {label for label in labels if key(label) == wanted}:
            return found
    if span := re.fullmatch(r"(\d+) *[-–] *(\d+)", value):
        first, last = span.groups()
        numbers = {x: re.findall(r"^\d+|(?<=-)\d{4}$", year_of(x) or folded(x)) for x in labels}
        return {
            label
            for label, own in numbers.items()
            if own and all(int(first) <= int(number) <= int(last) for number in own)
        }
    return set()


def _ages(value: str, labels: Sequence[object], is_wanted: bool) -> set[object]:
    """The age labels that a typed band or range means."""
    band = read_band(value)
    exact = {label for label in labels if folded(label) == folded(value)}
    if not band or not any(map(read_band, labels)):
        return exact
    same = exact or {label for label in labels if read_band(label) == band}
    if same and not is_wanted:
        return same
    is_there = any(own.overlaps(band) for own in map(read_band, labels) if own)
    return age_lists.within(band, labels) if is_there else set()
