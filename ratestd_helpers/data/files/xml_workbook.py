"""The sheets of an Excel 2003 XML workbook, which agencies often name .xls."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from ...formats import encodings
from .source import MOST_COLUMNS, MOST_ROWS, Cell, Record

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_NAMESPACE}}}"


def is_xml_workbook(start: bytes) -> bool:
    head = start[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    has_root = re.search(rb"<(\w+:)?Workbook\b", head)
    return head.startswith(b"<") and bool(has_root) and _NAMESPACE.encode() in head


def sheets(data: bytes) -> dict[str, Iterator[Record]]:
    """Each sheet's records, with hidden sheets last. A damaged file raises an exception."""
    text = _text(data)
    if "<!ENTITY" in text:  # no workbook has any, and they can swell without limit
        raise ValueError("entities")
    found = ElementTree.fromstring(text).findall(f"{_SS}Worksheet")
    found.sort(key=lambda sheet: "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", ""))
    return {
        _attribute(sheet, "Name") or f"Sheet{number}": iter(_records(sheet))
        for number, sheet in enumerate(found, 1)
    }


def _text(data: bytes) -> str:
    stated = re.search(rb"""<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", data[:200], re.IGNORECASE)
    encoding = encodings.wide_encoding(data) or (stated[1].decode("ascii") if stated else None)
    text = data.decode(encoding) if encoding else encodings.decode(data)[0]
    return text.lstrip("\ufeff \t\r\n")


def _attribute(element: ElementTree.Element, name: str) -> str:
    return element.get(_SS + name) or element.get(name, "")


def _skipped(element: ElementTree.Element, before: int, most: int) -> int:
    """How many empty rows or cells were left out in front of this one."""
    index = int(_attribute(element, "Index") or before + 1)
    if not before < index <= most:
        raise ValueError("index")
    return index - before - 1


def _records(sheet: ElementTree.Element) -> list[Record]:
    records: list[Record] = []
    for row in sheet.iterfind(f"{_SS}Table/{_SS}Row"):
        records += [()] * _skipped(row, len(records), MOST_ROWS)
        cells: list[Cell] = []
        for cell in row.iterfind(f"{_SS}Cell"):
            cells += [""] * _skipped(cell, len(cells), 20 * MOST_COLUMNS)
            cells.append(_cell(cell.find(f"{_SS}Data")))
            cells += [""] * min(int(_attribute(cell, "MergeAcross") or 0), MOST_COLUMNS)
        records.append(tuple(cells))
        records += [()] * min(int(_attribute(row, "Span") or 0), MOST_COLUMNS)
    return records


def _cell(data: ElementTree.Element | None) -> Cell:
    if data is None:
        return ""
    text = "".join(data.itertext())
    kind = _attribute(data, "Type")
    if kind == "Number" and re.fullmatch(r"\s*-?\d*\.?\d+([eE][-+]?\d{1,2})?\s*", text):
        return float(text)
    return text[:10] if kind == "DateTime" else text
