"""The side panel's list of units, read from the saved notebooks without running any of them."""

from functools import lru_cache
from pathlib import Path

from ..formats import notebooks
from ..formats.notebooks import Json
from ..materials import UNITS, VERSION, handed_out, notebook_in
from ..notebook.scoring.digests import digest
from ..notebook.scoring.own_test_cells import has_keys
from ..notebook.scoring.results import Result
from . import attempts, saved_scores
from .own_master import master_of
from .standing import Standing, as_row, counted_row
from .workspace import Workspace


def overview(notebook: Path, unit: str) -> list[Json]:
    """A row for each unit that lies beside this notebook's folder."""
    if notebook.parent.name == attempts.FOLDER:
        notebook = notebook_in(notebook.parents[2], unit)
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
        rows.append(_row(path, each, workspace) | {"path": link})
    return rows


def _to_go_on_with(unit: str, workspace: Workspace) -> Path:
    """A test's open retake, or else the notebook that was worked on last."""
    found = workspace.notebooks(unit)
    path = [notebook_in(workspace.folder, unit), *workspace.begun(unit)][-1]
    if path not in found:
        path = found[-1]
    retake = attempts.open_retake(path.parent, unit) if has_keys(unit, path) else None
    return retake or path


def _row(path: Path, unit: str, workspace: Workspace) -> Json:
    if has_keys(unit, path) and (made := attempts.attempts(path.parent, unit)):
        most = Result(master_of(path, unit, may_run=False).guide.paper()).most
        return as_row(Standing(unit, attempts=made), most)
    answers = [
        cell["source"]
        for cell in notebooks.read(path)["cells"]
        if cell["cell_type"] == "code" and notebooks.is_answer(cell)
        if notebooks.grade_id(cell) != VERSION
    ]
    answered = sum(not _is_blank(source) for source in answers)
    if answered and not has_keys(unit, path):
        result = _as_typed(path, unit, digest({unit: path}))
        result = result or saved_scores.remembered({path: unit}, workspace).get(path)
        if result and result.most and not result.paper.is_test:
            return as_row(Standing(unit, result))
    return counted_row(unit, answered, len(answers))


@lru_cache(maxsize=32)
def _as_typed(path: Path, unit: str, content: str) -> Result | None:
    """The digest of the `content` is there so that an edited notebook is read again."""
    return saved_scores.as_typed(path, unit)


def _is_blank(source: str) -> bool:
    """Whether every gap still has its dots. Code with no gap at all is the learner's own."""
    code = [line.partition("#")[0].rstrip() for line in source.splitlines()]
    given = [line for line in code if " = " in line] or [line for line in code if line]
    return all(line.endswith("= ...") for line in given)
