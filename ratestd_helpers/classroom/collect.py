"""Filing a platform's download under submitted/. No earlier submission is ever lost."""

import hashlib
import re
import shutil
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from .. import stored
from ..errors import RatestdError, listed, suggest
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook, open_gradebook
from ..grading.masters import masters
from ..grading.submission import FOR_THE_EXCHANGE, TIMESTAMP, submitted_files
from . import enrolment, misfiled
from .platforms import CANVAS, PLAIN, download
from .platforms.names import as_file_name
from .platforms.owners import Owners, Unplaced
from .platforms.roster import Person, Roster, read_roster
from .platforms.times import read_time
from .platforms.uploads import Upload, recognise

FORMAT = 1
EARLIER = "earlier"


@dataclass
class Collected:
    assignment: str
    platform: str = PLAIN
    filed: dict[str, str] = field(default_factory=dict)  # each student: new, replaced or unchanged
    late: dict[str, str] = field(default_factory=dict)
    missing: list[Person] = field(default_factory=list)
    unplaced: dict[str, str] = field(default_factory=dict)  # each file, and why
    ungraded: list[str] = field(default_factory=list)  # files that are not notebooks
    older: list[str] = field(default_factory=list)  # students with later work already filed
    remarks: list[str] = field(default_factory=list)


def history(course: Course, assignment: str) -> dict[str, Any]:
    """What has been collected from each student, and what the instructor assigned by hand."""
    found = stored.read(_history_file(course, assignment), FORMAT) or {}
    return {key: found.get(key) or {} for key in ("students", "assigned")}


def _history_file(course: Course, assignment: str) -> Path:
    return course.private / "collected" / f"{assignment}.json"


def collect(
    course: Course,
    typed: str,
    source: Path,
    roster_file: Path | None = None,
    due: str | None = None,
    assigned: Mapping[str, str] | None = None,
) -> Collected:
    assignment = course.assignment(typed)
    deadline = _deadline(due) if due else None
    if source.resolve() in [course.root.resolve(), *course.root.resolve().parents]:
        raise RatestdError(f"{source} holds the course itself. Name the zip or folder of work.")
    notebooks, known = masters(course, assignment), history(course, assignment)
    known["assigned"] |= assigned or {}
    with (
        download.opened(source) as entries,
        course.alone(),
        open_gradebook(course, assignment, notebooks) as book,
    ):
        roster = Roster(PLAIN, enrolment.enrolled(book))
        if roster_file:
            given = read_roster(roster_file, [entry.path for entry in entries(())])[0]
            roster = enrolment.under_known_ids(given, roster.people)
        names, logins = [p.name for p in roster.people], [p.id for p in roster.people]
        closed = bool(roster_file) or enrolment.has_roster(course)
        for login in (assigned or {}).values():
            if closed and login.casefold() not in map(str.casefold, logins):
                raise RatestdError(f"{login!r} is not on the roster. {suggest(login, logins)}")
        platform, uploads, strays = recognise(entries(names), logins)
        if not uploads and not strays:
            raise RatestdError(f"{source.name} holds no files. Download the submissions again.")
        foreign = misfiled.find(course, assignment, uploads)
        done = Collected(assignment, platform, remarks=roster.remarks)
        done.unplaced = {e.path: e.fault or f"It is not named as {platform} does." for e in strays}
        titles = [assignment, *(master.name for master in notebooks)]
        owners = Owners(platform, roster, closed, known["assigned"], titles, uploads)
        work = _by_student(uploads, owners, done)
        enrolment.enrol(course, book, roster, listed=bool(roster_file))
        if deadline:
            book.set_due(deadline)
        filing = _Filing(course, [master.file for master in notebooks], known, done, foreign)
        for student, own in work.items():
            filing.file(student, own)
        _account(course, book, roster, known, done)
    if not closed and platform != PLAIN:
        done.remarks.append(
            "With no --roster, the ids come from the files' names and nobody can be missed. "
            "Give the platform's gradebook as --roster."
        )
    return done


def _deadline(text: str) -> datetime:
    """A zone is dropped, since the download's times carry none to compare it with."""
    if found := read_time(re.sub(r"(?<=\d) ?(Z|[+-]\d\d:\d\d)$", "", text), time(23, 59, 59)):
        return found
    raise RatestdError(f'--due {text!r} is not a clear time. Write it as "2026-10-10 23:59".')


