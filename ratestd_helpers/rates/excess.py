"""Events beyond those expected at a reference's rates."""

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from .coercion import prepared
from .columns import Figures, Names, positive, quotient
from .expected import Observed, expect
from .notes import Note
from .results import tabled


def excess_events(
    table: pd.DataFrame,
    reference: pd.DataFrame | str,
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    ci: str = "exact",
    level: float = 0.95,
    *,
    observed: Observed = None,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return each group's observed events minus those expected at a reference's rates.

    The limits allow for chance in the observed count alone. The choice of reference, or baseline,
    usually matters far more, so try several.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate`. Neither of those two is needed if `observed` is given.
    reference : DataFrame, path or str
        A table with the stratum columns and either `events` and `at_risk`, or `rate`; or "pooled",
        for the rates of the groups added together.
    strata : str or list of str, default "age"
        The column or columns to adjust for. Ages are labels such as "<1", "1-4" and "85+", and
        bands that differ are merged into those that all sides share.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 100_000
        The base of `smd`: 1000 gives the excess per 1,000 at risk.
    ci : {"exact", "byar", "none"}, default "exact"
        The interval: exact Poisson limits, Byar's approximation to them, or none.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    observed : float, dict, pandas.Series or str, optional
        The total count of events, where counts by stratum are not known: a number for one group, a
        mapping from group label to number, or the name of a column that repeats each group's total.
    at_risk : str, default "at_risk"
        The name of the column of people or person-time. One such as "population" is found too.
    events : str, default "events"
        The name of the column of event counts. A usual one, such as "deaths", is found by itself.
    rate : str, default "rate"
        The name of the column of rates.
    rate_per : float, optional
        The base of the rates in the table and the reference, such as 1000. Without it they are per
        person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `observed`, `expected`, `excess` with its limits `lower`
        and `upper`, `smd` (the standardized mortality difference: the excess over the number at
        risk) with `smd_lower` and `smd_upper`, and `note`. A shortfall is negative.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> us = rs.load("us_mortality_1999_2023")
    >>> found = rs.excess_events(us.query("year == 2020"), us.query("year == 2019"))
    >>> found[["observed", "expected", "excess", "smd"]].round()
        observed   expected    excess    smd
    0  3383613.0  2901134.0  482479.0  146.0
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    totals = expect(table, reference, strata, by, figures).totals(observed)
    rows = totals.grid.rows
    people = rows.summed(rows.at_risk)
    excess = totals.sound(np.where(people == 0, np.nan, totals.observed - totals.expected))
    lower, upper = (
        np.where(np.isnan(excess), np.nan, limit - totals.expected)
        for limit in totals.limits(ci, level)
    )
    scale = quotient(np.full(len(people), positive(per, "per")), people)
    columns = {
        "observed": totals.observed,
        "expected": totals.expected,
        "excess": excess,
        "lower": lower,
        "upper": upper,
        "smd": excess * scale,
        "smd_lower": lower * scale,
        "smd_upper": upper * scale,
    }
    notes = totals.notes(excess, Note("No rate: nobody is at risk.", people == 0))
    return tabled(totals.grid.groups, columns, notes)
