"""One answer and one paper: reading, judging and wording, with the standard library alone."""

from .branching import Branching, Pick
from .choices import Choice, Choices, Option, Prediction, TrueFalse
from .columns import Column
from .functions import Function, Method
from .kinds import Follow, Kind
from .mistakes import Mistake
from .numbers import Number, Rate, Ratio
from .papers import Paper
from .questions import MarkedQuestion, Question, Skill, Written
from .verdicts import Status, Verdict

Marks = MarkedQuestion  # its name in earlier releases

__all__ = [
    "Branching",
    "Choice",
    "Choices",
    "Column",
    "Follow",
    "Function",
    "Kind",
    "MarkedQuestion",
    "Marks",
    "Method",
    "Mistake",
    "Number",
    "Option",
    "Paper",
    "Pick",
    "Prediction",
    "Question",
    "Rate",
    "Ratio",
    "Skill",
    "Status",
    "TrueFalse",
    "Verdict",
    "Written",
]
