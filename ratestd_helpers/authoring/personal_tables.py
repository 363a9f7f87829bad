"""The invented tables and the periods that the tests' personal versions are made of.

Students' grades rest on these, so nothing here may ever change what a version gives. That is why it
uses exact fractions, and its own list of wrong methods in place of the keys', which may grow.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import pandas as pd

from .versions import Draws

__all__ = ["DANISH_PERIODS", "communities", "mothers"]

AGES = ["Young", "Medium", "Old"]
ORDERS = ["1", "2", "3", "4", "5+"]
CLEAR = Fraction(11, 10)  # one rate is clearly the higher from this ratio on
LEVEL = Fraction(102, 100)  # and two are level up to this


@dataclass(frozen=True)
class _People:
    sizes: Sequence[int]
    rates: Sequence[int | Fraction]  # on the question's base

    def on(self, sizes: Sequence[int]) -> Fraction:
        return Fraction(
            sum(n * rate for n, rate in zip(sizes, self.rates, strict=True)), sum(sizes)
        )

    @cached_property
    def crude(self) -> Fraction:
        return self.on(self.sizes)


def _nearest(top: int, bottom: int) -> int:
    """As round(Fraction(top, bottom)), which sends halves to the even number, and is far slower."""
    whole, rest = divmod(top, bottom)
    return whole + (2 * rest + whole % 2 > bottom)


def _table(strata: str, labels: list[str], per: int, named: dict[str, _People]) -> pd.DataFrame:
    rows = [
        (name, label, size, float(Fraction(rate) / per))
        for name, people in named.items()
        for label, size, rate in zip(labels, people.sizes, people.rates, strict=True)
    ]
    return pd.DataFrame(rows, columns=["population", strata, "at_risk", "rate"])


def _apart(right: Fraction, wrong: Sequence[Fraction], least: Fraction, per_cent: int) -> bool:
    margin = max(least, right * per_cent / 100)
    low, high = right - margin, right + margin
    return not any(low < value < high for value in wrong)


def _methods_differ(own: _People, other: _People, standard: _People, per: int) -> bool:
    """Whether every wrong method is well clear, in the rate and in each cell of the worksheet."""
    right, size = own.on(standard.sizes), sum(standard.sizes)
    both = [a + b for a, b in zip(own.sizes, other.sizes, strict=True)]
    wrong = [
        *(own.crude, other.on(standard.sizes), own.on(other.sizes), own.on([1] * len(both))),
        *(own.on(standard.sizes[::-1]), standard.crude, standard.on(own.sizes)),
        own.crude / standard.on(own.sizes) * standard.crude,
        *[own.on(both)] * (both != standard.sizes),
    ]
    if not _apart(right, wrong, Fraction(2) if right >= 19 else Fraction(1, 5), 3):
        return False
    for row, count in enumerate(standard.sizes):
        rate, cell = own.rates[row], Fraction(count, per)
        wrong = [other.rates[row] * cell, own.crude * cell, standard.rates[row] * cell]
        wrong += [Fraction(rate * own.sizes[row], per), Fraction(rate * size, per)]
        if not _apart(rate * cell, wrong, Fraction(3, 2), 1):
            return False
    return True


def _ratio(one: Fraction, other: Fraction) -> Fraction:
    return max(one, other) / min(one, other)


def communities(draws: Draws) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Invent two communities of one size, of which one is worse at every age, and age confounds.

    Parameters
    ----------
    draws : Draws
        The source of the version's numbers.

    Returns
    -------
    (pandas.DataFrame, pandas.DataFrame)
        The communities, and the two pooled. Both have `population`, `age`, `at_risk` and `rate`.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> table, pooled = authoring.personal_tables.communities(authoring.Draws("quiz", "ada"))
    >>> pooled["at_risk"].tolist()
    [12000, 5000, 5000]
    """
    worse_first, reversed_by_age = draws.between(0, 1), draws.between(0, 4) < 3
    while True:
        low = [draws.between(1, 3), draws.between(4, 8), draws.between(11, 22)]
        high = [rate + draws.between(1, most) for rate, most in zip(low, (3, 4, 6), strict=True)]
        thousands = draws.between(9, 18)
        sizes = [[draws.between(1, 9), draws.between(2, 7)] for _ in range(2)]
        sizes = [[1000 * n for n in (*each, thousands - sum(each))] for each in sizes]
        if min(each[-1] for each in sizes) < 1000:
            continue
        worse, better = _People(sizes[0], high), _People(sizes[1], low)
        pool = [a + b for a, b in zip(*sizes, strict=True)]
        deaths = [sizes[0][n] * high[n] + sizes[1][n] * low[n] for n in range(3)]
        rates = [
            Fraction(round(Fraction(10 * d, n)), 10) for d, n in zip(deaths, pool, strict=True)
        ]
        pooled = _People(pool, rates)
        adjusted, crude = worse.on(pool) / better.on(pool), worse.crude / better.crude
        confounded = 1 / crude >= CLEAR if reversed_by_age else crude >= adjusted * 5 / 4
        if confounded and adjusted >= CLEAR and worse.on(pool) < 19:
            pairs = [(worse, better), (better, worse)]
            if all(_methods_differ(one, other, pooled, 1000) for one, other in pairs):
                break
    a, b = (worse, better) if worse_first else (better, worse)
    return (
        _table("age", AGES, 1000, {"Community A": a, "Community B": b}),
        _table("age", AGES, 1000, {"Standard (pooled)": pooled}),
    )


