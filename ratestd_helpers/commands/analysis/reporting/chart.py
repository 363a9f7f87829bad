"""The one figure that suits a report's groups."""

import io
import textwrap
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ....data.sex_and_time import year_of
from ....errors import listed
from ....figures.style import GREY, GRID, MARKERS, PALETTE, label_ends, literal
from ....rates.direct import Weighted
from .comparison import HIGHER, LOWER, REFERENCE, TOTAL, UNCLEAR, UNTESTED, joined_labels
from .terms import Terms, capital

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH = 5.2  # inches: narrow, so that its text can be read on a phone
DPI = 200
MOST_ROWS = 60
MOST_STRATA = 24
MOST_PANELS = 3
MOST_LINES = 6
LONGEST_LABEL = 30
# Each verdict has a shape as well as a colour.
_MARKS = {
    HIGHER: ("^", PALETTE[0]),
    UNCLEAR: ("o", GREY),
    LOWER: ("v", PALETTE[1]),
    UNTESTED: ("s", GREY),
    REFERENCE: ("D", "black"),
    TOTAL: ("P", "black"),
}
# For the letters that matplotlib's own font lacks.
_OTHER_FONTS = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI", "Leelawadee UI"),
    *("Arial Unicode MS", "Noto Sans CJK JP"),
)


@dataclass(frozen=True)
class Chart:
    """A figure as the bytes of an image, with its caption and its alt text."""

    image: bytes
    height: float  # inches
    caption: str
    alt: str


Drawn = tuple["Figure", str, str]  # with its caption and alt text


def chart(terms: Terms, form: str) -> Chart | None:
    """The figure as "svg" or "png", or None if no group has a rate."""
    from matplotlib import font_manager, rc_context

    if terms.comparison.groups["value"].isna().all():
        return None
    installed = set(font_manager.get_font_names())
    fonts = ["DejaVu Sans", *(name for name in _OTHER_FONTS if name in installed), "sans-serif"]
    settings: Any = {"font.family": fonts, "svg.fonttype": "none", "svg.hashsalt": "ratestd"}
    image = io.BytesIO()
    with rc_context(settings), warnings.catch_warnings(record=True, action="always") as caught:
        figure, caption, alt = _drawn(terms)
        figure.savefig(image, format=form, dpi=DPI, metadata={"Date": None})
    if form == "png" and any("Glyph" in str(warning.message) for warning in caught or []):
        caption += " Its font lacks some letters of the labels, which the HTML report shows."
    return Chart(image.getvalue(), figure.get_figheight(), caption, alt)


def _drawn(terms: Terms) -> Drawn:
    measured = terms.adjusted.measured
    group_count, stratum_count = measured.grid.shape
    if isinstance(measured, Weighted) and group_count == 1 and 1 < stratum_count <= MOST_STRATA:
        return _strata(terms, measured)
    if year := terms.comparison.year:
        rates = terms.adjusted.rates
        years = pd.to_numeric(rates[year].map(year_of).str[:4], errors="coerce")
        others = rates[[name for name in terms.adjusted.by if name != year]]
        lines = pd.Series(joined_labels(others))
        points = terms.comparison.groups.assign(year=years, line=lines).dropna(subset="year")
        is_series = years.nunique() > 2 and not points.duplicated(["year", "line"]).any()
        if is_series and lines.nunique() <= MOST_LINES and points["value"].notna().any():
            return _trends(terms, points)
    return _groups(terms)


def _canvas(height: float, panels: int = 1) -> tuple["Figure", list["Axes"]]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(WIDTH, height), facecolor="white", layout="constrained")
    axes = list(figure.subplots(1, panels, sharex=True, sharey=True, squeeze=False)[0])
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.set_axisbelow(True)
    return figure, axes


def _short(label: str) -> str:
    text = " ".join("".join(c if c.isprintable() else " " for c in label).split())
    half = LONGEST_LABEL // 2
    return text if len(text) <= LONGEST_LABEL else f"{text[:half]}…{text[1 - half :]}"


