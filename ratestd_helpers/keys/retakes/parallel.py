"""Choosing a retake's situation for each question, and the order of its options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import combinations

from ...authoring import Choice, Choices, Draws, Option, Paper, Question, Skill, TrueFalse
from ...authoring.versions import Retake

Places = frozenset[int]  # of the right options


@dataclass(frozen=True)
class Situation:
    """Another way to ask a question. It has the same kind of answer, and as many options."""

    wording: str
    asks: Choice | Choices | TrueFalse
    solution: str
    skill: Skill | None = None  # where another section than the question's teaches it


Situations = Mapping[str, Sequence[Situation]]  # by the question's id


def cases(options: Sequence[Option], *told: tuple[str, int, str]) -> list[Situation]:
    """Situations that share their options. Each is its wording, its right option, and why."""

    def choice(right: int) -> Choice:
        listed = [Option(option.text, option.why) for option in options]
        listed[right] = Option(options[right].text, right=True)
        return Choice(listed)

    return [Situation(wording, choice(right), solution) for wording, right, solution in told]


def in_parallel(paper: Paper, published: Paper, situations: Situations, retake: Retake) -> Paper:
    """The paper with each choice question in the situation that this retake draws."""
    questions = [
        _asked_again(question, first, situations[question.id], retake)
        if question.id in situations
        else question
        for question, first in zip(paper.questions, published.questions, strict=True)
    ]
    return replace(paper, questions=questions)


def _asked_again(
    question: Question, published: Question, situations: Sequence[Situation], retake: Retake
) -> Question:
    """The question in this retake's situation, with its options in a new order.

    It goes through the learner's retakes from the first, since each must differ from the last.
    """
    draws = Draws(question.id, retake.series)
    in_turn = draws.shuffled(situations)
    places = first = _places(published.asks)
    for number in range(retake.number):
        situation = in_turn[number % len(in_turn)]
        kind = situation.asks
        if isinstance(kind, Choice | Choices):
            places = draws.one_of(_unlike(len(kind.options), len(_places(kind)), places, first))
    if isinstance(kind, Choice | Choices):
        right, wrong = (
            draws.shuffled([each for each in kind.options if each.right == wanted])
            for wanted in (True, False)
        )
        order = [(right if n in places else wrong).pop() for n in range(len(kind.options))]
        kind = replace(kind, options=order)
    question = replace(question, skill=situation.skill or question.skill, asks=kind)
    return replace(question, solution=situation.solution, wording=situation.wording)


def _places(kind: object) -> Places:
    """The places of a kind's right options. A statement has none."""
    options = kind.options if isinstance(kind, Choice | Choices) else ()
    return frozenset(n for n, option in enumerate(options) if option.right)


@cache
def _unlike(size: int, right: int, last: Places, first: Places) -> list[Places]:
    """Where the right options may go, so that the last letters earn least, and then the first.

    There are always two ways or more, or the rule itself would give the answer away.
    """

    def earned(letters: Places, places: Places) -> Fraction:
        hits = len(letters & places)
        misses = len(letters - places)
        return max(Fraction(hits, right) - Fraction(misses, size - right), Fraction(0))

    ways = map(frozenset, combinations(range(size), right))
    costs = {way: (earned(last, way), earned(first, way)) for way in ways}
    most = sorted(costs.values())[1]
    return [way for way, cost in costs.items() if cost <= most]
