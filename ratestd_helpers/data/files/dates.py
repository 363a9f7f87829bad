"""Dates in a file of events or of people, and the years that they stand for."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import timedelta

import pandas as pd

from ...errors import RatestdError, listed
from ..excel_dates import DAY_ZERO
from ..sex_and_time import YEAR, kind_of_heading, parts_in_a_year, year_of, year_of_date
from ..words import folded, heading_words, is_total
from . import headings, pairing, table_cells

MOST_LABELS = 4000  # every day of ten years
MANY_CASES = 100  # so many would leave hardly a month of a whole year empty
_BIRTH = re.compile(r"birth|\b(dob|born)\b|geburt|naiss|nacim|nasc|geboorte|född|fødsel")
_DATE = re.compile(r"\b(date|datum|fecha|data|dato|dt|dod)|(date|datum)\b")


def columns(table: pd.DataFrame) -> list[str]:
    """The columns that mostly hold dates, other than those of birth."""
    found = []
    for name in pairing.label_columns(table):
        if _BIRTH.search(heading_words(name)):
            continue
        labels = [x for x in table_cells.distinct(table[name])[:200] if folded(x)]
        years = [_year(name, label) for label in labels]
        are_years = all(year_of(x) or is_total(x) for x in labels)
        if sum(map(bool, years)) > len(labels) / 2 and (
            not are_years or parts_in_a_year(name, labels)
        ):
            found.append(name)
    return found


def _year(heading: str, label: object) -> str:
    """The year of a label. Under a heading such as "date", 20310315 and 15/03/31 have one too."""
    text = folded(label)
    if year := year_of_date(label) or year_of(label):
        return year
    if not _DATE.search(heading_words(heading)):
        return ""
    if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?", text):
        return text[:4]
    if re.fullmatch(r"[2-5]\d{4}", text):  # a spreadsheet's count of days
        return str((DAY_ZERO + timedelta(int(text))).year)
    if short := re.fullmatch(r"\d\d?[-/. ](?:\d\d?|[^\W\d]{3,9})[-/. ](\d\d)", text):
        return f"{19 if short[1] >= '69' else 20}{short[1]}"  # as POSIX reads two digits
    return ""


def years(column: pd.Series) -> pd.Series:
    """The year of each date. Any other label, such as a total's, stays as it is."""
    return table_cells.each(column, lambda label: _year(str(column.name), label) or label)


def of_events(table: pd.DataFrame, names: Sequence[str], file: str) -> pd.Series:
    """The year of each row of events, on which all its columns of dates must agree."""
    first, *others = (years(table[name]) for name in names)
    for other in others:
        differ = first.astype(str).to_numpy() != other.astype(str).to_numpy()
        if (differ & table_cells.where(other, year_of)).any():
            raise RatestdError(
                f"{file} has dates in {listed(map(repr, names))}, and their years differ. Keep "
                "the one that dates the event, and set the others aside in a layout."
            )
    return first


def one_a_year(column: pd.Series) -> pd.Series:
    """A population's dates, with the year in place of each that is its year's only one."""
    own = {label: _year(str(column.name), label) for label in table_cells.distinct(column)}
    counts = Counter(own.values())
    return table_cells.each(
        column, lambda label: own[label] if own.get(label) and counts[own[label]] == 1 else label
    )


def as_year(table: pd.DataFrame, name: str, labels: pd.Series) -> pd.DataFrame:
    """The table, with these labels in place of a column, under a heading that names a year."""
    heading = name if kind_of_heading(name) == YEAR else YEAR
    return table.drop(columns=name).assign(**{heading: labels})


