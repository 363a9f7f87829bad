"""Opening and saving a notebook file, in whatever state it is, and reading nbgrader's metadata."""

import codecs
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..stored import write_whole
from . import encodings

MOST_CELLS = 5000

Json = dict[str, Any]


class NotANotebook(Exception):
    """A file is no notebook. The message says what it is instead, and follows the file's name."""


def parse(data: bytes) -> tuple[Json, list[str]]:
    """The notebook, with each cell's source as one text, and what was unusual about the file."""
    text, notes = _decoded(data)
    if not text.strip():
        raise NotANotebook("is empty")
    if not text.strip("\0"):
        raise NotANotebook("is damaged, and holds only zero bytes")
    if not text.lstrip().startswith("{"):
        kinds = {"%PDF": "a PDF", "<": "a web page", "PK": "a zip or Word file"}
        kinds["bplist"] = "iCloud's placeholder for a file that has not been downloaded"
        kind = next((name for mark, name in kinds.items() if text.lstrip().startswith(mark)), "")
        raise NotANotebook(f"is {kind}, not a notebook" if kind else "is not a notebook")
    try:
        book = json.loads(text, strict=False)
    except (ValueError, RecursionError) as problem:
        where = f", at line {problem.lineno}" if isinstance(problem, json.JSONDecodeError) else ""
        raise NotANotebook(f"is damaged or cut short{where}") from None
    cells = book.get("cells")
    if cells is None and isinstance(sheets := book.get("worksheets"), list) and sheets:
        cells = mapping(sheets[0]).get("cells")
        notes = [*notes, "was in an old notebook format"]
    if not isinstance(cells, list) or not cells:
        raise NotANotebook("has no cells")
    if len(cells) > MOST_CELLS:
        raise NotANotebook(f"has more than {MOST_CELLS:,} cells")
    cells = [_regular(cell) for cell in cells if isinstance(cell, dict)]
    return book | {"cells": cells, "metadata": mapping(book.get("metadata"))}, notes


def read(path: Path) -> Json:
    """The notebook in a file. One that is absent or damaged has no cells."""
    try:
        return parse(path.read_bytes())[0]
    except (OSError, NotANotebook):
        return {"cells": [], "metadata": {}}


def fault(path: Path) -> str:
    """What is wrong with a notebook's file, as words to follow its name, or "" if nothing is."""
    try:
        parse(path.read_bytes())
    except NotANotebook as problem:
        return str(problem)
    except OSError as problem:
        return f"cannot be read ({problem.strerror})"
    return ""


def looks_whole(path: Path) -> bool:
    """A quick test of a notebook that a program saved, which sees one that is cut or emptied."""
    data = path.read_bytes()
    return data.startswith(b"{") and b'"cell_type"' in data and data.endswith((b"}\n", b"}\r\n"))


def write(path: Path, book: Json) -> None:
    """Save a notebook as Jupyter does, with each source as a list of lines."""
    cells = [cell | {"source": cell["source"].splitlines(keepends=True)} for cell in book["cells"]]
    text = json.dumps(book | {"cells": cells}, indent=1, ensure_ascii=False, sort_keys=True)
    write_whole(path, f"{text}\n".encode("utf-8", "replace"), flush=True)


def _decoded(data: bytes) -> tuple[str, list[str]]:
    """A notebook's text, and a note if its encoding is not plain UTF-8."""
    try:
        text, encoding = encodings.decode(data)
    except UnicodeError:
        raise NotANotebook("is damaged or cut short") from None
    if encoding == encodings.WESTERN:
        return text, ["was not in UTF-8, and was read as Windows-1252"]
    if encoding != "utf-8":
        return text, [f"was in {encoding[:6].upper()}"]
    return text, ["had a byte-order mark"] if data.startswith(codecs.BOM_UTF8) else []


def _regular(cell: Json) -> Json:
    """The cell with a known type, its source as one text, and an object as its metadata."""
    source = cell.get("source", cell.get("input")) or ""
    return cell | {
        "cell_type": cell["cell_type"] if cell.get("cell_type") in ("code", "raw") else "markdown",
        "source": "".join(map(str, source)) if isinstance(source, list) else str(source),
        "metadata": mapping(cell.get("metadata")),
    }


def mapping(value: object) -> Json:
    """The value if it is a JSON object, or else an empty one."""
    return value if isinstance(value, dict) else {}


def nbgrader_metadata(cell: Mapping[str, Any]) -> Json:
    """What nbgrader keeps in a cell, wherever an editor has put it."""
    metadata = mapping(cell.get("metadata"))
    # Some versions of VS Code wrap a cell's metadata in their own.
    places = [metadata, mapping(metadata.get("metadata"))]
    places.append(mapping(mapping(metadata.get("custom")).get("metadata")))
    return next((mapping(place["nbgrader"]) for place in places if "nbgrader" in place), {})


def grade_id(cell: Mapping[str, Any]) -> str:
    return str(nbgrader_metadata(cell).get("grade_id") or "")


def is_answer(cell: Mapping[str, Any]) -> bool:
    return bool(nbgrader_metadata(cell).get("solution"))


def is_graded(cell: Mapping[str, Any]) -> bool:
    return bool(nbgrader_metadata(cell).get("grade"))


def is_skipped(cell: Mapping[str, Any]) -> bool:
    tags = cell["metadata"].get("tags")
    return isinstance(tags, list) and "skip-execution" in tags


def error_output(name: str, message: str) -> Json:
    lines = [f"{name}: {message}"]
    return {"output_type": "error", "ename": name, "evalue": message, "traceback": lines}
