"""Sliders to drag. Each is a widget, and a description from which the lesson view draws its own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NotRequired, TypedDict

import pandas as pd

from ..errors import RatestdError
from ..formats.html import escape
from ..rates.columns import Names
from ..rates.standards import Standard
from .goals import Goal
from .spread import figure_text
from .style import colours
from .weighting import Weighting


class Slider(TypedDict):
    """A slider that moves a share of the weight, with its start and its end in per cent."""

    label: str
    start: int
    most: int
    weights: list[tuple[str, float, float]]  # each stratum's, with the slider at 0% and at 100%


class Bar(TypedDict):
    """A bar whose length follows one slider."""

    name: str
    colour: str
    slider: int  # which one it follows
    rates: tuple[float, float]  # with that slider at 0% and at 100%


class Explorer(TypedDict):
    """Sliders and their bars, as plain data from which the lesson view can draw them."""

    heading: str
    sliders: list[Slider]
    bars: list[Bar]
    isRanked: NotRequired[bool]  # whether to name the highest bar, as is usual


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

    Returns
    -------
    ipywidgets.VBox
        The label, the slider, and a bar for each group's adjusted rate. The slider starts at the
        moved strata's share of `standard`. It needs a running notebook.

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
    sliders = [_slider(weighting, first, label, round(weighting.starts[first] * 100), most)]
    return widget(Explorer(heading=f"{unit}, adjusted", sliders=sliders, bars=_bars(weighting, 0)))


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
) -> Any:
    """Show a slider for each group that changes its own make-up, with the crude rates.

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
    if weighting.starts.isin([0, 1]).any():
        raise RatestdError("Each group needs people both in the moved strata and in the others.")
    sliders = [
        _slider(
            weighting, name, f"{name}, {label}", round(own * 100 if start is None else start), most
        )
        for name, own in weighting.starts.items()
    ]
    return widget(Explorer(heading=unit, sliders=sliders, bars=_bars(weighting, None)))


def _slider(weighting: Weighting, group: str, label: str, start: int, most: int) -> Slider:
    low, high = (end[group].round(5) for end in weighting.ends)
    weights = [(str(stratum), float(low[stratum]), float(high[stratum])) for stratum in low.index]
    return Slider(label=label, start=min(start, most), most=most, weights=weights)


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


def _rate(bar: Bar, per_cent: float) -> float:
    low, high = bar["rates"]
    return low + (high - low) * per_cent / 100


@dataclass(frozen=True)
class _WithoutWidgets:
    """Carries the sliders' description where ipywidgets is not installed."""

    explorer: Explorer

    def __repr__(self) -> str:
        return "Go back to the lesson to move these sliders."


def widget(explorer: Explorer) -> Any:
    """The sliders and bars as a widget, which keeps their description in `.explorer`."""
    try:
        import ipywidgets
    except ImportError:  # as on the site
        return _WithoutWidgets(explorer)

    described = explorer["sliders"]
    bars = explorer["bars"]
    longest = max(_rate(bar, end) for bar in bars for end in (0, described[0]["most"]))
    sliders = [
        ipywidgets.IntSlider(each["start"], 0, each["most"], layout={"width": "32em"})
        for each in described
    ]
    result = ipywidgets.HTML()

    def redraw(_: object = None) -> None:
        rates = {bar["name"]: _rate(bar, sliders[bar["slider"]].value) for bar in bars}
        rows = "".join(
            '<div style="display:flex;align-items:center;gap:0.6em">'
            f'<span style="width:8em">{escape(bar["name"])}</span>'
            f'<span style="height:1.2em;width:{rate / longest * 22:.2f}em;'
            f'background:{bar["colour"]}"></span><b>{figure_text(rate)}</b></div>'
            for bar, rate in zip(bars, rates.values(), strict=True)
        )
        higher = ""
        if explorer.get("isRanked", len(bars) > 1):
            higher = f" Higher: <b>{escape(max(rates, key=rates.__getitem__))}</b>"
        result.value = f'<div role="status">{escape(explorer["heading"])}.{higher}{rows}</div>'

    children = []
    for each, slider in zip(described, sliders, strict=True):
        slider.observe(redraw, names="value")
        children += [ipywidgets.HTML(f"<b>{escape(each['label'])} (%)</b>"), slider]
    redraw()
    box = ipywidgets.VBox([*children, result])
    box.explorer = explorer
    return box
