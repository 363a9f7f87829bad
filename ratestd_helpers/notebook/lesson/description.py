"""What the lesson view is told of a notebook. It knows each cell by its text."""

import contextlib
import re
import zlib
from collections.abc import Collection, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from ... import keys
from ...authoring import additions
from ...formats import notebooks
from ...formats.notebooks import Json
from ...materials import UNITS, VERSION, editions
from ..kernel import detached, state
from ..scoring.guide import MarkingGuide, adds_anything, only_scores, unit_begun
from ..scoring.paper import question_named
from .forms import form
from .outputs import Failures, define, only_draws, outputs_of

FORMAT = 1
_SOLUTION = re.compile(r"""rs\.solution\(["'](\w+)["']\)""")


def tags(cell: Json) -> list[str]:
    """A cell's Jupyter tags."""
    return list(cell["metadata"].get("tags", []))


def checksum(source: str) -> int:
    """What the lesson view knows a given cell's text by, to tell it from a learner's own."""
    return zlib.crc32(source.strip(" \t\r\n").encode("utf-8", "replace"))


def role(cell: Json) -> str:
    """What the lesson view does with a given cell: check, solution, score, shown, and so on."""
    source = cell["source"].strip()
    if question_named(cell, "check"):
        return "check"
    if _SOLUTION.fullmatch(source):
        return "solution"
    if only_scores(source):
        return "score"
    if "python" in tags(cell):
        return "python"
    if only_draws(source) or "output-only" in tags(cell):
        return "shown"
    return "hidden" if unit_begun(source) or adds_anything(source) else "python"


def given_cells(cells: Sequence[Json]) -> list[Json]:
    """The code cells that are not for an answer."""
    return [cell for cell in cells if cell["cell_type"] == "code" and not notebooks.is_answer(cell)]


@cache
def installed_cells(unit: str, with_answers: bool = False) -> list[Json]:
    """The course's own code in a unit, which alone may run without the learner's asking."""
    books = map(notebooks.read, editions(unit)) if unit in UNITS else ()
    found: dict[str, Json] = {}
    for cell in (cell for book in books for cell in book["cells"] if cell["cell_type"] == "code"):
        if with_answers or not notebooks.is_answer(cell):
            found.setdefault(cell["source"].strip(), cell)
    return list(found.values())


def shown_by(
    cells: Sequence[Json],
    version: str,
    folder: Path,
    drawn: Collection[str],
    failures: Failures | None = None,
) -> dict[str, list[Json] | None]:
    """What the cells with a text in `drawn` show on this version. The others only define names."""
    names: dict[str, Any] = {"__name__": "__main__", VERSION: version}
    found = {}
    with contextlib.chdir(folder), additions.collecting(), detached(names):
        state.shown = []
        for cell in cells if drawn else ():
            source = cell["source"].strip()
            if source in drawn:
                found[source] = outputs_of(source, names, failures)
            elif role(cell) != "check":
                define(source, names, failures)
    return found


def describe(
    cells: Sequence[Json],
    folder: Path,
    guide: MarkingGuide,
    known: Collection[str] | None = None,
    failures: Failures | None = None,
    drawn_before: Json | None = None,
) -> Json:
    """Describe a notebook as students get it, but for the cells whose text is `known` already.

    Of an instructor's cells, only those that draw are run. A cell that raises is left for the
    learner to run, and is added to `failures`. `drawn_before` is another description's cells, whose
    tables and figures are taken as they are.
    """
    given = given_cells(cells)
    new = [cell for cell in given if cell["source"].strip() not in (known or ())]
    roles = ("shown", "python") if known is None else ("shown",)
    drawn = {cell["source"].strip() for cell in new if role(cell) in roles}
    before = {text: each for text, each in (drawn_before or {}).items() if each["role"] == "shown"}
    shown = {text: each["outputs"] for text, each in before.items()}
    shown |= shown_by(given, keys.PUBLISHED, folder, drawn - before.keys(), failures)
    described: Json = {"format": FORMAT, "cells": {}, "questions": {}, "written": []}
    answer = None  # the last answer cell, which the next check's form stands for
    sheet = ""  # the last cell that showed a table
    last_question = ""
    for cell in (each for each in cells if each["cell_type"] == "code"):
        source = cell["source"].strip()
        if notebooks.is_answer(cell):
            answer = cell
            continue
        entry: Json = {"role": role(cell)}
        if shown.get(source) is not None:
            entry["outputs"] = shown[source]
            sheet = source
        elif entry["role"] == "shown":
            entry["role"] = "python"
        if "after-trying" in tags(cell):
            entry["after"] = last_question
        if named := _SOLUTION.fullmatch(source):
            entry["written"] = named[1]
        if name := question_named(cell, "check"):
            entry["question"] = last_question = name
            if (question := guide.question(name)) and answer and cell in new:
                asked = form(guide.paper(), question, answer["source"], "python" in tags(answer))
                asked["cell"] = notebooks.grade_id(answer)
                asked["sheet"] = sheet if _fills(asked, shown.get(sheet) or []) else ""
                described["questions"][name] = asked
            answer = None
            sheet = ""
        if cell in new:
            described["cells"][source] = entry
    paper = guide.paper()
    described["given"] = sorted({checksum(cell["source"]) for cell in cells})
    described["isTest"] = paper.is_test
    if guide.additions().test:
        described["hasKeys"] = True
    described["written"] = [each.id for each in paper.written if not paper.withholds(each)]
    return described


def _fills(asked: Json, outputs: Sequence[Json]) -> bool:
    """Whether the table above a question has just one gap for each of its boxes."""
    gaps = sum(str(each.get("html", "")).count("<td data-gap=") for each in outputs)
    boxes = [each["field"] == "sum" for each in asked["answers"]]
    return gaps == len(boxes) and all(boxes) and not asked["inPython"]
