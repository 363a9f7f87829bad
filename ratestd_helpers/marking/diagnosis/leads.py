"""What is true of a bare number that no mistake explains. None of it is offered as the cause."""

from collections.abc import Callable, Iterator, Sequence
from itertools import permutations

from ..working.tree import (
    OVER,
    TIMES,
    Figure,
    Step,
    Sum,
    changed,
    digits,
    figures,
    is_power_of_ten,
    quoted,
)
from .changes import terms, weighted_sums
from .entries import Entries

FEW = 4  # numbers: among the pairs of any more, one would fit by chance


def outside_the_average(value: float, rights: Sequence[Sum]) -> str:
    """A sentence, if the answer is a weighted average and the number cannot be one."""
    for right in rights:
        for part, weights, _ in weighted_sums(right):
            if part is right and abs(weights - 1) < 0.001:
                averaged = [each.right.value for each in terms(part) if isinstance(each, Step)]
                if not min(averaged) <= value <= max(averaged):
                    return "An average must lie between the lowest and the highest of its numbers."
    return ""


def lead(rights: Sequence[Sum], entries: Entries, was_typed: Callable[[float], bool]) -> str:
    """A sentence on the one short calculation that gives the number, if there is just one."""
    for rule in (_one_rounded, _a_mean, _two_numbers, lambda right: _other_cells(right, entries)):
        found = {said for right in rights for said, made in rule(right) if was_typed(made.value)}
        if found:
            return found.pop() if len(found) == 1 else ""
    return ""


def _one_rounded(right: Sum) -> Iterator[tuple[str, Sum]]:
    for figure in (each for each in figures(right) if 0 < each.value < 1):
        for rounded in {float(f"{figure.value:.{kept}g}") for kept in (1, 2)} - {figure.value}:
            said = f"It is what comes out if {quoted(figure)} is rounded to {digits(rounded)}."
            yield said, changed(right, {figure: Figure(rounded)})


def _a_mean(right: Sum) -> Iterator[tuple[str, Sum]]:
    if (count := len(terms(right))) > 1:
        said = f"It is what comes out if the total is divided by {count}."
        yield said, Step(OVER, right, Figure(count))


def _two_numbers(right: Sum) -> Iterator[tuple[str, Sum]]:
    values = {each.value for each in figures(right) if not is_power_of_ten(each.value)}
    for one, other in permutations(sorted(values) if len(values) <= FEW else [], 2):
        for sign in (OVER, TIMES) if one > other else (OVER,):
            made = Step(sign, Figure(one), Figure(other))
            yield f"It is what {quoted(made)} gives.", made


def _other_cells(right: Sum, entries: Entries) -> Iterator[tuple[str, Sum]]:
    """A single product, with both of its numbers read from other places in the table."""
    if len(figures(right)) == 2:
        for _, _, once in entries.shifted(right, far=False):
            for _, _, twice in entries.shifted(once, far=False):
                yield f"It is what {quoted(twice)} gives.", twice
