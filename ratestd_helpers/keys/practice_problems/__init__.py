"""Making a practice problem on a named skill, with newly invented numbers each time."""

from ...authoring import Draws
from ...data.words import heading_words
from ...errors import RatestdError, listed
from ...marking import Number, Question, Skill
from . import (
    change_and_lifetimes,
    direct_method,
    indirect_method,
    interpreting,
    intervals,
    league_tables,
    modelling,
    other_confounders,
    small_strata,
    standards,
    what_a_rate_is,
    when_to_adjust,
    who_is_counted,
)
from .problems import ANSWER, ID, Problem, Skills
from .twins import TWINS

__all__ = [
    "ANSWER",
    "ID",
    "SKILLS",
    "Problem",
    "for_question",
    "for_skill",
    "problem",
    "skill_named",
    "unit_of",
]

# In the course's order. Stored work holds a name and a seed, so a kind keeps its name and draws.
SKILLS: Skills = {
    **what_a_rate_is.SKILLS,
    **when_to_adjust.SKILLS,
    **direct_method.SKILLS,
    **interpreting.SKILLS,
    **other_confounders.SKILLS,
    **standards.SKILLS,
    **indirect_method.SKILLS,
    **intervals.SKILLS,
    **small_strata.SKILLS,
    **change_and_lifetimes.SKILLS,
    **league_tables.SKILLS,
    **who_is_counted.SKILLS,
    **modelling.SKILLS,
}
# Words that fit several names mean the one in the earliest of these groups, so that a word
# keeps its meaning as kinds are added.
_PRECEDENCE = [
    [
        "crude rate",
        "whether to adjust",
        "direct rate",
        "standard million",
        "ratio and difference",
        "SMR",
        "reading an interval",
    ],
    [
        *change_and_lifetimes.SKILLS,
        "placing in a funnel",
        "withheld counts",
        "uncertain ranks",
        "confounder or not",
        "predict and average",
    ],
    list(SKILLS),
]


def problem(skill: str, version: str) -> Problem:
    """A problem on a skill. The same version gives the same problem again."""
    name = skill_named(skill)
    draws = Draws(f"{ID} {name}", version)
    make, _ = SKILLS[name]
    while True:
        made = make(draws)
        if _is_fair(made.question):
            return made


def skill_named(typed: object) -> str:
    """The skill that a learner means. Words that only one has will do, such as "direct"."""
    words = _words(typed)
    fitting = [name for name in SKILLS if words and words <= _words(name)]
    in_full = [name for name in fitting if words == _words(name)]
    for group in [in_full, *_PRECEDENCE]:
        found = [name for name in fitting if name in group]
        if len(found) == 1:
            return found[0]
        if found:
            break
    names = listed((f'"{name}"' for name in fitting or SKILLS), len(SKILLS), "or")
    raise RatestdError(f"Name one skill to practise, in quotes: {names}.")


def for_skill(skill: Skill) -> str | None:
    """The name under which a skill of the course can be practised."""
    return next((name for name, (_, drilled) in SKILLS.items() if skill in drilled), None)


def for_question(question: Question) -> str | None:
    """The kind of problem that is the closest twin of a lesson's question."""
    usual = for_skill(question.skill)
    twin = TWINS.get(question.id)
    # An id may be used again for another question, which must not get a kind from a later unit.
    return twin if usual and twin and unit_of(twin) <= question.skill.unit else usual


def unit_of(name: str) -> str:
    """The unit that first teaches a kind of problem, such as "02-direct-rate"."""
    _, drilled = SKILLS[skill_named(name)]
    return min(skill.unit for skill in drilled)


def _words(name: object) -> set[str]:
    return set(heading_words(name).split()) - {"a", "an", "and", "the"}


def _is_fair(question: Question) -> bool:
    """Whether no wrong method happens to give the right answer on these numbers."""
    kinds = question.answers.values()
    return not any(kind.passing_mistakes() for kind in kinds if isinstance(kind, Number))
