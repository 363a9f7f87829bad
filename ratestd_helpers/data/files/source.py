"""A file's bytes, within the size limits, and what kind of file they are."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ...errors import RatestdError
from ...materials import MB
from . import archives

MOST_BYTES = 1000 * MB
MOST_UNPACKED = 300 * MB
MOST_ROWS = 20_000_000
MOST_CELLS = 200_000_000
MOST_COLUMNS = 1_000

SPLIT_IT = "Split it by group, or leave out the columns that you do not need."
SAVE_AS = "Open it in a spreadsheet and save it as CSV or xlsx."

Cell = str | float
Record = tuple[Cell, ...]

_OTHER_KINDS: dict[bytes | tuple[bytes, ...], str] = {
    b"%PDF": "a PDF. Copy its table into a spreadsheet, and save that as CSV or xlsx.",
    (b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"BZh91AY", b"\x28\xb5\x2f\xfd"): (
        "packed, but not as zip or gzip. Unpack it first."
    ),
}
_MOST_LAYERS = 3  # of packing


def unpacked(file: IO[bytes], name: str) -> IO[bytes]:
    """The one table that a zip or gzip file holds, or else the file itself."""
    for _ in range(_MOST_LAYERS):
        inner = archives.only_member(file, name) if file.seekable() else None
        if not inner:
            return file
        file = inner
    raise RatestdError(f"{name} is packed several times over. Unpack it first.")


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    with path.open("rb") as file, archives.readable(path.name):
        yield unpacked(file, path.name)


def content(path: Path, first: int | None = None) -> bytes:
    """The whole file, or only its `first` bytes. One packed table is unpacked."""
    if path.is_dir():
        raise RatestdError(f"{path} is a folder. Name a CSV file or a workbook in it.")
    try:
        with opened(path) as file:
            # A pipe has no size, nor has what is unpacked, so the read is limited too.
            too_large = path.stat().st_size > MOST_BYTES
            data = b"" if too_large else file.read(first or MOST_BYTES + 1)
    except FileNotFoundError:
        raise RatestdError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as problem:
        raise RatestdError(
            f"{path} could not be opened: {problem.strerror}. Close any program that has it "
            "open, and check that you may read it."
        ) from None
    if too_large or len(data) > MOST_BYTES:
        raise too_big(path.name, f"{MOST_BYTES // MB:,} MB")
    if data[257:263] in (b"ustar\0", b"ustar "):
        raise RatestdError(f"{path.name} is a tar archive. Unpack it first.")
    for mark, kind in _OTHER_KINDS.items():
        if data.startswith(mark):
            raise RatestdError(f"{path.name} is {kind}")
    return data


def too_big(name: str, limit: str) -> RatestdError:
    return RatestdError(f"{name} is too large: the limit is {limit}. {SPLIT_IT}")


def refuse_many(name: str, rows: int, cells: int) -> None:
    if rows > MOST_ROWS or cells > MOST_CELLS:
        raise too_big(name, f"{MOST_ROWS:,} rows and {MOST_CELLS:,} cells")
