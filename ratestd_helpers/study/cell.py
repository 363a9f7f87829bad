"""The cell at the end of a unit: how it went, what to look at again, and how far one has come."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from .. import keys, practice_problems
from ..authoring import additions
from ..errors import RatestdError, listed
from ..figures.shown import Html, escape
from ..formats import notebooks
from ..judging.findings import Finding
from ..judging.guide import paper_of
from ..judging.master import questions_in
from ..lesson.description import installed_cells
from ..lesson.labels import Labels
from ..marking import Paper, Skill
from ..materials import UNITS
from ..notebook import cards, remedies, saved
from ..notebook.calls import version_in_use
from ..notebook.kernel import meanwhile, namespace, nbgrader_step, show, state
from ..notebook.rules import as_set, rules_of
from . import progress, scoring, summary
from .progress import Standing
from .results import Answered, Result
from .workspace import Workspace

SAVE = "Save with Ctrl+S (Cmd+S on a Mac)"


def score(finished: bool = False) -> None:
    """Show the points of the open unit, what to reread, and your progress.

    Parameters
    ----------
    finished : bool, default False
        A test is scored only once this is True, since only the first scoring counts.

    Returns
    -------
    None
        It shows a card.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.begin("00-start-here")
    ✓ Ready.
    Go on to the next cell.
    >>> rs.score()  # doctest: +ELLIPSIS
    0 of ... points so far.
    Blank, stopped by an error or not yet run: questions 1, 3...
    """
    if state.unit is None:
        raise RatestdError(remedies.SET_UP)
    paper = paper_of(state.unit, version_in_use(), additions.current())
    file = None if nbgrader_step() else saved.own_file(paper.unit)
    if file:
        paper = paper.as_released(questions_in(notebooks.read(file)))
    # nbgrader runs a notebook in the folder that holds it.
    paper = as_set(paper, file or Path(f"{paper.unit}.ipynb"))
    workspace, rules = Workspace.around(file) if file else None, rules_of(file)
    self_marking = rules.self_marking if rules else bool(workspace)
    self_marking &= paper.unit in UNITS or not paper.is_test  # a test of their own has no key here
    # The lesson view saves before it asks.
    if (
        unsaved := saved.unsaved(file, [keys.VERSION, *paper.kinds])
        if file and not state.view
        else []
    ):
        names = listed((f"`{name}`" for name in unsaved), most=3)
        said = f"The saved file does not have what you last ran for {names}. {SAVE}, then run this "
        said += "cell again. If this notice stays, choose Run All Cells in the Run menu."
        show(cards.notice("This notebook has unsaved changes.", said))
    if paper.is_test and (finished is not True or not self_marking):
        show(_unmarked_test(paper, self_marking))
    elif file and self_marking and not unsaved:
        if paper.is_test and (blank := _unread(paper)) and not state.told_of_blanks:
            state.told_of_blanks = True
            again = "choose the button" if state.view else "run this cell"
            said = f"{_still_open(blank)} Only the first marking counts. Answer those, or {again} "
            said += "again to be marked as it is."
            show(cards.notice("Not marked yet.", said))
            return
        with meanwhile("Marking the saved notebook. This takes a few seconds."):
            standings = progress.around(file, paper.unit, workspace)
        own = next(standing for standing in standings if standing.unit == paper.unit)
        show(_score_card(own, [_overview(standings)] if workspace else []))
    elif file and not paper.is_test and not unsaved and scoring.has_additions(file):
        # The kernel knows only the added questions whose checks have been run.
        show(_score_card(progress.around(file, paper.unit, None)[0], []))
    elif not paper.is_test:
        show(_score_card(Standing(paper.unit, _in_this_kernel(paper)), []))


def _answers() -> dict[str, object]:
    # A cell that failed leaves an old value behind, which a grader's fresh run would not find.
    return {name: value for name, value in namespace().items() if name not in state.failed}


def _in_this_kernel(paper: Paper) -> Result:
    shown = replace(paper, questions=[each for each in paper.questions if not each.is_hidden])
    findings = {q.id: Finding.of(paper, paper.mark(q, _answers()), {}) for q in paper.questions}
    return Result(Path(), paper.unit, "graded", findings, own_paper=shown)


def _unread(paper: Paper) -> list[str]:
    unread = [each for each in paper.questions if paper.mark(each, _answers()).unread]
    return [paper.number(question) for question in unread]


def _still_open(numbers: list[str]) -> str:
    how = "Blank or unreadable" if state.view else "Blank, unreadable or not yet run"
    return f"{how}: {listed(numbers, most=25)}."


def _practise(skill: Skill) -> str | Html:
    if not state.view or not (name := practice_problems.for_skill(skill)):
        return summary.practise(skill)
    return Html(f'<button type="button" data-practice="{name}">Practise: {name}</button>', "")


def _unmarked_test(paper: Paper, self_marking: bool) -> Html:
    unread = _unread(paper)
    parts = [_still_open(unread)] * bool(unread)
    if state.view:
        marked_by = "When you have finished, have it marked."
        parts.append(marked_by if self_marking else "Your instructor marks this test. Hand it in.")
    elif self_marking:
        parts.append("When you have finished, change `False` to `True` here, save, and run this.")
    else:
        parts.append("Your instructor marks this test. Save the notebook, and hand it in.")
    total = len(paper.questions)
    return cards.card(f"{total - len(unread)} of {total} questions are answered.", parts)


def _score_card(standing: Standing, more: Sequence[cards.Part]) -> Html:
    result = standing.result
    if not result or not result.is_marked:
        return cards.notice(
            "The saved notebook could not be marked.", *(result.notes if result else [])
        )
    total = f"{summary.points(result.score, result.most)} points"
    labels = _labels(result.paper)
    parts: list[cards.Part] = [_lost(each, result.paper.is_test, labels) for each in result.lost]
    if blank := summary.still_blank(result):
        how = "Still to do" if state.view else "Blank, stopped by an error or not yet run"
        parts.append(f"{how}: {blank}.")
    if result.notes:
        parts.append(cards.Fold("Notes from the grader", [summary.ON_A_COPY, *result.notes]))
    if not result.paper.is_test:
        if standing.is_done:
            return cards.card(
                f"✓ {total}. Every checked answer is right.", [*parts, *more], cards.GREEN
            )
        return cards.card(f"{total} so far.", [*parts, *more])
    if result.lost:
        parts.insert(0, "Open each question to see what went wrong, and what to reread.")
    if result.paper.written:
        parts.append("Your writing is marked apart from this score. Compare it with these:")
        parts += [
            cards.model_and_guide(written, f"Writing {number}: a model answer")
            for number, written in enumerate(result.paper.written, 1)
        ]
    if standing.retake:
        words, name = "Take the test again", standing.retake.name
        after = " when you have reread those sections. You get new numbers and questions."
        after += " This attempt is kept."
        link = f'<a href="./{escape(quote(name))}" data-retake><strong>{words}</strong></a>'
        parts.append(Html(link + after, f"{words} ({name}){after}"))
    symbol, colour = ("✓", cards.GREEN) if standing.is_done else ("◐", cards.ORANGE)
    headline = f"{symbol} {total}. {summary.verdict_on_a_test(standing, result)}"
    return cards.card(headline, [*parts, *more], colour)


def _labels(paper: Paper) -> Labels:
    """Only a test's card names answers, and only the lesson view hides their names."""
    cells = installed_cells(paper.unit, with_answers=True) if state.view and paper.is_test else []
    stubs = {notebooks.grade_id(cell): cell["source"] for cell in reversed(cells)}
    return Labels(
        (paper.label(question), question, stub)
        for question in paper.questions
        if (stub := stubs.get(f"{question.id}_answer"))
    )


