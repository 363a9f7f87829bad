"""Answers whose key is not at hand: hidden from the student, or out of this paper's reach."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .branching import Branching, Pick
from .choices import Choice, Choices, Option, TrueFalse
from .columns import Column
from .functions import Function
from .kinds import Kind
from .numbers import Number, Rate, Ratio
from .plain import Absent, Plain
from .verdicts import UNREAD, Status, Verdict


def describe(kind: Kind) -> dict[str, Any]:
    """What an answer looks like, with nothing of its key."""
    match kind:
        case Hidden() | Unjudged():
            return dict(kind.description)
        case Branching():
            return describe(kind.first)
        case Rate():
            return {"kind": "rate", "per": kind.per, "unit": kind.unit}
        case Ratio():
            return {"kind": "ratio"}
        case Number():
            return {"kind": "number"}
        case Choice() | Choices():
            name = "choices" if isinstance(kind, Choices) else "choice"
            return {"kind": name, "options": [each.text for each in kind.options]}
        case TrueFalse():
            return {"kind": "true or false"}
        case Pick():
            return {"kind": "pick", "options": list(kind.names)}
        case Column():
            return {"kind": "column", "rows": list(kind.cells)}
        case Function():
            return {"kind": "function", "signature": kind.signature}
    return {"kind": "other"}


@dataclass(frozen=True)
class Hidden(Kind):
    """Stands in for a kind of answer, from what `describe` said of it. It never earns points."""

    description: Mapping[str, Any]

    @property
    def _reader(self) -> Kind | None:
        """The same kind of answer, with an arbitrary key."""
        told = self.description
        options = [Option(text, right=not n) for n, text in enumerate(told.get("options", ()))]
        readers: dict[str, Kind] = {
            "number": Number(0),
            "rate": Rate(0, per=told.get("per", 1), unit=told.get("unit", "")),
            "ratio": Ratio(0),
            "choice": Choice(options),
            "choices": Choices(options),
            "true or false": TrueFalse(True, "", ""),
            "pick": Pick(told.get("options", ())),
            "column": Column(dict.fromkeys(told.get("rows", ()), Number(0))),
        }
        return readers.get(told["kind"])

    @property
    def wanted(self) -> str:
        return self._reader.wanted if self._reader else "what the question asks for"

    def reduce(self, value: Any) -> Plain:
        return "a function" if callable(value) and not self._reader else super().reduce(value)

    def _judge(self, answer: Plain) -> Verdict:
        read = self._reader.judge(answer) if self._reader else Verdict(Status.WRONG)
        if read.status in UNREAD:
            return read
        return Verdict(Status.WRONG, 0.0, read.given, working=read.working)


@dataclass(frozen=True)
class Unjudged(Kind):
    """Stands in for a kind of answer that cannot be judged here. Its verdict says why."""

    description: Mapping[str, Any]
    why: str

    @property
    def wanted(self) -> str:
        return Hidden(self.description).wanted

    def judge(self, answer: Plain) -> Verdict:
        return super().judge(answer) if isinstance(answer, Absent) else self._judge(answer)

    def _judge(self, answer: Plain) -> Verdict:
        return Verdict.not_judged(self.why)
