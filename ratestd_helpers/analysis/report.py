"""A result as text for the screen, as CSV or JSON, or as a figure."""

import json
import math
import re
import textwrap
import unicodedata
import warnings
from pathlib import Path

import pandas as pd

from ..data.files import as_csv
from ..errors import RatestdError, listed
from ..figures import intervals, trends
from .adjust import Adjusted

FIGURE_KINDS = (".png", ".svg", ".pdf")
MOST_LINES = 6


def as_text(adjusted: Adjusted, form: str) -> str:
    """A file holds one table, so there the worksheet takes the place of the rates."""
    table = adjusted.rates if adjusted.worksheet is None else adjusted.worksheet
    if form == "csv":
        return as_csv(table)
    if form == "json":
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        return json.dumps(rows, indent=1) + "\n"
    request, parts = adjusted.request, []
    if adjusted.worksheet is not None:
        parts.append(
            f"Worksheet. Rates are per {request.per:,.10g}, and expected events are those in the "
            f"standard.\n\n{_aligned(adjusted.worksheet, {'weight': 6, 'expected': 2})}"
        )
    parts.append(
        f"Rates per {request.per:,.10g} on the standard {Path(request.standard).name}, with "
        f"{request.level * 100:g}% {request.ci} intervals."
    )
    return "\n\n".join([*parts, _with_footnotes(adjusted.rates)]) + "\n"


def _with_footnotes(rates: pd.DataFrame) -> str:
    """Notes are long and repeat, so each stands once, under the table."""
    numbers = {note: n for n, note in enumerate(filter(None, rates["note"].unique()), 1)}
    marks = [f"[{numbers[note]}]" if note else "" for note in rates["note"]]
    places = _places(rates["rate"])
    shown = dict.fromkeys(["crude", "rate", "lower", "upper"], places)
    shown |= dict.fromkeys(["ratio", "ratio_lower", "ratio_upper"], 3)
    notes = [
        textwrap.fill(f"[{n}] {note}", 100, subsequent_indent="    ", break_on_hyphens=False)
        for note, n in numbers.items()
    ]
    return "\n".join([_aligned(rates.assign(note=marks), shown), *[""][: len(notes)], *notes])


def _places(values: pd.Series) -> int:
    """Two decimals, or enough for three digits of a typical value."""
    typical = values[values > 0].median()
    return 2 if pd.isna(typical) else max(2, 2 - math.floor(math.log10(typical)))


def _aligned(table: pd.DataFrame, places: dict[str, int]) -> str:
    columns = []
    for name, values in table.items():
        figures = pd.api.types.is_float_dtype(values)
        if figures:
            digits = places.get(name, _places(values) if (values % 1 > 0).any() else 0)
            cells = ["-" if pd.isna(value) else f"{value:,.{digits}f}" for value in values]
        else:
            cells = list(map(str, values))
        cells = [str(name), *cells]
        widths = list(map(_width, cells))
        most = max(widths)
        pads = zip(cells, (" " * (most - width) for width in widths), strict=True)
        columns.append([pad + cell if figures else cell + pad for cell, pad in pads])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _width(text: str) -> int:
    """Chinese, Japanese and Korean letters take two places in a terminal."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def check_destination(path: Path, inputs: list[Path], figure: bool = False) -> None:
    if figure and path.suffix.lower() not in FIGURE_KINDS:
        raise RatestdError(f"End the figure's name with {listed(FIGURE_KINDS, last='or')}.")
    if not figure and path.suffix.lower() in (".xlsx", ".xls"):
        raise RatestdError("The output is text. End its name with .csv, which a spreadsheet opens.")
    if not path.parent.is_dir():
        raise RatestdError(f"There is no folder {path.parent}. Make it, or choose another.")
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise RatestdError(f"{path.name} is the file being read. Choose another name.")


def save_figure(adjusted: Adjusted, path: Path) -> list[str]:
    """Draw a line a group if the groups run over years, and intervals otherwise."""
    request, rates, by = adjusted.request, adjusted.rates, adjusted.by
    if rates["rate"].isna().all():
        return ["No figure was saved, since no group has a rate."]
    title = f"Rates adjusted to the standard {Path(request.standard).name}"
    if covered := re.search(r"Covers (ages .*? only)", rates["note"][0]):
        title += f", {covered[1]}"
    unit = f"Rate per {request.per:,.10g}, with its {request.level * 100:g}% interval"
    time = next((name for name in by if _holds_years(rates[name])), None)
    others = [name for name in by if name != time]
    if time and (not others or len(rates[others].drop_duplicates()) <= MOST_LINES):
        picture = trends(rates, title, time, others, unit)
    else:
        picture = intervals(rates, title, by, unit)
    with warnings.catch_warnings(record=True, action="always") as caught:
        picture.save(path)
    lacking = any("Glyph" in str(warning.message) for warning in caught or [])
    advice = " Its font lacks some letters of the labels; an .svg shows them."
    return [f"Saved {path}." + advice * (lacking and path.suffix.lower() != ".svg")]


def _holds_years(labels: pd.Series) -> bool:
    whole = pd.api.types.is_integer_dtype(labels)
    return bool(whole and labels.nunique() > 2 and labels.between(1700, 2200).all())
