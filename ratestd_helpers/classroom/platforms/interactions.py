"""Moodle's interactions report of a SCORM activity: a row for each student and attempt."""

import html
import re
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from ...errors import RatestdError
from .names import as_id
from .roster import Person, is_a_moodle_time, people_in
from .sheet import read_sheet
from .times import read_time

WHERE = (
    "In Moodle, open the activity's Reports, choose Interactions report, and download it in text "
    "format."
)
_ENDINGS = (".txt", ".tsv", ".csv", ".xlsx", ".xls", ".ods")
_NONE = ("-", "")


@dataclass(frozen=True)
class ReportRow:
    """One attempt, as Moodle counts them, or someone who has made none."""

    person: Person
    attempt: int  # 0 for none
    started: datetime | None
    last_accessed: datetime | None
    score: float | None
    responses: list[str]


def is_a_table(path: Path) -> bool:
    """Whether a file is named as a report would be, and not as a zip or a notebook."""
    return path.suffix.lower() in _ENDINGS and path.is_file()


def read_report(path: Path) -> list[ReportRow]:
    """The report's rows. Its headings are translated, so columns are known by their content."""
    sheet = read_sheet(path, what="report")
    top = next((n for n, row in enumerate(sheet.rows) if sum(map(bool, row)) >= 5), len(sheet.rows))
    body = [(n, row) for n, row in enumerate(sheet.rows) if n > top and any(row)]
    at = _attempt_column([row for _, row in body])
    if at is None:
        raise RatestdError(
            f"{path.name} is neither a zip of notebooks nor a SCORM activity's report. {WHERE} A "
            "gradebook or a class list goes after --roster."
        )
    if sheet.stops_inside_a_row(top):
        raise sheet.cut_short()
    body = [(n, row) for n, row in body if any(row[at:])]  # a note below the table is no student
    # Moodle escapes everything but the name as HTML.
    who = [(n, [row[0], *map(html.unescape, row[1:])]) for n, row in body]
    return [
        ReportRow(
            replace(person, id=as_id(person.id or "-".join(row[0].lower().split()))),
            int(row[at]) if row[at].isdecimal() else 0,
            read_time(row[at + 1]),
            read_time(row[at + 2]),
            sheet.number(row[at + 3].removesuffix("%"), grouped=False),
            row[at + 5 :],
        )
        for person, (_, row) in zip(people_in(sheet, top, who), body, strict=True)
    ]


def _attempt_column(rows: list[list[str]]) -> int | None:
    """The column of the attempt's number. Two times, the score and the unit's own follow it."""

    def fits(cells: list[str]) -> bool:
        number, *times = cells
        if number in _NONE:
            return number == "-" and times == ["-", "-"]
        return bool(re.fullmatch(r"\d{1,6}", number)) and all(map(is_a_moodle_time, times))

    places = range(1, len(rows[0]) - 4) if rows else ()
    counts = {at: sum(fits(row[at : at + 3]) for row in rows) for at in places}
    return next((at for at, count in counts.items() if count >= len(rows) / 2), None)
