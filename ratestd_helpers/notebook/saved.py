"""The running notebook's own file, and whether it has unsaved answers."""

import os
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ..formats import notebooks
from ..marking import Paper
from ..materials import UNITS
from .kernel import NAME_GIVEN, namespace, shell, state
from .scoring.paper import Contents, reworded


def own_file(unit: str) -> Path | None:
    """The file of the notebook that this kernel is running.

    Jupyter and VS Code say which notebook a kernel is for, but not that it has been renamed.
    """
    if state.view:
        return state.view
    told = [namespace().get("__vsc_ipynb_file__"), os.environ.get("JPY_SESSION_NAME")]
    names = [Path(name).name for name in told if isinstance(name, str)]
    here = [path for path in Path.cwd().glob("*.ipynb") if path.is_file()]
    paths = [path for path in here if path.name in names]
    paths = paths or [
        p
        for p in here
        if any(f'begin("{unit}")' in c["source"] for c in notebooks.read(p)["cells"])
    ]
    return max(paths, key=lambda path: path.stat().st_mtime_ns, default=None)


def as_shown(paper: Paper, path: Path | None) -> Paper:
    """One of the course's papers, under the numbers and in the words that the file has."""
    if not path or not path.is_file() or paper.unit not in UNITS:
        return paper
    contents = _contents(path.resolve(), path.stat().st_mtime_ns)
    old = [paper.number(each) for each in paper.questions]
    new = [contents.numbers.get(q.id) or n for q, n in zip(paper.questions, old, strict=True)]
    if new != old:
        questions = [replace(q, number=n) for q, n in zip(paper.questions, new, strict=True)]
        paper = replace(paper, questions=questions)
    return reworded(paper, contents.words)


@lru_cache(maxsize=4)
def _contents(path: Path, saved_at: int) -> Contents:
    return Contents.of(notebooks.read(path)["cells"])


def unsaved(path: Path, answers: Collection[str]) -> list[str]:
    """The answers whose cell, as it was last run, is not in the file."""
    in_file = {cell["source"].strip() for cell in notebooks.read(path)["cells"]}
    last_run = {}
    for source in shell().history_manager.input_hist_raw if shell() else []:
        for name in NAME_GIVEN.findall(source):
            last_run[name] = source.strip()
    # A name that the file no longer has was taken out, and saved.
    kept = set(NAME_GIVEN.findall("\n".join(in_file))) & set(last_run)
    return [name for name in answers if name in kept and last_run[name] not in in_file]
