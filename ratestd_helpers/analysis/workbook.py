"""A result as a workbook that states how it was made."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from .. import __version__, stored
from ..errors import RatestdError, printable
from . import report
from .adjust import Adjusted

MOST_ROWS = 1_048_575  # of a sheet, under its header
MOST_WORKING = 100_000  # rows
_FORMATS = {"ratio": "0.000", "smr": "0.000", "weight": "0.000000"}


def save(adjusted: Adjusted, path: Path, command: str) -> None:
    from openpyxl import Workbook

    if len(adjusted.rates) > MOST_ROWS:
        raise RatestdError("There are more groups than a sheet has rows. Save a .csv instead.")
    book = Workbook(write_only=True)
    _table(book.create_sheet("Results"), report.title(adjusted), adjusted.rates)
    about = [
        ("Method", report.method(adjusted)),
        (report.basis(adjusted)[0].capitalize(), report.basis(adjusted)[1]),
        *(("Data", line) for line in adjusted.understood),
        *(("Assumed or left out", line) for line in dict.fromkeys(adjusted.remarks)),
        ("Command", command),
        ("Made with", f"ratestd {__version__}"),
    ]
    _table(
        book.create_sheet("Method"),
        "How these figures were made",
        pd.DataFrame(about, columns=["Item", "Details"]),
    )
    if len(adjusted.rates) * 20 <= MOST_WORKING and len(working := adjusted.working()) <= MOST_ROWS:
        said = f"The working, stratum by stratum. Rates are per {adjusted.request.per:,.10g}."
        _table(book.create_sheet("Worksheet"), said, working)
    book.save(out := io.BytesIO())
    stored.write_whole(path, out.getvalue())


def _table(sheet: Any, title: str, table: pd.DataFrame) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")

    def cell(value: object, form: str = "General", **style: object) -> Any:
        made = WriteOnlyCell(
            sheet, printable(value) if isinstance(value, str) else None if pd.isna(value) else value
        )
        made.number_format = form
        if isinstance(value, str):  # or text that begins with = would be a formula
            made.data_type = "s"
        for name, each in style.items():
            setattr(made, name, each)
        return made

    forms: Sequence[str] = [_format(str(name), column) for name, column in table.items()]
    for number, (name, column) in enumerate(table.items(), 1):
        longest = 12 if column.dtype.kind == "f" else column.head(500).astype(str).str.len().max()
        sheet.column_dimensions[get_column_letter(number)].width = min(
            max(longest, len(str(name))) + 2, 90
        )
    sheet.freeze_panes = "A4"
    sheet.page_setup.orientation = "landscape"
    sheet.append([cell(title, font=bold)])
    sheet.append([])
    right = Alignment(horizontal="right")
    sheet.append(
        [
            cell(str(n), font=bold, alignment=right if c.dtype.kind in "iuf" else wrapped)
            for n, c in table.items()
        ]
    )
    for row in table.astype(object).to_numpy().tolist():
        sheet.append(
            [cell(value, form, alignment=wrapped) for value, form in zip(row, forms, strict=True)]
        )


def _format(name: str, column: pd.Series) -> str:
    if column.dtype.kind != "f":
        return "General"
    usual = "#,##0." + "0" * report.places(column.abs()) if (column % 1 > 0).any() else "#,##0"
    return _FORMATS.get(name.partition("_")[0], usual)
