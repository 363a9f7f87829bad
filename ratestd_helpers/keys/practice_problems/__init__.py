"""Making a practice problem on a named skill, with newly invented figures each time."""

from ...authoring import Draws
from ...data.words import heading_words
from ...errors import RatestdError, listed
from ...marking import Number, Question, Skill
from . import change_and_lifetimes, league_tables, modelling, standardizing
from .problems import ANSWER, ID, Problem, Skills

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

SKILLS: Skills = (
    standardizing.SKILLS | change_and_lifetimes.SKILLS | league_tables.SKILLS | modelling.SKILLS
)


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
    words = set(heading_words(typed).split()) - {"a", "an", "and", "the"}
    found = [name for name in SKILLS if words and words <= set(name.lower().split())]
    # A word that names one of the first skills goes on doing so, as others are added.
    found = [name for name in found if name in standardizing.SKILLS] or found
    if len(found) != 1:
        names = listed((f'"{name}"' for name in SKILLS), last="or")
        raise RatestdError(f"Name one skill to practise, in quotes: {names}.")
    return found[0]


def for_skill(skill: Skill) -> str | None:
    """The name under which a skill of the course can be practised."""
    return next((name for name, (_, drilled) in SKILLS.items() if skill in drilled), None)


def for_question(question: Question) -> str | None:
    """The kind of problem that is the closest twin of a lesson's question."""
    return for_skill(question.skill)


def unit_of(name: str) -> str:
    """The unit that first teaches a kind of problem, such as "02-direct-rate"."""
    _, drilled = SKILLS[skill_named(name)]
    return min(skill.unit for skill in drilled)


def _is_fair(question: Question) -> bool:
    """Whether no wrong method happens to give the right answer on these figures."""
    kinds = question.answers.values()
    return not any(kind.passing_mistakes() for kind in kinds if isinstance(kind, Number))
