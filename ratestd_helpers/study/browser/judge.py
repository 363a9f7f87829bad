"""The site's small Python. It judges typed answers on compiled papers, and runs nobody's code."""

import json

from ...errors import RatestdError
from ...formats.notebooks import Json
from ...marking import Paper
from .. import replies

_papers: dict[str, Paper] = {}  # by the names that the page gave them


def respond(text: str) -> str:
    """Carry out one request, and return the reply."""
    request = json.loads(text)
    try:
        return json.dumps({"result": _result(request)})
    except RatestdError as problem:
        return json.dumps({"problem": str(problem)})


def _result(request: Json) -> Json:
    action = request["action"]
    if action == "load":
        _papers[request["paper"]] = Paper.from_json(request["text"])
        return {}
    paper = _papers[request["paper"]]
    if action in ("read", "check", "help"):
        return replies.to_a_form(paper, request)

    from . import scores  # only now, so that the first verdict does not wait for it

    if action == "row":
        return scores.row(paper, request)
    result = replies.typed_result(paper, request["cells"])
    if not result:
        return replies.NEEDS_A_RUN
    if action == "points":
        return replies.points_in(result)
    return replies.blanks_in(result) if action == "blanks" else scores.score(result, request)
