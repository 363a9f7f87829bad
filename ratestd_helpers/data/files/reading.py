"""From a file to a tidy table."""

import os
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, islice
from pathlib import Path

import pandas as pd

from ...errors import RatestdError, listed, suggest
from ...materials import at_home
from .. import excel_dates
from ..words import folded, heading_words
from . import body, headings, numbers, source, text, workbook
from .headings import FIGURES, SEARCHED, Named
from .source import Record

_USUAL = re.compile("age|events|deaths|cases|at risk|population|person years|rate")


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

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers.data.files import read_file
    >>> reading = read_file(rs.example_file("denmark_deaths.csv"), {})
    >>> reading.roles
    {'age': 'Age group', 'at_risk': 'Person-years', 'events': 'Deaths'}
    """

    table: pd.DataFrame
    roles: dict[str, str]  # the file's own heading for age, events, at_risk and rate
    remarks: list[str]  # what was assumed or left out on the way


def read_table(
    path: str | os.PathLike[str],
    *,
    age: str | None = None,
    events: str | None = None,
    at_risk: str | None = None,
    rate: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or xlsx file, or a CDC WONDER download, into a table for the rate functions.

    Titles, footnotes, repeated headers and the rows that total all ages are left out.

    Parameters
    ----------
    path : str or path
        A CSV, TSV or xlsx file with one row for each group and stratum, and the events and the
        population side by side. The header may be anywhere in the first 100 rows.
    age : str, optional
        The heading of the column of ages. Without it, one with a word such as "age" is sought.
    events : str, optional
        The heading of the event counts. Without it, one such as "deaths" or "cases" is sought.
    at_risk : str, optional
        The heading of the people or person-time. Without it, one such as "population" or
        "person-years" is sought.
    rate : str, optional
        The heading of the rates. Without it, one such as "rate" is sought. Rates are not rescaled:
        give their base to the rate function, as `rate_per`.
    sheet : str, optional
        The name of the workbook's sheet. Without it, the first that holds a table is read.
    encoding : str, optional
        The encoding of a text file, such as "cp1251". Without it, UTF-8, UTF-16 and UTF-32 are
        detected, and anything else is read as Windows-1252.
    decimal : {".", ","}, optional
        The decimal mark, for a file whose numbers do not show which it is.

    Returns
    -------
    pandas.DataFrame
        Those of `age`, `events`, `at_risk` and `rate` that were found, and the other columns under
        their own headings. A withheld or unreadable figure is NaN, never 0. `.attrs["remarks"]`
        lists what was assumed or left out.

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
    reading = read_file(path, named, sheet=sheet, encoding=encoding, decimal=decimal)
    table = reading.table.reset_index(drop=True)
    for role in FIGURES:
        if role in reading.roles:
            table[role] = pd.to_numeric(table[role], errors="coerce")
    if {"events", "rate"} <= set(reading.roles):  # no rate may stand in for a withheld count
        written = reading.table["events"].notna().to_numpy()
        table["rate"] = table["rate"].mask(written & table["events"].isna())
    table.attrs["remarks"] = reading.remarks
    return table


def read_file(
    path: str | os.PathLike[str],
    named: dict[str, str | None],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    weights: bool = False,
) -> Reading:
    """Read a file into a table that keeps the file's row numbers and any unreadable figures.

    Parameters
    ----------
    path : str or path
        A CSV, TSV or xlsx file with one row for each group and stratum, and the events and the
        population side by side. The header may be anywhere in the first 100 rows.
    named : dict
        The file's heading for any of "age", "events", "at_risk" and "rate". A column that is left
        out, or given as None, is sought by its heading.
    sheet : str, optional
        The name of the workbook's sheet. Without it, the first that holds a table is read.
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
    if not isinstance(path, str | os.PathLike):
        raise RatestdError(f'Give the name of a file, such as "deaths.csv", not {type(path)}.')
    if decimal not in (None, ".", ","):
        raise RatestdError(f'The decimal mark is "." or ",", not {decimal!r}.')
    file, remarks = at_home(path), list[str]()
    given = {role: heading for role, heading in named.items() if heading}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not read
        records, separator = _records(file, given, sheet, encoding, remarks)
        head = list(islice(records, SEARCHED))
        top = headings.header_row(head, given)
        if not any(map(any, head)):
            raise RatestdError(f"{file.name} is empty. Save or download the table again.")
        header = _with_cells_above(head[top], head[top - 1] if top else ())
        cells = body.cells(header, chain(head[top + 1 :], records), top + 2, file.name, remarks)
    if weights:  # shares serve as well as counts
        cells = cells.replace(r"(?<=\d) ?%$", "", regex=True).astype(object)
    roles = _roles(cells, given, file.name, weights)
    rows = body.data_rows(cells, roles, remarks) if len(cells) else cells
    if rows.empty:
        raise RatestdError(
            f"{file.name} has no rows of figures under its header in row {top + 1}. "
            "Save or download the table again."
        )
    _refuse_split_figures(rows, roles, file.name)
    _remark_on_guesses(head[:top], roles, given, remarks)
    units = cells[cells.index < rows.index[0]]
    figures = _figures(rows, units, roles, decimal, separator, remarks)
    return Reading(_tidy(rows, figures, roles, remarks), roles, remarks)


