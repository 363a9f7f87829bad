"""A unit's questions, and the one marking function that checks and graders share."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import pandas as pd

from ..errors import listed
from .branching import Branching
from .choices import Choice, Choices, Prediction
from .diagnosis import Worked
from .diagnosis.entries import Entries
from .hidden import Hidden
from .kinds import Kind
from .numbers import Number
from .plain import UNSET, Plain, Working
from .verdicts import UNREAD, Reason, Status, Verdict

MASTERY = 0.9  # the share of the points that the UMAP unit asks for


@dataclass(frozen=True)
class Skill:
    """Something that a learner should be able to do. `authoring.skills` has those of the course.

    Parameters
    ----------
    name : str
        As the class report lists it.
    unit : str
        The unit that teaches it.
    section : str
        The heading in that unit to reread.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Skill("Rates by clinic", "clinics", "Two clinics").address
    'clinics/clinics.ipynb#Two-clinics'
    """

    name: str
    unit: str
    section: str

    @property
    def unit_number(self) -> str:
        """The number that the unit's name begins with, or else the whole name."""
        number = self.unit.partition("-")[0]
        return number if number.isdigit() else self.unit

    @property
    def address(self) -> str:
        """From the top of a learner's folder."""
        return f"{self.unit}/{self.unit}.ipynb#{self.section.replace(' ', '-')}"


@dataclass(frozen=True)
class Question:
    """A question that is judged automatically.

    Parameters
    ----------
    id : str
        One word, unique in the notebook. Never change it once the unit is released.
    skill : Skill
        What it tests. The feedback sends the student to its section.
    points : float
        What it is worth. Several answers share the points equally.
    asks : Kind or dict
        One kind of answer, which is named like the question, or several by name.
    hints : list of str, optional
        From a nudge to the first step.
    solution : str, optional
        The worked solution.
    covers : list of str, optional
        The questions of UMAP Unit 330 that it stands for.
    number : str, optional
        Its number in the notebook, for messages.
    wording : str, optional
        What a retake asks in place of the notebook's own words.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> answer = authoring.Rate(58 / 10_000 * 1000)
    >>> list(authoring.Question("town_rate", authoring.skills.CRUDE, 1, answer).answers)
    ['town_rate']
    """

    id: str
    skill: Skill
    points: float
    asks: Kind | Mapping[str, Kind]
    hints: Sequence[str] = ()
    solution: str = ""
    covers: Sequence[str] = ()
    number: str = field(default="", kw_only=True)
    wording: str = field(default="", kw_only=True)

    @property
    def answers(self) -> Mapping[str, Kind]:
        return {self.id: self.asks} if isinstance(self.asks, Kind) else self.asks

    @property
    def prompt(self) -> str:
        """The wording and the options, in Markdown, as a notebook prints them."""
        options = [
            f"- **({letter})** {option.text}"
            for kind in self.answers.values()
            if isinstance(kind, Choice | Choices)
            for letter, option in zip(kind.letters, kind.options, strict=True)
        ]
        return "\n\n".join([self.wording, "\n".join(options)]).strip()

    @property
    def is_prediction(self) -> bool:
        return all(isinstance(kind, Prediction) for kind in self.answers.values())

    @property
    def is_hidden(self) -> bool:
        """Whether this is a student's copy of a question, which has no key."""
        return any(isinstance(kind, Hidden) for kind in self.answers.values())


@dataclass(frozen=True)
class Written:
    """A question that is answered in the learner's own words, and marked by hand.

    Parameters
    ----------
    id : str
        The id of its cell.
    model : str
        A model answer.
    guide : list of str
        What an answer must do to earn its points.
    each : int, default 1
        The points for each item of the guide.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Written("why", "Age confounds.", ["Names age.", "Says why."]).points
    2
    """

    id: str
    model: str
    guide: Sequence[str]
    each: int = 1

    @property
    def points(self) -> int:
        return self.each * len(self.guide)


