"""How the outcome of collecting and of grading is told. What needs the instructor comes first."""

import json
import statistics
from collections import Counter
from collections.abc import Iterable

from ..errors import listed, printable
from ..grading.course import name_of_sitting
from .filing import EARLIER, Collected
from .platforms import ANSWER_SHEET, MOODLE_REPORT, PLAIN
from .standing import Outcome


def _section(title: str, entries: Iterable[tuple[str, list[str]]]) -> list[str]:
    """A title with a line for each note, or nothing if there is no note."""
    told = [(name, notes) for name, notes in entries if notes]
    lines = [f"  {name}: {said}" for name, notes in told for said in notes]
    return [f"{title} ({len(told)}):", *lines] if told else []


def _names(title: str, names: list[str]) -> list[str]:
    """One line that lists these names, or nothing if there is none."""
    return [f"{title} ({len(names)}): {listed(names, most=200)}"] if names else []


def of_collecting(done: Collected) -> str:
    """What `ratestd collect` prints."""
    counts = Counter(done.filed.values())
    sources = {
        PLAIN: "a folder of notebooks",
        MOODLE_REPORT: MOODLE_REPORT,
        ANSWER_SHEET: ANSWER_SHEET,
    }
    source = sources.get(done.platform, f"a {done.platform} download")
    things = "Rows" if done.platform in (MOODLE_REPORT, ANSWER_SHEET) else "Files"
    title = done.assignment + (f" ({name_of_sitting(done.sitting)})" if done.sitting > 1 else "")
    lines = [
        *_section(f"{things} not placed", ((name, [why]) for name, why in done.unplaced.items())),
        *_names("Missing", [f"{p.id} ({p.name})" if p.name else p.id for p in done.missing]),
        *_section("Late", ((student, [said]) for student, said in done.late.items())),
        *_names("With an extension", [f"{s} (until {when})" for s, when in done.extended.items()]),
        *_names(
            "Passed over for a later upload of the same file", list(dict.fromkeys(done.superseded))
        ),
        *_names("Filed, but not notebooks", done.ungraded),
        *_names(
            f"Replaced, with the earlier work kept in {EARLIER}/",
            [student for student, how in done.filed.items() if how == "replaced"],
        ),
        *_names(
            "Not taken, as later work is filed. To take it, delete that from submitted/", done.older
        ),
        *_names("Left out, as the work of an earlier sitting", done.carried_over),
        f"{title}, from {source}: {counts['new']} new, {counts['replaced']} replaced, "
        f"{counts['unchanged']} unchanged.",
    ]
    return "\n".join(map(printable, lines))


def as_json(outcome: Outcome) -> str:
    """What `ratestd grade --json` prints."""
    rows = [
        {
            "student": row.student,
            "status": row.status,
            "score": row.score,
            "max_score": outcome.max_score,
            "notes": [
                *(f"Check: {flag}" for flag in row.flags),
                *row.notes,
                *filter(None, [row.capped]),
            ],
        }
        for row in outcome.rows
    ]
    return json.dumps(rows, indent=1)


def of_grading(outcome: Outcome) -> str:
    """What `ratestd grade` prints."""
    rows = outcome.rows
    unit = outcome.assignment
    if not rows:
        return f"Nobody has handed in {unit}. `ratestd collect {unit} FILE.zip` files their work."
    to_mark = sum(bool(row.to_mark) for row in rows)
    scores = [row.score for row in rows if row.score is not None]
    total = f"{outcome.title}: {len(scores)} of {len(rows)} have a score"
    if scores:
        total += f", {len(outcome.fresh)} from this run. The median is "
        total += f"{round(statistics.median(scores), 2):g} of {outcome.max_score:g}"
    lines = [
        *_section(
            "Failed, with no score", ((r.student, r.notes) for r in outcome.having("failed"))
        ),
        *_section("To check", ((row.student, row.flags) for row in rows)),
        *_names("Missing", [row.student for row in outcome.having("missing")]),
        *_names("Late", [row.student for row in rows if row.late]),
        *_names(f"Capped at {outcome.cap or 0:g}", [row.student for row in rows if row.is_cut]),
    ]
    if to_mark:
        lines.append(
            f"To mark by hand: {to_mark} of the submissions. Run `ratestd mark {outcome.as_typed}`."
        )
    lines += _section("Repaired", ((row.student, row.notes) for row in outcome.having("repaired")))
    lines.append(f"{total}.")
    return "\n".join(map(printable, lines))
