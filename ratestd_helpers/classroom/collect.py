"""Collecting a platform's download: whose each file is, and who is missing or late."""

import shutil
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from ..errors import RatestdError, listed, suggest
from ..grading import releases
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook, open_gradebook
from ..grading.masters import masters
from ..grading.records import Records
from ..grading.submission import submitted_files
from ..notebook.scoring.master import Master
from . import amend, enrolment, folder_checks, misfiled, sittings, which_sitting
from .columns import GradedOnAScale
from .filing import Collected, Filing, is_work
from .from_report import FromReport
from .from_sheet import FromSheet, from_table
from .history import History
from .lateness import Deadlines
from .platforms import ANSWER_SHEET, CANVAS, MOODLE, MOODLE_REPORT, PLAIN, download, interactions
from .platforms.owners import Owners, Unplaced
from .platforms.roster import ANONYMOUS, Person, Roster, read_roster
from .platforms.times import due_time, read_time
from .platforms.uploads import Upload, recognise
from .which_sitting import Wanted


def collect(
    course: Course,
    typed: str,
    source: Path,
    roster_file: Path | None = None,
    due: str | None = None,
    assigned: Mapping[str, str] | None = None,
    groups_file: Path | None = None,
    same_class: bool = False,
    wanted: Wanted = Wanted(),  # noqa: B008
) -> Collected:
    """File a download, Moodle's report or an answer sheet under submitted/, and say how it went.

    `assigned` gives a file's or a number's login, or several with commas between them.
    """
    assignment = course.assignment(typed)
    deadline = due_time(due, "--due") if due else None
    if source.resolve() in [course.root.resolve(), *course.root.resolve().parents]:
        raise RatestdError(f"{source} holds the course itself. Name the zip or folder of work.")
    is_a_resit = wanted.number > 1 if wanted.number else wanted.resit
    if not is_a_resit and (wanted.cap or wanted.resit):
        raise RatestdError("--resit and --cap are for a resit. Add --resit, and no --sitting 1.")
    notebooks = masters(course, assignment)
    files = [master.file for master in notebooks]
    cap = amend.cap_from(wanted.cap, notebooks) if wanted.cap else None
    is_a_table = interactions.is_a_table(source)
    with download.opened(None if is_a_table else source) as entries, course.alone():
        given = _Download(
            assignment, notebooks, source, entries, roster_file, assigned or {}, groups_file
        )
        # Whose the files are must be known before their sitting can be.
        guess = course
        if is_a_resit:
            guess = course.at_sitting(assignment, max(course.sittings(assignment)[-1].sitting, 2))
        placed = given.placed(guess)
        handed = which_sitting.handed(guess, placed.done, files, placed.work)
        sitting = which_sitting.choose(course, assignment, handed, wanted)
        if sitting.sitting != guess.sitting:
            placed = given.placed(sitting)
        if sitting.home:
            _leave_out(placed, which_sitting.carried_over(sitting, assignment, handed), sitting)
            sittings.begin(sitting)
        with open_gradebook(sitting, assignment, notebooks) as book:
            placed.done.remarks[:0] = book.remarks
            _file(book, placed, files, roster_file, deadline, same_class)
        if cap:
            placed.done.remarks += amend.record(sitting, assignment, [cap])
        placed.done.remarks += sittings.without_the_earlier_cap(sitting, assignment)
    placed.done.remarks += [*placed.owners.remarks(), *folder_checks.doubts(sitting, assignment)]
    placed.done.remarks += _advice(placed)
    return placed.done


@dataclass
class _Placed:
    """A download whose files have been matched to their students. Nothing is stored yet."""

    done: Collected
    work: dict[str, list[Upload]]
    foreign: dict[str, str]
    report: FromSheet | FromReport | None
    owners: Owners
    known: History
    rosters: enrolment.Rosters
    listed: Roster | None  # the roster as it was given
    before: list[Person]  # those who were enrolled already


