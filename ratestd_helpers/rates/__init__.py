"""The statistics: pure functions on tidy DataFrames."""

from .contrasts import rate_difference, rate_ratio
from .crude import crude_rate, specific_rates
from .direct import direct_rate, worksheet
from .indirect import expected_events, indirect_rate, smr
from .standards import standard_million

__all__ = [
    "crude_rate",
    "direct_rate",
    "expected_events",
    "indirect_rate",
    "rate_difference",
    "rate_ratio",
    "smr",
    "specific_rates",
    "standard_million",
    "worksheet",
]