def _records(
    file: Path, named: Named, sheet: str | None, encoding: str | None, remarks: list[str]
) -> tuple[Iterator[Record], str]:
    def fit(head: Sequence[Record]) -> int:
        return max((headings.roles_in(record, named) for record in head[:SEARCHED]), default=0)

    data = source.content(file)
    if not workbook.is_workbook(data):
        content = text.decoded(data, file.name, encoding, remarks)
        separator = text.separator(content, fit)
        return text.records(content, separator, file.name), separator
    sheets = workbook.sheets(data, file.name)
    if sheet is not None:
        chosen = [title for title in sheets if folded(title) == folded(sheet)]
        if not chosen:
            raise RatestdError(f"{file.name} has no sheet {sheet!r}. {suggest(sheet, sheets)}")
        return sheets[chosen[0]], ""
    heads = {title: list(islice(records, SEARCHED)) for title, records in sheets.items()}
    if not heads:
        return iter([]), ""
    fits = {title: min(fit(head), 3) for title, head in heads.items()}
    first, *others = [title for title in fits if fits[title] == max(fits.values())]
    if others and fits[first] >= 2:
        remarks.append(
            f"Read the sheet {first!r}. For {listed(map(repr, others), last='or')}, name the sheet."
        )
    return chain(heads[first], sheets[first]), ""


def _with_cells_above(header: Record, above: Record) -> Record:
    """Fill in the header from the row above it, where a merged heading or a group's name is."""
    if sum(cell != "" for cell in above) < 2:
        return header
    upper = (*above, *[""] * len(header))
    groups: Iterator[str] = accumulate(map(body.as_label, upper), lambda last, label: label or last)
    return tuple(
        over if cell == "" else f"{group} {cell}" if header.count(cell) > 1 else cell
        for cell, over, group in zip(header, upper, groups, strict=False)
    )


def _refuse_split_figures(rows: pd.DataFrame, roles: dict[str, str], name: str) -> None:
    """Refuse a heading that spans several columns, or only the first of them would be read."""
    columns = list(rows.columns)
    for heading in (roles[role] for role in FIGURES if role in roles):
        beside = f"column {columns.index(heading) + 2}"
        if beside in rows and rows[beside].head(100).map(numbers.is_number).mean() > 0.5:
            raise RatestdError(
                f"In {name}, {heading!r} seems to span several columns: {beside} has figures and "
                "no heading. Give each group its own rows, under one row of headings."
            )


