"""Holding the score that a student's browser reported against the one that grading gave."""

from collections.abc import Sequence

from ..grading.tallies import Tally
from ..notebook.scoring.master import Master
from .history import History

ROUNDING = 0.051  # of a percentage, which a spreadsheet may have cut to one decimal


def flags(
    known: History, student: str, tally: Tally | None, masters: Sequence[Master]
) -> list[str]:
    """What the instructor should know of this student's row in Moodle's report."""
    if not (told := known.reported.get(student)):
        return []
    theirs = told["score"]
    if not tally:
        has_no_work = theirs and student not in known.students
        return [f"Moodle has a score of {theirs:g}%, and no answers for it."] if has_no_work else []
    checks = [
        (tally.grades[master.name, cell.grade_id].automatic, cell.points)
        for master in masters
        for cell in master.cells
        if cell.question_id in known.checked and (master.name, cell.grade_id) in tally.grades
    ]
    most = sum(points for _, points in checks)
    ours = 100 * sum(earned for earned, _ in checks) / most if most else None
    if theirs is None or ours is None or abs(theirs - ours) <= ROUNDING:
        return list(told["doubts"])
    cause = (
        "The reported score may be forged, or from before a last change to the answers or the unit."
        if theirs > ours
        else "The cause may be a change of yours, or an answer that the student never checked."
    )
    differs = f"Moodle's reported score is {theirs:g}%, and the answers earn {round(ours, 2):g}%."
    return [f"{differs} {cause}", *told["doubts"]]
