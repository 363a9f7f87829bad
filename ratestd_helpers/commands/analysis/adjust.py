"""Standardizing the table in a file."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...data.files import Reading, headings, pairing, roles, table_cells, tables
from ...data.files.layout import Layout
from ...data.files.options import Options
from ...data.files.reading import heading_in
from ...errors import BadOption, NeedsOptions, RatestdError, listed, suggest
from ...materials import at_home
from ...rates import standards
from ...rates.columns import Figures, refuse_reserved
from ...rates.contrasts import contrast
from ...rates.crude import totals
from ...rates.direct import Weighted, weigh
from ...rates.expected import Expected, expect
from ...rates.rows import Rows, doubtful_base
from . import layouts
from .request import Request

ANY_AGES = "who2000"  # its single years suit any bands


@dataclass(frozen=True)
class Adjusted:
    """The rates that a request led to, with how they were reached."""

    request: Request
    by: list[str]
    rates: pd.DataFrame
    working: Callable[[], pd.DataFrame]  # stratum by stratum
    understood: list[str]
    remarks: list[str]
    measured: Weighted | Expected  # the figures behind the rates
    headings: dict[str, str]  # the file's own, for each role
    set_aside: list[str]  # those of the remarks that list figures which were not used
    layout: Layout


def adjust(request: Request, progress: Callable[[str, float], None] = Options.progress) -> Adjusted:
    """Read the request's files, and give each group its direct rate or its SMR."""
    if request.standard and request.reference:
        raise BadOption("Give --standard for direct rates, or --reference for SMRs, but not both.")
    if not request.standard and not request.reference:
        raise NeedsOptions(
            "Give --standard for directly standardized rates, or --reference for SMRs. Use the "
            "standard of the figures that you will compare yours with.",
            standard=ANY_AGES,
        )
    request = layouts.completed(request)
    reading, options = read(request, progress)
    table, by, strata = _as_named(reading, request)
    _require_columns(reading, request, [*by, *strata])
    read_other = _reference if request.reference else _standard
    other, second = read_other(request, options, [*by, *strata])
    tables.refuse_unapplied(options, [reading, *second])
    measure = _indirect if request.reference else _direct
    rates, working, measured = measure(request, table, other, strata, by)
    rows = measured.grid.rows
    if doubtful_base(rows).any():
        raise _base_wanted(reading, rows)
    role = "reference" if request.reference else "standard"
    remarks = [*reading.remarks, *(f"In the {role}: {r}" for each in second for r in each.remarks)]
    if any(cell in ("-", "–", "—") for cell in _withheld(reading.table)):
        remarks.append("A dash was read as a withheld count. If it means none, add --nil -")
    understood = [line for each in [reading, *second] for line in each.understood]
    aside = [*reading.set_aside, *(f"In the {role}: {x}" for own in second for x in own.set_aside)]
    layout = {name: own for each in [reading, *second] for name, own in each.layout.items()}
    plain = {name: rates[name].astype(str) for name in by if rates[name].dtype == "category"}
    return Adjusted(
        request,
        by,
        rates.assign(**plain),
        working,
        understood,
        remarks,
        measured,
        reading.roles,
        aside,
        layouts.with_base(layout, request),
    )


def read(
    request: Request, progress: Callable[[str, float], None] = Options.progress
) -> tuple[Reading, Options]:
    """The request's table, and the options that its other files are read with."""
    options = replace(layouts.options_of(layouts.completed(request)), progress=progress)
    reading = tables.read_all(
        request.file, request.population, options, [*request.by, *request.strata]
    )
    return reading, options


def _withheld(table: pd.DataFrame) -> list[object]:
    """The distinct cells in the column of events, if any of them is text."""
    if "events" in table and table["events"].dtype == object:
        return table_cells.distinct(table["events"])
    return []


Measured = tuple[pd.DataFrame, Callable[[], pd.DataFrame], Weighted | Expected]


def _direct(
    request: Request,
    table: pd.DataFrame,
    standard: standards.Standard,
    strata: list[str],
    by: list[str],
) -> Measured:
    """The direct rates, with the crude ones and any comparison that was asked for."""
    figures = Figures(rate_per=request.rate_per)
    compared = None
    if request.against is None:
        weighted = weigh(table, standard, strata, by, figures, request.cdc_rounding)
    elif not by:
        raise BadOption("--against compares groups. Name their column with --by.")
    else:
        compared = contrast(
            table, standard, strata, by, request.against, figures, request.cdc_rounding
        )
        weighted = compared.weighted
    ends = ("", "_lower", "_upper")
    refuse_reserved(
        by, ["crude", *(name + end for name in ("ratio", "difference") for end in ends)]
    )
    rates = weighted.rates(request.per, request.ci, request.level)
    _, _, crude = totals(weighted.matched)
    rates.insert(len(by), "crude", crude * request.per)
    if compared:
        ratios = compared.ratios("f", request.level)
        rates = rates.drop(columns="note")
        for name, found in [
            ("ratio", ratios),
            ("difference", compared.differences(request.per, request.level)),
        ]:
            rates[[name + end for end in ends]] = found[[name, "lower", "upper"]].to_numpy()
        rates["note"] = ratios["note"]

    def working() -> pd.DataFrame:
        return weighted.worksheet().assign(rate=lambda sheet: sheet["rate"] * request.per)

    return rates, working, weighted


