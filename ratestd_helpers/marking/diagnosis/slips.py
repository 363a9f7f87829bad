"""Finding the one slip in the right working that leads to a learner's bare number."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, product

from ..verdicts import Reason
from ..working.tree import (
    MINUS,
    OVER,
    PLUS,
    POWER,
    Figure,
    Step,
    Sum,
    changed,
    digits,
    figures,
    is_power_of_ten,
    parts,
    quoted,
    steps,
)
from .changes import (
    DID,
    TO_DO,
    from_a_line,
    in_a_line,
    misread,
    other_signs,
    reversal,
    reversed_steps,
    terms,
    weighted_sums,
)
from .entries import Entries
from .naming import LONGEST, Names

Slips = Iterator[tuple[Reason, Sum]]


def slip(
    rights: Sequence[Sum], names: Names, was_typed: Callable[[float, int], bool], in_a_sum: bool
) -> Reason | None:
    """The slip in the right working that gives the typed number, unless two kinds of slip do.

    `was_typed` is also given the fewest digits that must agree. A rule that tries more changes
    needs more, or one of them would fit by chance.
    """
    entries = names.worked.tables
    tiers: list[tuple[int, Callable[[Sum], Slips]]] = [
        (3, lambda right: _stopped_early(right, names)),
        (3, lambda right: chain(_misread(right, entries), _terms(right), _brackets(right))),
        (2, lambda right: chain(_divisors(right, names), _shortcuts(right, entries))),
        (2, lambda right: _signs(right) if len(figures(right)) <= 3 else iter(())),
        (3, lambda right: chain(_signs(right), _zeros(right))),
        (3, _digits_swapped),
    ]
    if in_a_sum:  # which shows its own steps, so no slip in other steps can be asserted of it
        tiers = [
            (3, lambda right: _one_step(right, names)),
            (2, lambda right: _shortcuts(right, entries)),
        ]
    for (least, rule), right in product(tiers, rights):
        found = [
            reason
            for reason, slipped in rule(right)
            if math.isfinite(slipped.value) and was_typed(slipped.value, least)
        ]
        if len({str(each.facts) for each in found if each.name == "digits swapped"}) > 1:
            return Reason("digits swapped", facts={"used": "one number"})
        if found:
            return found[0] if len({reason.name for reason in found}) == 1 else None
    return None


def _stopped_early(right: Sum, names: Names) -> Slips:
    for step in steps(right):
        for part in (step.left, step.right):
            if step.sign == PLUS and len(terms(part)) > 1:
                yield Reason("term left out"), part
            elif isinstance(part, Step):
                short = (
                    quoted(part) if len(figures(part)) <= 2 * LONGEST else "a part of the working"
                )
                yield (
                    Reason("one step only", facts={"part": names.known(part.value) or short}),
                    part,
                )
            elif not is_power_of_ten(part.value):
                yield Reason("figure as it stands"), part


def _one_step(right: Sum, names: Names) -> Slips:
    return (
        (reason, part)
        for reason, part in _stopped_early(right, names)
        if reason.name == "one step only"
    )


def _misread(right: Sum, entries: Entries) -> Slips:
    if isinstance(right, Figure) and right.value in range(100):
        return  # a count, not a figure to be looked up
    for shift, pairs, slipped in entries.shifted(right, far=len(figures(right)) <= 2):
        yield misread(shift, shift.new, [new for _, new in pairs]), slipped


def _signs(right: Sum) -> Slips:
    for step, slipped in reversed_steps(right):
        yield reversal(step), slipped
    for step, sign, slipped in other_signs(right):
        # Adding where one should multiply hardly changes a long sum, and would fit by chance.
        if len(figures(right)) <= 4 or PLUS not in (sign, step.sign):
            facts = {"did": DID[sign], "do": TO_DO[sign], "to_do": TO_DO[step.sign]}
            if (step.sign, sign) == (PLUS, MINUS) and step.right.value < 0:
                facts = {
                    "did": "dropped a minus sign",
                    "do": "drop a minus sign",
                    "to_do": "keep it",
                }
            yield Reason("wrong operation", facts=facts), slipped


def _brackets(right: Sum) -> Slips:
    operands, signs = in_a_line(right, keep_brackets=False)
    yield Reason("brackets left off"), from_a_line(operands, signs)
    so_far = operands[0]
    for sign, operand in zip(signs, operands[1:], strict=True):
        so_far = Step(sign, so_far, operand)
    yield Reason("worked left to right"), so_far
    for step in (each for each in steps(right) if each.sign == POWER):
        if isinstance(power := step.right, Step):
            bare = Step(power.sign, Step(POWER, step.left, power.left), power.right)
            reason = Reason("power without brackets", facts={"part": quoted(power)})
            yield reason, changed(right, {step: bare})


def _divisors(right: Sum, names: Names) -> Slips:
    entries = names.worked.tables
    tables = entries.tables_of(right)
    totals = [total for table, _, total in entries.sizes if table in tables]
    rows = [count for _, count, _ in entries.sizes if count > 1]
    for step in (each for each in steps(right) if each.sign == OVER and each.right.value):
        wanted = names.wanted(step.right)
        for size in dict.fromkeys([*totals, 1_000_000]):
            if not is_power_of_ten(size / step.right.value):
                reason = Reason("wrong divisor", facts={"used": digits(size), "wanted": wanted})
                yield reason, changed(right, {step.right: Figure(size)})
        count = len(terms(step.left))
        row_counts = set()
        if count > 1:
            row_counts = {count}
        elif step.right.value > 1000:
            row_counts = set(rows)
        for size in row_counts:
            reason = Reason("wrong divisor", facts={"used": digits(size), "wanted": wanted})
            yield reason, changed(right, {step.right: Figure(size)})
            yield reason, Step(OVER, step.left, Figure(size))


def _shortcuts(right: Sum, entries: Entries) -> Slips:
    for part, first, second in weighted_sums(right):
        yield Reason("added before multiplying"), changed(right, {part: Figure(first * second)})
        if part is not right and not is_power_of_ten(first):
            for base in (1, 100, 1000):
                yield Reason("weights left out"), changed(right, {part: Figure(second * base)})
    if counted := entries.counts_for_rates(right):
        for whole in (counted, Step(OVER, counted, Figure(1000))):
            yield Reason("counts for rates"), whole
    for step in (each for each in steps(right) if each.sign == OVER and each is not right):
        yield reversal(step), Step(OVER, step.right, step.left)


def _digits_swapped(right: Sum) -> Slips:
    added = {term for step in steps(right) if step.sign == PLUS for term in terms(step)}
    for part in (each for each in parts(right) if each is not right):
        if (isinstance(part, Step) and part not in added) or is_power_of_ten(part.value):
            continue
        text = digits(round(part.value, 2) if part in added else part.value, "")
        for miscopied in _miscopied(text):
            slipped = changed(right, {part: Figure(float(miscopied))})
            # Among the last digits of a long figure, some swap fits any near miss.
            if abs(slipped.value - right.value) > abs(right.value) / 200:
                yield Reason("digits swapped", facts={"used": digits(float(text))}), slipped


def _miscopied(text: str) -> Iterator[str]:
    """Two neighbouring digits exchanged, or the wrong digit doubled: 226 as 262 or 266."""
    for place in range(len(text) - 1 if len(text) > 2 else 0):
        before = text[:place]
        after = text[place + 2 :]
        one = text[place]
        other = text[place + 1]
        if (one + other).isdigit():
            yield before + other + one + after
            if before.endswith(one) and one != "0":
                yield before + other + other + after
            if after.startswith(other) and other != "0":
                yield before + one + one + after


def _terms(right: Sum) -> Slips:
    for step in (each for each in steps(right) if each.sign == PLUS):
        for kept in (step.left, step.right):
            yield Reason("term left out"), changed(right, {step: kept})
            yield Reason("term counted twice"), changed(right, {step: Step(PLUS, step, kept)})
        if len(terms(step)) > 2:
            yield Reason("term left out"), changed(right, {step: terms(step)[0]})


def _zeros(right: Sum) -> Slips:
    """A zero dropped in one term of several. Elsewhere it moves the whole result's point."""
    added = (side for step in steps(right) if step.sign == PLUS for side in (step.left, step.right))
    for term in (each for each in added if not any(s.sign == PLUS for s in steps(each))):
        figure = [each for each in parts(term) if isinstance(each, Figure)][-1]
        for times in (10, 0.1):
            reason = Reason("zero dropped in a term", facts={"part": quoted(term)})
            yield reason, changed(right, {figure: Figure(figure.value * times)})
