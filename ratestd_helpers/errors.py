"""The one error that users are meant to see, and the phrases its messages share."""

import re
from collections.abc import Iterable
from difflib import get_close_matches


class RatestdError(ValueError):
    """Bad input. The message names the cause and the remedy.

    Examples
    --------
    >>> import ratestd_helpers as rs
    >>> issubclass(rs.RatestdError, ValueError)
    True
    """

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback."""
        return [str(self)]


class NeedsOptions(RatestdError):
    """Input that the user has to settle. `options` is a guess at how, as `adjust` names them."""

    def __init__(self, message: str, **options: object) -> None:
        super().__init__(message)
        self.options = options


class BadOption(RatestdError):
    """An option that is wrong whatever a file holds."""


class NoSuchName(RatestdError, AttributeError):
    """A misspelt name after `rs.`."""


def listed(items: Iterable[object], most: int = 12, last: str = "and") -> str:
    """Join items as in a sentence.

    Parameters
    ----------
    items : iterable
        The things to list.
    most : int, default 12
        Any more than this are only counted.
    last : str, default "and"
        The word before the last.

    Returns
    -------
    str
        The list.

    Examples
    --------
    >>> from ratestd_helpers import authoring
    >>> authoring.listed(["0-14", "15-64", "65+"])
    '0-14, 15-64 and 65+'
    """
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def printable(line: str) -> str:
    """The line, with ? for each control character.

    A student's file name must not be able to steer the terminal.
    """
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", line)


def suggest(name: object, known: Iterable[object]) -> str:
    """Offer the nearest known name, or else the choices."""
    names = [str(item) for item in known]
    close = get_close_matches(str(name), names, n=1)
    if close:
        return f"Did you mean {close[0]!r}?"
    return f"Choose from {listed(map(repr, names), most=25, last='or')}."
