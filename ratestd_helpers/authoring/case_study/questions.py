"""A case study's questions, by their ids."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ...errors import RatestdError, suggest
from ...marking import Question, Written
from . import calculations, judgements
from .case import Case
from .findings import Findings
from .worksheets import FIRST, SECOND

EXPLANATION = "explanation"
ASKED: dict[str, Callable[[Findings], Question]] = {  # in the lesson's order
    "crude_rates": calculations.crude_rates,
    "prediction": judgements.prediction,
    "age_by_age": judgements.age_by_age,
    "first_worksheet": partial(calculations.direct_worksheet, name=FIRST),
    "first_adjusted": partial(calculations.adjusted_rate, name=FIRST),
    "second_worksheet": partial(calculations.direct_worksheet, name=SECOND),
    "second_adjusted": partial(calculations.adjusted_rate, name=SECOND),
    "adjusted_ratio": calculations.ratio,
    "what_changed": judgements.change,
    "ratio_limits": calculations.limits,
    "chance": judgements.chance,
    "reference_worksheet": calculations.reference_worksheet,
    "smr": calculations.smr,
    "meaning": judgements.meaning,
    "what_remains": judgements.what_remains,
}


def question(case: Case, question_id: str) -> Question | Written:
    """One question of the case's lesson, with its key, mistakes, hints and worked solution."""
    if question_id == EXPLANATION:
        return judgements.explanation(Findings(case))
    if question_id not in ASKED:
        raise RatestdError(
            f"A case study has no question {question_id!r}. {suggest(question_id, ASKED)}"
        )
    with np.errstate(divide="ignore", invalid="ignore"):  # a wrong method may divide by a rate of 0
        made = ASKED[question_id](Findings(case))
    return replace(made, number=str(list(ASKED).index(question_id) + 1))
