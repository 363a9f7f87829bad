"""Standardizing the table in a file."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ..data.files import Reading, headings, read_file
from ..data.words import folded, heading_words
from ..errors import RatestdError, suggest
from ..materials import at_home
from ..rates import standards
from ..rates.columns import Figures, refuse_reserved
from ..rates.contrasts import contrast
from ..rates.crude import totals
from ..rates.direct import weigh
from ..rates.rows import doubtful_base


@dataclass(frozen=True)
class Request:
    """The options of `ratestd adjust`."""

    file: Path
    standard: str
    by: list[str] = field(default_factory=list)
    strata: list[str] = field(default_factory=list)
    per: float = 100_000
    ci: str = "gamma"
    level: float = 0.95
    against: str | None = None
    cdc_rounding: bool = False
    worksheet: bool = False
    age: str | None = None
    events: str | None = None
    at_risk: str | None = None
    rate: str | None = None
    rate_per: float | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class Adjusted:
    request: Request
    by: list[str]
    rates: pd.DataFrame
    worksheet: pd.DataFrame | None
    remarks: list[str]


def adjust(request: Request) -> Adjusted:
    named = {role: getattr(request, role) for role in ("age", *headings.FIGURES)}
    reading = read_file(
        request.file, named, sheet=request.sheet, encoding=request.encoding, decimal=request.decimal
    )
    table, by, strata = _as_named(reading, request)
    _require_columns(reading, request)
    standard, remarks = _standard(request, [*by, *strata])
    figures = Figures(rate_per=request.rate_per)
    options = (figures, request.cdc_rounding)

    compared = None
    if request.against is None:
        weighted = weigh(table, standard, strata, by, *options)
    elif not by:
        raise RatestdError("--against compares groups. Name their column with --by.")
    else:
        compared = contrast(table, standard, strata, by, request.against, *options)
        weighted = compared.weighted
    if doubtful_base(weighted.grid.rows).any():
        raise _base_wanted(reading)

    refuse_reserved(by, ["crude", "ratio", "ratio_lower", "ratio_upper"])
    rates = weighted.rates(request.per, request.ci, request.level)
    rates.insert(len(by), "crude", totals(weighted.matched)[2] * request.per)
    if compared:
        ratios = compared.ratios("f", request.level)
        rates = rates.drop(columns="note").assign(
            ratio=ratios["ratio"],
            ratio_lower=ratios["lower"],
            ratio_upper=ratios["upper"],
            note=ratios["note"],
        )
    sheet = None
    if request.worksheet:
        sheet = weighted.worksheet()
        sheet["rate"] *= request.per
    return Adjusted(request, by, rates, sheet, [*reading.remarks, *remarks])


def _as_named(reading: Reading, request: Request) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The table, with its group and stratum columns spelled as the user typed them."""
    table = reading.table
    own = {name: name for name in table} | {h: role for role, h in reading.roles.items()}
    spelling: dict[str, str] = {}

    def column(typed: str) -> str:
        known = list(own) if folded(typed) in table else _file_headings(reading)
        found = own[headings.find(typed, known, request.file.name)]
        if found in headings.FIGURES:
            raise RatestdError(f"{typed!r} holds figures. Name a column of labels instead.")
        return spelling.setdefault(found, found if found == "age" else typed)

    by = list(dict.fromkeys(map(column, request.by)))
    strata = list(dict.fromkeys(map(column, request.strata)))
    if not strata and "age" not in table:
        missing = headings.missing("age", _file_headings(reading), request.file.name)
        raise RatestdError(f"{missing} To adjust for something else, use --strata COLUMN.")
    return table.rename(columns=spelling), by, strata or ["age"]


def _file_headings(reading: Reading) -> list[str]:
    return [reading.roles.get(name, name) for name in reading.table]


def _require_columns(reading: Reading, request: Request) -> None:
    roles = reading.roles
    if "rate" not in roles:
        for role in ("events", "at_risk"):
            if role not in roles:
                raise headings.missing(role, _file_headings(reading), request.file.name)


def _base_wanted(reading: Reading) -> RatestdError:
    return RatestdError(
        f"The rates in {reading.roles['rate']!r} do not look as if they are per person. Give their "
        "base, as in --rate-per 100000, or --rate-per 1 if they are."
    )


def _standard(request: Request, columns: list[str]) -> tuple[standards.Standard, list[str]]:
    if name := standards.known_name(request.standard):
        return name, []
    path = at_home(request.standard)
    if not path.suffix and not path.exists():
        known = [*standards.BUILT_IN, *standards.OWN]
        raise RatestdError(
            f"There is no standard or file called {request.standard!r}. "
            f"{suggest(request.standard, known)}"
        )
    reading = read_file(path, {}, encoding=request.encoding, decimal=request.decimal, weights=True)
    spelling = {heading_words(name): name for name in columns}
    table = reading.table.rename(columns=lambda name: spelling.get(heading_words(name), name))
    return table, [f"In the standard: {remark}" for remark in reading.remarks]
