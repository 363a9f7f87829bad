"""answers.xlsx, into which someone types each paper script's answers: writing and reading it."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from ... import stored
from ...errors import RatestdError
from ..scripts import COMMENT, POINTS
from .typed_cells import TypedCell, sheets_in

if TYPE_CHECKING:
    from .blocks import Asked, Contents, Writing

FORMAT = 1
LEFT_BLANK = "-"
_WHO = {"Login": 22, "Name": 26, "Version": 22}  # with the columns' widths
_PRINTED = ["Printed for", "Under the name", "On version"]
_KEY = re.compile(rf"\[\s*(\w+(?: {POINTS}| {COMMENT})?)\s*\]")
_WANTED = {"choice": "one letter", "choices": "letters", "truth": "T or F", "pick": "its name"}
_TEXT = "@"  # the format under which a spreadsheet leaves typing alone
_LINE = Side("thin", color="BFBFBF")
_INSTRUCTIONS = {
    "Find the row": "Each script has one row on the sheet Answers. Check that the version on the "
    "script is the row's. Tab moves to the next box.",
    "Type what is written": "Type each box as the student wrote it, mistakes too: 5.8, 5,8, 69% or "
    "a whole calculation such as 58/10000*1000. For a choice, type b, or ac for several. For true "
    "or false, type T or F.",
    "An empty box": f"Leave its cell empty. If the whole script is empty, type {LEFT_BLANK} in its "
    "first box, and it earns 0.",
    "An absent student": "Leave the row's answers empty. They get no mark, which is not a 0.",
    "A spare paper": "Find the row with its version, and type the student's login under Login. "
    "Leave that student's own row empty.",
    "Writing": "If the paper has any, type the points that the marker gave, and any comment for "
    "the student. Writing with no points here waits to be marked.",
    "Sharing the work": "Each typist may fill whole rows in their own copy. Collect each copy.",
    "Take care": "Keep the headings, and save as .xlsx. Paste only as values, since other cells "
    "turn 3/4 into a date. You may sort with the arrows in row 1, and add columns of your own.",
    "When you have finished": "Run: ratestd collect {unit} answers.xlsx\nIt names any cell that it "
    "cannot read. Correct the sheet and collect it again, as often as you need.",
}


class PrintedPaper(NamedTuple):
    """Whom a paper was printed for. A spare has no login."""

    login: str
    name: str
    version: str


class _Column(NamedTuple):
    heading: str
    width: float


def as_bytes(contents: "Contents", rows: Sequence[tuple[str, str, str]]) -> bytes:
    """The blank sheet for the papers in `rows`, each as its login, name and version.

    `contents` may be those of any version, since all have the same boxes.
    """
    book = Workbook()
    _write_answers(book.active, contents, rows)
    help_ = book.create_sheet("Instructions")
    _write(help_, [(a, b.format(unit=contents.unit)) for a, b in _INSTRUCTIONS.items()], [24, 90])
    for title, words in help_.iter_rows():
        title.font = Font(name="Calibri", size=11, bold=True)
        title.alignment = words.alignment = Alignment(vertical="top", wrap_text=True)
        help_.row_dimensions[title.row].height = 16 * (len(words.value) // 85 + 2)
    about = [("Format", str(FORMAT)), ("Unit", contents.unit), (), _PRINTED, *rows]
    printed = book.create_sheet("As printed")
    _write(printed, about, list(_WHO.values()))
    printed.protection.sheet = True  # against a stray key, with no password
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _write(sheet: Any, rows: Sequence[Sequence[str]], widths: Sequence[float]) -> None:
    """Fill a sheet with text, which stays text even if it begins with =."""
    for at, width in enumerate(widths, 1):
        column = sheet.column_dimensions[get_column_letter(at)]
        column.width = width
        column.number_format = _TEXT
    for n, row in enumerate(rows, 1):
        for at, text in enumerate(row, 1):
            cell = sheet.cell(n, at)
            cell.number_format = _TEXT
            if text:
                cell.value = ILLEGAL_CHARACTERS_RE.sub("", text)
                cell.data_type = "s"


def _write_answers(sheet: Any, contents: "Contents", rows: Sequence[Sequence[str]]) -> None:
    from .blocks import Asked, Writing  # collecting has no need of all that this loads

    groups = [[_Column(*each) for each in _WHO.items()]]
    for block in contents.blocks:
        if isinstance(block, Asked):
            groups.append(list(_of_question(block)))
        elif isinstance(block, Writing):
            groups.append(_of_writing(block))
    columns = [column for group in groups for column in group]
    blanks = [""] * (len(columns) - len(_WHO))
    table = [[column.heading for column in columns], *([*row, *blanks] for row in rows)]
    _write(sheet, table, [column.width for column in columns])
    sheet.title = "Answers"
    sheet.freeze_panes = sheet.cell(2, len(_WHO) + 1)
    sheet.auto_filter.ref = sheet.dimensions
    # One shade for each question keeps the eye in its place along a wide row.
    shades = ["EDEDED"] * len(_WHO)
    for group, shade in zip(groups[1:], cycle(["FFFFFF", "E8F0FA"])):
        shades += [shade] * len(group)
    border = Border(_LINE, _LINE, _LINE, _LINE)
    for cells, shade in zip(sheet.iter_cols(), shades, strict=True):
        fill = PatternFill("solid", fgColor=shade)
        for cell in cells:
            cell.fill = fill
            cell.border = border
        cells[0].font = Font(name="Calibri", size=10, bold=True)
        cells[0].alignment = Alignment(vertical="top", wrap_text=True)
    lines = (
        sum(len(line) // int(column.width) + 1 for line in column.heading.split("\n"))
        for column in columns
    )
    sheet.row_dimensions[1].height = 14 * (max(lines) + 1)


def _of_question(asked: "Asked") -> Iterator[_Column]:
    for box in asked.boxes:
        label = ", ".join(filter(None, [box.heading, box.label]))
        wanted = box.unit or _WANTED.get(box.field, "")
        lines = [asked.label, label, wanted and f"({wanted})", f"[{box.name}]"]
        width = max(20 if box.field == "sum" else 13, len(box.name) + 4)
        yield _Column("\n".join(filter(None, lines)), width)


def _of_writing(writing: "Writing") -> list[_Column]:
    label = writing.label
    name = writing.id
    return [
        _Column(f"{label}\nThe marker's points, out of {writing.points:g}\n[{name} {POINTS}]", 26),
        _Column(f"{label}\nThe marker's comment\n[{name} {COMMENT}]", 40),
    ]


@dataclass(frozen=True)
class SheetRow:
    """One row. Its `cells` are by their columns' keys, and `places` names each, such as D7."""

    place: str
    login: TypedCell
    name: str
    version: str
    cells: dict[str, TypedCell]
    places: dict[str, str]


