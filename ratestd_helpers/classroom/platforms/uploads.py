"""What the names in a download say: the platform, and whose each file is and from when."""

import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ... import clutter
from . import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE, PLAIN
from .download import Entry
from .names import as_id
from .times import read_time

_NO_DASH = r"(?:(?! - )[^/])*"
_PATTERNS = {
    MOODLE: r"(?P<name>[^/]*)_(?P<number>\d+)_assignsubmission_[a-z]+(?:_?/|_)(?P<file>.+)",
    BRIGHTSPACE: rf"(?P<number>\d+)-\d+ - (?P<name>[^/]+?) - "
    rf"(?P<time>{_NO_DASH}(?<!\d)20\d\d(?!\d){_NO_DASH})(?:/| - )(?P<file>.+)",
    BLACKBOARD: r"(?P<name>[^/]+?)_[^_/]+_(?P<time>\d{4}(?:-\d\d){5})(?:_(?P<file>.+)|\.txt)",
    CANVAS: r"(?P<name>[^/]*?)_(?P<late>LATE_|late_)?(?P<number>\d+)_(?P<order>\d+)_(?P<file>.+)",
}
_ANONYMOUS_ON_CANVAS = re.compile(
    r"(?:[^/]*/)*?(?P<name>(?P<late>LATE_)?anon)_(?:LATE_)?(?P<number>[A-Za-z\d]+)_(?P<order>\d+)_"
    r"(?P<file>.+)"
)
_WITHIN = {platform: re.compile(f"(?:[^/]*/)*?{each}") for platform, each in _PATTERNS.items()}


@dataclass
class Upload:
    """One file of a download, with what its name says."""

    entry: Entry
    file: str  # as the student named it
    name: str = ""  # a login on Blackboard, and a path in a plain folder
    number: str = ""
    when: datetime | None = None
    order: int = 0  # Canvas numbers files as they arrive
    late: bool = False
    label: str = ""  # how the platform names the submission, for handing feedback back
    is_anonymous: bool = False
    group: str = ""  # where it is the work of several students


def recognise(
    entries: Sequence[Entry], logins: Collection[str]
) -> tuple[str, list[Upload], list[Entry]]:
    """The platform, its students' files, and the files that are not named in its way."""
    matches = {
        platform: [(entry, pattern.fullmatch(entry.path[-600:])) for entry in entries]
        for platform, pattern in _WITHIN.items()
    }
    matches[CANVAS] = [
        (entry, _ANONYMOUS_ON_CANVAS.fullmatch(entry.path[-600:]) or match)
        for entry, match in matches[CANVAS]
    ]
    # One student's upload may look like Canvas's. Two names never share a number there.
    pairs = {(m["number"], m["name"]) for _, m in matches[CANVAS] if m}
    if len(pairs) > len(dict(pairs)) * 1.5:
        del matches[CANVAS]
    platform = max(matches, key=lambda each: sum(bool(m) for _, m in matches[each]))
    notebooks = [m for entry, m in matches[platform] if ".ipynb" in entry.path.lower()]
    counted = notebooks or [m for _, m in matches[platform]]
    if sum(map(bool, counted)) * 2 < len(counted) or not any(counted):
        return PLAIN, _plain_uploads(entries), []
    uploads = []
    strays = []
    for entry, match in matches[platform]:
        if not match:
            is_brightspaces_index = platform == BRIGHTSPACE and entry.path.endswith("index.html")
            if not is_brightspaces_index:
                strays.append(entry)
        elif (part := match.groupdict())["file"]:  # or else it is Blackboard's receipt
            upload = Upload(entry, part["file"], part["name"], part.get("number", ""))
            upload.when = read_time(part.get("time", ""))
            upload.order = int(part.get("order", 0))
            upload.late = bool(part.get("late"))
            upload.is_anonymous = match.re is _ANONYMOUS_ON_CANVAS
            start = match.start("number" if platform == BRIGHTSPACE else "name")
            upload.label = match.string[start : None if platform == CANVAS else match.start("file")]
            uploads.append(upload)
    if platform == BLACKBOARD and uploads:
        start = _assignments_title({upload.name for upload in uploads}, logins)
        for upload in uploads:
            upload.name = upload.name[start:]
    return platform, uploads, strays


def _plain_uploads(entries: Sequence[Entry]) -> list[Upload]:
    """The uploads of a plain folder, where a path says whose each file is.

    A copy of a file or folder belongs to the owner of its original.
    """
    paths = [Path(entry.path) for entry in entries]
    originals = clutter.marked_copies({part for path in paths for part in [path, *path.parents]})
    uploads = []
    for entry, path in zip(entries, paths, strict=True):
        name = entry.path
        for part in [*reversed(path.parents), path]:
            if part in originals:
                name = (originals[part] / path.relative_to(part)).as_posix()
                break
        uploads.append(Upload(entry, entry.path.rpartition("/")[2], name))
    return uploads


def _assignments_title(heads: Collection[str], logins: Collection[str]) -> int:
    """Where the login starts in <assignment>_<login>. Either may hold underscores."""
    known = {login.casefold() for login in logins}
    shared = os.path.commonprefix(list(heads))
    ends = [n + 1 for n, letter in enumerate(shared) if letter == "_"]

    def merit(end: int) -> tuple[int, int]:
        hits = sum(as_id(head[end:]).casefold() in known for head in heads)
        return hits, -end if hits else end

    return max(ends, key=merit, default=0)
