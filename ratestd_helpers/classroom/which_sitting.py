"""Telling which sitting a download is of, so that a resit never replaces an earlier mark."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

from ..authoring.versions import Retake
from ..errors import RatestdError, listed
from ..grading.course import Course, name_of_sitting
from ..grading.gradebook import lost_gradebook, open_gradebook
from ..grading.masters import masters
from . import enrolment, issued, sittings
from .filing import Collected, Filing
from .history import History
from .lateness import Deadlines
from .platforms import CANVAS, MOODLE
from .platforms.roster import read_roster
from .platforms.uploads import Upload

LONG_AFTER = timedelta(days=14)
_SAME_TIME = timedelta(hours=1)  # as a clock's change, or a report's rounding, can shift one


@dataclass(frozen=True)
class Wanted:
    """What the instructor said of a download's sitting."""

    resit: bool = False
    number: int | None = None
    late: bool = False  # it belongs to a sitting that is there, whatever it looks like
    cap: str = ""


@dataclass(frozen=True)
class Handed:
    """What tells the sitting of one student's work."""

    digest: str
    version: str
    when: datetime | None
    participant: str  # Moodle's number, which is another in each assignment
    file_id: int  # Canvas's, which is another for each upload
    is_late: bool  # by Canvas's word


def handed(
    course: Course, done: Collected, files: list[str], work: Mapping[str, Sequence[Upload]]
) -> dict[str, Handed]:
    """Look at each student's latest attempt, and file nothing."""
    unit = done.assignment
    platform = done.platform
    trial = Filing(course, files, History.of(course, unit), Collected(unit, platform), {})
    found = {}
    for student, uploads in work.items():
        chosen, contents, digest = trial.attempt(student, uploads)
        if contents:
            books = (data for name, data in contents.items() if ".ipynb" in name.lower())
            found[student] = Handed(
                digest,
                next(filter(None, map(issued.version_in, books)), ""),
                max((each.when for each in chosen if each.when), default=None),
                chosen[0].number if platform == MOODLE and not chosen[0].group else "",
                max(each.order for each in chosen) if platform == CANVAS else 0,
                any(each.late for each in chosen),
            )
    return found


def choose(course: Course, unit: str, work: Mapping[str, Handed], wanted: Wanted) -> Course:
    """The sitting to file this work in, which may be a new one. A doubt is refused."""
    first, *resits = course.sittings(unit)
    new = course.at_sitting(unit, sittings.upcoming(course, unit))
    if wanted.number:
        return new if wanted.number == new.sitting else sittings.chosen(course, unit, wanted.number)
    every = [_Comparison(each, unit, work) for each in resits]
    own = next((each for each in reversed(every) if each.is_shared), None)
    if not wanted.resit:
        if own:
            name = own.sitting.sitting_name
            raise RatestdError(
                f"Nothing was filed, because this is work for the {name} of {unit}. Add --resit. "
                "To file it in the first sitting all the same, add --sitting 1."
            )
        if not wanted.late and (signs := _Comparison(first, unit, work).signs()):
            raise RatestdError(
                f"Nothing was filed, because this looks like a resit. {' '.join(signs)}\nFor a "
                "resit, add --resit, and the first marks are kept. If it is late work for the "
                "first sitting, add --late, and it replaces what those students handed in before."
            )
        return first
    if not every:
        return new
    nearest = own or every[-1]
    if wanted.late or not (signs := nearest.signs()):
        return nearest.sitting
    if nearest.issued_later() or (not own and (nearest.renumbered() or nearest.retaken())):
        return new
    name = nearest.sitting.sitting_name
    raise RatestdError(
        f"Nothing was filed, because this may be a further resit. {' '.join(signs)}\nIf it is, "
        f"add --sitting {new.sitting}. If it is late work for the {name}, add --late."
    )


def carried_over(sitting: Course, unit: str, work: Mapping[str, Handed]) -> set[str]:
    """Those whose work is an earlier sitting's, as a download from a reopened assignment has."""
    found = set()
    for earlier in (each for each in sitting.sittings(unit) if each.sitting < sitting.sitting):
        known = History.of(earlier, unit)
        found |= {student for student, own in work.items() if _is_filed(known, student, own)}
    return found


def _is_filed(known: History, student: str, own: Handed) -> bool:
    """Whether this very upload is filed. The same answers, handed in afresh, are not."""
    entry = known.students.get(student)
    if not entry or own.digest not in entry["seen"]:
        return False
    then = _time(known, student)
    download = known.download(student)
    if own.participant and download.get("platform") == MOODLE:
        if own.participant != download["number"]:
            return False
    elif own.file_id and own.file_id > max(entry.get("files") or [own.file_id]):
        return False
    return not (own.when and then and own.when > then + _SAME_TIME)


def _time(known: History, student: str) -> datetime | None:
    """When the student's filed work was handed in."""
    filed = known.students.get(student, {}).get("order", [""])[0]
    return datetime.fromisoformat(filed) if filed else None


