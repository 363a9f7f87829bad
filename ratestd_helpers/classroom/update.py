"""Bringing a course folder up to the installed release, with the instructor's edits kept."""

from dataclasses import dataclass, field
from itertools import count, groupby
from pathlib import Path
from typing import Any

from .. import stored
from ..errors import RatestdError, listed
from ..formats import notebooks
from ..formats.notebooks import Json
from ..grading.course import Course
from ..materials import ROOT, copy_if_missing, notebook_in
from . import given, release
from .given import Prints, cell_id, of_cell

REPLACED = "replaced"  # the folder that keeps each file as it was before an update


@dataclass
class Merged:
    """A master's cells after an update, with counts of what happened to them."""

    cells: list[Json] = field(default_factory=list)
    renewed: int = 0
    added: int = 0
    removed: int = 0
    yours: int = 0  # cells that the instructor edited or added
    both: list[str] = field(default_factory=list)  # cells that the release has changed too


def update(course: Course) -> list[str]:
    """Update each unit and page, and say what was changed and what was not."""
    course.require()
    old = given.to(course.root)
    new = given.of_release()
    said: list[str] = []
    for unit, prints in new["units"].items():
        path = course.path("source", unit) / f"{unit}.ipynb"
        if old["units"].get(unit) == prints or (unit in old["units"] and not path.exists()):
            continue
        if any(sitting.has_work(unit) for sitting in course.sittings(unit)):
            said.append(
                f"{unit} stays as it is, since work is in. Update after `ratestd new-term`."
            )
            continue
        before = path.read_bytes() if path.exists() else None
        try:
            said += _unit(course, path, unit, old["units"].get(unit, {}))
        except RatestdError as problem:
            if before:
                stored.write_whole(path, before, flush=True)
            said.append(f"{unit} stays as it is. {problem}")
            continue
        old["units"][unit] = prints
        given.note(course.root, old)
    said += _pages(course.root, old["pages"], new["pages"])
    given.note(course.root, old | {"pages": new["pages"]})
    if not said:
        return ["This course folder is up to date."]
    return [*said, "Post what has changed again, or build the site again."]


def _unit(course: Course, path: Path, unit: str, base: Prints) -> list[str]:
    """Merge the release into one master, release it, and say what changed."""
    ours = notebook_in(ROOT / "source", unit)
    if copy_if_missing(ours, path):
        release.release(course, unit)
        return [f"{unit} is new, and has been released."]
    if fault := notebooks.fault(path):
        raise RatestdError(f"{path} {fault}. Mend it, or put it back from a backup.")
    book = notebooks.read(path)
    merged = merge(book["cells"], notebooks.read(ours)["cells"], base)
    kept = _keep(course.root, path)
    notebooks.write(path, book | {"cells": merged.cells, "nbformat": 4, "nbformat_minor": 5})
    release.release(course, unit)
    counts = f"{merged.renewed} cells renewed, {merged.added} added and {merged.removed} removed"
    said = [f"{unit}: {counts}. {merged.yours} of yours are kept. It was {kept}."]
    if merged.both:
        said.append(f"  The release changed these too, and yours stand: {listed(merged.both)}.")
    return said


def merge(yours: list[Json], new: list[Json], base: Prints) -> Merged:
    """Join the instructor's cells with a new release's.

    `base` is what the folder was given. Where both changed a cell, the instructor's stays.
    """
    merged = Merged()
    yours = _in_the_new_order(yours, new, base)
    fresh = {cell_id(cell): cell for cell in new}
    own_ids = {*map(cell_id, yours)}
    # A cell that the release adds goes before the next one of its cells that the instructor has.
    before: dict[str | None, list[Json]] = {}
    follower = None
    for cell in reversed(new):
        if (name := cell_id(cell)) in own_ids:
            follower = name
        elif name not in base:
            before.setdefault(follower, []).insert(0, cell)
            merged.added += 1
    for is_dropped, run in groupby(yours, lambda c: cell_id(c) in base and cell_id(c) not in fresh):
        cells = list(run)
        # A question's cells stay or go together.
        if is_dropped and all(of_cell(cell) == base[cell_id(cell)] for cell in cells):
            merged.removed += len(cells)
            continue
        for cell in cells:
            name = cell_id(cell)
            merged.cells += [
                *before.pop(name, []),
                _one(cell, fresh.get(name), base.get(name), merged),
            ]
    merged.cells += before.get(None, [])
    return merged


def _in_the_new_order(yours: list[Json], new: list[Json], base: Prints) -> list[Json]:
    """The instructor's cells as the release orders them, unless they have moved some themselves.

    A cell that the release lacks stays after the one that it followed.
    """
    own_ids = [*map(cell_id, yours)]
    if [name for name in own_ids if name in base] != [name for name in base if name in own_ids]:
        return yours
    places = {cell_id(cell): place for place, cell in enumerate(new)}
    place = -1
    placed = []
    for cell in yours:
        place = places.get(cell_id(cell), place)
        placed.append((place, cell))
    return [cell for _, cell in sorted(placed, key=lambda each: each[0])]


def _one(cell: Json, new: Json | None, base: list[Any] | None, merged: Merged) -> Json:
    """The cell to keep in place of one of the instructor's. It is counted in `merged`."""
    own = of_cell(cell)
    if not new:
        if own != base:
            merged.yours += 1
            if base is not None:
                merged.both.append(_label(cell))
        return cell
    base = base or of_cell(new)
    if own != base:
        merged.yours += 1
    own_text, own_points = own
    base_text, base_points = base
    new_text, _ = of_cell(new)
    if own_text != base_text:
        if new_text not in (base_text, own_text):
            merged.both.append(_label(cell))
        return cell
    if new_text != base_text:
        merged.renewed += 1
    metadata = cell["metadata"] | new["metadata"]
    if own_points != base_points:
        metadata["nbgrader"] = cell["metadata"].get("nbgrader", {})
    return new | {"metadata": metadata}


def _label(cell: Json) -> str:
    return notebooks.grade_id(cell) or f"“{' '.join(cell['source'].split())[:40]}”"


def _pages(root: Path, old: dict[str, str], new: dict[str, str]) -> list[str]:
    """Renew the pages that the instructor has not edited, and name those that they have."""
    texts = given.pages()
    given.add_pictures(root)
    renewed = []
    edited = []
    for name in (name for name in new if new[name] != old.get(name)):
        place = given.place_of(name, root)
        own = given.of_text(place.read_text("utf-8-sig", "replace")) if place.exists() else None
        if own in (None, old.get(name)):
            stored.write_whole(place, texts[name].encode())
            renewed.append(name)
        elif own != new[name]:
            edited.append(name)
    said = []
    if renewed:
        said.append(f"Pages renewed: {listed(renewed, most=8)}.")
    if edited:
        said.append(f"You have edited {listed(edited)}, and yours stand. The new are in {ROOT}.")
    return said


def _keep(root: Path, path: Path) -> str:
    """Copy a master into replaced/, and return words that say where."""
    names = (Path(REPLACED, f"{path.stem}-{number}{path.suffix}") for number in count(1))
    name = next(each for each in names if not (root / each).exists())
    stored.write_whole(root / name, path.read_bytes(), flush=True)
    return f"copied to {name.as_posix()}"
