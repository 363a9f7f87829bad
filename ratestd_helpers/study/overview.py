"""The side panel's list of units, read from the saved notebooks without running any of them."""

from functools import lru_cache
from pathlib import Path

from ..formats import notebooks
from ..formats.notebooks import Json
from ..materials import TESTS, UNITS, VERSION, handed_out, notebook_in
from ..notebook.scoring.digests import digest
from ..notebook.scoring.results import Result
from . import attempts, saved_scores, summary
from .own_master import master_of
from .progress import Standing
from .workspace import Workspace


def overview(notebook: Path, unit: str) -> list[Json]:
    """A row for each unit that lies beside this notebook's folder."""
    workspace = Workspace(notebook.parent.parent)
    rows = []
    for each in dict.fromkeys([*UNITS, *handed_out()]):
        if each == unit:
            path = notebook
        elif notebook.parent.name == unit and workspace.notebooks(each):
            path = _to_go_on_with(each, workspace)
        else:
            continue
        link = path.relative_to(workspace.folder).as_posix()
        rows.append({"unit": each, "path": link} | _standing(path, each, workspace))
    return rows


def _to_go_on_with(unit: str, workspace: Workspace) -> Path:
    """A test's open retake, or else the notebook that was worked on last."""
    found = workspace.notebooks(unit)
    path = [notebook_in(workspace.folder, unit), *workspace.begun(unit)][-1]
    if path not in found:
        path = found[-1]
    retake = attempts.open_retake(path.parent, unit) if unit in TESTS else None
    return retake or path


def _standing(path: Path, unit: str, workspace: Workspace) -> Json:
    if unit in TESTS and (made := attempts.attempts(path.parent, unit)):
        standing = Standing(unit, attempts=made)
        most = Result(master_of(path, unit, may_run=False).guide.paper()).most
        share = min(max(each.score for each in made) / (most or 1), 1)
        return {"state": summary.state(standing), "share": share, "done": standing.is_done}
    answers = [
        cell["source"]
        for cell in notebooks.read(path)["cells"]
        if cell["cell_type"] == "code" and notebooks.is_answer(cell)
        if notebooks.grade_id(cell) != VERSION
    ]
    if all(_is_blank(source) for source in answers):
        return {"state": "not begun", "share": 0, "done": False}
    if unit in TESTS:
        return _counted(answers)
    result = _as_typed(path, unit, digest({unit: path}))
    result = result or saved_scores.remembered({path: unit}, workspace).get(path)
    if not result or result.paper.is_test or not result.most:
        return _counted(answers)
    state = f"{summary.points(result.score, result.most)} points"
    is_done = Standing(unit, result).is_done
    return {"state": state, "share": result.score / result.most, "done": is_done}


@lru_cache(maxsize=32)
def _as_typed(path: Path, unit: str, content: str) -> Result | None:
    """The digest of the `content` is there so that an edited notebook is read again."""
    return saved_scores.as_typed(path, unit)


def _is_blank(source: str) -> bool:
    """Whether every gap still has its dots. Code with no gap at all is the learner's own."""
    code = [line.partition("#")[0].rstrip() for line in source.splitlines()]
    given = [line for line in code if " = " in line] or [line for line in code if line]
    return all(line.endswith("= ...") for line in given)


def _counted(answers: list[str]) -> Json:
    """How many are answered. An unfinished test has no points, and nor has code until it is run."""
    tried = sum(not _is_blank(source) for source in answers)
    return {
        "state": f"{tried} of {len(answers)} answered",
        "share": tried / len(answers),
        "done": False,
    }
