"""Overall rates when some strata take a chosen share of the people."""

from collections.abc import Sequence

import pandas as pd

from ..errors import RatestdError, listed
from ..rates.columns import Names
from ..rates.standards import Standard
from .spread import spread


class Weighting:
    """Each group's overall rate, as some strata's share of the weight runs from 0 to 1.

    Among the moved strata, and among the rest, the proportions stay as they are. Those are the
    standard's, or each group's `own`, or else equal.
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
        if own:
            weights = data.share
        elif standard is not None:
            weights = data.weight
        else:
            weights = data.rate.notna() / len(data.rate)
        labels = [moved] if isinstance(moved, str) else list(moved)
        inside = data.rate.index.isin(labels)
        if inside.sum() != len(set(labels)) or inside.all() or not inside.any():
            raise RatestdError(
                f"Name some of the strata to move, but not all: {listed(data.rate.index, most=25)}."
            )
        self.strata_name = data.strata_name
        self.starts = weights[inside].sum()
        # Every stratum's weight when the moved ones have none of the people, and all of them.
        self.ends = [weights.mul(part, axis=0) / weights[part].sum() for part in (~inside, inside)]
        self._rates = [(data.rate * end).sum() * per for end in self.ends]

    def scale(self, factors: pd.Series) -> None:
        """Multiply each group's rates by its factor."""
        self._rates = [rates * factors for rates in self._rates]

    def at(self, share: float) -> pd.Series:
        """Each group's rate when the moved strata have this share of the weight."""
        with_none, with_all = self._rates
        return (1 - share) * with_none + share * with_all


def to_counted(table: pd.DataFrame, totals: pd.DataFrame, strata: Names, by: Names) -> pd.Series:
    """Each group's crude rate from its counts, divided by the one rebuilt from rounded rates."""
    data = spread(table, strata, by)
    counted = spread(totals, [], by).rate.iloc[0].reindex(data.groups)
    factors = counted / (data.share * data.rate).sum()
    if not factors.between(0.98, 1.02).all():
        raise RatestdError(
            "The totals do not agree with the table, even allowing for rounded rates. Give one "
            f"row of totals for each of {listed(data.groups)}."
        )
    return factors
