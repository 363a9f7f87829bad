"""A student's cells, from a file in whatever state it arrived."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from ....formats import notebooks
from ....formats.encodings import utf8_safe
from ....formats.notebooks import mapping


@dataclass
class Cell:
    """One cell of a student's notebook, with only what rebuilding needs."""

    kind: str
    source: str
    id: str = ""
    grade_id: str = ""
    was_test: bool = False
    skipped: bool = False
    attachments: dict[str, Any] = field(default_factory=dict)


@dataclass
class StudentNotebook:
    """A student's cells, with notes on what had to be mended to read them."""

    cells: list[Cell]
    kernel: str
    notes: list[str]


def read(data: bytes) -> StudentNotebook:
    """The notebook in a file's bytes. Raises NotANotebook for any other kind of file."""
    book, notes = notebooks.parse(data)
    kernel = mapping(book["metadata"].get("kernelspec")).get("name", "")
    return StudentNotebook(list(map(_cell, book["cells"])), str(kernel), notes)


def _cell(raw: dict[str, Any]) -> Cell:
    bundles = {
        utf8_safe(name, 200): _bundle(b) for name, b in mapping(raw.get("attachments")).items()
    }
    return Cell(
        kind=raw["cell_type"],
        source=utf8_safe(raw["source"]).replace("\r\n", "\n").replace("\0", ""),
        id=str(raw.get("id") or raw["metadata"].get("id") or ""),
        grade_id=utf8_safe(notebooks.grade_id(raw), 200),
        was_test=notebooks.is_graded(raw) and not notebooks.is_answer(raw),
        skipped=notebooks.is_skipped(raw),
        attachments={name: bundle for name, bundle in bundles.items() if bundle},
    )


def _bundle(bundle: object) -> dict[str, str]:
    """An attachment's forms. Jupyter may store one as a list of lines."""
    forms = {
        kind: "".join(map(str, data)) if isinstance(data, list) else data
        for kind, data in mapping(bundle).items()
    }
    return {k: utf8_safe(v) for k, v in forms.items() if isinstance(v, str) and k.isascii()}


@lru_cache(maxsize=512)
def essence(source: str) -> str:
    """A cell's text as it is compared: blank lines and trailing spaces do not count."""
    return "\n".join(line.rstrip() for line in source.splitlines() if line.strip())


def names_bound(source: str) -> set[str]:
    """The names that a cell gives a value to. It need not be valid Python."""
    names = set(re.findall(r"^(?:async +)?(?:def|class) +(\w+)", source, re.MULTILINE))
    for targets in re.findall(r"^(\w[\w, ]*?) *(?::[^=\n]+)?=(?!=)", source, re.MULTILINE):
        names.update(re.findall(r"\w+", targets))
    return names
