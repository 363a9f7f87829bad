"""Figures over the ages of a life: how risk builds up, and where years of life are lost."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..data.ages import Band
from ..rates.coercion import prepared
from ..rates.columns import Figures, Floats, Names
from ..rates.cumulative import accumulate, risk
from ..rates.early_deaths import losses
from .age_bands import laid_out, unequal_years
from .compact import WIDTH, compact, few_groups, refuse_empty, short
from .shown import Picture
from .spread import figure_text
from .style import GREY, GRID, MARKERS, PALETTE, label_ends

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_BANDS = 24  # more are drawn in fives
DEATHS_COLOUR = "#b0b0b0"


def cumulative_risk(
    table: pd.DataFrame,
    title: str,
    upto: int = 74,
    strata: Names = "age",
    by: Names = None,
    unit: str = "Cumulative risk",
) -> Picture:
    """Plot each group's cumulative risk as it builds up with age.

    Parameters
    ----------
    table : pandas.DataFrame
        A table as `rs.cumulative_rate` takes it, with the usual names for its columns of figures.
        Any rates in it are per person.
    title : str
        The heading of the figure.
    upto : int, default 74
        The last age that counts. A band must end there.
    strata : str or list of str, default "age"
        The column of ages.
    by : str or list of str, optional
        The column or columns that make the groups, of which there may be 6.
    unit : str, default "Cumulative risk"
        The label of the vertical axis, which is in per cent.

    Returns
    -------
    Picture
        A line for each group that has a risk, labelled with its height at the end.
        It shows itself in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a
        file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cancers = rs.load("us_cancer_incidence_1999_2016").query("year == 2016")
    >>> rs.figures.cumulative_risk(cancers, "Three in ten", by="sex").alt.split(". ")[-1]
    'Male: 31.3% by age 75.'
    """
    table, figures = prepared(table, strata, by, Figures())
    found = accumulate(table, upto, strata, by, figures)
    labels = few_groups(found.weighted.grid.groups)
    bands, cells = _by_age(found.bands, found.cells)
    risks = 100 * risk(cells.cumsum(axis=1))
    known = np.flatnonzero(~np.isnan(risks[:, -1]))
    refuse_empty(len(known), "cumulative_rate")
    ages = [bands[0].first, *(band.last + 1 for band in bands)]
    figure, (panel,) = compact(title)
    ends = []
    alt = []
    for number in known:
        colour = PALETTE[number]
        height = risks[number, -1]
        label = labels[number]
        panel.plot(ages, [0, *risks[number]], color=colour, marker=MARKERS[number], markersize=3)
        said = f"{figure_text(height)}%"
        ends.append((height, f"{short(label, 22, lines=1)}: {said}" if by else said, colour))
        alt.append(f"{label}: {said} by age {ages[-1]:.0f}.")
    panel.set_ylim(bottom=0)
    panel.set_xlabel("Age (years)")
    panel.set_ylabel(f"{short(unit, 40)} (%)")
    panel.grid(axis="y", color=GRID)
    label_ends(panel, ages[-1], ends, side=1)
    return Picture(figure, f"Line chart. {title}. {unit}. {' '.join(alt)}")


def years_lost(
    table: pd.DataFrame, title: str, limit: int = 75, strata: Names = "age", by: Names = None
) -> Picture:
    """Plot each age's share of the early deaths beside its share of the years of life lost.

    Parameters
    ----------
    table : pandas.DataFrame
        A table as `rs.years_lost` takes it, with the usual names for its columns of figures.
    title : str
        The heading of the figure.
    limit : int, default 75
        The age before which a death is early. A band must end just below it.
    strata : str or list of str, default "age"
        The column of ages.
    by : str or list of str, optional
        The column or columns that make the groups, of which there may be 6.

    Returns
    -------
    Picture
        A bar chart for each group that lost any years. Single years of age are joined into fives.
        Unequal bands are drawn to scale, so that a bar's area is its share.
        It shows itself in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a
        file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> us = rs.load("us_mortality_1999_2023").query("year == 2019")
    >>> rs.figures.years_lost(us, "The young count for more").alt.split("; ")[-1]
    'ages <1 have 1.6% of the deaths before 75 and 7.3% of the years.'
    """
    table, figures = prepared(table, strata, by, Figures())
    found = losses(table, limit, None, strata, by, figures)
    labels = few_groups(found.grid.groups)
    bands, deaths = _by_age(found.bands, found.grid.implied, MOST_BANDS)
    _, years = _by_age(found.bands, found.years, MOST_BANDS)
    known = np.flatnonzero(years.sum(axis=1) > 0)
    refuse_empty(len(known), "years_lost")
    spans = unequal_years("age", map(str, bands))
    width = max(WIDTH, (2.6 if spans else 1.7) * len(known))
    height = 1.7 + 0.24 * len(bands) + (1.2 if spans else 0)
    figure, panels = compact(title, height, len(known), width)
    middles, at = laid_out(spans, height - 1.9) if spans else ([], list(range(len(bands))))
    alt = []
    for panel, number in zip(panels, known, strict=True):
        died, lost = (100 * each[number] / each[number].sum() for each in (deaths, years))
        if spans:
            _to_scale(panel, died, lost, spans, middles, at)
        else:
            panel.barh(np.subtract(at, 0.2), died, 0.4, color=DEATHS_COLOUR)
            panel.barh(np.add(at, 0.2), lost, 0.4, color=PALETTE[1])
            panel.set_xlabel("Share of the total (%)" if len(known) < 3 else "Share (%)")
        total = f"{years[number].sum():,.0f} years"
        heading = (
            f"{short(labels[number], max(42 // len(known), 14))}\n{total}"
            if by
            else f"{total} in all"
        )
        panel.set_title(heading, loc="left", size=10, color=GREY, weight="bold")
        panel.grid(axis="x", color=GRID)
        most = int((lost - died).argmax())
        alt.append(
            f"{labels[number]}: {total}; ages {bands[most]} have {died[most]:.1f}% of the deaths "
            f"before {limit} and {lost[most]:.1f}% of the years."
        )
    panels[0].set_yticks(at, map(str, bands))
    panels[0].set_ylim((sum(spans) + 1, min(at[0], 0) - 2) if spans else (len(bands) - 0.4, -0.6))
    panels[0].set_ylabel("Age at death")
    figure.legend(
        [panels[0].patches[0], panels[0].patches[-1]],
        [f"Deaths before {limit}", "Years of life lost"],
        title="The numbers are the whole age group's shares." if spans else None,
        loc="outside lower center",
        ncols=2,
        frameon=False,
    )
    return Picture(figure, f"Bar chart. {title}. {' '.join(alt)}")


def _to_scale(
    panel: "Axes",
    died: Floats,
    lost: Floats,
    spans: list[int],
    middles: list[float],
    places: list[float],
) -> None:
    """Draw the two shares over each other, for each year of age, and list them at the side."""
    panel.barh(middles, died / spans, spans, color=DEATHS_COLOUR, ec="white", lw=0.6)
    panel.barh(middles, lost / spans, spans, color=(PALETTE[1], 0.2), ec=PALETTE[1], lw=1.2)
    panel.set_xlabel("Share in each single\nyear of age (%)")
    side = panel.get_yaxis_transform()
    for shares, colour, right in [(died, GREY, 32), (lost, PALETTE[1], 66)]:
        for place, share in zip(places, shares, strict=True):
            panel.annotate(
                f"{share:.1f}%",
                (1, place),
                (right, 0),
                xycoords=side,
                textcoords="offset points",
                ha="right",
                va="center",
                size=9,
                color=colour,
            )


def _by_age(bands: list[Band], cells: Floats, most: float = np.inf) -> tuple[list[Band], Floats]:
    """Add up the strata of each age band, or of each five years if there are more than `most`."""
    step = 5 if len(set(bands)) > most else 1
    keys = np.array([band.first // step for band in bands])
    parts = [np.flatnonzero(keys == key) for key in np.unique(keys)]
    joined = [Band(bands[part[0]].first, bands[part[-1]].last) for part in parts]
    return joined, np.column_stack([cells[:, part].sum(axis=1) for part in parts])
