"""A result as a workbook that states how it was made."""

import io
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from ... import __version__
from ...errors import RatestdError, printable
from . import report
from .adjust import Adjusted
from .reporting.contents import contents

MOST_ROWS = 1_048_575  # of a sheet, under its header
MOST_WORKING = 100_000  # rows
WIDEST = 90  # a column's width, in characters
IN_A_LINE = 80  # characters
LINE = 15  # a line's height, in points
HIGHEST = 409  # a row's height, in points
_FORMATS = {"ratio": "0.000", "smr": "0.000", "weight": "0.000000"}


def as_bytes(adjusted: Adjusted, command: str = "") -> bytes:
    """A workbook of the results, their method, the working unless it is too long, and the report.

    Programs read the first sheet, or the one that it opens at, so the report is the last.
    """
    from openpyxl import Workbook

    from . import report_sheet

    if len(adjusted.rates) > MOST_ROWS:
        raise RatestdError("There are more groups than a sheet has rows. Save a .csv instead.")
    book = Workbook(write_only=True)
    _table(book.create_sheet("Results"), report.title(adjusted), adjusted.rates)
    role, basis = report.basis(adjusted)
    about = [
        ("Method", report.method(adjusted)),
        (role.capitalize(), basis),
        *(("Data", line) for line in adjusted.understood),
        *(("Assumed or left out", line) for line in dict.fromkeys(adjusted.remarks)),
        *([("Command", command)] if command else []),
        ("Made with", f"ratestd {__version__}"),
    ]
    _table(
        book.create_sheet("Method"),
        "How these figures were made",
        pd.DataFrame(about, columns=["Item", "Details"]),
    )
    if len(adjusted.rates) * 20 <= MOST_WORKING:
        working = adjusted.working()
        if len(working) <= MOST_ROWS:
            said = f"The working, stratum by stratum. Rates are per {adjusted.request.per:,.10g}."
            _table(book.create_sheet("Worksheet"), said, working)
    report_sheet.fill(book.create_sheet("Report"), contents(adjusted, command, "png"))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _table(sheet: Any, title: str, table: pd.DataFrame) -> None:
    """Fill a sheet with a title and a formatted table."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import DEFAULT_FONT, Alignment, Font
    from openpyxl.utils import get_column_letter

    bold = Font(name=DEFAULT_FONT.name, size=DEFAULT_FONT.size, bold=True)
    words = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
    figures = Alignment(horizontal="right", vertical="top")

    def cell(value: object, form: str = "General", **style: object) -> Any:
        if isinstance(value, str):
            made = WriteOnlyCell(sheet, printable(value))
            made.data_type = "s"  # or text that begins with = would be a formula
        else:
            made = WriteOnlyCell(sheet, None if pd.isna(value) else value)
        made.number_format = form
        for name, each in style.items():
            setattr(made, name, each)
        return made

    forms: Sequence[str] = [_format(str(name), column) for name, column in table.items()]
    for number, (name, column) in enumerate(table.items(), 1):
        longest = 12 if column.dtype.kind == "f" else column.head(500).astype(str).str.len().max()
        sheet.column_dimensions[get_column_letter(number)].width = min(
            max(longest, len(str(name))) + 5, WIDEST
        )
    sheet.freeze_panes = "A4"
    sheet.page_setup.orientation = "landscape"
    sheet.append([cell(title, font=bold)])
    sheet.append([])
    sides = [figures if column.dtype.kind in "iuf" else words for _, column in table.items()]
    sheet.append([cell(str(n), font=bold, alignment=s) for n, s in zip(table, sides, strict=True)])
    for number, row in enumerate(table.astype(object).to_numpy().tolist(), 4):
        # Not every spreadsheet fits a row to its wrapped text.
        longest = max(len(each) if isinstance(each, str) else 0 for each in row)
        if longest > IN_A_LINE:
            sheet.row_dimensions[number].height = min(
                LINE * math.ceil(longest / IN_A_LINE), HIGHEST
            )
        sheet.append([cell(v, f, alignment=s) for v, f, s in zip(row, forms, sides, strict=True)])


def _format(name: str, column: pd.Series) -> str:
    """The spreadsheet's number format for a column."""
    if column.dtype.kind != "f":
        return "General"
    usual = "#,##0." + "0" * report.places(column.abs()) if (column % 1 > 0).any() else "#,##0"
    return _FORMATS.get(name.partition("_")[0], usual)