@dataclass(frozen=True)
class _Download:
    """A download, with what the instructor gave beside it."""

    assignment: str
    notebooks: Sequence[Master]
    source: Path
    entries: Callable[[Collection[str]], list[download.Entry]]
    roster_file: Path | None
    assigned: Mapping[str, str]
    groups_file: Path | None

    def placed(self, sitting: Course) -> _Placed:
        """Find whose each file is, by what this sitting and the course know."""
        unit = self.assignment
        is_a_table = interactions.is_a_table(self.source)
        report = from_table(sitting, unit, self.source) if is_a_table else None
        known = History.of(sitting, unit)
        rosters = enrolment.Rosters.of(sitting.first)
        # A resit knows the class, and whom earlier resits added, so that each keeps one id.
        books = sitting.sittings(unit) if sitting.home else [sitting]
        before = list({p.id: p for each in books for p in enrolment.enrolled_in(each)}.values())
        roster = Roster(PLAIN, [p for p in before if not p.is_anonymous or p.id in known.anonymous])
        as_given = None
        if self.roster_file:
            given = read_roster(self.roster_file, [entry.path for entry in self.entries(())])[0]
            roster = enrolment.under_known_ids(given, before)
            as_given = replace(roster, people=list(roster.people))
        closed = bool(self.roster_file or rosters.platform)
        _note_choices(known, roster, closed, self.assigned, self.groups_file)
        names = [p.name for p in roster.people]
        logins = [p.id for p in roster.people]
        platform, uploads, strays = recognise(self.entries(names), logins)
        if report:
            platform = report.platform
        elif not uploads and not strays:
            raise RatestdError(
                f"{self.source.name} holds no files. Download the submissions again."
            )
        foreign = misfiled.find(sitting, unit, uploads)
        done = Collected(unit, platform, remarks=list(roster.remarks), sitting=sitting.sitting)
        done.unplaced = {e.path: e.fault or f"It is not named as {platform} does." for e in strays}
        titles = [unit, *(master.name for master in self.notebooks)]
        owners = Owners(platform, roster, closed, known.assigned, known.groups, titles, uploads)
        work = report.uploads(owners, known, done) if report else _by_student(uploads, owners, done)
        return _Placed(done, work, foreign, report, owners, known, rosters, as_given, before)


def _leave_out(placed: _Placed, carried: Collection[str], resit: Course) -> None:
    """Leave an earlier sitting's work out of a resit. No resit is begun with no work."""
    done = placed.done
    done.carried_over = sorted(carried)
    placed.work = {student: own for student, own in placed.work.items() if student not in carried}
    if placed.work or resit.has_work(done.assignment):
        return
    if carried:
        raise RatestdError(
            f"No resit was begun, because the work of {listed(done.carried_over, most=5)} is what "
            "they handed in for an earlier sitting. Download the resit's own activity."
        )
    unplaced = "".join(f"\n  {name}: {why}" for name, why in done.unplaced.items())
    raise RatestdError(f"No resit was begun, because no student's work was found.{unplaced}")


def _file(
    book: AssignmentGradebook,
    placed: _Placed,
    files: list[str],
    roster_file: Path | None,
    deadline: datetime | None,
    same_class: bool,
) -> None:
    """Store the roster, the due time and the work."""
    course, assignment = book.course, book.name
    done, known, roster = placed.done, placed.known, placed.owners.roster
    # A resit's roster is of a few students, and says nothing of who is in the class.
    rosters = enrolment.Rosters() if course.home else placed.rosters
    enrolment.enrol(book, roster, listed=bool(roster_file))
    releases.note(course, assignment)
    if placed.listed and roster_file:
        if not placed.listed.people[0].is_anonymous and not course.home:
            named = [person for person in placed.before if not person.is_anonymous]
            done.remarks += rosters.add(course, placed.listed, named)
        if not placed.owners.is_another_worksheet:
            enrolment.keep_file(course, assignment, roster, roster_file)
            _note_statuses(known, placed.listed, bool(deadline or book.due))
    if deadline:
        book.set_due(deadline)
    if rosters.platform:
        rosters.held = {} if same_class else rosters.held
        rosters.save(course)
    filing = Filing(course, files, known, done, placed.foreign)
    for student, own in placed.work.items():
        _take_over_anonymous_work(book, known, student, own[0])
        filing.file(student, own)
    _note_anonymous(known, roster, placed.work)
    if placed.report:
        placed.report.note(book, known, done)
    for student in set(done.carried_over) - known.students.keys():
        known.reported.pop(student, None)
    known.save()
    if held := rosters.held.get(assignment):
        rosters.held[assignment] = [student for student in held if student not in done.filed]
        rosters.save(course)
    _note_missing_and_late(book, roster, known, done)


def _advice(placed: _Placed) -> Iterator[str]:
    """What another roster, or another setting on the platform, would do better."""
    platform, roster, closed = placed.done.platform, placed.owners.roster, placed.owners.closed
    if platform == MOODLE_REPORT and not closed and placed.done.missing:
        yield (
            "Moodle's report lists instructors too. To leave them out, give a list of the students "
            "as --roster."
        )
    elif not closed and not placed.report and platform != PLAIN and not placed.known.anonymous:
        yield (
            "With no --roster, the ids come from the files' names and nobody can be missed. "
            "Give the platform's gradebook as --roster."
        )
    remembered = placed.rosters.platform if placed.done.sitting == 1 else ""
    if platform == MOODLE and MOODLE not in (roster.platform, remembered):
        yield (
            "Moodle's times are in its grading worksheet, which also takes the grades back. Tick "
            "Offline grading worksheet and Feedback files in the assignment's settings, download "
            "the worksheet, and give it as --roster."
        )
    if roster.scale:
        yield str(GradedOnAScale(roster))


