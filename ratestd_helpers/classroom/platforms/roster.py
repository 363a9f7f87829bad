"""Who is in a gradebook file or a class list, and which of its columns take grades."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from unicodedata import normalize

from ...data.words import bare
from ...errors import RatestdError, listed
from . import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE, PLAIN
from .names import as_id
from .sheet import Sheet, read_sheet
from .times import read_time

_HEADINGS = {
    "login": "sisloginid loginid login username user userid netid benutzername",
    "email": "email emailaddress mail emailadresse",
    "number": "id canvasuserid studentid studentnumber number idnumber orgdefinedid",
    "name": "name fullname student studentname",
    "last": "lastname surname familyname last nachname",
    "first": "firstname givenname first forename vorname",
    "section": "section sections",
    "group": "group groupname team gruppe groupe grupo gruppo groep grupp grupa skupina группа",
}
# The headings of the columns that a platform finds a student by, and of all that say who it is.
_IDS = {"sisuserid", "integrationid", "rootaccount", "endoflineindicator"}
_IDS |= {name for role in ("login", "number") for name in _HEADINGS[role].split()}
_IDENTITY = _IDS | {n for role in _HEADINGS if role != "group" for n in _HEADINGS[role].split()}
ANONYMOUS = "anonymous-"  # the start of an id, while the platform hides the student's name
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")
_BETWEEN_STEPS = re.compile(r"\s{2,}|\n")  # of a scale, in Moodle's worksheet
_LONGEST_TIME = 70  # characters
_WIDEST_TYPED = 5  # columns of a class list that may be typed by hand, with a short last row


@dataclass
class Person:
    """A student, as a roster gives them."""

    id: str  # nbgrader's
    last: str = ""  # the whole name, where the file does not divide it
    first: str = ""
    email: str = ""
    number: str = ""  # the platform's own
    row: int = -1
    section: str = ""
    group: str = ""
    # These are from Moodle's worksheet.
    handed_in: datetime | None = None
    extended: datetime | None = None
    status: str = ""
    shown_as: str = ""  # in place of the name, under anonymous marking

    @property
    def is_anonymous(self) -> bool:
        return self.id.startswith(ANONYMOUS)

    def status_in_doubt(self, has_due: bool) -> str:
        """The part of the status that the marks do not allow for."""
        words = ["draft", "reopened"]
        if not self.extended:
            words.append("extension")
        if not has_due:
            words.append("late")
        parts = self.status.split(" - ")
        return next((p for p in parts if re.search(rf"(?i)\b({'|'.join(words)})\b", p)), "")

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.last, self.first]))


@dataclass(frozen=True)
class GradeColumn:
    """A column of a gradebook that takes grades."""

    at: int
    title: str
    points: float | None


@dataclass
class Roster:
    """The people in a gradebook file, and what is known of its columns."""

    platform: str
    people: list[Person]
    columns: list[GradeColumn] = field(default_factory=list)
    top: int = 0  # the row of headings
    remarks: list[str] = field(default_factory=list)
    identity: list[int] = field(default_factory=list)  # the columns that an upload needs; [] is all
    read_back: list[int] = field(default_factory=list)  # those that must stay exactly as they are
    # These are from Moodle's worksheet.
    scale: str = ""  # its steps, where the assignment is not graded in points
    has_workflow: bool = False
    comments: list[str] = field(default_factory=list)  # headings whose cells an upload would write


def whole_number(cell: str) -> str:
    """An id as digits alone, whatever a spreadsheet did to it. Other text stays as it is."""
    found = re.fullmatch(r"0*(\d+)(?:[.,]0{1,2})?|(\d{1,3}(?:[.,\s']\d{3})+)", cell)
    return re.sub(r"\D", "", found[1] or found[2]) if found else cell


def read_roster(path: Path, known: Collection[str] = ()) -> tuple[Roster, Sheet]:
    """Read any platform's gradebook, or a class list. `known` names tell its code page."""
    sheet = read_sheet(path, known)
    rows = sheet.rows
    readers = (_canvas, _brightspace, _blackboard, _moodle, _class_list)
    tables = [_Table(sheet, top) for top in range(min(len(rows), 10)) if any(rows[top])]
    tables.sort(key=lambda table: -len(table.identity()))  # a title may stand above the headings
    tried = (read(table) for read in readers for table in tables)
    roster = next(filter(None, tried), None)
    if roster:
        _refuse_cut_short(roster, sheet)
        _settle(roster, sheet)
    if not roster or not roster.people:
        raise RatestdError(
            f"{path.name} lists no students that could be recognised. Give the gradebook as your "
            "platform exports it, or a CSV with the headings login and name."
        )
    return roster, sheet


