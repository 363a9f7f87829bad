"""Where each student stands in one assignment: the gradebook's points, with what grading noted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..errors import RatestdError
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook, Tally, open_gradebook
from ..grading.masters import masters
from ..grading.records import Record, Records
from ..grading.submission import submitted_files
from ..judging.digests import digest
from ..judging.findings import Finding
from ..judging.master import Master
from . import collect, copying, enrolment
from .platforms.roster import Person


@dataclass
class Row:
    person: Person
    status: str  # graded, repaired, failed or missing; or ungraded, between collect and grade
    tally: Tally | None  # None where there is no score
    flags: list[str]
    notes: list[str]
    late: str
    findings: Mapping[str, Finding]
    for_student: list[str]  # the notes, as the feedback gives them
    fits_another_version: bool = False

    @property
    def student(self) -> str:
        return self.person.id

    @property
    def score(self) -> float | None:
        return self.tally.score if self.tally else None

    @property
    def to_mark(self) -> int:
        return self.tally.to_mark if self.tally else 0


@dataclass
class Outcome:
    course: Course
    assignment: str
    masters: Sequence[Master]
    max_score: float
    rows: list[Row]
    fresh: list[str] = field(default_factory=list)  # graded in this run
    remarks: list[str] = field(default_factory=list)

    @property
    def to_mark(self) -> int:
        return sum(row.to_mark for row in self.rows)

    def having(self, status: str) -> list[Row]:
        return [row for row in self.rows if row.status == status]


def class_of(book: AssignmentGradebook) -> list[str]:
    students = {*book.course.students(book.name), *book.students()}
    return sorted(student for student in students if not book.course.is_excluded(student))


def outcomes(course: Course, typed: str | None) -> list[Outcome]:
    """One assignment's, or those of every one that has been graded."""
    if typed:
        chosen = [course.assignment(typed)]
    else:
        chosen = [name for name in course.require() if course.has_been_graded(name)]
    found = []
    for name in chosen:
        with open_gradebook(course, name) as book:
            found.append(standing(book, masters(course, name)))
    if not any(row.tally or row.status == "failed" for each in found for row in each.rows):
        unit = chosen[0] if chosen else "UNIT"
        raise RatestdError(f"There are no points yet. Run `ratestd grade {unit}` first.")
    return found


def standing(
    book: AssignmentGradebook,
    notebooks: Sequence[Master],
    settled: Mapping[str, Record] | None = None,
) -> Outcome:
    """`settled` holds the records of a grading run that has just ended."""
    book.renew_penalties()
    tallies, people = book.tallies(), {person.id: person for person in enrolment.enrolled(book)}
    collected, rows = collect.history(book.course, book.name)["students"], []
    for student in class_of(book):
        tally = tallies.get(student)
        record = settled[student] if settled else _stored(book, student, bool(tally)).compact()
        notes = list(record.notes)
        if tally and record.status not in ("graded", "repaired"):
            notes.append("Marks from an earlier submission are still in the gradebook.")
            tally = None
        late = collect.LATE_ON_CANVAS if collected.get(student, {}).get("late") else ""
        if tally and tally.seconds_late:
            late = collect.late_by(tally.seconds_late)
        person = people.get(student, Person(student))
        findings = record.findings if tally else {}
        told = notes if record.for_student is None else record.for_student
        rows.append(Row(person, record.status, tally, [*record.flags], notes, late, findings, told))
    suspect, fitting = copying.flags({row.student: row.findings for row in rows}, notebooks)
    for row in rows:
        row.flags += suspect.get(row.student, [])
        row.fits_another_version = row.student in fitting
    return Outcome(book.course, book.name, notebooks, book.max_score, rows)


def _stored(book: AssignmentGradebook, student: str, has_marks: bool) -> Record:
    record = Records(book.course.private, book.name).read(student)
    files = submitted_files(book.course, book.name, student)
    if record is None and has_marks:  # by nbgrader's own autograde
        return Record(student, "graded")
    if not files:
        return Record(student, "missing", ["Nothing was handed in."])
    if record and (record.status == "failed" or has_marks and record.work == digest(files)):
        return record
    return Record(student, "ungraded", ["This work has not been graded yet."])
