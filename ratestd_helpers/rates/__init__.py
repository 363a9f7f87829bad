"""The statistics: pure functions on tidy DataFrames.

A table has one row for each group and stratum. Its columns are the strata, any groups, `at_risk`
(people or person-time), and `events` or `rate`. Usual names, such as "deaths", "population" and
"Age group", are recognised. A polars frame will do, and so will labels in a MultiIndex.

A result is a DataFrame with one row for each group: the group columns, the measure, its limits
`lower` and `upper`, and `note`. A group that cannot be computed gets NaN, and its note says why.
Input that is wrong as a whole raises `rs.RatestdError`, which is a `ValueError`.
"""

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
