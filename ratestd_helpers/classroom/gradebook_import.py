"""Grades for Moodle's own gradebook import, since a SCORM activity has no worksheet."""

import html

import pandas as pd

from ..data.files import as_csv
from .standing import Outcome, Row

CLICKS = (
    "In Moodle, open Grades, choose Import, and upload {}. Map from and to the {}. Map Grade to "
    "the unit's SCORM activity, and Feedback to the feedback for it. Moodle then keeps these "
    "grades, whatever a student's browser sends later."
)
NO_FILES = (
    "A SCORM activity takes no files of feedback. {} has a page for each student. To hand those "
    "back in Moodle, make an assignment with Offline grading worksheet and Feedback files ticked, "
    "run this again with its worksheet as --roster, and upload the zip there."
)


def table(outcome: Outcome) -> tuple[bytes, str]:
    """Each percentage, with the points and your comments, and the heading that says whose it is."""
    rows = [row for row in outcome.rows if row.score is not None]
    has_addresses = all(row.person.email for row in rows)
    heading = "Email address" if has_addresses else "Username"
    cells = [
        [
            row.person.email if has_addresses else row.student,
            round(min(100 * (row.score or 0) / (outcome.max_score or 1), 100), 2),
            _feedback(row, outcome),
        ]
        for row in rows
    ]
    return as_csv(pd.DataFrame(cells, columns=[heading, "Grade", "Feedback"])).encode(), heading


def _feedback(row: Row, outcome: Outcome) -> str:
    """Moodle shows this as HTML."""
    assert row.tally
    penalty = f"{row.late} That cost {row.tally.penalty:g} points." if row.tally.penalty else ""
    said = [
        f"{row.score:g} of {outcome.max_score:g} points.",
        penalty,
        row.capped,
        *row.tally.comments.values(),
    ]
    return html.escape(" ".join(" ".join(said).split()), quote=False)
