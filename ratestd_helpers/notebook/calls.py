"""Setting a unit up, and asking for a check, a hint or a solution."""

import textwrap

import pandas as pd

from .. import keys
from ..errors import RatestdError, listed, suggest
from ..marking import Marks, Paper, Question, Written
from ..materials import UNITS
from . import cards, slips
from .kernel import namespace, nbgrader_step, show, state
from .watch import watch

VALIDATE_WIDTH = 80  # nbgrader's Validate cuts longer lines off


def begin(unit: str) -> None:
    """Get ready to check a unit's answers."""
    keys.paper(unit)
    state.unit = unit
    pd.set_option("display.max_colwidth", None)  # or a result's note is cut off
    watch()
    show(cards.card("✓ Ready.", ["Go on to the next cell."], cards.GREEN))


def tables(unit: str, version: str = keys.PUBLISHED) -> keys.Tables:
    """Return the tables that a test is set on, by name."""
    return keys.tables(unit, version)


def check(question_id: str) -> None:
    """Show the verdict on an answer or, in a test, only how it was read."""
    watch()
    paper, question = find_question(question_id)
    marks, step = paper.mark(question, namespace()), nbgrader_step()
    failed = [f"`{name}`" for name in question.answers if name in state.failed]
    mend = f"The cell with {listed(failed, most=3)} did not run properly. "
    mend += "Follow the message under it, run it again, then run this check."
    if step == "validate":
        _fail_validation(paper, marks, mend if failed else "")
    elif step == "autograde":
        show(cards.verdict(marks, helping=False))
    elif failed:
        show(cards.notice("Mend the answer cell first.", mend))
    else:
        if state.unit is None:
            show(cards.notice("One step was missed.", slips.SET_UP))
        show(cards.receipt(marks) if paper.is_test else cards.verdict(marks))


def hint(question_id: str) -> None:
    """Show a question's first hint, with any others folded under it."""
    paper, question = find_question(question_id)
    _refuse_in_a_test(paper, "hints")
    first = question.hints[0] if question.hints else "This one needs no hint: any answer will do."
    show(cards.card("Hint", [first, *cards.hints(question)[1:]]))


def solution(question_id: str) -> None:
    """Show a question's worked solution, or a written question's model answer."""
    paper, found = _find(question_id)
    _refuse_in_a_test(paper, "solutions")
    if isinstance(found, Written):
        show(cards.model_answer(found))
    else:
        working = found.solution or "A prediction has no right answer. Read on to see how it fares."
        show(cards.card("Worked solution", [working]))


def find_question(question_id: str) -> tuple[Paper, Question]:
    paper, found = _find(question_id)
    if isinstance(found, Written):
        raise RatestdError(
            f'A written answer has no check. rs.solution("{found.id}") shows a model answer.'
        )
    return paper, found


def _find(question_id: str) -> tuple[Paper, Question | Written]:
    if not isinstance(question_id, str):
        raise RatestdError('Put the name of the question in quotes, as in rs.check("stand_bill").')
    # Ids are unique over the course, so a check works even if the set-up cell was never run.
    units = [state.unit, *UNITS] if state.unit else list(UNITS)
    for paper in map(keys.paper, units):
        if found := paper.find(question_id):
            return paper, found
    nearby = [
        each.id
        for unit in units[: 1 if state.unit else None]
        for each in keys.paper(unit).questions
    ]
    raise RatestdError(
        f"There is no question called {question_id!r}. {suggest(question_id, nearby)}"
    )


def _refuse_in_a_test(paper: Paper, what: str) -> None:
    if paper.is_test:
        raise RatestdError(f"A test has no {what}. Give your best answer, and go on.")


def _fail_validation(paper: Paper, marks: Marks, cell_problem: str) -> None:
    """Validate counts only errors, so a calm card would tell a blank notebook that it passes."""
    faulty = {
        name: verdict
        for name, verdict in marks.verdicts.items()
        if name in marks.unread or (verdict.share < 1 and not paper.is_test)
    }
    lines = [cell_problem] if cell_problem else cards.answer_lines(faulty)
    if lines:
        said = "\n".join([f"{paper.label(marks.question)}:", *lines]).replace("`", "")
        wrapped = [textwrap.fill(line, VALIDATE_WIDTH) for line in said.splitlines()]
        raise RatestdError("\n".join(wrapped))
