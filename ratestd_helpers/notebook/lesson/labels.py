"""Answers by the labels of their boxes, for a learner who has never seen their names in Python."""

import re
from collections.abc import Iterable, Mapping

from ...formats.notebooks import Json
from ...marking import Paper, Question, wording
from ...marking.plain import TypedNumber
from ..scoring.typed_cells import read_cell
from .forms import boxes

_UNLABELLED = {"truth": "True or false"}
_OPENING = re.compile(r"^((?:\S )?)`(\w+)`(?: = |: )")


class Labels:
    """The labels of a unit's boxes, to put in place of the answers' names."""

    def __init__(self, asked: Iterable[tuple[str, Question, str]]) -> None:
        """Each question comes with its heading before it, and its blank answer cell after it."""
        self._headings: dict[str, str] = {}
        self._boxes: dict[str, Json] = {}
        self._labels: dict[str, str] = {}  # a question's only box has none
        for heading, question, stub in asked:
            answers, has_code = boxes(question, stub)
            for box in () if has_code else answers:
                label = box["label"] or _UNLABELLED.get(box["field"], "Your choice")
                label = ", ".join(filter(None, [box["heading"], label]))
                name = box["name"]
                self._headings[name] = heading
                self._boxes[name] = box
                self._labels[name] = label if len(answers) > 1 else ""

    @classmethod
    def of(cls, paper: Paper, stubs: Mapping[str, str]) -> "Labels":
        """The labels of a paper, from each question's blank answer cell by the question's id."""
        asked = [each for each in paper.questions if each.id in stubs]
        return cls((paper.label(each), each, stubs[each.id]) for each in asked)

    def worded(self, line: str, question: Question) -> str:
        """One of `wording.answer_lines`. A question that is answered in code keeps its names."""
        if not self._has_a_form(question):
            return line

        def opening(found: re.Match[str]) -> str:
            if found[2] not in question.answers:
                return found[0]
            label = self._labels[found[2]]
            if label:
                return f"{found[1]}{label}: "
            return f"{found[1]}Read as " if "=" in found[0] else found[1]

        def mention(found: re.Match[str]) -> str:
            if (name := found[1]) not in self._labels:
                return found[0]
            heading = "" if name in question.answers else self._headings[name]
            parts = [heading, self._labels[name]]
            return f"“{', '.join(filter(None, parts)) or 'Your answer'}”"

        line = re.sub(r"`(\w+)`", mention, _OPENING.sub(opening, line))
        return line.replace(wording.GENERAL["dots"], "Not answered.")

    def as_typed(self, source: str, question: Question) -> str | None:
        """What the boxes held, a line for each. None unless a form could have written the cell."""
        read = read_cell(source, {})
        is_plain = read.is_whole and not read.printed and read.result is None
        if not (is_plain and self._has_a_form(question) and {*read.names} == {*question.answers}):
            return None
        lines = []
        for name in question.answers:
            if (typed := _in_its_box(read.names[name], self._boxes[name])) is None:
                return None
            lines.append(": ".join(filter(None, [self._labels[name], typed or "(blank)"])))
        return "\n".join(lines)

    def _has_a_form(self, question: Question) -> bool:
        return all(name in self._labels for name in question.answers)


def _in_its_box(value: object, box: Json) -> str | None:
    match box["field"], value:
        case _, _ if value is ...:
            return ""
        case "sum", TypedNumber(text=text):
            return text
        case "choice" | "choices", str(text) if re.fullmatch(r"[a-z](, [a-z])*", text):
            return ", ".join(f"({letter})" for letter in text.split(", "))
        case ("truth", bool()) | ("pick", str()):
            return str(value)
    return None
