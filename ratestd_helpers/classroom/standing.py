"""Where each student stands in one assignment: the gradebook's points, with what grading noted."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from ..errors import RatestdError, listed
from ..formats import notebooks as notebook_files
from ..grading import inputs, master_edits
from ..grading.amendments import Amendments
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook, open_gradebook
from ..grading.masters import masters
from ..grading.records import Record, Records
from ..grading.submission import submitted_files
from ..grading.tallies import CellGrade, Tally
from ..notebook.scoring.findings import Finding, version_of
from ..notebook.scoring.master import Master
from . import copying, enrolment, folder_checks, reported, scripts
from .history import History
from .lateness import Deadlines
from .platforms.roster import Person

BY_NBGRADER = "nbgrader"  # in place of the terms, for work that only its own autograde has graded


@dataclass(slots=True)
class Row:
    """One student's status, points and notes in one assignment."""

    person: Person
    status: str  # graded, repaired, failed or missing; or ungraded, between collect and grade
    tally: Tally | None  # None where there is no score
    flags: list[str]
    notes: list[str]
    findings: Mapping[str, Finding]
    for_student: list[str]  # the notes, as the feedback gives them
    late: str = ""
    extended: datetime | None = None
    group: str = ""
    same_work: str = ""  # is equal among the members of a group who have one submission
    has_own_marks: bool = False  # by hand, in the student's own entry of the gradebook
    stale: str = ""  # what has changed since the work was graded
    fits_another_version: bool = False

    @property
    def student(self) -> str:
        return self.person.id

    @property
    def score(self) -> float | None:
        return self.tally.score if self.tally else None

    @property
    def is_cut(self) -> bool:
        """Whether a resit's cap has lowered the score."""
        return bool(self.tally and self.tally.score < self.tally.uncapped)

    @property
    def capped(self) -> str:
        """What to say of a resit's cap, or "" if there is none."""
        if not self.tally or self.tally.cap is None:
            return ""
        cap, earned = (f"{round(each, 2):g}" for each in (self.tally.cap, self.tally.uncapped))
        if self.is_cut:
            return f"This resit earned {earned} points, and is capped at {cap}."
        return f"This resit is capped at {cap} points, which takes nothing from this mark."

    @property
    def to_mark(self) -> int:
        return self.tally.to_mark if self.tally else 0


@dataclass
class Outcome:
    """The whole class's standing in one assignment."""

    course: Course
    assignment: str
    masters: Sequence[Master]
    max_score: float
    rows: list[Row]
    amendments: Amendments
    doubts: list[str]  # why some marks may not be right
    fresh: list[str] = field(default_factory=list)  # graded in this run
    remarks: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        """The assignment's name, which says so if this is a resit."""
        return self.course.title(self.assignment)

    @property
    def as_typed(self) -> str:
        """What a command is given to act on this sitting of the assignment."""
        return self.course.as_typed(self.assignment)

    @property
    def cap(self) -> float | None:
        return self.amendments.cap(self.max_score)

    @property
    def to_mark(self) -> int:
        return sum(row.to_mark for row in self.rows)

    def having(self, status: str) -> list[Row]:
        return [row for row in self.rows if row.status == status]


def outcome_of(course: Course, assignment: str) -> Outcome:
    """Open the gradebook, and give the class's standing in this assignment."""
    with open_gradebook(course, assignment) as book:
        return standing(book, masters(course, assignment))


def outcomes(course: Course, typed: str | None) -> list[Outcome]:
    """The standing in the named assignment, or else in every sitting that has been graded."""
    if typed:
        chosen = [(course, course.assignment(typed))]
    else:
        every = [(each, name) for name in course.require() for each in course.sittings(name)]
        chosen = [(sitting, name) for sitting, name in every if sitting.has_been_graded(name)]
    found = [outcome_of(sitting, name) for sitting, name in chosen]
    if not any(row.tally or row.status == "failed" for each in found for row in each.rows):
        unit = found[0].as_typed if found else "UNIT"
        raise RatestdError(f"There are no points yet. Run `ratestd grade {unit}` first.")
    return found


