"""Kinds of question: reading an answer, judging it and wording the verdict."""

from .choices import Choice, Choices, Option, Prediction, TrueFalse
from .functions import Function, Method
from .kinds import Follow, Kind
from .numbers import Column, Mistake, Number, Rate
from .papers import Marks, Paper, Question, Skill, Written
from .verdicts import Status, Verdict

__all__ = [
    "Choice",
    "Choices",
    "Column",
    "Follow",
    "Function",
    "Kind",
    "Marks",
    "Method",
    "Mistake",
    "Number",
    "Option",
    "Paper",
    "Prediction",
    "Question",
    "Rate",
    "Skill",
    "Status",
    "TrueFalse",
    "Verdict",
    "Written",
]
