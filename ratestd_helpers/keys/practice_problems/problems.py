"""What a practice problem is made of, and the two usual ways to set one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...authoring import Draws, rounded, text
from ...figures.printing import as_cells, draw, places_for
from ...figures.spread import EVERYONE
from ...formats.html import Html
from ...marking import Choice, Mistake, Number, Option, Paper, Question, Ratio, Skill

ID = "practice"
ANSWER = "my_answer"
INVENTED = "(Invented numbers.)"
TITLE = "Deaths in one year (invented numbers)"
_DECIMALS = ["the nearest whole number", "one decimal", "two decimals"]


@dataclass(frozen=True)
class Problem:
    """A practice question, with the table and the words that set it."""

    table: Html | None
    wording: str
    question: Question
    stub: str = ""  # labels the boxes, as a blank answer cell does

    @property
    def paper(self) -> Paper:
        """The problem as a paper to judge by. The wording of its solution plays no part."""
        return Paper(ID, [replace(self.question, sums=())])


# By the name that a learner picks: what sets a problem, and the skills that it drills.
Skills = dict[str, tuple[Callable[[Draws], Problem], list[Skill]]]


def calculation(
    skill: Skill,
    asked: str,
    boxes: Mapping[str, Number],
    hints: Sequence[str],
    table: Html | None = None,
    *,
    remark: str = "",
) -> Problem:
    """A problem with numbers to type. Its solution is their working, and then the remark.

    A lone box goes by its unit. One of several goes by "Label: unit", and is named `my_label`.
    """
    asks = {}
    stub = []
    solution = []
    for caption, kind in boxes.items():
        label, colon, unit = caption.rpartition(": ")
        name = f"my_{label.lower().replace(' ', '_')}" if label else ANSWER
        asks[name] = kind
        stub.append(f"{name} = ...  # {caption}")
        shown_unit = "" if unit.startswith("a ") else f" {unit}"  # as "a ratio" is no unit
        solution.append(f"{label}{colon}{kind.sums[-1]}{shown_unit}.")
    places = max(kind.places for kind in boxes.values())
    if places or any(kind.key % 1 for kind in boxes.values()):
        asked += f" Give {_DECIMALS[places]}."
    question = Question(ID, skill, 1, asks, hints, "\n".join([*solution, remark]).strip())
    return Problem(table, asked if table else f"{INVENTED} {asked}", question, "\n".join(stub))


def worked(kind: Number, working: str, *mistakes: Mistake) -> Number:
    """An answer with the calculation that gives it, and its wrong methods."""
    result = f"{rounded(kind.key, kind.places):,.{kind.places}f}".replace("-", "−")
    if isinstance(kind, Ratio):  # a wrong result near 100 times the key is read as a per cent
        mistakes = tuple(
            Mistake(m.name, m.message, m.values, float(kind.read(m.values[0], kind.key).value))
            for m in mistakes
        )
    return kind.with_sums(f"{working} = {result}").with_mistakes(*mistakes)


def judgement(
    draws: Draws,
    skill: Skill,
    asked: str,
    options: Mapping[str, str],
    right: int,
    *,
    hint: str,
    because: str,
    table: Html | None = None,
) -> Problem:
    """A problem with options, each with what to say if it is chosen and is not number `right`."""
    made = [
        Option(said, right=True) if number == right else Option(said, why)
        for number, (said, why) in enumerate(options.items())
    ]
    choice = Choice(draws.shuffled(made))
    solution = f"The answer is {choice.typed}. {because}"
    return Problem(
        table,
        with_options(asked if table else f"{INVENTED} {asked}", choice),
        Question(ID, skill, 1, {ANSWER: choice}, [hint], solution),
    )


def with_options(asked: str, choice: Choice) -> str:
    """The wording, with each option on a lettered line below it."""
    pairs = zip(choice.letters, choice.options, strict=True)
    return "\n".join([asked, *(f"({letter}) {option.text}" for letter, option in pairs)])


def grid(title: str, corner: str, rows: Sequence[str], columns: Mapping[str, Any]) -> Html:
    """A table of invented numbers, from its columns by heading. `corner` heads the rows' labels."""
    printed = []
    for heading, column in columns.items():
        values = np.array(column, dtype=float)
        printed.append((EVERYONE, heading, as_cells(values, places_for(values, most=4))))
    return draw(f"{title} (invented numbers)", corner, list(rows), printed, {}, 0)


def products(firsts: Iterable[float], seconds: Iterable[float]) -> str:
    """Write out two columns, multiplied row by row and added up."""
    return " + ".join(f"{text(a, 5)} × {text(b, 5)}" for a, b in zip(firsts, seconds, strict=True))
