"""The hidden half of a check: reporting a question's marks to nbgrader."""

from ..errors import RatestdError
from ..materials import MARKS_KEY
from .calls import find_question
from .kernel import namespace, shell

MARKS_FORMAT = 1


def award(question_id: str) -> bool:
    """Report a question's points as the cell's result, and raise if they are short of full.

    nbgrader scores a test cell by its first result or error, and gives full marks where there is
    neither. So the points go out first, past any display settings of the student's, and the
    error after them is for Validate and nbval.
    """
    paper, question = find_question(question_id)
    marks = paper.mark(question, namespace())
    if shell():
        hook = shell().displayhook
        hook.start_displayhook()
        hook.write_output_prompt()
        record = {"format": MARKS_FORMAT, "question": question.id, "share": marks.share}
        hook.write_format_data({"text/plain": f"{marks.points:g}"}, {MARKS_KEY: record})
        hook.finish_displayhook()
    if marks.share < 1:
        raise RatestdError(
            f"{paper.label(question)}: {marks.points:g} of {question.points:g} points."
        )
    return True
