"""Narrow figures that can be read on a phone, and the checks and labels that they share."""

import textwrap
from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING

import pandas as pd

from ..errors import RatestdError
from ..rates.coercion import as_frame
from ..rates.columns import Names, as_list, require, spelled
from .spread import EVERYONE
from .style import PALETTE, canvas, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH = 5.8  # inches


def compact(
    title: str, height: float = 4.0, panels: int = 1, width: float = WIDTH
) -> tuple["Figure", list["Axes"]]:
    """Make a narrow figure and its panels, with the title wrapped to fit."""
    lines = textwrap.wrap(title, int(width * 9))
    figure, axes = canvas(title, panels, height + 0.2 * len(lines))
    figure.set_figwidth(width)
    figure.texts[0].set_text(literal("\n".join(lines)))
    for panel in axes:
        panel.set_axisbelow(True)
    return figure, axes


def labelled(
    result: pd.DataFrame, by: Names, figures: Sequence[str], maker: str
) -> tuple[pd.DataFrame, list[str]]:
    """The rows that have these figures, indexed by their groups' labels, and the group columns."""
    result = as_frame(result)
    require(result, as_list(by), "result")
    if not set(figures) <= set(result):
        raise RatestdError(f"This figure draws a result of rs.{maker}. Call that on your table.")
    names = as_list(by) or list(takewhile(lambda name: name not in figures, result.columns))
    rows = result.set_axis(group_labels(result[names])).dropna(subset=list(figures))
    refuse_empty(len(rows), maker)
    return rows, names


def group_labels(groups: pd.DataFrame) -> list[str]:
    return spelled(groups) if len(groups.columns) else [EVERYONE] * len(groups)


def few_groups(groups: pd.DataFrame) -> list[str]:
    """The labels of groups that are each drawn in a colour of their own."""
    return group_labels(few_enough(groups, len(PALETTE), "table"))


def few_enough(groups: pd.DataFrame, most: int, role: str = "result") -> pd.DataFrame:
    """The groups, once it is known that the figure has room for them."""
    if len(groups) > most:
        raise RatestdError(
            f"The {role} has {len(groups):,} groups, and this figure has room for {most}. "
            "Keep the rows of those that you want to see."
        )
    return groups


def refuse_empty(drawn: int, maker: str) -> None:
    """Refuse a figure with nothing to draw. `maker` is the function whose notes say why."""
    if not drawn:
        raise RatestdError(f"No group has a figure to draw. The notes of rs.{maker} say why.")


def short(label: str, width: int = 20, lines: int = 2) -> str:
    """A label that is wrapped or cut to fit, and is safe to give to matplotlib."""
    if lines == 1:
        return literal(label if len(label) <= width else f"{label[: width - 1]}…")
    return literal(textwrap.fill(label, width, max_lines=lines, placeholder="…"))


def signed(value: float, whole_from: float = 1000) -> str:
    """A number as text with its sign, and with no decimals from the size `whole_from` up."""
    size = abs(value)
    if size >= whole_from:
        places = 0
    elif size >= 10:
        places = 1
    else:
        places = 2
    digits = f"{size:.2g}" if 0 < size < 0.1 else f"{size:,.{places}f}"
    return f"{'−' if value < 0 else '+'}{digits}"
