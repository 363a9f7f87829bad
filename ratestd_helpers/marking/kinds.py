"""What every kind of answer has in common: reduce it, read it, judge it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from .plain import Absent, Foreign, Plain, plain
from .verdicts import Reason, Status, UnreadableAnswer, Verdict


@dataclass(frozen=True)
class Follow:
    """How an answer follows from earlier ones: `step` takes the learner's own numbers."""

    names: Sequence[str]
    step: Callable[..., Any]


@dataclass(frozen=True, kw_only=True)
class Kind(ABC):
    follows: Follow | None = None

    def reduce(self, value: Any) -> Plain:
        """The only step that touches the learner's own objects."""
        return plain(value)

    def judge(self, answer: Plain) -> Verdict:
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