def _lost(answer: Answered, in_a_test: bool, labels: Labels) -> cards.Part:
    question = answer.question
    title = f"{answer.label}: {summary.points(answer.points, question.points)}"
    advice = cards.joined(cards.reread(question.skill), _practise(question.skill))
    if not in_a_test:  # its check has said the rest
        return cards.joined(f"{title}.", advice)
    said = [labels.worded(line, question) for line in answer.said]
    return cards.Fold(title, [*said, advice, cards.Fold("The working", [question.solution])])


def _overview(standings: Sequence[Standing]) -> cards.Fold:
    units = [
        f"{'○◐✓'[2 if each.is_done else each.is_begun]} {each.unit}: {summary.state(each)}"
        for each in standings
    ]
    skills: list[cards.Part] = [
        cards.joined(
            f"◐ {skill.name}: {summary.points(*tally)}.",
            cards.reread(skill),
            _practise(skill),
        )
        if summary.is_weak(*tally)
        else f"✓ {skill.name}: {summary.points(*tally)}."
        for skill, tally in progress.skills(standings).items()
    ]
    done = sum(each.is_done for each in standings)
    by_skill = [cards.Fold("By skill, on the questions that you have tried", skills)] * bool(skills)
    return cards.Fold(f"Your progress: {done} of {len(standings)} units done", [*units, *by_skill])
