"""The running notebook's own file, and whether it has unsaved answers."""

import os
from collections.abc import Collection
from pathlib import Path

from ..formats import notebooks
from .kernel import NAME_GIVEN, namespace, shell, state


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
