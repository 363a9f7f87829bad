"""What a lesson's forms ask of a paper, in either host. It needs only the standard library.

A request holds the text of the learner's own cells. They are read here, and never run. Where an
answer depends on code, the reply is NEEDS_A_RUN. The host then scores the saved notebook, and the
reply comes from that result. So a check of code cannot disagree with the score.
"""

from collections.abc import Iterable, Sequence

from ..errors import RatestdError
from ..formats.notebooks import Json
from ..marking import MarkedQuestion, Paper, Question, Written
from ..marking.hidden import Unjudged
from ..notebook.lesson.verdicts import judged, readings
from ..notebook.scoring.results import Result
from ..notebook.scoring.typed_cells import read_cell

NEEDS_A_RUN: Json = {"needsARun": True}
_FROM_THE_TOP = "Run from the top, as it is for your score, your code stops here:"


def typed_names(
    paper: Paper, cells: Sequence[str], questions: Iterable[Question]
) -> dict[str, object] | None:
    """The names that the cells give, or None if these questions need any of them to be run."""
    names: dict[str, object] = {}
    unknown: set[str] = set()
    for source in cells:
        read = read_cell(source, names)
        names = {name: value for name, value in names.items() if name not in read.unknown}
        if read.is_whole:
            names |= read.names
            unknown -= read.names.keys()
        else:  # its code may stop before it comes to a plain line
            unknown |= read.unknown | read.names.keys()
    for name in paper.needed(name for question in questions for name in question.answers):
        if name in unknown or (name in names and isinstance(paper.kinds[name], Unjudged)):
            return None
    return names


def typed_result(paper: Paper, cells: Sequence[str]) -> Result | None:
    """The whole paper's result, or None if any points depend on code."""
    names = typed_names(paper, cells, (each for each in paper.questions if each.points))
    return None if names is None else Result.of_names(paper, names)


def to_a_form(paper: Paper, request: Json) -> Json:
    """The reply to "read", "check" or "help"."""
    found = paper.find(request["question"])
    if found and request["action"] == "help":
        return _help(paper, found)
    if not isinstance(found, Question):
        return NEEDS_A_RUN if request["action"] == "check" else {}
    names = typed_names(paper, request["cells"], [found])
    if request["action"] == "read":
        return readings(paper.mark(found, names)) if names is not None else {}
    if names is None:
        return NEEDS_A_RUN
    return judged(paper.mark(found, names), paper.withholds(found), request["inPython"])


def verdict_in(result: Result, request: Json) -> Json:
    """The reply to "check", from a notebook that was scored as far as that question."""
    asked = [pair for pair in result.marked.items() if pair[1].question.id == request["question"]]
    if not asked:
        why = " ".join([*result.notes, *result.flags])
        raise RatestdError(f"This answer could not be judged. {why}".strip())
    position, marked = asked[0]
    reply = judged(marked, result.paper.withholds(marked.question), request["inPython"])
    return reply | {"remarks": _remarks(result, position, marked)}


def _remarks(result: Result, check: int, marked: MarkedQuestion) -> list[str]:
    """Why an answer has no value, though its cell may have run well on names from earlier tries."""
    if not marked.unread:
        return []
    above = [run for position, run in result.runs.items() if position < check][-1:]
    errors = [output for run in above for output in run.outputs if "ename" in output]
    return [f"{_FROM_THE_TOP} `{each['ename']}: {each['evalue']}`" for each in errors]


def _help(paper: Paper, found: Question | Written) -> Json:
    """A question's hints and solution."""
    if paper.withholds(found):
        raise RatestdError("A test has no hints or solutions. Give your best answer, and go on.")
    if isinstance(found, Written):
        return {"hints": list(found.guide), "solution": found.model, "each": found.each}
    return {"hints": list(found.hints), "solution": found.solution}


def points_in(result: Result) -> Json:
    """The reply to "points": what a learning platform's score is made from."""
    if not result.is_marked:
        raise RatestdError(" ".join(result.notes))
    return {
        "score": result.score,
        "most": result.most,
        "passMark": result.paper.pass_mark or 0,
        "isBlank": all(each.is_blank for each in result.answers),
    }


def blanks_in(result: Result) -> Json:
    """The reply to "blanks": which questions of a test have no answer that can be read."""
    if not result.is_marked:
        raise RatestdError(" ".join(result.notes))
    paper = result.paper
    read = {each.question.id for each in result.marked.values() if not each.unread}
    unread = [paper.number(question) for question in paper.questions if question.id not in read]
    return {"unread": unread, "asked": len(paper.questions)}
