"""The statistics: pure functions on tidy DataFrames."""

from .crude import crude_rate
from .direct import direct_rate, worksheet
from .standards import standard_million

__all__ = ["crude_rate", "direct_rate", "standard_million", "worksheet"]
