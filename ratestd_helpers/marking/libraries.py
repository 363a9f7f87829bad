"""Recognising pandas's and NumPy's objects without importing either."""

import sys
from typing import Any


def loaded(name: str) -> Any:
    """What a name such as "pandas.Series" stands for, or None if its library is not loaded."""
    library, *path = name.split(".")
    found: Any = sys.modules.get(library)
    for attribute in path:
        found = getattr(found, attribute, None)
    return found


def is_instance(value: object, *class_names: str) -> bool:
    """`isinstance` by the classes' names. A library that is not loaded has made no objects."""
    classes = [found for name in class_names if (found := loaded(name))]
    return isinstance(value, tuple(classes))
