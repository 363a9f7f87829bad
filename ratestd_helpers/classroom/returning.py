"""The grades and the feedback, as a platform takes each of them in one upload.

A feedback page is left out where the platform could show it to someone else, as for a group whose
members' pages differ.
"""

import io
import json
import re
import zipfile
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from .. import stored
from ..errors import RatestdError, listed
from ..grading.course import Course
from ..materials import make_folder
from . import columns, enrolment, export, gradebook_import, pages
from .history import History
from .pages.feedback import FeedbackPages
from .platforms import ANSWER_SHEET, BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE, MOODLE_REPORT, PLAIN
from .platforms.names import as_file_name, spellings, words
from .platforms.owners import may_be_called
from .platforms.roster import Person, Roster
from .standing import Outcome, Row, outcomes

_CLICKS = {
    CANVAS: (
        "In Canvas, open Grades, choose Import, and upload {}.",
        "On the assignment's page, choose Re-Upload Submissions, and upload {}.",
    ),
    MOODLE: (
        "In the assignment's Submissions, choose the action Upload grading worksheet, and upload "
        "{}. Do this first, since Moodle skips the grade of anyone who has had feedback or a "
        "comment since the worksheet was downloaded. If it lists fewer grades than were written, "
        "tick the box that allows updating records that were modified more recently.",
        "Then choose the action Upload multiple feedback files in a zip, and upload {}. If an "
        "action is not offered, tick Offline grading worksheet and Feedback files in the "
        "assignment's settings.",
    ),
    BRIGHTSPACE: (
        f"{export.PUBLISHED_AT_ONCE} Open Grades, then Enter Grades, choose Import, and upload "
        "{}.",
        "In the assignment's submissions, choose Add Feedback Files, and upload {}. Then publish "
        "the feedback.",
    ),
    BLACKBOARD: (
        "In the Full Grade Center, choose Work Offline, then Upload, and upload {}.",
        "Blackboard takes no zip of feedback. {} has a page for each username. Attach each to that "
        "student's attempt, or send it to them. Do not post the zip.",
    ),
    PLAIN: (
        "The grades are in {}.",
        "{} has a page for each login. Send each student their own. Do not post the zip.",
    ),
}
_WORKFLOW = (
    "This assignment uses marking workflow. Students see no grade or feedback until you set its "
    "state to Released."
)


def hand_back(
    course: Course, typed: str, folder: Path, roster_file: Path | None, column: str | None
) -> list[str]:
    """Write the two files, and return what the instructor should know and do."""
    (outcome,) = outcomes(course, typed)
    unit = outcome.assignment
    if stale := [row for row in outcome.rows if row.stale]:
        raise RatestdError(
            f"Nothing was written, because {stale[0].stale} since the work of "
            f"{listed((row.student for row in stale), most=5)} was graded. Run `ratestd grade "
            f"{outcome.as_typed}`, then this again."
        )
    known = History.of(course, unit)
    platforms = [known.download(row.student).get("platform") for row in outcome.rows]
    grades_file = folder / f"{unit}-grades.csv"
    zip_file = folder / f"{unit}-feedback.zip"
    is_for_import = MOODLE_REPORT in platforms and not roster_file
    if known.anonymous and CANVAS in platforms:
        roster = Roster(CANVAS, [])
        grades = export.as_table([outcome])
        said = [
            "Canvas imports no grades while the names are hidden. Type them into SpeedGrader from "
            f"{grades_file}, or show the names, collect the work again, and run this again."
        ]
    elif is_for_import:
        roster = Roster(PLAIN, [])
        grades, heading = gradebook_import.table(outcome)
        said = [gradebook_import.CLICKS.format(grades_file, heading.lower())]
    elif ANSWER_SHEET in platforms and not roster_file and not _has_a_roster(course, unit):
        roster = Roster(PLAIN, [])
        grades = export.as_table([outcome])
        said = [_CLICKS[PLAIN][0].format(grades_file)]
    else:
        try:
            filled = _filled(outcome, roster_file, column)
        except columns.GradedOnAScale as problem:
            roster = problem.roster
            grades = export.as_table([outcome])
            grades_file = folder / f"{unit}-points.csv"
            said = [f"{problem} The points are in {grades_file}, which is not for uploading."]
        else:
            roster = filled.roster
            grades = _only_its_column(filled)
            said = [*filled.said, _CLICKS[roster.platform][0].format(grades_file)]
    platform = roster.platform
    if platform == PLAIN and not is_for_import:  # a class list, for work that came from a platform
        platform = next((each for each in platforms if each in (CANVAS, BRIGHTSPACE)), PLAIN)
    files, left_out = _feedback(outcome, platform, roster, known)
    make_folder(folder)
    if roster_file and grades_file.exists() and grades_file.samefile(roster_file):
        raise RatestdError(f"Give -o another folder, so that {roster_file.name} stays as it is.")
    stored.write_whole(grades_file, grades)
    stored.write_whole(zip_file, _zipped(files))
    known = History.of(course, unit)  # again, since it now has the column
    known.returned = datetime.now().isoformat(timespec="seconds")
    if known.path.exists():
        known.save()
    pages.renew(outcome)
    warnings = list(export.warnings(outcome))
    if left_out:
        warnings.append(
            f"The zip has no page for {listed(left_out, most=200)}, since {platform} has no "
            "submission that is theirs alone to put it on. Send it yourself, from feedback/."
        )
    of_feedback = gradebook_import.NO_FILES if is_for_import else _CLICKS[platform][1]
    said.append(of_feedback.format(zip_file))
    if course.home:
        said.append(
            f"These are the {course.sitting_name}'s files. Upload them to its own activity."
        )
    if roster.has_workflow:
        said.append(_WORKFLOW)
    return [*warnings, *said]


