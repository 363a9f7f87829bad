"""Carrying a learner's answers into a unit that the course has changed.

A test that an instructor posted is never updated, and nor is one that was begun on questions which
have since been replaced.
"""

import re
from pathlib import Path
from typing import Any

import nbformat

from ..materials import notebook_in
from ..notebook.scoring.master import MasterCell
from ..notebook.scoring.repair import cells
from ..notebook.scoring.repair.matching import match
from ..stored import write_whole
from .workspace import Workspace, blank, fingerprint, keep_a_copy, released


def carry_over(workspace: Workspace, unit: str) -> tuple[int, Path]:
    """Put a learner's cells into the unit's new edition.

    Return how many were carried, and where the old file is kept.
    """
    path = notebook_in(workspace.folder, unit)
    book = nbformat.read(blank(unit), as_version=4)
    old = cells.read(path.read_bytes()).cells
    originals = [
        MasterCell(cell, n, cell.id, cell.source, cell.source) for n, cell in enumerate(book.cells)
    ]
    original_of = match(old, originals).original_of
    given = workspace.as_given(unit)
    added: dict[int, list[Any]] = {}  # by the master's cell that they follow
    carried = 0
    latest = 0
    for position, cell in enumerate(old):
        original = originals[original_of[position]] if position in original_of else None
        if original:
            latest = original.number
        if not cell.source.strip() or fingerprint(cell.source) in given or cell.was_test:
            continue
        is_unfilled = original and original.source == original.released  # by an earlier copy
        if original and original.is_answer and is_unfilled:
            original.cell["source"] = _with_new_gaps(cell.source, original)
            if cell.attachments:
                original.cell["attachments"] = cell.attachments
        elif (
            original and not original.is_answer and (original.is_locked or original.kind != "code")
        ):
            continue  # the course's own text, which the new one replaces
        else:
            make = (
                nbformat.v4.new_code_cell if cell.kind == "code" else nbformat.v4.new_markdown_cell
            )
            added.setdefault(latest, []).append(make(cell.source))
        carried += 1
    book.cells = [
        cell for original in originals for cell in [original.cell, *added.get(original.number, [])]
    ]
    kept = keep_a_copy(path)
    write_whole(path, (nbformat.writes(book) + "\n").encode("utf-8", "replace"), flush=True)
    workspace.note({unit: released(unit)})
    return carried, kept


def _with_new_gaps(answer: str, original: MasterCell) -> str:
    """The answer, with a blank for each name that it lacks. A changed question may ask for more."""
    own = cells.names_bound(answer)
    gaps = re.finditer(r"^(\w+) = \.\.\..*", original.released, re.MULTILINE)
    return "\n".join([answer, *(gap[0] for gap in gaps if gap[1] not in own)])
