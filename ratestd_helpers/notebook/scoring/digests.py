"""Digests that tell whether a notebook has to be judged again."""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ...materials import PACKAGE


def digest(files: Mapping[str, Path], *more: object) -> str:
    """One hash of these files' names and contents, and of any other values."""
    total = hashlib.sha256(repr(more).encode("utf-8", "replace"))
    for name in sorted(files):
        with files[name].open("rb") as file:
            total.update(ascii(name).encode() + hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()


@cache
def package_digest() -> str:
    """Of all the package's code and tables, so that no part can be moved out of its sight."""
    paths = [path for ending in ("py", "csv") for path in PACKAGE.rglob(f"*.{ending}")]
    return digest({path.relative_to(PACKAGE).as_posix(): path for path in paths})
