"""What every kind of answer has in common: reduce it, read it, judge it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .plain import Absent, Foreign, Plain, plain
from .verdicts import Reason, Status, UnreadableAnswer, Verdict


@dataclass(frozen=True)
class Follow:
    """How an answer follows from earlier ones, so that a slip costs points only once.

    Parameters
    ----------
    names : list of str
        The names of the earlier answers, which are numbers.
    step : function
        It takes the learner's own numbers, in that order, and returns what they lead to.
        `Paper.to_json` records it as a formula.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Follow(["deaths"], lambda deaths: deaths / 10).step(58)
    5.8
    """

    names: Sequence[str]
    step: Callable[..., Any]


@dataclass(frozen=True, kw_only=True)
class Kind(ABC):
    """The base of every kind of answer. `judge` gives the verdict on a value.

    Parameters
    ----------
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> isinstance(authoring.Rate(5.8), authoring.Kind)
    True
    """

    follows: Follow | None = None

    def reduce(self, value: Any) -> Plain:
        """Turn the learner's own object into a plain value. No other step touches it."""
        return plain(value)

    def judge(self, answer: Plain) -> Verdict:
        """The verdict by the key alone. `Paper.judge` adds follow-through."""
        if isinstance(answer, Absent):
            return Verdict(Status.NOT_ATTEMPTED, reasons=(Reason(answer.why),))
        try:
            if isinstance(answer, Foreign):
                raise UnreadableAnswer("foreign", what=answer.what, wanted=self.wanted)
            return self._judge(answer)
        except UnreadableAnswer as problem:
            return Verdict(Status.UNREADABLE, reasons=(problem.reason,))

    def fits(self, answer: Plain, own_result: Any) -> bool:
        """Whether the answer is the result that the learner's own earlier numbers lead to."""
        return False

    @property
    def depends_on(self) -> Sequence[str]:
        """The names of the other answers that this one is judged with."""
        return self.follows.names if self.follows else ()

    @property
    def typed(self) -> str:
        """The right answer as one would type it, or "" where it has to be code."""
        return ""

    @property
    @abstractmethod
    def wanted(self) -> str:
        """What to give, to end the sentence "Give ..."."""

    @abstractmethod
    def _judge(self, answer: Plain) -> Verdict:
        """Judge an answer that is present, or raise UnreadableAnswer."""
