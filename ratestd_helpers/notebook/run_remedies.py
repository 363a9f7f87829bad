"""Remedies for a cell that stopped while running, chosen from its failing expression.

This loads pandas, so it is imported only once an error has happened.
"""

import ast
import builtins
import inspect
import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from numbers import Number
from tokenize import TokenError
from types import FrameType
from typing import Any

import pandas as pd

from ..errors import listed
from ..marking.causes import cause_of, may_be_numbers, terms
from ..marking.operands import Failure
from .remedies import SET_UP, calls_a_number, without_text

_CAUSES = {
    "dots": "This uses {}, which is still three dots. Fill that in first.",
    "comma": "This uses {}, a number that was typed with a comma. Retype it without.",
    "quotes": "This calculates with {}, a number in quotes. Take the quotes off that number.",
    "method": "The word .{0} needs its empty brackets to do anything. Write .{0}().",
}
_QUERY = (
    "Compare with == and put text in single quotes, as in .query(\"population == 'Miami'\"). "
    "A name from the notebook needs @ in front."
)
_NO_STATSMODELS = (
    "This cell needs statsmodels, which is not installed. You can go on, since no question needs "
    "it. To get it, run %pip install statsmodels in a new cell."
)
_LABELLED = pd.Series | pd.DataFrame


def remedy(failure: Failure, earlier: Sequence[str], set_up: bool) -> str | None:
    """What to tell a beginner, or None if unsure. `earlier` is the code of the cells run so far."""
    error = failure.error
    if isinstance(error, ModuleNotFoundError) and error.name == "statsmodels":
        return _NO_STATSMODELS
    if failure.called and _is_pandas(failure.called[0]) and (said := _table(failure)):
        return said
    if cause := cause_of(failure, earlier):
        if cause.name == "...":
            return "Part of this line is still three dots. Fill that in first."
        return _CAUSES[cause.kind].format(cause.name)
    if failure.called:
        return None
    match failure.node:
        case ast.Name(name) if type(error) is NameError:
            return _unknown_name(name, failure.around[0], list(failure.frame.f_globals), set_up)
        case ast.Call() as call if isinstance(error, TypeError):
            return _call(failure, call)
        case ast.BinOp(_, op, divisor) | ast.AugAssign(_, op, divisor):
            if isinstance(error, ZeroDivisionError) and not isinstance(op, ast.Pow):
                if isinstance(divisor, ast.Constant):
                    return "This divides by 0. If the divisor has commas in it, leave them out."
                return f"This divides by 0, which is the value of {ast.unparse(divisor)}."
    return None


def _unknown_name(name: str, parent: ast.AST, known: Collection[str], set_up: bool) -> str:
    word = name.casefold()
    # In `df.head()` or `age * 2`, the name is not an answer typed without its quotes.
    alone = isinstance(parent, ast.Assign | ast.Tuple | ast.List | ast.Set | ast.BoolOp)
    if word in ("true", "false") or (alone and word in ("yes", "no")):
        return f"Type {word in ('true', 'yes')}, with a capital letter and no quotes."
    if alone and re.fullmatch("[a-h]{1,7}", word) and len(set(word)) == len(word):
        return f'A letter needs quotes: type "{name}", not {name}. Several go like this: "a, b".'
    if same := [each for each in [*dir(builtins), *known] if each.casefold() == word]:
        return f"Python tells capitals from small letters. Type {same[0]}, not {name}."
    if not set_up:
        return SET_UP
    if close := get_close_matches(name, known, n=1, cutoff=0.9):
        return f"Python does not know the name {name}. Did you mean {close[0]}?"
    return (
        f"Python does not know the name {name}. If it is text, or an option's letter, put it in "
        "quotes. If an earlier cell makes it, run that cell first."
    )


