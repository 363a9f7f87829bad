"""A unit as Moodle XML: a category for each question of the quiz, which holds its versions."""

import math
import re
import xml.etree.ElementTree as ET
from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from ... import keys
from ...authoring.versions import Retake
from ...errors import RatestdError, listed
from ...marking import Branching
from ...notebook.scoring.stated import in_points
from ..publishing.publication import Publication
from . import cloze
from .blocks import SECTION, Asked, Block, Contents, Text, Writing
from .cloze import Cloze, plain
from .contents import Exam

MOCK = "mock"  # the seed of a quiz that anyone may see

_NOT_IN_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


@dataclass(frozen=True)
class Quiz:
    """The file, its categories with their points in order, and what the instructor should know."""

    xml: bytes
    versions: list[str]
    categories: dict[str, float]
    remarks: list[str]


@dataclass(frozen=True)
class _Part:
    """What becomes one Moodle question: blocks with blanks, or else one piece of writing."""

    title: str
    blocks: Sequence[Block]
    writing: Writing | None = None

    @property
    def questions(self) -> list[Asked]:
        return [block for block in self.blocks if isinstance(block, Asked)]

    @property
    def points(self) -> float:
        return self.writing.points if self.writing else sum(q.points for q in self.questions)


def of_unit(publication: Publication, unit: str, versions: int, seed: str = MOCK) -> Quiz:
    """A unit's quiz. The same seed gives the same versions. A lesson has only one."""
    exam = Exam(publication, unit)
    names = _version_names(seed, versions) if exam.has_versions else [keys.PUBLISHED]
    contents = [exam.on(name) for name in names]
    remarks = [remark for each in contents for remark in _remarks(each)]
    parts = [_parts(each, exam.has_versions) for each in contents]
    if not parts[0]:
        raise RatestdError(
            " ".join([f"{unit} has no question that a quiz can hold.", *dict.fromkeys(remarks)])
            + " Collect it as a notebook."
        )
    if len({tuple((part.title, part.points) for part in each) for each in parts}) > 1:
        raise RatestdError(
            f"The versions of {unit} do not all have the same questions and points. "
            "Correct its marking guide, and release it again."
        )

    scale = _scale([part for each in parts for part in each])
    top = f"{_short(unit)}, set {_short(seed, 40)}" if exam.has_versions else _short(unit)
    root = ET.Element("quiz")
    categories = {}
    for number, alike in enumerate(zip(*parts, strict=True), start=1):
        first = alike[0]
        # Moodle's chooser finds a category by its own name, without that of the one above it.
        category = f"{top}: {number:02} {_short(first.title)} ({in_points(first.points)})"
        categories[category] = first.points
        path = f"$course$/top/{top}/{category}"
        _text(ET.SubElement(root, "question", type="category"), "category", path)
        name = f"{_short(unit)}, {number:02} {_short(first.title)}, version "
        if first.writing:
            # Moodle would draw it apart from the student's tables, so one serves all versions.
            is_shared = all(part.writing == first.writing for part in alike)
            own = names[0] if is_shared else keys.PUBLISHED
            _essay(
                root, name + own, first, first.writing, Cloze(contents[0].paper, scale), is_shared
            )
        else:
            for each, part in zip(contents, alike, strict=True):
                _cloze(root, name + each.version, part, Cloze(each.paper, scale, each.held), each)
    ET.indent(root)
    xml = ET.tostring(root, encoding="UTF-8", xml_declaration=True)
    return Quiz(xml + b"\n", names, categories, list(dict.fromkeys(remarks)))


def _version_names(seed: str, wanted: int) -> list[str]:
    names: dict[str, None] = {}
    numbers = count(1)
    while len(names) < wanted:
        # In a login, what follows an @ does not count.
        names[Retake.of_student(f"quiz-{next(numbers)}-{seed.encode().hex()}", 1).version] = None
    return list(names)


def _remarks(contents: Contents) -> Iterator[str]:
    yield from contents.remarks
    paper = contents.paper
    for asked in contents.questions:
        if not cloze.can_mark(paper, asked):
            yield f"Moodle cannot mark {asked.label}, which is left out with its points."
        elif any(isinstance(kind, Branching) for kind in asked.question.answers.values()):
            yield (
                f"Moodle cannot tie {asked.label} to the student's earlier choice, "
                "so it takes the answer for any choice."
            )
    for block in contents.blocks:
        words = block.markdown if isinstance(block, Text) else getattr(block, "wording", "")
        shown = re.findall(
            r'<img[^>]* src="(?!data:|https?:)([^"]*)',
            cloze.marked_up(words, getattr(block, "attachments", None)),
        )
        if shown:
            yield (
                f"The quiz cannot show {listed(shown)}. Paste the picture into its cell, "
                "and release the unit again."
            )


