"""Overall rates when some strata take a chosen share of the people."""

from collections.abc import Sequence

import pandas as pd

from ..errors import RatestdError, listed
from ..rates.columns import Names
from ..rates.standards import Standard
from .spread import spread


class Weighting:
    """Inside each of the two parts, the strata keep their proportions.

    Those are the standard's, or each group's `own`, or else equal.
    """

    def __init__(
        self,
        table: pd.DataFrame,
        standard: Standard | None,
        moved: str | Sequence[str],
        strata: Names,
        by: Names,
        per: float,
        own: bool = False,
    ) -> None:
        data = spread(table, strata, by, standard)
        weights = data.weight if standard is not None else data.rate.notna() / len(data.rate)
        weights = data.share if own else weights
        labels = [moved] if isinstance(moved, str) else list(moved)
        inside = data.rate.index.isin(labels)
        if inside.sum() != len(set(labels)) or inside.all() or not inside.any():
            raise RatestdError(
                f"Name some of the strata to move, but not all: {listed(data.rate.index, most=25)}."
            )
        self.starts = weights[inside].sum()
        # Every stratum's weight when the moved ones have none of the people, and all of them.
        self.ends = [weights.mul(part, axis=0) / weights[part].sum() for part in (~inside, inside)]
        self._rates = [(data.rate * end).sum() * per for end in self.ends]

    def at(self, share: float) -> pd.Series:
        return (1 - share) * self._rates[0] + share * self._rates[1]
