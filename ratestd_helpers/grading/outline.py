"""An assignment as a list of marked questions, each with its wording and its answer cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..keys import VERSION
from ..marking import Skill
from .master import Master, Slot
from .scoring import our_question

_HEADING = re.compile(r"^#+ +(.+?)(?: \([^()]*(?:point|prediction)[^()]*\))? *$", re.MULTILINE)


@dataclass(frozen=True)
class Item:
    notebook: str
    marked: Slot  # the test, the written answer or the task
    title: str
    wording: Slot | None
    answers: Sequence[Slot]
    skill: Skill | None  # only the course's own questions have one

    @property
    def key(self) -> tuple[str, str]:
        return self.notebook, self.marked.grade_id

    @property
    def prompt(self) -> str:
        """The wording, from after its last heading."""
        return _HEADING.split(self.wording.released)[-1].strip() if self.wording else ""


def outline(masters: Sequence[Master]) -> list[Item]:
    items = []
    for master in masters:
        answers: list[Slot] = []
        wording = None
        for slot in master.slots:
            if slot.is_answer:
                answers.append(slot)
            elif slot.kind == "markdown":
                wording = slot
            if not slot.is_test and not slot.is_by_hand:
                continue
            ours = our_question(slot)
            headings = _HEADING.findall(wording.released) if wording else []
            title = ours[0].label(ours[1]) if ours else slot.grade_id
            title = headings[-1] if headings else title
            title = f"{master.name}: {title}" if len(masters) > 1 else title
            own = [each for each in answers if each.grade_id != VERSION]
            items.append(Item(master.name, slot, title, wording, own, ours and ours[1].skill))
            answers, wording = [], None
    return items
