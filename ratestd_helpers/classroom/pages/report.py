"""The class report: what needs attention, who needs help, and what to teach again."""

import os
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

from ...grading.outline import Item, outline
from ...marking import Choice, Choices, Question, Skill
from ...marking.papers import MASTERY
from ...notebook.scoring.master import Master
from ..standing import Outcome, Row
from . import needs
from .asked import asked_instead, box_labels, prompt
from .feedback import page_of, sat_on_paper
from .layout import filled, write_page

SIMULATED = "simulated.json"
_OPTION = re.compile(r"(?m)^[-*] \*\*\([a-z]\)\*\* (.*)")


@dataclass
class CommonMistake:
    """A named mistake, with the students who made it and where."""

    name: str
    message: str
    first: Item
    retaken: Question | None = None  # what was asked in its place, on a retake
    students: set[str] = field(default_factory=set)
    where: Counter[str] = field(default_factory=Counter)  # by question

    @property
    def is_an_option(self) -> bool:
        """Whether the mistake is a wrong option of a choice question."""
        if self.retaken:
            return isinstance(self.retaken.asks, Choice | Choices)
        return self.name in self.first.options

    @property
    def stem(self) -> str:
        """The wording of the question in which it was first made, without the options."""
        return _OPTION.sub("", prompt(self.first, self.retaken)).strip()


@dataclass
class Wording:
    """One way in which a question was put, with the students who were asked it so."""

    prompt: str
    rows: list[Row] = field(default_factory=list)
    mean: float = 0  # their share of its points


@dataclass(frozen=True)
class ClassResult:
    """How the class did on a skill or a question."""

    name: str
    shares: list[float]  # of the points, for each student who has been marked
    skill: Skill | None = None
    blank: int = 0

    @property
    def mean(self) -> float:
        return statistics.fmean(self.shares) if self.shares else 0

    @property
    def mastered(self) -> int:
        return sum(share >= MASTERY - 1e-9 for share in self.shares)


def path_of(outcome: Outcome) -> Path:
    return outcome.course.root / "reports" / f"{outcome.assignment}.html"


def write(outcome: Outcome) -> Path:
    """Write the class report, and return its path."""
    path = path_of(outcome)
    items = outline(outcome.masters)
    marked = [row for row in outcome.rows if row.tally]
    counted = [item for item in items if item.marked.points]
    on_paper = sat_on_paper(outcome)
    difficulties = needs.of_class(marked, items)
    scores = [row.tally.uncapped for row in marked if row.tally]

    def link(row: Row) -> str:
        return quote(Path(os.path.relpath(page_of(outcome, row.student), path.parent)).as_posix())

    page = filled(
        "report.html",
        outcome=outcome,
        simulated=(outcome.course.first.private / SIMULATED).exists(),
        marked=marked,
        median=statistics.median(scores) if scores else 0,
        mistakes=mistakes(marked, items, outcome.masters),
        skills=_skills(marked, items),
        questions=[
            (item, _question(marked, item), _wordings(marked, item, outcome.masters, on_paper))
            for item in counted
        ],
        anchors={item.title: f"q{number}" for number, item in enumerate(counted)},
        needs=difficulties,
        weak_in=needs.by_skill(difficulties),
        weak=needs.WEAK,
        much_blank=needs.MUCH_BLANK,
        bins=_bins(scores, outcome.max_score),
        link=link,
        box_labels=box_labels,
    )
    write_page(path, page)
    return path


def mistakes(
    rows: Sequence[Row], items: Sequence[Item], masters: Sequence[Master]
) -> list[CommonMistake]:
    """The class's mistakes, the commonest first. A student who makes one twice counts once."""
    found: dict[tuple[str, str], CommonMistake] = {}
    # Numbers from another version match wrong methods only by chance.
    rows = [row for row in rows if not row.fits_another_version]
    for item in items:
        for row in rows:
            finding = row.findings.get(item.marked.grade_id)
            for name, message in finding.mistakes.items() if finding and item.skill else ():
                # An option that is wrong in one situation may be right in another.
                retaken = asked_instead(item, row, masters)
                key = name, retaken.wording if retaken else ""
                mistake = found.setdefault(key, CommonMistake(name, message, item, retaken))
                mistake.students.add(row.student)
                mistake.where[item.title] += 1
    return sorted(found.values(), key=lambda mistake: -len(mistake.students))


def _shares(rows: Sequence[Row], items: Sequence[Item]) -> list[float]:
    """Each student's share of these questions' points, for those who have been marked on all."""
    most = sum(item.marked.points for item in items)
    shares = []
    for tally in filter(None, (row.tally for row in rows)):
        grades = [tally.grades.get(item.key) for item in items]
        known = [each for each in grades if each and (each.by_hand or not each.pending)]
        if len(known) == len(items):
            shares.append(min(sum(each.score for each in known) / most, 1))
    return shares


def _skills(rows: Sequence[Row], items: Sequence[Item]) -> list[ClassResult]:
    """How the class did on each skill, the least mastered first."""
    by_skill = defaultdict(list)
    for item in items:
        if item.skill and item.marked.points:
            by_skill[item.skill].append(item)
    results = [
        ClassResult(skill.name, _shares(rows, own), skill) for skill, own in by_skill.items()
    ]
    return sorted((r for r in results if r.shares), key=lambda r: r.mastered / len(r.shares))


def _question(rows: Sequence[Row], item: Item) -> ClassResult:
    """How the class did on one question."""
    findings = [row.findings.get(item.marked.grade_id) for row in rows]
    blank = sum(finding.is_blank for finding in findings if finding)
    # A blank written answer gets its 0 at once, and alone would make the question look hard.
    grades = [row.tally.grades.get(item.key) for row in rows if row.tally]
    known = [grade for grade in grades if grade]
    waiting = any(grade.pending for grade in known) and not any(grade.by_hand for grade in known)
    return ClassResult(item.title, [] if waiting else _shares(rows, [item]), item.skill, blank)


def _wordings(
    rows: Sequence[Row], item: Item, masters: Sequence[Master], on_paper: set[str]
) -> list[Wording]:
    """Each way in which the question was put, the commonest first, whatever its options' order."""
    found: dict[object, Wording] = {}
    usual = prompt(item, on_paper=all(row.student in on_paper for row in rows))
    for row in rows:
        instead = asked_instead(item, row, masters)
        text = instead.prompt if instead else usual
        key = _OPTION.sub("", text).strip(), frozenset(_OPTION.findall(text))
        found.setdefault(key, Wording(text)).rows.append(row)
    for wording in found.values():
        wording.mean = statistics.fmean(_shares(wording.rows, [item]) or [0])
    return sorted((w for w in found.values() if w.prompt), key=lambda each: -len(each.rows))


def _bins(scores: Sequence[float], most: float) -> list[int]:
    """How many scores fall in each tenth of the full score. Full points go in the last."""
    counts = [0] * 10
    for score in scores:
        counts[min(int(score / (most or 1) * 10 + 1e-9), 9)] += 1
    return counts
