"""Standard populations: by name, from a table, or made from the groups themselves."""

import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..data import STANDARDS, load
from ..data.ages import Band, names_age, read_band
from ..data.sex_and_time import SEX, kind_of_heading, sex_of
from ..data.words import bare, folded, is_total, is_unknown, total_test
from ..errors import RatestdError, suggest
from .coercion import standard_table
from .columns import Figures, Floats, amounts, marked, require
from .common_strata import Matched
from .grid import Grid
from .tidying import EVERY_AGE

Standard: TypeAlias = str | os.PathLike[str] | pd.DataFrame | pd.Series | Mapping[Any, float]
BUILT_IN = (*STANDARDS, "us_1960_population", "us_1960_standard_million")
OWN = ("pooled", "precision")
_FIFTH_ARE_INFANTS = ("esp2013", "esp1976", "segi1960")  # of their ages 0-4, as published
MILLION = 1_000_000


def standard_million(standard: Standard, *, at_risk: str = "at_risk") -> pd.DataFrame:
    """Return a standard population scaled to add up to a million.

    Parameters
    ----------
    standard : str, path, DataFrame, Series or dict
        A built-in name ("us2000", "us1940", "who2000", "segi1960", "esp1976", "esp2013" or
        "canada1991"), or a table with one row a stratum and a column of counts or weights.
    at_risk : str, default "at_risk"
        The name of the column of counts or weights.

    Returns
    -------
    pandas.DataFrame
        The standard's own columns (`age` and `at_risk` for the names above), with the counts scaled
        and not rounded. Total rows are left out.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.standard_million("us2000").round().head(2)
       age  at_risk
    0   <1  13818.0
    1  1-4  55316.0
    """
    table = as_table(standard_table(standard, ["age"], [], Figures(at_risk)), at_risk)
    if table is None:
        raise RatestdError(f"{standard!r} depends on a table. rs.worksheet shows its weights.")
    name = at_risk if at_risk in table else "at_risk"
    words = [labels for _, labels in table.select_dtypes(exclude="number").items()]
    total = np.zeros(len(table), dtype=bool)
    for labels in words:
        if labels.nunique() > 1:
            total |= marked(labels, lambda x: is_total(x) or read_band(x) == EVERY_AGE)
    table = table[~total]
    counts = amounts(table, name, "standard")
    if np.isnan(counts).any():
        raise _no_count(f"row {table.index[np.isnan(counts).argmax()]}")
    return table.assign(**{name: counts / counts.sum() * MILLION})


def known_name(name: str) -> str | None:
    """The standard meant by a name such as "US 2000" or "us2000"."""
    return next((known for known in (*OWN, *BUILT_IN) if bare(known) == bare(name)), None)


def as_table(standard: Any, at_risk: str) -> pd.DataFrame | None:
    """The checked standard, or None for one that is made from the groups."""
    if isinstance(standard, str):
        name = known_name(standard)
        if name is None:
            raise RatestdError(
                f"There is no standard called {standard!r}. {suggest(standard, [*OWN, *BUILT_IN])} "
                "A table of your own will also do."
            )
        return None if name in OWN else load(name)
    require(standard, [], "standard")
    at_risk = at_risk if at_risk in standard else "at_risk"
    require(standard, [at_risk], "standard")
    counts = amounts(standard, at_risk, "standard")
    if not np.nansum(counts):
        raise RatestdError(f"The standard's {at_risk!r} is 0 or empty in every row: no weights.")
    return standard


def fitted(
    built_in: pd.DataFrame, name: str, table: pd.DataFrame, strata: list[str], figures: Figures
) -> pd.DataFrame:
    """A built-in standard, divided as the table's strata need.

    Each sex gets an equal share. Infants are parted from ages 1-4, if the table cannot join them.
    """
    require(table, strata)
    age = next(filter(names_age, strata), None)
    is_parted = age and figures.at_risk not in table and known_name(name) in _FIFTH_ARE_INFANTS
    if is_parted and {Band(0, 0), Band(1, 4)} <= set(map(read_band, table[age].unique())):
        young = built_in["at_risk"].iloc[0] * np.array([0.2, 0.8])
        parts = pd.DataFrame({"age": ["<1", "1-4"], "at_risk": young})
        built_in = pd.concat([parts, built_in.iloc[1:]], ignore_index=True)
    for column in strata:
        if kind_of_heading(column) == SEX and column not in built_in:
            labels = {folded(x): x for x in table[column].unique() if not is_unknown(x)}
            sexes = [x for key, x in labels.items() if key and sex_of(x) != "total"]
            built_in = built_in.merge(pd.DataFrame({column: sexes}), how="cross")
            built_in["at_risk"] /= max(len(sexes), 1)
            built_in.attrs["note"] = "Each sex has an equal share."
    return built_in


def counts_for(matched: Matched, standard: Standard) -> Floats:
    """The standard's count in each stratum: one row, or one for each group if they differ."""
    other = matched.other
    if other is None:
        weights = _pooled if known_name(str(standard)) == "pooled" else _precision
        return weights(matched.grid)[np.newaxis]
    unknown = np.isnan(other.rows.at_risk)
    if unknown.any():
        raise _no_count(other.rows.named(int(unknown.argmax())))
    return other.at_risk if matched.part is None else matched.borrowed(other.at_risk)


def _no_count(row: str) -> RatestdError:
    return RatestdError(f"The standard has no usable count in {row}. Give a number from 0 up.")


def pool(grid: Grid, *values: Floats) -> list[Floats]:
    """Add up each grid over the groups, where all are known, leaving out any total."""
    total = np.zeros(len(grid.groups), dtype=bool)
    for name, labels in grid.groups.items():
        marks = marked(labels, total_test(name))
        if not marks.all():
            total |= marks
    known = ~np.isnan(values).any(axis=0) & (~total | total.all())[:, None]
    if not known.any():
        raise RatestdError(
            "Pooling adds up the groups' counts, and the table has none. "
            "Fill them in, or give a standard of your own."
        )
    return [np.sum(each, axis=0, where=known) for each in values]


def _pooled(grid: Grid) -> Floats:
    (people,) = pool(grid, grid.at_risk)
    return people


def _precision(grid: Grid) -> Floats:
    """Miettinen's weights: 1 / sum(1 / n). The smallest group affects them most."""
    sizes = grid.at_risk
    sound = ~np.isnan(sizes).any(axis=1) & sizes.any(axis=1)
    sound &= ~grid.rows.having((grid.rows.at_risk == 0) & np.isnan(grid.rows.events))
    with np.errstate(divide="ignore"):
        (reciprocals,) = pool(grid, np.where(sound[:, None], 1 / sizes, np.nan))
        return reciprocals**-1
