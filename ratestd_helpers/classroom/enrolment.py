"""The class, as nbgrader's gradebook holds it."""

from collections import Counter
from collections.abc import Sequence

from nbgrader import api

from .. import stored
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook
from .platforms import MOODLE
from .platforms.owners import UNLISTED, same_person
from .platforms.roster import Person, Roster

FORMAT = 1


def enrolled(book: AssignmentGradebook) -> list[Person]:
    row = api.Student
    found = book.db.query(row.id, row.last_name, row.first_name, row.email, row.lms_user_id)
    return [Person(*(value or "" for value in student)) for student in found]  # type: ignore[arg-type]


def has_roster(course: Course) -> bool:
    return stored.read(course.private / "roster.json", FORMAT) is not None


def under_known_ids(roster: Roster, known: Sequence[Person]) -> Roster:
    """A student keeps one id, even if a later roster gives the login in another form."""
    own = {person.row: person.id for person in roster.people}
    found = {p.row: same_person(p, roster.platform, known) for p in roster.people}
    claims = Counter(name for name, _ in {(found[row], own[row].casefold()) for row in own})
    for person in roster.people:
        if claims[found[person.row]] == 1 or found[person.row].casefold() == person.id.casefold():
            person.id = found[person.row]
    return roster


def enrol(course: Course, book: AssignmentGradebook, roster: Roster, listed: bool) -> None:
    rows = {student.id: student for student in book.db.query(api.Student)}
    for person in roster.people:
        if person.id not in rows:
            rows[person.id] = api.Student(id=person.id)
            book.db.add(rows[person.id])
        row = rows[person.id]
        # A spreadsheet writes ? for a letter outside its code page.
        if person.name and not (row.last_name and set(person.name) & set("?\ufffd")):
            row.last_name, row.first_name = person.last, person.first or None
        row.email = person.email or row.email
        if roster.platform != MOODLE and person.number.isalnum():
            row.lms_user_id = person.number
        elif listed and row.lms_user_id == UNLISTED:
            row.lms_user_id = None
    book.db.commit()
    if listed:
        stored.write(course.private / "roster.json", FORMAT, {"platform": roster.platform})
