"""How long a unit and each of its parts take, counted from what a learner reads and does."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...errors import RatestdError
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Number, Paper, Question
from ...materials import CORE
from ...notebook.lesson.description import tags
from .totals import Sentences

# In seconds, for a beginner who reads in a second language.
WORD = 0.6
NUMBER_IN_A_TABLE = 1
LINE_ON_A_CALCULATOR = 25
CHOICE = 20
FIGURE = 40
RETRY = 60 / 3  # a minute, on a third of a lesson's questions
WRITING = 300

LONGEST_PART = 15  # minutes
PART = "part"  # the tag of the cell whose heading begins a part
_NOT_COUNTED = {"aside", "without-view"}
_STATED = re.compile(r"\n\n\*Part \d+ of \d+, about \d+ minutes\.\*")
_TAKES = re.compile(r"takes about \d+ minutes(, in \w+ parts)?")


@dataclass(frozen=True)
class Part:
    """A stretch of a unit, from the cell that begins it."""

    cell: Json
    seconds: float

    @property
    def heading(self) -> str:
        return str(self.cell["source"].partition("\n")[0].lstrip("# "))

    @property
    def minutes(self) -> int:
        return math.ceil(self.seconds / 60 - 0.5)


def shown_in(description: Path) -> dict[str, list[Json]]:
    """What each given cell shows, by its text, as the last build described it."""
    try:
        cells = json.loads(description.read_bytes())["cells"]
    except (FileNotFoundError, ValueError):
        return {}
    return {source: entry.get("outputs", []) for source, entry in cells.items()}


def parts(cells: Sequence[Json], paper: Paper, shown: Mapping[str, list[Json]]) -> list[Part]:
    """The unit's parts. What comes before the first is counted with it."""
    starts = [at for at, cell in enumerate(cells) if PART in tags(cell)] or [0]
    spans = zip(starts, [0, *starts[1:]], [*starts[1:], len(cells)], strict=True)
    return [
        Part(cells[start], sum(seconds_for(cell, paper, shown) for cell in cells[first:end]))
        for start, first, end in spans
    ]


def seconds_for(cell: Json, paper: Paper, shown: Mapping[str, list[Json]]) -> float:
    if _NOT_COUNTED & set(tags(cell)):
        return 0
    if cell["cell_type"] == "markdown":
        if notebooks.is_answer(cell):
            return WRITING
        # What the build states is left out, so that stating it changes nothing.
        return WORD * len(_TAKES.sub("", _STATED.sub("", cell["source"])).split())
    if isinstance(question := paper.find(notebooks.grade_id(cell)), Question):
        return _answering(question) + (0 if paper.is_test else RETRY)
    return sum(map(_looking_at, shown.get(cell["source"].strip(), [])))


def _answering(question: Question) -> float:
    """A number takes each line of its working that an earlier box has not, and at least one."""
    seconds = 0
    worked: set[str] = set()
    for kind in question.answers.values():
        kind = getattr(kind, "first", kind)  # where the key depends on a choice
        if isinstance(kind, Number):
            seconds += LINE_ON_A_CALCULATOR * max(1, len(set(kind.sums) - worked))
            worked.update(kind.sums)
        else:
            seconds += CHOICE
    return seconds


def _looking_at(output: Json) -> float:
    if "picture" in output or "explorer" in output:
        return FIGURE
    text = re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", output.get("html") or output["text"])
    numbers = re.findall(r"\d[\d,.]*", text)
    return NUMBER_IN_A_TABLE * len(numbers) + WORD * len(re.findall(r"[^\W\d]+", text))


def restate(cells: Sequence[Json], paper: Paper, shown: Mapping[str, list[Json]]) -> None:
    """Write the minutes under each part's heading, and their total into the title."""
    found = parts(cells, paper, shown)
    for cell in cells:
        cell["source"] = _STATED.sub("", cell["source"])
    for number, part in enumerate(found if len(found) > 1 else [], 1):
        heading, newline, rest = part.cell["source"].partition("\n")
        if not heading.startswith("## "):
            raise RatestdError(f'A cell with the tag "{PART}" must begin with a "## " heading.')
        stated = f"*Part {number} of {len(found)}, about {part.minutes} minutes.*"
        part.cell["source"] = f"{heading}\n\n{stated}{newline}{rest}"
    takes = f"takes about {sum(part.minutes for part in found)} minutes"
    in_parts = f", in {len(found)} parts" if len(found) > 1 else ""
    cells[0]["source"] = _TAKES.sub(takes + in_parts, cells[0]["source"])


def stated_in(title: str) -> int:
    """The minutes that a unit's title cell states."""
    found = re.search(r"takes about (\d+) minutes", title)
    return int(found[1]) if found else 0


def about_the_course(minutes: Mapping[str, int]) -> Sentences:
    """What the README and the pages in course/ may say of the core's length."""
    core = [str(sum(minutes[unit] for unit in CORE))]
    return {"The core takes about {} minutes": core}


def in_the_syllabus(text: str, minutes: Mapping[str, int]) -> str:
    """The text, with each unit's minutes in the last column of its row."""
    for unit, taken in minutes.items():
        text = re.sub(rf"(?m)^(\| {unit[:2]}\. .*\| )\d+ \|$", rf"\g<1>{taken} |", text)
    return text
