"""The marking guides: one module a unit, with its questions, mistakes, hints and solutions.

A long unit is a package. `warm_ups` has the three problems that open each lesson, `methods` has
each number's calculation in words, `practice_problems` draws new problems, and `retakes` draws a
retake's choices. A question that is no longer asked stays in its paper as `retired`, so that old
notebooks keep their points. `first_release` holds those of the first capstone.
"""

from dataclasses import replace
from functools import cache, lru_cache
from importlib import import_module

from ..authoring import PUBLISHED, Tables, version_named
from ..authoring.versions import Retake
from ..errors import RatestdError, suggest
from ..marking import Paper
from ..materials import TESTS, UNITS, VERSION
from .methods import with_methods

__all__ = ["PUBLISHED", "VERSION", "Tables", "paper", "tables", "version_named"]

_REWRITTEN = ("09-capstone",)  # each has its old guide in first_release/


def _module_name(unit: str) -> str:
    """The key of "02-direct-rate" is the module direct_rate."""
    if unit not in UNITS:
        raise RatestdError(f"There is no unit called {unit!r}. {suggest(unit, UNITS)}")
    return f".{unit[3:].replace('-', '_')}"


def tables(unit: str, version: object = PUBLISHED) -> Tables:
    """The tables that a test's questions are set on.

    Parameters
    ----------
    unit : str
        The name of a unit, such as "05-post-test".
    version : str, default "published"
        Any other text gives a test numbers of its own.

    Returns
    -------
    dict
        Each table, by its name.

    Examples
    --------
    >>> from ratestd_helpers import keys
    >>> list(keys.tables("05-post-test", "ada"))
    ['communities', 'pooled', 'mothers', 'state']
    """
    _module_name(unit)
    if unit not in TESTS:
        raise RatestdError(f"{unit} is a lesson, and has no tables of its own. Use rs.load.")
    return {name: table.copy() for name, table in _tables(unit, version_named(version)).items()}


@lru_cache(maxsize=8)
def _tables(unit: str, version: str) -> Tables:
    """A test's tables, shared between callers, so they must not be changed."""
    found: Tables = import_module(_module_name(unit), __name__).tables(version)
    return found


def paper(unit: str, version: object = PUBLISHED) -> Paper:
    """A unit's questions, with their keys.

    Parameters
    ----------
    unit : str
        The name of a unit, such as "05-post-test".
    version : str, default "published"
        Any other text gives a test numbers of its own.

    Returns
    -------
    Paper
        The questions in order, the written ones, and any pass mark.

    Examples
    --------
    >>> from ratestd_helpers import keys
    >>> keys.paper("05-post-test").pass_mark
    90
    """
    return _paper(unit, version_named(version)) if unit in TESTS else _lesson(unit)


def as_first_asked(unit: str, version: str) -> Paper:
    """A test on this version's numbers, with the choices of a first sitting even in a retake."""
    return _paper(unit, version, with_situations=False)


@cache  # apart, or a class's versions of a test would push the lessons out
def _lesson(unit: str) -> Paper:
    return _paper(unit, "")


@lru_cache(maxsize=16)
def _paper(unit: str, version: str, with_situations: bool = True) -> Paper:
    """Make a unit's paper, with a retake's own choices and any rewritten unit's old questions."""
    key = import_module(_module_name(unit), __name__)
    made: Paper = key.paper(_tables(unit, version)) if version else key.paper()
    if with_situations and (retake := Retake.named(version)):
        from .retakes.parallel import in_parallel

        situations = import_module(f".retakes{_module_name(unit)}", __name__).situations(made)
        made = in_parallel(made, _paper(unit, PUBLISHED), situations, retake)
    if unit in _REWRITTEN:
        old = import_module(f".first_release{_module_name(unit)}", __name__)
        made = made.in_place_of(old.paper(_tables(unit, version)))
    return replace(_on_declared_sums(with_methods(made)), version=version)


def _on_declared_sums(made: Paper) -> Paper:
    """The paper without the sums of its solutions, so that their wording changes no diagnosis."""
    return replace(
        made,
        questions=[replace(question, sums=()) for question in made.questions],
        retired=[replace(question, sums=()) for question in made.retired],
        earlier=_on_declared_sums(made.earlier) if made.earlier else None,
    )
