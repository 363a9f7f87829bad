"""Indirect standardization: a reference's rates, on each group's own weights."""

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..errors import RatestdError
from .coercion import prepared
from .columns import Figures, Names, quotient
from .expected import Observed, expect
from .notes import Note
from .results import result


def smr(
    table: pd.DataFrame,
    reference: pd.DataFrame | str,
    strata: Names = "age",
    by: Names = None,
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
    """Return each group's standardized mortality ratio: observed events over expected events.

    The expected events are those that the group would have at the reference's rates.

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
        The name of the column of rates. Rates without counts give no interval.
    rate_per : float, optional
        The base of the rates in the table and the reference, such as 1000. Without it they are per
        person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `observed`, `expected`, `smr` (a plain ratio, not times
        100), its limits `lower` and `upper`, and `note`, which gives any warning or the reason for
        a NaN.

    Notes
    -----
    A row such as "All ages" can stand in for `observed`. If the reference is split by sex, year or
    cause, each group takes the matching part. Strata are matched as for `direct_rate`.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> ratios = rs.smr(cities, us, by="population")
    >>> ratios[["population", "observed", "expected", "smr"]].round(2)
      population  observed  expected   smr
    0      Miami    5022.0   5968.75  0.84
    1     Alaska     285.0    316.80  0.90

    With the ages of the people, but only a total count of deaths:

    >>> people = rs.load("miami_alaska_us_1970", "Alaska")[["age", "at_risk"]]
    >>> rs.smr(people, us, observed=285)[["smr", "lower", "upper"]].round(2)
       smr  lower  upper
    0  0.9    0.8   1.01
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    return expect(table, reference, strata, by, figures).smr(observed, ci, level)


def indirect_rate(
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
    """Return each group's indirectly standardized rate: its SMR times the reference's crude rate.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate`. Neither of those two is needed if `observed` is given.
    reference : DataFrame, path or str
        A table with the stratum columns, `at_risk`, and `events` or `rate`; or "pooled", for the
        groups added together. Its crude rate is taken over the strata of `table`.
    strata : str or list of str, default "age"
        The column or columns to adjust for. Ages are labels such as "<1", "1-4" and "85+", and
        bands that differ are merged into those that all sides share.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 100_000
        The base of the result: 1000 gives rates per 1,000.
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
        The name of the column of rates. Rates without counts give no interval.
    rate_per : float, optional
        The base of the rates in the table and the reference, such as 1000. Without it they are per
        person.
    ages : str or tuple, optional
        Only this range of ages, such as "0-74", "65+" or (35, 64). It may not cut a band in two.

    Returns
    -------
    pandas.DataFrame
        One row a group: the `by` columns, `rate`, its limits `lower` and `upper`, and `note`, which
        gives any warning or the reason for a NaN.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> adjusted = rs.indirect_rate(cities, us, by="population", per=1000)
    >>> adjusted[["population", "rate", "lower", "upper"]].round(2)
      population  rate  lower  upper
    0      Miami  6.84   6.65   7.03
    1     Alaska  7.31   6.49   8.21
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    expected = expect(table, reference, strata, by, figures)
    crude = quotient((expected.rates * expected.sizes).sum(axis=1), expected.sizes.sum(axis=1))
    if np.isnan(crude).all():
        raise RatestdError(
            "An indirect rate needs the reference's crude rate, and so its numbers at risk in "
            "every stratum. With its rates alone, use rs.smr."
        )
    ratios = expected.smr(observed, ci, level)
    value, lower, upper = (ratios[name].to_numpy() * crude for name in ("smr", "lower", "upper"))
    said = ratios["note"].to_numpy(object)
    notes = [
        Note("No rate: the reference lacks a figure.", np.isnan(crude) & ratios["smr"].notna()),
        Note(said.__getitem__, said != ""),
    ]
    return result(expected.grid.groups, "rate", value, (lower, upper), notes, per)


def expected_events(
    table: pd.DataFrame,
    reference: pd.DataFrame | str,
    strata: Names = "age",
    by: Names = None,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return the events expected at a reference's rates, stratum by stratum.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, and `at_risk`
        (people or person-time). `events` or `rate` is optional, and fills the result's `observed`.
    reference : DataFrame, path or str
        A table with the stratum columns and either `events` and `at_risk`, or `rate`; or "pooled",
        for the rates of the groups added together.
    strata : str or list of str, default "age"
        The column or columns to adjust for. Ages are labels such as "<1", "1-4" and "85+", and
        bands that differ are merged into those that all sides share.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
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
        One row for each group and stratum: the `by` and `strata` columns, `at_risk`,
        `reference_rate` (per person), `expected` (their product) and `observed` (NaN if the table
        has neither events nor rates).

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> alaska = rs.load("miami_alaska_us_1970", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> sheet = rs.expected_events(alaska, us)
    >>> sheet[["age", "expected", "observed"]].round(1).tail(2)
         age  expected  observed
    3  45-64     106.7      90.0
    4    65+     102.8      81.0
    """
    table, figures = prepared(table, strata, by, Figures(at_risk, events, rate, rate_per), ages)
    return expect(table, reference, strata, by, figures).worksheet()
