"""One version's key, as the data that keys.typ lays out."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from string import ascii_lowercase

from ....formats.notebooks import Json
from ....marking import Branching, Choice, Choices, Kind, Number, Pick
from ....marking.reading import Typed
from ....marking.tolerance import agrees
from ....notebook.scoring.stated import in_points
from ..blocks import Asked, Box, Contents, Writing


def key(contents: Contents) -> list[Json]:
    """An entry for each question and each piece of writing, in the paper's order."""
    asked = (block for block in contents.blocks if isinstance(block, Asked | Writing))
    return [
        {"label": block.label, "points": in_points(block.points), "answers": [], "notes": []}
        | (_of_question(block) if isinstance(block, Asked) else _of_writing(block))
        for block in asked
    ]


def _of_writing(writing: Writing) -> Json:
    if not (written := writing.written):
        return {"notes": ["It has no marking guide."]}
    each = in_points(writing.points / len(written.guide)) if written.guide else ""
    guide = [f"{each}: {item}" for item in written.guide]
    return {"notes": [*guide, f"A model answer: {written.model}"]}


def _of_question(asked: Asked) -> Json:
    kinds = asked.question.answers
    answers = [each for box in asked.boxes for each in _of_box(box, kinds[box.name])]
    lacks_working = any(each["accepted"] and not each["working"] for each in answers)
    solution = asked.question.solution.replace("`", "").replace("**", "")
    return {"answers": answers, "notes": solution.splitlines() if lacks_working else []}


def _of_box(box: Box, kind: Kind, branch: str = "", others: Sequence[float] = ()) -> Iterator[Json]:
    """A box's answer, or one for each choice that it depends on. `others` are those keys."""
    if isinstance(kind, Branching):
        keys = [each.key for each in kind.branches.values() if isinstance(each, Number)]
        for name, each in kind.branches.items():
            yield from _of_box(box, each, f"on {name}", keys)
        return
    own_label = "" if box.label == "Your answer" else box.label
    label = ", ".join(filter(None, [box.heading, own_label, branch]))
    made = {"label": label, "answer": kind.typed, "unit": "" if box.unit[:2] == "a " else box.unit}
    made |= {"accepted": "", "working": "", "mistakes": ""}
    if isinstance(kind, Number):
        made["answer"] = _written(kind.key, kind.places + 2)
        made["accepted"] = accepted(kind)
        made["working"] = "; ".join(kind.sums)
        made["mistakes"] = "; ".join(_mistakes(kind, others))
    elif isinstance(kind, Choice | Choices):
        right = [n for n, option in enumerate(kind.options) if option.right]
        made["answer"] = " ".join(f"({ascii_lowercase[n]})" for n in right) or "Any"
        made["unit"] = "; ".join(box.options[n].replace("*", "") for n in right)
    elif isinstance(kind, Pick):
        made["answer"] = "Any one of them"
    yield made


def _mistakes(number: Number, others: Sequence[float]) -> Iterator[str]:
    for mistake in number.mistakes:
        values = [each for each in mistake.finite_values if each not in others]
        if mistake.may_pass:  # where it does no harm, it is no mistake
            values = [each for each in values if number.judge(round(each, 6)).share < 1]
        if values and "Python" not in mistake.message:
            written = dict.fromkeys(_written(each, number.places + 1) for each in values)
            yield f"{mistake.name} {' or '.join(written)}"


def _written(value: float, places: int) -> str:
    """The number to these decimals, or to three digits if it is too small for them."""
    if value and math.isfinite(value):
        places = min(max(places, 2 - math.floor(math.log10(abs(value)))), 12)
    return f"{value:,.{places}f}".rstrip("0").rstrip(".")


def accepted(number: Number) -> str:
    """What passes with the fewest decimals that will do, and with one more."""
    targets = [each for each in (number.key, *number.also) if math.isfinite(each)]
    ranges = []
    coarser: set[int] = set()
    for places in (number.places, number.places + 1):
        steps = {
            step
            for target in targets
            for step in (math.floor(target * 10**places), math.ceil(target * 10**places))
            if agrees(Typed(Decimal(step).scaleb(-places)), target, number.places)
        }
        for _, pairs in groupby(enumerate(sorted(steps)), lambda pair: pair[1] - pair[0]):
            run = [step for _, step in pairs]
            if not coarser.issuperset(run):  # 36.0 goes without saying after 36
                ends = (f"{Decimal(step).scaleb(-places):,f}" for step in (run[0], run[-1]))
                ranges.append(" to ".join(dict.fromkeys(ends)))
        coarser = {step * 10 for step in steps}
    return ", or ".join(ranges)
