"""Doing once, before the grader forks, what every student's notebook would have to do."""

import ast
import os
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from importlib import import_module
from typing import Any

import pandas as pd

from .. import figures, keys, rates
from ..figures import sliders
from ..figures.shown import Html, Picture
from ..figures.weighting import Weighting
from ..formats import notebooks
from ..materials import ROOT, notebook_in

_CALLS = ("rs.figures.", *(f"rs.{name}(" for name in rates.__all__))


def warm_up(units: list[str]) -> None:
    library = import_module("..", __package__)
    for name in library.__all__:
        getattr(library, name)
    for late in ("scipy.special", "ipywidgets"):
        import_module(late)
    measures = [name for name in library.__all__ if name in rates.__all__]
    for home, names in [(figures, figures.__all__), (library, measures), (sliders, ["Weighting"])]:
        for name in names:
            if not hasattr(make := getattr(home, name), "__wrapped__"):
                setattr(home, name, _remembering(make))
    for unit in units:
        keys.paper(unit)
        _run_given_calls(unit, {"rs": library, keys.VERSION: keys.PUBLISHED})


def _remembering(make: Callable[..., Any]) -> Callable[..., Any]:
    """Equal pickles mean equal tables, so a student who changed one gets a new result."""
    made, server = dict[bytes, Any](), os.getpid()

    @wraps(make, updated=())
    def remembered(*arguments: Any, **options: Any) -> Any:
        try:
            key = pickle.dumps((arguments, options))
        except Exception:
            return make(*arguments, **options)
        result = made[key] if key in made else make(*arguments, **options)
        if isinstance(result, Html | Picture | Weighting | pd.DataFrame) and os.getpid() == server:
            made[key] = result
        return result.copy() if isinstance(result, pd.DataFrame) else result

    return remembered


def _run_given_calls(unit: str, names: dict[str, Any]) -> None:
    """Run the released notebook's own tables, rates and figures, on names that no student sees."""
    for cell in notebooks.read(notebook_in(ROOT / "release", unit))["cells"]:
        if cell["cell_type"] != "code" or notebooks.is_answer(cell):
            continue
        for statement in ast.parse(cell["source"]).body:
            code = ast.unparse(statement)
            with suppress(Exception):  # it may need an answer
                if isinstance(statement, ast.Assign):
                    exec(code, names)
                elif code.startswith(_CALLS):
                    getattr(eval(code, names), "png", None)
