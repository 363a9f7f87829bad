"""The class: who is in nbgrader's gradebook, and what its rosters have said."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, field, fields
from hashlib import sha256
from pathlib import Path
from typing import NotRequired, TypedDict

from nbgrader import api
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from .. import stored
from ..errors import RatestdError, listed, suggest
from ..grading import database
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook
from ..grading.submission import submitted_files
from .history import History
from .platforms import MOODLE
from .platforms.owners import UNLISTED, same_person
from .platforms.roster import ANONYMOUS, Person, Roster

FORMAT = 1
_CHECKSUM = "checksum.json"  # beside a kept roster, since one that is cut short can still be read
OF_ANOTHER_CLASS = (
    "This work was handed in under an earlier roster, perhaps in another term, and gets no grade. "
    "For a new term, run `ratestd new-term`, and collect again. If it is the same class, collect "
    "again with --same-class."
)


class _StoredRosters(TypedDict):
    """The shape of roster.json."""

    platform: str
    lists: NotRequired[list[dict[str, str]]]
    left: NotRequired[list[str]]
    held: NotRequired[dict[str, list[str]]]


class _Checksum(TypedDict):
    """The shape of the file that lies beside a kept roster."""

    sha256: str


@dataclass
class Rosters:
    """What the course's rosters have said of who is in the class."""

    platform: str = ""  # of the last one; "" before the first
    lists: list[dict[str, str]] = field(default_factory=list)  # each student's section
    left: list[str] = field(default_factory=list)
    held: dict[str, list[str]] = field(default_factory=dict)  # by assignment, see OF_ANOTHER_CLASS

    @classmethod
    def of(cls, course: Course) -> "Rosters":
        holds = "who is in the class, and who has left it"
        or_else = "delete it and give --roster at the next `ratestd collect`"
        path = course.private / "roster.json"
        found = stored.load(path, FORMAT, _StoredRosters, holds, or_else) or {}
        return cls(**{f.name: found[f.name] for f in fields(cls) if f.name in found})

    def save(self, course: Course) -> None:
        stored.write(course.private / "roster.json", FORMAT, asdict(self))

    def add(self, course: Course, roster: Roster, known: Sequence[Person]) -> list[str]:
        """Take in a roster, and return what the instructor should know.

        It replaces those that share a student with it. Others are other sections'.
        """
        lists = self.lists
        if not lists and self.platform:  # the first release kept no lists
            lists = [{person.id: "" for person in known}]
        new = {person.id: person.section for person in roster.people}
        old: dict[str, str] = {}
        for each in lists:
            if each.keys() & new.keys():
                old |= each
        shared = sorted(old.keys() & new.keys())
        said = []
        self.platform = roster.platform
        # Moodle's report lists the instructors too, and a roster is what tells them apart.
        unlisted = [person.id for person in known if person.number == UNLISTED]
        self.left = [s for s in dict.fromkeys([*self.left, *unlisted]) if s not in new]
        if len(shared) == len(new) and len(new) < len(old) / 2:  # only a part of the class
            return []
        self.lists = [*(each for each in lists if not each.keys() & new.keys()), new]
        if gone := sorted(old.keys() - new.keys()):
            self.left += gone
            said.append(f"No longer on the roster: {listed(gone)}.")
        if lists and not shared:
            said.append(
                "Nobody on this roster was on an earlier one, so it is taken for another section. "
                "If this is a new term, run `ratestd new-term`, and collect again."
            )
        stayed = any(old[student] and old[student] == new[student] for student in shared)
        half = min(len(old), len(new)) / 2
        # With exactly half in common, a student who has kept their section shows the same class.
        if shared and (len(shared) < half or (len(shared) == half and not stayed)):
            for unit in course.assignments():
                self.held[unit] = [s for s in shared if submitted_files(course, unit, s)]
            said.append(
                f"This looks like a new class, so the earlier work of {listed(shared)} gets no "
                "grade. For a new term, run `ratestd new-term`, and collect again. If it is the "
                "same class, collect again with --same-class."
            )
        return said


def enrolled(book: AssignmentGradebook) -> list[Person]:
    """Everyone in nbgrader's gradebook."""
    return _people(book.db)


def enrolled_in(course: Course) -> list[Person]:
    """Everyone in the gradebook, if there is one yet. No assignment in it is touched."""
    url = course.directory.db_url
    if (file := database.file_of(url)) and not file.exists():
        return []
    try:
        with closing(database.connect(url, course.directory.course_id)) as gradebook:
            return _people(gradebook.db)
    except SQLAlchemyError as problem:
        raise database.explained(problem, url) from None


