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
    r"|-?(?<![^\W\d])(?:years?|yrs?|yo|y|aged?|ages|olds?|of(?! ouder| meer)|from"
    r"|between|de|d'|da|di|van|von|entre|ans?|jahre?n?|j(?:ä|ae|\ufffd)hrigen?"
    r"|años?|anos?|anys?|ann?[io]|år|ára|árs|ári|jaar|jarigen"
    r"|vuotta|vuotiaat|v|lata?|let|roky?|rokov|roku|év|éves|yaş|tahun|tuổi|ετών|лет|года?|років"
    r"|edad|idade)(?:(?<=')|(?![^\W\d]))|[歳岁歲才세]"
)
_BELOW = (
    r"(?:<|under|less than|younger than|below|lt|unter|jünger als|moins|menos|menys|meno"
    r"|menor(?:es)?|minor[ei]|jonger dan|onder|yngre än|yngri en|alle|poniżej|méně než|sub"
    r"|до|младше|моложе)"
)
_ABOVE = r"(?:>|over|older than|more than|above|gt|über|älter als|plus|m[áa]s|mais|mayores|maiores)"
_ONWARDS = (
    r"(?:\+|(?:and|or|&|und|oder|et|ou|og|och|eller|of|en|e|ed|o|u|i|a|ja|tai|és|ve|și|lub|dan|и|і"
    r"|και|及)? ?(?:plus|over|older|above|more|up|upwards|mehr|älter|darüber|m[áa]s|més|mayores"
    r"|en adelante|mais|più|piu|oltre|ouder|meer|äldre|eldre|eldri|ældre|derover|däröver|yli"
    r"|vanhemmat|więcej|více|viac|idősebb|felett|üzeri|peste|ke atas|trở lên|άνω|старше|более|以上"
    r"|이상|\+)|[-~]|-? ?w|-? ?inf|- ?\+)"
)
# "One", as it stands in the labels of infants.
_ONE = re.compile(r"\b(?:un[ao]?|um|eine[ms]|een|één|ett)(?= (?:an|añ|jahr|jaar|år))")
_INFANTS = (
    r"infants?|säuglinge|nourrissons|(?:(?:in|on|im|á) )?(?:the |their )?(?:1st|first)(?: life)?"
    r"|á 1|(?:im )?1\. lebensjahr|(?:under|less than|<) ?12 months|0 ?(?:-|to) ?11 months"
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
    (
        rf"{_N} ?(?:-+|~|to|through|and|bis|à|a|t/m|till|til|al|ate|até|hasta|do|až|\.\.| ) ?{_N}",
        lambda a, b: (a, b),
    ),
    (rf"{_N} ?(?:-|to|and|bis|à|a)? ?{_BELOW} ?{_N}", lambda a, b: (a, b - 1)),
    (rf"{_N} tot {_N}", lambda a, b: (a, b - 1)),  # in Dutch the second age is left out
    (rf"{_N} ?(?:未満|미만)", lambda a: (0, a - 1)),
    (_INFANTS, lambda: (0, 0)),
    (rf"{_BELOW} ?{_N}s?", lambda a: (0, a - 1)),
    (rf"(?:<=|≤|~|le|fino a|up to|hasta|até) ?{_N}", lambda a: (0, a)),
    (rf"{_N} ?(?:(?:and|or|&) (?:under|younger|less|below)|以下|이하)", lambda a: (0, a)),
    (rf"{_N} ?{_ONWARDS}", lambda a: (a, math.inf)),
    (rf"(?:>=|≥|ge|ab|vanaf|[aà] partir) ?{_N}", lambda a: (a, math.inf)),
    (rf"{_ABOVE} ?{_N}", lambda a: (a + 1, math.inf)),
    (rf"\[{_N}, ?{_N}\)", lambda a, b: (a, b - 1)),
    (rf"\[{_N}, ?{_N}\]", lambda a, b: (a, b)),
    (rf"\({_N}, ?{_N}\]", lambda a, b: (a + 1, b)),
    (rf"\(-(?:1|1\.0|0\.0*1|inf), ?{_N}\]", lambda b: (0, b)),  # as pandas.cut begins
    (rf"\[{_N}, ?inf[)\]]", lambda a: (a, math.inf)),
    (rf"\({_N}, ?inf[)\]]", lambda a: (a + 1, math.inf)),
]


def read_band(label: object) -> Band | None:
    """The ages that a label stands for, or None if it is no age label."""
    if isinstance(label, str):  # as in AgeUnder5
        label = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", label)
    text = re.sub("[‐-―−]", "-", folded(label)).replace("_", " ")
    text = _ONE.sub("1", text.replace("’", "'"))
    text = _IN_WORDS.sub(lambda m: str(_NUMBERS[m[1]] + _NUMBERS.get(m[2], 0)), text)
    text = re.sub(r"^[\[(]([^,\[\]()]*)[\])]$", r"\1", re.sub("[〜∼]", "~", text))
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
        r"|edades|edat|età|idades?|etári[ao]s?|etari[ao]s?|leeftijd\w*|ikä|ikä(ryhmä|luokka)|aldur|wiek"
        r"|wieku|věk|vek|életkor|korcsoport|yaş|umur|vârst[aă]|ηλικία|возраст|вік)\b"
        r"|年齢|年龄|年齡|연령"
    )
    return bool(re.search(pattern, heading_words(heading)))


def gaps(bands: Iterable[Band]) -> list[Band]:
    """The ages that lie between the bands."""
    return [Band(int(a.last) + 1, b.first - 1) for a, b in pairwise(spans(bands))]


def without_overlaps(bands: Iterable[Band]) -> list[Band]:
    """The narrowest bands that split none of these."""
    merged: list[Band] = []
    for band in sorted(bands):
        if merged and band.overlaps(merged[-1]):
            merged[-1] = Band(merged[-1].first, max(merged[-1].last, band.last))
        else:
            merged.append(band)
    return merged


def spans(bands: Iterable[Band]) -> list[Band]:
    """Join the bands that touch or overlap."""
    joined: list[Band] = []
    for band in sorted(bands):
        if joined and band.first <= joined[-1].last + 1:
            joined[-1] = Band(joined[-1].first, max(joined[-1].last, band.last))
        else:
            joined.append(band)
    return joined
