"""Which set of numbers a test is taken on, and the draws that a personal version is made from."""

import hashlib
import re
import struct
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TypeVar

import pandas as pd

from ..data.words import folded
from ..errors import RatestdError

PUBLISHED = "published"

Tables = dict[str, pd.DataFrame]
Thing = TypeVar("Thing")


def version_named(version: object) -> str:
    """The name of a version as it is compared: case, spaces and invisible letters do not count.

    Parameters
    ----------
    version : str or int
        The version as it was typed. A student number needs no quotes.

    Returns
    -------
    str
        The name.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.version_named(" Ada Lovelace")
    'adalovelace'
    """
    if isinstance(version, Integral) and not isinstance(version, bool):
        version = str(version)
    letters = folded(version) if isinstance(version, str) else ""
    name = "".join(c for c in letters if unicodedata.category(c)[0] not in "CZ")[:200]
    if not name:
        raise RatestdError(
            f'The version must be text in quotes, such as your login or "{PUBLISHED}". '
            "Correct the first code cell, run it, then run the set-up cell."
        )
    return name


@dataclass(frozen=True)
class Retake:
    """A version that asks parallel choice questions. Any other asks the published ones.

    The first release's retakes, such as "retake-1-a1b2c3", are of that other kind.
    """

    number: int
    series: str  # the same in all of one learner's retakes of a test

    @classmethod
    def named(cls, version: str) -> "Retake | None":
        """The retake that has this version's name, or None for any other version."""
        found = _RETAKE.fullmatch(version)
        return cls(int(found[1]), found[2]) if found else None

    @classmethod
    def of_student(cls, login: str, number: int) -> "Retake":
        """A student's retake. Its series comes from the login, so a grader can tell whose it is."""
        name = version_named(login.partition("@")[0] or login)
        return cls(number, hashlib.sha256(name.encode()).hexdigest()[:6])

    @property
    def version(self) -> str:
        return f"retake-{self.number}-form-{self.series}"


_RETAKE = re.compile(r"retake-([1-9][0-9]{0,2})-form-([0-9a-f]{6})")
_FIRST_EIGHT = struct.Struct(">Q").unpack_from


class Draws:
    """Random whole numbers for a personal version, the same on every machine and in every release.

    They come from SHA-256, in the order in which they are asked for.

    Parameters
    ----------
    unit : str
        Any name for what is drawn. Another name gives other numbers.
    version : str
        The student's version.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> draws = authoring.Draws("clinics", "ada")
    >>> draws.between(10, 99), draws.one_of(["North", "South"])
    (31, 'North')
    """

    def __init__(self, unit: str, version: object) -> None:
        self._seed = f"{unit}\n{version_named(version)}\n".encode()
        self._drawn = 0

    def between(self, least: int, most: int) -> int:
        """A whole number from `least` to `most`, both included."""
        return self.each_between([(least, most)])[0]

    def each_between(self, spans: Sequence[tuple[int, int]]) -> list[int]:
        """What `between` gives for each of these pairs in turn."""
        drawn = [self.ahead(count, *span) for count, span in enumerate(spans)]
        self._drawn += len(spans)
        return drawn

    def skip(self, count: int) -> None:
        """Pass over this many numbers, which is quicker than drawing them."""
        self._drawn += count

    def ahead(self, count: int, least: int, most: int) -> int:
        """The number that `between` will give after `count` more. Looking uses up none."""
        drawn = hashlib.sha256(b"%s%d" % (self._seed, self._drawn + count)).digest()
        return least + int(_FIRST_EIGHT(drawn)[0]) % (most - least + 1)

    def one_of(self, things: Sequence[Thing]) -> Thing:
        """One of the things."""
        return things[self.between(0, len(things) - 1)]

    def shuffled(self, things: Sequence[Thing]) -> list[Thing]:
        """The things, in another order."""
        left = list(things)
        return [left.pop(self.between(0, len(left) - 1)) for _ in things]
