"""Carrying a learner's answers into a unit that the course has changed."""

import re
from itertools import count
from pathlib import Path
from typing import Any

import nbformat

from ..grading.master import Slot
from ..grading.repair import cells as handed
from ..grading.repair.matching import match
from ..materials import notebook_in
from ..stored import write_whole
from .workspace import BEFORE_UPDATE, Workspace, blank, fingerprint, released


def carry_over(workspace: Workspace, unit: str) -> tuple[int, Path]:
    """Return how many cells were carried, and where the old file is kept."""
    path, book = notebook_in(workspace.folder, unit), nbformat.read(blank(unit), as_version=4)
    old = handed.read(path.read_bytes()).cells
    slots = [Slot(cell, n, cell.id, cell.source, cell.source) for n, cell in enumerate(book.cells)]
    slot_of, given = match(old, slots).slot_of, workspace.as_given(unit)
    added: dict[int, list[Any]] = {}  # by the slot that they follow
    carried, latest = 0, 0
    for position, cell in enumerate(old):
        slot = slots[slot_of[position]] if position in slot_of else None
        latest = slot.number if slot else latest
        if not cell.source.strip() or fingerprint(cell.source) in given or cell.was_test:
            continue
        if slot and slot.is_answer and slot.cell.source == slot.released:
            slot.cell.source = _with_new_gaps(cell.source, slot)
            slot.cell.update({"attachments": cell.attachments} if cell.attachments else {})
        elif slot and not slot.is_answer and (slot.is_locked or slot.kind != "code"):
            continue  # the course's own text, which the new one replaces
        else:
            make = (
                nbformat.v4.new_code_cell if cell.kind == "code" else nbformat.v4.new_markdown_cell
            )
            added.setdefault(latest, []).append(make(cell.source))
        carried += 1
    book.cells = [cell for slot in slots for cell in [slot.cell, *added.get(slot.number, [])]]
    names = (path.with_stem(f"{unit}-{BEFORE_UPDATE}-{n}") for n in count(1))
    kept = next(name for name in names if not name.exists())
    write_whole(kept, path.read_bytes())
    write_whole(path, (nbformat.writes(book) + "\n").encode("utf-8", "replace"))
    workspace.note({unit: released(unit)})
    return carried, kept


def _with_new_gaps(answer: str, slot: Slot) -> str:
    """A changed question may ask for a name that the old answer lacks."""
    own = handed.names_bound(answer)
    gaps = re.finditer(r"^(\w+) = \.\.\..*", slot.released, re.MULTILINE)
    return "\n".join([answer, *(gap[0] for gap in gaps if gap[1] not in own)])