def _people(db: Session) -> list[Person]:
    row = api.Student
    found = db.query(row.id, row.last_name, row.first_name, row.email, row.lms_user_id)
    return [Person(*(value or "" for value in student)) for student in found]  # type: ignore[arg-type]


def class_of(book: AssignmentGradebook) -> list[str]:
    """Everyone who has handed the assignment in, or should."""
    course = book.course
    left = set(Rosters.of(book.course).left)
    known = History.of(course, book.name)
    hidden = set(known.anonymous)

    def is_expected(student: str) -> bool:
        if course.home:  # nobody has to sit a resit, but a score in Moodle shows that they did
            return student in known.reported and bool(known.reported[student]["score"])
        if hidden or student.startswith(ANONYMOUS):
            return student in hidden
        return student not in left

    return [
        student
        for student in sorted({*course.students(book.name), *book.students()})
        if not course.is_excluded(student)
        if is_expected(student) or submitted_files(course, book.name, student)
    ]


def under_known_ids(roster: Roster, known: Sequence[Person]) -> Roster:
    """Give the roster's people the ids that the gradebook has for them.

    A student keeps one id, even if a later roster gives the login in another form.
    """
    found = {p.row: same_person(p, roster.platform, known) for p in roster.people}
    pairs = {(found[person.row], person.id.casefold()) for person in roster.people}
    claims = Counter(known_id for known_id, _ in pairs)
    for person in roster.people:
        if claims[found[person.row]] == 1 or found[person.row].casefold() == person.id.casefold():
            person.id = found[person.row]
    return roster


def enrol(book: AssignmentGradebook, roster: Roster, listed: bool) -> None:
    """Add the roster's people to the gradebook, and bring their details up to date."""
    rows = {student.id: student for student in book.db.query(api.Student)}
    for person in roster.people:
        if person.id not in rows:
            rows[person.id] = api.Student(id=person.id)
            book.db.add(rows[person.id])
        row = rows[person.id]
        # A spreadsheet writes ? for a letter outside its code page.
        if person.name and not (row.last_name and set(person.name) & set("?\ufffd")):
            row.last_name = person.last
            row.first_name = person.first or None
        row.email = person.email or row.email
        if roster.platform != MOODLE and person.number.isalnum():
            row.lms_user_id = person.number
        elif listed and row.lms_user_id == UNLISTED:
            row.lms_user_id = None
    book.db.commit()


def keep_file(course: Course, assignment: str, roster: Roster, file: Path) -> None:
    """Keep a copy of a roster, for returning the grades in.

    Moodle's worksheet is one assignment's. Any other gradebook serves them all.
    """
    data = file.read_bytes()
    places = [kept_file(course, assignment)]
    if roster.platform != MOODLE and not course.home:
        places.append(_latest_file(course))
    for place in places:
        stored.write_whole(place, data, flush=True)
        stored.write(place.with_name(_CHECKSUM), FORMAT, {"sha256": sha256(data).hexdigest()})


def kept_file(course: Course, assignment: str) -> Path:
    """Where the roster that came with an assignment's work is kept."""
    return course.private / "rosters" / "for" / assignment / "the roster"


def _latest_file(course: Course) -> Path:
    return course.private / "rosters" / "latest" / "the roster"


def kept_files(course: Course, assignment: str) -> Iterator[Path]:
    """The rosters that may serve an assignment, its own first. A damaged one is refused."""
    for path in (kept_file(course, assignment), _latest_file(course.first)):
        stored.refuse_if_in_the_cloud(path)
        if not path.is_file():
            continue
        data = path.read_bytes()
        noted = stored.read(path.with_name(_CHECKSUM), FORMAT, _Checksum)
        # A roster that an earlier release kept has no checksum.
        if not data.strip(b"\0") or (noted and noted["sha256"] != sha256(data).hexdigest()):
            raise stored.damaged(
                path,
                "the roster that you gave to `ratestd collect`",
                "give the platform's gradebook, or Moodle's worksheet, as --roster",
            )
        yield path


def named(typed: str, students: Sequence[str]) -> str:
    """The student who is meant by an id, in any case, or by the part of it before an @."""
    for key in (str, str.casefold, lambda name: name.casefold().partition("@")[0]):
        if len(found := [each for each in students if key(each) == key(typed.strip())]) == 1:
            return found[0]
    known = suggest(typed, students) if students else "Collect their work first."
    raise RatestdError(f"There is no student called {typed!r}. {known}")
