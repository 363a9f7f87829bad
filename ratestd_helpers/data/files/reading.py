"""From one file to a tidy table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from ..ages import read_band, spans
from ..sex_and_time import AGE, kind_of_heading, kind_of_labels
from ..words import folded, heading_words
from . import age_column, amounts, body, headings, reshaping, roles, selection, table_cells
from .headings import FIGURES
from .options import Options
from .reshaping import VALUE
from .sheets import RawTable, raw_tables


@dataclass(frozen=True)
class Reading:
    """A table that `read_file` has read, with a record of how it was read.

    Parameters
    ----------
    table : pandas.DataFrame
        The data, indexed by row number in the file: those of `age`, `events`, `at_risk` and `rate`
        that were found, and the other columns. A figure that is not a number, such as "Suppressed",
        stays as text.
    roles : dict
        The file's own heading for each of "age", "events", "at_risk" and "rate" that was found.
    remarks : list of str
        What was assumed or left out.
    understood : list of str
        Which column is what, and the ages that are covered.
    numbers : dict
        The heading of each column, by its number in the file.
    context : str
        The titles and units around the table.
    applied : list
        The conditions on rows that named one of this file's columns.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers.data.files import read_file
    >>> reading = read_file(rs.example_file("denmark_deaths.csv"), {})
    >>> reading.roles
    {'age': 'Age group', 'at_risk': 'Person-years', 'events': 'Deaths'}
    """

    table: pd.DataFrame
    roles: dict[str, str]
    remarks: list[str]
    understood: list[str] = field(default_factory=list)
    numbers: dict[str, str] = field(default_factory=dict)
    context: str = ""
    applied: list[selection.Condition] = field(default_factory=list)


@dataclass
class _Part:
    """One sheet's rows, with each figure in a column of its own."""

    rows: pd.DataFrame
    named: dict[str, str]
    numbers: dict[str, str]
    units: dict[str, str]
    context: str
    notes: int


def read(file: Path, options: Options) -> Reading:
    """Read one file as a tidy table.

    Labels are left as categories, which a large table is handled far faster with.
    """
    remarks: list[str] = []
    name = file.name
    found = raw_tables(file, options, remarks)
    try:
        return _read(found, options, name, remarks)
    except NeedsOptions as problem:
        if found[0].others:
            sheets = [found[0].title, *found[0].others]
            more = (
                f"It has tables in {listed(map(repr, sheets))}. Name each that you want with "
                "--sheet."
            )
            raise NeedsOptions(f"{problem} {more}", sheet=sheets, **problem.options) from None
        raise


def _read(found: Sequence[RawTable], options: Options, name: str, remarks: list[str]) -> Reading:
    """Make one tidy table of the sheets that were found."""
    parts = [_part(raw, options, name, remarks) for raw in found]
    part = parts[0]
    rows = _one_table(parts, found, name)
    applied: list[selection.Condition] = []
    rows = _selected(rows, part.numbers, None, options, name, applied, remarks)
    figures = roles.could_be_figures(rows)
    if len(figures) == 1 or VALUE in rows:
        value = VALUE if VALUE in rows else figures[0]
        rows = amounts.scaled(rows, value, options, found[0].separator, remarks)
        if measure := reshaping.measure_column(rows, value, options.named):
            rows = reshaping.pivoted(rows, measure, value, name)
            remarks.append(f"The column {measure!r} says what each figure is.")
    named = _named(rows, options, part.numbers, name, must=True)
    context = " ".join([part.context, *(raw.title for raw in found)])
    own = roles.assigned(rows, named, options, context, name)
    _require(rows, own, options, part.numbers, name)
    amounts.refuse_split(rows, own, name)
    values = amounts.read(rows, part.units, part.context, own, options, found[0].separator, remarks)
    table = _tidy(rows, values, own, remarks)
    if "rate" in own:
        said = f"{own['rate']} {part.units.get(own['rate'], '')}"
        table.attrs["base"] = said if headings.states_base(said) else context[:2000]
        table.attrs["rates_have_a_base"] = headings.states_base(
            said if len(values) > 1 else f"{said} {context}"
        )
    if AGE in own:
        is_a_list = options.purpose == "events" and not own.keys() & set(FIGURES)
        stated = () if options.purpose == "standard" else options.ages
        table = age_column.labelled(table, stated, is_a_list, name, remarks)
        table = _selected(table, part.numbers, own[AGE], options, name, applied, remarks)
    amounts.refuse_other_years(own, options, name)
    understood = _understood(name, found, table, own, sum(each.notes for each in parts))
    by_number = {
        number: next((r for r, h in own.items() if h == heading), heading)
        for number, heading in part.numbers.items()
    }
    return Reading(table, own, remarks, understood, by_number, context, applied)


