"""Reducing whatever a learner's name holds to plain values, before any judging.

No learner's object is ever compared with a key, so one that equals everything gains nothing.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Self, TypeAlias

from .libraries import is_instance, loaded
from .verdicts import UnreadableAnswer
from .working import MOST_CHARACTERS, meanings

MOST_ITEMS = 200


@dataclass(frozen=True)
class Absent:
    """No answer: the name is `unset`, still holds the `dots`, or holds `nothing`."""

    why: str


@dataclass(frozen=True)
class Foreign:
    """Something that no question asks for, such as a module or a whole table."""

    what: str


@dataclass(frozen=True)
class Working:
    """A number or a sum, as it was typed on paper or into a form."""

    text: str


class TypedNumber(float):
    """What `rs.typed` gives: a number for later cells, which keeps the text that it came from."""

    text: str

    def __new__(cls, text: str) -> Self:
        try:
            value = meanings(text)[0].tree.value
        except UnreadableAnswer:
            value = math.nan
        number = super().__new__(cls, value)
        number.text = text
        return number

    def __getnewargs__(self) -> tuple[str]:  # type: ignore[override]
        return (self.text,)


UNSET = Absent("unset")
DOTS = Absent("dots")
NOTHING = Absent("nothing")

Plain: TypeAlias = (
    "Absent | Foreign | Working | bool | int | float | str"
    " | tuple[Plain, ...] | list[Plain] | dict[str, Plain]"
)


def plain(value: Any, depth: int = 0) -> Plain:
    """Reduce a value. A container of one item counts as that item."""
    try:
        return _reduce(value, depth)
    except Exception:  # a learner's own class may fail in any way, and they are told
        return Foreign("something that cannot be read")


def _reduce(value: Any, depth: int) -> Plain:
    if value is ...:
        return DOTS
    if value is None or value is loaded("pandas.NA"):
        return NOTHING
    if isinstance(value, bool) or is_instance(value, "numpy.bool_"):
        return bool(value)
    if isinstance(value, TypedNumber):
        return working(value.text)
    if isinstance(value, str):
        text = str.encode(value, "utf-8", "replace").decode("utf-8").strip()[:MOST_CHARACTERS]
        if text in ("...", "…"):
            return DOTS
        return text or NOTHING
    if isinstance(value, Real | Decimal):
        return _number(value)
    if is_instance(value, "pandas.DataFrame"):
        if value.shape[1] != 1:
            return Foreign("a whole table")
        value = value.iloc[:, 0]
    if is_instance(value, "numpy.ndarray", "pandas.Index", "pandas.api.extensions.ExtensionArray"):
        value = list(loaded("numpy.asarray")(value).ravel()[: MOST_ITEMS + 1])
    if isinstance(value, dict | list | tuple | set | frozenset) or is_instance(
        value, "pandas.Series"
    ):
        return _container(value, depth)
    if callable(value):
        return Foreign("a function that was not called (are the brackets missing?)")
    return Foreign(f"a Python {type(value).__name__}")


def working(text: str) -> Plain:
    """Typed text as a plain value."""
    # One character past the limit is kept, so that the reader can refuse the text as too long.
    text = str.encode(text, "utf-8", "replace").decode("utf-8").strip()[: MOST_CHARACTERS + 1]
    return Working(text) if text.strip(".… ") else NOTHING


def _number(value: Any) -> int | float:
    if isinstance(value, Integral):
        return int(value) if abs(int(value)) < 10**300 else math.inf
    # Through text, or float32's 10.6 would gain digits that nobody typed.
    return float(str(value)) if is_instance(value, "numpy.floating") else float(value)


def _container(value: Any, depth: int) -> Plain:
    if len(value) > MOST_ITEMS or depth > 2:
        return Foreign("a long list")
    labelled = isinstance(value, dict) or is_instance(value, "pandas.Series")
    pairs = list(value.items()) if labelled else list(enumerate(value))
    items = [plain(item, depth + 1) for _, item in pairs]
    if len(items) < 2:
        return items[0] if items else NOTHING
    cells = {str(label): item for (label, _), item in zip(pairs, items, strict=True)}
    if labelled and len(cells) == len(items):
        return cells
    return tuple(items) if isinstance(value, tuple) else items


def to_json(value: Plain) -> Any:
    """A plain value as JSON can hold it, to pass from one process to another."""
    if isinstance(value, Absent):
        return {"absent": value.why}
    if isinstance(value, Foreign):
        return {"foreign": value.what}
    if isinstance(value, Working):
        return {"working": value.text}
    if isinstance(value, dict):
        return {"labelled": {label: to_json(item) for label, item in value.items()}}
    if isinstance(value, tuple | list):
        return {type(value).__name__: [to_json(item) for item in value]}
    return value


def from_json(value: Any) -> Plain:
    """The plain value that `to_json` was given."""
    if isinstance(value, bool | int | float | str):
        return value
    ((kind, inner),) = value.items()
    if kind == "working":
        return working(str(inner))
    if kind == "labelled":
        return {label: from_json(item) for label, item in inner.items()}
    if kind in ("tuple", "list"):
        items = [from_json(item) for item in inner]
        return tuple(items) if kind == "tuple" else items
    return Absent(str(inner)) if kind == "absent" else Foreign(str(inner))
