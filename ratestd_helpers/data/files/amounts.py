"""A table's columns of figures: their values, their units, and the years that they cover."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...errors import NeedsOptions
from ..sex_and_time import years_in
from ..words import heading_words
from . import headings, numbers, table_cells
from .headings import FIGURES
from .layout import TableLayout
from .options import Options

PERSON_TIME = re.compile(r"person ?(years?|time|yrs|months|days)|\b(py|pyrs?|pyears|exposure)\b")


def columns_of_units(rows: pd.DataFrame) -> list[str]:
    """A guess at the columns that say that some figures are in thousands or the like."""
    return [
        heading
        for heading in filter(headings.names_a_unit, rows)
        if any(headings.unit(str(label)) > 1 for label in table_cells.distinct(rows[heading]))
    ]


def scaled(
    rows: pd.DataFrame,
    value: str,
    units: Sequence[str],
    layout: TableLayout,
    separator: str,
    remarks: list[str],
) -> pd.DataFrame:
    """Multiply the figures in `value` where a column of units says that they are in thousands."""
    for heading in units:
        codes, labels = table_cells.coded(rows[heading])
        sizes = np.array([headings.unit(table_cells.as_label(label)) for label in labels])[codes]
        if (sizes > 1).any():
            marks = (
                {layout.decimal}
                if layout.decimal
                else numbers.decimal_marks(table_cells.distinct(rows[value]))
            )
            read = numbers.read_column(rows[value], marks, False, separator, layout.nil, remarks)
            rows = rows.assign(**{value: numbers.times(read, sizes).fillna("").to_numpy()})
            remarks.append(f"Figures were multiplied by {sizes.max():,} where {heading!r} says so.")
    return rows


def spans_another(rows: pd.DataFrame, heading: str, own: dict[str, str]) -> str | None:
    """The column beside this one, if it has figures and no heading of its own."""
    beside = f"column {list(rows).index(heading) + 2}"
    if heading.startswith("column ") or beside not in rows or beside in own.values():
        return None
    has_figures = table_cells.where(rows[beside].head(100), numbers.is_number).mean() > 0.5
    return beside if has_figures else None


def sizes(own: dict[str, str], units: dict[str, str], context: str) -> dict[str, int]:
    """What the file says that each column of counts is to be multiplied by."""
    is_alone = len(own.keys() & set(FIGURES)) == 1  # so that a title can only be about these
    return {
        name: headings.unit(f"{name} {units.get(name, '')} {context if is_alone else ''}")
        for role, name in own.items()
        if role in ("events", "at_risk")
    }


def refuse_other_years(own: dict[str, str], options: Options, name: str) -> None:
    """Refuse events of several years beside what seems to be one year's population."""
    events = own.get("events", "")
    people = own.get("at_risk", "")
    years = years_in(events)
    is_yearly = re.search(r"average|mean|annual|per year", heading_words(events))
    is_summed = PERSON_TIME.search(heading_words(people)) or (
        years_in(people) == years and not re.search(r"average|mean|mid", heading_words(people))
    )
    if people and years > 1 and not (options.years or is_yearly or is_summed):
        raise NeedsOptions(
            f"In {name}, {events!r} covers {years} years, and {people!r} seems to be one year's. "
            "Say how many years of that population the events cover (years= in Python).",
            years=years,
        )


def read(
    rows: pd.DataFrame,
    own: dict[str, str],
    times: Mapping[str, float],
    layout: TableLayout,
    separator: str,
    remarks: list[str],
) -> dict[str, pd.Series]:
    """Each column of figures as numbers, by role, multiplied by its `times`."""
    columns = {role: rows[own[role]] for role in FIGURES if role in own}
    proven = {
        role: set()
        if table_cells.is_numeric(column)
        else numbers.decimal_marks(table_cells.distinct(column))
        for role, column in columns.items()
    }
    figures = {}
    for role, column in columns.items():
        marks = (
            {layout.decimal} if layout.decimal else proven[role] or set().union(*proven.values())
        )
        size = times[own[role]]
        whole = role != "rate" and size == 1
        figures[role] = numbers.read_column(column, marks, whole, separator, layout.nil, remarks)
        if size != 1:
            figures[role] = numbers.times(figures[role], size)
            remarks.append(f"{column.name!r} was multiplied by {size:,.10g}.")
    return figures


def doubtful_units(
    own: dict[str, str], times: Mapping[str, float], units: dict[str, str], context: str
) -> list[str]:
    """A remark if the file speaks of thousands, and its counts are taken as they stand."""
    said = sizes(own, units, context)
    if missed := [name for name, size in said.items() if size > 1 and times[name] == 1]:
        return [
            f"The file speaks of thousands or millions, and the layout gives {missed[0]!r} no "
            '"times". Its figures were taken as they stand.'
        ]
    if len(said) > 1 and headings.unit(context) > 1 and all(times[name] == 1 for name in said):
        return [
            "The title speaks of thousands or millions. Only a column's own heading scales it, "
            'as in "Population (thousands)", or its "times" in a layout.'
        ]
    return []
