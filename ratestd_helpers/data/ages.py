"""Age labels, read as intervals of whole years."""

import math
import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

from .words import folded, heading_words

OLDEST = 130


class Band(NamedTuple):
    """The ages from `first` to `last`, both included. An open band's `last` is infinite."""

    first: int
    last: float

    def __str__(self) -> str:
        if self.last == math.inf:
            return f"{self.first}+"
        if self.last == 0:
            return "<1"
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last:.0f}"

    def overlaps(self, other: "Band") -> bool:
        return self.first <= other.last and other.first <= self.last


_IDLE = re.compile(
    r"^age [a-z ]+,|(?<=.)\s*[(\[](?:[a-z]|note \d+|\d)[)\]]$"  # a preamble, or a footnote mark
    r"|(?<![a-z])(?:years?|yrs?|y|aged?|ages|old|of|from|de|ans?|jahre?n?|años?|år)(?![a-z])"
)
_BELOW = r"(?:<|under|less than|younger than|below|lt|unter|moins|menos)"
_ONWARDS = (
    r"(?:\+|(?:and|or|&|und|et|ou|og)? ?(?:plus|over|older|above|more|up|mehr|älter|más|\+)"
    r"|-|-? ?w|-? ?inf)"
)
_N = r"(\d{1,4})(?:\.0)?"

# Each spelling, with the first and last age that its numbers stand for.
_SPELLINGS: list[tuple[str, Callable[..., tuple[int, float]]]] = [
    (rf"{_N}", lambda a: (a, a)),
    (rf"{_N} ?(?:-+|to|through|bis|à|a|\.\.| ) ?{_N}", lambda a, b: (a, b)),
    (rf"{_N} ?(?:-|to|and|bis)? ?{_BELOW} ?{_N}", lambda a, b: (a, b - 1)),
    (rf"{_BELOW} ?{_N}s?", lambda a: (0, a - 1)),
    (rf"(?:<=|≤|le) ?{_N}", lambda a: (0, a)),
    (rf"{_N} (?:and|or|&) (?:under|younger|less|below)", lambda a: (0, a)),
    (rf"{_N} ?{_ONWARDS}", lambda a: (a, math.inf)),
    (rf"(?:>=|≥|ge) ?{_N}", lambda a: (a, math.inf)),
    (rf"(?:>|over|older than|above|gt) ?{_N}", lambda a: (a + 1, math.inf)),
    (rf"\[{_N}, ?{_N}\)", lambda a, b: (a, b - 1)),
    (rf"\[{_N}, ?{_N}\]", lambda a, b: (a, b)),
    (rf"\({_N}, ?{_N}\]", lambda a, b: (a + 1, b)),
    (rf"\(-(?:1|1\.0|0\.0*1|inf), ?{_N}\]", lambda b: (0, b)),  # as pandas.cut begins
    (rf"\[{_N}, ?inf[)\]]", lambda a: (a, math.inf)),
    (rf"\({_N}, ?inf[)\]]", lambda a: (a + 1, math.inf)),
]


def read_band(label: object) -> Band | None:
    """The ages that a label stands for, or None if it is no age label."""
    text = re.sub("[‐-―−]", "-", folded(label)).replace("_", " ")
    text = " ".join(_IDLE.sub(" ", text).split()).strip("'*†. ")
    for spelling, ends in _SPELLINGS:
        if found := re.fullmatch(spelling, text):
            first, last = ends(*map(int, found.groups()))
            sound = first <= min(last, OLDEST)
            return Band(first, last if last < OLDEST else math.inf) if sound else None
    return None


def names_age(heading: object) -> bool:
    pattern = (
        r"\b(ages?|age(gro?u?p|band|cat|class|range|\d)\w*|âge|alter(sgruppen?)?|alder|edad)\b"
    )
    return bool(re.search(pattern, heading_words(heading)))


def gaps(bands: Iterable[Band]) -> list[Band]:
    """The ages that lie between the bands."""
    return [Band(int(a.last) + 1, b.first - 1) for a, b in pairwise(spans(bands))]


def spans(bands: Iterable[Band]) -> list[Band]:
    """Join the bands that touch or overlap."""
    joined: list[Band] = []
    for band in sorted(bands):
        if joined and band.first <= joined[-1].last + 1:
            joined[-1] = Band(joined[-1].first, max(joined[-1].last, band.last))
        else:
            joined.append(band)
    return joined
