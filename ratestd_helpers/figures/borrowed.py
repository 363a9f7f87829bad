"""Two pictures of the indirect method: what it borrows, and the deaths that it compares."""

import numpy as np
import pandas as pd

from ..errors import RatestdError
from ..rates import expected_events
from ..rates.columns import Names, as_list, spelled
from .shown import Picture
from .spread import strata_heading
from .style import GREY, PALETTE, canvas, colours, literal


def borrowing(title: str, group: str = "the group", lender: str = "the nation") -> Picture:
    """Draw whose rates and whose people the direct and the indirect method multiply.

    Parameters
    ----------
    title : str
        The heading of the figure.
    group : str, default "the group"
        The name of the group that is studied.
    lender : str, default "the nation"
        The name of the population that is the standard, and the reference.

    Returns
    -------
    Picture
        A row of boxes for each method, with the borrowed one dashed. It shows itself in a
        notebook, `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> rs.figures.borrowing("Two methods", "Miami").alt.split(". ")[2]
    'Direct: rates of Miami times people of the nation gives deaths expected in the nation'
    """
    figure, (panel,) = canvas(title, height=2.9)
    panel.set(xlim=(0, 10), ylim=(-0.55, 1.55))
    panel.axis("off")

    def box(x: float, y: int, words: str, colour: str, line: str = "-") -> None:
        frame = {"boxstyle": "round,pad=0.6", "fc": "white", "ec": colour, "ls": line, "lw": 2}
        panel.text(x, y, literal(words), ha="center", va="center", size=11, bbox=frame)

    said = []
    for y, method, rates, people in [(1, "Direct", group, lender), (0, "Indirect", lender, group)]:
        panel.text(0, y, method, va="center", weight="bold", size=12)
        for x, thing, owner in [(2.7, "Rates", rates), (5.5, "People", people)]:
            if owner == group:
                box(x, y, f"{thing} of\n{owner}\n(its own)", PALETTE[0])
            else:
                box(x, y, f"{thing} of\n{owner}\n(borrowed)", GREY, "--")
        for x, sign in [(4.1, "×"), (6.85, "=")]:
            panel.text(x, y, sign, ha="center", va="center", size=18)
        box(8.6, y, f"Deaths expected\nin {people}", "black")
        said.append(
            f"{method}: rates of {rates} times people of {people} gives deaths expected in "
            f"{people}."
        )
    return Picture(figure, f"Diagram. {title}. {' '.join(said)}")


def observed_and_expected(
    table: pd.DataFrame,
    reference: pd.DataFrame,
    title: str,
    strata: Names = "age",
    by: str = "population",
) -> Picture:
    """Plot each stratum's observed deaths beside those expected at a reference's rates.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time) and `events`.
    reference : pandas.DataFrame
        A table with the `strata` columns and either `events` and `at_risk`, or `rate` (per person).
    title : str
        The heading of the figure.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, default "population"
        The column that holds the groups.

    Returns
    -------
    Picture
        A panel of paired bars for each group, on a scale of its own. It shows itself in a
        notebook, `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> alaska = rs.load("miami_alaska_us_1970", "Alaska")
    >>> us = rs.load("miami_alaska_us_1970", "US")
    >>> rs.figures.observed_and_expected(alaska, us, "A little fewer").alt.split(". ")[2]
    'Alaska: 285 observed, 316.8 expected'
    """
    sheet = expected_events(table, reference, strata, by)
    if "observed" not in sheet or sheet["observed"].isna().any():
        raise RatestdError("This chart needs the deaths in each stratum, in a column `events`.")
    groups = {str(name): rows for name, rows in sheet.groupby(by, sort=False)}
    # The groups can differ greatly in size, so the panels do not share a scale.
    figure, (shared,) = canvas(title, height=4)
    shared.remove()
    panels = figure.subplots(1, len(groups), squeeze=False)[0]
    said = []
    for panel, (name, colour) in zip(panels, colours(list(groups)).items(), strict=True):
        labels = spelled(groups[name][as_list(strata)])
        observed, expected = groups[name]["observed"], groups[name]["expected"]
        rows = np.arange(len(labels))
        for shift, deaths, label, fill in [
            (-0.2, observed, "Observed", colour),
            (0.2, expected, "Expected", "white"),
        ]:
            bars = panel.barh(rows + shift, deaths, 0.38, label=label, fc=fill, ec=colour)
            panel.bar_label(bars, fmt="{:,.0f}", padding=3, size=9)
        totals = f"{name}: {observed.sum():,.0f} observed, {expected.sum():,.1f} expected"
        panel.set_title(literal(totals), size=10, loc="left")
        panel.set_yticks(rows, [literal(label) for label in labels])
        panel.invert_yaxis()
        panel.margins(x=0.35)
        panel.set_xlabel("Deaths")
        panel.spines[["top", "right"]].set_visible(False)
        panel.legend(frameon=False, loc="best")
        pairs = zip(labels, observed, expected, strict=True)
        each = "; ".join(f"{label}, {seen:,.0f} against {due:,.0f}" for label, seen, due in pairs)
        said.append(f"{totals}. By stratum: {each}.")
    panels[0].set_ylabel(strata_heading(strata))
    return Picture(figure, f"Bar chart. {title}. {' '.join(said)}")
