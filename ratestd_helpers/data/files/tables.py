"""Reading a user's table, from one file or from two."""

import os
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path

import pandas as pd

from ...errors import NeedsOptions, RatestdError, listed
from ...materials import at_home
from .. import age_lists
from ..age_lists import Ages
from ..sex_and_time import SEX, YEAR
from ..words import folded, total_test
from . import dates, headings, layout_file, pairing, selection, table_cells
from .headings import FIGURES
from .joining import joined
from .options import Options, Purpose
from .reading import Reading, read
from .selection import Where

FileName = str | os.PathLike[str]
Several = str | Sequence[str] | None
Column = str | int | None

_WITHOUT_A_LAYOUT = (
    "To say what each row and column is, give a layout as layout=. Make one by pointing on the "
    'page "Your own table", or with ratestd adjust --save-layout.'
)
_WITH_A_LAYOUT = 'Correct the layout in its file, or on the page "Your own table".'


def read_table(
    path: FileName,
    *,
    age: Column = None,
    events: Column = None,
    at_risk: Column = None,
    rate: Column = None,
    sheet: Several = None,
    encoding: str | None = None,
    decimal: str | None = None,
    population: FileName | None = None,
    where: Where = None,
    ages: Ages | None = None,
    years: float | None = None,
    nil: Several = None,
    by: Several = None,
    layout: FileName | None = None,
) -> pd.DataFrame:
    """Read a table as an agency published it, into one for the rate functions.

    Titles, footnotes, repeated headers and the rows that total all ages are left out. Years, sexes
    or ages that run across the page or stand in heading rows become `year`, `sex` and `age`.

    Parameters
    ----------
    path : str or path
        A text file, a workbook, or a Stata, SPSS, Parquet or PC-Axis file, which may be zipped. The
        header may be anywhere in the first 100 rows, or be absent.
    age : str or int, optional
        The column of ages, by its heading or its number from 1. Without it, a heading with a word
        such as "age" is sought.
    events : str or int, optional
        The column of event counts. Without it, one such as "deaths" or "cases" is sought.
    at_risk : str or int, optional
        The column of people or person-time. Without it, one such as "population" or
        "person-years" is sought.
    rate : str or int, optional
        The column of rates. Without it, one such as "rate" is sought. Rates are not rescaled:
        give their base to the rate function, as `rate_per`.
    sheet : str or list of str, optional
        The workbook's sheet, or several that are one table. Without it, the first with a table.
    encoding : str, optional
        The encoding of a text file, such as "cp1251". Without it, UTF-8, UTF-16 and UTF-32 are
        detected, and anything else is read as Windows-1252.
    decimal : {".", ","}, optional
        The decimal mark, for a file whose numbers do not show which it is.
    population : str or path, optional
        A second file that holds the people. It is joined on the columns that the two share. If the
        first then has no column of events, each of its rows is one case.
    where : str, list of str or dict, optional
        The rows to keep, as in "age=0-74", ["sex!=Total", "year=2008-2012"] or {"sex": "Female"}.
    ages : str or list, optional
        The bands that the file's age codes stand for, as in "0,5,...,85+". A code after the last
        is an unknown age. Ages that are no codes are merged into these bands.
    years : float, optional
        The events cover this many years of one population, which is counted once even if the file
        repeats it.
    nil : str or list of str, optional
        Text such as "-" that means 0, and not a withheld count.
    by : str or list of str, optional
        With `population`, the columns of the first file alone that are to be kept, such as a
        diagnosis. The others are added up. Without it, years and causes are kept.
    layout : str or path, optional
        A file that says what each row and column is, so that nothing is guessed. `ratestd adjust
        --save-layout` writes one to correct. The other arguments amend it.

    Returns
    -------
    pandas.DataFrame
        Those of `age`, `events`, `at_risk` and `rate` that were found, and the other columns under
        their own headings. A withheld or unreadable figure is NaN, never 0. `.attrs["understood"]`
        says which column is what, and `.attrs["remarks"]` what was assumed or left out.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> table = rs.read_table(rs.example_file("denmark_deaths.csv"))
    >>> table.head(2)
       Year         Sex      age  events   at_risk
    0  1974  Both sexes  Under 1   762.0   70346.1
    1  1974  Both sexes      1-4   153.0  291203.5
    """
    named = {"age": age, "events": events, "at_risk": at_risk, "rate": rate}
    options = checked_options(named, sheet, encoding, decimal, where, ages, years, nil)
    second = None if population is None else file_named(population)
    file = file_named(path)
    if layout is not None:
        options = replace(options, layout=layout_file.load(file_named(layout)))
    try:
        reading = read_all(file, second, options, None if by is None else _as_list(by))
        refuse_unapplied(options, [reading])
    except RatestdError as problem:
        if file.is_file():
            problem.args = (f"{problem} {_WITH_A_LAYOUT if layout else _WITHOUT_A_LAYOUT}",)
        raise
    return with_numbers(_without_categories(reading))


