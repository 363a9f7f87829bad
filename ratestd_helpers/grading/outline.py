"""An assignment as a list of marked questions, each with its wording and its answer cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..keys import VERSION
from ..marking import Choice, Choices, Question, Skill
from ..notebook.scoring.master import Master, MasterCell

_HEADING = re.compile(r"^#+ +(.+?)(?: \([^()]*(?:point|prediction)[^()]*\))? *$", re.MULTILINE)


@dataclass(frozen=True)
class Item:
    """One question that carries points, with its cells in the master."""

    notebook: str
    marked: MasterCell  # the test, the written answer or the task
    title: str
    wording: MasterCell | None
    answers: Sequence[MasterCell]
    question: Question | None  # None for a plain nbgrader test, and for writing
    has_versions: bool

    @property
    def skill(self) -> Skill | None:
        return self.question.skill if self.question else None

    @property
    def options(self) -> list[str]:
        kinds = self.question.answers.values() if self.question else ()
        return [o.text for k in kinds if isinstance(k, Choice | Choices) for o in k.options]

    @property
    def key(self) -> tuple[str, str]:
        return self.notebook, self.marked.grade_id

    @property
    def prompt(self) -> str:
        """The wording, from after its last heading."""
        return _HEADING.split(self.wording.released)[-1].strip() if self.wording else ""


def outline(masters: Sequence[Master]) -> list[Item]:
    """The masters' marked questions, in order."""
    items = []
    for master in masters:
        answers: list[MasterCell] = []
        wording = None
        for original in master.cells:
            if original.is_answer:
                answers.append(original)
            elif original.kind == "markdown":
                wording = original
            if not original.is_test and not original.is_by_hand:
                continue
            question = master.guide.question(original.question_id)
            headings = _HEADING.findall(wording.released) if wording else []
            if headings:
                title = headings[-1]
            elif question:
                title = master.guide.paper().label(question)
            else:
                title = original.grade_id
            if len(masters) > 1:
                title = f"{master.name}: {title}"
            own = [each for each in answers if each.grade_id != VERSION]
            has_versions = master.guide.has_versions
            items.append(Item(master.name, original, title, wording, own, question, has_versions))
            answers = []
            wording = None
    return items
