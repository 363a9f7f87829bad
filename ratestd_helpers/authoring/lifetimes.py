"""Right and wrong methods for sums over a lifetime: cumulative risk and years of life lost."""

import math

import numpy as np
import pandas as pd

from ..data.ages import read_band
from ..errors import RatestdError
from ..marking import Follow, Number
from ..marking.diagnosis.worked import DefaultSums
from ..marking.mistakes import built_in_mistake
from ..rates.columns import Floats
from .rounding import each_rounded, rounded, text
from .rows_by_hand import ByHand, RowWorking, by_hand, per_cent

__all__ = ["cumulative_rate", "cumulative_risk", "years_lost"]

E = round(math.e, 3)  # as unit 10 gives it, and as a learner may type it


def _edges(table: pd.DataFrame) -> tuple[pd.Index, Floats, Floats]:
    """The bands, the birthday on which each begins, and the one on which it ends."""
    bands = [read_band(label) for label in table["age"]]
    if None in bands or len(set(bands)) < len(bands):
        raise RatestdError('Give one group, with one row for each age band, such as "40-54".')
    first, last = np.array(bands, dtype=float).T
    return pd.Index(table["age"], name="Age"), first, last + 1


def cumulative_rate(table: pd.DataFrame) -> ByHand:
    """Ask for the specific rates added up over every year of age in a table.

    Parameters
    ----------
    table : pandas.DataFrame
        One group in one year: `age`, `at_risk` and `events`. The last band must have an end.

    Returns
    -------
    ByHand
        Each band's rate per 100 times its years of age, and their sum, in per cent.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> young = rs.load("one_valley").query("year == 2004 and age == '0-64'")
    >>> authoring.lifetimes.cumulative_rate(young).total.typed
    '19.5'
    """
    bands, start, end = _edges(table)
    if np.isinf(end).any():
        raise RatestdError(f"The band {bands[-1]} has no end, so it has no width. Leave it out.")
    exact = (table["events"] / table["at_risk"] * 100).to_numpy()
    widths = end - start
    rates = each_rounded(exact, 3)
    wrong = [
        (
            "years left out",
            "A rate is for one year. Multiply it by the years that a person spends in its band.",
            rates,
        ),
        (
            "one year short",
            "Both of the ages in a band's label belong to it, so it is a year wider than their "
            "difference.",
            rates * (widths - 1),
        ),
        ("equal widths", "The bands are not all ten years wide. Read each label.", rates * 10),
    ]
    steps = [
        RowWorking(f"{text(rate, 3)} × {text(width)}")
        for rate, width in zip(rates, widths, strict=True)
    ]
    sheet = pd.DataFrame({"Yearly rate per 100": rates, "Years": widths}, bands)
    return by_hand(sheet, "Rate × years", per_cent, 1, exact * widths, wrong, steps)


def cumulative_risk(rate: Number, rate_name: str = "") -> tuple[Number, str]:
    """Ask for the risk that a cumulative rate comes to.

    Parameters
    ----------
    rate : Number
        The cumulative rate in per cent, such as the `total` of `cumulative_rate`.
    rate_name : str, optional
        The name of the learner's own cumulative rate, which the risk may follow from.

    Returns
    -------
    tuple of (Rate, str)
        The risk in per cent, with the usual mistakes, and its working.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.lifetimes.cumulative_risk(authoring.Number(50))[0].typed
    '39.347'
    """

    def risk(per_cent: float) -> float:
        free: float = math.e ** (-max(per_cent, 0) / 100)
        return 100 * (1 - free)

    key = risk(rate.key)
    mistakes = [
        built_in_mistake(
            "rate for the risk",
            "That is the cumulative rate. Put it through the formula to get the risk.",
            rate.key,
        ),
        built_in_mistake(
            "share spared",
            "That is the share who stay free of the disease. The risk is the rest.",
            100 - key,
            1 - key / 100,
        ),
        built_in_mistake(
            "per cent in the power",
            "The power takes the cumulative rate as a decimal, so divide it by a hundred first.",
            risk(rate.key * 100),
        ),
        built_in_mistake(
            "minus sign lost", "The power needs its minus sign.", -100 * math.expm1(rate.key / 100)
        ),
    ]
    also = [risk(rounded(each, places)) for each in (rate.key, *rate.also) for places in (9, 1)]
    follows = Follow([rate_name], risk) if rate_name else None
    free = f"{1 - key / 100:.4f}"
    free_sum = f"{E} ^ (−{text(rate.key / 100, 4)}) = {free}"
    risk_sum = f"(1 − {free}) × 100 = {key:.1f}"
    sums = DefaultSums([free_sum, risk_sum])
    working = f"{free_sum}, which is the share who stay free. The risk is {risk_sum}%."
    called = {
        "the cumulative rate as a decimal, with a minus sign": -rate.key / 100,
        "the number e": E,
    }
    return per_cent(key, 1, also, mistakes, sums=sums, called=called, follows=follows), working


def years_lost(table: pd.DataFrame, limit: int = 75) -> ByHand:
    """Ask for the years by which deaths fell short of an age.

    Parameters
    ----------
    table : pandas.DataFrame
        One group: `age` and `events`.
    limit : int, default 75
        That age. A band must begin at it, or the last must end there.

    Returns
    -------
    ByHand
        Each band's deaths times the years from its midpoint to the limit, and their sum.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> heart = rs.load("two_causes").query("cause == 'Heart disease'")
    >>> authoring.lifetimes.years_lost(heart).total.typed
    '1600'
    """
    bands, start, end = _edges(table)
    if limit not in end:
        raise RatestdError(f"No band ends at {limit}. Choose a limit at which one does.")
    early = end <= limit
    deaths = table["events"].to_numpy(float)[early]
    bands = bands[early]
    start = start[early]
    end = end[early]
    middle = (start + end) / 2
    from_the_middle = "Count from the middle of the band."
    wrong = [
        (
            "deaths counted",
            "Those are the early deaths. Multiply each by the years that it cost.",
            deaths,
        ),
        (
            "years lived",
            "Those are the years that were lived. Count from the death up to the limit.",
            deaths * middle,
        ),
        (
            "start of the band",
            f"You counted from each band's first age. {from_the_middle}",
            deaths * (limit - start),
        ),
        (
            "end of the band",
            f"You counted from each band's last age. {from_the_middle}",
            deaths * (limit - end + 1),
        ),
        (
            "midpoint too low",
            "A band runs up to the birthday after its last age, so its middle is half a year "
            "later than the one that you took.",
            deaths * (limit - middle + 0.5),
        ),
    ]
    steps = [
        RowWorking(f"{text(n)} × ({limit} − {text(age)})")
        for n, age in zip(deaths, middle, strict=True)
    ]
    sheet = pd.DataFrame({"Deaths": deaths, f"Years short of {limit}": limit - middle}, bands)
    called = {f"the middle of {band}": age for band, age in zip(bands, middle, strict=True)}
    return by_hand(sheet, "Years lost", Number, 0, deaths * (limit - middle), wrong, steps, called)
