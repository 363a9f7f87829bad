"""The invented tables and the periods that the tests' personal versions are made of.

Students' grades rest on these, so nothing here may ever change what a version gives. That is why it
uses whole numbers alone, and its own list of wrong methods in place of the keys', which may grow.

In every post-test, one community is worse at every age, and age reverses their ratio or inflates it
by a quarter or more. The birth groups' adjusted rates differ by a tenth or more. Each wrong way of
weighting misses an adjusted rate by 3% or more. The capstone takes real data for one of 162 choices
of sex and years, so two students may get the same one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

import pandas as pd

from .versions import Draws

__all__ = ["DANISH_PERIODS", "communities", "mothers"]

AGES = ["Young", "Medium", "Old"]
ORDERS = ["1", "2", "3", "4", "5+"]

# A fraction's top and bottom. Each version tries hundreds of tables, and Fraction is far slower.
Ratio = tuple[int, int]
CLEAR = 11, 10  # one rate is clearly the higher from this ratio on
LEVEL = 102, 100  # and two are level up to this


@dataclass(slots=True)
class _People:
    """One population's size and rate in each stratum, in whole numbers."""

    sizes: Sequence[int]
    rates: Sequence[int]  # on the question's base, times `scale`
    scale: int = 1

    def on(self, sizes: Sequence[int]) -> Ratio:
        """The rate on these weights."""
        return sum(map(mul, sizes, self.rates)), sum(sizes) * self.scale

    @property
    def crude(self) -> Ratio:
        return self.on(self.sizes)


def _below(one: Ratio, other: Ratio) -> bool:
    return one[0] * other[1] < other[0] * one[1]


def _times(one: Ratio, other: Ratio) -> Ratio:
    return one[0] * other[0], one[1] * other[1]


def _over(one: Ratio, other: Ratio) -> Ratio:
    return one[0] * other[1], one[1] * other[0]


def _gap(one: Ratio, other: Ratio) -> Ratio:
    """The distance between two fractions."""
    return abs(one[0] * other[1] - other[0] * one[1]), one[1] * other[1]


def _nearest(top: int, bottom: int) -> int:
    """The nearest whole number. A half goes to the even one."""
    whole, rest = divmod(top, bottom)
    is_half = 2 * rest == bottom
    if 2 * rest > bottom or (is_half and whole % 2 == 1):
        return whole + 1
    return whole


def _table(strata: str, labels: list[str], per: int, named: dict[str, _People]) -> pd.DataFrame:
    """The populations as a table, with a row for each stratum and rates per person."""
    rows = [
        (name, label, size, rate / (per * people.scale))
        for name, people in named.items()
        for label, size, rate in zip(labels, people.sizes, people.rates, strict=True)
    ]
    return pd.DataFrame(rows, columns=["population", strata, "at_risk", "rate"])


def _apart(right: Ratio, wrong: Sequence[Ratio], least: Ratio, per_cent: int) -> bool:
    """Whether every wrong value is off by both `least` and this per cent of the right one."""
    share = _times(right, (per_cent, 100))
    margin = least if _below(share, least) else share
    return not any(_below(_gap(value, right), margin) for value in wrong)


def _methods_differ(own: _People, other: _People, standard: _People, per: int) -> bool:
    """Whether every wrong method is well clear, in the rate and in each cell of the worksheet."""
    right = own.on(standard.sizes)
    size = sum(standard.sizes)
    crude = own.crude
    both = [a + b for a, b in zip(own.sizes, other.sizes, strict=True)]
    wrong = [
        crude,
        other.on(standard.sizes),
        own.on(other.sizes),
        own.on([1] * len(both)),
        own.on(standard.sizes[::-1]),
        standard.crude,
        standard.on(own.sizes),
        _times(_over(crude, standard.on(own.sizes)), standard.crude),
    ]
    if both != standard.sizes:
        wrong.append(own.on(both))
    if not _apart(right, wrong, (1, 5) if _below(right, (19, 1)) else (2, 1), 3):
        return False
    for row, count in enumerate(standard.sizes):
        rate = own.rates[row]
        wrong = [(other.rates[row] * count, per), _times(crude, (count, per))]
        wrong += [(standard.rates[row] * count, per * standard.scale)]
        wrong += [(rate * own.sizes[row], per), (rate * size, per)]
        if not _apart((rate * count, per), wrong, (3, 2), 1):
            return False
    return True


