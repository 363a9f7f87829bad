"""From a table as it is laid out to one row for each group and stratum."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from ..sex_and_time import AGE, SEX, YEAR, kind_of_heading, kind_of_labels
from ..words import folded, heading_words, is_total
from . import headings, table_cells
from .header_labels import Facets
from .layout import MEASURE, VALUE
from .source import refuse_many

_FLAG = re.compile(r"\b(flags?|status|symbol|q[fs]|qualifier|(foot)?notes?|conf|decimals)\b")
_NAMES_A_MEASURE = re.compile(r"\b(measure|indicator|variable|statistic|metric|characteristics?)")
_NAMES_A_KIND = re.compile(r"(data |rate )?(type|kind|item|element|contents?|series|outcome|event)")
# Figures of two of these kinds are never added up.
_QUANTITIES = [
    r"\b(deaths?|died|mortalit\w+|décès|sterbe\w+|gestorbene|defunciones|óbitos|döda|døde)\b",
    r"\b(cases?|inciden\w+|diagnoses|registrations|neuerkrankungen|casos)\b",
    r"\b(prevalen\w+|survivors|survival)\b",
    r"\b(admissions|discharges|hospitali[sz]ations|visits)\b",
    r"\b(births|dalys?|ylls?|ylds?)\b",
    r"\b(percent\w*|share|proportion)\b|%",
]
MOST_MEASURES = 30


def is_flag(heading: object) -> bool:
    return bool(_FLAG.search(heading_words(heading)))


def packed_names(heading: str, column: pd.Series) -> list[str]:
    """The names in a heading such as unit,sex,age,geo\\time, if its cells hold as many labels."""
    names = [name.strip() for name in heading.partition("\\")[0].split(",")]
    if len(names) < 2 or " " in "".join(names):
        return []
    counts = {str(cell).count(",") for cell in table_cells.distinct(column) if cell != ""}
    return names if counts == {len(names) - 1} else []


def named_by_content(table: pd.DataFrame, figures: Sequence[str]) -> dict[str, str]:
    """A name for each column that has no heading and holds sexes, years or ages."""
    taken = {kind_of_heading(heading) for heading in table if heading not in figures}
    names = {}
    for heading in table:
        if re.fullmatch(r"column \d+", heading) and heading not in figures:
            kind = kind_of_labels(table_cells.distinct(table[heading].head(2000)))
            if kind and kind not in taken:
                taken.add(kind)
                names[heading] = kind
    return names


def melted(
    table: pd.DataFrame,
    across: Mapping[str, Facets],
    name: str,
    remarks: list[str],
    aside: list[str],
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Turn what runs across the page into columns. Also give each new heading's source."""
    kinds = [kind for kind in next(iter(across.values())) if kind != MEASURE]
    if clash := [h for h in table if h not in across and folded(h) in kinds]:
        raise RatestdError(
            f"{name} has a column {clash[0]!r}, and that runs across the page too. Keep one of "
            "them."
        )
    places: dict[tuple[str, ...], dict[str, str]] = {}
    measures: dict[str, str] = {}
    for heading, facets in across.items():
        if not is_total(facets.get(YEAR)):
            measure = measures.setdefault(folded(facets[MEASURE]), facets[MEASURE] or VALUE)
            own = places.setdefault(tuple(facets[kind] for kind in kinds), {})
            if own.setdefault(measure, heading) != heading:
                raise RatestdError(
                    f"In {name}, {own[measure]!r} and {heading!r} have the same heading, and what "
                    "tells them apart is no year, sex or age. State the header row that does."
                )
    if totals := [heading for heading in across if is_total(across[heading].get(YEAR))]:
        aside.append(f"Left out, as a total of the years: {listed(map(repr, totals), most=5)}.")
    others = [heading for heading in table if heading not in across]
    shared = [
        h for h in others if headings.role_of(h) == "at_risk" and table_cells.coded(table[h])[1]
    ]
    if shared and {SEX, AGE} & set(kinds) and _has_figures(table[shared[0]]):
        raise RatestdError(
            f"In {name}, the {listed(kinds)} run across the page, but {shared[0]!r} is one column "
            "for them all. Give the people of each with --population FILE (population= in Python)."
        )
    count = len(places)
    refuse_many(
        name, count * len(table), count * len(table) * (len(others) + len(kinds) + len(measures))
    )
    rows, place = np.divmod(np.arange(count * len(table)), count)
    long = table[others].take(rows)
    for number, kind in enumerate(kinds):
        long[kind] = table_cells.from_codes(place, [labels[number] for labels in places])
    empty = pd.Series("", table.index, dtype=object)
    for measure in measures.values():
        parts = [table[own[measure]] if measure in own else empty for own in places.values()]
        long[measure] = table_cells.stacked(parts)[place * len(table) + rows]
    if kinds:
        remarks.append(f"The headings across the page became {listed(map(repr, kinds))}.")
    return long, {m: heading for own in reversed(places.values()) for m, heading in own.items()}


def _has_figures(column: pd.Series) -> bool:
    return any(
        not isinstance(cell, str) or cell[:1].isdecimal()
        for cell in table_cells.distinct(column.head(50))
    )


