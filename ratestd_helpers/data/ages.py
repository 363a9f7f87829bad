"""Age labels, read as intervals of whole years."""

import math
import re
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple, TypeVar

from .words import folded, heading_words

OLDEST = 130
TOP_CODED = 99  # a table that ends at this age or later is taken to hold everyone older too

Label = TypeVar("Label")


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


_FILLER = re.compile(
    r"^age [a-z ]+,|(?<=.)\s*[(\[](?:[a-z]|note \d+|\d)[)\]]$"  # a preamble, or a footnote mark
    r"|-?(?<![^\W\d])(?:years?|yrs?|yo|y|aged?|ages|olds?|of(?! ouder| meer)|from|between|de|da|van"
    r"|von|ans?|jahre?n?|jährige|años?|anos?|ann[io]|år|jaar|vuotta|lata?|let|лет|года?)"
    r"(?![^\W\d])|[歳岁歲세]"
)
_BELOW = (
    r"(?:<|under|less than|younger than|below|lt|unter|moins|menos|meno di|menor|jonger dan"
    r"|yngre än|alle|poniżej|до|младше)"
)
_ONWARDS = (
    r"(?:\+|(?:and|or|&|und|oder|et|ou|og|och|eller|of|en|e|o|i|a|и)? ?(?:plus|over|older|above"
    r"|more|up|upwards|mehr|älter|más|mais|più|oltre|ouder|meer|äldre|eldre|derover|więcej|více|старше"
    r"|более|以上|이상|\+)|-|-? ?w|-? ?inf)"
)
_DIGITS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
_TEENS = ["thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"]
_TENS = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]
_BELOW_TWENTY = ["zero", *_DIGITS, "ten", "eleven", "twelve", *_TEENS]
_NUMBERS = {word: n for n, word in enumerate(_BELOW_TWENTY)}
_NUMBERS |= {word: 10 * n for n, word in enumerate(_TENS, 2)}
_IN_WORDS = re.compile(rf"\b({'|'.join(_NUMBERS)})\b(?:(?<=ty)[- ]({'|'.join(_DIGITS)})\b)?")
_N = r"(\d{1,4})(?:\.0)?"

# Each spelling, with the first and last age that its numbers stand for.
_SPELLINGS: list[tuple[str, Callable[..., tuple[int, float]]]] = [
    (rf"{_N}", lambda a: (a, a)),
    (rf"{_N} ?(?:-+|~|to|through|and|bis|à|a|t/m|till|til|\.\.| ) ?{_N}", lambda a, b: (a, b)),
    (rf"{_N} ?(?:-|to|and|bis|à|a)? ?{_BELOW} ?{_N}", lambda a, b: (a, b - 1)),
    (rf"{_N} tot {_N}", lambda a, b: (a, b - 1)),  # in Dutch the second age is left out
    (rf"{_N} ?(?:未満|미만)", lambda a: (0, a - 1)),
    (r"infants?", lambda: (0, 0)),
    (rf"{_BELOW} ?{_N}s?", lambda a: (0, a - 1)),
    (rf"(?:<=|≤|le|fino a) ?{_N}", lambda a: (0, a)),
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
    text = _IN_WORDS.sub(lambda m: str(_NUMBERS[m[1]] + _NUMBERS.get(m[2], 0)), text)
    text = re.sub(r"^[\[(]([^,\[\]()]*)[\])]$", r"\1", text.replace("〜", "~"))
    text = " ".join(_FILLER.sub(" ", text).split()).strip("'*†. ")
    for spelling, ends in _SPELLINGS:
        if found := re.fullmatch(spelling, text):
            first, last = ends(*map(int, found.groups()))
            if first > min(last, OLDEST):
                return None
            return Band(first, last if last < OLDEST else math.inf)
    return None


def read_bands(labels: Iterable[Label]) -> dict[Label, Band]:
    """The band of each of these labels that is an age label."""
    read = {label: read_band(label) for label in labels}
    return {label: band for label, band in read.items() if band}


def is_bare(label: object) -> bool:
    """Whether a label is only a number, which could be a code, or a band's first year."""
    return folded(label).isdecimal()


def names_age(heading: object) -> bool:
    """Whether a heading has a word for age, in any of the languages that are known."""
    pattern = (
        r"\b(ages?|age(gro?u?p|band|cat|class|range|\d)\w*|âge|alter|alters\w+|ålder\w*|alder\w*|edad"
        r"|età|idade|leeftijd\w*|ikä|wiek|věk|возраст)\b|年齢|年龄"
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
