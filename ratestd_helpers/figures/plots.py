"""Plots of population structures, specific rates and adjusted rates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..errors import listed
from ..rates import crude_rate, direct_rate
from ..rates.columns import Names
from ..rates.standards import Standard
from .age_bands import laid_out, unequal_years
from .shown import Picture
from .spread import figure_text, spread, strata_heading
from .style import GREY, GRID, MARKERS, canvas, colours, label_ends, literal
from .weighting import to_counted


def structures(
    table: pd.DataFrame,
    title: str,
    strata: Names = "age",
    by: Names = "population",
    standard: Standard | None = None,
) -> Picture:
    """Plot each group's share of people in each stratum, side by side.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, and `at_risk`
        (people or person-time). With `standard` it also needs `events` or `rate`.
    title : str
        The heading of the figure.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    standard : str or pandas.DataFrame, optional
        A standard to draw beside the groups. A built-in name such as "us2000" (`rs.datasets()`
        lists them), "pooled", "precision", or a table with the stratum columns and `at_risk`.

    Returns
    -------
    Picture
        A bar chart of percentages for each group. Unequal bands of age are drawn to scale, so
        that a bar's area is its share. It shows itself in a notebook, `.alt` is its alt text,
        and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> figure = rs.figures.structures(cities, "Miami is older")
    >>> for part in figure.alt.split(". ")[2:]:
    ...     print(part)
    Miami: <15 20.3%, 15-24 14.3%, 25-44 23.7%, 45-64 25.3% and 65+ 16.4%
    Alaska: <15 34.8%, 15-24 18.7%, 25-44 30.6%, 45-64 14.0% and 65+ 1.9%.
    """
    data = spread(table, strata, by, standard)
    shares = data.share * 100
    colour = colours(data.groups)
    if standard is not None:
        shares["Standard"] = data.weight.iloc[:, 0] * 100
        colour["Standard"] = GREY
    return _share_bars(shares, colour, title, data.strata_name)


def standards(
    table: pd.DataFrame, named: Mapping[str, Standard], title: str, strata: Names = "age"
) -> Picture:
    """Plot several standards' shares of people in each stratum, side by side.

    Parameters
    ----------
    table : pandas.DataFrame
        The table whose strata the standards are merged into. It has the `strata` columns,
        `at_risk`, and `events` or `rate`.
    named : dict
        From the label to show to the standard: a built-in name such as "us2000" (`rs.datasets()`
        lists them), "pooled", or a table with the stratum columns and `at_risk`.
    title : str
        The heading of the figure.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.

    Returns
    -------
    Picture
        A bar chart of percentages for each standard. It shows itself in a notebook, `.alt` is its
        alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> named = {"1940": "us1940", "2000": "us2000"}
    >>> figure = rs.figures.standards(cities, named, "The later standard is older")
    >>> for part in figure.alt.split(". ")[2:]:
    ...     print(part)
    1940: <15 25.0%, 15-24 18.2%, 25-44 30.1%, 45-64 19.8% and 65+ 6.8%
    2000: <15 21.5%, 15-24 13.9%, 25-44 29.8%, 45-64 22.2% and 65+ 12.6%.
    """
    weights = {
        name: spread(table, strata, None, each).weight.iloc[:, 0] for name, each in named.items()
    }
    colour = dict.fromkeys(named, GREY)
    return _share_bars(pd.DataFrame(weights) * 100, colour, title, strata_heading(strata))


def _share_bars(
    shares: pd.DataFrame, colour: Mapping[str, str], title: str, strata: str
) -> Picture:
    """Draw a bar chart for each column of percentages, side by side."""
    years = unequal_years(strata, shares.index)
    height = 1.7 + 0.24 * len(shares) + (0.8 if years else 0)
    figure, panels = canvas(title, len(shares.columns), height)
    widths = np.array(years or [1] * len(shares))
    middles, apart = laid_out(list(widths), height - 1.5)  # what the headings leave
    places = apart if years else middles
    lengths = shares.div(widths, axis=0)
    for panel, (group, share) in zip(panels, shares.items(), strict=True):
        thickness = widths if years else 0.8
        panel.barh(middles, lengths[group], thickness, color=colour[group], ec="white", lw=0.6)
        for place, length, value in zip(places, lengths[group], share, strict=True):
            words = f"{value:.1f}%"
            panel.annotate(
                words, (length, place), (3, 0), textcoords="offset points", va="center", size=9
            )
        panel.set_title(literal(group), color=colour[group], weight="bold", loc="left", size=11)
        panel.set_xlim(0, lengths.max().max() * (1.25 if len(panels) < 4 else 1.45))
    panels[0].set_yticks(places, map(literal, shares.index))
    panels[0].set_ylabel(literal(strata))
    if years:
        panels[0].set_ylim(min(places[0], 0) - 2, widths.sum() + 1)
        scale = (
            "Share in each single year of age (%). A bar's label is the whole age group's share."
        )
    else:
        scale = "Share of the population (%)"
    figure.supxlabel(scale, size=10)
    alt = " ".join(
        f"{group}: {listed((f'{label} {value:.1f}%' for label, value in share.items()), most=25)}."
        for group, share in shares.items()
    )
    return Picture(figure, f"Bar charts. {title}. {alt}")


def specific_rates(
    table: pd.DataFrame,
    title: str,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Deaths per 1,000",
    log: bool = False,
) -> Picture:
    """Plot each group's rate in each stratum.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    title : str
        The heading of the figure.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    per : float, default 1000
        The base of the rates shown: 1000 gives rates per 1,000.
    unit : str, default "Deaths per 1,000"
        The label of the rates. It does not follow `per`, so change the two together.
    log : bool, default False
        Draw the rates on a logarithmic scale.

    Returns
    -------
    Picture
        A line for each group, across the strata. It shows itself in a notebook, `.alt` is its alt
        text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> figure = rs.figures.specific_rates(cities, "Rates climb with age", log=True)
    >>> for part in figure.alt.split(". ")[3:]:
    ...     print(part)
    Miami: <15 1.189, 15-24 0.7102, 25-44 1.559, 45-64 7.121 and 65+ 39.11
    Alaska: <15 1.588, 15-24 0.8984, 25-44 1.132, 45-64 6.021 and 65+ 39.
    """
    data = spread(table, strata, by)
    rates = data.rate * per
    colour = colours(data.groups)
    figure, (panel,) = canvas(title)
    places = np.arange(len(rates))
    for number, (group, rate) in enumerate(rates.items()):
        panel.plot(places, rate, marker=MARKERS[number % len(MARKERS)], color=colour[group])
    panel.set_xticks(places, map(literal, rates.index), size=9 if len(rates) > 8 else 10)
    if len(rates) > 12:
        panel.tick_params(axis="x", labelrotation=90)
    panel.set_xlim(-0.3, len(rates) - 0.9)
    panel.set_xlabel(literal(data.strata_name))
    panel.set_ylabel(literal(f"{unit}\n(each line up is ten times the last)" if log else unit))
    panel.grid(axis="y", color=GRID)
    if log:
        panel.set_yscale("log")
        panel.yaxis.set_major_formatter("{x:g}")
    else:
        panel.set_ylim(0, rates.max().max() * 1.12)
    ends = [(rate.iloc[-1], group, colour[group]) for group, rate in rates.items()]
    label_ends(panel, places[-1], ends, side=1)
    alt = " ".join(
        f"{group}: {listed((f'{label} {value:.4g}' for label, value in rate.items()), most=25)}."
        for group, rate in rates.items()
    )
    return Picture(figure, f"Line chart. {title}. {unit}. {alt}")


def crude_and_adjusted(
    table: pd.DataFrame,
    standard: Standard,
    title: str,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Deaths per 1,000",
    *,
    totals: pd.DataFrame | None = None,
) -> Picture:
    """Plot each group's crude rate beside its directly standardized rate.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    standard : str or pandas.DataFrame
        A built-in name such as "us2000" (`rs.datasets()` lists them), "pooled", "precision", or a
        table with the stratum columns and `at_risk`.
    title : str
        The heading of the figure.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    per : float, default 1000
        The base of the rates shown: 1000 gives rates per 1,000.
    unit : str, default "Deaths per 1,000"
        The label of the rates. It does not follow `per`, so change the two together.
    totals : pandas.DataFrame, optional
        One row for each group, with its counted `events` and `at_risk`. Give it if the table's
        rates are rounded, so that the crude rates are those of the counts.

    Returns
    -------
    Picture
        A line for each group, from its crude rate to its adjusted rate. It shows itself in a
        notebook, `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> figure = rs.figures.crude_and_adjusted(cities, us, "Adjusting closes the gap")
    >>> for part in figure.alt.split(". ")[3:]:
    ...     print(part)
    Miami: crude 8.92, adjusted 6.92
    Alaska: crude 2.67, adjusted 6.71.
    """
    colour = colours(spread(table, strata, by).groups)
    crude = crude_rate(table, by, per, ci="none")["rate"]
    if totals is not None:
        crude = crude * to_counted(table, totals, strata, by).to_numpy()
    adjusted = direct_rate(table, standard, strata, by, per, ci="none")["rate"]
    figure, (panel,) = canvas(title, height=3.6)
    for number, group in enumerate(colour):
        ends = [crude[number], adjusted[number]]
        panel.plot([0, 1], ends, marker=MARKERS[number % len(MARKERS)], color=colour[group], lw=2)
    panel.set_xticks([0, 1], ["Crude\n(own weights)", "Adjusted\n(the standard's weights)"])
    panel.set_xlim(-0.75, 1.75)
    panel.set_ylim(0, max(crude.max(), adjusted.max()) * 1.15)
    panel.set_ylabel(literal(unit))
    for x, side, rates in [(0, -1, crude), (1, 1, adjusted)]:
        labels = [
            (rate, f"{group} {figure_text(rate)}", colour[group])
            for group, rate in zip(colour, rates, strict=True)
        ]
        label_ends(panel, x, labels, side=side)
    alt = " ".join(
        f"{group}: crude {figure_text(before)}, adjusted {figure_text(after)}."
        for group, before, after in zip(colour, crude, adjusted, strict=True)
    )
    return Picture(figure, f"Slope chart. {title}. {unit}. {alt}")


def blocks(
    table: pd.DataFrame,
    title: str,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Deaths per 1,000",
    standard: Standard | None = None,
) -> Picture:
    """Plot each group's rate as a weighted average of its strata's rates.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    title : str
        The heading of the figure.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    per : float, default 1000
        The base of the rates shown: 1000 gives rates per 1,000.
    unit : str, default "Deaths per 1,000"
        The label of the rates. It does not follow `per`, so change the two together.
    standard : str or pandas.DataFrame, optional
        The standard that gives the weights. Without it each group has its own, so the average is
        its crude rate. A built-in name such as "us2000" (`rs.datasets()` lists them), "pooled",
        "precision", or a table with the stratum columns and `at_risk`.

    Returns
    -------
    Picture
        A panel for each group. Each stratum is a block as wide as its weight and as tall as its
        rate, and the average is dashed. It shows itself in a notebook, `.alt` is its alt text, and
        `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> fruit = rs.load("fruit_stand")
    >>> figure = rs.figures.blocks(fruit, "Average prices", "fruit", per=1, unit="Dollars")
    >>> for part in figure.alt.split(". ")[3:]:
    ...     print(part)
    Fruit stand: Mango 1.00 with weight 0.800 and Apple 0.50 with weight 0.200 average 0.90
    Supermarket: Mango 1.75 with weight 0.200 and Apple 0.45 with weight 0.800 average 0.71.
    """
    data = spread(table, strata, by, standard)
    rates = data.rate * per
    colour = colours(data.groups)
    weights = data.share if standard is None else data.weight
    figure, panels = canvas(title, len(colour))
    alt = []
    for panel, (group, rate) in zip(panels, rates.items(), strict=True):
        width = weights[group]
        mean = (width * rate).sum()
        bars = panel.bar(width.cumsum() - width / 2, rate, width, color=colour[group], alpha=0.45)
        for bar in bars:
            bar.set(edgecolor="white", linewidth=2)
        names = [literal(f"{label}\n{figure_text(value)}") for label, value in rate.items()]
        ground = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        panel.bar_label(bars, names, padding=3, size=9, bbox=ground)
        panel.axhline(mean, color="black", linestyle="--", linewidth=1.2)
        heading = f"{group}: average {figure_text(mean)} (dashed)"
        panel.set_title(literal(heading), color=colour[group], weight="bold", loc="left", size=10)
        panel.set_xlim(0, 1)
        panel.set_ylim(0, rates.max().max() * 1.25)
        panel.set_xlabel("Own weights" if standard is None else "The standard's weights")
        parts = (f"{k} {figure_text(rate[k])} with weight {width[k]:.3f}" for k in rate.index)
        alt.append(f"{group}: {listed(parts)} average {figure_text(mean)}.")
    panels[0].set_ylabel(literal(unit))
    return Picture(figure, f"Block charts. {title}. {unit}. {' '.join(alt)}")
