"""Answers that an instructor accepts besides the key's."""

from collections.abc import Sequence

from .branching import Branching
from .choices import Choice, Choices, TrueFalse
from .kinds import Kind
from .numbers import Number
from .plain import Plain, working
from .tolerance import agrees
from .verdicts import UNREAD, UnreadableAnswer

CAN_BE_TYPED = Number | Choice | Choices | TrueFalse


def as_answer(kind: Kind, typed: str) -> Plain:
    """What a form would give for this text."""
    return working(typed) if isinstance(kind, Number) else typed


def is_accepted(kind: Kind, given: Plain, accepted: Sequence[str]) -> bool:
    """Whether the learner's answer is one of those that the instructor typed."""
    kind = kind.first if isinstance(kind, Branching) else kind
    return any(_is_the_same(kind, given, as_answer(kind, typed)) for typed in accepted)


def _is_the_same(kind: Kind, given: Plain, accepted: Plain) -> bool:
    """Two numbers are the same if either rounds to the other, at the question's decimals."""
    own = kind.judge(given)
    if own.status in UNREAD:
        return False
    if given == accepted:
        return True
    if not isinstance(kind, Number):
        return own.given == kind.judge(accepted).given
    try:
        other = kind.read(accepted, kind.judge(accepted).value or 0)
        typed = kind.read(given, float(other.value))
    except UnreadableAnswer:  # it is the accepted number only under the other decimal mark
        return False
    return agrees(typed, float(other.value), kind.places) or agrees(
        other, float(typed.value), kind.places
    )
