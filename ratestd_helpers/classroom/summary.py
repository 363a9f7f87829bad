"""What a grading run is asked for, and how its outcome is told."""

import json
import re
import statistics
from dataclasses import dataclass
from pathlib import Path

from ..errors import listed
from ..grading.course import Course


@dataclass(frozen=True)
class Options:
    jobs: int
    timeout: float | None  # None is nbgrader's own setting
    memory: int  # MB
    force: bool
    sandbox: bool
    allow_read: list[Path]


@dataclass(frozen=True)
class Row:
    student: str
    status: str
    score: float | None
    flags: list[str]
    notes: list[str]
    to_mark: bool


@dataclass(frozen=True)
class Outcome:
    course: Course
    assignment: str
    max_score: float
    rows: list[Row]
    fresh: list[str]  # graded in this run
    remarks: list[str]


def as_json(outcome: Outcome) -> str:
    rows = [
        {
            "student": row.student,
            "status": row.status,
            "score": row.score,
            "max_score": outcome.max_score,
            "notes": [*(f"Check: {flag}" for flag in row.flags), *row.notes],
        }
        for row in outcome.rows
    ]
    return json.dumps(rows, indent=1)


def as_text(outcome: Outcome) -> str:
    """What needs the instructor comes first."""
    rows = outcome.rows
    if not rows:
        return (
            f"Nobody has handed in {outcome.assignment}. Work goes in submitted/<student>/<unit>/."
        )
    lines = []

    def section(title: str, entries: list[tuple[Row, list[str]]]) -> None:
        if entries:
            lines.append(f"{title} ({len(entries)}):")
            lines.extend(f"  {row.student}: {said}" for row, notes in entries for said in notes)

    section("Failed, with no score", [(row, row.notes) for row in rows if row.status == "failed"])
    section("To check", [(row, row.flags) for row in rows if row.flags])
    if missing := [row.student for row in rows if row.status == "missing"]:
        lines.append(f"Missing ({len(missing)}): {listed(missing, most=200)}")
    if to_mark := sum(row.to_mark for row in rows):
        lines.append(f"To mark by hand, in formgrader: {to_mark} of the submissions.")
    section("Repaired", [(r, r.notes) for r in rows if r.status == "repaired" and r.notes])
    scores = [row.score for row in rows if row.score is not None]
    total = f"{outcome.assignment}: {len(scores)} of {len(rows)} have a score"
    if scores:
        total += f", {len(outcome.fresh)} from this run. The median is "
        total += f"{statistics.median(scores):g} of {outcome.max_score:g}"
    # A student's file names must not be able to steer the terminal.
    return "\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", line) for line in [*lines, f"{total}."])