def read_file(
    path: FileName,
    named: dict[str, str | None],
    *,
    sheet: Several = None,
    encoding: str | None = None,
    decimal: str | None = None,
    weights: bool = False,
) -> Reading:
    """Read a file into a table that keeps the file's row numbers and any unreadable figures.

    Parameters
    ----------
    path : str or path
        A text file or a workbook, as for `rs.read_table`.
    named : dict
        The file's heading for any of "age", "events", "at_risk" and "rate". A column that is left
        out, or given as None, is sought by its heading.
    sheet : str or list of str, optional
        The workbook's sheet, or several that are one table. Without it, the first with a table.
    encoding : str, optional
        The encoding of a text file, such as "cp1251". Without it, UTF-8, UTF-16 and UTF-32 are
        detected, and anything else is read as Windows-1252.
    decimal : {".", ","}, optional
        The decimal mark, for a file whose numbers do not show which it is.
    weights : bool, default False
        Read the file as a standard, which needs only its strata and one column of counts, weights
        or percentages. That column becomes `at_risk`.

    Returns
    -------
    Reading
        `.table` has those of `age`, `events`, `at_risk` and `rate` that were found, and the file's
        other columns. `.roles` has the file's heading for each of the four, and `.remarks` lists
        what was assumed or left out.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers.data.files import read_file
    >>> reading = read_file(rs.example_file("denmark_deaths.csv"), {})
    >>> reading.table[["age", "events"]].head(2)
           age  events
    5  Under 1   762.0
    6      1-4   153.0
    """
    options = checked_options({**named}, sheet, encoding, decimal)
    options = replace(options, purpose="standard" if weights else "table")
    return _without_categories(read(file_named(path), options))


def file_named(path: FileName) -> Path:
    """The path that a user's argument names."""
    if not isinstance(path, str | os.PathLike):
        raise RatestdError(f'Give the name of a file, such as "deaths.csv", not {type(path)}.')
    return at_home(path)


def _as_list(names: Several) -> list[str]:
    if names is None:
        return []
    if isinstance(names, list | tuple):
        return list(map(str, names))
    return [str(names)]


def checked_options(
    named: dict[str, Column],
    sheet: Several = None,
    encoding: str | None = None,
    decimal: str | None = None,
    where: Where = None,
    ages: Ages | None = None,
    years: float | None = None,
    nil: Several = None,
) -> Options:
    """Check the options for reading a file, and gather them."""
    if decimal not in (None, ".", ","):
        raise RatestdError(f'The decimal mark is "." or ",", not {decimal!r}.')
    if years is not None and not (isinstance(years, Real) and 0 < float(years) < 1000):
        raise RatestdError(f"The years that the events cover are a number above 0, not {years!r}.")
    return Options(
        named={role: str(heading) for role, heading in named.items() if heading},
        sheets=_as_list(sheet),
        encoding=encoding,
        decimal=decimal,
        where=selection.conditions(where),
        ages=() if ages is None else age_lists.read_list(ages),
        years=years,
        nil=_as_list(nil),
    )


