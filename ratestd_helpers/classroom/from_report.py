"""Turning Moodle's interactions report into each student's notebook, as if they had uploaded it.

Of several attempts in Moodle, a test's first finished one is marked, and a lesson's last. The
work's time is that of its last change, so that reading a unit again does not make it late.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from ..errors import RatestdError
from ..formats.notebooks import Json
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook
from .filing import Collected
from .history import History, Reported
from .platforms import MOODLE_REPORT
from .platforms.interactions import WHERE, ReportRow
from .platforms.owners import Owners, Unplaced
from .platforms.scorm_state import Sitting, State, UnreadableState, state_in
from .platforms.uploads import Upload
from .released_notebook import ReleasedNotebook, as_entry, cells_by_key

_UNFINISHED = "The test was not finished, so Moodle has no score. Its answers so far are marked."
_PARTIAL = (
    "Some of the work did not fit into Moodle. The student was told, and can download the whole "
    "notebook for you."
)


@dataclass(frozen=True)
class _Work:
    """The sitting that counts in one row of the report."""

    row: ReportRow
    state: State
    sitting: Sitting


class FromReport:
    """Finds each student's work in one report. A report of another unit is refused at once."""

    platform = MOODLE_REPORT

    def __init__(self, course: Course, assignment: str, rows: Sequence[ReportRow]) -> None:
        self._unit = assignment
        self._rows = rows
        self._reported: dict[str, Reported] = {}
        self._released = ReleasedNotebook(course, assignment)
        paper = self._released.guide.paper()
        self._is_test = paper.is_test
        self._checked = [each.id for each in paper.questions if not each.is_hidden]
        self._states = [self._state(row) for row in rows]
        self._refuse_another()

    def uploads(self, owners: Owners, known: History, done: Collected) -> dict[str, list[Upload]]:
        """Each student's notebook. What cannot be placed or read is noted in `done`."""
        attempts = Counter((row.person.id.casefold(), row.attempt) for row in self._rows)
        own = defaultdict(list)
        for row, state in zip(self._rows, self._states, strict=True):
            try:
                if row.attempt and attempts[row.person.id.casefold(), row.attempt] > 1:
                    raise Unplaced(
                        "Two rows have this name and attempt. Ask for Moodle's reports to show "
                        "e-mail addresses, and download this one again."
                    )
                student = owners.listed_as(row.person).id
            except Unplaced as problem:
                if state or row.score:  # an instructor has a row too
                    done.unplaced[_label(row)] = str(problem)
                continue
            if isinstance(state, UnreadableState):
                done.unplaced[_label(row)] = str(state)
            if row.attempt:
                own[student].append((row, state))
        found = {student: self._upload(student, rows, known) for student, rows in own.items()}
        return {student: [upload] for student, upload in found.items() if upload}

    def note(self, book: AssignmentGradebook, known: History, done: Collected) -> None:
        """Once the work is filed, remember what Moodle said of it."""
        known.reported |= {s: told for s, told in self._reported.items() if s not in done.older}
        known.checked = self._checked

    def _state(self, row: ReportRow) -> State | UnreadableState | None:
        try:
            return state_in(row.responses)
        except UnreadableState as problem:
            return problem

    def _refuse_another(self) -> None:
        units = Counter(state["unit"] for state in self._states if isinstance(state, dict))
        if units and self._unit not in units:
            other = units.most_common(1)[0][0]
            raise RatestdError(
                f"This is the report of {other[:80]!r}, not of {self._unit}, so nothing was "
                "filed. Check the download, or collect it as that unit."
            )
        if any(row.attempt for row in self._rows) and not any(self._states):
            raise RatestdError(
                "The report holds no answers from a ratestd package. It may be the basic report, "
                f"or another activity's. {WHERE} Leave its summary of responses ticked."
            )

    def _upload(
        self,
        student: str,
        rows: Sequence[tuple[ReportRow, State | UnreadableState | None]],
        known: History,
    ) -> Upload | None:
        """The student's work, if they have any. What Moodle says of it goes into `reported`."""
        works = [
            _Work(row, state, sitting)
            for row, state in sorted(rows, key=lambda pair: pair[0].attempt)
            if isinstance(state, dict) and state["unit"] == self._unit
            if (sitting := _counting(state))
        ]
        score = max((row.score for row, _ in rows if row.score is not None), default=None)
        told = Reported(score=score, doubts=[])
        self._reported[student] = told
        if not works:
            return None
        # A further attempt in Moodle begins with no memory, and would escape a test's rules.
        finished = [each for each in works if "attempt" in each.sitting]
        work = finished[0] if finished else works[-1]
        if len(works) > 1:
            told["doubts"].append(
                f"Moodle has {len(works)} attempts with work, and its attempt {work.row.attempt} "
                "is the one that is marked here."
            )
        if self._is_test and not finished:
            told["doubts"].append(_UNFINISHED)
            told["score"] = score or None
        if work.sitting.get("isPartial"):
            told["doubts"].append(_PARTIAL)
        saves = max(work.state["saves"].values(), default=0)
        when = _last_change(work)
        filed_at, filed_saves = known.students.get(student, {}).get("order", ["", 0])
        if when and filed_at and 0 < filed_saves < saves:  # the times are only to the minute
            when = max(when, datetime.fromisoformat(filed_at))
        entry = as_entry(_label(work.row), self._notebook(work.sitting))
        return Upload(entry, self._released.file, when=when, order=saves)

    def _notebook(self, sitting: Sitting) -> Json:
        """The released notebook, with this work in it."""
        work = sitting["answers"] | sitting["writing"] | sitting["examples"]
        book = self._released.filled(sitting["version"], work)
        cells: list[Json] = book["cells"]
        by_key = cells_by_key(book)
        for number, (key, added) in enumerate(sitting["added"].items()):
            cell: Json = {"id": f"own-{number}", "source": added["source"], "metadata": {}}
            cell["cell_type"] = added["type"]
            if added["type"] == "code":
                cell |= {"outputs": [], "execution_count": None}
            above = by_key.get(added["after"] or "")
            places = [n + 1 for n, each in enumerate(cells) if each is above]
            cells.insert(next(iter(places), len(cells) if added["after"] else 0), cell)
            by_key.setdefault(key, cell)
        return book


def _label(row: ReportRow) -> str:
    person = row.person
    return f"{person.name} ({person.id})" + (f", attempt {row.attempt}" if row.attempt > 1 else "")


def _counting(state: State) -> Sitting | None:
    """The first of the best attempts, as the package reports it, or else any open work."""
    if attempts := [each for each in state["sittings"] if "attempt" in each]:
        return max(attempts, key=lambda each: each["attempt"]["score"])
    begun = (s for s in state["sittings"] if s["answers"] or s["writing"] or s["added"])
    return next(begun, None)


def _last_change(work: _Work) -> datetime | None:
    """When an answer last changed, on Moodle's clock. A visit that only reads is not late work."""
    row = work.row
    if not row.last_accessed:
        return None
    at_most = max((row.last_accessed - (row.started or row.last_accessed)).total_seconds(), 0)
    since = min(max(work.state["sent"] - work.state["changed"], 0), at_most)
    return (row.last_accessed - timedelta(seconds=since)).replace(second=0)
