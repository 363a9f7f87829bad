"""A unit as plain blocks of text, exhibits and questions, and which exhibits a question needs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...formats.notebooks import Json
from ...marking import Branching, Number, Paper, Question, Written
from .exhibits import Exhibit, Figure

SECTION = re.compile(r"(?m)^## +(.*)")
_NUMBER = re.compile(r"\d[\d,]*(?:\.\d+)?")


@dataclass(frozen=True)
class Text:
    """Markdown, with the pictures that its cell has attached."""

    markdown: str
    attachments: Json = field(default_factory=dict)
    is_credit: bool = False  # it says where the unit's numbers are from


@dataclass(frozen=True)
class Box:
    """Where one answer goes. `field` is "sum", "choice", "choices", "truth" or "pick".

    `heading` stands over a group of boxes. A choice's options are lettered from (a).
    """

    name: str
    field: str
    label: str
    unit: str
    heading: str
    options: Sequence[str]


@dataclass(frozen=True)
class Asked:
    """A question with points. Its wording is Markdown, without the heading and the options.

    `rests_on` holds the tables, figures and printouts that it may need, in the unit's order.
    """

    question: Question
    label: str  # such as "Question 3a"
    wording: str
    boxes: Sequence[Box]
    rests_on: Sequence[Exhibit] = ()
    attachments: Json = field(default_factory=dict)

    @property
    def points(self) -> float:
        return self.question.points


@dataclass(frozen=True)
class Writing:
    """An answer that is marked by hand. An instructor's own may have no marking guide."""

    id: str
    label: str  # such as "Writing 1"
    wording: str
    points: float
    written: Written | None
    attachments: Json = field(default_factory=dict)


Block = Text | Exhibit | Asked | Writing


@dataclass(frozen=True)
class Contents:
    """A unit on one version. `remarks` tell the instructor what had to be left out.

    `held` has the blocks that give away the answer to the question before them.
    """

    unit: str
    title: str
    version: str
    paper: Paper
    blocks: Sequence[Block]
    remarks: Sequence[str] = ()
    held: Sequence[Block] = ()

    @property
    def questions(self) -> list[Asked]:
        return [block for block in self.blocks if isinstance(block, Asked)]

    @property
    def writing(self) -> list[Writing]:
        return [block for block in self.blocks if isinstance(block, Writing)]

    @property
    def points(self) -> float:
        return sum(block.points for block in self.blocks if isinstance(block, Asked | Writing))


def in_sections(blocks: Sequence[Block]) -> list[list[Block]]:
    sections: list[list[Block]] = [[]]
    for block in blocks:
        if isinstance(block, Text) and SECTION.match(block.markdown):
            sections.append([])
        sections[-1].append(block)
    return sections


def with_their_tables(blocks: Sequence[Block]) -> list[Block]:
    """Give each question what stands before it in its section, or before the first section.

    It also gets the latest table that has a number which its working needs. If that leaves it
    with nothing, it gets the last thing that was shown.
    """
    made: list[Block] = []
    opening = start = 0
    for number, section in enumerate(in_sections(blocks)):
        # A section that asks nothing runs on into the next.
        if number == 1 or any(isinstance(block, Asked) for block in made[start:]):
            start = len(made)
        opening = start if number == 1 else opening
        for block in section:
            if isinstance(block, Asked):
                shown = {n: each for n, each in enumerate(made) if isinstance(each, Exhibit)}
                places = {n for n in shown if n >= start or n < opening}
                needed = _numbers_needed(block.question) - _numbers_in(block.wording)
                for n in sorted(shown, key=lambda n: (n not in places, -n)):
                    each = shown[n]
                    held = set() if isinstance(each, Figure) else _numbers_in(each.text)
                    places |= {n} if needed & held else set()
                    needed -= held
                block = replace(block, rests_on=[shown[n] for n in sorted(places) or [*shown][-1:]])
            made.append(block)
    return made


def _numbers_needed(question: Question) -> set[float]:
    """The numbers that its working starts from, but for the bases, which any table may hold."""
    kinds = (k.first if isinstance(k, Branching) else k for k in question.answers.values())
    lines = [line for kind in kinds if isinstance(kind, Number) for line in kind.sums]
    sides = [line.rpartition("=") for line in lines]
    used, results = (_numbers_in(" ".join(side[n] for side in sides)) for n in (0, 2))
    return used - results - {0, 2, *(10.0**power for power in range(7))}


def _numbers_in(text: str) -> set[float]:
    return {float(each.replace(",", "")) for each in _NUMBER.findall(text)}
