"""The annual per cent change of a rate: one straight line through its logarithms."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from ..data.age_lists import AgeRange
from ..data.words import folded, is_total, is_unknown
from ..errors import RatestdError
from . import intervals
from .coercion import prepared
from .columns import (
    Codes,
    Figures,
    Floats,
    Mask,
    Names,
    amounts,
    as_list,
    distinct,
    paired,
    positive,
    quotient,
    require,
)
from .direct import weigh
from .notes import UNRELIABLE, Note
from .results import result
from .standards import Standard

DAYS = 365.25
LATEST = 9999  # a larger number is a code, as 202114 is for a week
_MONTH = r"(\d{4})-(?:0[1-9]|1[0-2])"


def trend(
    table: pd.DataFrame,
    standard: Standard | None,
    time: str = "year",
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    level: float = 0.95,
    *,
    se: str = "se",
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    ages: AgeRange = None,
) -> pd.DataFrame:
    """Return the annual per cent change in each group's directly standardized rate.

    One straight line is fitted to the logarithms of the rates, and the more precise rates weigh
    more. It finds no turning points, so look at `rs.figures.annual_change` before you quote it.

    Parameters
    ----------
    table : pandas or polars DataFrame
        One row for each group, time and stratum, with the `by`, `time` and `strata` columns,
        `at_risk` (people or person-time), and `events` or `rate`.
    standard : str, path, DataFrame, Series, dict or None
        As for `direct_rate`. With None, the table has one row for each group and time, and holds
        finished rates in `rate` and their standard errors in `se`.
    time : str, default "year"
        The column of years, months, dates, or periods such as "1990-1994", which stand at their
        middle. They need not be evenly spaced.
    strata : str or list of str, default "age"
        The column or columns to adjust for. Ages are labels such as "<1", "1-4" and "85+", and
        bands that differ are merged into those that all sides share.
    by : str or list of str, optional
        The column or columns that make the groups. Without it the table is one group.
    per : float, default 100_000
        The base of `start_rate` and `end_rate`. Finished rates keep their own, unless `rate_per`
        says what it is.
    level : float, default 0.95
        The confidence level of the interval, between 0 and 1.
    se : str, default "se"
        The name of the column of standard errors, for finished rates. Without standard errors or
        counts, all times weigh the same.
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
        One row a group: the `by` columns; `start_rate` and `end_rate`, the line's height at the
        group's first and last times; `apc`, in per cent a year; its limits `lower` and `upper`,
        which need three times; and `note`. A group with a rate that is 0 or unknown has no trend.

    Notes
    -----
    The years' departures from the line are taken to be independent, so a curved trend gets too
    narrow an interval. A year with no rows is not fitted. A rate that is 0 or withheld is not left
    out in that way, because dropping the lowest rates would bias the trend.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> change = rs.trend(rs.load("denmark_mortality"), "esp2013", by="sex")
    >>> change[["sex", "apc", "lower", "upper"]].round(2)
          sex   apc  lower  upper
    0    Male -1.09  -1.24  -0.93
    1  Female -0.84  -0.97  -0.71
    """
    figures = Figures(at_risk, events, rate, rate_per)
    return series(table, standard, time, strata, by, per, se, figures, ages).trend(level)


@dataclass(frozen=True)
class TimeSeries:
    """Rates over time. Each array has an entry for each group and time."""

    groups: pd.DataFrame
    group: Codes
    labels: np.ndarray  # the times, as the table has them
    years: Floats
    rate: Floats
    variance: Floats  # NaN without counts or standard errors
    faults: list[Note]  # why a rate is unknown
    cautions: list[Note]

    def _summed(self, values: np.ndarray) -> Floats:
        return np.bincount(self.group, values, len(self.groups)).astype(float)

    def _having(self, chosen: Mask) -> Mask:
        return self._summed(chosen) > 0

    @cached_property
    def _dated(self) -> Mask:
        return ~np.isnan(self.years)

    @cached_property
    def _repeated(self) -> Mask:
        point = paired(self.group, pd.factorize(self.years, use_na_sentinel=False)[0])
        repeated: Mask = (np.bincount(point) > 1)[point]
        return repeated

    @cached_property
    def _unweighted(self) -> Mask:
        return self._having(self._dated & np.isnan(self.variance))

    @cached_property
    def _line(self) -> tuple[Floats, Floats, Floats]:
        """Each group's slope, the slope's variance, and the fitted rates."""
        dated = self._dated
        group = self.group
        usable = (self.rate > 0) & ~self._repeated
        y = np.where(dated, np.log(np.where(usable, self.rate, np.nan)), 0)
        weight = np.where(self._unweighted[group], 1, quotient(self.rate**2, self.variance))
        weight = np.where(dated, weight, 0)
        x = np.nan_to_num(self.years)
        total = self._summed(weight)
        times = self._summed(dated)
        x = x - quotient(self._summed(weight * x), total)[group]
        centre = quotient(self._summed(weight * y), total)[group]
        squares = np.where(times > 1, self._summed(weight * x**2), np.nan)
        slope = quotient(self._summed(weight * x * (y - centre)), squares)
        fitted = centre + slope[group] * x
        scatter = quotient(self._summed(weight * (y - fitted) ** 2), np.maximum(times - 2, 0))
        return slope, quotient(scatter, squares), np.where(dated, np.exp(fitted), np.nan)

    @property
    def fitted(self) -> Floats:
        _, _, fitted = self._line
        return fitted

    def trend(self, level: float) -> pd.DataFrame:
        """Each group's annual per cent change, with its limits and notes."""
        from scipy.special import stdtrit

        slope, variance, fitted = self._line
        times = self._summed(self._dated)
        known = ~np.isnan(slope)
        t = stdtrit(np.maximum(times - 2, 1), 1 - intervals.tail(level))
        margin = t * np.sqrt(variance)
        faults = [
            *self.faults,
            Note("the rate is 0, which has no logarithm. Join some years.", self.rate == 0),
            Note("there are several rates. Name the column that parts them in by.", self._repeated),
        ]
        notes = [
            *(self._by_group(note, "No trend: in {}, ") for note in faults),
            Note("No trend: that needs two times or more.", times < 2),
            Note("No interval: that needs three times or more.", known & (times == 2)),
            Note(
                "All times weigh the same, for want of counts or standard errors.",
                known & self._unweighted,
            ),
            Note("Rows with no time, or a total, were left out.", self._having(~self._dated)),
            *map(self._by_group, self.cautions),
        ]
        order = np.argsort(self.years)
        ends = pd.Series(fitted).iloc[order].groupby(self.group[order])
        start = ends.first().to_numpy()
        end = ends.last().to_numpy()
        limits = np.expm1(slope - margin), np.expm1(slope + margin)
        return result(
            self.groups, "apc", np.expm1(slope), limits, notes, 100, start_rate=start, end_rate=end
        )

    def _by_group(self, note: Note, opening: str = "") -> Note:
        """A note on single times, as a note on their groups. Each group's first speaks for it."""
        text, chosen = note
        found = np.flatnonzero(self._dated if chosen is None else self._dated & chosen)
        first = np.full(len(self.groups), -1)
        first[self.group[found[::-1]]] = found[::-1]
        if isinstance(text, str) and not opening:
            return Note(text, first >= 0)

        def said(group: int) -> str:
            own = text if isinstance(text, str) else text(int(first[group]))
            when = opening.format(self.labels[first[group]])
            return when + own.removeprefix("No rate: ") if opening else own

        return Note(said, first >= 0)


