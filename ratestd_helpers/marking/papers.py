"""A unit's questions, and the one judge of an answer that every check and grader uses."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from ..errors import listed
from . import compiled
from .accepted import is_accepted
from .branching import Branching
from .choices import Choice
from .diagnosis import Worked
from .diagnosis.entries import Entries
from .diagnosis.worked import nouns_in
from .follow_through import EarlierNumber, are_slips, rounded_totals
from .formulas import result_of
from .hidden import Unjudged
from .kinds import Follow, Kind
from .numbers import Number
from .plain import UNSET, Plain, Working
from .questions import MarkedQuestion, Question, Written
from .tables import flattened
from .verdicts import UNREAD, Reason, Status, UnreadableAnswer, Verdict

MASTERY = 0.9  # the share of the points that the UMAP unit asks for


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
        Those of earlier releases, each with the `number` that it had. Older notebooks ask them.
    earlier : Paper, optional
        The whole paper of an earlier release, where the unit has been rewritten. What only it asks
        is retired.
    accepted : dict, optional
        For an answer's name, the typed answers that an instructor accepts besides the key's.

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
    tables: Sequence[Any] = field(default=(), kw_only=True, compare=False, repr=False)
    retired: Sequence[Question] = field(default=(), kw_only=True)
    earlier: "Paper | None" = field(default=None, kw_only=True, repr=False)
    accepted: Mapping[str, Sequence[str]] = field(default_factory=dict, kw_only=True)

    def __post_init__(self) -> None:
        if self.earlier:  # the class is frozen, so its field is set past __setattr__
            own = {each.id for each in [*self.questions, *self.retired]}
            others = [each for each in self.earlier.questions if each.id not in own]
            vars(self)["retired"] = [*self.retired, *others]

    def to_json(self) -> str:
        """The paper as text, with all that judging a typed answer needs.

        An answer that cannot be data keeps its place, and `needs_library` says why.
        """
        return compiled.to_json(self)

    @classmethod
    def from_json(cls, text: str) -> "Paper":
        """The paper that `to_json` wrote. It judges with the standard library alone."""
        return compiled.from_json(text, cls)

    @property
    def needs_library(self) -> dict[str, str]:
        """The answers that the paper cannot judge from its JSON, each with the reason."""
        kinds = Paper.from_json(self.to_json()).kinds.items()
        return {name: kind.why for name, kind in kinds if isinstance(kind, Unjudged)}

    @property
    def is_test(self) -> bool:
        return self.pass_mark is not None

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        """The kind of every answer, by its name."""
        return {name: question.answers[name] for name, question in self._asked_in.items()}

    @cached_property
    def _asked_in(self) -> dict[str, Question]:
        return {name: each for each in [*self.retired, *self.questions] for name in each.answers}

    def number(self, question: Question) -> str:
        """The question's number in the notebook, such as 12 or 3b."""
        if question.number:
            return question.number
        if self.is_test:
            return question.id.rpartition("_")[2]
        return str([each.id for each in self.questions].index(question.id) + 1)

    def in_place_of(self, earlier: "Paper") -> "Paper":
        """This paper, with the questions that only the earlier one has as retired."""
        return replace(self, earlier=earlier)

    def as_released(self, ids: Collection[str]) -> "Paper":
        """The paper of a notebook that checks these ids, which may be from an earlier release.

        It asks just those, whether they are still asked today or not. All others are retired,
        since an answer may still follow from them.
        """
        known = {each.id: each for each in self.retired}
        known |= {each.id: replace(each, number=self.number(each)) for each in self.questions}
        asked = [known.pop(name) for name in dict.fromkeys(ids) if name in known]
        return replace(self, questions=asked, retired=list(known.values())) if ids else self

    def label(self, question: Question) -> str:
        """The question's heading in the notebook."""
        return f"Question {self.number(question)}"

    def withholds(self, question: Question | Written) -> bool:
        """Whether the question's verdict, hints and solution are kept from the student."""
        return self.is_test or (isinstance(question, Question) and question.is_hidden)

    def find(self, question_id: str) -> Question | Written | None:
        """The question with this id, whether it is still asked or not."""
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
            others = self.kinds[name].depends_on
            found += [each for each in others if each in self.kinds and each not in found]
        return found

    def key_for(self, name: str, answers: Mapping[str, Plain]) -> Kind:
        """The kind that an answer is judged by. It may depend on a choice that the learner made."""
        kind = self.kinds[name]
        if isinstance(kind, Branching):
            kind = kind.branches.get(self.judge(kind.pick, answers).given, kind)
        if isinstance(kind, Number):
            return kind.knowing(self._worked(name, kind))
        return kind

    def _right_sums(self, name: str, kind: Number) -> tuple[str, ...]:
        """An answer's working, after that of the answers which it follows from."""
        workings = []
        for each in reversed(self.needed([name])):
            own = kind if each == name else self.kinds[each]
            workings.append(tuple(self._asked_in[each].sums or ()))
            if isinstance(own, Number):
                workings.append(tuple(own.sums))
        return tuple(line for working in dict.fromkeys(workings) for line in working)

    def _worked(self, name: str, kind: Number) -> Worked:
        """What the general rules may know of an answer. `kind` may be one of its branches."""
        if (name, kind.key) not in self._workings:
            question = self._asked_in[name]
            numbers = {n: k for n, k in self.kinds.items() if isinstance(k, Number) and n != name}
            earlier = {each: numbers[each] for each in self.needed([name]) if each in numbers}
            sums = self._right_sums(name, kind)
            self._workings[name, kind.key] = Worked(
                sums,
                self._entries,
                called=[pair for each in [kind, *earlier.values()] for pair in each.called.items()],
                earlier=[(each, other.key) for each, other in earlier.items()],
                nouns=nouns_in(" ".join([*question.hints, *(m.message for m in kind.mistakes)])),
                looked_up=None if sums else kind.key,
                beside=[(k.key, k.sums) for n, k in numbers.items() if n in question.answers],
            )
        return self._workings[name, kind.key]

    @cached_property
    def _workings(self) -> dict[tuple[str, float], Worked]:
        return {}

    @cached_property
    def _entries(self) -> Entries:
        # Flattening the tables is put off until some answer is wrong.
        return Entries(lru_cache(maxsize=None)(lambda: flattened(self.tables)))

    def judge(self, name: str, answers: Mapping[str, Plain]) -> Verdict:
        """The verdict on one answer: by the key, the learner's earlier answers, or a decision.

        There is always one. If judging itself fails, the verdict's `fault` says how.
        """
        kind = self.kinds[name]
        try:
            verdict = self._by_the_key(name, answers)
            if kind.follows and verdict.status not in (Status.RIGHT, *UNREAD):
                verdict = self._by_following(name, kind.follows, verdict, answers)
            if name in self.accepted and verdict.status is not Status.RIGHT:
                verdict = self._by_a_decision(name, verdict, answers)
        except Exception as problem:  # one answer's fault must not cost the others their points
            return Verdict.not_judged(f"judging it failed with {problem!r}"[:300])
        return verdict

    def _by_the_key(self, name: str, answers: Mapping[str, Plain]) -> Verdict:
        answer = answers.get(name, UNSET)
        if isinstance(self.kinds[name], Branching) or not isinstance(answer, Working | float):
            return self.key_for(name, answers).judge(answer)
        return self._remembered(name, answer)

    @cached_property
    def _remembered(self) -> Callable[[str, Working | float], Verdict]:
        # Naming a slip takes time, and each answer is judged again for all that follow from it.
        return lru_cache(maxsize=512)(lambda name, answer: self.key_for(name, {}).judge(answer))

    def _by_following(
        self, name: str, follows: Follow, by_the_key: Verdict, answers: Mapping[str, Plain]
    ) -> Verdict:
        """Give the points for a right step from the learner's own earlier numbers."""
        earlier = {each: self.judge(each, answers) for each in follows.names}
        if faulty := [each for each, verdict in earlier.items() if verdict.fault]:
            return Verdict.not_judged(f"it follows from {listed(faulty)}, which was not judged")
        values = [verdict.value for verdict in earlier.values() if verdict.value is not None]
        if len(values) < len(earlier) or (own_result := result_of(follows.step, values)) is None:
            return by_the_key
        kind = self.kinds[name]
        has_no_option = isinstance(kind, Choice) and not kind.offers(own_result)
        try:
            before = [self.kinds[each] for each in follows.names]
            results = [own_result, *rounded_totals(kind, before, values)]
            if not has_no_option and not any(kind.fits(answers[name], each) for each in results):
                return by_the_key
        except UnreadableAnswer as doubt:  # beside the learner's own result, it has two readings
            return Verdict(Status.UNREADABLE, reasons=(doubt.reason,))

        slips: list[str] = []
        for each, verdict in earlier.items():
            slips += verdict.carried if verdict.status is Status.RIGHT else [each]
        if not slips:  # the learner rounded on the way
            return by_the_key if has_no_option else _as_right(by_the_key)
        facts = {"names": listed(f"`{each}`" for each in slips)}
        if are_slips(self._rests_on(name, answers)):
            reason = Reason("no option follows" if has_no_option else "follow-through", facts=facts)
            return replace(_as_right(by_the_key, reason), carried=slips)
        if by_the_key.share or has_no_option:
            return by_the_key
        reasons = (Reason("follows from no slip", facts=facts),)
        return replace(by_the_key, status=Status.WRONG, reasons=reasons, either=False)

    def _rests_on(self, name: str, answers: Mapping[str, Plain]) -> list[EarlierNumber]:
        """The numbers behind an answer, but for those that only carry another one on."""
        found = []
        for each in self.needed([name])[1:]:
            verdict = self.judge(each, answers)
            asked = self.key_for(each, answers)
            asked = asked.first if isinstance(asked, Branching) else asked
            is_carried = verdict.carried or verdict.has_reason("follows from no slip")
            if isinstance(asked, Number) and verdict.value is not None and not is_carried:
                typed = asked.read(answers[each], verdict.value)
                found.append(EarlierNumber(asked, typed, verdict))
        return found

    def _by_a_decision(self, name: str, verdict: Verdict, answers: Mapping[str, Plain]) -> Verdict:
        """Give the points for an answer that the instructor accepts."""
        if self._asked_in[name].wording:  # a retake's letters stand for other options
            return verdict
        kind = self.key_for(name, answers)
        if is_accepted(kind, answers.get(name, UNSET), self.accepted[name]):
            return _as_right(verdict, Reason("accepted"))
        return verdict


def _as_right(verdict: Verdict, *reasons: Reason) -> Verdict:
    return replace(verdict, status=Status.RIGHT, share=1.0, reasons=reasons, either=False, fault="")
