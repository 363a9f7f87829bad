"""Reading a table as `ratestd adjust` does, and preparing a case study from it."""

import argparse
import re
from dataclasses import replace

import pandas as pd

from ...classroom.new_unit.counts import Counts, group_names
from ...classroom.new_unit.preparing import Prepared, Wishes, prepare
from ...data import STANDARDS
from ...data.files import Reading, headings, pairing
from ...data.files.reading import heading_in
from ...data.sex_and_time import YEAR, kind_of_heading, year_of
from ...data.words import folded
from ...errors import RatestdError, listed
from ...materials import at_home
from ...rates import standards
from .adjust import Adjusted, adjust, read
from .request import Request

_STANDARD_NAMES = {
    **{name: f"the {title}" for name, (title, _) in STANDARDS.items()},
    "segi1960": "Segi's world standard",
    "canada1991": "Canada's population of 1991",
    "us_1960_population": "the US population of 1960",
    "us_1960_standard_million": "the US standard million of 1960",
    "precision": "a set of weights chosen to make the comparison precise",
}
_EVENTS = {
    "deaths": r"death|dead|died|mort|d[oö]d|deces|décès|[oó]bito|defunc|gestorb|sterbe",
    "cases": r"case|inciden|caso|f[aä]ll",
}


def prepared_from(request: Request, given: argparse.Namespace) -> tuple[Prepared, list[str]]:
    """The case for this request and the lesson's options, and what was made of the file."""
    if not request.standard:
        raise RatestdError("Give --standard, such as esp2013, who2000, us2000, pooled or a file.")
    if len(request.strata) > 1:
        raise RatestdError("A new unit adjusts for age alone. Leave out --strata.")
    reading, _ = read(request)
    request = replace(request, by=request.by or [_column_of_groups(reading, request)])
    adjusted = adjust(replace(request, reference=None))
    sheet = adjusted.working()
    if sheet["at_risk"].isna().all():
        raise RatestdError(
            f"{request.file.name} has no numbers of people, and a lesson needs them for its crude "
            "rates. Name their column with --at-risk, or their file with --population."
        )
    counts = Counts.of(sheet, adjusted.by, _age_column(adjusted, sheet), request.per)
    reference = request.reference or ""
    expected = None
    if reference and counts.find(reference) is None and at_home(reference).is_file():
        expected = _expected(adjust(replace(request, standard=None)))
        reference = f"the population in {at_home(reference).name}"
    kept, joined = _other_columns(reading, request)
    wishes = Wishes(
        per=request.per,
        standard_name=given.standard_name or _standard_name(request.standard or "", counts),
        events_word=given.events_are or _events_word(reading, request),
        at_risk_word=given.at_risk_are or _at_risk_word(reading, request, joined),
        groups=given.groups,
        names=given.names,
        bands=given.bands,
        reference=reference,
        title=given.title,
        source=given.source,
        scope=_scope(reading.table, kept, joined),
    )
    return prepare(counts, wishes, expected), [*adjusted.understood, *adjusted.remarks]


def _column_of_groups(reading: Reading, request: Request) -> str:
    """The one column that could name the groups."""
    _, columns = _other_columns(reading, request)
    if len(columns) == 1:
        return columns[0]
    if not columns:
        raise RatestdError(
            f"A unit compares two groups, and {request.file.name} has one. Add a second group's "
            "rows, with a column that names the groups."
        )
    raise RatestdError(
        f"Say which column names the groups, with --by. It could be "
        f"{listed(map(repr, columns), last='or')}."
    )


def _other_columns(reading: Reading, request: Request) -> tuple[list[str], list[str]]:
    """The columns of labels that have one value, and those whose values a group takes together."""
    table = reading.table
    named = [heading_in(reading, n, request.file.name) for n in [*request.by, *request.strata]]
    settled = [name for name in dict.fromkeys([*named, "age"]) if name in table]
    kept = []
    joined: list[str] = []
    for name in pairing.label_columns(table):
        if name in settled or table[name].isna().any() or not str(table[name].iloc[0]).strip():
            continue
        if table[name].nunique() == 1:
            kept.append(name)
        elif not pairing.follows(table, name, [*settled, *joined]):
            joined.append(name)
    return [name for name in kept if not re.search(r"(?i)\b(code|id)\b", name)], joined


def _scope(table: pd.DataFrame, kept: list[str], joined: list[str]) -> list[str]:
    """Sentences on which of the file's rows the counts are of."""
    said = []
    if kept:
        values = [
            f"{table[name].iloc[0]}"
            if name.startswith("column ") or kind_of_heading(name) == YEAR
            else f"{table[name].iloc[0]} ({name.lower()})"
            for name in kept
        ]
        said.append(f"These figures are for {listed(values)}.")
    for name in joined:
        if years := _years(table, name):
            spans = f"{len(years)} {'years' if all(map(str.isdecimal, years)) else 'periods'}"
            said.append(f"The counts are added up over {spans}, from {years[0]} to {years[-1]}.")
        elif not name.startswith("column "):
            said.append(f"The counts are not divided by {name.lower()}.")
    return said


def _years(table: pd.DataFrame, name: str) -> list[str]:
    """The years that a column names, in order, if it is a column of years."""
    if kind_of_heading(name) != YEAR:
        return []
    return sorted(set(filter(None, map(year_of, table[name].unique()))))


def _age_column(adjusted: Adjusted, sheet: pd.DataFrame) -> str:
    """The column of strata, which follows those of the groups."""
    return str(sheet.columns[len(adjusted.by)])


def _expected(adjusted: Adjusted) -> pd.DataFrame:
    sheet = adjusted.working()
    ages = sheet[_age_column(adjusted, sheet)]
    groups = group_names(sheet, adjusted.by)
    return pd.DataFrame({"group": groups, "age": ages, "expected": sheet["expected"]})


def _standard_name(typed: str, counts: Counts) -> str:
    name = standards.known_name(typed)
    if name == "pooled":
        return counts.pool_name
    return _STANDARD_NAMES[name] if name else f"the population in {at_home(typed).name}"


def _events_word(reading: Reading, request: Request) -> str:
    """What the events' heading, or else the file's name, says that they are."""
    figures = (reading.roles.get(role, "") for role in headings.FIGURES if role != "at_risk")
    for clue in [" ".join(figures), request.file.stem]:
        for word, spellings in _EVENTS.items():
            if re.search(spellings, folded(clue)):
                return word
    return "events"


def _at_risk_word(reading: Reading, request: Request, joined: list[str]) -> str:
    heading = folded(reading.roles.get("at_risk", ""))
    is_pooled = request.years not in (None, 1) or any(_years(reading.table, n) for n in joined)
    if is_pooled or re.search(r"person.?y|pyrs?\b|exposure", heading):
        return "person-years"
    return "births" if "birth" in heading else "people"
