"""Direct standardization: each group's own rates, on weights that all groups share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from . import intervals, standards
from .columns import Figures, Floats, Mask, Names, quotient, require_figures
from .grid import Grid
from .matching import Matched, match, named_columns
from .notes import NO_COUNTS, Note, few_events
from .results import result
from .standards import Standard

CDC_STEP = 0.1 / 100_000  # CDC rounds each specific rate to one decimal per 100,000


def direct_rate(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    ci: str = "gamma",
    level: float = 0.95,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    cdc_rounding: bool = False,
) -> pd.DataFrame:
    """Return each group's directly standardized rate, with limits where events are counted.

    `standard` is a built-in name, "pooled", "precision", or a table with the stratum columns and
    `at_risk`. `ci` is "gamma", "tiwari", "dobson" or "normal". `cdc_rounding` rounds the specific
    rates first, as CDC does. The other arguments are as in `crude_rate`.
    """
    figures = Figures(at_risk, events, rate, rate_per)
    return weigh(table, standard, strata, by, figures, cdc_rounding).rates(per, ci, level)


def worksheet(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names = "age",
    by: Names = None,
    *,
    at_risk: str = "at_risk",
    events: str = "events",
    rate: str = "rate",
    rate_per: float | None = None,
    cdc_rounding: bool = False,
) -> pd.DataFrame:
    """Return the working behind `direct_rate`, one row for each group and stratum.

    `standard` is the standard's count, `weight` its share, `rate` the group's own rate per
    person, and `expected` the events that this rate would bring in the standard.
    """
    figures = Figures(at_risk, events, rate, rate_per)
    return weigh(table, standard, strata, by, figures, cdc_rounding).worksheet()


@dataclass(frozen=True)
class Weighted:
    """Each group's specific rates, beside the standard's counts."""

    matched: Matched
    counts: Floats
    specific: Floats

    @property
    def grid(self) -> Grid:
        return self.matched.grid

    @cached_property
    def weights(self) -> Floats:
        return quotient(self.counts, self.counts.sum(axis=1, keepdims=True))

    @cached_property
    def counted(self) -> Mask:
        """A stratum with no weight may be empty without harm."""
        return np.broadcast_to(self.weights != 0, self.grid.shape)

    def _where_counted(self, values: Floats) -> Floats:
        return values if self.weights.all() else np.where(self.counted, values, 0.0)

    @cached_property
    def estimate(self) -> intervals.Estimate:
        per_event = self._where_counted(quotient(self.weights, self.grid.at_risk))
        events = self._where_counted(self.grid.events)
        rate = np.einsum("gs,gs->g", self.weights, self._where_counted(self.specific))
        variance = np.einsum("gs,gs,gs->g", per_event, per_event, events)
        known = self.grid.events if self.weights.all() else np.nan_to_num(self.grid.events)
        return intervals.Estimate(rate, variance, per_event, events, known.sum(axis=1))

    def faults(self) -> list[Note]:
        """Why a group has no rate."""
        unweighted = np.broadcast_to(np.isnan(self.weights), self.grid.shape).any(axis=1)
        return [
            Note("No rate: the standard has no counts for this group's strata.", unweighted),
            *self.grid.faults(np.isnan(self.specific) & (self.weights > 0)),
        ]

    def cautions(self) -> list[Note]:
        y = self.estimate
        known = ~np.isnan(y.rate)
        return [
            *self.grid.rows.notes,
            self.matched.source.unplaced_note(),
            Note(NO_COUNTS, known & np.isnan(y.variance)),
            *few_events(np.where(known, y.events.sum(axis=1), np.nan)),
        ]

    def rates(self, per: float, ci: str, level: float) -> pd.DataFrame:
        limits = intervals.chosen(ci, intervals.FOR_RATES)(self.estimate, intervals.tail(level))
        notes = [*self.faults(), *self.cautions()]
        return result(self.grid.groups, "rate", self.estimate.rate, limits, notes, per)

    def worksheet(self) -> pd.DataFrame:
        return self.grid.cells(
            events=self.grid.events,
            at_risk=self.grid.at_risk,
            standard=self.counts,
            weight=self.weights,
            rate=self.specific,
            expected=self._where_counted(self.counts * self.specific),
        )


def weigh(
    table: pd.DataFrame,
    standard: Standard,
    strata: Names,
    by: Names,
    figures: Figures,
    cdc_rounding: bool = False,
    alike: tuple[str, ...] = (),
) -> Weighted:
    """Groups that differ only in the columns `alike` always get the same weights."""
    require_figures(table, figures)
    other = standards.as_table(standard, figures.at_risk)
    if other is not None:  # a standard's own events and rates play no part
        other = other.drop(
            columns=[figures.events, figures.rate, "events", "rate"], errors="ignore"
        )
    matched = match(table, *named_columns(strata, by), figures, other, alike=alike)
    specific = matched.grid.rate
    if cdc_rounding:
        specific = np.floor(np.round(specific / CDC_STEP, 6) + 0.5) * CDC_STEP  # halves go up
    return Weighted(matched, standards.counts_for(matched, standard), specific)
