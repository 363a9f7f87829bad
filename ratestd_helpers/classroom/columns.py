"""Putting an assignment's grades into the right column of a platform's gradebook."""

import re
from dataclasses import dataclass
from pathlib import Path

from ..data.files.writing import is_a_formula
from ..data.words import bare
from ..errors import RatestdError, listed, suggest
from . import enrolment
from .history import History
from .platforms import MOODLE, PLAIN
from .platforms.roster import GradeColumn, Roster, read_roster
from .platforms.sheet import Sheet
from .standing import Outcome

_RESIT = re.compile(r"(?i)\b(?:re-?sit|re-?take)\b(?: ?#?([1-9])\b)?")
_EXCUSED = ("ex", "excused", "exempt")


@dataclass(frozen=True)
class Filled:
    """A platform's gradebook, with the grades to write into one of its columns."""

    roster: Roster
    sheet: Sheet
    column: GradeColumn
    values: dict[int, str]  # by row
    said: list[str]


class GradedOnAScale(RatestdError):
    """Moodle's worksheet takes the steps of a scale, and would ignore points."""

    def __init__(self, roster: Roster) -> None:
        super().__init__(
            f"This Moodle assignment is graded on a scale ({roster.scale}), so its worksheet "
            "takes no points. Choose each student's step in Moodle, or set the assignment's "
            "grade type to Point and download its worksheet again."
        )
        self.roster = roster


def fill(outcome: Outcome, file: Path, wanted: str | None) -> Filled:
    """Work out the grades for the assignment's column of a gradebook file.

    `wanted` is the column's heading, if the instructor gave it. It is remembered.
    """
    roster, sheet = read_roster(file, [row.person.name for row in outcome.rows])
    enrolment.under_known_ids(roster, [row.person for row in outcome.rows])
    known = History.of(outcome.course, outcome.assignment)
    scores = {row.student: row.score for row in outcome.rows if row.score is not None}
    _refuse_another_class(outcome, roster, known, scores, file)
    if roster.scale:
        raise GradedOnAScale(roster)
    column, is_sure = _column(outcome, roster, sheet, wanted, known.column)
    scale = column.points / outcome.max_score if column.points and outcome.max_score else 1
    is_a_new_column = column.at == len(sheet.written[roster.top])
    values = {roster.top: column.title} if is_a_new_column else {}
    excused = []
    replaced = []
    capped = []
    others = 0
    mark = sheet.decimal_mark
    for person in roster.people:
        old = [*sheet.rows[person.row], ""][column.at]
        number = sheet.number(old, grouped=roster.platform != MOODLE)
        if person.id not in scores:
            if number is not None:
                others += 1
            continue
        grade = round(scores[person.id] * scale, 2)
        if roster.platform == MOODLE and column.points and grade > column.points:
            grade = column.points  # or Moodle would skip the row
            capped.append(person.id)
        if old.casefold() in _EXCUSED:
            excused.append(person.id)
            continue
        if number not in (None, grade):
            replaced.append(f"{person.id} ({old})")
        values[person.row] = f"{grade:.2f}".rstrip("0").rstrip(".").replace(".", mark)
    if not is_sure and (replaced or others):
        raise RatestdError(
            f"The only column for grades in {sheet.name} is {column.title!r}. It does not name "
            f"{outcome.title}, and holds other grades, so nothing was written. Make the "
            f"assignment in {roster.platform}, and export the gradebook again. If this is the "
            f'right column, add --column "{column.title}".'
        )
    if wanted and roster.platform != PLAIN:
        known.column = column.title
        known.save()
    filled = f"Filled {column.title!r} for {len(values.keys() - {roster.top})} students"
    if scale != 1:
        filled += f", scaled from {outcome.max_score:g} points to its {column.points:g}"
    elif not column.points:
        filled += f", out of {outcome.max_score:g} points, since the file gives no maximum for it"
    said = [f"{filled}."]
    if not is_sure:
        said.append(f"Warning: that heading does not name {outcome.title}. Check the column.")
    absent = sorted(scores.keys() - {person.id for person in roster.people})
    said += [
        f"{title}: {listed(names, most=200)}."
        for title, names in [
            (f"Graded, but not in {sheet.name}", absent),
            ("Excused, and left so", excused),
            ("The column held other grades, now replaced, for", replaced),
            ("Cut to Moodle's maximum", capped),
        ]
        if names
    ]
    headings = [] if roster.platform == PLAIN else [roster.top]  # a platform finds columns by them
    return Filled(roster, sheet.without_formulas(roster.read_back, headings), column, values, said)