@dataclass(frozen=True)
class AnswerSheet:
    """A filled sheet. One that was saved as CSV has lost its unit, and what was printed."""

    path: Path
    rows: list[SheetRow]
    keys: list[list[str]]  # of the columns, on each sheet that has answers
    unit: str
    printed: list[PrintedPaper]


def read(path: Path) -> AnswerSheet | None:
    """The answer sheet in a file, or None if it holds some other table."""
    sheets = sheets_in(path, [heading.lower() for heading in _WHO])
    tops = {title: top for title, rows in sheets.items() if (top := _top(rows)) is not None}
    if not tops:
        return None
    unit, printed = _as_printed([sheets[title] for title in sheets if title not in tops], path)
    found = AnswerSheet(path, [], [], unit, printed)
    for title, top in tops.items():
        prefix = f"{title}!" if len(tops) > 1 else ""
        columns = _columns(sheets[title][top], path)
        keys = [key for key in columns if key not in _WHO]
        found.keys.append(keys)
        for n, row in enumerate(sheets[title][top + 1 :], top + 2):
            cells = {key: row[at] if at < len(row) else TypedCell() for key, at in columns.items()}
            if not any(cell.text for cell in cells.values()) or _top([row]) is not None:
                continue
            login, name, version = (cells.pop(who, TypedCell()) for who in _WHO)
            places = {key: f"{prefix}{get_column_letter(columns[key] + 1)}{n}" for key in keys}
            place = f"Row {n} of {title}" if prefix else f"Row {n}"
            found.rows.append(SheetRow(place, login, name.text, version.text, cells, places))
    return found


def _key(heading: TypedCell) -> str:
    """What a column holds: one of _WHO, a name from its heading's brackets, or nothing."""
    if heading.text.capitalize() in _WHO:
        return heading.text.capitalize()
    return ["", *_KEY.findall(" ".join(heading.text.split()))][-1]


def _top(rows: Sequence[Sequence[TypedCell]]) -> int | None:
    """The row of headings, under any title that was put above it."""
    for n, row in enumerate(rows[:30]):
        keys = set(filter(None, map(_key, row)))
        if keys & {"Login", "Version"} and keys - set(_WHO):
            return n
    return None


def _columns(headings: Sequence[TypedCell], path: Path) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, key in enumerate(map(_key, headings)):
        if key and columns.setdefault(key, at) != at:
            one, other = (get_column_letter(each + 1) for each in (columns[key], at))
            raise RatestdError(
                f"Columns {one} and {other} of {path.name} are both headed {key}, so nothing was "
                "filed. Delete one, or give it another heading."
            )
    for needed in ("Login", "Version"):
        if needed not in columns:
            raise RatestdError(
                f"{path.name} has no column headed {needed}, so nothing was filed. Put it back."
            )
    return columns


def _as_printed(
    sheets: Sequence[Sequence[Sequence[TypedCell]]], path: Path
) -> tuple[str, list[PrintedPaper]]:
    """The unit and the papers that the sheet was made for, if the file still says."""
    for sheet in sheets:
        rows = [[*(cell.text for cell in row), "", "", ""][:3] for row in sheet]
        said = {row[0]: row[1] for row in rows[:5]}
        if "Format" in said and said["Format"].isdecimal() and "Unit" in said:
            stored.is_format(int(said["Format"]), FORMAT, path.name)
            papers = rows[rows.index(_PRINTED) + 1 :] if _PRINTED in rows else []
            return said["Unit"], [PrintedPaper(*row) for row in papers if row[2]]
    return "", []
