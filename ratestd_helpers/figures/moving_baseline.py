"""How excess deaths move with the baseline: a slider, and a plot of the same."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import RatestdError
from ..rates import excess_events
from ..rates.columns import require
from .compact import compact
from .dragging import Bar, Explorer, Slider
from .goals import Goal
from .shown import Picture
from .sliders import widget
from .style import GRID, MARKERS, colours, label_ends

UNIT = "Excess deaths, in thousands"


def _excesses(table: pd.DataFrame, years: Sequence[int], first: int, last: int) -> pd.DataFrame:
    """The excess deaths in thousands: a column for each of `years`, and a row for each baseline."""
    require(table, ["year"], "table")
    if first >= last:
        raise RatestdError("The baseline needs two years or more. Give its first, then its last.")
    if missing := sorted({*years, *range(first, last + 1)} - set(table["year"])):
        raise RatestdError(f"The table has no year {missing[0]}. Choose years that it has.")
    later = table[table["year"].isin(years)]
    found = {}
    for year in range(first, last + 1):
        result = excess_events(later, table[table["year"] == year], by="year")
        found[year] = result.set_index("year")["excess"] / 1000
    return pd.DataFrame(found).T.rename(columns=str)


def baseline_slider(
    table: pd.DataFrame, years: Sequence[int], first: int, last: int, *, goal: Goal | None = None
) -> Any:
    """Show a slider that mixes earlier years into a baseline, with the excess deaths.

    Parameters
    ----------
    table : pandas.DataFrame
        One population, with `year`, `age`, `at_risk` and `events`.
    years : list of int
        The years whose excess is shown. It must be above 0 on every baseline.
    first, last : int
        The baseline's first and last years. The slider runs from the last year's rates alone to
        the mean of all those years' rates.
    goal : Goal, optional
        What the learner is asked to bring about by dragging. Each bar is named by its year, as
        text, and its value is in thousands.

    Returns
    -------
    ipywidgets.VBox
        The label, the slider, and a bar for each year's excess. It needs a running notebook.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> box = rs.figures.baseline_slider(rs.load("us_mortality_1999_2023"), [2020], 2015, 2019)
    >>> box.children[1].max
    80
    """
    excess = _excesses(table, years, first, last)
    alone = excess.loc[last]
    earlier = excess.drop(last).mean()
    if min(alone.min(), excess.mean().min()) <= 0:
        raise RatestdError("A bar cannot show too few deaths. Use rs.figures.baselines instead.")
    slider = Slider(
        label=f"Weight of the years before {last} in the baseline",
        start=0,
        most=round(100 * (last - first) / len(excess)),
        weights=[(str(year), 0.0, round(1 / (last - first), 5)) for year in range(first, last)]
        + [(str(last), 1.0, 0.0)],
    )
    bars = [
        Bar(
            name=year,
            colour=colour,
            slider=0,
            rates=(round(alone[year], 4), round(earlier[year], 4)),
        )
        for year, colour in colours(list(excess)).items()
    ]
    return widget(Explorer(heading=UNIT, sliders=[slider], bars=bars, isRanked=False), goal)


def baselines(
    table: pd.DataFrame, years: Sequence[int], first: int, last: int, title: str
) -> Picture:
    """Plot excess deaths against how far back the baseline reaches.

    Parameters
    ----------
    table : pandas.DataFrame
        One population, with `year`, `age`, `at_risk` and `events`.
    years : list of int
        The years whose excess is shown.
    first, last : int
        Each baseline is the mean of the rates from some year to `last`. The longest begins in
        `first`.
    title : str
        The heading of the figure.

    Returns
    -------
    Picture
        A line for each year's excess. It shows itself in a notebook, `.alt` is its alt text, and
        `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> us = rs.load("us_mortality_1999_2023")
    >>> rs.figures.baselines(us, [2020], 2015, 2019, "It shrinks").alt.split(". ")[-1]
    '2020: 482 on 2019 alone, 436 on 2015 to 2019.'
    """
    excess = _excesses(table, years, first, last)[::-1].expanding().mean()
    lengths = np.arange(1, len(excess) + 1)
    figure, (panel,) = compact(title, 3.3)
    ends = []
    alt = []
    for number, (year, colour) in enumerate(colours(list(excess)).items()):
        panel.plot(lengths, excess[year], color=colour, marker=MARKERS[number % len(MARKERS)])
        alone, longest = excess[year].iloc[[0, -1]]
        ends.append((longest, f"In {year}", colour))
        alt.append(f"{year}: {alone:,.0f} on {last} alone, {longest:,.0f} on {first} to {last}.")
    panel.axhline(0, color="black", linewidth=0.8)
    panel.locator_params(axis="x", integer=True, nbins=10)
    panel.set_xlabel(f"Years in the baseline, counting back from {last}")
    panel.set_ylabel(UNIT)
    panel.grid(axis="y", color=GRID)
    label_ends(panel, len(excess), ends, side=1)
    return Picture(figure, f"Line chart. {title}. {UNIT}. {' '.join(alt)}")
