"""Right and wrong methods for a change in a rate: its parts, its speed, and excess deaths."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from ..errors import RatestdError
from ..marking import Follow, Number, Rate
from ..marking.diagnosis.worked import DefaultSums
from ..marking.mistakes import built_in_mistake
from ..rates import worksheet
from ..rates.columns import Floats, Names, as_list
from . import indirect
from .rounding import each_rounded, rounded, text
from .rows_by_hand import ByHand, RowWorking, by_hand, per_cent, signed

__all__ = ["ByHand", "ageing_part", "annual_change", "excess", "risk_part", "widened"]


def widened(table: pd.DataFrame, bands: Sequence[str], by: Names = "year") -> pd.DataFrame:
    """Pool a table's ages into a few wide bands, so that it can be worked by hand.

    Parameters
    ----------
    table : pandas.DataFrame
        The `by` columns, `age`, `at_risk` and `events`.
    bands : list of str
        The wide bands, which must cover all its ages.
    by : str or list of str, default "year"
        The columns that make the groups.

    Returns
    -------
    pandas.DataFrame
        The same columns, and `rate`: per person, rounded to the five decimals that are printed.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> us = rs.load("us_mortality_1999_2023").query("year == 2019")
    >>> authoring.over_time.widened(us, ["0-64", "65+"])["rate"].tolist()
    [0.00269, 0.03917]
    """
    pooled = worksheet(table, pd.DataFrame({"age": bands, "at_risk": 1}), by=by)
    rates = each_rounded(pooled["rate"], 5)
    return pooled[[*as_list(by), "age", "at_risk", "events"]].assign(rate=rates)


def _two_years(table: pd.DataFrame, per: int) -> tuple[pd.Index, Floats, Floats]:
    """The bands, then their shares and their rates, with a row for each year."""
    if (years := table["year"].nunique()) != 2:
        raise RatestdError(f"A change lies between two years, and this table has {years}.")
    bands = pd.Index(table["age"].unique(), name="Age")
    people, events = (
        table.pivot(index="year", columns="age", values=name)[bands].to_numpy(float)
        for name in ("at_risk", "events")
    )
    return bands, people / people.sum(axis=1, keepdims=True), events / people * per


def _as_printed(shares: Floats, rates: Floats, per: int) -> tuple[Floats, Floats]:
    """The shares and the rates, rounded as the tables print them."""
    places = 5 - round(math.log10(per))
    return (
        np.array([each_rounded(row, 3) for row in shares]),
        np.array([each_rounded(row, places) for row in rates]),
    )


def _row_working(first: float, last: float, one: float, other: float) -> RowWorking:
    """The change from `first` to `last`, times the mean of `one` and `other`."""
    subtraction = f"{text(last, 3)} − {text(first, 3)}"
    averaging = f"({text(one, 3)} + {text(other, 3)}) ÷ 2"
    change = signed(last - first, 3)
    mean = text((one + other) / 2, 4)
    return RowWorking(
        product=f"{change} × {mean}",
        factor_sums=[f"{subtraction} = {change}", f"{averaging} = {mean}"],
        in_full=f"({subtraction}) × {averaging}",
    )


def _part(
    bands: pd.Index,
    heading: str,
    words: tuple[str, str],
    printed: tuple[Floats, Floats],
    exact: tuple[Floats, Floats],
    per: int,
) -> ByHand:
    """Make either part's worksheet: the change in one thing, times the mean of the other.

    `words` names the two things. `printed` and `exact` hold them, with a row for each year.
    """
    moved, held = printed
    changing, steady = words
    change = moved[1] - moved[0]
    mean = held.mean(axis=0)
    sheet = pd.DataFrame({f"Change in {changing}": change, f"Mean {steady}": mean}, bands)
    use_the_mean = f"This method takes the mean of the two years' {steady}s."
    wrong = [
        (
            "order reversed",
            f"The sign is wrong. A change is the later {changing} minus the earlier one.",
            -change * mean,
        ),
        (
            f"first year's {steady}",
            f"You used the earlier year's {steady}. {use_the_mean}",
            change * held[0],
        ),
        (
            f"last year's {steady}",
            f"You used the later year's {steady}. {use_the_mean}",
            change * held[1],
        ),
        (
            "sum for the mean",
            f"You added the two {steady}s. Halve that for their mean.",
            2 * change * mean,
        ),
        (
            "the other part",
            f"That is the other part. In this one the {changing} changes, and the {steady} is "
            "held at its mean.",
            (held[1] - held[0]) * moved.mean(axis=0),
        ),
    ]
    steps = [_row_working(*figures) for figures in zip(*moved, *held, strict=True)]
    unrounded = (exact[0][1] - exact[0][0]) * exact[1].mean(axis=0)
    places = 1 if per < 100_000 else 0
    called = {
        f"the {year} year's {thing} at {band}": value
        for thing, years in zip(words, printed, strict=True)
        for year, row in zip(("earlier", "later"), years, strict=True)
        for band, value in zip(bands, row, strict=True)
    }
    return by_hand(sheet, heading, partial(Rate, per=per), places, unrounded, wrong, steps, called)


def ageing_part(table: pd.DataFrame, per: int = 100_000) -> ByHand:
    """Ask how much of a change in the crude rate comes from the change in age structure.

    Parameters
    ----------
    table : pandas.DataFrame
        Two years of one population: `year`, `age`, `at_risk` and `events`.
    per : int, default 100000
        The base of the rates.

    Returns
    -------
    ByHand
        Each band's change in share times its mean rate, and their sum.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> authoring.over_time.ageing_part(rs.load("one_valley"), per=1000).total.typed
    '4.25'
    """
    bands, shares, rates = _two_years(table, per)
    printed = _as_printed(shares, rates, per)
    return _part(bands, "Ageing part", ("share", "rate"), printed, (shares, rates), per)


def risk_part(table: pd.DataFrame, per: int = 100_000) -> ByHand:
    """Ask how much of a change in the crude rate comes from the change in specific rates.

    Parameters
    ----------
    table : pandas.DataFrame
        Two years of one population: `year`, `age`, `at_risk` and `events`.
    per : int, default 100000
        The base of the rates.

    Returns
    -------
    ByHand
        Each band's change in rate times its mean share, and their sum.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> authoring.over_time.risk_part(rs.load("one_valley"), per=1000).total.typed
    '-3.25'
    """
    bands, shares, rates = _two_years(table, per)
    printed = _as_printed(shares, rates, per)[::-1]
    return _part(bands, "Rate part", ("rate", "share"), printed, (rates, shares), per)


def annual_change(first: float, last: float, years: int) -> tuple[Number, str]:
    """Ask for the steady yearly change that leads from one rate to another.

    Parameters
    ----------
    first, last : float
        The two rates, as they are printed.
    years : int
        The later year minus the earlier one.

    Returns
    -------
    tuple of (Rate, str)
        The change in per cent a year, with the usual mistakes, and its working.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.over_time.annual_change(100, 81, 2)[0].typed
    '-10'
    """

    def yearly(ratio: float, steps: int = years) -> float:
        return float(ratio ** (1 / steps) - 1) * 100

    ratio = last / first
    key = yearly(ratio)
    whole = yearly(ratio, 1)
    mistakes = [
        built_in_mistake(
            "whole change",
            "That is the change during the whole period. Find the change in one year.",
            whole,
            -whole,
        ),
        built_in_mistake(
            "divided by the years",
            "You divided the whole change by the years. That is near, but each year's change "
            "builds on the last, so raise the ratio to a power.",
            whole / years,
        ),
        built_in_mistake(
            "wrong sign",
            "The sign is wrong. The later rate goes on top, and a fall has a minus sign.",
            -key,
            yearly(1 / ratio),
        ),
        built_in_mistake(
            "both ends counted",
            "You counted one step too many. Subtract the earlier year from the later one.",
            yearly(ratio, years + 1),
        ),
        built_in_mistake(
            "other number of years",
            "That spreads the change across the wrong number of years. Subtract the earlier year "
            "from the later one, and use that in the power.",
            yearly(ratio, 2 * years),
        ),
        built_in_mistake(
            "yearly factor",
            "That is what the rate is multiplied by each year. Take one away, and turn what is "
            "left into per cent.",
            1 + key / 100,
            100 + key,
        ),
        built_in_mistake(
            "change in the rate",
            "That is the yearly change in deaths per 100,000. Give it in per cent of the rate.",
            (last - first) / years,
        ),
    ]
    in_a_year = f"{1 + key / 100:.5f}"
    change = signed(key, 3)
    ratio_sum = f"{text(last)} ÷ {text(first)} = {ratio:.4f}"
    root_sum = f"{ratio:.4f} ^ (1 ÷ {years}) = {in_a_year}"
    sums = DefaultSums([ratio_sum, root_sum, f"({in_a_year} − 1) × 100 = {change}"])
    working = f"{ratio_sum}, and {root_sum}. Take away 1 and multiply by 100: {change}% a year."
    also = [yearly(rounded(ratio, places)) for places in (3, 4)]
    called = {
        "the earlier rate": first,
        "the later rate": last,
        "the number of years between the two rates": years,
        "the ratio of the two rates": ratio,
    }
    return per_cent(key, 2, also, mistakes, sums=sums, called=called), working


def excess(study: indirect.Study, expected_name: str = "") -> tuple[Number, str]:
    """Ask for the deaths beyond those expected at a baseline's rates.

    Parameters
    ----------
    study : Study
        The year in question, with the baseline as its reference.
    expected_name : str, optional
        The name of the learner's own expected deaths, which the excess may follow from.

    Returns
    -------
    tuple of (Number, str)
        Observed minus expected, with the usual mistakes, and that last step's working.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> before, after = (rows for _, rows in rs.load("one_valley").groupby("year"))
    >>> authoring.over_time.excess(authoring.Study(after, before))[1]
    'Observed minus expected: 804 − 1,026 = −222.'
    """
    observed, expected, ratio = study.result[["observed", "expected", "smr"]]
    key = observed - expected
    mistakes = [
        built_in_mistake(
            "order reversed", "The sign is wrong. Take the expected from the observed.", -key
        ),
        built_in_mistake(
            "stopped at the expected",
            "Those are the expected deaths. Now take them from the observed ones.",
            expected,
        ),
        built_in_mistake("the SMR", "That is the SMR. For a number of deaths, subtract.", ratio),
    ]
    if study.reference_crude is not None:
        mistakes += [
            built_in_mistake(
                "baseline's count",
                "You took away the baseline's own deaths, though the people have changed since. "
                "Apply its rates to the later year's people.",
                observed - study.reference_crude * study.reference["at_risk"].sum(),
            ),
            built_in_mistake(
                "baseline's crude rate",
                "You applied the baseline's crude rate to everyone, which makes no allowance for "
                "ageing. Find the expected deaths age by age.",
                observed - study.reference_crude * study.sizes.sum(),
            ),
        ]
    also = [observed - total for total in study.totals()]
    also += [rounded(key, places) for places in (-2, -3) if abs(key) >= 100_000]
    follows = Follow([expected_name], lambda own: observed - own) if expected_name else None
    line = f"{text(observed)} − {text(expected, 1)} = {signed(key, 1)}"
    sums = DefaultSums([line] if follows else [study.expected_sum(), line])
    answer = Number(key, 0, also, mistakes, sums=sums, called=study.called, follows=follows)
    return answer, f"Observed minus expected: {line}."
