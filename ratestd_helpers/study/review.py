"""A learner's first try at each question and problem, from which their reviews fall due.

`lesson-view/src/work/review.ts` has the schedule, and keeps the same file in a browser.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

from .. import stored
from ..errors import RatestdError
from ..shapes import fits

FORMAT = 1
FILE = "review.json"


class Try(TypedDict):
    """The first go at one question or problem."""

    id: str
    skill: str
    day: str
    at: float
    isRight: bool
    mistakes: list[str]


class _Log(TypedDict):
    """The shape of the file."""

    tries: list[Try]


def add(folder: Path, tries: Sequence[Try]) -> list[Try]:
    """Add tries to the folder's log, and return all of it. Of two goes, the first counts."""
    holds = "when each skill is due for review"
    log = stored.load(folder / FILE, FORMAT, _Log, holds, "delete it, which costs no points")
    before: list[Try] = log["tries"] if log else []
    first: dict[str, Try] = {}
    for each in sorted([*before, *tries], key=lambda each: each["at"]):
        first.setdefault(each["id"], each)
    if (joined := list(first.values())) != before:
        stored.write(folder / FILE, FORMAT, {"tries": joined})
    return joined


def tries_in(content: bytes) -> list[Try]:
    """The tries in another copy of the file."""
    try:
        log = json.loads(content)
    except (ValueError, RecursionError):
        log = None
    if not fits(log, _Log) or not stored.is_format(log.get("format"), FORMAT, f"`{FILE}`"):
        raise RatestdError(f"`{FILE}` is damaged, and could not be opened.")
    return list(log["tries"])