def _ratio(one: Ratio, other: Ratio) -> Ratio:
    """The higher over the lower."""
    return _over(other, one) if _below(one, other) else _over(one, other)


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
    worse_first = draws.between(0, 1)
    reversed_by_age = draws.between(0, 4) < 3
    while True:
        # Most tries fail on their sizes, which are the last five of eleven draws, so look ahead.
        thousands = draws.ahead(6, 9, 18)
        young = [draws.ahead(7, 1, 9), draws.ahead(8, 2, 7)]
        if sum(young) < thousands:
            young += [draws.ahead(9, 1, 9), draws.ahead(10, 2, 7)]
        if sum(young[-2:]) >= thousands:
            draws.skip(11)
            continue
        drawn = draws.each_between([(1, 3), (4, 8), (11, 22), (1, 3), (1, 4), (1, 6)])
        draws.skip(5)
        low = drawn[:3]
        high = [rate + gap for rate, gap in zip(low, drawn[3:], strict=True)]
        sizes = [
            [1000 * a, 1000 * b, 1000 * (thousands - a - b)] for a, b in (young[:2], young[2:])
        ]
        worse = _People(sizes[0], high)
        better = _People(sizes[1], low)
        pool = [one + other for one, other in zip(*sizes, strict=True)]
        # Both are of one size, so their rates are in the ratio of their deaths.
        crude = sum(map(mul, sizes[0], high)), sum(map(mul, sizes[1], low))
        adjusted = sum(map(mul, pool, high)), sum(map(mul, pool, low))
        if reversed_by_age:
            confounded = not _below(crude[::-1], CLEAR)
        else:
            confounded = not _below(crude, _times(adjusted, (5, 4)))
        if confounded and not _below(adjusted, CLEAR) and _below(worse.on(pool), (19, 1)):
            deaths = [sizes[0][n] * high[n] + sizes[1][n] * low[n] for n in range(3)]
            tenths = [_nearest(10 * d, n) for d, n in zip(deaths, pool, strict=True)]
            pooled = _People(pool, tenths, 10)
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
        found = _two_groups(draws, *story[1:])
        draws.skip(4 + 4 * len(ORDERS))
        if not found:
            draws.skip(len(_STATE_BIRTHS))
            continue
        older, younger = found
        births = [1000 * each for each in draws.each_between(_STATE_BIRTHS)]
        if _story(older, younger, births) == story[:2]:
            state = _People(births, draws.each_between(_STATE_RATES))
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


def _two_groups(draws: Draws, younger_higher: bool, cross: bool) -> tuple[_People, _People] | None:
    """Try once to draw the older and the younger mothers. Most tries fail, and give None.

    The rates must cross as wanted, and no two may be too close to tell apart.
    """
    draw = draws.ahead
    count = len(ORDERS)
    lift, tilt = ((-5, 6), (1, 9)) if younger_higher else ((-16, -4), (-1, 4))
    first = draw(0, 32, 50)
    step = draw(1, 0, 10)
    lines = [
        (4, _OLDER_BIRTHS, first, step, 8),
        (4 + 2 * count, _YOUNGER_BIRTHS, first + draw(2, *lift), step + draw(3, *tilt), 25),
    ]
    sizes = ([0] * count, [0] * count)
    rates = ([0] * count, [0] * count)
    signs = set()
    for order in range(count):
        for group, (place, births, start, slope, noise) in enumerate(lines):
            size = 1000 * draw(place + order, *births[order])
            sizes[group][order] = size
            risk = (start + slope * order) * draw(place + count + order, 100 - noise, 100 + noise)
            cases = max(1, _nearest(risk * size, 100 * 100_000))
            rates[group][order] = _nearest(cases * 100_000, size)
        gap = rates[1][order] - rates[0][order]
        signs.add(gap > 0)
        if -2 < gap < 2 or (len(signs) > 1 and not cross):
            return None
    groups = _People(sizes[0], rates[0]), _People(sizes[1], rates[1])
    return groups if (len(signs) > 1) == cross else None


def _story(older: _People, younger: _People, births: list[int]) -> tuple[str, bool] | None:
    """What adjusting does to the gap, and whether the younger come out higher.

    It is None where a careful student could be in two minds.
    """
    before = (older.crude, younger.crude)
    after = (older.on(births), younger.on(births))
    if _below(_ratio(*after), CLEAR) or any(_below(rate, (25, 1)) for rate in after):
        return None
    if not _below(LEVEL, _ratio(*before)):
        change = "opens"
    elif _below(_ratio(*before), CLEAR):
        return None
    elif _below(*before) != _below(*after):
        change = "turns"
    elif not _below(_times(_gap(*before), (2, 3)), _gap(*after)):
        change = "shrinks"
    else:
        return None
    return change, _below(*after)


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