def _refuse_cut_short(roster: Roster, sheet: Sheet) -> None:
    """Refuse a platform's file that stops inside a row, whose id or time may be only half there."""
    earlier = sheet.written[roster.top : -1]
    width = len(sheet.written[roster.top])
    stops_early = sheet.stops_inside_a_row(roster.top) and any(sheet.rows[-1])
    is_exported = roster.platform != PLAIN or width > _WIDEST_TYPED
    # A spreadsheet may drop the empty cells at the end of a row, but then not of the last alone.
    if is_exported and stops_early and all(len(row) == width for row in earlier):
        raise sheet.cut_short()


def _settle(roster: Roster, sheet: Sheet) -> None:
    """Give each person a usable id, and refuse rows that cannot be told apart."""
    width = len(sheet.written[roster.top])
    seen: dict[str, Person] = {}
    for person in roster.people:
        where = f"Row {person.row + 1} of {sheet.name}"
        if any(cell.strip() for cell in sheet.written[person.row][width:]):
            raise RatestdError(
                f"{where} has more cells than there are headings. Put quotation marks round a "
                "name that has a comma, or download the gradebook again."
            )
        person.id = as_id(person.id)
        person.number = whole_number(person.number)
        if not any(letter.isalnum() for letter in person.id):  # such as a ruled line
            person.id = ""
            roster.remarks.append(f"{where} ({person.name}) has no login, and was left out.")
            continue
        twin = seen.setdefault(person.id.casefold(), person)
        if (twin.name, twin.number) != (person.name, person.number):
            raise RatestdError(
                f"Rows {twin.row + 1} and {person.row + 1} of {sheet.name} are two students with "
                f"one login, {person.id}. Give each a login or an e-mail address of their own."
            )
    roster.people = [person for person in roster.people if person.id]
    accented = [person.name for person in roster.people if not person.name.isascii()]
    if sheet.guessed and accented:
        roster.remarks.append(
            f"{sheet.name} is not UTF-8, and was read as {sheet.encoding}. If a name such as "
            f"{listed(accented[:2], last='or')} looks wrong, save it as CSV UTF-8."
        )


@dataclass(frozen=True)
class _Table:
    """A sheet, with one of its rows taken for the headings."""

    sheet: Sheet
    top: int

    @property
    def rows(self) -> list[list[str]]:
        return self.sheet.rows

    @property
    def headings(self) -> list[str]:
        return self.rows[self.top]

    @property
    def body(self) -> list[tuple[int, list[str]]]:
        filled = [(n, row) for n, row in enumerate(self.rows) if n > self.top and any(row)]
        return [(n, row) for n, row in filled if row != self.headings]

    def find(self, *names: str) -> int | None:
        """The column that has the first of these headings to be present."""
        found = list(map(bare, self.headings))
        return next((found.index(name) for name in names if name in found), None)

    def column(self, role: str) -> int | None:
        """The column that has this role, such as login or email."""
        found = self.find(*_HEADINGS[role].split())
        if found is None and role == "email":
            columns = range(len(self.headings))
            return next((n for n in columns if self.most(n, _EMAIL.fullmatch)), None)
        return found

    def identity(self, *by_place: int) -> list[int]:
        """The columns that say who a student is, and those given `by_place`."""
        return [
            n for n, each in enumerate(self.headings) if bare(each) in _IDENTITY or n in by_place
        ]

    def ids(self, *by_place: int) -> list[int]:
        """The columns that a platform finds a student by, and those given `by_place`."""
        return [n for n, each in enumerate(self.headings) if bare(each) in _IDS or n in by_place]

    def most(self, column: int, test: Callable[[str], object]) -> bool:
        """Whether most cells of a column pass the test."""
        return sum(bool(test(row[column])) for _, row in self.body) > len(self.body) / 2

    def people(self, body: Sequence[tuple[int, list[str]]] = (), **at: int | None) -> list[Person]:
        """A person for each row. `at` gives the column of any role that no heading names."""
        at = {role: self.column(role) for role in _HEADINGS} | at
        people = []
        for number, row in body or self.body:
            cell = {role: "" if n is None else row[n] for role, n in at.items()}
            # Brightspace puts a # before each id.
            cell |= {role: cell[role].lstrip("#") for role in ("login", "number", "email")}
            last = cell["last"]
            first = cell["first"]
            if not last:
                last, comma, first = (cell["name"] or first).rpartition(", ")
                last, first = (last, first) if comma else (first, "")
            own = cell["number"]
            # A student number stands in for a login only where there is nothing better.
            worded = "" if re.fullmatch(r"[A-Za-z]{0,2}[\d.,\s']+", own) else own
            login = cell["login"] or worded or cell["email"] or own
            person = Person(whole_number(login), last, first, cell["email"], own, number)
            person.section = cell["section"]
            person.group = cell["group"]
            people.append(person)
        return people

    def graded(self, pattern: str) -> list[GradeColumn]:
        """The columns whose headings give a title and, if they have them, the points."""
        found = [
            (n, re.fullmatch(pattern, normalize("NFKC", heading)))
            for n, heading in enumerate(self.headings)
        ]
        return [GradeColumn(n, m[1].strip(), self.sheet.number(m[2] or "")) for n, m in found if m]