def standing(
    book: AssignmentGradebook, notebooks: Sequence[Master], settled: Mapping[str, Record] = {}
) -> Outcome:
    """Join the gradebook's points with the records, the decisions and the due times.

    `settled` holds the records that a grading run made, and did not store.
    """
    course = book.course
    unit = book.name
    tallies = book.tallies()
    known = History.of(course, unit)
    decided = Amendments.of(course, unit)
    people = {person.id: person for person in enrolment.enrolled(book)}
    held = enrolment.Rosters.of(course).held.get(unit, [])
    now = inputs.inputs(course, unit, notebooks)
    records = {}
    rows = []
    for student in enrolment.class_of(book):
        tally = tallies.get(student)
        record = settled.get(student) or _stored(book, student, bool(tally)).compact()
        if student in held:
            record = Record(student, "missing", flags=[enrolment.OF_ANOTHER_CLASS])
            tally = None
        records[student] = record
        row = _row(people.get(student, Person(student)), record, tally)
        rows.append(row)
        row.stale = _stale(record, row.tally, now)
        row.group = known.group(student)
        if row.tally and (damaged := _damaged_file(book, record, notebooks)):
            row.stale = f"{damaged} has been damaged"
        row.same_work = row.group and f"{row.group}/{record.work}"
    marked = {row.student: row.tally for row in rows if row.tally}
    _share_within_groups(rows)
    _give_full_marks(marked, decided, book)
    deadlines = Deadlines(book, known)
    for student, tally in tallies.items():
        tally.seconds_late = deadlines.seconds_late(student, tally.when, tally.extension)
        tally.cap = decided.cap(book.max_score)
    book.penalize(tallies)
    on_paper = scripts.Scripts.of(course, unit).current(known)
    compared = {
        row.student: copying.ComparedWork(
            row.findings,
            row.group,
            row.person.is_anonymous,
            known.came_in_a_report(row.student),
            is_on_paper=row.student in on_paper,
        )
        for row in rows
    }
    suspect, fitting = copying.flags(compared, notebooks)
    for row in rows:
        row.late = deadlines.said(row.student, row.tally.seconds_late if row.tally else 0)
        row.extended = deadlines.extended(row.student, row.tally.extension if row.tally else None)
        row.flags += [*_to_look_at_again(row), *suspect.get(row.student, [])]
        row.flags += reported.flags(known, row.student, row.tally, notebooks)
        row.flags += _sat_before(course, unit, row)
        row.fits_another_version = row.student in fitting
    doubts = [
        *_out_of_date(course.as_typed(unit), rows, records, now),
        *master_edits.doubts(notebooks),
    ]
    doubts += deadlines.doubts({student: tally.when for student, tally in marked.items()})
    doubts += folder_checks.doubts(course, unit)
    return Outcome(course, unit, notebooks, book.max_score, rows, decided, doubts)


def _stored(book: AssignmentGradebook, student: str, has_marks: bool) -> Record:
    """The student's record, or a stand-in where there is none for the work that is now filed."""
    record = Records(book.course.private, book.name).read(student)
    files = submitted_files(book.course, book.name, student)
    if record is None and has_marks:
        return Record(student, "graded", terms=BY_NBGRADER)
    if not files:
        return Record(student, "missing", ["Nothing was handed in."])
    if record and record.status == "failed":
        return record
    # A record has no terms while its submission is being stored.
    if record and has_marks and record.terms and record.is_of(files):
        return record
    return Record(student, "ungraded", ["This work has not been graded yet."])


def _damaged_file(
    book: AssignmentGradebook, record: Record, notebooks: Sequence[Master]
) -> Path | None:
    """The submission's record or graded notebook, if it is there but cannot be read."""
    if record.terms == BY_NBGRADER:  # which is also what stands in for a damaged record
        path = Records(book.course.private, book.name).path(record.student)
        if path.exists():
            return path
    return damaged_notebook(book.course.path("autograded", book.name, record.student), notebooks)


def damaged_notebook(graded: Path, notebooks: Sequence[Master]) -> Path | None:
    """The first damaged notebook in a student's folder under autograded/."""
    paths = (graded / master.file for master in notebooks)
    return next((p for p in paths if p.is_file() and not notebook_files.looks_whole(p)), None)


