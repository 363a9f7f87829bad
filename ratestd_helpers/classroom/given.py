"""Fingerprints of what a release of ratestd puts in a course folder, to tell edits by."""

from pathlib import Path
from typing import Any, TypedDict

from .. import clutter, stored
from ..formats import notebooks
from ..formats.notebooks import Json
from ..materials import HANDOUT, PRIVATE, ROOT, UNITS, notebook_in
from ..notebook.scoring.digests import digest
from ..notebook.scoring.repair.cells import essence

FORMAT = 1
_FILE = Path(PRIVATE, "given.json")

Prints = dict[str, list[Any]]  # each cell's text and points, by its id


class _Given(TypedDict):
    """The shape of given.json."""

    units: dict[str, dict[str, tuple[str, Any]]]
    pages: dict[str, str]


def of_text(text: str) -> str:
    """A text's fingerprint."""
    return digest({}, essence(text))[:10]


def of_cell(cell: Json) -> list[Any]:
    """The fingerprint of a cell's text, and its points."""
    text = cell["source"] + "".join(cell.get("attachments", {}))
    return [of_text(text), notebooks.nbgrader_metadata(cell).get("points")]


def cell_id(cell: Json) -> str:
    return notebooks.grade_id(cell) or str(cell.get("id", ""))


def of_release() -> dict[str, Any]:
    """The fingerprints of the installed release's masters and pages."""
    books = {unit: notebooks.read(notebook_in(ROOT / "source", unit)) for unit in UNITS}
    pages = clutter.without_copies(clutter.entries(ROOT / "course", "*.md"))
    return {
        "units": {u: {cell_id(c): of_cell(c) for c in book["cells"]} for u, book in books.items()},
        "pages": {page.name: of_text(page.read_text(encoding="utf-8")) for page in pages},
    }


def place_of(page: str, folder: Path) -> Path:
    """Where one of the course's pages goes in a course folder."""
    return folder / page if page == HANDOUT else folder / "course" / page


def to(folder: Path) -> dict[str, Any]:
    """The fingerprints of what this folder was given.

    The first release kept no note of them, so its own come with every later one.
    """
    holds = "what tells your edits from a new release's"
    or_else = "delete it. An update then keeps some old cells, as if you had edited them"
    found = stored.load(folder / _FILE, FORMAT, _Given, holds, or_else)
    return found or stored.read(ROOT / "editions" / "1" / "masters.json", FORMAT) or {}


def note(folder: Path, given: dict[str, Any]) -> None:
    """Remember what this folder has been given."""
    stored.write(folder / _FILE, FORMAT, given)