def _part(raw: RawTable, options: Options, name: str, remarks: list[str]) -> _Part:
    """One sheet's rows of data, with whatever ran across the page turned into columns."""
    table = reshaping.unpacked(raw.cells)
    across = raw.layout.across
    if options.purpose == "standard":  # shares serve as well as counts
        shares = {
            h: table_cells.each(
                table[h], lambda c: re.sub(r"(?<=\d) ?%$", "", c) if isinstance(c, str) else c
            )
            for h in table
        }
        table = table.assign(**shares)
    by_number = {str(number): heading for number, heading in enumerate(table, 1)}
    named = _named(table, options, by_number, name, must=False)
    new = reshaping.named_by_content(table, [*across, *named.values()])
    table = table.rename(columns=new)
    by_number = {number: new.get(heading, heading) for number, heading in by_number.items()}
    age = roles.age_column(table.drop(columns=list(across)), named, name)
    if age:
        table[age] = age_column.without_preamble(table[age])
    figures = list(across) or _likely_figures(table, named, options, age)
    titles = raw.layout.titles
    found = body.data_rows(table, figures, age, titles, remarks) if len(table) else None
    if not found or found.rows.empty:
        if not figures and len(table) and options.purpose != "events":
            raise roles.missing("events", table, {}, {}, name)
        raise RatestdError(
            f"{name} has no rows of figures under its header in row {raw.layout.top + 1}. "
            "Save or download the table again."
        )
    rows = found.rows
    units = found.units
    late = reshaping.named_by_content(rows, [*figures, *named.values()])
    rows = rows.rename(columns=late)
    by_number = {number: late.get(heading, heading) for number, heading in by_number.items()}
    if across:
        rows, sources = reshaping.melted(rows, across, name, remarks)
        units = {measure: units[heading] for measure, heading in sources.items()}
    context = " ".join(
        [*titles, *(units.get(heading, "") for heading in rows if heading in figures or across)]
    )
    return _Part(rows, named, by_number, units, context, found.notes + len(titles))


def _likely_figures(
    table: pd.DataFrame, named: dict[str, str], options: Options, age: str | None
) -> list[str]:
    """The columns by which to tell the rows of figures from the others. The events come first."""
    by_role = {heading: role for role, heading in named.items() if role != AGE}
    for heading in table:
        role = headings.role_of(heading)
        if heading == age or not role or role in named:
            continue
        if body.holds_numbers(table[heading]) and not roles.is_an_id(table[heading]):
            by_role[heading] = role
    if {"events", "at_risk"} <= set(by_role.values()):
        by_role = {
            heading: role
            for heading, role in by_role.items()
            if role != "rate" or heading == "rate"
        }
    known = sorted(by_role, key=lambda heading: FIGURES.index(by_role[heading]))
    others = [heading for heading in roles.could_be_figures(table) if heading != age]
    if options.purpose == "standard":
        return others or [h for h in table if h != age and body.holds_numbers(table[h])]
    return known or others


