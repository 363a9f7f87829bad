"""A sum that a learner works out row by row: each row's product, and their total."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ..marking import Follow, Mistake, Number, Rate
from ..marking.diagnosis.worked import DefaultSums
from ..marking.mistakes import built_in_mistake
from ..rates.columns import Floats
from .rounding import each_rounded, text

per_cent = partial(Rate, per=100, unit="in per cent")


@dataclass(frozen=True)
class ByHand:
    """A worksheet that multiplies across each row and adds up the products, with its answers.

    Parameters
    ----------
    sheet : pandas.DataFrame
        A row for each age band, as it is printed. The last column holds the products.
    rows : dict
        The answer for each band's product.
    total : Number
        The answer for their sum.
    working : str
        The arithmetic, for a worked solution.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> ageing = authoring.over_time.ageing_part(rs.load("one_valley"), per=1000)
    >>> list(ageing.asks("65+", "among_the_old", "in_all"))
    ['among_the_old', 'in_all']
    """

    sheet: pd.DataFrame
    rows: Mapping[str, Number]
    total: Number
    working: str

    def blanked(self, band: str, cells: int = 1) -> pd.DataFrame:
        """The sheet without the last cells of one row, for `rs.figures.products` to draw."""
        sheet = self.sheet.copy()
        sheet.loc[band, sheet.columns[-cells:]] = np.nan
        return sheet

    def asks(self, band: str, row_name: str, total_name: str) -> dict[str, Number]:
        """One band's product, and the total that follows from it, under these names."""
        filled = self.sheet.iloc[:, -1].drop(band).sum()
        follows = Follow([row_name], lambda own: own + filled)
        return {row_name: self.rows[band], total_name: replace(self.total, follows=follows)}


@dataclass(frozen=True)
class RowWorking:
    """The arithmetic of one row of a worksheet, short of its result."""

    product: str  # such as "0.04 × 4,541"
    factor_sums: Sequence[str] = ()  # for factors that have to be worked out first
    in_full: str = ""  # the product with those sums in it

    def worked(self, result: str) -> str:
        """The row as a solution prints it."""
        line = f"{self.product} = {result}"
        return f"{self.in_full} = {line}" if self.in_full else line


def signed(value: float, places: int = 2) -> str:
    """Write a number as `text` does, with a true minus sign."""
    return text(value, places).replace("-", "−")


def by_hand(
    sheet: pd.DataFrame,
    heading: str,
    kind: Callable[..., Number],
    places: int,
    unrounded: Floats,
    wrong: Sequence[tuple[str, str, Floats]],
    workings: Sequence[RowWorking],
    called: Mapping[str, float] | None = None,
) -> ByHand:
    """Make a worksheet's answers and its solution from the two factors in `sheet`.

    Each of `wrong` is a mistake's name, its message, and its result in each row. `called` has
    words for the numbers that the factors are worked out from.
    """
    products = sheet.prod(axis=1).to_numpy()
    printed = each_rounded(products, places + 1)
    results = [signed(value, places + 1) for value in printed]

    words = dict(called or {})
    for column, values in sheet.assign(**{heading: products}).items():
        words |= {f"“{column}” at {band}": value for band, value in values.items()}

    def answer(pick: Callable[[Floats], float], sums: Sequence[str], *more: Mistake) -> Number:
        key = float(pick(products))
        slips = [built_in_mistake(name, message, pick(values)) for name, message, values in wrong]
        slips = [each for each in (*slips, *more) if not math.isclose(each.values[0], key)]
        routes = [unrounded, printed, each_rounded(products, places)]
        also = [float(pick(each)) for each in routes]
        return kind(key, places, also, slips, sums=DefaultSums(sums), called=words)

    rows: dict[str, Number] = {}
    lines = []
    for number, (band, working) in enumerate(zip(sheet.index, workings, strict=True)):
        sums = [*working.factor_sums, f"{working.product} = {results[number]}"]
        rows[band] = answer(partial(np.take, indices=number), sums)
        lines.append(f"At {band}: {working.worked(results[number])}.")

    added = f"{' + '.join(results)} = {signed(printed.sum(), places + 1)}"
    lines.append(f"{heading}: {added.replace('+ −', '− ')}.")
    one_row = "That is one age group alone. Add up all the rows, and keep any minus sign."
    row_sums = [line for row in rows.values() for line in row.sums]
    total = answer(
        np.sum,
        [*row_sums, added],
        built_in_mistake("one row only", one_row, products[products != 0]),
    )
    return ByHand(sheet.assign(**{heading: printed}), rows, total, "\n".join(lines))