def series(
    table: pd.DataFrame,
    standard: Standard | None,
    time: str,
    strata: Names,
    by: Names,
    per: float,
    se: str,
    figures: Figures,
    ages: AgeRange,
) -> TimeSeries:
    """Each group's rates over time: standardized here, or as they stand if there is no standard."""
    if not isinstance(time, str):
        raise RatestdError(f'time names one column, as in time="year", not {time!r}.')
    names = [name for name in as_list(by) if name != time]
    base = positive(per, "per")
    table, figures = prepared(table, strata, [*names, time], figures, ages)
    require(table, [*names, time])
    if standard is None:
        return _finished(table, time, names, se, figures, base)
    weighted = weigh(table, standard, strata, [*names, time], figures, alike=(time,))
    points = weighted.grid.groups
    y = weighted.estimate
    group, groups = distinct(points, names)
    cautions = [
        *weighted.grid.rows.notes,
        weighted.matched.source.unplaced_note(),
        Note(
            f"Some times have fewer than {UNRELIABLE} events: unreliable.",
            (y.events.sum(axis=1) < UNRELIABLE) & (y.rate > 0),
        ),
    ]
    labels = points[time].to_numpy(object)
    years = _years(points[time])
    faults = weighted.faults()
    rate = y.rate * base
    variance = y.variance * base**2
    return TimeSeries(groups, group, labels, years, rate, variance, faults, cautions)