def _named(
    table: pd.DataFrame, options: Options, by_number: dict[str, str], name: str, must: bool
) -> dict[str, str]:
    """The heading of each column that the user named, by role.

    A name may be meant for the other file, or for a column that reshaping has yet to make.
    """
    unused = {"events": "at_risk", "population": "events"}.get(options.purpose)
    has_header = not all(re.fullmatch(r"column \d+|sex|year|age", h) for h in by_number.values())
    named = {}
    for role, typed in options.named.items():
        if role == unused or (options.purpose == "population" and role == "rate"):
            continue
        is_own = not options.is_second or (options.purpose, role) == ("population", "at_risk")
        heading = headings.locate(typed, list(table), by_number if is_own or not has_header else {})
        if heading:
            named[role] = heading
        elif must and is_own:
            raise headings.no_column(typed, list(table), name)
    if len(set(named.values())) < len(named):
        raise RatestdError("One column is named for two purposes. Name a different one for each.")
    return named


def _one_table(parts: Sequence[_Part], found: Sequence[RawTable], name: str) -> pd.DataFrame:
    """Stack the sheets' rows. Their titles become a column if nothing else tells them apart."""
    if len(parts) == 1:
        return parts[0].rows
    first = parts[0].rows
    titles = [raw.title for raw in found]
    tables = []
    for part, title in zip(parts, titles, strict=True):
        spelling = {h: headings.locate(h, list(first), {}) for h in part.rows}
        if set(spelling.values()) != set(first):
            raise RatestdError(
                f"The sheets {titles[0]!r} and {title!r} of {name} have other columns, so they are "
                "not one table. Read one at a time, or give the people's with --population."
            )
        tables.append(part.rows.rename(columns=spelling))
    index = np.concatenate([table.index for table in tables])
    rows = pd.DataFrame(
        {h: table_cells.stacked([table[h] for table in tables]) for h in first}, index
    )
    kind = kind_of_labels(titles)
    heading = kind if kind and kind not in map(kind_of_heading, first) else "sheet"
    labels = [h for h in first if h not in roles.could_be_figures(first)]
    if not labels or rows.duplicated(labels).any():
        places = np.repeat(np.arange(len(tables)), list(map(len, tables)))
        rows[heading] = table_cells.from_codes(places, titles)
    return rows


def _selected(
    table: pd.DataFrame,
    by_number: dict[str, str],
    age: str | None,
    options: Options,
    name: str,
    applied: list[selection.Condition],
    remarks: list[str],
) -> pd.DataFrame:
    """The rows that meet the user's conditions, each of which is added to `applied`.

    With `age`, the file's heading for them, only the ages are selected. Without, all else is.
    """
    for condition in (each for each in options.where if each not in applied):
        heading = headings.locate(condition.column, [*table, *filter(None, [age])], by_number)
        if not heading:
            continue
        if not age and _is_age(heading, options, by_number):
            continue  # until the ages have their labels
        is_age = bool(age) and heading in (AGE, age)
        must = not options.is_second or (options.purpose == "population" and condition.is_wanted)
        before = len(table)
        heading = AGE if is_age else heading
        table = selection.selected(table, heading, condition, name, is_age, must)
        applied.append(condition)
        if len(table) < before:
            remarks.append(f"Left out, by {condition}: {before - len(table):,} of the rows.")
    return table


def _is_age(heading: str, options: Options, by_number: dict[str, str]) -> bool:
    typed = options.named.get(AGE, "")
    if kind_of_heading(heading) == AGE:
        return True
    return heading == headings.locate(typed, [heading], by_number)


def _require(
    rows: pd.DataFrame, own: dict[str, str], options: Options, by_number: dict[str, str], name: str
) -> None:
    """Refuse a file that lacks the figures that its purpose needs."""
    numbered = {h: n for n, h in by_number.items() if re.fullmatch(r"column \d+", h)}
    if options.purpose == "population" and "at_risk" not in own:
        raise roles.missing("at_risk", rows, own | {"events": ""}, numbered, name)
    if options.purpose in ("table", "reference") and not own.keys() & set(FIGURES):
        raise roles.missing("events", rows, own, numbered, name)
    if options.purpose == "events" and "events" not in own and "rate" in own:
        raise RatestdError(
            f"{name} seems to hold rates, which need no second file. Leave out --population, or "
            f"name the counts with {headings.flag('events')}."
        )
    if options.purpose == "events" and "events" not in own and "at_risk" in own:
        raise roles.missing("events", rows, own, numbered, name)