def people_in(sheet: Sheet, top: int, body: Sequence[tuple[int, list[str]]]) -> list[Person]:
    """A person for each row of one of Moodle's reports, with the id that its worksheet gives."""
    return _Table(sheet, top).people(body, name=0, number=None)


def _canvas(table: _Table) -> Roster | None:
    """The roster, if the table is Canvas's gradebook."""
    at = table.find("id")
    if at is None or table.find("sisloginid", "sisuserid", "section") is None:
        return None
    if table.find("student", "lastname") is None:
        return None
    body = [(n, row) for n, row in table.body if row[at] and "Student, Test" not in row]
    above = [row for _, row in table.body if not row[at]]
    columns = []
    for column in table.graded(r"(.*)\(\d+\)()"):
        points = [table.sheet.number(row[column.at]) for row in above]
        columns.append(GradeColumn(column.at, column.title, next(filter(None, points), None)))
    people = table.people(body) if body else []
    return Roster(
        CANVAS, people, columns, table.top, identity=table.identity(), read_back=table.ids()
    )


def _brightspace(table: _Table) -> Roster | None:
    """The roster, if the table is Brightspace's gradebook."""
    if table.find("endoflineindicator", "orgdefinedid") is None:
        return None
    people = table.people()
    for person in people:
        person.number = ""  # the number in a download is another one
    pattern = r"(.*?)(?: Points Grade)? *(?:<[^:>]*: *(\d[\d.,]*)[^>]*>|(?<=Points Grade))"
    # An import must hold no names or addresses. In any language, an id begins with #.
    every = range(len(table.headings))
    ids = table.ids(*(n for n in every if table.most(n, lambda cell: cell.startswith("#"))))
    return Roster(
        BRIGHTSPACE, people, table.graded(pattern), table.top, identity=ids, read_back=ids
    )


def _blackboard(table: _Table) -> Roster | None:
    """The roster, if the table is Blackboard's gradebook."""
    columns = table.graded(r"(.*?) *(?:\[[^\[\]\d]*(\d[\d.,]*)?[^\[\]]*\])? *\|\d+")
    if not columns or len(table.headings) < 4:
        return None
    by_place = {"last": 0, "first": 1, "login": 2} if table.column("login") is None else {}
    people = table.people(number=None, **by_place)  # type: ignore[arg-type]
    identity = table.identity(0, 1, 2)
    return Roster(BLACKBOARD, people, columns, table.top, identity=identity, read_back=table.ids(2))


