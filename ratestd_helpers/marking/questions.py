"""A question, the skill that it tests, and the verdicts on its answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .choices import Choice, Choices, Prediction
from .diagnosis.worked import DefaultSums, sums_in
from .hidden import Hidden
from .kinds import Kind
from .numbers import Number
from .verdicts import UNREAD, Status, Verdict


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
        """The section's link, from the top of a learner's folder."""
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
    sums : list of str, optional
        Right working that its numeric answers have besides their own `sums`. By default it is the
        sums that the solution prints when the question is made, unless you gave each its own.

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
    sums: Sequence[str] | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        if self.sums is None:
            # The class is frozen, so its field is set past __setattr__.
            vars(self)["sums"] = self._default_sums()

    def _default_sums(self) -> DefaultSums:
        kinds = self.asks.values() if isinstance(self.asks, Mapping) else [self.asks]
        declared = [kind.has_authors_sums for kind in kinds if isinstance(kind, Number)]
        return DefaultSums([] if declared and all(declared) else sums_in(str(self.solution)))

    @property
    def answers(self) -> Mapping[str, Kind]:
        """The kind of each answer, by its name."""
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
    def faults(self) -> dict[str, str]:
        """Why any of its answers could not be judged, by the answer's name."""
        return {name: verdict.fault for name, verdict in self.verdicts.items() if verdict.fault}

    @property
    def unread(self) -> list[str]:
        """The names of the answers that are blank or cannot be read."""
        return [name for name, verdict in self.verdicts.items() if verdict.status in UNREAD]

    @property
    def status(self) -> Status:
        found = {verdict.status for verdict in self.verdicts.values()}
        if len(found) == 1:
            return found.pop()
        if self.share:
            return Status.PARTLY_RIGHT
        return next(s for s in (Status.MISTAKE, Status.WRONG, Status.UNREADABLE) if s in found)
