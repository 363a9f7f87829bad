"""The cell at the end of a unit: how it went, what to look at again, and how far one has come."""

from pathlib import Path

from .. import keys
from ..authoring import additions
from ..errors import RatestdError, listed
from ..formats import notebooks
from ..formats.html import Html
from ..marking import Paper
from ..notebook import cards, remedies, saved
from ..notebook.calls import version_in_use
from ..notebook.kernel import meanwhile, namespace, nbgrader_step, show, state
from ..notebook.rules import rules_of
from ..notebook.scoring.own_test_cells import has_keys
from ..notebook.scoring.paper import find_paper
from ..notebook.scoring.results import Result
from . import progress, saved_scores, summary
from .own_master import master_of
from .score_card import Wording, score_card
from .standing import Standing, as_row
from .workspace import Workspace

SAVE = "Save with Ctrl+S (Cmd+S on a Mac)"
IN_CELLS = Wording("Blank, stopped by an error or not yet run", summary.practise)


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
    if paper.is_test and not has_keys(paper.unit, file or Path()):  # its guides are hidden
        self_marking = False
    saved_file = file if file and _is_saved(file, paper) else None

    if paper.is_test and (finished is not True or not self_marking):
        show(_unmarked_test(paper, self_marking))
    elif saved_file and self_marking:
        _score_with_progress(saved_file, paper, workspace)
    elif saved_file and saved_scores.has_additions(saved_file):
        # Their guides and tables may not have been run in this kernel.
        show(score_card(progress.around(saved_file, paper.unit, None)[0], IN_CELLS))
    elif not paper.is_test:
        show(score_card(Standing(paper.unit, Result.of_names(paper, _answers())), IN_CELLS))


def _paper(unit: str, file: Path | None) -> Paper:
    """The paper of the notebook's file. Without one, the kernel knows what has been run."""
    file = file or Path(f"{unit}.ipynb")  # nbgrader runs a notebook in the folder that holds it
    if notebooks.read(file)["cells"]:
        return master_of(file, unit, may_run=True).guide.paper(version_in_use())
    return find_paper(unit, version_in_use(), additions.current())


def _is_saved(file: Path, paper: Paper) -> bool:
    """Whether the file has the answers that were last run. If not, the learner is told."""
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
        said = f"{_still_open(blank)} Only the first marking counts. Answer those, or run this "
        said += "cell again to be marked as it is."
        show(cards.notice("Not marked yet.", said))
        return
    with meanwhile("Marking the saved notebook. This takes a few seconds."):
        standings = progress.around(file, paper.unit, workspace)
    own = next(standing for standing in standings if standing.unit == paper.unit)
    show(score_card(own, IN_CELLS, [as_row(each) for each in standings] if workspace else []))


def _answers() -> dict[str, object]:
    # A cell that failed leaves an old value behind, which a grader's fresh run would not find.
    return {name: value for name, value in namespace().items() if name not in state.failed}


def _unread(paper: Paper) -> list[str]:
    unread = [each for each in paper.questions if paper.mark(each, _answers()).unread]
    return [paper.number(question) for question in unread]


def _still_open(numbers: list[str]) -> str:
    return f"Blank, unreadable or not yet run: {listed(numbers, most=25)}."


def _unmarked_test(paper: Paper, self_marking: bool) -> Html:
    unread = _unread(paper)
    parts = [_still_open(unread)] if unread else []
    if self_marking:
        parts.append("When you have finished, change `False` to `True` here, save, and run this.")
    else:
        parts.append("Your instructor marks this test. Save the notebook, and hand it in.")
    total = len(paper.questions)
    return cards.card(f"{total - len(unread)} of {total} questions are answered.", parts)
