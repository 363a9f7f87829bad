"""Turning each row of an answer sheet into its student's notebook, as if they had uploaded it.

A row that is in any doubt is not filed, and the instructor is told which cell to correct.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..authoring.versions import PUBLISHED, Retake, version_named
from ..errors import RatestdError, listed
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook
from . import issued, scripts
from .exams import answer_sheet
from .exams.answer_sheet import LEFT_BLANK, AnswerSheet, PrintedPaper, SheetRow
from .exams.typed_cells import TypedCell
from .filing import Collected
from .from_report import FromReport
from .history import History
from .platforms import ANSWER_SHEET, interactions
from .platforms.names import as_id
from .platforms.owners import Owners, Unplaced
from .platforms.roster import Person
from .platforms.uploads import Upload
from .released_notebook import ReleasedNotebook, as_entry
from .scripts import COMMENT, POINTS, Marks, Script, Scripts
from .sheet_questions import RETYPE, SheetQuestions

_DASHES = (LEFT_BLANK, "–", "—")
_SPARE = re.compile(r"(?i)spare\W*\d*")


def from_table(course: Course, assignment: str, path: Path) -> "FromSheet | FromReport":
    """The work in an answer sheet, or else in Moodle's interactions report."""
    if sheet := answer_sheet.read(path):
        return FromSheet(course, assignment, sheet)
    return FromReport(course, assignment, interactions.read_report(path))