def _finished(
    table: pd.DataFrame, time: str, by: list[str], se: str, figures: Figures, base: float
) -> TimeSeries:
    """The series of a table that already holds its rates, and perhaps their standard errors."""
    if figures.rate not in table:
        raise RatestdError(
            f"With no standard, the table needs finished rates, and has no column {figures.rate!r}."
            ' Name theirs, as in rate="adjusted", or give a standard, such as "us2000".'
        )
    require(table, [se] if se != "se" else [])
    scale = 1 if figures.rate_per is None else base / positive(figures.rate_per, "rate_per")
    rate = amounts(table, figures.rate) * scale
    error = amounts(table, se) * scale
    group, groups = distinct(table, by)
    years = _years(table[time])
    unsure = ~(error > 0) & (rate > 0) if se in table else np.zeros(len(table), dtype=bool)
    faults = [
        Note(f"{figures.rate} is not a number from 0 up.", np.isnan(rate)),
        Note(f"{se} is not a number above 0.", unsure),
    ]
    rate = np.where(unsure, np.nan, rate)
    variance = np.where(unsure, np.nan, error**2)
    return TimeSeries(
        groups, group, table[time].to_numpy(object), years, rate, variance, faults, []
    )


def _years(times: pd.Series) -> Floats:
    """A column of times as years, with NaN for a blank or a total."""
    codes, labels = pd.factorize(times, use_na_sentinel=False)
    months = [m[1] for label in labels if (m := re.fullmatch(_MONTH, folded(label)))]
    if len(set(months)) < len(months):  # 2001-02 is two years, unless 2001-03 is there too
        labels = pd.Index([re.sub(f"^{_MONTH}$", r"\g<0>-15", folded(label)) for label in labels])
    years: Floats = np.array([_year(label, str(times.name)) for label in labels])[codes]
    return years


def _year(label: object, column: str) -> float:
    """A time in years. A blank or a total has none."""
    text = folded(label)
    if not text or is_total(label) or is_unknown(label):
        return np.nan
    if isinstance(label, pd.Period):
        label = label.start_time
    elif re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        label = pd.to_datetime(text, errors="coerce")
    if isinstance(label, date) and pd.notna(label):
        return label.year + (label.timetuple().tm_yday - 1) / DAYS
    if span := re.fullmatch(r"(\d{4}) ?(?:[-–/]|to) ?(\d{4}|\d\d)", text):
        first, last = map(int, span.groups())
        length = last - first if last > 99 else (last - first) % 100
        if 0 <= length <= 25:
            return first + length / 2
    number = re.fullmatch(r"(-?\d+(?:\.\d+)?)(?: \(.*\))?", text)  # or 2023 (provisional)
    if number and float(number[1]) <= LATEST:
        return float(number[1])
    raise RatestdError(
        f"The column {column!r} holds {text!r}, which cannot be read as a time. Give years, dates "
        "such as 2020-03-01, or periods such as 1990-1994."
    )
