"""A step of follow-through as data: working a formula out, and recording one from a function.

A formula is JSON. A number, a text, true, false or null stands for itself. A list is an operation
and its operands, so that `["/", 285, ["own", 0]]` divides 285 by the learner's first number.
`["if", condition, then, otherwise]` chooses.
"""

import math
import operator
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, NoReturn

from .libraries import is_instance, loaded

MOST_CONDITIONS = 12  # on the way to one result. Each may double the formula.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "^": math.pow,
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "abs": abs,
    "round": round,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
}
# What a recorded formula is tried on, beside the function that it came from.
_TRIALS = (0.37, 5.81, 1219.5, -2.4, 88.0)
_ALLOWED = "arithmetic, comparisons, abs, round, min, max, sum, and NumPy's exp, log and sqrt"


class NotAFormula(Exception):
    """The function cannot be recorded. The message says why."""


@dataclass(frozen=True)
class Formula:
    """A step that is called like the function that it was recorded from."""

    expression: Any

    def __call__(self, *own: float) -> Any:
        return _worked_out(self.expression, own)


def _worked_out(expression: Any, own: Sequence[float]) -> Any:
    if not isinstance(expression, list):
        return expression
    name, *operands = expression
    if name == "own":
        return own[operands[0]]
    if name == "if":
        condition, then, otherwise = operands
        return _worked_out(then if _worked_out(condition, own) else otherwise, own)
    return OPERATIONS[name](*(_worked_out(each, own) for each in operands))


def result_of(step: Callable[..., Any], own: Sequence[float]) -> Any:
    """What a step makes of these numbers. None where they lead nowhere, as in dividing by 0."""
    # Where Python raises, NumPy only warns, and under nbgrader a warning costs points.
    error_state = loaded("numpy.errstate")
    try:
        with error_state(all="ignore") if error_state else nullcontext():
            result = step(*own)
    except (ArithmeticError, ValueError):
        return None
    if isinstance(result, complex) or (isinstance(result, float) and not math.isfinite(result)):
        return None
    return result


def recorded(step: Callable[..., Any], count: int) -> Formula:
    """Record a function of `count` numbers, by calling it with symbols in their place."""
    if isinstance(step, Formula):
        return step
    try:
        formula = Formula(_expression_after(step, count, []))
        for first in range(len(_TRIALS)):
            own = [_TRIALS[(first + n) % len(_TRIALS)] for n in range(count)]
            if not _are_alike(result_of(formula, own), result_of(step, own)):
                raise TypeError("it treats symbols and numbers differently")
    except Exception as problem:  # an author's function may fail in any way
        raise NotAFormula(f"its follow-through uses more than {_ALLOWED} ({problem})") from None
    return formula


def _are_alike(one: Any, other: Any) -> bool:
    if isinstance(one, Real) and isinstance(other, Real):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-12)
    return bool(one == other)


@dataclass
class _Outcomes:
    """The outcomes that one call of the function is given for its comparisons, in order."""

    given: list[bool]
    conditions: list[Any] = field(default_factory=list)

    def of(self, condition: Any) -> bool:
        if condition not in self.conditions:
            self.conditions.append(condition)
        position = self.conditions.index(condition)
        if position == len(self.given):
            raise _Undecided(condition)
        return self.given[position]


class _Undecided(BaseException):
    """The function has come to a new comparison. It must pass any `except` of the author's."""


def _expression_after(step: Callable[..., Any], count: int, given: list[bool]) -> Any:
    """The function's result once its first comparisons have had these outcomes."""
    if len(given) > MOST_CONDITIONS:
        raise TypeError(f"it makes over {MOST_CONDITIONS} comparisons")
    outcomes = _Outcomes(given)
    try:
        return _expression(step(*(_Symbol(["own", n], outcomes) for n in range(count))))
    except _Undecided as undecided:
        then = _expression_after(step, count, [*given, True])
        otherwise = _expression_after(step, count, [*given, False])
        return then if then == otherwise else ["if", undecided.args[0], then, otherwise]


def _expression(value: Any) -> Any:
    if isinstance(value, _Symbol):
        return value.expression
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool) or is_instance(value, "numpy.bool_"):
        return bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real) and math.isfinite(value):
        return float(value)
    raise TypeError(f"it works with a {type(value).__name__} that is not one finite number")


def _operation(name: str, reflected: bool = False) -> Callable[..., Any]:
    """The method of a symbol that records this operation."""

    def method(self: "_Symbol", *others: Any) -> Any:
        if any(is_instance(each, "numpy.ndarray") for each in others):
            return NotImplemented  # the array then takes its items one at a time
        operands = [*others, self] if reflected else [self, *others]
        return _Symbol([name, *map(_expression, operands)], self.outcomes)

    return method


def _comparison(name: str, reflected: bool = False) -> Callable[..., Any]:
    """The method of a symbol that records this comparison, and gives its outcome."""

    def method(self: "_Symbol", other: Any) -> bool:
        operands = [other, self] if reflected else [self, other]
        return self.outcomes.of([name, *map(_expression, operands)])

    return method


class _Symbol:
    """Stands for one of the learner's numbers, or for what has been made of them so far."""

    def __init__(self, expression: Any, outcomes: _Outcomes) -> None:
        self.expression = expression
        self.outcomes = outcomes

    __add__ = _operation("+")
    __radd__ = _operation("+", reflected=True)
    __sub__ = _operation("-")
    __rsub__ = _operation("-", reflected=True)
    __mul__ = _operation("*")
    __rmul__ = _operation("*", reflected=True)
    __truediv__ = _operation("/")
    __rtruediv__ = _operation("/", reflected=True)
    __floordiv__ = _operation("//")
    __rfloordiv__ = _operation("//", reflected=True)
    __mod__ = _operation("%")
    __rmod__ = _operation("%", reflected=True)
    __pow__ = _operation("^")
    __rpow__ = _operation("^", reflected=True)
    __lt__ = _comparison("<")
    __gt__ = _comparison("<", reflected=True)
    __le__ = _comparison("<=")
    __ge__ = _comparison("<=", reflected=True)
    __eq__ = _comparison("==")
    __abs__ = _operation("abs")
    __round__ = _operation("round")
    # NumPy's functions of these names call the methods.
    exp = _operation("exp")
    log = _operation("log")
    sqrt = _operation("sqrt")

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> "_Symbol":
        return self

    def __bool__(self) -> bool:
        return not self.__eq__(0)

    def __float__(self) -> NoReturn:
        raise TypeError("it calls a function that needs the number itself")

    def __repr__(self) -> NoReturn:
        raise TypeError("it turns a number into text")