def _by_student(uploads: list[Upload], owners: Owners, done: Collected) -> dict[str, list[Upload]]:
    work: dict[str, list[Upload]] = defaultdict(list)
    for upload in sorted(uploads, key=lambda each: not _is_work(each.file)):
        try:
            if upload.entry.fault:
                raise Unplaced(upload.entry.fault)
            # Without a roster, a stray file must not become a student.
            person = owners.of(upload, may_add=_is_work(upload.file) or owners.platform != PLAIN)
        except Unplaced as problem:
            done.unplaced[upload.entry.path] = str(problem)
        else:
            upload.when = upload.when or person.handed_in
            work[person.id].append(upload)
    return work


def _is_work(name: str) -> bool:
    return ".ipynb" in name.lower() or name.lower().endswith(".zip")


@dataclass
class _Filing:
    course: Course
    notebooks: list[str]
    known: dict[str, Any]
    done: Collected
    foreign: Mapping[str, str]  # the files that are another assignment's

    def file(self, student: str, uploads: Sequence[Upload]) -> None:
        chosen = self._latest(self._without_foreign(student, uploads))
        if not chosen or not (files := self._contents(chosen)):
            return
        assignment = self.done.assignment
        home = self.course.path("submitted", assignment, student)
        timed = [upload for upload in chosen if _is_work(upload.file)] or chosen
        when = max((upload.when for upload in timed if upload.when), default=None)
        order = [when.isoformat() if when else "", max(upload.order for upload in timed)]
        late = any(upload.late for upload in timed)
        digest = hashlib.sha256(b"\0".join(sorted(files.values()))).hexdigest()
        old = self.known["students"].get(student, {"order": ["", 0], "seen": []})
        there = submitted_files(self.course, assignment, student)
        # A file that the instructor has mended by hand stays, when the same download comes again.
        stale = digest in old["seen"] and (order <= old["order"] or digest == old["seen"][-1])
        older = any(order) and order < old["order"] and bool(order[0]) == bool(old["order"][0])
        stale |= older
        if there and older and digest != old["seen"][-1]:
            self.done.older.append(student)
        if any(map(_is_work, there)) and not any(map(_is_work, files)):
            stale = True
            self._pass_over(chosen, f"{student}'s earlier notebook was kept in place of it.")
        if there and stale:
            self.done.filed[student] = "unchanged"
            if [digest] == old["seen"][-1:] and order > old["order"]:
                old |= {"order": order, "late": late}
                _stamp(home, when)
            return
        fresh = self.course.private / "filing"
        shutil.rmtree(fresh, ignore_errors=True)
        for name, content in files.items():
            stored.write_whole(fresh / name, content)
        _stamp(fresh, when)
        self._set_aside(home, student)
        home.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(fresh, home)
        seen = [*old["seen"], digest]
        self.known["students"][student] = {"order": order, "seen": seen, "late": late}
        stored.write(_history_file(self.course, assignment), FORMAT, self.known)
        self.done.filed[student] = "replaced" if there else "new"

    def _without_foreign(self, student: str, uploads: Sequence[Upload]) -> Sequence[Upload]:
        """If there is nothing else, it is filed, so that the student is failed and not missing."""
        own = [upload for upload in uploads if upload.entry.path not in self.foreign]
        there = submitted_files(self.course, self.done.assignment, student)
        if not any(map(_is_work, [*there, *(upload.file for upload in own)])):
            return uploads
        for upload in uploads:
            if other := self.foreign.get(upload.entry.path):
                self._pass_over([upload], f"It is {other}. {student}'s other notebook was kept.")
        return own

    def _pass_over(self, uploads: Sequence[Upload], why: str) -> None:
        for upload in uploads:
            self.done.unplaced[upload.entry.path] = why
            if upload.entry.path in self.done.ungraded:
                self.done.ungraded.remove(upload.entry.path)

    def _latest(self, uploads: Sequence[Upload]) -> list[Upload]:
        """The last attempt that has a notebook. Other notebooks may come from earlier ones."""
        if self.done.platform == CANVAS:  # it gives a file's later copies -1, -2
            by_name = {
                re.sub(r"-\d{1,2}(?=\.\w+$)", "", upload.file): upload
                for upload in sorted(uploads, key=lambda each: each.order)
            }
            return list(by_name.values())
        if not uploads or not all(upload.when for upload in uploads):
            return list(uploads)  # with no order to go by, grading chooses and says so
        timed = sorted(((u.when, u) for u in uploads if u.when), key=lambda pair: pair[0])
        last = max((when for when, u in timed if _is_work(u.file)), default=timed[-1][0])
        later = [upload for when, upload in timed if when > last]
        self._pass_over(later, "This attempt has no notebook, so the one before it was taken.")
        chosen = [upload for when, upload in timed if when == last]
        if len(self.notebooks) > 1:
            parts = {u.file: u for _, u in timed if u.file in self.notebooks}
            chosen += [upload for upload in parts.values() if upload not in chosen]
        return chosen

    def _contents(self, uploads: Sequence[Upload]) -> dict[str, bytes]:
        files: dict[str, bytes] = {}
        only = sum(upload.file.lower().endswith(".ipynb") for upload in uploads) == 1
        for upload in sorted(uploads, key=lambda each: (each.order, each.entry.path)):
            path = PurePosixPath(*map(as_file_name, upload.file.split("/")[-4:]))
            if only and len(self.notebooks) == 1 and path.suffix.lower() == ".ipynb":
                path = path.with_name(self.notebooks[0])
            elif path.name.lower() in FOR_THE_EXCHANGE:  # a student's copy could forge the time
                path = path.with_name(f"_{path.name}")
            taken = {str(p).lower() for n in files for p in [n, *PurePosixPath(n).parents]}
            if any(str(parent).lower() in map(str.lower, files) for parent in path.parents):
                path = PurePosixPath(path.name)
            names = (path.with_stem(f"{path.stem} ({n})") if n > 1 else path for n in count(1))
            try:
                files[next(str(n) for n in names if str(n).lower() not in taken)] = (
                    upload.entry.read()
                )
            except Exception:  # zipfile has an error of its own for each kind of damage
                self._pass_over([upload], "It is damaged or has a password. Download it again.")
            else:
                self.done.ungraded += [upload.entry.path] * (not _is_work(upload.file))
        return files

    def _set_aside(self, home: Path, student: str) -> None:
        if home.exists():
            shelf = self.course.root / EARLIER / student / self.done.assignment
            shelf.mkdir(parents=True, exist_ok=True)
            shutil.move(home, next(p for n in count(1) if not (p := shelf / str(n)).exists()))


