"""Finding the one change that makes a learner's own sum right."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from rapidfuzz.distance import DamerauLevenshtein

from ..verdicts import Reason
from ..working.tree import (
    OVER,
    PLUS,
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
from .worked import needed

MOST_FIGURES = 30  # beyond this, some change would give the key by chance
ROUNDING = 0.002  # a figure this near to one of the right working is that figure, rounded

Repairs = Iterator[tuple[Reason, Sum]]


def repair(
    typed: Sum, right: Sum, entries: Entries, gives_key: Callable[[float], bool]
) -> Reason | None:
    """The rules come in order of how much they assume, and the first that fits is taken."""
    if len(figures(typed)) > MOST_FIGURES:
        return None
    wanted = needed(right)
    for rule in (
        _brackets(typed),
        _zeros(typed, wanted, entries),
        _misread(typed, wanted, entries),
        _signs(typed),
        _step_too_many(typed),
        _other_figure(typed, wanted),
        _step_too_few(typed, right),
        _two_figures(typed, wanted),
    ):
        for reason, repaired in rule:
            if gives_key(repaired.value):
                return reason
    return None


def _among(value: float, values: Sequence[float]) -> bool:
    return any(math.isclose(value, each, rel_tol=ROUNDING) for each in values)


def _is_sound(figure: Figure, wanted: Sequence[float]) -> bool:
    """Whether the right working has this figure, or one that rounds to it."""
    places = len(digits(figure.value, "").partition(".")[2])
    return any(
        round(each, places) == figure.value and _among(each, [figure.value]) for each in wanted
    )


def _brackets(typed: Sum) -> Repairs:
    operands, signs = in_a_line(typed, keep_brackets=True)
    spans = sorted(combinations(range(len(operands)), 2), key=lambda span: span[1] - span[0])

    def bracketed(*chosen: tuple[int, int]) -> tuple[Reason, Sum]:
        line, between, insides = list(operands), list(signs), []
        for start, end in reversed(chosen):
            insides.append(from_a_line(operands[start : end + 1], signs[start:end]))
            line[start : end + 1] = [insides[-1]]
            del between[start:end]
        part = " and round ".join(written(inside) for inside in reversed(insides))
        return Reason("missing brackets", facts={"part": part}), from_a_line(line, between)

    for span in spans:
        yield bracketed(span)
    for place in (n for n, sign in enumerate(signs) if sign == OVER and n):  # top and bottom both
        for end in range(place + 2, len(operands)):
            yield bracketed((0, place), (place + 1, end))
    if any(step.bracketed for step in steps(typed)):
        yield Reason("misplaced brackets"), from_a_line(*in_a_line(typed, keep_brackets=False))


def _zeros(typed: Sum, wanted: Sequence[float], entries: Entries) -> Repairs:
    strays = [each for each in figures(typed) if not _among(each.value, wanted)]
    # A figure that a table prints was more likely taken on the wrong base than miscopied.
    for figure in sorted(strays, key=lambda each: entries.holds(each.value)):
        for power in (1, -1, 2, -2, 3, -3):
            value = figure.value * 10.0**power
            is_known = _among(value, wanted) or entries.holds(value)
            is_base = is_power_of_ten(figure.value) and not _divides(typed, figure)
            if (is_known or not wanted) and not is_base and not entries.holds(figure.value):
                facts = {"used": digits(figure.value)}
                name = "dropped zero" if wanted or is_known else "power of ten in a sum"
                yield Reason(name, facts=facts), changed(typed, {figure: Figure(value)})


def _misread(typed: Sum, wanted: Sequence[float], entries: Entries) -> Repairs:
    for shift, pairs, repaired in entries.shifted(typed):
        if not wanted or not all(
            _among(old, wanted) and not _among(new, wanted) for old, new in pairs
        ):
            yield misread(shift, shift.old, [old for old, _ in pairs]), repaired


def _signs(typed: Sum) -> Repairs:
    for step, repaired in reversed_steps(typed):
        yield reversal(step), repaired
    changes = [*other_signs(typed)]
    operands, signs = in_a_line(typed, keep_brackets=True)
    named = [(step.sign, sign, repaired) for step, sign, repaired in changes]
    for place, old in enumerate(signs):  # another sign may bind more tightly
        for new in DID.keys() - {old}:
            line = from_a_line(operands, [*signs[:place], new, *signs[place + 1 :]])
            named.append((old, new, line))
    for old, new, repaired in sorted(named, key=lambda change: change[:2]):
        yield Reason("wrong operation", facts={"did": DID[old], "to_do": TO_DO[new]}), repaired


def _step_too_many(typed: Sum) -> Repairs:
    for step in steps(typed):
        if step.sign in DID:
            facts = {"step": f"{step.sign} {written(step.right)}"}
            yield Reason("extra step", facts=facts), changed(typed, {step: step.left})


def _divides(typed: Sum, part: Sum) -> bool:
    return any(step.sign == OVER and step.right is part for step in steps(typed))


def _other_figure(typed: Sum, wanted: Sequence[float]) -> Repairs:
    used = [each.value for each in parts(typed)]
    divisors = [step.right for step in steps(typed) if step.sign == OVER]
    strays = [each for each in figures(typed) if not _is_sound(each, wanted)]
    for part in dict.fromkeys([*strays, *divisors]):
        for value in wanted:
            if value in used or (is_power_of_ten(value) and is_power_of_ten(part.value)):
                continue
            yield _stray(part, value, _divides(typed, part)), changed(typed, {part: Figure(value)})


def _stray(part: Sum, value: float, divides: bool) -> Reason:
    used, meant = written(part), digits(value)
    places = len(used.partition(".")[2])
    if isinstance(part, Figure) and math.isclose(round(value, places), part.value):
        name = "rounded on the way"
    elif len(used) > 3 and DamerauLevenshtein.distance(used, digits(round(value, places))) == 1:
        name = "miscopied figure" if len(meant) > 3 else "wrong figure"
    else:
        name = "wrong divisor" if divides else "wrong figure"
    return Reason(name, facts={"used": used})


def _step_too_few(typed: Sum, right: Sum) -> Repairs:
    used = [each.value for each in parts(typed)]
    rest = typed
    onward = [step for step in steps(right) if step.sign in (TIMES, OVER)]
    for step in onward:
        if step in _spine(right) and not _among(step.right.value, used):
            facts = {"to_do": TO_DO[step.sign]}
            yield Reason("stopped early", facts=facts), Step(step.sign, typed, step.right)
    for start in range(len(spine := _spine(right))):
        rest = changed(right, {spine[start].left: typed})
        yield Reason("stopped early", facts={"to_do": TO_DO[spine[start].sign]}), rest
    terms = [side for step in steps(right) if step.sign == PLUS for side in (step.left, step.right)]
    sums = [typed, *(part for part in parts(typed) if part is not typed)]
    for term in (each for each in terms if each.value):
        for part in sums:
            if part is typed or (isinstance(part, Step) and part.sign == PLUS):
                yield Reason("term left out"), changed(typed, {part: Step(PLUS, part, term)})
    # A weighted sum that was never divided by its weights.
    weights = [s.left.value for s in steps(typed) if s.sign == TIMES and isinstance(s.left, Figure)]
    others = [s.right.value for s in steps(typed) if s.sign == TIMES and isinstance(s.left, Figure)]
    for column in (weights, others):
        if len(column) > 1:
            facts = {"to_do": TO_DO[OVER]}
            yield Reason("stopped early", facts=facts), Step(OVER, typed, Figure(sum(column)))


def _spine(right: Sum) -> list[Step]:
    """The multiplications and divisions with which the working ends, the last first."""
    if isinstance(right, Step) and right.sign in (TIMES, OVER):
        return [right, *_spine(right.left)]
    return []


def _two_figures(typed: Sum, wanted: Sequence[float]) -> Repairs:
    """Two figures that have changed places."""
    if all(_among(each.value, wanted) for each in figures(typed)):
        for one, other in combinations(figures(typed), 2):
            facts = {"used": f"{digits(one.value)} and {digits(other.value)}"}
            yield Reason("figures swapped", facts=facts), changed(typed, {one: other, other: one})
