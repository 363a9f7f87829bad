"""What marking found about one answer. The words for it are in `wording`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum


class Status(Enum):
    """The kind of a verdict."""

    NOT_ATTEMPTED = "not attempted"
    UNREADABLE = "unreadable"
    RIGHT = "right"
    PARTLY_RIGHT = "partly right"
    MISTAKE = "a named mistake"
    WRONG = "wrong"


UNREAD = (Status.NOT_ATTEMPTED, Status.UNREADABLE)


def status_of(share: float, is_explained: bool) -> Status:
    """The status of an answer in several parts, not all of which are right."""
    if share:
        return Status.PARTLY_RIGHT
    return Status.MISTAKE if is_explained else Status.WRONG


@dataclass(frozen=True)
class Reason:
    """One finding. A key brings its own `message`; `wording` has one for each general name."""

    name: str
    message: str = ""
    facts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Verdict:
    """What was found about one answer.

    Parameters
    ----------
    status : Status
        Right, partly right, a named mistake, wrong, unreadable or not attempted.
    share : float
        The share of the answer's points that it earns.
    given : str
        The answer, as it was read.
    reasons : tuple
        Each finding, with its `name`.
    value : float or None
        The number that was read, which later answers may follow from.
    either : bool
        Whether the reasons are rival explanations of one figure.
    carried : list of str
        The earlier answers whose slips this one follows from.
    working : str
        The sum that was typed, as it was read.
    fault : str
        Why the answer could not be judged, where that is no fault of the learner's.
    doubted : tuple
        Causes that fit too weakly to be told. Follow-through still counts them.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Number(9322).judge("9,322").value
    9322.0
    """

    status: Status
    share: float = 0.0
    given: str = ""
    reasons: tuple[Reason, ...] = ()
    value: float | None = None
    either: bool = False
    carried: Sequence[str] = ()
    working: str = ""
    fault: str = ""
    doubted: tuple[Reason, ...] = ()

    def has_reason(self, name: str) -> bool:
        return any(reason.name == name for reason in self.reasons)

    @classmethod
    def not_judged(cls, fault: str) -> "Verdict":
        """The verdict on an answer that a person has to look at. It earns nothing until then."""
        reason = Reason("not judged", facts={"fault": fault})
        return cls(Status.UNREADABLE, reasons=(reason,), fault=fault)


class UnreadableAnswer(Exception):
    """The answer is not of the kind that was asked for."""

    def __init__(self, name: str, **facts: str) -> None:
        super().__init__(name)
        self.reason = Reason(name, facts=facts)
