"""Noticing a student's code that names the parts of the package where the keys are."""

import pkgutil
import re
from collections.abc import Collection
from functools import cache

from ...materials import PACKAGE

_FOR_STUDENTS = {"data", "errors", "figures", "rates"}


def reaches_for_the_keys(source: str, given_lines: Collection[str]) -> bool:
    """Whether a line that the student wrote names a private part of the package."""
    own = (line for line in source.splitlines() if line.strip() not in given_lines)
    return any(map(_private_names().search, own))


@cache
def _private_names() -> re.Pattern[str]:
    """Every part of the package is private to students, unless it is listed as theirs."""
    parts = "|".join({m.name for m in pkgutil.iter_modules([str(PACKAGE)])} - _FOR_STUDENTS)
    return re.compile(rf"(\brs\.|ratestd_helpers(\.| +import +[\w, (]*\b))({parts})\b|_ratestd")
