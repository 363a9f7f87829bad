"""Figures of why a rate changed: its parts, its trend, and the events beyond those expected."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..data.ages import read_bands
from ..errors import RatestdError, suggest
from ..rates.annual_change import series
from ..rates.columns import Figures, Names
from ..rates.standards import Standard
from .age_bands import laid_out, unequal_years
from .compact import compact, few_enough, few_groups, labelled, refuse_empty, short, signed
from .results import MOST_ROWS
from .shown import Picture
from .spread import figure_text
from .style import GREY, GRID, MARKERS, PALETTE, label_ends, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_STEPPED = 3  # groups whose parts are each drawn as steps
MOST_BARS = 12
PARTS = {"composition": PALETTE[3], "rates": PALETTE[2], "difference": "#333333"}


def decomposition(
    result: pd.DataFrame,
    title: str,
    by: Names = None,
    unit: str = "Difference in the crude rate",
    *,
    names: Mapping[str, str] | None = None,
) -> Picture:
    """Plot how composition and rates add up to the difference between crude rates.

    Parameters
    ----------
    result : pandas.DataFrame
        A result of `rs.decompose`.
    title : str
        The heading of the figure.
    by : str or list of str, optional
        The column or columns that label the groups. Without it, all those before the figures.
    unit : str, default "Difference in the crude rate"
        The label of the axis, such as "Change in deaths per 100,000".
    names : dict, optional
        Other names for "composition", "rates" or "difference", as in {"rates": "Rate part"}.

    Returns
    -------
    Picture
        For up to 3 groups, a bar for each part that starts where the last one ended. For more, a
        line for each part if the groups are years, and otherwise a row for each group, up to 60.
        It shows itself in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a
        file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> us = rs.load("us_mortality_1999_2023").query("year in (1999, 2019)")
    >>> parts = rs.decompose(us, by="year", against=1999)
    >>> rs.figures.decomposition(parts, "Ageing hid falling rates").alt.split(". ")[-1]
    '2019 minus 1999: composition +191.0, rates −178.2, difference +12.8.'
    """
    called = {part: part for part in PARTS} | dict(names or {})
    if unknown := [part for part in called if part not in PARTS]:
        raise RatestdError(f"No part is called {unknown[0]!r}. {suggest(unknown[0], list(PARTS))}")
    shown = {part: name[:1].upper() + name[1:] for part, name in called.items()}
    rows, columns = labelled(result, by, list(PARTS), "decompose")
    differs = rows[list(PARTS)].to_numpy().any(axis=1)
    compared = rows[differs] if differs.any() else rows
    if len(compared) <= MOST_STEPPED:
        split = [name for name in rows if str(name).startswith("composition_")]
        steps = [*(split or ["composition"]), "rates", "difference"]
        figure, (panel,) = compact(title, 1 + 0.42 * (len(steps) + 1) * len(compared))
        unchanged = rows.index[~differs]
        if len(unchanged) == 1 and differs.any():
            compared = compared.rename(index=lambda label: f"{label} minus {unchanged[0]}")
        _steps(panel, compared[steps], shown, unit)
    elif _are_times(rows, columns):
        (time,) = columns
        figure, (panel,) = compact(title)
        times = rows.sort_values(time)
        for (part, colour), marker in zip(PARTS.items(), MARKERS, strict=False):
            panel.plot(times[time], times[part], color=colour, marker=marker, markersize=3)
        panel.axhline(0, color=GREY, linewidth=1)
        _over_time(panel, time, unit)
        ends = [(times[part].iloc[-1], shown[part], colour) for part, colour in PARTS.items()]
        label_ends(panel, times[time].max(), ends, side=1)
    else:
        compared = few_enough(compared, MOST_ROWS).sort_values("difference", ascending=False)
        figure, (panel,) = compact(title, 1.4 + 0.2 * len(compared))
        for (part, colour), marker in zip(PARTS.items(), MARKERS, strict=False):
            name = literal(shown[part])
            panel.plot(compared[part], range(len(compared)), marker, color=colour, label=name, ms=5)
        figure.legend(loc="outside lower center", ncols=3, frameon=False)
        _by_row(panel, list(compared.index), unit)
        panel.grid(axis="y", color=GRID)
    alt = " ".join(
        f"{label}: {', '.join(f'{called[part]} {signed(row[part])}' for part in PARTS)}."
        for label, row in compared[list(PARTS)].iterrows()
    )
    return Picture(figure, f"Chart of parts. {title}. {unit}. {alt}")


def _steps(panel: "Axes", parts: pd.DataFrame, shown: Mapping[str, str], unit: str) -> None:
    """Draw each group's parts as bars, each of which starts where the last one ended."""
    labels: list[str] = []
    for group, row in parts.iterrows():
        panel.axhspan(len(labels) - 0.35, len(labels) + 0.35, color="#f1f1f1", lw=0, zorder=2)
        across = panel.get_yaxis_transform()
        name = short(str(group), 38, lines=1)
        panel.text(0.01, len(labels), name, transform=across, va="center", weight="bold")
        labels.append("")
        reached = 0.0
        for part, value in row.items():
            kind, _, column = str(part).partition("_")
            start = 0 if kind == "difference" else reached
            at = len(labels)
            bar = panel.barh(at, value, left=start, color=PARTS[kind], height=0.6)
            bar[0].sticky_edges.x.clear()
            reached = start + value
            if kind != "difference":
                panel.plot([reached] * 2, [at - 0.3, at + 1.3], color=GREY, linewidth=0.8)
                if abs(value) > 0.1 * parts.abs().to_numpy().max():
                    arrow = {"arrowstyle": "->", "color": "black", "shrinkA": 4, "shrinkB": 4}
                    panel.annotate("", (reached, at), (start, at), arrowprops=arrow)
            right = max(start, reached, 0)
            text = signed(value)
            panel.annotate(text, (right, at), (5, 0), textcoords="offset points", va="center")
            labels.append(f"{shown[kind]}: {column}" if column else shown[kind])
    _by_row(panel, labels, unit)
    low, high = panel.get_xlim()
    panel.set_xlim(low, high + 0.15 * (high - low))


