"""Sliders and bars as plain data, and what dragging does. `explorer.ts` keeps the same rules."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NotRequired, TypedDict

from ..errors import RatestdError, listed
from .goals import Goal

MOST_SLIDERS = 2  # with a goal, since every position of theirs is tried


class Slider(TypedDict):
    """A slider that moves a share of the weight, with its exact start and its end in per cent."""

    label: str
    start: float
    most: int
    weights: list[tuple[str, float, float]]  # each stratum's, with the slider at 0% and at 100%
    years: NotRequired[list[int]]  # how wide each stratum is, if they are unequal bands of age


class Bar(TypedDict):
    """A bar whose length follows one slider."""

    name: str
    colour: str
    slider: int  # which one it follows
    rates: tuple[float, float]  # with that slider at 0% and at 100%


class DescribedGoal(TypedDict):
    """A goal. With neither `higher` nor `reaches`, it is to make the bars equal."""

    asks: str
    then: str
    within: float  # how near is near enough
    higher: NotRequired[str]
    reaches: NotRequired[tuple[str, float]]


class Explorer(TypedDict):
    """Sliders and their bars, from which the lesson view can draw them."""

    heading: str
    sliders: list[Slider]
    bars: list[Bar]
    isRanked: NotRequired[bool]  # whether to name the highest bar, as is usual
    places: NotRequired[int]  # the decimals that the bars show
    goal: NotRequired[DescribedGoal]


def position_of(share: float) -> int:
    """The whole per cent at which a slider's handle stands."""
    return math.floor(share + 0.5)


def share_at(explorer: Explorer, slider: int, position: int) -> float:
    """The share that a position stands for: an exact start takes the place of its whole per cent.

    So a slider can be dragged back to its own start, and to just where another one started.
    """
    starts = [each["start"] for each in (explorer["sliders"][slider], *explorer["sliders"])]
    return next((start for start in starts if position_of(start) == position), position)


def rate_at(bar: Bar, share: float) -> float:
    low, high = bar["rates"]
    return low + (high - low) * share / 100


def rates_at(explorer: Explorer, shares: Sequence[float]) -> dict[str, float]:
    return {bar["name"]: rate_at(bar, shares[bar["slider"]]) for bar in explorer["bars"]}


def longest(explorer: Explorer) -> float:
    most = explorer["sliders"][0]["most"]
    return max(rate_at(bar, end) for bar in explorer["bars"] for end in (0, most))


def is_reached(goal: DescribedGoal, rates: dict[str, float]) -> bool:
    if "higher" in goal:
        others = (rate for name, rate in rates.items() if name != goal["higher"])
        return rates[goal["higher"]] - max(others) > goal["within"]
    if "reaches" in goal:
        name, wanted = goal["reaches"]
        return abs(rates[name] - wanted) <= goal["within"]
    return max(rates.values()) - min(rates.values()) <= goal["within"]


def with_goal(explorer: Explorer, goal: Goal | None) -> Explorer:
    """The explorer with its goal, which must take some dragging and yet be within reach."""
    if goal is None:
        return explorer
    sliders = explorer["sliders"]
    if len(sliders) > MOST_SLIDERS:
        raise RatestdError(f"A goal may have at most {MOST_SLIDERS} sliders. Use fewer groups.")
    described = _described(explorer, goal)
    if is_reached(described, rates_at(explorer, [each["start"] for each in sliders])):
        raise RatestdError(f'The goal "{goal.asks}" is reached at the start. Set another.')
    stops = [
        [share_at(explorer, number, position) for position in range(each["most"] + 1)]
        for number, each in enumerate(sliders)
    ]
    if not any(is_reached(described, rates_at(explorer, shares)) for shares in product(*stops)):
        raise RatestdError(
            f'The goal "{goal.asks}" cannot be reached. Set another, or let the sliders go further.'
        )
    return {**explorer, "goal": described}


def _described(explorer: Explorer, goal: Goal) -> DescribedGoal:
    steps = {bar["name"]: rate_at(bar, 1) - rate_at(bar, 0) for bar in explorer["bars"]}
    named = goal.reaches[0] if goal.reaches else goal.higher
    if named is not None and named not in steps:
        raise RatestdError(f"No bar is called {named!r}. The bars are {listed(map(repr, steps))}.")
    if len(steps) < 2 and not goal.reaches:
        raise RatestdError("One bar cannot be compared with another. Give the goal reaches.")
    described = DescribedGoal(asks=goal.asks, then=goal.then, within=0)
    if goal.higher is not None:
        # A lead of one in the last decimal is sure to show in the bars' numbers.
        places = explorer.get("places", 2 if longest(explorer) < 300 else 0)
        return {**described, "higher": goal.higher, "within": 10.0**-places}
    if goal.reaches:
        name, wanted = goal.reaches
        return {**described, "reaches": (name, float(wanted)), "within": _half(steps[name])}
    if len(explorer["sliders"]) == 1:  # the bars move together, so a step is the gap's
        return {**described, "within": _half(max(steps.values()) - min(steps.values()))}
    return {**described, "within": max(map(_half, steps.values()))}


def _half(step: float) -> float:
    """Half a step, and a little more, so that a value midway between two stops is in reach."""
    return round(abs(step) / 2 + 1e-7, 8)
