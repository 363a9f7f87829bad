"""The funnel plot: each group's SMR against its expected events, inside the limits of chance."""

from collections.abc import Sequence
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..data.words import folded
from ..errors import RatestdError, listed, suggest
from ..rates import intervals
from ..rates.coercion import as_frame
from ..rates.columns import Floats, Names
from ..rates.funnels import LEVELS, WITHIN, Dispersion, dispersion, positions
from .compact import compact, labelled
from .shown import Picture
from .style import GREY, PALETTE, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

ALL_LABELLED = 8  # groups
LINES = {"95%": ("Inner", "--"), "99.8%": ("Outer", "-")}
MARKS = {
    "above 99.8%": ("^", PALETTE[0], "full", "above outer"),
    "above 95%": ("^", PALETTE[0], "none", "above inner"),
    WITHIN: ("o", GREY, "full", "inside both"),
    "below 95%": ("v", PALETTE[1], "none", "below inner"),
    "below 99.8%": ("v", PALETTE[1], "full", "below outer"),
}


def funnel(
    result: pd.DataFrame,
    title: str,
    by: Names = None,
    label: str | Sequence[object] | None = None,
    overdispersion: bool | str | None = None,
    unit: str = "Expected deaths",
) -> Picture:
    """Plot each group's SMR against its expected events, with the 95% and 99.8% limits.

    Parameters
    ----------
    result : pandas.DataFrame
        A result of `rs.funnel` or `rs.smr`.
    title : str
        The heading of the figure.
    by : str or list of str, optional
        The column or columns that label the groups. Without it, all those before the figures.
    label : str or list, optional
        The groups to name in the plot. Without it, all of up to 8 groups, or else the highest and
        the lowest.
    overdispersion : bool, "additive" or "multiplicative", optional
        Widen the limits, as `rs.funnel` does. Without it, they are as in the result.
    unit : str, default "Expected deaths"
        The label of the horizontal axis, which is logarithmic if the groups differ much in size.

    Returns
    -------
    Picture
        A mark for each group, whose shape and colour give its position.
        It shows itself in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a
        file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> states = rs.load("us_states_2019_2020").query("year == 2019")
    >>> found = rs.funnel(states, "pooled", by="state", ages="15+")
    >>> figure = rs.figures.funnel(found, "More than chance", label=["Arizona", "Alaska"])
    >>> figure.alt.split(". ")[-2:]
    ['Arizona: 0.914, below outer limits', 'Alaska: 0.994, inside both limits.']
    """
    rows, _ = labelled(result, by, ["observed", "expected", "smr"], "funnel")
    observed = rows["observed"].to_numpy(float)
    expected = rows["expected"].to_numpy(float)
    if overdispersion is not None:
        spread = dispersion(observed, expected, overdispersion)
    elif "phi" in rows:
        spread = Dispersion(rows["phi"].iloc[0], rows["tau"].iloc[0] if "tau" in rows else None)
    else:
        spread = None
    spread = spread if spread and spread.widens else None
    ratio = observed / expected
    position = positions(observed, expected, spread)
    named = _named(list(rows.index), label, ratio)

    figure, (panel,) = compact(title, 5.0)
    is_wide = expected.max() > 10 * expected.min()
    margin = 1.5 if is_wide else 1.2
    across = np.geomspace(expected.min() / margin, expected.max() * margin, 200)
    for name, (which, dashes) in LINES.items():
        lower, upper = _limits(across, LEVELS[name], spread)
        legend = f"{which} limits ({name})"
        if spread:
            legend += ", widened"
        panel.plot(across, upper, dashes, color="#333333", linewidth=1, label=legend)
        panel.plot(across, lower, dashes, color="#333333", linewidth=1)
    panel.fill_between(across, lower, upper, color="#f1f1f1", zorder=0)
    panel.axhline(1, color=GREY, linewidth=0.8)
    counts = {name: int((position == name).sum()) for name in MARKS if name in position}
    for name, count in counts.items():
        marker, colour, fill, where = MARKS[name]
        x = expected[position == name]
        y = ratio[position == name]
        size = 6 if len(rows) < 200 else 3
        legend = f"{count:,} {where}"
        panel.plot(x, y, marker, color=colour, fillstyle=fill, ms=size, label=legend, clip_on=False)
    if undrawn := len(as_frame(result)) - len(rows):
        counts["with no SMR"] = undrawn
        panel.plot([], [], " ", label=f"{undrawn:,} with no SMR")
    # The mouth of the funnel may be cut off, where it would flatten the groups.
    reach = 1.25 * max(np.abs(ratio - 1).max(), np.median(upper) - 1)
    panel.set_ylim(max(1 - reach, 0), 1 + reach)
    if is_wide:
        _logarithmic(panel, across[-1] / across[0])
    panel.set_xlim(across[0], across[-1])
    panel.xaxis.set_major_formatter("{x:,.10g}")
    axis_label = literal(unit)
    if is_wide:
        axis_label += " (equal steps are equal ratios)"
    panel.set_xlabel(axis_label)
    panel.set_ylabel("SMR (observed ÷ expected)")
    figure.legend(loc="outside lower center", ncols=2, frameon=False, columnspacing=1)
    _write_names(
        figure, panel, np.column_stack([expected, ratio]), {n: rows.index[n] for n in named}
    )

    tally = listed(f"{count:,} {_in_words(name)}" for name, count in counts.items())
    limits = "The limits are widened for overdispersion. " if spread else ""
    alt = "".join(f" {rows.index[n]}: {ratio[n]:.3g}, {_in_words(position[n])}." for n in named)
    return Picture(figure, f"Funnel plot. {title}. {limits}Groups: {tally}.{alt}")


