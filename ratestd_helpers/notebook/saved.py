"""A notebook as it is saved, and whether the running kernel has gone beyond that."""

import json
import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from .kernel import NAME_GIVEN, namespace, shell


def read(path: Path) -> dict[str, Any]:
    """The notebook, with each cell's source as one text. One that is damaged has no cells."""
    try:
        book: dict[str, Any] = json.loads(path.read_bytes())
        for cell in book["cells"]:
            cell["source"] = "".join(cell["source"])
        return book | {"metadata": dict(book.get("metadata") or {})}
    except (OSError, ValueError, TypeError, KeyError, RecursionError):
        return {"cells": [], "metadata": {}}


def _marks(cell: Mapping[str, Any]) -> Mapping[str, Any]:
    metadata = cell.get("metadata")
    marks = metadata.get("nbgrader") if isinstance(metadata, dict) else None
    return marks if isinstance(marks, dict) else {}


def grade_id(cell: Mapping[str, Any]) -> str:
    return str(_marks(cell).get("grade_id", ""))


def is_answer(cell: Mapping[str, Any]) -> bool:
    return bool(_marks(cell).get("solution"))


def own_file(unit: str) -> Path | None:
    """Jupyter and VS Code say which notebook a kernel is for, but not that it has been renamed."""
    told = [namespace().get("__vsc_ipynb_file__"), os.environ.get("JPY_SESSION_NAME")]
    names = [Path(name).name for name in told if isinstance(name, str)]
    here = [path for path in Path.cwd().glob("*.ipynb") if path.is_file()]
    paths = [path for path in here if path.name in names]
    paths = paths or [
        p for p in here if any(f'begin("{unit}")' in c["source"] for c in read(p)["cells"])
    ]
    return max(paths, key=lambda path: path.stat().st_mtime_ns, default=None)


def unsaved(path: Path, answers: Collection[str]) -> list[str]:
    """The answers whose cell, as it was last run, is not in the file."""
    in_file = {cell["source"].strip() for cell in read(path)["cells"]}
    last_run = {}
    for source in shell().history_manager.input_hist_raw if shell() else []:
        for name in NAME_GIVEN.findall(source):
            last_run[name] = source.strip()
    # A name that the file no longer has was taken out, and saved.
    kept = set(NAME_GIVEN.findall("\n".join(in_file))) & set(last_run)
    return [name for name in answers if name in kept and last_run[name] not in in_file]
