"""A test for each of some students, with numbers and choice questions of their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..authoring.versions import Retake
from ..errors import RatestdError, listed
from ..formats import notebooks
from ..grading.course import Course
from ..materials import TESTS, VERSION, make_folder
from ..notebook.scoring.printed import as_retake
from . import enrolment, issued, sittings
from .platforms.roster import read_roster
from .sittings import Sitting


@dataclass(frozen=True)
class Candidates:
    """Who is to sit a retake, as the instructor said it."""

    logins: Sequence[str] = ()
    roster: Path | None = None
    failed: bool = False
    absent: bool = False
    pass_mark: float | None = None

    def chosen(self, course: Course, unit: str) -> tuple[list[str], list[str]]:
        """Their logins, and what the instructor should know of the choice."""
        if not (self.logins or self.roster or self.failed or self.absent or self.pass_mark):
            raise RatestdError("Say who will sit it: give their logins, --roster FILE or --failed.")
        every = sittings.of(course, unit)
        people = {row.student: row.person for each in every for row in each.outcome.rows}
        found: list[str] = []
        said: list[str] = []
        if self.roster:
            roster = enrolment.under_known_ids(read_roster(self.roster)[0], list(people.values()))
            found = [person.id for person in roster.people]
            said += roster.remarks
        if self.failed or self.absent or self.pass_mark:
            due = self._by_their_marks(every, unit, said)
            found = [student for student in due if not self.roster or student in found]
        return list(dict.fromkeys([*self.logins, *found])), said

    def _by_their_marks(self, every: Sequence[Sitting], unit: str, said: list[str]) -> list[str]:
        """Those who have passed no sitting, or were absent. Marks that may change are refused."""
        if not every:
            raise RatestdError(f"Nobody has a mark in {unit} yet. Collect and grade it first.")
        rows = [row for each in every for row in each.outcome.rows]
        for outcome in (each.outcome for each in every):
            if any(row.stale or row.status == "ungraded" for row in outcome.rows):
                raise RatestdError(
                    f"Some marks in {outcome.title} are not up to date. Run `ratestd grade "
                    f"{outcome.as_typed}`, then this again."
                )
        students = sorted({row.student for row in rows})
        came = {row.student for row in rows if row.status != "missing"}
        absent = [student for student in students if student not in came]
        if not (self.failed or self.pass_mark):
            return absent
        most = every[0].outcome.max_score
        mark = self.pass_mark or sittings.pass_mark(every[0].outcome)
        if not mark or mark > most:
            raise RatestdError(f"Give --pass-mark in points, up to {most:g}.")
        # A cap below the pass mark does not fail anyone.
        passed = {row.student for row in rows if row.tally and row.tally.uncapped >= mark}
        failed = {row.student for row in rows if row.tally} - passed
        if waiting := sorted({row.student for row in rows if row.to_mark} & failed):
            raise RatestdError(
                f"Writing is still to be marked for {listed(waiting, most=5)}, who may yet pass. "
                "Run `ratestd mark`, then this again."
            )
        said.append(f"The pass mark is {mark:g} of {most:g}, and {len(failed)} missed it.")
        if unread := sorted(came - passed - failed):
            said.append(f"Left out, as their work could not be graded: {listed(unread, most=200)}.")
        if absent and not self.absent:
            said.append(f"Handed nothing in: {listed(absent, most=200)}. --absent adds them.")
        return sorted([*failed, *(absent if self.absent else [])])


def write(
    course: Course, typed: str, logins: Sequence[str], number: int, folder: Path
) -> list[str]:
    """Write a retake for each login, and say where they are.

    Each keeps the test's own file name, which stock nbgrader needs.
    """
    unit = course.assignment(typed)
    released = course.path("release", unit) / f"{unit}.ipynb"
    master = notebooks.read(course.path("source", unit) / released.name)
    if unit not in TESTS and VERSION not in map(notebooks.grade_id, master["cells"]):
        raise RatestdError(
            f"{unit} has no retake, since it has no versions. Name a test that has, such as "
            f"{listed(TESTS, last='or')}."
        )
    if not released.exists():
        raise RatestdError(f"{unit} has not been released. Run `ratestd release {unit}` first.")
    if fault := notebooks.fault(released):
        raise RatestdError(f"{released} {fault}. Run `ratestd release {unit}` first.")
    for login in logins:
        if not login.strip(". ") or set(login) & set('\\/:*?"<>|'):
            raise RatestdError(f"{login!r} cannot name a folder. Give each student's login.")
    if not logins:
        return ["Nobody needs a retake, so none was written."]
    # Before anything is in, these files are the first sitting's, unless that was on paper.
    on_paper = any(each.how == "paper" for each in issued.given(course, unit))
    is_a_resit = on_paper or any(each.has_work(unit) for each in course.sittings(unit))
    retakes = issued.versions(course, unit, logins, is_a_resit, least=number)
    if not all(Retake.named(retake.version) for retake in retakes.values()):
        raise RatestdError("For --number, give a whole number from 1 to 999.")
    make_folder(folder)
    said = []
    for login, retake in retakes.items():
        path = folder / login / released.name
        notebooks.write(path, as_retake(notebooks.read(released), unit, retake))
        said.append(f"  {path}: version {retake.version}")
    versions = {login: retake.version for login, retake in retakes.items()}
    issued.record(course, unit, versions, is_a_resit, "retake")
    if old := sorted({path.parent.name for path in folder.glob(f"*/{released.name}")} - {*logins}):
        said.append(f"The folder also has files from an earlier run, for {listed(old, most=5)}.")
    option = " --resit" if is_a_resit else ""
    then = f"Collect them with `ratestd collect {unit} FILE{option}`."
    return ["Give each student their own file:", *said, then]
