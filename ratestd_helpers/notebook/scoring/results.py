"""The result of scoring one notebook, whoever asked for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ...marking import MarkedQuestion, Paper, Question
from .findings import Finding, version_of
from .interpreter import CellRun


@dataclass(frozen=True)
class Answered:
    """One question of a result, with what was found about its answers."""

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
    """A notebook's paper, what was found about each of its questions, and so its points."""

    paper: Paper
    findings: Mapping[str, Finding] = field(default_factory=dict)  # by the question's id
    notes: Sequence[str] = ()  # what was repaired, which needs nobody's attention
    flags: Sequence[str] = ()  # what an instructor should look at
    status: str = "graded"  # or repaired, failed, or withheld for a test that an instructor marks
    notebook: Path = Path()
    is_finished: bool = False  # a test that counts as an attempt
    # For the graded notebook's outputs, by the position of the cell. They are not stored.
    runs: Mapping[int, CellRun] = field(default_factory=dict, repr=False)
    marked: Mapping[int, MarkedQuestion] = field(default_factory=dict, repr=False)

    @classmethod
    def of_names(cls, paper: Paper, names: Mapping[str, Any]) -> "Result":
        """The result of answers that are at hand, as in a kernel or a page's forms."""
        marked = [paper.mark(question, names) for question in paper.questions]
        findings = {each.question.id: Finding.of(paper, each, {}) for each in marked}
        return cls(paper, findings, marked=dict(enumerate(marked)))

    @property
    def unit(self) -> str:
        return self.paper.unit

    @property
    def version(self) -> str:
        return version_of(self.findings)

    @property
    def is_marked(self) -> bool:
        return self.status in ("graded", "repaired")

    @property
    def met_a_limit(self) -> bool:
        return any(run.trouble for run in self.runs.values())

    @cached_property
    def _counted(self) -> list[Question]:
        return [each for each in self.paper.questions if each.points and not each.is_hidden]

    @cached_property
    def answers(self) -> list[Answered]:
        """The questions that carry points, but for those whose keys are hidden from a student."""
        questions = self._counted if self.is_marked else []
        return [Answered(self.paper.number(q), q, self.findings.get(q.id)) for q in questions]

    @property
    def lost(self) -> list[Answered]:
        """The questions that lost points. Until a test is finished, a blank is work still to do."""
        short = [each for each in self.answers if each.points < each.question.points]
        return [each for each in short if self.is_finished or not each.is_blank]

    @property
    def score(self) -> float:
        return round(sum(each.points for each in self.answers), 2)

    @property
    def most(self) -> float:
        return sum(question.points for question in self._counted)
