"""A unit's score and progress on the site, where the page keeps the attempts and sends them."""

from dataclasses import asdict, replace
from pathlib import Path

from ...formats.notebooks import Json
from ...marking import Paper
from ...notebook.lesson.labels import Labels
from ...notebook.scoring.results import Result
from ..replies import typed_result
from ..score_card import in_a_lesson, score_card
from ..standing import Attempt, Standing, as_row, counted_row, new_attempt


def attempts_in(request: Json) -> list[Attempt]:
    return [Attempt(**each) for each in request["attempts"]]


def row(paper: Paper, request: Json) -> Json:
    """A unit's row in the list of units. Another edition comes with its questions' `points`."""
    unit = request["unit"]
    if points := request["points"]:
        asked = paper.as_released(points)
        paper = replace(asked, questions=[replace(q, points=points[q.id]) for q in asked.questions])
    is_whole = not points or len(points) == len(paper.questions)
    result = typed_result(paper, request["cells"]) if is_whole else None
    if made := attempts_in(request):
        return as_row(Standing(unit, attempts=made), Result(paper).most)
    if result and result.most and request["answered"] and not paper.is_test:
        return as_row(Standing(unit, result))
    return counted_row(unit, request["answered"], request["asked"])


def score(result: Result, request: Json) -> Json:
    """The card, the unit's row, and the new attempt if a test has just become one."""
    made = attempts_in(request)
    attempt = None
    if result.paper.is_test and result.is_marked:
        result = replace(result, is_finished=True)
        attempt = new_attempt(result, made, request["number"], request["today"])
    standing = Standing(request["unit"], result, [*made, attempt] if attempt else made)
    own = as_row(standing)
    if request["isAttempt"]:  # its card is about that attempt alone
        standing = Standing(standing.unit, result)
    elif standing.attempts and not standing.is_done:
        standing.retake = Path(request["retake"])
    rows = [own if each["unit"] == own["unit"] else each for each in request["rows"]]
    labels = Labels.of(result.paper, request["stubs"])
    wording = in_a_lesson(lambda skill: request["drills"].get(skill.name), labels)
    card = score_card(standing, wording, rows)
    return {"card": card.html, "row": own, "attempt": attempt and asdict(attempt)}
