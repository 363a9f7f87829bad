"""What typed text can mean, whatever the question.

`9,322` is read as thousands and `4.791` as a decimal, as the course's tables print them. Where only
the other reading suits the question's size, the learner is asked, or for a ratio that reading is
taken.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from ...formats.numbers import by_decimal_mark, is_ambiguous, proven_marks
from ..verdicts import UnreadableAnswer
from .notations import spellings
from .parsing import Parsed, parse
from .tokens import MOST_CHARACTERS, Token, tokens
from .tree import (
    MINUS,
    OVER,
    POWER,
    TIMES,
    Figure,
    Step,
    Sum,
    changed,
    digits,
    figures,
    is_power_of_ten,
    parts,
    steps,
)
from .words import Worded, without_words

LARGEST = 1e30
_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,15})?")
_REMARK = re.compile(
    r"(?P<main>.*?\d.*?)(?:(?<=[^-+−×÷*/^(\s]) ?[(（](?P<inside>[^()]*\d[^()]*)[)）]\.?"
    r"|(?:,? (?:or|so|i\.?e\.?,?)|,(?! [\d.,]*$)) (?P<after>[^()=]*\d[^()=]*))"
)
ROUNDING = 0.005  # how far a stated result may lie from its working, as a share of it


@dataclass(frozen=True)
class Meaning:
    """One way to take the text."""

    tree: Sum
    per: int | None = None  # the base that was stated
    only_on_its_base: bool = False  # 30/1000 is a rate only where a rate per 1,000 is wanted
    doubt: UnreadableAnswer | None = None  # what to ask, where this meaning suits best
    worded: Worded = Worded()


@lru_cache(maxsize=1024)
def meanings(text: str) -> tuple[Meaning, ...]:
    """The usual meaning first, then any others. Raises UnreadableAnswer if there is none."""
    if _PLAIN.fullmatch(text) and not is_ambiguous(text):
        return (Meaning(Figure(float(text))),)
    found: list[Meaning] = []
    problems = []
    for spelling in spellings(text):
        try:
            found += _with_any_remark(spelling)
        except UnreadableAnswer as problem:
            problems.append(problem)
    if not found:
        raise problems[0]
    return tuple(found)


def _with_any_remark(text: str) -> list[Meaning]:
    """A remark that says the same again, as in "0.90 (10% lower)", is allowed."""
    found = _REMARK.fullmatch(text) if len(text) <= MOST_CHARACTERS else None
    if not found:
        return _meanings(text)
    remark = found["inside"] or found["after"]
    try:
        main, again = _meanings(found["main"]), _meanings(remark)
    except UnreadableAnswer:
        return _meanings(text)
    agreeing = [one for one in main if any(_says_the_same(one, other) for other in again)]
    is_only_a_remark = again[0].worded.direction or (again[0].per and main[0].per)
    if not agreeing and is_only_a_remark:
        raise UnreadableAnswer("remark differs", given=remark)
    if not agreeing:
        return _meanings(text)
    if found["after"] or is_only_a_remark:
        return agreeing
    try:
        product = _meanings(text)  # brackets also multiply
    except UnreadableAnswer:
        return agreeing
    return [*agreeing, *product] if again[0].per else [*product, *agreeing]


def _says_the_same(main: Meaning, remark: Meaning) -> bool:
    value, again = main.tree.value, remark.tree.value
    if remark.per == 100:  # it may be the ratio's distance from 1
        ratios = (value, value / 100)
        if any(abs((ratio - 1) * 100 - again) <= 1 and (ratio - 1) * again > 0 for ratio in ratios):
            return True
    bases = [main.per] if main.per else [1, 100, 1000, 100_000] if remark.per else [1]
    same = [value * (remark.per or 1) / base for base in bases] + [value]
    return any(_states(again, each) or _states(each, again) for each in same)


def _meanings(text: str) -> list[Meaning]:
    found = tokens(text)
    if not any(token.kind in ("number", "mixed") for token in found):
        raise UnreadableAnswer("no number")
    found, worded = without_words(found)
    numbers = [_bare(token.text) for token in found if token.kind == "number"]
    either_way = [each for each in numbers if is_ambiguous(each)]
    proven = proven_marks(each for each in numbers if re.search("[.,]", each))

    def under(mark: str) -> list[Meaning]:
        line = _last_line(found, lambda number: _value(number, mark), worded.direction)
        return [_signed(each, worded) for each in _on_each_base(line)]

    # The course prints 9,322 for thousands and 9.322 for a decimal. Much of the world does not.
    if either_way and "," in proven:  # numbers copied from a table may stand beside one's own
        try:
            return [*under(","), *under(".")]
        except UnreadableAnswer:
            pass
    usual = under("," if proven == {","} else ".")
    doubtful = [each for each in either_way if not each.endswith(",000")]
    if doubtful and not proven:
        sign = MINUS if isinstance(usual[0].tree, Figure) and usual[0].tree.value < 0 else ""
        try:
            return [*usual, replace(under(",")[0], doubt=_two_readings(sign + doubtful[0]))]
        except UnreadableAnswer:
            pass
    return usual


def _on_each_base(line: Parsed) -> list[Meaning]:
    """The line as it stands, then as a count or as a rate with its base, where it may be one."""
    found = [Meaning(line.tree, line.per)]
    if line.count:
        found.append(Meaning(line.count))
        if line.count.value == 1 and not line.per:  # "1 in 129" is a rate per person
            found.append(Meaning(line.tree, 1))
    match line.tree:
        case Step("÷", Figure() as rate, Figure(value=base)):
            pass
        case Step("÷", Figure() as rate, Step(sign, Figure(value=10)) as power) if sign == POWER:
            base = power.value
        case Step("×", Figure() as rate, Step(sign, Figure(value=10)) as power) if sign == POWER:
            base = 1 / power.value
        case _:
            return found
    if base >= 1 and is_power_of_ten(base):
        found.append(Meaning(rate, round(base), only_on_its_base=True))
    return found


def _signed(meaning: Meaning, worded: Worded) -> Meaning:
    """The meaning with the sign that its words give it. "−32 fewer" says one thing twice."""
    tree = meaning.tree
    if worded.direction > 0 > tree.value:
        raise UnreadableAnswer("word and sign differ", given=worded.word)
    if worded.direction < 0 < tree.value:
        tree = _negated(tree)
    return replace(meaning, tree=tree, worded=worded)


def _negated(tree: Sum) -> Sum:
    if isinstance(tree, Figure):
        return Figure(-tree.value)
    if tree.sign == MINUS:
        return Step(MINUS, tree.right, tree.left)
    return Step(TIMES, Figure(-1), tree)


def _bare(number: str) -> str:
    return re.sub("[ '’_]", "", number)


def _value(number: str, mark: str) -> float:
    """The number's value under this decimal mark, or under the only one that fits it."""
    if re.match(r"\d{4,} |0 ", number):
        raise UnreadableAnswer("no sign between")
    values = by_decimal_mark(_bare(number))
    if not values:
        raise UnreadableAnswer("misplaced marks", given=number)
    return float(values.get(mark, next(iter(values.values()))))