def _in_words(position: str) -> str:
    return f"{MARKS[position][-1]} limits"


def _limits(expected: Floats, level: float, spread: Dispersion | None) -> intervals.Limits:
    """The SMRs whose exact interval just reaches 1, or the widened limits where those are wider."""
    counts = np.append(0, np.geomspace(1e-2, 2 * expected.max() + 50, 4000))
    least, most = intervals.exact(counts, intervals.tail(level))
    lower, upper = (np.interp(expected, limit, counts) / expected for limit in (most, least))
    if spread is None:
        return lower, upper
    wide_lower, wide_upper = spread.limits(expected, level)
    return np.minimum(lower, wide_lower).clip(0), np.maximum(upper, wide_upper)


def _logarithmic(panel: "Axes", span: float) -> None:
    from matplotlib.ticker import LogLocator, NullLocator

    panel.set_xscale("log")
    panel.xaxis.set_major_locator(LogLocator(subs=(1, 3) if span < 1000 else (1,)))
    panel.xaxis.set_minor_locator(NullLocator())


def _named(labels: list[str], wanted: str | Sequence[object] | None, ratio: Floats) -> list[int]:
    """The positions of the groups to name: those wanted, or else all of a few, or the extremes."""
    if wanted is None:
        few = len(labels) <= ALL_LABELLED
        return list(range(len(labels))) if few else [int(ratio.argmax()), int(ratio.argmin())]
    place = {folded(label): number for number, label in enumerate(labels)}
    found = []
    for each in wanted if pd.api.types.is_list_like(wanted) else [wanted]:
        name = ", ".join(map(str, each)) if isinstance(each, tuple) else each
        if folded(name) not in place:
            raise RatestdError(f"No group with an SMR is called {name!r}. {suggest(name, labels)}")
        found.append(place[folded(name)])
    return found


def _write_names(figure: "Figure", panel: "Axes", points: Floats, names: dict[int, str]) -> None:
    """Write each name near its mark, where it hides the fewest marks and no other name."""
    from matplotlib.transforms import Bbox

    figure.draw_without_rendering()  # the layout must be settled before anything is measured
    scale = 72 / figure.dpi
    marks = panel.transData.transform(points) * scale
    frame = Bbox(panel.bbox.get_points() * scale)
    taken: list[Bbox] = []
    for number, name in names.items():
        text = panel.annotate(literal(name), points[number], (0, 0), textcoords="offset points")
        text.set(ha="center", va="center", weight="bold", size=9, in_layout=False)
        half = np.array(text.get_window_extent().size) * scale / 2
        places = []
        costs = []
        for gap, angle in product((7, 16, 28, 42), np.radians(range(0, 360, 30))):
            towards = np.array([np.cos(angle), np.sin(angle)])
            offset = towards * gap + half * np.clip(1.5 * towards, -1, 1)
            box = Bbox([marks[number] + offset - half - 3, marks[number] + offset + half + 3])
            inside = frame.count_contains(box.get_points()) == 2
            cost = gap / 30 + box.count_contains(marks) + 50 * box.count_overlaps(taken)
            places.append((offset, box))
            costs.append(cost if inside else cost + 1000)
        offset, box = places[costs.index(min(costs))]
        taken.append(box)
        text.set(position=offset, bbox={"fc": "white", "ec": "none", "alpha": 0.7, "pad": 0.5})
        line = {"arrowstyle": "-", "lw": 0.8, "shrinkA": 0, "shrinkB": 4}
        edge = np.clip(0, offset - half, offset + half)
        leader = panel.annotate(
            "", points[number], edge, textcoords="offset points", arrowprops=line
        )
        leader.set_in_layout(False)
        panel.plot(*points[number], "o", color="black", fillstyle="none", ms=10, mew=0.8)
