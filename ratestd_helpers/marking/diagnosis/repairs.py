"""Finding the one change that makes a learner's own sum right."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from os.path import commonprefix

from ..tolerance import has_the_digits_of, times_out
from ..verdicts import Reason
from ..working.tree import (
    MINUS,
    OVER,
    PLUS,
    POWER,
    RANK,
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
from .naming import LONGEST, Names, is_constant
from .needed_numbers import lacks_a_number, shows
from .worked import is_same, needed

MOST_FIGURES = 30  # beyond this, some change would give the key by chance
ROUNDING = 0.002  # a figure this near to one of the right working is that figure, rounded

Repairs = Iterator[tuple[Reason, Sum]]


def repair(
    typed: Sum, rights: Sequence[Sum], names: Names, gives_key: Callable[[float], bool]
) -> Reason | None:
    """The first change that makes the typed sum give the key. Those that assume least go first."""
    if len(figures(typed)) > MOST_FIGURES:
        return None
    wanted = needed(rights)
    entries = names.worked.tables
    has_strays = wanted and not all(_among(each.value, wanted) for each in figures(typed))
    for rule in (
        () if has_strays else brackets(typed, rights),
        _zeros(typed, wanted, entries),
        _misread(typed, wanted, entries),
        () if has_strays else _signs(typed, rights),
        _step_too_many(typed),
        _other_figure(typed, rights, names),
        _signs(typed, rights) if has_strays else (),
        *(_step_too_few(typed, right, names) for right in rights),
        _two_figures(typed, wanted),
        brackets(typed, rights),
    ):
        for reason, repaired in rule:
            if gives_key(repaired.value) and _is_a_right_working(repaired, rights, names):
                return reason
    return None


def _is_a_right_working(repaired: Sum, rights: Sequence[Sum], names: Names) -> bool:
    """Among hundreds of changes, one may come near the key by chance. Its numbers show that."""
    is_exact = any(math.isclose(repaired.value, each.value) for each in rights)
    if is_exact or not needed(rights):
        return True
    possible = names.worked.numbers(rights[0].value)
    is_known = all(
        is_constant(figure) or any(shows(figure, each) for each in possible)
        for figure in figures(repaired)
    )
    return is_known and not lacks_a_number(repaired, rights, names)


def _among(value: float, values: Sequence[float]) -> bool:
    return any(
        math.isclose(value, each, rel_tol=ROUNDING) or is_same(value, each) for each in values
    )


def _is_sound(figure: Figure, wanted: Sequence[float]) -> bool:
    """Whether the right working has this figure, or one that rounds to it."""
    places = len(digits(figure.value, "").partition(".")[2])
    return any(
        round(each, places) == figure.value and _among(each, [figure.value]) for each in wanted
    )


def brackets(typed: Sum, rights: Sequence[Sum]) -> Repairs:
    """Each way to add brackets that may have been meant, then the sum with none."""
    results = [step.value for right in rights for step in steps(right)]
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

    yield from _round_a_power(typed)
    for start, end in spans:
        # Brackets in a run of divisions only turn one over, unless they hold a result on the way.
        is_a_run = start and set(signs[start - 1 : end]) == {OVER}
        inside = from_a_line(operands[start : end + 1], signs[start:end])
        if not (is_a_run and results) or _among(inside.value, results):
            yield bracketed((start, end))
    for place in (n for n, sign in enumerate(signs) if sign == OVER and n):  # top and bottom both
        for end in range(place + 2, len(operands)):
            yield bracketed((0, place), (place + 1, end))
    # In a ÷ (b ÷ c), the brackets may be right and the second sign wrong.
    if any(step.bracketed for step in steps(typed)) and {s.sign for s in steps(typed)} != {OVER}:
        yield Reason("misplaced brackets"), from_a_line(*in_a_line(typed, keep_brackets=False))


def _round_a_power(typed: Sum) -> Repairs:
    """A power is done first, so 8^1/3 and 1/8^3 need brackets to mean what they seem to."""
    for step in (each for each in steps(typed) if each.sign in (TIMES, OVER)):
        left, right = step.left, step.right
        if isinstance(left, Step) and left.sign == POWER:
            inside = Step(step.sign, left.right, right)
            power = Step(POWER, left.left, inside)
        elif isinstance(right, Step) and right.sign == POWER:
            inside = Step(step.sign, left, right.left)
            power = Step(POWER, inside, right.right)
        else:
            continue
        reason = Reason("power without brackets", facts={"part": written(inside)})
        yield reason, changed(typed, {step: power})


def _zeros(typed: Sum, wanted: Sequence[float], entries: Entries) -> Repairs:
    strays = [each for each in figures(typed) if not _among(each.value, wanted)]
    tens = [each for each in strays if is_power_of_ten(each.value)]
    # A figure that a table prints was more likely taken on the wrong base than miscopied.
    for figure in sorted(strays, key=lambda each: entries.holds(each.value)):
        for power in (1, -1, 2, -2):
            value = figure.value * 10.0**power
            is_known = _among(value, wanted) or entries.holds(value)
            is_base = is_power_of_ten(figure.value) and not _divides(typed, figure)
            is_meant = is_base or entries.holds(figure.value)
            if is_base and _among(value, wanted) and _is_in_one_term(typed, figure):
                is_meant = False  # a base would multiply all the terms
            if (is_known or not wanted) and not is_meant:
                is_exact = any(math.isclose(value, each) for each in wanted)
                facts = {"used": digits(figure.value), "out": times_out(power, is_exact)}
                # Of two powers of ten, either may be the wrong one.
                is_placed = (wanted or is_known) and not (figure in tens and len(tens) > 1)
                name = "dropped zero" if is_placed else "power of ten in a sum"
                yield Reason(name, facts=facts), changed(typed, {figure: Figure(value)})


def _is_in_one_term(typed: Sum, figure: Figure) -> bool:
    added = {each for step in steps(typed) if step.sign == PLUS for each in figures(step)}
    return {each for each in added if each.value == figure.value} == {figure}


def _misread(typed: Sum, wanted: Sequence[float], entries: Entries) -> Repairs:
    for shift, pairs, repaired in entries.shifted(typed):
        if all(_among(old, wanted) for old, _ in pairs):
            continue  # those numbers are right, wherever else they may stand
        if not wanted or all(_among(each.value, wanted) for each in figures(repaired)):
            yield misread(shift, shift.old, [old for old, _ in pairs]), repaired


def _signs_in_use(rights: Sequence[Sum]) -> set[str]:
    """The signs that a right calculation may have. Any other would give the key by chance."""
    found = {step.sign for right in rights for step in steps(right)}
    has_a_fall = MINUS in found or any(each.value < 0 for r in rights for each in figures(r))
    if not found or has_a_fall:
        return set(DID)
    return found | {TIMES, OVER} if found & {TIMES, OVER} else found


def _signs(typed: Sum, rights: Sequence[Sum]) -> Repairs:
    in_use = _signs_in_use(rights)
    wanted = needed(rights)
    for step, repaired in reversed_steps(typed):
        yield reversal(step), repaired
    changes = list(other_signs(typed))
    smallest = min(abs(each.value) for each in figures(typed))
    operands, signs = in_a_line(typed, keep_brackets=True)
    named = [(step.sign, sign, repaired) for step, sign, repaired in changes]
    for place, old in enumerate(signs):  # another sign may bind more tightly
        for new in (each for each in DID if each != old):
            line = from_a_line(operands, [*signs[:place], new, *signs[place + 1 :]])
            named.append((old, new, line))
    for old, new, repaired in sorted(named, key=lambda change: change[:2]):
        # In a long calculation, a + for a × may give the key by chance. Its products show that.
        is_doubtful = wanted and RANK[old] > RANK[new] and len(figures(typed)) > LONGEST
        products = (each.value for each in steps(repaired) if each.sign == TIMES)
        # Adding next to nothing gives the key only because the step is one too many.
        if new in (PLUS, MINUS) and not wanted and smallest < ROUNDING * abs(repaired.value):
            continue
        if new in in_use and (not is_doubtful or all(_among(each, wanted) for each in products)):
            yield Reason("wrong operation", facts={"did": DID[old], "to_do": TO_DO[new]}), repaired


def _step_too_many(typed: Sum) -> Repairs:
    for step in steps(typed):
        if step.sign in DID:
            facts = {"step": f"{step.sign} {written(step.right)}"}
            yield Reason("extra step", facts=facts), changed(typed, {step: step.left})
    if isinstance(typed, Step) and typed.sign == TIMES and isinstance(typed.left, Figure):
        yield Reason("extra step", facts={"step": f"{written(typed.left)} {TIMES}"}), typed.right


def _divides(typed: Sum, part: Sum) -> bool:
    return any(step.sign == OVER and step.right is part for step in steps(typed))


def _other_figure(typed: Sum, rights: Sequence[Sum], names: Names) -> Repairs:
    wanted = needed(rights)
    pieces = {part.value: part for right in rights for part in parts(right) if part is not right}
    used = [each.value for each in parts(typed)]
    divisors = [step.right for step in steps(typed) if step.sign == OVER]
    strays = [each for each in figures(typed) if not _is_sound(each, wanted)]
    for part in dict.fromkeys([*strays, *divisors]):
        for value, piece in pieces.items():
            if value in used or (is_power_of_ten(value) and is_power_of_ten(part.value)):
                continue
            if part in divisors and _is_a_base(piece, rights):
                continue  # a base multiplies, so it gives the key here only by cancelling
            is_needed = part not in divisors and _among(part.value, wanted)
            if is_needed and not math.isclose(part.value, value, rel_tol=0.1):
                continue  # it is a right number, rounded, so no other belongs in its place
            if part.value * value < 0 and not math.isclose(-part.value, value, rel_tol=0.1):
                continue  # another sign and another size would fit only by chance
            repaired = changed(typed, {part: Figure(value)})
            if any(math.isclose(repaired.value, right.value, rel_tol=0.02) for right in rights):
                yield _stray(part, piece, _divides(typed, part), names), repaired


def _is_a_base(piece: Sum, rights: Sequence[Sum]) -> bool:
    divisors = [step.right.value for r in rights for step in steps(r) if step.sign == OVER]
    return is_power_of_ten(piece.value) and piece.value not in divisors


def _stray(part: Sum, right: Sum, divides: bool, names: Names) -> Reason:
    value = right.value
    used = written(part)
    places = len(used.partition(".")[2])
    if isinstance(part, Figure) and math.isclose(round(value, places), part.value):
        name = "rounded on the way"
    elif (
        part.value * value > 0
        and not names.in_a_table(part.value)
        and _is_miscopied(used, digits(round(value, places)))
    ):
        name = "miscopied figure"
    elif isinstance(part, Step) and has_the_digits_of(part.value, [value]):
        return Reason("zero dropped in a term", facts={"part": used})
    else:
        return names.wrong_place("wrong divisor" if divides else "wrong figure", part, right)
    return Reason(name, facts={"used": used})


def _is_miscopied(used: str, meant: str) -> bool:
    """One digit wrong, missing or out of place, in a figure too long for that to be chance."""
    used = used.replace(",", "")
    meant = meant.replace(",", "")
    if len(meant) <= 4 or len(meant.strip("-0.")) < 3 or used == meant:
        return False
    # From the first place where they differ, one change has to make them the same.
    start = len(commonprefix([used, meant]))
    used = used[start:]
    meant = meant[start:]
    is_replaced = used[1:] == meant[1:]
    is_added_or_dropped = used[1:] == meant or used == meant[1:]
    is_exchanged = used[:2] == meant[:2][::-1] and used[2:] == meant[2:]
    return is_replaced or is_added_or_dropped or is_exchanged


def _step_too_few(typed: Sum, right: Sum, names: Names) -> Repairs:
    def stopped(sign: str, by: Sum) -> Reason:
        return Reason("stopped early", facts={"to_do": f"{TO_DO[sign]} by {names.wanted(by)}"})

    used = [each.value for each in parts(typed)]
    onward = [step for step in steps(right) if step.sign in (TIMES, OVER)]
    for step in onward:
        if step in _last_steps(right) and not _among(step.right.value, used):
            yield stopped(step.sign, step.right), Step(step.sign, typed, step.right)
    for start in range(len(last_steps := _last_steps(right))):
        rest = changed(right, {last_steps[start].left: typed})
        to_do = [f"{TO_DO[s.sign]} by {names.wanted(s.right)}" for s in last_steps[start::-1]]
        yield Reason("stopped early", facts={"to_do": ", then ".join(to_do)}), rest
    terms = [side for step in steps(right) if step.sign == PLUS for side in (step.left, step.right)]
    sums = [typed, *(part for part in parts(typed) if part is not typed)]
    for term in (each for each in terms if each.value):
        for part in sums:
            is_a_total = part is typed or (isinstance(part, Step) and part.sign == PLUS)
            if is_a_total and not shows(typed, term.value) and not _has_a_total(typed, term, right):
                more = f"It is {words}." if (words := names.known(term.value)) else ""
                reason = Reason("term left out", facts={"more": more})
                yield reason, changed(typed, {part: Step(PLUS, part, term)})
    for part, *totals in weighted_sums(typed):  # never divided by its weights
        for total in totals if part is typed else ():
            facts = {"to_do": "divide by the total of the weights"}
            yield Reason("stopped early", facts=facts), Step(OVER, typed, Figure(total))


def _has_a_total(typed: Sum, term: Sum, right: Sum) -> bool:
    """Whether the typed sum has, on any base, a total that holds this term already."""
    totals = (step for step in steps(right) if step.sign == PLUS and term in parts(step))
    return any(has_the_digits_of(part.value, [t.value]) for t in totals for part in parts(typed))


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
