"""What the figures of the further measures share. They are drawn to be read on a phone too."""

import textwrap
from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING

import pandas as pd

from ..errors import RatestdError
from ..rates.columns import Names, as_list, require, spelled
from ..rates.inputs import as_frame
from .spread import EVERYONE
from .style import PALETTE, canvas, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

WIDTH = 5.8  # inches


def compact(
    title: str, height: float = 4.0, panels: int = 1, width: float = WIDTH
) -> tuple["Figure", list["Axes"]]:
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
    require(result := as_frame(result), as_list(by), "result")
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
    if len(groups) > most:
        raise RatestdError(
            f"The {role} has {len(groups):,} groups, and this figure has room for {most}. "
            "Keep the rows of those that you want to see."
        )
    return groups


def refuse_empty(drawn: int, maker: str) -> None:
    if not drawn:
        raise RatestdError(f"No group has a figure to draw. The notes of rs.{maker} say why.")


def short(label: str, width: int = 20, lines: int = 2) -> str:
    if lines == 1:
        return literal(label if len(label) <= width else f"{label[: width - 1]}…")
    return literal(textwrap.fill(label, width, max_lines=lines, placeholder="…"))


def signed(value: float, whole_from: float = 1000) -> str:
    size = abs(value)
    places = 0 if size >= whole_from else 1 if size >= 10 else 2
    digits = f"{size:.2g}" if 0 < size < 0.1 else f"{size:,.{places}f}"
    return f"{'−' if value < 0 else '+'}{digits}"
