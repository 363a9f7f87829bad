"""The hidden half of a check: reporting a question's marks to nbgrader."""

import json

from ..errors import RatestdError
from ..keys import PUBLISHED
from ..marking import MarkedQuestion, plain
from ..materials import MARKS_KEY
from .calls import find_question
from .kernel import namespace, shell

MARKS_FORMAT = 1
ANSWERS = "application/x-ratestd-answers"


def report(marked: MarkedQuestion) -> dict[str, object]:
    """The metadata of a test cell's result."""
    return {
        MARKS_KEY: {"format": MARKS_FORMAT, "question": marked.question.id, "share": marked.share}
    }


def hand_over(question_id: str) -> None:
    """Send a question's answers, as plain values, to `ratestd grade`."""
    paper, question = find_question(question_id)
    answers = paper.gather(list(question.answers), namespace())
    values = {name: plain.to_json(answer) for name, answer in answers.items()}
    shell().display_pub.publish({ANSWERS: json.dumps([paper.version or PUBLISHED, values])})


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
