"""The statistics: pure functions on tidy DataFrames."""

from .annual_change import trend
from .contrasts import rate_difference, rate_ratio
from .crude import crude_rate, specific_rates
from .cumulative import cumulative_rate
from .decomposition import decompose
from .direct import direct_rate, worksheet
from .early_deaths import years_lost
from .excess import excess_events
from .funnels import funnel
from .indirect import expected_events, indirect_rate, smr
from .ranks import league_table, replayed_rates
from .standards import standard_million

__all__ = [
    "crude_rate",
    "cumulative_rate",
    "decompose",
    "direct_rate",
    "excess_events",
    "expected_events",
    "funnel",
    "indirect_rate",
    "league_table",
    "rate_difference",
    "rate_ratio",
    "replayed_rates",
    "smr",
    "specific_rates",
    "standard_million",
    "trend",
    "worksheet",
    "years_lost",
]
