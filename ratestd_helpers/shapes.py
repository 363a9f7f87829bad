"""Checking that a value from JSON has the shape that a type annotation describes."""

import dataclasses
from collections.abc import Callable
from datetime import datetime
from functools import cache
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

Check = Callable[[Any], bool]


def fits(value: object, shape: Any) -> bool:
    """Whether a value has this shape.

    A dataclass or a TypedDict stands for an object, and datetime for its ISO text.
    """
    return _check_for(shape)(value)


@cache
def _check_for(shape: Any) -> Check:
    """The test of one shape. It is made once, since a large class has many records."""
    origin = get_origin(shape)
    arguments = get_args(shape)
    if origin is Literal:
        return lambda value: value in arguments
    if origin is not None:
        return _check_for_parts(origin, [_check_for(each) for each in arguments])
    if is_typeddict(shape) or dataclasses.is_dataclass(shape):
        return _check_for_fields(shape)
    if shape is Any:
        return lambda _: True
    if shape is datetime:
        return _is_a_time
    kinds = (int, float) if shape is float else shape
    return lambda value: isinstance(value, kinds)


def _check_for_parts(origin: Any, parts: list[Check]) -> Check:
    """The test of a union, dict, list or tuple, from the tests of its parts."""
    if origin in (Union, UnionType):
        return lambda value: any(check(value) for check in parts)
    if origin is dict:
        return lambda value: isinstance(value, dict) and all(map(parts[-1], value.values()))
    if origin is list:
        return lambda value: isinstance(value, list) and all(map(parts[0], value))
    if origin is tuple:
        return lambda value: (
            isinstance(value, list)
            and len(value) == len(parts)
            and all(check(each) for check, each in zip(parts, value, strict=True))
        )
    raise TypeError(f"JSON has nothing like {origin}.")


def _check_for_fields(shape: Any) -> Check:
    """The test of an object that stands for a dataclass or a TypedDict."""
    checks = {name: _check_for(hint) for name, hint in get_type_hints(shape).items()}
    is_open = is_typeddict(shape)  # a dataclass could not be made with a further field
    if is_open:
        required = set(shape.__required_keys__)
    else:
        required = {
            each.name
            for each in dataclasses.fields(shape)
            if each.default is dataclasses.MISSING and each.default_factory is dataclasses.MISSING
        }

    def check(value: Any) -> bool:
        if not isinstance(value, dict) or not required <= value.keys():
            return False
        return all(checks[k](each) if k in checks else is_open for k, each in value.items())

    return check


def _is_a_time(value: Any) -> bool:
    try:
        datetime.fromisoformat(value)
    except (TypeError, ValueError):
        return False
    return True