@dataclass(frozen=True)
class MarkedQuestion:
    """A question with the verdicts on its answers. `points` is what they earn.

    Parameters
    ----------
    question : Question
        The question.
    verdicts : dict
        The `Verdict` on each answer, by name.

    Examples
    --------
    >>> from ratestd_helpers import keys
    >>> unit = keys.paper("00-start-here")
    >>> unit.mark(unit.find("stand_bill"), {"stand_bill": 9}).status.value
    'right'
    """

    question: Question
    verdicts: Mapping[str, Verdict]

    @property
    def share(self) -> float:
        return sum(verdict.share for verdict in self.verdicts.values()) / len(self.verdicts)

    @property
    def points(self) -> float:
        return round(self.share * self.question.points, 4)

    @property
    def unread(self) -> list[str]:
        return [name for name, verdict in self.verdicts.items() if verdict.status in UNREAD]

    @property
    def status(self) -> Status:
        found = {verdict.status for verdict in self.verdicts.values()}
        if len(found) == 1:
            return found.pop()
        if self.share:
            return Status.PARTLY_RIGHT
        return next(s for s in (Status.MISTAKE, Status.WRONG, Status.UNREADABLE) if s in found)


@dataclass(frozen=True)
class Paper:
    """A unit's questions in order. `mark` judges one of them.

    Parameters
    ----------
    unit : str
        The unit's name.
    questions : list of Question
        Those that are judged automatically.
    written : list of Written, optional
        Those that are marked by hand.
    pass_mark : float, optional
        With one, the unit is a test, and its checks show no verdict.
    version : str, optional
        The numbers that a test is set on.
    tables : list of DataFrame, optional
        The unit's tables, so that a figure from the wrong row or column can be named.
    retired : list of Question, optional
        Those of earlier releases, each with the `number` of the question that replaced it.
    earlier : Paper, optional
        The whole paper of an earlier release, where the unit has been rewritten.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> question = authoring.Question("deaths", authoring.skills.RATE, 2, authoring.Number(18 + 40))
    >>> authoring.Paper("town", [question]).mark(question, {"deaths": 58}).points
    2.0
    """

    unit: str
    questions: Sequence[Question]
    written: Sequence[Written] = ()
    pass_mark: float | None = None
    version: str = ""  # which numbers a test is set on
    tables: Sequence[pd.DataFrame] = field(default=(), kw_only=True, compare=False, repr=False)
    retired: Sequence[Question] = field(default=(), kw_only=True)
    earlier: "Paper | None" = field(default=None, kw_only=True, repr=False)

    @property
    def is_test(self) -> bool:
        return self.pass_mark is not None

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        everything = [*self.retired, *self.questions]
        return {name: kind for each in everything for name, kind in each.answers.items()}

    @cached_property
    def _worked(self) -> dict[str, Worked]:
        entries = Entries(self.tables)
        everything = [*self.retired, *self.questions]
        solutions = {name: each.solution for each in everything for name in each.answers}
        # An answer's working begins with that of the answers which it follows from.
        steps = {
            name: dict.fromkeys(solutions[each] for each in reversed(self.needed([name])))
            for name in solutions
        }
        texts = {name: "\n".join(lines) for name, lines in steps.items()}
        shared = {text: Worked(text, entries) for text in texts.values()}
        return {name: shared[text] for name, text in texts.items()}

    def number(self, question: Question) -> str:
        """The question's number in the notebook, such as 12 or 3b."""
        if question.number:
            return question.number
        if self.is_test:
            return question.id.rpartition("_")[2]
        return str([each.id for each in self.questions].index(question.id) + 1)

    def in_place_of(self, earlier: "Paper") -> "Paper":
        """This paper, with the questions that only the earlier one has as retired."""
        retired = [each for each in earlier.questions if not self.find(each.id)]
        return replace(self, retired=retired, earlier=earlier)

    def as_released(self, ids: Collection[str]) -> "Paper":
        """The paper of a notebook that checks these ids, which may be from an earlier release."""
        earlier = {each.number: each for each in self.retired if each.id in ids}
        # In a lesson, a number such as 3b is that of a question added since the first release.
        added = {q.id for q in self.questions if q.number[-1:].isalpha() and not self.is_test}
        lacking = added if ids and added.isdisjoint(ids) else set()
        if not earlier and not lacking:
            return self
        if old := self.earlier:
            own = [each for each in self.questions if each.id in ids and not old.find(each.id)]
            return replace(old, questions=[*old.questions, *own], version=self.version)
        kept = [each for each in self.questions if each.id not in lacking]
        return replace(self, questions=[earlier.get(self.number(q), q) for q in kept])

    def label(self, question: Question) -> str:
        """The question's heading in the notebook."""
        return f"Question {self.number(question)}"

    def withholds(self, question: Question | Written) -> bool:
        """Whether the question's verdict, hints and solution are kept from the student."""
        return self.is_test or (isinstance(question, Question) and question.is_hidden)

    def find(self, question_id: str) -> Question | Written | None:
        everything: list[Question | Written] = [*self.questions, *self.written, *self.retired]
        everything += self.earlier.written if self.earlier else ()
        return next((each for each in everything if each.id == question_id), None)

    def mark(self, question: Question, namespace: Mapping[str, Any]) -> MarkedQuestion:
        """Mark one question from the names in a notebook."""
        return self.mark_values(question, self.gather(list(question.answers), namespace))

    def mark_values(self, question: Question, answers: Mapping[str, Plain]) -> MarkedQuestion:
        """Mark one question from answers that are plain values already."""
        return MarkedQuestion(
            question, {name: self.judge(name, answers) for name in question.answers}
        )

    def gather(self, names: Sequence[str], namespace: Mapping[str, Any]) -> dict[str, Plain]:
        """Reduce the named answers, and those that they follow from, to plain values."""
        return {
            name: self.kinds[name].reduce(namespace[name]) if name in namespace else UNSET
            for name in self.needed(names)
        }

    def needed(self, names: Iterable[str]) -> list[str]:
        """These answers' names, and those of every answer that judging them looks at."""
        found = list(names)
        for name in found:  # it grows as it is read
            found += [each for each in self.kinds[name].depends_on if each not in found]
        return found

    def key_for(self, name: str, answers: Mapping[str, Plain]) -> Kind:
        """An answer's key may depend on a choice that the learner made."""
        if isinstance(kind := self.kinds[name], Branching):
            kind = kind.branches.get(self.judge(kind.pick, answers).given, kind)
        return kind.knowing(self._worked[name]) if isinstance(kind, Number) else kind

    def _by_the_key(self, name: str, answers: Mapping[str, Plain]) -> Verdict:
        """Naming a slip takes time, and each answer is judged again for all that follow from it."""
        answer = answers[name]
        if isinstance(self.kinds[name], Branching) or not isinstance(answer, Working | float):
            return self.key_for(name, answers).judge(answer)
        return self._remembered(name, answer)

    @cached_property
    def _remembered(self) -> Callable[[str, Working | float], Verdict]:
        return lru_cache(maxsize=512)(lambda name, answer: self.key_for(name, {}).judge(answer))

    def judge(self, name: str, answers: Mapping[str, Plain]) -> Verdict:
        """Judge by the key and, failing that, by the learner's own earlier answers."""
        kind = self.kinds[name]
        verdict = self._by_the_key(name, answers)
        if not kind.follows or verdict.status in (Status.RIGHT, *UNREAD):
            return verdict
        earlier = {each: self.judge(each, answers) for each in kind.follows.names}
        values = [each.value for each in earlier.values()]
        if None in values or not any(values):
            return verdict
        if not kind.fits(answers[name], kind.follows.step(*values)):
            return verdict
        slips: list[str] = []
        for each, found in earlier.items():
            slips += found.carried if found.status is Status.RIGHT else [each]
        facts = {"names": listed(f"`{each}`" for each in slips)}
        reasons = (Reason("follow-through", facts=facts),) if slips else ()
        return replace(
            verdict, status=Status.RIGHT, share=1.0, reasons=reasons, either=False, carried=slips
        )