def _two_readings(number: str) -> UnreadableAnswer:
    whole, rest = re.split("[.,]", number)
    decimal = f"{whole}.{rest}0"  # a fourth decimal cannot be a group of thousands
    return UnreadableAnswer("two readings", given=number, one=whole + rest, other=decimal)


def _last_line(found: Sequence[Token], number: Callable[[str], float], direction: int) -> Parsed:
    """Follow the working through its equals signs. Of several lines, the last is the answer."""
    sides: list[list[Token]] = [[]]
    for position, token in enumerate(found):
        goes_on = any(each.kind in ("number", "mixed") for each in found[position:])
        if goes_on and token.text in ";," and len(sides) > 1:
            sides = [[]]
        elif token.text == "=":
            sides.append([])
        elif goes_on or token.text != ";":
            sides[-1].append(token)
    sides = [side for side in sides if any(each.kind in ("number", "mixed") for each in side)]
    if not sides:
        raise UnreadableAnswer("no number")
    so_far, *later = (_finite(parse(side, number)) for side in sides)
    for side in later:
        if side is later[-1] and direction < 0 and so_far.tree.value < 0 < side.tree.value:
            side = replace(side, tree=_negated(side.tree))  # as in 285 − 317 = 32 fewer
        so_far = _joined(so_far, side)
    return _finite(so_far)


def _finite(side: Parsed) -> Parsed:
    if any(step.sign == OVER and step.right.value == 0 for step in steps(side.tree)):
        raise UnreadableAnswer("divided by zero")
    sizes = [abs(each.value) for each in parts(side.tree)]
    if not all(size == 0 or 1 / LARGEST < size < LARGEST for size in sizes):
        raise UnreadableAnswer("out of range")
    return side


def _joined(before: Parsed, after: Parsed) -> Parsed:
    """One sum from two sides of an = sign. `after` may go on, as in 9 ÷ 3 = 3 × 2 = 6."""
    worked = before.tree
    stated = after.tree
    first = figures(stated)[0]
    if after.per and after.per != before.per:  # as in 900 ÷ 30,000 = 30 per 1,000
        rebased = Step(TIMES, worked, Figure(after.per / (before.per or 1)))
        if _states(stated.value, rebased.value):
            return replace(after, tree=rebased)
    if isinstance(worked, Figure) and _states(worked.value, stated.value):
        return replace(after, per=after.per or before.per)
    if _states(stated.value, worked.value):
        return Parsed(worked, after.per or before.per)
    if isinstance(stated, Step) and _states(first.value, worked.value):
        return replace(after, tree=changed(stated, {first: worked}))
    facts = {"worked": digits(float(f"{worked.value:.7g}")), "stated": digits(stated.value)}
    raise UnreadableAnswer("working and result differ", **facts)


def _states(stated: float, worked: float) -> bool:
    """Whether `stated` is `worked`, rounded or cut off."""
    places = max(0, -int(Decimal(f"{stated:.12g}").normalize().as_tuple().exponent))
    close = abs(stated - worked) < 10.0**-places and abs(stated - worked) <= abs(worked) / 10
    return close or math.isclose(stated, worked, rel_tol=ROUNDING)
