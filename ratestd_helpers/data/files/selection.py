"""Keeping the rows that a user asks for, as in year=2008-2012."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from ...errors import RatestdError, listed, suggest
from .. import age_lists
from ..ages import read_band
from ..labels import sex_of, year_of
from ..words import bare, folded
from . import cells

Where = str | Sequence[str] | Mapping[str, object] | None


@dataclass(frozen=True)
class Condition:
    column: str
    values: tuple[str, ...]  # a row fits if it has any of them
    is_wanted: bool

    def __str__(self) -> str:
        return f"{self.column}{'=' if self.is_wanted else '!='}{' or '.join(self.values)}"


def conditions(where: Where) -> list[Condition]:
    if isinstance(where, Mapping):
        lists = {
            k: v if isinstance(v, list | tuple | set | range) else [v] for k, v in where.items()
        }
        where = [f"{column}={value}" for column, values in lists.items() for value in values]
    found: dict[tuple[str, bool], Condition] = {}
    for typed in [where] if isinstance(where, str) else where or []:
        if not (parts := re.fullmatch(r"\s*([^=!<>]+?)\s*(!=|==?)\s*(.*?)\s*", str(typed))):
            raise RatestdError(
                f"{typed!r} is no condition. Give one like sex=Female, sex!=Total or age=0-74."
            )
        key = folded(parts[1]), parts[2] != "!="
        earlier = found[key].values if key in found else ()
        found[key] = Condition(parts[1], (*earlier, parts[3].strip("\"'")), key[1])
    return [*found.values()]


def selected(
    table: pd.DataFrame, heading: str, condition: Condition, name: str, is_age: bool, must: bool
) -> pd.DataFrame:
    """Unless it `must` apply, a condition that fits none of this file's rows is passed over."""
    labels = cells.distinct(table[heading])
    fitting: set[object] = set()
    for value in condition.values:
        own = _ages(value, labels, condition.is_wanted) if is_age else _fitting(value, labels)
        if not own and must:
            shown = [cells.as_label(label) for label in labels]
            raise RatestdError(
                f"No row of {name} has {value!r} in {heading!r}. {suggest(value, shown)}"
            )
        fitting |= own
    rows = cells.where(table[heading], fitting.__contains__) == condition.is_wanted
    if not rows.any() and must:
        raise RatestdError(
            f"No row of {name} is left by {condition}. Its labels are {listed(labels)}."
        )
    return cells.chosen(table, rows) if rows.any() else table


def _fitting(value: str, labels: Sequence[object]) -> set[object]:
    keys: list[Callable[[object], object]] = [folded, bare, sex_of, year_of]
    for key in keys:
        if (key is folded or key(value)) and (found := {x for x in labels if key(x) == key(value)}):
            return found
    if span := re.fullmatch(r"(\d+) *[-–] *(\d+)", value):
        numbers = {x: re.findall(r"^\d+|(?<=-)\d{4}$", year_of(x) or folded(x)) for x in labels}
        return {
            label
            for label, own in numbers.items()
            if own and all(int(span[1]) <= int(number) <= int(span[2]) for number in own)
        }
    return set()


def _ages(value: str, labels: Sequence[object], is_wanted: bool) -> set[object]:
    band, exact = read_band(value), {label for label in labels if folded(label) == folded(value)}
    if not band or not any(map(read_band, labels)):
        return exact
    same = exact or {label for label in labels if read_band(label) == band}
    if same and not is_wanted:
        return same
    is_there = any(own.overlaps(band) for label in labels if (own := read_band(label)))
    return age_lists.within(band, labels) if is_there else set()
