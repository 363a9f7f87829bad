"""A student's work as a SCORM package sends it. `lesson-view/src/work/state.ts` writes it."""

import base64
import json
import re
import zlib
from collections.abc import Iterable
from typing import NotRequired, TypedDict, cast

from ...shapes import fits

FORMAT = 1
MOST_PARTS = 20  # which hold SCORM's 4,096 characters, and so limit what can be unpacked
_PART = re.compile(r"ratestd:(\d{1,6}):([0-9a-f]+):(\d{1,6})/(\d{1,6}):(\S*)")


class Attempt(TypedDict):
    """How a test was finished."""

    number: int
    score: float


class AddedCell(TypedDict):
    """A cell of the student's own, with the key of the cell that it follows."""

    after: str | None
    type: str
    source: str


class Sitting(TypedDict):
    """The work on one version, by each cell's key."""

    version: str
    answers: dict[str, dict[str, str] | str]  # each answer as Python has it, or the whole cell
    writing: dict[str, str]
    examples: dict[str, str]
    added: dict[str, AddedCell]
    attempt: NotRequired[Attempt]
    isPartial: NotRequired[bool]


class State(TypedDict):
    """All that a platform holds of one student's unit."""

    unit: str
    saves: dict[str, int]
    changed: int
    sent: int
    sittings: list[Sitting]


class UnreadableState(Exception):
    """The message says why, and what to do."""


def state_in(responses: Iterable[str]) -> State | None:
    """The state among a student's responses, or None if they hold no part of one."""
    parts = [found for each in responses if (found := _PART.fullmatch(each.strip()))]
    if not parts:
        return None
    if int(parts[0][1]) > FORMAT:
        raise UnreadableState("It is from a later ratestd's package. Collect it with that ratestd.")
    # A part of a longer, earlier state may be left behind the present one.
    stamp = parts[0][2]
    pieces = {int(part[3]): part[5] for part in parts if part[2] == stamp}
    text = "".join(pieces[number] for number in sorted(pieces)[:MOST_PARTS])[: 250 * MOST_PARTS]
    try:
        is_whole = zlib.crc32(text.encode()) == int(stamp, 16)
        state = json.loads(zlib.decompress(base64.b64decode(text))) if is_whole else None
    except (ValueError, zlib.error, RecursionError):
        state = None
    if not fits(state, State):
        raise UnreadableState(
            "Its answers are damaged or cut short. Download the report again, and do not edit it. "
            "If that does not help, ask the student to open the unit once more."
        )
    return cast(State, state)
