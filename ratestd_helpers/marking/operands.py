"""Finding the expression that raised an error, and its operands' values, without running it."""

import ast
import inspect
import linecache
import traceback
from dataclasses import dataclass
from itertools import islice
from types import FrameType, ModuleType
from typing import Any

from .libraries import loaded

UNKNOWN = object()  # a value that only running the code would give
LIBRARY = __name__.partition(".")[0]


@dataclass(frozen=True)
class Failure:
    """Where a learner's code stopped."""

    error: BaseException
    source: str  # of the whole cell
    node: ast.AST
    around: list[ast.AST]  # the nodes that hold it, innermost first
    frame: FrameType
    called: list[FrameType]  # the frames that it had entered, outermost first

    def value(self, node: ast.AST) -> Any:
        """What a constant, a name, an attribute or a table's column holds, or else UNKNOWN."""
        match node:
            case ast.Constant(value=value):
                return value
            case ast.Name(id=name) if name not in self._comprehension_names():
                scopes = self.frame.f_locals, self.frame.f_globals, self.frame.f_builtins
                return next((scope[name] for scope in scopes if name in scope), UNKNOWN)
            case ast.Tuple(elts=items):
                return tuple(map(self.value, items))
            case ast.List(elts=items):
                return list(map(self.value, items))
            case ast.Attribute(value=owner, attr=name):
                return _attribute(self.value(owner), name)
            case ast.Subscript(value=owner, slice=key):
                return _item(self.value(owner), self.value(key))
        return UNKNOWN

    def _comprehension_names(self) -> set[str]:
        """From Python 3.12 their values are gone, and a namesake outside would be found."""
        loops = [loop for node in self.around for loop in getattr(node, "generators", [])]
        targets = [node for loop in loops for node in ast.walk(loop.target)]
        return {node.id for node in targets if isinstance(node, ast.Name)}


def failure_in(error: BaseException, names: object) -> Failure | None:
    """The last expression on the way to the error, in code whose globals are `names`."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    last = None
    step = error.__traceback__
    depth = 0
    while step:
        depth += 1
        if step.tb_frame.f_globals is names:
            last = step
            called = frames[depth:]
        step = step.tb_next
    if last is None:
        return None
    code = last.tb_frame.f_code
    # There is one position for every two bytes of code.
    line, end_line, column, end_column = next(islice(code.co_positions(), last.tb_lasti // 2, None))
    if line is None or end_line is None or column is None or end_column is None:
        return None
    source = "".join(linecache.getlines(code.co_filename))
    try:
        path = _holding(ast.parse(source), (line, column), (end_line, end_column))
    except (SyntaxError, ValueError):
        return None
    return Failure(error, source, path[0], path[1:], last.tb_frame, called) if path else None


def _holding(node: ast.AST, start: tuple[int, int], end: tuple[int, int]) -> list[ast.AST]:
    """The smallest node that holds the span and ends with it, then the nodes around that one.

    The starts may differ: a method on a later line than its owner has a span from its own name.
    """
    for child in ast.iter_child_nodes(node):
        if path := _holding(child, start, end):
            return [*path, node]
    if isinstance(node, ast.expr | ast.stmt) and (node.end_lineno, node.end_col_offset) == end:
        return [node] if (node.lineno, node.col_offset) <= start else []
    return []


def _attribute(owner: Any, name: str) -> Any:
    if owner is UNKNOWN:
        return UNKNOWN
    if isinstance(owner, ModuleType) and owner.__name__ == LIBRARY:
        return getattr(owner, name, UNKNOWN)  # its names load on first use
    found = inspect.getattr_static(owner, name, UNKNOWN)
    if found is UNKNOWN:
        return _item(owner, name) if type(owner) is loaded("pandas.DataFrame") else UNKNOWN
    # Reading a property would run its code.
    computed = hasattr(type(found), "__get__") and not inspect.isroutine(found)
    return UNKNOWN if computed else found


def _item(owner: Any, key: Any) -> Any:
    # Exact types, as a subclass may run code of its own.
    if type(owner) in (loaded("pandas.DataFrame"), dict) and type(key) is str:
        return owner.get(key, UNKNOWN)
    if type(owner) in (list, tuple) and type(key) is int and key < len(owner):
        return owner[key]
    return UNKNOWN