def measure_column(
    table: pd.DataFrame, value: str, named: headings.Named, groups: Collection[str | None]
) -> str | None:
    """A guess at the column that says what each figure in the column `value` is.

    The `groups` get a result each, so their figures are not added up.
    """
    is_settled = headings.locate(value, list(named.values()), {})  # by the user
    best = 0
    found = None
    for heading in table:
        if heading == value or table_cells.is_numeric(table[heading]) or kind_of_heading(heading):
            continue
        labels = table_cells.distinct(table[heading])
        if len(labels) > MOST_MEASURES or is_flag(heading):
            continue
        roles = {headings.role_of(table_cells.as_label(label), named) for label in labels} - {""}
        is_named = bool(_NAMES_A_MEASURE.search(heading_words(heading)))
        quantities = {_quantity(label) for label in labels} - {""}
        if heading not in groups and len(labels) > 1:
            is_a_kind = _NAMES_A_KIND.fullmatch(heading_words(heading))
            is_named |= len(quantities) > (0 if is_a_kind else 1)
        elif len(roles) < 2 and (len(labels) > 1 or is_settled):
            continue
        # Causes of death may all have "deaths" in their names, and are not measures.
        if len(roles) < 2 and len(labels) != 1 and not is_named:
            continue
        merit = 2 * len(roles)
        if is_named:
            merit += 2 if len(labels) > 1 else 1
        if merit > max(best, 1):
            best = merit
            found = heading
    return found


def unchosen(measure: str, labels: Sequence[str], name: str) -> RatestdError:
    """The refusal of several measures, of which it is not known which is wanted."""
    return RatestdError(
        f"The column {measure!r} of {name} says what each figure is: {listed(map(repr, labels))}. "
        f'Measures are never added up. Keep one with --where "{measure}=..." (where= in Python), '
        f"or name it with {headings.flag('events')} or {headings.flag('at_risk')}."
    )


def mixes_quantities(column: pd.Series) -> bool:
    """Whether a column's labels name figures that cannot be added up, such as cases and deaths."""
    if table_cells.is_numeric(column) or len(table_cells.coded(column)[1]) > 10 * MOST_MEASURES:
        return False
    return len(set(map(_quantity, table_cells.distinct(column))) - {""}) > 1


def _quantity(label: str | float) -> str:
    return next((words for words in _QUANTITIES if re.search(words, heading_words(label))), "")


def pivoted(table: pd.DataFrame, measure: str, value: str, name: str) -> pd.DataFrame:
    """Give each measure a column of its own."""
    labels = table_cells.distinct(table[measure])
    parts = {
        table_cells.as_label(label): table[(table[measure] == label).to_numpy()] for label in labels
    }
    rest = [heading for heading in table if heading not in (measure, value)]
    if len(parts) == 1:
        return table.drop(columns=measure).rename(
            columns={value: _unused_heading(next(iter(parts)), rest)}
        )
    keys = [h for h in rest if not is_flag(h) and _is_shared(h, list(parts.values()))]
    place = (
        table.groupby(keys, observed=True, sort=False).ngroup().to_numpy()
        if keys
        else np.zeros(len(table), int)
    )
    wide = table[keys].take(np.unique(place, return_index=True)[1])
    for label, own in zip(parts, labels, strict=True):
        rows = np.flatnonzero((table[measure] == own).to_numpy())
        if len(np.unique(place[rows])) < len(rows):
            raise _repeated(parts[label], label, [h for h in rest if h not in keys], keys, name)
        source = np.full(len(wide), len(table))
        source[place[rows]] = rows
        columns = [table[value]]
        if (source == len(table)).any():  # a group that lacks this measure gets a blank
            columns.append(pd.Series([""], dtype=object))
        wide[_unused_heading(label, keys)] = table_cells.stacked(columns)[source]
    return wide


def _unused_heading(heading: str, taken: Sequence[str]) -> str:
    return f"{heading} (value)" if heading in taken else heading or VALUE


def _is_shared(heading: str, parts: Sequence[pd.DataFrame]) -> bool:
    """Whether a column labels the groups of every measure, as a unit or a series' id does not."""
    own = [set(table_cells.distinct(part[heading])) for part in parts]
    if table_cells.is_numeric(parts[0][heading]) and headings.is_derived(heading):
        return False
    if headings.names_a_unit(heading):
        return False
    return bool(set.intersection(*own)) or bool(kind_of_heading(heading))


def _repeated(
    part: pd.DataFrame, label: str, others: Sequence[str], keys: Sequence[str], name: str
) -> RatestdError:
    """The refusal of a measure that one group has twice, with the rows that could be left out."""
    said = f"{name} has {label!r} more than once for the same {listed(keys)}."
    for heading in others:
        kinds = table_cells.distinct(part[heading])
        if 1 < len(kinds) <= MOST_MEASURES:
            return NeedsOptions(
                f"{said} They differ in {heading!r}. Leave out those that you do not want.",
                where=[f"{heading}!={table_cells.as_label(kind)}" for kind in kinds[1:]],
            )
    return RatestdError(f"{said} Remove the rows that repeat.")
