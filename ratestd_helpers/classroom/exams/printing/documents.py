"""The three files of a sitting: the papers, their keys, and the sheet for the answers."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from ....errors import RatestdError, listed
from ....formats.notebooks import Json
from ....notebook.scoring.stated import in_points
from ...publishing.publication import Publication
from ...publishing.requirements import require
from ..blocks import Contents
from ..contents import Exam
from . import typeset
from .versions import made_for

PAPERS, KEYS = "papers.pdf", "keys.pdf"
SIZES = {"a4": "a4", "letter": "us-letter"}


@dataclass(frozen=True)
class Copy:
    """One paper to print. A spare has no login, and its name only tells it from the others."""

    login: str
    name: str  # as a list has it, with the surname first
    version: str
    full_name: str = ""
    is_large: bool = False


@dataclass(frozen=True)
class Layout:
    """What all the papers share. With no title, they have the unit's."""

    size: str = "a4"
    title: str = ""
    date: str = ""
    note: str = ""
    is_resit: bool = False


@dataclass
class Printed:
    """The PDFs by their names, the contents of the first paper, and what to tell the instructor."""

    files: dict[str, bytes]
    contents: Contents
    remarks: list[str] = field(default_factory=list)


def print_all(
    publication: Publication, unit: str, copies: Sequence[Copy], layout: Layout
) -> Printed:
    """Lay out these copies of a unit, and a key for each of their versions."""
    require("typst", "latex2mathml")
    exam = Exam(publication, unit)
    first = exam.on(copies[0].version)
    if not first.questions and not first.writing:
        raise RatestdError(f"{unit} has no question that can be answered on paper.")
    wanted = list(dict.fromkeys((copy.version, copy.is_large) for copy in copies))
    made = made_for(exam, publication, wanted)
    versions = list(made.values())
    shared = {
        "size": SIZES[layout.size],
        "title": (layout.title or first.title) + (" (resit)" if layout.is_resit else ""),
        "is-resit": layout.is_resit,
        "date": layout.date,
        "note": layout.note,
        "has-cases": any(each.question.wording for each in first.questions),
        "points": in_points(first.points),
    }
    names = [copy.name for copy in copies]
    no_font = typeset.without_a_font(names)
    papers = [
        {"login": c.login, "name": c.name, "full-name": c.full_name or c.name, "version": c.version}
        | {"is-large": c.is_large, "is-legible": c.name not in no_font}
        | {"blocks": made[c.version, c.is_large].blocks}
        for c in copies
    ]
    keys: dict[str, Json] = {}
    for copy in copies:
        entry = {"version": copy.version, "entries": made[copy.version, copy.is_large].key}
        whose = f"{copy.name} ({copy.login})" if copy.login else copy.name
        # A lesson's one key is everyone's.
        keys[copy.version] = entry | {"whose": "" if copy.version in keys else whose}
    pictures = {name: file for each in versions for name, file in each.pictures.files.items()}
    files = {
        PAPERS: typeset.pdf("papers.typ", shared | {"papers": papers}, pictures, names),
        KEYS: typeset.pdf("keys.typ", shared | {"keys": list(keys.values())}, {}, names),
    }
    remarks = [*first.remarks, *_on_fonts(copies, no_font, [shared, versions[0].blocks])]
    if missing := versions[0].pictures.missing:
        remarks.append(
            f"A picture is not printed: {listed(missing)}. Put it beside the notebook, or attach "
            "it to its cell, and release the unit again."
        )
    return Printed(files, first, remarks)


def _on_fonts(copies: Sequence[Copy], no_font: set[str], text: object) -> list[str]:
    remedy = "Install a font for that script, such as one of the Noto fonts, and print again."
    said = []
    if logins := [copy.login for copy in copies if copy.name in no_font]:
        said.append(
            f"No font on this computer has all the letters in the name of {listed(logins, 200)}. "
            "Those letters are printed as empty boxes or badly formed, with a line to write the "
            f"name on. {remedy}"
        )
    letters = set(json.dumps([text, [copy.login for copy in copies]], ensure_ascii=False))
    if lacking := typeset.without_a_font(letters):
        said.append(
            f"No font on this computer has {listed(sorted(lacking))}, so the papers show empty "
            f"boxes there. {remedy}"
        )
    return said
