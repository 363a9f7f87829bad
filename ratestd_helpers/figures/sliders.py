"""Sliders to drag. Each is a widget, and a description from which the lesson view draws its own."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ..errors import RatestdError
from ..formats.html import escape
from ..rates.columns import Names
from ..rates.standards import Standard
from . import dragging
from .age_bands import unequal_years
from .dragging import Bar, Explorer, Slider
from .goals import Goal
from .spread import figure_text
from .style import colours
from .weighting import Weighting, to_counted


def weight_slider(
    table: pd.DataFrame,
    moved: str | Sequence[str],
    label: str,
    standard: Standard | None = None,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Deaths per 1,000",
    most: int = 100,
    *,
    goal: Goal | None = None,
    places: int | None = None,
) -> Any:
    """Show a slider that changes some strata's share of the standard, with the adjusted rates.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    moved : str or list of str
        The labels of the strata whose joint share of the standard is varied: some, but not all.
    label : str
        What to call that share, such as "Share aged 65 and over". " (%)" is added.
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
    goal : Goal, optional
        What the learner is asked to bring about by dragging.
    places : int, optional
        The decimals that the bars show, to match numbers that were worked out before.

    Returns
    -------
    ipywidgets.VBox
        The label, the slider, and a bar for each group's adjusted rate. The slider starts at the
        moved strata's exact share of `standard`. It needs a running notebook.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> box = rs.figures.weight_slider(cities, "65+", "Share aged 65 and over", "us2000")
    >>> box.children[1].value
    13
    """
    weighting = Weighting(table, standard, moved, strata, by, per)
    first = weighting.starts.index[0]
    sliders = [_slider(weighting, first, label, weighting.starts[first] * 100, most)]
    explorer = Explorer(heading=f"{unit}, adjusted", sliders=sliders, bars=_bars(weighting, 0))
    return widget(explorer, goal, places)


def structure_slider(
    table: pd.DataFrame,
    moved: str | Sequence[str],
    label: str,
    strata: Names = "age",
    by: Names = "population",
    per: float = 1000,
    unit: str = "Crude deaths per 1,000",
    most: int = 100,
    start: int | None = None,
    *,
    goal: Goal | None = None,
    places: int | None = None,
    totals: pd.DataFrame | None = None,
) -> Any:
    """Show a slider for each group that changes its own composition, with the crude rates.

    Parameters
    ----------
    table : pandas.DataFrame
        One row for each group and stratum, with the `by` and `strata` columns, `at_risk` (people or
        person-time), and `events` or `rate` (per person).
    moved : str or list of str
        The labels of the strata whose joint share of a group is varied: some, but not all.
    label : str
        What to call that share, such as "share aged 65 and over". The group's name is added.
    strata : str or list of str, default "age"
        The column or columns that hold the strata.
    by : str, list of str or None, default "population"
        The column or columns that make the groups. None takes the table as one group.
    per : float, default 1000
        The base of the rates shown: 1000 gives rates per 1,000.
    unit : str, default "Crude deaths per 1,000"
        The label of the rates. It does not follow `per`, so change the two together.
    most : int, default 100
        The largest share shown, in per cent.
    start : int, optional
        The share at which every slider starts, in per cent. Without it, each starts at its group's.
    goal : Goal, optional
        What the learner is asked to bring about by dragging.
    places : int, optional
        The decimals that the bars show, to match numbers that were worked out before.
    totals : pandas.DataFrame, optional
        One row for each group, with its counted `events` and `at_risk`. Give it if the table's
        rates are rounded, so that the crude rates are those of the counts.

    Returns
    -------
    ipywidgets.VBox
        A label and a slider for each group, then a bar for each group's crude rate. The specific
        rates stay as they are. It needs a running notebook.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> box = rs.figures.structure_slider(cities, "65+", "share aged 65 and over")
    >>> box.children[1].value, box.children[3].value
    (16, 2)
    """
    weighting = Weighting(table, None, moved, strata, by, per, own=True)
    if totals is not None:
        weighting.scale(to_counted(table, totals, strata, by))
    if weighting.starts.isin([0, 1]).any():
        raise RatestdError("Each group needs people both in the moved strata and in the others.")
    sliders = [
        _slider(weighting, name, f"{name}, {label}", own * 100 if start is None else start, most)
        for name, own in weighting.starts.items()
    ]
    return widget(
        Explorer(heading=unit, sliders=sliders, bars=_bars(weighting, None)), goal, places
    )


def _slider(weighting: Weighting, group: str, label: str, start: float, most: int) -> Slider:
    low, high = (end[group].round(5) for end in weighting.ends)
    weights = [(str(stratum), float(low[stratum]), float(high[stratum])) for stratum in low.index]
    exact = round(float(min(start, most)), 8)
    slider = Slider(label=label, start=exact, most=most, weights=weights)
    if years := unequal_years(weighting.strata_name, low.index):
        slider["years"] = years
    return slider


def _bars(weighting: Weighting, slider: int | None) -> list[Bar]:
    """A bar for each group. With no one `slider` for all, each group follows its own."""
    low = weighting.at(0).round(8)
    high = weighting.at(1).round(8)
    return [
        Bar(
            name=name,
            colour=colour,
            slider=number if slider is None else slider,
            rates=(float(low[name]), float(high[name])),
        )
        for number, (name, colour) in enumerate(colours(list(low.index)).items())
    ]


@dataclass(frozen=True)
class _WithoutWidgets:
    """Carries the sliders' description where ipywidgets is not installed."""

    explorer: Explorer

    def __repr__(self) -> str:
        return "Go back to the lesson to move these sliders."


