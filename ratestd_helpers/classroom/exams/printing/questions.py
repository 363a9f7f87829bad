"""One version's question paper, as the data that papers.typ lays out."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from pathlib import Path
from string import ascii_lowercase

from ....formats.notebooks import Json
from ....notebook.scoring.stated import in_points
from ..blocks import Asked, Box, Contents, Text, Writing
from ..exhibits import Cell, Figure, Printout, Table
from . import rich_text
from .rich_text import Pictures

# How many digits fit across the page, in ordinary and in large print.
_ACROSS = {False: 82, True: 43}
_LONGEST_LINE = 16  # a longer cell of a table is wrapped
_TO_TICK = {"choices": "Tick all that you choose.", "choice": "Tick one."}


def blocks(contents: Contents, is_large: bool, pictures: Pictures, folder: Path) -> list[Json]:
    """The paper's blocks in order. `folder` holds the unit's own pictures."""

    def text(markdown: str, attachments: Json) -> list[rich_text.Node]:
        # All of it is on paper here.
        markdown = re.sub(r"(?<=worksheet) on paper", "", markdown)
        return rich_text.nodes(markdown, attachments, pictures, folder)

    made: list[Json] = []
    # The credit goes on the first page, since at the end it could take a sheet of its own.
    credits_first = sorted(contents.blocks, key=lambda b: not (isinstance(b, Text) and b.is_credit))
    for block in credits_first:
        match block:
            case Text():
                made.append({"kind": "text", "text": text(block.markdown, block.attachments)})
            case Table():
                made += _tables(block, _ACROSS[is_large])
            case Figure():
                file = pictures.add(block.svg)
                made.append({"kind": "figure", "file": file, "width": block.width})
            case Printout():
                made.append({"kind": "printout", "text": block.text})
            case Asked() | Writing():
                asked: Json = {"label": block.label, "points": in_points(block.points)}
                asked["text"] = text(block.wording, block.attachments)
                made.append(asked | _room(block))
    return made


def _room(block: Asked | Writing) -> Json:
    """Where the answers go, and how many lines are left for working or for writing."""
    if isinstance(block, Writing):
        lines = min(max(round(block.points * 2), 8), 20)
        return {"kind": "writing", "lines": lines, "most": f"{block.points:g}"}
    groups: list[Json] = []
    for (heading, is_sum), run in groupby(block.boxes, lambda b: (b.heading, b.field == "sum")):
        if is_sum:
            sums = [{"label": box.label, "unit": box.unit} for box in run]
            groups.append({"heading": heading, "sums": sums})
        else:
            groups += [{"heading": "" if n else heading} | _ticks(b) for n, b in enumerate(run)]
    count = sum(box.field == "sum" for box in block.boxes)
    needs_working = count or "work out" in block.wording.lower()[:9]
    lines = min(3 + count, 12) if needs_working else 0
    return {"kind": "question", "groups": groups, "lines": lines}


def _ticks(box: Box) -> Json:
    if box.field in _TO_TICK:
        lettered = zip(ascii_lowercase, box.options, strict=False)
        options = [[f"({letter}) ", *rich_text.line(option)] for letter, option in lettered]
    else:
        options = [[each] for each in box.options or ("True", "False")]
    told = _TO_TICK.get(box.field, _TO_TICK["choice"])
    return {"told": f"{box.label}: {told}" if box.label else told, "options": options}


def _tables(table: Table, across: int) -> Iterator[Json]:
    """The table, in several parts if it is too wide. Each part repeats the rows' labels."""
    rows = [*table.head, *table.rows]
    count = max(sum(cell.span for cell in row) for row in rows)
    widths = [2] * count
    for number, row in enumerate(rows):
        for start, cell in _placed(row):
            longest_word = max(map(len, cell.text.split()), default=0)
            whole = 0 if number < len(table.head) else min(len(cell.text), _LONGEST_LINE)
            if cell.span == 1:
                widths[start] = max(widths[start], longest_word + 2, whole + 2)
    # A group's columns stay together, unless they are too wide by themselves.
    starts = sorted({1, count, *(start for start, _ in _placed(rows[0]) if start)})
    room = across - widths[0]
    parts: list[list[int]] = [[]]
    for start, end in pairwise(starts):
        group = list(range(start, end))
        for columns in [group] if sum(widths[start:end]) <= room else [[n] for n in group]:
            if parts[-1] and sum(widths[n] for n in [*parts[-1], *columns]) > room:
                parts.append([])
            parts[-1] += columns
    for number, part in enumerate(parts):
        kept = [0, *part] if any(row[0].text for row in rows if row) or not part else part
        yield {
            "kind": "table",
            "title": f"{table.title} (continued)".strip() if number else table.title,
            "columns": len(kept),
            "head": [_cells(row, kept) for row in table.head],
            "rows": [_cells(row, kept) for row in table.rows],
            "totals": table.totals,
        }


def _placed(row: Sequence[Cell]) -> Iterator[tuple[int, Cell]]:
    return zip(accumulate((cell.span for cell in row), initial=0), row, strict=False)


def _cells(row: Sequence[Cell], kept: Sequence[int]) -> list[tuple[str, int]]:
    """The text and span of a row's cells in these columns. A short row is filled up."""
    spans = [(c.text, sum(at <= n < at + c.span for n in kept)) for at, c in _placed(row)]
    cells = [each for each in spans if each[1]]
    return cells + [("", 1)] * (len(kept) - sum(span for _, span in cells))
