"""A choice that is the learner's to make, and the answers whose key depends on it."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import listed
from .advice import noting
from .kinds import Kind
from .plain import Plain
from .verdicts import Status, UnreadableAnswer, Verdict


def _letters_and_digits(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", str(name)).casefold()))


@dataclass(frozen=True)
class Pick(Kind):
    """An answer that is the learner's own choice among several names, all of them right.

    Parameters
    ----------
    names : list of str
        The names. Case and punctuation do not count.
    follows : None
        It follows from nothing.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Pick(["us2000", "esp2013"]).judge("ESP 2013").given
    'esp2013'
    """

    names: Sequence[str]

    @property
    def wanted(self) -> str:
        return f"one of these, in quotes: {listed(self.names, last='or')}"

    @property
    def typed(self) -> str:
        return f'"{self.names[0]}"'

    def _judge(self, answer: Plain) -> Verdict:
        if not isinstance(answer, str):
            raise UnreadableAnswer("not a name", wanted=self.wanted)
        for name in self.names:
            if _letters_and_digits(name) == _letters_and_digits(answer):
                return Verdict(Status.RIGHT, 1.0, name)
        raise UnreadableAnswer("no such option", given=f'"{answer}"', wanted=self.wanted)


@dataclass(frozen=True)
class Branching(Kind):
    """An answer whose key depends on an earlier `Pick`.

    Parameters
    ----------
    pick : str
        The name of that earlier answer.
    branches : dict
        The kind of answer for each of its names. With none picked, any branch will do.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> rates = {"us2000": authoring.Rate(8.1), "esp2013": authoring.Rate(11.4)}
    >>> authoring.Branching("my_standard", rates).judge(11.4).status.value
    'right'
    """

    pick: str
    branches: Mapping[str, Kind]

    @property
    def first(self) -> Kind:
        """The branch that stands for all, where no name has been picked."""
        return next(iter(self.branches.values()))

    @property
    def wanted(self) -> str:
        return self.first.wanted

    @property
    def typed(self) -> str:
        return self.first.typed

    @property
    def depends_on(self) -> Sequence[str]:
        return [*super().depends_on, self.pick]

    def fits(self, answer: Plain, own_result: Any) -> bool:
        return self.first.fits(answer, own_result)

    def _judge(self, answer: Plain) -> Verdict:
        """Judge by the best branch, so that forgetting the name costs only the name's points."""
        verdicts = [kind.judge(answer) for kind in self.branches.values()]
        best = max(verdicts, key=lambda each: (each.share, _sureness(each)))
        if best.status not in (Status.MISTAKE, Status.WRONG) or not best.reasons:
            return best
        last = noting(best.reasons[-1], {"not picked": listed(self.branches, last="or")})
        return replace(best, reasons=(*best.reasons[:-1], last))


def _sureness(verdict: Verdict) -> tuple[bool, bool]:
    """A mistake that the key lists says most, and then any other that is named."""
    is_named = verdict.status is Status.MISTAKE
    return is_named and any(reason.message for reason in verdict.reasons), is_named