def widget(explorer: Explorer, goal: Goal | None = None, places: int | None = None) -> Any:
    """The sliders and bars as a widget, which keeps their description in `.explorer`."""
    if places is not None:
        if places not in range(7):
            raise RatestdError(f"places is a number of decimals from 0 to 6, not {places!r}.")
        explorer = {**explorer, "places": int(places)}
    explorer = dragging.with_goal(explorer, goal)
    try:
        import ipywidgets
    except ImportError:  # as on the site
        return _WithoutWidgets(explorer)

    described = explorer["sliders"]
    sliders = [
        ipywidgets.IntSlider(
            dragging.position_of(each["start"]),
            0,
            each["most"],
            readout=False,  # the label has the exact share
            layout={"width": "32em"},
        )
        for each in described
    ]
    labels = [ipywidgets.HTML() for _ in described]
    result = ipywidgets.HTML()

    def redraw(_: object = None) -> None:
        shares = [dragging.share_at(explorer, n, each.value) for n, each in enumerate(sliders)]
        for number, label in enumerate(labels):
            asks = f"<p><b>Goal:</b> {escape(goal.asks)}</p>" if goal and number == 0 else ""
            label.value = asks + _label_html(described[number], shares[number])
        result.value = _bars_html(explorer, dragging.rates_at(explorer, shares))

    children = []
    for label, slider in zip(labels, sliders, strict=True):
        slider.observe(redraw, names="value")
        children += [label, slider]
    redraw()
    box = ipywidgets.VBox([*children, result])
    box.explorer = explorer
    return box


def _label_html(slider: Slider, share: float) -> str:
    way_back = (
        "" if share == slider["start"] else f" (it started at {round(slider['start'], 1):g}%)"
    )
    return f"<b>{escape(slider['label'])}: {round(share, 1):g}%</b>{way_back}"


def _bars_html(explorer: Explorer, rates: dict[str, float]) -> str:
    longest = dragging.longest(explorer)
    places = explorer.get("places")
    rows = ""
    for bar, rate in zip(explorer["bars"], rates.values(), strict=True):
        number = figure_text(rate) if places is None else f"{rate:.{places}f}"
        rows += (
            '<div style="display:flex;align-items:center;gap:0.6em">'
            f'<span style="width:8em">{escape(bar["name"])}</span>'
            f'<span style="height:1.2em;width:{rate / longest * 22:.2f}em;'
            f'background:{bar["colour"]}"></span><b>{number}</b></div>'
        )
    higher = ""
    if explorer.get("isRanked", len(rates) > 1):
        higher = f" Higher: <b>{escape(max(rates, key=rates.__getitem__))}</b>"
        if math.isclose(min(rates.values()), max(rates.values()), rel_tol=1e-6):
            higher = " They are equal."
    if (goal := explorer.get("goal")) and dragging.is_reached(goal, rates):
        rows += f"<p><b>✓ Goal reached.</b> {escape(goal['then'])}</p>"
    return f'<div role="status">{escape(explorer["heading"])}.{higher}{rows}</div>'
