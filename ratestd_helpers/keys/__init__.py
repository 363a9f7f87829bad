"""One module a unit, each with its questions, known mistakes, hints and worked solutions."""

from functools import cache
from importlib import import_module

from ..errors import RatestdError, suggest
from ..marking import Paper
from ..materials import UNITS
from .versions import PUBLISHED, Tables, version_named

__all__ = ["PUBLISHED", "Tables", "paper", "tables", "version_named"]


def _module_name(unit: str) -> str:
    """The key of "02-direct-rate" is the module direct_rate."""
    if unit not in UNITS:
        raise RatestdError(f"There is no unit called {unit!r}. {suggest(unit, UNITS)}")
    return f".{unit[3:].replace('-', '_')}"


def tables(unit: str, version: object = PUBLISHED) -> Tables:
    """The tables that a test's questions are set on."""
    key = import_module(_module_name(unit), __name__)
    if not hasattr(key, "tables"):
        raise RatestdError(f"{unit} is a lesson, and has no tables of its own. Use rs.load.")
    found: Tables = key.tables(version_named(version))
    return found


@cache
def paper(unit: str, version: str = PUBLISHED) -> Paper:
    key = import_module(_module_name(unit), __name__)
    made: Paper = key.paper(tables(unit, version)) if hasattr(key, "tables") else key.paper()
    return made
