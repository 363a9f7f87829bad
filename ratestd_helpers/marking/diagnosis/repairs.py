"""Finding the one change that makes a learner's own sum right."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from os.path import commonprefix

from ...errors import listed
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
    weighted_sums,
)
from .entries import Entries
from .worked import needed

MOST_FIGURES = 30  # beyond this, some change would give the key by chance
ROUNDING = 0.002  # a figure this near to one of the right working is that figure, rounded

Repairs = Iterator[tuple[Reason, Sum]]


def repair(
    typed: Sum, rights: Sequence[Sum], entries: Entries, gives_key: Callable[[float], bool]
) -> Reason | None:
    """The first change that makes the typed sum give the key. Those that assume least go first."""
    if len(figures(typed)) > MOST_FIGURES:
        return None
    wanted = needed(rights)
    has_strays = wanted and not all(_among(each.value, wanted) for each in figures(typed))
    for rule in (
        () if has_strays else _brackets(typed),
        _zeros(typed, wanted, entries),
        _misread(typed, wanted, entries),
        _signs(typed),
        _step_too_many(typed),
        _other_figure(typed, wanted),
        *(_step_too_few(typed, right) for right in rights),
        _two_figures(typed, wanted),
        _brackets(typed),
    ):
        for reason, repaired in rule:
            if gives_key(repaired.value):
                return reason
    return None


def comparison(typed: Sum, rights: Sequence[Sum], entries: Entries) -> Reason | None:
    """Where no one change mends a sum, say how its figures differ from those that are needed."""
    wanted = [each for each in needed(rights) if each]
    used = [each.value for each in figures(typed) if each.value and not is_power_of_ten(each.value)]
    if not wanted or not used:
        return None

    def fits(value: float, values: Sequence[float]) -> bool:
        scaled = (value * 10.0**power for power in (0, 2, -2, 3, -3, 5, -5))
        return any(math.isclose(a, b, rel_tol=0.006) for a in scaled for b in values)

    wanted += entries.behind(wanted)
    if strays := list(dict.fromkeys(each for each in used if not fits(each, wanted))):
        return Reason("figures not needed", facts={"used": listed(map(digits, strays), most=3)})

    def is_covered(part: Sum) -> bool:
        if not part.value or is_power_of_ten(part.value) or fits(part.value, used):
            return True
        return isinstance(part, Step) and is_covered(part.left) and is_covered(part.right)

    return Reason("figures miscombined" if any(map(is_covered, rights)) else "figure missing")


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
        line = list(operands)
        between = list(signs)
        insides = []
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
        for power in (1, -1, 2, -2):
            value = figure.value * 10.0**power
            is_known = _among(value, wanted) or entries.holds(value)
            is_base = is_power_of_ten(figure.value) and not _divides(typed, figure)
            if (is_known or not wanted) and not is_base and not entries.holds(figure.value):
                facts = {"used": digits(figure.value)}
                name = "dropped zero" if wanted or is_known else "power of ten in a sum"
                yield Reason(name, facts=facts), changed(typed, {figure: Figure(value)})


def _misread(typed: Sum, wanted: Sequence[float], entries: Entries) -> Repairs:
    for shift, pairs, repaired in entries.shifted(typed):
        if not wanted or all(_among(each.value, wanted) for each in figures(repaired)):
            yield misread(shift, shift.old, [old for old, _ in pairs]), repaired


def _signs(typed: Sum) -> Repairs:
    for step, repaired in reversed_steps(typed):
        yield reversal(step), repaired
    changes = list(other_signs(typed))
    operands, signs = in_a_line(typed, keep_brackets=True)
    named = [(step.sign, sign, repaired) for step, sign, repaired in changes]
    for place, old in enumerate(signs):  # another sign may bind more tightly
        for new in (each for each in DID if each != old):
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
    used = written(part)
    places = len(used.partition(".")[2])
    if isinstance(part, Figure) and math.isclose(round(value, places), part.value):
        name = "rounded on the way"
    elif _is_miscopied(used, digits(round(value, places))):
        name = "miscopied figure"
    else:
        name = "wrong divisor" if divides else "wrong figure"
    return Reason(name, facts={"used": used})


def _is_miscopied(used: str, meant: str) -> bool:
    """One digit wrong, missing or out of place, in a figure too long for that to be chance."""
    used = used.replace(",", "")
    meant = meant.replace(",", "")
    if len(meant) <= 4 or used == meant:
        return False
    # From the first place where they differ, one change has to make them the same.
    start = len(commonprefix([used, meant]))
    used = used[start:]
    meant = meant[start:]
    is_replaced = used[1:] == meant[1:]
    is_added_or_dropped = used[1:] == meant or used == meant[1:]
    is_exchanged = used[:2] == meant[:2][::-1] and used[2:] == meant[2:]
    return is_replaced or is_added_or_dropped or is_exchanged


def _step_too_few(typed: Sum, right: Sum) -> Repairs:
    used = [each.value for each in parts(typed)]
    onward = [step for step in steps(right) if step.sign in (TIMES, OVER)]
    for step in onward:
        if step in _last_steps(right) and not _among(step.right.value, used):
            facts = {"to_do": TO_DO[step.sign]}
            yield Reason("stopped early", facts=facts), Step(step.sign, typed, step.right)
    for start in range(len(last_steps := _last_steps(right))):
        rest = changed(right, {last_steps[start].left: typed})
        yield Reason("stopped early", facts={"to_do": TO_DO[last_steps[start].sign]}), rest
    terms = [side for step in steps(right) if step.sign == PLUS for side in (step.left, step.right)]
    sums = [typed, *(part for part in parts(typed) if part is not typed)]
    for term in (each for each in terms if each.value):
        for part in sums:
            if part is typed or (isinstance(part, Step) and part.sign == PLUS):
                yield Reason("term left out"), changed(typed, {part: Step(PLUS, part, term)})
    for part, *totals in weighted_sums(typed):  # never divided by its weights
        for total in totals if part is typed else ():
            facts = {"to_do": TO_DO[OVER]}
            yield Reason("stopped early", facts=facts), Step(OVER, typed, Figure(total))


def _last_steps(right: Sum) -> list[Step]:
    """The multiplications and divisions with which the working ends, the last first."""
    if isinstance(right, Step) and right.sign in (TIMES, OVER):
        return [right, *_last_steps(right.left)]
    return []


def _two_figures(typed: Sum, wanted: Sequence[float]) -> Repairs:
    """Two figures that have changed places."""
    if all(_among(each.value, wanted) for each in figures(typed)):
        for one, other in combinations(figures(typed), 2):
            facts = {"used": f"{digits(one.value)} and {digits(other.value)}"}
            yield Reason("figures swapped", facts=facts), changed(typed, {one: other, other: one})
