"""The sheets of a workbook, as records."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from ...errors import RatestdError
from ...materials import MB
from . import xml_workbook
from .source import MOST_UNPACKED, SAVE_AS, Cell, Record, too_big

_XLS = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _XLS)) or xml_workbook.is_xml_workbook(data)


def sheets(data: bytes, name: str) -> dict[str, Iterator[Record]]:
    """Each sheet's records, read only when asked for. Hidden sheets come last."""
    with _readable(name):
        if data.startswith(_XLS):
            try:
                return _by_calamine(data, name)
            except ImportError:
                return _by_xlrd(data)
        if xml_workbook.is_xml_workbook(data):
            if len(data) > MOST_UNPACKED:
                raise too_big(name, f"{MOST_UNPACKED // MB} MB for a workbook")
            return xml_workbook.sheets(data)
        # zipfile never unpacks more than a member declares, so these sizes can be trusted.
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
                raise too_big(name, f"{MOST_UNPACKED // MB} MB once unpacked")
            if {"content.xml", "xl/workbook.bin"} & set(archive.namelist()):
                return _by_calamine(data, name)
        # Unlike calamine, openpyxl does not lay out all the cells up to one in a far corner.
        import openpyxl

        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        ordered = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    return {sheet.title: _records(sheet, name) for sheet in ordered}


def _by_calamine(data: bytes, name: str) -> dict[str, Iterator[Record]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def records(title: str) -> Iterator[Record]:
        with _readable(name):
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        yield from (tuple(map(_cell, row)) for row in rows)

    ordered = sorted(book.sheets_metadata, key=lambda s: s.visible != SheetVisibleEnum.Visible)
    return {sheet.name: records(sheet.name) for sheet in ordered}


def _by_xlrd(data: bytes) -> dict[str, Iterator[Record]]:
    """An .xls in a browser, where Pyodide has xlrd and not calamine."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def cell(stored: Any) -> Cell:
        if stored.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(stored.value, book.datemode))
        return "" if stored.ctype == xlrd.XL_CELL_ERROR else _cell(stored.value)

    ordered = sorted(book.sheets(), key=lambda sheet: bool(sheet.visibility))
    return {
        sheet.name: iter([tuple(map(cell, row)) for row in sheet.get_rows()]) for sheet in ordered
    }


def _records(sheet: Any, name: str) -> Iterator[Record]:
    sheet.reset_dimensions()  # the stated size is often wrong, and would pad every row
    with _readable(name):
        for row in sheet.iter_rows(values_only=True):
            yield tuple(map(_cell, row))


def _cell(value: object) -> Cell:
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


@contextmanager
def _readable(name: str) -> Iterator[None]:
    """Turn any failure to read a workbook into a message for the user."""
    try:
        yield
    except (RatestdError, KeyboardInterrupt, GeneratorExit):
        raise
    except ImportError:  # in a browser, which has no calamine
        raise RatestdError(
            f"{name} is a kind of workbook that cannot be read here. {SAVE_AS}"
        ) from None
    except BaseException:  # the readers pass on whatever their parsers raise, and Rust's panics
        raise RatestdError(
            f"{name} is a damaged workbook or zip, has a password, or is a file of another kind. "
            f"{SAVE_AS}"
        ) from None
