"""A student's cells, from a file in whatever state it arrived."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from ...data.files.text import as_western
from ..running.outputs import sound

MOST_CELLS = 5000


class NotANotebook(Exception):
    """The message says what the file is instead."""


@dataclass
class Cell:
    kind: str
    source: str
    id: str = ""
    grade_id: str = ""
    was_test: bool = False
    skipped: bool = False
    attachments: dict[str, Any] = field(default_factory=dict)


@dataclass
class Handed:
    cells: list[Cell]
    kernel: str
    notes: list[str]


def read(data: bytes) -> Handed:
    text, notes = _decoded(data)
    if not text.strip():
        raise NotANotebook("is empty")
    if not text.lstrip().startswith("{"):
        kinds = {"%PDF": "a PDF", "<": "a web page", "PK": "a zip or Word file"}
        kind = next((name for mark, name in kinds.items() if text.lstrip().startswith(mark)), "")
        raise NotANotebook(f"is {kind}, not a notebook" if kind else "is not a notebook")
    try:
        book = json.loads(text, strict=False)
    except (ValueError, RecursionError) as problem:
        where = f", at line {problem.lineno}" if isinstance(problem, json.JSONDecodeError) else ""
        raise NotANotebook(f"is damaged or cut short{where}") from None
    raw = book.get("cells")
    if raw is None and isinstance(sheets := book.get("worksheets"), list) and sheets:
        raw, notes = _mapping(sheets[0]).get("cells"), [*notes, "was in an old notebook format"]
    if not isinstance(raw, list) or not raw:
        raise NotANotebook("has no cells")
    if len(raw) > MOST_CELLS:
        raise NotANotebook(f"has more than {MOST_CELLS:,} cells")
    kernel = _mapping(_mapping(book.get("metadata")).get("kernelspec")).get("name", "")
    return Handed([_cell(each) for each in raw if isinstance(each, dict)], str(kernel), notes)


def _decoded(data: bytes) -> tuple[str, list[str]]:
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeError:
        return as_western(data), ["was not in UTF-8, and was read as Windows-1252"]
    said = "had a byte-order mark" if encoding == "utf-8-sig" else f"was in {encoding.upper()}"
    return text, [said] * (encoding != "utf-8")


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _cell(raw: dict[str, Any]) -> Cell:
    source = raw.get("source", raw.get("input")) or ""
    source = "".join(map(str, source)) if isinstance(source, list) else str(source)
    metadata = _mapping(raw.get("metadata"))
    # Some versions of VS Code wrap a cell's metadata in their own.
    places = [metadata, _mapping(metadata.get("metadata"))]
    places.append(_mapping(_mapping(metadata.get("custom")).get("metadata")))
    marks = next((_mapping(place["nbgrader"]) for place in places if "nbgrader" in place), {})
    tags = metadata.get("tags")
    pictures = {
        sound(name, 200): bundle
        for name, bundle in _mapping(raw.get("attachments")).items()
        if _mapping(bundle)
        and all(isinstance(x, str) and x.isascii() for x in [*bundle, *bundle.values()])
    }
    return Cell(
        kind=raw["cell_type"] if raw.get("cell_type") in ("code", "raw") else "markdown",
        source=sound(source, len(source)).replace("\r\n", "\n").replace("\0", ""),
        id=str(raw.get("id") or metadata.get("id") or ""),
        grade_id=sound(marks.get("grade_id") or "", 200),
        was_test=bool(marks.get("grade")) and not marks.get("solution"),
        skipped=isinstance(tags, list) and "skip-execution" in tags,
        attachments=pictures,
    )


def essence(source: str) -> str:
    """A cell's text as it is compared: blank lines and trailing spaces do not count."""
    return "\n".join(line.rstrip() for line in source.splitlines() if line.strip())


def names_bound(source: str) -> set[str]:
    """The names that a cell gives a value to. It need not be valid Python."""
    names = set(re.findall(r"^(?:async +)?(?:def|class) +(\w+)", source, re.MULTILINE))
    for targets in re.findall(r"^(\w[\w, ]*?) *(?::[^=\n]+)?=(?!=)", source, re.MULTILINE):
        names.update(re.findall(r"\w+", targets))
    return names
