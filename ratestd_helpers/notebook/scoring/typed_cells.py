"""Reading a cell without running it: what the forms write, and plain arithmetic.

The cell's syntax tree is walked here, and never compiled. Anything not listed is left to Python.
"""

import ast
import builtins
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from ...marking.plain import TypedNumber
from .repair.cells import names_bound
from .running import statements_or_none

MOST_CHARACTERS = 50_000
MOST_ITEMS = 200
LARGEST = 1e100
HIGHEST_POWER = 20
_SIGNS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.BitXor: operator.xor,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
# Python warns of an odd escape, and IPython breaks lines at more characters than Python does.
_UNUSUAL = re.compile(r'\\[^"\\bfnrtu]|[\r\x0b\x0c\x1c-\x1e\x85\u2028\u2029]|;\s*(#.*)?$')


class _NeedsPython(Exception):
    pass


@dataclass
class CellRead:
    """What running the cell would do."""

    names: dict[str, object] = field(default_factory=dict)
    printed: str = ""
    result: object = None  # of its last line
    is_whole: bool = True  # or else it also holds code
    unknown: set[str] = field(default_factory=set)  # the names that such code may have set


def read_cell(source: str, earlier: Mapping[str, object]) -> CellRead:
    """What a cell would set and show. `earlier` holds the names that the cells above it gave."""
    read = CellRead()
    if (body := _statements(source)) is None:
        in_magics = statements_or_none(source[:MOST_CHARACTERS]) if "%" in source else []
        return CellRead(is_whole=False, unknown=names_bound(source) | names_set(in_magics))
    for statement in body:
        known = {n: v for n, v in {**earlier, **read.names}.items() if n not in read.unknown}
        try:
            _take(statement, known, read)
        except (_NeedsPython, ArithmeticError, TypeError, ValueError, RecursionError):
            names = names_set([statement])
            read.names = {name: value for name, value in read.names.items() if name not in names}
            read.is_whole = False
            read.unknown |= names
    return read


def names_set(body: Sequence[ast.stmt]) -> set[str]:
    """The names that these statements may give a value to, or take it from."""
    names = set()
    for node in (node for statement in body for node in ast.walk(statement)):
        match node:
            case ast.Name(name, ast.Store() | ast.Del()):
                names.add(name)
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
                names.add(name)
            case ast.alias(name, alias):
                names.add(alias or name)
    return names


@lru_cache(maxsize=2048)
def _statements(source: str) -> list[ast.stmt] | None:
    if len(source) > MOST_CHARACTERS or _UNUSUAL.search(source.replace("\\\\", "")):
        return None
    try:
        return ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _take(statement: ast.stmt, known: Mapping[str, object], read: CellRead) -> None:
    read.result = None
    match statement:
        case ast.Import([ast.alias("ratestd_helpers", "rs")]):
            pass
        case ast.Assign([ast.Name(name)], value):
            if name == "rs" or name.startswith("_") or hasattr(builtins, name):
                raise _NeedsPython
            read.names[name] = _value(value, known)
            read.unknown.discard(name)
        case ast.Expr(ast.Call(ast.Name("print"), values, [])):
            read.printed += " ".join(str(_value(each, known)) for each in values) + "\n"
            if len(read.printed) > MOST_CHARACTERS:
                raise _NeedsPython
        case ast.Expr(value):
            read.result = _value(value, known)
        case _:
            raise _NeedsPython


def _value(node: ast.expr, names: Mapping[str, object]) -> object:
    match node:
        case ast.Constant(value):
            return value
        case ast.Name(name) if name in names:
            return names[name]
        case ast.Call(ast.Attribute(ast.Name("rs"), "typed"), [ast.Constant(str(text))], []):
            return TypedNumber(text)
        case ast.List(items) | ast.Tuple(items) if len(items) <= MOST_ITEMS:
            values = [_value(item, names) for item in items]
            # Lists of lists could double in size at every line.
            if not any(isinstance(each, list | tuple) or _is_long(each) for each in values):
                return values if isinstance(node, ast.List) else tuple(values)
        case ast.BoolOp(ast.And() | ast.Or() as word, items):
            values = [_value(item, names) for item in items]
            return next((v for v in values if bool(v) == isinstance(word, ast.Or)), values[-1])
        case ast.Call(ast.Name("round"), [number, *places], []) if len(places) <= 1:
            digits: list[Any] = [_number(each, names, HIGHEST_POWER) for each in places]
            return round(_number(number, names), *digits)
        case ast.UnaryOp(sign, operand) if type(sign) in _SIGNS:
            return _SIGNS[type(sign)](_number(operand, names))
        case ast.BinOp(left, sign, right) if type(sign) in _SIGNS:
            most = HIGHEST_POWER if isinstance(sign, ast.Pow) else LARGEST
            return _SIGNS[type(sign)](_number(left, names), _number(right, names, most))
    raise _NeedsPython


def _is_long(value: object) -> bool:
    return isinstance(value, str | bytes) and len(value) > MOST_ITEMS


def _number(node: ast.expr, names: Mapping[str, object], most: float = LARGEST) -> float:
    value = _value(node, names)
    if not isinstance(value, int | float) or abs(value) > most:
        raise _NeedsPython
    return value
