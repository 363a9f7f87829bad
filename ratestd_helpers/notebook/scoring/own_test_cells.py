"""The cells of a test that `ratestd new-unit` made. They hold data, so anyone's may be trusted."""

import ast
from collections.abc import Iterable
from pathlib import Path

from ...authoring import additions
from ...authoring.own_test import OwnTest
from ...errors import RatestdError
from ...formats import notebooks
from ...materials import TESTS
from .running import statements_or_none

_ADD = "rs.authoring.add_test"
_CALLS = (_ADD, "rs.begin", "rs.tables", "rs.figures.table")
_DATA = ast.Constant | ast.List | ast.Dict | ast.Name | ast.Subscript | ast.Load


def test_in(sources: Iterable[str]) -> OwnTest | None:
    """The test that these cells add. Its call is read, and never run. A damaged one gives None."""
    lines = (line for source in sources if _ADD in source for line in statements_or_none(source))
    for call in filter(None, map(_call_in, lines)):
        if ast.unparse(call.func) == _ADD:
            try:
                named = {str(each.arg): ast.literal_eval(each.value) for each in call.keywords}
                with additions.collecting() as added:
                    additions.add_test(*map(ast.literal_eval, call.args), **named)
            except (AttributeError, TypeError, ValueError, RatestdError):
                return None  # the questions are then named as not counted
            return added.test
    return None


def has_keys(unit: str, notebook: Path) -> bool:
    """Whether this is a test whose keys the library has, so that it can be marked and retaken."""
    if unit in TESTS:
        return True
    return bool(test_in(cell["source"] for cell in notebooks.read(notebook)["cells"]))


def holds_only_data(source: str) -> bool:
    """Whether the cell does no more than set such a test up, or show one of its tables."""
    lines = statements_or_none(source)
    return bool(lines) and all(map(_is_plain, lines))


def _call_in(line: ast.stmt) -> ast.Call | None:
    """The call that a line is, or that it names `tables`."""
    if isinstance(line, ast.Assign) and list(map(ast.unparse, line.targets)) != ["tables"]:
        return None
    value = line.value if isinstance(line, ast.Assign | ast.Expr) else None
    return value if isinstance(value, ast.Call) else None


def _is_plain(line: ast.stmt) -> bool:
    if not (call := _call_in(line)):
        return ast.unparse(line) == "import ratestd_helpers as rs"
    given = [*call.args, *(each.value for each in call.keywords)]
    parts = (part for each in given for part in ast.walk(each))
    return ast.unparse(call.func) in _CALLS and all(isinstance(part, _DATA) for part in parts)
