"""Where a learner stands in a unit, and that in words. It needs only the standard library."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..errors import listed
from ..formats.notebooks import Json
from ..marking import Skill
from ..marking.papers import MASTERY
from ..notebook.scoring.results import Result

ON_A_COPY = "In the copy that was marked:"
NOT_BEGUN = "not begun"


@dataclass(frozen=True)
class Attempt:
    """The first marking of one version of a test."""

    number: int
    version: str
    score: float
    mastery: bool
    date: str


@dataclass
class Standing:
    """Where a learner stands in one unit."""

    unit: str
    result: Result | None = None  # of the notebook that was saved last
    attempts: list[Attempt] = field(default_factory=list)
    retake: Path | None = None
    is_begun: bool = False

    @property
    def is_done(self) -> bool:
        """Whether the test is mastered, or the lesson has all its points."""
        if self.attempts:
            return any(attempt.mastery for attempt in self.attempts)
        if not self.result or not self.result.is_marked:
            return False
        if self.result.paper.is_test and not self.result.is_finished:
            return False
        return self.result.score >= (self.result.paper.pass_mark or self.result.most)


def new_attempt(result: Result, made: Sequence[Attempt], number: int, date: str) -> Attempt | None:
    """The attempt that a finished test is, if it is one.

    Only a version's first marking counts, since the points come with the working.
    """
    is_known = any(attempt.version == result.version for attempt in made)
    if is_known or all(answer.is_blank for answer in result.answers):
        return None
    mastery = result.score >= (result.paper.pass_mark or 0)
    return Attempt(number, result.version, float(result.score), mastery, date)


def skills(standings: Sequence[Standing]) -> dict[Skill, tuple[float, float]]:
    """The points earned and the points tried for, in the order of the course."""
    tried = defaultdict(list)
    for result in filter(None, (standing.result for standing in standings)):
        for answer in result.answers:
            if result.is_finished or not answer.is_blank:
                tried[answer.question.skill].append((answer.points, answer.question.points))
    return {
        skill: (round(sum(got for got, _ in pairs), 2), sum(most for _, most in pairs))
        for skill, pairs in sorted(tried.items(), key=lambda item: item[0].unit)
    }


def points(got: float, most: float) -> str:
    return f"{round(got, 2):g} of {most:g}"


def state(standing: Standing) -> str:
    """A few words on how far a unit is."""
    result = standing.result
    if standing.attempts:
        scores = ", ".join(f"{attempt.score:g}" for attempt in standing.attempts)
        verdict = "mastered" if standing.is_done else "not mastered yet"
        count = len(standing.attempts)
        return f"{verdict} ({count} {'attempts' if count > 1 else 'attempt'}, scored {scores})"
    if not result:
        return "begun, not marked yet" if standing.is_begun else NOT_BEGUN
    if not result.is_marked:
        return "your instructor marks it" if result.status == "withheld" else "could not be read"
    earned = f"{points(result.score, result.most)} points"
    return f"{earned}, done" if standing.is_done else earned


def verdict_on_a_test(standing: Standing, result: Result) -> str:
    """A sentence on whether this marking counts, and whether it is mastery."""
    if not result.is_finished:
        return "It is unfinished, so it does not count as an attempt yet."
    pass_mark = result.paper.pass_mark or 0
    scores = [each.score for each in standing.attempts if each.version == result.version]
    if scores and result.score not in scores:
        return f"These numbers were first marked at {scores[0]:g}, and that attempt stands."
    return "That is mastery." if result.score >= pass_mark else f"Mastery is {pass_mark:g}."


def is_weak(got: float, most: float) -> bool:
    return got < MASTERY * most - 1e-9


def still_blank(result: Result) -> str:
    """The questions that are yet to be answered, in words."""
    blank = [a.number for a in result.answers if a.is_blank and a not in result.lost]
    noun = "questions" if len(blank) > 1 else "question"
    return f"{noun} {listed(blank, most=25)}" if blank else ""


def as_row(standing: Standing, most: float = 0) -> Json:
    """A unit's row in a list of units. `most` is what a test is out of, if it has no result."""
    result = standing.result
    scores = [each.score for each in standing.attempts] or [result.score if result else 0]
    most = result.most if result else most
    return {
        "unit": standing.unit,
        "state": state(standing).removesuffix(", done"),  # a tick says that
        "share": min(max(scores) / most, 1) if most else 0,
        "done": standing.is_done,
        "skills": [[asdict(skill), *tally] for skill, tally in skills([standing]).items()],
    }


def counted_row(unit: str, answered: int, asked: int) -> Json:
    """The row of a unit with no points yet: an unfinished test, or code that has not been run."""
    return {
        "unit": unit,
        "state": f"{answered} of {asked} answered" if answered else NOT_BEGUN,
        "share": answered / asked if asked else 0,
        "done": False,
        "skills": [],
    }
