"""Ranking groups by their adjusted rates, and how far chance alone could move each rank."""

from numbers import Integral

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..errors import RatestdError
from . import intervals
from .coercion import prepared
from .columns import Figures, Floats, Names, positive, quotient
from .direct import Weighted, weigh
from .notes import Note
from .results import tabled
from .standards import Standard


def league_table(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    level: float = 0.95,
    *,
    replays: int = 1000,
    seed: int = 1,
    at_risk: str = "at_risk",
    events: str = "events",
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Rank the groups by their directly standardized rates, with a range for each rank.

    The lowest rate has rank 1. The range comes from replays, in which every count is drawn again
    from a Poisson distribution around its own value and the groups are ranked again. It is too
    narrow for a group with few events.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events`.
    standard : str, path, DataFrame, Series or dict
        As in `direct_rate`: a built-in name such as "us2000", "pooled", or a table of counts.
    strata : str or list of str, default "age"
        The column or columns to adjust for.
    by : str or list of str
        The column or columns that make the groups. All the groups are ranked together.
    per : float, default 100_000
        The base of the rates: 1000 gives rates per 1,000.
    level : float, default 0.95
        The share of the replays that each range holds, at least.
    replays : int, default 1000
        How many replays to make.
    seed : int, default 1
        The seed of the random numbers. The same seed and table give the same ranges.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group, from the lowest adjusted rate: the `by` columns, `crude` (over the same
        strata), `crude_rank`, `rate`, `rank`, its limits `rank_lower` and `rank_upper`, and `note`.
        Equal rates share the lower rank. A group with no adjusted rate comes last, with no ranks.

    Notes
    -----
    Each range holds for one group, and not for all at once. The draws come from NumPy's
    `RandomState`, whose numbers do not change between versions. `rs.figures.rank_changes` and
    `rs.figures.rank_ranges` draw the result.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> states = rs.load("us_states_2019_2020").query("year == 2019")
    >>> league = rs.league_table(states, "us2000", by="state", ages="15+")
    >>> league[["state", "crude_rank", "rank", "rank_lower", "rank_upper"]][3:5]
           state  crude_rank  rank  rank_lower  rank_upper
    3    Florida        31.0   4.0         4.0         6.0
    4  Minnesota        11.0   5.0         4.0         8.0
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events), ages)
    weighted = weigh(table, standard, strata, by, figures)
    grid = weighted.grid
    rate = weighted.estimate.rate
    base = positive(per, "per")
    ranked = ~np.isnan(rate)
    if len(grid.groups) < 2:
        raise RatestdError('A league table needs several groups. Name their column, as by="state".')
    if np.isnan(weighted.estimate.variance[ranked]).any():
        raise RatestdError(
            "The range of a rank needs counts of events, and some rows give only a rate. "
            "Give the counts, or sort the result of rs.direct_rate."
        )
    crude = quotient(np.nansum(grid.events, axis=1), np.nansum(grid.at_risk, axis=1))
    crude = np.where(ranked, crude, np.nan)
    ranks = np.sort(_ranks(_replayed(weighted, replays, seed)), axis=0)
    beyond = int(round(replays * intervals.tail(level), 6))
    columns = {
        "crude": crude * base,
        "crude_rank": _ranks(crude[None])[0],
        "rate": rate * base,
        "rank": _ranks(rate[None])[0],
        "rank_lower": ranks[beyond],
        "rank_upper": ranks[-1 - beyond],
    }
    among = f"Ranked among the {ranked.sum():,} of {len(rate):,} groups that have a rate."
    notes = [*weighted.faults(), *weighted.cautions(), Note(among, ranked & ~ranked.all())]
    return tabled(grid.groups, columns, notes).sort_values("rate", kind="stable", ignore_index=True)


def replayed_rates(
    table: pd.DataFrame, standard: Standard, by: str, replays: int, seed: int = 1
) -> pd.DataFrame:
    """Each group's age-adjusted rate per 100,000 in a few replays, with a column for each."""
    weighted = weigh(table, standard, "age", by, Figures())
    rates = _replayed(weighted, replays, seed).T * 100_000
    return pd.DataFrame(rates, weighted.grid.groups[by], range(1, replays + 1))


def _replayed(weighted: Weighted, replays: int, seed: int) -> Floats:
    """Adjusted rates per person, with a row for each replay and a column for each group."""
    if not isinstance(replays, Integral) or replays < 1:
        raise RatestdError(f"replays must be a whole number, such as 1000, and not {replays!r}.")
    if not isinstance(seed, Integral) or not 0 <= seed < 2**32:
        raise RatestdError(f"seed must be a whole number from 0 to {2**32 - 1:,}, not {seed!r}.")
    y = weighted.estimate
    events = np.nan_to_num(y.events)
    per_event = np.nan_to_num(y.per_event)
    # NumPy keeps RandomState's numbers the same in every version, and not those of default_rng.
    draw = np.random.RandomState(seed).poisson
    rates = np.array([(per_event * draw(events)).sum(axis=1) for _ in range(replays)])
    return np.where(np.isnan(y.rate), np.nan, rates)


def _ranks(rates: Floats) -> Floats:
    ranks: Floats = pd.DataFrame(rates).rank(axis=1, method="min").to_numpy()
    return ranks
