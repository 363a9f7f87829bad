"""The words of a question that a student was asked on a retake, where they are not the master's."""

from collections.abc import Sequence

from ...authoring.versions import Retake
from ...grading.outline import Item
from ...marking import Question
from ...notebook.scoring.master import Master
from ..standing import Row


def asked_instead(item: Item, row: Row, masters: Sequence[Master]) -> Question | None:
    """The question that this student's retake asked in the item's place, if any."""
    finding = row.findings.get(item.marked.grade_id)
    if not finding or not Retake.named(finding.version):
        return None
    guide = next(master.guide for master in masters if master.name == item.notebook)
    found = guide.question(item.marked.question_id, finding.version)
    return found if found and found.wording else None
