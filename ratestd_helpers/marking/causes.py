"""Naming the operand that made a learner's calculation fail, and what is wrong with it."""

import ast
import inspect
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Number
from types import ModuleType
from typing import Any, Literal

from .libraries import is_instance
from .operands import LIBRARY, UNKNOWN, Failure

_ARITHMETIC = ast.Add | ast.Sub | ast.Mult | ast.Div | ast.FloorDiv | ast.Mod | ast.Pow
_ORDER = ast.Lt | ast.LtE | ast.Gt | ast.GtE
_ON_NUMBERS = (abs, float, max, min, round, sum, math.exp, math.log, math.sqrt)
# A column's methods that give a number from empty brackets. A signature cannot show that.
_SUMMARIES = ("sum", "mean", "median", "min", "max", "count", "std", "var", "prod")
_NUMBER = re.compile(r"\s*[-+]?(\d+(,\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?\s*")


@dataclass(frozen=True)
class Cause:
    """What is wrong with one operand."""

    kind: Literal["dots", "comma", "quotes", "method"]
    name: str  # the operand as Python writes it, or the method's name


def cause_of(failure: Failure, earlier: Sequence[str] = ()) -> Cause | None:
    """The cause of a failure, if an operand shows it. `earlier` holds the cells run so far."""
    error = failure.error
    node = failure.node
    if isinstance(error, AttributeError) and isinstance(node, ast.Attribute):
        if error.name != node.attr or not isinstance(node.ctx, ast.Load):
            return None
        cause = _fault(failure, node.value, error.obj, earlier)
        # Text that lacks an attribute has not been calculated with.
        return cause if cause and cause.kind != "quotes" else None
    if not isinstance(error, TypeError):
        return None
    operands = [(each, failure.value(each)) for each in _calculated_with(failure)]
    for each in [*_calculated_with(failure), *_otherwise_used(failure)]:
        if failure.value(each) is ...:
            return Cause("dots", ast.unparse(each))
    faults = [
        _fault(failure, operand, value, earlier)
        for operand, value in operands
        if not may_be_numbers(value)
    ]
    if not faults:
        unknown = (operand for operand, value in operands if value is UNKNOWN)
        return next(
            filter(None, (_fault(failure, each, UNKNOWN, earlier) for each in unknown)), None
        )
    # Mending one operand is no remedy if another could never be calculated with.
    return faults[0] if all(faults) else None


def may_be_numbers(value: Any) -> bool:
    """Whether this is a number, a column of numbers, a table, or not known."""
    if is_instance(value, "pandas.Series", "numpy.ndarray"):
        return value.dtype.kind in "biuf"
    return value is UNKNOWN or isinstance(value, Number) or is_instance(value, "pandas.DataFrame")


def terms(node: ast.expr) -> Iterator[ast.expr]:
    """The parts of a calculation: `"9" * 2 / 5` fails only at its second step."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, _ARITHMETIC):
        yield from terms(node.left)
        yield from terms(node.right)
    else:
        yield node


def _calculated_with(failure: Failure) -> list[ast.expr]:
    parts: list[ast.expr] = []
    match failure.node:
        case ast.BinOp(left, op, right) | ast.AugAssign(left, op, right):
            parts = [left, right] if isinstance(op, _ARITHMETIC) else []
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            parts = [operand]
        case ast.Compare(left, [comparison], [right]) if isinstance(comparison, _ORDER):
            parts = [left, right]
        case ast.Call(function, arguments, []):
            if any(failure.value(function) is each for each in _ON_NUMBERS):
                parts = [item for each in arguments for item in _listed(each)]
    return [term for part in parts for term in terms(part)]


def _listed(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.List) else [node]


def _otherwise_used(failure: Failure) -> list[ast.expr]:
    match failure.node:
        case ast.Subscript(owner):
            return [owner]
        case ast.Call(function, arguments):
            # A call that never began may have failed on the number of its arguments.
            return [function, *(arguments if failure.called else [])]
    return []


def _fault(failure: Failure, node: ast.expr, value: Any, earlier: Sequence[str]) -> Cause | None:
    if value is ...:
        return Cause("dots", ast.unparse(node))
    if isinstance(value, str) and _NUMBER.fullmatch(value):
        return Cause("quotes", ast.unparse(node))
    if isinstance(value, tuple) and re.search(r"\d,\d", _tuple_typed(failure, node, earlier)):
        return Cause("comma", ast.unparse(node))
    if name := _method_not_called(failure, node, value):
        return Cause("method", name)
    return None


def _tuple_typed(failure: Failure, node: ast.expr, earlier: Sequence[str]) -> str:
    """A tuple as it was typed. Its value alone cannot tell 15,5 from a table's shape."""
    source = failure.source
    if isinstance(node, ast.Name):
        for source in (failure.source, *reversed(earlier)):
            if given := _values_given(node.id, source):
                node = given[-1]
                break
    return (ast.get_source_segment(source, node) or "") if isinstance(node, ast.Tuple) else ""


def _values_given(name: str, source: str) -> list[ast.expr]:
    try:
        nodes = ast.walk(ast.parse(source))
    except (SyntaxError, ValueError):
        return []
    assignments = [node for node in nodes if isinstance(node, ast.Assign)]
    given = [each.value for each in assignments if name in map(ast.unparse, each.targets)]
    return sorted(given, key=lambda value: value.lineno)


def _method_not_called(failure: Failure, node: ast.expr, value: Any) -> str | None:
    """The name of a column's method that lacks only its empty brackets."""
    if inspect.ismethod(value):
        name = value.__name__
    elif not isinstance(node, ast.Attribute) or isinstance(failure.value(node.value), ModuleType):
        return None
    elif inspect.isroutine(value) or (value is UNKNOWN and _comes_from_a_table(failure, node)):
        name = node.attr
    else:
        return None
    return name if name in _SUMMARIES else None


def _comes_from_a_table(failure: Failure, node: ast.expr) -> bool:
    return any(
        is_instance(value, "pandas.Series", "pandas.DataFrame", "numpy.ndarray")
        or (isinstance(value, ModuleType) and value.__name__ == LIBRARY)
        for value in map(failure.value, ast.walk(node))
    )