class FromSheet:
    """Finds each student's script in one answer sheet. Another unit's is refused at once."""

    platform = ANSWER_SHEET

    def __init__(self, course: Course, assignment: str, sheet: AnswerSheet) -> None:
        self._course = course
        self._unit = assignment
        self._sheet = sheet
        self._file = str(sheet.path.resolve())
        self._released = ReleasedNotebook(course, assignment)
        self._questions = SheetQuestions(self._released)
        self._check_columns()
        # The course's record serves a sheet that was saved as CSV, and papers printed later.
        self._printed = sheet.printed + [
            PrintedPaper("" if _SPARE.fullmatch(each.student) else each.student, "", each.version)
            for each in issued.given(course, assignment)
            if each.how == "paper"
        ]
        self._taken: dict[str, Script] = {}

    def uploads(self, owners: Owners, known: History, done: Collected) -> dict[str, list[Upload]]:
        """Each student's notebook. What cannot be placed or read is noted in `done`."""
        before = Scripts.of(self._course, self._unit).current(known)
        for paper in self._sheet.printed:
            if paper.login and not owners.closed:
                _person(owners, paper.login, paper.name)
        expected = {person.id for person in owners.roster.people}
        found = {}
        for student, rows in self._by_student(owners, before, done).items():
            row = rows[0]
            label = f"{row.place} ({student})"
            try:
                if any((each.version, each.cells) != (row.version, row.cells) for each in rows):
                    places = listed(each.place for each in rows)
                    raise Unplaced(f"{places} have the same login. Correct one, or empty it.")
                version = self._version(row, student, known.assigned)
                script, remarks = self._script(row, version, before.get(student))
            except Unplaced as problem:
                done.unplaced[label] = str(problem)
                if student not in expected:  # it may be a mistyped login, or a row of totals
                    owners.roster.people[:] = [p for p in owners.roster.people if p.id != student]
                continue
            if self._sheet.printed and student not in expected:
                done.remarks.append(
                    f"{row.place}: no paper was printed for {student}, who is now in the class. If "
                    f"the login is mistyped, correct it, and delete {self._home(student)}."
                )
            done.remarks += [f"{student}: {remark}" for remark in remarks]
            self._taken[student] = script
            # The sheet that is collected last counts, even if it undoes a correction.
            order = known.students.get(student, {}).get("order", ["", 0])[1] + 1
            entry = as_entry(label, self._questions.notebook(script))
            found[student] = [Upload(entry, self._released.file, order=order)]
        return found

    def note(self, book: AssignmentGradebook, known: History, done: Collected) -> None:
        """Once the work is filed, remember the scripts, and give the graded ones their marks."""
        kept = Scripts.of(self._course, self._unit)
        self._taken = {s: script for s, script in self._taken.items() if s in done.filed}
        for student, script in self._taken.items():
            script["work"] = known.students[student]["seen"][-1]
            script["given"] = kept.students[student]["given"] if student in kept.students else {}
            kept.students[student] = script
            known.reported.pop(student, None)
        kept.save()
        known.save()
        done.remarks += [*scripts.give_marks(book), *self._remarks(kept.current(known))]

    def _check_columns(self) -> None:
        name = self._sheet.path.name
        if self._sheet.unit not in ("", self._unit):
            raise RatestdError(
                f"{name} is the answer sheet of {self._sheet.unit[:80]!r}, not of {self._unit}, so "
                "nothing was filed. Check the file, or collect it as that unit."
            )
        for keys in self._sheet.keys:
            lacking = [
                key
                for key, box in self._questions.boxes.items()
                if box.has_points and key not in keys
            ]
            if lacking and not self._questions.boxes.keys() & set(keys):
                raise RatestdError(
                    f"No column of {name} is for a question of {self._unit}, so nothing was filed. "
                    "It may be another unit's answer sheet."
                )
            if lacking:
                boxes = listed(
                    (f"{self._questions.boxes[key].question} [{key}]" for key in lacking), most=5
                )
                raise RatestdError(
                    f"{name} has no column for {boxes}, so nothing was filed. Put each back, with "
                    "the name in square brackets in its heading."
                )

    def _by_student(
        self, owners: Owners, before: Mapping[str, Script], done: Collected
    ) -> dict[str, list[SheetRow]]:
        """The rows that hold anything, by student. Those with empty rows are enrolled too."""
        logins = [person.id for person in owners.roster.people]
        own = defaultdict(list)
        empty = set()
        for row in self._sheet.rows:
            is_empty = not any(row.cells[key].text for key in self._keys(row))
            try:
                login = self._login(row, logins)
                student = _person(owners, login, "" if _SPARE.fullmatch(row.name) else row.name).id
            except Unplaced as problem:
                if not is_empty:
                    done.unplaced[f"{row.place} ({row.login.text or row.version})"] = str(problem)
                continue
            if is_empty:
                empty.add(student)
                continue
            own[student].append(row)
        emptied = [s for s in before if s not in own and before[s]["file"] == self._file]
        if emptied := [s for s in emptied if s in empty]:
            done.remarks.append(
                f"The row of {listed(emptied)} is empty, and the script that was collected before "
                f"still counts. For someone who was absent, delete {self._home('LOGIN')}."
            )
        return own

    def _home(self, student: str) -> Path:
        return self._course.path("submitted", self._unit, student)

    def _keys(self, row: SheetRow) -> list[str]:
        """The row's columns that are this unit's."""
        return [
            k
            for k in row.cells
            if k in self._questions.boxes or k.partition(" ")[0] in self._questions.writing
        ]

    def _login(self, row: SheetRow, logins: list[str]) -> str:
        """The row's login, with any zeros back that a spreadsheet has dropped."""
        typed = row.login.text
        if not typed:
            raise Unplaced("It has answers and no login. Type the student's login under Login.")
        given_to = {each.login for each in self._printed if each.version == row.version}
        for known in (given_to, logins):
            if typed.casefold() in map(str.casefold, known):
                return typed
            if len(alike := [each for each in known if _are_one_number(each, typed)]) == 1:
                return alike[0]
        if row.login.doubt:
            raise Unplaced(f"Its login {row.login.doubt}. {RETYPE}")
        return typed

    def _version(self, row: SheetRow, student: str, assigned: Mapping[str, str]) -> str:
        """The row's version, if it is one that this student can have sat."""
        if not self._released.guide.has_versions:
            return PUBLISHED
        if not row.version:
            raise Unplaced("It has no version. Copy that from the script.")
        version = version_named(row.version)
        if Retake.named(f"retake-{version}"):  # a typist may leave the first word out
            version = f"retake-{version}"
        if as_id(assigned.get(version, "")).casefold() == student.casefold():
            return version
        given_to = [each.login for each in self._printed if version_named(each.version) == version]
        logins = [row.login.text, student]
        retake = Retake.named(version)
        is_own = retake and retake in [Retake.of_student(each, retake.number) for each in logins]
        if given_to:
            if is_own or any(
                as_id(each).casefold() in ("", student.casefold()) for each in given_to
            ):
                return version
            doubt = f"Version {version} was printed for {listed(dict.fromkeys(given_to), most=3)}."
        elif is_own and not self._printed:
            return version
        else:
            doubt = f"No paper is known to have been printed for them on version {version}."
        raise Unplaced(
            f"{doubt} Check the login and the version against the script. If both are right, "
            f'collect again with --assign "{version}={student}".'
        )

    def _script(self, row: SheetRow, version: str, old: Script | None) -> tuple[Script, list[str]]:
        """The row as a script, and what the instructor should know of it."""
        paper = self._released.guide.paper(version)
        cells = {key: row.cells[key] for key in self._keys(row) if row.cells[key].text}
        typed = {
            k: " ".join(c.text.split()) for k, c in cells.items() if k in self._questions.boxes
        }
        answers = {key: text for key, text in typed.items() if text not in _DASHES}
        doubts = []
        marks: Marks = defaultdict(dict)
        for key, cell in cells.items():
            name, _, part = key.partition(" ")
            try:
                if part == COMMENT:
                    marks[name][part] = cell.text
                elif key in self._questions.boxes:
                    self._questions.refuse_doubt(key, cell, paper, answers)
                else:
                    marks[name][POINTS] = _points(cell, self._questions.writing[name])
            except Unplaced as doubt:
                doubts.append(f"Cell {row.places[key]} ({cell.text[:40]}) {doubt}")
        if doubts:
            raise Unplaced(" ".join(doubts))
        unread = [
            key for key in answers if self._questions.as_python(key, answers[key], paper) is None
        ]
        if unread and len(unread) == len(typed):
            raise Unplaced(
                f"No answer in it can be read, such as {typed[unread[0]][:40]!r} in cell "
                f"{row.places[unread[0]]}. For an absent student, leave the row empty."
            )
        said = [
            f"cell {row.places[key]} ({answers[key][:40]}) cannot be read as an answer to "
            f"{self._questions.boxes[key].question}, and earns nothing. Check it against the "
            "script."
            for key in unread
        ]
        said += [
            f"cell {row.places[key]} ({answers[key][:40]}) earns nothing until you retype it as "
            f"the script means it. On a screen, the student would be told: {words}"
            for key, words in self._questions.queries(answers, paper).items()
            if key not in unread
        ]
        if old and old["version"] == version:
            # A marker's copy may have only the points, and a typist's only the answers.
            answers = answers if typed else old["answers"]
            lost = old["answers"].keys() - typed.keys() if typed else set()
            if len(lost) > len(old["answers"]) / 3:
                raise Unplaced(
                    f"It lacks {len(lost)} answers that were collected before, and those still "
                    f"count. Put the whole script in one row, with {LEFT_BLANK} for an empty box."
                )
            if old["file"] != self._file:
                marks = {n: old["marks"].get(n, {}) | marks[n] for n in self._questions.writing}
            changed = [k for k in self._keys(row) if old["answers"].get(k) != answers.get(k)]
            if changed:
                places = listed((row.places[key] for key in changed), most=8)
                said.append(f"this sheet changes what was collected before, in {places}.")
        elif not typed:
            raise Unplaced(
                f"It has marks for writing, and no answers. If all its boxes are empty, type "
                f"{LEFT_BLANK} in the first."
            )
        script = Script(
            work="", file=self._file, version=version, answers=answers, marks=dict(marks), given={}
        )
        return script, said

    def _remarks(self, current: Mapping[str, Script]) -> Iterator[str]:
        rows = self._sheet.rows
        others = {k for r in rows for k in r.cells.keys() - self._keys(r) if r.cells[k].text}
        if others:
            yield f"{self._unit} has no question with {listed(sorted(others))}, which was not read."
        if self._questions.in_python:
            yield (
                f"Only Python can answer {listed(self._questions.in_python)}, so every script "
                "loses those points. `ratestd amend --full-marks` can give them to everyone."
            )
        if unmarked := [
            student
            for student, script in self._taken.items()
            if any(POINTS not in script["marks"].get(name, {}) for name in self._questions.writing)
        ]:
            yield (
                f"The sheet has no points for some writing of {listed(unmarked, most=5)}. Type "
                "them in and collect it again, or give them with `ratestd mark`."
            )
        takers = defaultdict(list)
        for student, script in current.items():
            takers[script["version"]].append(student)
        for version, students in takers.items():
            if version != PUBLISHED and len(students) > 1:
                yield (
                    f"{listed(students)} have the same version, {version}. Unless that paper was "
                    "copied, correct the sheet, and delete any work in submitted/ that is not "
                    "theirs."
                )


def _person(owners: Owners, login: str, name: str) -> Person:
    """The student with this login. A name places nobody, since two students may share it."""
    person = owners.listed_as(Person(as_id(login)))
    person.last = person.last or ("" if person.first else name)
    return person


def _are_one_number(login: str, typed: str) -> bool:
    """Whether a spreadsheet could have made `typed` of this login, as it makes 123 of 00123."""
    number = r"(?i)\d+(\.\d+)?(e\+?\d\d?)?"
    are_numbers = re.fullmatch(number, login) and re.fullmatch(number, typed)
    return bool(are_numbers) and f"{float(login):.15g}" == f"{float(typed):.15g}"


def _points(cell: TypedCell, most: float) -> float:
    """The marker's points. 1/2 is refused, since it could be a half, or one out of two."""
    text = "0" if cell.text in _DASHES else cell.text.replace(",", ".")
    if cell.doubt or not re.fullmatch(r"\d+\.?\d*|\.\d+", text) or float(text) > most:
        raise Unplaced(f"must be a number of points from 0 to {most:g}. {RETYPE}")
    return float(text)
