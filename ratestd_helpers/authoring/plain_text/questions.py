"""A whole question from its draft, or the slips that stand in its way."""

import builtins
import keyword
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ...marking import Choices, Question, Skill
from .answers import Answer, Refusal, answer, only
from .reading import OPTION, Draft, Entry, Slip

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_SEVERAL = re.compile(r"(?i)\ball that apply\b|\b(choose|select|tick) (all|every)\b")
_OF_AN_ANSWER = (OPTION, "answer", "unit", "decimals", "mistake")
_OF_WRITING = ("name", "points", "model answer", "guide")
# nbgrader and the grader find their way through a notebook by these words.
_RESERVED = re.compile(
    r"(BEGIN|END) (SOLUTION|HIDDEN TESTS|MARK SCHEME)|\brs\.(check|award|begin)\("
    r"|\badd_(hidden_question|question|table|unit)\b"
)


@dataclass(frozen=True)
class Plain:
    """A question that is fit to be released. One for writing has a `model` and no `question`."""

    name: str
    points: float
    text: str  # all that students read of it, in Markdown
    question: Question | None = None
    notes: dict[str, str] = field(default_factory=dict)  # each answer's "Label: unit"
    model: str = ""


def made(draft: Draft, source: str, number: str, skill: Skill) -> tuple[Plain | None, list[Slip]]:
    """The question under this number, or else its slips."""
    slips = [*draft.slips, *_in_the_lines(draft, source)]
    if not slips:
        try:
            return _question(draft, number, skill), []
        except Refusal as refusal:
            slips.append(refusal.slip)
    return None, sorted(slips, key=lambda each: each.line)


def _in_the_lines(draft: Draft, source: str) -> Iterator[Slip]:
    if not draft.heading_line:
        yield Slip(1, "Start the question with a heading such as ### Question 1 (2 points)")
    if not draft.all("name") and "name" not in draft.misspelt:
        yield Slip(
            draft.heading_line or 1,
            "The question has no name. Add a line such as Name: ward_rate, and never change it, "
            "since students' answers are kept under it.",
        )
    for number, line in enumerate(source.splitlines(), 1):
        if found := _RESERVED.search(line):
            yield Slip(number, f"Remove “{found[0]}”. The release writes what nbgrader needs.")
    for each in draft.entries:
        if each.label != OPTION and not each.whole:
            yield Slip(each.line, "Nothing follows the colon. Finish the line, or remove it.")


def _question(draft: Draft, number: str, skill: Skill) -> Plain:
    named = only(draft.entries, "name")
    assert named
    name = _name(named.whole.strip("`*"), named.line)
    points = _points(draft)
    if not draft.wording:
        raise Refusal(draft.heading_line, "Write the question's wording beneath its heading.")
    worth = "1 point" if points == 1 else f"{points or 'no'} points"
    opening = "\n\n".join(filter(None, [draft.before, f"### Question {number} ({worth})"]))
    if model := only(draft.entries, "model answer"):
        return Plain(name, points, f"{opening}\n\n{draft.wording}", model=_model(model, draft))
    if guide := draft.all("guide"):
        raise Refusal(guide[0].line, "A guide is for writing. Add a line Model answer: above it.")

    says_several = bool(_SEVERAL.search(draft.wording))
    boxes = _boxes(draft, name, says_several)
    kinds = {each: box.kind for each, (_, box) in boxes.items()}
    wording = draft.wording
    if not says_several and any(isinstance(kind, Choices) for kind in kinds.values()):
        wording += "\n\nChoose all that apply."
    solution = only(draft.entries, "solution")
    workings = [box.working for _, box in boxes.values() if box.working]
    question = Question(
        name,
        skill,
        points,
        kinds,
        [each.whole for each in draft.all("hint")],
        solution.whole if solution else "\n".join(workings),
        number=number,
    )
    notes = {
        each: f"{label}: {box.unit.replace(': ', ' ')}" if label else box.unit.replace(": ", " ")
        for each, (label, box) in boxes.items()
    }
    text = f"{opening}\n\n{replace(question, wording=wording).prompt}"
    return Plain(name, points, text, question, notes)


def _name(typed: str, line: int) -> str:
    if not _NAME.fullmatch(typed):
        raise Refusal(
            line,
            "A name is one word, such as ward_rate. It starts with a letter, and has up to 40 "
            "unaccented letters, digits and underscores.",
        )
    if keyword.iskeyword(typed) or hasattr(builtins, typed):
        raise Refusal(line, f"Python has its own use for “{typed}”. Choose another name.")
    return typed


def _points(draft: Draft) -> float:
    entry = only(draft.entries, "points")
    if entry and draft.worth:
        raise Refusal(entry.line, "The heading gives the points already. Remove this line.")
    typed = (entry.whole if entry else draft.worth or "1").lower().replace("no", "0")
    if not re.fullmatch(r"[0-9]{1,3}([.,][0-9]{1,2})?", typed):
        line = entry.line if entry else draft.heading_line
        raise Refusal(line, "Write the points in figures, such as 2 or 0.5.")
    points = float(typed.replace(",", "."))
    return int(points) if points.is_integer() else points


def _model(model: Entry, draft: Draft) -> str:
    """The model answer and its guide, as the person who marks the writing sees them."""
    for each in draft.entries:
        if each.label not in _OF_WRITING:
            raise Refusal(
                each.line,
                "A question with a Model answer: is marked by hand, and takes only Guide: lines. "
                "Remove this line, or give it a question of its own.",
            )
    guide = "\n".join(f"- {each.whole.removeprefix('- ')}" for each in draft.all("guide"))
    return f"{model.whole}\n\nMarking guide:\n\n{guide}" if guide else model.whole


def _boxes(draft: Draft, name: str, takes_several: bool) -> dict[str, tuple[str, Answer]]:
    """Each answer with its label, by its name."""
    starts = draft.all("box")
    if not starts:
        return {name: ("", answer(draft.entries, draft.heading_line, takes_several))}
    for each in draft.entries:
        if each.label == OPTION:
            raise Refusal(each.line, "Options cannot go in a box. Give them their own question.")
        if each.label in _OF_AN_ANSWER and each.line < starts[0].line:
            raise Refusal(each.line, "Move this line beneath the Box line that it belongs to.")
    boxes = {}
    for start in starts:
        if not start.note:
            raise Refusal(start.line, "Give the box a name, as in Box deaths: All the deaths")
        own = _name(f"{name}_{start.note}", start.line)
        if own in boxes:
            raise Refusal(start.line, "A box above has the same name. Change one of them.")
        label = " ".join(start.whole.split())
        boxes[own] = label, answer(_beneath(start, draft.entries), start.line, takes_several)
    return boxes


def _beneath(start: Entry, entries: Sequence[Entry]) -> list[Entry]:
    """The entries from a Box line to the next one."""
    later = [each for each in entries if each.line > start.line]
    end = next((n for n, each in enumerate(later) if each.label == "box"), len(later))
    return later[:end]
