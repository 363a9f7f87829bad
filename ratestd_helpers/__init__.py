"""Compare rates fairly: the library and the checks behind the ratestd course.

Names load on first use, so that the command line starts without pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import NoSuchName, suggest

if TYPE_CHECKING:
    from . import authoring as authoring
    from . import figures as figures
    from .data import datasets as datasets
    from .data import example_file as example_file
    from .data import load as load
    from .data import read_table as read_table
    from .errors import RatestdError as RatestdError
    from .notebook.award import award as award
    from .notebook.calls import begin as begin
    from .notebook.calls import check as check
    from .notebook.calls import hint as hint
    from .notebook.calls import practice as practice
    from .notebook.calls import solution as solution
    from .notebook.calls import tables as tables
    from .notebook.calls import typed as typed
    from .rates import crude_rate as crude_rate
    from .rates import cumulative_rate as cumulative_rate
    from .rates import decompose as decompose
    from .rates import direct_rate as direct_rate
    from .rates import excess_events as excess_events
    from .rates import expected_events as expected_events
    from .rates import funnel as funnel
    from .rates import indirect_rate as indirect_rate
    from .rates import league_table as league_table
    from .rates import rate_difference as rate_difference
    from .rates import rate_ratio as rate_ratio
    from .rates import smr as smr
    from .rates import specific_rates as specific_rates
    from .rates import standard_million as standard_million
    from .rates import trend as trend
    from .rates import worksheet as worksheet
    from .rates import years_lost as years_lost
    from .study.cell import score as score

__version__ = "0.2.0"

_HOMES = {
    "RatestdError": ".errors",
    "datasets": ".data",
    "example_file": ".data",
    "load": ".data",
    "read_table": ".data",
    "crude_rate": ".rates",
    "cumulative_rate": ".rates",
    "decompose": ".rates",
    "direct_rate": ".rates",
    "excess_events": ".rates",
    "expected_events": ".rates",
    "funnel": ".rates",
    "indirect_rate": ".rates",
    "league_table": ".rates",
    "rate_difference": ".rates",
    "rate_ratio": ".rates",
    "smr": ".rates",
    "specific_rates": ".rates",
    "standard_million": ".rates",
    "trend": ".rates",
    "worksheet": ".rates",
    "years_lost": ".rates",
    "begin": ".notebook.calls",
    "check": ".notebook.calls",
    "hint": ".notebook.calls",
    "practice": ".notebook.calls",
    "solution": ".notebook.calls",
    "tables": ".notebook.calls",
    "typed": ".notebook.calls",
    "score": ".study.cell",
    "award": ".notebook.award",
}
__all__ = [*_HOMES, "authoring", "figures"]


def __getattr__(name: str) -> Any:
    if name in ("authoring", "figures"):
        return import_module(f".{name}", __name__)
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise NoSuchName(f"The library has nothing called {name!r}. {suggest(name, __all__)}")


def __dir__() -> list[str]:
    return sorted(__all__)
