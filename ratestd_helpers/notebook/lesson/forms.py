"""A question as a form: its boxes and options, with nothing of its key."""

import re
from typing import Any

from ...formats.notebooks import Json
from ...marking import Paper, Question
from ...marking.hidden import describe

_GAP = re.compile(r"(\w+) *= *\.\.\. *(?:# *(.*))?")
_FIELDS = {
    "number": "sum",
    "rate": "sum",
    "ratio": "sum",
    "choice": "choice",
    "choices": "choices",
    "true or false": "truth",
    "pick": "pick",
}


def form(paper: Paper, question: Question, stub: str, in_python: bool) -> Json:
    """What the lesson view needs to draw a question. `stub` is its blank answer cell."""
    answers, has_code = boxes(question, stub)
    return {
        "label": paper.label(question),
        "answers": answers,
        "stub": stub,
        "needs": [name for name in paper.needed(question.answers) if name not in question.answers],
        "inPython": in_python or has_code,
        "withheld": paper.withholds(question),
        "hints": 0 if paper.withholds(question) else len(question.hints),
        "solution": bool(question.solution) and not paper.withholds(question),
    }


def boxes(question: Question, stub: str) -> tuple[list[Json], bool]:
    """Each answer's box, and whether the question needs code.

    `stub` is the blank answer cell. Its comments label the boxes, as `# Label: unit`.
    """
    notes = {}
    headings = {}
    heading = ""
    has_code = False
    for line in filter(None, map(str.strip, stub.splitlines())):
        if (gap := _GAP.fullmatch(line)) and gap[1] in question.answers:
            notes[gap[1]] = gap[2] or ""
            headings[gap[1]] = heading
        elif line.startswith("#"):
            heading = line.strip("# ")
        else:
            has_code = True
    several = len(question.answers) > 1
    answers = [
        _answer(name, describe(kind), notes.get(name, ""), several)
        | {"heading": headings.get(name, "")}
        for name, kind in question.answers.items()
    ]
    return answers, has_code or any(each["field"] == "code" for each in answers)


def _answer(name: str, kind: dict[str, Any], note: str, several: bool) -> Json:
    field = _FIELDS.get(kind["kind"], "code")
    label, _, unit = note.rpartition(": ")
    if field == "sum":
        label = label or (name.replace("_", " ").capitalize() if several else "Your answer")
    return {
        "name": name,
        "field": field,
        "label": label,
        "unit": unit if field == "sum" else "",
        "options": kind.get("options", []),
    }
