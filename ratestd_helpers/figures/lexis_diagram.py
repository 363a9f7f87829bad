"""A Lexis diagram: one person's time, cut by age group and calendar period."""

from itertools import pairwise

from ..errors import RatestdError
from .shown import Picture
from .style import GREY, PALETTE, canvas


def lexis(
    title: str, joins: int, aged: int, leaves: int, *, died: bool = False, width: int = 10
) -> Picture:
    """Draw one person's years in a cohort as a line through age and calendar time.

    Parameters
    ----------
    title : str
        The heading of the figure.
    joins : int
        The year at whose start the person joins.
    aged : int
        Their age on that day, which is taken to be their birthday.
    leaves : int
        The year at whose start they leave the cohort, or die.
    died : bool, default False
        Whether the line ends in a death.
    width : int, default 10
        The years in each age group, and in each period.

    Returns
    -------
    Picture
        A square for each stratum, and the person's line with its years in each. It shows itself
        in a notebook, `.alt` is its alt text, and `.save(path)` writes it to a file.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> figure = rs.figures.lexis("One worker", joins=1966, aged=23, leaves=1972)
    >>> for part in figure.alt.split(". ")[3:]:
    ...     print(part)
    4 years at ages 20-29 in 1960-1969
    2 years at ages 20-29 in 1970-1979.
    """
    if leaves <= joins or aged < 0 or width < 1:
        raise RatestdError(
            "A person must leave after joining, at an age of 0 or more, and the width must be at "
            "least 1 year."
        )
    born = joins - aged
    periods = _edges(joins, leaves, width)
    ages = _edges(aged, leaves - born, width)
    crossings = {*periods, *(born + age for age in ages)}
    cuts = [joins, *sorted(year for year in crossings if joins < year < leaves), leaves]

    figure, (panel,) = canvas(title, height=4.4)
    pieces = []
    for number, (start, end) in enumerate(pairwise(cuts)):
        colour = PALETTE[number % len(PALETTE)]
        years = "1 year" if end - start == 1 else f"{end - start} years"
        panel.plot([start, end], [start - born, end - born], color=colour, lw=4)
        middle = (start + end) / 2
        panel.annotate(
            years,
            (middle, middle - born),
            xytext=(14, -4),
            textcoords="offset points",
            va="center",
            color=colour,
            weight="bold",
        )
        pieces.append(f"{years} at ages {_band(start - born, width)} in {_band(start, width)}.")
    ending = "dies" if died else "leaves"
    for year, event, marker in [(joins, "joins", "o"), (leaves, ending, "X" if died else "o")]:
        panel.plot(year, year - born, marker, color="black", markersize=8, clip_on=False)
        rise = -15 if year == joins else 8
        at = (year, year - born)
        panel.annotate(event, at, xytext=(0, rise), textcoords="offset points", ha="center")

    panel.set_xticks(periods)
    panel.set_yticks(ages)
    panel.set_xticks(range(periods[0], periods[-1]), minor=True)
    panel.set_yticks(range(ages[0], ages[-1]), minor=True)
    panel.set_xlim(periods[0], periods[-1])
    panel.set_ylim(ages[0], ages[-1])
    panel.grid(color=GREY)
    panel.spines[["top", "right"]].set(visible=True, color=GREY)
    panel.set_xlabel("Calendar year")
    panel.set_ylabel("Age in years")
    life = f"A person joins in {joins} at age {aged}, and {ending} in {leaves}."
    return Picture(figure, f"Lexis diagram. {title}. {life} {' '.join(pieces)}")


def _edges(first: int, last: int, width: int) -> range:
    """The edges of the bands that cover `first` to `last`."""
    return range(first - first % width, last + width, width)


def _band(value: int, width: int) -> str:
    start = value - value % width
    return f"{start}-{start + width - 1}"
