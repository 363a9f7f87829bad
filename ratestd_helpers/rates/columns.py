"""Taking checked numbers and labels out of a user's DataFrame."""

from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..data.words import is_withheld
from ..errors import RatestdError, listed, suggest

Names = str | Sequence[str] | None
Floats = NDArray[np.float64]
Codes = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Figures(NamedTuple):
    """The names of a table's columns of figures, and the base of its rates if one was stated."""

    at_risk: str = "at_risk"
    events: str = "events"
    rate: str = "rate"
    rate_per: float | None = None

    @property
    def columns(self) -> tuple[str, str, str]:
        return self.at_risk, self.events, self.rate

    @property
    def unusual_columns(self) -> list[str]:
        """The names that are not the usual ones, and so must be in the table."""
        return [name for name in self.columns if name not in self._fields]

    def found_in(self, other: pd.DataFrame) -> "Figures":
        """The names in a standard or reference, which may use the table's or the usual ones."""
        pairs = zip(self.columns, Figures().columns, strict=True)
        at_risk, events, rate = (own if own in other else usual for own, usual in pairs)
        return Figures(at_risk, events, rate, self.rate_per)


def as_list(names: Names) -> list[str]:
    if names is None:
        return []
    return list(dict.fromkeys(names)) if pd.api.types.is_list_like(names) else [cast(str, names)]


def require(table: Any, names: Sequence[str], role: str = "table") -> None:
    """Raise unless `table` is a DataFrame with rows, and has each of `names` exactly once."""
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


def require_figures(table: pd.DataFrame, figures: Figures, role: str = "table") -> None:
    """Raise unless the table has a column of rates, or both events and numbers at risk."""
    require(table, figures.unusual_columns, role)
    if figures.rate in table.columns:
        return
    columns = listed(map(repr, table.columns))
    if figures.events not in table.columns:
        raise RatestdError(
            f"The {role} has neither an {figures.events!r} nor a {figures.rate!r} column; it has "
            f'{columns}. Say which to use, as in events="deaths".'
        )
    if figures.at_risk not in table.columns:
        raise RatestdError(
            f"The {role} has no {figures.at_risk!r} column to divide the events by; it has "
            f'{columns}. Say which to use, as in at_risk="population".'
        )


def positive(value: Any, name: str) -> float:
    """An argument as a float, once it is known to be a finite number above 0."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise RatestdError(f"{name} must be a number above 0, such as 1000, not {value!r}.")
    return float(value)


def amounts(table: pd.DataFrame, name: str, role: str = "table") -> Floats:
    """Read a column of counts or rates. Whatever is not a number from 0 up gives NaN."""
    if name not in table.columns:
        return np.full(len(table), np.nan)
    require(table, [name], role)
    column = table[name]
    numbers = column if column.dtype.kind in "iuf" else pd.to_numeric(column, errors="coerce")
    values: Floats = numbers.to_numpy(float, copy=True, na_value=np.nan)
    words = [c for c in column.unique() if not is_withheld(c)] if np.isnan(values).all() else []
    if words:
        raise RatestdError(
            f"The {role}'s column {name!r} holds '{words[0]}', and no plain number at all. "
            "Name the column of figures, or read the file with rs.read_table."
        )
    values[(values < 0) | (values == np.inf)] = np.nan
    return values


def distinct(table: pd.DataFrame, names: list[str]) -> tuple[Codes, pd.DataFrame]:
    """Number each row by its combination of labels, and list those in order of appearance."""
    if not names:
        return np.zeros(len(table), dtype=np.intp), pd.DataFrame(index=range(1))
    codes = _numbered(table[names[0]])
    for name in names[1:]:
        codes = paired(codes, _numbered(table[name]))
    first_rows = np.searchsorted(np.maximum.accumulate(codes), np.arange(codes.max() + 1))
    return codes, table[names].iloc[first_rows].reset_index(drop=True)


def _numbered(column: pd.Series) -> Codes:
    """Number a column's labels. pandas does that faster for Python strings in a NumPy array."""
    bare = getattr(column.dtype, "storage", None) == "python"
    codes: Codes = pd.factorize(np.asarray(column) if bare else column, size_hint=1024)[0]
    return pd.factorize(codes)[0] if codes.min() < 0 else codes  # missing labels get a code too


def paired(first: Codes, second: Codes) -> Codes:
    """Number each pair of codes, in order of appearance."""
    codes: Codes = pd.factorize(first * (second.max() + 1) + second)[0]
    return codes


def marked(labels: pd.Series, test: Callable[[object], object]) -> Mask:
    """Which labels pass a test, calling it once for each distinct label."""
    codes, kinds = pd.factorize(labels, use_na_sentinel=False)
    found: Mask = np.array([bool(test(label)) for label in kinds], dtype=bool)[codes]
    return found


def quotient(top: Floats, bottom: Floats) -> Floats:
    """Divide, giving NaN where the divisor is 0."""
    with np.errstate(divide="ignore", invalid="ignore"):
        result: Floats = np.asarray(top / bottom)
    np.copyto(result, np.nan, where=bottom == 0)
    return result


def spelled(labels: pd.DataFrame) -> list[str]:
    """One readable label for each row of stratum columns."""
    return [", ".join(map(str, row)) for row in labels.to_numpy(object).tolist()]


def refuse_reserved(names: Sequence[str], reserved: Sequence[str]) -> None:
    """Raise if a user's column has a name that the result needs for one of its own."""
    clashes = [repr(name) for name in names if name in reserved]
    if clashes:
        raise RatestdError(
            f"The result needs the column name {listed(clashes)} for itself. "
            "Rename that column of your table."
        )


def with_column(table: pd.DataFrame, name: str, values: Sequence[object]) -> pd.DataFrame:
    """A copy of the table with one column set. Unlike in `assign`, its name need not be text."""
    changed = table.copy()
    changed[name] = values
    return changed