def _remark_on_guesses(
    titles: Sequence[Record], roles: dict[str, str], named: Named, remarks: list[str]
) -> None:
    guessed = [
        f"{heading!r} as {role}"
        for role, heading in roles.items()
        if role in FIGURES and role not in named and not _USUAL.fullmatch(heading_words(heading))
    ]
    if guessed:
        remarks.append(f"Read {listed(guessed)}.")
    title = " ".join(str(cell) for record in titles for cell in record)
    if re.search(r"\b(thousands|millions)\b", title, re.IGNORECASE):
        remarks.append(
            "The title speaks of thousands or millions. Only a column's own heading scales it, "
            'as in "Population (thousands)".'
        )


def _roles(cells: pd.DataFrame, named: Named, name: str, weights: bool) -> dict[str, str]:
    columns = list(cells.columns)
    numeric = [heading for heading in columns if body.holds_numbers(cells[heading])]
    if weights:  # row numbers are no weights
        counting = [str(n) for n in range(1, len(cells) + 1)]
        rest = [h for h in numeric if list(map(body.as_label, cells[h])) != counting]
        numeric = rest or numeric
    roles = headings.assign(columns, numeric, named, name, weights)
    if not set(FIGURES) & set(roles) and not weights:
        if "age" not in roles or len(columns) > 2:
            raise headings.missing("events", columns, name)
        return _roles(cells, named, name, weights=True)  # ages and one column: a standard
    if weights and "at_risk" not in roles:
        raise RatestdError(
            f"{name} has no column of counts or weights. A standard needs one beside its strata."
        )
    return roles


def _figures(
    rows: pd.DataFrame,
    units: pd.DataFrame,
    roles: dict[str, str],
    decimal: str | None,
    separator: str,
    remarks: list[str],
) -> dict[str, pd.Series]:
    columns = {role: rows[roles[role]] for role in FIGURES if role in roles}
    proven = {role: numbers.decimal_marks(column.unique()) for role, column in columns.items()}
    figures = {}
    for role, column in columns.items():
        marks = {decimal} if decimal else proven[role] or set().union(*proven.values())
        said = " ".join(map(str, [column.name, *units[column.name]]))
        size = 1 if role == "rate" else headings.unit(said)
        whole = role != "rate" and size == 1
        figures[role] = numbers.read_column(column, marks, whole, separator, remarks)
        if size > 1:
            figures[role] = figures[role].map(
                lambda x, by=size: x if isinstance(x, str) else x * by
            )
            remarks.append(f"{column.name!r} was multiplied by {size:,}, as its heading says.")
    return figures


def _tidy(
    rows: pd.DataFrame, figures: dict[str, pd.Series], roles: dict[str, str], remarks: list[str]
) -> pd.DataFrame:
    role_of = {heading: role for role, heading in roles.items()}
    others = [h for h in rows if role_of.get(h) not in figures and (rows[h] != "").any()]
    labels = pd.DataFrame({h: body.each(rows[h], body.as_label) for h in others}, rows.index)
    table = pd.DataFrame(index=rows.index)
    if headings.states_base(roles.get("rate", "")):
        table.attrs["rates_have_a_base"] = True
    for heading in rows:
        role = role_of.get(heading)
        if role in figures:
            table[role] = figures[role]
        elif role == "age" and heading in labels:
            recovered, note = excel_dates.recover(labels[heading].unique())
            table[role] = labels[heading].replace(recovered).astype(str)
            if note:
                table.attrs["note"] = note
        elif heading in labels:
            taken = heading in ("age", *FIGURES)
            table[f"{heading} (unused)" if taken else heading] = _typed(labels[heading])
    return table


def _typed(labels: pd.Series) -> pd.Series:
    """Years become numbers. A code with a leading zero stays text."""
    whole = all(re.fullmatch("0|[1-9][0-9]{0,14}", label) for label in labels.unique())
    return labels.astype("int64" if whole else str)
