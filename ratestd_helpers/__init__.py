"""Compare rates fairly: the library and the checks behind the ratestd course.

Names load on first use, so that the command line starts without pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from . import figures as figures
    from .data import datasets as datasets
    from .data import load as load
    from .errors import RatestdError as RatestdError
    from .notebook.award import award as award
    from .notebook.calls import begin as begin
    from .notebook.calls import check as check
    from .notebook.calls import hint as hint
    from .notebook.calls import solution as solution
    from .notebook.calls import tables as tables
    from .notebook.score import score as score
    from .rates import crude_rate as crude_rate
    from .rates import direct_rate as direct_rate
    from .rates import standard_million as standard_million
    from .rates import worksheet as worksheet

_HOMES = {
    "RatestdError": ".errors",
    "datasets": ".data",
    "load": ".data",
    "crude_rate": ".rates",
    "direct_rate": ".rates",
    "standard_million": ".rates",
    "worksheet": ".rates",
    "begin": ".notebook.calls",
    "check": ".notebook.calls",
    "hint": ".notebook.calls",
    "solution": ".notebook.calls",
    "tables": ".notebook.calls",
    "score": ".notebook.score",
    "award": ".notebook.award",
}
__all__ = [*_HOMES, "figures"]


def __getattr__(name: str) -> Any:
    if name == "figures":
        return import_module(".figures", __name__)
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
