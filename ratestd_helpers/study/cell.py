"""The cell at the end of a unit: how it went, what to look at again, and how far one has come."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from .. import keys
from ..authoring import additions
from ..errors import RatestdError, listed
from ..figures.shown import Html, escape
from ..formats import notebooks
from ..keys import practice_problems
from ..marking import Paper, Skill
from ..materials import UNITS
from ..notebook import cards, remedies, saved
from ..notebook.calls import version_in_use
from ..notebook.kernel import meanwhile, namespace, nbgrader_step, show, state
from ..notebook.lesson.description import installed_cells
from ..notebook.lesson.labels import Labels
from ..notebook.rules import rules_of
from ..notebook.scoring.paper import find_paper
from ..notebook.scoring.results import Answered, Result
from . import progress, saved_scores, summary
from .own_master import master_of
from .progress import Standing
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
    file = None if nbgrader_step() else saved.own_file(state.unit)
    paper = _paper(state.unit, file)
    workspace = Workspace.around(file) if file else None
    rules = rules_of(file)
    self_marking = rules.self_marking if rules else bool(workspace)
    if paper.is_test and paper.unit not in UNITS:  # an instructor's own test has no key here
        self_marking = False
    saved_file = file if file and _is_saved(file, paper) else None

    if paper.is_test and (finished is not True or not self_marking):
        show(_unmarked_test(paper, self_marking))
    elif saved_file and self_marking:
        _score_with_progress(saved_file, paper, workspace)
    elif saved_file and saved_scores.has_additions(saved_file):
        # Their guides and tables may not have been run in this kernel.
        show(_score_card(progress.around(saved_file, paper.unit, None)[0], []))
    elif not paper.is_test:
        show(_score_card(Standing(paper.unit, Result.of_names(paper, _answers())), []))


def _paper(unit: str, file: Path | None) -> Paper:
    """The paper of the notebook's file. Without one, the kernel knows what has been run."""
    file = file or Path(f"{unit}.ipynb")  # nbgrader runs a notebook in the folder that holds it
    if notebooks.read(file)["cells"]:
        return master_of(file, unit, may_run=True).guide.paper(version_in_use())
    return find_paper(unit, version_in_use(), additions.current())


def _is_saved(file: Path, paper: Paper) -> bool:
    """Whether the file has the answers that were last run. If not, the learner is told."""
    if state.view:  # the lesson view saves before it asks
        return True
    if unsaved := saved.unsaved(file, [keys.VERSION, *paper.kinds]):
        names = listed((f"`{name}`" for name in unsaved), most=3)
        said = f"The saved file does not have what you last ran for {names}. {SAVE}, then run this "
        said += "cell again. If this notice stays, choose Run All Cells in the Run menu."
        show(cards.notice("This notebook has unsaved changes.", said))
    return not unsaved


def _score_with_progress(file: Path, paper: Paper, workspace: Workspace | None) -> None:
    """Score the saved notebook. A test with blanks is first held back once."""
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


def _answers() -> dict[str, object]:
    # A cell that failed leaves an old value behind, which a grader's fresh run would not find.
    return {name: value for name, value in namespace().items() if name not in state.failed}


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
    parts = [_still_open(unread)] if unread else []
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
        words = "Take the test again"
        name = standing.retake.name
        after = " when you have reread those sections. You get new numbers and questions."
        after += " This attempt is kept."
        link = f'<a href="./{escape(quote(name))}" data-retake><strong>{words}</strong></a>'
        parts.append(Html(link + after, f"{words} ({name}){after}"))
    colour = cards.GREEN if standing.is_done else cards.ORANGE
    headline = f"{_symbol(standing)} {total}. {summary.verdict_on_a_test(standing, result)}"
    return cards.card(headline, [*parts, *more], colour)


def _labels(paper: Paper) -> Labels:
    """The boxes' labels. Only a test's card names answers, and only the view hides their names."""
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


def _symbol(standing: Standing) -> str:
    if standing.is_done:
        return "✓"
    return "◐" if standing.is_begun else "○"


def _overview(standings: Sequence[Standing]) -> cards.Fold:
    units: list[cards.Part] = [
        f"{_symbol(each)} {each.unit}: {summary.state(each)}" for each in standings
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
    if skills:
        units.append(cards.Fold("By skill, on the questions that you have tried", skills))
    return cards.Fold(f"Your progress: {done} of {len(standings)} units done", units)