# What adjusting does to the gap, whether the younger mothers come out higher, and crossing.
_STORIES = [
    ("opens", True, True),
    ("opens", True, False),
    ("turns", True, True),
    ("shrinks", False, True),
    ("shrinks", False, False),
]


def mothers(draws: Draws) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Invent two groups of mothers, of which the younger have few births at the high orders.

    Parameters
    ----------
    draws : Draws
        The source of the version's numbers.

    Returns
    -------
    (pandas.DataFrame, pandas.DataFrame)
        The groups, and their state. Both have `population`, `birth_order`, `at_risk` and `rate`.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> table, state = authoring.personal_tables.mothers(authoring.Draws("quiz", "ada"))
    >>> state["birth_order"].tolist()
    ['1', '2', '3', '4', '5+']
    """
    story = draws.one_of(_STORIES)
    while True:
        older, younger = _two_groups(draws, story[1])
        births = [1000 * draws.between(*span) for span in _STATE_BIRTHS]
        if _cross(older, younger) == story[2] and _story(older, younger, births) == story[:2]:
            state = _People(births, [draws.between(*span) for span in _STATE_RATES])
            pairs = [(older, younger), (younger, older)]
            if all(_methods_differ(one, other, state, 100_000) for one, other in pairs):
                break
    groups = {"Mothers 20-24": older, "Mothers under 20": younger}
    return (
        _table("birth_order", ORDERS, 100_000, groups),
        _table("birth_order", ORDERS, 100_000, {"Invented state": state}),
    )


# Thousands of births, and cases per 100,000, at each birth order.
_OLDER_BIRTHS = [(250, 360), (240, 340), (130, 200), (55, 90), (25, 45)]
_YOUNGER_BIRTHS = [(190, 280), (55, 90), (12, 24), (4, 9), (2, 4)]
_STATE_BIRTHS = [(700, 860), (660, 800), (480, 620), (300, 420), (320, 480)]
_STATE_RATES = [(52, 66), (66, 80), (82, 99), (105, 130), (140, 180)]


def _two_groups(draws: Draws, younger_higher: bool) -> tuple[_People, _People]:
    first, step = draws.between(32, 50), draws.between(0, 10)
    lift, tilt = ((-5, 6), (1, 9)) if younger_higher else ((-16, -4), (-1, 4))
    lines = [(first, step, 8), (first + draws.between(*lift), step + draws.between(*tilt), 25)]
    groups = []
    for spans, (start, slope, noise) in zip([_OLDER_BIRTHS, _YOUNGER_BIRTHS], lines, strict=True):
        births, rates = [1000 * draws.between(*span) for span in spans], []
        for order, size in enumerate(births):
            risk = (start + slope * order) * draws.between(100 - noise, 100 + noise)
            cases = max(1, _nearest(risk * size, 100 * 100_000))
            rates.append(_nearest(cases * 100_000, size))
        groups.append(_People(births, rates))
    return groups[0], groups[1]


def _cross(older: _People, younger: _People) -> bool | None:
    """None where two rates are too close to tell."""
    gaps = [float(b - a) for a, b in zip(older.rates, younger.rates, strict=True)]
    return None if any(abs(gap) < 2 for gap in gaps) else min(gaps) < 0 < max(gaps)


def _story(older: _People, younger: _People, births: list[int]) -> tuple[str, bool] | None:
    """None where a careful student could be in two minds."""
    before, after = (older.crude, younger.crude), (older.on(births), younger.on(births))
    if _ratio(*after) < CLEAR or min(after) < 25:
        return None
    if _ratio(*before) <= LEVEL:
        change = "opens"
    elif _ratio(*before) < CLEAR:
        return None
    elif (before[0] > before[1]) != (after[0] > after[1]):
        change = "turns"
    elif abs(after[0] - after[1]) <= abs(before[0] - before[1]) * 2 / 3:
        change = "shrinks"
    else:
        return None
    return change, after[1] > after[0]


# The sexes and years that the capstone may get. In each, the crude rate fell by a tenth at most. On
# every built-in standard the adjusted rate fell by a tenth at least, and by 12 points more than the
# crude. No crude rate could pass for an adjusted one.
_LAST_YEARS = {
    ("Female", 1974): range(1997, 2013),
    ("Female", 1975): range(1998, 2013),
    ("Female", 1976): range(1996, 2013),
    ("Female", 1977): range(2003, 2013),
    ("Female", 1978): range(2003, 2013),
    ("Female", 1979): range(2000, 2013),
    ("Female", 1980): range(2000, 2013),
    ("Female", 1981): range(2000, 2013),
    ("Female", 1982): range(2003, 2013),
    ("Female", 1983): range(2003, 2013),
    ("Female", 1984): range(2003, 2013),
    ("Female", 1985): range(2003, 2011),
    ("Female", 1986): range(2006, 2011),
    ("Male", 1974): range(1998, 2005),
    ("Male", 1975): range(2001, 2006),
}
# Men's trends part in fewer periods, so each of theirs is drawn more often.
DANISH_PERIODS = [
    (sex, first, last)
    for (sex, first), years in _LAST_YEARS.items()
    for last in years
    for _ in range(4 if sex == "Male" else 1)
]
