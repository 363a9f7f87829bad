"""Grades as a CSV, or in one column of the platform's own gradebook file."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from .. import stored
from ..data.files import as_csv
from ..errors import RatestdError, listed
from ..grading.course import Course
from . import columns, pages
from .platforms import BRIGHTSPACE, PLAIN
from .standing import Outcome, Row, outcomes

PUBLISHED_AT_ONCE = "Brightspace publishes imported grades at once, so finish marking first."
_ENDINGS = (".csv", ".tsv", ".txt", ".xls")  # Blackboard calls its tab-separated text .xls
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
        names = list(dict.fromkeys(outcome.assignment for outcome in found))
        raise RatestdError(
            f"Name the unit whose column is to be filled: {listed(names, last='or')}."
        )
    if into:
        filled = columns.fill(found[0], into, column)
        data = filled.sheet.filled(filled.column.at, filled.values)
        said = filled.said
        said += _put_back(filled, found[0].as_typed)
    else:
        data = as_table(found)
        said = []
    stored.write_whole(output, data)
    for outcome in found:
        pages.renew(outcome)
        said += warnings(outcome)
    return [*said, f"Saved {output}."]


def as_table(found: Sequence[Outcome]) -> bytes:
    """Each student's status, points and notes, as a CSV."""

    def cells(outcome: Outcome, row: Row) -> list[object]:
        grades: list[object] = [None] * 4
        if tally := row.tally:
            by_hand = sum(each.score - each.automatic for each in tally.grades.values())
            grades = [tally.automatic, round(by_hand, 4), round(tally.penalty, 4), tally.to_mark]
        notes = " ".join([*(f"Check: {flag}" for flag in row.flags), *row.notes, row.late]).strip()
        notes = f"{notes} {row.capped}".strip()
        who = [row.student, row.person.name, row.person.email]
        return [outcome.title, *who, row.status, row.score, outcome.max_score, *grades, notes]

    rows = [cells(outcome, row) for outcome in found for row in outcome.rows]
    # Excel takes a CSV for UTF-8 only if it starts with the mark.
    return as_csv(pd.DataFrame(rows, columns=[*_COLUMNS.split(), "notes"])).encode("utf-8-sig")


def warnings(outcome: Outcome) -> Iterator[str]:
    """What the instructor should know before these grades go out."""
    unit, typed = outcome.title, outcome.as_typed
    yield from (f"Warning: {doubt}" for doubt in outcome.doubts)
    for status, why in [
        ("missing", "the work is missing"),
        ("failed", "grading failed, for a reason in the class report"),
        ("ungraded", f"the work is new since `ratestd grade {typed}` was run"),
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
            f"{listed(names, most=5)}. Run `ratestd mark {typed}`, then run this command again."
        )
    if names := [row.student for row in outcome.rows if row.is_cut]:
        yield f"Cut to the resit's cap of {outcome.cap:g} points: {listed(names, most=200)}."
    if names := [row.student for row in outcome.rows if row.flags]:
        yield f"Flagged in the class report, and exported as marked: {listed(names)}."


def _put_back(filled: columns.Filled, unit: str) -> list[str]:
    """Warn of the columns that an upload of the whole file should not hold."""
    roster = filled.roster
    remedy = f"`ratestd return {unit} -o FOLDER` leaves them out."
    others = [each.title for each in roster.columns if each != filled.column] + roster.comments
    said = []
    if others and roster.platform != PLAIN:
        what = "comments back, and erase any typed since" if roster.comments else "grades back"
        said.append(
            f"Warning: the file also has {listed(map(repr, others), most=20)}, as when you "
            f"downloaded it. An upload would put those {what}. {remedy}"
        )
    if roster.platform == BRIGHTSPACE:
        if any(person.name or person.email for person in roster.people):
            said.append(f"Warning: Brightspace wants no names or addresses in an import. {remedy}")
        said.append(PUBLISHED_AT_ONCE)
    return said
