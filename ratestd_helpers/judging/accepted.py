"""Answers that an instructor accepts besides the key's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..marking import Choice, Choices, Kind, MarkedQuestion, Number, Paper, Status, TrueFalse
from ..marking.plain import Plain, working
from ..marking.tolerance import agrees
from ..marking.verdicts import UNREAD, Reason

ACCEPTED = Reason("accepted", "Your instructor accepts this answer too.")
CAN_BE_TYPED = Number | Choice | Choices | TrueFalse


def as_answer(kind: Kind, typed: str) -> Plain:
    return working(typed) if isinstance(kind, Number) else typed


def accepting(
    accepted: Mapping[str, Sequence[str]],
    marked: MarkedQuestion,
    paper: Paper,
    answers: Mapping[str, Plain],
) -> MarkedQuestion:
    if marked.question.wording:  # a retake's letters stand for other options
        return marked
    verdicts = dict(marked.verdicts)
    for name in accepted.keys() & verdicts.keys():
        kind, verdict = paper.key_for(name, answers), verdicts[name]
        if verdict.status not in (Status.RIGHT, *UNREAD) and any(
            _is_the_same(kind, answers[name], as_answer(kind, typed)) for typed in accepted[name]
        ):
            verdicts[name] = replace(
                verdict, status=Status.RIGHT, share=1.0, reasons=(ACCEPTED,), either=False
            )
    return replace(marked, verdicts=verdicts)


def _is_the_same(kind: Kind, given: Plain, accepted: Plain) -> bool:
    """Two numbers are the same if either rounds to the other, at the question's decimals."""
    other = kind.judge(accepted)
    if not isinstance(kind, Number) or other.value is None:
        return other.status not in UNREAD and kind.judge(given).given == other.given
    own = kind.read(given, other.value)
    return agrees(own, other.value, kind.places) or agrees(
        kind.read(accepted, other.value), float(own.value), kind.places
    )
