"""The files that a page has opened. They are on a disk only while a request is being answered."""

import re
from base64 import b64decode
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile

from ...data.files import source
from ...errors import RatestdError
from ...formats.notebooks import Json
from ...materials import MB

MOST_HELD = 10  # files
MOST_UNPACKED = 50 * MB
MOST_ROWS = 500_000

_held: dict[str, bytes] = {}  # by the page's id, with the last used at the end


class NotHeld(Exception):
    """The page has yet to send a file's bytes."""


def too_large(name: str, limit: str) -> RatestdError:
    return RatestdError(
        f"{name} is too large for this page, which takes {limit}. Use the command "
        "`ratestd adjust` of an installed copy, which reads far larger files."
    )


def plain_name(name: str) -> str:
    """A name that every system takes for a file in the folder where it is put."""
    plain = re.sub(r'[\x00-\x1f<>:"/\\|?*\ud800-\udfff]', "_", name).strip(". ")
    return plain.encode()[-200:].decode(errors="ignore") or "table"


@contextmanager
def on_disk(files: Sequence[Json]) -> Iterator[Mapping[str, Path]]:
    """Each file's path, by its role."""
    with TemporaryDirectory(prefix="ratestd-", ignore_cleanup_errors=True) as folder:
        paths = {}
        for number, file in enumerate(files):
            is_new = "content" in file
            if not is_new and file["id"] not in _held:
                raise NotHeld
            content = b64decode(file["content"]) if is_new else _held.pop(file["id"])
            path = Path(folder, str(number), plain_name(file["name"]))
            path.parent.mkdir()
            path.write_bytes(content)
            if is_new:
                _refuse_large(path)
            _held[file["id"]] = content
            paths[file["role"]] = path
        for old in list(_held)[:-MOST_HELD]:
            del _held[old]
        yield paths


def _refuse_large(path: Path) -> None:
    """Refuse a file by its size once unpacked, or by its lines, before any cell is read."""
    content = source.content(path, MOST_UNPACKED + 1)
    size = len(content)
    if content.startswith(b"PK\x03\x04"):
        with suppress(BadZipFile), ZipFile(BytesIO(content)) as archive:  # its reader says so
            size = sum(member.file_size for member in archive.infolist())
    elif content.count(b"\n") > MOST_ROWS + 1:
        raise too_large(path.name, f"{MOST_ROWS:,} rows")
    if size > MOST_UNPACKED:
        raise too_large(path.name, f"{MOST_UNPACKED // MB} MB once unpacked")
