"""How each question worked, and how consistent a paper was: classical item analysis."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...authoring.versions import Retake
from ...grading.outline import Item, outline
from ...grading.tallies import CellGrade
from ...notebook.scoring.findings import version_of
from ..standing import Outcome, Row

FEWEST = 3  # scripts: any two lie on a line
FEW = 30  # scripts, below which a correlation is mostly chance
_NO_SPREAD = 1e-6  # points, far less than the least that is stored

Points = NDArray[np.float64]


@dataclass(frozen=True)
class QuestionFigures:
    """One question's statistics. A figure that cannot be had is None, and `notes` says why."""

    item: Item
    scripts: int
    facility: float | None
    discrimination: float | None
    notes: list[str]


@dataclass(frozen=True)
class PaperFigures:
    """One sitting's statistics."""

    scripts: int
    questions: list[QuestionFigures]
    alpha: float | None
    notes: list[str]


def correlation(one: Points, other: Points) -> float | None:
    """Pearson's correlation, or None if there are too few pairs or either does not vary."""
    if len(one) < FEWEST or not _varies(one) or not _varies(other):
        return None
    return float(np.corrcoef(one, other)[0, 1])


def alpha(points: Points) -> float | None:
    """Cronbach's alpha of a table of scripts by questions, or None where it is not defined."""
    scripts, count = points.shape
    totals = points.sum(axis=1)
    if scripts < FEWEST or count < 2 or not _varies(totals):
        return None
    return float(count / (count - 1) * (1 - points.var(axis=0).sum() / totals.var()))


def _varies(points: Points) -> bool:
    return bool(np.ptp(points) > _NO_SPREAD)


def is_unmarked(grade: CellGrade) -> bool:
    return grade.pending and not grade.by_hand


def analysed(outcome: Outcome) -> PaperFigures:
    """The statistics of every question that has points, before penalties and extra credit."""
    items = [item for item in outline(outcome.masters) if item.marked.points]
    # A group's one submission is one script, however many members it has.
    rows = list({row.same_work or row.student: row for row in outcome.rows if row.tally}.values())
    points = np.array([[_earned(row, item) for item in items] for row in rows], float)
    points = points.reshape(len(rows), len(items))
    is_marked = ~np.isnan(points).any(axis=0)
    totals = points[:, is_marked].sum(axis=1)
    questions = []
    for item, own, is_in_total in zip(items, points.T, is_marked, strict=True):
        figures = _of_question(item, own, totals - own if is_in_total else totals)
        figures.notes.extend(_circumstances(outcome, rows, item))
        questions.append(figures)
    found = alpha(points[:, is_marked])
    notes = []
    if len(rows) < FEWEST:
        notes.append(f"With fewer than {FEWEST} scripts there is no alpha.")
    elif found is None:
        notes.append("Alpha needs two marked questions, and totals that differ.")
    elif len(rows) < FEW:
        notes.append(f"With only {len(rows)} scripts, alpha is a rough guide.")
    if found is not None and not is_marked.all():
        notes.append("Alpha leaves out the writing that is not fully marked.")
    return PaperFigures(len(rows), questions, found, notes)


def _earned(row: Row, item: Item) -> float:
    """A script's points for a question, or NaN while it waits to be marked."""
    grade = row.tally.grades.get(item.key) if row.tally else None
    if grade is None:
        return 0
    return np.nan if is_unmarked(grade) else grade.score - grade.extra


def _of_question(item: Item, own: Points, rest: Points) -> QuestionFigures:
    """A question's figures, on the scripts in which it has been marked."""
    known = ~np.isnan(own)
    own, rest = own[known], rest[known]
    notes = [] if known.all() else [f"Not yet marked in {(~known).sum()} of {len(known)} scripts."]
    # A blank answer gets its 0 at once, and alone would make the question look hard.
    if not len(own) or (notes and not own.any()):
        return QuestionFigures(item, 0, None, None, notes or ["Nobody has been graded."])
    found = correlation(own, rest)
    if len(own) < FEWEST:
        notes.append(f"Fewer than {FEWEST} scripts.")
    elif not _varies(own):
        notes.append("Everyone earned the same points.")
    elif found is None:
        notes.append("Everyone earned the same on the rest of the paper.")
    elif len(own) < FEW:
        notes.append("Few scripts: a rough guide.")
    elif round(found, 2) < 0:
        notes.append("Stronger students did worse on it. Check its key and wording.")
    return QuestionFigures(item, len(own), float(own.mean() / item.marked.points), found, notes)


def _circumstances(outcome: Outcome, rows: Sequence[Row], item: Item) -> list[str]:
    """What a reader of the question's figures should know of how it was asked and marked."""
    notes = []
    if item.key in outcome.amendments.full_marks():
        notes.append("Full points were given to all.")
    if item.question and item.question.answers.keys() & outcome.amendments.accepted().keys():
        notes.append("A further answer was accepted.")
    versions = [each for row in rows if Retake.named(each := version_of(row.findings))]
    if versions and item.question:
        guide = next(master.guide for master in outcome.masters if master.name == item.notebook)
        asked = guide.question(item.question.id, versions[0])
        if asked and asked.wording:
            notes.append(f"Pooled: {len(versions)} of {len(rows)} scripts had a variant.")
    return notes


def wording(item: Item) -> str:
    """The question's text without Markdown's marks, with each option on a line of its own."""
    text = re.sub(r"(?s)<!--.*?-->", "", item.prompt)
    text = re.sub(r"!?\[([^]]*)\]\([^)]*\)", r"\1", text)
    text = re.sub(r"(\*{1,2}|`)(\S(?:.*?\S)??)\1", r"\2", text)
    text = re.sub(r"(?m)^(- (?=\()|> ?|[-|: ]+$)", "", text)
    return "\n".join(line for line in text.splitlines() if line.strip())
