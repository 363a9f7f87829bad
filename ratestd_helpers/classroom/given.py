"""Fingerprints of what a release of ratestd puts in a course folder, to tell edits by."""

from pathlib import Path
from typing import Any

from .. import stored
from ..formats import notebooks
from ..formats.notebooks import Json
from ..judging.digests import digest
from ..judging.repair.cells import essence
from ..materials import HANDOUT, PRIVATE, ROOT, notebook_in

FORMAT = 1
_FILE = Path(PRIVATE, "given.json")

Prints = dict[str, list[Any]]  # each cell's text and points, by its id


def of_text(text: str) -> str:
    return digest({}, essence(text))[:10]


def of_cell(cell: Json) -> list[Any]:
    text = cell["source"] + "".join(cell.get("attachments", {}))
    return [of_text(text), notebooks.nbgrader_metadata(cell).get("points")]


def cell_id(cell: Json) -> str:
    return notebooks.grade_id(cell) or str(cell.get("id", ""))


def of_release() -> dict[str, Any]:
    units = sorted(path.parent.name for path in ROOT.glob("source/*/*.ipynb"))
    books = {unit: notebooks.read(notebook_in(ROOT / "source", unit)) for unit in units}
    pages = sorted(ROOT.glob("course/*.md"))
    return {
        "units": {u: {cell_id(c): of_cell(c) for c in book["cells"]} for u, book in books.items()},
        "pages": {page.name: of_text(page.read_text(encoding="utf-8")) for page in pages},
    }


def place_of(page: str, folder: Path) -> Path:
    return folder / page if page == HANDOUT else folder / "course" / page


def to(folder: Path) -> dict[str, Any]:
    """The first release kept no note of it, so its fingerprints come with every later one."""
    found = stored.read(folder / _FILE, FORMAT)
    return found or stored.read(ROOT / "editions" / "1" / "masters.json", FORMAT) or {}


def note(folder: Path, given: dict[str, Any]) -> None:
    stored.write(folder / _FILE, FORMAT, given)
