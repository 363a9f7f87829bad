"""A sum that a learner works out row by row: each row's product, and their total."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ..marking import Follow, Mistake, Number, Rate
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


def signed(value: float, places: int = 2) -> str:
    return text(value, places).replace("-", "−")


def by_hand(
    sheet: pd.DataFrame,
    heading: str,
    kind: Callable[..., Number],
    places: int,
    unrounded: Floats,
    wrong: Sequence[tuple[str, str, Floats]],
    steps: Sequence[str],
) -> ByHand:
    """`sheet` has the two factors. Each of `wrong` is a name, a message and each row's result."""
    products = sheet.prod(axis=1).to_numpy()
    printed = each_rounded(products, places + 1)

    def answer(pick: Callable[[Floats], float], *more: Mistake) -> Number:
        key = float(pick(products))
        slips = [Mistake(name, message, pick(values)) for name, message, values in wrong]
        slips = [each for each in (*slips, *more) if not math.isclose(each.values[0], key)]
        routes = [unrounded, printed, each_rounded(products, places)]
        return kind(key, places, [float(pick(each)) for each in routes], slips)

    one_row = "That is one age group alone. Add up all the rows, and mind any minus sign."
    total = answer(np.sum, Mistake("one row only", one_row, products[products != 0]))
    rows = {band: answer(partial(np.take, indices=n)) for n, band in enumerate(sheet.index)}
    lines = [
        f"At {band}: {step} = {signed(value, places + 1)}."
        for band, step, value in zip(sheet.index, steps, products, strict=True)
    ]
    added = " + ".join(signed(value, places + 1) for value in printed).replace("+ −", "− ")
    lines.append(f"{heading}: {added} = {signed(printed.sum(), places + 1)}.")
    return ByHand(sheet.assign(**{heading: printed}), rows, total, "\n".join(lines))
