"""A result as text for the screen, as CSV or JSON, or as a figure."""

import json
import math
import re
import textwrap
import unicodedata
import warnings
from pathlib import Path

import pandas as pd

from ...data import datasets
from ...data.files import as_csv
from ...errors import RatestdError, listed
from ...rates.standards import OWN, known_name
from .adjust import Adjusted

FIGURE_KINDS = (".png", ".svg", ".pdf")
MOST_LINES = 6
FORMS = {
    ".html": "html",
    ".htm": "html",
    ".xlsx": "xlsx",
    ".csv": "csv",
    ".json": "json",
    ".txt": "table",
}
# Programs expect something other than text in these, whatever --format says.
_NOT_TEXT = (
    *(".doc", ".docx", ".odt", ".rtf", ".pages", ".pdf", ".ppt", ".pptx", ".odp"),
    *(".xls", ".xlsm", ".xlsb", ".ods", ".numbers", ".png", ".svg", ".jpg", ".jpeg"),
    *(".zip", ".gz", ".parquet", ".dta", ".sav", ".rds"),
)


def form_of(path: Path | None, stated: str | None) -> str:
    """The form to write, by --format or the file's ending. Refuse an ending that has none."""
    ending = path.suffix.lower() if path else ""
    form = FORMS.get(ending)
    if form == "xlsx":
        return form
    if not ending or form or (stated and ending not in _NOT_TEXT):
        return stated or form or "table"
    said = (
        f"A {ending} file cannot be written. End the name with .html or .xlsx for a report, or "
        "with .csv, .json or .txt for the rates alone."
    )
    if ending in (".pdf", ".doc", ".docx"):
        said += " For a PDF, open the .html report in a browser, and print it."
    elif ending not in _NOT_TEXT:
        said += " To keep this name, say what it should hold with --format."
    raise RatestdError(said)


def as_text(adjusted: Adjusted, form: str) -> str:
    """The result as a table for the screen, as CSV or as JSON.

    A file holds one table, so there the worksheet takes the place of the rates.
    """
    table = adjusted.working() if adjusted.request.worksheet else adjusted.rates
    if form == "csv":
        return as_csv(table)
    if form == "json":
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        return json.dumps(rows, indent=1) + "\n"
    request = adjusted.request
    parts = []
    if request.worksheet:
        whose = "at the reference's rates" if request.reference else "in the standard"
        parts.append(
            f"Worksheet. Rates are per {request.per:,.10g}, and expected events are those {whose}."
            f"\n\n{_aligned(table, {'weight': 6, 'expected': 2})}"
        )
    return "\n\n".join([*parts, title(adjusted), _with_footnotes(adjusted.rates)]) + "\n"


def title(adjusted: Adjusted) -> str:
    request = adjusted.request
    name = Path(str(request.standard or request.reference)).name
    level = f"{request.level * 100:g}%"
    if request.reference:
        ci = "exact" if request.ci == "gamma" else request.ci
        return f"SMRs on the reference {name}, with {level} {ci} intervals."
    return (
        f"Rates per {request.per:,.10g} on the standard {name}, with {level} {request.ci} "
        "intervals."
    )


def method(adjusted: Adjusted) -> str:
    """A paragraph that says how the result was computed."""
    request = adjusted.request
    strata = listed(request.strata or ["age"])
    if request.reference:
        return (
            f"Indirect standardization for {strata}. Each SMR is the events observed, over those "
            "expected at the reference's rates. Its limits take the observed count as Poisson. "
            "Each SMR has its own group's weights, so compare it with 1, and not with another SMR."
        )
    said = (
        f"Direct standardization for {strata}. Each rate is the average of the group's own rates, "
        "weighted by the standard's share in each stratum."
    )
    if request.ci == "gamma":
        said += " The limits are Fay and Feuer's (1997)."
    if request.cdc_rounding:
        said += " Each specific rate was first rounded as CDC rounds it."
    if request.against is not None:
        said += (
            " Ratios, with F intervals, and differences, with normal ones, are against "
            f"{request.against}."
        )
    return said


def basis(adjusted: Adjusted) -> tuple[str, str]:
    """The word "standard" or "reference", and a description of the one that was used."""
    request = adjusted.request
    typed = str(request.standard or request.reference)
    said = f"The file {Path(typed).name}."
    name = known_name(typed)
    if name in OWN:
        said = f"Made from the groups themselves ({name})."
    elif name:
        (entry,) = datasets().query("name == @name").itertuples(index=False)
        said = " ".join(str(part).rstrip(".") + "." for part in entry)
    return "reference" if request.reference else "standard", said


