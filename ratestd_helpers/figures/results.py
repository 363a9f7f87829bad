"""Figures of results: one estimate a group, with its interval."""

import textwrap
from itertools import takewhile

import numpy as np
import pandas as pd

from ..errors import RatestdError, listed
from ..rates.columns import Names, as_list, require, spelled
from .shown import Picture
from .spread import EVERYONE, figure_text
from .style import GREY, MARKERS, PALETTE, canvas, colours, label_ends, literal

MEASURES = ("smr", "ratio", "difference", "rate")
NO_EFFECT = {"smr": 1, "ratio": 1, "difference": 0}
MOST_ROWS = 60


def _measure(result: pd.DataFrame, by: list[str]) -> str:
    require(result, [*by, "lower", "upper"], "result")
    found = [name for name in reversed(MEASURES) if name in result]
    if not found or result[found[0]].isna().all():
        raise RatestdError(f"The result has no {listed(MEASURES, last='or')} to draw.")
    return found[0]


def _groups(result: pd.DataFrame, by: Names) -> list[str]:
    """Unless they are named, a result's group columns are those before its figures."""
    require(result, [], "result")
    figures = {*MEASURES, "crude", "observed", "events"}
    return as_list(by) or list(takewhile(lambda name: name not in figures, result.columns))


def intervals(
    result: pd.DataFrame,
    title: str,
    by: Names = None,
    unit: str = "Rate",
    log: bool = False,
) -> Picture:
    """A dot and a line for each group's estimate and interval, and a ring for any crude rate."""
    names = _groups(result, by)
    measure = _measure(result, names)
    result = result.assign(label=spelled(result[names]) if names else EVERYONE)
    if len(result) > 12:
        result = result.dropna(subset=measure).sort_values(measure, ascending=False)
    if len(result) > MOST_ROWS:
        half = MOST_ROWS // 2
        title += f": the {half} highest and {half} lowest of {len(result):,}"
        result = pd.concat([result.head(half), result.tail(half)])
    rows = np.arange(len(result))
    figure, (panel,) = canvas(title, height=1.6 + (0.36 if len(rows) <= 12 else 0.19) * len(rows))
    colour = PALETTE[1]
    panel.hlines(rows, result["lower"], result["upper"], color=colour, lw=2)
    panel.plot(result[measure], rows, "o", color=colour, label="Adjusted")
    if "crude" in result:
        panel.plot(result["crude"], rows, "o", color=GREY, fillstyle="none", label="Crude")
        panel.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    if measure in NO_EFFECT:
        panel.axvline(NO_EFFECT[measure], color="black", linestyle="--", linewidth=1)
    if log:
        panel.set_xscale("log", base=2)
        panel.xaxis.set_major_formatter("{x:g}")
    elif measure != "difference":
        panel.set_xlim(left=0)
    short = [text if len(text) <= 45 else f"{text[:22]}…{text[-22:]}" for text in result["label"]]
    panel.set_yticks(rows, map(literal, short), size=10 if len(rows) <= 12 else 8)
    panel.set_ylim(len(rows) - 0.4, -0.6)
    for row in rows[result[measure].isna()]:
        panel.text(0.01, row, "no figure", va="center", transform=panel.get_yaxis_transform())
    panel.set_xlabel(literal(unit))
    panel.grid(axis="x", color="#e4e4e4")
    alt = " ".join(
        f"{label}: {figure_text(value)} ({figure_text(lower)} to {figure_text(upper)})."
        if pd.notna(upper)
        else f"{label}: {figure_text(value) if pd.notna(value) else 'no figure'}."
        for label, value, lower, upper in result[["label", measure, "lower", "upper"]].to_numpy()
    )
    return Picture(figure, f"Interval chart. {title}. {unit}. {alt}")


def trends(
    result: pd.DataFrame, title: str, time: str = "year", by: Names = None, unit: str = "Rate"
) -> Picture:
    """One line a group through time, with its interval as a band, and any crude rate dotted."""
    names = [name for name in _groups(result, by) if name != time]
    measure = _measure(result, [*names, time])
    if not pd.api.types.is_numeric_dtype(result[time]):
        years = pd.to_numeric(result[time].astype(str).str[:4], errors="coerce")
        if years.isna().any() or years.nunique() < result[time].nunique():
            raise RatestdError(f"{time!r} must hold numbers, or labels that begin with a year.")
        result = result.assign(**{time: years})
    labels = np.array(spelled(result[names]) if names else ["Adjusted"] * len(result))
    colour = colours(list(dict.fromkeys(labels)))
    figure, (panel,) = canvas(title, height=4.2)
    ends, alt = [], []
    for number, label in enumerate(colour):
        line, own = result[labels == label].sort_values(time), colour[label]
        marker = MARKERS[number % len(MARKERS)]
        panel.fill_between(line[time], line["lower"], line["upper"], color=own, alpha=0.25, lw=0)
        panel.plot(line[time], line[measure], color=own, marker=marker, markersize=3)
        if "crude" in line:
            panel.plot(line[time], line["crude"], ":", color=own)
        if len(known := line.dropna(subset=measure)):
            (start, first), (end, last) = known[[time, measure]].to_numpy()[[0, -1]]
            ends.append((last, textwrap.shorten(label, 40, placeholder="…"), own))
            alt.append(
                f"{label}: {figure_text(first)} in {start:g}, {figure_text(last)} in {end:g}."
            )
    if "crude" in result:
        panel.plot([], [], "-", color=GREY, label="Adjusted")
        panel.plot([], [], ":", color=GREY, label="Crude")
        panel.legend(loc="lower left", frameon=False)
    panel.set_ylim(bottom=None if measure == "difference" else 0)
    panel.locator_params(axis="x", integer=True)
    panel.set_xlabel(literal(time.capitalize()))
    panel.set_ylabel(literal(unit))
    panel.grid(axis="y", color="#e4e4e4")
    label_ends(panel, result[time].max(), ends, side=1)
    return Picture(figure, f"Line chart. {title}. {unit}. {' '.join(alt)}")
