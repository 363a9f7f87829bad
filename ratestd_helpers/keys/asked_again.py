"""A retired question, asked again in an aside."""

from dataclasses import replace

from ..authoring import Question


def in_an_aside(question: Question, new_id: str, *names: str) -> Question:
    """The question without points, under a new id. Several answers need new `names` too."""
    asks = dict(zip(names or [new_id], question.answers.values(), strict=True))
    return replace(question, id=new_id, points=0, asks=asks, number="")
