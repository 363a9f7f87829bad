"""How one question was judged, in a form that can be stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from sys import intern

from ...marking import MarkedQuestion, Number, Paper, Status, wording
from ...marking.plain import Plain


@dataclass(slots=True)
class Finding:
    """What a submission's record keeps of one judged question."""

    version: str  # of a test; "" in a lesson
    status: str
    share: float
    is_flawless: bool  # right by the key itself
    said: list[str]  # to the student
    mistakes: dict[str, str]  # each named mistake, with its message
    numbers: dict[str, tuple[float | None, float, int]]  # the number given, the key, its decimals

    @property
    def is_blank(self) -> bool:
        return self.status == Status.NOT_ATTEMPTED.value

    def as_json(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__slots__}

    def compact(self) -> "Finding":
        """What the feedback and the report need of it. A large class's are all held at once."""
        if self.is_flawless and not self.version and not self.mistakes:
            return _FLAWLESS
        # Equal texts and empty containers are shared, to save memory.
        mistakes = {intern(name): intern(message) for name, message in self.mistakes.items()}
        numbers = {intern(name): figures for name, figures in self.numbers.items()}
        return Finding(
            version=intern(self.version),
            status=intern(self.status),
            share=self.share,
            is_flawless=self.is_flawless,
            said=_FLAWLESS.said if self.is_flawless else [intern(line) for line in self.said],
            mistakes=mistakes or _FLAWLESS.mistakes,
            numbers=numbers or _FLAWLESS.numbers,
        )

    @classmethod
    def of(cls, paper: Paper, marked: MarkedQuestion, answers: Mapping[str, Plain]) -> "Finding":
        """The finding for a question that has just been judged."""
        verdicts = marked.verdicts
        own = {name: paper.key_for(name, answers) for name in verdicts if paper.is_test}
        return cls(
            version=paper.version,
            status=marked.status.value,
            share=marked.share,
            is_flawless=marked.status is Status.RIGHT
            and not any(v.carried or v.has_reason("accepted") for v in verdicts.values()),
            said=wording.answer_lines(verdicts),
            mistakes=wording.named_mistakes(marked),
            numbers={
                name: (verdicts[name].value, float(key.key), key.places)
                for name, key in own.items()
                if isinstance(key, Number)
            },
        )


_FLAWLESS = Finding("", Status.RIGHT.value, 1.0, True, [], {}, {})


def version_of(findings: Mapping[str, Finding]) -> str:
    """The version that a notebook was judged on, or "" for a lesson."""
    return next((finding.version for finding in findings.values() if finding.version), "")
