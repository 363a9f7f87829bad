"""Two plots that show how adjusted rates change with the standard's weights."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..rates.columns import Names
from ..rates.standards import Standard
from .shown import Picture
from .spread import figure_text
from .style import GREY, GRID, canvas, colours, label_ends, literal
from .weighting import Weighting


def weight_lines(
    table: pd.DataFrame,
    moved: str | Sequence[str],
    label: str,
    title: str,
    standard: Standard | None = None,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Deaths per 1,000",
    most: int = 100,
) -> Picture:
    """Plot each group's adjusted rate against some strata's share of the standard.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    moved : str or list of str
        The labels of the strata whose joint share of the standard is varied: some, but not all.
    label : str
        What to call that share, such as "Share aged 65 and over". " (%)" is added.
    title : str
        The heading of the figure.
    standard : str or pandas.DataFrame, optional
        The standard whose proportions are kept among the moved strata, and among the rest. Without
        it they are equal. A built-in name such as "us2000" (`rs.datasets()` lists them), "pooled",
        "precision", or a table with the stratum columns and `at_risk`.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    per : float, default 1000
        The base of the rates shown: 1000 gives rates per 1,000.
    unit : str, default "Deaths per 1,000"
        The label of the rates. It does not follow `per`, so change the two together.
    most : int, default 100
        The largest share shown, in per cent.

    Returns
    -------
    Picture
        A line for each group, from a share of 0 to `most` per cent. It shows itself in a notebook,
        `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> figure = rs.figures.weight_lines(cities, "65+", "Share aged 65+", "Both rise", "us2000")
    >>> for part in figure.alt.split(". ")[4:]:
    ...     print(part)
    Miami: from 2.75 at 0% to 39.1 at 100%
    Alaska: from 2.45 at 0% to 39.0 at 100%.
    """
    mix = Weighting(table, standard, moved, strata, by, per)
    first = mix.at(0)
    last = mix.at(most / 100)
    colour = colours(list(first.index))
    figure, (panel,) = canvas(title, height=3.5)
    for number, group in enumerate(colour):
        line = "--" if number % 2 else "-"
        panel.plot([0, most], [first[group], last[group]], line, color=colour[group], lw=2)
    panel.set_xlim(0, most)
    panel.set_ylim(0, max(first.max(), last.max()) * 1.1)
    panel.set_xlabel(literal(f"{label} (%)"))
    panel.set_ylabel(literal(f"{unit}, adjusted"))
    panel.locator_params(axis="x", nbins=11, steps=[1, 2, 5, 10])
    panel.grid(color=GRID)
    label_ends(panel, most, [(last[group], group, colour[group]) for group in colour], side=1)
    alt = " ".join(
        f"{group}: from {figure_text(first[group])} at 0% to {figure_text(last[group])} at {most}%."
        for group in colour
    )
    return Picture(figure, f"Line chart. {title}. {label}. {unit}. {alt}")


def weight_gap(
    table: pd.DataFrame,
    moved: str | Sequence[str],
    label: str,
    title: str,
    standard: Standard | None = None,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Deaths per 1,000",
) -> Picture:
    """Plot the gap between two adjusted rates against some strata's share of the standard.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    moved : str or list of str
        The labels of the strata whose joint share of the standard is varied: some, but not all.
    label : str
        What to call that share, such as "Share aged 65 and over". " (%)" is added.
    title : str
        The heading of the figure.
    standard : str or pandas.DataFrame, optional
        The standard whose proportions are kept among the moved strata, and among the rest. Without
        it they are equal. A built-in name such as "us2000" (`rs.datasets()` lists them), "pooled",
        "precision", or a table with the stratum columns and `at_risk`.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str or list of str, default "population"
        The column or columns that make the groups. The first two in the table are compared.
    per : float, default 1000
        The base of the rates shown: 1000 gives rates per 1,000.
    unit : str, default "Deaths per 1,000"
        The label of the rates. It does not follow `per`, so change the two together.

    Returns
    -------
    Picture
        One line, the first group's adjusted rate minus the second's, from a share of 0 to 100 per
        cent. It shows itself in a notebook, `.alt` is its alt text, and `.save(path)` writes it to
        a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> figure = rs.figures.weight_gap(cities, "65+", "Share aged 65+", "The gap", "us2000")
    >>> figure.alt.split(". ")[-1]
    'Miami minus Alaska runs straight from 0.30 at 0% to 0.11 at 100%.'
    """
    mix = Weighting(table, standard, moved, strata, by, per)
    first, second = mix.at(0).index[:2]
    at_none, at_all = (mix.at(share)[first] - mix.at(share)[second] for share in (0, 1))
    figure, (panel,) = canvas(title, height=3.5)
    panel.axhline(0, color="black", linestyle="--", linewidth=1)
    panel.plot([0, 100], [at_none, at_all], color=GREY, lw=2)
    shares = np.linspace(0, 100, 401)
    gaps = np.linspace(at_none, at_all, len(shares))
    for (group, colour), sign in zip(colours([first, second]).items(), (1, -1), strict=True):
        lead = sign * gaps
        if lead.max() <= 0:
            continue
        panel.fill_between(shares, gaps, where=(lead > 0).tolist(), color=colour, alpha=0.12, lw=0)
        # The words go on this group's side of 0, at the end where its lead is greatest.
        on_left = lead[0] >= lead[-1]
        panel.annotate(
            literal(f"{group} is higher"),
            (1 if on_left else 99, 0),
            xytext=(0, 4 * sign),
            textcoords="offset points",
            ha="left" if on_left else "right",
            va="bottom" if sign > 0 else "top",
            color=colour,
            weight="bold",
        )
    panel.set_xlim(0, 100)
    panel.set_xticks(range(0, 101, 10))
    panel.set_xlabel(literal(f"{label} (%)"))
    panel.set_ylabel(literal(f"{first} minus {second}\n({unit.lower()})"))
    panel.grid(color=GRID)
    alt = f"{first} minus {second} runs straight from {at_none:.2f} at 0% to {at_all:.2f} at 100%."
    return Picture(figure, f"Line chart. {title}. {label}. {unit}. {alt}")
