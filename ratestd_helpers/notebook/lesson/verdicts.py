"""A verdict as a form shows it: under each box, and in the words of boxes rather than of cells."""

from ...formats.notebooks import Json
from ...marking import Kind, MarkedQuestion, Status, Verdict, wording
from ...marking.hidden import describe
from ...marking.verdicts import UNREAD

NAMES = {
    Status.RIGHT: "right",
    Status.PARTLY_RIGHT: "partly",
    Status.MISTAKE: "mistake",
    Status.WRONG: "wrong",
    Status.UNREADABLE: "unreadable",
    Status.NOT_ATTEMPTED: "blank",
}
_STILL_TO_TYPE = "Type a number or a calculation."
_STILL_TO_CHOOSE = "Make your choice."
_STILL_TO_WRITE = (
    "It has no value yet. Put your code in place of the dots, and keep the name. If your cell "
    "stopped with an error, the message under it says what to correct."
)


def _is_a_number(kind: Kind) -> bool:
    return describe(kind)["kind"] in ("number", "rate", "ratio")


def readings(marked: MarkedQuestion) -> Json:
    """How each answer was read, and nothing of whether it is right."""
    return {
        name: {
            "read": wording.as_read(verdict),
            "problem": " ".join(wording.sentences(verdict))
            if verdict.status is Status.UNREADABLE
            else "",
        }
        for name, verdict in marked.verdicts.items()
    }


def judged(marked: MarkedQuestion, withheld: bool, in_python: bool) -> Json:
    """A question's verdict for its form. One that is `withheld` says only how it was read."""
    statuses = {verdict.status for verdict in marked.verdicts.values()}
    answers = {
        name: _answer(verdict, marked.question.answers[name], withheld, in_python)
        for name, verdict in marked.verdicts.items()
    }
    if withheld:
        name, headline = _receipt(statuses)
        return {"verdict": name, "headline": headline, "mistakes": [], "answers": answers}
    # A named mistake is what the learner needs to hear of, whatever the other boxes earned.
    status = Status.MISTAKE if Status.MISTAKE in statuses else marked.status
    is_noted = marked.question.is_prediction and status is Status.RIGHT
    return {
        "verdict": NAMES[status],
        "headline": wording.headline(marked),
        "mistakes": list(wording.named_mistakes(marked)),
        "tone": "read" if is_noted else NAMES[marked.status],
        "answers": answers,
    }


def _receipt(statuses: set[Status]) -> tuple[str, str]:
    if Status.UNREADABLE in statuses:
        return "unreadable", wording.HEADLINES[Status.UNREADABLE]
    if statuses == {Status.NOT_ATTEMPTED}:
        return "blank", wording.HEADLINES[Status.NOT_ATTEMPTED]
    if Status.NOT_ATTEMPTED in statuses:
        return "read", "Some answers are still blank."
    return "read", "Answer read. It is marked at the end."


def _answer(verdict: Verdict, kind: Kind, withheld: bool, in_python: bool) -> Json:
    hidden = withheld and verdict.status not in UNREAD
    said = [] if hidden else wording.sentences(verdict)
    if verdict.status is Status.NOT_ATTEMPTED:
        in_a_form = _STILL_TO_TYPE if _is_a_number(kind) else _STILL_TO_CHOOSE
        said = [_STILL_TO_WRITE if in_python else in_a_form]
    status = "read" if hidden else NAMES[verdict.status]
    return {"verdict": status, "read": wording.as_read(verdict), "said": said}
