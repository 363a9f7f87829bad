"""Taking checked numbers and labels out of a user's DataFrame."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import RatestdError, listed, suggest

Names = str | Sequence[str] | None
Floats = NDArray[np.float64]
Codes = NDArray[np.intp]


def as_list(names: Names) -> list[str]:
    if names is None:
        return []
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))


def require(table: Any, names: Sequence[str], role: str = "table") -> None:
    """Insist on a DataFrame with rows, and with each of `names` as one column."""
    if not isinstance(table, pd.DataFrame):
        raise RatestdError(
            f"The {role} must be a pandas DataFrame, not {type(table).__name__}. "
            'rs.load("arizona_alaska_1960") shows the layout.'
        )
    if len(table) == 0:
        raise RatestdError(f"The {role} has no rows. Check any filter that you applied to it.")
    for name in names:
        copies = list(table.columns).count(name)
        if copies == 0:
            raise RatestdError(f"The {role} has no column {name!r}. {suggest(name, table.columns)}")
        if copies > 1:
            raise RatestdError(
                f"The {role} has {copies} columns called {name!r}. Rename or drop one."
            )


def positive(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise RatestdError(f"{name} must be a number above 0, such as 1000, not {value!r}.")
    return float(value)


def amounts(table: pd.DataFrame, name: str, role: str = "table") -> Floats:
    """Read a column of counts or rates. Empty cells, or an absent column, give NaN."""
    if name not in table.columns:
        return np.full(len(table), np.nan)
    require(table, [name], role)
    column = table[name]
    values: Floats = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    bad = (np.isnan(values) & column.notna().to_numpy()) | (values < 0) | np.isinf(values)
    if bad.any():
        row = int(bad.argmax())
        raise RatestdError(
            f"The {role}'s column {name!r} holds '{column.iloc[row]}' in row {table.index[row]}. "
            "It needs a plain number, 0 or more; leave the cell empty if the figure is unknown."
        )
    return values


def distinct(table: pd.DataFrame, names: list[str]) -> tuple[Codes, pd.DataFrame]:
    """Number each row by its combination of labels, and list those in order of appearance."""
    if not names:
        return np.zeros(len(table), dtype=np.intp), pd.DataFrame(index=range(1))
    codes = table.groupby(names, sort=False, dropna=False, observed=True).ngroup().to_numpy()
    codes = pd.factorize(codes)[0]
    first_rows = np.unique(codes, return_index=True)[1]
    return codes, table[names].iloc[first_rows].reset_index(drop=True)


def spelled(labels: pd.DataFrame) -> list[str]:
    """One readable label for each row of stratum columns."""
    return [", ".join(map(str, row)) for row in labels.itertuples(index=False)]


def refuse_reserved(names: Sequence[str], reserved: Sequence[str]) -> None:
    clashes = [repr(name) for name in names if name in reserved]
    if clashes:
        raise RatestdError(
            f"The result needs the column name {listed(clashes)} for itself. "
            "Rename that column of your table."
        )