def _indirect(
    request: Request,
    table: pd.DataFrame,
    reference: pd.DataFrame | str,
    strata: list[str],
    by: list[str],
) -> Measured:
    """The SMRs, on the reference's rates."""
    if request.against is not None or request.cdc_rounding:
        raise BadOption(
            "--against and --cdc-rounding are for direct rates. Each SMR has its own group's "
            "weights, so two are not compared. Give --standard in place of --reference."
        )
    expected = expect(table, reference, strata, by, Figures(rate_per=request.rate_per))
    other = expected.matched.other
    if other and doubtful_base(other.rows).any():
        raise NeedsOptions(
            "The reference's rates do not look as if they are per person. Give their base with "
            "--rate-per, or --rate-per 1 if they are.",
            rate_per=_likely_base(str(other.rows.table.attrs.get("base", "")), other.rows),
        )

    def working() -> pd.DataFrame:
        return expected.worksheet().assign(
            reference_rate=lambda s: s["reference_rate"] * request.per
        )

    ci = "exact" if request.ci == Request.ci else request.ci
    return expected.smr(None, ci, request.level), working, expected


def _as_named(reading: Reading, request: Request) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The table, with its group and stratum columns spelled as the user typed them."""
    table = reading.table
    spelling: dict[str, str] = {}

    def column(typed: str) -> str:
        found = heading_in(reading, typed, request.file.name)
        if found in headings.FIGURES:
            raise RatestdError(f"{typed!r} holds figures. Name a column of labels instead.")
        is_numbered = typed.isdecimal() and not any(
            h.startswith("column ") for h in reading.numbers.values()
        )
        return spelling.setdefault(found, found if found == "age" or is_numbered else typed)

    by = list(dict.fromkeys(map(column, request.by)))
    strata = list(dict.fromkeys(map(column, request.strata)))
    if not strata and "age" not in table:
        missing = _missing("age", reading, request)
        missing.args = (f"{missing} To adjust for something else, use --strata COLUMN.",)
        raise missing
    return table.rename(columns=spelling), by, strata or ["age"]


def _missing(role: str, reading: Reading, request: Request) -> RatestdError:
    table = reading.table.rename(columns=reading.roles)
    numbers = {h: n for n, h in reading.numbers.items() if h.startswith("column ")}
    return roles.missing(role, table, reading.roles, numbers, request.file.name)


def _require_columns(reading: Reading, request: Request, named: list[str]) -> None:
    """Refuse a table that lacks its figures, or whose rates would have to be added up."""
    table = reading.table
    if "rate" not in table:
        for role in ("events", "at_risk"):
            if role not in table:
                raise _missing(role, reading, request)
    elif not {"events", "at_risk"} & set(table):
        own = [headings.locate(name, list(table), reading.numbers) or name for name in named] + [
            "age"
        ]
        own = [name for name in dict.fromkeys(own) if name in table]
        splitting = [
            n
            for n in pairing.label_columns(table)
            if n not in own and not pairing.follows(table, n, own)
        ]
        if splitting:
            raise NeedsOptions(
                f"{request.file.name} has a rate for each {listed(map(repr, splitting))}, and "
                "rates cannot be added up. Name that in --by, or keep one of its values with "
                "--where.",
                by=splitting,
            )


def _base_wanted(reading: Reading, rows: Rows) -> RatestdError:
    """The refusal of rates that do not look as if they are per person."""
    return NeedsOptions(
        f"The rates in {reading.roles['rate']!r} do not look as if they are per person. Give their "
        "base, as in --rate-per 100000, or --rate-per 1 if they are.",
        rate_per=_likely_base(str(reading.table.attrs.get("base", "")), rows),
    )


def _likely_base(said: str, rows: Rows) -> float:
    """The base that the file states, or else the usual one for rates of this size."""
    bases = {
        r"100\W?000|100 ?k|hundred thousand": 1e5,
        r"million|1\W?000\W?000": 1e6,
        r"10\W?000": 1e4,
        r"1\W?000|thousand|‰": 1e3,
        r"%|per ?cent|per 100\b": 100,
    }
    stated = next((base for words, base in bases.items() if re.search(f"(?i){words}", said)), None)
    return stated or (1e5 if np.nanmax(rows.rate) > 700 else 1e3)


def _standard(
    request: Request, options: Options, columns: list[str]
) -> tuple[standards.Standard, list[Reading]]:
    """The request's standard, and the reading of its file if it has one."""
    typed = str(request.standard)
    if name := standards.known_name(typed):
        return name, []
    path = at_home(typed)
    if not path.suffix and not path.exists():
        known = [*standards.BUILT_IN, *standards.OWN]
        raise BadOption(f"There is no standard or file called {typed!r}. {suggest(typed, known)}")
    is_the_table = path.exists() and any(
        map(path.samefile, filter(None, [request.file, request.population]))
    )
    reading = tables.read_standard(path, options, columns, is_the_table)
    return reading.table, [reading]


def _reference(
    request: Request, options: Options, columns: list[str]
) -> tuple[pd.DataFrame | str, list[Reading]]:
    """The request's reference, and the reading of its file if it has one."""
    typed = str(request.reference)
    if standards.known_name(typed):
        return typed, []
    options = replace(options, is_second=True, years=None)
    file = at_home(typed)
    people = request.reference_population
    try:
        reading = tables.read_all(file, people, options, columns, "reference")
    except NeedsOptions as problem:
        if problem.options.get("years") != request.years or not request.years:
            raise
        reading = tables.read_all(
            file, people, replace(options, years=request.years), columns, "reference"
        )
    if "rate" not in reading.table and not {"events", "at_risk"} <= set(reading.table):
        raise RatestdError(
            f"A reference needs rates, or events and people, and {file.name} lacks those. If its "
            "people are in another file, give that as --reference-population."
        )
    spellings = headings.spellings(columns, list(reading.table))
    return reading.table.rename(columns=spellings), [reading]