def _stamp(folder: Path, when: datetime | None) -> None:
    """nbgrader keeps all times in UTC. These and the due time are on the platform's one clock."""
    if when:
        (folder / TIMESTAMP).write_text(f"{when:%Y-%m-%d %H:%M:%S} UTC", encoding="utf-8")


def _account(
    course: Course,
    book: AssignmentGradebook,
    roster: Roster,
    known: dict[str, Any],
    done: Collected,
) -> None:
    """Say who is missing and who is late."""
    stored.write(_history_file(course, done.assignment), FORMAT, known)
    for person in {person.id: person for person in roster.people}.values():
        handed_in = submitted_files(course, done.assignment, person.id)
        if not handed_in and not course.is_excluded(person.id):
            done.missing.append(person)
    extensions, untimed = book.extensions(), []
    for student in done.filed:
        entry = known["students"].get(student, {})
        when = read_time(entry.get("order", [""])[0])
        if entry.get("late"):
            done.late[student] = LATE_ON_CANVAS
        elif when and book.due:
            seconds = (when - book.due).total_seconds()
            seconds -= extensions[student].total_seconds() if extensions.get(student) else 0
            if seconds > 0:
                done.late[student] = late_by(seconds)
        elif book.due:
            untimed.append(student)
    if untimed and done.platform != CANVAS:
        done.remarks.append(f"No time is known for {listed(untimed, most=5)}, so none is late.")
    if done.late and done.platform != CANVAS and not book.has_penalty:
        done.remarks.append("Lateness costs nothing unless nbgrader_config.py sets a penalty.")


LATE_ON_CANVAS = "Canvas marks it LATE. It gives no time, so no penalty is computed."


def late_by(seconds: float) -> str:
    hours, minutes = divmod(-int(-seconds // 60), 60)
    parts = zip((*divmod(hours, 24), minutes), ("d", "h", "min"), strict=True)
    return f"Late by {' '.join(f'{size} {unit}' for size, unit in parts if size)}."
