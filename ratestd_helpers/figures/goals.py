"""What a learner is asked to bring about with a figure's sliders."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Goal:
    """Something to bring about by dragging."""

    asks: str
    then: str
    higher: str | None = None
    equal: bool = False
    reaches: tuple[str, float] | None = None
