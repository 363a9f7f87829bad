"""Answering the lesson view with the whole library. Each request says all that it needs."""

import base64
import json
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from .. import keys
from ..authoring import additions
from ..errors import RatestdError
from ..formats import notebooks
from ..formats.notebooks import Json
from ..keys import practice_problems
from ..marking import Paper
from ..marking.plain import TypedNumber
from ..materials import CORE, UNITS, VERSION
from ..notebook import saved
from ..notebook.kernel import namespace, shell, state
from ..notebook.lesson import description
from ..notebook.lesson.forms import form
from ..notebook.lesson.labels import Labels
from ..notebook.lesson.outputs import define
from ..notebook.rules import rules_of
from ..notebook.scoring.own_test_cells import has_keys, holds_only_data
from ..notebook.scoring.paper import find_question
from ..notebook.scoring.typed_cells import read_cell
from . import attempts, progress, replies, review, saved_scores, saved_work
from .overview import overview
from .own_master import master_of
from .score_card import in_a_lesson, score_card
from .standing import Standing, as_row
from .workspace import Workspace

REPLY = "application/vnd.ratestd.reply+json"

Action = Callable[[Json], Json]


def respond(text: str) -> None:
    """Carry out one request in a kernel, and publish the reply."""
    request = json.loads(text)
    shell().display_pub.publish({REPLY: json.dumps(carry_out(ACTIONS[request["action"]], request))})


def carry_out(action: Action, request: Json) -> Json:
    """The action's result, or else the problem that the learner is to be told of."""
    # A kernel starts in its notebook's folder.
    state.view = Path(Path(request["file"]).name).resolve()
    state.shown = []
    state.stopped = request.get("stopped", ())
    try:
        return {"result": action(request | {"version": keys.version_named(request["version"])})}
    except RatestdError as problem:
        return {"problem": str(problem)}
    finally:
        state.view = state.shown = None
        state.stopped = ()


def notebook() -> Path:
    """The file of the notebook that asks."""
    assert state.view
    return state.view


def _set_up(request: Json) -> Json:
    """Give the learner's cells the names that the installed unit defines, and the typed answers."""
    names = namespace()
    unit = request["unit"]
    if state.set_up_for != (unit, request["version"]) or "rs" not in names:
        names[VERSION] = request["version"]
        for each in description.installed_cells(unit):
            if description.role(each) != "check":
                define(each["source"], names)
        state.set_up_for = unit, request["version"]
    for source in request["cells"]:
        given = read_cell(source, {}).names
        names.update(given)
        state.failed -= set(given)
    return {}


@lru_cache(maxsize=8)
def problem(skill: str, seed: str) -> practice_problems.Problem:
    return practice_problems.problem(skill, seed)


def _paper(request: Json) -> Paper:
    """The paper that has the question. An added one's guide is not run just to read an answer."""
    if drawn := request.get("practice"):
        return problem(drawn["skill"], drawn["seed"]).paper
    if request.get("isAdded"):
        master = master_of(notebook(), request["unit"], may_run=request["action"] != "read")
        return master.guide.paper(request["version"])
    unit = request["unit"] if request["unit"] in UNITS else None
    paper, _ = find_question(request["question"], unit, request["version"], additions.Additions())
    return saved.as_shown(paper, notebook())


def _to_a_form(request: Json) -> Json:
    if not request.get("run"):
        return replies.to_a_form(_paper(request), request)
    result = saved_scores.afresh(notebook(), request["unit"], until=request["question"])
    return replies.verdict_in(result, request)


def _blanks(request: Json) -> Json:
    if not request.get("run"):
        return replies.NEEDS_A_RUN
    return replies.blanks_in(saved_scores.afresh(notebook(), request["unit"]))


def _practice(request: Json) -> Json:
    """A practice problem's table, wording and form."""
    drawn = problem(request["practice"]["skill"], request["practice"]["seed"])
    asked = form(drawn.paper, replace(drawn.question, number="for practice"), drawn.stub, False)
    table = [{"html": drawn.table.html}] if drawn.table else []
    return {"outputs": table, "wording": drawn.wording.partition("\n(a) ")[0], "form": asked}


def draw(cells: list[Json], request: Json) -> Json:
    """What the tables and figures of these cells show on the learner's version."""
    roles = ["shown"] if request["unit"] in CORE else ["shown", "python"]
    drawn = [each["source"].strip() for each in cells if description.role(each) in roles]
    return description.shown_by(cells, request["version"], Path.cwd(), drawn)


def _draw(request: Json) -> Json:
    """The installed unit's figures, or the tables of a test that `ratestd new-unit` made."""
    cells = description.installed_cells(request["unit"])
    if request["unit"] not in UNITS:
        given = description.given_cells(notebooks.read(notebook())["cells"])
        cells = [cell for cell in given if holds_only_data(cell["source"])]
    return draw(cells, request)


def _score(request: Json) -> Json:
    """Score the saved notebook. A test that is finished becomes an attempt."""
    file = notebook()
    unit = request["unit"]
    is_attempt = file.parent.name == attempts.FOLDER
    typed = saved_scores.as_typed(file, unit) if is_attempt else None
    if not typed and not request.get("run"):
        return replies.NEEDS_A_RUN
    workspace = Workspace.around(file)
    rules = rules_of(file)
    if has_keys(unit, file) and not (rules.self_marking if rules else workspace):
        raise RatestdError("Your instructor marks this test. Hand it in.")
    if is_attempt:
        result = replace(typed or saved_scores.afresh(file, unit), is_finished=True)
        standings = [Standing(unit, result)]
    else:
        standings = progress.around(file, unit, workspace if unit in UNITS else None)
    own = next(each for each in standings if each.unit == unit)
    labels = Labels.of(own.result.paper, request["stubs"]) if own.result else Labels([])
    rows = [as_row(each) for each in standings] if len(standings) > 1 else []
    card = score_card(own, in_a_lesson(practice_problems.for_skill, labels), rows)
    return {"card": card.html}


def _workspace() -> Workspace:
    """The workspace of the notebook that asks."""
    if not (found := Workspace.around(notebook())):
        raise RatestdError("This notebook is not in a folder that `ratestd learn` made.")
    return found


def _retake(request: Json) -> Json:
    """The name of the retake to sit next. Its notebook is written if need be."""
    folder = _workspace().folder / request["unit"]
    path = attempts.offer_retake(folder, request["unit"], bool(rules_of(notebook())))
    return {"name": path and path.name}


def _review(request: Json) -> Json:
    """Add to the learner's log of tries. A notebook outside a learner's own folder has none."""
    workspace = Workspace.around(notebook())
    return {"tries": review.add(workspace.folder, request["tries"]) if workspace else None}


def _warm_up(request: Json) -> Json:
    """Do now what the first check would have to wait for."""
    if request["unit"] in UNITS:
        paper = keys.paper(request["unit"], request["version"])
        for question in paper.questions[:3]:
            paper.mark(question, dict.fromkeys(question.answers, TypedNumber("17 × 3")))
    return {}


ACTIONS: dict[str, Action] = {
    "start": _warm_up,
    "set up": _set_up,
    "read": _to_a_form,
    "check": _to_a_form,
    "help": _to_a_form,
    "blanks": _blanks,
    "score": _score,
    "retake": _retake,
    "practice": _practice,
    "review": _review,
    "draw": _draw,
    "overview": lambda request: {"units": overview(notebook(), request["unit"])},
    "unpack": lambda request: {
        "said": saved_work.unpack(base64.b64decode(request["zip"]), _workspace())
    },
    "pack": lambda _: {"zip": base64.b64encode(saved_work.pack(_workspace())).decode()},
}
