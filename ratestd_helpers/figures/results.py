"""Figures of results: one estimate a group, with its interval."""

import textwrap
from itertools import takewhile

import numpy as np
import pandas as pd

from ..errors import RatestdError, listed
from ..rates.columns import Names, as_list, require, spelled
from .shown import Picture
from .spread import EVERYONE, figure_text
from .style import GREY, GRID, MARKERS, PALETTE, canvas, colours, label_ends, literal

MEASURES = ("smr", "ratio", "difference", "rate")
NO_EFFECT = {"smr": 1, "ratio": 1, "difference": 0}
MOST_ROWS = 60


def _measure(result: pd.DataFrame, by: list[str]) -> str:
    """The name of the result's column that is to be drawn."""
    require(result, [*by, "lower", "upper"], "result")
    found = [name for name in reversed(MEASURES) if name in result]
    if not found or result[found[0]].isna().all():
        raise RatestdError(f"The result has no {listed(MEASURES, last='or')} to draw.")
    return found[0]


def _groups(result: pd.DataFrame, by: Names) -> list[str]:
    """A result's group columns: those that are named, or else those before its figures."""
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
    """Plot each group's estimate with its confidence interval.

    Parameters
    ----------
    result : pandas.DataFrame
        A result of `rs.crude_rate`, `direct_rate`, `indirect_rate`, `smr`, `rate_ratio` or
        `rate_difference`: the group columns, `lower`, `upper`, and one of `rate`, `difference`,
        `ratio` and `smr`. If you add a column `crude`, it is drawn as a ring.
    title : str
        The heading of the figure.
    by : str or list of str, optional
        The column or columns that label the rows. Without it, all those before the figures.
    unit : str, default "Rate"
        The label of the axis, such as "Deaths per 100,000".
    log : bool, default False
        Use a logarithmic axis, as suits ratios.

    Returns
    -------
    Picture
        A dot and a line for each group. More than 12 groups are sorted, and those with no estimate
        are left out. Of more than 60, the 30 highest and the 30 lowest are drawn. It shows itself
        in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> adjusted = rs.direct_rate(cities, "us2000", by="population", per=1000)
    >>> figure = rs.figures.intervals(adjusted, "Little to choose", unit="Deaths per 1,000")
    >>> for part in figure.alt.split(". ")[3:]:
    ...     print(part)
    Miami: 7.34 (7.14 to 7.55)
    Alaska: 7.07 (5.99 to 8.30).
    """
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
        panel.text(0.01, row, "no estimate", va="center", transform=panel.get_yaxis_transform())
    panel.set_xlabel(literal(unit))
    panel.grid(axis="x", color=GRID)
    estimates = result[["label", measure, "lower", "upper"]].to_numpy()
    alt = " ".join(_in_words(*estimate) for estimate in estimates)
    return Picture(figure, f"Interval chart. {title}. {unit}. {alt}")


def _in_words(label: str, value: float, lower: float, upper: float) -> str:
    """One group's estimate and interval, as a sentence of alt text."""
    if pd.notna(upper):
        return f"{label}: {figure_text(value)} ({figure_text(lower)} to {figure_text(upper)})."
    if pd.notna(value):
        return f"{label}: {figure_text(value)}."
    return f"{label}: no estimate."


def trends(
    result: pd.DataFrame, title: str, time: str = "year", by: Names = None, unit: str = "Rate"
) -> Picture:
    """Plot each group's estimate over time, with its confidence interval as a band.

    Parameters
    ----------
    result : pandas.DataFrame
        A result of `rs.crude_rate`, `direct_rate`, `indirect_rate`, `smr`, `rate_ratio` or
        `rate_difference`, with one row for each group and time: the group columns, the `time`
        column, `lower`, `upper`, and one of `rate`, `difference`, `ratio` and `smr`. If you add a
        column `crude`, it is drawn dotted.
    title : str
        The heading of the figure.
    time : str, default "year"
        The column of times: numbers, or labels that each begin with a different year, such as
        "1990-1994".
    by : str or list of str, optional
        The column or columns that make the lines. Without it, all those before the figures, except
        `time`.
    unit : str, default "Rate"
        The label of the vertical axis, such as "Deaths per 100,000".

    Returns
    -------
    Picture
        A line and a band for each group. It shows itself in a notebook, `.alt` is its alt text, and
        `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> yearly = rs.direct_rate(rs.load("denmark_mortality"), "esp2013", by=["sex", "year"])
    >>> figure = rs.figures.trends(yearly, "Mortality fell", unit="Deaths per 100,000")
    >>> for part in figure.alt.split(". ")[3:]:
    ...     print(part)
    Male: 2,072 in 1974, 1,312 in 2012
    Female: 1,394 in 1974, 931.3 in 2012.
    """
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
    ends = []
    alt = []
    for number, label in enumerate(colour):
        line = result[labels == label].sort_values(time)
        own = colour[label]
        marker = MARKERS[number % len(MARKERS)]
        panel.fill_between(line[time], line["lower"], line["upper"], color=own, alpha=0.25, lw=0)
        panel.plot(line[time], line[measure], color=own, marker=marker, markersize=3)
        if "crude" in line:
            panel.plot(line[time], line["crude"], ":", color=own)
        known = line.dropna(subset=measure)
        if len(known):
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
    panel.grid(axis="y", color=GRID)
    label_ends(panel, result[time].max(), ends, side=1)
    return Picture(figure, f"Line chart. {title}. {unit}. {' '.join(alt)}")
