"""Fingerprints of what a release of ratestd puts in a course folder, to tell edits by."""

from pathlib import Path
from typing import Any, TypedDict

from .. import clutter, stored
from ..formats import notebooks
from ..formats.notebooks import Json
from ..manual_pages import DOCS, for_a_learner, relative_address, relinked
from ..materials import HANDOUT, PRIVATE, ROOT, UNITS, copy_if_missing, notebook_in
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
    return {
        "units": {u: {cell_id(c): of_cell(c) for c in book["cells"]} for u, book in books.items()},
        "pages": {name: of_text(text) for name, text in pages().items()},
    }


def place_of(page: str, folder: Path) -> Path:
    """Where one of the `pages` goes in a course folder."""
    is_at_top = page == HANDOUT or page.startswith(f"{DOCS.name}/")
    return folder / page if is_at_top else folder / "course" / page


def pages() -> dict[str, str]:
    """The text of the course's pages, and of the manual's that they link to, by their names."""
    names = {
        page: page.relative_to(ROOT).as_posix().removeprefix("course/")
        for folder in (ROOT / "course", DOCS)
        for page in clutter.without_copies(clutter.entries(folder, "*.md"))
    }
    places = {page: place_of(name, ROOT) for page, name in names.items()}
    places |= {picture: picture for picture in _pictures()}

    def text_of(page: Path) -> str:
        def address_of(target: Path) -> str | None:
            return relative_address(places[target], page) if target in places else None

        return for_a_learner(page) if page.name == HANDOUT else relinked(page, address_of, "{}")

    return {name: text_of(page) for page, name in names.items()}


def add_pictures(folder: Path) -> None:
    """Give a course folder the manual's pictures that it lacks."""
    for picture in _pictures():
        copy_if_missing(picture, folder / picture.relative_to(ROOT))


def _pictures() -> list[Path]:
    return clutter.without_copies(clutter.entries(DOCS / "pictures", "*.png"))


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
