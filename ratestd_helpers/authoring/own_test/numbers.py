"""A version's own counts, drawn near the real ones.

Students' marks rest on these, so nothing here may ever change what a version gives. That is why it
has its own list of wrong methods, and uses only arithmetic that is the same on every machine.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import fsum

from ..versions import Draws
from .plan import POOLED, Counts, OwnTest

_TRIES = 1500
_SPREAD = 15  # per cent. It widens as tries fail, for a table on which the methods nearly agree.
_WIDEST = 45
_APART = 0.03  # how far a wrong method's result must lie from the key, as a share of it
_RATIOS_APART = 0.02  # and for a ratio, which is asked for to two decimals, this far at least
_CLEAR = 0.07  # how far apart two rates are if one is clearly the higher


@dataclass(frozen=True)
class Drawn:
    """One version's counts. `people` and `events` have a row for each group."""

    people: Sequence[Counts]
    events: Sequence[Counts]
    standard: Counts

    def rates(self, group: int) -> list[float]:
        pairs = zip(self.events[group], self.people[group], strict=True)
        return [count / size for count, size in pairs]


def drawn(test: OwnTest, version: str) -> Drawn:
    """The first draw on which no wrong method comes near a key, or else the one with fewest."""
    draws = Draws(test.unit, version)
    tried = []
    for number in range(_TRIES):
        counts = _near(test, draws, min(_SPREAD + number // 20, _WIDEST))
        if not (clashes := sum(_clashes(counts))):
            return counts
        tried.append((clashes, number, counts))
    return min(tried)[2]


def _near(test: OwnTest, draws: Draws, spread: int) -> Drawn:
    """Each band's people and rate, moved by chance. A group's rates also move together."""
    people, events = [], []
    for real_people, real_events in zip(test.people, test.events, strict=True):
        level = draws.between(100 - _SPREAD, 100 + _SPREAD)
        sizes, counts = [], []
        for size, count in zip(real_people, real_events, strict=True):
            spans = [(90 - spread, 110 + spread), (100 - spread, 100 + spread), (-1, 1)]
            growth, risk, chance = draws.each_between(spans)
            sizes.append(max(size * growth // 100, 1))
            # With no event in a band, every method would give the same there.
            moved = max((count * growth * risk * level + 500_000) // 1_000_000 + chance, 1)
            counts.append(min(moved, sizes[-1]) if count <= size else moved)
        people.append(tuple(sizes))
        events.append(tuple(counts))
    if not isinstance(test.standard, str):
        return Drawn(people, events, test.standard)
    own = _pooled(people) if test.standard == POOLED else people[test.groups.index(test.standard)]
    return Drawn(people, events, own)


def _pooled(people: Sequence[Counts]) -> Counts:
    return tuple(map(sum, zip(*people, strict=True)))


def _mean(figures: Sequence[float], weights: Sequence[int]) -> float:
    return fsum(a * b for a, b in zip(figures, weights, strict=True)) / sum(weights)


def _near_the_key(key: float, wrong: Sequence[float], least: float = 0) -> Iterator[bool]:
    return (abs(each - key) < max(_APART * key, least) for each in wrong)


def _others(right: Counts, *wrong: Counts) -> list[Counts]:
    """The wrong weights. Any that are the right ones in proportion are no mistake."""
    return [
        each for each in wrong if [n * sum(right) for n in each] != [n * sum(each) for n in right]
    ]


def _clashes(counts: Drawn) -> Iterator[bool]:
    """For each wrong method, whether its result is near the key."""
    standard = counts.standard
    level = (1,) * len(standard)
    rates = [counts.rates(0), counts.rates(1)]
    crude = [_mean(rates[n], counts.people[n]) for n in (0, 1)]
    adjusted = [_mean(rates[n], standard) for n in (0, 1)]
    for own, other in [(0, 1), (1, 0)]:
        sizes = counts.people[own]
        wrong = [_mean(rates[own], each) for each in _others(sizes, level, sizes[::-1])]
        yield from _near_the_key(crude[own], [*wrong, crude[other]])
        weights = _others(standard, *counts.people, _pooled(counts.people), level, standard[::-1])
        yield from _near_the_key(adjusted[own], [_mean(rates[own], each) for each in weights])
        for row, rate in enumerate(rates[own]):
            yield from _near_the_key(rate, [rates[other][row], crude[own]])
            if sizes != standard:
                yield from _near_the_key(standard[row], [sizes[row]])
    oldest = [sizes[-1] / sum(sizes) for sizes in counts.people]
    yield from _near_the_key(oldest[0], oldest[1:])

    by_band = [one / other for one, other in zip(*rates, strict=True)]
    ratio = adjusted[0] / adjusted[1]
    wrong = [crude[0] / crude[1], _mean(by_band, level), _mean(by_band, standard)]
    yield from _near_the_key(ratio, wrong, _RATIOS_APART)
    expected = _mean(rates[1], counts.people[0])
    weights = _others(counts.people[0], level)
    yield from _near_the_key(expected, [_mean(rates[1], each) for each in weights])
    smr = crude[0] / expected
    yield from _near_the_key(smr, [crude[0] / crude[1], _mean(by_band, level)], _RATIOS_APART)
    yield abs(ratio - 1) < _CLEAR
    yield abs(smr - 1) < _CLEAR
