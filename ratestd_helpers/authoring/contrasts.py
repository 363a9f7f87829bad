"""Ratios and differences of adjusted rates, each with its usual wrong methods."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from ..marking import Follow, Mistake, Rate, Ratio
from ..marking.diagnosis.worked import DefaultSums
from ..marking.mistakes import built_in_mistake
from ..rates import indirect_rate, rate_difference, rate_ratio, smr
from .comparison import Comparison, Group
from .rounding import rounded

__all__ = ["difference", "ratio"]


def ratio(
    comparison: Comparison, top: Group, bottom: Group, follows: Follow | None = None
) -> Ratio:
    """Ask for the ratio of two adjusted rates.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    top, bottom : Group
        The group whose rate is divided, and the one that it is divided by.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Returns
    -------
    Ratio
        The ratio, with the usual mistakes.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> round(authoring.contrasts.ratio(states, *states.groups).key, 2)
    0.88
    """
    table = comparison.table
    standard = comparison.standard
    strata = comparison.strata
    key = _figure_of(
        top, rate_ratio(table, standard, strata, comparison.by, against=bottom.name), "ratio"
    )
    by_stratum = top.rates / bottom.rates
    mistakes = [
        built_in_mistake(
            "upside down", f"That is upside down. Put the rate for {top.name} on top.", 1 / key
        ),
        built_in_mistake(
            "crude ratio",
            "That is the ratio of the crude rates. Use the adjusted ones.",
            top.crude / bottom.crude,
        ),
        built_in_mistake(
            "mean of the ratios",
            "That averages the strata's own ratios. Divide one adjusted rate by the other.",
            by_stratum.mean(),
            np.average(by_stratum, weights=top.standard),
        ),
        built_in_mistake(
            "excess for the ratio",
            "That is the excess, or the difference. The ratio is one rate divided by the other.",
            key - 1,
            top.adjusted - bottom.adjusted,
        ),
        *_by_smrs(comparison, top, bottom),
    ]
    routes = [a / b for a, b in product(_roundings(top), _roundings(bottom))]
    rates = [] if follows else _adjusted_sums(comparison, top, bottom)
    sums = DefaultSums([*rates, f"{top.adjusted:.3f} ÷ {bottom.adjusted:.3f} = {key:.2f}"])
    return Ratio(
        key, also=routes, mistakes=mistakes, sums=sums, called=_called(top, bottom), follows=follows
    )


def difference(
    comparison: Comparison, first: Group, second: Group, follows: Follow | None = None
) -> Rate:
    """Ask for the difference of two adjusted rates.

    Parameters
    ----------
    comparison : Comparison
        The table and its standard.
    first, second : Group
        The difference is the first group's rate minus the second's.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Returns
    -------
    Rate
        The difference on the comparison's base, with the usual mistakes.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> from ratestd_helpers import authoring
    >>> states = authoring.Comparison(rs.load("arizona_alaska_1960"), "us_1960_standard_million")
    >>> round(authoring.contrasts.difference(states, *states.groups).key, 2)
    -1.24
    """
    table = comparison.table
    standard = comparison.standard
    per = comparison.per
    gaps = rate_difference(
        table, standard, comparison.strata, comparison.by, per, against=second.name
    )
    key = _figure_of(first, gaps, "difference")
    mistakes = [
        built_in_mistake(
            "order reversed",
            f"The sign is wrong. Start from {first.name}, and take {second.name} away.",
            -key,
        ),
        built_in_mistake(
            "crude difference",
            "That is the difference of the crude rates. Use the adjusted ones.",
            first.crude - second.crude,
        ),
        built_in_mistake(
            "adjusted minus crude",
            "That takes a crude rate from an adjusted one. Both must be adjusted.",
            first.adjusted - second.crude,
        ),
        built_in_mistake(
            "ratio for the difference",
            "That is the ratio. For the difference, subtract.",
            first.adjusted / second.adjusted,
        ),
    ]
    if isinstance(standard, pd.DataFrame) and comparison.standard_rates is not None:
        rates = indirect_rate(table, standard, comparison.strata, comparison.by, per)
        message = "Those rates come from the indirect method. Use the direct ones."
        gap = _figure_of(first, rates, "rate") - _figure_of(second, rates, "rate")
        mistakes.append(built_in_mistake("indirect method", message, gap))
    routes = [a - b for a, b in product(_roundings(first), _roundings(second))]
    both = [] if follows else _adjusted_sums(comparison, first, second)
    sums = DefaultSums([*both, f"{first.adjusted:.3f} − {second.adjusted:.3f} = {key:.2f}"])
    return Rate(
        key, 2, routes, mistakes, per, sums=sums, called=_called(first, second), follows=follows
    )


def _adjusted_sums(comparison: Comparison, *groups: Group) -> list[str]:
    """The working of each rate, for a contrast that no earlier answer leads up to."""
    return [line for group in groups for line in comparison.adjusted_sums(group, places=3)]


def _called(*groups: Group) -> dict[str, float]:
    return {f"the adjusted rate for {group.name}": group.adjusted for group in groups}


def _roundings(group: Group) -> list[float]:
    """A group's adjusted rate, as a learner may have rounded it."""
    return [rounded(group.adjusted, places) for places in (9, 3, 2)]


def _by_smrs(comparison: Comparison, top: Group, bottom: Group) -> Sequence[Mistake]:
    """The mistake of dividing two SMRs, where the standard has rates to allow it."""
    if not isinstance(comparison.standard, pd.DataFrame) or comparison.standard_rates is None:
        return []
    smrs = smr(comparison.table, comparison.standard, comparison.strata, comparison.by)
    message = (
        "That comes from the indirect method, which keeps each group's own weights. "
        "Here both rates go on the standard's weights."
    )
    return [
        built_in_mistake(
            "SMR for the ratio",
            message,
            _figure_of(top, smrs, "smr") / _figure_of(bottom, smrs, "smr"),
        )
    ]


def _figure_of(group: Group, result: pd.DataFrame, column: str) -> float:
    """One group's figure in a result whose first column names the groups."""
    return float(result[column][result.iloc[:, 0].astype(str) == group.name].iloc[0])