def _unit(terms: Terms) -> str:
    return capital(terms.measure + terms.per)


def _strata(terms: Terms, weighted: Weighted) -> Drawn:
    """One group's own rate in each stratum."""
    labels = joined_labels(weighted.grid.strata)
    rates = weighted.specific[0] * terms.request.per
    shown = [terms.rounded(rate) for rate in rates]
    figure, (panel,) = _canvas(1 + 0.22 * len(labels))
    rows = np.arange(len(labels))
    panel.bar_label(panel.barh(rows, np.nan_to_num(rates), color=PALETTE[1]), shown, padding=3)
    panel.set_yticks(rows, [literal(_short(label)) for label in labels])
    panel.set_ylim(len(rows) - 0.4, -0.6)
    panel.margins(x=0.15)
    panel.locator_params(axis="x", nbins=4)
    panel.xaxis.set_major_formatter("{x:,.10g}")
    panel.set_xlabel(f"Rate{terms.per}")
    panel.set_ylabel(literal(capital(_short(terms.strata))))
    caption = f"The rates{terms.per} by {terms.strata}, which the standardized rate averages."
    each = "; ".join(f"{label}: {rate}" for label, rate in zip(labels, shown, strict=True))
    return figure, caption, f"Bar chart of rates by {terms.strata}. {each}."


def _trends(terms: Terms, points: pd.DataFrame) -> Drawn:
    """A line for each group, over the years."""
    figure, (panel,) = _canvas(3.6)
    ends = []
    alt = []
    for number, (label, line) in enumerate(points.sort_values("year").groupby("line")):
        colour = PALETTE[number]
        panel.fill_between(
            line["year"], line["lower"], line["upper"], color=colour, alpha=0.2, lw=0
        )
        panel.plot(line["year"], line["value"], color=colour, marker=MARKERS[number], markersize=4)
        known = line.dropna(subset="value")
        if len(known):
            ends.append((known["value"].iloc[-1], _short(str(label)), colour))
            span = [
                f"{terms.rounded(value)} in {year:.0f}"
                for year, value in known[["year", "value"]].to_numpy()[[0, -1]]
            ]
            alt.append(f"{label or 'The rate'}: {listed(span)}.")
    if terms.is_smr:
        panel.axhline(1, color="black", linestyle="--", linewidth=1)
    panel.set_ylim(0, panel.get_ylim()[1] * 1.05)
    panel.locator_params(axis="x", integer=True, nbins=6)
    panel.xaxis.set_major_formatter("{x:.0f}")
    panel.yaxis.set_major_formatter("{x:,.10g}")
    panel.set_title(_unit(terms), loc="left", size=10)
    panel.grid(axis="y", color=GRID)
    label_ends(panel, points["year"].max(), ends, side=1)
    caption = f"{_unit(terms)}, year by year."
    if points["upper"].notna().any():
        caption += f" Shading shows the {terms.level} confidence interval."
    return figure, caption, f"Line chart. {_unit(terms)}. {' '.join(alt)}"