def excess(result: pd.DataFrame, title: str, by: Names = None, unit: str = "Deaths") -> Picture:
    """Plot each group's excess events, or the observed and expected events over time.

    Parameters
    ----------
    result : pandas.DataFrame
        A result of `rs.excess_events`, or several joined, with a column that names each baseline.
    title : str
        The heading of the figure.
    by : str or list of str, optional
        The column or columns that label the groups. Without it, all those before the figures.
    unit : str, default "Deaths"
        What was counted, for the label of the axis.

    Returns
    -------
    Picture
        If the groups are 5 or more years, lines of observed and expected events with the gap
        shaded. Otherwise a bar for each group's excess with its interval, for up to 60 groups.
        Unequal bands of age are drawn to scale, so that a bar's area is its excess.
        It shows itself in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a
        file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> us = rs.load("us_mortality_1999_2023")
    >>> found = rs.excess_events(us.query("year == 2020"), us.query("year == 2019"), by="year")
    >>> rs.figures.excess(found, "Nearly half a million more").alt.split(". ")[-1]
    '2020: 3,383,613 observed, 2,901,134 expected, excess +482,479.'
    """
    rows, names = labelled(result, by, ["observed", "expected", "excess"], "excess_events")
    if len(rows) > 4 and _are_times(rows, names):
        (time,) = names
        rows = rows.sort_values(time)
        figure, (panel,) = compact(title)
        x, seen, due = (rows[name].to_numpy() for name in (time, "observed", "expected"))
        for gap, colour in [(seen >= due, PALETTE[0]), (seen <= due, PALETTE[1])]:
            panel.fill_between(x, seen, due, gap, interpolate=True, color=colour, alpha=0.25, lw=0)
        panel.plot(x, seen, color=PALETTE[0], marker="o", markersize=3)
        panel.plot(x, due, "--", color=GREY)
        panel.set_ylim(bottom=0)
        _over_time(panel, time, unit)
        ends = [(seen[-1], "Observed", PALETTE[0]), (due[-1], "Expected", GREY)]
        label_ends(panel, x[-1], ends, side=1)
        kind = "Line chart"
    else:
        few = len(few_enough(rows, MOST_ROWS)) <= MOST_BARS
        years = None
        if len(names) == 1 and rows.index.is_unique and unequal_years(names[0], rows.index):
            bands = read_bands(rows.index)
            rows = rows.loc[sorted(bands, key=bands.__getitem__)]
            years = unequal_years(names[0], rows.index)
        elif not few:
            rows = rows.sort_values("excess", ascending=False)
        height = 1.1 + (0.45 if few else 0.2) * len(rows) + (0.8 if years else 0)
        figure, (panel,) = compact(title, height)
        _excess_bars(panel, rows, unit, years, height - 1.3)
        kind = "Bar chart"
    alt = " ".join(
        f"{label}: {seen:,.0f} observed, {figure_text(due)} expected, excess {signed(more, 10)}."
        for label, (seen, due, more) in rows[["observed", "expected", "excess"]].iterrows()
    )
    return Picture(figure, f"{kind}. {title}. {unit}. {alt}")