def read_all(
    file: Path,
    population: Path | None,
    options: Options,
    by: Sequence[str] | None,
    purpose: Purpose = "table",
) -> Reading:
    """Read a file, join any second file of people to it, and apply the years that were given."""
    options = replace(options, adds_up=by is not None or bool(population))
    first, *second = file_options(options, by or (), purpose, bool(population))
    reading = read(file, first)
    if population:
        events = reading
        people = read(population, second[0])
        _refuse_unknown_age(first, events, people, file.name)
        reading = joined(events, people, [file.name, population.name], by, first.years)
        aside = [*events.set_aside, *(f"In {population.name}: {x}" for x in people.set_aside)]
        reading = replace(reading, set_aside=aside, layout={**events.layout, **people.layout})
    elif not first.years and {"events", "at_risk"} <= reading.roles.keys():
        if YEAR in map(folded, by or ()):
            reading = replace(reading, table=dates.by_year(reading.table, reading.remarks))
        chosen = [*(by or ()), *(condition.column for condition in reading.applied)]
        caution = dates.in_one_file(reading.table, reading.roles["events"], chosen)
        dates.add_caution(reading.table, caution)
    options = first
    own = replace(reading.layout[first.table], years=first.years or 0)
    reading = replace(reading, layout={**reading.layout, first.table: own})
    if options.years and "at_risk" in reading.table:
        reading.table["at_risk"] = (
            pd.to_numeric(reading.table["at_risk"], errors="coerce") * options.years
        )
        reading.table.attrs["is_one_population"] = True
        reading.remarks.append(f"The people were counted once, and for {options.years:g} years.")
    return reading


def file_options(
    options: Options, groups: Sequence[str], purpose: Purpose, is_a_pair: bool
) -> list[Options]:
    """The options for reading a table's file, and then any file of its people."""
    options = replace(options, groups=groups)
    if purpose == "standard":
        return [replace(options, named={}, purpose=purpose, is_second=True, table=purpose)]
    people = "reference_population" if purpose == "reference" else "population"
    stated = options.layout.get(purpose)
    years = options.years or (stated.years if stated else 0) or None
    first = replace(options, purpose="events" if is_a_pair else purpose, table=purpose, years=years)
    second = replace(first, purpose="population", is_second=True, table=people)
    return [first, second] if is_a_pair else [first]


def _refuse_unknown_age(options: Options, events: Reading, people: Reading, name: str) -> None:
    """Refuse a name for the ages that neither file of a pair has."""
    typed = options.named.get("age")
    if not typed or options.is_second or events.numbers.get(typed) == "age":
        return
    ages = [each.roles["age"] for each in (events, people) if "age" in each.roles]
    if not any(headings.locate(typed, [heading], {}) for heading in ages):
        raise headings.no_column(typed, [events.roles.get(h, h) for h in events.table], name)


def read_standard(
    file: Path, options: Options, columns: Sequence[str], is_the_table: bool = False
) -> Reading:
    """Read a file as one standard population.

    `columns` are the strata and the groups, by which a standard may be split.
    """
    reading = read(file, *file_options(options, columns, "standard", is_a_pair=False))
    table = reading.table.rename(columns=headings.spellings(columns, list(reading.table)))
    if is_the_table:
        return replace(reading, table=table)
    strata = [name for name in table if name in columns or name == "age"]
    for name in pairing.label_columns(table):
        labels = table_cells.distinct(table[name])
        is_split = name not in strata and not pairing.follows(table, name, strata)
        if (
            is_split
            and pairing.kind_of(table[name]) != SEX
            and not any(map(total_test(name), labels))
        ):
            raise NeedsOptions(
                f"{file.name} holds several standards, one for each {name!r}: "
                f"{listed(map(repr, labels), most=6)}. Choose one (in Python, read it with "
                "rs.read_table and where=).",
                where=[f"{name}={labels[0]}"],
            )
    return replace(reading, table=table)


def refuse_unapplied(options: Options, readings: Sequence[Reading]) -> None:
    """Refuse a condition on rows whose column is in none of the files."""
    for condition in options.where:
        if not any(condition in reading.applied for reading in readings):
            shown = [readings[0].roles.get(name, name) for name in readings[0].table]
            raise headings.no_column(condition.column, shown, "The table")


def _without_categories(reading: Reading) -> Reading:
    table = reading.table
    texts = {
        name: column.astype(str) for name, column in table.items() if column.dtype == "category"
    }
    return replace(reading, table=table.assign(**texts))


def with_numbers(reading: Reading) -> pd.DataFrame:
    """The table as `read_table` returns it, with NaN for each figure that is no number."""
    table = reading.table.reset_index(drop=True)
    written = table["events"].notna() if "events" in table else None
    for role in FIGURES:
        if role in table:
            table[role] = pd.to_numeric(table[role], errors="coerce")
    if written is not None and "rate" in table:  # no rate may stand in for a withheld count
        table["rate"] = table["rate"].mask(written & table["events"].isna())
    table.attrs |= {"remarks": reading.remarks, "understood": reading.understood}
    return table
