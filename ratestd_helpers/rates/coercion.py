"""Taking a table, a standard and a reference in the forms that users have them in."""

import os
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..data import age_lists
from ..data.age_lists import AgeRange
from ..data.ages import names_age
from ..data.files import headings, tables
from ..data.files.options import Options
from ..errors import NeedsOptions, RatestdError
from .columns import Figures, Names, as_list, marked, require

_SOUGHT = ("at_risk", "events")  # the figures that are found under their usual headings too


def as_frame(table: Any) -> Any:
    """A table as pandas has it, from polars too, with the named levels of its index as columns."""
    if type(table).__module__.startswith("polars") and hasattr(table, "lazy"):
        columns = table.lazy().collect().get_columns()
        table = pd.DataFrame({column.name: column.to_numpy() for column in columns})
    names = table.index.names if isinstance(table, pd.DataFrame) else []
    levels = [name for name in names if name is not None and name not in table]
    return table.reset_index(levels) if levels else table


def prepared(
    table: Any, strata: Names, by: Names, figures: Figures, ages: AgeRange = None
) -> tuple[pd.DataFrame, Figures]:
    """The table with its ages under the name in `strata`, and the names of its figures."""
    table = as_frame(table)
    require(table, [])
    labels = [*as_list(strata), *as_list(by)]
    if "age" in as_list(strata) and "age" not in table:
        found = [n for n in table if headings.sureness("age", str(n), {}) and n not in labels]
        table = table.rename(columns={found[0]: "age"}) if len(found) == 1 else table
    if ages is not None:
        age = next(filter(names_age, [*labels, *table]), None)
        if age not in table:
            raise RatestdError("A range of ages needs a column of ages. Name it in strata.")
        wanted = age_lists.within(age_lists.read_range(ages), table[age].dropna().unique())
        table = table[marked(table[age], wanted.__contains__)]
    return table, with_usual_names(table, figures, labels)


def with_usual_names(table: pd.DataFrame, figures: Figures, labels: list[str]) -> Figures:
    """Take a column such as "deaths" for the events, unless the table has or names another."""
    lacking = [role for role in _SOUGHT if getattr(figures, role) == role and role not in table]
    if not lacking or (lacking == ["events"] and figures.rate in table):
        return figures
    taken = [*labels, *figures.columns]
    numeric = {
        str(n): n for n, kind in table.dtypes.items() if kind.kind in "iuf" and n not in taken
    }
    try:
        found = headings.assign(list(numeric), {}, lacking, "the table")
    except NeedsOptions as problem:
        ((role, heading),) = problem.options.items()
        raise RatestdError(
            f"Several columns could hold the {headings.PLAIN[role]}. Say which to use, as in "
            f"{role}={heading!r}."
        ) from None
    return figures._replace(**{role: numeric[heading] for role, heading in found.items()})


def is_a_file(given: object) -> bool:
    """Whether a standard or a reference was given as a path, and not as a name or a table."""
    if isinstance(given, str):
        return bool(set(given) & set("./\\"))
    return isinstance(given, os.PathLike)


def standard_table(standard: Any, strata: list[str], by: list[str], figures: Figures) -> Any:
    """A path, a dict or a Series as a table. A name stays as it is."""
    if is_a_file(standard):
        reading = tables.read_standard(tables.file_named(standard), Options(), [*strata, *by])
        return tables.with_numbers(reading)
    if isinstance(standard, Mapping):
        standard = pd.Series(standard, dtype=None if standard else float)
    if isinstance(standard, pd.Series):
        own = standard.index.names
        if None in own and len(own) != len(strata):
            raise RatestdError("Give the standard a label for each stratum column, as a tuple.")
        names = own if None not in own else strata
        return standard.rename_axis(names).rename("at_risk").reset_index()
    standard = as_frame(standard)
    if isinstance(standard, pd.DataFrame) and not {figures.at_risk, "at_risk"} & set(standard):
        numeric = [n for n, kind in standard.dtypes.items() if kind.kind in "iuf"]
        merits = {
            n: headings.as_weights(str(n)) for n in numeric if n not in strata and not names_age(n)
        }
        highest = max(merits.values(), default=0)
        best = [name for name, merit in merits.items() if merit == highest]
        if highest > 1 and len(best) == 1:
            return standard.rename(columns={best[0]: "at_risk"})
    return standard


def reference_table(reference: Any, labels: list[str], figures: Figures) -> Any:
    """A reference as a table, with its figures under the names that are sought. A name stays."""
    reference = tables.read_table(reference) if is_a_file(reference) else as_frame(reference)
    if not isinstance(reference, pd.DataFrame):
        return reference
    found = figures.found_in(reference)
    usual = with_usual_names(reference, found, labels)
    return reference.rename(columns=dict(zip(usual.columns, found.columns, strict=True)))
