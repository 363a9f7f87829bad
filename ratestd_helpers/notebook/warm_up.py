"""Loading and exercising the library before the grader forks, so that no notebook has to."""

import ast
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from typing import Any

from .. import keys
from ..formats import notebooks
from ..materials import ROOT, notebook_in
from .scoring.running import execute, statements

# Is given a call of `rs.figures`, the names that it ran on, and the figure that it gave.
OnFigure = Callable[[ast.Expr, Mapping[str, Any], object], None]


def warm_up(units: list[str], on_figure: OnFigure) -> None:
    """Import all that the library loads on first use, and run these units' own figures."""
    library = import_module("..", __package__)
    for name in library.__all__:
        getattr(library, name)
    for late_import in ("scipy.special", "ipywidgets"):
        import_module(late_import)
    for unit in units:
        keys.paper(unit)
        _run_given_cells(unit, {"rs": library, keys.VERSION: keys.PUBLISHED}, on_figure)


def _run_given_cells(unit: str, names: dict[str, Any], on_figure: OnFigure) -> None:
    """Run the released notebook's assignments and figures, on names that no student sees."""
    for cell in notebooks.read(notebook_in(ROOT / "release", unit))["cells"]:
        if cell["cell_type"] != "code" or notebooks.is_answer(cell):
            continue
        for statement in statements(cell["source"]):
            code = ast.unparse(statement)
            with suppress(Exception):  # it may need an answer
                if isinstance(statement, ast.Assign):
                    execute([statement], names)
                elif isinstance(statement, ast.Expr) and code.startswith("rs.figures."):
                    figure = execute([statement], names)
                    getattr(figure, "png", None)  # a picture is drawn on first use
                    on_figure(statement, names, figure)
