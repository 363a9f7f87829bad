"""Judging one choice, a set of choices, true or false, and an unmarked prediction."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_lowercase
from typing import Any

from ..errors import listed
from .kinds import Kind
from .plain import Plain
from .verdicts import Reason, Status, UnreadableAnswer, Verdict, status_of

_TRUTH = {"true": True, "t": True, "yes": True, "y": True}
_TRUTH |= {"false": False, "f": False, "no": False, "n": False}


@dataclass(frozen=True)
class Option:
    """One option of a choice.

    Parameters
    ----------
    text : str
        As the notebook words it.
    why : str
        For a wrong option, what to say to someone who chose it.
    right : bool, default False
        Whether it is right.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.Option("Size", "A rate allows for size already.").right
    False
    """

    text: str
    why: str = ""
    right: bool = False


@lru_cache(maxsize=1024)
def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", unicodedata.normalize("NFKC", text).casefold()))


def _spaceless(text: str) -> str:
    return "".join(text.casefold().split())


@dataclass(frozen=True)
class _Lettered(Kind):
    """An answer that is given by the letters of options."""

    options: Sequence[Option]

    @property
    def letters(self) -> str:
        return ascii_lowercase[: len(self.options)]

    @property
    def typed(self) -> str:
        right = [self.letters[n] for n, option in enumerate(self.options) if option.right]
        return f'"{", ".join(right) or "a"}"'  # a prediction has no right option

    def read(self, answer: Plain) -> list[int]:
        """The positions of the options named by "b", "(B)", "a and c", ["a", "c"] or their text."""
        parts = answer if isinstance(answer, list | tuple) else [answer]
        chosen: set[int] = set()
        for part in parts:
            if not isinstance(part, str):
                raise UnreadableAnswer("not a letter", wanted=self.wanted)
            chosen |= self._named(part)
        return sorted(chosen)

    def _named(self, text: str) -> set[int]:
        if not self._is_only_letters(text):
            # Signs count first, since "< 1" and "> 1" have the same words.
            fitting = self._with_text(text, _spaceless) or self._with_text(text, _words)
            if len(fitting) == 1:
                return fitting
        letters = re.sub(r"\b(and|options?|answers?)\b| ", "", _words(text))
        # No letter twice, so that most words made of the options' letters are not taken for a set.
        if not letters or len(set(letters)) < len(letters) or set(letters) - set(self.letters):
            raise UnreadableAnswer("no such option", given=f'"{text}"', wanted=self.wanted)
        return {self.letters.index(letter) for letter in letters}

    def _with_text(self, text: str, folded: Callable[[str], str]) -> set[int]:
        """The options that read like this, with or without their letter."""
        return {
            position
            for position, option in enumerate(self.options)
            for reading in (option.text, f"({self.letters[position]}) {option.text}")
            if folded(text) == folded(reading)
        }

    def _is_only_letters(self, text: str) -> bool:
        """Whether this is what a form writes. It means (b), even if option (c) reads "B"."""
        return _words(text) in set(self.letters)

    def _spelled(self, chosen: Sequence[int]) -> str:
        return listed(f"({self.letters[position]})" for position in chosen)


@dataclass(frozen=True)
class Choice(_Lettered):
    """An answer that is one of several options.

    Parameters
    ----------
    options : list of Option
        In the order in which the notebook letters them, from (a).
    follows : Follow, optional
        Its step returns the text of the option that the learner's own numbers lead to.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> age, size = authoring.Option("Age", right=True), authoring.Option("Size", "Not so.")
    >>> authoring.Choice([size, age]).judge("(B)").status.value
    'right'
    """

    @property
    def wanted(self) -> str:
        return f'one letter from a to {self.letters[-1]}, in quotes, like "a"'

    def fits(self, answer: Plain, own_result: Any) -> bool:
        _, option = self._chosen(answer)
        return bool(option.text == own_result)

    def offers(self, text: object) -> bool:
        """Whether one of the options has this text."""
        return any(option.text == text for option in self.options)

    def _chosen(self, answer: Plain) -> tuple[str, Option]:
        chosen = self.read(answer)
        if len(chosen) > 1:
            raise UnreadableAnswer("several options", wanted=self.wanted)
        return self._spelled(chosen), self.options[chosen[0]]

    def _judge(self, answer: Plain) -> Verdict:
        given, option = self._chosen(answer)
        status = Status.RIGHT if option.right else Status.MISTAKE
        return Verdict(status, float(option.right), given, (Reason(option.text, option.why),))


@dataclass(frozen=True)
class Prediction(Choice):
    """A guess made before the data are seen. Any option will do, so give it 0 points.

    Parameters
    ----------
    options : list of Option
        In the order in which the notebook letters them, from (a).
    follows : None
        A prediction follows from nothing.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> guess = authoring.Prediction([authoring.Option("Arizona"), authoring.Option("Alaska")])
    >>> guess.judge("a").status.value
    'right'
    """

    def _judge(self, answer: Plain) -> Verdict:
        given, _ = self._chosen(answer)
        return Verdict(Status.RIGHT, 1.0, given, (Reason("prediction"),))


@dataclass(frozen=True)
class Choices(_Lettered):
    """An answer that is several options. Wrong ones cost what right ones earn, so all earn 0.

    Parameters
    ----------
    options : list of Option
        In the order in which the notebook letters them, from (a).
    follows : None
        It follows from nothing.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> age, size = authoring.Option("Age", right=True), authoring.Option("Size", "Not so.")
    >>> authoring.Choices([age, size, authoring.Option("Sex", right=True)]).judge("a").share
    0.5
    """

    @property
    def wanted(self) -> str:
        return f'letters from a to {self.letters[-1]} inside one pair of quotes, like "a, b"'

    def _named(self, text: str) -> set[int]:
        everything = _words(text) in ("all", "all of them")
        return set(range(len(self.options))) if everything else super()._named(text)

    def _is_only_letters(self, text: str) -> bool:
        return super()._is_only_letters(text) or set(text.split(", ")) <= set(self.letters)

    def _judge(self, answer: Plain) -> Verdict:
        chosen = self.read(answer)
        right = {position for position, option in enumerate(self.options) if option.right}
        wrong = [position for position in chosen if position not in right]
        missed = len(right - set(chosen))
        share = 1 - missed / len(right) - len(wrong) / (len(self.options) - len(right))
        share = max(0.0, round(share, 9))

        reasons = [
            Reason(option.text, f"Not {self._spelled([position])}. {option.why}")
            for position, option in enumerate(self.options)
            if position in wrong
        ]
        if missed:
            reasons.append(Reason("option missed" if missed == 1 else "options missed"))
        status = status_of(share, is_explained=bool(wrong)) if reasons else Status.RIGHT
        return Verdict(status, share, self._spelled(chosen), tuple(reasons))


@dataclass(frozen=True)
class TrueFalse(Kind):
    """An answer that is true or false.

    Parameters
    ----------
    key : bool
        Whether the statement is true.
    mistake : str
        A few words for the misconception behind the other answer.
    message : str
        What to say to someone who holds it.
    follows : Follow, optional
        How the answer follows from the learner's earlier ones, so that a slip costs points once.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.TrueFalse(True, "size matters", "A rate allows for size.").judge("yes").share
    1.0
    """

    key: bool
    mistake: str
    message: str

    @property
    def wanted(self) -> str:
        return "True or False"

    @property
    def typed(self) -> str:
        return str(self.key)

    def read(self, answer: Plain) -> bool:
        said = _TRUTH.get(_words(answer)) if isinstance(answer, str) else answer
        if not isinstance(said, bool):
            raise UnreadableAnswer("not true or false")
        return said

    def fits(self, answer: Plain, own_result: Any) -> bool:
        return bool(self.read(answer) == own_result)

    def _judge(self, answer: Plain) -> Verdict:
        said = self.read(answer)
        if said == self.key:
            return Verdict(Status.RIGHT, 1.0, str(said))
        return Verdict(Status.MISTAKE, 0.0, str(said), (Reason(self.mistake, self.message),))
