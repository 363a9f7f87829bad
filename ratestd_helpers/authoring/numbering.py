"""Numbering a lesson whose questions are not all in one run."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from ..marking import Question


def numbered(questions: Sequence[Question], prefix: str = "") -> list[Question]:
    """Number the questions from 1, passing over those that have a number such as "3b".

    The course numbers a warm-up R1, R2 and R3, and an aside's questions apart too, so that a
    learner who skips those sees no gap.

    Parameters
    ----------
    questions : list of Question
        The lesson's questions, in order.
    prefix : str, optional
        What comes before each number, such as "R".

    Returns
    -------
    list of Question
        The same questions, each with its number.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> def asked(name, number=""):
    ...     answer = authoring.Number(18 + 40)
    ...     return authoring.Question(name, authoring.skills.RATE, 1, answer, number=number)
    >>> [q.number for q in authoring.numbered([asked("a"), asked("new", "1b"), asked("b")])]
    ['1', '1b', '2']
    """
    numbers = count(1)
    return [q if q.number else replace(q, number=f"{prefix}{next(numbers)}") for q in questions]


def in_an_aside(question: Question, new_id: str, *names: str) -> Question:
    """Ask a retired question again, with no points, under a new id.

    Parameters
    ----------
    question : Question
        The question as it was released. Keep it in the paper's `retired`.
    new_id : str
        The new id. It also names the answer, if there is only one.
    *names : str
        New names for the answers, if there are several.

    Returns
    -------
    Question
        The new question, with no number yet.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> old = authoring.Question("deaths", authoring.skills.RATE, 2, authoring.Number(18 + 40))
    >>> authoring.in_an_aside(old, "deaths_again").points
    0
    """
    asks = dict(zip(names or [new_id], question.answers.values(), strict=True))
    return replace(question, id=new_id, points=0, asks=asks, number="")
