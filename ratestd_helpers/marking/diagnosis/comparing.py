"""What is certainly true of a calculation that no one change corrects."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from ..tolerance import UNROUNDED, has_the_digits_of
from ..verdicts import Reason
from ..working.tree import (
    MINUS,
    OVER,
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
)
from .changes import reversal, reversed_steps
from .naming import LONGEST, Names, is_constant
from .repairs import MOST_FIGURES, brackets
from .worked import ROUNDING, SCALES, is_same, needed

MOST_SWAPS = 2


def _is_like(value: float, right: float) -> bool:
    """Whether the typed value is the right one, perhaps rounded or on another base."""
    return any(is_same(value, right * scale) for scale in SCALES)


def shows(typed: Sum, number: float) -> bool:
    """Whether a calculation has this number, typed or as a result on the way. Any has 0 and 1."""
    sizes = [abs(part.value) for part in parts(typed)]
    return number in (0, 1) or any(
        is_same(size, wanted) or math.isclose(size, wanted, rel_tol=ROUNDING)
        for wanted in (abs(number) * scale for scale in SCALES)
        for size in sizes
    )


def _members(part: Sum, rank: int, side: int = 1) -> Iterator[tuple[int, Sum]]:
    """The terms or the factors of a step. The side is -1 for one that is taken away or divides."""
    if isinstance(part, Step) and RANK[part.sign] == rank:
        yield from _members(part.left, rank, side)
        yield from _members(part.right, rank, -side if part.sign in (MINUS, OVER, POWER) else side)
    elif rank != RANK[TIMES] or not (isinstance(part, Figure) and is_power_of_ten(part.value)):
        yield side, part


@dataclass
class _Overlay:
    """A typed calculation laid over a right one, place by place."""

    swaps: dict[Sum, Sum] = field(default_factory=dict)  # what was typed, and what belongs there
    agreeing: int = 0

    def lay(self, typed: Sum, right: Sum) -> None:
        if isinstance(typed, Step) and isinstance(right, Step):
            rank = RANK[right.sign]
            own, wanted = list(_members(typed, rank)), list(_members(right, rank))
            if RANK[typed.sign] == rank and sorted(s for s, _ in own) == sorted(
                s for s, _ in wanted
            ):
                self._lay_members(own, wanted)
                return
        self.swaps[typed] = right

    def _lay_members(self, own: list[tuple[int, Sum]], wanted: list[tuple[int, Sum]]) -> None:
        unlike = []
        for side, part in own:
            like = [
                (s, each) for s, each in wanted if s == side and _is_like(part.value, each.value)
            ]
            if like:
                wanted.remove(like[0])
                self.agreeing += sum(not is_constant(each) for each in figures(part))
            else:
                unlike.append((side, part))
        for side, part in unlike:
            place = next(each for each in wanted if each[0] == side)
            wanted.remove(place)
            self.lay(part, place[1])


def wrong_places(typed: Sum, scale: float, key: float, names: Names) -> list[Reason]:
    """Where the steps are the right ones, the one or two places that hold a wrong number.

    The steps may first need one repair. `scale` puts the result on the question's base.
    """
    if len(figures(typed)) > MOST_FIGURES:
        return []
    rights = sorted(names.worked.leading_to(key), key=lambda each: len(figures(each)))
    repairs = [(reversal(step), whole) for step, whole in reversed_steps(typed)]
    repairs += brackets(typed, rights) if len(figures(typed)) <= 2 * LONGEST else []
    for first, whole in [(None, typed), *repairs]:
        found = []
        for right in rights:
            overlay = _Overlay()
            overlay.lay(whole, right)
            swaps = overlay.swaps
            is_short = all(len(figures(each)) <= 2 for each in swaps)
            mistakes = len(swaps) + bool(first)
            if is_short and 0 < mistakes <= min(MOST_SWAPS, overlay.agreeing):
                found.append(swaps)
        for swaps in sorted(found, key=len):
            results = [changed(whole, each).value * scale for each in (swaps, _rescaled(swaps))]
            if not has_the_digits_of(results[0], [key]):
                continue
            reasons = [first] if first else []
            reasons += [
                names.wrong_place("wrong figure", part, right) for part, right in swaps.items()
            ]
            if not any(math.isclose(each, key, rel_tol=3 * UNROUNDED) for each in results):
                reasons.append(Reason("power of ten too"))
            return reasons
    return []


def _rescaled(swaps: dict[Sum, Sum]) -> dict[Sum, Sum]:
    """The right numbers, each on the base that the typed one seems to be on."""

    def nearest(typed: float, right: float) -> float:
        if not typed or not right:
            return right
        return min((right * s for s in SCALES), key=lambda each: abs(math.log(abs(each / typed))))

    return {part: Figure(nearest(part.value, right.value)) for part, right in swaps.items()}


def comparison(typed: Sum, key: float, names: Names) -> Reason | None:
    """Which needed numbers do not show, and which typed one is in doubt."""
    rights = names.worked.leading_to(key)
    wanted = [each for each in needed(rights) if each]
    used = list(dict.fromkeys(each.value for each in figures(typed) if not is_constant(each)))
    if not wanted or not used:
        return None
    # A total may have been typed as its two rows, in different places.
    shown = [part.value for part in parts(typed)]
    totals = [one + other for one, other in combinations(used[:MOST_FIGURES], 2)]
    missing = min((_missing(right, shown, totals, names) for right in rights), key=len)
    belong = [each for each in used if any(is_same(abs(each), abs(right)) for right in wanted)]
    possible = names.worked.numbers(key)
    strays = [
        each
        for each in used
        if not any(_is_like(abs(each), abs(right)) for right in possible)
        if not any(is_same(each + other, right) for other in used for right in wanted)
    ]
    said = []
    lacking = list(dict.fromkeys(map(names.wanted, missing)))
    if len(lacking) > LONGEST:
        lacking = [*lacking[:2], "some other numbers that are needed"]
    if lacking:
        said.append(f"Your calculation does not show {', or '.join(lacking)}.")
    if strays:
        place = names.of_typed(strays[0])
        said.append(
            f"Check where {digits(strays[0])} comes from{place and f': it is the same as {place}'}."
        )
    has_no_plan = (not missing or not belong) and not names.plan(key)
    first_step = names.step_not_taken(typed, key) if has_no_plan else ""
    name = (
        "figures not needed" if strays else "figure missing" if missing else "figures miscombined"
    )
    return Reason(name, facts={"more": " ".join(said), "first step": first_step})


def lacks_a_number(typed: Sum, rights: Sequence[Sum], names: Names) -> bool:
    """Whether every right working has a number that the typed one has in no form."""
    shown = [part.value for part in parts(typed)]
    return all(isinstance(each, Step) and _missing(each, shown, [], names) for each in rights)


def _missing(
    right: Sum, shown: Sequence[float], totals: Sequence[float], names: Names
) -> list[Sum]:
    """The parts of a right working that the typed one has in no form."""

    def of(part: Sum) -> list[Sum]:
        size = abs(part.value)
        if is_constant(part) or any(_is_like(abs(each), size) for each in shown):
            return []
        if any(math.isclose(each, size) for each in totals):
            return []
        if isinstance(part, Figure):
            behind = names.worked.tables.behind([size])
            has_counts = sum(any(is_same(each, n) for each in shown) for n in behind) > 1
            return [] if has_counts else [part]
        inner = [*of(part.left), *of(part.right)]
        is_all = {f for each in inner for f in figures(each)} >= {
            each for each in figures(part) if not is_constant(each)
        }
        return [part] if inner and is_all and names.known(part.value) else inner

    return [*of(right.left), *of(right.right)] if isinstance(right, Step) else of(right)
