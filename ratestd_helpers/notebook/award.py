"""The hidden half of a check: reporting a question's points to nbgrader."""

import json

from ..errors import RatestdError
from ..marking import MarkedQuestion, plain
from ..materials import POINTS_FORMAT, POINTS_KEY
from .calls import find_question, version_in_use
from .kernel import namespace, shell

ANSWERS = "application/x-ratestd-answers"


def report(marked: MarkedQuestion) -> dict[str, object]:
    """The metadata of a test cell's result."""
    return {
        POINTS_KEY: {"format": POINTS_FORMAT, "question": marked.question.id, "share": marked.share}
    }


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
    """Report a question's points as the cell's result, and raise if they are short of full.

    nbgrader scores a test cell by its first result or error, and gives full marks where there is
    neither. So the points go out first, past any display settings of the student's, and the
    error after them is for Validate and nbval.
    """
    paper, question = find_question(question_id)
    marked = paper.mark(question, namespace())
    if shell():
        hook = shell().displayhook
        hook.start_displayhook()
        hook.write_output_prompt()
        hook.write_format_data({"text/plain": f"{marked.points:g}"}, report(marked))
        hook.finish_displayhook()
    if marked.share < 1:
        raise RatestdError(
            f"{paper.label(question)}: {marked.points:g} of {question.points:g} points."
        )
    return True
