"""A causal diagram: what lies around the exposure and the outcome."""

import textwrap

from ..errors import RatestdError
from .shown import Picture
from .style import GREY, PALETTE, canvas, literal

_ADJUST = PALETTE[1]
_LEAVE = "#B34700"  # the palette's orange is too pale for small text


def causal_diagram(
    title: str,
    compared: str,
    outcome: str,
    *,
    confounder: str = "",
    step: str = "",
    common_effect: str = "",
    direct: bool = True,
) -> Picture:
    """Draw the exposure and the outcome as boxes, with an arrow from each cause.

    Parameters
    ----------
    title : str
        The heading of the figure.
    compared : str
        What the groups differ in, such as "Vaccination".
    outcome : str
        The event whose rate is compared.
    confounder : str, optional
        A cause of both. It is drawn above them.
    step : str, optional
        A result of the exposure, which is a cause of the outcome. It is drawn between them.
    common_effect : str, optional
        A result of both. It is drawn below them.
    direct : bool, default True
        Whether an arrow runs straight from the exposure to the outcome.

    Returns
    -------
    Picture
        The diagram, in which each box says what part it plays. It shows itself in a notebook,
        `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> figure = rs.figures.causal_diagram("Age confounds", "State", "Death", confounder="Age")
    >>> figure.alt.partition("Arrows: ")[2]
    'from State to Death; from Age to State; from Age to Death.'
    """
    names = [name for name in (compared, outcome, confounder, step, common_effect) if name]
    if not (compared and outcome) or len(set(names)) < len(names):
        raise RatestdError("Name the exposure and the outcome, and no two boxes alike.")
    step_row = -1 if step and direct else 0
    # Each box's place, part and colour.
    boxes = {
        compared: (-1, 0, "the exposure", GREY),
        outcome: (1, 0, "the outcome", GREY),
        confounder: (0, 1, "a confounder: adjust", _ADJUST),
        step: (0, step_row, "a step: do not adjust", _LEAVE),
        common_effect: (0, step_row - 1, "a common effect: do not adjust", _LEAVE),
    }
    boxes.pop("", None)
    possible = [
        (confounder, compared),
        (confounder, outcome),
        (compared, step),
        (step, outcome),
        (compared, common_effect),
        (outcome, common_effect),
    ]
    arrows = [(compared, outcome)] if direct else []
    arrows += [(cause, effect) for cause, effect in possible if cause and effect]
    places = {name: (x, y) for name, (x, y, _, _) in boxes.items()}
    rows = [row for _, row, _, _ in boxes.values()]
    figure, (panel,) = canvas(title, height=1.6 + 1.1 * (max(rows) - min(rows)))
    panel.set(xlim=(-1.4, 1.4), ylim=(min(rows) - 0.5, max(rows) + 0.5))
    panel.axis("off")
    drawn = {}
    for name, (x, y, part, colour) in boxes.items():
        lines = textwrap.wrap(name, 14 if y == 0 else 30)
        frame = {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": colour, "lw": 2}
        words = literal("\n".join(lines))
        drawn[name] = panel.text(x, y, words, size=14, ha="center", va="center", bbox=frame)
        # No arrow passes above the upper boxes, or below the lower ones.
        side = 1 if y > 0 or (y == 0 and common_effect and not confounder) else -1
        is_hemmed_in = y == 0 and x and confounder and (common_effect or step_row)
        panel.annotate(
            "" if is_hemmed_in else part,
            (0.5, (1 + side) / 2),
            (0, 11 * side),
            drawn[name],
            "offset points",
            ha="center",
            va="bottom" if side > 0 else "top",
            size=12,
            color=colour,
        )
    for cause, effect in arrows:
        ends = {"patchA": drawn[cause].get_bbox_patch(), "patchB": drawn[effect].get_bbox_patch()}
        style = {"arrowstyle": "-|>", "mutation_scale": 22, "color": "black", "lw": 1.6}
        panel.annotate("", places[effect], places[cause], arrowprops=style | ends, zorder=4)
    parts = " ".join(f"{name} is {part}." for name, (_, _, part, _) in boxes.items())
    spoken = "; ".join(f"from {cause} to {effect}" for cause, effect in arrows)
    return Picture(figure, f"Causal diagram. {title}. {parts} Arrows: {spoken or 'none'}.")
