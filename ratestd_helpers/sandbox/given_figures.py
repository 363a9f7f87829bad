"""Showing a unit's own figures in a forked shell without drawing them again for each student."""

import ast
import pickle
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

_FIGURE = "_ratestd_figure"


@dataclass(frozen=True)
class _Drawn:
    """A figure that was drawn before the fork, and all that it was drawn from."""

    inputs: bytes
    figure: object


class GivenFigures(ast.NodeTransformer):
    """Gives a cell that is one call of `rs.figures` the figure that was drawn before the fork.

    It is one of IPython's `ast_transformers`. The cell runs as usual unless the call, the values
    that it names and matplotlib's settings are all as they were.
    """

    def __init__(self, shell: InteractiveShell) -> None:
        self._shell = shell
        self._drawn: dict[str, _Drawn] = {}  # by the text of the call

    def add(self, call: ast.Expr, names: Mapping[str, Any], figure: object) -> None:
        """Keep the figure that this call gave on these names."""
        if inputs := _inputs(call, names):
            self._drawn[ast.unparse(call)] = _Drawn(inputs, figure)

    def visit_Module(self, cell: ast.Module) -> ast.Module:
        match cell.body:
            case [ast.Expr(ast.Call(ast.Attribute(ast.Attribute(attr="figures")))) as call]:
                # Each is given out once, because the notebook may go on to change it.
                drawn = self._drawn.pop(ast.unparse(call), None)
                if drawn and drawn.inputs == _inputs(call, self._shell.user_ns):
                    self._shell.push({_FIGURE: drawn.figure}, interactive=False)
                    return ast.parse(_FIGURE)
        return cell


def _inputs(call: ast.Expr, names: Mapping[str, Any]) -> bytes | None:
    """All that a figure depends on, as a pickle, or None if that cannot be told."""
    if names.get("rs") is not sys.modules["ratestd_helpers"]:
        return None
    used = sorted({node.id for node in ast.walk(call) if isinstance(node, ast.Name)} - {"rs"})
    try:
        return pickle.dumps([[names[name] for name in used], _matplotlib_settings()])
    except Exception:  # a name is missing, or has a value that cannot be pickled
        return None


def _matplotlib_settings() -> str:
    from matplotlib import rcParams

    # These two change when pyplot is first used, and make no difference to a picture.
    return repr([rcParams[name] for name in rcParams if name not in ("backend", "interactive")])
