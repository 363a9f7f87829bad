"""Which set of numbers a test is taken on, and the draws that a personal version is made from."""

import hashlib
import unicodedata
from collections.abc import Sequence
from itertools import count
from numbers import Integral
from typing import TypeVar

import pandas as pd

from ..data.words import folded
from ..errors import RatestdError

PUBLISHED = "published"

Tables = dict[str, pd.DataFrame]
Thing = TypeVar("Thing")


def version_named(version: object) -> str:
    """Case, spaces and invisible letters do not count. A student number needs no quotes."""
    if isinstance(version, Integral) and not isinstance(version, bool):
        version = str(version)
    letters = folded(version) if isinstance(version, str) else ""
    name = "".join(c for c in letters if unicodedata.category(c)[0] not in "CZ")[:200]
    if not name:
        raise RatestdError(
            f'The version must be text in quotes, such as your login or "{PUBLISHED}". '
            "Mend the first code cell, run it, then run the set-up cell."
        )
    return name


class Draws:
    """Whole numbers from SHA-256, and so the same on every machine and in every release."""

    def __init__(self, unit: str, version: object) -> None:
        self._seed, self._counter = f"{unit}\n{version_named(version)}\n".encode(), count()

    def between(self, least: int, most: int) -> int:
        digest = hashlib.sha256(self._seed + str(next(self._counter)).encode()).digest()
        return least + int.from_bytes(digest[:8], "big") % (most - least + 1)

    def one_of(self, things: Sequence[Thing]) -> Thing:
        return things[self.between(0, len(things) - 1)]

    def shuffled(self, things: Sequence[Thing]) -> list[Thing]:
        left = list(things)
        return [left.pop(self.between(0, len(left) - 1)) for _ in things]
