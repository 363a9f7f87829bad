"""The side panel's list of units, read from the saved notebooks without running any of them."""

from functools import lru_cache
from pathlib import Path

from .. import keys
from ..formats import notebooks
from ..formats.notebooks import Json
from ..judging.master import questions_in
from ..judging.typed_cells import read_cell
from ..materials import TESTS, UNITS, handed_out, notebook_in
from . import attempts, scoring, summary
from .progress import Standing
from .workspace import Workspace


def overview(notebook: Path, unit: str) -> list[Json]:
    """A row for each unit that lies beside this notebook's folder."""
    workspace = Workspace(notebook.parent.parent)
    rows = []
    for each in dict.fromkeys([*UNITS, *handed_out()]):
        if each == unit:
            path = notebook
        elif notebook.parent.name != unit or not (found := workspace.notebooks(each)):
            continue
        else:
            path = [notebook_in(workspace.folder, each), *workspace.begun(each)][-1]
            path = path if path in found else found[-1]
            path = (each in TESTS and attempts.open_retake(path.parent, each)) or path
        link = path.relative_to(workspace.folder).as_posix()
        rows.append({"unit": each, "path": link} | _standing(path, each, workspace))
    return rows


def _standing(path: Path, unit: str, workspace: Workspace) -> Json:
    if unit in TESTS and (made := attempts.attempts(path.parent, unit)):
        standing = Standing(unit, attempts=made)
        share = max(each.score for each in made) / sum(q.points for q in keys.paper(unit).questions)
        return {"state": summary.state(standing), "share": share, "done": standing.is_done}
    cells = notebooks.read(path)["cells"]
    answers = tuple(
        c["source"] for c in cells if c["cell_type"] == "code" and notebooks.is_answer(c)
    )
    if unit in TESTS:
        answers = answers[1:]  # the version
    if all(_is_blank(source) for source in answers):
        return {"state": "not begun", "share": 0, "done": False}
    if unit not in UNITS:  # an instructor's own, whose keys are code in the notebook
        return _counted(answers)
    read = _as_typed(unit, answers, frozenset(questions_in({"cells": cells})))
    if read or unit in TESTS:
        return read or _counted(answers)
    if result := scoring.remembered({path: unit}, workspace).get(path):
        if result.is_marked:
            return _with_points(result.score, result.most)
        return {"state": summary.state(Standing(unit, result)), "share": 0, "done": False}
    return _counted(answers)


def _with_points(got: float, most: float) -> Json:
    state = f"{summary.points(got, most)} points"
    return {"state": state, "share": got / most, "done": round(got, 2) >= most}


def _is_blank(source: str) -> bool:
    given = [line for line in source.splitlines() if " = " in line.partition("#")[0]]
    return all(line.partition("#")[0].rstrip().endswith("= ...") for line in given)


def _counted(answers: tuple[str, ...]) -> Json:
    """A test is not marked before it is finished, and code has no points until it is run."""
    tried = sum(not _is_blank(source) for source in answers)
    return {
        "state": f"{tried} of {len(answers)} answered",
        "share": tried / len(answers),
        "done": False,
    }


@lru_cache(maxsize=32)
def _as_typed(unit: str, answers: tuple[str, ...], asked: frozenset[str]) -> Json | None:
    """A lesson's points, unless an answer that carries some is code."""
    if unit in TESTS:
        return None
    paper = keys.paper(unit).as_released(asked)
    counted = [each for each in paper.questions if each.points]
    names: dict[str, object] = {}
    for source in answers:
        if (read := read_cell(source, names)).is_whole:
            names |= read.names
        elif not _is_blank(source) and any(n in source for q in counted for n in q.answers):
            return None
    got = sum(paper.mark(each, names).points for each in counted)
    return _with_points(got, sum(each.points for each in counted))