def _groups(terms: Terms) -> Drawn:
    """Each group's rate and interval beside its reference, with a panel for each set."""
    comparison = terms.comparison
    rated = comparison.groups.dropna(subset="value")
    sets = comparison.latest[comparison.latest.index.isin(rated["set"])]
    if sets.empty or not comparison.compared:
        rated = rated.assign(label=terms.names, set=0)
        sets = comparison.sets.head(1).assign(label="", value=1.0 if terms.is_smr else np.nan)
    sets = sets.head(MOST_PANELS)
    shown = rated[rated["set"].isin(sets.index)]
    order = shown.groupby("label")["value"].mean().sort_values(ascending=False).index
    is_named = len(order) <= MOST_ROWS
    row_height = 0.3 if len(order) <= 12 else 0.18 if len(order) <= 36 else 0.14
    figure, panels = _canvas(1.3 + row_height * len(order) if is_named else 4.5, len(sets))
    for panel, (number, reference) in zip(panels, sets.iterrows(), strict=True):
        own = shown[shown["set"] == number]
        ranks = own["value"].rank(method="first", ascending=False)
        rows = order.get_indexer(own["label"]) if is_named else ranks
        _draw_set(panel, own.assign(row=rows), reference["value"], is_named, len(sets) == 1)
        if len(comparison.sets) > 1:
            title = textwrap.fill(_short(reference["label"]), 42 // len(sets))
            panel.set_title(literal(title), size=9, weight="bold")
    first = panels[0]
    # A few huge intervals must not squeeze the rest against the axis.
    furthest = max(shown["value"].max(), np.nan_to_num(sets["value"].max()))
    right = min(np.nanmax([furthest, shown["upper"].max()]), 2 * furthest) * 1.04
    first.set_xlim(0, right or None)
    if is_named:
        labels = [literal(_short(label)) for label in order]
        first.set_yticks(range(len(order)), labels, size=10 if len(order) <= 36 else 8.5)
        first.set_ylim(len(order) - 0.4, -0.6)
    else:
        first.invert_yaxis()
        first.set_ylabel("Rank, from the highest")
    figure.supxlabel(_unit(terms), size=10)
    _legend(figure, panels)

    caption = f"{_unit(terms)}, from the highest to the lowest."
    if shown["upper"].notna().any():
        caption += f" Lines show {terms.level} confidence intervals."
    if (shown["upper"] > right).any():
        caption += " Some run past the edge."
    if sets["value"].notna().any():
        caption += f" The dashed line is {terms.reference}."
    if len(shown) < len(rated):
        caption += f" This shows only {'; '.join(sets['label'])}. The table has the rest."
    return figure, caption, _described(terms, shown)


def _draw_set(
    panel: "Axes", groups: pd.DataFrame, reference: float, is_named: bool, is_alone: bool
) -> None:
    for verdict, (marker, colour) in _MARKS.items():
        own = groups[groups["verdict"] == verdict]
        if own.empty:
            continue
        lines: Any = {"linewidth": 1.5} if is_named else {"linewidth": 0.4, "alpha": 0.35}
        panel.hlines(
            own["row"], own["lower"], own["upper"], colour, rasterized=not is_named, **lines
        )
        panel.plot(
            own["value"],
            own["row"],
            marker,
            color=colour,
            markerfacecolor="white" if verdict == UNCLEAR else colour,
            markersize=6 if is_named else 3,
            label=verdict,
            clip_on=False,
            rasterized=not is_named,
            zorder=3 if verdict == UNCLEAR else 4,
        )
    if pd.notna(reference):
        panel.axvline(reference, color="black", linestyle="--", linewidth=1)
    panel.locator_params(axis="x", nbins=4 if is_alone else 2)
    panel.xaxis.set_major_formatter("{x:,.10g}")
    panel.grid(axis="x", color=GRID)


def _legend(figure: "Figure", panels: list["Axes"]) -> None:
    marks = {line.get_label(): line for panel in panels for line in panel.lines}
    names = [name for name in _MARKS if name in marks]
    if names != [UNTESTED]:
        handles = [marks[name] for name in names]
        figure.legend(
            handles, names, loc="outside upper center", ncols=3, frameon=False, handletextpad=0.1
        )


def _described(terms: Terms, shown: pd.DataFrame) -> str:
    ends = {"highest": shown["value"].idxmax(), "lowest": shown["value"].idxmin()}
    said = [
        f"The {end} is {terms.names[position]}, at {terms.rounded(shown['value'][position])}."
        for end, position in ends.items()
    ]
    counts = [f"{verdict}: {n:,}." for verdict, n in shown["verdict"].value_counts().items()]
    return " ".join([f"Dot chart. {_unit(terms)}.", *said, *counts, "The table has every value."])