def _tidy(
    rows: pd.DataFrame, figures: dict[str, pd.Series], own: dict[str, str], remarks: list[str]
) -> pd.DataFrame:
    """The table with each role's column under the role's name, and without empty columns."""
    role_of = {heading: role for role, heading in own.items()}
    columns = {}
    for heading, column in rows.items():
        role = role_of.get(heading)
        if role in figures:
            columns[role] = figures[str(role)].array
        elif role == AGE:
            columns[role] = table_cells.each(column, table_cells.as_label).array
        elif not table_cells.blank(column).all():
            taken = heading in (AGE, *FIGURES)
            columns[f"{heading} (unused)" if taken else heading] = _labels(column, remarks).array
    table = pd.DataFrame(columns, rows.index, copy=False)
    if "at_risk" in own:
        table.attrs["is_person_time"] = bool(
            amounts.PERSON_TIME.search(heading_words(own["at_risk"]))
        )
    return table


def _labels(column: pd.Series, remarks: list[str]) -> pd.Series:
    """A column of labels, with spellings joined that differ only in case or spaces.

    Years become numbers, and a code with a leading zero stays text.
    """
    if column.dtype.kind in "iu" or (column.dtype.kind == "f" and (column % 1 > 0).any()):
        return column
    codes, labels = table_cells.coded(column)
    labels = list(map(table_cells.as_label, labels))
    used = pd.unique(codes).tolist()
    if all(re.fullmatch(r"(0|[1-9][0-9]{0,14})(\.0)?", labels[code]) for code in used):
        whole = np.zeros(len(labels), np.int64)
        whole[used] = [int(labels[code].removesuffix(".0")) for code in used]
        return pd.Series(whole[codes], column.index)
    first_spellings: dict[str, str] = {}
    joined = []
    for code in used:
        label = labels[code]
        spelling = first_spellings.setdefault(label.casefold().replace(" ", ""), label)
        if spelling != label:
            joined.append(f"{label!r} as {spelling!r}")
            labels[code] = spelling
    if joined:
        remarks.append(
            f"In {column.name!r}, names that differ only in case or spaces were joined: "
            f"{listed(joined, most=3)}."
        )
    return pd.Series(table_cells.from_codes(codes, labels), column.index)


def _understood(
    name: str, found: Sequence[RawTable], table: pd.DataFrame, own: dict[str, str], notes: int
) -> list[str]:
    """What to tell the user was read: the rows, each role's column and the ages."""
    sheets = f", {listed(repr(raw.title) for raw in found)}" if found[0].title else ""
    parts = [
        f"{headings.PLAIN[role]} from {own[role]!r}" for role in (AGE, *FIGURES) if role in own
    ]
    if not own.keys() & set(FIGURES):
        parts.append("one case a row")
    said = f"Read {len(table):,} rows of {name}{sheets}: {listed(parts)}."
    ages = table_cells.distinct(table[AGE]) if AGE in own else []
    bands = {band for band in map(read_band, ages) if band}
    if bands:
        said += f" The ages are {listed(spans(bands), most=3)}, in {len(bands)} bands."
    if notes:
        said += f" Set aside {notes:,} rows of titles and notes."
    return [said]


def heading_in(reading: Reading, typed: str, name: str) -> str:
    """The table's column that a user means by a heading of the file's, a role or a number."""
    own = {str(heading): str(heading) for heading in reading.table}
    own |= {heading: role for role, heading in reading.roles.items() if role in own}
    shown = [reading.roles.get(heading, heading) for heading in reading.table]
    known = list(own) if folded(typed) in reading.table else list(dict.fromkeys([*shown, *own]))
    found = headings.locate(typed, known, reading.numbers)
    if not found or found not in own:
        raise headings.no_column(typed, shown, name)
    return own[found]
