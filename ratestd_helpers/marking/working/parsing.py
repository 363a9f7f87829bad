"""Building the tree of one sum: what stands between two equals signs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..verdicts import UnreadableAnswer
from .tokens import SCALES, Token
from .tree import (
    HIGHEST_POWER,
    MINUS,
    OVER,
    PLUS,
    POWER,
    TIMES,
    Figure,
    Step,
    Sum,
    is_power_of_ten,
    written,
)
from .words import OPENING

DEEPEST = 20
_SHARES = {"%": 100, "‰": 1000}


@dataclass(frozen=True)
class Parsed:
    """One side of an equals sign."""

    tree: Sum
    per: int | None = None  # the base that was stated after it
    count: Sum | None = None  # the 4 of "4 out of 11"


def parse(tokens: Sequence[Token], number: Callable[[str], float]) -> Parsed:
    """Build the sum. `number` gives the value of a number's digits, under one decimal mark."""
    tokens, per = _without_base(list(tokens), number)
    while len(tokens) > 1 and _only_opens(*tokens[:2]):
        del tokens[0]
    tokens = _without_units(tokens)
    if len(tokens) == 3 and tokens[1].kind == "word" and tokens[2].kind == "number":
        count, whole = (_Parser([each], number).whole() for each in tokens[::2])
        return Parsed(Step(OVER, count, whole), per, count)
    if per is None and (share := _share_throughout(tokens)):
        tokens = [each for each in tokens if each.text != share]
        per = _SHARES[share]
    return Parsed(_Parser(tokens, number).whole(), per)


def _only_opens(token: Token, following: Token) -> bool:
    """Whether this is a word before the number, such as "about" or a currency, and no function."""
    is_a_word = token.kind == "word" and token.text not in (*SCALES, "per")
    return is_a_word and (token.text in OPENING or following.text != "(")


def _without_base(
    tokens: list[Token], number: Callable[[str], float]
) -> tuple[list[Token], int | None]:
    """Take off an ending such as "deaths per 1,000 people a year"."""
    for start in reversed(range(1, len(tokens))):
        after_a_unit = tokens[start].text == OVER and tokens[start - 1].kind == "word"
        if tokens[start].text not in ("per", "in") and not after_a_unit:
            continue
        rest = [each for each in tokens[start + 1 :] if each.text not in ("(", ")", ",", OVER)]
        if not rest or any(each.kind != "word" for each in rest[1:]):
            continue
        base = number(rest[0].text) if rest[0].kind == "number" else 0
        for word in rest:
            base = (base or 1) * SCALES[word.text] if word.text in SCALES else base
        base = base or float(rest[0].text == "person")
        bare = start > 1 or tokens[0].kind != "word"
        if base >= 1 and is_power_of_ten(base) and base <= 10**9 and bare:
            before = tokens[:start]
            if after_a_unit and len(_without_units(before)) > 1:
                continue  # a sum that ends by dividing
            texts = [each.text for each in before]
            unclosed = texts.count("(") > texts.count(")")
            if unclosed and tokens[-1].text == ")":
                before = before[: max(n for n, each in enumerate(before) if each.text == "(")]
            return before, round(base)
    return tokens, None


def _without_units(tokens: list[Token]) -> list[Token]:
    """Drop the words that follow a figure, as in "8 mangoes × 1.00 dollars"."""
    kept: list[Token] = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        end = position
        ends_a_figure = bool(kept) and (kept[-1].kind != "sign" or kept[-1].text in ")%‰")
        while ends_a_figure and end < len(tokens) and _is_unit(tokens, end):
            end += 1
        if token.text in SCALES or end == position:
            kept.append(token)
            position += 1
            continue
        words = [each.text for each in tokens[position:end] if each.kind == "word"]
        if changing := [w for w in words if w in SCALES]:
            raise UnreadableAnswer("unknown word", given=changing[0])
        if end < len(tokens) and (tokens[end].kind != "sign" or tokens[end].text == "("):
            kept.append(_joining(words, kept[-1]))
        position = end
    return kept


def _is_unit(tokens: list[Token], position: int) -> bool:
    """A word, or a mark among words: "deaths/year", "(rounded)"."""
    token = tokens[position]
    rest = tokens[position + 1 :]
    if token.kind in ("word", "comma"):
        return True
    following = [each for each in rest[:1] if each.kind == "word" and each.text not in SCALES]
    if token.text == "(":
        inside = rest[: next((n for n, each in enumerate(rest) if each.text == ")"), 0)]
        return bool(following and inside) and all(each.kind != "number" for each in inside)
    if token.text == ")":
        opened = [n for n, each in enumerate(tokens[:position]) if each.text == "("]
        between = tokens[opened[-1] + 1 : position] if opened else []
        return bool(between) and all(each.kind in ("word", "comma") for each in between)
    return token.text == OVER and bool(following) and all(e.kind != "number" for e in rest[1:2])


def _joining(words: list[str], before: Token) -> Token:
    """What the words between two figures stand for."""
    if words == ["of"] and before.text in _SHARES or words[-1:] == ["at"]:
        return Token("sign", TIMES)
    if words[-1:] == ["per"]:
        return Token("sign", OVER)
    if words[-1:] in (["of"], ["in"]) or words[-2:] == ["of", "the"]:
        return Token("word", "out of")
    raise UnreadableAnswer("no sign between")


