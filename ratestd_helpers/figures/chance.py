"""Plots of simulated rates and intervals. The same seed always gives the same figure."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..rates import crude_rate
from .shown import Picture
from .spread import figure_text
from .style import GREY, PALETTE, canvas


def _simulated(people: int, rate: float, years: int, seed: int) -> pd.DataFrame:
    """A place's crude rate per 1,000 in each of some years, with its deaths drawn by chance."""
    deaths = np.random.RandomState(seed).poisson(people * rate / 1000, years)
    table = pd.DataFrame({"year": np.arange(1, years + 1), "events": deaths, "at_risk": people})
    return crude_rate(table, by="year", per=1000)


def chance(
    title: str, sizes: Sequence[int], rate: float = 10, years: int = 40, seed: int = 1
) -> Picture:
    """Plot simulated yearly death rates for places that differ in size but share one true rate.

    Parameters
    ----------
    title : str
        The heading of the figure.
    sizes : list of int
        The number of people in each place.
    rate : float, default 10
        The true rate, in deaths per 1,000 people a year.
    years : int, default 40
        How many years to simulate.
    seed : int, default 1
        The seed of the random numbers. The same seed gives the same figure.

    Returns
    -------
    Picture
        A dot chart for each place, with the true rate dashed. It shows itself in a notebook, `.alt`
        is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> figure = rs.figures.chance("Small places vary more", [300, 300_000])
    >>> for part in figure.alt.split(". ")[2:]:
    ...     print(part)
    With 300 people the rate runs from 0.00 to 20.0
    With 300,000 people the rate runs from 9.76 to 10.26.
    """
    figure, panels = canvas(title, len(sizes), height=3.6)
    alt = []
    for number, (panel, people) in enumerate(zip(panels, sizes, strict=True)):
        found = _simulated(people, rate, years, seed + number)
        panel.axhline(rate, color="black", linestyle="--", linewidth=1)
        panel.plot(found["year"], found["rate"], "o", color=PALETTE[1], markersize=4, clip_on=False)
        panel.set_title(f"{people:,} people", weight="bold", loc="left", size=11)
        panel.set_xlabel("Simulated year")
        low, high = map(figure_text, (found["rate"].min(), found["rate"].max()))
        alt.append(f"With {people:,} people the rate runs from {low} to {high}.")
    panels[0].set_ylim(bottom=0)
    panels[0].set_ylabel("Deaths per 1,000\n(the true rate is dashed)")
    return Picture(figure, f"Dot charts. {title}. {' '.join(alt)}")


def coverage(title: str, people: int, rate: float = 10, years: int = 40, seed: int = 1) -> Picture:
    """Plot the 95% interval of each simulated year's death rate, and mark those that miss.

    Parameters
    ----------
    title : str
        The heading of the figure.
    people : int
        The number of people in the simulated town.
    rate : float, default 10
        The true rate, in deaths per 1,000 people a year.
    years : int, default 40
        How many years to simulate.
    seed : int, default 1
        The seed of the random numbers. The same seed gives the same figure.

    Returns
    -------
    Picture
        An interval for each year, with a cross where it misses the dashed true rate. It shows
        itself in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.figures.coverage("Most intervals hold the true rate", people=3000).alt.split(". ")[-1]
    '2 of the 40 intervals miss the true rate.'
    """
    found = _simulated(people, rate, years, seed)
    missed = (found["lower"] > rate) | (found["upper"] < rate)
    figure, (panel,) = canvas(title, height=3.6)
    panel.axhline(rate, color="black", linestyle="--", linewidth=1)
    for chosen, colour, marker, name in [
        (~missed, GREY, "o", "Holds the true rate"),
        (missed, PALETTE[0], "X", "Misses it"),
    ]:
        rows = found[chosen]
        panel.vlines(rows["year"], rows["lower"], rows["upper"], color=colour, lw=1.5)
        label = f"{name}: {len(rows)}"
        panel.plot(rows["year"], rows["rate"], marker, color=colour, markersize=6, label=label)
    panel.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False)
    panel.set_ylim(bottom=0)
    panel.set_xlabel(f"Simulated year, in a town of {people:,} people")
    panel.set_ylabel("Deaths per 1,000\n(the true rate is dashed)")
    alt = f"{missed.sum()} of the {years} intervals miss the true rate."
    return Picture(figure, f"Interval chart. {title}. {alt}")