def _row(person: Person, record: Record, tally: Tally | None) -> Row:
    """A student's row. Points that an earlier submission earned are left out."""
    notes = list(record.notes)
    if tally and record.status not in ("graded", "repaired"):
        notes.append("Marks from an earlier submission are still in the gradebook.")
        tally = None
    told = notes if record.for_student is None else record.for_student
    findings = record.findings if tally else {}
    return Row(person, record.status, tally, [*record.flags, *record.signs], notes, findings, told)


def _stale(record: Record, tally: Tally | None, now: Mapping[str, str]) -> str:
    """What has changed since the work was graded, or "" if the mark stands."""
    if not tally or record.terms == BY_NBGRADER:
        return ""
    changed = [name for name in inputs.changed(record.inputs, now) if name != inputs.RATESTD]
    if not changed and record.points and record.points != tally.fingerprint:
        return "another program, such as nbgrader's own autograde, has changed the points"
    return f"there has been a change in {listed(changed)}" if changed else ""


def _out_of_date(
    unit: str, rows: Sequence[Row], records: Mapping[str, Record], now: Mapping[str, str]
) -> Iterator[str]:
    """A warning for each reason why some marks may be out of date."""
    because = defaultdict(list)
    for row in rows:
        if not row.tally:
            continue
        record = records[row.student]
        if row.stale:
            because[f"Since grading, {row.stale}"].append(row.student)
        elif record.terms == BY_NBGRADER:
            because["Only nbgrader's own autograde has graded some work"].append(row.student)
        elif inputs.changed(record.inputs, now):
            because["ratestd has been updated since grading"].append(row.student)
    for why, names in because.items():
        yield (
            f"{why}, so the marks of {listed(names, most=5)} may be out of date. Run "
            f"`ratestd grade {unit}`."
        )


def _to_look_at_again(row: Row) -> Iterator[str]:
    """Flags for a mark that is out of date, and for points by hand whose answer has changed."""
    if row.stale:
        yield f"This mark may be out of date: {row.stale}."
    grades = row.tally.grades if row.tally else {}
    if names := [name for (_, name), grade in grades.items() if grade.pending and grade.by_hand]:
        yield (
            f"The answer or its points have changed since you marked {listed(names)} by hand. "
            "Your points stand until you look again, with `ratestd mark`."
        )


def _sat_before(course: Course, unit: str, row: Row) -> Iterator[str]:
    """A flag for a resit on a version whose feedback the student may have had already."""
    if not course.home or not (version := version_of(row.findings)):
        return
    for earlier in (each for each in course.sittings(unit) if each.sitting < course.sitting):
        record = Records(earlier.private, unit).read(row.student)
        if record and version_of(record.findings) == version:
            yield f"The version is {version!r}, as it was in their {earlier.sitting_name}."


def _share_within_groups(rows: Sequence[Row]) -> None:
    """Give each member of a group what another was given by hand, unless they have their own."""
    groups = defaultdict(list)
    for row in rows:
        if row.group and row.tally:
            groups[row.same_work].append(row.tally)
            row.has_own_marks = any(grade.by_hand for grade in row.tally.grades.values())
    for members in groups.values():
        given = {k: g for tally in members[::-1] for k, g in tally.grades.items() if g.by_hand}
        comments = {key: text for tally in members[::-1] for key, text in tally.comments.items()}
        for tally in members:
            tally.grades |= {
                k: given[k] for k, g in tally.grades.items() if k in given and not g.by_hand
            }
            tally.comments = comments | tally.comments


def _give_full_marks(
    tallies: Mapping[str, Tally], decided: Amendments, book: AssignmentGradebook
) -> None:
    """Apply the decisions to give everyone a question's points.

    This also covers points given by hand, which stay in the gradebook for an undoing.
    """
    for key in decided.full_marks() & book.points.keys():
        most = book.points[key]
        for tally in tallies.values():
            extra = tally.grades[key].extra if key in tally.grades else 0
            tally.grades[key] = CellGrade(most + extra, most, False, False, extra)
