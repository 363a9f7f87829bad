"""When each student's work was due, and how late it came.

An extension from `amend` comes first. Without one, the later of Moodle's and nbgrader's counts.
"""

import math
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta

from ..errors import listed
from ..grading.amendments import Amendments
from ..grading.gradebook import AssignmentGradebook
from .history import History
from .platforms import ANSWER_SHEET, CANVAS

LATE_ON_CANVAS = "Canvas marks it LATE. It gives no time, so no penalty is computed."


class Deadlines:
    """Each student's due time in one assignment. All times are on the platform's one clock."""

    def __init__(self, book: AssignmentGradebook, known: History) -> None:
        self._book = book
        self._known = known
        self._decided = Amendments.of(book.course, book.name)
        self._amended = self._decided.extensions(book.due)

    def extended(self, student: str, by: timedelta | None = None) -> datetime | None:
        """The student's own due time, if it is later than the class's. `by` is nbgrader's."""
        due = self._book.due
        granted = self._known.extended.get(student)
        others = []
        if granted:
            others.append(datetime.fromisoformat(granted))
        if due and by:
            others.append(due + by)
        own = self._amended.get(student) or max(others, default=None)
        if (always := self._decided.for_the_term(student)) and (until := always.until(due)):
            own = max(own or until, until)
        return own if own and (not due or own > due) else None

    def seconds_late(self, student: str, when: datetime | None, by: timedelta | None) -> float:
        """How late work from this time is, or 0. `by` is nbgrader's extension."""
        if not when or not self._book.due:
            return 0
        return max((when - (self.extended(student, by) or self._book.due)).total_seconds(), 0)

    def said(self, student: str, seconds: float) -> str:
        """What to say of a student's lateness, or "" if there is none."""
        if seconds:
            return late_by(seconds)
        is_late = self._known.students.get(student, {}).get("late")
        return LATE_ON_CANVAS if is_late and student not in self._amended else ""

    def doubts(self, times: Mapping[str, datetime | None]) -> Iterator[str]:
        """Why some lateness may be wrong or unknown. `times` holds everyone whose work is in."""
        for status in sorted(set(self._known.statuses.values())):
            if names := [s for s in times if self._known.statuses.get(s) == status]:
                yield f"Moodle's worksheet says “{status}” of {listed(names)}. Check their work."
        if not self._book.has_penalty:
            return
        untimed = [student for student, when in times.items() if not when]
        if late := [student for student in untimed if self.said(student, 0)]:
            yield f"Canvas gives no times, so your late penalty is not applied to {listed(late)}."
        timeless = (CANVAS, ANSWER_SHEET)  # a script on paper cannot be late
        untimed = [s for s in untimed if self._known.download(s).get("platform") not in timeless]
        if untimed and self._book.due:
            yield (
                f"No time is known for the work of {listed(untimed, most=5)}, so it has no late "
                "penalty. On Moodle, collect it with a fresh worksheet as --roster."
            )
        if not self._book.due and any(times.values()):
            title = self._book.course.title(self._book.name)
            yield f"{title} has no due time, so nobody is late. Give --due to collect."


def late_by(seconds: float) -> str:
    """A lateness in words, rounded up to a minute."""
    hours, minutes = divmod(math.ceil(seconds / 60), 60)
    days, hours = divmod(hours, 24)
    parts = [(days, "d"), (hours, "h"), (minutes, "min")]
    return f"Late by {' '.join(f'{size} {unit}' for size, unit in parts if size)}."
