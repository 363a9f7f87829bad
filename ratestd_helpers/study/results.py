"""A learner's result in one notebook."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from .. import keys
from ..judging.findings import Finding, version_of
from ..marking import Paper, Question
from ..notebook.rules import as_set


@dataclass(frozen=True)
class Answered:
    number: str
    question: Question
    finding: Finding | None  # None where its check did not finish

    @property
    def label(self) -> str:
        return f"Question {self.number}"

    @property
    def points(self) -> float:
        return round(self.finding.share * self.question.points, 4) if self.finding else 0

    @property
    def is_blank(self) -> bool:
        return not self.finding or self.finding.is_blank

    @property
    def said(self) -> list[str]:
        return self.finding.said if self.finding and not self.is_blank else ["Not answered."]


@dataclass(frozen=True)
class Result:
    notebook: Path
    unit: str
    status: str  # graded, repaired or failed; or withheld, for a test that an instructor marks
    findings: Mapping[str, Finding] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    is_finished: bool = False  # a test that counts as an attempt
    own_paper: Paper | None = None  # where an instructor has added to the unit

    @cached_property
    def paper(self) -> Paper:
        paper = self.own_paper or keys.paper(self.unit, self.version or keys.PUBLISHED)
        return as_set(paper.as_released(self.findings), self.notebook)

    @property
    def version(self) -> str:
        return version_of(self.findings)

    @property
    def is_marked(self) -> bool:
        return self.status in ("graded", "repaired")

    @cached_property
    def answers(self) -> list[Answered]:
        marked = [each for each in self.paper.questions if each.points and self.is_marked]
        return [Answered(self.paper.number(q), q, self.findings.get(q.id)) for q in marked]

    @property
    def lost(self) -> list[Answered]:
        """Until a test is finished, and in a lesson, a blank is only work still to do."""
        short = [each for each in self.answers if each.points < each.question.points]
        return [each for each in short if self.is_finished or not each.is_blank]

    @property
    def score(self) -> float:
        return round(sum(each.points for each in self.answers), 2)

    @property
    def most(self) -> float:
        return sum(question.points for question in self.paper.questions)
