"""A question in the words that a student was asked it in, and what its marker looked for."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from ...authoring.versions import Retake
from ...grading.outline import Item
from ...marking import Question, Written
from ...notebook.lesson import forms
from ...notebook.scoring.guide import MarkingGuide
from ...notebook.scoring.master import Master
from ..exams import off_screen
from ..standing import Row

_LETTERED = re.compile(r"(?m)^\W*\(?a\)")
_MARK_SCHEME = re.compile(r"(?s)BEGIN MARK SCHEME[^\n]*\n(.*?)[^\n]*END MARK SCHEME")
_POINTS_FOR_EACH = re.compile(r"(?m)^\S+ points? for each:\s*(?:^[-*] .*\n?(?:^ +\S.*\n?)*)+")
# A guide keeps few papers, and on paper each student has their own.
_REWORDED = WeakKeyDictionary[MarkingGuide, dict[str, dict[str, Question]]]()


def guide_of(item: Item, masters: Sequence[Master]) -> MarkingGuide:
    return next(master.guide for master in masters if master.name == item.notebook)


def asked_instead(
    item: Item, row: Row, masters: Sequence[Master], printed: Collection[str] = ()
) -> Question | None:
    """The question that this student's own version asked in the item's place, if any."""
    finding = row.findings.get(item.marked.grade_id)
    if not finding or not Retake.named(finding.version):
        return None
    guide = guide_of(item, masters)
    name = item.marked.question_id
    if name in printed and name in guide.contents.words:  # it was reworded after this retake
        found = guide.as_printed(finding.version, printed).find(name)
        return found if isinstance(found, Question) else None
    known = _REWORDED.setdefault(guide, {})
    if finding.version not in known:
        paper = guide.paper(finding.version)
        every = [*paper.retired, *paper.questions]
        known[finding.version] = {each.id: each for each in every if each.wording}
    return known[finding.version].get(name)


def prompt(item: Item, instead: Question | None = None, on_paper: bool = False) -> str:
    """The wording and the options, in Markdown."""
    text = instead.prompt if instead else item.prompt
    if item.question and not instead:
        text = text or item.question.wording
        if not _LETTERED.search(text):  # an instructor may leave the options to the form
            text += "\n\n" + replace(item.question, wording="").prompt
    return off_screen.worded(text) if on_paper else text.strip()


def box_labels(item: Item) -> list[str]:
    """What each box asks for, if there are several. "Fill in the blanks" does not say."""
    if not item.question or len(item.question.answers) < 2 or not item.answers:
        return []
    boxes, _ = forms.boxes(item.question, item.answers[-1].released)
    labels = (", ".join(filter(None, [box["heading"], box["label"]])) for box in boxes)
    return list(filter(None, labels))


def marking_guide(item: Item, masters: Sequence[Master]) -> str:
    """What an answer had to do for its points, in Markdown, and never the model answer.

    It comes from the master, as the marker read it there, with any edits.
    """
    if not item.marked.is_by_hand:
        return ""
    texts = f"{item.marked.source}\n\n{item.marked.solution}"
    if scheme := _MARK_SCHEME.search(texts):
        return scheme[1].strip()
    if listed := _POINTS_FOR_EACH.search(item.marked.model_answer):
        return listed[0].strip()
    for added in guide_of(item, masters).additions().questions:
        if isinstance(added, Written) and added.id == item.marked.grade_id:
            return "\n".join(f"- {line}" for line in added.guide)
    return ""
