"""The comments that Alt and a digit give. Each keeps its digit until a marker frees it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .. import stored
from ..grading.course import Course

FORMAT = 1
DIGITS = "123456789"
MOST_WITHOUT_A_KEY = 5


@dataclass
class Keys:
    """The comments for one answer."""

    digits: dict[str, str] = field(default_factory=dict)
    freed: list[str] = field(default_factory=list)  # which are not offered again

    def take(self, comments: Iterable[str]) -> list[str]:
        """Give the free digits to the commonest new comments. Return common ones that got none."""
        known = [*self.digits.values(), *self.freed]
        counts = Counter(filter(None, (_without(known, text) for text in comments)))
        new = sorted(counts, key=lambda text: (-counts[text], text))
        free = [digit for digit in DIGITS if digit not in self.digits]
        self.digits.update(zip(free, new, strict=False))
        return [text for text in new[len(free) :] if counts[text] > 1][:MOST_WITHOUT_A_KEY]

    def free(self, comment: str) -> None:
        """Take a comment off its digit, and leave the others where they are."""
        self.digits = {digit: text for digit, text in self.digits.items() if text != comment}
        if comment not in self.freed:
            self.freed.append(comment)


def _without(known: list[str], comment: str) -> str:
    """A comment without the known ones that it was put together from."""
    rest = f"\n{comment.strip()}\n"
    for text in sorted(known, key=len, reverse=True):
        rest = rest.replace(f"\n{text}\n", "\n")
    return rest.strip()


def _path(course: Course, assignment: str) -> Path:
    return course.first.private / "comment-keys" / f"{assignment}.json"  # a resit has the same


def load(course: Course, assignment: str) -> dict[str, Keys]:
    """The keys of each answer, by its notebook and cell."""
    content = stored.load(
        _path(course, assignment),
        FORMAT,
        dict[str, dict[str, Keys]],
        "the comments that Alt and a digit give",
        "delete it, and they are numbered afresh",
    )
    return {cell: Keys(**keys) for cell, keys in (content or {}).get("cells", {}).items()}


def save(course: Course, assignment: str, cells: dict[str, Keys]) -> None:
    """Keep the keys, if they have changed."""
    if cells != load(course, assignment):
        content = {"cells": {cell: asdict(keys) for cell, keys in cells.items()}}
        stored.write(_path(course, assignment), FORMAT, content)