def _with_footnotes(rates: pd.DataFrame) -> str:
    """The rates as aligned text, with their notes as footnotes.

    Notes are long and repeat, so each stands once, under the table.
    """
    numbers = {note: n for n, note in enumerate(filter(None, rates["note"].unique()), 1)}
    marks = [f"[{numbers[note]}]" if note else "" for note in rates["note"]]
    if "smr" in rates:
        shown = dict.fromkeys(["smr", "lower", "upper"], 3) | {"expected": 2}
    else:
        figures = ["crude", "rate", "lower", "upper", *rates.filter(regex="^difference")]
        shown = dict.fromkeys(figures, places(rates["rate"]))
        shown |= dict.fromkeys(["ratio", "ratio_lower", "ratio_upper"], 3)
    notes = [
        textwrap.fill(f"[{n}] {note}", 100, subsequent_indent="    ", break_on_hyphens=False)
        for note, n in numbers.items()
    ]
    table = _aligned(rates.assign(note=marks), shown)
    return "\n".join([table, "", *notes]) if notes else table


def places(values: pd.Series) -> int:
    """How many decimals to show: two, or enough for three digits of a typical value."""
    typical = values[values > 0].median()
    return 2 if pd.isna(typical) else max(2, 2 - math.floor(math.log10(typical)))


def _aligned(table: pd.DataFrame, decimals: dict[str, int]) -> str:
    """A table as text in columns, with figures to the right and labels to the left."""
    columns = []
    for name, values in table.items():
        figures = pd.api.types.is_float_dtype(values)
        if figures:
            digits = decimals.get(name, places(values) if (values % 1 > 0).any() else 0)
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
    """How many places a text takes in a terminal, where East Asian letters take two."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def check_destination(path: Path, inputs: list[Path], figure: bool = False) -> None:
    """Refuse a file to write that has the wrong ending, has no folder, or is being read."""
    if figure and path.suffix.lower() not in FIGURE_KINDS:
        raise RatestdError(f"End the figure's name with {listed(FIGURE_KINDS, last='or')}.")
    if not path.parent.is_dir():
        raise RatestdError(f"There is no folder {path.parent}. Make it, or choose another.")
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise RatestdError(f"{path.name} is the file being read. Choose another name.")


def save_figure(adjusted: Adjusted, path: Path) -> list[str]:
    """Save a figure of the result, and return what to tell the user.

    It has a line for each group if the groups run over years, and intervals otherwise.
    """
    from ...figures import intervals, trends

    request = adjusted.request
    rates = adjusted.rates
    by = adjusted.by
    rates = rates.drop(columns=list(rates.filter(regex="^(ratio|difference)(_|$)")))
    if rates["smr" if request.reference else "rate"].isna().all():
        return ["No figure was saved, since no group has a rate."]
    name = Path(str(request.standard or request.reference)).name
    title = (
        f"SMRs on the reference {name}"
        if request.reference
        else f"Rates adjusted to the standard {name}"
    )
    if covered := re.search(r"Covers (ages .*? only)", rates["note"][0]):
        title += f", {covered[1]}"
    unit = "SMR" if request.reference else f"Rate per {request.per:,.10g}"
    unit += f", with its {request.level * 100:g}% interval"
    time = next((name for name in by if _holds_years(rates[name])), None)
    others = [name for name in by if name != time]
    if time and (not others or len(rates[others].drop_duplicates()) <= MOST_LINES):
        picture = trends(rates, title, time, others, unit)
    else:
        picture = intervals(rates, title, by, unit)
    with warnings.catch_warnings(record=True, action="always") as caught:
        picture.save(path)
    lacking = any("Glyph" in str(warning.message) for warning in caught or [])
    said = f"Saved {path}."
    if lacking and path.suffix.lower() != ".svg":
        said += " Its font lacks some letters of the labels; an .svg shows them."
    return [said]


def _holds_years(labels: pd.Series) -> bool:
    whole = pd.api.types.is_integer_dtype(labels)
    return bool(whole and labels.nunique() > 2 and labels.between(1700, 2200).all())
