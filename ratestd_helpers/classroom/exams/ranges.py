"""The judge's verdicts on a number, as ranges of which the first that fits counts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import product

from ...marking import Branching, Number, Paper, Rate, Ratio, Status, Verdict, wording
from ...marking.formulas import result_of
from ...marking.numbers import LARGEST_BASE
from ...marking.plain import working
from ...marking.reading import Typed
from ...marking.tolerance import POINT_MOVES, agrees
from ...marking.wrong_numbers import MISTAKE_SLACK, NEAR

_FINE = 4  # the decimals, past those asked for, to which a range's middle is given


@dataclass(frozen=True)
class Range:
    """The numbers within `tolerance` of `middle`, the share that they earn, and what is said."""

    middle: Decimal
    tolerance: Decimal
    share: float = 1.0
    words: str = ""

    def holds(self, other: "Range") -> bool:
        return abs(other.middle - self.middle) + other.tolerance <= self.tolerance


def branches(paper: Paper, name: str) -> list[Number]:
    """An answer's keys. Where it depends on a choice of the student's, there is one for each."""
    kind = paper.kinds[name]
    picks = [{kind.pick: each} for each in kind.branches] if isinstance(kind, Branching) else [{}]
    found = [paper.key_for(name, pick) for pick in picks]
    numbers = [each for each in found if isinstance(each, Number) and math.isfinite(each.key)]
    return numbers if len(numbers) == len(found) else []


def of_answer(paper: Paper, name: str) -> list[Range]:
    """The ranges of a numeric answer. The right ones come first, so that none is hidden."""
    asked = branches(paper, name)
    right = [each for number in asked for each in _right(number)]
    if len(asked) == 1:
        right += _after_rounding(paper, name, asked[0])
    on_other_bases = [each for number in asked for each in _on_other_bases(number)]
    on_other_bases.sort(key=lambda each: -each.share)
    wrong = [each for number in asked for each in (*_mistaken(number), *_unfinished(number))]
    kept: list[Range] = []
    for each in (*right, *on_other_bases, *wrong):
        if not any(earlier.holds(each) for earlier in kept):
            kept.append(each)
    return kept


def _step(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def _rounded(value: float, places: int) -> Decimal:
    return Decimal(f"{round(value, places):.{max(places, 0)}f}")


def _ways_to_type(target: float, places: int) -> list[Range]:
    """What may pass for the target: a long number close to it, or a short one on either side.

    One range round them all would also take in numbers that the judge refuses.
    """
    middle = _rounded(target, places + _FINE)
    close = Range(middle, _step(places + 1) / 2)
    short = [
        Range((middle / step).to_integral_value(way) * step, Decimal(0))
        for step in (_step(places), _step(places + 1))
        for way in (ROUND_FLOOR, ROUND_CEILING)
    ]
    return [close, *(each for each in short if not close.holds(each))]


def _judged(asked: Number, value: Decimal) -> Verdict:
    return asked.judge(working(f"{value:f}"))


def _passing(asked: Number, target: float) -> list[Range]:
    """The ways to type this target that the judge's tolerance takes."""
    ways = _ways_to_type(target, asked.places)
    return [each for each in ways if agrees(Typed(each.middle), target, asked.places)]


def _routes(asked: Number) -> list[Range]:
    targets = dict.fromkeys(filter(math.isfinite, (asked.key, *asked.also)))
    return [each for target in targets for each in _passing(asked, target)]


def _moved(each: Range, power: int, share: float = 1.0, words: str = "") -> Range:
    return Range(each.middle.scaleb(power), each.tolerance.scaleb(power), share, words)


def _right(asked: Number) -> list[Range]:
    # Moodle shows the first as the correct answer, so it is the key as `ratestd key` prints it.
    shown = Range(_rounded(asked.key, asked.places + 2), _step(asked.places + 2) * 4)
    routes = _routes(asked)
    times_100 = [_moved(each, 2) for each in routes] if isinstance(asked, Ratio) else []
    passing = [each for each in times_100 if _judged(asked, each.middle).status is Status.RIGHT]
    return [shown, *routes, *passing]


def _after_rounding(paper: Paper, name: str, asked: Number) -> Iterator[Range]:
    """What follows from earlier answers that are right, but rounded as their questions allow."""
    if not asked.follows:
        return
    earlier = [paper.kinds.get(each) for each in asked.follows.names]
    numbers = [each for each in earlier if isinstance(each, Number)]
    if len(numbers) < len(earlier):
        return
    typed = [[round(each.key, each.places + more) for more in (0, 1, 2)] for each in numbers]
    routes = _routes(asked)
    # Someone who adds up a long column has rounded all of it alike.
    for values in product(*typed) if len(typed) <= 2 else zip(*typed, strict=True):
        result = result_of(asked.follows.step, list(values))
        if not isinstance(result, int | float) or not math.isfinite(result):
            continue
        before = dict(zip(asked.follows.names, values, strict=True))
        for each in _passing(asked, result):
            if any(route.holds(each) for route in routes):
                continue
            verdict = paper.judge(name, {**before, name: working(f"{each.middle:f}")})
            # Without the earlier answers, this cannot be told from a mistake with the same result.
            if verdict.status is Status.RIGHT and not _is_listed(asked, each):
                yield each


def _is_listed(asked: Number, typed: Range) -> bool:
    results = [v for each in asked.mistakes if not each.may_pass for v in each.finite_values]
    return any(agrees(Typed(typed.middle), result, asked.places) for result in results)


def _on_other_bases(asked: Number) -> Iterator[Range]:
    if not isinstance(asked, Rate):
        return
    powers = [each for each in POINT_MOVES if 1 <= asked.per * 10.0**each <= LARGEST_BASE]
    for power, each in product(powers, _routes(asked)):
        verdict = _judged(asked, each.middle.scaleb(power))
        if verdict.has_reason("wrong base"):
            yield _moved(each, power, verdict.share, _said(verdict))


def _said(verdict: Verdict) -> str:
    return _joined([wording.explain(reason) for reason in verdict.reasons])


def _joined(messages: Sequence[str]) -> str:
    first, *others = dict.fromkeys(messages)
    return f"{wording.EITHER} {' Or: '.join([first, *others])}" if others else first


def _mistaken(asked: Number) -> list[Range]:
    """A range for each result of a listed mistake. Where two meet, both are named."""
    found = []
    for mistake in asked.mistakes:
        for result in mistake.finite_values if "Python" not in mistake.message else ():
            is_near = abs(result - asked.key) < NEAR * abs(asked.key)
            rounding = min(10.0**-asked.places, abs(result)) / 2
            tolerance = max(rounding, 0 if is_near else MISTAKE_SLACK * abs(result))
            places = asked.places + _FINE
            width = _rounded(tolerance, places) + _step(places)
            found.append(Range(_rounded(result, places), width, 0, mistake.message))

    def meeting(one: Range) -> list[str]:
        met = [e for e in found if abs(e.middle - one.middle) <= e.tolerance + one.tolerance]
        return [each.words for each in (one, *met)]

    return [replace(each, words=_joined(meeting(each))) for each in found]


def _unfinished(asked: Number) -> Iterator[Range]:
    """The key with too few decimals, or without its minus sign."""
    tried = [Range(_rounded(asked.key, places), Decimal(0)) for places in range(asked.places)]
    tried += _passing(asked, -asked.key) if asked.key < 0 else []
    for each in tried:
        verdict = _judged(asked, each.middle)
        if verdict.has_reason("rounded too far") or verdict.has_reason("minus sign left off"):
            yield replace(each, share=0, words=_said(verdict))
