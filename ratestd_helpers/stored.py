"""The small JSON files that ratestd keeps. Each carries the version of its format."""

import json
from pathlib import Path
from typing import Any, cast

from .errors import RatestdError


def read(path: Path, version: int) -> dict[str, Any] | None:
    """The file's content, or None if it is absent or damaged."""
    try:
        content: dict[str, Any] = json.loads(path.read_text(encoding="utf-8-sig"))
        found = content.pop("format")
    except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None
    return content if is_format(found, version, path) else None


def is_format(found: object, version: int, where: object) -> bool:
    """Whether a stored `format` number is this version. A later one is refused."""
    if type(found) in (int, float) and cast(float, found) > version:
        raise RatestdError(f"{where} is from a later ratestd. Update ratestd.")
    return type(found) is int and found == version


def write(path: Path, version: int, content: dict[str, Any]) -> None:
    write_whole(path, (json.dumps({"format": version, **content}) + "\n").encode())


def write_whole(path: Path, data: bytes) -> None:
    """An interrupted write must not leave half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_bytes(data)
    try:
        partial.replace(path)
    except OSError as problem:
        partial.unlink()
        raise RatestdError(
            f"{path} could not be written: {problem.strerror}. Close any program that has it "
            "open, and try again."
        ) from None
