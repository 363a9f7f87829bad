"""What is certainly true of a calculation that no one change corrects."""

import math
from collections.abc import Iterator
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
from .needed_numbers import is_like, missing_parts
from .repairs import MOST_FIGURES, brackets
from .worked import SCALES, is_same, needed

MOST_SWAPS = 2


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
                (s, each) for s, each in wanted if s == side and is_like(part.value, each.value)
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
            meant = (swaps, _rescaled(swaps, names))
            results = [changed(whole, each).value * scale for each in meant]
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


def _rescaled(swaps: dict[Sum, Sum], names: Names) -> dict[Sum, Sum]:
    """The right numbers, with each rate on the base that the typed one seems to be on."""

    def nearest(typed: float, right: float) -> float:
        if not typed or not right or "rate" not in names.known(right):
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
    missing = min((missing_parts(right, shown, totals, names) for right in rights), key=len)
    belong = [each for each in used if any(is_same(abs(each), abs(right)) for right in wanted)]
    possible = names.worked.numbers(key)
    strays = [
        each
        for each in used
        if not any(is_like(abs(each), abs(right)) for right in possible)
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
