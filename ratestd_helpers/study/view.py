"""Answering the lesson view. Each request says all that it needs, so any kernel can serve it."""

import base64
import json
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from .. import keys
from ..errors import RatestdError
from ..formats.notebooks import Json
from ..keys import practice_problems
from ..marking import Paper, Question, Written
from ..marking.plain import TypedNumber
from ..materials import CORE, UNITS, VERSION
from ..notebook.calls import find_any
from ..notebook.kernel import namespace, shell, state
from ..notebook.lesson import description
from ..notebook.lesson.forms import form
from ..notebook.lesson.outputs import define
from ..notebook.lesson.verdicts import judged, readings
from ..notebook.scoring.typed_cells import read_cell
from . import cell, saved_work
from .overview import overview
from .workspace import Workspace

REPLY = "application/vnd.ratestd.reply+json"


def respond(text: str) -> None:
    """Carry out one request, and publish the reply."""
    request = json.loads(text)
    # A kernel starts in its notebook's folder.
    state.view = Path(Path(request["file"]).name).resolve()
    state.shown = []
    try:
        _set_up(request["unit"], keys.version_named(request["version"]), request.get("toRun"))
        _take_answers(request["cells"])
        reply: Json = {"result": _ACTIONS[request["action"]](request)}
    except RatestdError as problem:
        reply = {"problem": str(problem)}
    finally:
        state.view = state.shown = None
    shell().display_pub.publish({REPLY: json.dumps(reply)})


def _set_up(unit: str, version: str, to_run: bool | None) -> None:
    """Give the learner's cells the names that the installed unit defines.

    The core's asides in Python would load SciPy, so they wait until some code is to be run.
    """
    names = namespace()
    is_whole = bool(to_run) or unit not in CORE
    if state.set_up_for in ((unit, version, is_whole), (unit, version, True)) and "rs" in names:
        return
    names[VERSION] = version
    for each in description.installed_cells(unit):
        role = description.role(each)
        if role != "check" and (is_whole or role != "python"):
            define(each["source"], names)
    state.set_up_for = unit, version, is_whole


def _take_answers(sources: list[str]) -> None:
    """Define the names that the forms' cells give. Those cells are read, and never run."""
    for source in sources:
        given = read_cell(source, {}).names
        namespace().update(given)
        state.failed -= set(given)


@lru_cache(maxsize=8)
def _problem(skill: str, seed: str) -> practice_problems.Problem:
    return practice_problems.problem(skill, seed)


def _asked(request: Json) -> tuple[Paper, Question | Written]:
    """The question that a request is about, with its paper."""
    if drawn := request.get("practice"):
        problem = _problem(drawn["skill"], drawn["seed"])
        return problem.paper, problem.question
    return find_any(request["question"])


def _judge(request: Json) -> Json:
    """The verdict on an answer, or only how it was read."""
    paper, question = _asked(request)
    assert isinstance(question, Question)
    # A cell that failed leaves an old value behind, which a grader's fresh run would not find.
    names = {name: value for name, value in namespace().items() if name not in state.failed}
    marked = paper.mark(question, names)
    if request["action"] == "read":
        return readings(marked)
    return judged(marked, paper.withholds(question), in_python=request.get("inPython", False))


def _help(request: Json) -> Json:
    """A question's hints and solution."""
    paper, found = _asked(request)
    if paper.withholds(found):
        raise RatestdError("A test has no hints or solutions. Give your best answer, and go on.")
    if isinstance(found, Written):
        return {"hints": list(found.guide), "solution": found.model, "each": found.each}
    return {"hints": list(found.hints), "solution": found.solution}


def _practice(request: Json) -> Json:
    """A practice problem's table, wording and form."""
    problem = _problem(request["practice"]["skill"], request["practice"]["seed"])
    asked = form(
        problem.paper, replace(problem.question, number="for practice"), problem.stub, False
    )
    table = [{"html": problem.table.html}] if problem.table else []
    return {"outputs": table, "wording": problem.wording.partition("\n(a) ")[0], "form": asked}


def _draw(request: Json) -> Json:
    """What the unit's own tables and figures show on the learner's version."""
    cells = description.installed_cells(request["unit"])
    roles = ["shown"] if request["unit"] in CORE else ["shown", "python"]
    drawn = [each["source"].strip() for each in cells if description.role(each) in roles]
    return description.shown_by(cells, keys.version_named(request["version"]), Path.cwd(), drawn)


def _score(request: Json) -> Json:
    cell.score(request["finished"])
    return {"cards": [each.html for each in state.shown or () if hasattr(each, "html")]}


def _overview(request: Json) -> Json:
    assert state.view
    return {"units": overview(state.view, request["unit"])}


def _workspace() -> Workspace:
    """The workspace of the notebook that asks."""
    if not state.view or not (found := Workspace.around(state.view)):
        raise RatestdError("This notebook is not in a folder that `ratestd learn` made.")
    return found


def _pack(request: Json) -> Json:
    return {"zip": base64.b64encode(saved_work.pack(_workspace())).decode()}


def _unpack(request: Json) -> Json:
    return {"said": saved_work.unpack(base64.b64decode(request["zip"]), _workspace())}


def _warm_up(request: Json) -> Json:
    """Do now what the first check would have to wait for."""
    if request["unit"] in UNITS:
        paper = keys.paper(request["unit"], request["version"])
        for question in paper.questions[:3]:
            paper.mark(question, dict.fromkeys(question.answers, TypedNumber("17 × 3")))
    return {}


_ACTIONS: dict[str, Callable[[Json], Json]] = {
    "start": _warm_up,
    "read": _judge,
    "check": _judge,
    "help": _help,
    "practice": _practice,
    "draw": _draw,
    "score": _score,
    "overview": _overview,
    "pack": _pack,
    "unpack": _unpack,
}
