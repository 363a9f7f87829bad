"""A table's columns of figures: their values, their units, and the years that they cover."""

import re

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError
from ..sex_and_time import years_in
from ..words import heading_words
from . import headings, numbers, table_cells
from .headings import FIGURES
from .options import Options

PERSON_TIME = re.compile(r"person ?(years?|time|yrs|months|days)|\b(py|pyrs?|pyears|exposure)\b")


def scaled(
    rows: pd.DataFrame, value: str, options: Options, separator: str, remarks: list[str]
) -> pd.DataFrame:
    """Multiply the figures in `value` where a column of units says that they are in thousands."""
    for heading in filter(headings.names_a_unit, rows):
        codes, labels = table_cells.coded(rows[heading])
        sizes = np.array([headings.unit(table_cells.as_label(label)) for label in labels])[codes]
        if (sizes > 1).any():
            marks = (
                {options.decimal}
                if options.decimal
                else numbers.decimal_marks(table_cells.distinct(rows[value]))
            )
            read = numbers.read_column(rows[value], marks, False, separator, options.nil, remarks)
            rows = rows.assign(**{value: numbers.times(read, sizes).fillna("").to_numpy()})
            remarks.append(f"Figures were multiplied by {sizes.max():,} where {heading!r} says so.")
    return rows


def refuse_split(rows: pd.DataFrame, own: dict[str, str], name: str) -> None:
    """Refuse a heading that spans several columns, or only the first of them would be read."""
    columns = list(rows.columns)
    for heading in (own[role] for role in FIGURES if role in own):
        beside = f"column {columns.index(heading) + 2}"
        if heading.startswith("column ") or beside not in rows or beside in own.values():
            continue
        if table_cells.where(rows[beside].head(100), numbers.is_number).mean() > 0.5:
            raise RatestdError(
                f"In {name}, {heading!r} seems to span several columns: {beside} has figures and "
                "no heading. Give each group its own rows, under one row of headings."
            )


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
    units: dict[str, str],
    context: str,
    own: dict[str, str],
    options: Options,
    separator: str,
    remarks: list[str],
) -> dict[str, pd.Series]:
    """Each column of figures as numbers, by role, multiplied by the unit that the file gives."""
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
            {options.decimal} if options.decimal else proven[role] or set().union(*proven.values())
        )
        said = f"{column.name} {units.get(str(column.name), '')}"
        if len(columns) == 1:  # a title can only be about these
            said += f" {context}"
        size = 1 if role == "rate" else headings.unit(said)
        whole = role != "rate" and size == 1
        figures[role] = numbers.read_column(column, marks, whole, separator, options.nil, remarks)
        if size > 1:
            figures[role] = numbers.times(figures[role], size)
            remarks.append(f"{column.name!r} was multiplied by {size:,}, as the file says.")
    if (
        len(columns) > 1
        and headings.unit(context) > 1
        and all(
            headings.unit(f"{c.name} {units.get(str(c.name), '')}") == 1 for c in columns.values()
        )
    ):
        remarks.append(
            "The title speaks of thousands or millions. Only a column's own heading scales it, "
            'as in "Population (thousands)".'
        )
    return figures
