"""The wrong methods that a numeric question lists."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True, init=False)
class Mistake:
    """A known wrong method, what to say about it, and what it leads to.

    Parameters
    ----------
    name : str
        A few words for the class report, such as "crude rate".
    message : str
        What the learner did and what to try, without the right number.
    values, *more : float or list of float
        The method's result, or several.
    may_pass : bool, default False
        True for a method that is sound where it does no harm, such as early rounding.
    uses : list of float, optional
        Numbers that this method cannot do without. A typed calculation that lacks one of them has
        the same result by chance, and is not told that it made this mistake.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Mistake("count", "Now divide by the people.", 58).values
    [58.0]
    """

    name: str
    message: str
    values: Sequence[float]
    may_pass: bool
    uses: Sequence[float]
    is_built_in = False  # no field, so it is neither compared nor stored

    def __init__(
        self,
        name: str,
        message: str,
        values: float | Iterable[float] = (),
        *more: float,
        may_pass: bool = False,
        uses: Iterable[float] = (),
    ) -> None:
        given = values if isinstance(values, Iterable) else [values]
        # The class is frozen, so its fields are set past __setattr__.
        vars(self).update(
            name=name,
            message=message,
            values=[float(each) for each in (*given, *more)],
            may_pass=may_pass,
            uses=[float(each) for each in uses if math.isfinite(each)],
        )

    @property
    def finite_values(self) -> list[float]:
        """The results that can be typed. On some tables a wrong method divides by 0."""
        return [value for value in self.values if math.isfinite(value)]


def built_in_mistake(
    name: str,
    message: str,
    values: float | Iterable[float] = (),
    *more: float,
    may_pass: bool = False,
    uses: Iterable[float] = (),
) -> Mistake:
    """A mistake that the toolkit lists unasked. Where it gives the key, it is dropped."""
    made = Mistake(name, message, values, *more, may_pass=may_pass, uses=uses)
    vars(made)["is_built_in"] = True
    return made