def _has_a_roster(course: Course, unit: str) -> bool:
    return any(enrolment.kept_files(course, unit))


def _filled(outcome: Outcome, given: Path | None, column: str | None) -> columns.Filled:
    """Fill the roster that is given, or else the first of those that are kept which serves."""
    files = [given] if given else enrolment.kept_files(outcome.course, outcome.assignment)
    remedy = "Export the gradebook, or Moodle's grading worksheet, and give it as --roster."
    problems = [f"No roster is remembered for {outcome.title}."]
    for file in files:
        try:
            return columns.fill(outcome, file, column)
        except RatestdError as problem:
            if given or isinstance(problem, columns.GradedOnAScale):
                raise
            problems.insert(0, f"The roster that is kept as {file} does not serve. {problem}")
    raise RatestdError(f"{problems[0]}\n{remedy}")


def _only_its_column(filled: columns.Filled) -> bytes:
    """The gradebook with one column of grades, since a platform imports every cell it is given."""
    roster = filled.roster
    width = len(filled.sheet.written[filled.roster.top])
    kept = sorted({*(roster.identity or range(width)), filled.column.at})
    first_student = min(person.row for person in roster.people)
    rows = list(range(len(filled.sheet.written)))
    if roster.platform != PLAIN:
        rows = [row for row in rows if row < first_student or row in filled.values]
    return filled.sheet.filled(filled.column.at, filled.values, rows, kept)


def _feedback(
    outcome: Outcome, platform: str, roster: Roster, known: History
) -> tuple[dict[str, bytes], list[str]]:
    """Each page under its name in the zip, and the students whose page has no safe place."""
    people = {person.id: person for person in roster.people}
    places = defaultdict[str, list[Row]](list)
    left_out = []
    teams = _moodle_teams(roster, known) if platform == MOODLE else {}
    for row in outcome.rows:
        if row.status in ("missing", "ungraded"):
            continue
        if teams:  # Moodle would take any participant's number for that of some group
            place = teams.get(row.student, "")
        else:
            place = _place(row, platform, people, roster.platform, known)
        places[place].append(row)
    left_out += [row.student for row in places.pop("", [])]
    made = FeedbackPages(outcome, pages.shows_solutions(outcome))
    files = {}
    for place, rows in places.items():
        page = _one_page(made, rows)
        if not page:
            left_out += [row.student for row in rows]
        elif platform == CANVAS:
            files[place] = _as_a_notebook(page)
        else:
            files[place] = page.encode("utf-8", "replace")
    return files, sorted(left_out)


def _moodle_teams(roster: Roster, known: History) -> dict[str, str]:
    """In a group assignment, the place of each student's page: their group's own folder."""
    numbered = {person.number: person for person in roster.people}
    names = {spelling for person in roster.people for spelling in spellings(person.name)}
    places = {}
    for student in known.students:
        name = known.moodle_name(student)
        number = known.download(student).get("number", "")
        is_a_persons = "".join(words(name)) in names or (
            number in numbered and may_be_called(numbered[number], name)
        )
        # Without the worksheet's groups, the instructor has named the members with --assign.
        if known.is_in_a_team(student) or (name and known.group(student) and not is_a_persons):
            places[student] = _in_moodles_zip(name, number)
    return places


def _in_moodles_zip(name: str, number: str) -> str:
    """The name of a page in Moodle's zip. Moodle reads the number after the first underscore."""
    return f"{as_file_name(name).replace('_', ' ')}_{number}_assignsubmission_file/feedback.html"


def _place(
    row: Row, platform: str, people: dict[str, Person], listed_by: str, known: History
) -> str:
    """The name of a student's page in the zip, or "" if it could reach someone else."""
    person = people.get(row.student)
    download = known.download(row.student)
    if platform in (BLACKBOARD, PLAIN):
        return f"{row.student}.html"
    if platform == MOODLE:
        if not person:
            return ""
        name = person.shown_as if person.is_anonymous else f"{person.first} {person.last}".strip()
        return _in_moodles_zip(name, person.number)
    if download.get("platform") != platform:
        return ""
    if platform == BRIGHTSPACE:
        return f"{download['label']}feedback.html"
    # Canvas gives the file to the account in its name, whoever the instructor said it was from.
    mates = [row.student]
    if row.group:
        mates += [student for student in known.students if known.group(student) == row.group]
    is_theirs = any(people[s].number == download["number"] for s in mates if s in people)
    is_trusted = listed_by != CANVAS and download["label"] not in known.assigned
    is_notebook = download["label"].lower().endswith(".ipynb")
    if is_notebook and (is_theirs or is_trusted or row.person.is_anonymous):
        return download["label"]
    return ""


def _one_page(made: FeedbackPages, rows: Sequence[Row]) -> str:
    """The page for one submission, or "" if it would differ between a group's members."""
    if len(rows) == 1 and not rows[0].group:
        return made.page(rows[0])
    found = {made.page(row, for_a_group=True) for row in rows}
    return found.pop() if len(found) == 1 and rows[0].group else ""


def _as_a_notebook(page: str) -> bytes:
    """A page of feedback as a notebook of one cell.

    Canvas hands the file back under the name of the student's own notebook.
    """
    body = re.search(r"(?s)<main>(.*)</main>", page)[1].strip()  # type: ignore[index]
    # On one line it stays one block of HTML, and none of it is read as Markdown.
    source = "<div>" + body.replace("\r", "").replace("\n", "&#10;") + "</div>"
    cell = {"cell_type": "markdown", "id": "feedback", "metadata": {}, "source": source}
    book = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(book, indent=1).encode()


def _zipped(files: dict[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()
