"""The sheets of an xlsx workbook, as records."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from ...errors import RatestdError
from ...materials import MB
from .source import MOST_UNPACKED, SAVE_AS, Cell, Record, too_big


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheets(data: bytes, name: str) -> dict[str, Iterator[Record]]:
    """Each sheet's records, read only when asked for. Hidden sheets come last."""
    import openpyxl

    with _readable(name):
        # zipfile never unpacks more than a member declares, so these sizes can be trusted.
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
                raise too_big(name, f"{MOST_UNPACKED // MB} MB once unpacked")
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        ordered = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
    return {sheet.title: _records(sheet, name) for sheet in ordered}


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
    try:
        yield
    except RatestdError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise RatestdError(
            f"{name} is a damaged workbook, or a zip file of another kind. {SAVE_AS}"
        ) from None
