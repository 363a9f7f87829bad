"""A retake's questions as its notebook prints them, and whether they are those of its version."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ... import keys
from ...authoring.versions import Retake
from ...formats import notebooks
from ...formats.notebooks import Json
from ...marking import Paper
from ...materials import TESTS, VERSION
from .guide import adds_anything
from .paper import question_cells, question_named
from .rewording import Words

# In the text, where no editor strips it. It is not shown.
_MARK = "<!-- Printed for version {} -->"
_MARKED = re.compile(_MARK.format(r"(\S+)"))
_HEADING = re.compile(r"(?m)^#+ +Question .*")
_RETAKE = "This is **retake {}**, on new numbers and with other questions."
_OWN_RETAKE = "This is **retake {}**, on new numbers."
_OF_ITS_VERSION = re.compile(r"\n\n(?:The \*\*version\*\* is|This is \*\*retake)")
_ON_PAPER = "You sat this test on paper, with numbers and questions of your own."
_INVENTED = "Some of them describe another, invented case, and have no need of the tables."


def as_retake(book: Json, unit: str, retake: Retake, on_paper: bool = False) -> Json:
    """Turn a blank test into this retake. A printed paper has such a version at every sitting."""
    for cell in book["cells"]:
        if notebooks.grade_id(cell) == VERSION:
            cell["source"] = f'{VERSION} = "{retake.version}"  # leave this as it is'
    title = book["cells"][0]
    if unit not in TESTS:  # an instructor's own test keeps its questions
        kept = _OF_ITS_VERSION.split(title["source"])[0]
        said = _OWN_RETAKE.format(retake.number)
        title["source"] = "\n\n".join([kept, said, _MARK.format(retake.version)])
        return book
    # The title's last paragraph is about choosing a version, and a retake's is chosen.
    kept = title["source"].rsplit("\n\n", 1)[0]
    said = _ON_PAPER if on_paper else _RETAKE.format(retake.number)
    title["source"] = f"{kept}\n\n{said} {_INVENTED}"
    _reword(book["cells"], keys.paper(unit, retake.version))
    return book


def _reword(cells: Sequence[Json], paper: Paper) -> None:
    """Print the paper's own questions under their headings. An instructor's stay as they are."""
    mark = _MARK.format(paper.version)
    text = None
    cells[0]["source"] += f"\n\n{mark}"
    for cell in cells:
        if cell["cell_type"] == "markdown":
            text = cell if not text or _HEADING.search(cell["source"]) else text
        elif name := question_named(cell, "check"):
            asked = next((each for each in paper.questions if each.id == name), None)
            is_theirs = adds_anything(cell["source"]) or Words.in_cell(cell)
            if text and asked and asked.wording and not is_theirs:
                heading = _HEADING.search(text["source"])
                kept = text["source"][: heading.end()] if heading else ""
                text["source"] = "\n\n".join([kept, mark, asked.prompt]).strip()
            text = None


def is_reworded(source: str) -> bool:
    """Whether a cell's text is a retake's own, and so no writing of the student's."""
    return bool(_MARKED.search(source))


def printed_in(cells: Sequence[Json]) -> set[str]:
    """The questions that these cells show in a retake's own words."""
    if not any(is_reworded(cell["source"]) for cell in cells):
        return set()
    headed = question_cells(cells).items()
    return {name for name, (place, _) in headed if is_reworded(cells[place]["source"])}


def mismatch(cells: Iterable[Mapping[str, Any]], version: str) -> str:
    """What is wrong, if the notebook shows other questions than this version is marked on."""
    text = "".join(cell["source"] for cell in cells if cell["cell_type"] == "markdown")
    if others := set(_MARKED.findall(text)) - {version}:
        return (
            f"This notebook's questions are those of version {min(others)}, but it names version "
            f"{version}. Put {min(others)} back as the version."
        )
    if Retake.named(version) and not _MARKED.search(text):
        return (
            f"Version {version} is a retake, with other questions than this notebook has. Work in "
            "that retake's own notebook, or put back the version that this one had."
        )
    return ""
