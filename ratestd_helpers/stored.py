"""The small JSON files that ratestd keeps. Each carries the version of its format."""

import errno
import json
import os
import secrets
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from .errors import RatestdError
from .shapes import fits

_PATH_TOO_LONG = 206  # Windows' own number for it
_REMEDIES = {
    errno.ENAMETOOLONG: "Choose a shorter name, or a folder with a shorter path.",
    errno.ENOSPC: "Make room on the disk, and try again.",
    errno.EDQUOT: "Make room on the disk, and try again.",
    errno.ENOENT: "Check its name, and that a sync program has not moved it.",
    errno.EISDIR: "That is a folder, where a file is needed.",
    errno.ENOTDIR: "Part of that path is a file, where a folder is needed.",
    errno.EEXIST: "A file of that name is in the way. Move it, or choose another name.",
    errno.EINVAL: "This disk may not allow that name. Choose a plainer one.",
    errno.EILSEQ: "This disk may not allow that name. Choose a plainer one.",
}


def read(path: Path, version: int, shape: Any = Any) -> dict[str, Any] | None:
    """The file's content, or None if it is absent or damaged. This is for what can be rebuilt."""
    try:
        return _content(path.read_bytes(), path, version, shape)
    except OSError:
        return None


def load(path: Path, version: int, shape: Any, holds: str, or_else: str) -> dict[str, Any] | None:
    """The file's content, or None if it is absent. A damaged file is refused.

    The message says what the file `holds`, and that it can be put back, `or_else` what to do.
    """
    try:
        content = _content(path.read_bytes(), path, version, shape)
    except FileNotFoundError:
        refuse_if_in_the_cloud(path)
        return None
    if content is None:
        raise damaged(path, holds, or_else)
    return content


def _content(data: bytes, path: Path, version: int, shape: Any) -> dict[str, Any] | None:
    """What a file holds besides its format, or None if it is not JSON of this shape."""
    try:
        content: dict[str, Any] = json.loads(data.decode("utf-8-sig"))
        found = content.pop("format")
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None
    return content if is_format(found, version, path) and fits(content, shape) else None


def damaged(path: Path, holds: str, or_else: str) -> RatestdError:
    """The error for a damaged file, which says what it `holds` and what can be done."""
    return RatestdError(
        f"{path} is damaged, and holds {holds}. Put it back from a backup, or {or_else}."
    )


def refuse_if_in_the_cloud(path: Path) -> None:
    """Refuse an absent file that iCloud has replaced with a placeholder, to save room."""
    if not path.exists() and os.path.lexists(path.with_name(f".{path.name}.icloud")):
        raise RatestdError(
            f"{path} is in iCloud, and not on this computer. Choose Download Now for the whole "
            "folder in Finder, and try again."
        )


def is_format(found: object, version: int, where: object) -> bool:
    """Whether a stored `format` number is this version. A later one is refused."""
    if type(found) in (int, float) and cast(float, found) > version:
        raise RatestdError(f"{where} is from a later ratestd. Update ratestd.")
    return type(found) is int and found == version


def write(path: Path, version: int, content: dict[str, Any], flush: bool = True) -> None:
    """Store the content as JSON, under its format's version."""
    write_whole(path, (json.dumps({"format": version, **content}) + "\n").encode(), flush)


def write_whole(path: Path, data: bytes, flush: bool = False) -> None:
    """Replace a file in one step, so that an interrupted write leaves the old one.

    `flush` waits for the disk, so that this holds through a power cut too. It is slow, and is
    for what cannot be made again.
    """
    # A name of its own is never too long, and is not shared with another writer.
    partial = path.with_name(f".{secrets.token_hex(4)}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            if flush:
                with suppress(OSError):  # some network drives cannot
                    os.fsync(file.fileno())
        partial.replace(path)
    except OSError as problem:
        raise RatestdError(
            f"{path} could not be written: {problem.strerror}. {remedy_for(problem)}"
        ) from None
    finally:
        with suppress(OSError):
            partial.unlink(missing_ok=True)


def remedy_for(problem: OSError) -> str:
    """What to do about a file that the system would not read or write."""
    if getattr(problem, "winerror", None) == _PATH_TOO_LONG:
        return _REMEDIES[errno.ENAMETOOLONG]
    usual = "Close any program that has it open, check that you may write there, and try again."
    return _REMEDIES.get(problem.errno or 0, usual)