def _share_throughout(tokens: list[Token]) -> str:
    """The % or ‰ that is the unit of the whole result, as in "100% − 31%" or "2 ÷ 3 × 100%"."""
    texts = [each.text for each in tokens]
    if not texts or texts[-1] not in _SHARES:
        return ""
    share = texts[-1]
    numbers = sum(each.kind in ("number", "mixed") for each in tokens)
    added = texts.count(share) == numbers and not {TIMES, OVER, POWER, "("} & set(texts)
    scaled = texts.count(share) == 1 and texts[-3:-1] in ([TIMES, "100"], [TIMES, "1000"])
    return share if added or scaled or texts[-2:-1] == [")"] else ""


class _Parser:
    """Reads tokens by recursive descent: terms, then factors, then signs and powers."""

    def __init__(self, tokens: list[Token], number: Callable[[str], float]) -> None:
        self._rest = tokens[::-1]  # so that the next one is popped
        self._number = number
        self._depth = 0

    def whole(self) -> Sum:
        tree = self._terms()
        if self._rest:
            raise self._misplaced()
        return tree

    def _next_is(self, *texts: str) -> bool:
        return bool(self._rest) and self._rest[-1].text in texts

    def _misplaced(self) -> UnreadableAnswer:
        if not self._rest:
            return UnreadableAnswer("unfinished sum")
        kind, text = self._rest[-1]
        if kind == "word":
            return UnreadableAnswer("unknown word", given=text)
        if kind in ("number", "mixed"):
            return UnreadableAnswer("no sign between")
        if text == ")":
            return UnreadableAnswer("unpaired bracket")
        return UnreadableAnswer("misplaced sign", given=text)

    def _terms(self) -> Sum:
        tree = self._factors()
        while self._next_is(PLUS, MINUS):
            tree = Step(self._rest.pop().text, tree, self._factors())
        return tree

    def _factors(self) -> Sum:
        tree, after_bracket = self._signed()
        while True:
            if self._next_is(TIMES, OVER):
                sign = self._rest.pop().text
                factor, after_bracket = self._signed()
                tree = Step(sign, tree, factor)
            elif self._next_is("(") or (after_bracket and self._next_is_a_number()):
                factor, after_bracket = self._signed()
                self._refuse_if_under_a_division(tree, factor)
                tree = Step(TIMES, tree, factor)
            else:
                return tree

    def _next_is_a_number(self) -> bool:
        return bool(self._rest) and self._rest[-1].kind == "number"

    @staticmethod
    def _refuse_if_under_a_division(tree: Sum, factor: Sum) -> None:
        """Ask what 360 ÷ 8000(5) means, since calculators disagree."""
        if isinstance(tree, Step) and tree.sign == OVER and not tree.bracketed:
            under = Step(OVER, tree.left, Step(TIMES, tree.right, factor))
            one, other = (written(each, "") for each in (under, Step(TIMES, tree, factor)))
            raise UnreadableAnswer("two readings", given="That calculation", one=one, other=other)

    def _signed(self) -> tuple[Sum, bool]:
        """A factor, and whether it ends with a bracket."""
        self._depth += 1
        if self._depth > DEEPEST:
            raise UnreadableAnswer("too deep", most=str(DEEPEST))
        if self._next_is(PLUS, MINUS):
            sign = self._rest.pop().text
            tree, bracketed = self._signed()
            if sign == MINUS:
                is_figure = isinstance(tree, Figure)
                tree = Figure(-tree.value) if is_figure else Step(TIMES, Figure(-1), tree)
        else:
            bracketed = self._next_is("(")
            tree = self._figure()
            if self._next_is(POWER):
                self._rest.pop()
                power, bracketed = self._signed()
                if not abs(power.value) <= HIGHEST_POWER:
                    raise UnreadableAnswer("power too high", most=str(HIGHEST_POWER))
                tree = Step(POWER, tree, power)
        self._depth -= 1
        return tree, bracketed

    def _figure(self) -> Sum:
        tree: Sum
        if self._next_is("("):
            self._rest.pop()
            tree = self._terms()
            if not self._next_is(")"):
                raise self._misplaced() if self._rest else UnreadableAnswer("unpaired bracket")
            self._rest.pop()
            tree = Step(tree.sign, tree.left, tree.right, True) if isinstance(tree, Step) else tree
        elif self._rest and self._rest[-1].kind == "mixed":
            whole, top, bottom = (Figure(int(n)) for n in re.findall(r"\d+", self._rest.pop().text))
            if top.value >= bottom.value:
                raise UnreadableAnswer("no sign between")
            tree = Step(PLUS, whole, Step(OVER, top, bottom))
        elif self._next_is_a_number():
            tree = Figure(self._number(self._rest.pop().text))
        elif self._next_is(*SCALES) and not self._next_is("k"):
            tree = Figure(1)
        else:
            raise self._misplaced()
        while self._next_is(*SCALES, *_SHARES):
            word = self._rest.pop().text
            by = Figure(SCALES.get(word) or _SHARES[word])
            scaled = Step(TIMES if word in SCALES else OVER, tree, by, bracketed=True)
            tree = Figure(scaled.value) if isinstance(tree, Figure) else scaled
        return tree
