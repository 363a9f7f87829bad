"""The tables and charts that each question rests on, with one student's own numbers.

Grading has drawn them into the graded notebook already, so nothing is run or drawn again.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ...authoring import skills
from ...grading.outline import Item
from ...marking import Question
from ...notebook.lesson.description import role, tags
from ...notebook.scoring.master import Master
from .. import pictures
from ..exams.blocks import Asked, Block, Text, with_their_tables
from ..exams.exhibits import Printout, Table, from_html

MOST_READ = 100_000  # characters of a table's HTML
_WITHOUT_WORKING = Question("", skills.INPUTS, 0, {})  # stands for writing, and for a plain test
_NOTHING = Printout("")
_table_in = lru_cache(maxsize=64)(from_html)


@dataclass(frozen=True)
class Chart:
    """A picture as a data address, with what it shows in words."""

    address: str
    text: str


Shown = Table | Chart | Printout


class Tables:
    """Finds what the questions of one master rest on."""

    def __init__(self, master: Master, items: Sequence[Item]) -> None:
        self._master = master
        self._items = {item.marked.number: item for item in items if item.notebook == master.name}
        has_marked_asides = any(cell.points and "aside" in tags(cell.cell) for cell in master.cells)
        self._showing = {
            cell.number: cell.released.strip()
            for cell in master.cells
            if cell.kind == "code" and not cell.is_answer and not cell.is_test
            if has_marked_asides or "aside" not in tags(cell.cell)
            if role(cell.cell) == "shown"
        }
        self._places = lru_cache(maxsize=4)(self._find_places)

    def of(
        self, cells: Sequence[Mapping[str, Any]], safe: Callable[[str], str]
    ) -> dict[tuple[str, str], list[Shown]]:
        """Each question's tables in a graded notebook. `safe` changes text that may not be told."""
        outputs = {cell["source"].strip(): cell.get("outputs", []) for cell in cells}
        shown = [
            (number, each)
            for number, source in self._showing.items()
            for each in _shown(outputs.get(source, []), safe)
        ]
        # The master's working has the published numbers, which say nothing of personal tables.
        is_personal = self._master.guide.has_versions
        texts = tuple(
            (number, "" if is_personal or isinstance(each, Chart) else each.text)
            for number, each in shown
        )
        return {key: [shown[n][1] for n in places] for key, places in self._places(texts).items()}

    def _find_places(self, texts: Sequence[tuple[int, str]]) -> dict[tuple[str, str], list[int]]:
        """Which of the outputs each question rests on, by the rule that a printed paper follows."""
        outputs = [(number, Printout(text)) for number, text in texts]
        places = {id(output): place for place, (_, output) in enumerate(outputs)}
        blocks: list[Block] = []
        may_begin = True
        for cell in self._master.cells:
            blocks += [output for number, output in outputs if number == cell.number]
            is_heading = cell.kind == "markdown" and cell.released.startswith("## ")
            if is_heading and may_begin and "aside" not in tags(cell.cell):
                blocks.append(Text(cell.released))
                may_begin = False  # a section that asks nothing sets the scene for the next
            if item := self._items.get(cell.number):
                if item.marked.is_by_hand:
                    # Writing looks back over the unit, so the last table is seldom the one meant.
                    blocks.append(_NOTHING)
                blocks.append(Asked(item.question or _WITHOUT_WORKING, item.title, item.prompt, []))
                may_begin = True
        asked = (block for block in with_their_tables(blocks) if isinstance(block, Asked))
        return {
            item.key: [places[id(each)] for each in block.rests_on if each is not _NOTHING]
            for item, block in zip(self._items.values(), asked, strict=True)
        }


def _shown(outputs: Sequence[Any], safe: Callable[[str], str]) -> Iterator[Shown]:
    """A cell's outputs as plain data, since a student's code may have had a hand in them."""
    for output in outputs[:20]:
        forms = output.get("data", {}).items()
        data = {kind: "".join(value) for kind, value in forms if not kind.endswith("json")}
        html = data.get("text/html", "")[:MOST_READ]
        if isinstance(table := "<table" in html and _table_in(html), Table):
            words = " ".join(f"{table.title} {table.text}"[:3000].split())
            yield table if safe(words) == words else Printout(safe(words))
        elif picture := pictures.in_bundle(data):
            alt = re.sub(r"^<.*>$", "A chart", data.get("text/plain", "A chart"))
            yield Chart(picture, safe(alt))
        elif output.get("name") == "stdout":
            yield Printout(safe("".join(output["text"])))
