"""Numbering a lesson that has gained questions since its release."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from ..marking import Question


def numbered(questions: Sequence[Question]) -> list[Question]:
    """Number the questions from 1, passing over those that have a number such as "3b".

    A question that is added to a released lesson takes such a number, so that the others keep the
    numbers that they have in students' notebooks.

    Parameters
    ----------
    questions : list of Question
        The lesson's questions, in order.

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
    return [each if each.number else replace(each, number=str(next(numbers))) for each in questions]
