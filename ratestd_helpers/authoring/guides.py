"""Running a guide, which is the function that gives the key of an instructor's question."""

import builtins
import inspect
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import FunctionType

from ..errors import RatestdError, listed
from ..marking import Kind, Question, Skill, Written
from .fairness import without_idle_mistakes


def questions_from(
    guide: FunctionType, arguments: Mapping[str, object]
) -> Iterator[Question | Written]:
    """The question or questions that the guide returns on these arguments."""
    made = _run_apart(guide, arguments)
    return map(_checked, made if isinstance(made, list | tuple) else [made])


def _run_apart(guide: FunctionType, arguments: Mapping[str, object]) -> object:
    """Call the guide without the notebook's variables, which a student may have changed."""
    notebook = guide.__globals__
    names = {name: value for name, value in notebook.items() if _is_imported(value)}
    apart = FunctionType(
        guide.__code__, names | {"__builtins__": builtins}, argdefs=guide.__defaults__,
        closure=guide.__closure__,
    )  # fmt: skip
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # under nbgrader, a warning costs the student's points
            return apart(**arguments)
    except NameError as problem:
        if problem.name not in notebook:
            raise
        raise RatestdError(
            f"The guide uses {problem.name}, and a guide cannot see the notebook's variables, "
            "because a student could change them. Work it out inside the guide. For a table, use "
            f"authoring.add_table, and name it in the guide's brackets: def guide({problem.name}):"
        ) from None


def _is_imported(value: object) -> bool:
    """Whether a notebook's variable holds something imported, which a guide may see."""
    if inspect.isfunction(value) or inspect.isclass(value) or inspect.isbuiltin(value):
        return value.__module__ != "__main__"
    return inspect.ismodule(value) or isinstance(value, Skill)


def _checked(question: object) -> Question | Written:
    """Refuse what could not be judged at all. `faults` finds the rest at release."""
    if not isinstance(question, Question | Written):
        raise RatestdError(
            f"The guide gave back {type(question).__name__}, not a question. End it with "
            "return authoring.Question(...)."
        )
    if isinstance(question, Written):
        return question
    kinds = question.answers if isinstance(question.asks, Kind | Mapping) else {}
    names = [question.id, *kinds]
    rules = {
        "its id and its answers' names are single words, such as north_rate": all(
            isinstance(name, str) and name.isidentifier() for name in names
        ),
        "its skill is one of authoring.skills, or an authoring.Skill": isinstance(
            question.skill, Skill
        ),
        "its points are a number from 0 up": isinstance(question.points, int | float)
        and question.points >= 0,
        "it asks for a kind of answer, such as authoring.Number(...)": kinds
        and all(isinstance(kind, Kind) for kind in kinds.values()),
        "its solution is text": isinstance(question.solution, str),
    }
    if broken := [rule for rule, holds in rules.items() if not holds]:
        raise RatestdError(f"In the question {question.id!r}, see that {listed(broken)}.")
    hints = [question.hints] if isinstance(question.hints, str) else question.hints
    question = without_idle_mistakes(question)
    return replace(question, hints=hints, number=question.number or question.id)
