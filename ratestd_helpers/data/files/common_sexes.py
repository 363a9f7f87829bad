"""Putting a file of events and a file of people on the same sexes.

One file may give its sexes as codes, or name its only sex in the heading of its figures.
"""

from collections.abc import Sequence

import pandas as pd

from ...errors import RatestdError, listed
from ..sex_and_time import SEX, sex_in, sex_of, sexes_by_initial
from ..words import folded
from . import pairing, table_cells
from .reading import Reading

_NUMBERED = {"1": "male", "2": "female"}  # as in ISO 5218


def matched(
    events: Reading, people: Reading, names: Sequence[str], remarks: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame, str]:
    """The two tables with their sexes spelled out, and a caution for the note beside each rate."""
    tables = [events.table, people.table]
    columns = [_column_of_sexes(table) for table in tables]
    headings = [events.roles.get("events", ""), people.roles["at_risk"]]
    caution = ""
    for own, other in [(0, 1), (1, 0)]:
        table = tables[own]
        column = columns[own]
        if not columns[other]:
            continue
        if not column and (sex := sex_in(headings[own])):
            column = columns[own] = columns[other]
            tables[own] = table.assign(**{column: sex.title()})
            remarks.append(f"Everyone in {names[own]} is {sex}, as {headings[own]!r} says.")
        elif column and (codes := _codes(table[column])):
            theirs = tables[other][columns[other]]
            if _sexes(theirs) and not _codes(theirs):
                tables[own] = table.assign(**{column: _spelled(table[column], codes)})
                read = listed(f"{code.upper()} as {sex}" for code, sex in codes.items())
                said = f"The sexes of {names[own]} were read with {read}."
                remarks.append(said)
                if codes == _NUMBERED:
                    caution = f"{said} Check that in the agency's notes."
    of_events = _only_sex(tables[0], columns[0], headings[0], events.context)
    of_people = _only_sex(tables[1], columns[1], headings[1], people.context)
    if all(columns) and {of_events, of_people} == {"male", "female"}:
        raise RatestdError(
            f"The events in {names[0]} are of {of_events}s, and the people in {names[1]} are "
            f"{of_people}s. Use the same sex from both, and name it in full, not by a letter."
        )
    if not all(columns) and of_events != of_people:
        one, another = ("events", "people") if of_events else ("people", "events")
        caution = (
            f"The {one} seem to be of {of_events or of_people}s only. Check that the {another} "
            "are too, or the rate is wrong."
        )
    return tables[0], tables[1], caution


def _column_of_sexes(table: pd.DataFrame) -> str:
    names = pairing.label_columns(table)
    return next((name for name in names if pairing.kind_of(table[name]) == SEX), "")


def _sexes(column: pd.Series) -> set[str]:
    return set(map(sex_of, table_cells.distinct(column))) - {"", "total"}


def _codes(column: pd.Series) -> dict[str, str]:
    """The sex of each code, if a column has codes that `sex_of` cannot read one at a time."""
    _, labels = table_cells.coded(column)
    own = {folded(label) for label in labels if sex_of(label) != "total"}
    return _NUMBERED if own == _NUMBERED.keys() else sexes_by_initial(labels)


def _spelled(column: pd.Series, codes: dict[str, str]) -> pd.Series:
    return table_cells.each(column, lambda x: codes.get(folded(x), "").title() or x)


def _only_sex(table: pd.DataFrame, column: str, heading: str, titles: str) -> str:
    """The one sex that a file covers, if it says so."""
    if not column:
        return sex_in(heading) or sex_in(titles)
    labels = table_cells.distinct(table[column])
    if len(labels) != 1 or sex_of(labels[0]) == "total":
        return ""
    return _codes(table[column]).get(folded(labels[0])) or sex_of(labels[0])
