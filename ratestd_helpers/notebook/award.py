"""The hidden half of a check: reporting a question's points to nbgrader."""

import json

from ..errors import RatestdError
from ..marking import MarkedQuestion, plain
from ..materials import POINTS_FORMAT, POINTS_KEY
from .calls import find_question, version_in_use
from .kernel import namespace, shell, state

ANSWERS = "application/x-ratestd-answers"


def report(marked: MarkedQuestion) -> dict[str, object]:
    """The metadata of a test cell's result."""
    told = {"format": POINTS_FORMAT, "question": marked.question.id, "share": marked.share}
    if marked.faults:
        told["faults"] = marked.faults
    return {POINTS_KEY: told}


def send_answers(names: list[str], question_id: str) -> None:
    """Send these answers, as plain values, to `ratestd grade`.

    The question is named only where an answer is a function, which its key has to call.
    """
    found = namespace()
    if question_id:
        answers = find_question(question_id)[0].gather(names, found)
    else:
        answers = {
            name: plain.plain(found[name]) if name in found else plain.UNSET for name in names
        }
    values = {name: plain.to_json(answer) for name, answer in answers.items()}
    shell().display_pub.publish({ANSWERS: json.dumps([version_in_use(), values])})


def award(question_id: str) -> bool:
    """Give nbgrader a question's points. It belongs in the hidden half of a test cell.

    nbgrader scores a test cell by its first result or error, and gives full points where there is
    neither. So the points go out first, as the cell's result, past any display settings of the
    student's. If they are short of full, an error follows, for Validate and nbval.

    Parameters
    ----------
    question_id : str
        The question's id, as its check cell has it.

    Returns
    -------
    bool
        True, where the answer earns every point.

    Examples
    --------
    >>> import __main__
    >>> import ratestd_helpers as rs
    >>> __main__.stand_bill = 9  # as the answer cell does
    >>> rs.award("stand_bill")
    True
    >>> del __main__.stand_bill
    """
    paper, question = find_question(question_id)
    marked = paper.mark(question, namespace())
    if shell():
        hook = shell().displayhook
        hook.start_displayhook()
        hook.write_output_prompt()
        hook.write_format_data({"text/plain": f"{marked.points:g}"}, report(marked))
        hook.finish_displayhook()
    elif state.detached is not None:
        state.reported.append({"output_type": "execute_result", "metadata": report(marked)})
    if marked.share < 1:
        raise RatestdError(
            f"{paper.label(question)}: {marked.points:g} of {question.points:g} points."
        )
    return True
