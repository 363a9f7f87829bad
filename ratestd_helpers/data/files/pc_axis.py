"""A PC-Axis file, as PxWeb sites offer, as records under a row of headings.

The library pyaxis does not read KEYS, prints as it goes, and needs a client for the web.
"""

import codecs
import math
import re
from collections.abc import Iterator
from itertools import product

from ...errors import RatestdError
from ...formats import encodings
from . import text
from .source import Cell, Record, refuse_many

_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:[A-Z][A-Z-]+(?:\[[\w-]+\])?\s*=[^;]*;\s*){2}")
_KEYWORD = re.compile(rb"\b(?:AXIS-VERSION|MATRIX|STUB|HEADING|CHARSET|DECIMALS)\s*=")
_ENTRY = re.compile(
    r'\s*([A-Z][\w-]*)\s*(\[[^\]]*\])?\s*(?:\(((?:"[^"]*"|[^")])*+)\))?\s*=((?:"[^"]*"|[^";])*+);'
)
_DATA = re.compile(r"\s*DATA\s*=")
_FIGURE = re.compile(r'"[^"]*"|[^\s,;"]+')
_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")

# Each keyword's strings, by the keyword and the variable or value that it is about.
Keywords = dict[tuple[str, ...], list[str]]


def is_pc_axis(start: bytes) -> bool:
    head = start[: text.SAMPLE]
    return bool(_START.match(head) and _KEYWORD.search(head))


def records(data: bytes, name: str, encoding: str | None, remarks: list[str]) -> Iterator[Record]:
    """A column for each variable, and one of figures for each measure."""
    content = text.decoded(data, name, encoding or _code_page(data), remarks)
    keywords, figures = _parts(content, name)
    stub = keywords.get(("STUB",), [])
    variables = [*stub, *keywords.get(("HEADING",), [])]
    values = [keywords.get(("VALUES", variable), []) for variable in variables]
    if not variables or not all(values):
        raise _damaged(name, "it does not list its variables' values")
    size = math.prod(map(len, values))
    refuse_many(name, size, size * (len(variables) + 1))
    found = _FIGURE.findall(figures)
    if any(key[0] == "KEYS" for key in keywords):
        found = _with_rows_of_zeros(found, keywords, stub, size, name)
    if len(found) != size:
        raise _damaged(name, f"it should have {size:,} figures, and has {len(found):,}")
    if figures[-1:].isdecimal():  # some agencies leave out the semicolon, but end the line
        raise _damaged(name, "its last figure is cut short")
    read = {figure: _cell(figure) for figure in set(found)}
    cells = zip(product(*values), (read[figure] for figure in found), strict=True)

    measure = "".join(keywords.get(("CONTVARIABLE",), []))
    if measure not in variables:
        contents = "".join(keywords.get(("CONTENTS",), [])) or "value"
        yield (*variables, _with_units(contents, keywords.get(("UNITS",), [])))
        yield from ((*labels, cell) for labels, cell in cells)
        return
    place = variables.index(measure)
    headings = [_with_units(each, keywords.get(("UNITS", each), [])) for each in values[place]]
    yield (*variables[:place], *variables[place + 1 :], *headings)
    yield from _side_by_side(cells, values, place)


def _side_by_side(
    cells: Iterator[tuple[tuple[str, ...], Cell]], values: list[list[str]], place: int
) -> Iterator[Record]:
    """Rows with a figure for each value of the variable at `place`."""
    every = list(cells)
    step = math.prod(map(len, values[place + 1 :]))
    block = step * len(values[place])
    for start in range(0, len(every), block):
        for first in range(start, start + step):
            labels, _ = every[first]
            figures = (cell for _, cell in every[first : start + block : step])
            yield (*labels[:place], *labels[place + 1 :], *figures)


def _code_page(data: bytes) -> str | None:
    """The encoding that the file states, unless it is UTF-8 whatever it says."""
    stated = re.search(rb'CODEPAGE\s*=\s*"([\w-]+)"', data[: text.SAMPLE])
    if (
        not stated
        or stated[1].lower() == b"utf-8"
        or encodings.decode(data)[1] != encodings.WESTERN
    ):
        return None
    try:
        return codecs.lookup(stated[1].decode("ascii")).name
    except LookupError:
        return None


def _parts(content: str, name: str) -> tuple[Keywords, str]:
    """The keywords in the file's first language, and the text of its figures."""
    keywords: Keywords = {}
    position = 0
    while not (data := _DATA.match(content, position)):
        entry = _ENTRY.match(content, position)
        if not entry:
            line = content.count("\n", 0, position) + 1
            raise _damaged(name, f"it cannot be read after line {line}")
        keyword, language, about, value = entry.groups()
        if not language:
            keywords[keyword, *_strings(about or "")] = _strings(value) or [value.strip()]
        position = entry.end()
    return keywords, content[data.end() :].rstrip("\x1a")


def _strings(value: str) -> list[str]:
    """The strings of a list. One that is long is written in pieces, with no comma between."""
    items = re.findall(r'(?:"[^"]*"\s*)+', value)
    return ["".join(re.findall(r'"([^"]*)"', item)).strip() for item in items]


def _with_rows_of_zeros(
    found: list[str], keywords: Keywords, stub: list[str], size: int, name: str
) -> list[str]:
    """All the figures of a file in which each row starts with its keys, and none is all zeros."""
    keys = [keywords.get((*keywords.get(("KEYS", each), []), each), []) for each in stub]
    if not all(keys):
        raise _damaged(name, "it does not list its keys")
    rows = {key: number for number, key in enumerate(product(*keys))}
    width = size // len(rows)
    whole = ["0"] * size
    for start in range(0, len(found), len(stub) + width):
        key = tuple(each.strip('"').strip() for each in found[start : start + len(stub)])
        figures = found[start + len(stub) : start + len(stub) + width]
        if key not in rows or len(figures) != width:
            raise _damaged(name, f"the row for {', '.join(key)} does not fit its variables")
        whole[rows[key] * width : (rows[key] + 1) * width] = figures
    return whole


def _cell(figure: str) -> Cell:
    """In PC-Axis a dash is nil, and dots are a figure that is missing or withheld."""
    bare = figure.strip('"')
    if bare == "-":
        return 0.0
    return float(bare) if _NUMBER.fullmatch(bare) else bare


def _with_units(heading: str, units: list[str]) -> str:
    """The heading, with its units if they may scale the figures. "Persons" would mislead."""
    unit = "".join(units)
    is_scaled = re.search(r"(?i)\d|thous|tus[ei]|taus|tuha|duiz|mil|тыс|тис|%", unit)
    return f"{heading} ({unit})" if is_scaled and unit not in heading else heading


def _damaged(name: str, why: str) -> RatestdError:
    return RatestdError(
        f"{name} is a damaged PC-Axis file: {why}. Download it again, or download it as CSV."
    )