def _excess_bars(
    panel: "Axes", rows: pd.DataFrame, unit: str, years: list[int] | None, inches: float
) -> None:
    """Draw each row's excess and interval. Given its `years` of age, they are for each year."""
    in_order: list[float] = list(range(len(rows)))
    at, places = laid_out(years, inches) if years else (in_order, in_order)
    figures = rows.reindex(columns=["excess", "lower", "upper"]).to_numpy(float).T
    value, lower, upper = figures / (years or 1)
    colours = np.where(value > 0, PALETTE[0], PALETTE[1])
    panel.barh(at, value, years or 0.6, color=colours, ec="white", lw=0.6 if years else 0)
    panel.hlines(at, lower, upper, color="black", linewidth=1.2)
    for row, right, size in zip(places, np.fmax(upper, value).clip(0), figures[0], strict=True):
        text = signed(size, 10)
        panel.annotate(text, (right, row), (5, 0), textcoords="offset points", va="center")
    scale = f"{unit}: observed minus expected"
    if years:
        scale += ", in each single year of age.\nA bar's label is the whole age group's excess."
    _by_row(panel, list(rows.index), scale)
    if years:
        panel.set_yticks(places, [label.get_text() for label in panel.get_yticklabels()])
        panel.set_ylim(sum(years) + 1, min(places[0], 0) - 2)
    low, high = panel.get_xlim()
    panel.set_xlim(low, max(high, 0) + 0.25 * (high - low))


