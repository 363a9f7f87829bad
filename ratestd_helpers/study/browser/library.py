"""The site's whole Python: for code, practice problems and personal numbers.

With each request, the page puts the learner's notebook and files into the working folder.
"""

import json
import logging
import sys
from pathlib import Path

from ...authoring.versions import Retake
from ...errors import RatestdError
from ...formats import notebooks
from ...formats.notebooks import Json
from ...materials import HANDED_OUT, copy_if_missing
from ...notebook.lesson import description
from ...notebook.rules import rules_of
from ...notebook.scoring.guide import adds_anything
from ...notebook.scoring.repair.candidates import files_in
from .. import attempts, replies, saved_scores, view
from ..own_master import master_of
from ..workspace import blank
from . import cells, scores
from .packages import NotFetched, Packages

_packages: list[Packages] = []


def start(text: str) -> None:
    """Watch the imports. `text` says which package holds each module, and which are left out."""
    told = json.loads(text)
    _packages.append(Packages(told["holding"], told["leftOut"]))
    sys.meta_path.append(_packages[0])
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it tells of its font cache each time


def respond(text: str) -> str:
    """Carry out one request. The reply may instead name packages to fetch before asking again."""
    request = json.loads(text)
    (packages,) = _packages
    packages.wanted.clear()
    for path in files_in(HANDED_OUT / request["unit"]):
        copy_if_missing(path, Path(path.relative_to(HANDED_OUT / request["unit"])))
    try:
        reply = view.carry_out(_ACTIONS[request["action"]], request)
    except NotFetched:
        reply = {}
    return json.dumps({"needs": packages.wanted} if packages.wanted else reply)


def _published_cells(unit: str) -> list[Json]:
    """The code of the course and of the site's instructor, which alone may run unasked."""
    return description.given_cells(notebooks.read(blank(unit))["cells"])


def _version(request: Json) -> Json:
    """The notebook's paper on its version, and what its tables and figures show there."""
    unit = request["unit"]
    published = _published_cells(unit)
    known = {cell["source"].strip() for cell in published}
    given = [cell["source"].strip() for cell in notebooks.read(view.notebook())["cells"]]
    may_run = all(source in known for source in given if adds_anything(source))
    paper = master_of(view.notebook(), unit, may_run).guide.paper(request["version"])
    others = set(given) - known  # an earlier edition has figures of its own
    earlier = [c for c in description.installed_cells(unit) if c["source"].strip() in others]
    drawn = view.draw([*published, *earlier], request) if request["draws"] else {}
    return {"paper": paper.to_json(), "drawn": drawn}


def _practice(request: Json) -> Json:
    drawn = view.problem(request["practice"]["skill"], request["practice"]["seed"])
    return view.ACTIONS["practice"](request) | {"paper": drawn.paper.to_json()}


def _retake(request: Json) -> Json:
    """A retake's notebook. In a learning platform it is named, or follows from the student."""
    if "named" in request:
        retake = Retake.named(request["named"])
    elif "student" in request:
        retake = Retake.of_student(request["student"], request["number"])
    else:
        made = scores.attempts_in(request)
        retake = attempts.next_retake(made, request["number"]) if made else None
    if not retake:
        raise RatestdError("A retake follows a test that you have finished.")
    return attempts.notebook_of(retake, request["unit"], bool(rules_of(view.notebook())))


def _points(request: Json) -> Json:
    return replies.points_in(saved_scores.afresh(view.notebook(), request["unit"]))


def _score(request: Json) -> Json:
    return scores.score(saved_scores.afresh(view.notebook(), request["unit"]), request)


_ACTIONS: dict[str, view.Action] = view.ACTIONS | {
    "version": _version,
    "practice": _practice,
    "retake": _retake,
    "score": _score,
    "points": _points,
    "run": lambda request: {"outputs": cells.run(request["code"])},
}
