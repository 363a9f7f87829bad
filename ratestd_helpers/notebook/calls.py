"""Setting a unit up, and asking for a check, a hint or a solution."""

import secrets
import textwrap

import pandas as pd

from .. import keys
from ..authoring import additions, own_test
from ..errors import RatestdError, listed
from ..formats import notebooks
from ..marking import MarkedQuestion, Paper, Question, Written, wording
from ..marking.plain import TypedNumber
from ..materials import UNITS
from . import cards, remedies, saved
from .kernel import namespace, nbgrader_step, shell, show, state
from .rules import rules_in
from .scoring import paper as papers
from .scoring import printed
from .watch import watch

VALIDATE_WIDTH = 80  # nbgrader's Validate cuts longer lines off
KEEP_VERSION = "They are the same on every computer. Leave `version` as it is from here on."
USE_LOGIN = (
    "Your instructor asks for your login as the version. Type it in place of `published` in the "
    "cell above, run that cell, then run this one again."
)
NEW_TABLES = (
    "Any table further down still shows the old numbers. Choose Run All Cells in the Run menu, "
    "and work out again every answer that rests on a table."
)
CHANGED = (
    "The tables on this page are those of version {}, and you will be marked on the one that the "
    "first cell names. Put that version back, or choose Run All Cells and work on the new tables."
)


def begin(unit: str) -> None:
    """Get ready to check a unit's answers. Each unit's set-up cell calls it.

    Parameters
    ----------
    unit : str
        The name of the unit, such as "02-direct-rate".

    Returns
    -------
    None
        It shows that the unit is ready.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.begin("00-start-here")
    ✓ Ready.
    Go on to the next cell.
    """
    is_test = papers.find_paper(unit, keys.PUBLISHED, additions.current()).is_test
    before = state.version
    if is_test and keys.VERSION in state.failed and keys.VERSION not in namespace():
        raise RatestdError(remedies.NAME_A_VERSION)
    state.unit = unit
    state.version = _named_version()
    pd.set_option("display.max_colwidth", None)  # or a result's note is cut off
    watch()
    if is_test and before not in (None, state.version):
        show(cards.notice("The version has changed.", NEW_TABLES))
    else:
        show(cards.card("✓ Ready.", ["Go on to the next cell."], cards.GREEN))


def tables(unit: str, version: str = keys.PUBLISHED) -> keys.Tables:
    """Return the tables that a test is set on.

    Parameters
    ----------
    unit : str
        The name of a unit, such as "05-post-test".
    version : str, default "published"
        Any other text gives a test numbers of its own.

    Returns
    -------
    dict
        Each table, by its name.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.tables("05-post-test", "ada")["pooled"]["at_risk"].tolist()
    [12000, 11000, 9000]
    """
    version = keys.version_named(version)
    own = additions.current().test
    found = (
        own_test.tables(own, version) if own and own.unit == unit else keys.tables(unit, version)
    )
    if shell() and not nbgrader_step() and unit == state.unit:
        file = saved.own_file(unit)
        book = notebooks.read(file) if file else {"cells": [], "metadata": {}}
        rules = rules_in(book["metadata"], file)
        if book["cells"] and (wrong := printed.mismatch(book["cells"], version)):
            show(cards.notice("The version does not fit this notebook.", wrong))
        elif rules and rules.login_versions and version == keys.PUBLISHED:
            show(cards.notice("Use your own numbers.", USE_LOGIN))
        elif version != keys.PUBLISHED:
            show(cards.card(f"Your numbers are those of version {version}.", [KEEP_VERSION]))
    return found


def version_in_use() -> str:
    """The version that the set-up cell found, or else the one that the notebook names."""
    return state.version or _named_version()


def _named_version() -> str:
    """A name that cannot be a version stops the set-up cell, and is marked as the published."""
    try:
        return keys.version_named(namespace().get(keys.VERSION, keys.PUBLISHED))
    except RatestdError:
        return keys.PUBLISHED


def practice(skill: str = "", version: str | None = None) -> None:
    """Show a fresh problem on a skill. Answer it, then run `rs.check("practice")`.

    Parameters
    ----------
    skill : str
        A kind of problem, such as "crude rate" or "SMR". With no name, the message lists them all.
    version : str, optional
        The same version gives the same problem again.

    Returns
    -------
    None
        It shows the problem, and the names to give the answers.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.practice("standard million", "monday")
    A country's people (invented numbers)
                 All
              People
    0-14   1,388,610
    15-64  2,816,422
    65+      785,232
    Total  4,990,264
    Practice: standard million
    Scale this population to a standard million. How many of the million are aged 65+?
    Add a cell with the + button above. Run these lines in it, with your answer for the dots:
    `my_answer = ...`
    `rs.check("practice")`
    """
    from ..keys import practice_problems as problems

    watch()
    problem = problems.problem(skill, version or secrets.token_hex(8))
    state.practice = problem.paper
    names = problem.paper.kinds
    state.failed -= set(names)
    for name in names:  # or the last problem's answer would be checked against this one
        namespace().pop(name, None)
    lines = [f"`{name} = ...`" for name in names] + [f'`rs.check("{problems.ID}")`']
    add = (
        "Add a cell with the + button above. Run these lines in it, with your answer for the dots:"
    )
    how = "\n".join([add, *lines])
    if problem.table:
        show(problem.table)
    show(cards.card(f"Practice: {problems.skill_named(skill)}", [problem.wording, how]))


