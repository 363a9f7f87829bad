"""The cell at the end of a unit: how it went, and what to look at again."""

from pathlib import Path

from .. import keys
from ..errors import RatestdError, listed
from ..figures.shown import Html
from ..marking import Marks, Paper, Status
from ..materials import WORKSPACE_FILE
from . import cards, slips
from .kernel import namespace, show, state


def score(finished: bool = False) -> None:
    """Sum up a lesson. A self-learner's test is marked too, once `finished` is True."""
    if state.unit is None:
        raise RatestdError(slips.SET_UP)
    paper = keys.paper(state.unit)
    # A cell that failed leaves an old value behind, which a grader's fresh run would not find.
    answers = {name: value for name, value in namespace().items() if name not in state.failed}
    everything = [paper.mark(question, answers) for question in paper.questions]
    if not paper.is_test:
        show(_lesson(paper, everything))
    elif finished is True and _studying_alone():
        show(_marked_test(paper, everything))
    else:
        show(_unmarked_test(paper, everything))


def _studying_alone() -> bool:
    return any((folder / WORKSPACE_FILE).is_file() for folder in [Path.cwd(), *Path.cwd().parents])


def _total(everything: list[Marks]) -> tuple[float, str]:
    points = sum(marks.points for marks in everything)
    most = sum(marks.question.points for marks in everything)
    return round(points, 2), f"{round(points, 2):g} of {most:g} points"


def _numbers(paper: Paper, chosen: list[Marks]) -> str:
    numbers = [paper.label(marks.question).split()[1] for marks in chosen]
    return f"question{'s' * (len(numbers) > 1)} {listed(numbers, most=25)}"


def _lesson(paper: Paper, everything: list[Marks]) -> Html:
    short = [marks for marks in everything if marks.share < 1 and marks.question.points]
    if not short:
        said = "Every checked answer is right. Save your work with Ctrl+S (Cmd+S on a Mac)."
        return cards.card(f"✓ {_total(everything)[1]}.", [said], cards.GREEN)
    blank = [marks for marks in short if marks.status is Status.NOT_ATTEMPTED]
    parts: list[cards.Part] = []
    for marks in short:
        if marks.status is not Status.NOT_ATTEMPTED:
            link, label = cards.reread(marks.question.skill), paper.label(marks.question)
            parts.append(Html(f"{label}: {link.html}", f"{label}: {link.text}"))
    if blank:
        parts.append(f"Blank, stopped by an error or not yet run: {_numbers(paper, blank)}.")
    return cards.card(f"{_total(everything)[1]} so far.", parts)


def _unmarked_test(paper: Paper, everything: list[Marks]) -> Html:
    unread = [marks for marks in everything if marks.unread]
    parts = [f"Blank, unreadable or not yet run: {_numbers(paper, unread)}."] if unread else []
    if _studying_alone():
        parts.append(
            "When you have finished, change `False` to `True` in this cell and run it again."
        )
    else:
        parts.append("Your instructor marks this test. Save the notebook, and hand it in.")
    read = len(everything) - len(unread)
    return cards.card(f"{read} of {len(everything)} questions are answered.", parts)


def _marked_test(paper: Paper, everything: list[Marks]) -> Html:
    points, total = _total(everything)
    parts: list[cards.Part] = [
        cards.Fold(
            f"{paper.label(marks.question)}: {_total([marks])[1]}",
            [
                *cards.answer_lines(marks.verdicts),
                cards.reread(marks.question.skill),
                cards.Fold("The working", [marks.question.solution]),
            ],
        )
        for marks in everything
        if marks.share < 1
    ]
    if paper.written:
        parts.append("Your writing is marked apart from this score. Compare it with these:")
        parts += [
            cards.model_and_guide(written, f"Writing {number}: a model answer")
            for number, written in enumerate(paper.written, 1)
        ]
    if points >= (paper.pass_mark or 0):
        return cards.card(f"✓ {total}. That is mastery.", parts, cards.GREEN)
    advice = "Open each question below, see what went wrong, and reread its section."
    headline = f"◐ {total}. Mastery is {paper.pass_mark:g}, so not yet."
    return cards.card(headline, [advice, *parts], cards.ORANGE)
