"""A released notebook as the site holds it: its data, its compiled paper, and its page's cells."""

import hashlib
import json
import re
from base64 import b64decode
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from markupsafe import Markup

from ...formats import notebooks
from ...formats.notebooks import Json, mapping
from ...materials import EXTENSION, UNITS, VERSION
from ...notebook.lesson import description
from ...notebook.rules import rules_in
from ...notebook.scoring import class_edits
from ...notebook.scoring.guide import MarkingGuide
from ...notebook.scoring.rewording import Words
from . import text
from .publication import Files

_OPTION = re.compile(r"(?m)^[-*] \*\*\([a-z]\)\*\* ")
_NOTHING: Json = {
    "format": description.FORMAT,
    "cells": {},
    "questions": {},
    "written": [],
    "given": [],
    "isTest": False,
}


@dataclass
class PageCell:
    """What a page shows of one cell, before its script has drawn the lesson."""

    id: str
    text: Markup | None = None
    lists_options: bool = False  # which the form under it shows too
    code: str = ""
    outputs: list[Json] | None = None
    question: tuple[str, Json] | None = None
    writing: str = ""


@dataclass(frozen=True)
class Lesson:
    """One notebook of a unit. `page` is its page's path in the site, without the ending."""

    unit: str
    file: Path
    page: str

    @property
    def path(self) -> str:
        """Its path in a learner's folder."""
        return f"{self.unit}/{self.file.name}"

    @cached_property
    def notebook(self) -> Json:
        book = notebooks.read(self.file)
        kept = ("cell_type", "source", "metadata", "attachments")
        cells = [
            {"id": cell.get("id") or f"cell-{place}"} | {k: cell[k] for k in kept if k in cell}
            for place, cell in enumerate(book["cells"])
        ]
        return {"cells": cells, "metadata": book["metadata"]}

    @cached_property
    def _described(self) -> tuple[Json, Files]:
        """The installed unit's description, with each picture taken out into a file."""
        installed = EXTENSION / "units" / f"{self.unit}.json"
        whole = json.loads(installed.read_bytes()) if self.unit in UNITS else dict(_NOTHING)
        pictures = {}
        outputs = [each for cell in whole["cells"].values() for each in cell.get("outputs", ())]
        for output in outputs:
            if picture := output.get("picture"):
                drawing = b64decode(picture.pop("svg"))
                picture["file"] = f"figure-{hashlib.sha256(drawing).hexdigest()[:12]}.svg"
                pictures[f"{self.unit}/{picture['file']}"] = drawing
        own = {description.checksum(cell["source"]) for cell in self.notebook["cells"]}
        return whole | {"given": sorted({*whole["given"], *own})}, pictures

    @property
    def data(self) -> Json:
        """What the lesson's script draws it from."""
        return {"path": self.path, "notebook": self.notebook, "description": self._described[0]}

    def files(self) -> Files:
        """What lies beside its page."""
        guide = MarkingGuide(self.notebook["cells"], self.file.parent)
        rules = rules_in(self.notebook["metadata"], self.file)
        if guide.paper().is_test and rules and not rules.self_marking:
            # Nothing on the site shows an instructor's explanations, and this file can be read.
            words = {name: Words(each.options) for name, each in guide.contents.words.items()}
            contents = replace(guide.contents, words=words)
            guide = MarkingGuide(self.notebook["cells"], self.file.parent, contents=contents)
        paper = guide.paper()
        return self._described[1] | {
            f"{self.page}.json": json.dumps(self.data).encode(),
            f"{self.page}.paper.json": paper.to_json().encode(),
        }

    def pictures(self) -> list[tuple[str, bytes]]:
        """Each figure's alt text and SVG, in the unit's order."""
        files = self._described[1]
        entries = [self._given.get(cell["source"].strip(), {}) for cell in self.notebook["cells"]]
        outputs = [each for entry in entries for each in entry.get("outputs", ())]
        return [
            (each["alt"], files.get(f"{self.unit}/{each.get('file')}") or b64decode(each["svg"]))
            for each in (output["picture"] for output in outputs if "picture" in output)
        ]

    @cached_property
    def _added(self) -> Json:
        """The description of the instructor's own cells."""
        return _NOTHING | mapping(self.notebook["metadata"].get(class_edits.LESSON))

    @cached_property
    def _given(self) -> Json:
        """The description of each given cell, by its text."""
        return dict(self._added["cells"] | self._described[0]["cells"])

    def cells(self, address_of: text.AddressOf) -> list[PageCell]:
        """The cells as a reader with no script sees them."""
        questions = self._described[0]["questions"] | self._added["questions"]
        in_forms = {each["cell"] for each in questions.values() if not each["inPython"]}
        shown: list[PageCell] = []
        last_text = None
        for cell in self.notebook["cells"]:
            source = cell["source"].strip()
            name = notebooks.grade_id(cell)
            made = PageCell(cell["id"])
            entry = self._given.get(source, {"role": "python"})
            if "without-view" in description.tags(cell):
                continue
            if cell["cell_type"] == "markdown" and notebooks.is_answer(cell):
                made.writing = name
            elif cell["cell_type"] == "markdown":
                made.text = text.as_html(source, address_of, cell.get("attachments"))
                last_text = made, len(_OPTION.findall(source))
            elif question := questions.get(entry.get("question")):
                made.question = entry["question"], question
                if last_text and last_text[1]:
                    counts = [len(answer["options"]) for answer in question["answers"]]
                    last_text[0].lists_options = last_text[1] in counts
            elif name not in in_forms and name != VERSION:
                made.code = source if entry["role"] == "python" else ""
                made.outputs = entry.get("outputs")
            shown.append(made)
        return shown