def by_year(table: pd.DataFrame, remarks: list[str]) -> pd.DataFrame:
    """A table of days, weeks or months, with person-time or the same people, as one of years.

    Any other table is returned as it is.
    """
    used = table.drop(columns=table.attrs.get("unused", []))
    dated = columns(used)
    others = [name for name in pairing.label_columns(used) if name not in dated]
    if len(dated) != 1 or any(pairing.kind_of(table[name]) == YEAR for name in others):
        return table
    [name] = dated
    keys = [YEAR, *others, *(["age"] if "age" in table else [])]
    rows = table.assign(**{YEAR: years(table[name])})
    # Rows that only their unused columns tell apart are left for the rates to refuse.
    if table.duplicated([name, *keys[1:]]).any():
        return table
    figures = rows[["events", "at_risk"]].apply(pd.to_numeric, errors="coerce")
    by = [rows[key] for key in keys]
    groups = figures.groupby(by, observed=True, sort=False, dropna=False)
    sizes = groups.transform("size")
    found = groups.transform("sum").where(groups.transform("count").eq(sizes, axis=0))
    said = f"The events were counted by the year of {name!r}"
    if not table.attrs.get("is_person_time"):
        if groups["at_risk"].nunique().max() > 1:  # such as births, which might have to be added
            return table
        found["at_risk"] /= sizes
        said += ", and the people once a year"
    remarks.append(f"{said}.")
    found = rows[keys].assign(**found)[~rows.duplicated(keys).to_numpy()]
    found.attrs = dict(table.attrs)
    add_caution(found, shortfall(table[name], False, ()))
    return found


def shortfall(column: pd.Series, is_a_list: bool, wanted: Collection[str]) -> str:
    """A caution if the events' dates do not fill the `wanted` years (or all, with none), or ""."""
    labels = [x for x in table_cells.distinct(column)[:MOST_LABELS] if _year(str(column.name), x)]
    if len(labels) == 1 and year_of_date(labels[0]):
        return _caution(f"The events are those of {labels[0]}")
    own = pd.Series([_year(str(column.name), label) for label in labels])
    parts = parts_in_a_year(column.name, labels)
    if not parts or (is_a_list and len(column) < MANY_CASES * own.nunique()):
        return ""
    periods = pd.Series(labels, dtype=str)
    if parts == 365:
        texts = periods.str.replace(r"(?<=\d)[MD](?=\d)", "-", regex=True)
        is_day_first = bool(texts.str.match(r"(1[3-9]|[23]\d)\D").any())
        days = pd.to_datetime(
            texts, format="mixed", dayfirst=is_day_first, errors="coerce", utc=True
        )
        if days.isna().any():  # such as months in another language
            return ""
        parts = 12
        periods = days.dt.month
    enough = 0.9 * parts if is_a_list else parts
    unit = {4: "quarters", 12: "months", 52: "weeks"}[parts]
    short = [
        f"{count} of the {parts} {unit} of {year}"
        for year, count in periods.groupby(own).nunique().items()
        if count < enough and (not wanted or year in wanted)
    ]
    return _caution(f"The events' dates fall in only {listed(short, most=3)}") if short else ""


def in_heading(heading: str) -> str:
    """A caution if the heading of the events names a day, a week or a month, or else ""."""
    words = heading.split()
    ends = (" ".join(words[start:]) for start in range(len(words)))
    is_dated = not year_of(heading) and any(year_of_date(end) and not year_of(end) for end in ends)
    is_a_span = len(re.findall(r"(?:19|20)\d\d", heading)) > 1 or re.search(
        r"(?i)year|\bto\b", heading
    )
    return _caution(f"The events are those of {heading!r}") if is_dated and not is_a_span else ""


def in_one_file(table: pd.DataFrame, heading: str, chosen: Sequence[str]) -> str:
    """A caution if a table's events are of days or months that the user chose or groups by."""
    named = {headings.locate(typed, list(table), {}) for typed in chosen} - {None}
    for name in columns(table[list(named)]):
        labels = table_cells.distinct(table[name])
        if len(labels) == 1 or parts_in_a_year(name, labels[:MOST_LABELS]):
            return _caution(f"The events are those of one {name!r}")
    return in_heading(heading)


def add_caution(table: pd.DataFrame, caution: str) -> None:
    """Put a caution in the note of every result, unless the people are given as person-time."""
    if caution and not table.attrs.get("is_person_time"):
        table_cells.add_note(table, caution)


def _caution(said: str) -> str:
    return (
        f"{said}, and the people count for whole years, so a rate may be implausibly low. Give "
        "all the events, or say how many years these cover with --years."
    )
