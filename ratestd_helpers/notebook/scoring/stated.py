"""What a unit's text states of its points, its pass mark and its parts."""

import re
from collections.abc import Iterator, Sequence

from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Paper
from .paper import Contents, as_points, pass_mark_for

_FIGURE = r"(\d+(?:\.\d+)?[a-z]?(?:(?:, | and )\d+[a-z]?)*|[a-z]+)"
_SECTION = re.compile(r"(?m)^(## .*)\([\d.]+ points?\)$")
_WORTH = re.compile(r"(?m)^(#{3,} .*\()(?:([\d.]+) points?|no points|a prediction)")
_PART = re.compile(r"\*Part (\d+) of (\d+), about (\d+) minutes\.\*")
_PART_HEADING = re.compile(r"(?m)^## Part (\d+|[IVX]+)\b")
_TAKES = re.compile(r"takes about \d+ minutes, in \w+ parts")
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")


def in_points(points: float) -> str:
    return "1 point" if points == 1 else f"{points:g} points"


def about_a_test(checked: float, written: float, pass_mark: float) -> dict[str, float]:
    """The sentences that a test may have, with {} in place of each one's figure."""
    return {
        "It has {} points, and": checked,
        "The checked questions have {} points": checked,
        "The writing has {} more": written,
        "**{} counts as mastery**": pass_mark,
        "Under {}, it makes you a retake": pass_mark,
        "Once you have reached {},": pass_mark,
    }


def pattern(sentence: str) -> re.Pattern[str]:
    """What finds a sentence, whatever its figure."""
    return re.compile(_FIGURE.join(map(re.escape, sentence.split("{}"))))


def state_sections(cells: Sequence[Json]) -> None:
    """Put their points into the headings of the sections that state any."""
    points = 0.0
    for cell in reversed(cells):
        points += _points(cell)
        if cell["cell_type"] == "markdown":
            cell["source"] = _SECTION.sub(rf"\1({in_points(points)})", cell["source"])
            if re.search(r"(?m)^## ", cell["source"]):
                points = 0.0


def restate(cells: Sequence[Json], ours: Paper) -> None:
    """Make an edited unit's text true of its cells, in place."""
    _state_questions(cells)
    state_sections(cells)
    _state_parts(cells)
    if not ours.is_test:
        return
    checked = sum(each or 0 for each in Contents.of(cells).points.values())
    written = sum(_points(cell) for cell in cells if notebooks.is_answer(cell))
    for sentence, figure in about_a_test(checked, written, pass_mark_for(ours, checked)).items():
        for cell in _prose(cells):
            cell["source"] = pattern(sentence).sub(sentence.format(f"{figure:g}"), cell["source"])


def _points(cell: Json) -> float:
    return as_points(notebooks.nbgrader_metadata(cell).get("points")) or 0


def _prose(cells: Sequence[Json]) -> Iterator[Json]:
    return (c for c in cells if c["cell_type"] == "markdown" and not notebooks.is_answer(c))


def _state_questions(cells: Sequence[Json]) -> None:
    """A heading states the points of the marked cell beneath it."""
    points: list[float] = []
    for cell in reversed(cells):
        if notebooks.is_graded(cell):
            points.append(_points(cell))
        source = cell["source"]
        if cell["cell_type"] != "markdown" or notebooks.is_answer(cell):
            continue
        worth = [None, *_WORTH.finditer(source)][-1]
        # With several marked cells, one may be an instructor's own, with no heading.
        if worth and len(points) == 1 and float(worth[2] or 0) != points[0]:
            said = in_points(points[0]) if points[0] else "no points"
            cell["source"] = source[: worth.end(1)] + said + source[worth.end() :]
        if re.search(r"(?m)^#+ ", source):
            points = []


def _state_parts(cells: Sequence[Json]) -> None:
    parts = [(cell, found) for cell in _prose(cells) if (found := _PART.search(cell["source"]))]
    if all(int(found[2]) == len(parts) for _, found in parts):
        return
    for number, (cell, found) in enumerate(parts, 1):
        said = f"*Part {number} of {len(parts)}, about {found[3]} minutes.*"
        cell["source"] = source = cell["source"].replace(found[0], said)
        if heading := _PART_HEADING.search(source):
            is_roman = not heading[1].isdigit() and number <= len(_ROMAN)
            label = _ROMAN[number - 1] if is_roman else number
            cell["source"] = source.replace(heading[0], f"## Part {label}", 1)
    takes = f"takes about {sum(int(found[3]) for _, found in parts)} minutes"
    takes += f", in {len(parts)} parts" if len(parts) > 1 else ""
    for cell in _prose(cells):
        cell["source"] = _TAKES.sub(takes, cell["source"])