def _moodle(table: _Table) -> Roster | None:
    """The roster, if the table is Moodle's grading worksheet.

    The headings are translated, so the columns are known by their order and content.
    """
    participant = re.compile(r"[^\d@]{3,}?(\d+)")
    width = len(table.headings)
    own = table.find("identifier") or 0
    if sum(map(bool, table.headings)) < 6 or not table.most(own, participant.fullmatch):
        return None
    body = [(n, row) for n, row in table.body if participant.fullmatch(row[own])]
    first_row = body[0][1]
    constant = [
        n for n in range(3, width - 2) if len({table.sheet.number(row[n]) for _, row in body}) == 1
    ]
    times = [n for n in range(width) if table.most(n, is_a_moodle_time)]
    scale = _scale_column(table, first_row, times)
    most = scale or table.find("maximumgrade")
    most = most or max((n for n in constant if table.sheet.number(first_row[n])), default=0)
    if not most:
        return None
    # Without names, the status comes second, and is followed by the grade or the group.
    is_anonymous = table.find("fullname") is None and table.column("email") is None
    furthest = 3 if table.column("group") is None else 4
    is_anonymous &= table.find("status") == 1 or most <= furthest
    name = None if is_anonymous else table.find("fullname") or 1
    people = table.people(body, name=name, number=None)
    # After the maximum, the first time is the submission's, and the second is the grade's.
    when = table.find("lastmodifiedsubmission") or min(
        (n for n in times if n > most), default=min(most + 2, width - 1)
    )
    graded = table.find("lastmodifiedgrade") or min(
        (n for n in times if n > when), default=min(when + 1, width - 1)
    )
    status = table.find("status")
    own_due = table.find("duedate")
    for person, (_, row) in zip(people, body, strict=True):
        found = participant.fullmatch(row[own])
        person.number = found[1] if found else ""
        person.handed_in = read_time(row[when])
        person.status = row[status] if status else ""
        person.shown_as = row[own]
        if is_anonymous or person.name == row[own]:
            person.id = ANONYMOUS + person.number
            person.last = ""
            person.first = ""
        person.id = person.id or person.name
        # In any language, the only date in a status is the end of an extension.
        parts = [p for cell in row[1 : most - 1] if " - " in cell for p in cell.split(" - ")]
        parts += [row[at] for at in (status, own_due) if at]
        person.extended = max(filter(None, map(read_time, parts)), default=None)
    at = table.find("grade") or most - 1
    points = None if scale else table.sheet.number(first_row[most], grouped=False)
    roster = Roster(MOODLE, people, [GradeColumn(at, table.headings[at], points)], table.top)
    feedback = [n for n in range(graded + 1, width) if table.headings[n]]
    if table.find("lastmodifiedgrade"):  # in English, so the columns may be in any order
        feedback = [n for n, each in enumerate(table.headings) if bare(each).startswith("feedback")]
    roster.identity = [n for n in (own, name, table.column("email"), graded) if n is not None]
    roster.read_back = [own, graded, *feedback]
    roster.comments = [table.headings[n] for n in feedback]
    roster.scale = ", ".join(_BETWEEN_STEPS.split(first_row[scale])) if scale else ""
    # Otherwise only "Grade can be changed" stands between the maximum and the first time.
    roster.has_workflow = table.find("markingworkflowstate") is not None or when - most == 3
    return roster


def is_a_moodle_time(cell: str) -> bool:
    """Whether a cell holds a time and no more, in any language, or the dash for none."""
    has_a_clock = re.search(r"\d:\d\d", cell) or read_time(cell)
    return cell == "-" or (bool(has_a_clock) and len(cell) < _LONGEST_TIME and " - " not in cell)


def _scale_column(table: _Table, row: list[str], times: list[int]) -> int | None:
    """The column that lists the steps of a scale. It stands where the maximum would."""
    if table.find("scale") or table.find("maximumgrade") or len(times) < 2:
        return table.find("scale")
    handed_in = times[-2]
    places = (handed_in - 2, handed_in - 3)  # without marking workflow, and with it
    listing = (n for n in places if n > 2 and " - " not in row[n] and _BETWEEN_STEPS.search(row[n]))
    return next(listing, None)


def _class_list(table: _Table) -> Roster | None:
    """The roster, if the table has a column of names, logins, addresses or numbers."""
    known = {role: table.column(role) for role in _HEADINGS}
    if _EMAIL.search(" ".join(table.headings)) or all(at is None for at in known.values()):
        return None
    people = table.people()
    if all(known[role] is None for role in ("login", "email", "number")):
        for person in people:
            person.id = "-".join(f"{person.first} {person.last}".lower().split())
            person.number = f"row {person.row}"  # so that two of one name are refused
    columns = [GradeColumn(n, h, None) for n, h in enumerate(table.headings) if h]
    return Roster(PLAIN, people, [c for c in columns if c.at not in known.values()], table.top)
