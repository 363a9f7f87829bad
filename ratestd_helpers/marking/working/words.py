"""The words beside a number: those that give its sign, those that change it, and mere units.

An unknown word is passed over, and shown as such, only if the number has the key's sign and is
within five times of it. Otherwise the learner is asked.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..verdicts import UnreadableAnswer
from .tokens import SCALES, Token
from .tree import MINUS, PLUS, TIMES

_DOWN = re.compile(
    r"fewer|less|lower|smaller|below|down|f[ae]ll(s|en|ing)?|drop(s|ped)?|deficit|shortfall"
    r"|(decreas|declin|reduc)(e[sd]?|ing|tion)|weniger|niedriger|rückgang|abnahme|moins|baisse"
    r"|menos|menor|meno|minder|disminución|diminution|descenso|queda|redução|меньше|ниже|снижение"
    r"|.*(減|减|少|下降|低|감소).*"
)
_UP = re.compile(
    r"more|higher|greater|larger|above|up|ris(es?|en|ing)|rose|increas(e[sd]?|ing)|growth|gain"
    r"|mehr|höher|anstieg|zunahme|hausse|más|mais|mayor|aumento|больше|выше|рост"
    r"|.*(増|增|上升|上昇|증가).*"
)
# Passed over, such a word would leave another number than the one that was meant.
_CHANGES_A_NUMBER = re.compile(
    r"(hal(f|ves)|thirds?|quarters?|\w+ths?|dozens?|m|mn|mil|bn|e|pi|\w+_\w+|\w+illions?|hundreds"
    r"|thousands|doubled?|tripled?|twice|halved|cents?|not|inverse|inverted|reciprocal|root"
    r"|ln|lg|log|exp|sin|cos|tan)"
    r"(?<!death)(?<!deaths)(?<!birth)(?<!births)(?<!month)(?<!months)(?<!with)(?<!both)"
    r"(?<!width)(?<!growth)(?<!health)(?<!north)(?<!south)"
)
_OPENING = """
about approx approximately around roughly nearly almost ca c circa cca env environ aprox etwa rund
ungefähr около примерно 約 约 大约 약 all just only exactly it is was are the a an answer rate
total so ratio smr srr rr cmf z se change difference by of usd eur gbp chf inr rs r us kr rp
"""
_UNITS = """
death deaths birth births case cases event events people person persons population inhabitants
residents men women children infants babies workers patients year years yr annum annual annually
yearly todesfälle einwohner décès habitants muertes defunciones habitantes óbitos de 人 対
dollar dollars euro euros pounds rupees mango mangoes apple apples fruit fruits piece pieces
item items each every per in at out on for to and than as that expected observed excess extra
adjusted crude standard standardized standardised average mean rounded age group groups band bands
strata stratum row rows live lost life limit bound percentage point points errors high many risk
"""
OPENING = frozenset(_OPENING.split())
_HARMLESS = OPENING | frozenset(_UNITS.split()) | SCALES.keys()


class Worded(NamedTuple):
    """What the words beside a number add to it."""

    direction: int = 0  # 1 for "more", and -1 for "fewer"
    word: str = ""  # the one that gave the direction
    is_multiple: bool = False  # as in "1.03 times"
    unknown: tuple[str, ...] = ()  # words that may be a unit, or may not


def without_words(found: Sequence[Token]) -> tuple[list[Token], Worded]:
    """Take out the words that give a sign. Those that would change the number are asked about."""
    numbers = [n for n, each in enumerate(found) if each.kind in ("number", "mixed")]
    first, last = numbers[0], numbers[-1]
    kept = []
    signs: dict[int, str] = {}
    is_multiple = False
    for place, token in enumerate(found):
        before = found[place - 1].text if place else ""
        after = found[place + 1].text if place + 1 < len(found) else ""
        direction = _direction(token.text) if token.kind == "word" else 0
        if token.text == "less" and first < place and place + 1 in numbers:
            kept.append(Token("sign", MINUS))
        elif token.text == "lower" and after == "=":  # the name of a limit
            kept.append(token)
        elif direction:
            is_a_bound = before == "or" or (after in ("than", "to") and place + 2 in numbers)
            if is_a_bound or (token.text in ("below", "above") and place + 1 in numbers):
                raise UnreadableAnswer("a range", given=token.text)
            signs[direction] = token.text
        elif token.text in ("under", "least", "most") and place + 1 == first:
            raise UnreadableAnswer("a range", given=token.text)
        elif before == "per" and token.text in ("day", "week", "month", "decade"):
            raise UnreadableAnswer("word not known", given=f"per {token.text}")
        elif token.text == MINUS and place > last == first and after in ("", "%", "‰"):
            signs[-1] = MINUS
        elif token.text == TIMES and place > last and "(" not in (before, after):
            is_multiple = True
        else:
            kept.append(token)
    words = [each.text for each in kept if each.kind == "word" and each.text not in SCALES]
    # Before an = sign, a word is a name for the answer.
    names = {one.text for one, then in zip(kept, kept[1:], strict=False) if then.text == "="}
    if changing := [w for w in words if _CHANGES_A_NUMBER.fullmatch(w) and w not in names]:
        raise UnreadableAnswer("unknown word", given=changing[0])
    if len(signs) > 1 or (-1 in signs and first and found[first - 1].text == PLUS):
        raise UnreadableAnswer("word and sign differ", given=signs[-1])
    unknown = tuple(dict.fromkeys(w for w in words if w not in _HARMLESS and w not in names))
    direction, word = signs.popitem() if signs else (0, "")
    return _without_empty_brackets(kept), Worded(direction, word, is_multiple, unknown)


def gives_a_sign(text: str) -> bool:
    """Whether any word in this lower-case text says up or down."""
    return any(map(_direction, re.findall(r"[^\W\d]+", text)))


def _direction(word: str) -> int:
    return -1 if _DOWN.fullmatch(word) else 1 if _UP.fullmatch(word) else 0


def _without_empty_brackets(found: list[Token]) -> list[Token]:
    kept: list[Token] = []
    for token in found:
        if token.text == ")" and kept and kept[-1].text == "(":
            kept.pop()
        else:
            kept.append(token)
    return kept
