"""Collecting a platform's download: whose each file is, and who is missing or late."""

import shutil
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ..errors import RatestdError, listed, suggest
from ..grading import releases
from ..grading.course import Course
from ..grading.gradebook import AssignmentGradebook, open_gradebook
from ..grading.masters import masters
from ..grading.records import Records
from ..grading.submission import submitted_files
from . import enrolment, folder_checks, misfiled
from .columns import GradedOnAScale
from .filing import Collected, Filing, is_work
from .from_sheet import from_table
from .history import History
from .lateness import Deadlines
from .platforms import CANVAS, MOODLE, MOODLE_REPORT, PLAIN, download, interactions
from .platforms.owners import Owners, Unplaced
from .platforms.roster import ANONYMOUS, Person, Roster, read_roster
from .platforms.times import due_time, read_time
from .platforms.uploads import Upload, recognise


def collect(
    course: Course,
    typed: str,
    source: Path,
    roster_file: Path | None = None,
    due: str | None = None,
    assigned: Mapping[str, str] | None = None,
    groups_file: Path | None = None,
    same_class: bool = False,
) -> Collected:
    """File a download, Moodle's report or an answer sheet under submitted/, and say how it went.

    `assigned` gives a file's or a number's login, or several with commas between them.
    """
    assignment = course.assignment(typed)
    deadline = due_time(due, "--due") if due else None
    if source.resolve() in [course.root.resolve(), *course.root.resolve().parents]:
        raise RatestdError(f"{source} holds the course itself. Name the zip or folder of work.")
    notebooks = masters(course, assignment)
    report = from_table(course, assignment, source) if interactions.is_a_table(source) else None
    with (
        download.opened(None if report else source) as entries,
        course.alone(),
        open_gradebook(course, assignment, notebooks) as book,
    ):
        known = History.of(course, assignment)
        rosters = enrolment.Rosters.of(course)
        before = enrolment.enrolled(book)
        roster = Roster(PLAIN, [p for p in before if not p.is_anonymous or p.id in known.anonymous])
        if roster_file:
            given = read_roster(roster_file, [entry.path for entry in entries(())])[0]
            roster = enrolment.under_known_ids(given, before)
        listed_roster = replace(roster, people=list(roster.people)) if roster_file else None
        closed = bool(roster_file or rosters.platform)
        _note_choices(known, roster, closed, assigned or {}, groups_file)
        names = [p.name for p in roster.people]
        logins = [p.id for p in roster.people]
        platform, uploads, strays = recognise(entries(names), logins)
        if report:
            platform = report.platform
        elif not uploads and not strays:
            raise RatestdError(f"{source.name} holds no files. Download the submissions again.")
        foreign = misfiled.find(course, assignment, uploads)
        done = Collected(assignment, platform, remarks=[*book.remarks, *roster.remarks])
        done.unplaced = {e.path: e.fault or f"It is not named as {platform} does." for e in strays}
        titles = [assignment, *(master.name for master in notebooks)]
        owners = Owners(platform, roster, closed, known.assigned, known.groups, titles, uploads)
        work = report.uploads(owners, known, done) if report else _by_student(uploads, owners, done)

        enrolment.enrol(book, roster, listed=bool(roster_file))
        releases.note(course, assignment)
        if listed_roster and roster_file:
            if not listed_roster.people[0].is_anonymous:
                named = [person for person in before if not person.is_anonymous]
                done.remarks += rosters.add(course, listed_roster, named)
            if not owners.is_another_worksheet:
                enrolment.keep_file(course, assignment, roster, roster_file)
                _note_statuses(known, listed_roster, bool(deadline or book.due))
        if deadline:
            book.set_due(deadline)
        if rosters.platform:
            rosters.held = {} if same_class else rosters.held
            rosters.save(course)
        filing = Filing(course, [master.file for master in notebooks], known, done, foreign)
        for student, own in work.items():
            _take_over_anonymous_work(book, known, student, own[0])
            filing.file(student, own)
        _note_anonymous(known, roster, work)
        if report:
            report.note(book, known, done)
        known.save()
        if held := rosters.held.get(assignment):
            rosters.held[assignment] = [student for student in held if student not in done.filed]
            rosters.save(course)
        _note_missing_and_late(book, roster, known, done)
    done.remarks += [*owners.remarks(), *folder_checks.doubts(course, assignment)]
    if platform == MOODLE_REPORT and not closed and done.missing:
        done.remarks.append(
            "Moodle's report lists instructors too. To leave them out, give a list of the students "
            "as --roster."
        )
    elif not closed and not report and platform != PLAIN and not known.anonymous:
        done.remarks.append(
            "With no --roster, the ids come from the files' names and nobody can be missed. "
            "Give the platform's gradebook as --roster."
        )
    if platform == MOODLE and MOODLE not in (roster.platform, rosters.platform):
        done.remarks.append(
            "Moodle's times are in its grading worksheet, which also takes the grades back. Tick "
            "Offline grading worksheet and Feedback files in the assignment's settings, download "
            "the worksheet, and give it as --roster."
        )
    if roster.scale:
        done.remarks.append(str(GradedOnAScale(roster)))
    return done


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
    if done.platform != CANVAS and not book.has_penalty:
        if book.due and (untimed := [student for student, when in times.items() if not when]):
            done.remarks.append(f"No time is known for {listed(untimed, most=5)}, so none is late.")
        if done.late:
            done.remarks.append("Lateness costs nothing unless nbgrader_config.py sets a penalty.")
