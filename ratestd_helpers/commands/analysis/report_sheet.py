"""A report as one sheet of a workbook."""

import io
import math
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.drawing.image import Image
from openpyxl.styles import DEFAULT_FONT, Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.properties import PageSetupProperties

from ...errors import printable
from .reporting.chart import WIDTH, Chart
from .reporting.contents import Block, Number, Table, Text

LABELS = 30  # the first column's width, in characters
NARROWEST = 13  # a column's width
LEAST_WIDTH = 100  # of all the columns
LINE = 1.4  # a line's height, over its font's size
HIGHEST = 409  # a row's height, in points
PIXELS = 96  # to an inch
_SIZES = {"title": 18, "heading": 14, "finding": 13, "small": 10}
_BOLD = ("title", "heading", "subheading", "warning")


def fill(sheet: Any, blocks: list[Block]) -> None:
    """Write the report on an empty sheet that is written row by row."""
    table = next(block for block in blocks if isinstance(block, Table))
    writer = _Writer(sheet, _widths(table))
    for block in blocks:
        if isinstance(block, Table):
            writer.table(block)
        elif isinstance(block, Chart):
            writer.chart(block)
        else:
            writer.text(block)


def _widths(table: Table) -> list[float]:
    rows = [row.cells for _, rows in table.sections for row in rows]
    widths: list[float] = [LABELS]
    for cells in list(zip(*rows, strict=True))[1:]:
        widths.append(max(NARROWEST, max(len(str(cell)) for cell in cells) + 3))
    stretch = max(1, LEAST_WIDTH / sum(widths))
    return [width * stretch for width in widths]


class _Writer:
    """Adds blocks to a sheet, and keeps count of its rows."""

    def __init__(self, sheet: Any, widths: list[float]) -> None:
        self.sheet = sheet
        self.widths = widths
        self.rows = 0
        for number, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0

    def add(self, cells: list[Any], height: float | None = None) -> None:
        self.rows += 1
        if height:
            self.sheet.row_dimensions[self.rows].height = min(height, HIGHEST)
        self.sheet.append(cells)

    def cell(self, value: str | Number, font: Font, alignment: Alignment) -> Any:
        if isinstance(value, Number):
            made = WriteOnlyCell(self.sheet, value.value)
            made.number_format = f"#,##0.{'0' * value.decimals}".rstrip(".")
        else:
            made = WriteOnlyCell(self.sheet, printable(value))
            made.data_type = "s"  # or text that begins with = would be a formula
        made.font = font
        made.alignment = alignment
        return made

    def text(self, block: Text) -> None:
        """Write a paragraph across all the columns. No spreadsheet fits such a row to its text."""
        if block.style == "heading":
            self.add([])
        size = _SIZES.get(block.style, DEFAULT_FONT.size)
        is_bold = block.style in _BOLD
        text = f"{block.lead} {block.text}".strip()
        in_a_line = sum(self.widths) * DEFAULT_FONT.size / size * (0.9 if is_bold else 1)
        cell = self.cell(text, _font(size, is_bold), Alignment(vertical="top", wrap_text=True))
        self.add([cell], math.ceil(len(text) / in_a_line) * size * LINE + 4)
        across = CellRange(
            min_col=1, max_col=len(self.widths), min_row=self.rows, max_row=self.rows
        )
        self.sheet.merged_cells.ranges.add(across)

    def chart(self, block: Chart) -> None:
        image = Image(io.BytesIO(block.image))
        image.width = WIDTH * PIXELS
        image.height = block.height * PIXELS
        self.sheet.add_image(image, f"A{self.rows + 1}")
        points = block.height * 72 + 8
        rows = math.ceil(points / HIGHEST)
        for _ in range(rows):
            self.add([], points / rows)
        self.text(Text("small", block.caption))
        self.text(Text("small", block.alt, "The figure in words:"))

    def table(self, block: Table) -> None:
        words = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
        figures = Alignment(horizontal="right", vertical="top", wrap_text=True)
        labels = Alignment(horizontal="left", vertical="top", wrap_text=True)
        sides = [labels, *[figures] * (len(self.widths) - 1 - block.words), *[words] * block.words]
        plain = _font(DEFAULT_FONT.size, False)
        bold = _font(DEFAULT_FONT.size, True)
        line = DEFAULT_FONT.size * LINE
        headings = [self.cell(h, bold, s) for h, s in zip(block.headings, sides, strict=True)]
        for cell in headings:
            cell.border = Border(bottom=Side("medium"))
        self.add(headings, 3 * line)
        for label, rows in block.sections:
            if label:
                self.text(Text("subheading", label))
            for row in rows:
                font = bold if row.is_reference else plain
                lines = math.ceil(len(str(row.cells[0])) / (self.widths[0] - 2))
                cells = [self.cell(c, font, s) for c, s in zip(row.cells, sides, strict=True)]
                self.add(cells, lines * line if lines > 1 else None)
        self.add([])


def _font(size: float, is_bold: bool) -> Font:
    return Font(name=DEFAULT_FONT.name, size=size, bold=is_bold)
