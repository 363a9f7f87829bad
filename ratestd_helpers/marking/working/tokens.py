"""Cutting typed text into numbers, signs, brackets and words."""

import math
import re
import unicodedata
from typing import Literal, NamedTuple

from ..verdicts import UnreadableAnswer
from .notations import respelled
from .tree import MINUS, OVER, PLUS, POWER, TIMES

MOST_CHARACTERS = 500
MOST_NUMBERS = 60
SCALES = {"hundred": 100, "thousand": 1000, "k": 1000, "million": 10**6, "billion": 10**9}
SCALES |= {"lakh": 10**5, "crore": 10**7}

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_NUMBER_WORDS = {word: n for n, word in enumerate(_SMALL.split())} | {"none": 0, "nil": 0}
_NUMBER_WORDS |= {word: 10 * n for n, word in enumerate(_TENS.split(), 2)}
_IN_WORDS = re.compile(
    rf"\b(?:({_TENS.replace(' ', '|')})[ -]({'|'.join(_SMALL.split()[1:10])})"
    rf"|({'|'.join(_NUMBER_WORDS)}))\b"
)
_PHRASES = [
    (re.compile(pattern), sign)
    for pattern, sign in {
        r"\*\*": POWER,
        r"\bsquared\b": "^2",
        r"\bcubed\b": "^3",
        r"[*·∗✕✖⨯]|\b(?:times|multiplied by)\b|(?<![^\W\d])[xх](?![^\W\d])": TIMES,
        r"[/⁄∕]|(?<![^\W\d]):|\b(?:divided by|over(?= [\d(]))\b": OVER,
        r"(?<=[^\W\d]{2})-(?=[^\W\d]{2})": " ",  # person-years
        r"(?<=\de)-(?=\d)": "\0",  # the sign of an exponent, kept from the next rule
        r"-|\bminus\b": MINUS,
        r"\bplus\b": PLUS,
        r"\bper ?cent\b": "%",
        r"[≈~≃]|\b(?:equals|gives)\b": "=",
        r"[\[{]": "(",
        r"[\]}]": ")",
        r"(?:√|\bsqrt) ?(\d(?:\d|[., ](?=\d))*|\((?:[^()]|\([^()]*\))*\))": r"(\1^0.5)",
        r"\bexp ?(?=\()|\be ?\^": f"{math.e:.9f}^",
        r"[\"“”„«»!?]|(?<=[^\W\d])['’]s\b|\.{3,}|(?<!\d)['’]|['’](?!\d)": " ",
        r"\ba (?=hundred|thousand|lakh|crore|million|billion)": "1 ",
    }.items()
]
_TIDY = re.compile(r"(?:[0-9+×÷()]|[ .,](?=[0-9+×÷(]))*")
_TOKEN = re.compile(
    r"(?P<mixed>(?<![\d.,])\d{1,3} (?:and )?[1-9]\d? ?÷ ?\d{1,3}(?![\d.,]\d|\d))"
    r"|(?P<number>(?:(?<![^\W\d])[.,])?\d(?:\d|[.,](?=\d)|[ '’_](?=\d{3}(?!\d)))*(?:e[\0+]?\d+)?)"
    r"|(?P<word>[^\W\d_]+(?:_\w+)*)"
    r"|(?P<sign>[+−×÷^()%‰=;])"
    r"|(?P<comma>,)|[ .:]|(?P<other>.)",
    re.DOTALL,
)


class Token(NamedTuple):
    """A number, a mixed number such as 3 2/3, a word, a sign or a comma."""

    kind: Literal["number", "mixed", "word", "sign", "comma"]
    text: str


def tokens(text: str) -> list[Token]:
    """Split a typed sum into its numbers, signs, brackets and words."""
    if len(text) > MOST_CHARACTERS:
        raise UnreadableAnswer("too long", most=f"{MOST_CHARACTERS} characters")
    found = []
    for match in _TOKEN.finditer(text if _TIDY.fullmatch(text) else _tidied(text)):
        if match.lastgroup == "other":
            raise UnreadableAnswer("unknown sign", given=match[0])
        if match.lastgroup:
            found.append(Token(match.lastgroup, match[0].replace("\0", "-")))  # type: ignore[arg-type]
    if sum(token.kind in ("number", "mixed") for token in found) > MOST_NUMBERS:
        raise UnreadableAnswer("too long", most=f"{MOST_NUMBERS} numbers")
    return found


def _tidied(text: str) -> str:
    """One spelling for each sign, and digits for the numbers that are in words."""
    # Normalizing alone would make 103 of 10³, and 31/2 of 3½.
    text = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = re.sub("(?<=\\d) ?([¼-¾⅐-⅞])|([¼-¾⅐-⅞])", _fraction, text)
    text = unicodedata.normalize("NFKC", text.replace("´", "'")).casefold()
    text = respelled("".join(map(_plain_character, text)).replace("’", "'"))
    text = "".join(each for each in text if not unicodedata.category(each).startswith("M"))
    text = _IN_WORDS.sub(
        lambda words: str(sum(_NUMBER_WORDS[word] for word in words.groups() if word)),
        " ".join(text.split()),
    )
    for pattern, sign in _PHRASES:
        text = pattern.sub(sign, text)
    return " ".join(text.split())


def _plain_character(character: str) -> str:
    """Any script's digit as an ASCII one, any space as a plain one, and nothing invisible."""
    if character.isprintable():
        return str(unicodedata.decimal(character, character))
    return " " if character.isspace() else ""


def _fraction(found: re.Match[str]) -> str:
    return f" {found[1]}" if found[1] else f"({found[2]})"
