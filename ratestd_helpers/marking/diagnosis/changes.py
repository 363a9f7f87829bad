"""Small changes to a sum. A slip and its repair are the same change, made in two directions."""

from collections.abc import Iterator, Sequence

from ..verdicts import Reason
from ..working.tree import (
    MINUS,
    OVER,
    PLUS,
    POWER,
    RANK,
    TIMES,
    Step,
    Sum,
    changed,
    digits,
    shortened,
    steps,
)
from .entries import GROUP, Shift

DID = {PLUS: "added", MINUS: "subtracted", TIMES: "multiplied", OVER: "divided"}
TO_DO = {PLUS: "add", MINUS: "subtract", TIMES: "multiply", OVER: "divide"}


def other_signs(whole: Sum) -> Iterator[tuple[Step, str, Sum]]:
    """One step with another sign, then every step of one sign with another."""
    every = [step for step in steps(whole) if step.sign != POWER]
    for step in every:
        for sign in (each for each in DID if each != step.sign):
            yield step, sign, changed(whole, {step: Step(sign, step.left, step.right)})
    for old in DID:
        if len(alike := [step for step in every if step.sign == old]) > 1:
            for new in (each for each in DID if each != old):
                yield alike[0], new, _with_sign(whole, old, new)


def _with_sign(whole: Sum, old: str, new: str) -> Sum:
    if not isinstance(whole, Step):
        return whole
    left, right = (_with_sign(side, old, new) for side in (whole.left, whole.right))
    return Step(new if whole.sign == old else whole.sign, left, right)


def reversed_steps(whole: Sum) -> Iterator[tuple[Step, Sum]]:
    """Each division or subtraction, with the sum in which its two sides have changed places."""
    for step in steps(whole):
        if step.sign in (OVER, MINUS):
            yield step, changed(whole, {step: Step(step.sign, step.right, step.left)})


def reversal(step: Step) -> Reason:
    """The slip of having a division or a subtraction the wrong way round."""
    return Reason("divided the wrong way" if step.sign == OVER else "subtracted the wrong way")


def in_a_line(whole: Sum, keep_brackets: bool) -> tuple[list[Sum], list[str]]:
    """The sum as it is written: its operands, and the signs between them."""

    def line(part: Sum) -> tuple[list[Sum], list[str]]:
        if not isinstance(part, Step) or part.sign == POWER:
            return [part], []
        if keep_brackets and part.bracketed and part is not whole:
            return [part], []
        left, before = line(part.left)
        right, after = line(part.right)
        return [*left, *right], [*before, part.sign, *after]

    return line(whole)


def from_a_line(operands: Sequence[Sum], signs: Sequence[str]) -> Sum:
    """The tree that a calculator makes of a line with no brackets."""
    if not signs:
        return operands[0]
    last = max(range(len(signs)), key=lambda n: (-RANK[signs[n]], n))
    left = from_a_line(operands[: last + 1], signs[:last])
    return Step(signs[last], left, from_a_line(operands[last + 1 :], signs[last + 1 :]))


def terms(whole: Sum) -> list[Sum]:
    """The things that the sum adds up."""
    if isinstance(whole, Step) and whole.sign == PLUS:
        return [*terms(whole.left), *terms(whole.right)]
    return [whole]


def weighted_sums(whole: Sum) -> Iterator[tuple[Sum, float, float]]:
    """Each sum of products in it, with the totals of its first and of its second factors."""
    inner = {side for s in steps(whole) if s.sign == PLUS for side in (s.left, s.right)}
    for step in (each for each in steps(whole) if each.sign == PLUS and each not in inner):
        products = [each for each in terms(step) if isinstance(each, Step) and each.sign == TIMES]
        if len(products) == len(terms(step)):
            yield step, sum(p.left.value for p in products), sum(p.right.value for p in products)


def misread(shift: Shift, label: str, values: Sequence[float]) -> Reason:
    """The reason for values that were taken from the row or column with this label."""
    used = " and ".join(digits(shortened(each)) for each in values[:2])
    if len(values) > 2:
        used += ", among others"
    name = "wrong column" if shift.column == GROUP else "wrong row"
    return Reason(name, facts={"used": used, "label": label})