class _Comparison:
    """A download, held against what one sitting has."""

    def __init__(self, sitting: Course, unit: str, work: Mapping[str, Handed]) -> None:
        self.sitting = sitting
        self._unit = unit
        self._known = known = History.of(sitting, unit)
        carried = carried_over(sitting, unit, work)
        self._work = {s: own for s, own in work.items() if s not in carried}
        self._new = {s: own for s, own in self._work.items() if not _is_filed(known, s, own)}
        self._issued = {each.version: each.sitting for each in issued.given(sitting, unit)}
        numbers = self._participants()
        self._agree = {
            student: own.participant == numbers[student]
            for student, own in self._work.items()
            if own.participant and student in numbers
        }
        is_issued_for_it = any(
            self._issued.get(own.version) == sitting.sitting
            and self._version(student) in ("", own.version)
            for student, own in self._new.items()
        )
        # Whether anything shows that some of the work is this sitting's.
        self.is_shared = (
            len(self._new) < len(self._work) or any(self._agree.values()) or is_issued_for_it
        )

    def signs(self) -> list[str]:
        """Each reason to take the work for a later sitting's."""
        later = self.issued_later()
        name = name_of_sitting(self.sitting.sitting)
        found = [
            (self.renumbered(), "has the participant numbers of another Moodle assignment"),
            (later, "is on a version that was issued for a later sitting"),
            ([s for s in self.retaken() if s not in later], "is on another retake than before"),
            (self._long_after(), f"came more than {LONG_AFTER.days} days after the {name}"),
            (self._apart(), "seems to be from another Canvas assignment"),
        ]
        about = defaultdict(list)
        for who, what in found:
            if who:
                about[listed(sorted(who), most=5)].append(what)
        return [f"The work of {who} {', and '.join(what)}." for who, what in about.items()]

    def renumbered(self) -> list[str]:
        return [] if any(self._agree.values()) else list(self._agree)

    def issued_later(self) -> list[str]:
        # Someone may be given their paper only after the others' resit has been collected.
        may_join = self.sitting.home and self.is_shared
        return [
            student
            for student, own in self._new.items()
            if self._issued.get(own.version, 0) > self.sitting.sitting
            if student in self._known.students or not may_join
        ]

    def retaken(self) -> list[str]:
        return [
            student
            for student, own in self._new.items()
            if Retake.named(own.version) and (self.sitting.home or self._is_graded(student))
            if self._version(student) not in ("", own.version)
        ]

    def _long_after(self) -> list[str]:
        """Those whose work is far later than a sitting that has been graded."""
        known = self._known
        if not self._new or not self.sitting.has_been_graded(self._unit):
            return []
        if lost_gradebook(self.sitting):  # which filing reports
            return []
        with open_gradebook(self.sitting, self._unit, masters(self.sitting, self._unit)) as book:
            deadlines = Deadlines(book, known)
            granted = {student: tally.extension for student, tally in book.tallies().items()}
        times = filter(None, (_time(known, student) for student in known.students))
        end = book.due or max(times, default=None)

        def is_long_after(student: str, own: Handed) -> bool:
            if not self._is_graded(student) and (self.is_shared or not own.when):
                return False
            ends = [end, deadlines.extended(student, granted.get(student)), _time(known, student)]
            if own.when and (last := max(filter(None, ends), default=None)):
                return own.when > last + LONG_AFTER
            if self._issued.get(own.version) == self.sitting.sitting:
                return False  # a script's correction
            returned = known.returned and datetime.fromisoformat(known.returned)
            return bool(returned and datetime.now() > returned + LONG_AFTER)

        return [student for student, own in self._new.items() if is_long_after(student, own)]

    def _apart(self) -> list[str]:
        """Canvas gives no times. But a download of the same assignment has the others' work too."""
        filed = [
            s for s in self._known.students if self._known.download(s).get("platform") == CANVAS
        ]
        if self.is_shared or not self._known.returned or set(filed) <= self._work.keys():
            return []
        return [s for s, own in self._new.items() if own.file_id and s in filed and not own.is_late]

    def _participants(self) -> dict[str, str]:
        """Each student's number in this sitting's Moodle assignment, where that is known."""
        numbers = {}
        kept = enrolment.kept_file(self.sitting, self._unit)
        if kept.is_file() and any(own.participant for own in self._work.values()):
            with suppress(RatestdError):  # collecting is how a damaged one is replaced
                roster = read_roster(kept)[0]
                numbers = {p.id: p.number for p in roster.people if roster.platform == MOODLE}
        for student in self._known.students:
            download = self._known.download(student)
            if download.get("platform") == MOODLE and not self._known.group(student):
                numbers[student] = download["number"]
        return numbers

    def _version(self, student: str) -> str:
        return issued.filed_version(self.sitting, self._unit, student)

    def _is_graded(self, student: str) -> bool:
        return self.sitting.path("autograded", self._unit, student).is_dir()
