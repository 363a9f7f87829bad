"""The colours, layout and labels that all plots share."""

import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette. A population's colour goes by its place in the table.
PALETTE = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#666666"
GRID = "#e4e4e4"
MARKERS = "osD^vP"


def colours(groups: Sequence[str]) -> dict[str, str]:
    return dict(zip(groups, cycle(PALETTE)))


def literal(text: object) -> str:
    """Stop matplotlib from reading a label with dollar signs as a formula."""
    return str(text).replace("$", r"\$")


def canvas(title: str, panels: int = 1, height: float = 3.8) -> tuple["Figure", list["Axes"]]:
    """Make a figure and its panels without pyplot, so it needs no backend and shows only once."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.6, height), facecolor="white")
    figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.08)
    figure.suptitle(literal(textwrap.fill(title, 72)), x=0.015, ha="left", weight="bold", size=12)
    axes = list(figure.subplots(1, panels, sharex=True, sharey=True, squeeze=False)[0])
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def label_ends(
    panel: "Axes", x: float, labels: Sequence[tuple[float, str, str]], side: int
) -> None:
    """Write each (height, text, colour) beside a line's end, moving apart those that collide."""
    scale = panel.transScale + panel.transLimits
    panel.autoscale_view()
    points_high = panel.figure.bbox.height / panel.figure.dpi * 72 * 0.7
    shown_at = -float("inf")
    for y, text, colour in sorted(labels):
        _, share_of_height = scale.transform((x, y))
        natural = share_of_height * points_high
        shown_at = max(natural, shown_at + 13)
        panel.annotate(
            literal(text),
            (x, y),
            xytext=(8 * side, shown_at - natural),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            color=colour,
            weight="bold",
        )
