"""What marking found about one answer. The words for it are in `wording`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum


class Status(Enum):
    NOT_ATTEMPTED = "not attempted"
    UNREADABLE = "unreadable"
    RIGHT = "right"
    PARTLY_RIGHT = "partly right"
    MISTAKE = "a named mistake"
    WRONG = "wrong"


UNREAD = (Status.NOT_ATTEMPTED, Status.UNREADABLE)


@dataclass(frozen=True)
class Reason:
    """One finding. A key brings its own `message`; `wording` has one for each general name."""

    name: str
    message: str = ""
    facts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Verdict:
    status: Status
    share: float = 0.0  # of the answer's marks
    given: str = ""  # the answer, as it was read
    reasons: tuple[Reason, ...] = ()
    value: float | None = None  # the number read, which later steps may follow from
    either: bool = False  # the reasons are rival explanations of one figure
    carried: Sequence[str] = ()  # the earlier answers whose slips this one follows from


class UnreadableAnswer(Exception):
    """The answer is not of the kind that was asked for."""

    def __init__(self, name: str, **facts: str) -> None:
        super().__init__(name)
        self.reason = Reason(name, facts=facts)
