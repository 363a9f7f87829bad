"""Doing once, before the grader forks, what every student's notebook would have to do."""

import ast
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from importlib import import_module
from typing import Any

from .. import figures, keys
from ..figures.shown import Html, Picture
from ..formats import notebooks
from ..materials import ROOT, notebook_in


def warm_up(units: list[str]) -> None:
    library = import_module("..", __package__)
    for name in library.__all__:
        getattr(library, name)
    for late in ("scipy.special", "ipywidgets"):
        import_module(late)
    for name in figures.__all__:
        draw = getattr(figures, name)
        if not hasattr(draw, "__wrapped__"):
            setattr(figures, name, _remembering(draw))
    for unit in units:
        keys.paper(unit)
        _draw_the_figures(unit, {"rs": library, keys.VERSION: keys.PUBLISHED})


def _remembering(draw: Callable[..., Any]) -> Callable[..., Any]:
    """Equal pickles mean equal tables, so a student who changed one gets a new figure."""
    drawn: dict[bytes, Html | Picture] = {}

    @wraps(draw)
    def remembered(*arguments: Any, **options: Any) -> Any:
        try:
            key = pickle.dumps((arguments, options))
        except Exception:
            return draw(*arguments, **options)
        if key in drawn:
            return drawn[key]
        if isinstance(made := draw(*arguments, **options), Html | Picture):
            drawn[key] = made
        return made

    return remembered


def _draw_the_figures(unit: str, names: dict[str, Any]) -> None:
    """Run the released notebook's own tables and figures, on names that no student sees."""
    for cell in notebooks.read(notebook_in(ROOT / "release", unit))["cells"]:
        if cell["cell_type"] != "code" or notebooks.is_answer(cell):
            continue
        for statement in ast.parse(cell["source"]).body:
            code = ast.unparse(statement)
            with suppress(Exception):  # it may need an answer
                if isinstance(statement, ast.Assign):
                    exec(code, names)
                elif code.startswith("rs.figures.") and "slider(" not in code:
                    getattr(eval(code, names), "png", None)
