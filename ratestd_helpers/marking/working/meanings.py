"""What typed text can mean, whatever the question."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from ...formats.numbers import by_decimal_mark, is_ambiguous, proven_marks
from ..verdicts import UnreadableAnswer
from .parsing import Parsed, parse
from .tokens import Token, tokens
from .tree import (
    OVER,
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

LARGEST = 1e30
_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,15})?")
ROUNDING = 0.005  # how far a stated result may lie from its working, as a share of it


@dataclass(frozen=True)
class Meaning:
    """One way to take the text."""

    tree: Sum
    per: int | None = None  # the base that was stated
    only_on_its_base: bool = False  # 30/1000 is a rate only where a rate per 1,000 is wanted
    doubt: UnreadableAnswer | None = None  # what to ask, where this meaning suits best


@lru_cache(maxsize=1024)
def meanings(text: str) -> tuple[Meaning, ...]:
    """The usual meaning first, then any others. Raises UnreadableAnswer if there is none."""
    if _PLAIN.fullmatch(text) and not text.endswith(".000"):
        return (Meaning(Figure(float(text))),)
    found = tokens(text)
    numbers = [_bare(token.text) for token in found if token.kind == "number"]
    if not numbers and not any(token.kind == "mixed" for token in found):
        raise UnreadableAnswer("no number")
    either_way = [each for each in numbers if is_ambiguous(each)]
    proven = proven_marks(each for each in numbers if re.search("[.,]", each))
    if either_way and "," in proven:
        raise _two_readings(either_way[0])
    usual = _last_line(found, lambda number: _value(number, "."))
    others = []
    # The course prints 9,322 for thousands and 9.322 for a decimal. Much of the world does not.
    doubtful = [each for each in either_way if _is_doubtful(each)]
    if doubtful and "." not in proven:
        try:
            other = _last_line(found, lambda number: _value(number, ","))
            others.append(Meaning(other.tree, other.per, doubt=_two_readings(doubtful[0])))
        except UnreadableAnswer:
            pass
    tree = usual.tree
    if usual.count:
        others.append(Meaning(usual.count))
    is_fraction = isinstance(tree, Step) and tree.sign == OVER and len(figures(tree)) == 2
    if isinstance(tree, Step) and is_fraction and is_power_of_ten(tree.right.value):
        others.append(Meaning(tree.left, round(tree.right.value), only_on_its_base=True))
    return Meaning(tree, usual.per), *others


def _is_doubtful(number: str) -> bool:
    """Whether the other reading is likely too: of 9,322 and 9.000, but not of 9,000 or 9.322."""
    is_round = number.endswith("000")
    return not is_round if "," in number else is_round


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


def _last_line(found: Sequence[Token], number: Callable[[str], float]) -> Parsed:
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
