"""The still figures. `title` states the message; `unit` labels the axis of rates."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..errors import listed
from ..rates import crude_rate, direct_rate
from ..rates.columns import Names
from ..rates.standards import Standard
from .shown import Picture
from .spread import figure_text, spread, strata_heading
from .style import GREY, MARKERS, canvas, colours, label_ends, literal


def structures(
    table: pd.DataFrame,
    title: str,
    strata: Names = "age",
    by: Names = "population",
    standard: Standard | None = None,
) -> Picture:
    """Each population's make-up, side by side, and the standard's if one is named."""
    data = spread(table, strata, by, standard)
    shares, colour = data.share * 100, colours(data.groups)
    if standard is not None:
        shares["Standard"], colour["Standard"] = data.weight.iloc[:, 0] * 100, GREY
    return _make_up(shares, colour, title, data.strata_name)


def standards(
    table: pd.DataFrame, named: Mapping[str, Standard], title: str, strata: Names = "age"
) -> Picture:
    """Several standards' make-up, side by side, in the table's strata."""
    weights = {
        name: spread(table, strata, None, each).weight.iloc[:, 0] for name, each in named.items()
    }
    colour = dict.fromkeys(named, GREY)
    return _make_up(pd.DataFrame(weights) * 100, colour, title, strata_heading(strata))


def _make_up(shares: pd.DataFrame, colour: Mapping[str, str], title: str, strata: str) -> Picture:
    figure, panels = canvas(title, len(shares.columns), height=1.7 + 0.24 * len(shares))
    for panel, (group, share) in zip(panels, shares.items(), strict=True):
        bars = panel.barh(list(map(literal, share.index)), share, color=colour[group])
        panel.bar_label(bars, fmt="%.1f", padding=3, size=9)
        panel.set_title(literal(group), color=colour[group], weight="bold", loc="left", size=11)
        panel.set_xlabel("Share of the population (%)" if len(panels) < 4 else "Share (%)")
        panel.set_xlim(0, shares.max().max() * (1.2 if len(panels) < 4 else 1.35))
    panels[0].set_ylabel(literal(strata))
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
    """One line a population, through its rate in each stratum."""
    data = spread(table, strata, by)
    rates, colour = data.rate * per, colours(data.groups)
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
    panel.grid(axis="y", color="#e4e4e4")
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
) -> Picture:
    """One line a population, from its crude rate to its adjusted rate."""
    colour = colours(spread(table, strata, by).groups)
    crude = crude_rate(table, by, per)["rate"]
    adjusted = direct_rate(table, standard, strata, by, per)["rate"]
    figure, (panel,) = canvas(title, height=3.6)
    for number, group in enumerate(colour):
        ends = [crude[number], adjusted[number]]
        panel.plot([0, 1], ends, marker=MARKERS[number % len(MARKERS)], color=colour[group], lw=2)
    panel.set_xticks([0, 1], ["Crude\n(own weights)", "Adjusted\n(the standard's weights)"])
    panel.set_xlim(-0.75, 1.75)
    panel.set_ylim(0, max(crude.max(), adjusted.max()) * 1.15)
    panel.set_ylabel(literal(unit))
    for x, rates in enumerate([crude, adjusted]):
        labels = [
            (rate, f"{group} {figure_text(rate)}", colour[group])
            for group, rate in zip(colour, rates, strict=True)
        ]
        label_ends(panel, x, labels, side=1 if x else -1)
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
    """A weighted average as a picture: each block is as wide as its weight, as tall as its rate."""
    data = spread(table, strata, by, standard)
    rates, colour = data.rate * per, colours(data.groups)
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
