"""What a person typed into the cells of a spreadsheet, after the spreadsheet has had its way."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ...data.files import source, workbook
from ...data.files.source import Cell
from ..platforms.sheet import read_sheet

_MONTH = (
    "(?:jan|ene|gen|feb|f[ée]v|m[aä]r|mrz|mrt|a[pbv]r|ma[yig]|mei|jun|jul|jui|giu|lug|aug|ago|aoû"
    r"|se[pt]|o[ckut]t|nov|d[eéi][cz])(?:[a-zé]{0,6}(?:ber|ary)|[a-z]?)\.?"
)
_DATE = re.compile(
    rf"\d\d?[-./ ]+{_MONTH}(?:[-./ ]+\d+)?|{_MONTH}[-./ ]+\d+(?:, \d+)?"
    r"|(?:\d{4}([-/])\d\d\1\d\d|[0-3]?\d([-./])[0-3]?\d\2(?:19|20)\d\d"
    r"|[0-3]\d([-./])[0-3]\d\3\d\d|[0-3]?\d\.[01]?\d\.\d\d)(?:[ T]\d\d?:[\d:]+)?",
    re.IGNORECASE,
)
_TIME = re.compile(r"(?:(\d+) days?, )?(\d+):(\d\d):(\d\d(?:[.,]\d+)?)(?: ?([AP]M))?")
_ERROR = re.compile(r"#[#A-Z/0]{2,}[!?]?|Err:\d+")
_ARITHMETIC = re.compile(r"=(?:[-+*/^()%.\d\s]|(?<=\d)E(?=[-+\d]))+")
_DAY_ZERO = date(1899, 12, 30)  # from which a spreadsheet counts its dates


@dataclass(frozen=True)
class TypedCell:
    """One cell. Its `text` is what was typed, unless there is a `doubt`."""

    text: str = ""
    doubt: str = ""  # why what was typed cannot be known
    may_be_a_date: bool = False  # a number that is also a recent day's count
    as_percentage: str = ""  # its other meaning, where the file does not tell 69% from 0.69


def sheets_in(path: Path, headings: Collection[str] = ()) -> dict[str, list[list[TypedCell]]]:
    """Each sheet's rows, from a workbook of any kind or from text with these `headings`."""
    data = source.content(path)
    if not workbook.is_workbook(data):
        rows = read_sheet(path, what="table", headings=headings).rows
        return {"": [[_from_text(cell) for cell in row] for row in rows]}
    values = {title: list(rows) for title, rows in workbook.sheets(data, path.name).items()}
    written = dict(_as_written(data))
    return {
        title: [
            [_typed(cell, *written.get((title, n, at), ("", None))) for at, cell in enumerate(row)]
            for n, row in enumerate(rows)
        ]
        for title, rows in values.items()
    }


def _as_written(data: bytes) -> Iterator[tuple[tuple[str, int, int], tuple[str, str | None]]]:
    """Each cell's place, with its formula and its format. Only an .xlsx file gives those."""
    import openpyxl

    if not data.startswith(b"PK"):
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        for n, row in enumerate(sheet.iter_rows()):
            for at, cell in enumerate(row):
                if cell.value is not None:
                    formula = getattr(cell.value, "text", cell.value) or "="
                    formula = str(formula) if cell.data_type == "f" else ""
                    yield (sheet.title, n, at), (formula, cell.number_format)


def _typed(value: Cell, formula: str, style: str | None) -> TypedCell:
    if _ARITHMETIC.fullmatch(formula):  # the calculation says more than its result
        return TypedCell(formula[1:].strip())
    if formula and value == "":
        return TypedCell(formula, "is a formula with no result")
    if isinstance(value, str):
        return _from_text(value)
    plain, percentage = f"{value:.15g}", f"{100 * value:.15g}%"
    shown = re.sub(r'"[^"]*"|\\.', "", style or "")
    if "%" in shown:
        return TypedCell(percentage)
    if "#,##0" in shown and value.is_integer():  # the mark may have been meant as a decimal one
        return TypedCell(f"{value:,.0f}")
    # A date shows as its count of days once its cell is made text again.
    is_recent = value.is_integer() and abs(value - (date.today() - _DAY_ZERO).days) < 2 * 366
    return TypedCell(plain, "", is_recent and shown == "@", percentage if style is None else "")


def _from_text(cell: str) -> TypedCell:
    text = "".join(c for c in cell.strip() if c.isprintable() or c.isspace())
    if _DATE.fullmatch(text):
        return TypedCell(text, "has become a date")
    if _ERROR.fullmatch(text):
        return TypedCell(text, "is a spreadsheet's error")
    if time := _TIME.fullmatch(text):
        days, hours, minutes, seconds, half = time.groups()
        if seconds != "00":
            return TypedCell(text, "has become a time")
        hour = int(hours) % 12 if half else int(hours)
        if half == "PM":
            hour += 12
        return TypedCell(f"{24 * int(days or 0) + hour}:{int(minutes)}")
    return TypedCell(text)
