"""Answers of standardizing with a model. NumPy fits it, so that no check loads statsmodels."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..errors import RatestdError
from ..marking import Rate
from ..marking.diagnosis.worked import DefaultSums
from ..marking.mistakes import built_in_mistake
from ..rates.columns import Floats, require
from .rounding import each_rounded, rounded

__all__ = ["average", "risks"]

_MOST_STEPS = 25


def risks(
    people: pd.DataFrame, outcome: str, compared: str, confounders: Sequence[str]
) -> tuple[Floats, Floats]:
    """Fit a logistic regression, and predict each person's risk in both groups.

    Parameters
    ----------
    people : pandas.DataFrame
        One row a person.
    outcome : str
        The column that is 1 for those who had the event, and 0 for the rest.
    compared : str
        The column that is 1 for one group, and 0 for the other.
    confounders : list of str
        Columns of numbers. Each is one term of the model.

    Returns
    -------
    tuple of two arrays
        Each person's risk in per cent: with `compared` set to 1, then to 0.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> both = rs.authoring.models.risks(rs.load("nhefs"), "death", "qsmk", ["age"])
    >>> [round(float(each.mean()), 1) for each in both]
    [19.3, 19.6]
    """
    names = [outcome, compared, *confounders]
    require(people, names, "table")
    figures = people[names].apply(pd.to_numeric, errors="coerce").to_numpy(float)
    if not np.isfinite(figures).all() or not np.isin(figures[:, :2], (0, 1)).all():
        raise RatestdError(
            f"Everyone needs a 0 or a 1 for {outcome!r} and {compared!r}, and a number for each "
            "confounder. Recode the others, or leave them out."
        )
    terms = np.column_stack([np.ones(len(figures)), figures[:, 1:]])
    slopes = _fitted(terms, figures[:, 0])
    without = terms @ slopes - terms[:, 1] * slopes[1]
    return 100 * _risk(without + slopes[1]), 100 * _risk(without)


def _risk(log_odds: Floats) -> Floats:
    """The risk that goes with each of these log odds."""
    risk: Floats = (1 + np.tanh(log_odds / 2)) / 2  # which cannot overflow
    return risk


def _fitted(terms: Floats, events: Floats) -> Floats:
    """Maximum likelihood, by Newton's method."""
    slopes = np.zeros(terms.shape[1])
    for _ in range(_MOST_STEPS):
        risk = _risk(terms @ slopes)
        information = terms.T * (risk * (1 - risk)) @ terms
        if np.linalg.matrix_rank(information) < len(slopes):
            break
        step = np.linalg.solve(information, terms.T @ (events - risk))
        slopes += step
        if np.abs(step).max() < 1e-8:
            return slopes
    raise RatestdError(
        "The model cannot be fitted: a column repeats the others, or tells exactly who had the "
        "event. Leave that column out, or take more people."
    )


def average(predicted: Floats, other: Floats, in_group: Sequence[bool]) -> tuple[Rate, str]:
    """Ask for a standardized risk: the average of one column of predictions, over everyone.

    Parameters
    ----------
    predicted : array
        Each person's risk in per cent, had they been in the group that is asked about.
    other : array
        Each person's risk, had they been in the other group.
    in_group : list of bool
        Who really was in the group that is asked about. Some were, and some were not.

    Returns
    -------
    tuple of Rate and str
        The answer, and its line of a worked solution.

    Examples
    --------
    >>> import numpy as np
    >>> from ratestd_helpers import authoring
    >>> treated, untreated = np.array([2, 4, 12]), np.array([3, 7, 20])
    >>> answer, working = authoring.models.average(treated, untreated, [False, True, True])
    >>> working, answer.judge(8).reasons[0].name
    ('(2.0 + 4.0 + 12.0) ÷ 3 = 6.0%.', 'own group only')
    """
    inside = np.asarray(in_group, bool)
    if not len(predicted) == len(other) == len(inside) or inside.all() or not inside.any():
        raise RatestdError("Give two predictions for each person, and some people in each group.")
    shown = each_rounded(predicted, 1)
    beside = each_rounded(other, 1)
    mistakes = [
        built_in_mistake(
            "own group only",
            "That averages only the people who really were in this group, so it keeps the group's "
            "own composition. Average the whole column.",
            shown[inside].mean(),
        ),
        built_in_mistake(
            "as it happened",
            "That takes each person's risk for what they really did. Here everyone is given the "
            "same, so stay in one column.",
            np.where(inside, shown, beside).mean(),
        ),
        built_in_mistake("other column", "That is the average of the other column.", beside.mean()),
        built_in_mistake(
            "sum for the average", "That is the total. Divide it by the people.", shown.sum()
        ),
        built_in_mistake(
            "divided by own group",
            "You added up everyone's risks, so divide by everyone, and not by one group.",
            shown.sum() / inside.sum(),
        ),
    ]
    key = float(shown.mean())
    terms = " + ".join(f"{risk:.1f}" for risk in shown)
    line = f"({terms}) ÷ {len(shown)} = {rounded(key, 1):.1f}"
    routes = [float(predicted.mean())]
    called = {"the number of people": len(shown), "the total of the column": shown.sum()}
    answer = Rate(
        key, 1, routes, mistakes, 100, "in per cent", sums=DefaultSums([line]), called=called
    )
    return answer, f"{line}%."
