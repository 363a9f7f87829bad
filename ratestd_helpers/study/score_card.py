"""The card at the end of a unit: its points, what to look at again, and one's progress.

It needs only the standard library, so that a page can show it without the whole package.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from urllib.parse import quote

from ..formats.html import Html, escape
from ..formats.notebooks import Json
from ..marking import Skill
from ..materials import TESTS
from ..notebook import cards
from ..notebook.lesson.labels import Labels
from ..notebook.scoring.results import Answered, Result
from .standing import (
    NOT_BEGUN,
    ON_A_COPY,
    Standing,
    is_weak,
    points,
    still_blank,
    verdict_on_a_test,
)


@dataclass(frozen=True)
class Wording:
    """What differs between a lesson with forms and a notebook of cells."""

    blank: str  # what comes before the list of blank questions
    practise: Callable[[Skill], str | Html]
    labels: Labels = field(default_factory=lambda: Labels([]))


def in_a_lesson(drill: Callable[[Skill], str | None], labels: Labels) -> Wording:
    """The wording beside forms. `drill` names the kind of practice problem for a skill."""

    def practise(skill: Skill) -> str | Html:
        if not (name := drill(skill)):
            return ""
        return Html(f'<button type="button" data-practice="{name}">Practise: {name}</button>', "")

    return Wording("Still to do", practise, labels)


def score_card(standing: Standing, wording: Wording, rows: Sequence[Json] = ()) -> Html:
    """The card for a unit's result. With the `rows` of all the units, it shows those too."""
    result = standing.result
    if not result or not result.is_marked:
        return cards.notice(
            "The saved notebook could not be marked.", *(result.notes if result else [])
        )
    total = f"{points(result.score, result.most)} points"
    parts = [_lost(each, result, wording) for each in result.lost]
    if blank := still_blank(result):
        parts.append(f"{wording.blank}: {blank}.")
    if result.notes:
        parts.append(cards.Fold("Notes from the grader", [ON_A_COPY, *result.notes]))
    progress = [_progress(rows, wording)] if rows else []
    if result.paper.is_test:
        colour = cards.GREEN if standing.is_done else cards.ORANGE
        symbol = "✓" if standing.is_done else "◐"
        headline = f"{symbol} {total}. {verdict_on_a_test(standing, result)}"
        return cards.card(headline, [*_after_a_test(standing, result, parts), *progress], colour)
    if standing.is_done:
        headline = f"✓ {total}. Every checked answer is right."
        return cards.card(headline, [*parts, *progress], cards.GREEN)
    return cards.card(f"{total} so far.", [*parts, *progress])


def _after_a_test(standing: Standing, result: Result, lost: list[cards.Part]) -> list[cards.Part]:
    """The lost points, the model answers to the writing, and the way to a retake."""
    parts = list(lost)
    if result.lost:
        parts.insert(0, "Open each question to see what went wrong, and what to reread.")
    if result.paper.written:
        parts.append("Your writing is marked apart from this score. Compare it with these:")
        parts += [
            cards.model_and_guide(written, f"Writing {number}: a model answer")
            for number, written in enumerate(result.paper.written, 1)
        ]
    if standing.retake:
        words = "Take the test again"
        name = standing.retake.name
        new = "numbers and questions" if result.unit in TESTS else "numbers"
        after = f" when you have reread those sections. You get new {new}. This attempt is kept."
        link = f'<a href="./{escape(quote(name))}" data-retake><strong>{words}</strong></a>'
        parts.append(Html(link + after, f"{words} ({name}){after}"))
    return parts


def _lost(answer: Answered, result: Result, wording: Wording) -> cards.Part:
    question = answer.question
    title = f"{answer.label}: {points(answer.points, question.points)}"
    advice = cards.joined(cards.reread(question.skill), wording.practise(question.skill))
    if not result.paper.is_test:  # its check has said the rest
        return cards.joined(f"{title}.", advice)
    said = [wording.labels.worded(line, question) for line in answer.said]
    return cards.Fold(title, [*said, advice, cards.Fold("The working", [question.solution])])


def _progress(rows: Sequence[Json], wording: Wording) -> cards.Fold:
    units: list[cards.Part] = [f"{_symbol(row)} {row['unit']}: {row['state']}" for row in rows]
    tallies: dict[Skill, list[list[float]]] = defaultdict(list)
    for row in rows:
        for skill, *tally in row["skills"]:
            tallies[Skill(**skill)].append(tally)
    skills = [
        _skill(skill, sum(got for got, _ in pairs), sum(most for _, most in pairs), wording)
        for skill, pairs in sorted(tallies.items(), key=lambda item: item[0].unit)
    ]
    if skills:
        units.append(cards.Fold("By skill, on the questions that you have tried", skills))
    done = sum(row["done"] for row in rows)
    return cards.Fold(f"Your progress: {done} of {len(rows)} units done", units)


def _symbol(row: Json) -> str:
    if row["done"]:
        return "✓"
    return "○" if row["state"] == NOT_BEGUN else "◐"


def _skill(skill: Skill, got: float, most: float, wording: Wording) -> cards.Part:
    said = f"{skill.name}: {points(got, most)}."
    if not is_weak(got, most):
        return f"✓ {said}"
    return cards.joined(f"◐ {said}", cards.reread(skill), wording.practise(skill))
