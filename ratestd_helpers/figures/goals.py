"""What a learner is asked to bring about with a chart's sliders."""

from dataclasses import dataclass

from ..errors import RatestdError


@dataclass(frozen=True)
class Goal:
    """Something to bring about by dragging, for the `goal` of any function that shows sliders.

    Give exactly one of `higher`, `equal` and `reaches`. A slider moves in whole per cents, so the
    last two allow half a step. A goal is refused if it cannot be reached, or is reached at the
    start.

    Parameters
    ----------
    asks : str
        One sentence that sets the goal. It is shown above the sliders.
    then : str
        What there is to learn from it. It is shown, with a tick, once the goal is reached.
    higher : str, optional
        The name of the bar that must become higher than every other.
    equal : bool, default False
        Whether the bars must become equal.
    reaches : tuple of str and float, optional
        A bar's name, and the value that it must come to.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> goal = rs.figures.Goal("Make Alaska look worse.", "Age did that.", higher="Alaska")
    >>> cities = rs.load("miami_alaska_us_1970", "Miami", "Alaska")
    >>> box = rs.figures.structure_slider(cities, "65+", "share aged 65 and over", goal=goal)
    >>> box.explorer["goal"]["asks"]
    'Make Alaska look worse.'
    """

    asks: str
    then: str
    higher: str | None = None
    equal: bool = False
    reaches: tuple[str, float] | None = None

    def __post_init__(self) -> None:
        if [self.higher is not None, bool(self.equal), self.reaches is not None].count(True) != 1:
            raise RatestdError("Give a goal exactly one of higher, equal and reaches.")
        match self.reaches:
            case None | (str(), int() | float()):
                pass
            case _:
                raise RatestdError('Give reaches a name and a number, as in ("Alaska", 7.77).')