def annual_change(
    table: pd.DataFrame,
    standard: Standard | None,
    title: str,
    time: str = "year",
    strata: Names = "age",
    by: Names = None,
    per: float = 100_000,
    unit: str | None = None,
) -> Picture:
    """Plot each group's standardized rates over time, with the trend that `rs.trend` fits.

    Parameters
    ----------
    table : pandas.DataFrame
        A table as `rs.trend` takes it, with the usual names for its columns of figures.
    standard : str, path, DataFrame, Series, dict or None
        As for `rs.trend`. With None, the table holds finished rates in `rate`, and `se`.
    title : str
        The heading of the figure.
    time : str, default "year"
        The column of years, dates or periods.
    strata : str or list of str, default "age"
        The column or columns to adjust for.
    by : str or list of str, optional
        The column or columns that make the groups, of which there may be 6.
    per : float, default 100_000
        The base of the rates. Finished rates keep their own.
    unit : str, optional
        The label of the vertical axis, such as "Deaths per 100,000".

    Returns
    -------
    Picture
        A dot for each rate and a line for each trend, labelled with its annual per cent change. The
        scale is logarithmic, so a steady change is straight.
        It shows itself in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a
        file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> denmark = rs.load("denmark_mortality")
    >>> figure = rs.figures.annual_change(denmark, "esp2013", "Mortality fell", by="sex")
    >>> figure.alt.split(". ")[-1]
    'Female: −0.84% a year (−0.97 to −0.71), from 1974 to 2012.'
    """
    from matplotlib.ticker import MaxNLocator, NullLocator

    found = series(table, standard, time, strata, by, per, "se", Figures(), None)
    labels = few_groups(found.groups)
    change = found.trend(0.95)
    refuse_empty(change["apc"].count(), "trend")
    unit = unit or ("Rate" if standard is None else f"Adjusted rate per {per:,.0f}")
    figure, (panel,) = compact(title)
    ends = []
    alt = []
    for number, label in enumerate(labels):
        own = np.flatnonzero((found.group == number) & (found.rate > 0) & ~np.isnan(found.years))
        own = own[np.argsort(found.years[own])]
        colour = PALETTE[number]
        apc, lower, upper = change.loc[number, ["apc", "lower", "upper"]]
        panel.plot(found.years[own], found.rate[own], MARKERS[number], color=colour, markersize=4)
        panel.plot(found.years[own], found.fitted[own], color=colour)
        said = "no trend" if np.isnan(apc) else f"{signed(apc)}% a year"
        if len(own):
            height = (found.rate if np.isnan(apc) else found.fitted)[own[-1]]
            ends.append((height, f"{short(label, 22, lines=1)}: {said}" if by else said, colour))
            if not np.isnan(lower):
                said += f" ({signed(lower)} to {signed(upper)})"
            said += f", from {found.labels[own[0]]} to {found.labels[own[-1]]}"
        alt.append(f"{label}: {said}.")
    panel.set_yscale("log")
    low, high = panel.get_ylim()
    if high < 10 * low:  # a logarithmic axis would have one tick, or none
        panel.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        panel.yaxis.set_minor_locator(NullLocator())
    _over_time(panel, time, f"{unit}\n(equal steps are equal ratios)")
    label_ends(panel, np.nanmax(found.years), ends, side=1)
    return Picture(figure, f"Dots and trend lines. {title}. {unit}. {' '.join(alt)}")


def _are_times(rows: pd.DataFrame, names: list[str]) -> bool:
    """Whether the groups are years, and not numbers that stand for places."""
    if len(names) != 1:
        return False
    times = rows[names[0]]
    return times.dtype.kind in "iuf" and times.is_unique and bool(times.between(1500, 2200).all())


def _over_time(panel: "Axes", time: str, unit: str) -> None:
    """Set up a panel's axes for figures over time."""
    panel.locator_params(axis="x", integer=True, nbins=6)
    panel.xaxis.set_major_formatter("{x:.10g}")
    panel.yaxis.set_major_formatter("{x:,.10g}")
    panel.set_xlabel(literal(time.capitalize()))
    panel.set_ylabel(literal(unit))
    panel.grid(axis="y", color=GRID)


def _by_row(panel: "Axes", labels: list[str], unit: str) -> None:
    """Set up a panel's axes for a labelled row for each group, on either side of 0."""
    width, lines = (20, 2) if len(labels) <= MOST_BARS else (26, 1)
    panel.set_yticks(range(len(labels)), [short(label, width, lines) for label in labels])
    panel.tick_params(axis="y", length=0)
    panel.set_ylim(len(labels) - 0.4, -0.6)
    panel.spines["left"].set_visible(False)
    panel.axvline(0, color=GREY, linewidth=1, zorder=1)
    panel.locator_params(axis="x", nbins=4)
    panel.xaxis.set_major_formatter("{x:,.10g}")
    panel.set_xlabel(literal(unit))
