"""Scoring the notebooks of a workspace, and finding where to go on."""

from dataclasses import replace
from pathlib import Path

from .. import clutter
from ..errors import RatestdError
from ..formats import notebooks
from ..materials import CONFIG, TESTS, UNITS, handed_out, notebook_in
from ..notebook.rules import rules_of
from ..notebook.scoring.own_test_cells import has_keys
from . import attempts, saved_scores
from .saved_scores import Sandbox
from .standing import Standing
from .workspace import Workspace, unit_of


def of_path(path: Path, sandbox: Sandbox = None) -> list[Standing]:
    """Score a notebook, a unit's folder or a whole workspace."""
    around = Workspace.around(path)
    if path.is_file():
        if not (unit := unit_of(path)):
            if path.suffix == ".ipynb" and (fault := notebooks.fault(path)):
                raise RatestdError(f"{path.name} {fault}. Save it again, or use a backup.")
            raise RatestdError(
                f"{path.name} is not a notebook of this course. Name one such as "
                f"{notebook_in(Path('my-work'), UNITS[2])}."
            )
        return _scored({unit: [path]}, around, sandbox=sandbox)
    whole = any((path / unit).is_dir() for unit in UNITS)
    if not whole and not (path.name in UNITS and path.is_dir()):
        raise RatestdError(
            f"{path} {'holds no units' if path.is_dir() else 'does not exist'}. Name a notebook, "
            "or the folder that `ratestd learn` made, which is my-work unless you chose another."
        )
    workspace = Workspace(path if whole else path.parent)
    chosen = {unit: workspace.begun(unit) for unit in (UNITS if whole else [path.name])}
    return _scored(chosen, None if _is_a_courses_own(path) else workspace, sandbox=sandbox)


def _is_a_courses_own(path: Path) -> bool:
    """Whether the path is among a course's own files, where no progress or attempt is written."""
    steps = ("source", "release", "submitted", "autograded")
    return any(f.name in steps and (f.parent / CONFIG).is_file() for f in [path, *path.parents])


def around(notebook: Path, unit: str, workspace: Workspace | None) -> list[Standing]:
    """Score a notebook and the lessons beside it. No other test is marked before it is finished."""
    if not workspace:
        return _scored({unit: [notebook]}, None, notebook)
    chosen = {each: workspace.begun(each) for each in UNITS}
    unfinished = []
    for test in TESTS:
        known = saved_scores.remembered(dict.fromkeys(chosen[test], test), workspace)
        if len(known) < len(chosen[test]):
            unfinished.append(test)
        chosen[test] = list(known)
    standings = _scored(chosen | {unit: [notebook]}, workspace, notebook)
    for standing in standings:
        standing.is_begun |= standing.unit in unfinished
    return standings


def _scored(
    chosen: dict[str, list[Path]],
    workspace: Workspace | None,
    finished: Path | None = None,
    sandbox: Sandbox = None,
) -> list[Standing]:
    """Score the chosen notebooks of each unit, record finished tests, and offer any retake."""
    own = [unit for unit, paths in chosen.items() if any(has_keys(unit, path) for path in paths)]
    tests = {*TESTS, *own}
    chosen = {unit: paths if unit in tests else paths[-1:] for unit, paths in chosen.items()}
    results = saved_scores.score(
        {p: unit for unit, paths in chosen.items() for p in paths}, workspace, sandbox
    )
    for path, result in results.items():
        if result.unit in tests and result.is_marked:
            known = [attempt.version for attempt in attempts.attempts(path.parent, result.unit)]
            at_the_end = path == finished or not result.answers[-1].is_blank
            results[path] = replace(result, is_finished=at_the_end or result.version in known)
    standings = []
    for unit, paths in chosen.items():
        standing = Standing(unit, results[paths[-1]] if paths else None, is_begun=bool(paths))
        if unit in tests:
            kept = [
                results[p]
                for p in paths
                if p.parent.name != attempts.FOLDER and not _is_a_courses_own(p)
            ]
            kept = [r for r in kept if r.is_finished and (workspace or rules_of(r.notebook))]
            for result in kept:
                attempts.record(result)
            folder = paths[-1].parent if paths else workspace and workspace.folder / unit
            standing.attempts = attempts.attempts(folder, unit) if folder else []
            if standing.result and folder and (damage := attempts.damage(folder, unit)):
                standing.result = replace(standing.result, notes=[*standing.result.notes, *damage])
            if kept:
                last = kept[-1].notebook
                standing.retake = attempts.offer_retake(last.parent, unit, bool(rules_of(last)))
        standings.append(standing)
    return standings


def where_to_go_on(workspace: Workspace) -> Path:
    """The notebook that was saved last, its retake, or the next unit if that one is done."""
    begun = {path: unit for unit in UNITS for path in workspace.begun(unit)}
    if not begun:
        first = clutter.entries(workspace.folder / handed_out()[0], "*.ipynb")
        return min(first, key=lambda path: len(path.name))
    last = max(begun, key=lambda path: path.stat().st_mtime_ns)
    unit = begun[last]
    result = saved_scores.remembered({last: unit}, workspace).get(last)
    standing = Standing(unit, result, attempts.attempts(last.parent, unit))
    if not standing.is_done:
        return attempts.open_retake(last.parent, unit) or last
    following = [each for each in UNITS[UNITS.index(unit) + 1 :] if each in handed_out()]
    if not following:
        return last
    started = workspace.begun(following[0])
    return started[-1] if started else notebook_in(workspace.folder, following[0])
