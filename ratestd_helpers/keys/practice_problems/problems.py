"""What a practice problem is made of."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ...authoring import (
    Draws,
)
from ...formats.html import Html
from ...marking import Choice, Paper, Question, Skill

ID = "practice"
ANSWER = "my_answer"
TITLE = "Deaths in one year (invented figures)"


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


def with_options(asked: str, choice: Choice) -> str:
    """The wording, with each option on a lettered line below it."""
    pairs = zip(choice.letters, choice.options, strict=True)
    return "\n".join([asked, *(f"({letter}) {option.text}" for letter, option in pairs)])
