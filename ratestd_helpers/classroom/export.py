"""Grades as a CSV, or in one column of the platform's own gradebook file."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from .. import stored
from ..data.files import as_csv
from ..data.words import bare
from ..errors import RatestdError, listed, suggest
from ..grading.course import Course
from . import enrolment, pages
from .platforms import MOODLE, PLAIN
from .platforms.roster import GradeColumn, Roster, read_roster
from .platforms.sheet import Sheet
from .standing import Outcome, Row, outcomes

_ENDINGS = (".csv", ".tsv", ".txt", ".xls")  # Blackboard calls its tab-separated text .xls
_EXCUSED = ("ex", "excused", "exempt")
_COLUMNS = "unit student name email status score max_score automatic by_hand late_penalty to_mark"


def export(
    course: Course, typed: str | None, output: Path, into: Path | None, column: str | None
) -> list[str]:
    """Write the file, and return what the instructor should know of it."""
    if output.suffix.lower() not in _ENDINGS or output.is_dir():
        raise RatestdError(f"The grades are written as text, so end {output.name} with .csv.")
    if into and output.exists() and into.exists() and output.samefile(into):
        raise RatestdError(f"Give -o a new name, so that {into.name} stays as it was downloaded.")
    found = outcomes(course, typed)
    if into and len(found) > 1:
        names = [outcome.assignment for outcome in found]
        raise RatestdError(
            f"Name the unit whose column is to be filled: {listed(names, last='or')}."
        )
    if into:
        data, said = _filled(found[0], into, column)
    else:
        # Excel takes a CSV for UTF-8 only if it starts with the mark.
        data, said = as_csv(_table(found)).encode("utf-8-sig"), []
    stored.write_whole(output, data)
    for outcome in found:
        pages.renew(outcome)
        said += _warnings(outcome)
    return [*said, f"Saved {output}."]


def _table(found: Sequence[Outcome]) -> pd.DataFrame:
    def cells(outcome: Outcome, row: Row) -> list[object]:
        grades: list[object] = [None] * 4
        if tally := row.tally:
            by_hand = sum(each.score - each.automatic for each in tally.grades.values())
            grades = [tally.automatic, round(by_hand, 4), round(tally.penalty, 4), tally.to_mark]
        notes = " ".join([*(f"Check: {flag}" for flag in row.flags), *row.notes, row.late]).strip()
        who = [row.student, row.person.name, row.person.email]
        return [outcome.assignment, *who, row.status, row.score, outcome.max_score, *grades, notes]

    rows = [cells(outcome, row) for outcome in found for row in outcome.rows]
    return pd.DataFrame(rows, columns=[*_COLUMNS.split(), "notes"])


def _warnings(outcome: Outcome) -> Iterator[str]:
    unit = outcome.assignment
    for status, why in [
        ("missing", "the work is missing"),
        ("failed", "grading failed, for a reason in the class report"),
        ("ungraded", f"the work is new since `ratestd grade {unit}` was run"),
    ]:
        if names := [row.student for row in outcome.having(status)]:
            yield f"No grade in {unit}, as {why}: {listed(names, most=200)}."
    grades = {row.student: row.tally.grades.values() for row in outcome.rows if row.tally}
    if names := [s for s, own in grades.items() if any(m.pending and m.by_hand for m in own)]:
        yield f"Your points were exported for work that has changed since, for {listed(names)}."
    if names := [row.student for row in outcome.rows if (row.score or 0) > outcome.max_score]:
        yield f"Above the full {outcome.max_score:g} points, by extra credit: {listed(names)}."
    if names := [s for s, own in grades.items() if any(m.pending and not m.by_hand for m in own)]:
        yield (
            f"Warning: written answers in {unit} are unmarked, and count as 0, for "
            f"{listed(names, most=5)}. Run `ratestd mark {unit}`, then export again."
        )
    if names := [row.student for row in outcome.rows if row.flags]:
        yield f"Flagged in the class report, and exported as marked: {listed(names)}."


def _filled(outcome: Outcome, into: Path, wanted: str | None) -> tuple[bytes, list[str]]:
    roster, sheet = read_roster(into, [row.person.name for row in outcome.rows])
    enrolment.under_known_ids(roster, [row.person for row in outcome.rows])
    column, cells = _column(outcome, roster, sheet, wanted), sheet.rows
    scale = column.points / outcome.max_score if column.points and outcome.max_score else 1
    scores = {row.student: row.score for row in outcome.rows if row.score is not None}
    if not scores.keys() & {person.id for person in roster.people}:
        raise RatestdError(
            f"None of the graded students is in {into.name}. Give this class's gradebook, the one "
            "that you gave to `ratestd collect` as --roster."
        )
    values = {roster.top: column.title} if column.at == len(sheet.written[roster.top]) else {}
    excused, replaced, capped, mark = [], [], [], sheet.decimal_mark
    for person in roster.people:
        if person.id not in scores:
            continue
        old, grade = [*cells[person.row], ""][column.at], round(scores[person.id] * scale, 2)
        if roster.platform == MOODLE and column.points and grade > column.points:
            grade = column.points  # or Moodle would skip the row
            capped.append(person.id)
        if old.casefold() in _EXCUSED:
            excused.append(person.id)
            continue
        if sheet.number(old, grouped=roster.platform != MOODLE) not in (None, grade):
            replaced.append(f"{person.id} ({old})")
        values[person.row] = f"{grade:.2f}".rstrip("0").rstrip(".").replace(".", mark)
    absent = sorted(scores.keys() - {person.id for person in roster.people})
    filled = f"Filled {column.title!r} for {len(values.keys() - {roster.top})} students"
    if scale != 1:
        filled += f", scaled from {outcome.max_score:g} points to its {column.points:g}"
    elif not column.points:
        filled += f", out of {outcome.max_score:g} points, since the file gives no maximum for it"
    said = [
        f"{title}: {listed(names, most=200)}."
        for title, names in [
            (f"Graded, but not in {into.name}", absent),
            ("Excused, and left so", excused),
            ("The column held other grades, now replaced, for", replaced),
            ("Cut to Moodle's maximum", capped),
        ]
        if names
    ]
    return sheet.filled(column.at, values), [f"{filled}.", *said]


def _column(outcome: Outcome, roster: Roster, sheet: Sheet, wanted: str | None) -> GradeColumn:
    def names(unit: str, title: str) -> bool:
        number = re.match(r"0?(\d+)-(.+)", unit)
        by_number = number and re.search(rf"\bunit\W*0?{number[1]}\b", title, re.IGNORECASE)
        by_name = re.search(rf"{bare(number[2] if number else unit)}(?!\d)", bare(title))
        return bool(by_number or by_name)

    columns, unit = roster.columns, outcome.assignment
    headings = sheet.rows[roster.top]
    if wanted:
        found = [c for c in columns if bare(wanted) in (bare(c.title), bare(headings[c.at]))]
    else:
        found = [column for column in columns if names(unit, column.title)]
    if not found and roster.platform == PLAIN:
        title = re.sub(r'[",;\t]', " ", wanted or unit)
        return GradeColumn(len(sheet.written[roster.top]), title, None)
    if not found and not wanted and len(columns) == 1:
        others = outcome.course.assignments()
        found = [c for c in columns if not any(names(other, c.title) for other in others)]
    if len(found) == 1:
        return found[0]
    if not columns:
        raise RatestdError(
            f"{sheet.name} has no column for grades. Make the assignment in {roster.platform}, "
            "with points, and export the gradebook again."
        )
    choices = [headings[column.at] for column in found or columns]
    raise RatestdError(
        f"It is not clear which column of {sheet.name} is for {unit}. Name it with --column. "
        f"{suggest(wanted or '', choices)}"
    )
