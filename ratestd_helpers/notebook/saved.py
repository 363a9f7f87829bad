"""A notebook as it is saved, and whether the running kernel has gone beyond that."""

import json
import os
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from .kernel import namespace, shell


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
    """Jupyter and VS Code say which notebook a kernel is for. Failing that, go by the unit."""
    told = [namespace().get("__vsc_ipynb_file__"), os.environ.get("JPY_SESSION_NAME")]
    names = [Path(name).name for name in told if isinstance(name, str)]
    paths = [Path.cwd() / name for name in [*names, f"{unit}.ipynb"]]
    return next((path for path in paths if path.suffix == ".ipynb" and path.is_file()), None)


def unsaved(path: Path, answers: Collection[str]) -> list[str]:
    """The answers whose cell, as it was last run, is not in the file."""
    in_file = {cell["source"].strip() for cell in read(path)["cells"]}
    last_run = {}
    for source in shell().history_manager.input_hist_raw if shell() else []:
        for name in re.findall(r"^(?:def +)?(\w+) *[=(]", source, re.MULTILINE):
            last_run[name] = source.strip()
    return [name for name in answers if name in last_run and last_run[name] not in in_file]
