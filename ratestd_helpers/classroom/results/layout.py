"""Sheets that can be read and printed as they are. They hold values, and never a formula."""

import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from unicodedata import east_asian_width

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter

from ...errors import printable

LINE = 13.5  # a line's height, in points
HIGHEST = 409  # a row's height, in points
PORTRAIT = 140  # characters that fit across an upright page
LANDSCAPE = 200  # and across one on its side, while they are still legible
ON_SCREEN = 100  # and across a small screen
HEADING, DOUBT, FAIL = "DCE6F1", "FFF2CC", "F8DCDC"  # colours, which only repeat what the text says
_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Column:
    heading: str
    width: float  # in characters
    form: str = ""  # the format of its numbers; "" for a column of text


@dataclass(frozen=True)
class Cell:
    """A value that is shown otherwise than the rest of its column."""

    value: object
    form: str = ""
    colour: str = ""
    is_bold: bool = False


class Book:
    """A workbook under one title, which is printed on every page."""

    def __init__(self, title: str, footer: str) -> None:
        self._book = Workbook()
        self._book.remove(self._book.worksheets[0])
        self._book.properties.title = self._title = _text(title)
        self._book.properties.creator = "ratestd"
        self._footer = footer
        self._styles: dict[tuple[object, ...], str] = {}

    def table(
        self,
        name: str,
        columns: Sequence[Column],
        rows: Iterable[Sequence[object]],
        caption: str = "",
        under_headings: Sequence[Sequence[object]] = (),
        frozen: int = 1,
    ) -> None:
        """Add a sheet. With no `caption`, its headings are in row 1.

        The headings, the rows under them and the `frozen` columns stay in view and on every page.
        """
        sheet = self._sheet(name, columns)
        if caption:
            self._head(sheet, name, caption, columns)
        top = 3 if caption else 1
        head = [[column.heading for column in columns], *under_headings]
        for number, row in enumerate(head, top):
            cells = [Cell(each, colour=HEADING, is_bold=number == top) for each in row]
            self._row(sheet, number, columns, cells)
        last = start = top + len(head) - 1
        for last, row in enumerate(rows, start + 1):
            self._row(sheet, last, columns, row)
        sheet.freeze_panes = f"{get_column_letter(frozen + 1)}{start + 1}"
        sheet.print_title_rows = f"{top}:{start}"
        if sheet.page_setup.fitToWidth > 1:
            sheet.print_title_cols = f"A:{get_column_letter(frozen)}"

    def sections(
        self, name: str, caption: str, sections: Iterable[tuple[str, Sequence[tuple[str, str]]]]
    ) -> None:
        """Add a sheet of prose: under each heading, topics with what is said of them."""
        columns = [Column("", 24), Column("", 80)]
        sheet = self._sheet(name, columns)
        self._head(sheet, name, caption, columns)
        number = 2
        for heading, entries in sections:
            number += 1
            self._row(sheet, number, columns, [Cell(t, "", HEADING, True) for t in (heading, "")])
            for topic, said in entries:
                # A row can be only so high, and a list of a whole class is longer.
                for part in textwrap.wrap(said, 1500, break_on_hyphens=False):
                    number += 1
                    self._row(sheet, number, columns, [topic, part])
            number += 1

    def as_bytes(self) -> bytes:
        out = io.BytesIO()
        self._book.save(out)
        return out.getvalue()

    def _sheet(self, name: str, columns: Sequence[Column]) -> Any:
        # openpyxl adds a number to a name that is taken, and Excel allows 31 characters in all.
        sheet = self._book.create_sheet(re.sub(r"[\[\]:*?/\\']", " ", _text(name))[:29])
        for number, column in enumerate(columns, 1):
            sheet.column_dimensions[get_column_letter(number)].width = column.width
        width = sum(column.width for column in columns)
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if width > PORTRAIT else "portrait"
        sheet.page_setup.fitToWidth = 1 + int(width // (LANDSCAPE * 1.15))
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        sheet.oddHeader.left.text = self._title[:100].replace("&", "&&")
        sheet.oddHeader.right.text = "&A"
        sheet.oddFooter.left.text = self._footer
        sheet.oddFooter.right.text = "Page &P of &N"
        return sheet

    def _head(self, sheet: Any, name: str, caption: str, columns: Sequence[Column]) -> None:
        """Write the title and the caption, across as many columns as a screen shows."""
        span = width = 0
        while span < len(columns) and width < ON_SCREEN:
            width += int(columns[span].width)
            span += 1
        for number, text, size in [(1, f"{self._title}: {name}", 14), (2, caption, 10)]:
            cell = _put(sheet, number, 1, text)
            cell.font = Font(name="Calibri", size=size, bold=number == 1)
            cell.alignment = Alignment(vertical="top", wrap_text=True)
            sheet.merge_cells(None, number, 1, number, span)
            lines = _lines(text, width * 10 / size)
            sheet.row_dimensions[number].height = lines * LINE * size / 10 + 6

    def _row(
        self, sheet: Any, number: int, columns: Sequence[Column], row: Sequence[object]
    ) -> None:
        lines = 1
        for at, (column, given) in enumerate(zip(columns, row, strict=True), 1):
            shown = given if isinstance(given, Cell) else Cell(given)
            _put(sheet, number, at, shown.value).style = self._style(column, shown)
            if isinstance(shown.value, str):
                lines = max(lines, _lines(shown.value, column.width))
        # Not every spreadsheet fits a row to its wrapped text.
        sheet.row_dimensions[number].height = min(lines * LINE + 2, HIGHEST)

    def _style(self, column: Column, cell: Cell) -> str:
        """The name of a style, made once: styling each cell by itself is many times slower."""
        key = (cell.form or column.form, cell.colour, cell.is_bold)
        if key not in self._styles:
            side = "right" if column.form else "left"
            style = NamedStyle(
                f"Results {len(self._styles) + 1}",
                font=Font(name="Calibri", size=10, bold=cell.is_bold),
                fill=PatternFill("solid", fgColor=cell.colour) if cell.colour else None,
                border=Border(bottom=Side("thin", color="D0D0D0")),
                alignment=Alignment(side, "top", wrap_text=True, indent=int(not column.form)),
                number_format=key[0] or "General",
            )
            self._book.add_named_style(style)
            self._styles[key] = style.name
        return self._styles[key]


def _put(sheet: Any, row: int, column: int, value: object) -> Any:
    if not isinstance(value, str):
        return sheet.cell(row, column, value)
    cell = sheet.cell(row, column, _text(value) or None)
    if value:
        cell.data_type = "s"  # or text that begins with = would be a formula
    return cell


def _text(text: str) -> str:
    return _NOT_IN_XML.sub("?", "\n".join(map(printable, text.splitlines())))


def width_of(text: str) -> int:
    """How many characters' room a text takes. A Chinese character takes that of two."""
    return len(text) + sum(east_asian_width(each) in "WF" for each in text)


def _lines(text: str, width: float) -> int:
    """How many lines a text takes in a column. Small letters are narrower than its unit."""
    room = max(int(width * 1.1) - 2, 1)
    if text.isascii() and len(text) <= room and "\n" not in text:
        return 1
    return sum(
        len(textwrap.wrap(line, max(room * len(line) // width_of(line), 1))) if line else 1
        for line in text.splitlines()
    )