def typed(text: str) -> float:
    """Read a number or a sum as it is written on paper. The lesson view's forms write this call.

    Parameters
    ----------
    text : str
        What was typed, such as "22,883 × 0.0339", "3 2/3" or "30 per 1000". It is never run.

    Returns
    -------
    float
        The number, or NaN if the text cannot be read. A base or a % at the end is its unit, so
        "69%" is 69. A check sees the text itself, and so can say which step went wrong.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.typed("8(1.00) + 2(0.50) = 9 dollars")
    9.0
    """
    if not isinstance(text, str):
        raise RatestdError('Put the sum in quotes, as in rs.typed("900 ÷ 30,000").')
    return TypedNumber(text)


def check(question_id: str) -> None:
    """Show the verdict on an answer or, in a test, only how it was read.

    Parameters
    ----------
    question_id : str
        The question's id, as its check cell has it.

    Returns
    -------
    None
        It shows a card. The answer is taken from the notebook's variables.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.begin("00-start-here")
    ✓ Ready.
    Go on to the next cell.
    >>> rs.check("stand_bill")  # doctest: +ELLIPSIS
    ○ Not answered yet.
    `stand_bill`: It has no value yet...
    """
    watch()
    paper, question = find_question(question_id)
    marked = paper.mark(question, namespace())
    step = nbgrader_step()
    failed = [f"`{name}`" for name in question.answers if name in state.failed]
    mend = f"The cell with {listed(failed, most=3)} did not run properly. "
    mend += "Follow any message under it, keep the name, run it again, then run this check."
    if step == "validate":
        _fail_validation(paper, marked, mend if failed else "")
    elif step == "autograde":
        show(cards.verdict(marked, helping=False))
    elif failed:
        show(cards.notice("Mend the answer cell first.", mend))
    else:
        if paper.is_test and state.version not in (None, _named_version()):
            show(cards.notice("The version has changed.", CHANGED.format(state.version)))
        if state.unit is None and paper.unit in UNITS:
            show(cards.notice("One step was missed.", remedies.SET_UP))
        show(cards.receipt(marked) if paper.withholds(question) else cards.verdict(marked))


def hint(question_id: str) -> None:
    """Show a question's first hint, with any others folded under it.

    Parameters
    ----------
    question_id : str
        The question's id, as its check cell has it.

    Returns
    -------
    None
        It shows a card. A test has no hints.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.hint("million_85_plus")
    Hint
    Find this age group's share of the whole population first.
    """
    paper, question = find_question(question_id)
    _refuse_if_withheld(paper, question, "hints")
    first = question.hints[0] if question.hints else "This question has no hint."
    show(cards.card("Hint", [first, *cards.hints(question)[1:]]))


def solution(question_id: str) -> None:
    """Show a question's worked solution, or a written question's model answer.

    Parameters
    ----------
    question_id : str
        The question's id, as its check cell has it.

    Returns
    -------
    None
        It shows a card. A test has no solutions.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.solution("product_count")
    Worked solution
    11 age groups × 2 states = 22 multiplications.
    """
    paper, found = find_any(question_id)
    _refuse_if_withheld(paper, found, "solutions")
    if isinstance(found, Written):
        show(cards.model_answer(found))
    else:
        lacking = "A prediction has no right answer. Read on to see how it fares."
        lacking = lacking if found.is_prediction else "This question has no worked solution."
        show(cards.card("Worked solution", [found.solution or lacking]))


def find_question(question_id: str) -> tuple[Paper, Question]:
    """The question, on the notebook's own version."""
    paper, found = find_any(question_id)
    if isinstance(found, Written):
        raise RatestdError(
            f'A written answer has no check. rs.solution("{found.id}") shows a model answer.'
        )
    return paper, found


def find_any(question_id: str) -> tuple[Paper, Question | Written]:
    """The question with this id, which may be a written one or the practice problem."""
    if not isinstance(question_id, str):
        raise RatestdError('Put the name of the question in quotes, as in rs.check("stand_bill").')
    if question_id == "practice":
        if not state.practice:
            raise RatestdError('Ask for a problem first, as in rs.practice("direct rate").')
        return state.practice, state.practice.questions[0]
    added = additions.current()
    paper, found = papers.find_question(question_id, state.unit, version_in_use(), added)
    if shell():
        paper = saved.as_shown(paper, saved.own_file(paper.unit))
    return paper, paper.find(question_id) or found


def _refuse_if_withheld(paper: Paper, question: Question | Written, what: str) -> None:
    if paper.withholds(question):
        raise RatestdError(f"A test has no {what}. Give your best answer, and go on.")


def _fail_validation(paper: Paper, marked: MarkedQuestion, cell_problem: str) -> None:
    """Raise what is amiss. nbgrader's Validate counts only errors, and would pass a calm card."""
    faulty = {
        name: verdict
        for name, verdict in marked.verdicts.items()
        if name in marked.unread or (verdict.share < 1 and not paper.withholds(marked.question))
    }
    lines = [cell_problem] if cell_problem else wording.answer_lines(faulty)
    if lines:
        said = "\n".join([f"{paper.label(marked.question)}:", *lines]).replace("`", "")
        wrapped = [textwrap.fill(line, VALIDATE_WIDTH) for line in said.splitlines()]
        raise RatestdError("\n".join(wrapped))