def _refuse_another_class(
    outcome: Outcome, roster: Roster, known: History, scores: dict[str, float], file: Path
) -> None:
    """Refuse a gradebook that is of other students, or a worksheet of another assignment."""
    graded = {row.student for row in outcome.rows if row.tally or row.status == "failed"}
    if not (scores.keys() or graded) & {person.id for person in roster.people}:
        if known.anonymous:
            raise RatestdError(
                f"{outcome.assignment} was marked anonymously, and {file.name} has other ids. Once "
                "the platform shows the names, download the work and collect it again. The points "
                "then go to their students."
            )
        raise RatestdError(
            f"None of the graded students is in {file.name}. Give this class's gradebook, the one "
            "that you gave to `ratestd collect` as --roster."
        )
    alone = [p for p in roster.people if not known.group(p.id) and not known.is_in_a_team(p.id)]
    downloads = [(known.download(p.id), p) for p in alone]
    agree = [own["number"] == p.number for own, p in downloads if own.get("platform") == MOODLE]
    if roster.platform == MOODLE and agree and not any(agree):
        raise RatestdError(
            f"The participants' numbers in {file.name} are not those of the work in "
            f"{outcome.title}. Download this assignment's own grading worksheet."
        )


def _sitting_in(title: str) -> int:
    """The sitting that a column's heading names. A resit never goes unasked into the first's."""
    found = _RESIT.search(title)
    return int(found[1] or 1) + 1 if found else 1


def _column(
    outcome: Outcome, roster: Roster, sheet: Sheet, wanted: str | None, remembered: str
) -> tuple[GradeColumn, bool]:
    """The column to fill, and whether anything says that it is this assignment's."""

    def names(unit: str, title: str) -> bool:
        number = re.match(r"0?(\d+)-(.+)", unit)
        by_number = number and re.search(rf"\bunit\W*0?{number[1]}\b", title, re.IGNORECASE)
        by_name = re.search(rf"{bare(number[2] if number else unit)}(?!\d)", bare(title))
        return bool(by_number or by_name)

    columns = roster.columns
    unit = outcome.assignment
    headings = sheet.rows[roster.top]
    if wanted:
        found = [c for c in columns if bare(wanted) in (bare(c.title), bare(headings[c.at]))]
    else:
        found = [column for column in columns if column.title == remembered]
        own = [column for column in columns if names(unit, column.title)]
        found = found or [c for c in own if _sitting_in(c.title) == outcome.course.sitting]
        found = found or ([] if outcome.course.home else own)
    if len(found) == 1:
        return found[0], True
    if not found and roster.platform == PLAIN:
        title = re.sub(r'[",;\t\r\n]', " ", wanted or outcome.title)
        title = f"'{title}" if is_a_formula(title) else title
        return GradeColumn(len(sheet.written[roster.top]), title, None), True
    if not columns:
        raise RatestdError(
            f"{sheet.name} has no column for grades. Make the assignment in {roster.platform}, "
            "with points, and export the gradebook again."
        )
    is_anothers = any(names(other, columns[0].title) for other in outcome.course.assignments())
    if outcome.course.home and names(unit, columns[0].title):
        is_anothers = True  # the first sitting's, whose marks are kept
    if not wanted and len(columns) == 1 and not is_anothers:
        return columns[0], roster.platform == MOODLE
    choices = [headings[column.at] for column in found or columns]
    raise RatestdError(
        f"It is not clear which column of {sheet.name} is for {outcome.title}. Name it with "
        f"--column. {suggest(wanted or '', choices)}"
    )
