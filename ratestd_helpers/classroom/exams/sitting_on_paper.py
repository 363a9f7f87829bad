"""Whose papers are printed and on which versions, and putting a sitting's files in their folder.

A version's name, such as retake-1-form-fdee43, comes from its number and the student's login, even
at a first sitting. So printing again gives the same papers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import BadZipFile

from openpyxl import load_workbook

from ... import keys, stored
from ...authoring.versions import Retake
from ...errors import RatestdError, listed
from ...materials import make_folder
from ..platforms.roster import Person
from ..publishing.publication import Publication
from . import answer_sheet
from .contents import Exam
from .printing.documents import Copy, Layout, print_all

if TYPE_CHECKING:
    from ...grading.course import Course

SHEET = "answers.xlsx"
_LOCKS = (f"~${SHEET}", f".~lock.{SHEET}#")  # Excel's and LibreOffice's


@dataclass(frozen=True)
class Order:
    """Whom to print for. `large` holds logins, and `least` is the lowest number of a version."""

    people: Sequence[Person]
    spares: int
    large: Sequence[str] = ()
    least: int = 1


def write(
    publication: Publication,
    unit: str,
    order: Order,
    layout: Layout,
    folder: Path,
    course: "Course | None",
) -> list[str]:
    """Write the papers, the keys and the sheet. Return any remarks."""
    spares = {f"spare-{n}": f"Spare {n}" for n in range(1, order.spares + 1)}
    logins = [*(person.id for person in order.people), *spares]
    has_versions = Exam(publication, unit).has_versions
    versions = dict.fromkeys(logins, keys.PUBLISHED)
    if has_versions:
        versions = _versions(course, unit, logins, layout.is_resit, order.least)
    copies = [
        Copy(
            p.id, p.name or p.id, versions[p.id], f"{p.first} {p.last}".strip(), p.id in order.large
        )
        for p in order.people
    ]
    copies += [Copy("", name, versions[login]) for login, name in spares.items()]
    rows = [(copy.login, copy.name, copy.version) for copy in copies]
    make_folder(folder)
    _may_replace(folder / SHEET, rows)  # before the long work, and again after it
    printed = print_all(publication, unit, copies, layout)
    remarks = printed.remarks
    files = printed.files
    if _may_replace(folder / SHEET, rows):
        files = {SHEET: answer_sheet.as_bytes(printed.contents, rows)} | files
    else:
        remarks.append(f"{SHEET} is left as it is, since someone has typed into it.")
    for name, content in files.items():
        stored.write_whole(folder / name, content)
    if not has_versions:
        remarks.append(f"{unit} has one version, so every paper asks the same.")
    elif course:
        from .. import issued

        issued.record(course, unit, versions, layout.is_resit, "paper")
    if not printed.contents.paper.is_test:
        remarks.append("A lesson's text may give away earlier answers, so use it as a worksheet.")
    return remarks


def _versions(
    course: "Course | None", unit: str, logins: Sequence[str], is_resit: bool, least: int
) -> dict[str, str]:
    if course:
        from .. import issued

        retakes = issued.versions(course, unit, logins, is_resit, least)
    else:  # there is no record, so a resit is taken for the second sitting
        retakes = {login: Retake.of_student(login, max(least, 1 + is_resit)) for login in logins}
    if not all(Retake.named(each.version) for each in retakes.values()):
        raise RatestdError("For --number, give a whole number from 1 to 999.")
    return {login: each.version for login, each in retakes.items()}


def _may_replace(path: Path, rows: Sequence[tuple[str, str, str]]) -> bool:
    """Whether the sheet is absent or blank. One with typing must be for these very papers."""
    elsewhere = "Nothing was written. Give another folder with -o."
    if not path.exists():
        return True
    if locks := [name for name in _LOCKS if path.with_name(name).exists()]:
        raise RatestdError(
            f"{path} is open in a spreadsheet. Close it, or give another folder with -o. If it is "
            f"closed, delete {listed(locks)} beside it."
        )
    try:
        book = load_workbook(path)
        answers, _, printed = book.worksheets
    except (BadZipFile, KeyError, ValueError, SyntaxError, OSError):
        raise RatestdError(f"{path} is not as it was written, and is kept. {elsewhere}") from None

    def filled(row: Sequence[object]) -> tuple[object, ...]:
        return tuple(each for each in row if each not in (None, ""))

    was_for = set(map(filled, printed.values))
    has_notes = any(cell.comment for row in answers.iter_rows() for cell in row)
    if not has_notes and set(map(filled, list(answers.values)[1:])) <= was_for:
        return True
    if not {filled([login, version]) for login, _, version in rows} <= {
        row[-3::2] if len(row) == 3 else row[-1:] for row in was_for
    }:
        raise RatestdError(f"Someone has typed into {path}, which is for other papers. {elsewhere}")
    return False
