"""Columns of numbers as a printed table, in HTML and in plain text, with any gaps to fill."""

from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal

import numpy as np
import pandas as pd

from ..formats.html import Html, escape
from ..rates.columns import Floats
from .spread import EVERYONE
from .style import GREY

GAP = "?"
_ROW = "text-align:left;white-space:nowrap"
_CELL = "padding:0.25em 0.8em;font-size:14px"

# A column: the group above it, its own heading, and its cells as text.
Printed = tuple[str, str, list[str]]


def gap_labels(gaps: Collection[str] | bool, labels: list[str]) -> list[str]:
    """The strata that a worksheet leaves for the reader: all for True, and none for False."""
    if isinstance(gaps, bool):
        return labels if gaps else []
    return list(gaps)


def places_for(values: pd.DataFrame | pd.Series | Floats, most: int) -> int:
    """The fewest decimals that show every value exactly, up to `most`."""
    known = (
        Decimal(f"{value:.10g}") for value in np.asarray(values).ravel().tolist() if pd.notna(value)
    )
    needed = (-int(value.normalize().as_tuple().exponent) for value in known)
    return min(most, max([0, *needed]))


def as_cells(values: Iterable[float], places: int) -> list[str]:
    return ["" if pd.isna(value) else f"{value:,.{places}f}" for value in values]


def draw(
    title: str,
    corner: str,
    rows: list[str],
    columns: list[Printed],
    colour: Mapping[str, str],
    totals: int,
) -> Html:
    """Lay out columns of text as a table, in HTML and in plain text.

    `corner` heads the rows' labels, and the last `totals` rows are set off by a line.
    """
    groups = [group for group, _, _ in columns]
    top = "".join(
        f'<th scope="colgroup" colspan="{groups.count(group)}" style="{_CELL};text-align:center;'
        f'border-bottom:3px solid {colour.get(group, GREY)}">{escape(group)}</th>'
        for group in dict.fromkeys(groups)
    )
    heads = "".join(f'<th scope="col" style="{_CELL}">{escape(h)}</th>' for _, h, _ in columns)
    # The gaps are numbered in the order in which they are worked: group by group, then row by row.
    gaps = sorted(
        (groups.index(group), row, column)
        for column, (group, _, texts) in enumerate(columns)
        for row, text in enumerate(texts)
        if text == GAP
    )
    numbers = {(row, column): number for number, (_, row, column) in enumerate(gaps)}
    body = []
    for row, label in enumerate(rows):
        style = _CELL + (";border-top:1px solid #888" if row == len(rows) - totals else "")
        name = escape(label) if corner else ""
        cells = "".join(
            _cell(texts[row], style, numbers.get((row, n)))
            for n, (_, _, texts) in enumerate(columns)
        )
        body.append(f'<tr><th scope="row" style="{style};{_ROW}">{name}</th>{cells}</tr>')
    is_one_population = all(group == EVERYONE for group in groups)  # which needs no name over it
    group_row = "" if is_one_population else f"<tr><td></td>{top}</tr>"
    page = (
        f'<p style="margin:0.5em 0 0.2em"><strong>{escape(title)}</strong></p>'
        f'<table style="margin-left:0"><thead>{group_row}'
        f'<tr><th scope="col" style="{_CELL};text-align:left">{escape(corner)}</th>{heads}</tr>'
        f"</thead><tbody>{''.join(body)}</tbody></table>"
    )
    return Html(page, "\n".join([title, *_as_lines(rows, columns)]))


def _as_lines(rows: list[str], columns: list[Printed]) -> list[str]:
    widest = max(map(len, rows))
    lines = [label.ljust(widest) for label in ["", "", *rows]]
    previous = None
    for group, heading, texts in columns:
        cells = [group if group != previous else "", heading, *texts]
        previous = group
        width = max(map(len, cells))
        lines = [f"{line}  {cell:>{width}}" for line, cell in zip(lines, cells, strict=True)]
    return [line.rstrip() for line in lines]


def _cell(text: str, style: str, gap: int | None) -> str:
    if gap is None:
        return f'<td style="{style}">{escape(text)}</td>'
    style += ";font-weight:bold;background-color:rgba(230,159,0,0.3)"
    return f'<td data-gap="{gap}" style="{style}">{escape(text)}</td>'