def _note_choices(
    known: History, roster: Roster, closed: bool, assigned: Mapping[str, str], groups: Path | None
) -> None:
    """Remember what --assign and --groups say, once their logins are checked."""
    logins = [person.id for person in roster.people]
    for login in (login for each in assigned.values() for login in each.split(",")):
        if closed and login.casefold() not in map(str.casefold, logins):
            raise RatestdError(f"{login!r} is not on the roster. {suggest(login, logins)}")
    known.assigned |= assigned
    members = roster.people
    if groups:
        members = enrolment.under_known_ids(read_roster(groups)[0], roster.people).people
        if not any(person.group and person.id in logins for person in members):
            raise RatestdError(
                f"{groups.name} puts nobody from the roster in a group. Give the platform's export "
                "of the groups, or a CSV with the headings login and group."
            )
    if any(person.group for person in members):
        known.groups |= {person.id: person.group for person in members}


def _note_statuses(known: History, roster: Roster, has_due: bool) -> None:
    """Remember the extensions and doubtful statuses in Moodle's worksheet.

    A worksheet's word replaces the last one's, so an extension that is withdrawn goes too.
    """
    if roster.platform != MOODLE:
        return
    for person in roster.people:
        known.extended.pop(person.id, None)
        known.statuses.pop(person.id, None)
        if person.extended:
            known.extended[person.id] = person.extended.isoformat()
        if status := person.status_in_doubt(has_due):
            known.statuses[person.id] = status


def _by_student(uploads: list[Upload], owners: Owners, done: Collected) -> dict[str, list[Upload]]:
    """Each student's uploads. A file that is nobody's for certain is noted in `done`."""
    work: dict[str, list[Upload]] = defaultdict(list)
    for upload in sorted(uploads, key=lambda each: not is_work(each.file)):
        try:
            if upload.entry.fault:
                raise Unplaced(upload.entry.fault)
            # Without a roster, a stray file must not become a student.
            people = owners.of(upload, may_add=is_work(upload.file) or owners.platform != PLAIN)
        except Unplaced as problem:
            done.unplaced[upload.entry.path] = str(problem)
            continue
        group = (upload.name or upload.file) if len(people) > 1 else ""
        for person in people:
            when = upload.when or (None if owners.is_another_worksheet else person.handed_in)
            work[person.id].append(replace(upload, when=when, group=group))
    return work


def _note_anonymous(known: History, roster: Roster, work: Mapping[str, object]) -> None:
    """Remember the class's stand-in ids for as long as the platform hides the names."""
    if any(student.startswith(ANONYMOUS) for student in work):
        hidden = {person.id for person in roster.people if person.is_anonymous}
        known.anonymous = sorted({*known.anonymous, *hidden})
    elif not any(student.startswith(ANONYMOUS) for student in known.students):
        known.anonymous = []


def _take_over_anonymous_work(
    book: AssignmentGradebook, known: History, student: str, upload: Upload
) -> None:
    """Move work and points to their student, once the platform shows the names."""
    if student in known.students or student.startswith(ANONYMOUS):
        return
    for hidden in known.anonymous:
        entry = known.students.get(hidden)
        platform = known.download(hidden).get("platform")
        same_file = platform == CANVAS and entry and upload.order in entry.get("files", [])
        same_participant = platform == MOODLE and hidden == ANONYMOUS + upload.number
        if entry and (same_file or same_participant):
            book.hand_over(hidden, student)
            for step in ("submitted", "autograded"):
                old, new = (book.course.path(step, book.name, name) for name in (hidden, student))
                if old.exists() and not new.exists():
                    new.parent.mkdir(parents=True, exist_ok=True)
                    shutil.move(old, new)
            shutil.rmtree(book.course.path("feedback", book.name, hidden), ignore_errors=True)
            Records(book.course.private, book.name).hand_over(hidden, student)
            known.students[student] = known.students.pop(hidden)
            known.save()
            return


def _note_missing_and_late(
    book: AssignmentGradebook, roster: Roster, known: History, done: Collected
) -> None:
    """Say who is missing and who is late."""
    expected = set(enrolment.class_of(book))
    people: dict[str, Person] = {p.id: p for p in roster.people if p.id in expected}
    done.missing = [p for p in people.values() if not submitted_files(book.course, book.name, p.id)]
    deadlines = Deadlines(book, known)
    tallies = book.tallies()
    times = {s: read_time(known.students.get(s, {}).get("order", [""])[0]) for s in done.filed}
    for student, when in times.items():
        by = tallies[student].extension if student in tallies else None
        if said := deadlines.said(student, deadlines.seconds_late(student, when, by)):
            done.late[student] = said
    done.extended = {
        s: f"{until:%Y-%m-%d %H:%M}" for s in times if (until := deadlines.extended(s))
    }
    done.remarks += deadlines.doubts(times)
    if done.platform not in (CANVAS, ANSWER_SHEET) and not book.has_penalty:
        if book.due and (untimed := [student for student, when in times.items() if not when]):
            done.remarks.append(f"No time is known for {listed(untimed, most=5)}, so none is late.")
        if done.late:
            done.remarks.append("Lateness costs nothing unless nbgrader_config.py sets a penalty.")
