"""Keeping the rows that a user asks for, as in year=2008-2012."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ...errors import RatestdError, listed, suggest
from .. import age_lists
from ..ages import read_band
from ..sex_and_time import AGE, sex_of, sexes_by_initial, year_of, year_of_date, years_in
from ..words import bare, folded, without_footnotes
from . import headings, table_cells
from .layout import TableLayout
from .options import Condition, Options
from .shaping import Shaped, age_of

Where = str | Sequence[str] | Mapping[str, object] | None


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


Made = dict[Condition, tuple[str, list[str]]]  # each one's column, and the values that it fitted


def by_labels(
    table: pd.DataFrame,
    part: Shaped,
    layout: TableLayout,
    options: Options,
    name: str,
    aside: list[str],
) -> tuple[pd.DataFrame, Made]:
    """The rows that meet the conditions on all but the ages, which have yet to get their labels."""
    age = age_of(part.entries)
    own = {
        condition: heading
        for condition, heading in _located(list(table), part, layout, options, name).items()
        if heading != age
    }
    return _selected(table, own, options, name, aside)


def by_ages(
    table: pd.DataFrame,
    columns: Sequence[str],
    part: Shaped,
    layout: TableLayout,
    options: Options,
    name: str,
    aside: list[str],
) -> tuple[pd.DataFrame, Made]:
    """The rows that meet the conditions on the ages. `columns` are those that `by_labels` had."""
    located = _located(columns, part, layout, options, name)
    own = {each: AGE for each, heading in located.items() if heading == age_of(part.entries)}
    return _selected(table, own, options, name, aside, are_ages=True)


def _located(
    columns: Sequence[str], part: Shaped, layout: TableLayout, options: Options, name: str
) -> dict[Condition, str]:
    """The column of each condition. An option takes the place of the layout's like one."""
    age = age_of(part.entries)

    def column_of(condition: Condition) -> str | None:
        if age and folded(condition.column) == AGE:
            return age
        return headings.locate(condition.column, columns, part.numbers)

    typed = {each: heading for each in options.where if (heading := column_of(each))}
    replaced = {heading for each, heading in typed.items() if each.is_wanted}
    stated = {}
    for entry, own in [("keep", layout.keep), ("drop", layout.drop)]:
        for column, values in own.items():
            condition = Condition(column, tuple(values), entry == "keep")
            heading = column_of(condition)
            if not heading:
                raise RatestdError(
                    f'The layout has {column!r} in "{entry}", and {name} has no such column. '
                    f"{suggest(column, columns)}"
                )
            if entry == "drop" or heading not in replaced:
                stated[condition] = heading
    return stated | typed


def _selected(
    table: pd.DataFrame,
    located: dict[Condition, str],
    options: Options,
    name: str,
    aside: list[str],
    are_ages: bool = False,
) -> tuple[pd.DataFrame, Made]:
    """The rows that the conditions keep.

    An option that fits none of a second file's rows may be meant for the first, and is passed over.
    """
    made: Made = {}
    for condition, heading in located.items():
        is_typed = condition in options.where
        is_own = not options.is_second or (options.purpose == "population" and condition.is_wanted)
        must = is_own if is_typed else condition.is_wanted
        labels = table_cells.distinct(table[heading])
        fitting: dict[str, set[object]] = {}
        for value in condition.values:
            own = _ages(value, labels, condition.is_wanted) if are_ages else _fitting(value, labels)
            if not own and options.purpose == "events" and condition.is_wanted:
                own = _periods_around(value, labels)
            shown = [table_cells.as_label(label) for label in labels] if not own else []
            if own:
                fitting[value] = own
            elif must:
                raise RatestdError(
                    f"No row of {name} has {value!r} in {heading!r}. {suggest(value, shown)}"
                )
            elif not is_typed:
                aside.append(f'The layout has {value!r} in "drop", but no row has it.')
        chosen = set().union(*fitting.values())
        rows = table_cells.where(table[heading], chosen.__contains__) == condition.is_wanted
        if not rows.any() and (must or not is_typed):
            raise RatestdError(
                f"No row of {name} is left by {condition}. Its labels are {listed(labels)}."
            )
        made[condition] = heading, list(fitting) if rows.any() else []
        if rows.any() and not rows.all():
            aside.append(f"Left out, by {condition}: {len(rows) - rows.sum():,} of the rows.")
            table = table[rows]
    return table, made


def recorded(layout: TableLayout, made: Made) -> TableLayout:
    """The layout, with the conditions that were applied as its own."""
    keep: dict[str, list[str]] = {}
    drop: dict[str, list[str]] = {}
    for condition, (heading, values) in made.items():
        if values:
            own = keep if condition.is_wanted else drop
            own[heading] = list(dict.fromkeys([*own.get(heading, []), *values]))
    return replace(layout, keep=keep, drop=drop)


def _periods_around(value: str, labels: Sequence[object]) -> set[object]:
    """The periods that hold a year or a date, since a census stands for the events around it."""
    value = year_of_date(value) or value
    if not re.fullmatch(r"\d{4}", value):
        return set()
    periods = [label for label in labels if year_of(label)]
    return {x for x in periods if 0 <= int(value) - int(year_of(x)[:4]) < years_in(year_of(x))}


def _fitting(value: str, labels: Sequence[object]) -> set[object]:
    """The labels that a typed value means: by its spelling, as a sex or a year, or as a range."""
    initials = sexes_by_initial(labels)
    unmarked = dict(zip(labels, without_footnotes(list(map(str, labels))), strict=True))
    keys: list[Callable[[object], object]] = [
        folded,
        bare,
        lambda label: bare(unmarked.get(label, label)),
        lambda label: initials.get(folded(label)) or sex_of(label),
        year_of,
    ]
    for key in keys:
        wanted = key(value)
        if not wanted and key is not folded:
            continue
        if found := {label for label in labels if key(label) == wanted}:
            return found
    if value and (dated := {label for label in labels if year_of_date(label) == value}):
        return dated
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
