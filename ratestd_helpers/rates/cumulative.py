"""The cumulative rate and risk: age-specific rates, added up over the years of a life."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..data.ages import Band
from ..errors import listed
from . import intervals
from .age_limit import TruncatedTable, truncated
from .bands import width
from .coercion import prepared
from .columns import Figures, Floats, Names, positive, quotient, require_figures
from .common_strata import match
from .direct import Weighted
from .notes import Note, unreliable
from .results import tabled


def cumulative_rate(
    table: pd.DataFrame,
    upto: int = 74,
    strata: Names = "age",
    by: Names = None,
    per: float = 100,
    ci: str = "gamma",
    level: float = 0.95,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return each group's cumulative rate up to an age, and the risk that it implies.

    The rate is the sum of each band's rate times its width in years, so it needs no standard. The
    risk is that of someone who meets these rates at every age, and dies of nothing else first.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and age band, with the `by` and `strata` columns, `at_risk`
        (person-years), and `events` or `rate`.
    upto : int, default 74
        The last age that counts. A band must end there.
    strata : str or list of str, default "age"
        The column of ages, with labels such as "<1", "1-4" and "85+". The classes of any other
        column named here are added up within each age.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 100
        The base of the result: 100 gives per cent.
    ci : {"gamma", "tiwari", "dobson", "normal", "none"}, default "gamma"
        The interval, as for `direct_rate`.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates.
    rate_per : float, optional
        The base of the rates in that column, such as 1000. Without it they are per person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `rate` with its limits `lower` and `upper`, `risk` with
        `risk_lower` and `risk_upper`, and `note`, which gives any warning or the reason for a NaN.

    Notes
    -----
    Older bands are ignored, with any counts that are withheld in them. A gap in the ages is
    refused. A table that starts after birth or ends early gets a note of the ages that it covers.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cancers = rs.load("us_cancer_incidence_1999_2016").query("year == 2016")
    >>> rs.cumulative_rate(cancers, by="sex")[["sex", "rate", "risk"]].round(1)
          sex  rate  risk
    0  Female  35.6  29.9
    1    Male  37.5  31.3
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    return accumulate(table, upto, strata, by, figures).rates(per, ci, level)


@dataclass(frozen=True)
class CumulativeRates:
    """A direct rate whose standard is the years spent in each band."""

    part: TruncatedTable
    weighted: Weighted
    bands: list[Band]

    @property
    def cells(self) -> Floats:
        """What each stratum adds to each group's cumulative rate."""
        return np.where(self.weighted.counts == 0, 0, self.weighted.counts * self.weighted.specific)

    def rates(self, per: float, ci: str, level: float) -> pd.DataFrame:
        """Each group's cumulative rate and risk, with their limits and notes."""
        weighted = self.weighted
        base = positive(per, "per")
        y = weighted.estimate
        years = weighted.counts.sum(axis=1)
        limits = intervals.chosen(ci, intervals.FOR_RATES)(y, intervals.tail(level))
        rates = [np.where(np.isnan(y.rate), np.nan, each) * years for each in (y.rate, *limits)]
        names = ["rate", "lower", "upper", "risk", "risk_lower", "risk_upper"]
        risks = [risk(rate) for rate in rates]
        values = [each * base for each in rates + risks]
        others = [name for name in self.part.strata if name != self.part.age]
        notes = [
            *weighted.faults(),
            *self.part.notes(weighted.matched, self.bands),
        ]
        if others:
            notes.append(Note(f"Summed over {listed(others)}."))
        notes += unreliable(y, ci)
        columns = dict(zip(names, values, strict=True))
        return self.part.completed(tabled(weighted.grid.groups, columns, notes))


def risk(rate: Floats) -> Floats:
    """The cumulative risk that a cumulative rate implies."""
    return -np.expm1(-rate)


def accumulate(
    table: pd.DataFrame, upto: int, strata: Names, by: Names, figures: Figures
) -> CumulativeRates:
    """Weight each group's rates up to the age `upto` by the years spent in each band."""
    require_figures(table, figures)
    part = truncated(table, strata, by, "upto", upto, included=True)
    matched = match(part.table, part.strata, part.by, figures)
    grid = matched.grid
    bands = part.bands(matched)
    years = np.array([[width(band) for band in bands]], dtype=float)
    specific = grid.rate
    if len(part.strata) > 1:  # the classes of one age share its years, by their numbers at risk
        _, codes = np.unique([band.first for band in bands], return_inverse=True)
        people = np.nan_to_num(grid.at_risk) @ np.eye(codes.max() + 1)[codes]
        years = years * np.nan_to_num(quotient(grid.at_risk, people[:, codes]), nan=1)
        years[np.isnan(grid.implied)] = 1  # so that an unknown count is never weighted away
        specific = np.where(np.isnan(grid.at_risk), np.nan, specific)
    return CumulativeRates(part, Weighted(matched, years, specific), bands)
