"""Finding the one slip in the right working that leads to a learner's bare number."""

import math
from collections.abc import Callable, Iterator

from ..verdicts import Reason
from ..working.tree import (
    OVER,
    PLUS,
    Figure,
    Step,
    Sum,
    changed,
    digits,
    figures,
    is_power_of_ten,
    parts,
    steps,
    written,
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
)
from .entries import Entries

Slips = Iterator[tuple[Reason, Sum]]


def slip(right: Sum, entries: Entries, was_typed: Callable[[float], bool]) -> Reason | None:
    """Nothing, where slips of two kinds lead to the number: neither can then be asserted."""
    for rules in (
        [_stopped_early(right)],
        [_misread(right, entries), _signs(right), _brackets(right), _divisors(right, entries)],
        [_terms(right), _zeros(right)],
    ):
        found = [
            reason
            for rule in rules
            for reason, slipped in rule
            if math.isfinite(slipped.value) and was_typed(slipped.value)
        ]
        if found:
            return found[0] if len({reason.name for reason in found}) == 1 else None
    return None


def _stopped_early(right: Sum) -> Slips:
    for step in steps(right):
        for part in (step.left, step.right):
            if isinstance(part, Step):
                yield Reason("one step only", facts={"part": written(part)}), part
            elif not is_power_of_ten(part.value):
                yield Reason("figure as it stands"), part


def _misread(right: Sum, entries: Entries) -> Slips:
    for shift, pairs, slipped in entries.shifted(right):
        if shift.is_next or len(figures(right)) <= 2:
            yield misread(shift, shift.new, [new for _, new in pairs]), slipped


def _signs(right: Sum) -> Slips:
    for step, slipped in reversed_steps(right):
        yield reversal(step), slipped
    for step, sign, slipped in other_signs(right):
        # Adding where one should multiply hardly changes a long sum, and would fit by chance.
        if len(figures(right)) <= 4 or PLUS not in (sign, step.sign):
            facts = {"did": DID[sign], "to_do": TO_DO[step.sign]}
            yield Reason("wrong operation", facts=facts), slipped


def _brackets(right: Sum) -> Slips:
    yield Reason("brackets left off"), from_a_line(*in_a_line(right, keep_brackets=False))


def _divisors(right: Sum, entries: Entries) -> Slips:
    tables = entries.tables_of(right)
    sizes = [n for table, *both in entries.sizes if table in tables for n in both]
    for step in (each for each in steps(right) if each.sign == OVER):
        for size in dict.fromkeys([*sizes, 1_000_000]):
            if not is_power_of_ten(size / step.right.value):
                reason = Reason("wrong divisor", facts={"used": digits(size)})
                yield reason, changed(right, {step.right: Figure(size)})


def _terms(right: Sum) -> Slips:
    for step in (each for each in steps(right) if each.sign == PLUS):
        for kept in (step.left, step.right):
            yield Reason("term left out"), changed(right, {step: kept})


def _zeros(right: Sum) -> Slips:
    """In one term of several. Elsewhere a dropped zero moves the whole result's point."""
    added = (side for step in steps(right) if step.sign == PLUS for side in (step.left, step.right))
    for term in (each for each in added if not any(s.sign == PLUS for s in steps(each))):
        figure = [each for each in parts(term) if isinstance(each, Figure)][-1]
        for times in (10, 0.1):
            reason = Reason("zero dropped in a term", facts={"part": written(term)})
            yield reason, changed(right, {figure: Figure(figure.value * times)})
