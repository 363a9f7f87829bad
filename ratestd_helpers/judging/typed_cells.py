"""Reading an answer cell without running it: what the forms write, and plain arithmetic."""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

from ..marking.plain import TypedNumber

MOST_CHARACTERS = 50_000
_IMPORT = "import ratestd_helpers as rs"
_SIGNS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


class _NeedsPython(Exception):
    pass


def read_cell(source: str, earlier: Mapping[str, object]) -> dict[str, object] | None:
    """The names that the cell gives, or None if it holds anything that only Python can tell."""
    given: dict[str, object] = {}
    try:
        if len(source) > MOST_CHARACTERS:
            return None
        for statement in ast.parse(source).body:
            match statement:
                case ast.Assign([ast.Name(name)], value) if name != "rs":
                    given[name] = _value(value, {**earlier, **given})
                case ast.Import() if ast.unparse(statement) == _IMPORT:
                    pass
                case _:
                    return None
    except (_NeedsPython, SyntaxError, ValueError, ArithmeticError, RecursionError, MemoryError):
        return None
    return given


def _value(node: ast.expr, names: Mapping[str, object]) -> object:
    match node:
        case ast.Constant(value):
            return value
        case ast.Name(name) if name in names:
            return names[name]
        case ast.Call(ast.Attribute(ast.Name("rs"), "typed"), [ast.Constant(str(text))], []):
            return TypedNumber(text)
        case ast.List(items):
            return [_value(item, names) for item in items]
        case ast.Tuple(items):
            return tuple(_value(item, names) for item in items)
        case ast.UnaryOp(sign, operand) if type(sign) in _SIGNS:
            return _SIGNS[type(sign)](_number(operand, names))
        case ast.BinOp(left, sign, right) if type(sign) in _SIGNS:
            return _SIGNS[type(sign)](_number(left, names), _number(right, names))
    raise _NeedsPython


def _number(node: ast.expr, names: Mapping[str, object]) -> float:
    value = _value(node, names)
    if not isinstance(value, int | float) or abs(value) > 1e100:
        raise _NeedsPython
    return value