def _parts(contents: Contents, has_versions: bool) -> list[_Part]:
    """The quiz's questions, in order.

    Moodle draws each by itself. So where versions differ, all the blanks are in one question, and
    a student has one version throughout. Elsewhere, each section with questions makes one.
    """
    blocks = [
        block
        for block in contents.blocks
        if not isinstance(block, Asked) or cloze.can_mark(contents.paper, block)
    ]
    parts = []
    for title, group in [("Questions", blocks)] if has_versions else _sections(blocks):
        writing = [block for block in group if isinstance(block, Writing)]
        before: list[Block] = []
        if questions := [block for block in group if isinstance(block, Asked)]:
            needed = dict.fromkeys(each for asked in questions for each in asked.rests_on)
            again: list[Block] = [each for each in needed if each not in group]
            parts.append(_Part(title, [*again, *group]))
        else:
            before = [block for block in group if not isinstance(block, Writing)]
        parts += [_Part(each.label, [] if n else before, each) for n, each in enumerate(writing)]
    return parts


def _sections(blocks: Sequence[Block]) -> list[tuple[str, list[Block]]]:
    """Each section that asks something, with any that only lead up to it or close the unit."""
    sections: list[tuple[str, list[Block]]] = []
    title = "Questions"
    group: list[Block] = []
    for block in blocks:
        if isinstance(block, Text) and (heading := SECTION.match(block.markdown)):
            if any(isinstance(each, Asked | Writing) for each in group):
                sections.append((title, group))
                group = []
            title = heading[1]
        group.append(block)
    if any(isinstance(each, Asked | Writing) for each in group):
        sections.append((title, group))
    elif sections:
        sections[-1][1].extend(group)
    return sections


def _scale(parts: Sequence[_Part]) -> int:
    """The least number that makes every blank's points whole."""
    blanks = [cloze.points_of_a_blank(asked) for part in parts for asked in part.questions]
    return math.lcm(*(points.denominator for points in blanks))


def _short(name: str, most: int = 80) -> str:
    """A name for Moodle's lists, where a slash begins a category and tags are struck out."""
    return " ".join(name.translate(str.maketrans("/<>", "∕‹›")).split())[:most]


def _text(parent: ET.Element, tag: str, text: str, **attributes: str) -> ET.Element:
    element = ET.SubElement(parent, tag, attributes)
    ET.SubElement(element, "text").text = _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)
    return element


def _question(
    root: ET.Element, kind: str, name: str, html: str, writer: Cloze, **fields: object
) -> ET.Element:
    question = ET.SubElement(root, "question", type=kind)
    _text(question, "name", name)
    text = _text(question, "questiontext", html, format="html")
    for file, content in writer.pictures.items():
        picture = ET.SubElement(text, "file", name=file, path="/", encoding="base64")
        picture.text = b64encode(content).decode()
    for tag, value in fields.items():
        ET.SubElement(question, tag).text = str(value)
    return question


def _cloze(root: ET.Element, name: str, part: _Part, writer: Cloze, contents: Contents) -> None:
    question = _question(root, "cloze", name, writer.html(part.blocks), writer, penalty=0.3333333)
    solutions = [(each.label, each.question.solution) for each in part.questions]
    said = writer.about_marks(part.questions)
    if contents.version != keys.PUBLISHED:
        said.append(f"<p>This is version {contents.version}.</p>")
        solutions += [(each.label, each.written.model) for each in contents.writing if each.written]
    said += [
        f"<p><strong>{plain(label)}.</strong> {plain(words)}</p>"
        for label, words in solutions
        if words
    ]
    _text(question, "generalfeedback", "\n".join(said), format="html")


def _essay(
    root: ET.Element, name: str, part: _Part, writing: Writing, writer: Cloze, is_shared: bool
) -> None:
    heading = f"<h5>{plain(writing.label)} ({in_points(writing.points)})</h5>"
    html = writer.html(part.blocks) + heading
    html += cloze.marked_up(writing.wording, writing.attachments)
    question = _question(
        root,
        "essay",
        name,
        html,
        writer,
        defaultgrade=f"{writing.points * writer.scale:g}",
        responseformat="plain",
        responsefieldlines=10,
    )
    guide = model = ""
    if written := writing.written:
        each = in_points(writing.points / max(len(written.guide), 1))
        items = "".join(f"<li>{plain(item)}</li>" for item in written.guide)
        guide = f"<p>Each of these earns {each}:</p><ul>{items}</ul>"
        model = (
            f"<p><strong>A model answer.</strong> {plain(written.model)}</p>"
            if is_shared
            else "<p>A model answer on the student's own numbers is in the attempt's review, "
            "at the end of the first question's feedback.</p>"
        )
    _text(question, "generalfeedback", guide + model, format="html")
    _text(question, "graderinfo", guide + model, format="html")