def _call(failure: Failure, call: ast.Call) -> str | None:
    function = failure.value(call.func)
    if inspect.isfunction(function):
        against = inspect.signature(function).parameters.get("against")
        needed = (
            against and against.kind is against.KEYWORD_ONLY and against.default is against.empty
        )
        # A keyword without a name is **options, which may hold it.
        if needed and not {"against", None} & {keyword.arg for keyword in call.keywords}:
            return 'Say which group to compare with, as in against="Alaska".'
    numbers = all(isinstance(failure.value(term), Number) for term in terms(call.func))
    # After `round = 2`, round(1.5) is not meant as a product.
    replaced = isinstance(call.func, ast.Name) and hasattr(builtins, call.func.id)
    if (numbers or calls_a_number(call)) and not replaced and not call.keywords:
        factors = [may_be_numbers(failure.value(argument)) for argument in call.args]
        if factors == [True]:
            return "Python needs a * to multiply: 8 * (1 + 2), not 8(1 + 2)."
    return None


def _is_pandas(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__")).startswith("pandas.")


def _table(failure: Failure) -> str | None:
    """The frames inside pandas hold the table, even where a chain of calls made it."""
    error = failure.error
    node = failure.node
    # A decorator's frame may come first.
    method = next((frame for frame in failure.called if "self" in frame.f_locals), None)
    if method is None:
        return None
    if method.f_code.co_name == "query":
        return _query(error, method.f_locals.get("expr"))
    if isinstance(error, KeyError) and (lacking := _lacking(failure, method.f_locals["self"])):
        return (
            f"The table has no such column or row: {listed(map(repr, lacking))}. Check the "
            "spelling, the capitals and the quotes. Put the table's name alone in a cell to see "
            "what it has."
        )
    if (
        isinstance(error, AttributeError)
        and isinstance(node, ast.Attribute)
        and not hasattr(type(method.f_locals["self"]), node.attr)
    ):
        return (
            f"pandas finds nothing called {node.attr} here. Check the spelling. "
            'A column is picked like this: t["rate"].'
        )
    if isinstance(error, ValueError):
        # Python 3.11 blames a whole `if` for its test, and later versions one side of the `and`.
        nearby = node, failure.around[0], getattr(node, "test", None)
        tested = method.f_code.co_name in ("__bool__", "__nonzero__")
        if tested and any(isinstance(each, ast.BoolOp) for each in nearby):
            return (
                "`and` and `or` do not work on whole columns. Put the conditions in one .query()."
            )
        if _rows_differ(failure, method):
            return 'The rows of these two columns do not match. Label both with .set_index("age").'
    return None


def _query(error: BaseException, query: object) -> str | None:
    if not isinstance(query, str):
        return None
    if isinstance(error, NameError):
        return f"This query has a name that pandas does not know. Check its spelling. {_QUERY}"
    # An = inside brackets names an argument.
    assigns = re.search(r"(?<![=<>!])=(?!=)(?![^(]*\))", without_text(query))
    if assigns or isinstance(error, SyntaxError | TokenError):
        return f"pandas could not read this query. {_QUERY}"
    return None


def _lacking(failure: Failure, owner: Any) -> list[str | int]:
    """The labels that the expression asks for and the table does not have."""
    table = owner if isinstance(owner, _LABELLED) else getattr(owner, "obj", None)  # .loc, .groupby
    if not isinstance(table, _LABELLED):
        return []
    has = [*table.axes, table.index.names]
    match failure.node:
        case ast.Subscript(slice=asked):
            if owner is table:
                has = table.axes[-1:]
        case ast.Call(args=[asked, *_]) | ast.Call(keywords=[ast.keyword(value=asked), *_]):
            pass
        case _:
            return []
    value = failure.value(asked)
    labels = value if isinstance(value, list | tuple) else [value]
    simple = [label for label in labels if isinstance(label, str | int)]
    return [label for label in simple if not any(label in axis for axis in has)]


def _rows_differ(failure: Failure, method: FrameType) -> bool:
    """Whether two columns were compared, or one was put in a table, with other row labels."""
    pairs = []
    if isinstance(failure.node, ast.Compare):
        pairs.append((method.f_locals["self"], method.f_locals.get("other")))
    for frame in failure.called:
        column = frame.f_locals.get("value") if frame.f_code.co_name == "__setitem__" else None
        if isinstance(column, pd.Series) and column.index.has_duplicates:
            pairs.append((frame.f_locals.get("self"), column))
    return any(
        isinstance(one, _LABELLED)
        and isinstance(other, pd.Series)
        and not one.index.equals(other.index)
        for one, other in pairs
    )
